//! The state of the search for fewer knots, and the order of its phases.

use super::cull::{FULL_COST, Goal};
use super::lost_knots::{self, Suspects};
use super::refit::Refit;
use crate::basis::Basis;
use crate::operations::bundle::Bundle;
use crate::operations::fit::{self, Keep};
use crate::operations::gate::{Gate, Measured};
use crate::support::epsilons::TIGHT;
use crate::support::epsilons::UNDOING;
use crate::support::error::Result;
use crate::support::memory;

/// Each cull takes time in proportion to the original, and finds less than the one before.
const MOST_CULLS: usize = 12;
/// When rounding or the slack of a rational bound outruns the summed costs, the budget shrinks by this.
const BUDGET_CUT: f64 = 4.0;
/// A distance above this many times the least measurable one has more in it than one rounding.
const DRIFT: f64 = 10.0;
/// The parts of a span in which a fit is compared, where a tight bound is worth the time.
const FIT_PARTS: usize = 4;

/// The gate's original with as few knots as the search finds. `None` if no knot can go.
pub(crate) fn simplified(gate: &Gate<'_>) -> Result<Option<Measured>> {
    let size = gate.bounding_box().largest;
    let mut search = Search::new(gate, Goal::All)?;
    if gate.tolerance() < TIGHT * size {
        search.undo_refinement()?;
        return Ok(search.best);
    }
    search.tolerance = UNDOING * size;
    search.undo_refinement()?;
    search.loosen()?;
    match search.refit()? {
        Refit::Settled => search.try_short_period()?,
        Refit::Missed => search.cull_cautiously(&[])?,
    }
    Ok(search.best)
}

/// A search for fewer knots.
pub(crate) struct Search<'a> {
    /// Measures every candidate against the caller's original.
    pub(super) gate: &'a Gate<'a>,
    /// Its original is the shape that fits follow, and whose tangents are kept. It differs from `gate`
    /// only after a weld, since no continuous spline can keep both sides of a gap.
    pub(super) guide: &'a Gate<'a>,
    pub(super) goal: Goal<'a>,
    /// The tolerance of the present phase, which is at most the gate's.
    pub(super) tolerance: f64,
    /// The original with clamped ends, if it must be given those to keep its end tangents.
    clamped: Option<Bundle>,
    /// The smallest candidate so far that is within the tolerance.
    pub(super) best: Option<Measured>,
}

impl<'a> Search<'a> {
    /// A search that starts from the gate's original.
    pub(super) fn new(gate: &'a Gate<'a>, goal: Goal<'a>) -> Result<Self> {
        let original = gate.original();
        let has_free_end = !original.basis().wraps() && original.basis().clamped() != [true; 2];
        let mut clamped = None;
        if gate.options().keep_tangents && has_free_end {
            clamped = Some(original.clamped(gate.options().cpu())?);
        }
        Ok(Self { gate, guide: gate, goal, tolerance: gate.tolerance(), clamped, best: None })
    }

    /// A search from `start`, which the gate admits.
    pub(crate) fn from(
        gate: &'a Gate<'a>,
        guide: &'a Gate<'a>,
        goal: Goal<'a>,
        start: Measured,
    ) -> Self {
        Self { gate, guide, goal, tolerance: gate.tolerance(), clamped: None, best: Some(start) }
    }

    /// The smallest candidate that was found, or given as the start.
    pub(crate) fn into_best(self) -> Option<Measured> {
        self.best
    }

    /// The bundle that the next phase works on.
    pub(super) fn current(&self) -> &Bundle {
        match &self.best {
            Some(best) => best.bundle(),
            None => self.clamped.as_ref().unwrap_or(self.gate.original()),
        }
    }

    /// What a fit must keep of the guide.
    pub(super) fn keep(&self) -> Keep {
        Keep::new(self.gate.options().keep_tangents, self.tolerance)
    }

    /// Makes `candidate` the best if it is within the tolerance, and says whether it is.
    fn offer(&mut self, candidate: Measured) -> bool {
        let is_within = candidate.bound().is_within(self.tolerance);
        if is_within {
            self.best = Some(candidate);
        }
        is_within
    }

    /// A fit to the guide, with its distance from the caller's original.
    pub(super) fn against_original(&self, fitted: Option<Measured>) -> Result<Option<Measured>> {
        match fitted {
            Some(fitted) if !std::ptr::eq(self.gate, self.guide) => {
                self.gate.measure_in_parts(fitted.into_bundle(), FIT_PARTS).map(Some)
            }
            fitted => Ok(fitted),
        }
    }

    /// The least-squares fit on `basis`, with each span compared in `parts` parts, if it is valid.
    fn fit_on(&self, basis: Basis<'_>, parts: usize) -> Result<Option<Measured>> {
        self.against_original(fit::nearest(self.guide, self.keep(), basis, parts)?)
    }

    /// Culls at a tight tolerance. Where the result suggests that a needed knot was lost among its
    /// neighbours, it starts again with that knot spared, and keeps the smaller result.
    fn undo_refinement(&mut self) -> Result<()> {
        self.cull_cautiously(&[])?;
        for suspects in Suspects::ALL {
            let Some(best) = &self.best else { break };
            let original = self.gate.original().basis();
            let spared = suspects.find(original, best.bundle(), self.gate.bounding_box())?;
            if spared.is_empty() {
                continue;
            }
            let knots_to_beat = best.bundle().knots.len();
            let previous = self.best.take();
            self.cull_cautiously(&spared)?;
            if self.best.is_none() || self.current().knots.len() >= knots_to_beat {
                self.best = previous;
            }
        }
        Ok(())
    }

    /// Switches to the caller's tolerance. A retracted handle keeps its direction through a short leg
    /// whose length follows the tolerance, so the tangents are pinned again.
    fn loosen(&mut self) -> Result<()> {
        self.tolerance = self.gate.tolerance();
        if self.gate.options().keep_tangents && self.best.is_some() {
            let mut pinned = self.current().try_clone()?;
            if fit::pin(self.guide, self.keep(), &mut pinned)? {
                self.offer(self.gate.measure(pinned)?);
            }
        }
        Ok(())
    }

    /// Culls at full cost until nothing more can go. The sum of the costs is pessimistic, so each
    /// cull is measured, and the next spends what turned out to be left.
    ///
    /// The sorted knots `spared` stay, as often as they are listed, until all else has gone.
    pub(crate) fn cull_cautiously(&mut self, mut spared: &[f64]) -> Result<()> {
        let mut budget = self.tolerance;
        for _ in 0..MOST_CULLS {
            match self.cull_and_measure(budget, spared)? {
                CullOutcome::RoomLeft => {}
                CullOutcome::Overshot => budget /= BUDGET_CUT,
                CullOutcome::TangentsLost => break,
                CullOutcome::Exhausted => {
                    if self.clear_drift()? {
                        continue;
                    }
                    if spared.is_empty() {
                        break;
                    }
                    spared = &[];
                }
            }
        }
        self.try_short_period()
    }

    /// Makes one cull at full cost, and offers its result.
    fn cull_and_measure(&mut self, budget: f64, spared: &[f64]) -> Result<CullOutcome> {
        let Some(cull) = self.cull(self.goal, budget, spared, FULL_COST)? else {
            return Ok(CullOutcome::Exhausted);
        };
        let mut smaller = cull.smaller;
        // Removal keeps a tangent only to rounding, which can turn a very short leg, so pin it again.
        if self.gate.options().keep_tangents && !fit::pin(self.guide, self.keep(), &mut smaller)? {
            return Ok(CullOutcome::TangentsLost);
        }
        let measured = self.gate.measure(smaller)?;
        let has_room = cull.held_back.iter().any(|knot| knot.fits(measured.distance(), budget));
        Ok(if !self.offer(measured) {
            CullOutcome::Overshot
        } else if has_room {
            CullOutcome::RoomLeft
        } else {
            CullOutcome::Exhausted
        })
    }

    /// Thousands of removals drift, and a knot in a cluster can be left holding only that drift. A
    /// fresh fit on the same knots clears it. Says whether that at least halved the distance.
    fn clear_drift(&mut self) -> Result<bool> {
        let Some(best) = &self.best else { return Ok(false) };
        let bounding_box = self.gate.bounding_box();
        let original = self.gate.original().basis();
        let basis = best.bundle().basis();
        let distance = best.bound().value();
        let may_hold_drift = self.tolerance < TIGHT * bounding_box.largest
            && distance > DRIFT * bounding_box.floor()
            && original.knots.len() > 2 * basis.knots.len()
            && lost_knots::clusters(original, basis).next().is_some();
        if !may_hold_drift {
            return Ok(false);
        }
        match self.fit_on(basis, 1)? {
            Some(fitted) if fitted.bound().value() < distance / 2.0 => Ok(self.offer(fitted)),
            _ => Ok(false),
        }
    }

    /// In a period of few points the equations of a removal overlap themselves, so a cull cannot make
    /// it. There each knot is tried by a fit.
    fn try_short_period(&mut self) -> Result<()> {
        let current = self.current();
        if current.basis().wraps() && current.nodes().len() <= current.degree + 1 {
            self.try_one_by_one(1)?;
        }
        Ok(())
    }

    /// Lowers the seam of a bundle that wraps: by culls, and then by fits, which come closer.
    pub(crate) fn smooth_seam(&mut self) -> Result<()> {
        self.cull_cautiously(&[])?;
        self.try_one_by_one(FIT_PARTS)
    }

    /// Lowers the joints that the goal names: by culls, and then by fits, which come closer.
    pub(crate) fn smooth_joints(&mut self) -> Result<()> {
        self.cull_cautiously(&[])?;
        self.refit()?;
        Ok(())
    }

    /// Fits a bundle that wraps without each removable knot in turn, and keeps every fit that passes.
    /// Each span is compared in `parts` parts.
    fn try_one_by_one(&mut self, parts: usize) -> Result<()> {
        let mut refused = 0;
        loop {
            let current = self.current();
            let Some(candidate) = self.goal.candidates(current.basis(), &[]).nth(refused) else {
                return Ok(());
            };
            let others = current.nodes().filter(|&node| node != candidate.node);
            let period = memory::collect(others.map(|node| current.knots[node]))?;
            let knots = self.gate.original().basis().unwrap_alike(current.degree, &period)?;
            let has_gone = match self.fit_on(Basis::periodic(current.degree, &knots), parts)? {
                Some(fitted) => self.offer(fitted),
                None => false,
            };
            if !has_gone {
                refused += 1;
            }
        }
    }
}

/// What one cautious cull came to.
enum CullOutcome {
    /// The result passed, and its measured distance leaves room for a removal that was held back.
    RoomLeft,
    /// Another cull with this budget would remove nothing.
    Exhausted,
    /// The result measured above the tolerance, although the summed costs were within it.
    Overshot,
    /// The result has too few points to keep the tangents.
    TangentsLost,
}
