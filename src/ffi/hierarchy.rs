//! Truncated hierarchical B-splines.

use super::pieces::write_pieces;
use super::pointers::{self, Out, OutArray, array, directions, fill, measure, produce_boxed, read};
use super::status::guard;
use super::{bs_basis, bs_matrix, bs_net, bs_patch, bs_status};
use crate::support::check;
use crate::{DEFAULT_MAX_VALUES, Hierarchy};

/// A truncated hierarchical basis. Each level halves every span of the one before. Cells and functions
/// are numbered by level, and within one with the first direction fastest. It never changes. Since 1.1.
pub struct bs_hierarchy(Hierarchy);

/// What a hierarchy holds. Since 1.1.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bs_hierarchy_summary {
    /// The number of directions.
    pub basis_count: usize,
    /// The number of levels.
    pub level_count: usize,
    /// The number of cells.
    pub cell_count: usize,
    /// The number of functions, and so of control points.
    pub function_count: usize,
    /// The number of Bernstein polynomials on a cell. No cell has more than level_count times as many
    /// functions.
    pub bernstein_count: usize,
}

/// The tensor product of 1 to 3 bases, with no cell split. Release it with bs_hierarchy_free.
/// Since 1.1.
///
/// Fails on a bad basis, with BS_ERR_UNSUPPORTED for a periodic one, or with BS_ERR_ARGUMENT
/// unless there are 1 to 3.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_new(
    bases: *const bs_basis,
    basis_count: usize,
    out: *mut *mut bs_hierarchy,
) -> bs_status {
    produce_boxed(out, || {
        let bases = directions("bases", bases, basis_count, |basis| basis.view())?;
        Hierarchy::new(&bases[..basis_count]).map(bs_hierarchy)
    })
}

/// Restores a hierarchy from the `cell_count` rows of bs_hierarchy_cells, in any order. Release
/// it with bs_hierarchy_free. Since 1.1.
///
/// Fails as bs_hierarchy_new and bs_hierarchy_refine, or with BS_ERR_ARGUMENT unless the cells
/// tile the domain.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_from_cells(
    bases: *const bs_basis,
    basis_count: usize,
    cells: *const u64,
    cell_count: usize,
    out: *mut *mut bs_hierarchy,
) -> bs_status {
    produce_boxed(out, || {
        let bases = directions("bases", bases, basis_count, |basis| basis.view())?;
        let cells = array(
            "cells",
            cells,
            check::size("the cells", cell_count, DEFAULT_MAX_VALUES)?
                .saturating_mul(basis_count + 1),
        )?;
        Hierarchy::from_cells(&bases[..basis_count], cells).map(bs_hierarchy)
    })
}

/// Releases a hierarchy. NULL is allowed. Since 1.1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_free(hierarchy: *mut bs_hierarchy) {
    pointers::free_boxed(hierarchy);
}

/// Describes a hierarchy. Since 1.1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_get(
    hierarchy: *const bs_hierarchy,
    summary: *mut bs_hierarchy_summary,
) -> bs_status {
    guard(|| {
        let own = &read("hierarchy", hierarchy)?.0;
        Out::new("summary", summary)?.set(bs_hierarchy_summary {
            basis_count: own.bases().len(),
            level_count: own.level_count(),
            cell_count: own.cell_count(),
            function_count: own.function_count(),
            bernstein_count: own.bernstein_count(),
        });
        Ok(())
    })
}

/// The bases of level 0. The arrays are the hierarchy's own, and last until it is released.
/// Since 1.1.
///
/// Fails with BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_bases(
    hierarchy: *const bs_hierarchy,
    bases: *mut bs_basis,
    capacity: usize,
) -> bs_status {
    guard(|| {
        let own = read("hierarchy", hierarchy)?.0.bases();
        OutArray::new("bases", bases, capacity, own.len())?.set(own.map(bs_basis::of));
        Ok(())
    })
}

/// For each cell, its level and then its span in each direction: 1 + basis_count values. Spans
/// are those of the domain that are not empty. Since 1.1.
///
/// Fails with BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_cells(
    hierarchy: *const bs_hierarchy,
    cells: *mut u64,
    capacity: usize,
) -> bs_status {
    guard(|| fill("cells", cells, capacity, &read("hierarchy", hierarchy)?.0.cells()?))
}

/// For each function, its level and then its index in each direction of that level's tensor
/// basis. Since 1.1.
///
/// Fails with BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_functions(
    hierarchy: *const bs_hierarchy,
    functions: *mut u64,
    capacity: usize,
) -> bs_status {
    guard(|| fill("functions", functions, capacity, &read("hierarchy", hierarchy)?.0.functions()?))
}

/// The hierarchy with the `count` cells of these numbers split. With an `admissibility` class m
/// other than 0, it first splits what keeps the functions on any one cell within m levels.
/// Release it with bs_hierarchy_free. Since 1.1.
///
/// Fails with BS_ERR_ARGUMENT for a cell that does not exist or a class of 1, or BS_ERR_RANGE
/// if a span can no longer be halved.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_refine(
    hierarchy: *const bs_hierarchy,
    cells: *const usize,
    count: usize,
    admissibility: usize,
    out: *mut *mut bs_hierarchy,
) -> bs_status {
    produce_boxed(out, || {
        let cells = array("cells", cells, check::size("the cells", count, DEFAULT_MAX_VALUES)?)?;
        read("hierarchy", hierarchy)?
            .0
            .refine(cells, (admissibility > 0).then_some(admissibility))
            .map(bs_hierarchy)
    })
}

/// The rising numbers of the `count` functions that are not zero on a cell. `matrix` gets a row
/// for each, with a column for each Bernstein polynomial, the first direction fastest. Since
/// 1.1.
///
/// Fails with BS_ERR_CAPACITY, or BS_ERR_ARGUMENT for a cell that does not exist.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_extraction(
    hierarchy: *const bs_hierarchy,
    cell: usize,
    functions: *mut usize,
    functions_capacity: usize,
    matrix: *mut f64,
    matrix_capacity: usize,
    count: *mut usize,
) -> bs_status {
    measure(count, || {
        let made = read("hierarchy", hierarchy)?.0.extraction(cell)?;
        let functions =
            OutArray::new("functions", functions, functions_capacity, made.functions.len())?;
        fill("matrix", matrix, matrix_capacity, &made.matrix)?;
        functions.copy(&made.functions);
        Ok(made.functions.len())
    })
}

/// The start and the end of a cell, for one direction after another. Since 1.1.
///
/// Fails with BS_ERR_CAPACITY, or BS_ERR_ARGUMENT for a cell that does not exist.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_cell_box(
    hierarchy: *const bs_hierarchy,
    cell: usize,
    ends: *mut f64,
    capacity: usize,
) -> bs_status {
    guard(|| fill("ends", ends, capacity, &read("hierarchy", hierarchy)?.0.cell_box(cell)?))
}

/// The cell at `site`, which has one parameter a direction. A cell holds its start, and its end
/// only at the end of the domain. Since 1.1.
///
/// Fails with BS_ERR_COUNT, BS_ERR_NOT_FINITE or BS_ERR_DOMAIN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_cell_at(
    hierarchy: *const bs_hierarchy,
    site: *const f64,
    basis_count: usize,
    cell: *mut usize,
) -> bs_status {
    measure(cell, || read("hierarchy", hierarchy)?.0.cell_at(array("site", site, basis_count)?))
}

/// The rising numbers of the `count` functions that reach the start (`end` 0) or the end (1) of
/// a direction. All others are zero there. Since 1.1.
///
/// Fails with BS_ERR_CAPACITY, or BS_ERR_ARGUMENT for a side that does not exist.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_side_functions(
    hierarchy: *const bs_hierarchy,
    direction: usize,
    end: usize,
    functions: *mut usize,
    capacity: usize,
    count: *mut usize,
) -> bs_status {
    measure(count, || {
        let found = read("hierarchy", hierarchy)?.0.side_functions(direction, end)?;
        fill("functions", functions, capacity, &found).map(|()| found.len())
    })
}

/// bs_patch_evaluate for the spline with `net`, which has a point for each function. Since 1.1.
///
/// Fails on a bad net, or as bs_patch_evaluate.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_evaluate(
    hierarchy: *const bs_hierarchy,
    net: *const bs_net,
    parameters: *const f64,
    count: usize,
    derivatives: usize,
    values: *mut f64,
    values_capacity: usize,
) -> bs_status {
    guard(|| {
        let (own, net) = (&read("hierarchy", hierarchy)?.0, pointers::net(net)?);
        let parameters = array("parameters", parameters, count.saturating_mul(own.bases().len()))?;
        fill("values", values, values_capacity, &own.evaluate(net, parameters, derivatives)?)
    })
}

/// The `points` and, if it is rational, the `weights` on `finer` of the spline that has `net`
/// on `hierarchy`: one for each function. Since 1.1.
///
/// Fails on a bad net, or with BS_ERR_NOT_NESTED or BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_prolong(
    hierarchy: *const bs_hierarchy,
    finer: *const bs_hierarchy,
    net: *const bs_net,
    points: *mut f64,
    points_capacity: usize,
    weights: *mut f64,
    weights_capacity: usize,
) -> bs_status {
    guard(|| {
        let made = read("hierarchy", hierarchy)?
            .0
            .prolong(&read("finer", finer)?.0, pointers::net(net)?)?;
        let points = OutArray::new("points", points, points_capacity, made.points.len())?;
        fill("weights", weights, weights_capacity, &made.weights.unwrap_or_default())?;
        points.copy(&made.points);
        Ok(())
    })
}

/// The matrix of bs_hierarchy_prolong. For a rational spline it acts on homogeneous points.
/// Release it with bs_matrix_free. Since 1.1.
///
/// Fails with BS_ERR_NOT_NESTED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_prolongation(
    hierarchy: *const bs_hierarchy,
    finer: *const bs_hierarchy,
    out: *mut *mut bs_matrix,
) -> bs_status {
    produce_boxed(out, || {
        let own = &read("hierarchy", hierarchy)?.0;
        Ok(bs_matrix {
            csr: own.prolongation(&read("finer", finer)?.0)?,
            column_count: own.function_count(),
        })
    })
}

/// The spline with `net`, as `count` clamped tensor patches that tile the domain on its own
/// parameters: at most one for each cell. Release each with bs_patch_free. Since 1.1.
///
/// Fails on a bad net, or with BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_to_patches(
    hierarchy: *const bs_hierarchy,
    net: *const bs_net,
    out: *mut *mut bs_patch,
    capacity: usize,
    count: *mut usize,
) -> bs_status {
    measure(count, || {
        write_pieces(
            read("hierarchy", hierarchy)?.0.to_patches(pointers::net(net)?)?,
            out,
            capacity,
        )
    })
}
