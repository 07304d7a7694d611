//! Blend rows, one output to a vector lane.

use super::nearby::{BUFFER_LENGTH, Nearby};
use super::recurrence::{Recurrence, WIDEST};
use crate::basis::{Basis, Nesting, count_to};
use crate::kernel::rows::{RowsMut, padded};
use crate::support::limits::MAX_PLAIN_DEGREE;
use crate::support::simd::{Aligned, Cpu, Lanes, dispatch, for_levels};
use fearless_simd::prelude::*;
use std::mem::MaybeUninit;
use std::ops::Range;

/// Computes the rows of the convex `outputs`. Returns false if the knots are too extreme.
#[inline]
pub(super) fn rows(
    cpu: Cpu,
    nesting: &Nesting<'_>,
    outputs: Range<usize>,
    rows: &mut RowsMut<'_>,
) -> bool {
    let kernel = match nesting.source.degree {
        1 => kernel::<2, true>,
        2 => kernel::<3, true>,
        3 => kernel::<4, true>,
        4 => kernel::<5, true>,
        5 => kernel::<6, true>,
        0..=8 => kernel::<9, false>,
        _ => kernel::<{ MAX_PLAIN_DEGREE + 1 }, false>,
    };
    kernel(cpu, nesting, outputs, rows)
}

/// [`rows`] for an order of `N` if `EXACT`, and otherwise of at most `N`.
fn kernel<const N: usize, const EXACT: bool>(
    cpu: Cpu,
    nesting: &Nesting<'_>,
    outputs: Range<usize>,
    rows: &mut RowsMut<'_>,
) -> bool {
    dispatch!(cpu, simd => {
        let degree = if EXACT { N - 1 } else { nesting.source.degree.min(N - 1) };
        by_vectors::<_, N>(simd, degree, nesting, outputs, rows)
    })
}

/// [`rows`] for a source of degree `p`, which is below `N`.
#[inline(always)]
fn by_vectors<S: Lanes, const N: usize>(
    simd: S,
    p: usize,
    nesting: &Nesting<'_>,
    outputs: Range<usize>,
    rows: &mut RowsMut<'_>,
) -> bool {
    let source = Basis { degree: p, ..nesting.source };
    let raise_by = nesting.raise_by();
    let count = outputs.len();
    let new = OutputKnots::new(&nesting.target.knots[outputs.start..], count, p + raise_by);
    let first_span = span_of(source, new.knots[0], rows.span_hint);
    let Aligned(buffer) = &mut Aligned([MaybeUninit::uninit(); BUFFER_LENGTH]);
    let nearby = Nearby::copy(simd, source, first_span, count, buffer);
    if nearby.extent() > WIDEST {
        return false;
    }
    let RowsMut { first, entries, stride, .. } = rows.skip(0);
    assert!(entries.len() >= p.saturating_mul(stride).saturating_add(padded(count)));
    // Whether a vector of outputs is likely to pass more than four source knots.
    let are_dense = S::WIDTH > 4 && 3 * (source.point_count() - p) > nesting.distinct;
    let mut recurrence = Recurrence::<S, N>::new(simd);
    let mut next_spans = new.find_spans(simd, 0, &nearby, 0, are_dense);
    let mut j = 0;
    while j < count {
        // The search runs one vector ahead, so that its latency hides behind the arithmetic.
        let spans = next_spans;
        if j + S::WIDTH < count {
            let from = spans[S::WIDTH - 1] as usize;
            next_spans = new.find_spans(simd, j + S::WIDTH, &nearby, from, are_dense);
        }
        recurrence.move_to(p, &nearby, spans);
        if p > 0 && recurrence.is_too_narrow() {
            return false;
        }
        let row = recurrence.row(
            p,
            raise_by,
            #[inline(always)]
            |offset| new.load(simd, j, offset),
        );
        let mut sum = row[0];
        for_levels!(k, p, N, { sum += row[k] });
        let scale = simd.splat(1.0) / sum;
        (row[0] * scale).store_slice(&mut entries[j..j + S::WIDTH]);
        for_levels!(k, p, N, {
            let at = k * stride + j;
            // SAFETY: k is at most p and j is below `count`, and the assertion above found space for
            // a vector past those.
            (row[k] * scale).store_slice(unsafe { entries.get_unchecked_mut(at..at + S::WIDTH) });
        });
        (spans + (first_span as i64 - p as i64)).store_slice(&mut first[j..j + S::WIDTH]);
        j += S::WIDTH;
    }
    true
}

/// The index of the last knot of `source` at or below `knot`. `hint` is a span at or before that.
#[inline(always)]
fn span_of(source: Basis<'_>, knot: f64, hint: Option<usize>) -> usize {
    let Basis { degree: p, knots, .. } = source;
    match hint {
        None if knot == knots[p] => p,
        // Consecutive outputs are at most one run of knots apart.
        Some(span) if knots.get(span + p + 2).is_some_and(|&later| later > knot) => {
            span + count_to(&knots[span + 1..span + p + 2], knot)
        }
        _ => count_to(knots, knot) - 1,
    }
}

/// The target's knots for `count` consecutive outputs.
struct OutputKnots<'a> {
    /// There are `count + degree` of them.
    knots: &'a [f64],
    count: usize,
    degree: usize,
}

impl<'a> OutputKnots<'a> {
    /// For the outputs whose knots start with `knots`, in a target of this `degree`.
    #[inline(always)]
    fn new(knots: &'a [f64], count: usize, degree: usize) -> Self {
        Self { knots: &knots[..count.saturating_add(degree)], count, degree }
    }

    /// Knot number `offset` of output `j` and of the next ones. Lanes past the last output repeat it.
    #[inline(always)]
    fn load<S: Lanes>(&self, simd: S, j: usize, offset: usize) -> S::f64s {
        assert!(j < self.count && offset <= self.degree);
        // SAFETY: the range is not empty, and ends by `count + degree`.
        let knots = unsafe { self.knots.get_unchecked(j + offset..self.count + offset) };
        // SAFETY: this is the last knot of that range.
        simd.load_padded(knots, *unsafe { self.knots.get_unchecked(self.count + offset - 1) })
    }

    /// The spans of output `j` and of the next ones, as [`Nearby::find_spans`] gives them.
    #[inline(always)]
    fn find_spans<S: Lanes>(
        &self,
        simd: S,
        j: usize,
        nearby: &Nearby<'_>,
        from: usize,
        are_dense: bool,
    ) -> S::i64s {
        let highest = self.knots[(j + S::WIDTH).min(self.count) - 1];
        nearby.find_spans(simd, from, self.load(simd, j, 0), highest, are_dense)
    }
}
