//! Knot vectors made from others: clamped, united, or with one period given.

use super::periodic::{WRAP_TOLERANCE, unwrap_knots};
use super::{Basis, count_below, runs};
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
    let end = |knot: f64| std::iter::repeat_n(knot, degree + 1);
    memory::collect(end(domain.0).chain(inside).chain(end(domain.1)))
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
    let (mut first, mut second) = (first.peekable(), second.peekable());
    std::iter::from_fn(move || {
        let knot = [first.peek(), second.peek()]
            .into_iter()
            .flatten()
            .map(|run| run.knot)
            .reduce(f64::min)?;
        let times = [first.next_if(|run| run.knot == knot), second.next_if(|run| run.knot == knot)];
        Some(Run::new(
            knot,
            times.into_iter().flatten().fold(0, |most, run| run.multiplicity.max(most)),
        ))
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
        let own = merged(self.interior_runs(self.degree), other.interior_runs(self.degree));
        let (order, (start, end)) = (self.degree + 1, self.domain());
        let mut knots = memory::with_capacity(self.knots.len() + more.size_hint().0)?;
        for Run { knot, multiplicity: times } in [Run::new(start, order)]
            .into_iter()
            .chain(merged(own, more.map(|knot| Run::new(knot, 1))))
            .chain([Run::new(end, order)])
        {
            memory::reserve(&mut knots, times)?;
            knots.resize(knots.len() + times, knot);
        }
        Ok(knots)
    }

    /// The unwrapped vector of `degree` with one `period` of knots, on the domain of this periodic
    /// basis. An outer knot that is one of this basis's to rounding takes its bits.
    pub(crate) fn unwrap_alike(&self, degree: usize, period: &[f64]) -> Result<Vec<f64>> {
        let (start, end) = self.domain();
        let mut knots = unwrap_knots(degree, period, end)?;
        let inside = count_below(self.knots, start)..super::count_to(self.knots, end);
        for knot in knots.iter_mut().filter(|knot| !(start..=end).contains(knot)) {
            let stored =
                if *knot < start { &self.knots[..inside.start] } else { &self.knots[inside.end..] };
            let nearest = stored
                .iter()
                .copied()
                .min_by(|a, b| (a - *knot).abs().total_cmp(&(b - *knot).abs()));
            let slack = WRAP_TOLERANCE / 4.0 * start.abs().max(end.abs());
            *knot = nearest.filter(|stored| (stored - *knot).abs() <= slack).unwrap_or(*knot);
        }
        Ok(knots)
    }
}
