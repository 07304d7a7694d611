//! The functions on cells, in Bernstein form.
//!
//! A cell's matrix depends only on its *pattern*: the roles of the B-splines on it and its ancestors,
//! and the matrices of their spans. A mesh has few patterns, so each is computed once.

use super::catalogue::Catalogue;
use super::truncation::{Block, Truncation};
use super::{Cell, Hierarchy};
use crate::support::error::{Cause, Result};
use crate::support::limits::DEFAULT_MAX_VALUES;
use crate::support::{check, memory};

/// Rows are stored once if their entries agree within this many units in the last place. One row that
/// is reached by different sums differs by a few.
const ROW_SLACK_IN_ULPS: u64 = 16;

/// The functions that are not zero on a cell.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Extraction {
    /// Their rising numbers.
    pub functions: Vec<usize>,
    /// A row for each, with a column for each Bernstein polynomial, the first direction fastest. Rows are
    /// [`Hierarchy::bernstein_count`] long, so in a patch of lower degrees than another they end in zeros.
    pub matrix: Vec<f64>,
}

/// The [`Extraction`] of every cell. Cell c has the entries `starts[c]..starts[c + 1]` of `functions` and
/// `rows`. Since 1.2.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Extractions {
    /// Where the entries of each cell start, and then where those of the last end.
    pub starts: Vec<usize>,
    /// The number of each entry's function, rising within a cell.
    pub functions: Vec<usize>,
    /// The number of each entry's row of `table`.
    pub rows: Vec<usize>,
    /// Rows of [`Hierarchy::bernstein_count`] coefficients. Those that are equal to rounding are stored
    /// once.
    pub table: Vec<f64>,
}

impl Hierarchy {
    /// The functions on a cell, as sums of its Bernstein polynomials.
    pub fn extraction(&self, cell: usize) -> Result<Extraction> {
        let cell = self.cell(cell)?;
        let mut truncation = Truncation::new(self);
        truncation.trace(cell)?;
        let mut matrices = Vec::new();
        self.push_bernstein_matrices(&mut truncation, cell, &mut matrices)?;
        self.extract(&truncation, &matrices)
    }

    /// [`extraction`](Self::extraction) for all cells at once. Since 1.2.
    pub fn extractions(&self) -> Result<Extractions> {
        let mut truncation = Truncation::new(self);
        let mut patterns = Patterns::new();
        let mut cell_patterns = memory::with_capacity(self.cell_count())?;
        let mut starts = memory::with_capacity(self.cell_count() + 1)?;
        let mut functions = Vec::new();
        starts.push(0);
        for cell in self.all_cells() {
            truncation.trace(cell)?;
            let pattern = patterns.find(self, &mut truncation, cell)?;
            let entries = &patterns.entries[pattern];
            let cells_left = self.cell_count() - cell_patterns.len();
            make_room(&mut functions, entries.len(), cells_left.saturating_mul(truncation.size()))?;
            functions.extend(entries.iter().map(|entry| truncation.functions[entry.place]));
            starts.push(functions.len());
            cell_patterns.push(pattern);
        }
        let mut rows = memory::with_capacity(functions.len())?;
        for pattern in cell_patterns {
            rows.extend(patterns.entries[pattern].iter().map(|entry| entry.row));
        }
        Ok(Extractions { starts, functions, rows, table: patterns.table.into_items() })
    }

    /// Appends to `numbers` that of the Bernstein matrix of each direction of a `cell`.
    fn push_bernstein_matrices(
        &self,
        truncation: &mut Truncation<'_>,
        cell: Cell,
        numbers: &mut Vec<u64>,
    ) -> Result<()> {
        for direction in 0..self.spaces.directions() {
            memory::push(numbers, truncation.bernstein_matrix(cell, direction)?)?;
        }
        Ok(())
    }

    /// The extraction of the cell that `truncation` is on, whose Bernstein `matrices` have these numbers.
    fn extract(&self, truncation: &Truncation<'_>, matrices: &[u64]) -> Result<Extraction> {
        let width = self.bernstein_count();
        // The block starts as the Bernstein polynomials themselves.
        let mut block = Block::zeros(truncation.size(), width)?;
        for diagonal in block.entries.iter_mut().step_by(width + 1) {
            *diagonal = 1.0;
        }
        truncation.sum_upwards(&mut block, matrices)?;
        truncation.apply(block)
    }
}

/// Makes room in `list` for `needed` more elements, where about `expected` more are still to come. It
/// is the largest array of the result, so it grows by a quarter where a vector would double.
fn make_room(list: &mut Vec<usize>, needed: usize, expected: usize) -> Result<()> {
    if list.capacity() - list.len() < needed {
        let least = list.len().saturating_add(needed.max(expected));
        check::size("the extractions", least, DEFAULT_MAX_VALUES)?;
        let mut larger = memory::with_capacity(least + least / 4)?;
        larger.extend_from_slice(list);
        *list = larger;
    }
    Ok(())
}

/// A function that is not zero on the cells of some pattern.
struct Entry {
    /// Its place among the functions of the cell's [`Truncation`].
    place: usize,
    /// The number of its row in the table.
    row: usize,
}

/// The patterns that have been met, and the rows of their matrices.
struct Patterns {
    /// For each pattern, its Bernstein matrices, its subdivisions and its roles.
    keys: Catalogue<u64>,
    /// For each pattern, its entries.
    entries: Vec<Vec<Entry>>,
    table: Catalogue<f64>,
    /// The key that is being looked up.
    key: Vec<u64>,
}

impl Patterns {
    fn new() -> Self {
        Self {
            keys: Catalogue::exact(),
            entries: Vec::new(),
            table: Catalogue::with_slack(ROW_SLACK_IN_ULPS),
            key: Vec::new(),
        }
    }

    /// The number of the pattern of a `cell`, which `truncation` is on. A new one is computed.
    fn find(
        &mut self,
        hierarchy: &Hierarchy,
        truncation: &mut Truncation<'_>,
        cell: Cell,
    ) -> Result<usize> {
        self.key.clear();
        hierarchy.push_bernstein_matrices(truncation, cell, &mut self.key)?;
        memory::extend(&mut self.key, truncation.subdivisions.iter().copied())?;
        memory::extend(&mut self.key, truncation.roles.iter().copied())?;
        let pattern = self.keys.enter(&self.key)?;
        if pattern == self.entries.len() {
            let found =
                hierarchy.extract(truncation, &self.key[..hierarchy.spaces.directions()])?;
            let rows = found.matrix.chunks_exact(hierarchy.bernstein_count());
            let mut entries = memory::with_capacity(found.functions.len())?;
            for (function, row) in found.functions.iter().zip(rows) {
                let place =
                    truncation.functions.binary_search(function).map_err(|_| Cause::Internal)?;
                entries.push(Entry { place, row: self.table.enter(row)? });
            }
            check::size("the table", self.table.item_count(), DEFAULT_MAX_VALUES)?;
            memory::push(&mut self.entries, entries)?;
        }
        Ok(pattern)
    }
}
