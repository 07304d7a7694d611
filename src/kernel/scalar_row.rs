//! One blend row at a time, in any precision and for any knots.

use crate::basis::Basis;
use std::ops::{Add, Div, Mul, Sub};

/// Where the `level + 1` entries of a level start in the array that [`levels`] fills.
pub(super) const fn level_start(level: usize) -> usize {
    level * (level + 1) / 2
}

/// The rows of every level d = 0..=p for one output, on the polynomial piece of `span`.
///
/// With m = `arguments.len()` - p, level d holds the weights that the blossom of degree d + m, at
/// the first d + m arguments, gives to the coefficients `span - d..=span` of degree d:
///
/// ```text
/// A(d, k) = (d step(A(d - 1, k), x[d + k - 1]) + k A(d, k - 1)) / (d + k),   k = 0..=m
/// ```
///
/// Each ratio is formed by a division, and only for an entry that is not zero. For a convex row
/// it then lies in [0, 1], so nothing overflows however the knots are spaced.
#[inline(always)]
pub(super) fn levels<T>(source: Basis<'_>, span: usize, arguments: &[f64], levels: &mut [T])
where
    T: Copy
        + PartialEq
        + From<f64>
        + Add<Output = T>
        + Sub<Output = T>
        + Mul<Output = T>
        + Div<Output = T>,
{
    let (degree, knots) = (source.degree, source.knots);
    let zero = T::from(0.0);
    levels[..level_start(degree + 1)].fill(zero);
    levels[0] = T::from(1.0);
    for k in 0..=arguments.len() - degree {
        for d in 1..=degree {
            let (lower, level) = levels[level_start(d - 1)..level_start(d + 1)].split_at_mut(d);
            let [stepped, kept] =
                [d, k].map(|share| T::from(share as f64) / T::from((d + k) as f64));
            level.iter_mut().for_each(|entry| *entry = *entry * kept);
            let x = T::from(arguments[d + k - 1]);
            for (i, &entry) in lower.iter().enumerate().filter(|&(_, &entry)| entry != zero) {
                let left = T::from(knots[(span + i).saturating_sub(d - 1)]);
                let right = T::from(knots[(span + 1 + i).min(knots.len() - 1)]);
                let (share, width) = (entry * stepped, right - left);
                level[i] = level[i] + share * ((right - x) / width);
                level[i + 1] = level[i + 1] + share * ((x - left) / width);
            }
        }
    }
}
