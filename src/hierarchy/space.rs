//! The spaces of all levels: how their cells and functions are related, within patches and across them.
//!
//! Which cells are split plays no part here. The levels, refinement and subdivision are written in
//! terms of these maps between regions.

use super::axis::{Axis, ancestors};
use super::gluing::Crossing;
use super::region::{Index, IndexBox, Region, Segment, Union};
use crate::basis::Basis;
use crate::multipatch::Multipatch;
use crate::support::error::{HierarchyCause, Result};
use crate::support::{check, memory};
use std::ops::Range;

/// The tensor-product bases of some patches, glued along their interfaces, and the spaces that come of
/// halving all of their spans again and again.
#[derive(Debug, PartialEq)]
pub(super) struct Spaces {
    directions: usize,
    /// One for each direction of one patch after another.
    axes: Vec<Axis>,
    /// Each interface both ways, sorted by the side that is left.
    crossings: Vec<Crossing>,
    /// For each patch, where its crossings start, and then where the last ones end.
    crossing_starts: Vec<usize>,
    /// Whether they are those of a model, so that the tables name the patch.
    is_model: bool,
    /// The deepest level that every axis can index.
    deepest: usize,
    /// The largest product of the orders of a patch.
    most_functions_on_a_cell: usize,
}

/// Pieces on one side of an interface, and the way across it.
pub(super) struct Meeting<'a> {
    pub(super) pieces: IndexBox,
    pub(super) crossing: &'a Crossing,
}

impl Spaces {
    /// The spaces whose level 0 has these `bases`, which are checked.
    pub(super) fn new(bases: &[Basis<'_>]) -> Result<Self> {
        check::basis_count(bases.len())?;
        let mut axes = memory::with_capacity(bases.len())?;
        for (direction, &basis) in bases.iter().enumerate() {
            axes.push(Axis::new(basis).map_err(|error| error.at("direction", direction))?);
        }
        Self::of_axes(bases.len(), axes, Vec::new())
    }

    /// The spaces whose level 0 is that of a `model`.
    pub(super) fn of_model(model: &Multipatch) -> Result<Self> {
        let patches = model.patches();
        let directions = patches.first().map_or(0, |patch| patch.bases().len());
        check::at_least("the number of patches", patches.len(), 1)?;
        let bases = patches.iter().flat_map(|patch| patch.bases());
        let axes = memory::try_collect(bases.map(Axis::new))?;
        let mut crossings =
            memory::collect(model.interfaces().iter().flat_map(Crossing::both_ways))?;
        crossings.sort_unstable_by_key(|crossing| [crossing.from, crossing.to]);
        Ok(Self { is_model: true, ..Self::of_axes(directions, axes, crossings)? })
    }

    /// The spaces with these `axes` and sorted `crossings`, and what follows from them.
    fn of_axes(directions: usize, axes: Vec<Axis>, crossings: Vec<Crossing>) -> Result<Self> {
        let start = |patch| crossings.partition_point(|crossing| crossing.from.patch < patch);
        let sizes = axes.chunks(directions).map(|own| own.iter().map(Axis::order).product());
        Ok(Self {
            directions,
            crossing_starts: memory::collect((0..=axes.len() / directions).map(start))?,
            is_model: false,
            deepest: axes.iter().map(Axis::deepest).min().unwrap_or(0),
            most_functions_on_a_cell: sizes.max().unwrap_or(0),
            axes,
            crossings,
        })
    }

    /// A copy, if there is memory for one.
    pub(super) fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            axes: memory::try_collect(self.axes.iter().map(Axis::try_clone))?,
            crossings: memory::copied(&self.crossings)?,
            crossing_starts: memory::copied(&self.crossing_starts)?,
            ..*self
        })
    }

    /// Refuses `other` spaces that have different bases or interfaces.
    pub(super) fn check_same(&self, other: &Self) -> Result<()> {
        if self == other { Ok(()) } else { Err(HierarchyCause::DifferentSpaces.into()) }
    }

    /// Refuses a `patch` that does not exist.
    pub(super) fn check_patch(&self, patch: usize) -> Result<()> {
        let count = self.patch_count();
        if patch < count {
            Ok(())
        } else {
            Err(HierarchyCause::PatchNumber { patch, count }.into())
        }
    }

    pub(super) fn directions(&self) -> usize {
        self.directions
    }

    pub(super) fn patch_count(&self) -> usize {
        self.crossing_starts.len() - 1
    }

    pub(super) fn is_model(&self) -> bool {
        self.is_model
    }

    pub(super) fn deepest(&self) -> usize {
        self.deepest
    }

    pub(super) fn most_functions_on_a_cell(&self) -> usize {
        self.most_functions_on_a_cell
    }

    /// The number of values in a row of the table of cells, or of functions.
    pub(super) fn row_width(&self) -> usize {
        1 + usize::from(self.is_model) + self.directions
    }

    /// The axis of each direction of a `patch`.
    pub(super) fn axes(&self, patch: usize) -> &[Axis] {
        &self.axes[patch * self.directions..][..self.directions]
    }

    /// All cells of level 0.
    pub(super) fn coarsest_cells(&self) -> Result<Region> {
        self.whole_patches(|axis| axis.span_count(0))
    }

    /// All pieces of level 0, in the order of the patches' nets.
    pub(super) fn coarsest_functions(&self) -> Result<Region> {
        self.whole_patches(|axis| axis.function_count(0))
    }

    /// The functions of level 0 that are zero on the whole domain, as some of an unclamped basis can be.
    pub(super) fn zero_functions(&self) -> Result<Region> {
        if self.axes.iter().all(|axis| axis.basis().clamped() == [true; 2]) {
            return Ok(Region::default());
        }
        self.coarsest_functions()?.without(&self.functions_on(0, &self.coarsest_cells()?)?)
    }

    /// The indices below `count` in each direction of each patch.
    fn whole_patches(&self, count: fn(&Axis) -> u64) -> Result<Region> {
        Region::of_boxes((0..self.patch_count()).map(|patch| IndexBox {
            patch,
            ranges: std::array::from_fn(|direction| {
                0..self.axes(patch).get(direction).map_or(1, count)
            }),
        }))
    }

    /// The union of the boxes that the members of a `region` go to, if `map` gives the image of a range
    /// of indices on an axis.
    fn image(
        &self,
        region: &Region,
        map: impl Fn(&Axis, Range<u64>) -> Range<u64>,
    ) -> Result<Region> {
        let on_axis = |patch, direction: usize, range| map(&self.axes(patch)[direction], range);
        let image = region.image(0..self.directions.min(2), on_axis)?;
        // The third direction waits until the segments that the second makes have been merged.
        if self.directions < 3 { Ok(image) } else { image.image(2..3, on_axis) }
    }

    /// The cells of the next level that tile `cells`.
    pub(super) fn children(&self, cells: &Region) -> Result<Region> {
        self.image(cells, |_, spans| 2 * spans.start..2 * spans.end)
    }

    /// The cells of the level above that hold any of `cells`.
    pub(super) fn parents(&self, cells: &Region) -> Result<Region> {
        self.ancestors(cells, 1)
    }

    /// The cells, this many `levels` up, that hold any of `cells`.
    pub(super) fn ancestors(&self, cells: &Region, levels: usize) -> Result<Region> {
        if levels == 0 {
            return cells.try_clone();
        }
        self.image(cells, |_, spans| ancestors(spans, levels))
    }

    /// The cells of `level` that share a function with any of `cells`, in whichever patch.
    pub(super) fn neighbours(&self, level: usize, cells: &Region) -> Result<Region> {
        let near = self.image(cells, |axis, spans| axis.neighbours(level, spans))?;
        if self.crossings.is_empty() {
            return Ok(near);
        }
        let pieces = cells.segments().map(|segment| self.functions_on_box(level, segment.to_box()));
        near.with(&self.support(level, &self.continuations(level, pieces)?)?)
    }

    /// The cells of `level` on which some of `pieces` is not zero. None of them is zero everywhere.
    pub(super) fn support(&self, level: usize, pieces: &Region) -> Result<Region> {
        self.image(pieces, |axis, functions| axis.support(level, functions))
    }

    /// The pieces of `level` that are not zero on some of `cells`.
    pub(super) fn functions_on(&self, level: usize, cells: &Region) -> Result<Region> {
        self.image(cells, |axis, spans| axis.functions(level, spans))
    }

    /// The pieces of `level` that are not zero on some of a box of `cells`.
    pub(super) fn functions_on_box(&self, level: usize, mut cells: IndexBox) -> IndexBox {
        for (range, axis) in cells.ranges.iter_mut().zip(self.axes(cells.patch)) {
            *range = axis.functions(level, range.clone());
        }
        cells
    }

    /// The pieces of `level` that are not zero on one `cell`.
    pub(super) fn functions_on_cell(&self, level: usize, cell: Index) -> IndexBox {
        self.functions_on_box(level, IndexBox::of(cell))
    }

    /// All pieces of the functions of `level` that have one among `pieces`.
    pub(super) fn glued(&self, level: usize, pieces: Region) -> Result<Region> {
        if self.crossings.is_empty() {
            return Ok(pieces);
        }
        pieces.with(&self.continuations(level, pieces.segments().map(Segment::to_box))?)
    }

    /// The pieces of `level` that are reached from some boxes of `pieces` by crossing interfaces, once
    /// or more. Those that the crossing starts from are among them, since it can go back.
    pub(super) fn continuations(
        &self,
        level: usize,
        pieces: impl Iterator<Item = IndexBox>,
    ) -> Result<Region> {
        let mut found = self.cross_once(level, pieces)?;
        let mut newest = self.cross_once(level, found.segments().map(Segment::to_box))?;
        loop {
            // Round a corner, each pass reaches one more patch.
            newest = newest.without(&found)?;
            if newest.is_empty() {
                return Ok(found);
            }
            found = found.with(&newest)?;
            newest = self.cross_once(level, newest.segments().map(Segment::to_box))?;
        }
    }

    /// The pieces of `level` that lie just across an interface from some boxes of `pieces`.
    fn cross_once(&self, level: usize, pieces: impl Iterator<Item = IndexBox>) -> Result<Region> {
        let mut reached = Union::new();
        for pieces in pieces {
            for meeting in self.meetings(level, &pieces) {
                let beyond = self.across(level, meeting.crossing, &meeting.pieces);
                reached.add(beyond, meeting.crossing.from.end)?;
            }
        }
        reached.into_region()
    }

    /// Each part of a box of `pieces` of `level` that reaches an interface.
    pub(super) fn meetings(
        &self,
        level: usize,
        pieces: &IndexBox,
    ) -> impl Iterator<Item = Meeting<'_>> {
        let patch = pieces.patch;
        let own = &self.crossings[self.crossing_starts[patch]..self.crossing_starts[patch + 1]];
        own.iter().filter_map(move |crossing| {
            Some(Meeting { pieces: crossing.on_side(self.axes(patch), level, pieces)?, crossing })
        })
    }

    /// The pieces of `level` that continue a box of `pieces`, all of which reach the `crossing`.
    pub(super) fn across(&self, level: usize, crossing: &Crossing, pieces: &IndexBox) -> IndexBox {
        crossing.across(self.axes(crossing.to.patch), level, pieces)
    }

    /// Refuses `cells` of a `level` so deep that rounding leaves no length to one, or to a neighbour.
    pub(super) fn check_lengths(&self, level: usize, cells: &Region) -> Result<()> {
        for segment in cells.segments() {
            for (axis, spans) in self.axes(segment.patch()).iter().zip(segment.to_box().ranges) {
                axis.check_lengths(level, spans)?;
            }
        }
        Ok(())
    }
}
