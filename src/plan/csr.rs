//! A plan as a sparse matrix.

use super::Plan;
use super::tensor::point_counts;
use crate::support::error::Result;
use crate::support::limits::DEFAULT_MAX_VALUES;
use crate::support::{check, memory};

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
    /// No rows yet, and room for the starts of `count`.
    pub(crate) fn with_rows(count: usize) -> Result<Self> {
        let mut row_starts = memory::with_capacity(count + 1)?;
        row_starts.push(0);
        Ok(Self { row_starts, columns: Vec::new(), values: Vec::new() })
    }

    pub(crate) fn row(&self, row: usize) -> impl ExactSizeIterator<Item = (usize, f64)> {
        (self.row_starts[row]..self.row_starts[row + 1])
            .map(|at| (self.columns[at], self.values[at]))
    }

    /// Appends the sum of `terms`, each a column and a value, as a row, and clears them.
    pub(crate) fn push_row(&mut self, terms: &mut Vec<(usize, f64)>) -> Result<()> {
        terms.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let mut append = || {
            check::size("the matrix", self.values.len() + terms.len(), DEFAULT_MAX_VALUES)?;
            for same in terms.chunk_by(|a, b| a.0 == b.0) {
                memory::extend(&mut self.columns, [same[0].0])?;
                memory::extend(&mut self.values, [same.iter().map(|term| term.1).sum()])?;
            }
            memory::extend(&mut self.row_starts, [self.values.len()])
        };
        let status = append();
        terms.clear();
        status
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
        let count =
            plans.iter().fold(1_usize, |all, plan| all.saturating_mul(plan.nonzero_count()));
        check::size(
            "the matrix",
            count,
            if plans.len() > 1 { DEFAULT_MAX_VALUES } else { usize::MAX },
        )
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
            row_starts: memory::filled(point_counts(plans).1 + 1, 0)?,
            columns: memory::filled(count, 0)?,
            values: memory::filled(count, 0.0)?,
        };
        Self::write_csr(plans, &mut csr.row_starts, &mut csr.columns, &mut csr.values);
        Ok(csr)
    }

    /// Fills arrays that are exactly long enough.
    pub(crate) fn write_csr(
        plans: &[&Self],
        row_starts: &mut [usize],
        columns: &mut [usize],
        values: &mut [f64],
    ) {
        let mut at = 0;
        for (row, start) in row_starts.iter_mut().enumerate() {
            *start = at;
            if row < point_counts(plans).1 {
                Self::visit_row(plans, row, (0, 1.0), &mut |column, value| {
                    (columns[at], values[at]) = (column, value);
                    at += 1;
                });
            }
        }
    }

    /// Gives `visit` each entry of a `row` of the product of `plans`, by rising column. `outer` is the
    /// column and the factor from slower directions.
    pub(crate) fn visit_row(
        plans: &[&Self],
        row: usize,
        outer: (usize, f64),
        visit: &mut impl FnMut(usize, f64),
    ) {
        let [rest @ .., last] = plans else { return visit(outer.0, outer.1) };
        let slab = point_counts(rest).1;
        for (column, entry) in last.nonzeros(row / slab) {
            Self::visit_row(
                rest,
                row % slab,
                (outer.0 * last.matrix.columns + column, outer.1 * entry),
                visit,
            );
        }
    }

    fn nonzeros(&self, j: usize) -> impl Iterator<Item = (usize, f64)> {
        self.matrix.rows().row(j).filter(|&(_, entry)| entry != 0.0)
    }
}
