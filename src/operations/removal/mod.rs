//! Knot removal.
//!
//! The search keeps the smallest spline that it has measured to be within the tolerance, and each
//! phase tries to better it. Its tool is the *cull*, which removes knots cheapest first while the
//! sum of their costs on each span stays within a budget. The first phase *undoes refinement*: it
//! culls with a budget near rounding, so a loose tolerance never keeps more points than that tight
//! one. The second *refits*: since costs overstate what a least-squares fit of the whole achieves, it
//! culls at a discount, fits, and puts back a knot wherever the fit misses. If no such fit passes,
//! the third phase *culls cautiously*, at full cost. A period too short for a cull has its knots
//! *tried one by one*, each by a fit.
//!
//! Undoing a very fine refinement meets two effects of rounding. Thousands of removals drift, and a
//! fresh fit on the same knots clears that. And a needed knot can go as cheaply as its neighbours, so
//! `lost_knots` names the suspects, and the phase runs again with those spared.
//!
//! The cost of a removal follows T. Lyche and K. Mørken, "A data-reduction strategy for splines with
//! applications to the approximation of functions and data", 1988.

mod chain;
mod cull;
mod equations;
mod lost_knots;
mod refit;
mod search;

pub(crate) use cull::Goal;
pub(crate) use refit::with_more_knots;
pub(crate) use search::{Search, simplified};

use crate::basis::{Basis, Run, multiplicity};
use crate::operations::bundle::{Bundle, DirectionView};
use crate::operations::gate::{Approximation, Bound, Gate, Measured, Removal};
use crate::storage::Storage;
use crate::support::check;
use crate::support::error::{Cause, Result};
use crate::support::options::Options;

impl DirectionView<'_> {
    /// Removes `knot` up to `times` times, while the shape stays within `tolerance`. Only the points
    /// near the knot move.
    pub(crate) fn remove_knot(
        &self,
        knot: f64,
        times: usize,
        tolerance: f64,
        options: &Options,
    ) -> Result<Removal<Storage>> {
        check::tolerance("tolerance", tolerance)?;
        let basis = self.basis();
        let knot = basis.settle("knot", 0, knot, options.knot_tolerance)?;
        let copies = multiplicity(basis.knots, knot);
        let staying = copies - times.min(removable_copies(basis, knot)?);
        let goal = Goal::Only(&[Run::new(knot, staying)]);

        let original = self.gather()?;
        let gate = Gate::new(&original, tolerance, options)?;
        let is_clamped_seam = knot == basis.start() && !basis.wraps();
        let search = if is_clamped_seam && times > 0 {
            shared_seam(&gate, &original)?.map(|start| Search::from(&gate, &gate, goal, start))
        } else {
            Some(Search::new(&gate, goal)?)
        };
        let mut smaller = None;
        if let Some(mut search) = search {
            search.cull_cautiously(&[])?;
            smaller = search.into_best();
        }
        let removed = match &smaller {
            Some(smaller) => copies - multiplicity(&smaller.bundle().knots, knot),
            None => 0,
        };
        Ok(Removal::new(self.release_or_copy(&gate, smaller)?, removed))
    }

    /// Removes every knot that the search can within `tolerance`.
    pub(crate) fn simplify(
        &self,
        tolerance: f64,
        options: &Options,
    ) -> Result<Approximation<Storage>> {
        check::tolerance("tolerance", tolerance)?;
        let basis = self.basis();
        let is_one_piece = basis.point_count() == basis.degree + 1 && !basis.wraps();
        if is_one_piece {
            self.checked_size(basis.into(), options.max_values)?;
            return Bound::exact().release(self.storage.try_clone()?, tolerance);
        }
        let original = without_idle_points(self.gather()?)?;
        let gate = Gate::new(&original, tolerance, options)?;
        self.release_or_copy(&gate, simplified(&gate)?)
    }

    /// The spline with `smaller` in this direction, or else with the gate's original.
    fn release_or_copy(
        &self,
        gate: &Gate<'_>,
        smaller: Option<Measured>,
    ) -> Result<Approximation<Storage>> {
        if let Some(smaller) = smaller {
            return gate.release(*self, &smaller);
        }
        let original = gate.original();
        let copy = self.store(original.basis(), original.net(), gate.options())?;
        Bound::exact().release(copy, gate.tolerance())
    }
}

/// How many copies of `knot` may go: all of an interior knot, and all but one of a seam. It is an
/// error if that is none.
fn removable_copies(basis: Basis<'_>, knot: f64) -> Result<usize> {
    let (start, end) = basis.domain();
    let copies = multiplicity(basis.knots, knot);
    let removable = if start < knot && knot < end {
        copies
    } else if basis.periodic {
        copies - 1
    } else {
        0
    };
    if removable == 0 {
        return Err(Cause::NoSuchKnot { value: knot, start, end }.into());
    }
    Ok(removable)
}

/// `bundle` without the points whose basis functions miss the domain. On the domain it is the same.
fn without_idle_points(bundle: Bundle) -> Result<Bundle> {
    let basis = bundle.basis();
    let active = basis.active_points();
    if active.len() == basis.point_count() {
        return Ok(bundle);
    }
    let knots = &basis.knots[active.start..=active.end + basis.degree];
    bundle.pick(basis.with_knots(knots), |i| active.start + i)
}

/// The clamped bundle `closed` without the first copy of its seam knot, so that its two ends share
/// one column. `None` if the gate does not admit that.
pub(crate) fn shared_seam(gate: &Gate<'_>, closed: &Bundle) -> Result<Option<Measured>> {
    if closed.degree == 0 {
        return Ok(None);
    }
    let shared = gate.measure(closed.with_shared_seam()?)?;
    Ok(gate.admits(&shared).then_some(shared))
}
