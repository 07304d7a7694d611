//! Which knots to remove, and in what order.
//!
//! A round removes the cheapest knots first, while the sum of the changes on each span stays within
//! the tolerance. That sum is pessimistic, so the round ends by measuring the true distance from
//! the original, and the next round spends what turned out to be left.

mod chain;
mod equations;
mod hidden;
mod thin;

use crate::basis::{Basis, Run, count_below, multiplicity, runs};
use crate::operations::bundle::{
    Approximation, BoundingBox, Bundle, DirectionView, Distance, Removal,
};
use crate::operations::fit::{Fitter, Keep};
use crate::storage::Storage;
use crate::support::error::{Cause, Result};
use crate::support::options::Options;
use crate::support::{check, memory};
use chain::Chain;
use hidden::{Place, TIGHT};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Each round takes time in proportion to the original, and finds less than the one before.
const MOST_ROUNDS: usize = 12;
/// A removal that costs this share of the tolerance is not why a fit misses it.
const TRIFLE: f64 = 0.01;

impl DirectionView<'_> {
    pub(crate) fn remove_knot(
        &self,
        knot: f64,
        times: usize,
        tolerance: f64,
        options: &Options,
    ) -> Result<Removal<Storage>> {
        check::tolerance("tolerance", tolerance)?;
        let basis = self.basis();
        let (value, (start, end)) =
            (basis.settle("knot", 0, knot, options.knot_tolerance)?, basis.domain());
        let found = multiplicity(basis.knots, value);
        let removable = if start < value && value < end {
            found
        } else if basis.periodic {
            found - 1
        } else {
            0
        };
        if removable == 0 {
            return Err(Cause::NoSuchKnot { value, start, end }.into());
        }
        let original = self.gather()?;
        let goal = Goal::Only(&[Run::new(value, found - times.min(removable))]);
        let made = if value == start && !basis.wraps() && times > 0 {
            open_seam(&original, &original, goal, tolerance, options)?
        } else {
            coarsen(&original, goal, tolerance, options)?
        };
        let (result, bound) = made.as_ref().map_or((&original, 0.0), |made| (&made.0, made.1));
        Ok(Removal::new(
            self.approximation(result, bound, options)?,
            found - multiplicity(&result.knots, value),
        ))
    }

    pub(crate) fn simplify(
        &self,
        tolerance: f64,
        options: &Options,
    ) -> Result<Approximation<Storage>> {
        check::tolerance("tolerance", tolerance)?;
        if self.basis().point_count() == self.basis().degree + 1 && !self.basis().wraps() {
            self.measure(self.basis().into(), options.max_values)?;
            return Ok(Approximation { result: self.storage.try_clone()?, error_bound: 0.0 });
        }
        let mut original = self.gather()?;
        let active = self.basis().active_points();
        if active.len() < self.basis().point_count() {
            let knots = &self.basis().knots[active.start..=active.end + original.degree];
            original = original.pick(self.basis().with_knots(knots), |i| active.start + i)?;
        }
        let mut floor = 0.0;
        if options.keep_tangents
            && !original.basis().wraps()
            && original.basis().clamped() != [true; 2]
        {
            original = original.clamped(options.cpu())?;
            floor = BoundingBox::of(&original)?.floor().min(tolerance);
        }
        let made = coarsen(&original, Goal::All, tolerance - floor, options)?;
        let (result, bound) = made.as_ref().map_or((&original, 0.0), |made| (&made.0, made.1));
        self.approximation(result, (bound + floor).min(tolerance), options)
    }
}

/// Which knots may go.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal<'a> {
    All,
    /// These rising knots, each with how many copies of it must stay.
    Only(&'a [Run]),
}

/// `original` with fewer knots, if any can go, and the bound.
pub(crate) fn coarsen(
    original: &Bundle,
    goal: Goal<'_>,
    tolerance: f64,
    options: &Options,
) -> Result<Option<(Bundle, f64)>> {
    let bounding_box = &BoundingBox::of(original)?;
    let search =
        |spared: &[f64]| Search::new(original, bounding_box, goal, tolerance, options).run(spared);
    if goal == Goal::All && tolerance >= TIGHT * bounding_box.largest {
        let mut search = Search::new(original, bounding_box, goal, tolerance, options);
        let best = if search.thin()? {
            search.run(&[])?
        } else {
            search.refit_short_period().map(|()| search.best)?
        };
        return Ok(best.map(|best| (best.0, best.1.largest())));
    }
    let retry = |best: (Bundle, Distance), spared: &[f64]| -> Result<_> {
        let other = if spared.is_empty() { None } else { search(spared)? };
        Ok(other.filter(|other| other.0.knots.len() < best.0.knots.len()).unwrap_or(best))
    };
    let Some(mut best) = search(&[])? else { return Ok(None) };
    if goal == Goal::All {
        let hidden = hidden::knots(original.basis(), &best.0, bounding_box)?;
        best = retry(best, &hidden)?;
        for place in [Place::Within, Place::Below, Place::Above] {
            let displaced = hidden::displaced(original.basis(), best.0.basis(), place)?;
            best = retry(best, &displaced)?;
        }
    }
    Ok(Some((best.0, best.1.largest())))
}

/// As [`coarsen`], from a `start` that is already within the tolerance of `original`.
pub(crate) fn smooth(
    original: &Bundle,
    start: (Bundle, Distance),
    goal: Goal<'_>,
    tolerance: f64,
    options: &Options,
) -> Result<(Bundle, f64)> {
    let bounding_box = &BoundingBox::of(original)?;
    let search = Search {
        best: Some(start),
        ..Search::new(original, bounding_box, goal, tolerance, options)
    };
    let (bundle, distance) = search.run(&[])?.ok_or(Cause::Internal)?;
    Ok((bundle, distance.largest()))
}

/// As [`smooth`], for the seam of `closed`, which is clamped. `None` if not one copy of it can go.
pub(crate) fn open_seam(
    original: &Bundle,
    closed: &Bundle,
    goal: Goal<'_>,
    tolerance: f64,
    options: &Options,
) -> Result<Option<(Bundle, f64)>> {
    if closed.degree == 0 {
        return Ok(None);
    }
    let shared = closed.with_shared_seam()?;
    let distance =
        Distance::between(original, &shared, &BoundingBox::of(original)?, options.cpu())?;
    (distance.largest() <= tolerance)
        .then(|| smooth(original, (shared, distance), goal, tolerance, options))
        .transpose()
}

/// A removal that only the sum of the changes has held back.
struct HeldBack {
    knot: f64,
    /// The interval that it would change.
    reach: (f64, f64),
    cost: f64,
}

impl HeldBack {
    fn fits(&self, distance: &Distance, budget: f64) -> bool {
        distance.over(self.reach.0, self.reach.1) + self.cost <= budget
    }
}

/// What a round of removals leaves.
struct Round {
    smaller: Bundle,
    held_back: Vec<HeldBack>,
    /// The removed knots that cost more than a trifle.
    costly: Vec<f64>,
}

struct Search<'a> {
    fitter: Fitter<'a>,
    goal: Goal<'a>,
    tolerance: f64,
    best: Option<(Bundle, Distance)>,
}

impl<'a> Search<'a> {
    fn new(
        original: &'a Bundle,
        bounding_box: &'a BoundingBox,
        goal: Goal<'a>,
        tolerance: f64,
        options: &Options,
    ) -> Self {
        let keep = Keep::new(options.keep_tangents && goal == Goal::All, tolerance);
        Self {
            fitter: Fitter { original, bounding_box, keep, cpu: options.cpu() },
            goal,
            tolerance,
            best: None,
        }
    }

    /// The sorted knots `spared` stay, as often as they are listed, until nothing else can go.
    fn run(mut self, mut spared: &[f64]) -> Result<Option<(Bundle, Distance)>> {
        let mut budget = self.tolerance;
        for _ in 0..MOST_ROUNDS {
            let mut more = false;
            if let Some(Round { mut smaller, held_back, .. }) =
                self.round(self.goal, budget, spared, [1.0; 4])?
            {
                // Removals hold each leg only to rounding, which would turn one of no length.
                if matches!(self.fitter.keep, Keep::Tangents(_))
                    && !self.fitter.pin(&mut smaller)?
                {
                    break;
                }
                let distance = Distance::between(
                    self.fitter.original,
                    &smaller,
                    self.fitter.bounding_box,
                    self.fitter.cpu,
                )?;
                more = held_back.iter().any(|removal| removal.fits(&distance, budget));
                if !self.offer(smaller, distance) {
                    // Rounding, or the slack in the rational bound, has outrun the sums.
                    (budget, more) = (budget / 4.0, true);
                }
            }
            if !more && !self.undo_drift()? && std::mem::take(&mut spared).is_empty() {
                break;
            }
        }
        self.refit_short_period()?;
        Ok(self.best)
    }

    /// Thousands of removals drift, and a knot in a cluster can be left holding only that drift.
    /// A fresh fit of the original clears it. Says whether that helped.
    fn undo_drift(&mut self) -> Result<bool> {
        let Some((bundle, distance)) = &self.best else { return Ok(false) };
        let drifted = distance.largest() > 10.0 * self.fitter.bounding_box.floor()
            && self.fitter.original.knots.len() > 2 * bundle.knots.len();
        if !drifted
            || self.tolerance >= TIGHT * self.fitter.bounding_box.largest
            || hidden::clusters(self.fitter.original.basis(), bundle.basis()).next().is_none()
        {
            return Ok(false);
        }
        let goal = distance.largest() / 2.0;
        let fitted = self.fitter.fit(bundle.basis(), 1)?;
        Ok(fitted.is_some_and(|(bundle, distance)| {
            distance.largest() < goal && self.offer(bundle, distance)
        }))
    }

    fn current(&self) -> &Bundle {
        self.best.as_ref().map_or(self.fitter.original, |best| &best.0)
    }

    /// Takes `bundle` if it is within the tolerance.
    fn offer(&mut self, bundle: Bundle, distance: Distance) -> bool {
        let within = distance.largest() <= self.tolerance;
        if within {
            self.best = Some((bundle, distance));
        }
        within
    }

    /// The index of the first copy of each knot that may go, and how many copies may.
    fn candidates(&self, goal: Goal<'_>, spared: &[f64]) -> impl Iterator<Item = (usize, usize)> {
        let basis = self.current().basis();
        let (start, inside) = (basis.domain().0, basis.interior());
        let mut index = if basis.wraps() { count_below(basis.knots, start) } else { inside.start };
        runs(&basis.knots[index..inside.end]).filter_map(
            move |Run { knot, multiplicity: times }| {
                index += times;
                let needed = multiplicity(spared, knot).max(usize::from(knot == start));
                let stay = match goal {
                    Goal::All => needed,
                    Goal::Only(only) => only
                        .get(only.partition_point(|run| run.knot < knot))
                        .filter(|run| run.knot == knot)
                        .map_or(times, |run| run.multiplicity.max(needed)),
                };
                (times > stay).then(|| (index - times, times - stay))
            },
        )
    }

    /// Removes what `budget` allows, if anything. Each cost counts by one of `factors`: that for the
    /// continuous derivatives at its knot.
    fn round(
        &self,
        goal: Goal<'_>,
        budget: f64,
        spared: &[f64],
        factors: [f64; 4],
    ) -> Result<Option<Round>> {
        if self.candidates(goal, spared).next().is_none() {
            return Ok(None);
        }
        let mut chain = Chain::new(
            self.current(),
            self.fitter.bounding_box,
            self.best.as_ref().map(|best| &best.1),
            matches!(self.fitter.keep, Keep::Tangents(_)),
        )?;
        // Costs are not negative, so they order as their bits do.
        let entry = |chain: &mut Chain<'_>, node: usize, copies: usize| {
            chain
                .cost(node)
                .map(|cost| cost * factors[chain.continuity().min(3)])
                .filter(|&cost| cost <= budget)
                .map(|cost| Reverse((cost.to_bits(), node, copies)))
        };
        // A push always follows a pop, so the heap never allocates.
        let mut queue = BinaryHeap::from(memory::collect(
            self.candidates(goal, spared)
                .filter_map(|(node, copies)| entry(&mut chain, node, copies)),
        )?);
        let (mut removed, mut held_back, mut costly) = (false, Vec::new(), Vec::new());
        while let Some(Reverse((_, node, copies))) = queue.pop() {
            // Its neighbours may have gone since it was queued. If it is still nearly the cheapest,
            // another turn through the queue would only cost time.
            let Some(Reverse((bits, ..))) = entry(&mut chain, node, copies) else { continue };
            let (cost, twin) = (f64::from_bits(bits), chain.twin(node));
            if queue.peek().is_some_and(|next| cost > 2.0 * f64::from_bits(next.0.0)) {
                queue.push(Reverse((bits, node, copies)));
            } else if chain.spent() + cost > budget {
                memory::extend(
                    &mut held_back,
                    [HeldBack { knot: self.current().knots[node], reach: chain.reach(), cost }],
                )?;
            } else if chain.remove(cost) {
                removed = true;
                if cost > TRIFLE * budget {
                    memory::extend(&mut costly, [self.current().knots[node]])?;
                }
                queue.extend(
                    twin.filter(|_| copies > 1)
                        .and_then(|twin| entry(&mut chain, twin, copies - 1)),
                );
            }
        }
        removed.then(|| Ok(Round { smaller: chain.to_bundle()?, held_back, costly })).transpose()
    }

    /// In a period of few points, the equations of a removal overlap themselves. There each knot is
    /// tried by fitting the original afresh.
    fn refit_short_period(&mut self) -> Result<()> {
        let source = self.fitter.original.basis();
        let mut next = 0;
        while self.current().basis().wraps() && self.current().nodes().len() <= source.degree + 1 {
            let Some((index, _)) = self.candidates(self.goal, &[]).nth(next) else { break };
            let current = self.current();
            let period =
                memory::collect(current.nodes().filter(|&i| i != index).map(|i| current.knots[i]))?;
            let knots = source.unwrap_alike(source.degree, &period)?;
            let fitted = self.fitter.fit(Basis::periodic(source.degree, &knots), 1)?;
            next +=
                usize::from(!fitted.is_some_and(|(bundle, distance)| self.offer(bundle, distance)));
        }
        Ok(())
    }
}
