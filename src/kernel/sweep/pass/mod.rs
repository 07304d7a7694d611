//! One pass from a curve to a finer one, and checked access to the arrays of both. So the sweeps
//! themselves are safe code.
//!
//! A pass may read the end of a result while it writes the start, which references cannot express.
//! So these types hold pointers, with the lifetime of the arrays that they came from.

mod cursors;
mod reader;
mod writers;

pub(super) use cursors::Cursors;
pub(super) use reader::Reader;
pub(super) use writers::{KnotWriter, PointWriter};

use super::format::{Bounds, Format, Part, Place};
use crate::basis::Basis;
use crate::storage::net::Net;
use crate::storage::unwritten::{Unwritten, UnwrittenNet};
use crate::support::cancel::Cancel;
use crate::support::simd::Lanes;
use std::marker::PhantomData;
use std::ops::Range;
use std::ptr;

/// The knots that a sweep handles between two chances to cancel: at most a few milliseconds of work.
pub(super) const KNOTS_BETWEEN_POLLS: usize = 1 << 14;

/// How a sweep has ended.
#[derive(Clone, Copy, PartialEq)]
#[must_use]
pub(crate) enum Outcome {
    /// It has written all of its output.
    Done,
    /// Another kernel must do the job, or say what is wrong with it.
    Declined,
    /// The host has asked to stop.
    Cancelled,
}

/// How far a sweep goes. As a constant, the first spares a kernel the code for the second.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reach {
    /// It stays within the domain and the arrays, and would panic if it did not.
    Domain,
    /// It runs on into the [margins](super::margins) of an unclamped curve.
    Margins,
}

/// The arrays of a curve: `count` points, which is more than the degree, and `count + degree + 1` knots.
#[derive(Clone, Copy)]
struct Arrays {
    degree: usize,
    count: usize,
    knots: *mut f64,
    first_point: Place,
    /// Whether rational points stand multiplied by their weights, as they do between two passes.
    is_homogeneous: bool,
}

impl Arrays {
    /// The arrays of a Cartesian curve of this `degree` and dimension, for its coordinates from number
    /// `first` on. It panics unless their lengths go together. `weights` may be empty.
    #[inline(always)]
    fn checked(
        degree: usize,
        dim: usize,
        first: usize,
        [knots, points, weights]: [*mut [f64]; 3],
    ) -> Self {
        assert!(knots.len() / 2 > degree);
        let count = knots.len() - degree - 1;
        assert!(count.checked_mul(dim) == Some(points.len()));
        assert!(weights.is_empty() || weights.len() == count);
        let coordinates = points.cast::<f64>().wrapping_add(first);
        let first_point = Place { coordinates, weight: weights.cast() };
        Self { degree, count, knots: knots.cast(), first_point, is_homogeneous: false }
    }

    #[inline(always)]
    fn knot_count(&self) -> usize {
        self.count + self.degree + 1
    }
}

/// Some coordinates of a curve that is borrowed for `'a`. All of its arrays are written.
pub(crate) struct Source<'a> {
    arrays: Arrays,
    part: Part,
    is_rational: bool,
    borrowed: PhantomData<&'a [f64]>,
}

impl<'a> Source<'a> {
    /// The `coordinates` of the curve with this `basis` and `net`.
    #[inline(always)]
    pub(super) fn new(basis: Basis<'a>, net: Net<'a>, coordinates: Range<usize>) -> Self {
        assert!(coordinates.end <= net.dim);
        let weights = net.weights.unwrap_or_default();
        let arrays =
            [basis.knots, net.points, weights].map(|array| ptr::from_ref(array).cast_mut());
        Self {
            arrays: Arrays::checked(basis.degree, net.dim, coordinates.start, arrays),
            part: Part { dim: net.dim, first: coordinates.start, width: coordinates.len() },
            is_rational: !weights.is_empty(),
            borrowed: PhantomData,
        }
    }

    #[inline(always)]
    pub(super) fn degree(&self) -> usize {
        self.arrays.degree
    }

    #[inline(always)]
    pub(super) fn point_count(&self) -> usize {
        self.arrays.count
    }

    /// Point number `index`, as it stands in the arrays.
    #[inline(always)]
    pub(super) fn stored_point<S: Lanes, F: Format>(&self, simd: S, index: usize) -> F::Point<S> {
        let format: F = self.format();
        assert!(index < self.arrays.count);
        // SAFETY: the index is that of a point, and the format is checked.
        unsafe { format.load(simd, self.arrays.first_point.later(index, format.dim())) }
    }

    /// The format `F` for these coordinates. It panics unless they suit it.
    #[inline(always)]
    fn format<F: Format>(&self) -> F {
        assert!(self.is_rational || !F::IS_RATIONAL);
        F::new(self.part)
    }
}

/// What the next sweep reads and writes. All of it is borrowed for `'a`, the result exclusively.
pub(crate) struct Pass<'a> {
    source: Source<'a>,
    /// The end of the result's arrays, or all of them.
    destination: Arrays,
    /// It has the dimension of the source, and weights if that has.
    result: Arrays,
    /// Those of the first source. They matter only if it is rational.
    bounds: &'a Bounds,
    cancel: &'a Cancel,
}

impl<'a> Pass<'a> {
    /// The pass from `source`, which has these `bounds`, straight to the result. That has this `degree`,
    /// and is to fill `knots` and `out`.
    #[inline(always)]
    pub(super) fn new(
        source: Source<'a>,
        bounds: &'a Bounds,
        degree: usize,
        knots: &'a mut Unwritten,
        out: &'a mut UnwrittenNet<'_>,
        cancel: &'a Cancel,
    ) -> Self {
        assert!(!(source.is_rational && out.weights.is_empty()));
        let arrays =
            [knots, out.points, out.weights].map(|array| ptr::from_mut(array) as *mut [f64]);
        let result = Arrays::checked(degree, source.part.dim, source.part.first, arrays);
        Self { source, destination: result, result, bounds, cancel }
    }

    /// The curve that this pass reads.
    #[inline(always)]
    pub(super) fn source(&self) -> &Source<'a> {
        &self.source
    }

    /// The degree of the curve that this pass writes.
    #[inline(always)]
    pub(super) fn degree(&self) -> usize {
        self.destination.degree
    }

    /// The number of points of the curve that this pass writes.
    #[inline(always)]
    pub(super) fn point_count(&self) -> usize {
        self.destination.count
    }

    /// Makes this pass write a curve of this `degree` with `count` points, at the end of the result's
    /// arrays. If that is smaller than the result, another pass follows, so it stays homogeneous.
    #[inline(always)]
    pub(super) fn write_at_end(&mut self, degree: usize, count: usize) {
        let result = self.result;
        assert!(degree <= result.degree && degree < count && count <= result.count);
        let unused = result.count - count;
        self.destination = Arrays {
            degree,
            count,
            knots: result.knots.wrapping_add(unused + result.degree - degree),
            first_point: result.first_point.later(unused, self.source.part.dim),
            is_homogeneous: unused > 0,
        };
    }

    /// Moves on to the next pass, from what this one has written to the result.
    ///
    /// # Safety
    /// All the knots and points of the destination are written.
    #[inline(always)]
    pub(super) unsafe fn advance(&mut self) {
        self.source.arrays = self.destination;
        self.destination = self.result;
    }

    /// Whether the host wants the call to stop.
    #[cold]
    #[inline(never)]
    pub(super) fn is_cancelled(&self) -> bool {
        self.cancel.poll().is_err()
    }
}

/// Marks its caller's path as the unlikely one.
#[cold]
#[inline]
fn rarely() {}
