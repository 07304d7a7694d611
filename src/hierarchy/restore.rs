//! A hierarchy from the table of its cells.

use super::region::{Index, Region, Segment};
use super::space::Spaces;
use super::{Cell, Hierarchy, level};
use crate::basis::Basis;
use crate::support::error::{Cause, HierarchyCause, Result};
use crate::support::limits::MAX_BASES;
use crate::support::memory;

impl Hierarchy {
    /// Restores a hierarchy from its [`cells`](Self::cells), in any order. They must tile the domain.
    pub fn from_cells(bases: &[Basis<'_>], cells: &[u64]) -> Result<Self> {
        Self::restore(Spaces::new(bases)?, cells)
    }

    /// The hierarchy on `spaces` that has the table of `cells`.
    pub(super) fn restore(spaces: Spaces, cells: &[u64]) -> Result<Self> {
        let given = read_cells(&spaces, cells)?;
        let levels = level::build(&spaces, splits_above(&spaces, &given)?, &[])?;
        // Splitting what lies above the given cells yields just those cells only if they tile.
        let made = levels.iter().enumerate().flat_map(|(depth, level)| {
            level.cells.indices().map(move |index| Cell { level: depth, index })
        });
        if !made.eq(given) {
            return Err(HierarchyCause::NoTiling.into());
        }
        Ok(Self { spaces, levels })
    }
}

/// The cells in the rows of `table`, in the order of their numbers. Each is checked to exist.
fn read_cells(spaces: &Spaces, table: &[u64]) -> Result<Vec<Cell>> {
    let unit = spaces.row_width();
    if !table.len().is_multiple_of(unit) {
        return Err(Cause::Ragged { name: "cells", found: table.len(), unit }.into());
    }
    let mut cells = memory::with_capacity(table.len() / unit)?;
    for (place, row) in table.chunks_exact(unit).enumerate() {
        let cell = read_cell(spaces, row).map_err(|error| error.at("cell", place))?;
        cells.push(cell);
    }
    cells.sort_unstable_by_key(|cell| (cell.level, Segment::of(cell.index)));
    Ok(cells)
}

/// The cell that one `row` of a table names, if there is such a cell.
fn read_cell(spaces: &Spaces, row: &[u64]) -> Result<Cell> {
    let narrowed = |value: u64| usize::try_from(value).unwrap_or(usize::MAX);
    let level = narrowed(row[0]);
    let patch = if spaces.is_model() { narrowed(row[1]) } else { 0 };
    spaces.check_patch(patch)?;
    let spans = &row[row.len() - spaces.directions()..];
    let exists = level <= spaces.deepest()
        && spaces.axes(patch).iter().zip(spans).all(|(axis, &span)| span < axis.span_count(level));
    if !exists {
        return Err(HierarchyCause::NoSuchCell.into());
    }
    let mut along = [0; MAX_BASES];
    along[..spans.len()].copy_from_slice(spans);
    Ok(Cell { level, index: Index { patch, along } })
}

/// For each level but the deepest, the cells that hold a deeper one of `cells`, which are sorted by level.
fn splits_above(spaces: &Spaces, cells: &[Cell]) -> Result<Vec<Region>> {
    let deepest = cells.last().map_or(0, |cell| cell.level);
    let mut splits: Vec<Region> = memory::with_capacity(deepest)?;
    for level in (1..=deepest).rev() {
        let start = cells.partition_point(|cell| cell.level < level);
        let end = cells.partition_point(|cell| cell.level <= level);
        let unsplit = cells[start..end].iter().map(|cell| Segment::of(cell.index));
        let split = splits.last().into_iter().flat_map(Region::segments);
        let domain = Region::of(unsplit.chain(split))?;
        splits.push(spaces.parents(&domain)?);
    }
    splits.reverse();
    Ok(splits)
}
