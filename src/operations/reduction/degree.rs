//! Degree reduction.

use super::check_tangents;
use crate::basis::{Basis, Run, expand, runs};
use crate::operations::bundle::DirectionView;
use crate::operations::fit::{self, Keep, PARTS};
use crate::operations::gate::{Approximation, Gate};
use crate::storage::Storage;
use crate::support::error::{FitCause, Result};
use crate::support::options::Options;
use crate::support::{check, memory};

impl DirectionView<'_> {
    /// Lowers the degree by `lower_by`, with the knots added that the tolerance needs.
    ///
    /// The knots are placed for a clamped or periodic fit. An unclamped source then gets its outer
    /// knots back if that fit is within the tolerance too, and no tangents are to be kept.
    pub(crate) fn reduce_degree(
        &self,
        lower_by: usize,
        tolerance: f64,
        options: &Options,
    ) -> Result<Approximation<Storage>> {
        check::tolerance("tolerance", tolerance)?;
        let source = self.basis();
        let Some(degree) = source.degree.checked_sub(lower_by) else {
            return Err(FitCause::DegreeLow { degree: source.degree, lower_by }.into());
        };
        let original = self.gather()?;
        let gate = Gate::new(&original, tolerance, options)?;
        if lower_by == 0 {
            return gate.release(*self, &gate.unchanged()?);
        }
        check_tangents(degree, options)?;
        let keep = Keep::new(options.keep_tangents, tolerance);
        let mut best = fit::at_degree(&gate, keep, *self, degree)?;

        let is_unclamped = !source.wraps() && source.clamped() != [true; 2];
        if is_unclamped && !options.keep_tangents {
            let knots = with_outer_knots(best.bundle().basis(), source)?;
            if let Some(unclamped) = fit::nearest(&gate, keep, Basis::new(degree, &knots), PARTS)?
                && gate.admits(&unclamped)
            {
                best = unclamped;
            }
        }
        gate.release(*self, &best)
    }
}

/// The knots of `clamped`, with the ends and outer knots of `source`, which has a higher degree.
fn with_outer_knots(clamped: Basis<'_>, source: Basis<'_>) -> Result<Vec<f64>> {
    let order = clamped.degree + 1;
    let lower_by = source.degree - clamped.degree;
    let interior = source.interior();
    let mut knots = memory::copied(clamped.knots)?;
    let below = runs(&source.knots[..interior.start]).rev();
    lower_outwards(below, lower_by, knots[..order].iter_mut().rev());
    let above = runs(&source.knots[interior.end..]);
    lower_outwards(above, lower_by, knots[clamped.point_count()..].iter_mut());
    Ok(knots)
}

/// Fills `out` with the knots of `runs`, each with `lower_by` fewer copies but at least one. Both go
/// away from the domain. If the knots run out, the last repeats.
fn lower_outwards<'k>(
    runs: impl Iterator<Item = Run>,
    lower_by: usize,
    out: impl Iterator<Item = &'k mut f64>,
) {
    let lower = |run: Run| Run::new(run.knot, run.multiplicity.saturating_sub(lower_by).max(1));
    let mut lowered = expand(runs.map(lower));
    let mut value = 0.0;
    for slot in out {
        value = lowered.next().unwrap_or(value);
        *slot = value;
    }
}
