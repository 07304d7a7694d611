//! The distance between two whole splines, which may differ in every direction.

use super::brackets::Difference;
use super::{Bound, PiecewiseComparison};
use crate::basis::{Basis, Nesting};
use crate::operations::bundle::{BoundingBox, DirectionView};
use crate::storage::Storage;
use crate::storage::net::{Net, largest_magnitude};
use crate::support::error::{Cause, Result};
use crate::support::memory;
use crate::support::options::Options;

/// The parts in which each span is compared when the control points give too loose a bound. Each
/// halving takes three quarters off the excess over the true distance.
const PARTS_BY_DIRECTIONS: [usize; 3] = [4, 2, 1];

/// A difference below this many units vanishes when it is squared.
const UNDERFLOW: f64 = 1e-150;

/// Rounding in scaling the weights and in forming r (P - C), for each coordinate, in units.
const WEIGHT_ROUNDING: f64 = 16.0 * f64::EPSILON;

/// A true bound on the distance between two splines of one dimension on the same domains. Their
/// degrees, knots and ends may differ, and either may be rational. Equal splines give 0.
///
/// It first compares control points on common bases, which for equal bases is one pass over the
/// nets. Only if that bound is above `goal` does it compare Bézier pieces, which is tighter and
/// slower. So a goal of 0 asks for the tightest bound, and infinity for the cheapest.
pub(crate) fn measure(
    original: &Storage,
    changed: &Storage,
    goal: f64,
    options: &Options,
) -> Result<Bound> {
    let domains = original.bases().map(|basis| basis.domain());
    if original.net().dim != changed.net().dim
        || !domains.eq(changed.bases().map(|basis| basis.domain()))
    {
        return Err(Cause::Internal.into());
    }
    let mut directions = 0..original.basis_count();
    if directions.all(|d| is_same_basis(original.basis(d), changed.basis(d)))
        && original.net() == changed.net()
    {
        return Ok(Bound::exact());
    }

    // Distance is symmetric, and the units of the larger spline keep both in range.
    let is_larger =
        largest_magnitude(changed.net().points) > largest_magnitude(original.net().points);
    let [first, second] = if is_larger { [changed, original] } else { [original, changed] };
    let is_rational = first.net().weights.or(second.net().weights).is_some();
    let like = Net { weights: is_rational.then_some(&[]), ..first.net() };
    let bounding_box = BoundingBox::of_net(like)?;

    let by_points = by_control_points(first, second, &bounding_box, options)?;
    if by_points <= goal || by_points <= bounding_box.floor() {
        return Ok(Bound::measured(by_points));
    }
    let parts = PARTS_BY_DIRECTIONS[first.basis_count() - 1];
    let pieces = PiecewiseComparison { original: first, bounding_box: &bounding_box, options };
    Ok(Bound::measured(by_points.min(pieces.bound(second, parts)?.value())))
}

/// Whether two bases have the same functions. The periodic flag does not change those.
pub(super) fn is_same_basis(a: Basis<'_>, b: Basis<'_>) -> bool {
    a.degree == b.degree && a.knots == b.knots
}

/// The largest bracket, once both splines have been refined to common bases.
fn by_control_points(
    original: &Storage,
    changed: &Storage,
    bounding_box: &BoundingBox,
    options: &Options,
) -> Result<f64> {
    let mut fine_original = None;
    let mut fine_changed = None;
    let mut rounding = UNDERFLOW;
    for direction in 0..original.basis_count() {
        let own = original.basis(direction);
        let other = changed.basis(direction);
        if is_same_basis(own, other) {
            continue;
        }
        let [higher, lower] = if own.degree >= other.degree { [own, other] } else { [other, own] };
        let knots = higher.common_knots(lower, std::iter::empty())?;
        let common = Basis::new(higher.degree, &knots);
        for (given, fine) in [(original, &mut fine_original), (changed, &mut fine_changed)] {
            let view = DirectionView { storage: fine.as_ref().unwrap_or(given), direction };
            if !is_same_basis(view.basis(), common) {
                *fine = Some(refined(view, common, options)?);
            }
        }
        rounding += bounding_box.rounding;
    }
    let original = fine_original.as_ref().unwrap_or(original).net();
    let changed = fine_changed.as_ref().unwrap_or(changed).net();
    if original.weights != changed.weights {
        rounding += WEIGHT_ROUNDING * (original.dim as f64).sqrt();
    }

    let all = 0..original.point_count();
    let difference = Difference { original, changed, bounding_box, rounding };
    let as_given = difference.largest_bracket(all.clone());
    if original.weight(0) == changed.weight(0) {
        return Ok(as_given);
    }
    // A common factor of all weights does not change the shape.
    let in_proportion = |i: usize| changed.weight(i) / changed.weight(0) * original.weight(0);
    let weights = memory::collect(all.clone().map(in_proportion))?;
    let keeps_digits = |i: usize| (changed.weight(i) / changed.weight(0)).is_normal();
    if !all.clone().all(|i| keeps_digits(i) && weights[i].is_normal()) {
        return Ok(as_given);
    }
    let changed = Net::rational(changed.dim, changed.points, &weights);
    Ok(as_given.min(Difference { changed, ..difference }.largest_bracket(all)))
}

/// The spline of `view` with the clamped basis `common` in that direction.
fn refined(view: DirectionView<'_>, common: Basis<'_>, options: &Options) -> Result<Storage> {
    let nesting = Nesting::convex(view.basis(), common);
    let bundle = view.gather()?.refined_cancellably(&nesting, options)?;
    view.store(common, bundle.net(), &options.for_kernels())
}
