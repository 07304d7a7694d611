//! Knot removal, degree reduction and dropping the weights.

use super::Curve;
use crate::operations::gate::{Approximation, Removal};
use crate::support::error::Result;
use crate::support::options::Options;

impl Curve {
    /// Removes `knot` up to `times` times, as far as the whole change stays within `tolerance`.
    ///
    /// A value that is not a knot inside the domain is an error. The seam of a periodic curve can
    /// be lowered to multiplicity 1.
    pub fn remove_knot(
        &self,
        knot: f64,
        times: usize,
        tolerance: f64,
        options: &Options,
    ) -> Result<Removal<Self>> {
        Ok(self.along().remove_knot(knot, times, tolerance, options)?.map(Self))
    }

    /// Removes every knot that it can within `tolerance`, the cheapest first.
    ///
    /// ```
    /// # use bsrefine::{Basis, Curve, Net, Options};
    /// # let line = Curve::new(Basis::new(1, &[0.0, 0.0, 1.0, 1.0]), Net::new(1, &[0.0, 8.0]))?;
    /// let back = line.insert_knot(0.25, 1)?.simplify(1e-9, &Options::new())?;
    /// assert_eq!(back.result, line);
    /// assert!(back.error_bound < 1e-12);
    /// # Ok::<(), bsrefine::Error>(())
    /// ```
    pub fn simplify(&self, tolerance: f64, options: &Options) -> Result<Approximation<Self>> {
        Ok(self.along().simplify(tolerance, options)?.map(Self))
    }

    /// The polynomial curve of `degree` within `tolerance`, for formats and machines without weights.
    ///
    /// Clamped end points keep their bits. A tolerance that cannot be met is an error.
    pub fn to_polynomial(
        &self,
        degree: usize,
        tolerance: f64,
        options: &Options,
    ) -> Result<Approximation<Self>> {
        Ok(self.along().to_polynomial(degree, tolerance, options)?.map(Self))
    }

    /// Lowers the degree by `lower_by` within `tolerance`, adding knots where it must.
    ///
    /// Clamped end points keep their bits, and each knot keeps its continuity as far as the lower
    /// degree allows. A tolerance that cannot be met is an error.
    pub fn reduce_degree(
        &self,
        lower_by: usize,
        tolerance: f64,
        options: &Options,
    ) -> Result<Approximation<Self>> {
        Ok(self.along().reduce_degree(lower_by, tolerance, options)?.map(Self))
    }
}
