//! Giving each class of a new model one degree and one knot vector.
//!
//! Knots of different members that are nearly equal become one, so that the union has no slivers.
//! That moves knots, and so changes the shape. The caller measures the change.

use super::carry::WORK_PER_KNOT;
use super::changes::Changes;
use super::classes::{self, have_same_knots, knot_rounding};
use super::knot_groups::{KEPT_ROUNDINGS, KnotGroups, Mark, MemberView};
use super::topology::Topology;
use crate::basis::{Basis, Run};
use crate::spline::patch::Patch;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::options::Options;

/// What makes the members of each class alike: first the moves, and then the exact changes.
pub(super) struct Union {
    /// Sorted by member, and then by knot.
    pub(super) moves: Vec<KnotMove>,
    pub(super) changes: Changes,
}

/// A knot of one member that goes to the place of a neighbour's.
pub(super) struct KnotMove {
    pub(super) member: usize,
    from: f64,
    to: f64,
    /// The distance between the two, as a share of the domain.
    pub(super) share: f64,
}

/// What the members of one class have in common.
#[derive(Clone, Copy)]
struct ClassSummary {
    /// The highest degree.
    degree: usize,
    /// The largest rounding of a knot, as a share of the domain.
    rounding: f64,
    /// Whether they have the same knots already. Such a class is left as it is, however close its
    /// knots are to each other.
    conforms: bool,
}

/// Unites the knots of clamped `patches`. Those of a member merge within the knot tolerance, or within
/// its share of the domain in `merge_shares`. For each class, `widest_merges` has the share of the domain
/// beyond which knots stay apart whatever the knot tolerance is.
pub(super) fn unite(
    patches: &[Patch],
    topology: &Topology,
    merge_shares: &[f64],
    widest_merges: &[f64],
    options: &Options,
) -> Result<Union> {
    let members = &topology.members;
    let bases = classes::bases(patches)?;
    let summaries = summarise(&bases, topology)?;
    let domains = memory::collect(bases.iter().map(|basis| <[f64; 2]>::from(basis.domain())))?;
    let view = |number: usize| MemberView {
        number,
        member: members[number],
        breaks: &domains[number],
        rounding: knot_rounding(bases[number]),
    };
    let length = |number: usize| domains[number][1] - domains[number][0];

    let mut marks = Vec::new();
    for (number, basis) in bases.iter().enumerate() {
        let class = members[number].class;
        let summary = summaries[class];
        if !summary.conforms {
            let wanted = (options.knot_tolerance / length(number)).max(merge_shares[number]);
            // Knots that the least precise member cannot tell apart must merge in any case.
            let share = wanted.min(widest_merges[class]).max(2.0 * summary.rounding);
            let own = basis.interior_runs(summary.degree);
            memory::extend(
                &mut marks,
                own.map(|run| Mark::new(view(number), run, share * length(number))),
            )?;
        }
    }
    let groups = KnotGroups::new(marks, members.len())?;

    let mut pacer = options.cancel.pacer();
    let mut moves = Vec::new();
    let mut changes = Changes::new(members.len(), options)?;
    for (number, basis) in bases.iter().enumerate() {
        let patch = number / topology.directions;
        for knot in groups.knots_for(view(number)).map_err(|error| error.at("patch", patch))? {
            pacer.advance(WORK_PER_KNOT)?;
            let to = knot.run.knot;
            let given = knot.given.unwrap_or(Run::new(to, 0));
            if given.knot != to {
                let share = (to - given.knot).abs() / length(number);
                memory::push(&mut moves, KnotMove { member: number, from: given.knot, to, share })?;
            }
            changes.insert(Run::new(to, knot.run.multiplicity - given.multiplicity))?;
        }
        changes.finish_direction(summaries[members[number].class].degree - basis.degree)?;
    }
    Ok(Union { moves, changes })
}

/// The summary of each class, at the number that names it. `bases` has the basis of each member.
fn summarise(bases: &[Basis<'_>], topology: &Topology) -> Result<Vec<ClassSummary>> {
    let empty = ClassSummary { degree: 0, rounding: 0.0, conforms: true };
    let mut summaries = memory::filled(bases.len(), empty)?;
    for (&basis, member) in bases.iter().zip(&topology.members) {
        let summary = &mut summaries[member.class];
        let (start, end) = basis.domain();
        summary.degree = summary.degree.max(basis.degree);
        summary.rounding = summary.rounding.max(knot_rounding(basis) / (end - start));
    }
    for interface in &topology.interfaces {
        for pair in classes::pairs(interface, topology.directions) {
            let [a, b] = pair.members;
            summaries[topology.members[a].class].conforms &=
                have_same_knots(bases[a], bases[b], pair.reversed, KEPT_ROUNDINGS);
        }
    }
    Ok(summaries)
}

/// Copies of `patches` with their knots moved and their points kept.
pub(super) fn with_moves(patches: &[Patch], moves: &[KnotMove]) -> Result<Vec<Patch>> {
    let directions = patches[0].bases().len();
    let mut moved = memory::try_collect(patches.iter().map(Patch::try_clone))?;
    for own_moves in moves.chunk_by(|a, b| a.member == b.member) {
        let member = own_moves[0].member;
        for knot in moved[member / directions].0.knots_mut(member % directions) {
            let index = own_moves.partition_point(|one| one.from < *knot);
            if let Some(one) = own_moves.get(index).filter(|one| one.from == *knot) {
                *knot = one.to;
            }
        }
    }
    Ok(moved)
}
