//! Cutting: Bézier pieces, splitting and trimming. Each is one refinement.

use super::{Along, Bundle};
use crate::basis::{Basis, Nesting, clamped_knots, count_below, count_to, expand, merged, runs};
use crate::error::{Cause, Result};
use crate::limits::DEFAULT_MAX_VALUES;
use crate::net::NetMut;
use crate::options::Options;
use crate::plan::Matrix;
use crate::simd::Cpu;
use crate::storage::Storage;
use crate::{check, memory};
use std::ops::Range;

/// The Bézier form of each span of a spline.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BezierPieces {
    /// The distinct knots of the domain: one more than there are pieces.
    pub breaks: Vec<f64>,
    /// The control points of one piece after another, degree + 1 along each.
    pub points: Vec<f64>,
    /// Their weights, if the spline is rational.
    pub weights: Option<Vec<f64>>,
}

/// The Bézier extraction operator of each span of a basis.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BezierOperators {
    /// For each piece, the first of the degree + 1 control points that it depends on.
    pub first: Vec<usize>,
    /// For each piece, a square matrix of order degree + 1, row by row. Row i weighs those control
    /// points to give Bézier point i.
    pub matrices: Vec<f64>,
}

/// The clamped vector of `basis` in which each of the sorted `cuts`, inside the domain, parts the points.
fn cut_knots(basis: Basis<'_>, cuts: &[f64]) -> Result<Vec<f64>> {
    let all = merged(
        basis.interior_runs(basis.degree),
        runs(cuts).map(|(cut, _)| (cut, basis.degree.max(1))),
    );
    clamped_knots(basis.degree, basis.domain(), expand(all))
}

/// The points of `cut`, a basis from [`cut_knots`], that lie between two of its cuts or ends.
fn points_between(cut: Basis<'_>, low: f64, high: f64) -> Range<usize> {
    count_to(cut.knots, low) - 1 - cut.degree..count_below(cut.knots, high)
}

/// The points under each span that is not empty. If `basis` is cut at every knot, those are the
/// Bézier pieces.
fn piece_points(basis: Basis<'_>) -> impl Iterator<Item = Range<usize>> {
    let spans = (basis.degree..basis.point_count())
        .filter(move |&span| basis.knots[span] < basis.knots[span + 1]);
    spans.map(move |span| span - basis.degree..span + 1)
}

impl Basis<'_> {
    /// The number of spans of the domain that are not empty, and so of Bézier pieces.
    pub fn span_count(&self) -> Result<usize> {
        self.validate().map(|()| self.spans().count())
    }

    /// The matrices that take control points to the Bézier points of each span. For a rational
    /// spline they act on homogeneous points.
    pub fn bezier_operators(&self) -> Result<BezierOperators> {
        let order = self.degree.saturating_add(1);
        let size = check::size(
            "the operators",
            self.span_count()?.saturating_mul(order * order),
            DEFAULT_MAX_VALUES,
        )?;
        let knots = cut_knots(*self, &self.knots[self.interior()])?;
        let cut = Basis::new(self.degree, &knots);
        let matrix = Matrix::new(&Nesting::convex(*self, cut), Cpu::best())?;
        let first = memory::collect(piece_points(*self).map(|points| points.start))?;
        let mut matrices = memory::filled(size, 0.0)?;
        for ((points, first), square) in
            piece_points(cut).zip(&first).zip(matrices.chunks_exact_mut(order * order))
        {
            for (j, row) in points.zip(square.chunks_exact_mut(order)) {
                matrix
                    .rows()
                    .row(j)
                    .filter(|&(_, entry)| entry != 0.0)
                    .for_each(|(i, entry)| row[i - first] = entry);
            }
        }
        Ok(BezierOperators { first, matrices })
    }
}

impl Along<'_> {
    fn cut(&self, cuts: &[f64], cpu: Cpu) -> Result<Bundle> {
        let knots = cut_knots(self.basis(), cuts)?;
        self.gather()?.clamped_onto(Basis::new(self.basis().degree, &knots), cpu)
    }

    /// The number of Bézier pieces, and of points in each.
    pub(crate) fn bezier_counts(&self) -> (usize, usize) {
        (self.basis().spans().count(), (self.basis().degree + 1) * self.width())
    }

    pub(crate) fn bezier_pieces(&self) -> Result<BezierPieces> {
        let (basis, net, (pieces, each)) = (self.basis(), self.storage.net(), self.bezier_counts());
        let count = pieces.saturating_mul(each);
        check::size(
            "the pieces",
            count.saturating_mul(net.values_per_point()),
            DEFAULT_MAX_VALUES,
        )?;
        let cut = self.cut(&basis.knots[basis.interior()], Cpu::best())?;
        let mut points = memory::filled(count * net.dim, 0.0)?;
        let mut weights = memory::filled(net.weights.map_or(0, |_| count), 0.0)?;
        let mut out = NetMut { dim: net.dim, points: &mut points, weights: &mut weights };
        for (points, mut piece) in piece_points(cut.basis()).zip(out.chunks(each)) {
            self.scatter(cut.steps(points), &mut piece);
        }
        let breaks = memory::collect(basis.spans().map(|span| span.0).chain([basis.domain().1]))?;
        Ok(BezierPieces { breaks, points, weights: net.weights.map(|_| weights) })
    }

    pub(crate) fn split<T>(
        &self,
        parameters: &[f64],
        options: &Options,
        wrap: fn(Storage) -> T,
    ) -> Result<Vec<T>> {
        let (basis, net) = (self.basis(), self.storage.net());
        let (start, end) = basis.domain();
        check::size("the parameters", parameters.len(), options.max_values)?;
        let settled = parameters
            .iter()
            .enumerate()
            .map(|(i, &value)| basis.settle("parameters", i, value, options.knot_tolerance));
        let mut breaks = memory::try_collect(settled.chain([Ok(start), Ok(end)]))?;
        breaks.sort_unstable_by(f64::total_cmp);
        breaks.dedup();
        let cuts = &breaks[1..breaks.len() - 1];
        let steps = cuts.len().saturating_mul(basis.degree + 1).saturating_add(basis.point_count());
        check::size(
            "the pieces",
            steps.saturating_mul(self.width()).saturating_mul(net.values_per_point()),
            options.max_values,
        )?;
        let cut = self.cut(cuts, options.cpu())?;
        memory::try_collect(breaks.windows(2).map(|ends| {
            let knots = part_knots(cut.basis(), ends[0], ends[1])?;
            self.store(
                Basis::new(basis.degree, &knots),
                cut.steps(points_between(cut.basis(), ends[0], ends[1])),
                options,
            )
            .map(wrap)
        }))
    }

    pub(crate) fn trim(&self, start: f64, end: f64, options: &Options) -> Result<Storage> {
        check::values("the interval", &[start, end])?;
        let (mut bundle, (a, b)) = (self.gather()?, self.basis().domain());
        if bundle.periodic && (start < a || end > b) {
            bundle = three_periods(&bundle)?;
        }
        let open = Basis::new(bundle.degree, &bundle.knots);
        let start = open.settle("the interval", 0, start, options.knot_tolerance)?;
        let end = open.settle("the interval", 1, end, options.knot_tolerance)?;
        if start >= end {
            return Err(Cause::EmptyDomain { start, end }.into());
        }
        let knots = part_knots(open, start, end)?;
        let part = bundle.clamped_onto(open.with_knots(&knots), options.cpu())?;
        self.store(part.basis(), part.net(), options)
    }
}

/// The clamped vector of the part of `basis` on `low..=high`.
fn part_knots(basis: Basis<'_>, low: f64, high: f64) -> Result<Vec<f64>> {
    let inside = &basis.knots[count_to(basis.knots, low)..count_below(basis.knots, high)];
    clamped_knots(basis.degree, (low, high), inside.iter().copied())
}

/// A periodic bundle with one more period on each side, as an open one.
fn three_periods(bundle: &Bundle) -> Result<Bundle> {
    let basis = bundle.basis();
    let ((start, end), period, count) =
        (basis.domain(), basis.distinct_points(), basis.knots.len());
    let before = (0..period).map(|i| (basis.knots[i] - (end - start)).min(basis.knots[0]));
    let after = (count - period..count)
        .map(|i| (basis.knots[i] + (end - start)).max(basis.knots[count - 1]));
    let knots = memory::collect(before.chain(basis.knots.iter().copied()).chain(after))?;
    let unrolled = Basis::new(basis.degree, &knots);
    unrolled.validate()?;
    bundle.pick(unrolled, |i| i % period)
}
