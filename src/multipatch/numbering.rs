//! One number for each distinct control point.
//!
//! Each part that owns its points takes the next numbers, with its first direction fastest. The
//! other parts read theirs from their owners.

use super::grid::{Grid, Triple};
use super::sharing::Sharing;
use crate::support::error::Result;
use crate::support::memory;

/// The numbers that a [`Sharing`] gives to nets of certain sizes.
#[derive(Debug)]
pub(super) struct Numbering {
    /// For each patch, its number of points in each direction.
    net_sizes: Vec<Triple>,
    /// For each part that owns its points, the first of their numbers.
    first_numbers: Vec<usize>,
    count: usize,
}

impl Numbering {
    /// Numbers the points of nets with `net_sizes`. The time follows the patches, not the points.
    pub(super) fn new(sharing: &Sharing, net_sizes: Vec<Triple>) -> Result<Self> {
        let mut first_numbers = memory::with_capacity(sharing.parts().len())?;
        let mut count = 0;
        for part in sharing.parts() {
            first_numbers.push(count);
            if sharing.owner(part) == part {
                count += sharing.grid(part, &net_sizes).point_count();
            }
        }
        Ok(Self { net_sizes, first_numbers, count })
    }

    /// The number of distinct points.
    pub(super) fn count(&self) -> usize {
        self.count
    }

    /// The number of each point of `patch`, in the order of its net. `sharing` is the one that this
    /// numbering was made from.
    pub(super) fn of_patch(&self, patch: usize, sharing: &Sharing) -> Result<Vec<usize>> {
        let mut numbers = memory::filled(self.net_sizes[patch].iter().product(), 0)?;
        for part in sharing.parts_of(patch) {
            let owner = sharing.owner(part);
            let owner_sizes = sharing.grid(owner, &self.net_sizes).sizes;
            let owner_numbers = Grid::packed(self.first_numbers[owner], owner_sizes);
            sharing
                .grid(part, &self.net_sizes)
                .for_each_pair(sharing.as_seen_from(part, owner_numbers), |point, number| {
                    numbers[point] = number
                });
        }
        Ok(numbers)
    }

    /// The index in its net of each point that `patch` owns, in the order of their numbers.
    pub(super) fn owned_points(
        &self,
        patch: usize,
        sharing: &Sharing,
    ) -> impl Iterator<Item = usize> {
        let owned_parts = sharing.parts_of(patch).filter(|&part| sharing.owner(part) == part);
        owned_parts.flat_map(|part| sharing.grid(part, &self.net_sizes).indices())
    }
}
