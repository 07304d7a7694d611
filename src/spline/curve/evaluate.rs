//! Points and derivatives.

use super::Curve;
use crate::evaluation::Evaluation;
use crate::support::error::Result;

impl Curve {
    /// For each parameter, the point and then its derivatives up to order `derivatives`.
    ///
    /// At a knot the value is the limit from above, except at the end of the domain. A periodic
    /// curve takes any parameter. A derivative too large for a double is an error.
    pub fn evaluate(&self, parameters: &[f64], derivatives: usize) -> Result<Vec<f64>> {
        Evaluation::of_curve(&self.0, parameters, derivatives)?.to_vec()
    }
}
