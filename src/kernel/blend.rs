//! Blend rows, one output to a vector lane.
//!
//! This is the recurrence of [`scalar_row`](super::scalar_row) with every factor that is common
//! to a level left out, since dividing the finished row by its sum restores them all. That drops
//! the shares d / (d + k) and k / (d + k). On the narrow levels it drops the divisions too: an
//! entry is multiplied by the other widths of its level instead of divided by its own.

use super::rows::RowsMut;
use crate::basis::{Nesting, count_to};
use crate::limits::MAX_PLAIN_DEGREE;
use crate::simd::{Cpu, Lanes, dispatch};
use fearless_simd::prelude::*;
use std::ops::Range;

/// The levels that need no division.
const COFACTOR_LEVELS: usize = 4;

/// The unnormalised entries are products of 1 + 2 + 3 + 4 widths. Within these bounds they stay
/// far from overflow and underflow.
const NARROWEST: f64 = 1e-24;
const WIDEST: f64 = 1e24;

/// Computes the rows of the convex `outputs`. Returns false if the knots are too extreme.
#[inline]
pub(super) fn rows(
    cpu: Cpu,
    nesting: &Nesting<'_>,
    outputs: Range<usize>,
    rows: &mut RowsMut<'_>,
) -> bool {
    const ANY: usize = MAX_PLAIN_DEGREE + 1;
    let kernel = match nesting.source.degree {
        1 => rows_of::<2, true>,
        2 => rows_of::<3, true>,
        3 => rows_of::<4, true>,
        4 => rows_of::<5, true>,
        5 => rows_of::<6, true>,
        6 => rows_of::<7, true>,
        7 => rows_of::<8, true>,
        8 => rows_of::<9, true>,
        0 | 9..=13 => rows_of::<14, false>,
        _ => rows_of::<ANY, false>,
    };
    kernel(cpu, nesting, outputs, rows)
}

/// The kernel for an order of `N` if `EXACT`, and otherwise of at most `N`.
fn rows_of<const N: usize, const EXACT: bool>(
    cpu: Cpu,
    nesting: &Nesting<'_>,
    outputs: Range<usize>,
    rows: &mut RowsMut<'_>,
) -> bool {
    dispatch!(cpu, simd => {
        let degree = if EXACT { N - 1 } else { nesting.source.degree.min(N - 1) };
        sweep::<_, N>(simd, degree, nesting, outputs, rows)
    })
}

#[inline(always)]
fn sweep<S: Lanes, const N: usize>(
    simd: S,
    p: usize,
    nesting: &Nesting<'_>,
    outputs: Range<usize>,
    rows: &mut RowsMut<'_>,
) -> bool {
    let (old, raise_by) = (nesting.source.knots, nesting.raise_by());
    let new = &nesting.target.knots[outputs.start..outputs.end + p + raise_by];
    let count = outputs.len();
    let mut span =
        if outputs.start == 0 && new[0] == old[p] { p } else { count_to(old, new[0]) - 1 };
    let mut window = Window::<S, N> { left: [simd.splat(0.0); N], right: [simd.splat(0.0); N] };
    let mut triangle = Triangle::<S, N>([[simd.splat(0.0); N]; N]);
    let mut j = 0;
    while j < count {
        // Lanes past the last output repeat it.
        let knot = |offset: usize| {
            simd.load_padded(&new[j + offset..count + offset], new[count + offset - 1])
        };
        let spans = find_spans(simd, old, span, knot(0));
        span = spans[S::WIDTH - 1] as usize;
        window.gather(simd, p, old, spans);
        if !window.is_moderate(p) {
            return false;
        }
        triangle.set_scales(simd, p, &window);
        triangle.step::<false>(
            p,
            &window,
            #[inline(always)]
            |d| knot(d),
        );
        for k in 1..=raise_by {
            triangle.step::<true>(
                p,
                &window,
                #[inline(always)]
                |d| knot(d + k),
            );
        }
        let row = &triangle.0[p][..=p];
        let scale = simd.splat(1.0)
            / row[1..].iter().fold(
                row[0],
                #[inline(always)]
                |sum, &entry| sum + entry,
            );
        for (k, &entry) in row.iter().enumerate() {
            (entry * scale).store_slice(&mut rows.entries[k * rows.stride + j..][..S::WIDTH]);
        }
        (spans - p as i64).store_slice(&mut rows.first[j..][..S::WIDTH]);
        j += S::WIDTH;
    }
    true
}

/// For each of the rising `values`, the last index of `knots` at or below it. That is at least
/// `from`, and the last knot is above every value.
#[inline(always)]
fn find_spans<S: Lanes>(simd: S, knots: &[f64], mut from: usize, values: S::f64s) -> S::i64s {
    let last = knots.len() - 1;
    let mut spans = S::i64s::splat(simd, from as i64);
    loop {
        let group = S::WIDTH.max(4);
        for step in 1..=group {
            spans =
                simd.splat(knots[(from + step).min(last)]).simd_le(values).select(spans + 1, spans);
        }
        from += group;
        if from >= last || knots[from] > values[S::WIDTH - 1] {
            return spans;
        }
    }
}

/// The source knots around each lane's span: `left[k]` is t(span - k), `right[k]` is
/// t(span + 1 + k). Past the ends of the vector, the end knots repeat.
struct Window<S: Lanes, const N: usize> {
    left: [S::f64s; N],
    right: [S::f64s; N],
}

impl<S: Lanes, const N: usize> Window<S, N> {
    #[inline(always)]
    fn gather(&mut self, simd: S, p: usize, knots: &[f64], spans: S::i64s) {
        let (low, high) = (spans[0] as usize, spans[S::WIDTH - 1] as usize);
        let inside = low + 1 >= p && high + p < knots.len();
        if S::PERMUTES && inside && high - low + p <= 2 * S::WIDTH {
            let table = |from: usize| {
                [from, from + S::WIDTH].map(
                    #[inline(always)]
                    |at| simd.load_padded(knots.get(at..).unwrap_or_default(), 0.0),
                )
            };
            let (before, after) = (table(low + 1 - p), table(low + 1));
            for k in 0..p {
                let index = spans - low as i64 + k as i64;
                self.left[p - 1 - k] = simd.look_up(before, index);
                self.right[k] = simd.look_up(after, index);
            }
        } else if inside {
            let mut lanes = [&knots[..0]; crate::simd::MAX_WIDTH];
            for lane in 0..S::WIDTH {
                lanes[lane] = &knots[spans[lane] as usize + 1 - p..][..2 * p];
            }
            for k in 0..p {
                self.left[k] = S::f64s::from_fn(simd, |lane| lanes[lane][p - 1 - k]);
                self.right[k] = S::f64s::from_fn(simd, |lane| lanes[lane][p + k]);
            }
        } else {
            for k in 0..p {
                self.left[k] = S::f64s::from_slice(
                    simd,
                    &gather_clamped(knots, spans.as_slice(), -(k as i64))[..S::WIDTH],
                );
                self.right[k] = S::f64s::from_slice(
                    simd,
                    &gather_clamped(knots, spans.as_slice(), k as i64 + 1)[..S::WIDTH],
                );
            }
        }
    }

    #[inline(always)]
    fn is_moderate(&self, p: usize) -> bool {
        p == 0
            || ((self.right[0] - self.left[0]).simd_ge(NARROWEST)
                & (self.right[p - 1] - self.left[p - 1]).simd_le(WIDEST))
            .all_true()
    }
}

/// The knots `offset` from each of `spans`, with indices held inside the vector.
#[cold]
fn gather_clamped(knots: &[f64], spans: &[i64], offset: i64) -> [f64; crate::simd::MAX_WIDTH] {
    std::array::from_fn(|lane| {
        spans
            .get(lane)
            .map_or(0.0, |span| knots[(span + offset).clamp(0, knots.len() as i64 - 1) as usize])
    })
}

/// `[d][i]`, for i <= d, is entry i of level d. `[i][d]`, for i < d, is the factor that entry i of
/// level d - 1 takes on its way to level d.
struct Triangle<S: Lanes, const N: usize>([[S::f64s; N]; N]);

impl<S: Lanes, const N: usize> Triangle<S, N> {
    #[inline(always)]
    fn set_scales(&mut self, simd: S, p: usize, window: &Window<S, N>) {
        let one = simd.splat(1.0);
        self.0[0][0] = one;
        for d in 1..p + 1 {
            let width =
                |i: usize| if i < d { window.right[i] - window.left[d - 1 - i] } else { one };
            if d <= COFACTOR_LEVELS {
                let (front, back) = (width(0) * width(1), width(2) * width(3));
                for i in 0..d {
                    self.0[i][d] = width(i ^ 1) * if i < 2 { back } else { front };
                }
                continue;
            }
            // The divider is the bottleneck, so two entries share a division.
            for pair in 0..d.div_ceil(2) {
                let i = 2 * pair;
                let shared = one / (width(i) * width(i + 1));
                self.0[i][d] = shared * width(i + 1);
                if i + 1 < d {
                    self.0[i + 1][d] = shared * width(i);
                }
            }
        }
    }

    /// Takes every level d one Cox-de Boor step from the level below, at `argument(d)`. With `ADD`
    /// the step is added to the level, which raises its degree by one more.
    #[inline(always)]
    fn step<const ADD: bool>(
        &mut self,
        p: usize,
        window: &Window<S, N>,
        argument: impl Fn(usize) -> S::f64s,
    ) {
        for d in 1..p + 1 {
            let x = argument(d);
            let mut carry = self.0[d][0];
            for i in 0..d {
                let share = self.0[d - 1][i] * self.0[i][d];
                let (to_right, from_left) = (window.right[i] - x, x - window.left[d - 1 - i]);
                self.0[d][i] =
                    if ADD || i > 0 { share.mul_add(to_right, carry) } else { share * to_right };
                carry = if ADD {
                    share.mul_add(from_left, self.0[d][i + 1])
                } else {
                    share * from_left
                };
            }
            self.0[d][d] = carry;
        }
    }
}
