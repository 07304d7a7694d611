//! Points and partial derivatives.

use super::Patch;
use crate::evaluation::Evaluation;
use crate::support::error::Result;

impl Patch {
    /// Evaluates at `parameters`, one for each direction of each site. A site gives its point, and
    /// then its partial derivatives up to order `derivatives`, which is at most 2.
    ///
    /// A surface's come as u, v, uu, uv, vv, and a volume's as u, v, w, uu, uv, uw, vv, vw, ww.
    pub fn evaluate(&self, parameters: &[f64], derivatives: usize) -> Result<Vec<f64>> {
        Evaluation::of_patch(&self.0, parameters, derivatives)?.to_vec()
    }
}
