//! Subdivides coefficients from one level to the next, in one direction.

use super::axis::Subdivision;
use super::coefficients::Coefficients;
use super::region::{Region, Segment};
use super::space::Spaces;
use crate::support::error::{Cause, Result};
use crate::support::limits::MAX_ORDER;
use crate::support::memory;

/// Some functions, and a coefficient for each in the order of their ranks.
pub(super) struct Expansion<C> {
    pub(super) functions: Region,
    pub(super) coefficients: C,
}

impl<C: Coefficients> Expansion<C> {
    /// Appends to `list` the coefficients of `segments`, which lie among the functions.
    pub(super) fn copy_to(
        &self,
        list: &mut C,
        segments: impl Iterator<Item = Segment>,
    ) -> Result<()> {
        for segment in segments {
            list.push_copies(&self.coefficients, self.functions.ranks(segment)?)?;
        }
        Ok(())
    }

    /// The expansion in the `finer` functions, which are of `level` in this `direction`. The present
    /// functions are of the level above in that direction, the same in the others, and include the
    /// parents of the finer ones.
    pub(super) fn subdivide(
        &self,
        spaces: &Spaces,
        direction: usize,
        level: usize,
        finer: Region,
    ) -> Result<Self> {
        let subdivisions = Subdivisions::new(spaces, direction, level, &finer)?;
        let mut coefficients = self.coefficients.empty(finer.len())?;
        let mut combination = Combination::new(MAX_ORDER)?;
        for segment in finer.segments() {
            let subdivision =
                subdivisions.holding(segment.patch(), segment.first().along[direction])?;
            if direction == 0 {
                self.subdivide_along(segment, subdivision, &mut combination, &mut coefficients)?;
            } else {
                self.find_parent_lines(segment, direction, subdivision, &mut combination)?;
                for _ in 0..segment.len() {
                    combination.push_to(&mut coefficients, &self.coefficients)?;
                    combination.advance();
                }
            }
        }
        Ok(Self { functions: finer, coefficients })
    }

    /// Appends to `list` the coefficients of a `segment` that is finer in the first direction. All of
    /// its parents lie in one segment, so one search finds their ranks.
    fn subdivide_along(
        &self,
        segment: Segment,
        subdivision: &Subdivision,
        combination: &mut Combination,
        list: &mut C,
    ) -> Result<()> {
        let lowest = subdivision.parents(segment.start).next().ok_or(Cause::Internal)?.function;
        let mut index = segment.first();
        index.along[0] = lowest;
        let lowest_rank = self.functions.rank(index).ok_or(Cause::Internal)?;
        for function in segment.start..segment.end {
            combination.clear();
            for parent in subdivision.parents(function) {
                let rank = (lowest_rank as u64 + parent.function - lowest) as usize;
                combination.add(rank, parent.share);
            }
            combination.push_to(list, &self.coefficients)?;
        }
        Ok(())
    }

    /// Sets `combination` to the parents of the first function of a `segment` that is finer in the
    /// second or third `direction`. Those of each later function have the next ranks, and the same shares.
    fn find_parent_lines(
        &self,
        segment: Segment,
        direction: usize,
        subdivision: &Subdivision,
        combination: &mut Combination,
    ) -> Result<()> {
        combination.clear();
        let mut index = segment.first();
        for parent in subdivision.parents(index.along[direction]) {
            index.along[direction] = parent.function;
            combination.add(self.functions.rank(index).ok_or(Cause::Internal)?, parent.share);
        }
        Ok(())
    }
}

/// The subdivision of one direction, for just the stretches of functions that a region has in it.
struct Subdivisions {
    /// The indices that the region has in that direction. Each segment is one stretch.
    indices: Region,
    /// For each stretch, the rank in `indices` after its last function.
    ends: Vec<usize>,
    stretches: Vec<Subdivision>,
}

impl Subdivisions {
    /// The subdivision that gives the indices that `functions` of a `level` have in a `direction`.
    fn new(spaces: &Spaces, direction: usize, level: usize, functions: &Region) -> Result<Self> {
        let indices = Region::of(functions.segments().map(|segment| {
            Segment::of_range(segment.patch(), segment.to_box().ranges[direction].clone())
        }))?;
        let mut ends = Vec::new();
        let mut stretches = Vec::new();
        for stretch in indices.segments() {
            let axis = &spaces.axes(stretch.patch())[direction];
            memory::push(&mut stretches, axis.subdivision(level, stretch.start..stretch.end)?)?;
            memory::push(&mut ends, indices.ranks(stretch)?.end)?;
        }
        Ok(Self { indices, ends, stretches })
    }

    /// The stretch that holds a `function` of a `patch`.
    fn holding(&self, patch: usize, function: u64) -> Result<&Subdivision> {
        let rank = self.indices.ranks(Segment::of_range(patch, function..function + 1))?.start;
        Ok(&self.stretches[self.ends.partition_point(|&end| end <= rank)])
    }
}

/// The ranks and shares of the parents of one function.
struct Combination {
    ranks: Vec<usize>,
    shares: Vec<f64>,
    /// A copy of the shares, for a rational spline to weigh.
    scratch: Vec<f64>,
}

impl Combination {
    /// An empty one that takes `most` parents without allocating.
    fn new(most: usize) -> Result<Self> {
        Ok(Self {
            ranks: memory::with_capacity(most)?,
            shares: memory::with_capacity(most)?,
            scratch: memory::with_capacity(most)?,
        })
    }

    fn clear(&mut self) {
        self.ranks.clear();
        self.shares.clear();
    }

    fn add(&mut self, rank: usize, share: f64) {
        self.ranks.push(rank);
        self.shares.push(share);
    }

    /// Moves every parent to the next rank.
    fn advance(&mut self) {
        for rank in &mut self.ranks {
            *rank += 1;
        }
    }

    /// Appends to `list` this combination of the coefficients of `parents`.
    fn push_to<C: Coefficients>(&mut self, list: &mut C, parents: &C) -> Result<()> {
        self.scratch.clear();
        self.scratch.extend_from_slice(&self.shares);
        list.push_combination(parents, &self.ranks, &mut self.scratch)
    }
}
