//! Boehm's rule for many knots, on a window that holds the p + 1 points over the current span.
//!
//! Each knot of the result emits the first point of the window. A source knot then brings in the
//! next source point, and a new knot cuts the p legs in place.
#![allow(
    unsafe_op_in_unsafe_fn,
    reason = "each index is within the valid curve that the caller gives"
)]

use super::ANY;
use super::point::{Point, Track};
use crate::kernel::shares::Step;
use crate::simd::Lanes;
use std::mem::MaybeUninit;

/// At an exact order `N` the points shift through registers. Otherwise they stay in a ring.
struct Window<S: Lanes, const N: usize, const RATIONAL: bool> {
    points: [MaybeUninit<Point<S, RATIONAL>>; N],
    head: usize,
}

impl<S: Lanes, const N: usize, const RATIONAL: bool> Window<S, N, RATIONAL> {
    #[inline(always)]
    fn slot(&self, k: usize) -> usize {
        if N == ANY { (self.head + k) % ANY } else { k }
    }

    /// Point `k`, which has been set.
    #[inline(always)]
    unsafe fn get(&self, k: usize) -> Point<S, RATIONAL> {
        self.points[self.slot(k)].assume_init()
    }

    #[inline(always)]
    fn set(&mut self, k: usize, point: Point<S, RATIONAL>) {
        self.points[self.slot(k)].write(point);
    }

    #[inline(always)]
    fn drop_first(&mut self) {
        if N == ANY {
            self.head += 1;
        } else {
            (1..N).for_each(|k| self.points[k - 1] = self.points[k]);
        }
    }
}

/// Inserts `added` into the `count` points of `from`, unless a knot is full. `from` may be the end of
/// `to`: the gap between them is the number of knots still to come, so writing never overtakes reading.
#[inline(always)]
pub(super) unsafe fn sweep<S: Lanes, const N: usize, const RATIONAL: bool>(
    simd: S,
    mut from: Track,
    count: usize,
    p: usize,
    added: &[f64],
    mut to: Track,
) -> bool {
    let mut window = Window::<S, N, RATIONAL> { points: [MaybeUninit::uninit(); N], head: 0 };
    let (last, start) = (from.skip(count - p - 1), from.knot(0));
    for k in 0..p + 1 {
        window.set(k, from.point(simd, k));
        to.put_knots::<1>(k, start);
    }
    // Both tracks stay at the first point of the window, so its span starts at their knot p.
    macro_rules! emit {
        ($knot:expr) => {
            to.put_knots::<1>(p + 1, $knot);
            to.push(window.get(0));
            to = to.skip_knot();
        };
    }
    for &x in added {
        while from.knot(p + 1) <= x {
            emit!(from.knot(p + 1));
            from = from.skip(1);
            window.drop_first();
            window.set(p, from.point(simd, p));
        }
        if to.knot(0) == x {
            return false;
        }
        let lefts = to;
        emit!(x);
        for k in 0..p {
            let left = lefts.knot(k + 1);
            if left < x {
                window.set(
                    k,
                    window
                        .get(k)
                        .toward(window.get(k + 1), Step::at(left, x, from.knot(p + 1 + k))),
                );
            }
        }
    }
    for k in 0..p + 1 {
        to.push(window.get(k));
    }
    if !to.is_at(from) {
        let mut knots = to;
        while !from.is_at(last) {
            knots.put_knots::<1>(p + 1, from.knot(p + 1));
            (from, knots) = (from.skip(1), knots.skip_knot());
            to.push(from.point::<S, RATIONAL>(simd, p));
        }
        (0..p + 1).for_each(|k| knots.put_knots::<1>(p + 1 + k, last.knot(p + 1)));
    }
    true
}
