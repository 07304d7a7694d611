//! Boehm's rule: each new knot cuts the corners of p control points.
//!
//! ```text
//! Q(i) = (1 - a) P(i - 1) + a P(i),   a = (x - t(i)) / (t(i + p) - t(i))
//! ```

use super::shares::{Step, shares_at};
use crate::basis::{Basis, count_to};
use crate::storage::net::{Net, NetMut};
use crate::storage::unwritten::{self, Unwritten, UnwrittenNet};
use crate::support::limits::MAX_PLAIN_DEGREE;

/// A point is cut once for each new knot under its basis function, and rounding adds up. This
/// kernel takes only jobs where that is at most twice this many times.
const CROWD: usize = 128;

/// Whether rounding stays within the accuracy contract when `added` goes into `source`.
#[inline]
pub(crate) fn is_accurate(source: Basis<'_>, added: &[f64]) -> bool {
    let spread =
        |i: usize| count_to(source.knots, added[i + CROWD]) - count_to(source.knots, added[i]);
    source.degree <= MAX_PLAIN_DEGREE
        && (added.len() <= 2 * CROWD
            || (0..added.len() - CROWD).step_by(CROWD).all(|i| spread(i) > source.degree + 1))
}

/// Inserts the sorted `added` into `source`, writing all of `knots` and `out`. It stops at a knot that is
/// already full, before writing anything for it, and returns false.
#[inline]
pub(crate) fn insert(
    source: &Basis<'_>,
    added: &[f64],
    net: &Net<'_>,
    knots: &mut Unwritten,
    out: &mut UnwrittenNet<'_>,
) -> bool {
    let kernel = match (net.dim, net.weights.is_some()) {
        (2, false) => insert_all::<2, false>,
        (3, false) => insert_all::<3, false>,
        (4, false) => insert_all::<4, false>,
        (_, false) => insert_all::<0, false>,
        (2, true) => insert_all::<2, true>,
        (3, true) => insert_all::<3, true>,
        (_, true) => insert_all::<0, true>,
    };
    kernel(source, added, net, knots, out)
}

/// Works from left to right in the result, fetching from the source as each knot needs.
fn insert_all<const DIM: usize, const RATIONAL: bool>(
    source: &Basis<'_>,
    added: &[f64],
    net: &Net<'_>,
    knots: &mut Unwritten,
    out: &mut UnwrittenNet<'_>,
) -> bool {
    /// So few points are fetched whether needed or not, to save a mispredicted branch.
    const NEAR: usize = 4;
    let (p, old, count) = (source.degree, source.knots, source.point_count());
    let dim = if DIM == 0 { net.dim } else { DIM };
    let net = Net { dim, points: net.points, weights: net.weights.filter(|_| RATIONAL) };
    let out = &mut UnwrittenNet { dim, points: out.points, weights: out.weights };
    // The vector so far is `knots[..passed + k]` and then `old[passed..]`; likewise the points.
    let mut passed = 0;
    for (k, &x) in added.iter().enumerate() {
        let from = passed;
        let is_near = DIM > 0 && from + NEAR <= count && old[from + NEAR] > x;
        passed += if is_near {
            old[from..from + NEAR].iter().filter(|&&knot| knot <= x).count()
        } else {
            count_to(&old[from..], x)
        };
        let (at, top) = (passed + k, passed.min(count) + k);
        // SAFETY: the earlier rounds have written these.
        let so_far = unsafe { unwritten::written(&mut knots[..from + k]) };
        let order_before = if passed - from > p { old[passed - p - 1] } else { so_far[at - p - 1] };
        if order_before == x {
            return false;
        }
        if is_near {
            unwritten::copy(&old[from..from + NEAR], &mut knots[from + k..][..NEAR]);
            let (near, mut room) =
                (net.slice(from..from + NEAR), out.slice(from + k..from + k + NEAR));
            (0..NEAR).for_each(|i| room.put_point(i, near, i));
        } else {
            unwritten::copy(&old[from..passed], &mut knots[from + k..at]);
            out.put(from.min(count) + k, net.slice(from.min(count)..passed.min(count)));
        }
        knots[at].write(x);
        let mut window = out.slice(at - p - 1..top + 1);
        shift::<RATIONAL>(&mut window, top + p + 1 - at);
        // SAFETY: the knots before `at` and the points before `top` were fetched, and the shift has
        // written point `top`.
        let (lefts, window) =
            unsafe { (unwritten::written(&mut knots[at - p..top]), &mut window.written()) };
        let rights = &old[passed..];
        for (i, (&left, &right)) in lefts.iter().zip(rights).enumerate().rev() {
            if left < x {
                cut::<RATIONAL>(window, i + 1, i + 1, [left, x, right])
            } else {
                shift::<RATIONAL>(&mut window.as_output(), i + 1)
            }
        }
    }
    unwritten::copy(&old[passed..], &mut knots[passed + added.len()..]);
    out.put(passed.min(count) + added.len(), net.slice(passed.min(count)..count));
    true
}

/// Clamps a curve of degree `p` to `low..=high` in place. `low` is in its first span and `high` in its
/// last. This is Boehm's rule again, without the points that fall outside.
pub(crate) fn clamp(p: usize, (low, high): (f64, f64), knots: &mut [f64], net: &mut NetMut<'_>) {
    let count = knots.len() - p - 1;
    let cut = if net.weights.is_empty() { cut::<false> } else { cut::<true> };
    for round in 1..=p {
        for i in (0..=p - round).filter(|i| knots[i + round] < low) {
            cut(net, i, i + 1, [knots[i + round], low, knots[i + p + 1]]);
        }
    }
    knots[..=p].fill(low);
    for round in 1..=p {
        for i in (count - 1 - p + round..count).rev().filter(|i| knots[i + p + 1 - round] > high) {
            cut(net, i, i, [knots[i], high, knots[i + p + 1 - round]]);
        }
    }
    knots[count..].fill(high);
}

/// Replaces point `i` by the one before it.
#[inline(always)]
fn shift<const RATIONAL: bool>(out: &mut UnwrittenNet<'_>, i: usize) {
    let (before, point) = out.points[(i - 1) * out.dim..][..2 * out.dim].split_at_mut(out.dim);
    point.copy_from_slice(before);
    if RATIONAL {
        out.weights[i] = out.weights[i - 1];
    }
}

/// Replaces point `to`, an end of the leg from point `i - 1` to point `i`, by the point on it that `x`
/// marks in `left..right`.
#[inline(always)]
fn cut<const RATIONAL: bool>(
    net: &mut NetMut<'_>,
    to: usize,
    i: usize,
    [left, x, right]: [f64; 3],
) {
    let (shares, mut step) = (shares_at(left, x, right), None);
    if RATIONAL {
        let (weighted, weight) = Step::weighted(shares, [net.weights[i - 1], net.weights[i]]);
        (step, net.weights[to]) = (Some(weighted), weight);
    }
    let (firsts, seconds) = net.points[(i - 1) * net.dim..][..2 * net.dim].split_at_mut(net.dim);
    let share = shares[1] / shares[2];
    for (first, second) in firsts.iter_mut().zip(seconds) {
        let (a, b) = (*first, *second);
        *(if to == i { second } else { first }) =
            step.map_or(a - share * (a - b), |step| step.apply(a, b));
    }
}
