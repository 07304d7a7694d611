//! Boxes of control points inside a net, and walking through two of them side by side.

use crate::spline::patch::Patch;
use crate::support::error::Result;
use crate::support::limits::MAX_BASES;
use crate::support::memory;

/// A number for each direction. A surface has 1 point, or the index 0, in the third.
pub(super) type Triple = [usize; MAX_BASES];

/// For each patch, its number of points in each direction.
pub(super) fn net_sizes(patches: &[Patch]) -> Result<Vec<Triple>> {
    memory::collect(patches.iter().map(|patch| {
        let mut sizes = [1; MAX_BASES];
        for (size, basis) in sizes.iter_mut().zip(patch.bases()) {
            *size = basis.point_count();
        }
        sizes
    }))
}

/// A box of points at even strides in an array. A stride is negative in a direction that runs
/// backwards, and 0 in one that stays at one point.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    /// The index in the array of the first point.
    pub(super) first: usize,
    pub(super) sizes: Triple,
    pub(super) strides: [isize; MAX_BASES],
}

impl Grid {
    /// A box that is stored whole from the index `first`, with the first direction fastest.
    #[inline]
    pub(super) fn packed(first: usize, sizes: Triple) -> Self {
        Self { first, sizes, strides: [1, sizes[0] as isize, (sizes[0] * sizes[1]) as isize] }
    }

    pub(super) fn point_count(&self) -> usize {
        self.sizes.iter().product()
    }

    /// The index in the array of the point at `position` in the box.
    #[inline(always)]
    pub(super) fn index(&self, position: Triple) -> usize {
        let offset: isize = (0..MAX_BASES).map(|d| self.strides[d] * position[d] as isize).sum();
        self.first.wrapping_add_signed(offset)
    }

    /// The index of each point, with the first direction fastest.
    pub(super) fn indices(self) -> impl Iterator<Item = usize> {
        let [columns, rows, _] = self.sizes;
        (0..self.point_count())
            .map(move |k| self.index([k % columns, k / columns % rows, k / (columns * rows)]))
    }

    /// The same points, with `direction` run backwards.
    #[inline]
    pub(super) fn reversed(mut self, direction: usize) -> Self {
        let steps = self.sizes[direction].saturating_sub(1) as isize;
        self.first = self.first.wrapping_add_signed(steps * self.strides[direction]);
        self.strides[direction] = -self.strides[direction];
        self
    }

    /// Gives `visit` the index of each point, and of the point at the same position in `other`.
    #[inline(always)]
    pub(super) fn for_each_pair(self, other: Self, mut visit: impl FnMut(usize, usize)) {
        for k in 0..self.sizes[2] {
            for j in 0..self.sizes[1] {
                for i in 0..self.sizes[0] {
                    visit(self.index([i, j, k]), other.index([i, j, k]));
                }
            }
        }
    }
}
