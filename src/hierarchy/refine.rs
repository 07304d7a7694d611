//! Splitting cells.

use super::region::{Region, Run};
use super::{Hierarchy, ancestors, axes};
use crate::support::error::{Cause, HierarchyCause, Result};
use crate::support::memory;

impl Hierarchy {
    /// Splits the cells with these numbers, in any order.
    ///
    /// With an `admissibility` class m of at least 2, it first splits what keeps the functions on any one
    /// cell within m levels, after Buffa and Giannelli. That holds if it held before.
    pub fn refine(&self, cells: &[usize], admissibility: Option<usize>) -> Result<Self> {
        if let Some(value) = admissibility.filter(|&class| class < 2) {
            return Err(Cause::Choice { name: "admissibility", value, rule: "at least 2" }.into());
        }
        let mut marked = memory::try_collect(
            cells.iter().map(|&cell| self.cell(cell).map(|(level, index)| (level, Run::of(index)))),
        )?;
        marked.sort_unstable();
        let mut new = memory::collect(self.levels.iter().map(|_| Region::default()))?;
        for same in marked.chunk_by(|a, b| a.0 == b.0) {
            let (level, first) = (same[0].0, same[0].1.start);
            if self.axes.iter().any(|axis| level >= axis.deepest()) {
                let [low, high] = [first, first + 1].map(|span| self.axes[0].start(level, span));
                return Err(HierarchyCause::TooDeep { level: level + 1, low, high }.into());
            }
            new[level] = Region::of(same.iter().map(|cell| cell.1))?;
        }
        let directions = self.axes.len();
        for (level, class) in (1..new.len()).rev().filter_map(|level| Some((level, admissibility?)))
        {
            // A neighbour's parent need not be a cell yet, if the hierarchy was not admissible.
            let parents = new[level].image(directions, |_, spans| ancestors(spans, 1))?;
            new[level - 1] =
                new[level - 1].with(&parents.without(&self.levels[level - 1].split)?)?;
            if let Some(k) = (level + 2).checked_sub(class).filter(|&k| k > 0) {
                let near = new[level].image(directions, |d, spans| {
                    ancestors(self.axes[d].neighbours(k, ancestors(spans, level - k)), 1)
                })?;
                new[k - 1] = new[k - 1].with(&near.without(&self.levels[k - 1].split)?)?;
            }
        }
        let mut splits = memory::try_collect(
            self.levels.iter().zip(&new).map(|(level, new)| level.split.with(new)),
        )?;
        splits.pop_if(|last| last.is_empty());
        Self::of_splits(axes(&memory::collect(self.bases())?)?, splits, Some(self))
    }
}
