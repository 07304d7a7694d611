//! Which knots a fit needs.
//!
//! The source's knots keep their continuity. If a fit on those misses the tolerance, knots are
//! spread between them so that every span has the same error, which at degree q falls as the span
//! to the power q + 1. Spans that still miss are halved, and then each added knot is tried without.

use crate::basis::{Basis, Run, clamped_knots, expand, multiplicity};
use crate::operations::bundle::{Bundle, DirectionView, Distance};
use crate::storage::BasisSize;
use crate::support::error::{Cause, ErrorKind, Result};
use crate::support::limits::MAX_PLAIN_DEGREE;
use crate::support::memory;
use crate::support::options::Options;

/// The parts of a span in which the error is bounded, unless the fit is exact anyway.
pub(crate) const PARTS: usize = 4;
/// How often knots are spread afresh, and then how often spans are halved.
const SPREADS: usize = 7;
const HALVINGS: usize = 40;
/// The most by which one spreading multiplies a span, since a coarse fit predicts poorly.
const MOST_GROWTH: f64 = 16.0;
/// A tolerance that needs more knots than this, plus 16 for each source span, is refused.
const MOST_ADDED: usize = 1 << 17;

/// A knot inside the domain. One that the source's continuity does not call for has `needed` 0,
/// and is simple.
#[derive(Clone, Copy)]
struct Knot {
    value: f64,
    needed: usize,
}

fn optional(value: f64) -> Knot {
    Knot { value, needed: 0 }
}

/// A fit, with the bound on each span, or infinities if there is no valid fit.
struct Attempt {
    knots: Vec<Knot>,
    errors: Vec<f64>,
    bundle: Option<Bundle>,
}

impl Attempt {
    /// Of one that passes.
    fn into_placed(self) -> Result<Placed> {
        Ok(Placed { bound: self.bound(), bundle: self.bundle.ok_or(Cause::Internal)? })
    }

    fn bound(&self) -> f64 {
        self.errors.iter().copied().fold(0.0, f64::max)
    }
}

/// The fit on a basis, with each span compared in a number of parts, if there is a valid one.
type Fit<'a> = &'a dyn Fn(Basis<'_>, usize) -> Result<Option<(Bundle, Distance)>>;

/// A fit within the tolerance.
pub(crate) struct Placed {
    pub(crate) bundle: Bundle,
    pub(crate) bound: f64,
}

/// A search for the knots of a fit to the spline `along`.
pub(crate) struct Placement<'a> {
    along: DirectionView<'a>,
    degree: usize,
    tolerance: f64,
    /// The smallest bound that a fit can have.
    floor: f64,
    options: &'a Options,
    fit: Fit<'a>,
}

impl<'a> Placement<'a> {
    pub(crate) fn new(
        along: DirectionView<'a>,
        degree: usize,
        (tolerance, floor): (f64, f64),
        options: &'a Options,
        fit: Fit<'a>,
    ) -> Self {
        Self { along, degree, tolerance, floor, options, fit }
    }

    fn passes(&self, attempt: &Attempt) -> bool {
        attempt.bound() <= self.tolerance
    }

    fn lowered(&self, times: usize) -> usize {
        (times + self.degree).saturating_sub(self.along.basis().degree)
    }

    /// The ends of each span between `knots`.
    fn spans<'k>(&self, knots: &'k [Knot]) -> impl Iterator<Item = (f64, f64)> + use<'k> {
        let ((start, end), values) =
            (self.along.basis().domain(), knots.iter().map(|knot| knot.value));
        std::iter::once(start).chain(values.clone()).zip(values.chain([end]))
    }

    /// Starts from the source's knots, which keep their continuity.
    pub(crate) fn search(&self) -> Result<Placed> {
        let source = self.along.basis();
        let inherited =
            source.interior_runs(source.degree).map(|Run { knot: value, multiplicity: times }| {
                Knot { value, needed: self.lowered(times) }
            });
        let mut latest = self.attempt(memory::collect(inherited)?, 1)?;
        if latest.bound() > self.tolerance.min(100.0 * self.floor) {
            latest = self.attempt(latest.knots, PARTS)?;
        }
        if self.passes(&latest) && latest.knots.iter().all(|knot| knot.needed > 0) {
            return latest.into_placed();
        }
        self.search_from(latest)?.into_placed()
    }

    /// Starts from the knots of `basis`, which has the degree of the fit. Its multiple knots stay.
    pub(crate) fn improve(&self, basis: Basis<'_>) -> Result<Option<Placed>> {
        let knots =
            basis.interior_runs(basis.degree).map(|Run { knot: value, multiplicity: times }| {
                Knot { value, needed: if times > 1 { times } else { 0 } }
            });
        match self.search_from(self.attempt(memory::collect(knots)?, PARTS)?) {
            Err(error) if error.kind() == ErrorKind::Tolerance => Ok(None),
            found => found?.into_placed().map(Some),
        }
    }

    fn search_from(&self, mut latest: Attempt) -> Result<Attempt> {
        let mut best: Option<Attempt> = None;
        let mut aim = 0.95;
        for round in 0..SPREADS + HALVINGS {
            let passes = self.passes(&latest);
            let knots = if round < SPREADS {
                // Early misses come from poor predictions, later ones from aiming too high.
                aim *= if passes || round < 3 { 1.0 } else { 0.85 };
                self.spread(&latest, aim)?
            } else if passes || best.is_some() {
                None
            } else {
                self.halve(&latest)?
            };
            // Once a fit passes, only fewer knots are worth another.
            let Some(knots) = knots.filter(|knots| !passes || knots.len() < latest.knots.len())
            else {
                break;
            };
            let previous = std::mem::replace(&mut latest, self.attempt(knots, PARTS)?);
            self.keep_smaller(&mut best, previous);
        }
        let reached = latest.bound();
        self.keep_smaller(&mut best, latest);
        self.prune(best.ok_or(Cause::Tolerance { tolerance: self.tolerance, reached })?)
    }

    fn keep_smaller(&self, best: &mut Option<Attempt>, attempt: Attempt) {
        if self.passes(&attempt)
            && best.as_ref().is_none_or(|best| attempt.knots.len() < best.knots.len())
        {
            *best = Some(attempt);
        }
    }

    /// Fits on `knots`, with the source's seam if it wraps and otherwise with clamped ends.
    fn attempt(&self, knots: Vec<Knot>, parts: usize) -> Result<Attempt> {
        let source = self.along.basis();
        let (start, end) = source.domain();
        let vector = if source.wraps() {
            let seam = Run::new(start, self.lowered(multiplicity(source.knots, start)).max(1));
            source.unwrap_alike(
                self.degree,
                &memory::collect(expand([seam]).chain(inside(&knots)))?,
            )?
        } else {
            clamped_knots(self.degree, (start, end), inside(&knots))?
        };
        let basis = Basis { degree: self.degree, knots: &vector, periodic: source.periodic };
        self.along.measure(BasisSize::from(basis), self.options.max_values)?;
        let fitted = (self.fit)(basis, parts)?;
        let errors = memory::collect(self.spans(&knots).map(|(low, high)| {
            fitted.as_ref().map_or(f64::INFINITY, |fitted| fitted.1.over(low, high))
        }))?;
        Ok(Attempt { knots, errors, bundle: fitted.map(|fitted| fitted.0) })
    }

    /// The most knots that are worth trying. It is fewer where each costs more, so that a tolerance
    /// out of reach is refused in seconds.
    fn most_knots(&self) -> usize {
        let source = self.along.basis();
        let points = source.degree.abs_diff(self.degree).div_ceil(1 + PARTS).max(1);
        let highest = source.degree.max(self.degree);
        let precision = if highest > MAX_PLAIN_DEGREE { 30 } else { 1 };
        let cost = self.along.width().min(64) * points * (1 + highest.pow(2) / 100) * precision;
        // A rise to a high degree needs few knots, if it can be solved at all.
        let is_rise = self.degree >= source.degree && self.degree > MAX_PLAIN_DEGREE;
        let (least, each) = if is_rise { (64, 4) } else { (256, 16) };
        (MOST_ADDED / cost).max(least) + each * source.spans().count()
    }

    /// New optional knots, placed so that each span should have `aim` times the tolerance.
    /// `None` if the tolerance is out of reach.
    fn spread(&self, attempt: &Attempt, aim: f64) -> Result<Option<Vec<Knot>>> {
        let (floor, power) = (self.floor, 1.0 / (self.degree + 1) as f64);
        if self.tolerance <= floor {
            return Ok(None);
        }
        // How many spans each span should become.
        let need = |&error: &f64| {
            if error.is_finite() {
                ((error - floor).max(0.0) / (aim * (self.tolerance - floor))).powf(power)
            } else {
                2.0
            }
        };
        let (predicted, most) =
            (attempt.errors.iter().map(need).sum::<f64>(), self.most_knots() as f64);
        let capped = |error: &f64| need(error).min(MOST_GROWTH);
        if attempt.errors.iter().map(capped).sum::<f64>() > most
            || (attempt.errors.len() > 256 && predicted > 4.0 * most)
        {
            return Ok(None);
        }
        let spans = memory::collect(
            self.spans(&attempt.knots).zip(attempt.errors.iter().map(capped)).enumerate(),
        )?;
        let mut knots: Vec<Knot> = Vec::new();
        for stretch in spans.chunk_by(|(i, _), _| attempt.knots[*i].needed == 0) {
            let total: f64 = stretch.iter().map(|(_, (_, need))| need).sum();
            let (parts, mut passed, mut cut) = (total.ceil(), 0.0, 1.0);
            let (&(_, ((mut previous, _), _)), &(last, ((_, end), _))) =
                (&stretch[0], &stretch[stretch.len() - 1]);
            for &(_, ((low, high), need)) in stretch {
                while cut < parts && total * cut / parts < passed + need {
                    let value = low + (high - low) * ((total * cut / parts - passed) / need);
                    if previous < value && value < end {
                        memory::extend(&mut knots, [optional(value)])?;
                        previous = value;
                    }
                    cut += 1.0;
                }
                passed += need;
            }
            memory::extend(&mut knots, attempt.knots.get(last).copied())?;
        }
        Ok(Some(knots))
    }

    /// The knots with each span that misses the tolerance halved, if that adds any and not too many.
    fn halve(&self, attempt: &Attempt) -> Result<Option<Vec<Knot>>> {
        let knots = memory::collect(self.spans(&attempt.knots).enumerate().flat_map(
            |(i, (low, high))| {
                let middle = low.midpoint(high);
                let cut = (attempt.errors[i] > self.tolerance && low < middle && middle < high)
                    .then(|| optional(middle));
                cut.into_iter().chain(attempt.knots.get(i).copied())
            },
        ))?;
        Ok((attempt.knots.len() < knots.len() && knots.len() <= self.most_knots()).then_some(knots))
    }

    /// Tries the fit without each optional knot. Knots far enough apart hardly affect each other,
    /// so they are tried together.
    fn prune(&self, mut best: Attempt) -> Result<Attempt> {
        // In double-double each fit is slow, so more knots share one, and fewer of them go.
        let slow = self.along.basis().degree.max(self.degree) > MAX_PLAIN_DEGREE;
        let (stride, reach) = (if slow { 3 } else { 2 * self.degree + 3 }, self.degree + 1);
        let spare = memory::collect(
            best.knots
                .iter()
                .enumerate()
                .filter(|(_, knot)| knot.needed == 0)
                .map(|(i, knot)| (i % stride, knot.value)),
        )?;
        for phase in 0..stride {
            let mut dropped =
                memory::collect(spare.iter().filter(|knot| knot.0 == phase).map(|knot| knot.1))?;
            for _ in 0..3 {
                if dropped.is_empty() {
                    break;
                }
                let kept = best.knots.iter().filter(|knot| multiplicity(&dropped, knot.value) == 0);
                let trial = self.attempt(memory::collect(kept.copied())?, PARTS)?;
                if self.passes(&trial) {
                    best = trial;
                    break;
                }
                let tried = dropped.len();
                dropped.retain(|&value| {
                    let span = trial.knots.partition_point(|knot| knot.value < value);
                    trial
                        .errors
                        .iter()
                        .take(span + reach + 1)
                        .skip(span.saturating_sub(reach))
                        .all(|&error| error <= self.tolerance)
                });
                if dropped.len() == tried {
                    break;
                }
            }
        }
        Ok(best)
    }
}

fn inside(knots: &[Knot]) -> impl Iterator<Item = f64> {
    expand(knots.iter().map(|knot| Run::new(knot.value, knot.needed.max(1))))
}
