//! Copying one clamped piece out of a spline, for splitting and trimming.
//!
//! A piece of a plain curve is a copy of its control points, whose ends are then clamped. Any other
//! piece is copied from a bundle that has been refined at the ends of the piece.

use crate::basis::{Basis, count_below, count_to};
use crate::kernel::boehm;
use crate::operations::bundle::{Bundle, DirectionView};
use crate::storage::{BasisSize, Storage};
use crate::support::error::Result;
use crate::support::limits::MAX_PLAIN_DEGREE;
use crate::support::options::Options;
use std::ops::Range;

/// Where a piece lies in the spline that it is taken from.
pub(super) struct Piece {
    /// The parameter at which it starts.
    pub(super) start: f64,
    /// The parameter at which it ends.
    pub(super) end: f64,
    /// The control points that it depends on.
    pub(super) points: Range<usize>,
}

impl Piece {
    /// The piece from `start` to `end` of a spline on `basis`.
    pub(super) fn between(basis: Basis<'_>, start: f64, end: f64) -> Self {
        let first_span = count_to(basis.knots, start) - 1;
        let points = first_span - basis.degree..count_below(basis.knots, end);
        Self { start, end, points }
    }

    /// The stretch of `whole` that belongs to the control points of this piece.
    fn basis<'a>(&self, whole: Basis<'a>) -> Basis<'a> {
        Basis::new(whole.degree, &whole.knots[self.points.start..=self.points.end + whole.degree])
    }
}

impl DirectionView<'_> {
    /// Whether this is a curve that Boehm's knot insertion can cut directly: its degree is low enough
    /// for that to be accurate, and its values are far from overflow and underflow.
    pub(super) fn is_plain_curve(&self) -> bool {
        self.storage.basis_count() == 1
            && self.basis().degree <= MAX_PLAIN_DEGREE
            && !self.storage.is_extreme()
    }

    /// Copies `piece` out of this [plain](Self::is_plain_curve) curve, and clamps its ends.
    pub(super) fn piece_of_curve(&self, piece: Piece, options: &Options) -> Result<Storage> {
        let basis = piece.basis(self.basis());
        let net = self.storage.net().slice(piece.points);
        BasisSize::measure(&[basis.into()], net, options.max_values)?;
        let mut curve = Storage::copy_of(&[basis], net, false)?;
        let (knots, mut net) = curve.parts_mut();
        boehm::clamp(basis.degree, (piece.start, piece.end), knots, &mut net);
        Ok(curve)
    }

    /// Copies `piece` out of `refined`, which is this direction with breaks at both ends of the piece.
    /// The control points are then already those of a clamped spline, so only the outer knots change.
    pub(super) fn piece_of_refined(
        &self,
        refined: &Bundle,
        piece: Piece,
        options: &Options,
    ) -> Result<Storage> {
        let basis = piece.basis(refined.basis());
        let mut spline = self.store(basis, refined.columns(piece.points), options)?;
        let order = basis.degree + 1;
        let knots = spline.knots_mut(self.direction);
        let last_run = knots.len() - order;
        knots[..order].fill(piece.start);
        knots[last_run..].fill(piece.end);
        Ok(spline)
    }
}
