//! Which control points are one.
//!
//! A net falls into parts: its corners, the insides of its edges and faces, and its own inside. Parts
//! are shared whole, whatever the knots, so the sharing is worked out once, on stand-in nets of 4
//! points a direction. Two inner points are the fewest that tell which way a part runs.
//!
//! Within a net, a part's number has a digit in base 3 for each direction: 0 at the start, 1 inside
//! and 2 at the end. Parts are numbered through one patch after another.

use super::disjoint_sets::DisjointSets;
use super::grid::{Grid, Triple};
use super::side::{Collapse, Interface};
use crate::support::cancel::Pacer;
use crate::support::error::Result;
use crate::support::limits::MAX_BASES;
use crate::support::memory;
use std::ops::Range;

/// The digit of a part in a direction in which it has a length.
const INSIDE: usize = 1;

/// Uniting or linking the points of one side or part costs about this many multiplications.
const WORK_PER_STEP: usize = 256;

/// For each part of each net, the part that owns its points.
#[derive(Debug, PartialEq)]
pub(super) struct Sharing {
    directions: usize,
    links: Vec<Ownership>,
}

/// Where a part gets its points.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Ownership {
    /// The number of the part that owns them, which may be this one.
    owner: usize,
    /// How each direction of the part runs in the owner. `None` where the part has no length, or is
    /// collapsed.
    axes: [Option<OwnerAxis>; MAX_BASES],
}

/// A direction of an owner, and whether the part runs against it.
#[derive(Clone, Copy, Debug, PartialEq)]
struct OwnerAxis {
    direction: u8,
    reversed: bool,
}

impl Sharing {
    /// The sharing that `interfaces` and `collapses` make among `patch_count` patches.
    ///
    /// Of the parts that share points, the owner has the fewest directions. Among those, it is in a
    /// patch that `is_preferred`, and then it has the lowest number. Saved models rely on this order
    /// for their numbering.
    pub(super) fn new(
        patch_count: usize,
        directions: usize,
        interfaces: &[Interface],
        collapses: &[Collapse],
        is_preferred: impl Fn(usize) -> bool,
        pacer: &mut Pacer<'_>,
    ) -> Result<Self> {
        let nets = StandInNets { directions };
        let rank = |point: usize| {
            let is_passed_over = !is_preferred(nets.patch_of(point));
            (nets.part_dimension(point), is_passed_over, nets.part_of(point), point)
        };
        let mut sets = DisjointSets::new(patch_count * nets.points_per_net())?;
        let mut glue = |patches: [usize; 2], [first, second]: [Grid; 2]| {
            let [a, b] = patches.map(|patch| patch * nets.points_per_net());
            first.for_each_pair(second, |i, j| sets.unite(a + i, b + j, false, rank));
        };
        for interface in interfaces {
            pacer.advance(WORK_PER_STEP)?;
            glue(interface.sides.map(|side| side.patch), interface.grids([nets.sizes(); 2]));
        }
        for collapse in collapses {
            glue([collapse.side.patch; 2], collapse.grids(nets.sizes()));
        }

        let part_count = patch_count * parts_per_net(directions);
        let mut links = memory::with_capacity(part_count)?;
        for part in 0..part_count {
            pacer.advance(WORK_PER_STEP)?;
            links.push(nets.link(part, &mut sets));
        }
        Ok(Self { directions, links })
    }

    pub(super) fn try_clone(&self) -> Result<Self> {
        Ok(Self { directions: self.directions, links: memory::copied(&self.links)? })
    }

    /// The numbers of the parts of all patches.
    pub(super) fn parts(&self) -> Range<usize> {
        0..self.links.len()
    }

    /// The numbers of the parts of `patch`.
    pub(super) fn parts_of(&self, patch: usize) -> Range<usize> {
        let count = parts_per_net(self.directions);
        patch * count..(patch + 1) * count
    }

    /// The part that owns the points of `part`.
    pub(super) fn owner(&self, part: usize) -> usize {
        self.links[part].owner
    }

    /// The patch that has `part`.
    #[inline(always)]
    pub(super) fn patch_of(&self, part: usize) -> usize {
        // A division by a constant is several times faster.
        if self.directions == 2 { part / 9 } else { part / 27 }
    }

    /// The points of `part` in its net, where the patches have `net_sizes`.
    #[inline(always)]
    pub(super) fn grid(&self, part: usize, net_sizes: &[Triple]) -> Grid {
        let patch = self.patch_of(part);
        part_grid(part - self.parts_of(patch).start, net_sizes[patch])
    }

    /// The points of `owner_grid`, which belong to the owner of `part`, in the order in which `part`
    /// has them. The result is to be walked beside the grid of `part`, whose sizes apply.
    #[inline(always)]
    pub(super) fn as_seen_from(&self, part: usize, mut owner_grid: Grid) -> Grid {
        let mut strides = [0; MAX_BASES];
        for (stride, axis) in strides.iter_mut().zip(self.links[part].axes) {
            if let Some(OwnerAxis { direction, reversed }) = axis {
                let direction = usize::from(direction);
                if reversed {
                    owner_grid = owner_grid.reversed(direction);
                }
                *stride = owner_grid.strides[direction];
            }
        }
        Grid { strides, ..owner_grid }
    }
}

/// The number of parts of a net with 2 or 3 `directions`.
#[inline(always)]
fn parts_per_net(directions: usize) -> usize {
    if directions == 2 { 9 } else { 27 }
}

/// The digits of `number` in `base`, the lowest first.
#[inline(always)]
fn digits(number: usize, base: usize) -> Triple {
    [number % base, number / base % base, number / (base * base)]
}

/// The control points of one corner, edge, face or interior of a net of `sizes` points. Each digit of
/// `part_in_net` in base 3 says whether it lies at the start, inside or at the end of a direction.
#[inline(always)]
fn part_grid(part_in_net: usize, sizes: Triple) -> Grid {
    let place = digits(part_in_net, 3);
    let net = Grid::packed(0, sizes);
    Grid {
        first: net.index(std::array::from_fn(|d| [0, 1, sizes[d] - 1][place[d]])),
        sizes: std::array::from_fn(|d| if place[d] == INSIDE { sizes[d] - 2 } else { 1 }),
        strides: net.strides,
    }
}

/// A net of 4 points a direction for each patch. Points are numbered through one net after another.
#[derive(Clone, Copy)]
struct StandInNets {
    directions: usize,
}

impl StandInNets {
    fn sizes(self) -> Triple {
        [4, 4, if self.directions == 2 { 1 } else { 4 }]
    }

    fn points_per_net(self) -> usize {
        1 << (2 * self.directions)
    }

    fn patch_of(self, point: usize) -> usize {
        point / self.points_per_net()
    }

    /// The digits of the part that has `point`. The indices 1 and 2 are both inside.
    fn place_of(self, point: usize) -> Triple {
        digits(point % self.points_per_net(), 4).map(|index| index.div_ceil(2))
    }

    /// The number of the part that has `point`.
    fn part_of(self, point: usize) -> usize {
        let [i, j, k] = self.place_of(point);
        self.patch_of(point) * parts_per_net(self.directions) + i + 3 * j + 9 * k
    }

    /// The number of directions in which the part that has `point` has a length.
    fn part_dimension(self, point: usize) -> usize {
        self.place_of(point).iter().filter(|&&digit| digit == INSIDE).count()
    }

    /// The link of `part`, read from `sets` of stand-in points whose roots are the owners.
    ///
    /// The part's first point names the owner. A step from it in each direction shows, by the step
    /// that its root takes, how that direction runs in the owner.
    fn link(self, part: usize, sets: &mut DisjointSets) -> Ownership {
        let parts = parts_per_net(self.directions);
        let grid = part_grid(part % parts, self.sizes());
        let first = part / parts * self.points_per_net() + grid.first;
        let root = sets.root(first).to;
        let owner = self.part_of(root);
        let strides = grid.strides.map(isize::unsigned_abs);
        let mut axes = [None; MAX_BASES];
        for d in (0..self.directions).filter(|&d| grid.sizes[d] > 1) {
            let next_root = sets.root(first + strides[d]).to;
            let step = next_root.abs_diff(root);
            if self.part_of(next_root) == owner
                && let Some(direction) = (0..self.directions).find(|&to| strides[to] == step)
            {
                axes[d] =
                    Some(OwnerAxis { direction: direction as u8, reversed: next_root < root });
            }
        }
        Ownership { owner, axes }
    }
}
