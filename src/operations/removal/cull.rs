//! One pass over a bundle that removes knots, the cheapest first, within a budget.

use super::chain::Chain;
use super::search::Search;
use crate::basis::{Basis, Run, count_below, multiplicity, runs};
use crate::operations::bundle::Bundle;
use crate::operations::gate::{Distance, Measured};
use crate::support::error::Result;
use crate::support::memory;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A removal whose cost has risen in the queue still goes at once, if it is within this factor of the
/// cheapest. Another turn through the queue would only cost time.
const NEARLY_CHEAPEST: f64 = 2.0;

/// The share of its cost that a removal is charged, by the continuous derivatives at its knot: none,
/// one, two, and three or more.
pub(super) type Discounts = [f64; 4];

/// No discount.
pub(super) const FULL_COST: Discounts = [1.0; 4];

/// Which knots may go.
#[derive(Clone, Copy)]
pub(crate) enum Goal<'a> {
    All,
    /// These rising knots, each with the number of its copies that must stay.
    Only(&'a [Run]),
}

/// A knot that may go.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Candidate {
    /// The index of its first copy.
    pub(super) node: usize,
    /// How many copies may go.
    copies: usize,
}

impl Goal<'_> {
    /// The knots of `basis` that may go. The sorted knots `spared` stay as often as they are listed, and
    /// so does one copy of a seam.
    pub(super) fn candidates(
        self,
        basis: Basis<'_>,
        spared: &[f64],
    ) -> impl Iterator<Item = Candidate> {
        let seam = basis.start();
        let interior = basis.interior();
        let mut next = if basis.wraps() { count_below(basis.knots, seam) } else { interior.start };
        runs(&basis.knots[next..interior.end]).filter_map(move |run| {
            let node = next;
            next += run.multiplicity;
            let staying = self.staying(run).max(multiplicity(spared, run.knot));
            let copies =
                run.multiplicity.saturating_sub(staying.max(usize::from(run.knot == seam)));
            (copies > 0).then_some(Candidate { node, copies })
        })
    }

    /// How many copies of `run` this goal leaves alone.
    fn staying(self, run: Run) -> usize {
        let Self::Only(listed) = self else { return 0 };
        match listed.get(listed.partition_point(|other| other.knot < run.knot)) {
            Some(found) if found.knot == run.knot => found.multiplicity,
            _ => run.multiplicity,
        }
    }
}

/// A removal and its cost. Costs are not negative, so they order as their bits do.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Priced {
    cost_bits: u64,
    candidate: Candidate,
}

impl Priced {
    fn cost(self) -> f64 {
        f64::from_bits(self.cost_bits)
    }
}

/// A removal that fits the budget alone, but not on top of those before it.
pub(super) struct HeldBack {
    pub(super) knot: f64,
    /// The parameters between which it would change the shape.
    reach: [f64; 2],
    cost: f64,
}

impl HeldBack {
    /// Whether it fits `budget` on top of a measured `distance`.
    pub(super) fn fits(&self, distance: &Distance, budget: f64) -> bool {
        let [low, high] = self.reach;
        distance.over(low, high) + self.cost <= budget
    }
}

/// What a cull leaves.
pub(super) struct Cull {
    pub(super) smaller: Bundle,
    pub(super) held_back: Vec<HeldBack>,
}

impl Search<'_> {
    /// Removes from the current bundle what `goal` and `budget` allow. `None` if that is nothing.
    pub(super) fn cull(
        &self,
        goal: Goal<'_>,
        budget: f64,
        spared: &[f64],
        discounts: Discounts,
    ) -> Result<Option<Cull>> {
        self.cull_reporting(goal, budget, spared, discounts, |_, _| Ok(()))
    }

    /// As [`cull`](Self::cull), and calls `report` with the knot and the cost of each removal.
    pub(super) fn cull_reporting(
        &self,
        goal: Goal<'_>,
        budget: f64,
        spared: &[f64],
        discounts: Discounts,
        mut report: impl FnMut(f64, f64) -> Result<()>,
    ) -> Result<Option<Cull>> {
        let current = self.current();
        let mut candidates = goal.candidates(current.basis(), spared).peekable();
        if candidates.peek().is_none() {
            return Ok(None);
        }
        let options = self.gate.options();
        options.cancel.poll()?;
        let mut pacer = options.cancel.pacer();
        let work = current.width * (current.dim + 1) * (current.degree + 2);
        let spent = self.best.as_ref().map(Measured::distance);
        let mut chain =
            Chain::new(current, self.gate.bounding_box(), spent, options.keep_tangents)?;
        let price = |chain: &mut Chain<'_>, candidate: Candidate| {
            let cost = chain.prepare(candidate.node)? * discounts[chain.continuity().min(3)];
            (cost <= budget).then_some(Priced { cost_bits: cost.to_bits(), candidate })
        };

        let mut affordable = Vec::new();
        for candidate in candidates {
            pacer.advance(work)?;
            if let Some(priced) = price(&mut chain, candidate) {
                memory::push(&mut affordable, Reverse(priced))?;
            }
        }
        // A push always follows a pop, so the heap never allocates.
        let mut queue = BinaryHeap::from(affordable);
        let mut held_back = Vec::new();
        let mut has_removed = false;
        while let Some(Reverse(Priced { candidate, .. })) = queue.pop() {
            pacer.advance(3 * work)?;
            // Its neighbours may have gone since it was queued, so it is priced again.
            let Some(priced) = price(&mut chain, candidate) else { continue };
            let cost = priced.cost();
            let knot = current.knots[candidate.node];
            let next_copy = chain.next_copy(candidate.node).filter(|_| candidate.copies > 1);
            if queue.peek().is_some_and(|Reverse(next)| cost > NEARLY_CHEAPEST * next.cost()) {
                queue.push(Reverse(priced));
            } else if chain.spent() + cost > budget {
                memory::push(&mut held_back, HeldBack { knot, reach: chain.reach(), cost })?;
            } else if chain.remove(cost) {
                has_removed = true;
                report(knot, cost)?;
                if let Some(node) = next_copy {
                    let rest = Candidate { node, copies: candidate.copies - 1 };
                    queue.extend(price(&mut chain, rest).map(Reverse));
                }
            }
        }
        if !has_removed {
            return Ok(None);
        }
        Ok(Some(Cull { smaller: chain.to_bundle()?, held_back }))
    }
}
