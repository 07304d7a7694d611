//! From cells to their parameters, and from sites to their cells.

use super::region::Index;
use super::{Cell, Hierarchy};
use crate::support::error::{Cause, Result};
use crate::support::limits::{DEFAULT_MAX_VALUES, MAX_BASES};
use crate::support::{check, memory};

impl Hierarchy {
    /// The start and the end of a cell, for one direction after another. On a model they are parameters
    /// of the cell's patch.
    pub fn cell_box(&self, cell: usize) -> Result<Vec<f64>> {
        memory::collect(self.ends_of(self.cell(cell)?).flatten())
    }

    /// [`cell_box`](Self::cell_box) for one cell after another. Since 1.2.
    pub fn cell_boxes(&self) -> Result<Vec<f64>> {
        let size = self.cell_count().saturating_mul(2 * self.spaces.directions());
        let mut ends = memory::with_capacity(check::size("the boxes", size, DEFAULT_MAX_VALUES)?)?;
        for cell in self.all_cells() {
            ends.extend(self.ends_of(cell).flatten());
        }
        Ok(ends)
    }

    /// The start and the end of a `cell` in each direction.
    pub(super) fn ends_of(&self, cell: Cell) -> impl Iterator<Item = [f64; 2]> {
        let spans = self.spaces.axes(cell.index.patch).iter().zip(cell.index.along);
        spans.map(move |(axis, span)| [span, span + 1].map(|span| axis.start(cell.level, span)))
    }

    /// The cell at `site`, which has one parameter a direction. A cell holds its start, and its end only
    /// at the end of the domain.
    pub fn cell_at(&self, site: &[f64]) -> Result<usize> {
        self.cell_at_in(self.only_patch()?, site)
    }

    /// [`cell_at`](Self::cell_at) for a site of one `patch` of a model. Since 1.2.
    pub fn cell_at_in(&self, patch: usize, site: &[f64]) -> Result<usize> {
        self.spaces.check_patch(patch)?;
        let axes = self.spaces.axes(patch);
        check::count("the number of parameters", site.len(), axes.len())?;
        let mut cell = Index { patch, along: [0; MAX_BASES] };
        for (direction, axis) in axes.iter().enumerate() {
            let parameter = axis.basis().locate("parameters", direction, site[direction])?;
            cell.along[direction] = axis.span_at(parameter);
        }
        for (depth, level) in self.levels.iter().enumerate() {
            if let Some(rank) = level.cells.rank(cell) {
                return Ok(level.first_cell + rank);
            }
            // The cell is split, so go on in the half that holds the site.
            for (direction, axis) in axes.iter().enumerate() {
                let lower_half = 2 * cell.along[direction];
                let middle = axis.start(depth + 1, lower_half + 1);
                cell.along[direction] = lower_half + u64::from(site[direction] >= middle);
            }
        }
        Err(Cause::Internal.into())
    }

    /// The cell at each site of one `patch`. `parameters` has one a direction for each site. Since 1.2.
    pub fn cells_at(&self, patch: usize, parameters: &[f64]) -> Result<Vec<usize>> {
        self.spaces.check_patch(patch)?;
        let unit = self.spaces.directions();
        if !parameters.len().is_multiple_of(unit) {
            return Err(Cause::Ragged { name: "parameters", found: parameters.len(), unit }.into());
        }
        memory::try_collect(parameters.chunks_exact(unit).enumerate().map(|(place, site)| {
            self.cell_at_in(patch, site).map_err(|error| error.at("site", place))
        }))
    }
}
