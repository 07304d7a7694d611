//! The blend recurrence on one vector of outputs.
//!
//! This is the recurrence of [`precise`](super::precise) with every factor that is common
//! to a level left out, since dividing the finished row by its sum restores them all. That drops
//! the shares d / (d + k) and k / (d + k). On the narrow levels it drops the divisions too: an
//! entry is multiplied by the other widths of its level instead of divided by its own.

use super::nearby::Nearby;
use crate::support::simd::{Lanes, MAX_WIDTH, for_levels};
use fearless_simd::prelude::*;
use std::convert::identity;

/// The levels that need no division.
const COFACTOR_LEVELS: usize = 4;

/// The unnormalised entries are products of 1 + 2 + 3 + 4 widths. Within these bounds they stay
/// far from overflow and underflow.
const NARROWEST: f64 = 1e-24;
pub(super) const WIDEST: f64 = 1e24;

/// Up to this raise, the rows of all raises are kept, and each level's factors are used once.
pub(super) const SMALL_RAISE: usize = 2;

type Row<S, const N: usize> = [<S as Simd>::f64s; N];

/// The source knots around each lane's span: `left[k]` is t(span - k), `right[k]` is
/// t(span + 1 + k).
pub(super) struct Window<S: Lanes, const N: usize> {
    simd: S,
    left: Row<S, N>,
    right: Row<S, N>,
}

impl<S: Lanes, const N: usize> Window<S, N> {
    #[inline(always)]
    pub(super) fn new(simd: S) -> Self {
        Self { simd, left: [simd.splat(0.0); N], right: [simd.splat(0.0); N] }
    }

    /// Whether a lane's own span is below [`NARROWEST`].
    #[inline(always)]
    pub(super) fn is_too_narrow(&self) -> bool {
        (self.right[0] - self.left[0]).simd_lt(NARROWEST).any_true()
    }

    /// Moves each lane to its span.
    #[inline(always)]
    pub(super) fn gather(&mut self, p: usize, nearby: &Nearby<'_>, spans: S::i64s) {
        let (simd, low, high) = (self.simd, spans[0] as usize, spans[S::WIDTH - 1] as usize);
        if S::PERMUTES && high - low + p <= 2 * S::WIDTH {
            let table = |offset: usize| {
                [offset, offset + S::WIDTH].map(
                    #[inline(always)]
                    |at| S::f64s::from_slice(simd, nearby.run(low, at, S::WIDTH)),
                )
            };
            let (before, after) = (table(1), table(p + 1));
            for_levels!(d, p, {
                let index = spans - low as i64 + (d - 1) as i64;
                self.left[p - d] = simd.look_up(before, index);
                self.right[d - 1] = simd.look_up(after, index);
            });
            return;
        }
        let mut lanes: [&[f64]; MAX_WIDTH] = [&[]; MAX_WIDTH];
        for lane in 0..S::WIDTH {
            lanes[lane] = nearby.run(spans[lane] as usize, 1, 2 * p);
        }
        for_levels!(d, p, {
            self.left[d - 1] = simd.pack(
                #[inline(always)]
                |lane| lanes[lane][p - d],
            );
            self.right[d - 1] = simd.pack(
                #[inline(always)]
                |lane| lanes[lane][p + d - 1],
            );
        });
    }

    /// Gives `put` each i < d, and the factor that entry i of level d - 1 takes on its way to level d.
    #[inline(always)]
    fn factors(&self, d: usize, mut put: impl FnMut(usize, S::f64s)) {
        let one = self.simd.splat(1.0);
        let width = |i: usize| if i < d { self.right[i] - self.left[d - 1 - i] } else { one };
        // The divider is the bottleneck, so four entries share one division, if they need any.
        for group in 0..d.div_ceil(4) {
            let first = 4 * group;
            let (mut front, mut back) =
                (width(first) * width(first + 1), width(first + 2) * width(first + 3));
            if d > COFACTOR_LEVELS {
                let shared = one / (front * back);
                (front, back) = (front * shared, back * shared);
            }
            for (i, others) in
                [(first, back), (first + 1, back), (first + 2, front), (first + 3, front)]
            {
                if i < d {
                    put(i, width(i ^ 1) * others);
                }
            }
        }
    }

    /// One Cox-de Boor step at `x`. Entry i of level d - 1, times its factor, is at `share(i)`; it
    /// is read before entry i of level d goes to `table[to]`. With `onto`, the step is added to
    /// that row, which raises the degree by one more.
    #[inline(always)]
    fn step<const ROWS: usize>(
        &self,
        d: usize,
        x: S::f64s,
        table: &mut [Row<S, N>; ROWS],
        share: impl Fn(&[Row<S, N>; ROWS], usize) -> S::f64s,
        onto: Option<usize>,
        to: usize,
    ) {
        let mut carry = table[onto.unwrap_or(to)][0];
        for i in 0..d {
            let (share, to_right, from_left) =
                (share(table, i), self.right[i] - x, x - self.left[d - 1 - i]);
            table[to][i] = if onto.is_some() || i > 0 {
                share.mul_add(to_right, carry)
            } else {
                share * to_right
            };
            carry = match onto {
                Some(row) => share.mul_add(from_left, table[row][i + 1]),
                None => share * from_left,
            };
        }
        table[to][d] = carry;
    }

    /// `table[d][i]`, for i <= d, is entry i of level d; `table[i][d]`, for i < d, is a factor.
    #[inline(always)]
    pub(super) fn by_raise<'t>(
        &self,
        p: usize,
        raise_by: usize,
        knot: impl Fn(usize) -> S::f64s,
        table: &'t mut [Row<S, N>; N],
    ) -> &'t Row<S, N> {
        table[0][0] = self.simd.splat(1.0);
        for_levels!(d, p, {
            self.factors(
                d,
                #[inline(always)]
                |i, factor| table[i][d] = factor,
            );
            self.step(
                d,
                knot(d),
                table,
                #[inline(always)]
                |table, i| table[d - 1][i] * table[i][d],
                None,
                d,
            );
        });
        for k in 1..raise_by + 1 {
            for_levels!(d, p, {
                self.step(
                    d,
                    knot(d + k),
                    table,
                    #[inline(always)]
                    |table, i| table[d - 1][i] * table[i][d],
                    Some(d),
                    d,
                )
            });
        }
        &table[p]
    }

    /// For a raise of at most [`SMALL_RAISE`].
    #[inline(always)]
    pub(super) fn by_level<'t>(
        &self,
        p: usize,
        raise_by: usize,
        knot: impl Fn(usize) -> S::f64s,
        table: &'t mut [Row<S, N>; SMALL_RAISE + 2],
    ) -> &'t Row<S, N> {
        match raise_by {
            0 => self.levels::<0>(p, knot, table),
            1 => self.levels::<1>(p, knot, table),
            _ => self.levels::<SMALL_RAISE>(p, knot, table),
        }
        &table[0]
    }

    /// Raise k is in row `M - k`, and the factors are in the last.
    #[inline(always)]
    fn levels<const M: usize>(
        &self,
        p: usize,
        knot: impl Fn(usize) -> S::f64s,
        table: &mut [Row<S, N>; SMALL_RAISE + 2],
    ) {
        const FACTORS: usize = SMALL_RAISE + 1;
        (0..M + 1).for_each(|k| table[k][0] = self.simd.splat(1.0));
        for_levels!(d, p, {
            self.factors(
                d,
                #[inline(always)]
                |i, factor| table[FACTORS][i] = factor,
            );
            let mut raise = identity(
                #[inline(always)]
                |k: usize| {
                    if k <= M {
                        self.step(
                            d,
                            knot(d + k),
                            table,
                            #[inline(always)]
                            |table, i| table[M - k][i] * table[FACTORS][i],
                            (k > 0).then(|| M - k + 1),
                            M - k,
                        );
                    }
                },
            );
            raise(0);
            raise(1);
            raise(2);
        });
    }
}
