//! The truncated functions on one cell, from the B-splines of the cell's own level.
//!
//! The work runs upwards from the cell. At each level a block holds a row for each B-spline that is not
//! zero there, as the finer levels have truncated it. The active ones are results. All but the
//! overhanging ones are then cleared, which is the truncation, and what is left is summed into the level
//! above. It ends at the first level on which none overhangs.
//!
//! All of that is linear, so a row may hold Bernstein coefficients as well as values at sites.

use super::axis::Axis;
use super::catalogue::Catalogue;
use super::region::Cursor;
use super::{Cell, Extraction, Hierarchy};
use crate::kernel::rows::Rows;
use crate::support::error::Result;
use crate::support::limits::DEFAULT_MAX_VALUES;
use crate::support::{check, memory};

/// The role of a B-spline whose support reaches outside the domain of its level.
const OVERHANGING: u64 = u64::MAX;

/// The role of a B-spline that is neither active nor overhanging.
const REPLACED: u64 = u64::MAX - 1;

/// A square matrix that belongs to one span. Each row writes a finer function in coarser ones.
#[derive(Clone, Copy)]
enum Operator {
    /// From the B-splines on the span to its Bernstein polynomials.
    Bernstein,
    /// From the B-splines on the span's parent to those on the span.
    Subdivision,
}

/// An active B-spline on the cell or one of its ancestors.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// The number of its function.
    function: usize,
    /// Its place among the roles.
    place: usize,
}

/// The cursors for one line of B-splines, in two regions of their level.
#[derive(Clone, Copy, Default)]
struct LineCursors {
    active: Cursor,
    overhanging: Cursor,
}

/// How the functions on one cell after another are truncated. It keeps the matrices that it has needed.
pub(super) struct Truncation<'a> {
    hierarchy: &'a Hierarchy,
    /// The orders of the cell's patch are those of these axes.
    axes: &'a [Axis],
    /// The rising numbers of the active functions on the cell and its ancestors. Truncation may leave
    /// some of them zero on the cell.
    pub(super) functions: Vec<usize>,
    /// For the B-splines of one level after another, from the cell's upwards: `OVERHANGING`, `REPLACED`,
    /// or the place in `functions` of an active one.
    pub(super) roles: Vec<u64>,
    /// For each step up a level, the number among `matrices` of each direction's subdivision.
    pub(super) subdivisions: Vec<u64>,
    candidates: Vec<Candidate>,
    /// For each line of B-splines that has `roles`, where the searches for the previous cell ended.
    cursors: Vec<LineCursors>,
    matrices: Catalogue<f64>,
    /// The operators that have been asked for, each by its kind and its span.
    operators: Catalogue<u64>,
    /// For each of `operators`, its number among `matrices`.
    operator_matrices: Vec<u64>,
}

impl<'a> Truncation<'a> {
    /// It is on no cell until [`trace`](Self::trace) is called.
    pub(super) fn new(hierarchy: &'a Hierarchy) -> Self {
        Self {
            hierarchy,
            axes: &[],
            functions: Vec::new(),
            roles: Vec::new(),
            subdivisions: Vec::new(),
            candidates: Vec::new(),
            cursors: Vec::new(),
            matrices: Catalogue::exact(),
            operators: Catalogue::exact(),
            operator_matrices: Vec::new(),
        }
    }

    /// The number of B-splines of one level that are not zero on the cell.
    pub(super) fn size(&self) -> usize {
        self.axes.iter().map(Axis::order).product()
    }

    /// Moves to a `cell`, and finds the roles of the B-splines on it and on its ancestors.
    pub(super) fn trace(&mut self, mut cell: Cell) -> Result<()> {
        self.axes = self.hierarchy.spaces.axes(cell.index.patch);
        self.roles.clear();
        self.subdivisions.clear();
        self.candidates.clear();
        // Nothing overhangs on level 0, so this ends there at the latest.
        while self.add_roles(cell)? {
            for direction in 0..self.axes.len() {
                let matrix = self.matrix(Operator::Subdivision, cell, direction)?;
                memory::push(&mut self.subdivisions, matrix)?;
            }
            cell = Cell { level: cell.level - 1, index: cell.index.parent() };
        }
        self.list_functions()
    }

    /// Appends the roles of the B-splines on `cell`, and notes the active ones as candidates. Says
    /// whether any overhangs.
    fn add_roles(&mut self, cell: Cell) -> Result<bool> {
        let level = &self.hierarchy.levels[cell.level];
        let size = self.size();
        memory::reserve(&mut self.roles, size)?;
        memory::reserve(&mut self.candidates, size)?;
        let finer_candidates = self.candidates.len();
        let first_line = self.roles.len() / self.axes[0].order();
        let mut any_overhangs = false;
        let b_splines = self.hierarchy.spaces.functions_on_cell(cell.level, cell.index);
        for (line, segment) in (first_line..).zip(b_splines.segments()) {
            if line == self.cursors.len() {
                memory::push(&mut self.cursors, LineCursors::default())?;
            }
            let cursors = &mut self.cursors[line];
            let first = self.roles.len();
            self.roles.resize(first + segment.len(), REPLACED);
            let known = self.candidates.len();
            level.functions.for_each_in(segment, &mut cursors.active, |place, rank| {
                let function = level.first_function + rank;
                self.candidates.push(Candidate { function, place: first + place });
            });
            if self.candidates.len() - known < segment.len() {
                for overlap in level.overhanging.overlaps_near(segment, &mut cursors.overhanging) {
                    self.roles[first..][overlap.places].fill(OVERHANGING);
                    any_overhangs = true;
                }
            }
        }
        // Coarser functions have lower numbers, so with these in front there is little left to sort.
        self.candidates.rotate_left(finer_candidates);
        Ok(any_overhangs)
    }

    /// Lists the functions of the candidates, and gives each candidate its place in that list as its
    /// role. Where a patch meets itself, two can be pieces of one function.
    fn list_functions(&mut self) -> Result<()> {
        self.candidates.sort_unstable_by_key(|candidate| candidate.function);
        self.functions.clear();
        memory::reserve(&mut self.functions, self.candidates.len())?;
        for candidate in &self.candidates {
            if self.functions.last() != Some(&candidate.function) {
                self.functions.push(candidate.function);
            }
            self.roles[candidate.place] = self.functions.len() as u64 - 1;
        }
        Ok(())
    }

    /// The number of the matrix that gives Bernstein coefficients on a `cell` in one `direction`. Equal
    /// matrices have one number.
    pub(super) fn bernstein_matrix(&mut self, cell: Cell, direction: usize) -> Result<u64> {
        self.matrix(Operator::Bernstein, cell, direction)
    }

    /// The number of the matrix of an `operator` on the span that a `cell` has in one `direction`.
    fn matrix(&mut self, operator: Operator, cell: Cell, direction: usize) -> Result<u64> {
        let Cell { level, index } = cell;
        let span = index.along[direction];
        let key = [operator as u64, index.patch as u64, direction as u64, level as u64, span];
        let number = self.operators.enter(&key)?;
        if number == self.operator_matrices.len() {
            let axis = &self.hierarchy.spaces.axes(index.patch)[direction];
            let entries = match operator {
                Operator::Bernstein => dense(axis.bernstein(level, span)?.rows(), 0)?,
                Operator::Subdivision => {
                    let halving = axis.subdivision(level, axis.functions(level, span..span + 1))?;
                    let first = axis.functions(level - 1, span / 2..span / 2 + 1).start;
                    dense(halving.matrix.rows(), (first - halving.first_parent) as usize)?
                }
            };
            memory::push(&mut self.operator_matrices, self.matrices.enter(&entries)? as u64)?;
        }
        Ok(self.operator_matrices[number])
    }

    /// Replaces the functions of a `block` by coarser ones, with the matrix of these `numbers` in each
    /// direction.
    pub(super) fn sum_upwards(&self, block: &mut Block, numbers: &[u64]) -> Result<()> {
        let mut stride = 1;
        for (axis, &number) in self.axes.iter().zip(numbers) {
            block.sum_upwards(self.matrices.list(number as usize), axis.order(), stride)?;
            stride *= axis.order();
        }
        Ok(())
    }

    /// A row for each of the functions, from a `block` that has one for each B-spline of the cell's
    /// level. Rows of zeros are left out, with their functions.
    pub(super) fn apply(&self, mut block: Block) -> Result<Extraction> {
        let width = block.width;
        let mut matrix = Block::zeros(self.functions.len(), width)?.entries;
        let mut steps = self.subdivisions.chunks_exact(self.axes.len());
        for roles in self.roles.chunks_exact(self.size()) {
            for (&role, row) in roles.iter().zip(block.entries.chunks_exact_mut(width)) {
                if role < REPLACED {
                    add_multiple(&mut matrix[role as usize * width..][..width], 1.0, row);
                }
                if role != OVERHANGING {
                    row.fill(0.0);
                }
            }
            if let Some(step) = steps.next() {
                self.sum_upwards(&mut block, step)?;
            }
        }
        let mut functions = memory::with_capacity(self.functions.len())?;
        for (place, &function) in self.functions.iter().enumerate() {
            let row = place * width..(place + 1) * width;
            if matrix[row.clone()].iter().any(|&entry| entry != 0.0) {
                matrix.copy_within(row, functions.len() * width);
                functions.push(function);
            }
        }
        matrix.truncate(functions.len() * width);
        Ok(Extraction { functions, matrix })
    }
}

/// The square of `rows` that starts at `first_column`, one row after another. It has all of their
/// entries that are not zero.
fn dense(rows: Rows<'_>, first_column: usize) -> Result<Vec<f64>> {
    let order = rows.len();
    let mut entries = memory::filled(order * order, 0.0)?;
    for row in 0..order {
        for (column, share) in rows.row(row).filter(|&(_, share)| share != 0.0) {
            entries[row * order + column - first_column] = share;
        }
    }
    Ok(entries)
}

/// Adds `factor` times a `row` to `sums`.
fn add_multiple(sums: &mut [f64], factor: f64, row: &[f64]) {
    for (sum, value) in sums.iter_mut().zip(row) {
        *sum += factor * value;
    }
}

/// A row for each function of a tensor-product basis on one cell, with the first direction fastest.
pub(super) struct Block {
    /// The number of entries in a row.
    width: usize,
    pub(super) entries: Vec<f64>,
    /// Holds the few rows that are being replaced.
    scratch: Vec<f64>,
}

impl Block {
    /// So many `rows` of zeros.
    pub(super) fn zeros(rows: usize, width: usize) -> Result<Self> {
        let len = check::size("the extraction", rows.saturating_mul(width), DEFAULT_MAX_VALUES)?;
        Ok(Self { width, entries: memory::filled(len, 0.0)?, scratch: Vec::new() })
    }

    /// Replaces the functions by coarser ones, in the direction in which neighbours are `stride` rows
    /// apart. That multiplies by the transpose of a `matrix` of this `order`.
    fn sum_upwards(&mut self, matrix: &[f64], order: usize, stride: usize) -> Result<()> {
        let width = self.width;
        self.scratch.clear();
        memory::reserve(&mut self.scratch, order * width)?;
        for slab in self.entries.chunks_exact_mut(order * stride * width) {
            for line in 0..stride {
                // The entries of function `i` of this line of functions along the direction.
                let row = |i: usize| (i * stride + line) * width..(i * stride + line + 1) * width;
                self.scratch.clear();
                for i in 0..order {
                    self.scratch.extend_from_slice(&slab[row(i)]);
                    slab[row(i)].fill(0.0);
                }
                for (fine, shares) in self.scratch.chunks_exact(width).zip(matrix.chunks(order)) {
                    for (i, &share) in shares.iter().enumerate() {
                        if share != 0.0 {
                            add_multiple(&mut slab[row(i)], share, fine);
                        }
                    }
                }
            }
        }
        Ok(())
    }
}
