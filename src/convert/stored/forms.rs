//! Telling the storage forms apart by their counts, and reading each literally.

use super::falls;
use super::repairs::{Repair, Repairs};
use crate::basis::{Basis, count_below, count_to, repeat_knots, unwrap_knots};
use crate::storage::net::{Net, distance, largest_magnitude};
use crate::support::error::{Cause, Result, StoredCause};
use crate::support::limits::KNOT_ROUNDING;
use crate::support::{check, memory};

/// Points this close, relative to the diameter of the net, were meant to be one.
const NEARLY: f64 = 1e-3;

/// One direction of stored data, as a full vector.
pub(super) struct Reading {
    pub(super) knots: Vec<f64>,
    /// For each point, the stored one that it is.
    pub(super) sources: Vec<usize>,
    pub(super) repairs: Repairs,
    /// The farthest that levelling moved a knot.
    pub(super) moved: f64,
    /// The refusal if the reading does not turn out closed, since it was chosen on that condition.
    pub(super) if_open: Option<StoredCause>,
}

/// The stored net, seen along one direction.
#[derive(Clone, Copy)]
pub(super) struct Lines<'a> {
    pub(super) net: Net<'a>,
    pub(super) count: usize,
    /// How many points apart neighbours are.
    pub(super) stride: usize,
}

impl Lines<'_> {
    /// Whether the points from `period` on nearly repeat the first.
    fn nearly_repeat(&self, period: usize) -> bool {
        let (net, near) = (self.net, NEARLY * self.net.diameter());
        let mut later = (0..net.point_count()).filter(|i| i / self.stride % self.count >= period);
        later.all(|i| distance(net.point(i), net.point(i - period * self.stride)) <= near)
    }
}

impl Reading {
    pub(super) fn of(stored: Basis<'_>, lines: Lines<'_>) -> Result<Self> {
        let (degree, count) = (check::degree(stored.degree)?, lines.count);
        let (knots, moved) = falls::levelled(stored.knots)?;
        let (length, full) = (knots.len(), count + degree + 1);
        let levelled = stored.with_knots(&knots);
        let short = degree > 0 && length + 2 == full && length >= 2 * degree;
        let short = short.then(|| completed(levelled)).transpose()?;
        let period = (stored.periodic && length < full).then(|| one_period(levelled, count));
        let period = period.transpose()?.flatten();
        let (mut repairs, mut if_open) = (Repairs::default(), None);
        repairs.note(Repair::KnotsLevelled, moved > 0.0);
        let (knots, form) = match (short, period) {
            (Some(short), Some(period)) => {
                let basis = stored.with_knots(&short);
                let distinct = basis.distinct_points();
                if (1..count).contains(&distinct) && lines.nearly_repeat(distinct) {
                    if_open = Some(StoredCause::TwoForms { knots: length, points: count });
                    (short, Some(Repair::KnotsCompleted))
                } else {
                    (period, Some(Repair::PeriodUnwrapped))
                }
            }
            (Some(short), None) => (short, Some(Repair::KnotsCompleted)),
            (None, Some(period)) => (period, Some(Repair::PeriodUnwrapped)),
            _ if length == full => (knots, None),
            _ if stored.periodic && (full + 1..=full + degree).contains(&length) => {
                if_open = Some(StoredCause::NoPeriod { knots: length, points: count });
                (knots, Some(Repair::PeriodUnwrapped))
            }
            _ => return Err(StoredCause::NoForm { knots: length, points: count, degree }.into()),
        };
        form.into_iter().for_each(|form| repairs.note(form, true));
        let points = knots.len().saturating_sub(degree + 1);
        check::at_least("point_count", points, degree + 1)?;
        let supported = (0..points).filter(|&i| knots[i] < knots[i + degree + 1]);
        let sources = memory::collect(supported.clone().map(|i| i % count))?;
        repairs.note(Repair::PointsDropped, sources.len() < points);
        let kept = memory::collect(supported.chain(points..knots.len()).map(|i| knots[i]))?;
        let (start, end) = stored.with_knots(&knots).domain();
        if start == end {
            return Err(Cause::EmptyDomain { start, end }.into());
        }
        Basis::new(degree, &kept).validate()?;
        Ok(Self { knots: kept, sources, repairs, moved, if_open })
    }
}

/// The full vector of a `short` one. The two new knots do not affect the shape.
fn completed(short: Basis<'_>) -> Result<Vec<f64>> {
    let (knots, last) = (short.knots, short.knots.len() + 1);
    let mut full =
        memory::collect([knots[0]].iter().chain(knots).chain([&knots[last - 2]]).copied())?;
    let (start, end) = short.with_knots(&full).domain();
    if short.periodic && knots[0] < start && start < end && end < knots[last - 2] {
        let mut wrapped = memory::copied(&full)?;
        repeat_knots(&mut wrapped, start, end);
        (full[0], full[last]) = (wrapped[0].min(full[1]), wrapped[last].max(full[last]));
    }
    Ok(full)
}

/// The unwrapped vector, if `stored` is one period for `count` points: with its last knot once, or
/// as often as its first.
fn one_period(stored: Basis<'_>, count: usize) -> Result<Option<Vec<f64>>> {
    let knots = stored.knots;
    let Some((period, last @ [.., end])) = knots.split_at_checked(count) else { return Ok(None) };
    let seam = count_to(knots, knots[0]);
    let fits = count_below(knots, end - KNOT_ROUNDING * largest_magnitude(&[knots[0], *end]))
        <= count
        && period[count - 1] < last[0]
        && seam <= stored.degree + 1
        && [1, seam].contains(&last.len());
    fits.then(|| unwrap_knots(stored.degree, period, last[0])).transpose()
}
