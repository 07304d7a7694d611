//! The sides of patches, and the ways in which two of them can meet.

use super::grid::{Grid, Triple};
use crate::support::error::SideName;

/// Where a direction of a patch starts or ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Side {
    /// The patch's place in the model.
    pub patch: usize,
    /// The direction that is held.
    pub direction: usize,
    /// 0 at the start of its domain, 1 at the end.
    pub end: usize,
}

impl Side {
    /// The side with this `number`, when all sides of patches with so many `directions` are counted
    /// in order.
    pub(super) fn from_number(number: usize, directions: usize) -> Self {
        Self { patch: number / 2 / directions, direction: number / 2 % directions, end: number % 2 }
    }

    /// The inverse of [`from_number`](Self::from_number).
    pub(super) fn number(self, directions: usize) -> usize {
        2 * (self.patch * directions + self.direction) + self.end
    }

    /// The patch's direction that is the side's own direction `i`.
    pub(super) fn patch_direction(self, i: usize) -> usize {
        i + usize::from(i >= self.direction)
    }

    /// The side's points in a net of `sizes` points, in the side's own directions.
    #[inline]
    pub(super) fn grid(self, sizes: Triple) -> Grid {
        let net = Grid::packed(0, sizes);
        let [first, second] = [0, 1].map(|i| self.patch_direction(i));
        Grid {
            first: self.end * (sizes[self.direction] - 1) * net.strides[self.direction] as usize,
            sizes: [sizes[first], sizes[second], 1],
            strides: [net.strides[first], net.strides[second], 0],
        }
    }

    /// The side as an error names it.
    pub(super) fn name(self) -> SideName {
        SideName { patch: self.patch as u32, direction: self.direction as u8, end: self.end as u8 }
    }
}

/// Two whole sides that agree. A side's own directions are its patch's others, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Interface {
    /// The two sides, the lower first.
    pub sides: [Side; 2],
    /// Whether the first direction of one face meets the second of the other. False for surfaces.
    pub transposed: bool,
    /// For each direction of the first side, whether its partner runs the other way. A surface's side
    /// has only the first.
    pub reversed: [bool; 2],
}

impl Interface {
    /// The number of ways in which two sides can meet, if their patches have so many `directions`.
    pub(super) fn orientation_count(directions: usize) -> usize {
        if directions == 2 { 2 } else { 8 }
    }

    /// The interface of `sides` in which bits 0 and 1 of `orientation` say which directions are
    /// reversed, and bit 2 whether they are transposed.
    pub(super) fn oriented(sides: [Side; 2], orientation: usize) -> Self {
        let reversed = [orientation & 1 != 0, orientation & 2 != 0];
        Self { sides, transposed: orientation & 4 != 0, reversed }
    }

    /// The number from which [`oriented`](Self::oriented) makes this interface.
    pub(super) fn orientation(&self) -> usize {
        usize::from(self.reversed[0])
            + 2 * usize::from(self.reversed[1])
            + 4 * usize::from(self.transposed)
    }

    /// For direction `i` of the first side, the directions of the two patches that meet there.
    pub(super) fn patch_directions(&self, i: usize) -> [usize; 2] {
        let partner = if self.transposed { 1 - i } else { i };
        [self.sides[0].patch_direction(i), self.sides[1].patch_direction(partner)]
    }

    /// The points of the two sides in nets of `sizes` points, with the second turned so that points
    /// that meet have the same position.
    #[inline]
    pub(super) fn grids(&self, sizes: [Triple; 2]) -> [Grid; 2] {
        let mut second = self.sides[1].grid(sizes[1]);
        if self.transposed {
            second.sizes.swap(0, 1);
            second.strides.swap(0, 1);
        }
        for i in 0..2 {
            if self.reversed[i] {
                second = second.reversed(i);
            }
        }
        [self.sides[0].grid(sizes[0]), second]
    }
}

/// A side that stays at one point along one of its directions, as at a pole.
#[derive(Clone, Copy, Debug)]
pub(super) struct Collapse {
    pub(super) side: Side,
    /// That direction, among the side's own.
    pub(super) along: usize,
}

impl Collapse {
    /// The side's points in a net of `sizes` points, and for each the first point of its row.
    pub(super) fn grids(&self, sizes: Triple) -> [Grid; 2] {
        let points = self.side.grid(sizes);
        let mut row_starts = points;
        row_starts.strides[self.along] = 0;
        [points, row_starts]
    }
}
