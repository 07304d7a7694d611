//! Moving a clamped end across a gap, with or without its tangent.

use crate::basis::{count_below, count_to, multiplicity};
use crate::operations::bundle::Bundle;
use crate::storage::net::{Net, distance};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::options::Options;

/// The largest distance between corresponding points of two columns.
pub(super) fn gap_between(a: Net<'_>, b: Net<'_>) -> f64 {
    (0..a.point_count()).map(|i| distance(a.point(i), b.point(i))).fold(0.0, f64::max)
}

/// The end of a piece, at a knot of multiplicity degree + 1.
#[derive(Clone, Copy)]
pub(super) enum End {
    /// Of the piece that stops at this knot.
    Before(f64),
    /// Of the piece that starts at this knot.
    After(f64),
}

impl End {
    /// The column that lies on this end.
    pub(super) fn column(self, bundle: &Bundle) -> usize {
        match self {
            Self::Before(knot) => count_below(&bundle.knots, knot) - 1,
            Self::After(knot) => count_below(&bundle.knots, knot),
        }
    }

    /// The points on this end.
    pub(super) fn points(self, bundle: &Bundle) -> Net<'_> {
        let column = self.column(bundle);
        bundle.columns(column..column + 1)
    }

    /// The knot to insert so that this end's tangent has a column of its own, if it has none. That is
    /// so only at degree 2, where the one inner point of a Bézier span gives the tangents at both its
    /// ends.
    fn knot_for_tangent(self, bundle: &Bundle) -> Option<f64> {
        let knots = &bundle.knots;
        let (own, other) = match self {
            Self::Before(knot) => (knot, knots[count_below(knots, knot) - 1]),
            Self::After(knot) => (knot, knots[count_to(knots, knot)]),
        };
        let is_shared = bundle.degree == 2 && multiplicity(knots, other) >= 2;
        let middle = own.midpoint(other);
        (is_shared && middle != own && middle != other).then_some(middle)
    }

    /// Moves this end to the coordinates `target`. With `keep_tangent`, the next column moves by as
    /// much, so that the derivative stays. Below degree 2 that column is another corner, and stays.
    pub(super) fn move_to(self, bundle: &mut Bundle, target: &[f64], keep_tangent: bool) {
        let own = self.column(bundle) * target.len();
        if keep_tangent && bundle.degree >= 2 {
            let next = match self {
                Self::Before(_) => own - target.len(),
                Self::After(_) => own + target.len(),
            };
            for (i, x) in target.iter().enumerate() {
                bundle.points[next + i] += x - bundle.points[own + i];
            }
        }
        bundle.points[own..][..target.len()].copy_from_slice(target);
    }
}

/// The sorted knots that `bundle` needs before `ends` can move and keep their tangents.
pub(super) fn knots_for_tangents(bundle: &Bundle, ends: &[End]) -> Result<Vec<f64>> {
    let mut knots = memory::collect(ends.iter().filter_map(|end| end.knot_for_tangent(bundle)))?;
    knots.sort_unstable_by(f64::total_cmp);
    knots.dedup();
    Ok(knots)
}

/// A copy of `bundle` with `knots` inserted, of which there are usually none.
pub(super) fn copy_with(bundle: &Bundle, knots: &[f64], options: &Options) -> Result<Bundle> {
    if knots.is_empty() {
        return bundle.try_clone();
    }
    bundle.inserted(knots, options)
}
