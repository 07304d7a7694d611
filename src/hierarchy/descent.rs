//! The coefficients of a spline in the tensor basis of each level, where they are wanted.
//!
//! Truncation preserves coefficients. An active function has its own control point, and one that is
//! not inside takes the subdivision of the level above. So only the wanted functions and their
//! ancestors are ever visited: a bounded number for each, at each level.

use super::Hierarchy;
use super::axis::Axis;
use super::region::{Region, Run};
use crate::plan::Matrix;
use crate::support::error::{Cause, Result};
use crate::support::memory;
use std::ops::Range;

/// Holds a coefficient for each function of a level, in order.
pub(super) trait Coefficients: Sized {
    /// An empty one of the same kind, for `count` functions.
    fn next(&self, count: usize) -> Result<Self>;
    /// Appends the coefficient of the hierarchy's function `number`.
    fn push_own(&mut self, number: usize) -> Result<()>;
    /// Appends the convex combination, by `shares`, of the coefficients of `above` at `ranks`.
    fn push_sum(&mut self, above: &Self, ranks: &[usize], shares: &mut [f64]) -> Result<()>;
}

/// The subdivision rows of one direction, for the stretches of functions that a level needs.
struct Stretches(Vec<(Range<u64>, Matrix, u64)>);

impl Stretches {
    fn new(axis: &Axis, level: usize, ranges: impl Iterator<Item = Range<u64>>) -> Result<Self> {
        let all = Region::of(ranges.map(|range| Run {
            row: [0; 2],
            start: range.start,
            end: range.end,
        }))?;
        let stretch = |run: Run| {
            axis.subdivision(level, run.start..run.end)
                .map(|(matrix, first)| (run.start..run.end, matrix, first))
        };
        memory::try_collect(all.runs().map(stretch)).map(Self)
    }

    /// For each function from `first` to the end of its stretch, its parents and their shares.
    fn from(&self, first: u64) -> impl Iterator<Item = impl Iterator<Item = (u64, f64)> + Clone> {
        let (range, matrix, column) =
            &self.0[self.0.partition_point(|stretch| stretch.0.end <= first)];
        ((first - range.start) as usize..matrix.row_count()).map(move |j| {
            matrix
                .rows()
                .row(j)
                .filter(|term| term.1 != 0.0)
                .map(move |(i, share)| (column + i as u64, share))
        })
    }
}

impl Hierarchy {
    /// Gives `visit` each level of `wanted`, a region that holds that level's, and its coefficients. No
    /// wanted function has its whole support split. `kind` is an empty holder.
    pub(super) fn descend<C: Coefficients>(
        &self,
        wanted: &[&Region],
        kind: C,
        mut visit: impl FnMut(usize, &Region, &C) -> Result<()>,
    ) -> Result<()> {
        let (none, directions) = (&Region::default(), self.axes.len());
        let active = |level: usize| self.levels.get(level).map_or(none, |own| &own.functions);
        // For each level from the deepest up: the functions that it needs, and those to be summed.
        let (mut needs, mut parents) = (memory::with_capacity(wanted.len())?, Region::default());
        for (level, wanted) in wanted.iter().enumerate().rev() {
            let all = wanted.with(&parents)?;
            let summed = all.without(active(level))?;
            if level > 0 {
                parents = summed
                    .image(directions, |d, functions| self.axes[d].parents(level, functions))?;
            }
            needs.push((all, summed));
        }
        let (mut above, mut before) = (kind, none);
        let size = self.bernstein_count();
        let (mut ranks, mut shares, mut lines) = (
            memory::with_capacity(size)?,
            memory::with_capacity(size)?,
            memory::with_capacity(size)?,
        );
        for (level, (all, summed)) in needs.iter().rev().enumerate() {
            if level == 0 && !summed.is_empty() {
                return Err(Cause::Internal.into());
            }
            let stretches = memory::try_collect(self.axes.iter().enumerate().map(|(d, axis)| {
                Stretches::new(axis, level, summed.runs().map(|run| run.ranges()[d].clone()))
            }))?;
            let (mut own, mut sums) = (above.next(all.len())?, summed.runs().peekable());
            for mut run in all.runs() {
                while run.start < run.end {
                    let Some(sum) = sums.next_if(|sum| sum.first() == run.first()) else {
                        let end = sums
                            .peek()
                            .filter(|sum| sum.row == run.row)
                            .map_or(run.end, |sum| sum.start.min(run.end));
                        let first = self.levels[level].first_function
                            + active(level).rank(run.first()).ok_or(Cause::Internal)?;
                        (first..first + (end - run.start) as usize)
                            .try_for_each(|number| own.push_own(number))?;
                        run.start = end;
                        continue;
                    };
                    // Each row of parents: the rank of the first that the run can reach, and its share.
                    let reach = self.axes[0].parents(level, sum.start..sum.end).start;
                    let across = |d: usize| {
                        let terms =
                            stretches.get(d).and_then(|own| own.from(sum.first()[d]).next());
                        terms.into_iter().flatten().chain((d >= directions).then_some((0, 1.0)))
                    };
                    lines.clear();
                    for ((j, v), (k, w)) in across(2).flat_map(|k| across(1).map(move |j| (j, k))) {
                        lines.push((before.rank([reach, j, k]).ok_or(Cause::Internal)?, v * w));
                    }
                    for along in stretches[0].from(sum.start).take((sum.end - sum.start) as usize) {
                        ranks.clear();
                        shares.clear();
                        for (i, u) in along {
                            ranks.extend(lines.iter().map(|line| line.0 + (i - reach) as usize));
                            shares.extend(lines.iter().map(|line| line.1 * u));
                        }
                        own.push_sum(&above, &ranks, &mut shares)?;
                    }
                    run.start = sum.end;
                }
            }
            visit(level, all, &own)?;
            (above, before) = (own, all);
        }
        Ok(())
    }
}

/// The ranks in `region` of each of `runs`, which lie in it.
pub(super) fn ranks_of(
    region: &Region,
    runs: impl Iterator<Item = Run>,
) -> impl Iterator<Item = Result<Range<usize>>> {
    runs.map(|run| {
        Ok(region
            .rank(run.first())
            .map(|first| first..first + (run.end - run.start) as usize)
            .ok_or(Cause::Internal)?)
    })
}
