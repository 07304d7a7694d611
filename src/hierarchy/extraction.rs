//! The functions on one cell, in Bernstein form.
//!
//! The work runs upwards from the cell. At each level a square matrix holds the truncated functions of
//! that level that are not zero there. The active ones are results. All but the overhanging ones are
//! then cleared, which is the truncation, and what is left is summed into the level above. It ends as
//! soon as nothing is left.

use super::Hierarchy;
use super::level::Level;
use super::region::{IndexBox, Segment, segments_of};
use crate::kernel::rows::Rows;
use crate::support::error::Result;
use crate::support::limits::DEFAULT_MAX_VALUES;
use crate::support::{check, memory};

/// The functions that are not zero on a cell.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Extraction {
    /// Their rising numbers.
    pub functions: Vec<usize>,
    /// A row for each, with a column for each Bernstein polynomial, the first direction fastest.
    pub matrix: Vec<f64>,
}

impl Hierarchy {
    /// The functions on a cell, as sums of its Bernstein polynomials.
    pub fn extraction(&self, cell: usize) -> Result<Extraction> {
        let cell = self.cell(cell)?;
        let size = self.bernstein_count();
        let mut square = Square::identity(size)?;
        let mut stride = 1;
        for (axis, span) in self.spaces.axes.iter().zip(cell.spans) {
            square.sum_upwards(axis.bernstein(cell.level, span)?.rows(), 0, stride)?;
            stride *= axis.order();
        }

        // The functions span all polynomials on the cell, so there are at least `size` of them.
        let mut reversed = Extraction {
            functions: memory::with_capacity(size)?,
            matrix: memory::with_capacity(size * size)?,
        };
        let mut spans = cell.spans;
        for level in (0..=cell.level).rev() {
            let functions = self.spaces.functions_on_cell(level, spans);
            square.take_active(&self.levels[level], functions.clone(), &mut reversed)?;
            if square.is_zero() {
                break;
            }
            spans = spans.map(|span| span / 2);
            let parents = self.spaces.functions_on_cell(level - 1, spans);
            let mut stride = 1;
            for ((axis, functions), parents) in self.spaces.axes.iter().zip(functions).zip(parents)
            {
                let subdivision = axis.subdivision(level, functions)?;
                let first_column = (parents.start - subdivision.first_parent) as usize;
                square.sum_upwards(subdivision.matrix.rows(), first_column, stride)?;
                stride *= axis.order();
            }
        }
        reversed.functions.reverse();
        reversed.matrix.reverse();
        Ok(reversed)
    }

    /// The number of Bernstein polynomials on a cell.
    pub(crate) fn bernstein_count(&self) -> usize {
        self.bases().map(|basis| basis.degree + 1).product()
    }
}

/// A row of Bernstein coefficients for each function of one level that is not zero on a cell.
struct Square {
    /// The number of rows, and of columns.
    size: usize,
    entries: Vec<f64>,
    /// Holds the few rows that are being replaced.
    scratch: Vec<f64>,
}

impl Square {
    /// The Bernstein polynomials themselves.
    fn identity(size: usize) -> Result<Self> {
        let len = check::size("the extraction", size.saturating_mul(size), DEFAULT_MAX_VALUES)?;
        let mut entries = memory::filled(len, 0.0)?;
        for diagonal in entries.iter_mut().step_by(size + 1) {
            *diagonal = 1.0;
        }
        Ok(Self { size, entries, scratch: Vec::new() })
    }

    fn is_zero(&self) -> bool {
        self.entries.iter().all(|&entry| entry == 0.0)
    }

    /// Replaces the functions by coarser ones, in the direction in which neighbours are `stride` rows
    /// apart. That multiplies by the transpose of `refinement`, whose columns from `first_column` on
    /// belong to the coarser functions. Its earlier columns are zero.
    fn sum_upwards(
        &mut self,
        refinement: Rows<'_>,
        first_column: usize,
        stride: usize,
    ) -> Result<()> {
        let size = self.size;
        let order = refinement.len();
        self.scratch.clear();
        memory::reserve(&mut self.scratch, order * size)?;
        for block in self.entries.chunks_exact_mut(order * stride * size) {
            for line in 0..stride {
                // The entries of function `i` of this line of functions along the direction.
                let row = |i: usize| (i * stride + line) * size..(i * stride + line + 1) * size;
                self.scratch.clear();
                for i in 0..order {
                    self.scratch.extend_from_slice(&block[row(i)]);
                    block[row(i)].fill(0.0);
                }
                for (i, fine) in self.scratch.chunks_exact(size).enumerate() {
                    for (column, share) in refinement.row(i).filter(|&(_, share)| share != 0.0) {
                        for (sum, value) in block[row(column - first_column)].iter_mut().zip(fine) {
                            *sum += share * value;
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// Appends to `reversed` the rows that are active on `level` and not zero, from the last entry of
    /// the last to the first of the first. The rows are those of `functions`. Clears all rows but those
    /// of overhanging functions.
    fn take_active(
        &mut self,
        level: &Level,
        functions: IndexBox,
        reversed: &mut Extraction,
    ) -> Result<()> {
        let mut indices = memory::with_capacity(self.size)?;
        indices.extend(segments_of(functions).flat_map(Segment::indices));
        for (&index, row) in indices.iter().zip(self.entries.chunks_exact_mut(self.size)).rev() {
            if row.iter().all(|&entry| entry == 0.0) {
                continue;
            }
            if let Some(rank) = level.functions.rank(index) {
                memory::push(&mut reversed.functions, level.first_function + rank)?;
                memory::extend(&mut reversed.matrix, row.iter().rev().copied())?;
            }
            if level.overhanging.rank(index).is_none() {
                row.fill(0.0);
            }
        }
        Ok(())
    }
}
