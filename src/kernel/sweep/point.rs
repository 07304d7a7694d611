//! A point of two to four coordinates in one vector, and the arrays that a sweep runs along.

use crate::kernel::combine::convex_sum;
use crate::kernel::shares::{Cut, Shares, weigh};
use crate::storage::net::Net;
use crate::storage::unwritten::{Unwritten, UnwrittenNet};
use crate::support::simd::Lanes;
use fearless_simd::{f64x2, f64x4, prelude::*};
use std::ptr::null_mut;

/// The lanes hold the first two coordinates and the last two. They overlap in fewer than four
/// dimensions, so one kernel serves all three with no mask.
#[derive(Clone, Copy)]
pub(super) struct Point<S: Lanes, const WEIGHTS: usize> {
    at: f64x4<S>,
    /// One for a rational point, and otherwise none.
    weight: [f64; WEIGHTS],
}

impl<S: Lanes, const WEIGHTS: usize> Point<S, WEIGHTS> {
    /// The point on the leg from this one to `second` in which they have the first two of `shares`,
    /// whose third is their sum.
    #[inline(always)]
    pub(super) fn toward(self, second: Self, shares: [f64; 3]) -> Self {
        let simd = self.at.simd;
        if WEIGHTS == 0 {
            return self.step(second, f64x4::splat(simd, shares[1] / shares[2]));
        }
        let (step, weight) = Cut::rational(
            Shares { first: shares[0], second: shares[1], sum: shares[2] },
            self.weight[0],
            second.weight[0],
        );
        let weight = [weight; WEIGHTS];
        let swap = f64x4::splat(simd, step.lean).simd_lt(0.0);
        let (near, far) = (
            Self { at: swap.select(second.at, self.at), weight },
            Self { at: swap.select(self.at, second.at), weight },
        );
        near.step(far, f64x4::splat(simd, step.far_share))
    }

    /// The point at `share` of the way to `second`, with this one's weight.
    #[inline(always)]
    pub(super) fn step(self, second: Self, share: f64x4<S>) -> Self {
        Self { at: (self.at - second.at).mul_add(-share, self.at), ..self }
    }

    /// The convex combination of `point(k)` with the entries of `row`.
    #[inline(always)]
    pub(super) fn sum<const N: usize>(row: &[f64], point: impl Fn(usize) -> Self) -> Self {
        let (mut shares, mut weight) = ([0.0; N], 1.0);
        let shares = if WEIGHTS > 0 {
            let shares = &mut shares[..row.len()];
            shares.copy_from_slice(row);
            weight = weigh(
                shares,
                #[inline(always)]
                |k| point(k).weight[0],
            );
            shares
        } else {
            row
        };
        Self {
            at: convex_sum::<S, _>(
                shares,
                #[inline(always)]
                |k| point(k).at,
            ),
            weight: [weight; WEIGHTS],
        }
    }
}

/// The knots, points and weights of a curve, with no lengths. A sweep may read the end of a result
/// while it writes the start, which references could not express.
#[derive(Clone, Copy)]
pub(super) struct Track {
    knots: *mut f64,
    points: *mut f64,
    weights: *mut f64,
    dim: usize,
}

// Each `unsafe fn` needs its index to be inside the arrays, and those to be still borrowed.
#[allow(unsafe_op_in_unsafe_fn, reason = "one contract, stated above")]
impl Track {
    /// For reading only.
    #[inline(always)]
    pub(super) fn of(knots: &[f64], net: &Net<'_>) -> Self {
        let weights = net.weights.map_or(null_mut(), |weights| weights.as_ptr().cast_mut());
        Self {
            knots: knots.as_ptr().cast_mut(),
            points: net.points.as_ptr().cast_mut(),
            weights,
            dim: net.dim,
        }
    }

    #[inline(always)]
    pub(super) fn of_mut(knots: &mut Unwritten, net: &mut UnwrittenNet<'_>) -> Self {
        Self {
            knots: knots.as_mut_ptr().cast(),
            points: net.points.as_mut_ptr().cast(),
            weights: net.weights.as_mut_ptr().cast(),
            dim: net.dim,
        }
    }

    /// The same, with its dimension as the constant `DIM` unless that is 0.
    #[inline(always)]
    pub(super) fn with_dim<const DIM: usize>(self) -> Self {
        Self { dim: if DIM == 0 { self.dim } else { DIM }, ..self }
    }

    /// The curve from knot and point `count` on.
    #[inline(always)]
    pub(super) fn skip(self, count: usize) -> Self {
        Self { knots: self.knots.wrapping_add(count), ..self.skip_points(count) }
    }

    #[inline(always)]
    pub(super) fn skip_knot(self) -> Self {
        Self { knots: self.knots.wrapping_add(1), ..self }
    }

    #[inline(always)]
    fn skip_points(self, count: usize) -> Self {
        Self {
            points: self.points.wrapping_add(count * self.dim),
            weights: self.weights.wrapping_add(count),
            ..self
        }
    }

    #[inline(always)]
    pub(super) fn is_at(self, other: Self) -> bool {
        self.knots == other.knots
    }

    #[inline(always)]
    pub(super) unsafe fn knot(self, index: usize) -> f64 {
        self.knots.add(index).read()
    }

    /// A knot that has just been written. The compiler would merge neighbouring reads into one, which
    /// then waits for all of their stores.
    #[inline(always)]
    pub(super) unsafe fn fresh_knot(self, index: usize) -> f64 {
        self.knots.add(index).read_volatile()
    }

    /// Writes `COUNT` copies of `knot` from `index` on.
    #[inline(always)]
    pub(super) unsafe fn put_knots<const COUNT: usize>(self, index: usize, knot: f64) {
        self.knots.add(index).cast::<[f64; COUNT]>().write([knot; COUNT]);
    }

    #[inline(always)]
    pub(super) unsafe fn point<S: Lanes, const WEIGHTS: usize>(
        self,
        simd: S,
        index: usize,
    ) -> Point<S, WEIGHTS> {
        let first = self.points.add(index * self.dim);
        let front = f64x2::load_array(simd, first.cast::<[f64; 2]>().read());
        let back = f64x2::load_array(simd, first.add(self.dim - 2).cast::<[f64; 2]>().read());
        Point {
            at: front.combine(back),
            weight: std::array::from_fn(|_| self.weights.add(index).read()),
        }
    }

    /// Writes the first point, and moves past it.
    #[inline(always)]
    pub(super) unsafe fn push<S: Lanes, const WEIGHTS: usize>(&mut self, point: Point<S, WEIGHTS>) {
        let (front, back) = point.at.split();
        self.points.add(self.dim - 2).cast::<[f64; 2]>().write(back.to_array());
        self.points.cast::<[f64; 2]>().write(front.to_array());
        if WEIGHTS > 0 {
            self.weights.write(point.weight[0]);
        }
        *self = self.skip_points(1);
    }
}

/// The shares, and their sum, of the ends of a leg in the point that `x` marks in `left..=right`.
#[inline(always)]
pub(super) fn shares_at(left: f64, x: f64, right: f64) -> [f64; 3] {
    [right - x, x - left, right - left]
}
