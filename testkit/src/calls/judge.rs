//! What must hold of every result.

use crate::shape::{Shape, largest};
use bsrefine::ffi::{bs_basis, bs_net};
use bsrefine::{Basis, Net, Patch};

/// A copy of a spline that the library has described, which must be valid input.
///
/// # Safety
/// The arrays are as long as their counts say.
pub(super) unsafe fn copy_of(bases: &[bs_basis], net: bs_net) -> Patch {
    // SAFETY: the caller's promise.
    let array =
        |values: *const f64, count: usize| unsafe { std::slice::from_raw_parts(values, count) };
    let basis = |basis: &bs_basis| {
        let mut own = Basis::new(basis.degree, array(basis.knots, basis.knot_count));
        own.periodic = basis.flags != 0;
        own
    };
    let mut own = Net::new(net.dim, array(net.points, net.point_count * net.dim));
    own.weights = (!net.weights.is_null()).then(|| array(net.weights, net.point_count));
    let bases: Vec<_> = bases.iter().map(basis).collect();
    Patch::new(&bases, own)
        .unwrap_or_else(|error| panic!("a result is not valid input: {error}\n{bases:?}\n{own:?}"))
}

/// Whether the weights are far enough inside the range of doubles for sampling to mean something.
fn has_moderate_weights(shape: &Shape<'_>) -> bool {
    shape.net.weights.unwrap_or_default().iter().all(|weight| (1e-100..1e100).contains(weight))
}

/// How much the rounding of periodic knots is magnified in a point. They repeat only to the rounding
/// of the largest, which moves a repeated point by that over the shortest span.
fn periodic_magnification(basis: &Basis<'_>) -> f64 {
    if !basis.periodic {
        return 0.0;
    }
    let spans = basis.knots.windows(2).map(|ends| ends[1] - ends[0]).filter(|&span| span > 0.0);
    largest(basis.knots) / spans.fold(f64::MAX, f64::min) * (basis.degree + 1) as f64
}

/// The distance that rounding alone may put between samples of `old` and of `new`.
fn rounding(old: &Shape<'_>, new: &Shape<'_>) -> f64 {
    let weight_range = old
        .net
        .weights
        .map_or(1.0, |weights| largest(weights) / weights.iter().copied().fold(f64::MAX, f64::min));
    let magnification: f64 = old.bases.iter().chain(&new.bases).map(periodic_magnification).sum();
    let relative = 1e-13 + 1e-13 * magnification * weight_range;
    largest(old.net.points).max(1e-300) * relative * old.net.dim as f64
}

/// Asserts that `result` is within `bound` of `source`, at a few parameters.
///
/// It passes over splines for which its own arithmetic would leave the range of doubles, and over
/// periodic ones whose domain has moved, since it cannot pair their parameters.
pub(super) fn assert_within(source: &Patch, result: &Patch, bound: f64) {
    let old = Shape::from(source);
    let new = Shape::from(result);
    let rounding = rounding(&old, &new);
    let can_be_sampled =
        has_moderate_weights(&old) && has_moderate_weights(&new) && rounding.is_finite();
    let seam_has_moved = old
        .bases
        .iter()
        .zip(&new.bases)
        .any(|(old, new)| old.periodic && new.domain() != old.domain());
    if !can_be_sampled || seam_has_moved {
        return;
    }
    for share in [0.0, 0.13, 0.5, 0.77, 0.99] {
        let parameter = |basis: &Basis<'_>| {
            let (start, end) = basis.domain();
            (start + (end - start) * share).min(end.next_down())
        };
        let site: Vec<f64> = new.bases.iter().map(parameter).collect();
        let differences = old.point(&site).into_iter().zip(new.point(&site)).map(|(a, b)| a - b);
        let distance = differences.fold(0.0, f64::hypot);
        assert!(
            distance <= bound + rounding,
            "{distance:e} is above {bound:e} at {site:?}\n{source:?}\n{result:?}"
        );
    }
}
