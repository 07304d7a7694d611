//! Bézier pieces, and the operators that extract them.

use super::breaks::knots_with_breaks;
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

/// The control points that each non-empty span depends on. If every knot of `basis` is a break, they
/// are the Bézier points of the span.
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
        let knots = knots_with_breaks(*self, &self.knots[self.interior()])?;
        let bezier_basis = Basis::new(self.degree, &knots);
        let refinement = Matrix::new(&Nesting::convex(*self, bezier_basis), Cpu::best())?;
        let first = memory::collect(piece_points(*self).map(|points| points.start))?;
        // Each operator is a square block of the refinement matrix.
        let mut matrices = memory::filled(size, 0.0)?;
        for (piece, bezier_points) in piece_points(bezier_basis).enumerate() {
            let operator = &mut matrices[piece * order * order..][..order * order];
            for (bezier_point, row) in bezier_points.zip(operator.chunks_exact_mut(order)) {
                for (control_point, entry) in refinement.rows().row(bezier_point) {
                    if entry != 0.0 {
                        row[control_point - first[piece]] = entry;
                    }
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
        let (pieces, points_per_piece) = self.bezier_counts();
        let count = pieces.saturating_mul(points_per_piece);
        check::size(
            "the pieces",
            count.saturating_mul(net.values_per_point()),
            DEFAULT_MAX_VALUES,
        )?;
        let mut breaks = memory::with_capacity(pieces + 1)?;
        let (_, domain_end) = basis.domain();
        breaks.extend(basis.spans().map(|span| span.start));
        breaks.push(domain_end);
        let mut points = memory::unwritten(count * net.dim)?;
        let mut weights = memory::unwritten(net.weights.map_or(0, |_| count))?;
        let mut out = UnwrittenNet { dim: net.dim, points: &mut points, weights: &mut weights };
        let can_sweep = self.is_plain_curve() && sweep::takes(&basis, &net);
        let is_swept = can_sweep && sweep::pieces(Cpu::best(), &basis, &net, &mut out);
        if !is_swept {
            let refined = self.refined_at_breaks(&breaks, &DEFAULTS)?;
            for (columns, mut piece) in
                piece_points(refined.basis()).zip(out.chunks(points_per_piece))
            {
                self.scatter(refined.columns(columns), &mut piece);
            }
        }
        // SAFETY: the sweep or the refinement has written the points of every piece.
        let points = unsafe { points.assume_init() }.into_vec();
        // SAFETY: the weights were written with the points, and a polynomial spline has none.
        let weights = unsafe { weights.assume_init() }.into_vec();
        Ok(BezierPieces { breaks, points, weights: net.weights.map(|_| weights) })
    }
}
