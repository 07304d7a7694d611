//! Reading the source of a pass, round one span.

use super::super::format::{Format, Place};
use super::{Arrays, Reach, Source, rarely};
use crate::support::simd::Lanes;
use fearless_simd::{f64x4, prelude::*};
use std::hint::black_box;

/// A position in a source of degree p: the span s, from knot t(s) to t(s + 1).
///
/// With [`Reach::Margins`] the position may lie outside the domain. A knot past the last is then read as
/// the last, and so is any point that is not stored. So every curve seems to have a clamped end, after
/// some made-up points, which matter only to outputs that are thrown away.
#[derive(Clone, Copy)]
pub(crate) struct Reader<'a, S, F> {
    simd: S,
    format: F,
    degree: usize,
    reach: Reach,
    /// s - p, which has wrapped round if it is below 0.
    position: usize,
    /// The number of positions in the domain: the number of points, less p.
    positions: usize,
    /// Where t(s) and P(s) are, or would be.
    knot: *const f64,
    point: Place,
    is_homogeneous: bool,
    source: &'a Arrays,
}

impl<'a, S: Lanes, F: Format> Reader<'a, S, F> {
    /// The reader at `span` of `source`. Its `degree` is given so that it can be a constant.
    #[inline(always)]
    pub(crate) fn new(
        simd: S,
        source: &'a Source<'_>,
        degree: usize,
        span: usize,
        reach: Reach,
    ) -> Self {
        let format: F = source.format();
        let source = &source.arrays;
        assert!(degree == source.degree);
        assert!(reach == Reach::Margins || (degree..source.count).contains(&span));
        Self {
            simd,
            format,
            degree,
            reach,
            position: span.wrapping_sub(degree),
            positions: source.count - degree,
            knot: source.knots.wrapping_add(span),
            point: source.first_point.later(span, format.dim()),
            is_homogeneous: source.is_homogeneous,
            source,
        }
    }

    /// The index s.
    #[inline(always)]
    pub(crate) fn span(&self) -> usize {
        self.position.wrapping_add(self.degree)
    }

    /// Whether P(s - p) to P(s) are stored, and so the knots up to t(s + p + 1).
    #[inline(always)]
    fn is_in_domain(&self) -> bool {
        self.reach == Reach::Domain || self.position < self.positions
    }

    /// Moves on by so many `knots`.
    #[inline(always)]
    pub(crate) fn advance(&mut self, knots: usize) {
        self.position = self.position.wrapping_add(knots);
        assert!(self.reach == Reach::Margins || self.position < self.positions);
        self.knot = self.knot.wrapping_add(knots);
        self.point = self.point.later(knots, self.format.dim());
    }

    /// The index s, for the rare reads that may fall outside the arrays. It is hidden from the compiler,
    /// which would otherwise keep a counter for each index that comes from it.
    #[inline(always)]
    fn span_near_an_end(&self) -> usize {
        rarely();
        black_box(self.position).wrapping_add(self.degree)
    }

    /// The knots from t(s + ahead) on, or just the last if that is past it.
    #[inline(always)]
    fn knots_from(&self, ahead: usize) -> &[f64] {
        let count = self.source.knot_count();
        let first = self.span_near_an_end().wrapping_add(ahead).min(count - 1);
        // SAFETY: these are knots of the source, and nothing is written while the slice is in use.
        unsafe { std::slice::from_raw_parts(self.source.knots.add(first), count - first) }
    }

    /// t(s + ahead).
    #[inline(always)]
    pub(crate) fn knot(&self, ahead: usize) -> f64 {
        if self.is_in_domain() && ahead <= self.degree + 1 {
            // SAFETY: in the domain, the knots up to t(s + p + 1) are stored.
            return unsafe { self.knot.add(ahead).read() };
        }
        self.knots_from(ahead)[0]
    }

    /// t(s + ahead) and the three knots after it.
    #[inline(always)]
    pub(crate) fn four_knots(&self, ahead: usize) -> f64x4<S> {
        if self.position < self.positions.saturating_sub(2) && ahead <= self.degree {
            // SAFETY: two spans later is in the domain, so the knots up to t(s + p + 3) are stored.
            let knots = unsafe { self.knot.add(ahead).cast::<[f64; 4]>().read() };
            return f64x4::load_array(self.simd, knots);
        }
        let knots = self.knots_from(ahead);
        self.simd.load_four_padded(knots, knots[knots.len() - 1])
    }

    /// The multiplicity of t(s + 1), from there on.
    #[inline(always)]
    pub(crate) fn end_multiplicity(&self) -> usize {
        let end = self.knot(1);
        // The knots of CAD curves mostly leave at most two derivatives, so those are tried first.
        let likely = self.degree.saturating_sub(2).max(1);
        let mut multiplicity = if self.knot(likely) <= end { likely } else { 1 };
        while multiplicity <= self.degree && self.knot(multiplicity + 1) <= end {
            multiplicity += 1;
        }
        multiplicity
    }

    /// P(s - back), as it stands in the arrays.
    #[inline(always)]
    pub(crate) fn stored_point(&self, back: usize) -> F::Point<S> {
        let dim = self.format.dim();
        let place = if self.is_in_domain() && back <= self.degree {
            self.point.later(back.wrapping_neg(), dim)
        } else {
            let index = self.span_near_an_end().wrapping_sub(back).min(self.source.count - 1);
            self.source.first_point.later(index, dim)
        };
        // SAFETY: either way it is the place of a stored point, and the format is checked.
        unsafe { self.format.load(self.simd, place) }
    }

    /// Whether loading a point changes it, so that storing it again might not give the same bits.
    #[inline(always)]
    pub(crate) fn converts_points(&self) -> bool {
        F::IS_RATIONAL && !self.is_homogeneous
    }

    /// P(s - back), ready to be combined with others.
    #[inline(always)]
    pub(crate) fn point(&self, back: usize) -> F::Point<S> {
        let stored = self.stored_point(back);
        if self.converts_points() { F::to_homogeneous(stored) } else { stored }
    }
}
