//! The source knots near a chunk of outputs, and the search for each output's span among them.

use crate::basis::Basis;
use crate::kernel::rows::MOST_ROWS;
use crate::storage::unwritten;
use crate::support::limits::MAX_PLAIN_DEGREE;
use crate::support::simd::{Lanes, MAX_WIDTH};
use fearless_simd::prelude::*;
use std::mem::MaybeUninit;

/// The knots kept beyond those that a span needs, so that two whole vectors can be read there.
const SLACK: usize = 2 * MAX_WIDTH + 1;

/// The longest copy, and what its last vector may spill.
pub(super) const BUFFER_LENGTH: usize = MOST_ROWS + 3 * MAX_PLAIN_DEGREE + SLACK + MAX_WIDTH;

/// A copy of the source knots that some outputs can reach, from p before their first span. Spans
/// are counted from that one. The end knots repeat where the vector runs out, so the blend kernel
/// has no edge cases.
pub(super) struct Nearby<'a> {
    /// There are `last_span + 2 * degree + SLACK` of them.
    knots: &'a [f64],
    degree: usize,
    /// No output lies in a later span.
    last_span: usize,
}

impl<'a> Nearby<'a> {
    /// Copies to `buffer` the knots of `source` for `count` outputs, the first of them in `span`.
    #[inline(always)]
    pub(super) fn copy<S: Lanes>(
        simd: S,
        source: Basis<'_>,
        span: usize,
        count: usize,
        buffer: &'a mut [MaybeUninit<f64>; BUFFER_LENGTH],
    ) -> Self {
        let Basis { degree: p, knots, .. } = source;
        assert!(p <= MAX_PLAIN_DEGREE && count <= MOST_ROWS);
        // Every source knot is a target knot too, so `count` outputs pass at most `count` source
        // knots, and up to p more copies of the last.
        let last_span = (count + p).min(knots.len() - 1 - span);
        let length = last_span + 2 * p + SLACK;
        let missing = p.saturating_sub(span);
        let stored = &knots[span + missing - p..];
        let mut at = 0;
        while at < missing {
            unwritten::copy(simd.splat(knots[0]).as_slice(), &mut buffer[at..][..S::WIDTH]);
            at += S::WIDTH;
        }
        at = 0;
        while missing + at < length {
            let vector = simd.load_padded(&stored[at.min(stored.len())..], knots[knots.len() - 1]);
            unwritten::copy(vector.as_slice(), &mut buffer[missing + at..][..S::WIDTH]);
            at += S::WIDTH;
        }
        // SAFETY: the two loops have written the first `length` elements.
        let knots = unsafe { unwritten::written(&mut buffer[..length]) };
        Self { knots, degree: p, last_span }
    }

    /// The distance from the first to the last knot that an output can use.
    #[inline(always)]
    pub(super) fn extent(&self) -> f64 {
        self.around(self.last_span)[2 * self.degree] - self.knots[0]
    }

    /// The knots from t(span - p) on: those of the span, and some slack.
    #[inline(always)]
    pub(super) fn around(&self, span: usize) -> &[f64] {
        let start = span.min(self.last_span);
        // SAFETY: `copy` made `last_span + 2 * degree + SLACK` knots. A check here would be a third
        // of the kernel's instructions.
        unsafe { self.knots.get_unchecked(start..start + 2 * self.degree + SLACK) }
    }

    /// The span of each of the rising `values`, which is at least `from`. `highest` is the last value.
    /// Knots are tried four at a time, or eight if they `are_dense` among the values.
    #[inline(always)]
    pub(super) fn find_spans<S: Lanes>(
        &self,
        simd: S,
        mut from: usize,
        values: S::f64s,
        highest: f64,
        are_dense: bool,
    ) -> S::i64s {
        let group = if are_dense { 8 } else { 4 };
        let mut spans = S::i64s::splat(simd, from as i64);
        loop {
            let next = &self.around(from)[self.degree + 1..][..9];
            for &knot in &next[..4] {
                spans = simd.count_reached(spans, knot, values);
            }
            if are_dense {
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
