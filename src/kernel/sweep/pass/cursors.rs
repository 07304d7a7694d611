//! Reading and writing in step, as inserting knots does. That never leaves the arrays, so it needs
//! fewer registers than a [`Reader`](super::Reader) and its writers.

use super::super::format::{Bounds, Format, Place};
use super::Pass;
use crate::support::simd::Lanes;
use std::marker::PhantomData;

/// A span s of the domain of a source of degree p, and the next point j of a destination of that degree.
///
/// Each point j is written together with its last knot, T(j + p + 1). All before those are written.
pub(crate) struct Cursors<'a, S, F> {
    simd: S,
    format: F,
    degree: usize,
    /// Where t(s) and P(s) are.
    source_knot: *const f64,
    source_point: Place,
    /// Where t(s) is for the last span of the domain.
    last_source_knot: *const f64,
    is_source_homogeneous: bool,
    /// Where point j and its last knot go.
    next_knot: *mut f64,
    next_point: Place,
    /// The end of the destination's knots, which `next_knot` never passes.
    knots_end: *mut f64,
    bounds: Bounds,
    borrowed: PhantomData<&'a [f64]>,
}

impl<'a, S: Lanes, F: Format> Cursors<'a, S, F> {
    /// Starts at the first span of the source of `pass`, and copies the knots up to it. The destination
    /// is Cartesian. The `degree` of both curves is given so that it can be a constant.
    #[inline(always)]
    pub(crate) fn new(simd: S, pass: &'a Pass<'_>, degree: usize) -> Self {
        let source = &pass.source.arrays;
        let destination = &pass.destination;
        let format: F = pass.source.format();
        assert!(degree == source.degree && degree == destination.degree);
        let cursors = Self {
            simd,
            format,
            degree,
            source_knot: source.knots.wrapping_add(degree),
            source_point: source.first_point.later(degree, format.dim()),
            last_source_knot: source.knots.wrapping_add(source.count - 1),
            is_source_homogeneous: source.is_homogeneous,
            next_knot: destination.knots.wrapping_add(degree + 1),
            next_point: destination.first_point,
            knots_end: destination.knots.wrapping_add(destination.knot_count()),
            bounds: *pass.bounds,
            borrowed: PhantomData,
        };
        for k in 0..degree + 1 {
            // SAFETY: both curves have more than p + 1 knots. Plain writes would be vectorised in vain.
            unsafe { destination.knots.add(k).write_volatile(source.knots.add(k).read()) };
        }
        cursors
    }

    /// A number that grows by `size_of::<f64>()` from each span to the next.
    #[inline(always)]
    pub(crate) fn span_address(&self) -> usize {
        self.source_knot.addr()
    }

    /// Moves to the next span of the source, which must have one.
    #[inline(always)]
    pub(crate) fn advance(&mut self) {
        assert!(self.source_knot != self.last_source_knot);
        self.source_knot = self.source_knot.wrapping_add(1);
        self.source_point = self.source_point.later(1, self.format.dim());
    }

    /// t(s + ahead), up to t(s + p + 1).
    #[inline(always)]
    pub(crate) fn knot(&self, ahead: usize) -> f64 {
        assert!(ahead <= self.degree + 1);
        // SAFETY: s is the index of a point, so p + 1 more knots follow t(s).
        unsafe { self.source_knot.add(ahead).read() }
    }

    /// Whether loading a point changes it, so that storing it again might not give the same bits.
    #[inline(always)]
    pub(crate) fn converts_points(&self) -> bool {
        F::IS_RATIONAL && !self.is_source_homogeneous
    }

    /// P(s - back), down to P(s - p), as it stands in the arrays.
    #[inline(always)]
    fn stored_point(&self, back: usize) -> F::Point<S> {
        assert!(back <= self.degree);
        let place = self.source_point.later(back.wrapping_neg(), self.format.dim());
        // SAFETY: s is at least p and is the index of a point, and the pass has checked the format.
        unsafe { self.format.load(self.simd, place) }
    }

    /// P(s - back), ready to be combined with others.
    #[inline(always)]
    pub(crate) fn point(&self, back: usize) -> F::Point<S> {
        let stored = self.stored_point(back);
        if self.converts_points() { F::to_homogeneous(stored) } else { stored }
    }

    /// The knot written so many places `back`, from 1 for the latest to p + 1.
    #[inline(always)]
    pub(crate) fn recent_knot(&self, back: usize) -> f64 {
        assert!(back.wrapping_sub(1) <= self.degree);
        // The compiler would merge plain reads into one, which would then wait for all their stores.
        // SAFETY: at least p + 1 knots are written.
        unsafe { self.next_knot.sub(back).read_volatile() }
    }

    /// Writes the next `point`, and its last `knot`.
    #[inline(always)]
    pub(crate) fn push(&mut self, point: F::Point<S>, knot: f64) {
        self.push_stored(F::to_cartesian(point, &self.bounds), knot);
    }

    /// Writes P(s - back) as the next point, with this last `knot`. If it is Cartesian, it keeps its bits.
    #[inline(always)]
    pub(crate) fn push_copy(&mut self, back: usize, knot: f64) {
        if F::IS_RATIONAL && self.is_source_homogeneous {
            self.push(self.stored_point(back), knot);
        } else {
            self.push_stored(self.stored_point(back), knot);
        }
    }

    /// Writes the next `point` as it stands, and its last `knot`.
    #[inline(always)]
    fn push_stored(&mut self, point: F::Point<S>, knot: f64) {
        assert!(self.next_knot != self.knots_end);
        // SAFETY: there is a place for the knot, and so for its point. The pass has checked the format.
        unsafe {
            self.next_knot.write(knot);
            self.format.store::<S>(point, self.next_point);
        }
        self.next_knot = self.next_knot.wrapping_add(1);
        self.next_point = self.next_point.later(1, self.format.dim());
    }

    /// Completes the destination with the source's points after P(s), and their last knots.
    #[inline(always)]
    pub(crate) fn finish(mut self) {
        let is_in_place = self.source_knot.wrapping_add(self.degree + 2) == self.next_knot;
        if is_in_place && !F::IS_RATIONAL {
            return;
        }
        while self.next_knot != self.knots_end {
            self.advance();
            self.push_copy(0, self.knot(self.degree + 1));
        }
    }
}
