//! Truncated hierarchical B-splines, after Giannelli, Jüttler and Speleers.
//!
//! The cells of a level are the halves of the split cells of the level above. A function of a level is
//! *inside* if all of its support is such cells, and *active* if one of those is not split. Truncation
//! drops from each coarser function its terms in the functions that are inside.

// Each module imports only from those above it, and from this one.
mod axis;
mod region;

mod descent;
mod extraction;
mod refine;

mod evaluate;
mod prolong;

pub use extraction::Extraction;
pub use prolong::Points;

use crate::basis::Basis;
use crate::storage::net::Net;
use crate::support::error::{Cause, Error, HierarchyCause, Result};
use crate::support::limits::{DEFAULT_MAX_VALUES, MAX_BASES};
use crate::support::{check, memory};
use axis::Axis;
use region::{Index, Region, Run};
use std::ops::Range;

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
    axes: Vec<Axis>,
    levels: Vec<Level>,
}

#[derive(Debug, PartialEq)]
struct Level {
    split: Region,
    /// The cells that are not split, and the number of the first.
    cells: Region,
    first_cell: usize,
    /// The active functions, and the number of the first.
    functions: Region,
    first_function: usize,
    /// Among the functions that are alive on the level's cells, those that are not inside, and some more.
    rim: Region,
}

impl Hierarchy {
    /// The tensor product of one to three clamped or unclamped `bases`, with no cell split.
    pub fn new(bases: &[Basis<'_>]) -> Result<Self> {
        Self::of_splits(axes(bases)?, Vec::new(), None)
    }

    /// Restores a hierarchy from its [`cells`](Self::cells), in any order. They must tile the domain.
    pub fn from_cells(bases: &[Basis<'_>], cells: &[u64]) -> Result<Self> {
        let (axes, unit) = (axes(bases)?, bases.len() + 1);
        if !cells.len().is_multiple_of(unit) {
            return Err(Cause::Ragged { name: "cells", found: cells.len(), unit }.into());
        }
        let mut given =
            memory::try_collect(cells.chunks_exact(unit).enumerate().map(|(i, cell)| {
                let level = usize::try_from(cell[0]).unwrap_or(usize::MAX);
                if axes
                    .iter()
                    .zip(&cell[1..])
                    .any(|(axis, &span)| level > axis.deepest() || span >= axis.span_count(level))
                {
                    return Err(Error::from(HierarchyCause::NoSuchCell).at("cell", i));
                }
                Ok((level, Run::of(std::array::from_fn(|d| cell.get(d + 1).copied().unwrap_or(0)))))
            }))?;
        given.sort_unstable();
        let mut splits =
            memory::collect((0..given.last().map_or(0, |cell| cell.0)).map(|_| Region::default()))?;
        for level in (0..splits.len()).rev() {
            let [from, to] =
                [level + 1, level + 2].map(|level| given.partition_point(|cell| cell.0 < level));
            let deeper = splits.get(level + 1).into_iter().flat_map(Region::runs);
            splits[level] = Region::of(given[from..to].iter().map(|cell| cell.1).chain(deeper))?
                .image(axes.len(), |_, spans| ancestors(spans, 1))?;
        }
        let hierarchy = Self::of_splits(axes, splits, None)?;
        let own =
            hierarchy.levels.iter().enumerate().flat_map(|(level, own)| {
                own.cells.indices().map(move |index| (level, Run::of(index)))
            });
        if !own.eq(given) {
            return Err(HierarchyCause::NoTiling.into());
        }
        Ok(hierarchy)
    }

    /// The hierarchy with these split cells on each level. It copies the levels that `before` has alike.
    fn of_splits(axes: Vec<Axis>, splits: Vec<Region>, before: Option<&Self>) -> Result<Self> {
        let whole = |count: fn(&Axis) -> u64| {
            Region::of_box(std::array::from_fn(|d| 0..axes.get(d).map_or(1, count)))
        };
        let (mut levels, directions): (Vec<Level>, _) =
            (memory::with_capacity(splits.len() + 1)?, axes.len());
        for (level, split) in splits.into_iter().chain([Region::default()]).enumerate() {
            let above = levels.last();
            let old = before.and_then(|before| {
                before.levels.get(level).filter(|_| {
                    above.is_none_or(|above| above.split == before.levels[level - 1].split)
                })
            });
            let (first_cell, first_function) = above.map_or((0, 0), |above| {
                (above.first_cell + above.cells.len(), above.first_function + above.functions.len())
            });
            if let Some(old) = old.filter(|old| old.split == split) {
                let [cells, functions, rim] =
                    [&old.cells, &old.functions, &old.rim].map(Region::try_clone);
                levels.push(Level {
                    split,
                    cells: cells?,
                    first_cell,
                    functions: functions?,
                    first_function,
                    rim: rim?,
                });
                continue;
            }
            let all = above.map_or_else(
                || whole(|axis| axis.span_count(0)),
                |above| above.split.image(directions, |_, spans| 2 * spans.start..2 * spans.end),
            )?;
            let alive = |cells: &Region| {
                cells.image(directions, |d, spans| axes[d].functions(level, spans))
            };
            let rim = match old {
                Some(old) => old.rim.try_clone()?,
                None => {
                    all.runs().try_for_each(|run| {
                        axes.iter()
                            .zip(run.ranges())
                            .try_for_each(|(axis, spans)| axis.check_apart(level, spans))
                    })?;
                    alive(
                        &all.image(directions, |d, spans| axes[d].neighbours(level, spans))?
                            .without(&all)?,
                    )?
                }
            };
            let cells = all.without(&split)?;
            let mut functions = alive(&cells)?.without(&rim)?;
            if level == 0 {
                // Functions that miss the domain stay, so that a patch's net always fits.
                functions = functions.with(
                    &whole(|axis| axis.basis().point_count() as u64)?.without(&alive(&all)?)?,
                )?;
            }
            check::size(
                "the hierarchy",
                (first_cell + cells.len()).max(first_function + functions.len()),
                DEFAULT_MAX_VALUES,
            )?;
            levels.push(Level { split, cells, first_cell, functions, first_function, rim });
        }
        Ok(Self { axes, levels })
    }

    /// The bases of level 0.
    pub fn bases(&self) -> impl ExactSizeIterator<Item = Basis<'_>> + Clone {
        self.axes.iter().map(Axis::basis)
    }

    /// The number of levels.
    pub fn level_count(&self) -> usize {
        self.levels.len()
    }

    /// The number of cells.
    pub fn cell_count(&self) -> usize {
        self.levels.last().map_or(0, |level| level.first_cell + level.cells.len())
    }

    /// The number of functions, and so of control points.
    pub fn function_count(&self) -> usize {
        self.levels.last().map_or(0, |level| level.first_function + level.functions.len())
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

    fn table(&self, count: usize, region: fn(&Level) -> &Region) -> Result<Vec<u64>> {
        let mut table = memory::with_capacity(count.saturating_mul(self.axes.len() + 1))?;
        for (level, own) in self.levels.iter().enumerate() {
            for index in region(own).indices() {
                table.push(level as u64);
                table.extend(&index[..self.axes.len()]);
            }
        }
        Ok(table)
    }

    /// The start and the end of a cell, for one direction after another.
    pub fn cell_box(&self, cell: usize) -> Result<Vec<f64>> {
        let (level, index) = self.cell(cell)?;
        memory::collect(
            self.axes
                .iter()
                .zip(index)
                .flat_map(|(axis, span)| [span, span + 1].map(|span| axis.start(level, span))),
        )
    }

    /// The cell at `site`, which has one parameter a direction. A cell holds its start, and its end only
    /// at the end of the domain.
    pub fn cell_at(&self, site: &[f64]) -> Result<usize> {
        check::count("the number of parameters", site.len(), self.axes.len())?;
        let mut index = [0; MAX_BASES];
        for (d, (axis, &x)) in self.axes.iter().zip(site).enumerate() {
            index[d] = axis.span_at(axis.basis().locate("parameters", d, x)?);
        }
        for (level, own) in self.levels.iter().enumerate() {
            if let Some(rank) = own.cells.rank(index) {
                return Ok(own.first_cell + rank);
            }
            for ((span, axis), &x) in index.iter_mut().zip(&self.axes).zip(site) {
                *span = 2 * *span + u64::from(x >= axis.start(level + 1, 2 * *span + 1));
            }
        }
        Err(Cause::Internal.into())
    }

    /// The rising numbers of the functions that reach the start (`end` 0) or the end (1) of `direction`.
    /// All others are zero there.
    pub fn side_functions(&self, direction: usize, end: usize) -> Result<Vec<usize>> {
        let axis = self.axes.get(direction).ok_or(Cause::Choice {
            name: "direction",
            value: direction,
            rule: "below the number of bases",
        })?;
        if end > 1 {
            return Err(Cause::Choice { name: "end", value: end, rule: "0 or 1" }.into());
        }
        let (basis, order) = (axis.basis(), axis.basis().degree + 1);
        let times =
            crate::basis::multiplicity(basis.knots, [basis.domain().0, basis.domain().1][end]);
        let count = (order - times).max(1) as u64;
        memory::collect(self.levels.iter().enumerate().flat_map(|(level, own)| {
            let alive = axis.functions(level, 0..axis.span_count(level));
            let side = if end == 0 {
                alive.start..alive.start + count
            } else {
                alive.end - count..alive.end
            };
            (own.first_function..)
                .zip(own.functions.indices())
                .filter(move |(_, index)| side.contains(&index[direction]))
                .map(|(number, _)| number)
        }))
    }

    /// The level and the spans of a cell.
    fn cell(&self, cell: usize) -> Result<(usize, Index)> {
        if cell >= self.cell_count() {
            return Err(HierarchyCause::CellNumber { cell, count: self.cell_count() }.into());
        }
        let level = self.levels.partition_point(|level| level.first_cell <= cell) - 1;
        Ok((level, self.levels[level].cells.member(cell - self.levels[level].first_cell)))
    }

    /// Checks that `net` has one valid point for each function, and says whether it is extreme.
    fn check_net(&self, net: Net<'_>) -> Result<bool> {
        check::count("point_count", net.check_shape()?, self.function_count())?;
        net.check_values(&[])
    }
}

fn axes(bases: &[Basis<'_>]) -> Result<Vec<Axis>> {
    check::basis_count(bases.len())?;
    memory::try_collect(
        bases
            .iter()
            .enumerate()
            .map(|(i, &basis)| Axis::new(basis).map_err(|error| error.at("direction", i))),
    )
}

/// The spans that hold `spans`, `levels` levels up.
fn ancestors(spans: Range<u64>, levels: usize) -> Range<u64> {
    spans.start >> levels..((spans.end - 1) >> levels) + 1
}
