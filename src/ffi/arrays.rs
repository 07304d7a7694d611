//! Refinement on the caller's arrays, with no handles and no allocation.

use super::pointers::{self, Out, OutArray, Regions, read};
use super::status::guard;
use super::{bs_basis, bs_net, bs_options, bs_refinement, bs_sizes, bs_status};
use crate::spline::curve::{checked_sizes, refine_sized};
use crate::{Sizes, elevate_refine_sizes, insert_knot_into};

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
/// Fails on a bad basis, a bad net or a bad refinement, or with BS_ERR_CAPACITY.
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
    // SAFETY: the caller vouches for each struct, and for each array at the length or capacity
    // that it states. Outputs that overlap are refused before they are lent.
    unsafe {
        guard(|| {
            let (basis, net) = (pointers::basis("basis", basis)?, pointers::net(net)?);
            let refinement = read("refinement", refinement)?.view()?;
            let (options, sizes) = (pointers::options(options)?, Out::new("sizes", sizes)?);
            let most = checked_sizes(basis, net, refinement, options)?;
            let used = &mut Regions::of_net(net);
            used.add(basis.knots);
            used.add(refinement.knots);
            let workspace =
                OutArray::at_most("workspace", workspace, workspace_capacity, most.workspace)?
                    .lend(used)?;
            let knots =
                OutArray::at_most("knots", knots, knots_capacity, most.knot_count)?.lend(used)?;
            let [points, weights] = used.lend_net(
                net,
                most.point_count,
                [(points, points_capacity), (weights, weights_capacity)],
            )?;
            let arrays = [workspace, knots, points, weights];
            sizes.set(c_sizes(refine_sized(basis, net, refinement, options, most, arrays)?));
            Ok(())
        })
    }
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
    // SAFETY: the caller vouches for each struct, and for each array at the length or capacity
    // that it states. Outputs that overlap are refused before they are lent.
    unsafe {
        guard(|| {
            let (basis, net) = (pointers::basis("basis", basis)?, pointers::net(net)?);
            let used = &mut Regions::of_net(net);
            used.add(basis.knots);
            let knots = OutArray::at_most("knots", knots, knots_capacity, basis.knots.len() + 1)?
                .lend(used)?;
            let [points, weights] = used.lend_net(
                net,
                net.point_count() + 1,
                [(points, points_capacity), (weights, weights_capacity)],
            )?;
            insert_knot_into(basis, net, knot, knots, points, weights)
        })
    }
}
