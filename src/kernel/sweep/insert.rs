//! Boehm's rule for many knots, on a window that holds the p + 1 points over the current span.
//!
//! Each knot of the result emits the first point of the window. A source knot then brings in the
//! next source point, and a new knot cuts the p legs in place.
#![allow(
    unsafe_op_in_unsafe_fn,
    reason = "each index is within the valid curve that the caller gives"
)]

use super::ANY;
use super::point::shares_at;
use super::point::{Point, Track};
use crate::support::simd::{Lanes, for_levels};
use fearless_simd::{f64x4, prelude::*};

/// At an exact order `N` the points shift through registers. Otherwise they stay in a ring.
struct Window<S: Lanes, const N: usize, const WEIGHTS: usize> {
    points: [Point<S, WEIGHTS>; N],
    head: usize,
}

impl<S: Lanes, const N: usize, const WEIGHTS: usize> Window<S, N, WEIGHTS> {
    #[inline(always)]
    fn at(&mut self, k: usize) -> &mut Point<S, WEIGHTS> {
        &mut self.points[if N == ANY { (self.head + k) % ANY } else { k }]
    }

    #[inline(always)]
    fn drop_first(&mut self) {
        if N == ANY {
            self.head += 1;
        } else {
            for_levels!(k, N - 1, N, { self.points[k - 1] = self.points[k] });
        }
    }

    /// Cuts the p legs at `x`. Leg k has the knots k + 1 of `lefts` and p + k + 1 of `rights`.
    #[inline(always)]
    unsafe fn cut(&mut self, simd: S, p: usize, lefts: Track, x: f64, rights: Track) {
        if WEIGHTS > 0 || lefts.fresh_knot(p) == x {
            for k in 0..p {
                let left = lefts.fresh_knot(k + 1);
                if left < x {
                    *self.at(k) = self
                        .at(k)
                        .toward(*self.at(k + 1), shares_at(left, x, rights.knot(p + 1 + k)));
                }
            }
            return;
        }
        // Four legs share one division.
        for group in 0..p.div_ceil(4) {
            let legs = [0, 1, 2, 3].map(
                #[inline(always)]
                |lane| (4 * group + lane).min(p - 1),
            );
            let left = f64x4::from_fn(
                simd,
                #[inline(always)]
                |lane| lefts.fresh_knot(legs[lane] + 1),
            );
            let right = f64x4::from_fn(
                simd,
                #[inline(always)]
                |lane| rights.knot(p + 1 + legs[lane]),
            );
            let back = (left - x) / (right - left);
            // The compiler would fill a lane that is not used with anything, and divide by zero there.
            std::hint::black_box(back);
            for_levels!(lane, 4, 5, {
                let k = 4 * group + lane - 1;
                if k < p {
                    *self.at(k) =
                        self.at(k).step(*self.at(k + 1), -f64x4::splat(simd, back[lane - 1]));
                }
            });
        }
    }
}

/// Inserts `added` into the `count` points of `from`, unless a knot is full. `from` may be the end of
/// `to`: the gap between them is the number of knots still to come, so writing never overtakes reading.
#[inline(always)]
pub(super) unsafe fn sweep<S: Lanes, const N: usize, const WEIGHTS: usize>(
    simd: S,
    mut from: Track,
    count: usize,
    p: usize,
    added: &[f64],
    mut to: Track,
) -> bool {
    let mut window = Window::<S, N, WEIGHTS> { points: [from.point(simd, 0); N], head: 0 };
    let (last, start) = (from.skip(count - p - 1), from.knot(0));
    for k in 0..p + 1 {
        *window.at(k) = from.point(simd, k);
        to.put_knots::<1>(k, start);
    }
    // Both tracks stay at the first point of the window, so its span starts at their knot p.
    macro_rules! emit {
        ($knot:expr) => {
            to.put_knots::<1>(p + 1, $knot);
            to.push(*window.at(0));
            to = to.skip_knot();
        };
    }
    for &x in added {
        while from.knot(p + 1) <= x {
            emit!(from.knot(p + 1));
            from = from.skip(1);
            window.drop_first();
            *window.at(p) = from.point(simd, p);
        }
        if to.fresh_knot(0) >= x {
            return false;
        }
        let lefts = to;
        emit!(x);
        window.cut(simd, p, lefts, x, from);
    }
    for k in 0..p + 1 {
        to.push(*window.at(k));
    }
    if !to.is_at(from) {
        let mut knots = to;
        while !from.is_at(last) {
            knots.put_knots::<1>(p + 1, from.knot(p + 1));
            (from, knots) = (from.skip(1), knots.skip_knot());
            to.push(from.point::<S, WEIGHTS>(simd, p));
        }
        (0..p + 1).for_each(|k| knots.put_knots::<1>(p + 1 + k, last.knot(p + 1)));
    }
    true
}
