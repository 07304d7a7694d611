//! Sparse matrices whose size is not known beforehand.

use super::bs_status;
use super::pointers::{self, Out, read};
use super::status::guard;
use crate::Csr;

/// A sparse matrix. It never changes. Since 1.1.
pub struct bs_matrix {
    pub(super) csr: Csr,
    pub(super) column_count: usize,
}

/// A matrix in compressed sparse row form, with indices from 0. Since 1.1.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct bs_csr {
    /// The number of rows.
    pub row_count: usize,
    /// The number of columns.
    pub column_count: usize,
    /// Where each row starts in `columns` and `values`, and then where the last one ends.
    pub row_starts: *const usize,
    /// The column of each entry, rising within a row.
    pub columns: *const usize,
    /// The value of each entry.
    pub values: *const f64,
}

/// Describes a matrix. The arrays are the matrix's own, and last until it is released. Since
/// 1.1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_matrix_get(matrix: *const bs_matrix, csr: *mut bs_csr) -> bs_status {
    guard(|| {
        let bs_matrix { csr: Csr { row_starts, columns, values }, column_count } =
            read("matrix", matrix)?;
        Out::new("csr", csr)?.set(bs_csr {
            row_count: row_starts.len() - 1,
            column_count: *column_count,
            row_starts: row_starts.as_ptr(),
            columns: columns.as_ptr(),
            values: values.as_ptr(),
        });
        Ok(())
    })
}

/// Releases a matrix. NULL is allowed. Since 1.1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_matrix_free(matrix: *mut bs_matrix) {
    pointers::free_boxed(matrix);
}
