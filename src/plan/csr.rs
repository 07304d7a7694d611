//! A plan as a sparse matrix.

use super::Plan;
use crate::error::Result;
use crate::memory;

/// A matrix in compressed sparse row form, with indices from 0 and no stored zeros.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Csr {
    /// Where each row starts in `columns` and `values`, and then where the last one ends.
    pub row_starts: Vec<usize>,
    /// The column of each entry, rising within a row.
    pub columns: Vec<usize>,
    /// The value of each entry.
    pub values: Vec<f64>,
}

impl Plan {
    /// The number of entries that are not zero.
    pub fn nonzero_count(&self) -> usize {
        (0..self.matrix.row_count()).map(|j| self.nonzeros(j).count()).sum()
    }

    /// The matrix, with a row for each target point and a column for each source point. For a
    /// rational spline it acts on homogeneous points.
    pub fn to_csr(&self) -> Result<Csr> {
        let count = self.nonzero_count();
        let mut csr = Csr {
            row_starts: memory::filled(self.matrix.row_count() + 1, 0)?,
            columns: memory::filled(count, 0)?,
            values: memory::filled(count, 0.0)?,
        };
        self.write_csr(&mut csr.row_starts, &mut csr.columns, &mut csr.values);
        Ok(csr)
    }

    /// Fills arrays that are long enough.
    pub(crate) fn write_csr(
        &self,
        row_starts: &mut [usize],
        columns: &mut [usize],
        values: &mut [f64],
    ) {
        let mut at = 0;
        row_starts[0] = 0;
        for j in 0..self.matrix.row_count() {
            for entry in self.nonzeros(j) {
                (columns[at], values[at]) = entry;
                at += 1;
            }
            row_starts[j + 1] = at;
        }
    }

    fn nonzeros(&self, j: usize) -> impl Iterator<Item = (usize, f64)> {
        self.matrix.rows().row(j).filter(|&(_, entry)| entry != 0.0)
    }
}
