//! Periodic knot vectors, which are stored unwrapped: the knots of one period, with outer knots on
//! both sides that repeat them. Two knots that are a period apart are called twins.

use super::{Basis, count_below, count_to, multiplicity};
use crate::support::epsilons::WRAP_TOLERANCE;
use crate::support::error::{Cause, Result};
use crate::support::memory;

impl Basis<'_> {
    /// The number of points that repeat no other. In a periodic basis, it is also the number of
    /// knots in one period.
    #[inline]
    pub(crate) fn distinct_points(&self) -> usize {
        if !self.periodic {
            return self.point_count();
        }
        let (start, end) = self.domain();
        count_below(self.knots, end) - count_below(self.knots, start)
    }

    /// Whether any point is stored twice. A periodic basis with a clamped seam stores none twice.
    #[inline]
    pub(crate) fn wraps(&self) -> bool {
        self.distinct_points() < self.point_count()
    }

    /// Whether every spline of this basis ends where it starts. One that wraps may still jump at its
    /// seam, and repeat only points that do not touch the domain.
    pub(super) fn is_closed(&self) -> bool {
        self.periodic && multiplicity(self.knots, self.start()) <= self.degree
    }

    /// Checks that both ends of the domain have one multiplicity, and that the knots repeat.
    pub(super) fn check_wraps(&self) -> Result<()> {
        let knots = self.knots;
        let (start, end) = self.domain();
        let at_start = multiplicity(knots, start);
        let at_end = multiplicity(knots, end);
        if at_start != at_end {
            return Err(Cause::SeamMismatch { start: at_start, end: at_end }.into());
        }
        let slack = WRAP_TOLERANCE * knots[0].abs().max(knots[knots.len() - 1].abs());
        for (twin, index) in (self.distinct_points()..knots.len()).enumerate() {
            let value = knots[index];
            let needed = knots[twin] + (end - start);
            if (value - needed).abs() > slack {
                return Err(Cause::KnotsDoNotWrap { index, value, twin, needed }.into());
            }
        }
        Ok(())
    }

    /// Moves a finite `value` into the domain by whole periods. A stored outer knot becomes its
    /// twin exactly.
    pub(super) fn wrap(&self, value: f64) -> f64 {
        let (start, end) = self.domain();
        let index = count_below(self.knots, value);
        if self.knots.get(index) == Some(&value) {
            let seam = count_below(self.knots, start);
            let per_period = self.distinct_points();
            let past_seam = (index + per_period - seam % per_period) % per_period;
            return self.knots[seam + past_seam];
        }
        let period = end - start;
        (start + (value - start).rem_euclid(period)).min(end)
    }

    /// Fills the outer knots of `refined`, a refinement of this basis. Its `per_period` knots from
    /// the index `seam` are in place, and so is the end of the domain after them.
    ///
    /// Adding the period to a knot rounds, so that alone could break the nesting of the two vectors.
    /// Instead a knot of this basis takes its stored twin, and a new knot stays between the stored
    /// twins of the ends of its span.
    pub(super) fn fill_outer_knots(&self, refined: &mut [f64], seam: usize, per_period: usize) {
        let knots = self.knots;
        let own_per_period = self.distinct_points();
        let (start, end) = self.domain();
        let period = end - start;
        let stored = |index: usize| knots[index.min(knots.len() - 1)];
        for index in (0..seam).rev() {
            let twin = refined[index + per_period];
            let span = count_to(knots, twin).saturating_sub(1);
            let low = stored(span.saturating_sub(own_per_period));
            let high = stored((span + 1).saturating_sub(own_per_period));
            let knot = if twin == knots[span] { low } else { (twin - period).clamp(low, high) };
            refined[index] = knot.min(start.next_down());
        }
        for index in seam + per_period..refined.len() {
            let twin = refined[index - per_period];
            let span_end = count_below(knots, twin);
            let low = stored(span_end + own_per_period - 1);
            let high = stored(span_end + own_per_period);
            let knot =
                if twin == stored(span_end) { high } else { (twin + period).clamp(low, high) };
            refined[index] = if twin == start { end } else { knot.max(end.next_up()) };
        }
    }
}

/// The unwrapped vector of a periodic basis. `one_period` holds the knots from the start of the
/// domain, with its whole multiplicity (at most `degree + 1`), to just before `end`.
pub(crate) fn unwrap_knots(degree: usize, one_period: &[f64], end: f64) -> Result<Vec<f64>> {
    let start = one_period[0];
    let count = one_period.len() as isize;
    let order = degree as isize + 1;
    let below_start = order - count_to(one_period, start) as isize;
    memory::collect((-below_start..count + order).map(|index| {
        let twin = one_period[index.rem_euclid(count) as usize];
        shifted_by_periods(twin, index.div_euclid(count), start, end)
    }))
}

/// A `knot` of the domain `start..end`, moved by a whole number of `periods`.
///
/// The shift is measured from the nearer end of the domain. So the result rises with the knot, and
/// rounding never carries an outer knot onto the seam.
fn shifted_by_periods(knot: f64, periods: isize, start: f64, end: f64) -> f64 {
    let length_of = |periods: isize| periods as f64 * (end - start);
    match periods {
        0 => knot,
        1 if knot == start => end,
        1.. => {
            let past_end = (length_of(periods - 1) + (knot - start)).min(length_of(periods));
            (end + past_end).max(end.next_up())
        }
        _ => {
            let from_start = (length_of(periods + 1) + (knot - end)).max(length_of(periods));
            (start + from_start).min(start.next_down())
        }
    }
}

/// Makes the knots outside `start..=end` repeat those inside. Both ends have one multiplicity.
pub(crate) fn repeat_knots(knots: &mut [f64], start: f64, end: f64) {
    let inside = count_below(knots, start)..count_to(knots, end);
    let per_period = count_below(knots, end) - inside.start;
    for i in (0..inside.start).rev() {
        knots[i] = (start + (knots[i + per_period] - end)).min(start.next_down());
    }
    for i in inside.end..knots.len() {
        knots[i] = (end + (knots[i - per_period] - start)).max(end.next_up());
    }
}
