//! Truncated hierarchical B-splines.

use super::pieces::write_pieces;
use super::pointers::{self, Out, OutArray, array, directions, fill, measure, produce_boxed, read};
use super::status::guard;
use super::{bs_basis, bs_matrix, bs_net, bs_patch, bs_status};
use crate::support::check;
use crate::{DEFAULT_MAX_VALUES, Hierarchy, Points, Result};

/// A truncated hierarchical basis. Each level halves every span of the one before. Cells and functions
/// are numbered by level, then by patch, and then with the first direction fastest. It never changes.
/// Since 1.1.
///
/// A function that takes a patch takes 0 for a hierarchy on bases. One that has a twin whose name ends
/// in `_in` fails with BS_ERR_ARGUMENT on a model of several patches.
pub struct bs_hierarchy(pub(super) Hierarchy);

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
    /// The number of Bernstein polynomials on a cell, or the largest such number if the patches of a
    /// model differ in their degrees. No cell has more than level_count times as many functions.
    pub bernstein_count: usize,
}

/// Makes a hierarchy with no cell split: the tensor product of some bases. Since 1.1.
///
/// @param bases The basis of each direction, clamped or not. Their knots are copied.
/// @param basis_count The number of bases: 1 to 3.
/// @param out Receives the new hierarchy. Release it with bs_hierarchy_free.
///
/// Fails on a bad basis, with BS_ERR_UNSUPPORTED for a periodic one, or with BS_ERR_ARGUMENT unless
/// there are 1 to 3.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_new(
    bases: *const bs_basis,
    basis_count: usize,
    out: *mut *mut bs_hierarchy,
) -> bs_status {
    let body = || {
        // SAFETY: the C caller vouches for `basis_count` elements of `bases`, and for their knots.
        let bases = unsafe { directions("bases", bases, basis_count, |basis| basis.view()) }?;
        Hierarchy::new(&bases[..basis_count]).map(bs_hierarchy)
    };
    // SAFETY: the C caller vouches for `out`.
    unsafe { produce_boxed(out, body) }
}

/// Restores a hierarchy from its bases and the table of its cells. Since 1.1.
///
/// @param bases The basis of each direction on level 0. Their knots are copied.
/// @param basis_count The number of bases: 1 to 3.
/// @param cells The rows of bs_hierarchy_cells, in any order. Each has 1 + basis_count values.
/// @param cell_count The number of rows.
/// @param out Receives the new hierarchy. Release it with bs_hierarchy_free.
///
/// Fails as bs_hierarchy_new and bs_hierarchy_refine, or with BS_ERR_ARGUMENT unless the cells tile
/// the domain.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_from_cells(
    bases: *const bs_basis,
    basis_count: usize,
    cells: *const u64,
    cell_count: usize,
    out: *mut *mut bs_hierarchy,
) -> bs_status {
    let body = || {
        // SAFETY: the C caller vouches for `basis_count` elements of `bases`, and for their knots.
        let bases = unsafe { directions("bases", bases, basis_count, |basis| basis.view()) }?;
        let rows = check::size("the cells", cell_count, DEFAULT_MAX_VALUES)?;
        // SAFETY: the C caller vouches for `cell_count` rows of `cells`.
        let cells = unsafe { array("cells", cells, rows.saturating_mul(basis_count + 1)) }?;
        Hierarchy::from_cells(&bases[..basis_count], cells).map(bs_hierarchy)
    };
    // SAFETY: the C caller vouches for `out`.
    unsafe { produce_boxed(out, body) }
}

/// Releases a hierarchy. Since 1.1.
///
/// @param hierarchy The hierarchy, which must not be used again. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_free(hierarchy: *mut bs_hierarchy) {
    // SAFETY: the C caller vouches that `hierarchy` is NULL, or a live handle that it gives up.
    unsafe { pointers::free_boxed(hierarchy) };
}

/// Describes a hierarchy. Since 1.1.
///
/// @param hierarchy The hierarchy.
/// @param summary Receives its counts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_get(
    hierarchy: *const bs_hierarchy,
    summary: *mut bs_hierarchy_summary,
) -> bs_status {
    guard(|| {
        // SAFETY: the C caller vouches for `hierarchy`.
        let bs_hierarchy(hierarchy) = unsafe { read("hierarchy", hierarchy) }?;
        // SAFETY: the C caller vouches for `summary`.
        let summary = unsafe { Out::new("summary", summary) }?;
        summary.set(bs_hierarchy_summary {
            basis_count: hierarchy.bases().len(),
            level_count: hierarchy.level_count(),
            cell_count: hierarchy.cell_count(),
            function_count: hierarchy.function_count(),
            bernstein_count: hierarchy.bernstein_count(),
        });
        Ok(())
    })
}

/// Gives the bases of level 0. Since 1.1.
///
/// @param hierarchy The hierarchy.
/// @param bases Receives one basis for each direction. Their knots are the hierarchy's own, and
///   last until it is released.
/// @param capacity The number of elements that `bases` can hold.
///
/// Fails with BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_bases(
    hierarchy: *const bs_hierarchy,
    bases: *mut bs_basis,
    capacity: usize,
) -> bs_status {
    guard(|| {
        // SAFETY: the C caller vouches for `hierarchy`.
        let bs_hierarchy(hierarchy) = unsafe { read("hierarchy", hierarchy) }?;
        hierarchy.only_patch()?;
        // SAFETY: the C caller vouches for `capacity` elements of `bases`.
        let bases = unsafe { OutArray::new("bases", bases, capacity, hierarchy.bases().len()) }?;
        bases.set(hierarchy.bases().map(bs_basis::of));
        Ok(())
    })
}

/// Lists the cells, in the order of their numbers. Since 1.1.
///
/// @param hierarchy The hierarchy.
/// @param cells Receives 1 + basis_count values for each cell: its level, and then its span in each
///   direction. Only the spans of the domain that are not empty are counted. On a model there is one
///   more value: the patch, after the level.
/// @param capacity The number of elements that `cells` can hold.
///
/// Fails with BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_cells(
    hierarchy: *const bs_hierarchy,
    cells: *mut u64,
    capacity: usize,
) -> bs_status {
    guard(|| {
        // SAFETY: the C caller vouches for `hierarchy`.
        let bs_hierarchy(hierarchy) = unsafe { read("hierarchy", hierarchy) }?;
        let table = hierarchy.cells()?;
        // SAFETY: the C caller vouches for `capacity` elements of `cells`.
        unsafe { fill("cells", cells, capacity, &table) }
    })
}

/// Lists the functions, in the order of their numbers. Since 1.1.
///
/// @param hierarchy The hierarchy.
/// @param functions Receives 1 + basis_count values for each function: its level, and then its
///   index in each direction of that level's tensor basis. On a model there is one more value: the
///   first patch that has the function, after the level.
/// @param capacity The number of elements that `functions` can hold.
///
/// Fails with BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_functions(
    hierarchy: *const bs_hierarchy,
    functions: *mut u64,
    capacity: usize,
) -> bs_status {
    guard(|| {
        // SAFETY: the C caller vouches for `hierarchy`.
        let bs_hierarchy(hierarchy) = unsafe { read("hierarchy", hierarchy) }?;
        let table = hierarchy.functions()?;
        // SAFETY: the C caller vouches for `capacity` elements of `functions`.
        unsafe { fill("functions", functions, capacity, &table) }
    })
}

/// Makes a finer hierarchy by splitting cells. Since 1.1.
///
/// @param hierarchy The hierarchy, which is not changed.
/// @param cells The numbers of the cells to split, in any order. It may be NULL if `count` is 0.
/// @param count The number of elements of `cells`.
/// @param admissibility 0 to split just those cells. With a class m of at least 2, it also splits
///   what keeps the functions on any one cell within m levels.
/// @param out Receives the new hierarchy. Release it with bs_hierarchy_free.
///
/// Fails with BS_ERR_ARGUMENT for a cell that does not exist or a class of 1, or BS_ERR_RANGE if a
/// span can no longer be halved.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_refine(
    hierarchy: *const bs_hierarchy,
    cells: *const usize,
    count: usize,
    admissibility: usize,
    out: *mut *mut bs_hierarchy,
) -> bs_status {
    // SAFETY: the C caller vouches for `hierarchy`, for `count` elements of `cells` and for `out`.
    unsafe { change_cells(Hierarchy::refine, hierarchy, cells, count, admissibility, out) }
}

/// Gives the functions that are not zero on a cell, as sums of its Bernstein polynomials.
/// Since 1.1.
///
/// @param hierarchy The hierarchy.
/// @param cell The number of the cell.
/// @param functions Receives the rising numbers of the functions: at most level_count *
///   bernstein_count.
/// @param functions_capacity The number of elements that `functions` can hold.
/// @param matrix Receives a row of bernstein_count coefficients for each function, with the first
///   direction fastest. In a patch of lower degrees than another, the rows end in zeros.
/// @param matrix_capacity The number of elements that `matrix` can hold.
/// @param count Receives the number of functions.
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
    let body = || {
        // SAFETY: the C caller vouches for `hierarchy`.
        let bs_hierarchy(hierarchy) = unsafe { read("hierarchy", hierarchy) }?;
        let extraction = hierarchy.extraction(cell)?;
        let found = extraction.functions.len();
        // SAFETY: the C caller vouches for `functions_capacity` elements of `functions`.
        let functions =
            unsafe { OutArray::new("functions", functions, functions_capacity, found) }?;
        // SAFETY: the C caller vouches for `matrix_capacity` elements of `matrix`.
        unsafe { fill("matrix", matrix, matrix_capacity, &extraction.matrix) }?;
        functions.copy(&extraction.functions);
        Ok(found)
    };
    // SAFETY: the C caller vouches for `count`.
    unsafe { measure(count, body) }
}

/// Gives the parameters that a cell covers. Since 1.1.
///
/// @param hierarchy The hierarchy.
/// @param cell The number of the cell.
/// @param ends Receives 2 * basis_count values: the start and the end, for one direction after
///   another.
/// @param capacity The number of elements that `ends` can hold.
///
/// Fails with BS_ERR_CAPACITY, or BS_ERR_ARGUMENT for a cell that does not exist.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_cell_box(
    hierarchy: *const bs_hierarchy,
    cell: usize,
    ends: *mut f64,
    capacity: usize,
) -> bs_status {
    guard(|| {
        // SAFETY: the C caller vouches for `hierarchy`.
        let bs_hierarchy(hierarchy) = unsafe { read("hierarchy", hierarchy) }?;
        let found = hierarchy.cell_box(cell)?;
        // SAFETY: the C caller vouches for `capacity` elements of `ends`.
        unsafe { fill("ends", ends, capacity, &found) }
    })
}

/// Finds the cell at a site. A cell holds its start, and its end only at the end of the domain.
/// Since 1.1.
///
/// @param hierarchy The hierarchy.
/// @param site One parameter for each direction.
/// @param basis_count The number of elements of `site`, which must be the hierarchy's basis_count.
/// @param cell Receives the number of the cell.
///
/// Fails with BS_ERR_COUNT, BS_ERR_NOT_FINITE or BS_ERR_DOMAIN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_cell_at(
    hierarchy: *const bs_hierarchy,
    site: *const f64,
    basis_count: usize,
    cell: *mut usize,
) -> bs_status {
    let body = || {
        // SAFETY: the C caller vouches for `hierarchy`.
        let bs_hierarchy(hierarchy) = unsafe { read("hierarchy", hierarchy) }?;
        // SAFETY: the C caller vouches for `basis_count` elements of `site`.
        let site = unsafe { array("site", site, basis_count) }?;
        hierarchy.cell_at(site)
    };
    // SAFETY: the C caller vouches for `cell`.
    unsafe { measure(cell, body) }
}

/// Finds the functions that reach one side of the domain. All others are zero there. Since 1.1.
///
/// @param hierarchy The hierarchy.
/// @param direction The direction whose parameter is constant on the side, from 0.
/// @param end 0 for the start of that direction, or 1 for its end.
/// @param functions Receives the rising numbers of the functions: at most function_count.
/// @param capacity The number of elements that `functions` can hold.
/// @param count Receives the number of functions.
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
    let body = || {
        // SAFETY: the C caller vouches for `hierarchy`.
        let bs_hierarchy(hierarchy) = unsafe { read("hierarchy", hierarchy) }?;
        let found = hierarchy.side_functions(direction, end)?;
        // SAFETY: the C caller vouches for `capacity` elements of `functions`.
        unsafe { fill("functions", functions, capacity, &found) }?;
        Ok(found.len())
    };
    // SAFETY: the C caller vouches for `count`.
    unsafe { measure(count, body) }
}

/// Evaluates a spline on a hierarchy, and its derivatives. Since 1.1.
///
/// @param hierarchy The hierarchy.
/// @param net The control points: one for each function of `hierarchy`, in the order of their
///   numbers.
/// @param parameters basis_count parameters for each site. It may be NULL if `count` is 0.
/// @param count The number of sites.
/// @param derivatives The highest order of derivative: 0, 1 or 2.
/// @param values Receives the point and the derivatives of each site, laid out as by
///   bs_patch_evaluate.
/// @param values_capacity The number of elements that `values` can hold.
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
        // SAFETY: the C caller vouches for `hierarchy`.
        let bs_hierarchy(hierarchy) = unsafe { read("hierarchy", hierarchy) }?;
        // SAFETY: the C caller vouches for `net` and its arrays.
        let net = unsafe { pointers::net(net) }?;
        let parameter_count = count.saturating_mul(hierarchy.bases().len());
        // SAFETY: the C caller vouches for `count` sites in `parameters`.
        let parameters = unsafe { array("parameters", parameters, parameter_count) }?;
        let found = hierarchy.evaluate(net, parameters, derivatives)?;
        // SAFETY: the C caller vouches for `values_capacity` elements of `values`.
        unsafe { fill("values", values, values_capacity, &found) }
    })
}

/// Gives the control points that a spline has on a finer hierarchy. Since 1.1.
///
/// @param hierarchy The hierarchy that the spline is on.
/// @param finer A hierarchy on the same bases, in which every cell that `hierarchy` has split is
///   split.
/// @param net The control points: one for each function of `hierarchy`, in the order of their
///   numbers.
/// @param points Receives net->dim coordinates for each function of `finer`.
/// @param points_capacity The number of elements that `points` can hold.
/// @param weights Receives a weight for each function of `finer`. It may be NULL unless the net is
///   rational.
/// @param weights_capacity The number of elements that `weights` can hold.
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
        // SAFETY: the C caller vouches for `hierarchy`.
        let bs_hierarchy(hierarchy) = unsafe { read("hierarchy", hierarchy) }?;
        // SAFETY: the C caller vouches for `finer`.
        let bs_hierarchy(finer) = unsafe { read("finer", finer) }?;
        // SAFETY: the C caller vouches for `net` and its arrays.
        let net = unsafe { pointers::net(net) }?;
        let fine = hierarchy.prolong(finer, net)?;
        // SAFETY: the C caller vouches for `points` and `weights`, up to their capacities.
        unsafe { write_points(&fine, points, points_capacity, weights, weights_capacity) }
    })
}

/// Gives `out` the hierarchy that `change` makes of a caller's `cells`. A class of 0 stands for none.
///
/// # Safety
/// Each pointer is NULL, or else `hierarchy` is live, `cells` has `count` elements and `out` can be written.
pub(super) unsafe fn change_cells(
    change: fn(&Hierarchy, &[usize], Option<usize>) -> Result<Hierarchy>,
    hierarchy: *const bs_hierarchy,
    cells: *const usize,
    count: usize,
    admissibility: usize,
    out: *mut *mut bs_hierarchy,
) -> bs_status {
    let body = || {
        check::size("the cells", count, DEFAULT_MAX_VALUES)?;
        // SAFETY: the caller vouches for `count` elements of `cells`.
        let cells = unsafe { array("cells", cells, count) }?;
        // SAFETY: the caller vouches for `hierarchy`.
        let bs_hierarchy(hierarchy) = unsafe { read("hierarchy", hierarchy) }?;
        let class = (admissibility > 0).then_some(admissibility);
        change(hierarchy, cells, class).map(bs_hierarchy)
    };
    // SAFETY: the caller vouches for `out`.
    unsafe { produce_boxed(out, body) }
}

/// Writes the points and any weights that were `found` to a caller's arrays, or nothing if either is
/// too short.
///
/// # Safety
/// Each pointer is NULL, or can be written for as many elements as its capacity says.
pub(super) unsafe fn write_points(
    found: &Points,
    points: *mut f64,
    points_capacity: usize,
    weights: *mut f64,
    weights_capacity: usize,
) -> Result<()> {
    // SAFETY: the caller vouches for `points_capacity` elements of `points`.
    let points = unsafe { OutArray::new("points", points, points_capacity, found.points.len()) }?;
    let found_weights = found.weights.as_deref().unwrap_or_default();
    // SAFETY: the caller vouches for `weights_capacity` elements of `weights`.
    unsafe { fill("weights", weights, weights_capacity, found_weights) }?;
    points.copy(&found.points);
    Ok(())
}

/// Gives the matrix of bs_hierarchy_prolong. For a rational spline it acts on homogeneous points.
/// Since 1.1.
///
/// @param hierarchy The coarser hierarchy. The matrix has a column for each of its functions.
/// @param finer A hierarchy that contains it. The matrix has a row for each of its functions.
/// @param out Receives the matrix. Release it with bs_matrix_free.
///
/// Fails with BS_ERR_NOT_NESTED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_prolongation(
    hierarchy: *const bs_hierarchy,
    finer: *const bs_hierarchy,
    out: *mut *mut bs_matrix,
) -> bs_status {
    let body = || {
        // SAFETY: the C caller vouches for `hierarchy`.
        let bs_hierarchy(hierarchy) = unsafe { read("hierarchy", hierarchy) }?;
        // SAFETY: the C caller vouches for `finer`.
        let bs_hierarchy(finer) = unsafe { read("finer", finer) }?;
        let csr = hierarchy.prolongation(finer)?;
        Ok(bs_matrix { csr, column_count: hierarchy.function_count() })
    };
    // SAFETY: the C caller vouches for `out`.
    unsafe { produce_boxed(out, body) }
}

/// Gives a spline on a hierarchy as clamped tensor patches, which tile the domain on its own
/// parameters. Since 1.1.
///
/// @param hierarchy The hierarchy.
/// @param net The control points: one for each function of `hierarchy`, in the order of their
///   numbers.
/// @param out Receives the patches: at most one for each cell. Release each with bs_patch_free.
/// @param capacity The number of elements that `out` can hold.
/// @param count Receives the number of patches.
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
    let body = || {
        // SAFETY: the C caller vouches for `hierarchy`.
        let bs_hierarchy(hierarchy) = unsafe { read("hierarchy", hierarchy) }?;
        // SAFETY: the C caller vouches for `net` and its arrays.
        let net = unsafe { pointers::net(net) }?;
        let patches = hierarchy.to_patches(net)?;
        // SAFETY: the C caller vouches for `capacity` elements of `out`.
        unsafe { write_pieces(patches, out, capacity) }
    };
    // SAFETY: the C caller vouches for `count`.
    unsafe { measure(count, body) }
}
