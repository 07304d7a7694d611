//! Boehm's rule: each new knot cuts the corners of p control points.
//!
//! ```text
//! Q(i) = (1 - a) P(i - 1) + a P(i),   a = (x - t(i)) / (t(i + p) - t(i))
//! ```

use super::shares::{LegPoint, Shares};
use crate::basis::{Basis, count_below, count_to};
use crate::storage::net::{Net, NetMut};
use crate::storage::unwritten::{self, Unwritten, UnwrittenNet};

/// The most new knots under one basis function. Its point is cut once for each, and on evenly spaced
/// knots the roundings can all go one way, at 1.1e-16 a cut.
const MAX_CUTS: usize = 80;

/// The same for a rational curve, in which a cut can lose 2.9e-16.
const MAX_RATIONAL_CUTS: usize = 32;

/// So few points are copied whether needed or not, to save a mispredicted branch.
const SHORT_COPY: usize = 4;

/// Whether rounding stays within the accuracy contract when the sorted `added` goes into `source`: no
/// point is cut too often.
#[inline]
pub(crate) fn is_accurate(source: Basis<'_>, added: &[f64], is_rational: bool) -> bool {
    let max_cuts = if is_rational { MAX_RATIONAL_CUTS } else { MAX_CUTS };
    added.len() <= max_cuts || !is_crowded(source, added, max_cuts)
}

/// Whether more than `limit` of the sorted `added` lie under one basis function.
///
/// The new knots are taken in runs of half the limit. Such a function covers a whole run, so only the
/// few functions that do are counted.
fn is_crowded(source: Basis<'_>, added: &[f64], limit: usize) -> bool {
    let (knots, order) = (source.knots, source.degree + 1);
    let added_under = |function: usize| {
        count_to(added, knots[function + order]) - count_below(added, knots[function])
    };
    let run = limit / 2;
    added.windows(run + 1).step_by(run).any(|window| {
        let first_covering = count_below(knots, window[run]).saturating_sub(order);
        let end_covering = count_to(knots, window[0]).min(knots.len() - order);
        (first_covering..end_covering).any(|function| added_under(function) > limit)
    })
}

/// Inserts the sorted `added` into `source`, writing all of `knots` and `out`.
///
/// It returns false at a knot that already has full multiplicity, before writing anything for it.
#[inline]
pub(crate) fn insert(
    source: &Basis<'_>,
    added: &[f64],
    net: &Net<'_>,
    knots: &mut Unwritten,
    out: &mut UnwrittenNet<'_>,
) -> bool {
    assert_eq!(out.weights.is_empty(), net.weights.is_none());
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

/// [`insert`] for `DIM` coordinates, or any number if that is 0. It works from left to right in the
/// result, and copies from the source only as far as each new knot needs.
fn insert_all<const DIM: usize, const RATIONAL: bool>(
    source: &Basis<'_>,
    added: &[f64],
    net: &Net<'_>,
    knots: &mut Unwritten,
    out: &mut UnwrittenNet<'_>,
) -> bool {
    let Basis { degree: p, knots: old, .. } = *source;
    let count = source.point_count();
    let dim = if DIM == 0 { net.dim } else { DIM };
    let net = Net { dim, points: net.points, weights: net.weights.filter(|_| RATIONAL) };
    let out = &mut UnwrittenNet { dim, points: out.points, weights: out.weights };
    // After k new knots, the vector is `knots[..copied + k]` and then `old[copied..]`. The points
    // are divided at the same place.
    let mut copied = 0;
    for (k, &x) in added.iter().enumerate() {
        let from = copied;
        let is_near = DIM > 0 && from + SHORT_COPY <= count && old[from + SHORT_COPY] > x;
        copied += if is_near {
            old[from..from + SHORT_COPY].iter().filter(|&&knot| knot <= x).count()
        } else {
            count_to(&old[from..], x)
        };
        // The index that `x` gets, and that of the last point it changes. They differ only at an
        // unclamped end, where the knots go on after the points.
        let at = copied + k;
        let last_point = copied.min(count) + k;

        // SAFETY: the earlier turns have written these knots.
        let so_far = unsafe { unwritten::written(&mut knots[..from + k]) };
        let order_before = if copied - from > p { old[copied - p - 1] } else { so_far[at - p - 1] };
        if order_before == x {
            return false;
        }

        if is_near {
            unwritten::copy(&old[from..from + SHORT_COPY], &mut knots[from + k..][..SHORT_COPY]);
            let near = net.slice(from..from + SHORT_COPY);
            let mut places = out.slice(from + k..from + k + SHORT_COPY);
            for i in 0..SHORT_COPY {
                places.put_point(i, near, i);
            }
        } else {
            unwritten::copy(&old[from..copied], &mut knots[from + k..at]);
            out.put(from.min(count) + k, net.slice(from.min(count)..copied.min(count)));
        }
        knots[at].write(x);

        let mut affected = out.slice(at - p - 1..last_point + 1);
        repeat_previous::<RATIONAL>(&mut affected, last_point + p + 1 - at);
        // SAFETY: the knots before `at` are copied.
        let lefts = unsafe { unwritten::written(&mut knots[at - p..last_point]) };
        // SAFETY: the points before `last_point` are copied, and that one repeats its neighbour.
        let affected = &mut unsafe { affected.written() };
        cut_corners::<RATIONAL>(affected, lefts, x, &old[copied..]);
    }
    unwritten::copy(&old[copied..], &mut knots[copied + added.len()..]);
    out.put(copied.min(count) + added.len(), net.slice(copied.min(count)..count));
    true
}

/// Replaces each point i + 1 of `net` by the point that `x` marks on the leg before it, whose knots
/// are `lefts[i]` and `rights[i]`.
#[inline(always)]
fn cut_corners<const RATIONAL: bool>(net: &mut NetMut<'_>, lefts: &[f64], x: f64, rights: &[f64]) {
    for (i, (&left, &right)) in lefts.iter().zip(rights).enumerate().rev() {
        if left < x {
            cut::<RATIONAL>(net, i + 1, i + 1, Shares::at(left, x, right));
        } else {
            repeat_previous::<RATIONAL>(&mut net.as_output(), i + 1);
        }
    }
}

/// Clamps a curve of degree `p` to `low..=high` in place. `low` is in its first span and `high` in its
/// last. This is Boehm's rule again, without the points that fall outside.
pub(crate) fn clamp(p: usize, (low, high): (f64, f64), knots: &mut [f64], net: &mut NetMut<'_>) {
    let count = knots.len() - p - 1;
    let cut = if net.weights.is_empty() { cut::<false> } else { cut::<true> };
    for round in 1..=p {
        for i in (0..=p - round).filter(|i| knots[i + round] < low) {
            cut(net, i, i + 1, Shares::at(knots[i + round], low, knots[i + p + 1]));
        }
    }
    knots[..=p].fill(low);
    for round in 1..=p {
        for i in (count - 1 - p + round..count).rev().filter(|i| knots[i + p + 1 - round] > high) {
            cut(net, i, i, Shares::at(knots[i], high, knots[i + p + 1 - round]));
        }
    }
    knots[count..].fill(high);
}

/// Changes the first points of an unclamped curve to suit its `knots`, of which those up to the start of
/// the domain were `old` until now. Each new one pushes the outermost out, and its point with it.
///
/// It returns false if an old knot that is still within reach is missing from the new ones.
pub(super) fn refine_below_domain(old: &mut [f64], knots: &[f64], net: &mut NetMut<'_>) -> bool {
    let p = old.len() - 1;
    let cut = if net.weights.is_empty() { cut::<false> } else { cut::<true> };
    // No point depends on knot 0.
    for at in (1..p).rev() {
        let x = knots[at];
        if x < old[at] {
            return false;
        }
        if x > old[at] {
            for i in 0..at {
                old[i] = old[i + 1];
                cut(net, i, i + 1, Shares::at(old[i], x, knots[i + p + 1]));
            }
        }
    }
    true
}

/// Replaces point `i` by the one before it.
#[inline(always)]
fn repeat_previous<const RATIONAL: bool>(out: &mut UnwrittenNet<'_>, i: usize) {
    let (before, point) = out.points[(i - 1) * out.dim..][..2 * out.dim].split_at_mut(out.dim);
    point.copy_from_slice(before);
    if RATIONAL {
        out.weights[i] = out.weights[i - 1];
    }
}

/// Cuts the leg from point `i - 1` to point `i`. The new point replaces `to`, one of those two.
#[inline(always)]
fn cut<const RATIONAL: bool>(net: &mut NetMut<'_>, to: usize, i: usize, shares: Shares) {
    let (firsts, seconds) = net.points[(i - 1) * net.dim..][..2 * net.dim].split_at_mut(net.dim);
    let mut rational_cut = None;
    if RATIONAL {
        let (cut, weight) = LegPoint::rational(shares, net.weights[i - 1], net.weights[i]);
        rational_cut = Some(cut);
        net.weights[to] = weight;
    }
    let share = shares.second / shares.sum;
    for (first, second) in firsts.iter_mut().zip(seconds) {
        let value = match rational_cut {
            Some(cut) => cut.apply(*first, *second),
            None => *first - share * (*first - *second),
        };
        let replaced = if to == i { second } else { first };
        *replaced = value;
    }
}
