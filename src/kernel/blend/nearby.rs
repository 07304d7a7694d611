//! The source knots near a run of outputs, and the search for each output's span among them.

use crate::kernel::rows::MOST_ROWS;
use crate::support::limits::MAX_PLAIN_DEGREE;
use crate::support::simd::{Lanes, MAX_WIDTH};
use fearless_simd::prelude::*;
use std::mem::MaybeUninit;

/// A copy of the source knots that some outputs can reach, from p before their first span. Spans
/// are counted from that one. The end knots repeat where the vector runs out, and there is slack
/// for whole vectors, so the blend kernel has no edge cases.
pub(super) struct Nearby<'a> {
    knots: &'a [f64],
    degree: usize,
    /// No output lies in a later span.
    last_span: usize,
}

impl<'a> Nearby<'a> {
    const SLACK: usize = 2 * MAX_WIDTH + 1;
    /// The longest copy, and what its last vector may spill.
    pub(super) const ROOM: usize = MOST_ROWS + 3 * MAX_PLAIN_DEGREE + Self::SLACK + MAX_WIDTH;

    /// `None` if the knots spread wider than `widest`.
    #[inline(always)]
    pub(super) fn copy<S: Lanes>(
        simd: S,
        knots: &[f64],
        span: usize,
        p: usize,
        count: usize,
        widest: f64,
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
        let (mut at, wanted) = (0, length - missing);
        if let Some(plenty) = stored.get(..wanted.next_multiple_of(S::WIDTH)) {
            for vector in plenty.chunks_exact(S::WIDTH) {
                put(missing + at, S::f64s::from_slice(simd, vector));
                at += S::WIDTH;
            }
        }
        while at < wanted {
            put(missing + at, simd.load_padded(&stored[at.min(stored.len())..], end));
            at += S::WIDTH;
        }
        // SAFETY: the loops have written the first `length` elements.
        let knots = unsafe { std::slice::from_raw_parts(room.as_ptr().cast::<f64>(), length) };
        (stored[(last_span + 2 * p).min(stored.len() - 1)] - stored[0] <= widest).then_some(Self {
            knots,
            degree: p,
            last_span,
        })
    }

    /// `length` knots, from `offset` after t(span - p).
    #[inline(always)]
    pub(super) fn run(&self, span: usize, offset: usize, length: usize) -> &[f64] {
        debug_assert!(offset + length <= 2 * self.degree + Self::SLACK);
        let start = span.min(self.last_span) + offset;
        // SAFETY: there are `last_span + 2 * degree + SLACK` knots, and the callers here and in
        // `window` stay within that. Checked indexing here is a third of the kernel's instructions.
        unsafe { self.knots.get_unchecked(start..start + length) }
    }

    /// The span of each of the rising `values`, which is at least `from`. `highest` is the last.
    /// Knots are tried four at a time, or `twice` that.
    #[inline(always)]
    pub(super) fn find_spans<S: Lanes>(
        &self,
        simd: S,
        mut from: usize,
        values: S::f64s,
        highest: f64,
        twice: bool,
    ) -> S::i64s {
        let group = if twice { 8 } else { 4 };
        let mut spans = S::i64s::splat(simd, from as i64);
        loop {
            let next = self.run(from, self.degree + 1, 9);
            for &knot in &next[..4] {
                spans = simd.count_reached(spans, knot, values);
            }
            if twice {
                for &knot in &next[4..8] {
                    spans = simd.count_reached(spans, knot, values);
                }
            }
            from += group;
            if next[group] > highest || from > self.last_span {
                return spans;
            }
        }
    }
}
