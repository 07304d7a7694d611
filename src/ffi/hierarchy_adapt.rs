//! Coarsening and uniting hierarchies, and moving splines between any two.

use super::hierarchy::{bs_hierarchy, change_cells, write_points};
use super::pointers::{self, produce_boxed, read};
use super::status::guard;
use super::{bs_net, bs_status};
use crate::Hierarchy;

/// Makes a coarser hierarchy by joining cells. A parent returns if all of its children are given.
/// Since 1.2.
///
/// @param hierarchy The hierarchy, which is not changed.
/// @param cells The numbers of the cells to join, in any order. It may be NULL if `count` is 0.
/// @param count The number of elements of `cells`.
/// @param admissibility 0 for no further condition. With a class of at least 2, a parent returns
///   only if that keeps the class that bs_hierarchy_refine has made.
/// @param out Receives the new hierarchy. Release it with bs_hierarchy_free.
///
/// Fails with BS_ERR_ARGUMENT for a cell that does not exist or a class of 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_coarsen(
    hierarchy: *const bs_hierarchy,
    cells: *const usize,
    count: usize,
    admissibility: usize,
    out: *mut *mut bs_hierarchy,
) -> bs_status {
    // SAFETY: the C caller vouches for `hierarchy`, for `count` elements of `cells` and for `out`.
    unsafe { change_cells(Hierarchy::coarsen, hierarchy, cells, count, admissibility, out) }
}

/// Makes the coarsest hierarchy that contains two others. Since 1.2.
///
/// @param hierarchy One hierarchy.
/// @param other Another on the same bases or model.
/// @param out Receives the new hierarchy. Release it with bs_hierarchy_free.
///
/// Fails with BS_ERR_NOT_NESTED if their bases or models differ.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_union(
    hierarchy: *const bs_hierarchy,
    other: *const bs_hierarchy,
    out: *mut *mut bs_hierarchy,
) -> bs_status {
    let body = || {
        // SAFETY: the C caller vouches for `hierarchy`.
        let bs_hierarchy(hierarchy) = unsafe { read("hierarchy", hierarchy) }?;
        // SAFETY: the C caller vouches for `other`.
        let bs_hierarchy(other) = unsafe { read("other", other) }?;
        hierarchy.union(other).map(bs_hierarchy)
    };
    // SAFETY: the C caller vouches for `out`.
    unsafe { produce_boxed(out, body) }
}

/// Moves a spline to another hierarchy. It is local, and exact for every spline that the target
/// holds, so it undoes bs_hierarchy_prolong. Since 1.2.
///
/// @param hierarchy The hierarchy that the spline is on.
/// @param target Any hierarchy on the same bases or model.
/// @param net The control points: one for each function of `hierarchy`, in the order of their
///   numbers.
/// @param points Receives net->dim coordinates for each function of `target`.
/// @param points_capacity The number of elements that `points` can hold.
/// @param weights Receives a weight for each function of `target`. It may be NULL unless the net is
///   rational.
/// @param weights_capacity The number of elements that `weights` can hold.
///
/// Fails on a bad net, if the result would be a bad net, with BS_ERR_CAPACITY, or with
/// BS_ERR_NOT_NESTED if the bases or models differ.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_project(
    hierarchy: *const bs_hierarchy,
    target: *const bs_hierarchy,
    net: *const bs_net,
    points: *mut f64,
    points_capacity: usize,
    weights: *mut f64,
    weights_capacity: usize,
) -> bs_status {
    guard(|| {
        // SAFETY: the C caller vouches for `hierarchy`.
        let bs_hierarchy(hierarchy) = unsafe { read("hierarchy", hierarchy) }?;
        // SAFETY: the C caller vouches for `target`.
        let bs_hierarchy(target) = unsafe { read("target", target) }?;
        // SAFETY: the C caller vouches for `net` and its arrays.
        let net = unsafe { pointers::net(net) }?;
        let found = hierarchy.project(target, net)?;
        // SAFETY: the C caller vouches for `points` and `weights`, up to their capacities.
        unsafe { write_points(&found, points, points_capacity, weights, weights_capacity) }
    })
}
