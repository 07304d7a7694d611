//! One blend row at a time, in double-double and for any knots.

use super::double_double::DoubleDouble;
use crate::basis::{Basis, Nesting, count_below, count_to};
use crate::kernel::rows::RowsMut;
use crate::support::limits::MAX_DEGREE;
use crate::support::simd::{Cpu, dispatch_narrow};
use std::ops::Range;

/// Computes, in double-double, the rows of `outputs` that are not `done`: those of high degree,
/// of extreme knots, and those that extrapolate.
#[cold]
#[inline(never)]
pub(super) fn rows(
    cpu: Cpu,
    nesting: &Nesting<'_>,
    outputs: Range<usize>,
    done: Range<usize>,
    rows: &mut RowsMut<'_>,
) {
    let Nesting { source, target, .. } = *nesting;
    let mut table = [DoubleDouble::from(0.0); level_start(MAX_DEGREE + 1)];
    let mut arguments = [0.0; MAX_DEGREE];
    for (row, j) in outputs.enumerate().filter(|(_, j)| !done.contains(j)) {
        let arguments = &mut arguments[..target.degree];
        arguments.copy_from_slice(&target.knots[j + 1..][..target.degree]);
        let span = if nesting.convex.contains(&j) {
            count_to(source.knots, target.knots[j]) - 1
        } else {
            // The blossom is symmetric. Taking the knots below the domain last keeps the earlier
            // steps convex, and leaves extrapolation to the widest intervals.
            let below = count_below(arguments, source.domain().0);
            arguments[..below].reverse();
            arguments.rotate_left(below);
            source.span(target.knots[j])
        };
        // Without the instruction, each fused multiply-add is a call.
        dispatch_narrow!(cpu, _simd => levels(source, span, arguments, &mut table));
        rows.first[row] = span as i64 - source.degree as i64;
        for (k, entry) in table[level_start(source.degree)..][..rows.taps].iter().enumerate() {
            rows.entries[k * rows.stride + row] = entry.round();
        }
    }
}

/// Where the `level + 1` entries of a level start in the array that [`levels`] fills.
const fn level_start(level: usize) -> usize {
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
/// Here step(A, x) is one Cox-de Boor step at x. Each ratio is formed by a division, and only for
/// an entry that is not zero. For a convex row it then lies in [0, 1], so nothing overflows
/// however the knots are spaced.
#[inline(always)]
fn levels(source: Basis<'_>, span: usize, arguments: &[f64], levels: &mut [DoubleDouble]) {
    let Basis { degree, knots, .. } = source;
    let zero = DoubleDouble::from(0.0);
    levels[..level_start(degree + 1)].fill(zero);
    levels[0] = DoubleDouble::from(1.0);
    for k in 0..=arguments.len() - degree {
        for d in 1..=degree {
            let (lower, level) = levels[level_start(d - 1)..level_start(d + 1)].split_at_mut(d);
            let total = DoubleDouble::from((d + k) as f64);
            let stepped = DoubleDouble::from(d as f64) / total;
            let kept = DoubleDouble::from(k as f64) / total;
            for entry in level.iter_mut() {
                *entry = *entry * kept;
            }
            let x = DoubleDouble::from(arguments[d + k - 1]);
            for (i, &entry) in lower.iter().enumerate().filter(|&(_, &entry)| entry != zero) {
                let left = DoubleDouble::from(knots[(span + i).saturating_sub(d - 1)]);
                let right = DoubleDouble::from(knots[(span + 1 + i).min(knots.len() - 1)]);
                let share = entry * stepped;
                let width = right - left;
                level[i] = level[i] + share * ((right - x) / width);
                level[i + 1] = level[i + 1] + share * ((x - left) / width);
            }
        }
    }
}
