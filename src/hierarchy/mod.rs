//! Truncated hierarchical B-splines, after Giannelli, Jüttler and Speleers, "THB-splines: the truncated
//! basis for hierarchical splines" (2012).
//!
//! The domain of a level is the halves of the split cells of the level above. A function of a level is
//! *overhanging* if its support reaches outside that domain. Otherwise it is *active*, unless every cell
//! of its support is split. Truncation keeps, of each coarser function, only its terms in the
//! overhanging functions.
//!
//! On a model, a function that reaches an interface has a *piece* in each patch that meets there, and
//! its support is that of all its pieces. Regions hold pieces, so subdivision works patch by patch, and
//! only `gluing` and `active` know which pieces are one function. Plain bases are a model of one patch
//! with no interface.

// Each module imports only from those above it, and from this one.
mod axis;
mod catalogue;
mod coefficients;
mod region;

mod gluing;

mod space;

mod active;
mod stencil;
mod subdivide;

mod level;

mod descent;
mod locate;
mod refine;
mod restore;
mod truncation;

mod collocation;
mod extraction;
mod patches;
mod prolong;

mod evaluate;
mod model;
mod project;

pub use extraction::{Extraction, Extractions};
pub use prolong::Points;

use crate::basis::Basis;
use crate::storage::net::Net;
use crate::support::error::{Cause, HierarchyCause, Result};
use crate::support::{check, memory};
use axis::Axis;
use level::Level;
use region::{Index, Region};
use space::Spaces;

/// A truncated hierarchical basis over one to three bases, or over a whole model. Each level halves
/// every span of the one before. It never changes: operations return new hierarchies.
///
/// Cells and functions are numbered by level, then by patch, and then with the first direction fastest.
/// Methods that take a patch take 0 for a hierarchy on bases.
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
    index: Index,
}

impl Hierarchy {
    /// The tensor product of one to three clamped or unclamped `bases`, with no cell split.
    pub fn new(bases: &[Basis<'_>]) -> Result<Self> {
        let spaces = Spaces::new(bases)?;
        let levels = level::build(&spaces, Vec::new(), &[])?;
        Ok(Self { spaces, levels })
    }

    /// The bases of level 0. On a model they are those of its first patch.
    pub fn bases(&self) -> impl ExactSizeIterator<Item = Basis<'_>> + Clone {
        self.spaces.axes(0).iter().map(Axis::basis)
    }

    /// The bases of level 0 in one `patch` of a model. Since 1.2.
    pub fn bases_in(
        &self,
        patch: usize,
    ) -> Result<impl ExactSizeIterator<Item = Basis<'_>> + Clone> {
        self.spaces.check_patch(patch)?;
        Ok(self.spaces.axes(patch).iter().map(Axis::basis))
    }

    /// The number of patches of its model, or 0 if it was made from bases. Since 1.2.
    pub fn patch_count(&self) -> usize {
        if self.spaces.is_model() { self.spaces.patch_count() } else { 0 }
    }

    /// The patch that a call means if it names none, which is an error if there are several. It serves
    /// the Python package, and is no part of the stable API.
    #[doc(hidden)]
    pub fn only_patch(&self) -> Result<usize> {
        match self.spaces.patch_count() {
            1 => Ok(0),
            count => Err(HierarchyCause::NoPatchNumber { count }.into()),
        }
    }

    /// The number of Bernstein polynomials on a cell. If the patches of a model differ in their degrees,
    /// it is the largest such number. Since 1.2.
    pub fn bernstein_count(&self) -> usize {
        self.spaces.most_functions_on_a_cell()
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

    /// For each cell: its level, its patch if the hierarchy is on a model, and its span in each direction.
    /// Spans are those of the domain that are not empty.
    pub fn cells(&self) -> Result<Vec<u64>> {
        self.table(self.cell_count(), |level| &level.cells)
    }

    /// For each function: its level, its patch if the hierarchy is on a model, and its index in each
    /// direction of that level's tensor basis. A function of several patches is listed in the first.
    pub fn functions(&self) -> Result<Vec<u64>> {
        self.table(self.function_count(), |level| &level.functions.owners)
    }

    /// The level and the indices of each member of one `region` of every level: `count` rows in all.
    fn table(&self, count: usize, region: fn(&Level) -> &Region) -> Result<Vec<u64>> {
        let directions = self.spaces.directions();
        let mut table = memory::with_capacity(count.saturating_mul(self.spaces.row_width()))?;
        for (depth, level) in self.levels.iter().enumerate() {
            for index in region(level).indices() {
                table.push(depth as u64);
                if self.spaces.is_model() {
                    table.push(index.patch as u64);
                }
                table.extend(&index.along[..directions]);
            }
        }
        Ok(table)
    }

    /// The rising numbers of the functions that reach the start (`end` 0) or the end (1) of `direction`.
    /// All others are zero there.
    pub fn side_functions(&self, direction: usize, end: usize) -> Result<Vec<usize>> {
        self.side_functions_in(self.only_patch()?, direction, end)
    }

    /// [`side_functions`](Self::side_functions) for a side of one `patch` of a model. Since 1.2.
    pub fn side_functions_in(
        &self,
        patch: usize,
        direction: usize,
        end: usize,
    ) -> Result<Vec<usize>> {
        self.spaces.check_patch(patch)?;
        let Some(axis) = self.spaces.axes(patch).get(direction) else {
            let rule = "below the number of bases";
            return Err(Cause::Choice { name: "direction", value: direction, rule }.into());
        };
        if end > 1 {
            return Err(Cause::Choice { name: "end", value: end, rule: "0 or 1" }.into());
        }
        let mut numbers = Vec::new();
        for (depth, level) in self.levels.iter().enumerate() {
            let reaching = axis.functions_at_end(depth, end);
            for segment in level.functions.segments_in(patch) {
                let mut on_side = segment.to_box();
                let range = &mut on_side.ranges[direction];
                *range = range.start.max(reaching.start)..range.end.min(reaching.end);
                for piece in on_side.segments().flat_map(|part| part.indices()) {
                    let rank = level.functions.rank(piece).ok_or(Cause::Internal)?;
                    memory::push(&mut numbers, level.first_function + rank)?;
                }
            }
        }
        numbers.sort_unstable();
        numbers.dedup();
        Ok(numbers)
    }

    /// The split cells of any `level`, however deep.
    fn split(&self, level: usize) -> &Region {
        // Nothing is split on the last level, as on all below it.
        &self.levels[level.min(self.levels.len() - 1)].split
    }

    /// All cells, in the order of their numbers.
    fn all_cells(&self) -> impl Iterator<Item = Cell> {
        let levels = self.levels.iter().enumerate();
        levels.flat_map(|(level, own)| own.cells.indices().map(move |index| Cell { level, index }))
    }

    /// The cell with this number.
    fn cell(&self, number: usize) -> Result<Cell> {
        let count = self.cell_count();
        if number >= count {
            return Err(HierarchyCause::CellNumber { cell: number, count }.into());
        }
        let depth = self.levels.partition_point(|level| level.first_cell <= number) - 1;
        let level = &self.levels[depth];
        Ok(Cell { level: depth, index: level.cells.member(number - level.first_cell) })
    }

    /// Checks that `net` has one valid point for each function. Says whether it has values so near the
    /// limits that rounding could take a result past them.
    fn check_net(&self, net: Net<'_>) -> Result<bool> {
        check::count("point_count", net.check_shape()?, self.function_count())?;
        net.check_values(&[])
    }
}
