//! Bézier pieces, and the operators that extract them.

use super::split::cut_knots;
use crate::basis::{Basis, Nesting};
use crate::kernel::sweep;
use crate::operations::bundle::DirectionView;
use crate::plan::Matrix;
use crate::storage::unwritten::UnwrittenNet;
use crate::support::error::Result;
use crate::support::limits::DEFAULT_MAX_VALUES;
use crate::support::options::DEFAULTS;
use crate::support::simd::Cpu;
use crate::support::{check, memory};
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

/// The points under each span that is not empty. If `basis` is cut at every knot, those are the
/// Bézier pieces.
fn piece_points(basis: Basis<'_>) -> impl Iterator<Item = Range<usize>> {
    let spans = (basis.degree..basis.point_count())
        .filter(move |&span| basis.knots[span] < basis.knots[span + 1]);
    spans.map(move |span| span - basis.degree..span + 1)
}

impl Basis<'_> {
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
                for (i, entry) in matrix.rows().row(j).filter(|&(_, entry)| entry != 0.0) {
                    row[i - first] = entry;
                }
            }
        }
        Ok(BezierOperators { first, matrices })
    }
}

impl DirectionView<'_> {
    /// The number of Bézier pieces, and of points in each.
    pub(crate) fn bezier_counts(&self) -> (usize, usize) {
        (self.basis().spans().count(), (self.basis().degree + 1) * self.width())
    }

    /// The Bézier form of each span: by one sweep for a plain curve, and otherwise by refinement.
    pub(crate) fn bezier_pieces(&self) -> Result<BezierPieces> {
        let basis = self.basis();
        let net = self.storage.net();
        let (pieces, each) = self.bezier_counts();
        let count = pieces.saturating_mul(each);
        check::size(
            "the pieces",
            count.saturating_mul(net.values_per_point()),
            DEFAULT_MAX_VALUES,
        )?;
        let mut breaks = memory::with_capacity(pieces + 1)?;
        breaks.extend(basis.spans().map(|span| span.start).chain([basis.domain().1]));
        let mut points = memory::unwritten(count * net.dim)?;
        let mut weights = memory::unwritten(net.weights.map_or(0, |_| count))?;
        let mut out = UnwrittenNet { dim: net.dim, points: &mut points, weights: &mut weights };
        let is_plain = self.is_plain_curve() && sweep::takes(&basis, &net);
        if !(is_plain && sweep::pieces(Cpu::best(), &basis, &net, &mut out)) {
            let cut = self.cut(&breaks, &DEFAULTS)?;
            for (points, mut piece) in piece_points(cut.basis()).zip(out.chunks(each)) {
                self.scatter(cut.columns(points), &mut piece);
            }
        }
        // SAFETY: either way has written every piece.
        let (points, weights) =
            unsafe { (points.assume_init().into_vec(), weights.assume_init().into_vec()) };
        Ok(BezierPieces { breaks, points, weights: net.weights.map(|_| weights) })
    }
}
