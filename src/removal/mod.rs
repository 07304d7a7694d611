//! Which knots to remove, and in what order.
//!
//! A round removes the cheapest knots first, while the sum of the changes on each span stays within
//! the tolerance. That sum is pessimistic, so the round ends by measuring the true distance from
//! the original, and the next round spends what turned out to be left.

mod chain;
mod equations;
mod hidden;

use crate::basis::{count_below, multiplicity, runs};
use crate::bundle::{Along, Approximation, Bundle, Distance, Frame, Removal};
use crate::error::{Cause, Result};
use crate::fit::fit;
use crate::options::Options;
use crate::simd::Cpu;
use crate::storage::Storage;
use crate::{check, memory};
use chain::Chain;
use hidden::{Place, TIGHT};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Each round takes time in proportion to the original, and finds less than the one before.
const MOST_ROUNDS: usize = 12;

impl Along<'_> {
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
        } else if basis.wraps() {
            found - 1
        } else {
            0
        };
        if removable == 0 {
            return Err(Cause::NoSuchKnot { value, start, end }.into());
        }
        let original = self.gather()?;
        let (result, bound) = coarsen(
            &original,
            Some((value, found - times.min(removable))),
            tolerance,
            options.cpu(),
        )?;
        let result = result.as_ref().unwrap_or(&original);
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
        let (result, bound) = coarsen(&original, None, tolerance, options.cpu())?;
        self.approximation(result.as_ref().unwrap_or(&original), bound, options)
    }
}

/// `original` with fewer knots, if any can go, and the bound. `only` names the one knot to remove
/// and how many copies of it must stay.
fn coarsen(
    original: &Bundle,
    only: Option<(f64, usize)>,
    tolerance: f64,
    cpu: Cpu,
) -> Result<(Option<Bundle>, f64)> {
    let frame = &Frame::of(original)?;
    let search =
        |spared: &[f64]| Search { original, frame, only, spared, tolerance, cpu, best: None }.run();
    let retry = |best: (Bundle, Distance), spared: &[f64]| -> Result<_> {
        let other = if spared.is_empty() { None } else { search(spared)? };
        Ok(other.filter(|other| other.0.knots.len() < best.0.knots.len()).unwrap_or(best))
    };
    let Some(mut best) = search(&[])? else { return Ok((None, 0.0)) };
    if only.is_none() && tolerance < TIGHT * frame.unit {
        let hidden = hidden::knots(original.basis(), &best.0, frame)?;
        best = retry(best, &hidden)?;
        for place in [Place::Within, Place::Below, Place::Above] {
            let displaced = hidden::displaced(original.basis(), best.0.basis(), place)?;
            best = retry(best, &displaced)?;
        }
    }
    Ok((Some(best.0), best.1.largest()))
}

/// The interval that a removal would change, and its cost.
type HeldBack = ((f64, f64), f64);

struct Search<'a> {
    original: &'a Bundle,
    frame: &'a Frame,
    only: Option<(f64, usize)>,
    /// Sorted knots that stay, as often as they are listed, until nothing else can go.
    spared: &'a [f64],
    tolerance: f64,
    cpu: Cpu,
    best: Option<(Bundle, Distance)>,
}

impl Search<'_> {
    fn run(mut self) -> Result<Option<(Bundle, Distance)>> {
        let mut budget = self.tolerance;
        for _ in 0..MOST_ROUNDS {
            let mut more = false;
            if let Some((smaller, held_back)) = self.round(budget)? {
                let distance = Distance::between(self.original, &smaller, self.frame, self.cpu)?;
                more = held_back
                    .iter()
                    .any(|&((low, high), cost)| distance.over(low, high) + cost <= budget);
                if !self.offer(smaller, distance) {
                    // Rounding, or the slack in the rational bound, has outrun the sums.
                    (budget, more) = (budget / 4.0, true);
                }
            }
            if !more && !self.undo_drift()? && std::mem::take(&mut self.spared).is_empty() {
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
        let drifted = distance.largest() > 10.0 * self.frame.floor()
            && self.original.knots.len() > 2 * bundle.knots.len();
        if !drifted
            || self.tolerance >= TIGHT * self.frame.unit
            || hidden::clusters(self.original.basis(), bundle.basis()).next().is_none()
        {
            return Ok(false);
        }
        let goal = distance.largest() / 2.0;
        let fitted = fit(self.original, bundle.basis(), 1, self.frame, self.cpu)?;
        Ok(fitted.is_some_and(|(bundle, distance)| {
            distance.largest() < goal && self.offer(bundle, distance)
        }))
    }

    fn current(&self) -> &Bundle {
        self.best.as_ref().map_or(self.original, |best| &best.0)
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
    fn candidates(&self) -> impl Iterator<Item = (usize, usize)> {
        let basis = self.current().basis();
        let (start, inside) = (basis.domain().0, basis.interior());
        let mut index = if basis.wraps() { count_below(basis.knots, start) } else { inside.start };
        runs(&basis.knots[index..inside.end]).filter_map(move |(knot, times)| {
            index += times;
            let needed = multiplicity(self.spared, knot).max(usize::from(knot == start));
            let stay =
                self.only.map_or(needed, |(only, stay)| if knot == only { stay } else { times });
            (times > stay).then(|| (index - times, times - stay))
        })
    }

    /// Removes what `budget` allows. If that is anything, also gives the removals that only the
    /// sums have held back.
    fn round(&self, budget: f64) -> Result<Option<(Bundle, Vec<HeldBack>)>> {
        if self.candidates().next().is_none() {
            return Ok(None);
        }
        let mut chain =
            Chain::new(self.current(), self.frame, self.best.as_ref().map(|best| &best.1))?;
        // Costs are not negative, so they order as their bits do.
        let entry = |chain: &mut Chain<'_>, node: usize, copies: usize| {
            chain
                .cost(node)
                .filter(|&cost| cost <= budget)
                .map(|cost| Reverse((cost.to_bits(), node, copies)))
        };
        // A push always follows a pop, so the heap never allocates.
        let mut queue = BinaryHeap::from(memory::collect(
            self.candidates().filter_map(|(node, copies)| entry(&mut chain, node, copies)),
        )?);
        let (mut removed, mut held_back) = (false, Vec::new());
        while let Some(Reverse((_, node, copies))) = queue.pop() {
            // Its neighbours may have gone since it was queued. If it is still nearly the cheapest,
            // another turn through the queue would only cost time.
            let Some(Reverse((bits, ..))) = entry(&mut chain, node, copies) else { continue };
            let (cost, twin) = (f64::from_bits(bits), chain.twin(node));
            if queue.peek().is_some_and(|next| cost > 2.0 * f64::from_bits(next.0.0)) {
                queue.push(Reverse((bits, node, copies)));
            } else if chain.spent() + cost > budget {
                memory::extend(&mut held_back, [(chain.reach(), cost)])?;
            } else if chain.remove(cost) {
                removed = true;
                queue.extend(
                    twin.filter(|_| copies > 1)
                        .and_then(|twin| entry(&mut chain, twin, copies - 1)),
                );
            }
        }
        removed.then(|| Ok((chain.to_bundle()?, held_back))).transpose()
    }

    /// In a period of few points, the equations of a removal overlap themselves. There each knot is
    /// tried by fitting the original afresh.
    fn refit_short_period(&mut self) -> Result<()> {
        let source = self.original.basis();
        let mut next = 0;
        while source.wraps() && self.current().nodes().len() <= source.degree + 1 {
            let Some((index, _)) = self.candidates().nth(next) else { break };
            let current = self.current();
            let period =
                memory::collect(current.nodes().filter(|&i| i != index).map(|i| current.knots[i]))?;
            let knots = source.unwrap_alike(source.degree, &period)?;
            let fitted = fit(self.original, source.with_knots(&knots), 1, self.frame, self.cpu)?;
            next +=
                usize::from(!fitted.is_some_and(|(bundle, distance)| self.offer(bundle, distance)));
        }
        Ok(())
    }
}
