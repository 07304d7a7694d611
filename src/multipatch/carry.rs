//! Carrying the refinements that a caller asks for through their classes.

use super::changes::Changes;
use super::classes::{self, knot_rounding};
use super::knot_groups::{KnotGroups, Mark, MemberView};
use super::topology::Topology;
use crate::basis::{Basis, Refinement, Target, runs};
use crate::spline::patch::Patch;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::options::Options;

/// Placing one knot in a member costs about this many multiplications.
pub(super) const WORK_PER_KNOT: usize = 64;

/// A refinement of one direction of one patch.
pub(super) struct Request<'a> {
    /// The number of that direction among all members.
    pub(super) member: usize,
    pub(super) refinement: Refinement<'a>,
}

/// What carries each of `requests` through its class. A class takes the highest raise, and each knot
/// as often as any member asks for it. Knots that members ask for within the knot tolerance of each
/// other become one.
pub(super) fn carry(
    patches: &[Patch],
    topology: &Topology,
    requests: &[Request<'_>],
    options: &Options,
) -> Result<Changes> {
    let members = &topology.members;
    let bases = classes::bases(patches)?;
    let mut pacer = options.cancel.pacer();
    let mut raises = memory::filled(members.len(), 0)?;
    for request in requests {
        let class = members[request.member].class;
        raises[class] = request.refinement.raise_by.max(raises[class]);
    }

    let mut marks = Vec::new();
    for (index, request) in requests.iter().enumerate() {
        let number = request.member;
        let member = members[number];
        let basis = bases[number];
        let refinement = Refinement::new(raises[member.class], request.refinement.knots);
        let added = knots_to_add(basis, refinement, options)
            .map_err(|error| error.at("refinement", index))?;
        let breaks = breaks(basis)?;
        let view = MemberView { number, member, breaks: &breaks, rounding: knot_rounding(basis) };
        let own_marks = runs(&added).map(|run| Mark::new(view, run, options.knot_tolerance));
        memory::extend(&mut marks, own_marks)?;
        pacer.advance((breaks.len() + added.len()).saturating_mul(WORK_PER_KNOT))?;
    }
    let groups = KnotGroups::new(marks, members.len())?;

    let mut changes = Changes::new(members.len(), options)?;
    for (number, (&basis, &member)) in bases.iter().zip(members).enumerate() {
        if groups.has_knots(member.class) {
            let breaks = breaks(basis)?;
            let view =
                MemberView { number, member, breaks: &breaks, rounding: knot_rounding(basis) };
            let patch = number / topology.directions;
            for knot in groups.knots_for(view).map_err(|error| error.at("patch", patch))? {
                pacer.advance(WORK_PER_KNOT)?;
                changes.insert(knot.run)?;
            }
        }
        changes.finish_direction(raises[member.class])?;
    }
    Ok(changes)
}

/// The sorted knots that `refinement` adds to `basis`, once they are checked, snapped and counted as
/// `options` say. A knot within rounding of an existing one always snaps to it, since the caller may
/// have computed it in a neighbour's parameter.
fn knots_to_add(
    basis: Basis<'_>,
    refinement: Refinement<'_>,
    options: &Options,
) -> Result<Vec<f64>> {
    let mut snapping = options.for_exact_steps();
    snapping.knot_mode = options.knot_mode;
    snapping.knot_tolerance = options.knot_tolerance.max(knot_rounding(basis));
    let mut scratch = Vec::new();
    let target = Target::new(basis, refinement, 0, &snapping, &mut scratch)?;
    // Writing the refined vector is what checks its multiplicities.
    target.write(&mut memory::filled(target.knot_count, 0.0)?)?;
    memory::copied(target.added)
}

/// The distinct knots of the domain of `basis`.
fn breaks(basis: Basis<'_>) -> Result<Vec<f64>> {
    let (_, end) = basis.domain();
    memory::collect(basis.spans().map(|span| span.start).chain([end]))
}
