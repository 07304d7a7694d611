//! The original on a basis that holds the candidates too, so that several can share the refinement.

use super::brackets::Difference;
use super::{Gate, Measured};
use crate::basis::{Basis, Nesting};
use crate::operations::bundle::Bundle;
use crate::plan::Matrix;
use crate::support::error::{Cause, Result};

/// The original of a gate, on a clamped basis.
pub(crate) struct Reference<'a> {
    gate: &'a Gate<'a>,
    /// `None` if the original's own basis serves.
    refined: Option<Bundle>,
}

impl Gate<'_> {
    /// The original on the clamped basis that holds its own, `other`, and the rising, simple knots
    /// `more`. `other` has the original's domain, and at most its degree.
    pub(crate) fn reference(
        &self,
        other: Basis<'_>,
        more: impl Iterator<Item = f64>,
    ) -> Result<Reference<'_>> {
        let own = self.original.basis();
        if other.degree > own.degree || other.domain() != own.domain() {
            return Err(Cause::Internal.into());
        }
        let knots = own.common_knots(other, more)?;
        if knots == own.knots {
            return Ok(Reference { gate: self, refined: None });
        }
        let nesting = Nesting::convex(own, Basis::new(own.degree, &knots));
        let refined = self.original.refined_cancellably(&nesting, self.options)?;
        Ok(Reference { gate: self, refined: Some(refined) })
    }
}

impl<'a> Reference<'a> {
    pub(crate) fn gate(&self) -> &'a Gate<'a> {
        self.gate
    }

    /// The original on the common basis.
    pub(crate) fn bundle(&self) -> &Bundle {
        self.refined.as_ref().unwrap_or(self.gate.original)
    }

    /// The common basis.
    fn basis(&self) -> Basis<'_> {
        let bundle = self.bundle();
        Basis::new(bundle.degree, &bundle.knots)
    }

    /// The matrix that refines a spline on `basis`, which the common basis must hold, to that basis.
    pub(crate) fn matrix_from(&self, basis: Basis<'_>) -> Result<Matrix> {
        self.gate.options.cancel.poll()?;
        Matrix::with_options(&Nesting::convex(basis, self.basis()), self.gate.options)
    }

    /// Measures `changed`, given the [matrix from](Self::matrix_from) its basis. Inserting the sorted
    /// `cuts`, if there are any, makes the bound tighter.
    pub(crate) fn measure(
        &self,
        matrix: &Matrix,
        changed: Bundle,
        cuts: &[f64],
    ) -> Result<Measured> {
        let Gate { bounding_box, options, .. } = self.gate;
        let refined = changed.times(matrix, self.basis(), options)?;
        let difference = Difference {
            original: self.bundle().net(),
            changed: refined.net(),
            bounding_box,
            rounding: bounding_box.rounding * bounding_box.growth_to(changed.net()),
        };
        let distance = if cuts.is_empty() {
            difference.by_column(self.basis(), options)?
        } else {
            difference.by_finer_column(self.basis(), cuts, options)?
        };
        Ok(Measured { bundle: changed, distance })
    }
}
