//! Truncated hierarchical B-splines, after Giannelli, Jüttler and Speleers, "THB-splines: the truncated
//! basis for hierarchical splines" (2012).
//!
//! The domain of a level is the halves of the split cells of the level above. A function of a level is
//! *overhanging* if its support reaches outside that domain. Otherwise it is *active*, unless every cell
//! of its support is split. Truncation keeps, of each coarser function, only its terms in the
//! overhanging functions.

// Each module imports only from those above it, and from this one.
mod axis;
mod coefficients;
mod region;

mod space;
mod subdivide;

mod level;

mod descent;
mod extraction;
mod refine;
mod restore;

mod patches;
mod prolong;

mod evaluate;

pub use extraction::Extraction;
pub use prolong::Points;

use crate::basis::{Basis, multiplicity};
use crate::storage::net::Net;
use crate::support::error::{Cause, HierarchyCause, Result};
use crate::support::limits::MAX_BASES;
use crate::support::{check, memory};
use axis::Axis;
use level::Level;
use region::{Index, Region};
use space::Spaces;

/// A truncated hierarchical basis over one to three bases. Each level halves every span of the one
/// before. It never changes: operations return new hierarchies.
///
/// Cells and functions are numbered by level, and within one with the first direction fastest.
///
/// ```
/// use bsrefine::{Basis, Hierarchy, Net};
///
/// let coarse = Hierarchy::new(&[Basis::new(1, &[0.0, 0.0, 1.0, 2.0, 2.0])])?;
/// let fine = coarse.refine(&[0], None)?;
/// assert_eq!(fine.cells()?, [0, 1, 1, 0, 1, 1]);
/// assert_eq!(coarse.prolong(&fine, Net::new(1, &[0.0, 8.0, 2.0]))?.points, [8.0, 2.0, 0.0, 4.0]);
/// # Ok::<(), bsrefine::Error>(())
/// ```
#[derive(Debug, PartialEq)]
pub struct Hierarchy {
    spaces: Spaces,
    /// From the coarsest. Nothing is split on the last.
    levels: Vec<Level>,
}

/// A cell of the tensor-product mesh of some level.
#[derive(Clone, Copy, PartialEq)]
struct Cell {
    level: usize,
    spans: Index,
}

impl Hierarchy {
    /// The tensor product of one to three clamped or unclamped `bases`, with no cell split.
    pub fn new(bases: &[Basis<'_>]) -> Result<Self> {
        let spaces = Spaces::new(bases)?;
        let levels = level::build(&spaces, Vec::new(), &[])?;
        Ok(Self { spaces, levels })
    }

    /// The bases of level 0.
    pub fn bases(&self) -> impl ExactSizeIterator<Item = Basis<'_>> + Clone {
        self.spaces.axes.iter().map(Axis::basis)
    }

    /// The number of levels.
    pub fn level_count(&self) -> usize {
        self.levels.len()
    }

    /// The number of cells.
    pub fn cell_count(&self) -> usize {
        self.levels.last().map_or(0, Level::cells_so_far)
    }

    /// The number of functions, and so of control points.
    pub fn function_count(&self) -> usize {
        self.levels.last().map_or(0, Level::functions_so_far)
    }

    /// For each cell, its level and then its span in each direction. Spans are those of the domain that
    /// are not empty.
    pub fn cells(&self) -> Result<Vec<u64>> {
        self.table(self.cell_count(), |level| &level.cells)
    }

    /// For each function, its level and then its index in each direction of that level's tensor basis.
    pub fn functions(&self) -> Result<Vec<u64>> {
        self.table(self.function_count(), |level| &level.functions)
    }

    /// The level and the indices of each member of one `region` of every level: `count` rows in all.
    fn table(&self, count: usize, region: fn(&Level) -> &Region) -> Result<Vec<u64>> {
        let directions = self.spaces.directions();
        let mut table = memory::with_capacity(count.saturating_mul(directions + 1))?;
        for (depth, level) in self.levels.iter().enumerate() {
            for index in region(level).indices() {
                table.push(depth as u64);
                table.extend(&index[..directions]);
            }
        }
        Ok(table)
    }

    /// The start and the end of a cell, for one direction after another.
    pub fn cell_box(&self, cell: usize) -> Result<Vec<f64>> {
        let Cell { level, spans } = self.cell(cell)?;
        let mut ends = memory::with_capacity(2 * self.spaces.directions())?;
        for (axis, span) in self.spaces.axes.iter().zip(spans) {
            ends.push(axis.start(level, span));
            ends.push(axis.start(level, span + 1));
        }
        Ok(ends)
    }

    /// The cell at `site`, which has one parameter a direction. A cell holds its start, and its end only
    /// at the end of the domain.
    pub fn cell_at(&self, site: &[f64]) -> Result<usize> {
        let axes = &self.spaces.axes;
        check::count("the number of parameters", site.len(), axes.len())?;
        let mut spans = [0; MAX_BASES];
        for (direction, axis) in axes.iter().enumerate() {
            let parameter = axis.basis().locate("parameters", direction, site[direction])?;
            spans[direction] = axis.span_at(parameter);
        }
        for (depth, level) in self.levels.iter().enumerate() {
            if let Some(rank) = level.cells.rank(spans) {
                return Ok(level.first_cell + rank);
            }
            // The cell is split, so go on in the half that holds the site.
            for (direction, axis) in axes.iter().enumerate() {
                let lower_half = 2 * spans[direction];
                let middle = axis.start(depth + 1, lower_half + 1);
                spans[direction] = lower_half + u64::from(site[direction] >= middle);
            }
        }
        Err(Cause::Internal.into())
    }

    /// The rising numbers of the functions that reach the start (`end` 0) or the end (1) of `direction`.
    /// All others are zero there.
    pub fn side_functions(&self, direction: usize, end: usize) -> Result<Vec<usize>> {
        let Some(axis) = self.spaces.axes.get(direction) else {
            let rule = "below the number of bases";
            return Err(Cause::Choice { name: "direction", value: direction, rule }.into());
        };
        if end > 1 {
            return Err(Cause::Choice { name: "end", value: end, rule: "0 or 1" }.into());
        }
        // Each copy of the knot at the side leaves one function fewer that reaches it.
        let (low, high) = axis.basis().domain();
        let copies = multiplicity(axis.basis().knots, if end == 0 { low } else { high });
        let reaching = (axis.order() - copies).max(1) as u64;

        let mut numbers = Vec::new();
        for (depth, level) in self.levels.iter().enumerate() {
            let all = axis.functions(depth, 0..axis.span_count(depth));
            let first = if end == 0 { all.start } else { all.end - reaching };
            for (rank, index) in level.functions.indices().enumerate() {
                if (first..first + reaching).contains(&index[direction]) {
                    memory::push(&mut numbers, level.first_function + rank)?;
                }
            }
        }
        Ok(numbers)
    }

    /// The cell with this number.
    fn cell(&self, number: usize) -> Result<Cell> {
        let count = self.cell_count();
        if number >= count {
            return Err(HierarchyCause::CellNumber { cell: number, count }.into());
        }
        let depth = self.levels.partition_point(|level| level.first_cell <= number) - 1;
        let level = &self.levels[depth];
        Ok(Cell { level: depth, spans: level.cells.member(number - level.first_cell) })
    }

    /// Checks that `net` has one valid point for each function. Says whether it has values so near the
    /// limits that rounding could take a result past them.
    fn check_net(&self, net: Net<'_>) -> Result<bool> {
        check::count("point_count", net.check_shape()?, self.function_count())?;
        net.check_values(&[])
    }
}
