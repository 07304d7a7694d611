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
        [Basis::new, Basis::periodic][basis.flags as usize](
            basis.degree,
            array(basis.knots, basis.knot_count),
        )
    };
    let mut own = Net::new(net.dim, array(net.points, net.point_count * net.dim));
    own.weights = (!net.weights.is_null()).then(|| array(net.weights, net.point_count));
    let bases: Vec<_> = bases.iter().map(basis).collect();
    Patch::new(&bases, own)
        .unwrap_or_else(|error| panic!("a result is not valid input: {error}\n{bases:?}\n{own:?}"))
}

/// Asserts that `result` is within `bound` of `source`, at a few parameters.
///
/// Sampling proves nothing where its own arithmetic leaves the range of doubles. And periodic knots
/// repeat only to rounding, which moves a repeated point by that over the shortest span.
pub(super) fn assert_within(source: &Patch, result: &Patch, bound: f64) {
    let (old, new) = (Shape::from(source), Shape::from(result));
    let tame = |shape: &Shape<'_>| {
        shape.net.weights.unwrap_or_default().iter().all(|weight| (1e-100..1e100).contains(weight))
    };
    let wobble = |basis: &Basis<'_>| {
        let spans = basis.knots.windows(2).map(|ends| ends[1] - ends[0]).filter(|&span| span > 0.0);
        if basis.periodic {
            largest(basis.knots) / spans.fold(f64::MAX, f64::min) * (basis.degree + 1) as f64
        } else {
            0.0
        }
    };
    let weight_range = old
        .net
        .weights
        .map_or(1.0, |weights| largest(weights) / weights.iter().copied().fold(f64::MAX, f64::min));
    let wobble: f64 = old.bases.iter().chain(&new.bases).map(wobble).sum();
    let rounding = largest(old.net.points).max(1e-300)
        * (1e-13 + 1e-13 * wobble * weight_range)
        * old.net.dim as f64;
    let seam_was_lost = old
        .bases
        .iter()
        .zip(&new.bases)
        .any(|(old, new)| old.periodic && new.domain() != old.domain());
    if !(tame(&old) && tame(&new) && rounding.is_finite()) || seam_was_lost {
        return;
    }
    for share in [0.0, 0.13, 0.5, 0.77, 0.99] {
        let site: Vec<f64> = new
            .bases
            .iter()
            .map(Basis::domain)
            .map(|(start, end)| (start + (end - start) * share).min(end.next_down()))
            .collect();
        let distance = old
            .point(&site)
            .iter()
            .zip(new.point(&site))
            .fold(0.0, |sum: f64, (a, b)| sum.hypot(a - b));
        assert!(
            distance <= bound + rounding,
            "{distance:e} is above {bound:e} at {site:?}\n{source:?}\n{result:?}"
        );
    }
}
