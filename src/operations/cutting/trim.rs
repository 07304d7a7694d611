//! Trimming a spline to an interval, which may cross a periodic seam.

use super::piece::Piece;
use crate::basis::{Basis, Nesting, clamped_knots, count_below, count_to};
use crate::operations::bundle::{Bundle, DirectionView};
use crate::storage::Storage;
use crate::support::error::{Cause, ReshapingCause, Result};
use crate::support::options::Options;
use crate::support::{check, memory};

/// The parameters to keep. It is not empty, and may hold many spans.
struct Interval {
    start: f64,
    end: f64,
}

impl DirectionView<'_> {
    /// The clamped spline on `start..=end`, which may cross a periodic seam.
    pub(crate) fn trim(&self, start: f64, end: f64, options: &Options) -> Result<Storage> {
        check::values("the interval", &[start, end])?;
        let basis = self.basis();
        let (domain_start, domain_end) = basis.domain();
        let crosses_seam = basis.periodic && (start < domain_start || end > domain_end);
        if crosses_seam {
            let unrolled = three_periods(&self.gather()?)?;
            let interval = self.checked_interval(&unrolled.knots, start, end, options)?;
            return self.trim_by_refinement(&unrolled, interval, options);
        }
        let interval = self.checked_interval(basis.knots, start, end, options)?;
        if self.is_plain_curve() {
            let piece = Piece::between(basis, interval.start, interval.end);
            return self.piece_of_curve(piece, options);
        }
        self.trim_by_refinement(&self.gather()?, interval, options)
    }

    /// Checks that `start..=end` is not empty and lies in the domain of `knots`, which are those of
    /// this direction or of its [`three_periods`]. An end within the knot tolerance of a knot becomes
    /// that knot.
    fn checked_interval(
        &self,
        knots: &[f64],
        start: f64,
        end: f64,
        options: &Options,
    ) -> Result<Interval> {
        let basis = self.basis();
        let (domain_start, domain_end) = basis.domain();
        let open = Basis::new(basis.degree, knots);
        let settle = |index: usize, value: f64| {
            let settled = open.settle("the interval", index, value, options.knot_tolerance);
            if basis.periodic && settled.is_err() {
                let cause = ReshapingCause::PeriodsAway {
                    index,
                    value,
                    start: domain_start,
                    end: domain_end,
                };
                return Err(cause.into());
            }
            settled
        };
        let start = settle(0, start)?;
        let end = settle(1, end)?;
        if basis.periodic && start >= end {
            let period = domain_end - domain_start;
            return Err(ReshapingCause::Backwards { start, end, period }.into());
        }
        if start >= end {
            return Err(Cause::EmptyDomain { start, end }.into());
        }
        Ok(Interval { start, end })
    }

    /// Refines `whole` onto the clamped knot vector of `interval`, and stores the result.
    fn trim_by_refinement(
        &self,
        whole: &Bundle,
        interval: Interval,
        options: &Options,
    ) -> Result<Storage> {
        let Interval { start, end } = interval;
        let inside = &whole.knots[count_to(&whole.knots, start)..count_below(&whole.knots, end)];
        let knots = clamped_knots(whole.degree, (start, end), inside.iter().copied())?;
        let nesting = Nesting::convex(whole.basis(), Basis::new(whole.degree, &knots));
        let refined = whole.refined_cancellably(&nesting, options)?;
        self.piece_of_refined(&refined, Piece::between(refined.basis(), start, end), options)
    }
}

/// Unrolls a periodic bundle into an open one that has one more period on each side.
fn three_periods(bundle: &Bundle) -> Result<Bundle> {
    let basis = bundle.basis();
    let (start, end) = basis.domain();
    let period = end - start;
    let points_per_period = basis.distinct_points();
    let own = basis.knots;
    let first = own[0];
    let last = own[own.len() - 1];
    // A shift by the period rounds, so `min` and `max` keep the vector from falling at the joins.
    let before = own[..points_per_period].iter().map(|knot| (knot - period).min(first));
    let after = own[own.len() - points_per_period..].iter().map(|knot| (knot + period).max(last));
    let knots = memory::collect(before.chain(own.iter().copied()).chain(after))?;
    let unrolled = Basis::new(basis.degree, &knots);
    unrolled.validate()?;
    bundle.pick(unrolled, |column| column % points_per_period)
}
