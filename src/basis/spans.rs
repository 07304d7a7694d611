//! The spans of a basis, and the knots that cut them evenly.

use super::Basis;
use crate::support::error::{Cause, Result};
use crate::support::limits::DEFAULT_MAX_VALUES;
use crate::support::{check, memory};

/// The parameters between two neighbouring, distinct knots.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Span {
    pub(crate) start: f64,
    pub(crate) end: f64,
}

impl Span {
    /// The knots that cut the span into `parts` equal parts. One that rounds onto an end of the span,
    /// or onto the cut before it, is left out.
    pub(crate) fn cuts(self, parts: usize) -> impl Iterator<Item = f64> {
        let cut =
            move |part: usize| self.start + (self.end - self.start) * (part as f64 / parts as f64);
        (1..parts).filter_map(move |part| {
            let knot = cut(part);
            (cut(part - 1) < knot && knot < self.end).then_some(knot)
        })
    }
}

impl Basis<'_> {
    /// The number of spans of the domain that are not empty, and so of Bézier pieces.
    pub fn span_count(&self) -> Result<usize> {
        self.validate().map(|()| self.spans().count())
    }

    /// The knots that cut every span of the domain into `parts` equal parts, in rising order.
    ///
    /// A span only a few doubles wide gets fewer: a cut that rounds onto another knot is left out.
    ///
    /// ```
    /// let basis = bsrefine::Basis::new(1, &[0.0, 0.0, 1.0, 3.0, 3.0]);
    /// assert_eq!(basis.uniform_knots(2)?, [0.5, 2.0]);
    /// # Ok::<(), bsrefine::Error>(())
    /// ```
    pub fn uniform_knots(&self, parts: usize) -> Result<Vec<f64>> {
        let mut knots = memory::with_capacity(self.most_uniform_knots(parts)?)?;
        knots.extend(self.cuts(parts));
        Ok(knots)
    }

    /// Checks the basis and `parts`, and gives the number of cuts if none is left out.
    pub(crate) fn most_uniform_knots(&self, parts: usize) -> Result<usize> {
        self.validate()?;
        if parts == 0 {
            return Err(Cause::Choice { name: "parts", value: 0, rule: "at least 1" }.into());
        }
        check::size(
            "the uniform knots",
            self.spans().count().saturating_mul(parts - 1),
            DEFAULT_MAX_VALUES,
        )
    }

    /// The knots of [`uniform_knots`](Self::uniform_knots), for a valid basis.
    pub(crate) fn cuts(&self, parts: usize) -> impl Iterator<Item = f64> {
        self.spans().flat_map(move |span| span.cuts(parts))
    }

    /// Each span of the domain that is not empty.
    pub(crate) fn spans(&self) -> impl Iterator<Item = Span> {
        let domain = &self.knots[self.degree..=self.point_count()];
        domain
            .windows(2)
            .map(|pair| Span { start: pair[0], end: pair[1] })
            .filter(|span| span.start < span.end)
    }
}
