//! Splitting a spline into clamped pieces.

use super::breaks::count_below_from_front;
use super::piece::Piece;
use crate::basis::{Basis, count_to};
use crate::operations::bundle::DirectionView;
use crate::storage::Storage;
use crate::support::error::Result;
use crate::support::options::Options;
use crate::support::{check, memory};

/// Allocating a piece takes about as long as this many multiplications.
const WORK_OF_A_PIECE: usize = 256;

impl DirectionView<'_> {
    /// The clamped pieces between `parameters`, each made a curve or a patch by `into_spline`.
    pub(crate) fn split<T>(
        &self,
        parameters: &[f64],
        options: &Options,
        into_spline: fn(Storage) -> T,
    ) -> Result<Vec<T>> {
        let breaks = self.breaks_at(parameters, options)?;
        self.check_size_of_pieces(breaks.len() - 2, options)?;
        if self.is_plain_curve() {
            self.split_plain_curve(&breaks, options, into_spline)
        } else {
            self.split_by_refinement(&breaks, options, into_spline)
        }
    }

    /// The ends of the pieces, rising and distinct: both ends of the domain, and the `parameters`. A
    /// parameter within the knot tolerance of a knot becomes that knot.
    fn breaks_at(&self, parameters: &[f64], options: &Options) -> Result<Vec<f64>> {
        check::size("the parameters", parameters.len(), options.max_values)?;
        let basis = self.basis();
        let (start, end) = basis.domain();
        let settled = parameters
            .iter()
            .enumerate()
            .map(|(i, &value)| basis.settle("parameters", i, value, options.knot_tolerance));
        let mut breaks = memory::try_collect(settled.chain([Ok(start), Ok(end)]))?;
        breaks.sort_unstable_by(f64::total_cmp);
        breaks.dedup();
        Ok(breaks)
    }

    /// Checks that all the pieces together stay within the size limit. Each of the `inner_breaks` adds
    /// at most degree + 1 control points along this direction.
    fn check_size_of_pieces(&self, inner_breaks: usize, options: &Options) -> Result<()> {
        let basis = self.basis();
        let added_columns = inner_breaks.saturating_mul(basis.degree + 1);
        let columns = added_columns.saturating_add(basis.point_count());
        let points = columns.saturating_mul(self.width());
        let values = points.saturating_mul(self.storage.net().values_per_point());
        check::size("the pieces", values, options.max_values)?;
        Ok(())
    }

    /// Refines once at all the rising `breaks`, and copies each piece out of the result.
    fn split_by_refinement<T>(
        &self,
        breaks: &[f64],
        options: &Options,
        into_spline: fn(Storage) -> T,
    ) -> Result<Vec<T>> {
        let order = self.basis().degree + 1;
        let refined = self.refined_at_breaks(breaks, options)?;
        let mut pieces = memory::with_capacity(breaks.len() - 1)?;
        let mut pacer = options.cancel.pacer();
        // The knots before this index belong to earlier pieces, and are not searched again.
        let mut passed = 0;
        for ends in breaks.windows(2) {
            let start = ends[0];
            let end = ends[1];
            let end_point = passed + count_below_from_front(&refined.knots[passed..], end);
            let first_point = passed + count_to(&refined.knots[passed..end_point], start) - order;
            let piece = Piece { start, end, points: first_point..end_point };
            let spline = self.piece_of_refined(&refined, piece, options)?;
            pacer.advance(WORK_OF_A_PIECE + spline.net().points.len())?;
            pieces.push(into_spline(spline));
            passed = end_point - order;
        }
        Ok(pieces)
    }

    /// Copies and clamps each piece of a [plain](Self::is_plain_curve) curve between the rising
    /// `breaks`.
    fn split_plain_curve<T>(
        &self,
        breaks: &[f64],
        options: &Options,
        into_spline: fn(Storage) -> T,
    ) -> Result<Vec<T>> {
        let Basis { degree, knots, .. } = self.basis();
        let order = degree + 1;
        let mut pieces = memory::with_capacity(breaks.len() - 1)?;
        let mut pacer = options.cancel.pacer();
        // Each piece is held back until the next one has copied its last point.
        let mut held_back: Option<Storage> = None;
        let mut knots_below_start = count_below_from_front(knots, breaks[0]);
        for ends in breaks.windows(2) {
            let start = ends[0];
            let end = ends[1];
            let ahead = &knots[knots_below_start..];
            let start_multiplicity = ahead.iter().take_while(|&&knot| knot == start).count();
            let knots_below_end = knots_below_start + count_below_from_front(ahead, end);
            let points = knots_below_start + start_multiplicity - order..knots_below_end;
            let mut curve = self.piece_of_curve(Piece { start, end, points }, options)?;
            pacer.advance(WORK_OF_A_PIECE + curve.net().points.len() * order)?;
            if let Some(previous) = held_back.take() {
                let is_continuous = start_multiplicity <= degree;
                if is_continuous {
                    share_joint(&previous, &mut curve);
                }
                pieces.push(into_spline(previous));
            }
            held_back = Some(curve);
            knots_below_start = knots_below_end;
        }
        if let Some(last) = held_back {
            pieces.push(into_spline(last));
        }
        Ok(pieces)
    }
}

/// Makes `next` start exactly where `previous` ends. Each has computed the joint from its own side, so
/// the two can differ by rounding.
fn share_joint(previous: &Storage, next: &mut Storage) {
    let net = previous.net();
    let (_, mut next_net) = next.as_output();
    next_net.put_point(0, net, net.point_count() - 1);
}
