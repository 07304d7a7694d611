//! Exact changes of the parameter and the extent.

use super::Curve;
use crate::support::error::Result;
use crate::support::options::Options;

impl Curve {
    /// The curve run backwards, over the same domain. Mirrored knots round, but stay distinct.
    pub fn reverse(&self) -> Result<Self> {
        self.along().reverse().map(Self)
    }

    /// The curve with its knots mapped linearly, so that its domain is exactly `start..=end`.
    pub fn with_domain(&self, start: f64, end: f64) -> Result<Self> {
        self.along().with_domain(start, end).map(Self)
    }

    /// The same periodic curve on the period that starts at `parameter`, which becomes a knot unless
    /// it is one, or within the knot tolerance of one.
    pub fn move_seam(&self, parameter: f64, options: &Options) -> Result<Self> {
        self.along().move_seam(parameter, options).map(Self)
    }

    /// The open, clamped curve that carries the polynomials of the end spans on to `start..=end`.
    ///
    /// A rational curve gets new knots where its weights need them. This extrapolates. It is refused
    /// if the weight function reaches zero, or if an end span is so short that the result would be
    /// mostly rounding.
    pub fn extend(&self, start: f64, end: f64, options: &Options) -> Result<Self> {
        self.along().extend(start, end, options).map(Self)
    }

    /// The first derivative, one degree lower.
    ///
    /// Degree 0 gives the zero curve. A jump has no derivative and is left out. A rational curve
    /// is refused, since its derivative is not a spline on these knots.
    pub fn derivative(&self) -> Result<Self> {
        self.along().derivative().map(Self)
    }
}
