//! Classes: directions that meet across interfaces, and so share one degree and one knot vector.
//!
//! A member is one direction of one patch. Members are numbered through one patch after another.
//! Each keeps its own domain, so the knots of a class are the same as shares of the domain.

use super::disjoint_sets::DisjointSets;
use super::side::Interface;
use crate::basis::Basis;
use crate::spline::patch::Patch;
use crate::storage::net::distance;
use crate::support::error::Result;
use crate::support::memory;

/// Where a direction of a patch stands in its class.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Member {
    /// The number of the lowest member of the class, which names it.
    pub(super) class: usize,
    /// Whether it runs against that member.
    pub(super) reversed: bool,
    /// Whether the class meets itself reversed, as round a Möbius strip. Its knots must then be
    /// symmetric.
    pub(super) symmetric: bool,
}

impl Member {
    /// The fraction of the class at `parameter`, where this member has `basis`.
    pub(super) fn fraction_at(self, parameter: f64, basis: Basis<'_>) -> f64 {
        let (start, end) = basis.domain();
        (if self.reversed { end - parameter } else { parameter - start }) / (end - start)
    }

    /// The inverse of [`fraction_at`](Self::fraction_at).
    pub(super) fn parameter_at(self, fraction: f64, basis: Basis<'_>) -> f64 {
        let (start, end) = basis.domain();
        let offset = (end - start) * fraction;
        (if self.reversed { end - offset } else { start + offset }).clamp(start, end)
    }
}

/// Two members that meet across an interface.
#[derive(Clone, Copy)]
pub(super) struct MemberPair {
    pub(super) members: [usize; 2],
    /// Whether they run against each other.
    pub(super) reversed: bool,
}

/// The members that meet across `interface`, between patches with so many `directions`.
pub(super) fn pairs(interface: &Interface, directions: usize) -> impl Iterator<Item = MemberPair> {
    (0..directions - 1).map(move |i| {
        let met = interface.patch_directions(i);
        let members = [0, 1].map(|k| interface.sides[k].patch * directions + met[k]);
        MemberPair { members, reversed: interface.reversed[i] }
    })
}

/// Sorts the directions of `patch_count` patches into classes.
pub(super) fn classify(
    patch_count: usize,
    directions: usize,
    interfaces: &[Interface],
) -> Result<Vec<Member>> {
    let count = patch_count * directions;
    let all_pairs = || interfaces.iter().flat_map(|interface| pairs(interface, directions));
    let mut sets = DisjointSets::new(count)?;
    for MemberPair { members: [a, b], reversed } in all_pairs() {
        sets.unite(a, b, reversed, |member| member);
    }
    // A pair that contradicts the senses that the others have set closes a twisted loop.
    let mut symmetric = memory::filled(count, false)?;
    for MemberPair { members, reversed } in all_pairs() {
        let [a, b] = members.map(|member| sets.root(member));
        symmetric[a.to] |= (a.reversed != b.reversed) != reversed;
    }
    memory::collect((0..count).map(|member| {
        let root = sets.root(member);
        Member { class: root.to, reversed: root.reversed, symmetric: symmetric[root.to] }
    }))
}

/// The basis of each member, in order.
pub(super) fn bases(patches: &[Patch]) -> Result<Vec<Basis<'_>>> {
    memory::collect(patches.iter().flat_map(Patch::bases))
}

/// How far mirroring or mapping the domain of `basis` may move a knot: four operations, each of
/// which rounds at the size of the larger end.
pub(super) fn knot_rounding(basis: Basis<'_>) -> f64 {
    let (start, end) = basis.domain();
    4.0 * f64::EPSILON * start.abs().max(end.abs())
}

/// Whether two clamped bases have one degree and the same knots, once the domain of `b` is mapped
/// onto that of `a`, backwards if `reversed`. Knots may differ by `roundings` times the
/// [rounding](knot_rounding) of the two domains, but their multiplicities may not differ.
pub(super) fn have_same_knots(a: Basis<'_>, b: Basis<'_>, reversed: bool, roundings: f64) -> bool {
    if a.degree != b.degree || a.knots.len() != b.knots.len() {
        return false;
    }
    let (a_start, a_end) = a.domain();
    let (b_start, b_end) = b.domain();
    let a_length = a_end - a_start;
    let b_length = b_end - b_start;
    let allowed = roundings * (knot_rounding(a) / a_length + knot_rounding(b) / b_length);
    let b_knot = |i: usize| b.knots[if reversed { b.knots.len() - 1 - i } else { i }];
    let b_origin = b_knot(0);
    (a.degree + 1..a.point_count()).all(|i| {
        let a_share = (a.knots[i] - a_start) / a_length;
        let b_share = (b_knot(i) - b_origin).abs() / b_length;
        let repeat_alike = (a.knots[i] == a.knots[i - 1]) == (b_knot(i) == b_knot(i - 1));
        repeat_alike && (a_share - b_share).abs() <= allowed
    })
}

/// The length of the longest control polygon along one direction of `patch`.
pub(super) fn longest_polygon(patch: &Patch, direction: usize) -> f64 {
    let net = patch.net();
    let stride = patch.0.stride(direction);
    let count = patch.0.basis(direction).point_count();
    let mut longest = f64::MIN_POSITIVE;
    for first in (0..net.point_count()).filter(|point| (point / stride).is_multiple_of(count)) {
        let legs = (1..count)
            .map(|i| distance(net.point(first + (i - 1) * stride), net.point(first + i * stride)));
        longest = longest.max(legs.sum());
    }
    longest
}
