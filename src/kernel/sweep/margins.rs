//! How a sweep raises a curve whose ends are not clamped.
//!
//! No point depends on the first knot. So the sweep pretends that the curve is clamped at the second,
//! with made-up points before the real ones, and throws away the outputs that come before those of the
//! result. At the other end it stops when the result is full.

use super::format::Format;
use super::pass::{KnotWriter, Outcome, Pass, PointWriter, Reach, Reader};
use crate::basis::Basis;
use crate::support::simd::Lanes;

/// Where a raising sweep starts, and which of its outputs are kept.
#[derive(Clone, Copy)]
pub(super) struct Margins {
    reach: Reach,
    /// How many knots before the start of the domain the sweep starts.
    lead_in: usize,
    /// How many outputs come before those of the result.
    surplus: usize,
    /// How many knots of the result lie outside the domain, below it and above it. The sweep leaves
    /// them unwritten, because their places may hold knots that it has yet to read.
    outer_counts: [usize; 2],
}

impl Margins {
    /// The margins of a clamped curve.
    pub(super) const NONE: Self =
        Self { reach: Reach::Domain, lead_in: 0, surplus: 0, outer_counts: [0; 2] };

    /// The same margins, for a kernel that serves unclamped curves too.
    #[inline(always)]
    pub(super) fn for_any_ends(&self) -> Self {
        Self { reach: Reach::Margins, ..*self }
    }

    /// The reader at the first span of the sweep. The source's `degree` is given so that it can be a
    /// constant.
    #[inline(always)]
    pub(super) fn reader<'a, S: Lanes, F: Format>(
        &self,
        simd: S,
        pass: &'a Pass<'_>,
        degree: usize,
    ) -> Reader<'a, S, F> {
        Reader::new(simd, pass.source(), degree, degree - self.lead_in, self.reach)
    }

    /// The writers that keep what belongs to the result of `pass`.
    #[inline(always)]
    pub(super) fn writers<'a, S: Lanes, F: Format>(
        &self,
        pass: &'a Pass<'_>,
    ) -> (PointWriter<'a, S, F>, KnotWriter<'a>) {
        let [below, above] = self.outer_counts;
        let domain = below..pass.point_count() + pass.degree() + 1 - above;
        (
            PointWriter::new(pass, self.surplus, self.reach),
            KnotWriter::new(pass, domain, self.surplus + below, self.reach),
        )
    }
}

/// The outcome of a raise whose points are all written.
#[inline(always)]
pub(super) fn finish(knots: &KnotWriter<'_>) -> Outcome {
    assert!(knots.is_full());
    Outcome::Done
}

/// The knots of a basis that lie outside its domain. Raising keeps their number.
pub(super) struct OuterKnots<'a> {
    degree: usize,
    below: &'a [f64],
    above: &'a [f64],
}

impl<'a> OuterKnots<'a> {
    /// Those of a `basis` whose first and last spans are not empty.
    pub(super) fn of(basis: Basis<'a>) -> Self {
        let Basis { degree, knots, .. } = basis;
        let (start, end) = basis.domain();
        let below = knots.iter().take_while(|&&knot| knot < start).count();
        let above = knots.iter().rev().take_while(|&&knot| knot > end).count();
        Self { degree, below: &knots[..below], above: &knots[knots.len() - above..] }
    }

    /// The margins of a pass that raises by `raise_by`, once earlier ones have `raised` by so much.
    pub(super) fn margins(&self, raised: usize, raise_by: usize) -> Margins {
        let mut lead_in = 0;
        let mut surplus = 0;
        // Going outwards, each run is passed while knots lie beyond it, other than the first of all.
        let mut further = self.below.len().saturating_sub(1);
        let mut inner_multiplicity = self.degree + raised + 1 - self.below.len();
        for run in self.below.chunk_by(|a, b| a == b).rev() {
            if further == 0 {
                break;
            }
            lead_in += inner_multiplicity;
            surplus += inner_multiplicity + raise_by;
            inner_multiplicity = run.len() + raised;
            further = further.saturating_sub(inner_multiplicity);
        }
        Margins {
            reach: Reach::Margins,
            lead_in,
            surplus,
            outer_counts: [self.below.len(), self.above.len()],
        }
    }

    /// Writes the outer knots of the destination of `pass`: these, with every multiplicity `raised` by
    /// so much, as far from the domain as there is space.
    pub(super) fn write_raised(&self, raised: usize, pass: &Pass<'_>) {
        let distinct = self.below.chunk_by(|a, b| a == b).count();
        push_raised(
            self.below,
            raised,
            KnotWriter::new(pass, 0..self.below.len(), raised * distinct, Reach::Margins),
        );
        let end = pass.point_count() + pass.degree() + 1;
        push_raised(
            self.above,
            raised,
            KnotWriter::new(pass, end - self.above.len()..end, 0, Reach::Margins),
        );
    }
}

/// Fills `writer` from `knots`, with every multiplicity `raised` by so much.
fn push_raised(knots: &[f64], raised: usize, mut writer: KnotWriter<'_>) {
    for run in knots.chunk_by(|a, b| a == b) {
        writer.push_run(run[0], run.len() + raised);
    }
    assert!(writer.is_full());
}
