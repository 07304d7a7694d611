//! New knots for a fit, from the error that it has on each span.

use crate::basis::Span;
use crate::support::error::Result;
use crate::support::memory;

/// A knot inside the domain.
#[derive(Clone, Copy)]
pub(super) struct Knot {
    pub(super) value: f64,
    /// The multiplicity that the source's continuity calls for. A knot with 0 is optional, and simple.
    pub(super) needed: usize,
}

impl Knot {
    /// A knot that only the tolerance calls for.
    pub(super) fn optional(value: f64) -> Self {
        Self { value, needed: 0 }
    }

    pub(super) fn is_optional(self) -> bool {
        self.needed == 0
    }
}

/// Distinct, rising knots in a domain. Span `i` ends at knot `i`.
#[derive(Clone, Copy)]
pub(super) struct Partition<'a> {
    pub(super) domain: Span,
    pub(super) knots: &'a [Knot],
}

impl Partition<'_> {
    pub(super) fn span_count(&self) -> usize {
        self.knots.len() + 1
    }

    pub(super) fn span(&self, i: usize) -> Span {
        Span {
            start: if i == 0 { self.domain.start } else { self.knots[i - 1].value },
            end: self.knots.get(i).map_or(self.domain.end, |knot| knot.value),
        }
    }

    /// The needed knots, with new optional ones between them. Span `i` should become `demands[i]`
    /// spans, which need not be a whole number.
    pub(super) fn spread(&self, demands: &[f64]) -> Result<Vec<Knot>> {
        let mut knots = Vec::new();
        let mut first = 0;
        for last in 0..self.span_count() {
            let closing = self.knots.get(last).copied();
            if closing.is_some_and(Knot::is_optional) {
                continue;
            }
            self.spread_stretch(first, &demands[first..=last], &mut knots)?;
            memory::extend(&mut knots, closing)?;
            first = last + 1;
        }
        Ok(knots)
    }

    /// Appends the knots that cut a stretch of spans, which begins with span `first`, into parts of
    /// equal demand. A knot that rounds onto its neighbour is left out.
    fn spread_stretch(&self, first: usize, demands: &[f64], knots: &mut Vec<Knot>) -> Result<()> {
        let total: f64 = demands.iter().sum();
        let parts = total.ceil();
        let end = self.span(first + demands.len() - 1).end;
        let mut previous = self.span(first).start;
        let mut demand_before = 0.0;
        let mut cut = 1.0;
        for (i, &demand) in demands.iter().enumerate() {
            let span = self.span(first + i);
            while cut < parts && total * cut / parts < demand_before + demand {
                let fraction = (total * cut / parts - demand_before) / demand;
                let value = span.start + (span.end - span.start) * fraction;
                if previous < value && value < end {
                    memory::push(knots, Knot::optional(value))?;
                    previous = value;
                }
                cut += 1.0;
            }
            demand_before += demand;
        }
        Ok(())
    }

    /// The knots, with one more in the middle of each span that `misses` the tolerance.
    pub(super) fn halved(&self, misses: impl Fn(usize) -> bool) -> Result<Vec<Knot>> {
        let mut knots = Vec::new();
        for i in 0..self.span_count() {
            let span = self.span(i);
            let middle = span.start.midpoint(span.end);
            if misses(i) && span.start < middle && middle < span.end {
                memory::push(&mut knots, Knot::optional(middle))?;
            }
            memory::extend(&mut knots, self.knots.get(i).copied())?;
        }
        Ok(knots)
    }
}
