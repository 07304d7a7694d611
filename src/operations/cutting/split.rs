//! Splitting and trimming. A curve's piece is a copy whose ends are then clamped. Other pieces are
//! taken from one refinement.

use crate::basis::{
    Basis, Nesting, Refinement, Run, Target, clamped_knots, count_below, count_to, expand, merged,
    runs,
};
use crate::kernel::boehm;
use crate::operations::bundle::{Bundle, DirectionView};
use crate::storage::{BasisSize, Storage};
use crate::support::error::{Cause, ReshapingCause, Result};
use crate::support::limits::MAX_PLAIN_DEGREE;
use crate::support::options::Options;
use crate::support::{check, memory};
use std::ops::Range;

/// Allocating a piece takes about as long as this many multiplications.
const WORK_OF_A_PIECE: usize = 256;

/// The clamped vector of `basis` in which each of the sorted `cuts`, inside the domain, parts the points.
pub(super) fn cut_knots(basis: Basis<'_>, cuts: &[f64]) -> Result<Vec<f64>> {
    let all = merged(
        basis.interior_runs(basis.degree),
        runs(cuts).map(|run| Run::new(run.knot, basis.degree.max(1))),
    );
    clamped_knots(basis.degree, basis.domain(), expand(all))
}

/// The points that the spline between `low` and `high` depends on.
fn points_between(basis: Basis<'_>, low: f64, high: f64) -> Range<usize> {
    count_to(basis.knots, low) - 1 - basis.degree..count_below(basis.knots, high)
}

impl DirectionView<'_> {
    /// The open bundle in which each of the rising `breaks` parts the points. It covers at least the
    /// domain from the first to the last.
    pub(super) fn cut(&self, breaks: &[f64], options: &Options) -> Result<Bundle> {
        options.cancel.poll()?;
        let whole = self.basis();
        let p = whole.degree;
        if self.storage.basis_count() > 1 {
            let inside = breaks
                .iter()
                .copied()
                .filter(|&cut| whole.domain().0 < cut && cut < whole.domain().1);
            let knots = cut_knots(whole, &memory::collect(inside)?)?;
            let nesting = Nesting::convex(whole, Basis::new(p, &knots));
            return self.gather()?.refined_cancellably(&nesting, options);
        }
        let points = whole.span(breaks[0]) - p..count_below(whole.knots, breaks[breaks.len() - 1]);
        let basis = Basis::new(p, &whole.knots[points.start..=points.end + p]);
        let net = self.storage.net().slice(points);
        let mut added = Vec::new();
        let mut rest = basis.knots;
        for &cut in breaks {
            rest = &rest[gallop(rest, cut)..];
            let present = rest.iter().take_while(|&&knot| knot == cut).count();
            memory::extend(&mut added, std::iter::repeat_n(cut, p.max(1).saturating_sub(present)))?;
        }
        let plain = options.for_kernels();
        let mut scratch = Vec::new();
        let target = Target::new(basis, Refinement::new(0, &added), 0, &plain, &mut scratch)?;
        let mut cut = Bundle::zeros(p, target.knot_count, 1, net)?;
        cut.put_refined(&target, &net)?;
        cut.net_mut().keep_in_range(self.storage.is_extreme());
        Ok(cut)
    }

    /// The clamped pieces between `parameters`, each made a curve or a patch by `wrap`.
    pub(crate) fn split<T>(
        &self,
        parameters: &[f64],
        options: &Options,
        wrap: fn(Storage) -> T,
    ) -> Result<Vec<T>> {
        let basis = self.basis();
        let net = self.storage.net();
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
        let columns =
            cuts.len().saturating_mul(basis.degree + 1).saturating_add(basis.point_count());
        check::size(
            "the pieces",
            columns.saturating_mul(self.width()).saturating_mul(net.values_per_point()),
            options.max_values,
        )?;
        if self.is_plain_curve() {
            return self.split_curve(&breaks, options, wrap);
        }
        let cut = self.cut(&breaks, options)?;
        let mut from = 0;
        let mut pieces = memory::with_capacity(breaks.len() - 1)?;
        let mut pacer = options.cancel.pacer();
        for ends in breaks.windows(2) {
            let reach = from + gallop(&cut.knots[from..], ends[1]);
            let near = Basis::new(basis.degree, &cut.knots[from..reach]);
            let points = points_between(near, ends[0], ends[1]);
            let piece = self.part(&cut, from + points.start..reach, (ends[0], ends[1]), options)?;
            pacer.advance(WORK_OF_A_PIECE + piece.net().points.len())?;
            pieces.push(wrap(piece));
            from = reach - basis.degree - 1;
        }
        Ok(pieces)
    }

    /// Whether Boehm's rule can cut it, accurately and clear of the ends of the range.
    pub(super) fn is_plain_curve(&self) -> bool {
        self.storage.basis_count() == 1
            && self.basis().degree <= MAX_PLAIN_DEGREE
            && !self.storage.is_extreme()
    }

    /// The pieces of a [plain](Self::is_plain_curve) curve between the rising `breaks`.
    fn split_curve<T>(
        &self,
        breaks: &[f64],
        options: &Options,
        wrap: fn(Storage) -> T,
    ) -> Result<Vec<T>> {
        let Basis { degree: p, knots, .. } = self.basis();
        let mut pieces = memory::with_capacity(breaks.len() - 1)?;
        let mut pacer = options.cancel.pacer();
        let mut before: Option<Storage> = None;
        let mut reach = gallop(knots, breaks[0]);
        for ends in breaks.windows(2) {
            let times = knots[reach..].iter().take_while(|&&knot| knot == ends[0]).count();
            let first = reach + times - 1 - p;
            reach += gallop(&knots[reach..], ends[1]);
            let mut piece = self.curve_part(first..reach, (ends[0], ends[1]), options)?;
            pacer.advance(WORK_OF_A_PIECE + piece.net().points.len() * (p + 1))?;
            if let Some(net) = before.as_ref().map(Storage::net).filter(|_| times <= p) {
                // The joint was found once from each side, and gets the same bits on both.
                piece.as_output().1.put_point(0, net, net.point_count() - 1);
            }
            pieces.extend(before.replace(piece).map(wrap));
        }
        pieces.extend(before.map(wrap));
        Ok(pieces)
    }

    /// The clamped curve on `domain`, which is under these `points` of a [plain](Self::is_plain_curve) one.
    fn curve_part(
        &self,
        points: Range<usize>,
        domain: (f64, f64),
        options: &Options,
    ) -> Result<Storage> {
        let Basis { degree: p, knots, .. } = self.basis();
        let basis = Basis::new(p, &knots[points.start..=points.end + p]);
        let net = self.storage.net().slice(points);
        BasisSize::measure(&[basis.into()], net, options.max_values)?;
        let mut part = Storage::copy_of(&[basis], net, false)?;
        let (knots, mut net) = part.parts_mut();
        boehm::clamp(p, domain, knots, &mut net);
        Ok(part)
    }

    /// The clamped spline on `low..=high` with these `points` of `cut`.
    fn part(
        &self,
        cut: &Bundle,
        points: Range<usize>,
        (low, high): (f64, f64),
        options: &Options,
    ) -> Result<Storage> {
        let order = cut.degree + 1;
        let knots = &cut.knots[points.start..points.end + order];
        let mut part = self.store(Basis::new(cut.degree, knots), cut.columns(points), options)?;
        let knots = part.knots_mut(self.direction);
        knots[..order].fill(low);
        let last_run = knots.len() - order;
        knots[last_run..].fill(high);
        Ok(part)
    }

    /// The clamped spline on `start..=end`, which may cross a periodic seam.
    pub(crate) fn trim(&self, start: f64, end: f64, options: &Options) -> Result<Storage> {
        check::values("the interval", &[start, end])?;
        let basis = self.basis();
        let (a, b) = basis.domain();
        let unrolled = (basis.periodic && (start < a || end > b))
            .then(|| three_periods(&self.gather()?))
            .transpose()?;
        let open =
            Basis::new(basis.degree, unrolled.as_ref().map_or(basis.knots, |bundle| &bundle.knots));
        let settle = |index: usize, value: f64| {
            let away = ReshapingCause::PeriodsAway { index, value, start: a, end: b };
            open.settle("the interval", index, value, options.knot_tolerance)
                .map_err(|error| if self.basis().periodic { away.into() } else { error })
        };
        let start = settle(0, start)?;
        let end = settle(1, end)?;
        if self.basis().periodic && start >= end {
            return Err(ReshapingCause::Backwards { start, end, period: b - a }.into());
        }
        if start >= end {
            return Err(Cause::EmptyDomain { start, end }.into());
        }
        if unrolled.is_none() && self.is_plain_curve() {
            return self.curve_part(points_between(open, start, end), (start, end), options);
        }
        let inside = &open.knots[count_to(open.knots, start)..count_below(open.knots, end)];
        let knots = clamped_knots(basis.degree, (start, end), inside.iter().copied())?;
        let target = Basis::new(basis.degree, &knots);
        let whole = unrolled.map_or_else(|| self.gather(), Ok)?;
        let cut = whole.refined_cancellably(&Nesting::convex(whole.basis(), target), options)?;
        self.part(&cut, points_between(cut.basis(), start, end), (start, end), options)
    }
}

/// How many of the sorted `knots` are below `value`, in a time that follows that number.
fn gallop(knots: &[f64], value: f64) -> usize {
    let mut reach = 8;
    while knots.get(reach).is_some_and(|&knot| knot < value) {
        reach *= 4;
    }
    count_below(&knots[..reach.min(knots.len())], value)
}

/// A periodic bundle with one more period on each side, as an open one.
fn three_periods(bundle: &Bundle) -> Result<Bundle> {
    let basis = bundle.basis();
    let (start, end) = basis.domain();
    let period = basis.distinct_points();
    let count = basis.knots.len();
    let before = (0..period).map(|i| (basis.knots[i] - (end - start)).min(basis.knots[0]));
    let after = (count - period..count)
        .map(|i| (basis.knots[i] + (end - start)).max(basis.knots[count - 1]));
    let knots = memory::collect(before.chain(basis.knots.iter().copied()).chain(after))?;
    let unrolled = Basis::new(basis.degree, &knots);
    unrolled.validate()?;
    bundle.pick(unrolled, |i| i % period)
}
