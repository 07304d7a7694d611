//! As few common knots as a distance allows, in time about linear in the number of splines.
//!
//! A few splines are refined to the union of their knots, where they form one bundle. That is
//! simplified, and also fitted on fresh knots that are placed by the error, and the fewer knots win.
//! For many splines the union would be too large, so a sample of them chooses the knots, and each
//! spline is fitted on those alone. The ones that miss by most join the sample, which chooses again.
//! Wherever a fit still misses after that, the spline that misses by most gets one of its own knots.

use super::side_by_side;
use super::union::{CommonBasis, check_total_size, seam_run, united_knots};
use crate::basis::{Basis, Nesting, Run, Span, expand, multiplicity, unite};
use crate::operations::bundle::{BoundingBox, Bundle, DirectionView};
use crate::operations::fit::{self, Keep};
use crate::operations::gate::{Bound, Gate, Measured};
use crate::operations::removal::{simplified, with_more_knots};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::options::{Ends, Options};

/// Splines are treated as one bundle while their union multiplies their points by no more than this.
const MOST_GROWTH: usize = 16;
/// The splines in the first sample, and those that join it each time that it chooses again. Together
/// they stay within `MOST_GROWTH`.
const FIRST_SAMPLE: usize = 8;
const NEW_MEMBERS: usize = 4;
const MOST_CHOICES: usize = 3;
/// Each repair can double the knots. After this many, the exact union is taken.
const MOST_REPAIRS: usize = 24;
/// The parts of a span in which a spline is compared with its fit.
const PARTS: usize = 4;
/// As many parts as make a bound at least as tight as the one with which knot removal passed a bundle.
const FINEST_PARTS: usize = 32;

/// A spline on the common knots, and its distance from its original.
pub(super) struct Fit {
    pub(super) bundle: Bundle,
    pub(super) bound: Bound,
}

/// The `originals` of `items` on one basis with fewer points than `union`, each within the compatible
/// tolerance. `None` if no such basis is found.
pub(super) fn fewer_knots(
    items: &[DirectionView<'_>],
    originals: &[Bundle],
    union: &CommonBasis,
    options: &Options,
) -> Result<Option<Vec<Fit>>> {
    let Some(problem) = Problem::new(items, originals, union, options)? else { return Ok(None) };
    let all = memory::collect(originals)?;
    let exact = CommonBasis::union_of(&all, options.ends)?;
    let own_points: usize = originals.iter().map(|own| own.basis().point_count()).sum();
    let is_few = exact.basis().point_count() <= MOST_GROWTH * own_points.div_ceil(all.len());
    let fits =
        if is_few { problem.fit_together(&all, &exact)? } else { problem.fit_by_sample(&exact)? };
    let Some(fits) = fits else { return Ok(None) };
    if fits[0].bundle().basis().point_count() >= union.basis().point_count() {
        return Ok(None);
    }
    let with_bound = |fit: Measured| Fit {
        bound: problem.rounding.then(fit.bound()),
        bundle: fit.into_bundle(),
    };
    let fits = memory::collect(fits.into_iter().map(with_bound))?;
    Ok(fits.iter().all(|fit| fit.bound.is_within(options.compatible_tolerance)).then_some(fits))
}

/// The splines that need common knots.
struct Problem<'a> {
    items: &'a [DirectionView<'a>],
    originals: &'a [Bundle],
    /// Each original, clamped and at the common degree, as a gate needs it.
    raised: Vec<Bundle>,
    /// The rounding in making those.
    rounding: Bound,
    /// What that leaves of the caller's tolerance.
    tolerance: f64,
    /// A basis with this many points is no gain.
    union_points: usize,
    options: &'a Options,
}

/// The fits of all splines on one basis.
struct Trial {
    /// Of the splines that are within the tolerance.
    passed: Vec<Measured>,
    /// The others, each with its distance.
    missed: Vec<Miss>,
    /// For each span, the spline that is farthest beyond the tolerance there.
    worst_by_span: Vec<Option<Miss>>,
}

/// A spline whose fit is beyond the tolerance. If it has no valid fit, the distance is infinite.
#[derive(Clone, Copy)]
struct Miss {
    spline: usize,
    distance: f64,
}

impl<'a> Problem<'a> {
    /// `None` if rounding alone takes up the tolerance.
    fn new(
        items: &'a [DirectionView<'a>],
        originals: &'a [Bundle],
        union: &CommonBasis,
        options: &'a Options,
    ) -> Result<Option<Self>> {
        let mut raised = memory::with_capacity(originals.len())?;
        let mut rounding = Bound::exact();
        for original in originals {
            options.cancel.poll()?;
            let knots = united_knots(&[original], union.degree, Ends::Clamped)?;
            let nesting = Nesting::new(original.basis(), union.basis().with_knots(&knots));
            let bundle = original.refined_cancellably(&nesting, options)?;
            rounding =
                rounding.max(Bound::of_refinement(&BoundingBox::of(&bundle)?, f64::INFINITY));
            raised.push(bundle);
        }
        let tolerance = (options.compatible_tolerance - rounding.value()).next_down();
        let union_points = union.basis().point_count();
        let problem = Self { items, originals, raised, rounding, tolerance, union_points, options };
        Ok((tolerance > 0.0).then_some(problem))
    }

    fn keep(&self) -> Keep {
        Keep::new(self.options.keep_tangents, self.tolerance)
    }

    /// The gate of one spline.
    fn gate(&self, spline: usize) -> Result<Gate<'_>> {
        Gate::new(&self.raised[spline], self.tolerance, self.options)
    }

    /// `members` as one bundle, on as few knots as can be found. `union` holds them exactly, and the
    /// first of them is the first spline. `None` if no knot of the union can go.
    fn thinned(&self, members: &[&Bundle], union: &CommonBasis) -> Result<Option<Bundle>> {
        let together = side_by_side::combine(members, union.basis(), self.options)?;
        let gate = Gate::new(&together, self.tolerance, self.options)?;
        let Some(removed) = simplified(&gate)? else { return Ok(None) };
        let removed = removed.into_bundle();

        // The search for fresh knots reads the basis and the size of a stored spline.
        let first = Bundle::blank(union.basis(), members[0].width, members[0].net())?;
        let stored =
            self.items[0].store(first.basis(), first.net(), &self.options.for_kernels())?;
        let view = DirectionView { storage: &stored, direction: self.items[0].direction };
        Ok(Some(match fit::with_fresh_knots(&gate, self.keep(), view, removed.basis())? {
            Some(fresh) if fresh.bundle().knots.len() < removed.knots.len() => fresh.into_bundle(),
            _ => removed,
        }))
    }

    /// Treats `all` the splines as one bundle on their `union`, and then measures each on its own.
    fn fit_together(&self, all: &[&Bundle], union: &CommonBasis) -> Result<Option<Vec<Measured>>> {
        let Some(thinned) = self.thinned(all, union)? else { return Ok(None) };
        let mut fits = memory::with_capacity(all.len())?;
        for (spline, part) in side_by_side::separate(&thinned, all)?.into_iter().enumerate() {
            let gate = self.gate(spline)?;
            let mut measured = gate.measure_in_parts(part, PARTS)?;
            if !gate.admits(&measured) {
                measured = gate.measure_in_parts(measured.into_bundle(), FINEST_PARTS)?;
            }
            if !gate.admits(&measured) {
                let trial = self.fit_each(thinned.basis())?;
                return self.repair(CommonBasis { knots: thinned.knots, ..*union }, trial);
            }
            fits.push(measured);
        }
        Ok(Some(fits))
    }

    /// Lets a growing sample of the splines choose the knots, and fits every spline on those.
    fn fit_by_sample(&self, union: &CommonBasis) -> Result<Option<Vec<Measured>>> {
        let last = self.originals.len() - 1;
        let evenly = (0..FIRST_SAMPLE).map(|i| &self.originals[i * last / (FIRST_SAMPLE - 1)]);
        let mut sample = memory::collect(evenly)?;
        let mut choices = 0;
        loop {
            let mut common = union.for_only(&sample)?;
            if let Some(thinned) = self.thinned(&sample, &common)? {
                common.knots = thinned.knots;
            } else if self.options.keep_tangents && !common.basis().wraps() {
                // A fit keeps the tangents only at ends that are clamped.
                common.knots = united_knots(&sample, union.degree, Ends::Clamped)?;
            }
            let mut trial = self.fit_each(common.basis())?;
            choices += 1;
            if trial.missed.is_empty() || choices == MOST_CHOICES {
                return self.repair(common, trial);
            }
            trial.missed.sort_unstable_by(|a, b| b.distance.total_cmp(&a.distance));
            let worst = trial.missed.iter().take(NEW_MEMBERS);
            memory::extend(&mut sample, worst.map(|miss| &self.originals[miss.spline]))?;
        }
    }

    /// Fits every spline on `basis`, one at a time.
    fn fit_each(&self, basis: Basis<'_>) -> Result<Trial> {
        let worst_by_span = memory::filled(basis.spans().count(), None)?;
        let mut trial = Trial { passed: Vec::new(), missed: Vec::new(), worst_by_span };
        for spline in 0..self.raised.len() {
            let gate = self.gate(spline)?;
            let fitted = match fit::nearest(&gate, self.keep(), basis, PARTS)? {
                Some(fitted) if gate.admits(&fitted) => {
                    memory::push(&mut trial.passed, fitted)?;
                    continue;
                }
                fitted => fitted,
            };
            let distance = fitted.as_ref().map_or(f64::INFINITY, |fitted| fitted.bound().value());
            memory::push(&mut trial.missed, Miss { spline, distance })?;
            for (span, worst) in basis.spans().zip(&mut trial.worst_by_span) {
                let distance = match &fitted {
                    Some(fitted) => fitted.distance().over(span.start, span.end),
                    None => f64::INFINITY,
                };
                if distance > worst.map_or(self.tolerance, |worst| worst.distance) {
                    *worst = Some(Miss { spline, distance });
                }
            }
        }
        Ok(trial)
    }

    /// Adds knots to `common`, on which `trial` was made, until every fit passes. `None` if that would
    /// take as many as the union has.
    fn repair(&self, mut common: CommonBasis, mut trial: Trial) -> Result<Option<Vec<Measured>>> {
        for _ in 0..MOST_REPAIRS {
            if trial.missed.is_empty() {
                return Ok(Some(trial.passed));
            }
            let more = self.knots_for_misses(common.basis(), &trial)?;
            if more.is_empty() || common.basis().point_count() + more.len() >= self.union_points {
                break;
            }
            common.knots = with_more_knots(common.basis(), &more)?;
            check_total_size(self.items, common.basis(), self.options)?;
            trial = self.fit_each(common.basis())?;
        }
        Ok(None)
    }

    /// For each span of `basis` in which `trial` missed, the knot of the worst spline that is nearest
    /// to its middle, among those that `basis` lacks. Corners and jumps so get their exact places.
    fn knots_for_misses(&self, basis: Basis<'_>, trial: &Trial) -> Result<Vec<f64>> {
        let mut misses = Vec::new();
        for (span, worst) in basis.spans().zip(&trial.worst_by_span) {
            if let Some(Miss { spline, .. }) = *worst {
                memory::push(&mut misses, (spline, span))?;
            }
        }
        misses.sort_unstable_by_key(|&(spline, _)| spline);
        let mut wanted = Vec::new();
        for of_one_spline in misses.chunk_by(|(a, _), (b, _)| a == b) {
            let (spline, _) = of_one_spline[0];
            let lacking = lacking_knots(self.originals[spline].basis(), basis)?;
            for &(_, span) in of_one_spline {
                memory::extend(&mut wanted, nearest_to_middle(&lacking, span))?;
            }
        }
        memory::collect(expand(unite(wanted)?))
    }
}

/// The rising knots that `own` needs and `common` lacks, each with the number of missing copies.
fn lacking_knots(own: Basis<'_>, common: Basis<'_>) -> Result<Vec<Run>> {
    let seam = common.wraps().then(|| seam_run(own, common.degree));
    let needed = seam.into_iter().chain(own.interior_runs(common.degree));
    let missing = needed.map(|run| {
        Run::new(run.knot, run.multiplicity.saturating_sub(multiplicity(common.knots, run.knot)))
    });
    memory::collect(missing.filter(|run| run.multiplicity > 0))
}

/// The one of the rising `runs` that is nearest to the middle of `span`.
fn nearest_to_middle(runs: &[Run], span: Span) -> Option<Run> {
    let middle = span.start.midpoint(span.end);
    let above = runs.partition_point(|run| run.knot < middle);
    let around = &runs[above.saturating_sub(1)..runs.len().min(above + 1)];
    around
        .iter()
        .copied()
        .min_by(|a, b| (a.knot - middle).abs().total_cmp(&(b.knot - middle).abs()))
}
