//! Fewer points, by removing boldly and fitting afresh.
//!
//! The cost of a removal moves only the nearest points, and bounds the change by their control polygon.
//! A fit of the whole, measured on finer knots, is several times closer. So each round removes what a
//! multiple of the tolerance allows, fits, and puts back a knot wherever the fit misses.

use super::{Goal, Round, Search};
use crate::basis::{Basis, Run, Span, count_below, unite};
use crate::operations::bundle::Distance;
use crate::operations::fit::Fitter;
use crate::support::error::Result;
use crate::support::memory;

/// How much of its cost a removal keeps after the fit, by the continuous derivatives at its knot. These
/// and the counts below were chosen on real CAD curves.
const AFTER_FIT: [f64; 4] = [0.5, 0.28, 0.24, 0.12];
const ROUNDS: usize = 3;
/// The fits of one round.
const TRIES: usize = 3;
/// The parts of a changed span in which the fit is made, and the parts of those in which it is bounded.
const PARTS: usize = 3;

impl Search<'_> {
    /// Says whether a cautious search is still worth making.
    pub(super) fn thin(&mut self) -> Result<bool> {
        let (original, mut hopeful) = (self.fitter.original, Vec::new());
        for round in 0..ROUNDS {
            let goal = if round == 0 { Goal::All } else { Goal::Only(&hopeful) };
            let Some(Round { smaller, held_back, mut costly }) =
                self.round(goal, self.tolerance, &[], AFTER_FIT)?
            else {
                return Ok(false);
            };
            let (parts, cuts) = finer_knots(original.basis(), smaller.basis())?;
            let knots = original.basis().common_knots(original.basis(), parts.into_iter())?;
            let fine =
                original.clamped_onto(Basis::new(original.degree, &knots), self.fitter.cpu)?;
            let mut knots = smaller.knots;
            costly.sort_unstable_by(f64::total_cmp);
            for attempt in 1..=TRIES {
                let basis = self.current().basis().with_knots(&knots);
                let fitted = Fitter { original: &fine, ..self.fitter }.fit_within(basis, &cuts)?;
                let Some((bundle, distance)) = fitted else { return Ok(round == 0) };
                if distance.largest() <= self.tolerance {
                    let fitting =
                        held_back.iter().filter(|removal| removal.fits(&distance, self.tolerance));
                    hopeful = unite(fitting.map(|removal| Run::new(removal.knot, 0)))?;
                    self.best = Some((bundle, distance));
                    break;
                }
                let back = self.put_back(&mut costly, &distance, attempt)?;
                let are_all_back = knots.len() + back.len() >= self.current().knots.len();
                if attempt == TRIES || back.is_empty() || are_all_back {
                    return Ok(round == 0 && (attempt > 1 || !are_all_back));
                }
                knots = with_knots(basis, &back)?;
            }
        }
        Ok(false)
    }

    /// Takes from the sorted `lost`, for each peak of `distance` above the tolerance, the `count` nearest.
    fn put_back(&self, lost: &mut Vec<f64>, distance: &Distance, count: usize) -> Result<Vec<f64>> {
        let mut back = memory::collect(distance.peaks(self.tolerance).flat_map(|place| {
            let [mut low, mut high] = [count_below(lost, place); 2];
            for _ in 0..count.min(lost.len()) {
                let is_below = low > 0
                    && lost.get(high).is_none_or(|above| place - lost[low - 1] < above - place);
                if is_below { low -= 1 } else { high += 1 }
            }
            low..high
        }))?;
        back.sort_unstable();
        back.dedup();
        let (knots, mut indices) = (memory::collect(back.iter().map(|&i| lost[i]))?, 0..);
        lost.retain(|_| indices.next().is_some_and(|i| back.binary_search(&i).is_err()));
        Ok(knots)
    }
}

/// The simple knots to add to `original` for a fit on `coarse`, and those to add after them for its
/// bound. Only spans near a lost knot need any, and fewer where the original has its own.
fn finer_knots(original: Basis<'_>, coarse: Basis<'_>) -> Result<(Vec<f64>, Vec<f64>)> {
    let (p, mut kept) = (original.degree, coarse.interior_runs(coarse.degree).peekable());
    // For each span of `coarse`: its end, the original's spans in it, and whether it has lost a knot.
    let mut spans = memory::with_capacity(coarse.point_count() + 1)?;
    let (mut own, mut is_changed) = (1, coarse.wraps());
    for Run { knot, multiplicity: times } in original.interior_runs(p) {
        match kept.next_if(|run| run.knot == knot) {
            Some(run) => {
                spans.push((knot, own, is_changed || run.multiplicity < times));
                (own, is_changed) = (1, run.multiplicity < times);
            }
            None => (own, is_changed) = (own + 1, true),
        }
    }
    spans.push((original.domain().1, own, is_changed || coarse.wraps()));
    let (mut parts, mut cuts, mut at) = (Vec::new(), Vec::new(), 0);
    for Span { start: low, end: high } in original.spans() {
        at += usize::from(spans[at].0 <= low);
        if spans[at.saturating_sub(1)..spans.len().min(at + 2)].iter().any(|span| span.2) {
            let for_fit = PARTS.div_ceil(spans[at].1);
            let each = (PARTS * PARTS * p.div_ceil(3)).div_ceil(spans[at].1 * for_fit).max(1);
            let (column, mut previous) = ((high - low) / (for_fit * each) as f64, low);
            memory::reserve(&mut parts, for_fit)?;
            memory::reserve(&mut cuts, for_fit * each)?;
            for (part, cut) in (0..for_fit).flat_map(|part| (0..each).map(move |cut| (part, cut))) {
                let knot = low + column * (part * each + cut) as f64;
                if previous < knot && knot < high {
                    if cut == 0 { &mut parts } else { &mut cuts }.push(knot);
                    previous = knot;
                }
            }
        }
    }
    Ok((parts, cuts))
}

/// The knots of `basis` with the sorted `more`, which lie in its domain or on its seam.
fn with_knots(basis: Basis<'_>, more: &[f64]) -> Result<Vec<f64>> {
    let (start, end) = basis.domain();
    let own = if basis.wraps() {
        &basis.knots[count_below(basis.knots, start)..count_below(basis.knots, end)]
    } else {
        basis.knots
    };
    let mut knots = memory::collect(own.iter().chain(more).copied())?;
    knots.sort_unstable_by(f64::total_cmp);
    if basis.wraps() { basis.unwrap_alike(basis.degree, &knots) } else { Ok(knots) }
}
