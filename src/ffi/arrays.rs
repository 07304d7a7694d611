//! Refinement on the caller's arrays, with no handles and no allocation.

use super::pointers::{self, Out, OutArray, Regions, read};
use super::status::guard;
use super::{bs_basis, bs_net, bs_options, bs_refinement, bs_sizes, bs_status};
use crate::spline::curve::{checked_sizes, refine_sized};
use crate::{Sizes, elevate_refine_sizes, insert_knot_into};

fn c_sizes(Sizes { degree, knot_count, point_count, workspace }: Sizes) -> bs_sizes {
    bs_sizes { degree, knot_count, point_count, workspace }
}

/// The lengths that are enough for bs_elevate_refine_into, on points with `dim` coordinates. They
/// are exact, except that BS_KNOTS_AT_LEAST and knots on the seam of a periodic curve can give
/// fewer. It does not allocate.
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
        let (basis, sizes) = (pointers::basis("basis", basis)?, Out::new("sizes", sizes)?);
        let refinement = read("refinement", refinement)?.view()?;
        sizes.set(c_sizes(elevate_refine_sizes(
            basis,
            dim,
            refinement,
            pointers::options(options)?,
        )?));
        Ok(())
    })
}

/// bs_elevate_refine on the caller's arrays, with the same bits and no heap allocation. `sizes`
/// gets the lengths that were written. `weights` is not used for a polynomial curve. The
/// workspace may change even on failure.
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

/// bs_insert_knot for one knot, on the caller's arrays, with neither workspace nor allocation. The
/// result has one more knot and one more point. `weights` is not used for a polynomial curve.
///
/// Fails on a bad basis or a bad net, as bs_insert_knot, with BS_ERR_CAPACITY, or with
/// BS_ERR_UNSUPPORTED for periodic data with repeated points, which needs bs_elevate_refine_into.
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
        let (basis, net) = (pointers::basis("basis", basis)?, pointers::net(net)?);
        let used = &mut Regions::of_net(net);
        used.add(basis.knots);
        let knots =
            OutArray::at_most("knots", knots, knots_capacity, basis.knots.len() + 1)?.lend(used)?;
        let [points, weights] = used.lend_net(
            net,
            net.point_count() + 1,
            [(points, points_capacity), (weights, weights_capacity)],
        )?;
        insert_knot_into(basis, net, knot, knots, points, weights)
    })
}
