//! The active functions of one level, and which of them each piece belongs to.

use super::region::{Cursor, Index, IndexBox, Region, Segment};
use super::space::Spaces;
use crate::support::error::{Cause, Result};
use crate::support::memory;

/// The pieces of the active functions of a level. The first piece of a function is its *owner*, and the
/// function's *rank* is that of its owner.
#[derive(Debug, PartialEq)]
pub(super) struct ActiveFunctions {
    pub(super) owners: Region,
    /// The other pieces. They all lie on interfaces.
    copies: Region,
    /// For each of `copies`, the rank of its function.
    ranks_of_copies: Vec<usize>,
}

impl ActiveFunctions {
    /// The functions of a `level` that have at least one piece among `pieces`.
    pub(super) fn new(spaces: &Spaces, level: usize, pieces: Region) -> Result<Self> {
        let shared = spaces.continuations(level, pieces.segments().map(Segment::to_box))?;
        if shared.is_empty() {
            return Ok(Self { owners: pieces, copies: shared, ranks_of_copies: Vec::new() });
        }
        let firsts = first_pieces(spaces, level, &shared)?;
        let indices = memory::collect(shared.indices())?;
        let later = || (0..firsts.len()).filter(|&piece| firsts[piece] != piece);
        let copies = Region::of(later().map(|piece| Segment::of(indices[piece])))?;
        let owners = pieces.with(&shared)?.without(&copies)?;
        let mut ranks_of_copies = memory::with_capacity(copies.len())?;
        for piece in later() {
            ranks_of_copies.push(owners.rank(indices[firsts[piece]]).ok_or(Cause::Internal)?);
        }
        Ok(Self { owners, copies, ranks_of_copies })
    }

    /// A copy, if there is memory for one.
    pub(super) fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            owners: self.owners.try_clone()?,
            copies: self.copies.try_clone()?,
            ranks_of_copies: memory::copied(&self.ranks_of_copies)?,
        })
    }

    /// The rank of the function that has `piece`, if that is active.
    pub(super) fn rank(&self, piece: Index) -> Option<usize> {
        self.owners.rank(piece).or_else(|| Some(self.ranks_of_copies[self.copies.rank(piece)?]))
    }

    /// For each piece of a `segment` that is active, gives `visit` its place in the segment and its
    /// function's rank. `cursor` follows the search among the owners.
    pub(super) fn for_each_in(
        &self,
        segment: Segment,
        cursor: &mut Cursor,
        mut visit: impl FnMut(usize, usize),
    ) {
        let mut unowned = segment.len();
        for overlap in self.owners.overlaps_near(segment, cursor) {
            unowned -= overlap.places.len();
            for (place, rank) in overlap.places.zip(overlap.first_rank..) {
                visit(place, rank);
            }
        }
        if unowned == 0 || self.copies.is_empty() {
            return;
        }
        for overlap in self.copies.overlaps(segment) {
            for (place, &rank) in overlap.places.zip(&self.ranks_of_copies[overlap.first_rank..]) {
                visit(place, rank);
            }
        }
    }

    /// All active pieces in one `patch`, in no order.
    pub(super) fn segments_in(&self, patch: usize) -> impl Iterator<Item = Segment> {
        self.owners.segments_in(patch).chain(self.copies.segments_in(patch))
    }

    /// Those of `pieces` that are not active.
    pub(super) fn others_of(&self, pieces: &Region) -> Result<Region> {
        pieces.without(&self.owners)?.without(&self.copies)
    }
}

/// For each of the `shared` pieces of a `level`, the rank among them of the first piece of its function.
/// They include all pieces of their functions.
fn first_pieces(spaces: &Spaces, level: usize, shared: &Region) -> Result<Vec<usize>> {
    // Each piece points to an earlier one of its function, or to itself if none is known.
    let mut earlier = memory::collect(0..shared.len())?;
    for (rank, piece) in shared.indices().enumerate() {
        let piece = IndexBox::of(piece);
        for meeting in spaces.meetings(level, &piece) {
            // An interface needs crossing only one way.
            if meeting.crossing.to < meeting.crossing.from {
                continue;
            }
            let IndexBox { patch, ranges } = spaces.across(level, meeting.crossing, &piece);
            let partner = Index { patch, along: ranges.map(|range| range.start) };
            let partner_rank = shared.rank(partner).ok_or(Cause::Internal)?;
            let own_first = earliest(&mut earlier, rank);
            let partner_first = earliest(&mut earlier, partner_rank);
            earlier[own_first.max(partner_first)] = own_first.min(partner_first);
        }
    }
    for piece in 0..earlier.len() {
        earlier[piece] = earlier[earlier[piece]];
    }
    Ok(earlier)
}

/// The end of the chain of `earlier` pieces from `piece`. It halves the chain for the next search.
fn earliest(earlier: &mut [usize], mut piece: usize) -> usize {
    while earlier[piece] != piece {
        earlier[piece] = earlier[earlier[piece]];
        piece = earlier[piece];
    }
    piece
}
