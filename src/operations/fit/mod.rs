//! The spline on a given basis that is nearest to a bundle, and the knots that it needs.
//!
//! Both are refined to a common basis, and the control points of their difference, which are what
//! bounds the distance, are made smallest in the least-squares sense. A bundle that the basis can
//! hold comes back to rounding. Every fit leaves this module measured by its gate.

mod least_squares;
mod pins;
mod placement;
mod spacing;
mod system;

pub(crate) use pins::Keep;
pub(crate) use placement::{Candidate, KnotSearch, PARTS};
pub(crate) use system::Problem;

use crate::basis::Basis;
use crate::operations::bundle::{Bundle, DirectionView};
use crate::operations::gate::{Gate, Measured, Reference};
use crate::support::error::Result;

/// The fit to the gate's original on `basis`, which has its domain and at most its degree. Each span
/// is compared in `parts` parts: more give a tighter bound. `None` if the fit is not a valid spline.
pub(crate) fn nearest(
    gate: &Gate<'_>,
    keep: Keep,
    basis: Basis<'_>,
    parts: usize,
) -> Result<Option<Measured>> {
    if basis.validate().is_err() {
        return Ok(None);
    }
    nearest_to(&gate.reference(basis, basis.cuts(parts))?, keep, basis, &[])
}

/// As [`nearest`], for a valid `basis` that the basis of `reference` holds. The sorted `cuts` tighten
/// the bound, and do not change the fit.
pub(crate) fn nearest_to(
    reference: &Reference<'_>,
    keep: Keep,
    basis: Basis<'_>,
    cuts: &[f64],
) -> Result<Option<Measured>> {
    let gate = reference.gate();
    let matrix = reference.matrix_from(basis)?;
    let problem = Problem {
        basis,
        rows: matrix.rows(),
        goals: reference.bundle().net(),
        pinned_to: reference.bundle(),
        keep,
        bounding_box: gate.bounding_box(),
    };
    match problem.solve(gate.options())? {
        Some(fitted) => reference.measure(&matrix, fitted, cuts).map(Some),
        None => Ok(None),
    }
}

/// Gives `bundle` the points that a fit to the gate's original would keep. False if it has too few
/// points for that.
pub(crate) fn pin(gate: &Gate<'_>, keep: Keep, bundle: &mut Bundle) -> Result<bool> {
    let original = gate.original().clamped(gate.options().cpu())?;
    let pinned = pins::pin(&original, bundle, keep, gate.bounding_box().noise())?;
    bundle.repeat_period();
    Ok(pinned.is_some() && bundle.net().check_result().is_ok())
}

/// A fit of `degree` that the gate admits. It has the original's knots, with their continuity, and as
/// few more as can be found. `view` has the basis of the gate's original.
pub(crate) fn at_degree(
    gate: &Gate<'_>,
    keep: Keep,
    view: DirectionView<'_>,
    degree: usize,
) -> Result<Measured> {
    let fit = |basis: Basis<'_>, parts: usize| nearest(gate, keep, basis, parts);
    KnotSearch::for_gate(gate, view, degree, &fit).starting_at_source()
}

/// A fit that the gate admits, on fresh knots that are placed by the error, if one is found. The search
/// starts from `basis`, whose multiple knots stay. `view` has the basis of the gate's original.
pub(crate) fn with_fresh_knots(
    gate: &Gate<'_>,
    keep: Keep,
    view: DirectionView<'_>,
    basis: Basis<'_>,
) -> Result<Option<Measured>> {
    let fit = |basis: Basis<'_>, parts: usize| nearest(gate, keep, basis, parts);
    KnotSearch::for_gate(gate, view, basis.degree, &fit).starting_at(basis)
}
