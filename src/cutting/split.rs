//! Splitting and trimming. Each is one refinement.

use crate::basis::{Basis, clamped_knots, count_below, count_to, expand, merged, runs};
use crate::bundle::{Along, Bundle};
use crate::error::{Cause, Result};
use crate::options::Options;
use crate::simd::Cpu;
use crate::storage::Storage;
use crate::{check, memory};
use std::ops::Range;

/// The clamped vector of `basis` in which each of the sorted `cuts`, inside the domain, parts the points.
pub(super) fn cut_knots(basis: Basis<'_>, cuts: &[f64]) -> Result<Vec<f64>> {
    let all = merged(
        basis.interior_runs(basis.degree),
        runs(cuts).map(|(cut, _)| (cut, basis.degree.max(1))),
    );
    clamped_knots(basis.degree, basis.domain(), expand(all))
}

/// The points of `cut`, a basis from [`cut_knots`], that lie between two of its cuts or ends.
fn points_between(cut: Basis<'_>, low: f64, high: f64) -> Range<usize> {
    count_to(cut.knots, low) - 1 - cut.degree..count_below(cut.knots, high)
}

impl Along<'_> {
    pub(super) fn cut(&self, cuts: &[f64], cpu: Cpu) -> Result<Bundle> {
        let knots = cut_knots(self.basis(), cuts)?;
        self.gather()?.clamped_onto(Basis::new(self.basis().degree, &knots), cpu)
    }

    pub(crate) fn split<T>(
        &self,
        parameters: &[f64],
        options: &Options,
        wrap: fn(Storage) -> T,
    ) -> Result<Vec<T>> {
        let (basis, net) = (self.basis(), self.storage.net());
        let (start, end) = basis.domain();
        check::size("the parameters", parameters.len(), options.max_values)?;
        let settled = parameters
            .iter()
            .enumerate()
            .map(|(i, &value)| basis.settle("parameters", i, value, options.knot_tolerance));
        let mut breaks = memory::try_collect(settled.chain([Ok(start), Ok(end)]))?;
        breaks.sort_unstable_by(f64::total_cmp);
        breaks.dedup();
        let cuts = &breaks[1..breaks.len() - 1];
        let steps = cuts.len().saturating_mul(basis.degree + 1).saturating_add(basis.point_count());
        check::size(
            "the pieces",
            steps.saturating_mul(self.width()).saturating_mul(net.values_per_point()),
            options.max_values,
        )?;
        let cut = self.cut(cuts, options.cpu())?;
        memory::try_collect(breaks.windows(2).map(|ends| {
            let knots = part_knots(cut.basis(), ends[0], ends[1])?;
            self.store(
                Basis::new(basis.degree, &knots),
                cut.steps(points_between(cut.basis(), ends[0], ends[1])),
                options,
            )
            .map(wrap)
        }))
    }

    pub(crate) fn trim(&self, start: f64, end: f64, options: &Options) -> Result<Storage> {
        check::values("the interval", &[start, end])?;
        let (mut bundle, (a, b)) = (self.gather()?, self.basis().domain());
        if bundle.periodic && (start < a || end > b) {
            bundle = three_periods(&bundle)?;
        }
        let open = Basis::new(bundle.degree, &bundle.knots);
        let start = open.settle("the interval", 0, start, options.knot_tolerance)?;
        let end = open.settle("the interval", 1, end, options.knot_tolerance)?;
        if start >= end {
            return Err(Cause::EmptyDomain { start, end }.into());
        }
        let knots = part_knots(open, start, end)?;
        let part = bundle.clamped_onto(open.with_knots(&knots), options.cpu())?;
        self.store(part.basis(), part.net(), options)
    }
}

/// The clamped vector of the part of `basis` on `low..=high`.
fn part_knots(basis: Basis<'_>, low: f64, high: f64) -> Result<Vec<f64>> {
    let inside = &basis.knots[count_to(basis.knots, low)..count_below(basis.knots, high)];
    clamped_knots(basis.degree, (low, high), inside.iter().copied())
}

/// A periodic bundle with one more period on each side, as an open one.
fn three_periods(bundle: &Bundle) -> Result<Bundle> {
    let basis = bundle.basis();
    let ((start, end), period, count) =
        (basis.domain(), basis.distinct_points(), basis.knots.len());
    let before = (0..period).map(|i| (basis.knots[i] - (end - start)).min(basis.knots[0]));
    let after = (count - period..count)
        .map(|i| (basis.knots[i] + (end - start)).max(basis.knots[count - 1]));
    let knots = memory::collect(before.chain(basis.knots.iter().copied()).chain(after))?;
    let unrolled = Basis::new(basis.degree, &knots);
    unrolled.validate()?;
    bundle.pick(unrolled, |i| i % period)
}
