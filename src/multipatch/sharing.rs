//! Which points are one.
//!
//! A net falls into parts: its corners, the insides of its edges and faces, and its own inside. Parts
//! are shared whole, whatever the knots, so this is worked out once, on nets of 4 points a direction.
//! Two inner points are the fewest that tell which way a part runs.

use super::sets::Sets;
use super::sides::{Interface, Side};
use crate::spline::patch::Patch;
use crate::storage::per_direction;
use crate::support::error::Result;
use crate::support::limits::MAX_BASES;
use crate::support::memory;

/// A number for each direction. A surface has 1 point, or the index 0, in the third.
pub(super) type Triple = [usize; MAX_BASES];

/// Where a part gets its points.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Link {
    /// The part that owns them, counted through all patches.
    owner: usize,
    /// For each direction of the part that has a length: the owner's direction, and whether that runs
    /// the other way. `None` where the part is collapsed.
    turns: [Option<(u8, bool)>; MAX_BASES],
}

/// The link of each part of one patch after another. A part's number has a digit in base 3 for each
/// direction: 0 at the start, 1 inside and 2 at the end.
#[derive(Debug, PartialEq)]
pub(super) struct Sharing {
    directions: usize,
    links: Vec<Link>,
}

/// Points at even steps in some array: a first place, and the step of each direction.
#[derive(Clone, Copy)]
pub(super) struct Lattice {
    first: usize,
    steps: [isize; MAX_BASES],
}

impl Lattice {
    /// The place of each point of a block with `sizes` points, the first direction fastest.
    #[inline(always)]
    pub(super) fn for_each_pair(
        self,
        other: Self,
        sizes: Triple,
        mut visit: impl FnMut(usize, usize),
    ) {
        let at = |own: Self, index: Triple| {
            (0..MAX_BASES)
                .fold(own.first, |at, d| at.wrapping_add_signed(own.steps[d] * index[d] as isize))
        };
        for k in 0..sizes[2] {
            for j in 0..sizes[1] {
                (0..sizes[0]).for_each(|i| visit(at(self, [i, j, k]), at(other, [i, j, k])));
            }
        }
    }

    /// The lattice of a block that is stored whole from `first`.
    pub(super) fn packed(first: usize, sizes: Triple) -> Self {
        Self { first, steps: [1, sizes[0] as isize, (sizes[0] * sizes[1]) as isize] }
    }
}

/// One part of one net.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub(super) patch: usize,
    pub(super) sizes: Triple,
    /// Its places in the net.
    pub(super) lattice: Lattice,
}

/// The points along each direction of each patch.
pub(super) fn counts(patches: &[Patch]) -> Result<Vec<Triple>> {
    memory::collect(patches.iter().map(|patch| {
        let mut counts = [1; MAX_BASES];
        counts
            .iter_mut()
            .zip(patch.bases())
            .for_each(|(count, basis)| *count = basis.point_count());
        counts
    }))
}

/// The digits of `number` in `base`.
fn digits(number: usize, base: usize) -> Triple {
    [number % base, number / base % base, number / (base * base)]
}

impl Sharing {
    /// Of two parts that could own their points, the one whose patch has the lower `rank` does.
    pub(super) fn new<'a>(
        patches: &[Patch],
        interfaces: impl Iterator<Item = &'a Interface>,
        collapses: &[(Side, usize)],
        rank: impl Fn(usize) -> bool,
    ) -> Result<Self> {
        let directions = patches[0].bases().len();
        let (points, parts) = (4_usize.pow(directions as u32), 3_usize.pow(directions as u32));
        let step = |direction: usize| 1 << (2 * direction);
        let part = |point: usize| {
            digits(point % points, 4)
                .iter()
                .rev()
                .fold(0, |part, digit| 3 * part + digit.div_ceil(2))
        };
        let inside =
            |point: usize| digits(part(point), 3).iter().filter(|&&digit| digit == 1).count();
        let order = |point: usize| {
            (inside(point), rank(point / points), point / points, part(point), point)
        };
        let corner = |side: Side| side.patch * points + 3 * side.end * step(side.direction);
        let mut sets = Sets::new(patches.len() * points)?;
        for (interface, at) in interfaces
            .flat_map(|interface| (0..points / 4).map(move |at| (interface, digits(at, 4))))
        {
            let [mut a, mut b] = interface.sides.map(corner);
            for (i, &at) in at[..directions - 1].iter().enumerate() {
                a += at * step(interface.directions(i)[0]);
                b += if interface.reversed[i] { 3 - at } else { at }
                    * step(interface.directions(i)[1]);
            }
            sets.unite(a, b, false, order);
        }
        for (&(side, flat), at) in collapses
            .iter()
            .flat_map(|collapse| (0..points / 4).map(move |at| (collapse, digits(at, 4))))
        {
            let point = corner(side)
                + (0..directions - 1).map(|i| at[i] * step(side.along(i))).sum::<usize>();
            sets.unite(point, point - digits(point % points, 4)[flat] * step(flat), false, order);
        }
        let links = memory::collect((0..patches.len() * parts).map(|number| {
            let place = digits(number % parts, 3);
            let first = number / parts * points
                + (0..directions).map(|d| [0, 1, 3][place[d]] * step(d)).sum::<usize>();
            let root = sets.find(first).0;
            let turns = std::array::from_fn(|d| {
                let next = (place[d] == 1).then(|| sets.find(first + step(d)).0)?;
                (0..directions)
                    .find(|&to| next.abs_diff(root) == step(to) && part(next) == part(root))
                    .map(|to| (to as u8, next < root))
            });
            Link { owner: root / points * parts + part(root), turns }
        }))?;
        Ok(Self { directions, links })
    }

    pub(super) fn try_clone(&self) -> Result<Self> {
        Ok(Self { directions: self.directions, links: memory::copied(&self.links)? })
    }

    /// The numbers of the parts of `patch`, or of all patches.
    pub(super) fn parts(&self, patch: Option<usize>) -> std::ops::Range<usize> {
        let each = if self.directions == 2 { 9 } else { 27 };
        patch.map_or(0..self.links.len(), |patch| patch * each..(patch + 1) * each)
    }

    pub(super) fn owner(&self, part: usize) -> usize {
        self.links[part].owner
    }

    /// A part, in nets with `counts` points.
    #[inline(always)]
    pub(super) fn part(&self, number: usize, counts: &[Triple]) -> Part {
        let (patch, place) = if self.directions == 2 {
            (number / 9, number % 9)
        } else {
            (number / 27, number % 27)
        };
        let (place, counts) = (digits(place, 3), counts[patch]);
        let mut lattice = Lattice::packed(0, counts);
        lattice.first = (0..MAX_BASES)
            .map(|d| [0, 1, counts[d] - 1][place[d]] * lattice.steps[d] as usize)
            .sum();
        Part {
            patch,
            sizes: per_direction(MAX_BASES, |d| if place[d] == 1 { counts[d] - 2 } else { 1 }),
            lattice,
        }
    }

    /// The places that the points of part `number` have in `owner`, the lattice of its owner, whose
    /// block has `sizes` points.
    #[inline(always)]
    pub(super) fn follow(&self, number: usize, owner: Lattice, sizes: Triple) -> Lattice {
        let mut turned = Lattice { first: owner.first, steps: [0; MAX_BASES] };
        for (step, turn) in turned.steps.iter_mut().zip(self.links[number].turns) {
            let Some((to, reversed)) = turn.map(|(to, reversed)| (usize::from(to), reversed))
            else {
                continue;
            };
            *step = if reversed { -owner.steps[to] } else { owner.steps[to] };
            turned.first +=
                if reversed { sizes[to].saturating_sub(1) * owner.steps[to] as usize } else { 0 };
        }
        turned
    }
}
