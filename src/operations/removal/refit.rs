//! The phase that removes knots at a discount, and fits afresh.
//!
//! The cost of a removal moves only the nearest points, and bounds the change by their control polygon.
//! A fit of the whole, measured on finer knots, is several times closer. So each round removes what a
//! multiple of the tolerance allows, fits, and puts back a knot wherever the fit misses.

use super::cull::{Discounts, Goal};
use super::search::Search;
use crate::basis::{Basis, Run, Span, count_below, unite};
use crate::operations::fit;
use crate::operations::gate::{Distance, Measured};
use crate::support::error::Result;
use crate::support::memory;

/// How much of its cost a removal keeps after the fit. These and the counts below were chosen on real
/// CAD curves.
const AFTER_FIT: Discounts = [0.5, 0.28, 0.24, 0.12];
const MOST_ROUNDS: usize = 3;
const FITS_PER_ROUND: usize = 3;
/// The parts of a changed span in which the fit is made, and the parts of those in which it is bounded.
const PARTS: usize = 3;
/// A removal that costs less than this share of the tolerance is not why a fit misses it.
const TRIFLE: f64 = 0.01;

/// What the phase came to.
pub(super) enum Refit {
    /// A fit passed, or no removal is within reach. Cautious culls would add next to nothing.
    Settled,
    /// No fit passed, though some of the knots may well go.
    Missed,
}

/// What the fits of one round came to.
enum Round {
    Passed(Measured),
    /// The very first fit asked for every removed knot back.
    AllNeeded,
    Missed,
}

impl Search<'_> {
    /// Runs rounds of a discounted cull and its fits. Each round after the first tries only the
    /// removals that the one before held back, and that its measured distance leaves room for.
    pub(super) fn refit(&mut self) -> Result<Refit> {
        let mut hopeful = Vec::new();
        for round in 0..MOST_ROUNDS {
            let goal = if round == 0 { self.goal } else { Goal::Only(&hopeful) };
            let mut costly = Vec::new();
            let note_costly = |knot: f64, cost: f64| {
                let is_costly = cost > TRIFLE * self.tolerance;
                if is_costly { memory::push(&mut costly, knot) } else { Ok(()) }
            };
            let culled = self.cull_reporting(goal, self.tolerance, &[], AFTER_FIT, note_costly)?;
            let Some(cull) = culled else { break };
            costly.sort_unstable_by(f64::total_cmp);
            match self.fit_putting_back(cull.smaller.knots, costly)? {
                Round::Passed(fitted) => {
                    let held_back = cull.held_back.iter();
                    let fitting =
                        held_back.filter(|knot| knot.fits(fitted.distance(), self.tolerance));
                    hopeful = unite(fitting.map(|held| Run::new(held.knot, 0)))?;
                    self.best = Some(fitted);
                }
                Round::Missed if round == 0 => return Ok(Refit::Missed),
                Round::Missed | Round::AllNeeded => break,
            }
        }
        Ok(Refit::Settled)
    }

    /// Fits on `knots`. Each time that misses, it puts back more of the sorted knots `removed`.
    fn fit_putting_back(&self, mut knots: Vec<f64>, mut removed: Vec<f64>) -> Result<Round> {
        let current = self.current().basis();
        let finer = FinerKnots::new(self.guide.original().basis(), current.with_knots(&knots))?;
        let reference = self.guide.reference(current, finer.for_fit.into_iter())?;
        for attempt in 1..=FITS_PER_ROUND {
            let basis = current.with_knots(&knots);
            let fitted = fit::nearest_to(&reference, self.keep(), basis, &finer.for_bound)?;
            let Some(fitted) = self.against_original(fitted)? else { break };
            if fitted.bound().is_within(self.tolerance) {
                return Ok(Round::Passed(fitted));
            }
            let back = take_near_peaks(&mut removed, fitted.distance(), self.tolerance, attempt)?;
            let are_all_back = knots.len() + back.len() >= current.knots.len();
            if are_all_back && attempt == 1 {
                return Ok(Round::AllNeeded);
            }
            if are_all_back || back.is_empty() || attempt == FITS_PER_ROUND {
                break;
            }
            knots = with_more_knots(basis, &back)?;
        }
        Ok(Round::Missed)
    }
}

/// Takes from the sorted `knots` the `count` nearest to each peak of `distance` above `level`.
fn take_near_peaks(
    knots: &mut Vec<f64>,
    distance: &Distance,
    level: f64,
    count: usize,
) -> Result<Vec<f64>> {
    let mut is_taken = memory::filled(knots.len(), false)?;
    for peak in distance.peaks(level) {
        let mut low = count_below(knots, peak);
        let mut high = low;
        for _ in 0..count.min(knots.len()) {
            let is_nearer_below =
                low > 0 && knots.get(high).is_none_or(|above| peak - knots[low - 1] < above - peak);
            if is_nearer_below {
                low -= 1;
            } else {
                high += 1;
            }
        }
        is_taken[low..high].fill(true);
    }
    let mut taken = Vec::new();
    let mut left = Vec::new();
    for (&knot, is_taken) in knots.iter().zip(is_taken) {
        memory::push(if is_taken { &mut taken } else { &mut left }, knot)?;
    }
    *knots = left;
    Ok(taken)
}

/// The knots of `basis` with `more`, which lie in its domain or on its seam.
pub(crate) fn with_more_knots(basis: Basis<'_>, more: &[f64]) -> Result<Vec<f64>> {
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

/// A span that is left after a cull.
struct CoarseSpan {
    end: f64,
    /// The number of the original's spans in it.
    original_spans: usize,
    /// Whether a knot has gone from inside it or from one of its ends.
    is_changed: bool,
}

/// The spans of `coarse`, whose knots are among those of `original`. Those at a seam count as changed.
fn coarse_spans(original: Basis<'_>, coarse: Basis<'_>) -> Result<Vec<CoarseSpan>> {
    let mut kept = coarse.interior_runs(coarse.degree).peekable();
    let mut spans = memory::with_capacity(coarse.point_count() + 1)?;
    let mut original_spans = 1;
    let mut is_changed = coarse.wraps();
    for run in original.interior_runs(original.degree) {
        if let Some(left) = kept.next_if(|left| left.knot == run.knot) {
            let has_lost_copies = left.multiplicity < run.multiplicity;
            is_changed |= has_lost_copies;
            spans.push(CoarseSpan { end: run.knot, original_spans, is_changed });
            original_spans = 1;
            is_changed = has_lost_copies;
        } else {
            original_spans += 1;
            is_changed = true;
        }
    }
    is_changed |= coarse.wraps();
    spans.push(CoarseSpan { end: original.end(), original_spans, is_changed });
    Ok(spans)
}

/// Simple knots to add to the original, so that control points lie closer to the curves.
#[derive(Default)]
struct FinerKnots {
    /// Added before fitting.
    for_fit: Vec<f64>,
    /// Added after those, only to bound the distance.
    for_bound: Vec<f64>,
}

impl FinerKnots {
    /// For a fit on `coarse`. Only spans near a removed knot need any, and they need fewer where
    /// `original` has knots of its own.
    fn new(original: Basis<'_>, coarse: Basis<'_>) -> Result<Self> {
        let spans = coarse_spans(original, coarse)?;
        let parts_for_bound = PARTS * PARTS * original.degree.div_ceil(3);
        let mut finer = Self::default();
        let mut at = 0;
        for span in original.spans() {
            if spans[at].end <= span.start {
                at += 1;
            }
            let nearby = &spans[at.saturating_sub(1)..spans.len().min(at + 2)];
            if nearby.iter().any(|span| span.is_changed) {
                let own = spans[at].original_spans;
                let parts = PARTS.div_ceil(own);
                finer.cut(span, parts, parts_for_bound.div_ceil(own * parts).max(1))?;
            }
        }
        Ok(finer)
    }

    /// Cuts `span` in `parts` for the fit, and each of those in `subparts` for the bound.
    fn cut(&mut self, span: Span, parts: usize, subparts: usize) -> Result<()> {
        let step = (span.end - span.start) / (parts * subparts) as f64;
        let mut previous = span.start;
        for part in 0..parts {
            for subpart in 0..subparts {
                let knot = span.start + step * (part * subparts + subpart) as f64;
                if previous < knot && knot < span.end {
                    let list = if subpart == 0 { &mut self.for_fit } else { &mut self.for_bound };
                    memory::push(list, knot)?;
                    previous = knot;
                }
            }
        }
        Ok(())
    }
}
