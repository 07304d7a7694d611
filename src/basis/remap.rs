//! Knots under a map of the parameter. Images round, but distinct knots stay distinct, so a spline
//! keeps its points.

use super::{Basis, count_below, repeat_knots};
use crate::support::error::{Cause, Result};
use crate::support::limits::MAX_DEGREE;
use crate::support::{check, memory};

impl Basis<'_> {
    /// The Greville abscissae: for each point, the mean of its `degree` inner knots, or at degree 0 the
    /// middle of its span. As control points, they give the parameter itself.
    ///
    /// ```
    /// let basis = bsrefine::Basis::new(2, &[0.0, 0.0, 0.0, 1.0, 3.0, 3.0, 3.0]);
    /// assert_eq!(basis.greville()?, [0.0, 0.5, 2.0, 3.0]);
    /// # Ok::<(), bsrefine::Error>(())
    /// ```
    pub fn greville(&self) -> Result<Vec<f64>> {
        // A sum of this many differences could overflow, so it is taken in fractions.
        const UNIT: f64 = MAX_DEGREE as f64;
        self.validate()?;
        let mut previous = f64::MIN;
        memory::collect(self.knots.windows(self.degree + 2).map(|own| {
            let inner = if self.degree == 0 { own } else { &own[1..=self.degree] };
            let rise: f64 = inner.iter().map(|knot| (knot - inner[0]) / UNIT).sum();
            previous = (inner[0] + rise / inner.len() as f64 * UNIT)
                .min(inner[inner.len() - 1])
                .max(previous);
            previous
        }))
    }

    /// The knots of this valid basis, run backwards over the same domain.
    pub(crate) fn mirrored(&self) -> Result<Vec<f64>> {
        let ((start, end), backwards) = (self.domain(), self.knots.iter().rev().copied());
        self.images(backwards, (start, end), |knot| {
            if knot - start <= end - knot { end - (knot - start) } else { start + (end - knot) }
        })
    }

    /// The knots of this valid basis, mapped linearly so that the domain is `start..=end`.
    pub(crate) fn mapped(&self, (start, end): (f64, f64)) -> Result<Vec<f64>> {
        check_domain(start, end)?;
        let ((a, b), knots) = (self.domain(), self.knots.iter().copied());
        if (a, b) == (start, end) {
            return memory::collect(knots);
        }
        self.images(knots, (start, end), |knot| start + (end - start) * ((knot - a) / (b - a)))
    }

    /// The knots of this valid basis, shifted so that the domain starts at `start`.
    pub(crate) fn shifted(&self, start: f64) -> Result<Vec<f64>> {
        let (a, b) = self.domain();
        self.images(self.knots.iter().copied(), (start, b + (start - a)), |knot| knot + (start - a))
    }

    /// The `image` of each of `sources`, which are the knots in the order of their images.
    fn images(
        &self,
        sources: impl Iterator<Item = f64>,
        (start, end): (f64, f64),
        image: impl Fn(f64) -> f64,
    ) -> Result<Vec<f64>> {
        let sources = memory::collect(sources)?;
        let mut knots = memory::collect(sources.iter().map(|&knot| image(knot)))?;
        let ends = [self.degree, self.point_count()];
        (knots[ends[0]], knots[ends[1]]) = (start, end);
        let mut follow = |from: usize, to: usize| {
            let (before, own) = (knots[from], knots[to]);
            knots[to] = if sources[from] == sources[to] {
                before
            } else if to > from {
                own.max(before.next_up())
            } else {
                own.min(before.next_down())
            };
        };
        // Inside the domain, knots part upwards, and then downwards where they have reached its end.
        (ends[0]..ends[1] - 1).for_each(|i| follow(i, i + 1));
        (ends[1]..sources.len() - 1).for_each(|i| follow(i, i + 1));
        (0..ends[1]).rev().for_each(|i| follow(i + 1, i));
        if knots[ends[0]] != start || start >= end {
            return Err(Cause::Crowded { start, end }.into());
        }
        check::values("the new knots", &knots)?;
        if self.periodic
            && self.with_knots(&knots).validate().is_err()
            && count_below(&knots, start) > 0
        {
            // The map has magnified the rounding in the stored outer knots.
            repeat_knots(&mut knots, start, end);
        }
        self.with_knots(&knots).validate()?;
        Ok(knots)
    }
}

/// Refuses an interval that cannot be a domain.
pub(crate) fn check_domain(start: f64, end: f64) -> Result<()> {
    check::values("domain", &[start, end])?;
    if start >= end {
        return Err(Cause::EmptyDomain { start, end }.into());
    }
    Ok(())
}
