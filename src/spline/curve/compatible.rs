//! One degree and one knot vector for many curves.

use super::Curve;
use crate::operations::common_knots;
use crate::operations::gate::Approximation;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::options::Options;

impl Curve {
    /// Brings `curves` to one degree and one knot vector, as lofting needs.
    ///
    /// With a `domain`, each curve's is first mapped onto it; without, they must be equal. With a
    /// knot tolerance, knots that close become one, and the bound covers the change of shape. It is
    /// 0 if no knot moved. The results are periodic if all the curves are, unclamped if all have the
    /// same degree and outer knots and none moved, and otherwise clamped.
    ///
    /// With [`Options::set_compatible_tolerance`], the knots are as few as that distance allows,
    /// and the knot tolerance merges knots only if the whole stays within it.
    pub fn make_compatible(
        curves: &[&Self],
        domain: Option<(f64, f64)>,
        options: &Options,
    ) -> Result<Approximation<Vec<Self>>> {
        common_knots::make_compatible(
            &memory::collect(curves.iter().map(|curve| curve.along()))?,
            domain,
            options,
            Self,
        )
    }
}
