//! Blend rows, one output to a vector lane.
//!
//! This is the recurrence of [`scalar_row`](super::scalar_row) with every factor that is common
//! to a level left out, since dividing the finished row by its sum restores them all. That drops
//! the shares d / (d + k) and k / (d + k). On the narrow levels it drops the divisions too: an
//! entry is multiplied by the other widths of its level instead of divided by its own.

use super::rows::{MOST_ROWS, RowsMut, padded};
use crate::basis::{Nesting, count_to};
use crate::limits::MAX_PLAIN_DEGREE;
use crate::simd::{Aligned, Cpu, Lanes, MAX_WIDTH, dispatch};
use fearless_simd::prelude::*;
use std::convert::identity;
use std::mem::MaybeUninit;
use std::ops::Range;

/// The levels that need no division.
const COFACTOR_LEVELS: usize = 4;

/// The unnormalised entries are products of 1 + 2 + 3 + 4 widths. Within these bounds they stay
/// far from overflow and underflow.
const NARROWEST: f64 = 1e-24;
const WIDEST: f64 = 1e24;

/// `for d in 1..=p`, with the first levels written out. Left to itself, the compiler stops unrolling
/// at degree 5, or unrolls too late to keep the arrays in registers.
macro_rules! for_levels {
    ($d:ident, $p:expr, $body:block) => {
        for_levels!($d, $p, $body, 1 2 3 4 5 6 7 8);
        for $d in 9..$p + 1 $body
    };
    ($d:ident, $p:expr, $body:block, $($level:literal)*) => {
        $(if let Some($d) = (1..$p + 1).contains(&$level).then_some($level as usize) $body)*
    };
}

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
    let (old, raise_by, count) = (nesting.source.knots, nesting.raise_by(), outputs.len());
    let new = &nesting.target.knots[outputs.start..outputs.end + p + raise_by];
    let first_span =
        if outputs.start == 0 && new[0] == old[p] { p } else { count_to(old, new[0]) - 1 };
    let Aligned(room) = &mut Aligned([MaybeUninit::uninit(); Nearby::ROOM]);
    let Some(nearby) = Nearby::copy(simd, old, first_span, p, count, room) else {
        return false;
    };
    let (first, entries, stride) = (&mut *rows.first, &mut *rows.entries, rows.stride);
    assert!(
        first.len() >= padded(count)
            && entries.len() >= p.saturating_mul(stride).saturating_add(padded(count))
    );
    let mut window = Window::<S, N> { left: [simd.splat(0.0); N], right: [simd.splat(0.0); N] };
    let mut triangle = Triangle::<S, N>([[simd.splat(0.0); N]; N]);
    // Lanes past the last output repeat it. A closure takes attributes only as an argument, and
    // one that is not inlined loses the instruction set; hence `identity`.
    let knots = identity(
        #[inline(always)]
        |j: usize, offset: usize| {
            // SAFETY: `new` has `count + p + raise_by` knots, no offset is above `p + raise_by`, and
            // `j` is below `count`.
            unsafe {
                simd.load_padded(
                    new.get_unchecked(j + offset..count + offset),
                    *new.get_unchecked(count + offset - 1),
                )
            }
        },
    );
    let find_spans = identity(
        #[inline(always)]
        |j: usize, from: usize| {
            nearby.find_spans(simd, from, knots(j, 0), new[(j + S::WIDTH).min(count) - 1])
        },
    );
    let (mut j, mut next_spans, mut scaled_for) = (0, find_spans(0, 0), usize::MAX);
    while j < count {
        // The search runs a step ahead, so that its latency hides behind the arithmetic.
        let spans = next_spans;
        let (low, span) = (spans[0] as usize, spans[S::WIDTH - 1] as usize);
        if j + S::WIDTH < count {
            next_spans = find_spans(j + S::WIDTH, span);
        }
        // At a high degree the factors cost more than a mispredicted branch does.
        if p <= 8 || scaled_for != span {
            window.gather(simd, p, &nearby, spans);
            if p > 0 && (window.right[0] - window.left[0]).simd_lt(NARROWEST).any_true() {
                return false;
            }
            triangle.set_scales(simd, p, &window);
            scaled_for = if low == span { span } else { usize::MAX };
        }
        triangle.step::<false>(
            p,
            &window,
            #[inline(always)]
            |d| knots(j, d),
        );
        for k in 1..raise_by + 1 {
            triangle.step::<true>(
                p,
                &window,
                #[inline(always)]
                |d| knots(j, d + k),
            );
        }
        let row = &triangle.0[p][..=p];
        let scale = simd.splat(1.0)
            / row[1..].iter().fold(
                row[0],
                #[inline(always)]
                |sum, &entry| sum + entry,
            );
        // SAFETY: `j` is below `count`, and the assertion above found room for a vector past that.
        unsafe {
            for (k, &entry) in row.iter().enumerate() {
                (entry * scale).store_slice(
                    entries.get_unchecked_mut(k * stride + j..k * stride + j + S::WIDTH),
                );
            }
            (spans + (first_span as i64 - p as i64))
                .store_slice(first.get_unchecked_mut(j..j + S::WIDTH));
        }
        j += S::WIDTH;
    }
    true
}

/// A copy of the source knots that some outputs can reach, from p before their first span. Spans
/// are counted from that one. The end knots repeat where the vector runs out, and there is slack
/// for whole vectors, so the loop above has no edge cases.
struct Nearby<'a> {
    knots: &'a [f64],
    degree: usize,
    /// No output lies in a later span.
    last_span: usize,
}

impl<'a> Nearby<'a> {
    const SLACK: usize = 2 * MAX_WIDTH + 1;
    const ROOM: usize = MOST_ROWS + 3 * MAX_PLAIN_DEGREE + Self::SLACK + 2 * MAX_WIDTH;

    /// `None` if the knots spread too wide.
    #[inline(always)]
    fn copy<S: Lanes>(
        simd: S,
        knots: &[f64],
        span: usize,
        p: usize,
        count: usize,
        room: &'a mut [MaybeUninit<f64>; Nearby::ROOM],
    ) -> Option<Self> {
        // Each source knot that the outputs pass is one of them, but for the rest of the last run.
        let last_span = (count + p).min(knots.len() - 1 - span);
        let (missing, length) = (p.saturating_sub(span), last_span + 2 * p + Self::SLACK);
        let (stored, end) = (&knots[span + missing - p..], knots[knots.len() - 1]);
        let mut put = |at: usize, vector: S::f64s| {
            // SAFETY: the slice is one vector long.
            unsafe { room[at..][..S::WIDTH].as_mut_ptr().cast::<S::f64s>().write_unaligned(vector) }
        };
        (0..missing).step_by(S::WIDTH).for_each(|at| put(at, simd.splat(knots[0])));
        let mut at = 0;
        while at < length {
            put(missing + at, simd.load_padded(&stored[at.min(stored.len())..], end));
            at += S::WIDTH;
        }
        // SAFETY: the two loops have written the first `length` elements.
        let knots = unsafe { std::slice::from_raw_parts(room.as_ptr().cast::<f64>(), length) };
        (stored[(last_span + 2 * p).min(stored.len() - 1)] - stored[0] <= WIDEST).then_some(Self {
            knots,
            degree: p,
            last_span,
        })
    }

    /// `length` knots, from `offset` after t(span - p).
    #[inline(always)]
    fn run(&self, span: usize, offset: usize, length: usize) -> &[f64] {
        debug_assert!(offset + length <= 2 * self.degree + Self::SLACK);
        let start = span.min(self.last_span) + offset;
        // SAFETY: there are `last_span + 2 * degree + SLACK` knots, and the callers in this file
        // stay within that. Checked indexing here is a third of the kernel's instructions.
        unsafe { self.knots.get_unchecked(start..start + length) }
    }

    /// The span of each of the rising `values`, which is at least `from`. `highest` is the last.
    #[inline(always)]
    fn find_spans<S: Lanes>(
        &self,
        simd: S,
        mut from: usize,
        values: S::f64s,
        highest: f64,
    ) -> S::i64s {
        let group = S::WIDTH.max(4);
        let mut spans = S::i64s::splat(simd, from as i64);
        loop {
            let next = self.run(from, self.degree + 1, group + 1);
            for &knot in &next[..group] {
                spans = simd.count_reached(spans, knot, values);
            }
            from += group;
            if next[group] > highest || from > self.last_span {
                return spans;
            }
        }
    }
}

/// The source knots around each lane's span: `left[k]` is t(span - k), `right[k]` is
/// t(span + 1 + k).
struct Window<S: Lanes, const N: usize> {
    left: [S::f64s; N],
    right: [S::f64s; N],
}

impl<S: Lanes, const N: usize> Window<S, N> {
    #[inline(always)]
    fn gather(&mut self, simd: S, p: usize, nearby: &Nearby<'_>, spans: S::i64s) {
        let (low, high) = (spans[0] as usize, spans[S::WIDTH - 1] as usize);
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
}

/// `[d][i]`, for i <= d, is entry i of level d. `[i][d]`, for i < d, is the factor that entry i of
/// level d - 1 takes on its way to level d.
struct Triangle<S: Lanes, const N: usize>([[S::f64s; N]; N]);

impl<S: Lanes, const N: usize> Triangle<S, N> {
    #[inline(always)]
    fn set_scales(&mut self, simd: S, p: usize, window: &Window<S, N>) {
        self.0[0][0] = simd.splat(1.0);
        for_levels!(d, p, { self.set_level_scales(simd, d, window) });
    }

    #[inline(always)]
    fn set_level_scales(&mut self, simd: S, d: usize, window: &Window<S, N>) {
        let one = simd.splat(1.0);
        let width = |i: usize| if i < d { window.right[i] - window.left[d - 1 - i] } else { one };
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
                    self.0[i][d] = width(i ^ 1) * others;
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
        for_levels!(d, p, { self.step_level::<ADD>(d, window, argument(d)) });
    }

    #[inline(always)]
    fn step_level<const ADD: bool>(&mut self, d: usize, window: &Window<S, N>, x: S::f64s) {
        let mut carry = self.0[d][0];
        for i in 0..d {
            let share = self.0[d - 1][i] * self.0[i][d];
            let (to_right, from_left) = (window.right[i] - x, x - window.left[d - 1 - i]);
            self.0[d][i] =
                if ADD || i > 0 { share.mul_add(to_right, carry) } else { share * to_right };
            carry =
                if ADD { share.mul_add(from_left, self.0[d][i + 1]) } else { share * from_left };
        }
        self.0[d][d] = carry;
    }
}
