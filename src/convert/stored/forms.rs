//! Telling the storage forms apart by their counts, and reading each literally.

use super::falls::Levelled;
use super::repairs::{Repair, Repairs};
use crate::basis::{Basis, count_below, count_to, repeat_knots, unwrap_knots};
use crate::convert::knots::with_ends_repeated;
use crate::storage::net::{Net, distance, largest_magnitude};
use crate::support::epsilons::KNOT_ROUNDING;
use crate::support::epsilons::SAME_POINT_DISTANCE;
use crate::support::error::{Cause, Result, StoredCause};
use crate::support::{check, memory};

/// A valid, open knot vector for stored points.
pub(super) struct Layout {
    pub(super) knots: Vec<f64>,
    /// For each control point, the index of the stored point that it copies.
    pub(super) sources: Vec<usize>,
}

impl Layout {
    /// The rising vector `full` without the points that have no support. The `count` stored points
    /// repeat if it needs more.
    fn of(degree: usize, full: &[f64], count: usize) -> Result<Self> {
        let points = full.len().saturating_sub(degree + 1);
        check::at_least("point_count", points, degree + 1)?;
        let (start, end) = Basis::new(degree, full).domain();
        if start == end {
            return Err(Cause::EmptyDomain { start, end }.into());
        }
        let supported = (0..points).filter(|&i| full[i] < full[i + degree + 1]);
        let sources = memory::collect(supported.clone().map(|i| i % count))?;
        let knots = memory::collect(supported.chain(points..full.len()).map(|i| full[i]))?;
        Basis::new(degree, &knots).validate()?;
        Ok(Self { knots, sources })
    }
}

/// One direction of stored data, as a full vector.
pub(super) struct Reading {
    pub(super) layout: Layout,
    /// If knots fell, the layout with them sorted instead of levelled.
    pub(super) sorted: Option<Layout>,
    pub(super) repairs: Repairs,
    /// The farthest that levelling moved a knot.
    pub(super) moved: f64,
    /// The refusal if the reading does not turn out closed, since it was chosen on that condition.
    pub(super) refusal_if_open: Option<StoredCause>,
}

/// The stored net, seen along one direction.
#[derive(Clone, Copy)]
pub(super) struct Lines<'a> {
    pub(super) net: Net<'a>,
    /// The number of points along the direction.
    pub(super) count: usize,
    /// How many points apart neighbours are.
    pub(super) stride: usize,
}

impl Lines<'_> {
    /// Whether the points from `period` on nearly repeat the first.
    fn nearly_repeat(&self, period: usize) -> bool {
        let net = self.net;
        let limit = SAME_POINT_DISTANCE * net.diameter();
        let index_along_line = |point: usize| point / self.stride % self.count;
        let mut repeats = (0..net.point_count()).filter(|&i| index_along_line(i) >= period);
        repeats.all(|i| distance(net.point(i), net.point(i - period * self.stride)) <= limit)
    }
}

impl Reading {
    /// Reads the `stored` knots for the points of `lines`.
    pub(super) fn of(stored: Basis<'_>, lines: Lines<'_>) -> Result<Self> {
        let degree = check::degree(stored.degree)?;
        let levelled = Levelled::of(stored.knots)?;
        let full = FullVector::of(stored.with_knots(&levelled.knots), lines)?;
        let layout = Layout::of(degree, &full.knots, lines.count)?;
        let has_fallen = levelled.moved > 0.0;
        let mut sorted = None;
        if has_fallen {
            let knots = full.unlevelled(&levelled, lines.count)?;
            sorted = Some(Layout::of(degree, &knots, lines.count)?);
        }
        let mut repairs = Repairs::default();
        repairs.note(Repair::KnotsLevelled, has_fallen);
        repairs.note(Repair::KnotsCompleted, full.form == Form::Short);
        repairs.note(
            Repair::PeriodUnwrapped,
            matches!(full.form, Form::Period | Form::PeriodWithOuterKnots),
        );
        repairs.note(Repair::PointsDropped, layout.knots.len() < full.knots.len());
        Ok(Self {
            layout,
            sorted,
            repairs,
            moved: levelled.moved,
            refusal_if_open: full.refusal_if_open,
        })
    }
}

/// The ways in which files store a knot vector.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    /// Points + degree + 1 knots.
    Full,
    /// Without the first and the last.
    Short,
    /// The knots of one period.
    Period,
    /// The points of one period, with all the outer knots.
    PeriodWithOuterKnots,
}

/// The full vector that stored knots stand for.
struct FullVector {
    knots: Vec<f64>,
    form: Form,
    /// As [`Reading::refusal_if_open`].
    refusal_if_open: Option<StoredCause>,
}

impl FullVector {
    /// Tells the form of the rising `stored` knots by the counts, or by the points if two forms fit.
    fn of(stored: Basis<'_>, lines: Lines<'_>) -> Result<Self> {
        let degree = stored.degree;
        let length = stored.knots.len();
        let points = lines.count;
        let full_length = points + degree + 1;
        let fits_short = degree > 0 && length + 2 == full_length && length >= 2 * degree;
        let short = if fits_short { Some(completed(stored)?) } else { None };
        let may_be_period = stored.periodic && length < full_length;
        let period = if may_be_period { one_period(stored, points)? } else { None };
        let certain = |knots, form| Ok(Self { knots, form, refusal_if_open: None });
        match (short, period) {
            (Some(short), Some(period)) => {
                // Both forms fit the counts. A short vector stores the repeated points, and a period does not.
                let distinct = stored.with_knots(&short).distinct_points();
                if (1..points).contains(&distinct) && lines.nearly_repeat(distinct) {
                    let refusal_if_open = Some(StoredCause::TwoForms { knots: length, points });
                    return Ok(Self { knots: short, form: Form::Short, refusal_if_open });
                }
                certain(period, Form::Period)
            }
            (Some(short), None) => certain(short, Form::Short),
            (None, Some(period)) => certain(period, Form::Period),
            _ if length == full_length => certain(memory::copied(stored.knots)?, Form::Full),
            _ if stored.periodic && (full_length + 1..=full_length + degree).contains(&length) => {
                let refusal_if_open = Some(StoredCause::NoPeriod { knots: length, points });
                Ok(Self {
                    knots: memory::copied(stored.knots)?,
                    form: Form::PeriodWithOuterKnots,
                    refusal_if_open,
                })
            }
            _ => Err(StoredCause::NoForm { knots: length, points, degree }.into()),
        }
    }

    /// This vector, which was made from `levelled` for `count` points, with the levelling undone: each
    /// knot goes back to the sorted stored knot that it came from.
    fn unlevelled(&self, levelled: &Levelled, count: usize) -> Result<Vec<f64>> {
        let before_seam = count_below(&self.knots, levelled.knots[0]);
        let source = |i: usize| match self.form {
            Form::Full | Form::PeriodWithOuterKnots => i,
            Form::Short => i.saturating_sub(1).min(levelled.knots.len() - 1),
            Form::Period => (i + count - before_seam % count) % count,
        };
        let mut knots = memory::copied(&self.knots)?;
        for (i, knot) in knots.iter_mut().enumerate() {
            let shift = *knot - levelled.knots[source(i)];
            *knot = levelled.sorted[source(i)] + shift;
        }
        knots.sort_unstable_by(f64::total_cmp);
        Ok(knots)
    }
}

/// The full vector of a `short` one. The two new knots do not affect the shape.
fn completed(short: Basis<'_>) -> Result<Vec<f64>> {
    let knots = short.knots;
    let mut full = with_ends_repeated(knots)?;
    let last = full.len() - 1;
    let (start, end) = short.with_knots(&full).domain();
    let has_outer_knots = knots[0] < start && end < knots[knots.len() - 1];
    if short.periodic && start < end && has_outer_knots {
        // The new knots continue the period, but must not make the vector fall.
        let mut wrapped = memory::copied(&full)?;
        repeat_knots(&mut wrapped, start, end);
        full[0] = wrapped[0].min(full[1]);
        full[last] = wrapped[last].max(full[last]);
    }
    Ok(full)
}

/// The unwrapped vector, if `stored` is one period for `count` points: with its last knot once, or
/// as often as its first.
fn one_period(stored: Basis<'_>, count: usize) -> Result<Option<Vec<f64>>> {
    let knots = stored.knots;
    if knots.len() <= count {
        return Ok(None);
    }
    let (period, end_run) = knots.split_at(count);
    let start = knots[0];
    let end = knots[knots.len() - 1];
    let rounding = KNOT_ROUNDING * largest_magnitude(&[start, end]);
    let seam_multiplicity = count_to(knots, start);
    // The knots after the period must all be the end of the domain, to rounding, and no other may be.
    let is_one_run = count_below(knots, end - rounding) <= count && period[count - 1] < end_run[0];
    let matches_seam = end_run.len() == 1 || end_run.len() == seam_multiplicity;
    if is_one_run && matches_seam && seam_multiplicity <= stored.degree + 1 {
        Ok(Some(unwrap_knots(stored.degree, period, end_run[0])?))
    } else {
        Ok(None)
    }
}
