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
        self.validate()?;
        let mut abscissae = memory::with_capacity(self.point_count())?;
        let mut previous = f64::MIN;
        for support in self.knots.windows(self.degree + 2) {
            let inner = if self.degree == 0 { support } else { &support[1..=self.degree] };
            // Rounding must not make the abscissae fall.
            previous = mean(inner).max(previous);
            abscissae.push(previous);
        }
        Ok(abscissae)
    }

    /// The knots of this valid basis, run backwards over the same domain.
    pub(crate) fn mirrored(&self) -> Result<Vec<f64>> {
        let (start, end) = self.domain();
        let backwards = memory::collect(self.knots.iter().rev().copied())?;
        // The distance to the nearer end has the smaller rounding error.
        self.images(&backwards, (start, end), |knot| {
            if knot - start <= end - knot { end - (knot - start) } else { start + (end - knot) }
        })
    }

    /// The knots of this valid basis, mapped linearly so that the domain is `start..=end`.
    pub(crate) fn mapped(&self, (start, end): (f64, f64)) -> Result<Vec<f64>> {
        check_domain(start, end)?;
        if self.domain() == (start, end) {
            return memory::copied(self.knots);
        }
        let (old_start, old_end) = self.domain();
        self.images(self.knots, (start, end), |knot| {
            start + (end - start) * ((knot - old_start) / (old_end - old_start))
        })
    }

    /// The knots of this valid basis, shifted so that the domain starts at `start`.
    pub(crate) fn shifted(&self, start: f64) -> Result<Vec<f64>> {
        let (old_start, old_end) = self.domain();
        let shift = start - old_start;
        self.images(self.knots, (start, old_end + shift), |knot| knot + shift)
    }

    /// A valid vector on the domain `start..=end`, with the `image` of each of `sources`. Those are
    /// this basis's knots, in the order in which their images rise.
    fn images(
        &self,
        sources: &[f64],
        (start, end): (f64, f64),
        image: impl Fn(f64) -> f64,
    ) -> Result<Vec<f64>> {
        let mut knots = memory::collect(sources.iter().map(|&knot| image(knot)))?;
        knots[self.degree] = start;
        knots[self.point_count()] = end;
        keep_multiplicities(sources, &mut knots, self.degree, self.point_count());
        if knots[self.degree] != start || start >= end {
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

/// The mean of some rising knots, which never lies above the last of them.
fn mean(knots: &[f64]) -> f64 {
    // A sum of this many differences could overflow, so it is taken in fractions.
    const UNIT: f64 = MAX_DEGREE as f64;
    let rise: f64 = knots.iter().map(|knot| (knot - knots[0]) / UNIT).sum();
    (knots[0] + rise / knots.len() as f64 * UNIT).min(knots[knots.len() - 1])
}

/// Makes neighbouring `images` equal where their `sources` are, and at least one double apart where
/// they are not. The domain runs from the index `first` to `last`.
///
/// The image at `last` never moves. The one at `first` moves only if the domain has too few doubles.
fn keep_multiplicities(sources: &[f64], images: &mut [f64], first: usize, last: usize) {
    // Push knots upwards, from the start of the domain and again from its end.
    for i in (first + 1..last).chain(last + 1..sources.len()) {
        let below = images[i - 1];
        images[i] =
            if sources[i] == sources[i - 1] { below } else { images[i].max(below.next_up()) };
    }
    // Those that have reached the end of the domain come back down.
    for i in (0..last).rev() {
        let above = images[i + 1];
        images[i] =
            if sources[i] == sources[i + 1] { above } else { images[i].min(above.next_down()) };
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
