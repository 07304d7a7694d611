//! Knot vectors: validation, spans and the refined vector. Nothing here knows about points.

mod added;
mod merge;
mod nest;
mod periodic;
mod remap;
mod spans;
mod target;
mod union;

pub use added::Refinement;
pub(crate) use nest::Nesting;
pub(crate) use periodic::{repeat_knots, unwrap_knots};
pub(crate) use remap::check_domain;
pub(crate) use spans::Span;
pub(crate) use target::Target;
pub(crate) use union::{Run, clamped_knots, merged, unite};

use crate::support::check;
use crate::support::error::{Cause, Result};
use crate::support::limits::MAX_MAGNITUDE;
use crate::support::simd::{Cpu, dispatch, scan};
use std::ops::Range;

/// A degree and a full knot vector, borrowed. Calls that take a basis check it.
///
/// With degree p and n points there are n + p + 1 knots, and the domain is
/// `knots[p]..=knots[n]`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Basis<'a> {
    /// The polynomial degree, 0 to 64.
    pub degree: usize,
    /// The knots, which never fall. A value may occur up to degree + 1 times.
    pub knots: &'a [f64],
    /// Whether the knots repeat with the length of the domain, and the last points repeat the
    /// first.
    pub periodic: bool,
}

impl<'a> Basis<'a> {
    /// A clamped or unclamped basis.
    pub const fn new(degree: usize, knots: &'a [f64]) -> Self {
        Self { degree, knots, periodic: false }
    }

    /// A periodic basis, stored unwrapped.
    pub const fn periodic(degree: usize, knots: &'a [f64]) -> Self {
        Self { degree, knots, periodic: true }
    }

    /// The number of control points, or 0 if there are too few knots for any.
    #[inline]
    pub const fn point_count(&self) -> usize {
        self.knots.len().saturating_sub(self.degree.saturating_add(1))
    }

    /// The ends of the domain.
    ///
    /// # Panics
    /// If there are no more knots than the degree. The basis of a curve, patch or plan has more.
    #[inline]
    pub fn domain(&self) -> (f64, f64) {
        (self.knots[self.degree], self.knots[self.point_count()])
    }

    /// The start of the domain.
    #[inline]
    pub(crate) fn start(&self) -> f64 {
        self.knots[self.degree]
    }

    /// The end of the domain.
    #[inline]
    pub(crate) fn end(&self) -> f64 {
        self.knots[self.point_count()]
    }

    /// Checks all that a basis can get wrong on its own.
    #[inline]
    pub fn validate(&self) -> Result<()> {
        self.check_knot_count()?;
        let knots = self.knots;
        let order = self.degree + 1;
        // A vector scan passes nearly all input. The slow checks run only to name what it has found.
        let plainly_valid = dispatch!(Cpu::best(), simd => {
            scan::is_sorted(simd, knots) && scan::count_repeats(simd, knots, order) == 0
        }) && -MAX_MAGNITUDE <= knots[0]
            && knots[knots.len() - 1] <= MAX_MAGNITUDE;
        if !plainly_valid {
            check::rising("knots", knots)?;
        }
        let (start, end) = self.domain();
        if start == end {
            return Err(Cause::EmptyDomain { start, end }.into());
        }
        if !plainly_valid {
            check_multiplicities(knots, self.degree)?;
        }
        if self.periodic {
            self.check_wraps()?;
        }
        Ok(())
    }

    /// Checks the degree, and that there are knots for a span. It reads no knot.
    #[inline]
    pub(crate) fn check_knot_count(&self) -> Result<()> {
        check::at_least("knot_count", self.knots.len(), 2 * (check::degree(self.degree)? + 1))
    }

    /// Checks the counts of a curve with `points` control points. It reads no knot.
    #[inline]
    pub(crate) fn check_point_count(&self, points: usize) -> Result<()> {
        let order = check::degree(self.degree)? + 1;
        let knots = self.knots.len();
        if knots != points.saturating_add(order) {
            self.refuse_other_forms(points)?;
        }
        check::at_least("point_count", points, order)?;
        check::count("knot_count", knots, points.saturating_add(order))
    }

    /// Fails with the name of the storage form, if this many knots and `points` fit one that is not
    /// the full vector.
    #[cold]
    pub(crate) fn refuse_other_forms(&self, points: usize) -> Result<()> {
        let degree = self.degree;
        let knots = self.knots.len();
        if degree == 0 || points == 0 || knots < points {
            return Ok(());
        }
        let surplus = knots - points;
        let is_short = surplus == degree - 1;
        let is_one_period = self.periodic && surplus == 1;
        let form = if is_short && is_one_period {
            "the short form, or the one-period form of bs_curve_from_one_period"
        } else if is_short {
            "the short form, with one knot fewer at each end"
        } else if is_one_period {
            "the one-period form of bs_curve_from_one_period"
        } else if self.periodic && surplus == 2 * degree + 1 {
            "the one-period form of a periodic spline, with outer knots"
        } else {
            return Ok(());
        };
        let needed = points + degree + 1;
        Err(Cause::OtherForm { knots, points, needed, form }.into())
    }

    /// The same degree and kind on other knots.
    pub(crate) fn with_knots<'b>(&self, knots: &'b [f64]) -> Basis<'b> {
        Basis { degree: self.degree, knots, periodic: self.periodic }
    }

    /// The indices of the knots strictly inside the domain.
    #[inline(always)]
    pub(crate) fn interior(&self) -> Range<usize> {
        let (start, end) = self.domain();
        let mut inside = self.degree + 1..self.point_count();
        while self.knots[inside.start] == start {
            inside.start += 1;
        }
        while self.knots[inside.end - 1] == end {
            inside.end -= 1;
        }
        inside
    }

    /// The indices of the points whose basis functions touch the domain.
    pub(crate) fn active_points(&self) -> Range<usize> {
        let interior = self.interior();
        interior.start - self.degree - 1..interior.end
    }

    /// The span of the domain that holds `parameter`, or the nearest one: the last index at or
    /// below it, except that the end of the domain belongs to the span before it.
    pub(crate) fn span(&self, parameter: f64) -> usize {
        let interior = self.interior();
        interior.start - 1 + count_to(&self.knots[interior], parameter)
    }

    /// Whether the start and the end have full multiplicity, with no knot beyond them.
    #[inline]
    pub(crate) fn clamped(&self) -> [bool; 2] {
        let (start, end) = self.domain();
        [self.knots[0] == start, self.knots[self.knots.len() - 1] == end]
    }

    /// `value` inside the domain: wrapped if the basis is periodic, and otherwise checked.
    #[inline]
    pub(crate) fn locate(&self, name: &'static str, index: usize, value: f64) -> Result<f64> {
        let (start, end) = self.domain();
        if !value.is_finite() {
            Err(Cause::NotFinite { name, index, value }.into())
        } else if (start..=end).contains(&value) {
            Ok(value)
        } else if self.periodic {
            Ok(self.wrap(value))
        } else {
            Err(Cause::Domain { name, index, value, start, end }.into())
        }
    }
}

/// How many of the sorted `knots` are at or below `value`.
#[inline]
pub(crate) fn count_to(knots: &[f64], value: f64) -> usize {
    knots.partition_point(|&knot| knot <= value)
}

/// How many of the sorted `knots` are below `value`.
#[inline]
pub(crate) fn count_below(knots: &[f64], value: f64) -> usize {
    knots.partition_point(|&knot| knot < value)
}

/// How often `value` occurs in the sorted `knots`.
pub(crate) fn multiplicity(knots: &[f64], value: f64) -> usize {
    count_to(knots, value) - count_below(knots, value)
}

/// The knot that is nearest to `value`, among at least two sorted `knots`. A tie goes to the lower.
pub(crate) fn nearest(knots: &[f64], value: f64) -> f64 {
    let above = count_below(knots, value).clamp(1, knots.len() - 1);
    let low = knots[above - 1];
    let high = knots[above];
    if value - low <= high - value { low } else { high }
}

/// The [`nearest`] of `knots` if it is within `tolerance` of `value`, and otherwise `value`.
pub(crate) fn snapped(knots: &[f64], value: f64, tolerance: f64) -> f64 {
    let knot = nearest(knots, value);
    if (value - knot).abs() <= tolerance { knot } else { value }
}

/// Each distinct value of the sorted `knots`, with its multiplicity.
pub(crate) fn runs(knots: &[f64]) -> impl DoubleEndedIterator<Item = Run> {
    knots.chunk_by(|a, b| a == b).map(|run| Run::new(run[0], run.len()))
}

/// The knots that the distinct values and multiplicities `runs` stand for.
pub(crate) fn expand(runs: impl IntoIterator<Item = Run>) -> impl Iterator<Item = f64> {
    runs.into_iter().flat_map(|run| std::iter::repeat_n(run.knot, run.multiplicity))
}

/// Refuses a value that occurs more than `degree + 1` times in the sorted `knots`.
pub(crate) fn check_multiplicities(knots: &[f64], degree: usize) -> Result<()> {
    let Some(index) = knots.windows(degree + 2).position(|run| run[0] == run[degree + 1]) else {
        return Ok(());
    };
    let value = knots[index];
    Err(Cause::Multiplicity { index, value, found: multiplicity(knots, value), limit: degree + 1 }
        .into())
}
