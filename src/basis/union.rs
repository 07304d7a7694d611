//! Knot vectors made from others: clamped, united, or with one period given.

use super::periodic::unwrap_knots;
use super::{Basis, count_below, count_to, runs};
use crate::support::epsilons::WRAP_TOLERANCE;
use crate::support::error::Result;
use crate::support::memory;

/// A distinct knot and its multiplicity.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Run {
    pub(crate) knot: f64,
    pub(crate) multiplicity: usize,
}

impl Run {
    pub(crate) fn new(knot: f64, multiplicity: usize) -> Self {
        Self { knot, multiplicity }
    }
}

/// The clamped vector of `degree` on `domain`, with the sorted knots `inside` it.
pub(crate) fn clamped_knots(
    degree: usize,
    domain: (f64, f64),
    inside: impl IntoIterator<Item = f64>,
) -> Result<Vec<f64>> {
    let (start, end) = domain;
    let clamped = |knot: f64| std::iter::repeat_n(knot, degree + 1);
    memory::collect(clamped(start).chain(inside).chain(clamped(end)))
}

/// Each value of `runs` once, in order, with the highest multiplicity that it is given.
pub(crate) fn unite(runs: impl IntoIterator<Item = Run>) -> Result<Vec<Run>> {
    let mut all = memory::collect(runs)?;
    all.sort_unstable_by(|a, b| a.knot.total_cmp(&b.knot));
    all.dedup_by(|next, kept| {
        let same = next.knot == kept.knot;
        if same {
            kept.multiplicity = kept.multiplicity.max(next.multiplicity);
        }
        same
    });
    Ok(all)
}

/// [`unite`] in linear time, for two lists of distinct, rising values.
pub(crate) fn merged(
    first: impl Iterator<Item = Run>,
    second: impl Iterator<Item = Run>,
) -> impl Iterator<Item = Run> {
    let mut first = first.peekable();
    let mut second = second.peekable();
    std::iter::from_fn(move || match (first.peek(), second.peek()) {
        (Some(a), Some(b)) if a.knot == b.knot => {
            let both = Run::new(a.knot, a.multiplicity.max(b.multiplicity));
            first.next();
            second.next();
            Some(both)
        }
        (Some(a), Some(b)) if b.knot < a.knot => second.next(),
        (Some(_), _) => first.next(),
        (None, _) => second.next(),
    })
}

impl Basis<'_> {
    /// The knots inside the domain, with the multiplicities that they need at `degree`.
    pub(crate) fn interior_runs(&self, degree: usize) -> impl Iterator<Item = Run> {
        runs(&self.knots[self.interior()])
            .map(move |run| Run::new(run.knot, run.multiplicity + degree - self.degree))
    }

    /// The clamped vector, at this basis's degree, that holds it, `other`, and the rising, simple
    /// knots `more`.
    pub(crate) fn common_knots(
        &self,
        other: Basis<'_>,
        more: impl Iterator<Item = f64>,
    ) -> Result<Vec<f64>> {
        let (start, end) = self.domain();
        let order = self.degree + 1;
        let of_both = merged(self.interior_runs(self.degree), other.interior_runs(self.degree));
        let mut knots = memory::with_capacity(self.knots.len() + more.size_hint().0)?;
        let inside = merged(of_both, more.map(|knot| Run::new(knot, 1)));
        for run in [Run::new(start, order)].into_iter().chain(inside).chain([Run::new(end, order)])
        {
            memory::reserve(&mut knots, run.multiplicity)?;
            knots.resize(knots.len() + run.multiplicity, run.knot);
        }
        Ok(knots)
    }

    /// The unwrapped vector of `degree` with the knots of `one_period`, on the domain of this
    /// periodic basis. An outer knot that equals one of this basis's to rounding takes its bits, so
    /// that the two vectors can be nested.
    pub(crate) fn unwrap_alike(&self, degree: usize, one_period: &[f64]) -> Result<Vec<f64>> {
        let (start, end) = self.domain();
        let stored_below = &self.knots[..count_below(self.knots, start)];
        let stored_above = &self.knots[count_to(self.knots, end)..];
        // A quarter of the tolerance leaves the result periodic when both twins have moved.
        let slack = WRAP_TOLERANCE / 4.0 * start.abs().max(end.abs());
        let mut knots = unwrap_knots(degree, one_period, end)?;
        for knot in knots.iter_mut().filter(|knot| !(start..=end).contains(knot)) {
            let stored = if *knot < start { stored_below } else { stored_above };
            let distance = |other: &f64| (other - *knot).abs();
            let nearest = stored.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
            if let Some(nearest) = nearest
                && distance(nearest) <= slack
            {
                *knot = *nearest;
            }
        }
        Ok(knots)
    }
}
