//! A bound that has been measured, and the exceptions to measuring.

use super::Approximation;
use crate::operations::bundle::BoundingBox;
use crate::support::error::{Cause, Result};

/// A measurement of an unchanged shape gives up to this many times the floor of its bounding box:
/// once for the rounding that it allows for, and once for the rounding that it finds.
const FLOORS_IN_ROUNDING: f64 = 2.0;

/// An upper bound on the distance at equal parameters between a result and its original.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bound(f64);

impl Bound {
    /// A measurement that overflowed bounds nothing.
    pub(super) fn measured(distance: f64) -> Self {
        Self(if distance.is_nan() { f64::INFINITY } else { distance })
    }

    pub(crate) fn value(self) -> f64 {
        self.0
    }

    pub(crate) fn is_within(self, tolerance: f64) -> bool {
        self.0 <= tolerance
    }

    /// The bound that holds for both of two results.
    pub(crate) fn max(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }

    /// The bound on this change followed by `next`, by the triangle inequality.
    pub(crate) fn then(self, next: Self) -> Self {
        Self(self.0 + next.0)
    }

    /// The bound itself, or an error if it is above `tolerance`.
    pub(crate) fn hold_to(self, tolerance: f64) -> Result<f64> {
        if self.is_within(tolerance) {
            return Ok(self.0);
        }
        Err(Cause::Tolerance { tolerance, reached: self.0 }.into())
    }

    /// `result` with this bound, or an error if the bound is above `tolerance`.
    pub(crate) fn release<T>(self, result: T, tolerance: f64) -> Result<Approximation<T>> {
        Ok(Approximation { result, error_bound: self.hold_to(tolerance)? })
    }
}

/// The exceptions.
impl Bound {
    /// For a result that is a copy of its original, or an exact refinement of it.
    ///
    /// A refinement changes the representation only. Its rounding is the subject of the accuracy
    /// contract, which the tests hold against an exact oracle, and is not a change of shape.
    pub(crate) fn exact() -> Self {
        Self(0.0)
    }

    /// For an exact refinement of a spline in `bounding_box`, inside a call that states a bound.
    ///
    /// Measuring would run the same refinement again and find no difference, so the bound is what
    /// the accuracy contract allows. It is capped as in [`excusing_rounding`](Self::excusing_rounding).
    pub(crate) fn of_refinement(bounding_box: &BoundingBox, tolerance: f64) -> Self {
        Self(bounding_box.floor()).excusing_rounding(bounding_box, tolerance)
    }

    /// This bound, lowered to `tolerance` if it is nothing but rounding.
    ///
    /// No measurement can tell a change below rounding from none. Without this, a tolerance of 0 would
    /// refuse even a step that is exact in real arithmetic, such as joining pieces that meet. Use it
    /// only for such a step, never for the outcome of a search.
    pub(crate) fn excusing_rounding(self, bounding_box: &BoundingBox, tolerance: f64) -> Self {
        let is_rounding = self.0 <= FLOORS_IN_ROUNDING * bounding_box.floor();
        if is_rounding { Self(self.0.min(tolerance)) } else { self }
    }
}
