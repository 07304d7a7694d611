//! Knot insertion at breaks: the parameters at which a spline is to come apart.
//!
//! Once a break is a knot of multiplicity `degree`, the two sides share at most one control point,
//! and each can be copied out as a spline of its own.

use crate::basis::{
    Basis, Nesting, Refinement, Run, Target, clamped_knots, count_below, expand, merged, runs,
};
use crate::operations::bundle::{Bundle, DirectionView};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::options::Options;

/// The multiplicity at which a knot separates the control points on its two sides.
fn break_multiplicity(degree: usize) -> usize {
    degree.max(1)
}

/// The clamped knot vector of `basis` in which each of `breaks` has at least the
/// [`break_multiplicity`]. The breaks are sorted, and lie inside the domain.
pub(super) fn knots_with_breaks(basis: Basis<'_>, breaks: &[f64]) -> Result<Vec<f64>> {
    let multiplicity = break_multiplicity(basis.degree);
    let break_runs = runs(breaks).map(|run| Run::new(run.knot, multiplicity));
    let interior = merged(basis.interior_runs(basis.degree), break_runs);
    clamped_knots(basis.degree, basis.domain(), expand(interior))
}

/// The knots that `basis` lacks for each of the rising `breaks` to have the [`break_multiplicity`].
fn missing_knots(basis: Basis<'_>, breaks: &[f64]) -> Result<Vec<f64>> {
    let mut missing = Vec::new();
    let mut ahead = basis.knots;
    for &parameter in breaks {
        ahead = &ahead[count_below_from_front(ahead, parameter)..];
        let present = ahead.iter().take_while(|&&knot| knot == parameter).count();
        let copies = break_multiplicity(basis.degree).saturating_sub(present);
        memory::extend(&mut missing, std::iter::repeat_n(parameter, copies))?;
    }
    Ok(missing)
}

/// How many of the sorted `knots` are below `value`.
///
/// The search gallops from the front, so its cost depends on the answer and not on the length of
/// `knots`. That keeps a walk over many breaks linear.
pub(super) fn count_below_from_front(knots: &[f64], value: f64) -> usize {
    let mut limit = 8;
    while knots.get(limit).is_some_and(|&knot| knot < value) {
        limit *= 4;
    }
    count_below(&knots[..limit.min(knots.len())], value)
}

impl DirectionView<'_> {
    /// This direction as an open bundle, refined until each of the rising `breaks` has the
    /// [`break_multiplicity`]. The bundle covers at least the first break to the last.
    pub(super) fn refined_at_breaks(&self, breaks: &[f64], options: &Options) -> Result<Bundle> {
        options.cancel.poll()?;
        if self.storage.basis_count() > 1 {
            self.patch_refined_at_breaks(breaks, options)
        } else {
            self.curve_refined_at_breaks(breaks, options)
        }
    }

    /// Refines the whole of a patch along this direction, and clamps its ends.
    fn patch_refined_at_breaks(&self, breaks: &[f64], options: &Options) -> Result<Bundle> {
        let basis = self.basis();
        let (start, end) = basis.domain();
        let inside = breaks.iter().copied().filter(|&value| start < value && value < end);
        let knots = knots_with_breaks(basis, &memory::collect(inside)?)?;
        let nesting = Nesting::convex(basis, Basis::new(basis.degree, &knots));
        self.gather()?.refined_cancellably(&nesting, options)
    }

    /// Refines only the stretch of a curve that lies between the first break and the last.
    fn curve_refined_at_breaks(&self, breaks: &[f64], options: &Options) -> Result<Bundle> {
        let whole = self.basis();
        let degree = whole.degree;
        let first_point = whole.span(breaks[0]) - degree;
        let end_point = count_below(whole.knots, breaks[breaks.len() - 1]);
        let basis = Basis::new(degree, &whole.knots[first_point..=end_point + degree]);
        let net = self.storage.net().slice(first_point..end_point);

        let added = missing_knots(basis, breaks)?;
        let refinement = Refinement::new(0, &added);
        let kernel_options = options.for_kernels();
        let mut scratch = Vec::new();
        let target = Target::new(basis, refinement, 0, &kernel_options, &mut scratch)?;
        let mut refined = Bundle::zeros(degree, target.knot_count, 1, net)?;
        refined.put_refined(&target, &net)?;
        refined.net_mut().keep_in_range(self.storage.is_extreme());
        Ok(refined)
    }
}
