//! Hierarchies on models, and the calls that name one of their patches.

use super::hierarchy::{bs_hierarchy, write_points};
use super::pieces::write_pieces;
use super::pointers::{self, OutArray, array, fill, measure, produce_boxed, read};
use super::status::guard;
use super::{bs_basis, bs_multipatch, bs_net, bs_patch, bs_status};
use crate::support::check;
use crate::{DEFAULT_MAX_VALUES, Hierarchy};

/// Makes a hierarchy whose level 0 is the space of a model, glued along its interfaces. Collapsed
/// sides are not glued. Since 1.2.
///
/// @param model The model. It may be released afterwards.
/// @param cells NULL to split no cell. To restore a hierarchy, the rows of bs_hierarchy_cells in any
///   order, each of 2 + basis_count values.
/// @param cell_count The number of rows, and 0 if `cells` is NULL.
/// @param out Receives the new hierarchy. Release it with bs_hierarchy_free.
///
/// Fails with BS_ERR_ARGUMENT unless the cells exist and tile every patch, or with BS_ERR_RANGE if
/// one is too deep.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_from_model(
    model: *const bs_multipatch,
    cells: *const u64,
    cell_count: usize,
    out: *mut *mut bs_hierarchy,
) -> bs_status {
    let body = || {
        // SAFETY: the C caller vouches for `model`.
        let bs_multipatch(model) = unsafe { read("model", model) }?;
        if cells.is_null() && cell_count == 0 {
            return Hierarchy::from_model(model, None).map(bs_hierarchy);
        }
        let rows = check::size("the cells", cell_count, DEFAULT_MAX_VALUES)?;
        let width = 2 + model.patches().first().map_or(0, |patch| patch.bases().len());
        // SAFETY: the C caller vouches for `cell_count` rows of `cells`.
        let cells = unsafe { array("cells", cells, rows.saturating_mul(width)) }?;
        Hierarchy::from_model(model, Some(cells)).map(bs_hierarchy)
    };
    // SAFETY: the C caller vouches for `out`.
    unsafe { produce_boxed(out, body) }
}

/// Counts the patches of a hierarchy's model. Since 1.2.
///
/// @param hierarchy The hierarchy.
/// @param count Receives their number, or 0 if the hierarchy was made from bases.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_patch_count(
    hierarchy: *const bs_hierarchy,
    count: *mut usize,
) -> bs_status {
    let body = || {
        // SAFETY: the C caller vouches for `hierarchy`.
        let bs_hierarchy(hierarchy) = unsafe { read("hierarchy", hierarchy) }?;
        Ok(hierarchy.patch_count())
    };
    // SAFETY: the C caller vouches for `count`.
    unsafe { measure(count, body) }
}

/// Gives the control points that a model has on a hierarchy. Since 1.2.
///
/// @param hierarchy The hierarchy.
/// @param model The model that it was made from, or one with the same bases and interfaces.
/// @param points Receives the coordinates of a point for each function.
/// @param points_capacity The number of elements that `points` can hold.
/// @param weights Receives a weight for each function. It may be NULL unless a patch is rational.
/// @param weights_capacity The number of elements that `weights` can hold.
///
/// Fails with BS_ERR_CAPACITY, BS_ERR_NOT_NESTED for another model, or BS_ERR_UNSUPPORTED if sides
/// that meet have different weights, as they can round a loop of patches.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_model_net(
    hierarchy: *const bs_hierarchy,
    model: *const bs_multipatch,
    points: *mut f64,
    points_capacity: usize,
    weights: *mut f64,
    weights_capacity: usize,
) -> bs_status {
    guard(|| {
        // SAFETY: the C caller vouches for `hierarchy`.
        let bs_hierarchy(hierarchy) = unsafe { read("hierarchy", hierarchy) }?;
        // SAFETY: the C caller vouches for `model`.
        let bs_multipatch(model) = unsafe { read("model", model) }?;
        let found = hierarchy.model_net(model)?;
        // SAFETY: the C caller vouches for `points` and `weights`, up to their capacities.
        unsafe { write_points(&found, points, points_capacity, weights, weights_capacity) }
    })
}

/// As bs_hierarchy_bases, for one patch of a model. Since 1.2.
///
/// @param hierarchy The hierarchy.
/// @param patch The place of the patch in the model.
/// @param bases Receives one basis for each direction. Their knots are the hierarchy's own, and
///   last until it is released.
/// @param capacity The number of elements that `bases` can hold.
///
/// Fails with BS_ERR_CAPACITY, or BS_ERR_ARGUMENT for a patch that does not exist.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_bases_in(
    hierarchy: *const bs_hierarchy,
    patch: usize,
    bases: *mut bs_basis,
    capacity: usize,
) -> bs_status {
    guard(|| {
        // SAFETY: the C caller vouches for `hierarchy`.
        let bs_hierarchy(hierarchy) = unsafe { read("hierarchy", hierarchy) }?;
        let found = hierarchy.bases_in(patch)?;
        // SAFETY: the C caller vouches for `capacity` elements of `bases`.
        let bases = unsafe { OutArray::new("bases", bases, capacity, found.len()) }?;
        bases.set(found.map(bs_basis::of));
        Ok(())
    })
}

/// As bs_hierarchy_cell_at, for a site of one patch of a model. Since 1.2.
///
/// @param hierarchy The hierarchy.
/// @param patch The place of the patch in the model.
/// @param site One parameter for each direction.
/// @param basis_count The number of elements of `site`, which must be the hierarchy's basis_count.
/// @param cell Receives the number of the cell.
///
/// Fails as bs_hierarchy_cell_at, or with BS_ERR_ARGUMENT for a patch that does not exist.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_cell_at_in(
    hierarchy: *const bs_hierarchy,
    patch: usize,
    site: *const f64,
    basis_count: usize,
    cell: *mut usize,
) -> bs_status {
    let body = || {
        // SAFETY: the C caller vouches for `hierarchy`.
        let bs_hierarchy(hierarchy) = unsafe { read("hierarchy", hierarchy) }?;
        // SAFETY: the C caller vouches for `basis_count` elements of `site`.
        let site = unsafe { array("site", site, basis_count) }?;
        hierarchy.cell_at_in(patch, site)
    };
    // SAFETY: the C caller vouches for `cell`.
    unsafe { measure(cell, body) }
}

/// As bs_hierarchy_side_functions, for a side of one patch of a model. Since 1.2.
///
/// @param hierarchy The hierarchy.
/// @param patch The place of the patch in the model.
/// @param direction The direction whose parameter is constant on the side, from 0.
/// @param end 0 for the start of that direction, or 1 for its end.
/// @param functions Receives the rising numbers of the functions: at most function_count.
/// @param capacity The number of elements that `functions` can hold.
/// @param count Receives the number of functions.
///
/// Fails with BS_ERR_CAPACITY, or BS_ERR_ARGUMENT for a patch or a side that does not exist.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_side_functions_in(
    hierarchy: *const bs_hierarchy,
    patch: usize,
    direction: usize,
    end: usize,
    functions: *mut usize,
    capacity: usize,
    count: *mut usize,
) -> bs_status {
    let body = || {
        // SAFETY: the C caller vouches for `hierarchy`.
        let bs_hierarchy(hierarchy) = unsafe { read("hierarchy", hierarchy) }?;
        let found = hierarchy.side_functions_in(patch, direction, end)?;
        // SAFETY: the C caller vouches for `capacity` elements of `functions`.
        unsafe { fill("functions", functions, capacity, &found) }?;
        Ok(found.len())
    };
    // SAFETY: the C caller vouches for `count`.
    unsafe { measure(count, body) }
}

/// As bs_hierarchy_evaluate, at sites of one patch of a model. Since 1.2.
///
/// @param hierarchy The hierarchy.
/// @param patch The place of the patch in the model.
/// @param net The control points: one for each function of `hierarchy`, in the order of their
///   numbers.
/// @param parameters basis_count parameters for each site. It may be NULL if `count` is 0.
/// @param count The number of sites.
/// @param derivatives The highest order of derivative: 0, 1 or 2.
/// @param values Receives the point and the derivatives of each site, laid out as by
///   bs_patch_evaluate.
/// @param values_capacity The number of elements that `values` can hold.
///
/// Fails as bs_hierarchy_evaluate, or with BS_ERR_ARGUMENT for a patch that does not exist.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_evaluate_in(
    hierarchy: *const bs_hierarchy,
    patch: usize,
    net: *const bs_net,
    parameters: *const f64,
    count: usize,
    derivatives: usize,
    values: *mut f64,
    values_capacity: usize,
) -> bs_status {
    guard(|| {
        // SAFETY: the C caller vouches for `hierarchy`.
        let bs_hierarchy(hierarchy) = unsafe { read("hierarchy", hierarchy) }?;
        // SAFETY: the C caller vouches for `net` and its arrays.
        let net = unsafe { pointers::net(net) }?;
        let parameter_count = count.saturating_mul(hierarchy.bases().len());
        // SAFETY: the C caller vouches for `count` sites in `parameters`.
        let parameters = unsafe { array("parameters", parameters, parameter_count) }?;
        let found = hierarchy.evaluate_in(patch, net, parameters, derivatives)?;
        // SAFETY: the C caller vouches for `values_capacity` elements of `values`.
        unsafe { fill("values", values, values_capacity, &found) }
    })
}

/// As bs_hierarchy_to_patches, for one patch of a model. Since 1.2.
///
/// @param hierarchy The hierarchy.
/// @param patch The place of the patch in the model.
/// @param net The control points: one for each function of `hierarchy`, in the order of their
///   numbers.
/// @param out Receives the tensor patches: at most one for each cell. Release each with
///   bs_patch_free.
/// @param capacity The number of elements that `out` can hold.
/// @param count Receives the number of tensor patches.
///
/// Fails as bs_hierarchy_to_patches, or with BS_ERR_ARGUMENT for a patch that does not exist.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_to_patches_in(
    hierarchy: *const bs_hierarchy,
    patch: usize,
    net: *const bs_net,
    out: *mut *mut bs_patch,
    capacity: usize,
    count: *mut usize,
) -> bs_status {
    let body = || {
        // SAFETY: the C caller vouches for `hierarchy`.
        let bs_hierarchy(hierarchy) = unsafe { read("hierarchy", hierarchy) }?;
        // SAFETY: the C caller vouches for `net` and its arrays.
        let net = unsafe { pointers::net(net) }?;
        let patches = hierarchy.to_patches_in(patch, net)?;
        // SAFETY: the C caller vouches for `capacity` elements of `out`.
        unsafe { write_pieces(patches, out, capacity) }
    };
    // SAFETY: the C caller vouches for `count`.
    unsafe { measure(count, body) }
}
