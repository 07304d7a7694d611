//! The coefficients of a spline in the tensor basis of each level, where they are wanted.
//!
//! Truncation preserves coefficients. An active function has its own control point, and any other takes
//! the subdivision of the level above. So a pass upwards finds the ancestors of the wanted functions,
//! and a pass downwards computes just those. Subdividing one direction at a time keeps the work for a
//! function proportional to the degree, and not to its square or cube.

use super::Hierarchy;
use super::coefficients::Coefficients;
use super::region::Region;
use super::subdivide::Expansion;
use crate::support::error::{Cause, Result};
use crate::support::memory;

/// The functions whose coefficients one level has to find.
struct Needs {
    /// Those that are wanted, and the parents of what the next level needs.
    functions: Region,
    /// For each direction, the functions that subdivision has reached once it has done that direction.
    /// The last are those of `functions` that are not active. It is empty if all are active.
    stages: Vec<Region>,
}

impl Hierarchy {
    /// Gives `visit` each level, and an expansion there that includes the functions `wanted` on it.
    /// No wanted function has its whole support split. `spline` is an empty list of its coefficients.
    pub(super) fn descend<C: Coefficients>(
        &self,
        wanted: &[&Region],
        spline: &C,
        mut visit: impl FnMut(usize, &Expansion<C>) -> Result<()>,
    ) -> Result<()> {
        let mut expansion =
            Expansion { functions: Region::default(), coefficients: spline.empty(0)? };
        for (level, needs) in self.needs(wanted)?.into_iter().enumerate() {
            let is_all_active = needs.stages.is_empty();
            for (direction, stage) in needs.stages.into_iter().enumerate() {
                expansion = expansion.subdivide(&self.spaces, direction, level, stage)?;
            }
            if is_all_active {
                expansion =
                    Expansion { functions: Region::default(), coefficients: spline.empty(0)? };
            }
            expansion = self.add_active(level, expansion, needs.functions)?;
            visit(level, &expansion)?;
        }
        Ok(())
    }

    /// What each level needs, so that the `wanted` functions of all levels can be found.
    fn needs(&self, wanted: &[&Region]) -> Result<Vec<Needs>> {
        let mut all_needs = memory::with_capacity(wanted.len())?;
        let mut parents = Region::default();
        for (level, wanted) in wanted.iter().enumerate().rev() {
            let functions = wanted.with(&parents)?;
            parents = match self.levels.get(level) {
                Some(existing) => existing.functions.others_of(&functions)?,
                None => functions.try_clone()?,
            };
            let mut stages = Vec::new();
            if !parents.is_empty() {
                if level == 0 {
                    return Err(Cause::Internal.into());
                }
                // Undo the subdivision one direction at a time, from the last.
                for direction in (0..self.spaces.directions()).rev() {
                    let coarser = parents.image(direction..direction + 1, |patch, _, finer| {
                        self.spaces.axes(patch)[direction].parents(level, finer)
                    })?;
                    memory::push(&mut stages, std::mem::replace(&mut parents, coarser))?;
                }
                stages.reverse();
            }
            all_needs.push(Needs { functions, stages });
        }
        all_needs.reverse();
        Ok(all_needs)
    }

    /// The expansion in `functions` of a `level`. Those that are not among the `subdivided` are active.
    fn add_active<C: Coefficients>(
        &self,
        level: usize,
        subdivided: Expansion<C>,
        functions: Region,
    ) -> Result<Expansion<C>> {
        if subdivided.functions.len() == functions.len() {
            return Ok(subdivided);
        }
        let level = &self.levels[level];
        let mut coefficients = subdivided.coefficients.empty(functions.len())?;
        let mut inherited = subdivided.functions.segments().peekable();
        let mut copied = 0;
        for mut rest in functions.segments() {
            while rest.start < rest.end {
                if let Some(segment) = inherited.next_if(|next| next.first() == rest.first()) {
                    coefficients
                        .push_copies(&subdivided.coefficients, copied..copied + segment.len())?;
                    copied += segment.len();
                    rest.start = segment.end;
                } else {
                    let active = inherited.peek().map_or(rest, |&next| rest.up_to(next));
                    level.push_active(active, &mut coefficients)?;
                    rest.start = active.end;
                }
            }
        }
        Ok(Expansion { functions, coefficients })
    }
}
