//! Changing which cells are split: refinement, coarsening and union.

use super::region::{Region, Segment};
use super::{Hierarchy, level};
use crate::support::error::{Cause, HierarchyCause, Result};
use crate::support::memory;

impl Hierarchy {
    /// Splits the cells with these numbers, in any order.
    ///
    /// With an `admissibility` class m of at least 2, it first splits what keeps the functions on any one
    /// cell within m levels. That holds if it held before. The method is from Buffa and Giannelli,
    /// "Adaptive isogeometric methods with hierarchical splines: error estimator and convergence" (2016).
    pub fn refine(&self, cells: &[usize], admissibility: Option<usize>) -> Result<Self> {
        check_class(admissibility)?;
        let mut marked = self.cells_by_level(cells.iter().copied())?;
        self.check_depth(&marked)?;
        if let Some(class) = admissibility {
            self.mark_for_admissibility(&mut marked, class)?;
        }
        self.with_splits(memory::try_collect(
            self.levels.iter().zip(&marked).map(|(level, marked)| level.split.with(marked)),
        )?)
    }

    /// Joins cells into their parents. A parent returns if all of its children are among the cells with
    /// these numbers, which may be in any order. Since 1.2.
    ///
    /// With an `admissibility` class, a parent returns only if [`refine`](Self::refine) with that class
    /// would not have to split it for the sake of a cell that stays split. So the class survives.
    pub fn coarsen(&self, cells: &[usize], admissibility: Option<usize>) -> Result<Self> {
        check_class(admissibility)?;
        let marked = self.cells_by_level(cells.iter().copied())?;
        let mut splits = memory::try_collect(self.levels.iter().map(|own| own.split.try_clone()))?;
        // From the finest level up, so that a parent that has returned holds no other back.
        for level in (1..marked.len()).rev() {
            let candidates = self.spaces.parents(&marked[level])?;
            let unmarked = self.spaces.children(&candidates)?.without(&marked[level])?;
            let mut returning = candidates.without(&self.spaces.parents(&unmarked)?)?;
            if let Some(class) = admissibility
                && let Some(still_split) = splits.get(level.saturating_add(class - 2))
                && !returning.is_empty()
            {
                returning = returning.without(&self.needed_splits(still_split, level, class)?)?;
            }
            splits[level - 1] = splits[level - 1].without(&returning)?;
        }
        self.with_splits(splits)
    }

    /// The coarsest hierarchy that contains this one and `other`, which is on the same bases or model.
    /// It has every admissibility class that both were made with. Since 1.2.
    pub fn union(&self, other: &Self) -> Result<Self> {
        self.spaces.check_same(&other.spaces)?;
        let depth = self.levels.len().max(other.levels.len());
        self.with_splits(memory::try_collect(
            (0..depth).map(|level| self.split(level).with(other.split(level))),
        )?)
    }

    /// The hierarchy on the same spaces that has these `splits` on each level.
    pub(super) fn with_splits(&self, mut splits: Vec<Region>) -> Result<Self> {
        while splits.pop_if(|deepest| deepest.is_empty()).is_some() {}
        let levels = level::build(&self.spaces, splits, &self.levels)?;
        Ok(Self { spaces: self.spaces.try_clone()?, levels })
    }

    /// For each level, its cells among those with these `numbers`.
    pub(super) fn cells_by_level(
        &self,
        numbers: impl Iterator<Item = usize>,
    ) -> Result<Vec<Region>> {
        let mut cells = memory::try_collect(numbers.map(|number| self.cell(number)))?;
        cells.sort_unstable_by_key(|cell| cell.level);
        let mut regions = memory::collect(self.levels.iter().map(|_| Region::default()))?;
        for group in cells.chunk_by(|a, b| a.level == b.level) {
            regions[group[0].level] = Region::of(group.iter().map(|cell| Segment::of(cell.index)))?;
        }
        Ok(regions)
    }

    /// Refuses cells that are `marked` on the deepest level that can be indexed.
    fn check_depth(&self, marked: &[Region]) -> Result<()> {
        let level = self.spaces.deepest();
        let Some(cells) = marked.get(level).filter(|cells| !cells.is_empty()) else {
            return Ok(());
        };
        let cell = cells.member(0);
        let axis = &self.spaces.axes(cell.patch)[0];
        let low = axis.start(level, cell.along[0]);
        let high = axis.start(level, cell.along[0] + 1);
        Err(HierarchyCause::TooDeep { level: level + 1, low, high }.into())
    }

    /// Adds to the `marked` cells of each level those that must be split with them to keep the `class`.
    /// Marks only spread to coarser levels, so one pass from the deepest finds them all.
    fn mark_for_admissibility(&self, marked: &mut [Region], class: usize) -> Result<()> {
        for level in (1..marked.len()).rev() {
            // If the hierarchy was not admissible, a marked neighbour's parent may not be split yet.
            let parents = self.spaces.parents(&marked[level])?;
            self.mark(marked, level - 1, &parents)?;

            let coarsest = (level + 2).saturating_sub(class);
            if coarsest > 0 {
                let needed = self.needed_splits(&marked[level], coarsest, class)?;
                self.mark(marked, coarsest - 1, &needed)?;
            }
        }
        Ok(())
    }

    /// The cells of the level above `coarsest` that the `class` needs split, for the sake of `split`
    /// cells that are `class - 2` levels below `coarsest`.
    ///
    /// Their children may carry functions of the level `coarsest`, but of none above it. So its domain
    /// must take in every cell that shares a function with one of their ancestors.
    fn needed_splits(&self, split: &Region, coarsest: usize, class: usize) -> Result<Region> {
        let ancestors = self.spaces.ancestors(split, class - 2)?;
        self.spaces.parents(&self.spaces.neighbours(coarsest, &ancestors)?)
    }

    /// Marks those `cells` of a `level` that are not split already.
    fn mark(&self, marked: &mut [Region], level: usize, cells: &Region) -> Result<()> {
        marked[level] = marked[level].with(&cells.without(&self.levels[level].split)?)?;
        Ok(())
    }
}

/// Refuses an `admissibility` class below 2.
fn check_class(admissibility: Option<usize>) -> Result<()> {
    match admissibility {
        Some(value @ 0..2) => {
            Err(Cause::Choice { name: "admissibility", value, rule: "at least 2" }.into())
        }
        _ => Ok(()),
    }
}
