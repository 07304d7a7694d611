//! Which knots a fit needs.
//!
//! The source's knots keep their continuity. If a fit on those misses the tolerance, knots are
//! spread between them so that every span has the same error, which at degree q falls as the span
//! to the power q + 1. Spans that still miss are halved, and then each added knot is tried without.

use super::spacing::{Knot, Partition};
use crate::basis::{Basis, Run, Span, clamped_knots, expand, multiplicity};
use crate::operations::bundle::{DirectionView, FLOORS_IN_NOISE};
use crate::operations::gate::{Distance, Gate, Measured};
use crate::support::error::{Cause, ErrorKind, Result};
use crate::support::limits::MAX_PLAIN_DEGREE;
use crate::support::memory;
use crate::support::options::Options;

/// The parts of a span in which the error is bounded, unless the fit is exact anyway.
pub(crate) const PARTS: usize = 4;

/// How often knots are spread afresh.
const SPREADS: usize = 7;
/// The first spreads may miss through poor predictions. A later miss means that the aim is too high.
const ROUGH_SPREADS: usize = 3;
/// The share of the tolerance that a spread aims at, and the factor that lowers it after a miss.
const FIRST_AIM: f64 = 0.95;
const LOWER_AIM: f64 = 0.85;
/// The most by which one spread multiplies a span, since a coarse fit predicts poorly.
const MOST_GROWTH: f64 = 16.0;
/// A fit with more spans than this predicts well enough to be given up on, if it asks for
/// `HOPELESS` times the knots that are worth trying.
const RELIABLE_SPANS: usize = 256;
const HOPELESS: f64 = 4.0;

/// How often spans are halved. That leaves a span a few thousand doubles wide.
const HALVINGS: usize = 40;

/// How often one set of knots is tried without, each time keeping those near a miss.
const PRUNING_TRIES: usize = 3;
/// In double-double each fit is slow, so knots this close are tried together, and fewer of them go.
const SLOW_PRUNING_STRIDE: usize = 3;

/// The most knots that are added to a cheap curve, beside those for each span of the source.
const MOST_ADDED: usize = 1 << 17;
/// The allowance shrinks with the width of a patch up to this width, and no further.
const WIDEST_COUNTED: usize = 64;
/// At this degree the work for a knot has doubled. It grows with the square.
const DEGREE_OF_DOUBLE_COST: usize = 10;
/// How many times slower double-double arithmetic is.
const DOUBLE_DOUBLE_COST: usize = 30;
const USUAL_ALLOWANCE: Allowance = Allowance { least: 256, per_span: 16 };
/// A rise to a high degree needs few knots, if it can be solved at all.
const HIGH_RISE_ALLOWANCE: Allowance = Allowance { least: 64, per_span: 4 };

/// The knots that are worth trying however costly each is.
struct Allowance {
    least: usize,
    /// More for each span of the source.
    per_span: usize,
}

/// A fit that knows how far it is from its original.
pub(crate) trait Candidate {
    fn distance(&self) -> &Distance;
}

impl Candidate for Measured {
    fn distance(&self) -> &Distance {
        Measured::distance(self)
    }
}

/// The fit on a basis, with each span compared in a number of parts, if there is a valid one.
type Fit<'a, C> = &'a dyn Fn(Basis<'_>, usize) -> Result<Option<C>>;

/// The outcome of fitting on some knots.
struct Attempt<C> {
    knots: Vec<Knot>,
    /// The bound on each span, or infinities if there is no valid fit.
    errors: Vec<f64>,
    fit: Option<C>,
}

impl<C> Attempt<C> {
    /// The bound on the whole domain.
    fn bound(&self) -> f64 {
        self.errors.iter().copied().fold(0.0, f64::max)
    }

    /// The fit of an attempt that passes.
    fn into_fit(self) -> Result<C> {
        Ok(self.fit.ok_or(Cause::Internal)?)
    }
}

/// A search for the knots of a fit to the spline of `view`.
pub(crate) struct KnotSearch<'a, C> {
    pub(crate) view: DirectionView<'a>,
    /// The degree of the fit.
    pub(crate) degree: usize,
    pub(crate) tolerance: f64,
    /// The smallest bound that a fit can have.
    pub(crate) floor: f64,
    pub(crate) options: &'a Options,
    pub(crate) fit: Fit<'a, C>,
}

impl<'a, C: Candidate> KnotSearch<'a, C> {
    /// A search for a fit that `gate` admits.
    pub(super) fn for_gate(
        gate: &Gate<'a>,
        view: DirectionView<'a>,
        degree: usize,
        fit: Fit<'a, C>,
    ) -> Self {
        let floor = gate.bounding_box().floor();
        Self { view, degree, tolerance: gate.tolerance(), floor, options: gate.options(), fit }
    }

    /// A fit within the tolerance that has the source's knots, with their continuity.
    pub(crate) fn starting_at_source(&self) -> Result<C> {
        let source = self.view.basis();
        let inherit = |run: Run| Knot { value: run.knot, needed: self.inherited(run.multiplicity) };
        let knots = memory::collect(source.interior_runs(source.degree).map(inherit))?;
        // First measure each span whole. Subdivide only if that bound is above rounding or the tolerance.
        let mut first = self.attempt(knots, 1)?;
        if first.bound() > self.tolerance.min(FLOORS_IN_NOISE * self.floor) {
            first = self.attempt(first.knots, PARTS)?;
        }
        if self.passes(&first) && !first.knots.iter().any(|knot| knot.is_optional()) {
            return first.into_fit();
        }
        self.search(first)
    }

    /// A fit within the tolerance, if one is found from the knots of `basis`, which has the degree of
    /// the fit. Its multiple knots stay.
    pub(super) fn starting_at(&self, basis: Basis<'_>) -> Result<Option<C>> {
        let keep_multiple = |run: Run| match run.multiplicity {
            1 => Knot::optional(run.knot),
            needed => Knot { value: run.knot, needed },
        };
        let knots = memory::collect(basis.interior_runs(basis.degree).map(keep_multiple))?;
        match self.search(self.attempt(knots, PARTS)?) {
            Err(error) if error.kind() == ErrorKind::Tolerance => Ok(None),
            found => found.map(Some),
        }
    }

    /// The three phases: spreading, halving if no spread has passed, and pruning.
    fn search(&self, first: Attempt<C>) -> Result<C> {
        let passing = match self.spread_repeatedly(first)? {
            Spread::Passed(attempt) => attempt,
            Spread::Missed(attempt) => self.halve_until_passing(attempt)?,
            Spread::OutOfReach(attempt) => return Err(self.refusal(&attempt).into()),
        };
        self.prune(passing)?.into_fit()
    }

    /// Spreads the knots by the errors of the latest attempt, several times over.
    fn spread_repeatedly(&self, mut latest: Attempt<C>) -> Result<Spread<C>> {
        let mut best = None;
        let mut aim = FIRST_AIM;
        let mut is_out_of_reach = false;
        for round in 0..SPREADS {
            let passes = self.passes(&latest);
            if !passes && round >= ROUGH_SPREADS {
                aim *= LOWER_AIM;
            }
            let Some(demands) = self.demands(&latest, aim)? else {
                is_out_of_reach = true;
                break;
            };
            let knots = self.partition(&latest.knots).spread(&demands)?;
            // Once a fit passes, fit again only if that would use fewer knots.
            if passes && knots.len() >= latest.knots.len() {
                break;
            }
            let previous = std::mem::replace(&mut latest, self.attempt(knots, PARTS)?);
            if self.improves_on(&previous, best.as_ref()) {
                best = Some(previous);
            }
        }
        Ok(match best {
            _ if self.improves_on(&latest, best.as_ref()) => Spread::Passed(latest),
            Some(best) => Spread::Passed(best),
            None if is_out_of_reach => Spread::OutOfReach(latest),
            None => Spread::Missed(latest),
        })
    }

    /// How many spans each span of `attempt` should become, for an error of `aim` times the tolerance.
    /// `None` if the tolerance is out of reach.
    fn demands(&self, attempt: &Attempt<C>, aim: f64) -> Result<Option<Vec<f64>>> {
        if self.tolerance <= self.floor {
            return Ok(None);
        }
        let power = 1.0 / (self.degree + 1) as f64;
        let goal = aim * (self.tolerance - self.floor);
        // A span without a valid fit is halved.
        let demand = |&error: &f64| {
            if error.is_finite() { ((error - self.floor).max(0.0) / goal).powf(power) } else { 2.0 }
        };
        let mut demands = memory::collect(attempt.errors.iter().map(demand))?;
        let most = self.most_knots() as f64;
        if demands.len() > RELIABLE_SPANS && demands.iter().sum::<f64>() > HOPELESS * most {
            return Ok(None);
        }
        for demand in &mut demands {
            *demand = demand.min(MOST_GROWTH);
        }
        Ok((demands.iter().sum::<f64>() <= most).then_some(demands))
    }

    /// Halves each span that misses the tolerance, until none does.
    fn halve_until_passing(&self, mut latest: Attempt<C>) -> Result<Attempt<C>> {
        for _ in 0..HALVINGS {
            let misses = |span: usize| latest.errors[span] > self.tolerance;
            let knots = self.partition(&latest.knots).halved(misses)?;
            if knots.len() == latest.knots.len() || knots.len() > self.most_knots() {
                break;
            }
            latest = self.attempt(knots, PARTS)?;
            if self.passes(&latest) {
                return Ok(latest);
            }
        }
        Err(self.refusal(&latest).into())
    }

    /// Tries the fit without each optional knot. Knots far enough apart hardly affect each other,
    /// so they are tried together.
    fn prune(&self, mut best: Attempt<C>) -> Result<Attempt<C>> {
        let is_slow = self.highest_degree() > MAX_PLAIN_DEGREE;
        let stride = if is_slow { SLOW_PRUNING_STRIDE } else { 2 * self.degree + 3 };
        let all = memory::copied(&best.knots)?;
        for offset in 0..stride {
            let apart = all.iter().skip(offset).step_by(stride);
            let optional = apart.filter(|knot| knot.is_optional()).map(|knot| knot.value);
            if let Some(fewer) = self.without(&best.knots, memory::collect(optional)?)? {
                best = fewer;
            }
        }
        Ok(best)
    }

    /// A passing attempt on `knots` without the sorted `dropped`, or without those of them that are not
    /// near a miss.
    fn without(&self, knots: &[Knot], mut dropped: Vec<f64>) -> Result<Option<Attempt<C>>> {
        for _ in 0..PRUNING_TRIES {
            if dropped.is_empty() {
                break;
            }
            let kept = knots.iter().filter(|knot| multiplicity(&dropped, knot.value) == 0);
            let trial = self.attempt(memory::collect(kept.copied())?, PARTS)?;
            if self.passes(&trial) {
                return Ok(Some(trial));
            }
            let tried = dropped.len();
            dropped.retain(|&value| self.passes_near(&trial, value));
            if dropped.len() == tried {
                break;
            }
        }
        Ok(None)
    }

    /// Fits on `knots`, with the source's seam if it wraps and otherwise with clamped ends.
    fn attempt(&self, knots: Vec<Knot>, parts: usize) -> Result<Attempt<C>> {
        self.options.cancel.poll()?;
        let source = self.view.basis();
        let (start, end) = source.domain();
        let inside = expand(knots.iter().map(|knot| Run::new(knot.value, knot.needed.max(1))));
        let vector = if source.wraps() {
            let seam = Run::new(start, self.inherited(multiplicity(source.knots, start)).max(1));
            source.unwrap_alike(self.degree, &memory::collect(expand([seam]).chain(inside))?)?
        } else {
            clamped_knots(self.degree, (start, end), inside)?
        };
        let basis = Basis { degree: self.degree, knots: &vector, periodic: source.periodic };
        self.view.checked_size(basis.into(), self.options.max_values)?;

        let fit = (self.fit)(basis, parts)?;
        let partition = self.partition(&knots);
        let error = |span: Span| match &fit {
            Some(fit) => fit.distance().over(span.start, span.end),
            None => f64::INFINITY,
        };
        let errors =
            memory::collect((0..partition.span_count()).map(|i| error(partition.span(i))))?;
        Ok(Attempt { knots, errors, fit })
    }

    /// Whether `attempt` is within the tolerance.
    fn passes(&self, attempt: &Attempt<C>) -> bool {
        attempt.bound() <= self.tolerance
    }

    /// Whether `attempt` is within the tolerance on the spans that a knot at `value` would affect.
    fn passes_near(&self, attempt: &Attempt<C>, value: f64) -> bool {
        let reach = self.degree + 1;
        let span = attempt.knots.partition_point(|knot| knot.value < value);
        let near = span.saturating_sub(reach)..attempt.errors.len().min(span + reach + 1);
        attempt.errors[near].iter().all(|&error| error <= self.tolerance)
    }

    /// Whether `attempt` passes, with fewer knots than the `best` so far.
    fn improves_on(&self, attempt: &Attempt<C>, best: Option<&Attempt<C>>) -> bool {
        self.passes(attempt) && best.is_none_or(|best| attempt.knots.len() < best.knots.len())
    }

    /// Why the search ends at `last`, which misses the tolerance.
    fn refusal(&self, last: &Attempt<C>) -> Cause {
        Cause::Tolerance { tolerance: self.tolerance, reached: last.bound() }
    }

    /// The multiplicity that gives the fit the continuity of a source knot that occurs `times` times.
    fn inherited(&self, times: usize) -> usize {
        (times + self.degree).saturating_sub(self.view.basis().degree)
    }

    /// The source's domain, cut at `knots`.
    fn partition<'k>(&self, knots: &'k [Knot]) -> Partition<'k> {
        let (start, end) = self.view.basis().domain();
        Partition { domain: Span { start, end }, knots }
    }

    /// The degree of the source or of the fit, whichever is higher.
    fn highest_degree(&self) -> usize {
        self.view.basis().degree.max(self.degree)
    }

    /// The most knots that are worth trying. It is fewer where each costs more, so that a tolerance
    /// out of reach is refused in seconds.
    fn most_knots(&self) -> usize {
        let source = self.view.basis();
        let highest = self.highest_degree();
        // On the common basis, each knot is repeated by the difference of the degrees.
        let repeats = source.degree.abs_diff(self.degree).div_ceil(1 + PARTS).max(1);
        let cost = self.view.width().min(WIDEST_COUNTED)
            * repeats
            * (1 + highest.pow(2) / DEGREE_OF_DOUBLE_COST.pow(2))
            * if highest > MAX_PLAIN_DEGREE { DOUBLE_DOUBLE_COST } else { 1 };
        let is_high_rise = self.degree >= source.degree && self.degree > MAX_PLAIN_DEGREE;
        let allowance = if is_high_rise { HIGH_RISE_ALLOWANCE } else { USUAL_ALLOWANCE };
        (MOST_ADDED / cost).max(allowance.least) + allowance.per_span * source.spans().count()
    }
}

/// How the spreading of knots has ended.
enum Spread<C> {
    /// With this attempt, the smallest of those within the tolerance.
    Passed(Attempt<C>),
    /// With this last attempt, which halving may mend.
    Missed(Attempt<C>),
    /// With this last attempt, whose errors ask for more knots than are worth trying.
    OutOfReach(Attempt<C>),
}
