//! Writing the destination of a pass, from left to right.

use super::super::format::{Bounds, Format, Place};
use super::{Pass, Reach, Reader, Source, rarely};
use crate::storage::unwritten::UnwrittenNet;
use crate::support::simd::Lanes;
use std::marker::PhantomData;
use std::ops::Range;

/// Writes points one after another, and throws away those that fall outside the destination.
pub(crate) struct PointWriter<'a, S, F> {
    format: F,
    reach: Reach,
    count: usize,
    /// The index of the next point, which has wrapped round if it is below 0.
    next: usize,
    /// Where that point goes, or would go.
    place: Place,
    is_homogeneous: bool,
    bounds: Bounds,
    borrowed: PhantomData<(&'a [f64], S)>,
}

impl<'a, S: Lanes, F: Format> PointWriter<'a, S, F> {
    /// The writer that throws away the first `surplus` points that it is given.
    #[inline(always)]
    pub(crate) fn new(pass: &'a Pass<'_>, surplus: usize, reach: Reach) -> Self {
        let format: F = pass.source.format();
        let next = surplus.wrapping_neg();
        Self {
            format,
            reach,
            count: pass.destination.count,
            next,
            place: pass.destination.first_point.later(next, format.dim()),
            is_homogeneous: pass.destination.is_homogeneous,
            bounds: *pass.bounds,
            borrowed: PhantomData,
        }
    }

    /// The writer of all of `out`, for combinations of the points of `source`, which has these `bounds`.
    #[inline(always)]
    pub(crate) fn over(
        out: &'a mut UnwrittenNet<'_>,
        source: &Source<'_>,
        bounds: &Bounds,
    ) -> Self {
        let format: F = source.format();
        let count = out.points.len() / format.dim();
        assert!(!F::IS_RATIONAL || out.weights.len() == count);
        let coordinates = out.points.as_mut_ptr().cast::<f64>().wrapping_add(source.part.first);
        let place = Place { coordinates, weight: out.weights.as_mut_ptr().cast() };
        Self {
            format,
            reach: Reach::Domain,
            count,
            next: 0,
            place,
            is_homogeneous: false,
            bounds: *bounds,
            borrowed: PhantomData,
        }
    }

    /// Whether every point is written.
    #[inline(always)]
    pub(crate) fn is_full(&self) -> bool {
        self.next as isize >= self.count as isize
    }

    /// Writes the next point.
    #[inline(always)]
    pub(crate) fn push(&mut self, point: F::Point<S>) {
        let stays = !F::IS_RATIONAL || self.is_homogeneous;
        self.push_stored(if stays { point } else { F::to_cartesian(point, &self.bounds) });
    }

    /// Writes P(s - back) of the source as the next point. It keeps its bits, unless only one of the
    /// two curves is homogeneous.
    #[inline(always)]
    pub(crate) fn push_copy(&mut self, reader: &Reader<'_, S, F>, back: usize) {
        if const { F::IS_RATIONAL } && reader.converts_points() == self.is_homogeneous {
            self.push(reader.point(back));
        } else {
            self.push_stored(reader.stored_point(back));
        }
    }

    /// Writes the next point as it stands.
    #[inline(always)]
    fn push_stored(&mut self, point: F::Point<S>) {
        if self.next < self.count {
            // SAFETY: the place is that of a point of the destination, and the pass has checked the
            // format.
            unsafe { self.format.store::<S>(point, self.place) };
        } else {
            assert!(self.reach == Reach::Margins);
            rarely();
        }
        self.next = self.next.wrapping_add(1);
        self.place = self.place.later(1, self.format.dim());
    }
}

/// Writes runs of equal knots one after another, and throws away those that fall outside its places.
pub(crate) struct KnotWriter<'a> {
    reach: Reach,
    first: *mut f64,
    count: usize,
    /// The index of the next knot, which has wrapped round if it is below 0.
    next: usize,
    borrowed: PhantomData<&'a [f64]>,
}

impl<'a> KnotWriter<'a> {
    /// The writer of the destination's knots at `range`. It throws away the first `surplus` that it is
    /// given.
    #[inline(always)]
    pub(crate) fn new(
        pass: &'a Pass<'_>,
        range: Range<usize>,
        surplus: usize,
        reach: Reach,
    ) -> Self {
        assert!(range.start <= range.end && range.end <= pass.destination.knot_count());
        Self {
            reach,
            first: pass.destination.knots.wrapping_add(range.start),
            count: range.end - range.start,
            next: surplus.wrapping_neg(),
            borrowed: PhantomData,
        }
    }

    /// Whether every knot is written.
    #[inline(always)]
    pub(crate) fn is_full(&self) -> bool {
        self.next as isize >= self.count as isize
    }

    /// Writes `knot` so many `times`, which is at least twice.
    #[inline(always)]
    pub(crate) fn push_run(&mut self, knot: f64, times: usize) {
        let first = self.next;
        self.next = first.wrapping_add(times);
        if times < 2 || first > self.next || self.next > self.count {
            assert!(self.reach == Reach::Margins);
            rarely();
            // Hiding the index keeps the work of this path out of the loop round it.
            let first = std::hint::black_box(first) as isize;
            for index in first.max(0)..first.wrapping_add_unsigned(times).min(self.count as isize) {
                // SAFETY: the index is below the count. A plain write would be vectorised in vain.
                unsafe { self.first.offset(index).write_volatile(knot) };
            }
            return;
        }
        // SAFETY: the run ends by the count, and each group of copies lies within the run.
        unsafe {
            let run = self.first.add(first);
            if times < 4 {
                run.cast::<[f64; 2]>().write([knot; 2]);
                run.add(times - 1).write(knot);
                return;
            }
            let mut unwritten = times;
            while unwritten > 4 {
                unwritten -= 4;
                run.add(unwritten).cast::<[f64; 4]>().write([knot; 4]);
                // This loop is too short to repay unrolling.
                std::hint::black_box(());
            }
            run.cast::<[f64; 4]>().write([knot; 4]);
        }
    }
}
