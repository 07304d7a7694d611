//! Closing a bundle whose ends nearly meet.

use crate::basis::{Basis, multiplicity};
use crate::bundle::Bundle;
use crate::error::Result;
use crate::memory;
use crate::net::Net;

/// Six printed digits leave numbers this far apart, relative to the largest of their kind.
const SIX_DIGITS: f64 = 2e-5;

impl Bundle {
    /// The periodic bundle that repeats the knots of this one's domain and its first points, if the
    /// ends of the domain have one multiplicity. With `snap`, knots that differ from an end only in
    /// printing count as that end.
    pub(crate) fn wrapped(&self, snap: bool) -> Result<Option<Self>> {
        let (start, end) = self.basis().domain();
        let mut knots = memory::copied(&self.knots)?;
        if snap {
            let slack = SIX_DIGITS * start.abs().max(end.abs());
            for knot in &mut knots {
                *knot =
                    [start, end].into_iter().find(|e| (*knot - e).abs() <= slack).unwrap_or(*knot);
            }
        }
        let basis = Basis::periodic(self.degree, &knots);
        let seam = multiplicity(&knots, start);
        if seam != multiplicity(&knots, end) || seam > self.degree || basis.domain() != (start, end)
        {
            return Ok(None);
        }
        let (period, first) = (basis.distinct_points(), basis.active_points().start);
        if basis.validate().is_err() {
            crate::basis::repeat_knots(&mut knots, start, end);
        }
        let basis = Basis::periodic(self.degree, &knots);
        if basis.validate().is_err() {
            return Ok(None);
        }
        self.pick(basis, |i| first + (i + period - first % period) % period).map(Some)
    }

    /// Whether this clamped bundle ends where it starts, in every curve and between them.
    pub(crate) fn ends_meet(&self) -> bool {
        is_same_side(self.first_step(), self.last_step())
    }

    /// Makes this clamped bundle end where it starts. False if a weight would leave the range.
    pub(crate) fn weld(&mut self) -> bool {
        let (width, last) = (self.width, self.basis().point_count() - 1);
        let ratio = self.last_step().weight(0) / self.first_step().weight(0);
        let ratio = if (ratio - 1.0).abs() <= SIX_DIGITS { 1.0 } else { ratio };
        self.points.copy_within(..width * self.dim, last * width * self.dim);
        for i in 0..width.min(self.weights.len()) {
            self.weights[last * width + i] = self.weights[i] * ratio;
        }
        self.last_step().check_result().is_ok()
    }
}

/// Whether two rows of points are equal, with weights that are in proportion to rounding.
fn is_same_side(a: Net<'_>, b: Net<'_>) -> bool {
    let ratio = |i: usize| (a.weight(i) / a.weight(0)) / (b.weight(i) / b.weight(0));
    a.points == b.points
        && (0..a.point_count()).all(|i| (ratio(i) - 1.0).abs() <= 4.0 * f64::EPSILON)
}
