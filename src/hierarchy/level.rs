//! The cells and the active functions of each level, found from the cells that are split.

use super::active::ActiveFunctions;
use super::coefficients::Coefficients;
use super::region::{Region, Segment};
use super::space::Spaces;
use crate::support::error::{Cause, Result};
use crate::support::limits::DEFAULT_MAX_VALUES;
use crate::support::{check, memory};

/// One level of a hierarchy. Its *domain* is the halves of the split cells of the level above.
#[derive(Debug, PartialEq)]
pub(super) struct Level {
    /// The cells of the domain that are split.
    pub(super) split: Region,
    /// The cells of the domain that are not.
    pub(super) cells: Region,
    pub(super) functions: ActiveFunctions,
    /// Functions whose support reaches outside the domain. Every such function that is not zero on the
    /// domain is among them.
    pub(super) overhanging: Region,
    /// The number in the hierarchy of the first of `cells`.
    pub(super) first_cell: usize,
    /// The number in the hierarchy of the first of `functions`.
    pub(super) first_function: usize,
}

impl Level {
    /// The number of cells on this level and those above it.
    pub(super) fn cells_so_far(&self) -> usize {
        self.first_cell + self.cells.len()
    }

    /// The number of active functions on this level and those above it.
    pub(super) fn functions_so_far(&self) -> usize {
        self.first_function + self.functions.owners.len()
    }

    /// Appends to `list` the coefficients of a `segment` of pieces of active functions.
    pub(super) fn push_active(&self, segment: Segment, list: &mut impl Coefficients) -> Result<()> {
        if let Some(owned) = self.functions.owners.overlaps(segment).next()
            && owned.places.len() == segment.len()
        {
            let first = self.first_function + owned.first_rank;
            return list.push_active(first..first + segment.len());
        }
        for piece in segment.indices() {
            let number = self.first_function + self.functions.rank(piece).ok_or(Cause::Internal)?;
            list.push_active(number..number + 1)?;
        }
        Ok(())
    }

    /// The level that follows the `coarser` ones and has these cells `split`, not yet numbered.
    /// `same_domain` is that level of another hierarchy, if one is known to have the same domain.
    fn new(
        spaces: &Spaces,
        coarser: &[Self],
        split: Region,
        same_domain: Option<&Self>,
    ) -> Result<Self> {
        let level = coarser.len();
        let domain = match coarser.last() {
            Some(above) => spaces.children(&above.split)?,
            None => spaces.coarsest_cells()?,
        };
        let overhanging = match same_domain {
            Some(known) => known.overhanging.try_clone()?,
            None => {
                spaces.check_lengths(level, &domain)?;
                let surroundings = spaces.neighbours(level, &domain)?.without(&domain)?;
                spaces.glued(level, spaces.functions_on(level, &surroundings)?)?
            }
        };
        let cells = domain.without(&split)?;
        let mut pieces = spaces.functions_on(level, &cells)?.without(&overhanging)?;
        if level == 0 {
            // Functions that are zero everywhere stay active, so that a patch's net always fits.
            pieces = pieces.with(&spaces.zero_functions()?)?;
        }
        let functions = ActiveFunctions::new(spaces, level, pieces)?;
        Ok(Self { split, cells, functions, overhanging, first_cell: 0, first_function: 0 })
    }

    /// A copy, if there is memory for one.
    fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            split: self.split.try_clone()?,
            cells: self.cells.try_clone()?,
            functions: self.functions.try_clone()?,
            overhanging: self.overhanging.try_clone()?,
            ..*self
        })
    }
}

/// The levels that have these `splits`, and a last one on which nothing is split. What they have in
/// common with the `known` levels of another hierarchy on the same spaces is copied.
pub(super) fn build(spaces: &Spaces, splits: Vec<Region>, known: &[Level]) -> Result<Vec<Level>> {
    let mut levels: Vec<Level> = memory::with_capacity(splits.len() + 1)?;
    for (depth, split) in splits.into_iter().chain([Region::default()]).enumerate() {
        let same_domain = known
            .get(depth)
            .filter(|_| depth == 0 || levels[depth - 1].split == known[depth - 1].split);
        let mut level = match same_domain {
            Some(same) if same.split == split => same.try_clone()?,
            _ => Level::new(spaces, &levels, split, same_domain)?,
        };
        level.first_cell = levels.last().map_or(0, Level::cells_so_far);
        level.first_function = levels.last().map_or(0, Level::functions_so_far);
        let size = level.cells_so_far().max(level.functions_so_far());
        check::size("the hierarchy", size, DEFAULT_MAX_VALUES)?;
        levels.push(level);
    }
    Ok(levels)
}
