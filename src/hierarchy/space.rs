//! The tensor-product spaces of all levels: how their cells and functions are related.
//!
//! Which cells are split plays no part here. The levels, refinement and subdivision are written in
//! terms of these maps between regions.

use super::axis::{Axis, ancestors};
use super::region::{Index, IndexBox, Region};
use crate::basis::Basis;
use crate::support::error::Result;
use crate::support::{check, memory};

/// A tensor-product basis, and those that come of halving all of its spans again and again.
#[derive(Debug, PartialEq)]
pub(super) struct Spaces {
    /// One for each direction.
    pub(super) axes: Vec<Axis>,
}

impl Spaces {
    /// The spaces whose level 0 has these `bases`, which are checked.
    pub(super) fn new(bases: &[Basis<'_>]) -> Result<Self> {
        check::basis_count(bases.len())?;
        let mut axes = memory::with_capacity(bases.len())?;
        for (direction, &basis) in bases.iter().enumerate() {
            axes.push(Axis::new(basis).map_err(|error| error.at("direction", direction))?);
        }
        Ok(Self { axes })
    }

    /// A copy, if there is memory for one.
    pub(super) fn try_clone(&self) -> Result<Self> {
        Ok(Self { axes: memory::try_collect(self.axes.iter().map(Axis::try_clone))? })
    }

    /// The number of directions.
    pub(super) fn directions(&self) -> usize {
        self.axes.len()
    }

    /// The deepest level that every direction can index.
    pub(super) fn deepest(&self) -> usize {
        self.axes.iter().map(Axis::deepest).min().unwrap_or(0)
    }

    /// All cells of level 0.
    pub(super) fn coarsest_cells(&self) -> Result<Region> {
        self.whole_box(|axis| axis.span_count(0))
    }

    /// All functions of level 0, also those that are zero on the whole domain.
    pub(super) fn coarsest_functions(&self) -> Result<Region> {
        self.whole_box(|axis| axis.basis().point_count() as u64)
    }

    /// The indices below `count` in each direction.
    fn whole_box(&self, count: fn(&Axis) -> u64) -> Result<Region> {
        Region::of_box(std::array::from_fn(|direction| {
            0..self.axes.get(direction).map_or(1, count)
        }))
    }

    /// The cells of the next level that tile `cells`.
    pub(super) fn children(&self, cells: &Region) -> Result<Region> {
        cells.image(self.directions(), |_, spans| 2 * spans.start..2 * spans.end)
    }

    /// The cells of the level above that hold any of `cells`.
    pub(super) fn parents(&self, cells: &Region) -> Result<Region> {
        cells.image(self.directions(), |_, spans| ancestors(spans, 1))
    }

    /// The cells of `level` that share a function with any of `cells`.
    pub(super) fn neighbours(&self, level: usize, cells: &Region) -> Result<Region> {
        cells.image(self.directions(), |direction, spans| {
            self.axes[direction].neighbours(level, spans)
        })
    }

    /// The functions of `level` that are not zero on some of `cells`.
    pub(super) fn functions_on(&self, level: usize, cells: &Region) -> Result<Region> {
        cells.image(self.directions(), |direction, spans| {
            self.axes[direction].functions(level, spans)
        })
    }

    /// The functions of `level` that are not zero on some of a box of `cells`.
    pub(super) fn functions_on_box(&self, level: usize, mut cells: IndexBox) -> IndexBox {
        for (range, axis) in cells.iter_mut().zip(&self.axes) {
            *range = axis.functions(level, range.clone());
        }
        cells
    }

    /// The functions of `level` that are not zero on one `cell`.
    pub(super) fn functions_on_cell(&self, level: usize, cell: Index) -> IndexBox {
        self.functions_on_box(level, cell.map(|span| span..span + 1))
    }

    /// Refuses `cells` of a `level` so deep that rounding leaves no length to one, or to a neighbour.
    pub(super) fn check_lengths(&self, level: usize, cells: &Region) -> Result<()> {
        for segment in cells.segments() {
            for (axis, spans) in self.axes.iter().zip(segment.ranges()) {
                axis.check_lengths(level, spans)?;
            }
        }
        Ok(())
    }
}
