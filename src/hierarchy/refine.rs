//! Splitting cells.

use super::axis::ancestors;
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
        if let Some(value) = admissibility.filter(|&class| class < 2) {
            return Err(Cause::Choice { name: "admissibility", value, rule: "at least 2" }.into());
        }
        let mut marked = self.cells_by_level(cells.iter().copied())?;
        self.check_depth(&marked)?;
        if let Some(class) = admissibility {
            self.mark_for_admissibility(&mut marked, class)?;
        }
        let mut splits = memory::try_collect(
            self.levels.iter().zip(&marked).map(|(level, marked)| level.split.with(marked)),
        )?;
        // The deepest level stays the deepest if none of its cells is marked.
        splits.pop_if(|deepest| deepest.is_empty());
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
            regions[group[0].level] = Region::of(group.iter().map(|cell| Segment::of(cell.spans)))?;
        }
        Ok(regions)
    }

    /// Refuses cells that are `marked` on the deepest level that can be indexed.
    fn check_depth(&self, marked: &[Region]) -> Result<()> {
        let level = self.spaces.deepest();
        let Some(cells) = marked.get(level).filter(|cells| !cells.is_empty()) else {
            return Ok(());
        };
        let span = cells.member(0)[0];
        let low = self.spaces.axes[0].start(level, span);
        let high = self.spaces.axes[0].start(level, span + 1);
        Err(HierarchyCause::TooDeep { level: level + 1, low, high }.into())
    }

    /// Adds to the `marked` cells of each level those that must be split with them to keep the `class`.
    /// Marks only spread to coarser levels, so one pass from the deepest finds them all.
    fn mark_for_admissibility(&self, marked: &mut [Region], class: usize) -> Result<()> {
        for level in (1..marked.len()).rev() {
            // If the hierarchy was not admissible, a marked neighbour's parent may not be split yet.
            let parents = self.spaces.parents(&marked[level])?;
            self.mark(marked, level - 1, &parents)?;

            // The new cells may carry functions of this level, but of none above it. So its domain
            // must take in every cell that shares a function with one of their ancestors.
            let coarsest = (level + 2).saturating_sub(class);
            if coarsest > 0 {
                let needed =
                    marked[level].image(self.spaces.directions(), |direction, spans| {
                        let spans = ancestors(spans, level - coarsest);
                        ancestors(self.spaces.axes[direction].neighbours(coarsest, spans), 1)
                    })?;
                self.mark(marked, coarsest - 1, &needed)?;
            }
        }
        Ok(())
    }

    /// Marks those `cells` of a `level` that are not split already.
    fn mark(&self, marked: &mut [Region], level: usize, cells: &Region) -> Result<()> {
        marked[level] = marked[level].with(&cells.without(&self.levels[level].split)?)?;
        Ok(())
    }
}
