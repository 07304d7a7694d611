//! Boehm's rule: each new knot cuts the corners of p control points.
//!
//! ```text
//! Q(i) = (1 - a) P(i - 1) + a P(i),   a = (x - t(i)) / (t(i + p) - t(i))
//! ```

use crate::basis::{Basis, count_to};
use crate::limits::MAX_PLAIN_DEGREE;
use crate::net::{Net, NetMut};

/// A point is cut once for each new knot under its basis function, and rounding adds up. This
/// kernel takes only jobs where that is at most twice this many times.
const CROWD: usize = 32;

/// Whether rounding stays within the accuracy contract when `added` goes into `source`.
#[inline]
pub(crate) fn is_accurate(source: Basis<'_>, added: &[f64]) -> bool {
    let spread =
        |i: usize| count_to(source.knots, added[i + CROWD]) - count_to(source.knots, added[i]);
    source.degree <= MAX_PLAIN_DEGREE
        && (added.len() <= 2 * CROWD
            || (0..added.len() - CROWD).step_by(CROWD).all(|i| spread(i) > source.degree + 1))
}

/// Inserts the sorted `added` into `source`, whose union is `refined`.
#[inline]
pub(crate) fn insert(
    source: Basis<'_>,
    added: &[f64],
    refined: &[f64],
    net: &Net<'_>,
    out: &mut NetMut<'_>,
) {
    let kernel = match (net.dim, net.weights.is_some()) {
        (2, false) => insert_all::<2, false>,
        (3, false) => insert_all::<3, false>,
        (_, false) => insert_all::<0, false>,
        (2, true) => insert_all::<2, true>,
        (3, true) => insert_all::<3, true>,
        (_, true) => insert_all::<0, true>,
    };
    kernel(source, added, refined, net, out);
}

/// Works from left to right in `out`, fetching source points as each knot needs them.
fn insert_all<const DIM: usize, const RATIONAL: bool>(
    source: Basis<'_>,
    added: &[f64],
    refined: &[f64],
    net: &Net<'_>,
    out: &mut NetMut<'_>,
) {
    let (p, old) = (source.degree, source.knots);
    let dim = if DIM == 0 { net.dim } else { DIM };
    let net = Net { dim, points: net.points, weights: net.weights.filter(|_| RATIONAL) };
    let out = &mut NetMut { dim, points: out.points, weights: out.weights };
    // The knots so far are `refined[..passed + k]` and then `old[passed..]`.
    let (mut passed, mut fetched) = (0, 0);
    for (k, &x) in added.iter().enumerate() {
        passed = advance(old, passed, x);
        let position = passed + k;
        let mut run = position;
        while refined[run - 1] == x {
            run -= 1;
        }
        // Points from `run - 1` on move up by one, and those before it are cut.
        let needed = run.saturating_sub(k).max(fetched);
        if needed - fetched > 4 {
            out.put(fetched + k, net.slice(fetched..needed));
        } else {
            (fetched..needed).for_each(|from| out.put_point(from + k, net, from));
        }
        fetched = needed;
        for i in (run..=fetched + k).rev() {
            let (before, point) = out.points[(i - 1) * dim..][..2 * dim].split_at_mut(dim);
            point.copy_from_slice(before);
            if RATIONAL {
                out.weights[i] = out.weights[i - 1];
            }
        }
        for i in (position - p..run).rev() {
            cut::<RATIONAL>(out, i, refined[i], x, old[i + p - k]);
        }
    }
    out.put(fetched + added.len(), net.slice(fetched..source.point_count()));
}

/// The number of `knots` at or below `x`, which is at least `from` and not all of them.
#[inline(always)]
fn advance(knots: &[f64], from: usize, x: f64) -> usize {
    match knots.get(from..from + 4) {
        Some(near) if near[3] > x => from + near.iter().filter(|&&knot| knot <= x).count(),
        _ => from + count_to(&knots[from..], x),
    }
}

/// Replaces point `i` by the point on the leg before it that `x` marks in `left..right`.
#[inline(always)]
fn cut<const RATIONAL: bool>(out: &mut NetMut<'_>, i: usize, left: f64, x: f64, right: f64) {
    let mut share = (x - left) / (right - left);
    if RATIONAL {
        // Stepping up from the smaller weight keeps the new one accurate relative to itself.
        let (before, own) = (out.weights[i - 1], out.weights[i]);
        let (toward_larger, rise) = (
            if before <= own { share } else { (right - x) / (right - left) },
            (own - before).abs(),
        );
        out.weights[i] = before.min(own) + toward_larger * rise;
        share = share * own / out.weights[i];
    }
    let (before, point) = out.points[(i - 1) * out.dim..][..2 * out.dim].split_at_mut(out.dim);
    for (coordinate, &from) in point.iter_mut().zip(&*before) {
        *coordinate = from + share * (*coordinate - from);
    }
}
