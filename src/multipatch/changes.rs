//! A refinement for each direction of each patch, and carrying them all out.

use crate::basis::{Refinement, Run, Span};
use crate::spline::batch;
use crate::spline::patch::Patch;
use crate::storage::per_direction;
use crate::support::error::{Cause, Error, Result};
use crate::support::options::Options;
use crate::support::{check, memory};
use std::ops::{ControlFlow, Range};

/// Refining a patch costs about this many multiplications for each coordinate of the result.
const WORK_PER_COORDINATE: usize = 16;

/// The refinement of each direction of one patch after another. It is written in that order.
pub(super) struct Changes {
    directions: Vec<DirectionChange>,
    /// The new knots of all of them.
    knots: Vec<f64>,
    /// The most knots that there may be.
    max_values: usize,
}

/// The refinement of one direction.
struct DirectionChange {
    raise_by: usize,
    /// Where its new knots lie among those of all directions.
    knots: Range<usize>,
}

impl Changes {
    /// No changes yet, with room for `count` directions.
    pub(super) fn new(count: usize, options: &Options) -> Result<Self> {
        let directions = memory::with_capacity(count)?;
        Ok(Self { directions, knots: Vec::new(), max_values: options.max_values })
    }

    /// What raises every direction of `patches` by `raise_by`, and cuts each span into `parts`.
    pub(super) fn uniform(
        patches: &[Patch],
        raise_by: usize,
        parts: usize,
        options: &Options,
    ) -> Result<Self> {
        if parts == 0 {
            return Err(Cause::Choice { name: "parts", value: 0, rule: "at least 1" }.into());
        }
        let spans: usize =
            patches.iter().flat_map(Patch::bases).map(|basis| basis.spans().count()).sum();
        let count =
            check::size("the new knots", spans.saturating_mul(parts - 1), options.max_values)?;
        let mut changes = Self::new(patches.len() * patches[0].bases().len(), options)?;
        memory::reserve(&mut changes.knots, count)?;
        let mut pacer = options.cancel.pacer();
        for (index, patch) in patches.iter().enumerate() {
            for basis in patch.bases() {
                for span in basis.spans() {
                    pacer.advance(parts)?;
                    changes.cut(span, parts).map_err(|error| error.at("patch", index))?;
                }
                changes.finish_direction(raise_by)?;
            }
        }
        Ok(changes)
    }

    /// Adds the knots that cut `span` into equal `parts`, for which there is room. None may be left
    /// out, since the other directions of the class get them all.
    #[inline]
    fn cut(&mut self, span: Span, parts: usize) -> Result<()> {
        let before = self.knots.len();
        self.knots.extend(span.cuts(parts));
        if self.knots.len() - before < parts - 1 {
            return Err(Cause::Crowded { start: span.start, end: span.end }.into());
        }
        Ok(())
    }

    /// Adds `run` to the new knots of the direction that is being written.
    pub(super) fn insert(&mut self, run: Run) -> Result<()> {
        check::size("the new knots", self.knots.len() + run.multiplicity, self.max_values)?;
        memory::extend(&mut self.knots, std::iter::repeat_n(run.knot, run.multiplicity))
    }

    /// Ends the direction that is being written, with its raise.
    pub(super) fn finish_direction(&mut self, raise_by: usize) -> Result<()> {
        let start = self.directions.last().map_or(0, |before| before.knots.end);
        let change = DirectionChange { raise_by, knots: start..self.knots.len() };
        memory::push(&mut self.directions, change)
    }

    /// The refinement of the direction with this `number`.
    fn of(&self, number: usize) -> Refinement<'_> {
        let change = &self.directions[number];
        Refinement::new(change.raise_by, &self.knots[change.knots.clone()])
    }

    /// Refines each of `patches` on its own. Their shared points then differ by rounding.
    pub(super) fn apply(&self, patches: &[Patch], options: &Options) -> Result<Vec<Patch>> {
        check::size("the model", self.value_count(patches), options.max_values)?;
        // Threads go to whole patches if there are enough, and otherwise inside each.
        let threads_inside = if patches.len() < options.threads { options.threads } else { 1 };
        let mut exact = options.for_exact_steps();
        exact.threads = options.threads / threads_inside;
        let refine = |index: usize| {
            let refined = self.apply_to(&patches[index], index, threads_inside, &exact);
            refined.map_err(|error: Error| error.at("patch", index))
        };
        if exact.threads > 1 {
            let go_on = |_, _| ControlFlow::Continue(());
            return memory::try_collect(batch::run(patches.len(), &exact, go_on, refine)?);
        }
        let mut pacer = options.cancel.pacer();
        let mut refined = memory::with_capacity(patches.len())?;
        for index in 0..patches.len() {
            let patch = refine(index)?;
            pacer.advance(patch.net().points.len().saturating_mul(WORK_PER_COORDINATE))?;
            refined.push(patch);
        }
        Ok(refined)
    }

    /// Refines `patch`, which has this `index` in the model, on so many `threads`.
    fn apply_to(
        &self,
        patch: &Patch,
        index: usize,
        threads: usize,
        exact: &Options,
    ) -> Result<Patch> {
        let directions = patch.bases().len();
        let refinements =
            &per_direction(directions, |d| self.of(index * directions + d))[..directions];
        if refinements.iter().all(|refinement| *refinement == Refinement::default()) {
            patch.try_clone()
        } else {
            patch.refine_on(threads, refinements, exact)
        }
    }

    /// The number of coordinates and weights that `patches` have once they are refined.
    fn value_count(&self, patches: &[Patch]) -> usize {
        // The raise is capped, so that an absurd one fails as a degree error and not as a size limit.
        const RAISE_CAP: usize = 256;
        let mut total = 0_usize;
        for (index, patch) in patches.iter().enumerate() {
            let mut values = patch.net().values_per_point();
            for (direction, basis) in patch.bases().enumerate() {
                let refinement = self.of(index * patch.bases().len() + direction);
                let mut points = basis.point_count() + refinement.knots.len();
                if refinement.raise_by > 0 {
                    points += refinement.raise_by.min(RAISE_CAP) * basis.spans().count();
                }
                values = values.saturating_mul(points);
            }
            total = total.saturating_add(values);
        }
        total
    }
}
