//! A plan as a sparse matrix.

use super::Plan;
use super::tensor::target_points;
use crate::storage::unwritten;
use crate::support::error::Result;
use crate::support::limits::DEFAULT_MAX_VALUES;
use crate::support::{check, memory};
use std::mem::MaybeUninit;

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

impl Csr {
    /// No rows yet, and capacity for the starts of `count`.
    pub(crate) fn with_rows(count: usize) -> Result<Self> {
        let mut row_starts = memory::with_capacity(count + 1)?;
        row_starts.push(0);
        Ok(Self { row_starts, columns: Vec::new(), values: Vec::new() })
    }

    /// The column and value of each entry of one row.
    pub(crate) fn row(&self, row: usize) -> impl ExactSizeIterator<Item = (usize, f64)> {
        (self.row_starts[row]..self.row_starts[row + 1])
            .map(|at| (self.columns[at], self.values[at]))
    }

    /// Appends the sum of `terms`, each a column and a value, as a row, and clears them.
    pub(crate) fn push_row(&mut self, terms: &mut Vec<(usize, f64)>) -> Result<()> {
        // Sorting by value too makes each sum independent of the order of the terms.
        terms.sort_unstable_by(|(column, value), (other_column, other_value)| {
            column.cmp(other_column).then(value.total_cmp(other_value))
        });
        let status = self.push_sorted_row(terms);
        terms.clear();
        status
    }

    /// [`push_row`](Self::push_row) for terms that are sorted by column.
    fn push_sorted_row(&mut self, terms: &[(usize, f64)]) -> Result<()> {
        check::size("the matrix", self.values.len() + terms.len(), DEFAULT_MAX_VALUES)?;
        for same_column in terms.chunk_by(|(column, _), (next, _)| column == next) {
            let (column, _) = same_column[0];
            memory::push(&mut self.columns, column)?;
            memory::push(&mut self.values, same_column.iter().map(|(_, value)| value).sum())?;
        }
        memory::push(&mut self.row_starts, self.values.len())
    }
}

impl Plan {
    /// The number of entries that are not zero.
    pub fn nonzero_count(&self) -> usize {
        (0..self.matrix.row_count()).map(|j| self.nonzeros(j).count()).sum()
    }

    /// [`nonzero_count`](Self::nonzero_count) for one plan a direction.
    pub fn nonzero_count_tensor(plans: &[&Self]) -> Result<usize> {
        check::basis_count(plans.len())?;
        let count = plans.iter().map(|plan| plan.nonzero_count()).fold(1, usize::saturating_mul);
        // One plan has already passed the limit of the options that it was made with.
        let limit = if plans.len() > 1 { DEFAULT_MAX_VALUES } else { usize::MAX };
        check::size("the matrix", count, limit)
    }

    /// The matrix, with a row for each target point and a column for each source point. For a
    /// rational spline it acts on homogeneous points.
    pub fn to_csr(&self) -> Result<Csr> {
        Self::to_csr_tensor(&[self])
    }

    /// [`to_csr`](Self::to_csr) for one plan a direction: their Kronecker product, in whose rows and
    /// columns the first direction runs fastest.
    pub fn to_csr_tensor(plans: &[&Self]) -> Result<Csr> {
        let count = Self::nonzero_count_tensor(plans)?;
        let mut csr = Csr {
            row_starts: memory::filled(target_points(plans) + 1, 0)?,
            columns: memory::filled(count, 0)?,
            values: memory::filled(count, 0.0)?,
        };
        Self::write_csr(
            plans,
            unwritten::over(&mut csr.row_starts),
            unwritten::over(&mut csr.columns),
            unwritten::over(&mut csr.values),
        );
        Ok(csr)
    }

    /// Writes the fields of [`to_csr_tensor`](Self::to_csr_tensor) to arrays of exactly their lengths.
    pub(crate) fn write_csr(
        plans: &[&Self],
        row_starts: &mut [MaybeUninit<usize>],
        columns: &mut [MaybeUninit<usize>],
        values: &mut [MaybeUninit<f64>],
    ) {
        let mut at = 0;
        row_starts[0].write(0);
        for row in 0..target_points(plans) {
            Self::visit_row(plans, row, (0, 1.0), &mut |column, value| {
                columns[at].write(column);
                values[at].write(value);
                at += 1;
            });
            row_starts[row + 1].write(at);
        }
    }

    /// Gives `visit` each entry of a `row` of the product of `plans`, by rising column. The
    /// column and the value so far come from slower directions; with none, they are 0 and 1.
    pub(crate) fn visit_row(
        plans: &[&Self],
        row: usize,
        (outer_column, outer_value): (usize, f64),
        visit: &mut impl FnMut(usize, f64),
    ) {
        let [rest @ .., last] = plans else { return visit(outer_column, outer_value) };
        let slab = target_points(rest);
        for (column, entry) in last.nonzeros(row / slab) {
            Self::visit_row(
                rest,
                row % slab,
                (outer_column * last.matrix.columns + column, outer_value * entry),
                visit,
            );
        }
    }

    /// The column and value of each entry of row `j` that is not zero.
    fn nonzeros(&self, j: usize) -> impl Iterator<Item = (usize, f64)> {
        self.matrix.rows().row(j).filter(|&(_, entry)| entry != 0.0)
    }
}
