//! Moving a spline to any other hierarchy on the same spaces.
//!
//! Truncation preserves coefficients: an active function's is that of its B-spline, on any cell of its
//! support that is not split. So it can be found level by level, as in Speleers and Manni, "Effortless
//! quasi-interpolation in hierarchical spaces" (2016). If neither hierarchy has split such a cell, the
//! source has the coefficient, or gives it by subdivision. Otherwise the function is *lost* in the
//! source. A stencil then recovers it from the next level, on cells that the target has not split, and
//! the coefficients there are found in the same way.

use super::coefficients::{Coefficients, PointList};
use super::region::{Cursor, Index, IndexBox, Region};
use super::stencil::{Stencil, Stencils};
use super::subdivide::Expansion;
use super::{Hierarchy, Points};
use crate::storage::net::{Net, NetMut};
use crate::support::error::{Cause, Result};
use crate::support::limits::MAX_BASES;
use crate::support::memory;

/// The pieces of one level whose coefficients a projection finds.
struct Wanted {
    /// At least one piece of each of the target's active functions.
    active: Region,
    /// Those, and the ones that the stencils of the level above read, if the source has them.
    kept: Region,
    /// The rest of both kinds.
    lost: Region,
}

/// A finer coefficient, and the factor by which it counts in a coarser one.
struct Term {
    rank: usize,
    factor: f64,
}

impl Hierarchy {
    /// The control points on `target`, which is on the same bases or model, of a spline near the one that
    /// has `net` here. Since 1.2.
    ///
    /// It is local, and exact for every spline that `target` holds, so it undoes
    /// [`prolong`](Self::prolong). A rational spline is projected in homogeneous coordinates, and is
    /// refused if a weight would not be positive.
    pub fn project(&self, target: &Self, net: Net<'_>) -> Result<Points> {
        let is_extreme = self.check_net(net)?;
        self.spaces.check_same(&target.spaces)?;
        let spline = PointList::new(net);
        let wanted = self.wanted_for(target)?;
        let kept = self.kept_points(&wanted, &spline, is_extreme)?;

        let mut result = spline.empty(target.function_count())?;
        result.points.resize(target.function_count() * net.dim, 0.0);
        result.weights.resize(net.weights.map_or(0, |_| target.function_count()), 0.0);
        let mut finer = Expansion { functions: Region::default(), coefficients: spline.empty(0)? };
        for (level, (wanted, kept)) in wanted.iter().zip(kept).enumerate().rev() {
            let stencils = Stencils::new(&self.spaces, level, target.split(level));
            finer = recover(wanted, &kept, stencils, &finer)?;
            target.store(level, &wanted.active, &finer, &mut result)?;
        }
        result.net().check_result()?;
        Ok(Points { points: result.points, weights: net.weights.map(|_| result.weights) })
    }

    /// What a projection to `target` has to find on each level.
    fn wanted_for(&self, target: &Self) -> Result<Vec<Wanted>> {
        let spaces = &self.spaces;
        let depth = self.levels.len().max(target.levels.len());
        let mut all = memory::with_capacity(depth)?;
        let mut read_by_stencils = Region::default();
        for level in 0..depth {
            // Each piece that is taken is not zero on some cell that the target has not split.
            let mut active = match target.levels.get(level) {
                Some(own) => spaces.functions_on(level, &own.cells)?.without(&own.overhanging)?,
                None => Region::default(),
            };
            let pieces = active.with(&read_by_stencils)?;
            let support = spaces.support(level, &spaces.glued(level, pieces.try_clone()?)?)?;
            let whole_in_both = support.without(self.split(level))?.without(target.split(level))?;
            let lost = pieces
                .without(&spaces.glued(level, spaces.functions_on(level, &whole_in_both)?)?)?;
            let mut kept = pieces.without(&lost)?;
            if level == 0 {
                let zero = spaces.zero_functions()?;
                active = active.with(&zero)?;
                kept = kept.with(&zero)?;
            }
            let stencil_cells = spaces.support(level, &lost)?.without(target.split(level))?;
            read_by_stencils = spaces.functions_on(level + 1, &spaces.children(&stencil_cells)?)?;
            all.push(Wanted { active, kept, lost });
        }
        Ok(all)
    }

    /// For each level, the points of the `wanted` pieces that are kept. `spline` is an empty list of the
    /// source's points, and `is_extreme` says whether they are near the limits of the range.
    fn kept_points<'net>(
        &self,
        wanted: &[Wanted],
        spline: &PointList<'net>,
        is_extreme: bool,
    ) -> Result<Vec<PointList<'net>>> {
        let kept = memory::collect(wanted.iter().map(|level| &level.kept))?;
        let mut lists = memory::with_capacity(kept.len())?;
        self.descend(&kept, spline, |level, expansion| {
            let mut list = spline.empty(kept[level].len())?;
            expansion.copy_to(&mut list, kept[level].segments())?;
            NetMut { dim: spline.net().dim, points: &mut list.points, weights: &mut list.weights }
                .keep_in_range(is_extreme);
            memory::push(&mut lists, list)
        })?;
        Ok(lists)
    }

    /// Writes the points that an `expansion` has for some `active` pieces of a `level` to their
    /// functions' places in `result`.
    fn store(
        &self,
        level: usize,
        active: &Region,
        expansion: &Expansion<PointList<'_>>,
        result: &mut PointList<'_>,
    ) -> Result<()> {
        let found = expansion.coefficients.net();
        let mut cursor = Cursor::default();
        for segment in active.segments() {
            let own = &self.levels[level];
            let first = expansion.functions.ranks(segment)?.start;
            own.functions.for_each_in(segment, &mut cursor, |place, rank| {
                let number = own.first_function + rank;
                result.points[number * found.dim..][..found.dim]
                    .copy_from_slice(found.point(first + place));
                if let Some(weights) = found.weights {
                    result.weights[number] = weights[first + place];
                }
            });
        }
        Ok(())
    }
}

/// The expansion in all `wanted` pieces of a level. The points of some are `kept`, and `stencils` recover
/// the others from the expansion of the next `finer` level.
fn recover<'net>(
    wanted: &Wanted,
    kept: &PointList<'net>,
    mut stencils: Stencils<'_>,
    finer: &Expansion<PointList<'net>>,
) -> Result<Expansion<PointList<'net>>> {
    let functions = wanted.kept.with(&wanted.lost)?;
    let mut coefficients = kept.empty(functions.len())?;
    let mut lost = wanted.lost.indices().peekable();
    let mut copied = 0;
    let mut terms = Vec::new();
    for piece in functions.indices() {
        if lost.next_if_eq(&piece).is_some() {
            list_terms(piece, stencils.of(piece)?, &finer.functions, &mut terms)?;
            push_affine_sum(&mut coefficients, finer.coefficients.net(), &mut terms);
        } else {
            coefficients.push_copies(kept, copied..copied + 1)?;
            copied += 1;
        }
    }
    Ok(Expansion { functions, coefficients })
}

/// Sets `terms` to the product of the `stencils` of a `piece`, with ranks among the `finer` pieces.
fn list_terms(
    piece: Index,
    stencils: [Option<&Stencil>; MAX_BASES],
    finer: &Region,
    terms: &mut Vec<Term>,
) -> Result<()> {
    let ranges = stencils.map(|stencil| stencil.map_or(0..1, |own| own.functions.clone()));
    let [along, second, third] =
        stencils.map(|stencil| stencil.map_or(&[1.0][..], |own| &own.factors));
    let mut line_factors =
        third.iter().flat_map(|outer| second.iter().map(move |inner| outer * inner));
    terms.clear();
    for line in (IndexBox { patch: piece.patch, ranges }).segments() {
        let line_factor = line_factors.next().ok_or(Cause::Internal)?;
        let on_line = finer.ranks(line)?.zip(along);
        memory::extend(terms, on_line.map(|(rank, own)| Term { rank, factor: own * line_factor }))?;
    }
    Ok(())
}

/// Appends to `list`, which has room, the sum of `terms` of a `net`, in homogeneous coordinates if that
/// is rational. The factors sum to 1, and are overwritten. Differences from the first term are summed,
/// so a constant is returned exactly and a far origin costs no digits.
fn push_affine_sum(list: &mut PointList<'_>, net: Net<'_>, terms: &mut [Term]) {
    let first = terms[0].rank;
    let sum = |terms: &[Term], values: &[f64], stride: usize| {
        let base = values[first * stride];
        base + terms
            .iter()
            .map(|term| term.factor * (values[term.rank * stride] - base))
            .sum::<f64>()
    };
    if let Some(weights) = net.weights {
        let weight = sum(terms, weights, 1);
        list.weights.push(weight);
        for term in terms.iter_mut() {
            term.factor *= weights[term.rank] / weight;
        }
    }
    for coordinate in 0..net.dim {
        list.points.push(sum(terms, &net.points[coordinate..], net.dim));
    }
}
