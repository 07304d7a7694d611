//! What a solver needs of all cells, or of many sites, in one call.

use super::hierarchy::bs_hierarchy;
use super::pointers::{self, Out, array, fill, produce_boxed, read};
use super::status::guard;
use super::{bs_matrix, bs_status};
use crate::Extractions;

/// The functions on every cell of a hierarchy, in Bernstein form. It never changes. Since 1.2.
pub struct bs_extractions {
    arrays: Extractions,
    bernstein_count: usize,
}

/// The arrays of a bs_extractions. Cell c has the entries from `starts[c]` up to `starts[c + 1]`.
/// Each is a function and its row of the table. Since 1.2.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct bs_extraction_arrays {
    /// The number of cells.
    pub cell_count: usize,
    /// The number of rows of `table`.
    pub row_count: usize,
    /// The number of coefficients in a row.
    pub bernstein_count: usize,
    /// Where the entries of each cell start, and then where those of the last end.
    pub starts: *const usize,
    /// The number of each entry's function, rising within a cell.
    pub functions: *const usize,
    /// The number of each entry's row.
    pub rows: *const usize,
    /// One row after another, as bs_hierarchy_extraction gives them. Those that are equal to rounding
    /// are stored once.
    pub table: *const f64,
}

/// Does bs_hierarchy_extraction for all cells at once. Since 1.2.
///
/// @param hierarchy The hierarchy.
/// @param out Receives the result. Read it with bs_extractions_get, and release it with
///   bs_extractions_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_extractions(
    hierarchy: *const bs_hierarchy,
    out: *mut *mut bs_extractions,
) -> bs_status {
    let body = || {
        // SAFETY: the C caller vouches for `hierarchy`.
        let bs_hierarchy(hierarchy) = unsafe { read("hierarchy", hierarchy) }?;
        let arrays = hierarchy.extractions()?;
        Ok(bs_extractions { arrays, bernstein_count: hierarchy.bernstein_count() })
    };
    // SAFETY: the C caller vouches for `out`.
    unsafe { produce_boxed(out, body) }
}

/// Describes the result of bs_hierarchy_extractions. Since 1.2.
///
/// @param extractions That result.
/// @param arrays Receives its sizes and arrays. The arrays are its own and last until it is released,
///   so the caller does not free them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_extractions_get(
    extractions: *const bs_extractions,
    arrays: *mut bs_extraction_arrays,
) -> bs_status {
    guard(|| {
        // SAFETY: the C caller vouches for `extractions`.
        let own = unsafe { read("extractions", extractions) }?;
        // SAFETY: the C caller vouches for `arrays`.
        let out = unsafe { Out::new("arrays", arrays) }?;
        out.set(bs_extraction_arrays {
            cell_count: own.arrays.starts.len() - 1,
            row_count: own.arrays.table.len() / own.bernstein_count,
            bernstein_count: own.bernstein_count,
            starts: own.arrays.starts.as_ptr(),
            functions: own.arrays.functions.as_ptr(),
            rows: own.arrays.rows.as_ptr(),
            table: own.arrays.table.as_ptr(),
        });
        Ok(())
    })
}

/// Releases the result of bs_hierarchy_extractions. Since 1.2.
///
/// @param extractions That result, which must not be used again. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_extractions_free(extractions: *mut bs_extractions) {
    // SAFETY: the C caller vouches that `extractions` is NULL, or a live handle that it gives up.
    unsafe { pointers::free_boxed(extractions) };
}

/// Does bs_hierarchy_cell_box for all cells at once. Since 1.2.
///
/// @param hierarchy The hierarchy.
/// @param ends Receives 2 * basis_count values for one cell after another.
/// @param capacity The number of elements that `ends` can hold.
///
/// Fails with BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_cell_boxes(
    hierarchy: *const bs_hierarchy,
    ends: *mut f64,
    capacity: usize,
) -> bs_status {
    guard(|| {
        // SAFETY: the C caller vouches for `hierarchy`.
        let bs_hierarchy(hierarchy) = unsafe { read("hierarchy", hierarchy) }?;
        let found = hierarchy.cell_boxes()?;
        // SAFETY: the C caller vouches for `capacity` elements of `ends`.
        unsafe { fill("ends", ends, capacity, &found) }
    })
}

/// Finds the cell at each of many sites, as bs_hierarchy_cell_at does. Since 1.2.
///
/// @param hierarchy The hierarchy.
/// @param patch The place of the sites' patch in the model, or 0 for a hierarchy on bases.
/// @param parameters basis_count parameters for each site. It may be NULL if `count` is 0.
/// @param count The number of sites.
/// @param cells Receives the number of each site's cell.
/// @param capacity The number of elements that `cells` can hold.
///
/// Fails with BS_ERR_NOT_FINITE, BS_ERR_DOMAIN or BS_ERR_CAPACITY, or with BS_ERR_ARGUMENT for a
/// patch that does not exist.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_cells_at(
    hierarchy: *const bs_hierarchy,
    patch: usize,
    parameters: *const f64,
    count: usize,
    cells: *mut usize,
    capacity: usize,
) -> bs_status {
    guard(|| {
        // SAFETY: the C caller vouches for `hierarchy`.
        let bs_hierarchy(hierarchy) = unsafe { read("hierarchy", hierarchy) }?;
        let parameter_count = count.saturating_mul(hierarchy.bases().len());
        // SAFETY: the C caller vouches for `count` sites in `parameters`.
        let parameters = unsafe { array("parameters", parameters, parameter_count) }?;
        let found = hierarchy.cells_at(patch, parameters)?;
        // SAFETY: the C caller vouches for `capacity` elements of `cells`.
        unsafe { fill("cells", cells, capacity, &found) }
    })
}

/// Gives the values and derivatives of all functions at many sites. It is fastest if the sites of a
/// cell come together. Since 1.2.
///
/// @param hierarchy The hierarchy.
/// @param patch The place of the sites' patch in the model, or 0 for a hierarchy on bases.
/// @param parameters basis_count parameters for each site. It may be NULL if `count` is 0.
/// @param count The number of sites.
/// @param derivatives The highest order of derivative: 0, 1 or 2.
/// @param out Receives a matrix with a column for each function, and a row for each site and
///   derivative, in the order of bs_patch_evaluate. Release it with bs_matrix_free.
///
/// Fails as bs_patch_evaluate, or with BS_ERR_ARGUMENT for a patch that does not exist.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_hierarchy_collocation(
    hierarchy: *const bs_hierarchy,
    patch: usize,
    parameters: *const f64,
    count: usize,
    derivatives: usize,
    out: *mut *mut bs_matrix,
) -> bs_status {
    let body = || {
        // SAFETY: the C caller vouches for `hierarchy`.
        let bs_hierarchy(hierarchy) = unsafe { read("hierarchy", hierarchy) }?;
        let parameter_count = count.saturating_mul(hierarchy.bases().len());
        // SAFETY: the C caller vouches for `count` sites in `parameters`.
        let parameters = unsafe { array("parameters", parameters, parameter_count) }?;
        let csr = hierarchy.collocation(patch, parameters, derivatives)?;
        Ok(bs_matrix { csr, column_count: hierarchy.function_count() })
    };
    // SAFETY: the C caller vouches for `out`.
    unsafe { produce_boxed(out, body) }
}
