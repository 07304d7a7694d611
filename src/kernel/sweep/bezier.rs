//! The Bézier points B of each span, where no knot leaves more than two continuous derivatives. That
//! is every curve up to degree 3, and most CAD curves above it.
//!
//! With P(0) to P(p) the source points over a span, B(k) = P(k) but for the two at each end. Those
//! beside a knot take at most three cuts, which [`Joint`] makes.

use super::format::{Bounds, Format};
use super::pass::{Outcome, PointWriter, Reach, Reader, Source};
use crate::storage::unwritten::UnwrittenNet;
use crate::support::simd::Lanes;
use fearless_simd::{f64x2, prelude::*};

/// The Bézier points round a knot that leaves one or two continuous derivatives.
pub(super) struct Joint<Point> {
    /// B(p - 1) of the span before the knot.
    pub(super) before: Point,
    /// The point of the curve at the knot: B(p) of the span before, and B(0) of the next.
    pub(super) on_knot: Point,
    /// B(1) of the span after the knot.
    pub(super) after: Point,
}

impl<Point> Joint<Point> {
    /// The joint at the end of the reader's span, where a knot of this `multiplicity` leaves one
    /// derivative. `before` is P(p - 1).
    #[inline(always)]
    pub(super) fn of_class_one<S: Lanes, F: Format<Point<S> = Point>>(
        simd: S,
        reader: &Reader<'_, S, F>,
        multiplicity: usize,
        before: Point,
    ) -> Self
    where
        Point: Copy,
    {
        let [first, second] = shares_of_end(simd, reader, 1 + multiplicity);
        let after = reader.point(0);
        Self { before, on_knot: F::between::<S>(before, after, first, second), after }
    }

    /// The joint at the end of the reader's span, where a knot of this `multiplicity` leaves two
    /// derivatives. `earlier` is B(p - 2), and `straddling` is P(p - 1).
    #[inline(always)]
    pub(super) fn of_class_two<S: Lanes, F: Format<Point<S> = Point>>(
        simd: S,
        reader: &Reader<'_, S, F>,
        multiplicity: usize,
        earlier: Point,
        straddling: Point,
    ) -> Self
    where
        Point: Copy,
    {
        let near = shares_of_end(simd, reader, 1 + multiplicity);
        let far = shares_of_end(simd, reader, 2 + multiplicity);
        let before = F::between::<S>(earlier, straddling, near[0], near[1]);
        let after = F::between::<S>(straddling, reader.point(0), far[0], far[1]);
        Self { before, on_knot: F::between::<S>(before, after, near[0], near[1]), after }
    }
}

/// The shares in which the end of the reader's span divides the interval from t(s) to t(s + ahead).
#[inline(always)]
fn shares_of_end<S: Lanes, F: Format>(
    simd: S,
    reader: &Reader<'_, S, F>,
    ahead: usize,
) -> [f64; 2] {
    let start = reader.knot(0);
    let end = reader.knot(1);
    let right = reader.knot(ahead);
    if const { F::IS_RATIONAL } {
        return (f64x2::load_array(simd, [right - end, end - start]) / (right - start)).to_array();
    }
    let second = (end - start) / (right - start);
    [1.0 - second, second]
}

/// Writes the Bézier points of one span after another, for a clamped curve of degree `p`. It declines
/// at a knot that leaves more than two derivatives.
#[inline(always)]
pub(super) fn extract<S: Lanes, F: Format>(
    simd: S,
    source: &Source<'_>,
    p: usize,
    bounds: &Bounds,
    out: &mut UnwrittenNet<'_>,
) -> Outcome {
    let mut reader = Reader::<S, F>::new(simd, source, p, p, Reach::Domain);
    let mut out = PointWriter::over(out, source, bounds);
    // The last joint, if it has made B(0) and B(1). Otherwise they are source points.
    let mut last_joint: Option<Joint<F::Point<S>>> = None;
    loop {
        let multiplicity = reader.end_multiplicity();
        let class = p.saturating_sub(multiplicity);
        if class > 2 {
            return Outcome::Declined;
        }
        let mut second = reader.point(p - 1);
        let mut written = 0;
        if let Some(joint) = last_joint.take() {
            second = joint.after;
            out.push(joint.on_knot);
            written = 1;
            if p > 2 {
                out.push(second);
                written = 2;
            }
        }
        for k in written..p + 1 - class {
            out.push_copy(&reader, p - k);
        }
        if class == 1 {
            last_joint = Some(Joint::of_class_one(simd, &reader, multiplicity, reader.point(1)));
        } else if class == 2 {
            let earlier = if p == 3 { second } else { reader.point(2) };
            let joint = Joint::of_class_two(simd, &reader, multiplicity, earlier, reader.point(1));
            out.push(joint.before);
            last_joint = Some(joint);
        }
        if let Some(joint) = &last_joint {
            out.push(joint.on_knot);
        }
        if out.is_full() {
            return Outcome::Done;
        }
        reader.advance(multiplicity);
    }
}
