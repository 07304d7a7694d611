//! Periodic knot vectors, which are stored unwrapped.

use super::{Basis, count_below, count_to, multiplicity};
use crate::support::error::{Cause, Result};
use crate::support::memory;

/// How far a knot may be from its twin plus the period, relative to the largest knot. It admits
/// knots that were printed with 15 digits.
pub(super) const WRAP_TOLERANCE: f64 = 64.0 * f64::EPSILON;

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
        self.periodic && multiplicity(self.knots, self.domain().0) <= self.degree
    }

    pub(super) fn check_wraps(&self) -> Result<()> {
        let knots = self.knots;
        let (a, b) = self.domain();
        let (start, end) = (multiplicity(knots, a), multiplicity(knots, b));
        if start != end {
            return Err(Cause::SeamMismatch { start, end }.into());
        }
        let slack = WRAP_TOLERANCE * knots[0].abs().max(knots[knots.len() - 1].abs());
        for (twin, index) in (self.distinct_points()..knots.len()).enumerate() {
            let (value, needed) = (knots[index], knots[twin] + (b - a));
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
            let (seam, period) = (count_below(self.knots, start), self.distinct_points());
            return self.knots[seam + (index + period - seam % period) % period];
        }
        let period = end - start;
        (start + (value - start).rem_euclid(period)).min(end)
    }

    /// Fills the outer knots of `refined`, a refinement of this basis with one period in place
    /// at `seam..seam + period` and the end of the domain after it.
    ///
    /// A knot of this basis takes its stored image, and a new knot stays inside the image of its
    /// span, so the two vectors stay nested although they repeat only to rounding.
    pub(super) fn fill_outer_knots(&self, refined: &mut [f64], seam: usize, period: usize) {
        let (knots, step) = (self.knots, self.distinct_points());
        let (start, end) = self.domain();
        let stored = |index: usize| knots[index.min(knots.len() - 1)];
        for index in (0..seam).rev() {
            let twin = refined[index + period];
            let span = count_to(knots, twin).saturating_sub(1);
            let [low, high] = [span, span + 1].map(|at| stored(at.saturating_sub(step)));
            let image =
                if twin == knots[span] { low } else { (twin - (end - start)).clamp(low, high) };
            refined[index] = image.min(start.next_down());
        }
        for index in seam + period..refined.len() {
            let twin = refined[index - period];
            let span = count_below(knots, twin);
            let [low, high] = [span + step - 1, span + step].map(stored);
            let image =
                if twin == stored(span) { high } else { (twin + (end - start)).clamp(low, high) };
            refined[index] = if twin == start { end } else { image.max(end.next_up()) };
        }
    }
}

/// The unwrapped vector of a periodic basis. `period` holds the knots from the start of the
/// domain, with its whole multiplicity (at most `degree + 1`), to just before `end`.
pub(crate) fn unwrap_knots(degree: usize, period: &[f64], end: f64) -> Result<Vec<f64>> {
    let (start, count) = (period[0], period.len() as isize);
    let order = degree as isize + 1;
    let outer = order - count_to(period, start) as isize;
    memory::collect((-outer..count + order).map(|index| {
        let (turns, twin) = (index.div_euclid(count), period[index.rem_euclid(count) as usize]);
        let whole = |turns: isize| turns as f64 * (end - start);
        match turns {
            0 => twin,
            1 if twin == start => end,
            // Both forms rise with `twin`, and neither may reach the seam by rounding.
            1.. => (end + (whole(turns - 1) + (twin - start)).min(whole(turns))).max(end.next_up()),
            _ => {
                (start + (whole(turns + 1) + (twin - end)).max(whole(turns))).min(start.next_down())
            }
        }
    }))
}

/// Makes the knots outside `start..=end` repeat those inside. Both ends have one multiplicity.
pub(crate) fn repeat_knots(knots: &mut [f64], start: f64, end: f64) {
    let (first, past) = (count_below(knots, start), count_to(knots, end));
    let period = count_below(knots, end) - first;
    for i in (0..first).rev() {
        knots[i] = (start + (knots[i + period] - end)).min(start.next_down());
    }
    for i in past..knots.len() {
        knots[i] = (end + (knots[i - period] - start)).max(end.next_up());
    }
}
