//! The blend recurrence on one vector of outputs.
//!
//! This is the recurrence of [`precise`](super::precise) with every factor that is common
//! to a level left out, since dividing the finished row by its sum restores them all. That drops
//! the shares d / (d + k) and k / (d + k). On the low levels it drops the divisions too: an
//! entry is multiplied by the other widths of its level instead of divided by its own.

use super::nearby::Nearby;
use crate::support::simd::{Lanes, MAX_WIDTH, for_levels};
use fearless_simd::prelude::*;

/// The levels that need no division.
const COFACTOR_LEVELS: usize = 4;

/// The unnormalised entries are products of 1 + 2 + 3 + 4 widths. With widths between these bounds
/// they stay far from overflow and underflow.
const NARROWEST: f64 = 1e-24;
pub(super) const WIDEST: f64 = 1e24;

/// The state of the recurrence for an order of at most `N`, with one output in each lane.
pub(super) struct Recurrence<S: Lanes, const N: usize> {
    simd: S,
    /// `left[k]` is t(span - k).
    left: [S::f64s; N],
    /// `right[k]` is t(span + 1 + k).
    right: [S::f64s; N],
    /// Two triangles, which share a square to save stack. For i <= d, `table[d][i]` is entry i of
    /// level d. For i < d, `table[i][d]` is the factor that entry i takes on its way to level d.
    table: [[S::f64s; N]; N],
}

impl<S: Lanes, const N: usize> Recurrence<S, N> {
    #[inline(always)]
    pub(super) fn new(simd: S) -> Self {
        let zeros = [simd.splat(0.0); N];
        Self { simd, left: zeros, right: zeros, table: [zeros; N] }
    }

    /// Loads the `p` source knots on each side of each lane's span.
    #[inline(always)]
    pub(super) fn move_to(&mut self, p: usize, nearby: &Nearby<'_>, spans: S::i64s) {
        let simd = self.simd;
        if const { S::PERMUTES } {
            let lowest = spans[0] as usize;
            if spans[S::WIDTH - 1] as usize - lowest + p <= 2 * S::WIDTH {
                // The knots of all lanes are so close that two vectors hold those of each side.
                let before = two_vectors(simd, &nearby.around(lowest)[1..]);
                let after = two_vectors(simd, &nearby.around(lowest)[p + 1..]);
                for_levels!(d, p, N, {
                    let index = spans - lowest as i64 + (d - 1) as i64;
                    self.left[p - d] = simd.look_up(before, index);
                    self.right[d - 1] = simd.look_up(after, index);
                });
                return;
            }
        }
        let mut lanes: [&[f64]; MAX_WIDTH] = [&[]; MAX_WIDTH];
        for lane in 0..S::WIDTH {
            lanes[lane] = &nearby.around(spans[lane] as usize)[..2 * p + 1];
        }
        for_levels!(d, p, N, {
            self.left[d - 1] = simd.pack(
                #[inline(always)]
                |lane| lanes[lane][p + 1 - d],
            );
            self.right[d - 1] = simd.pack(
                #[inline(always)]
                |lane| lanes[lane][p + d],
            );
        });
    }

    /// Whether a lane's own span is below [`NARROWEST`].
    #[inline(always)]
    pub(super) fn is_too_narrow(&self) -> bool {
        (self.right[0] - self.left[0]).simd_lt(NARROWEST).any_true()
    }

    /// The row of each lane, not yet divided by its sum. `knot(k)` is T(j + k) for its output j.
    #[inline(always)]
    pub(super) fn row(
        &mut self,
        p: usize,
        raise_by: usize,
        knot: impl Fn(usize) -> S::f64s,
    ) -> &[S::f64s; N] {
        self.table[0][0] = self.simd.splat(1.0);
        for_levels!(d, p, N, {
            self.find_factors(d);
            self.cox_de_boor::<false>(d, knot(d));
        });
        for k in 1..raise_by + 1 {
            for_levels!(d, p, N, { self.cox_de_boor::<true>(d, knot(d + k)) });
        }
        &self.table[p]
    }

    /// The width of the support of function `i` of level `d - 1`, or 1 if there is no such function.
    #[inline(always)]
    fn width(&self, d: usize, i: usize) -> S::f64s {
        if i < d { self.right[i] - self.left[d - 1 - i] } else { self.simd.splat(1.0) }
    }

    /// Finds the factors of level `d`, which are proportional to the reciprocals of the widths.
    #[inline(always)]
    fn find_factors(&mut self, d: usize) {
        // The divider is the bottleneck, so four entries share one division, if they need any.
        for group in 0..d.div_ceil(4) {
            let first = 4 * group;
            let widths = [
                self.width(d, first),
                self.width(d, first + 1),
                self.width(d, first + 2),
                self.width(d, first + 3),
            ];
            let mut front = widths[0] * widths[1];
            let mut back = widths[2] * widths[3];
            if d > COFACTOR_LEVELS {
                let shared = self.simd.splat(1.0) / (front * back);
                front *= shared;
                back *= shared;
            }
            let factors =
                [widths[1] * back, widths[0] * back, widths[3] * front, widths[2] * front];
            for (i, factor) in factors.into_iter().enumerate() {
                if first + i < d {
                    self.table[first + i][d] = factor;
                }
            }
        }
    }

    /// Takes level `d - 1` through one Cox-de Boor step at `x`. That becomes level `d`, or if the step
    /// `RAISES` the degree by one more, is added to it.
    #[inline(always)]
    fn cox_de_boor<const RAISES: bool>(&mut self, d: usize, x: S::f64s) {
        let table = &mut self.table;
        let mut carry = table[d][0];
        for i in 0..d {
            let share = table[d - 1][i] * table[i][d];
            let to_right = self.right[i] - x;
            let from_left = x - self.left[d - 1 - i];
            table[d][i] =
                if RAISES || i > 0 { share.mul_add(to_right, carry) } else { share * to_right };
            carry =
                if RAISES { share.mul_add(from_left, table[d][i + 1]) } else { share * from_left };
        }
        table[d][d] = carry;
    }
}

/// The first two vectors of `values`.
#[inline(always)]
fn two_vectors<S: Lanes>(simd: S, values: &[f64]) -> [S::f64s; 2] {
    let (first, second) = values[..2 * S::WIDTH].split_at(S::WIDTH);
    [S::f64s::from_slice(simd, first), S::f64s::from_slice(simd, second)]
}
