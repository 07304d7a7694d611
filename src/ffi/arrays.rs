//! Refinement on the caller's arrays, with no handles and no allocation.

use super::pointers::{self, NetArrays, Out, Regions, read};
use super::status::guard;
use super::{bs_basis, bs_net, bs_options, bs_refinement, bs_sizes, bs_status};
use crate::spline::curve::{CallerArrays, checked_sizes, insert_knot_unwritten, refine_sized};
use crate::{Sizes, elevate_refine_sizes};

/// The same sizes, for C.
fn c_sizes(Sizes { degree, knot_count, point_count, workspace }: Sizes) -> bs_sizes {
    bs_sizes { degree, knot_count, point_count, workspace }
}

/// The lengths of the arrays that bs_elevate_refine_into needs. It does not allocate.
///
/// @param basis The degree and the knots of the curve.
/// @param dim The number of coordinates of a point.
/// @param refinement The raise of the degree and the new knots.
/// @param options The settings that the refinement will use, or NULL for the defaults.
/// @param sizes Receives the lengths. They are exact, except that BS_KNOTS_AT_LEAST and knots on
///   the seam of a periodic curve can give a smaller result.
///
/// Fails on a bad basis, or with BS_ERR_DEGREE or BS_ERR_COUNT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_elevate_refine_sizes(
    basis: *const bs_basis,
    dim: usize,
    refinement: *const bs_refinement,
    options: *const bs_options,
    sizes: *mut bs_sizes,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller vouches for the basis and its knots.
        let basis = unsafe { pointers::basis("basis", basis) }?;
        // SAFETY: the caller passes a place for the sizes.
        let sizes = unsafe { Out::new("sizes", sizes) }?;
        // SAFETY: the caller vouches for the refinement and its knots.
        let refinement = unsafe { read("refinement", refinement)?.view() }?;
        // SAFETY: the caller passes live options, or NULL.
        let options = unsafe { pointers::options(options) }?;
        sizes.set(c_sizes(elevate_refine_sizes(basis, dim, refinement, options)?));
        Ok(())
    })
}

/// Raises the degree and inserts knots on the caller's arrays, with no heap allocation. The result
/// has the same bits as that of bs_elevate_refine. bs_elevate_refine_sizes gives the lengths.
///
/// @param basis The degree and the knots of the curve.
/// @param net Its control points and any weights.
/// @param refinement The raise of the degree and the new knots.
/// @param options The settings, or NULL for the defaults.
/// @param workspace Scratch memory, which may change even on failure.
/// @param workspace_capacity The length of `workspace`.
/// @param knots Receives the full knot vector of the result.
/// @param knots_capacity The length of `knots`.
/// @param points Receives the new points, with dim values each.
/// @param points_capacity The length of `points`.
/// @param weights Receives one weight a point. If the net has no weights it is not used, and may be
///   NULL.
/// @param weights_capacity The length of `weights`.
/// @param sizes Receives the degree of the result and the lengths that were written.
///
/// Fails on a bad basis, a bad net or a bad refinement, or with BS_ERR_CAPACITY. A failure writes no
/// output, so the call can be cancelled only until it starts to write.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_elevate_refine_into(
    basis: *const bs_basis,
    net: *const bs_net,
    refinement: *const bs_refinement,
    options: *const bs_options,
    workspace: *mut f64,
    workspace_capacity: usize,
    knots: *mut f64,
    knots_capacity: usize,
    points: *mut f64,
    points_capacity: usize,
    weights: *mut f64,
    weights_capacity: usize,
    sizes: *mut bs_sizes,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller vouches for the basis and its knots.
        let basis = unsafe { pointers::basis("basis", basis) }?;
        // SAFETY: the caller vouches for the net and its arrays.
        let net = unsafe { pointers::net(net) }?;
        // SAFETY: the caller vouches for the refinement and its knots.
        let refinement = unsafe { read("refinement", refinement)?.view() }?;
        // SAFETY: the caller passes live options, or NULL.
        let options = unsafe { pointers::options(options) }?;
        // SAFETY: the caller passes a place for the sizes.
        let sizes = unsafe { Out::new("sizes", sizes) }?;
        let most = checked_sizes(basis, net, refinement, options)?;
        let in_use = &mut Regions::of_net(net);
        in_use.add(basis.knots);
        in_use.add(refinement.knots);
        // SAFETY: the caller's `workspace` has the capacity that it states.
        let workspace =
            unsafe { in_use.lend("workspace", workspace, workspace_capacity, most.workspace) }?;
        // SAFETY: the caller's `knots` has the capacity that it states.
        let knots = unsafe { in_use.lend("knots", knots, knots_capacity, most.knot_count) }?;
        let arrays = NetArrays { points, points_capacity, weights, weights_capacity };
        // SAFETY: the caller's `points` and `weights` have the capacities that it states.
        let out = unsafe { in_use.lend_net(arrays, net, most.point_count) }?;
        let arrays = CallerArrays { workspace, knots, net: out };
        sizes.set(c_sizes(refine_sized(basis, net, refinement, options, most, arrays)?));
        Ok(())
    })
}

/// Inserts one knot once on the caller's arrays, with neither workspace nor allocation. The result
/// has one more knot and one more point.
///
/// @param basis The degree and the knots of the curve.
/// @param net Its control points and any weights.
/// @param knot A parameter in the domain.
/// @param knots Receives the full knot vector of the result.
/// @param knots_capacity The length of `knots`.
/// @param points Receives the new points, with dim values each.
/// @param points_capacity The length of `points`.
/// @param weights Receives one weight a point. If the net has no weights it is not used, and may be
///   NULL.
/// @param weights_capacity The length of `weights`.
///
/// Fails on a bad basis or a bad net, with BS_ERR_NOT_FINITE, BS_ERR_DOMAIN, BS_ERR_MULTIPLICITY or
/// BS_ERR_CAPACITY, or with BS_ERR_UNSUPPORTED for periodic data with repeated points, which needs
/// bs_elevate_refine_into.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_insert_knot_into(
    basis: *const bs_basis,
    net: *const bs_net,
    knot: f64,
    knots: *mut f64,
    knots_capacity: usize,
    points: *mut f64,
    points_capacity: usize,
    weights: *mut f64,
    weights_capacity: usize,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller vouches for the basis and its knots.
        let basis = unsafe { pointers::basis("basis", basis) }?;
        // SAFETY: the caller vouches for the net and its arrays.
        let net = unsafe { pointers::net(net) }?;
        let in_use = &mut Regions::of_net(net);
        in_use.add(basis.knots);
        // SAFETY: the caller's `knots` has the capacity that it states.
        let knots = unsafe { in_use.lend("knots", knots, knots_capacity, basis.knots.len() + 1) }?;
        let arrays = NetArrays { points, points_capacity, weights, weights_capacity };
        // SAFETY: the caller's `points` and `weights` have the capacities that it states.
        let out = unsafe { in_use.lend_net(arrays, net, net.point_count() + 1) }?;
        insert_knot_unwritten(basis, net, knot, knots, out)
    })
}
