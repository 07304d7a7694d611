//! How the patches of a model hang together. It depends on no knot, so refinement keeps it.

use super::classes::{self, Member};
use super::sharing::Sharing;
use super::side::{Collapse, Interface, Side};
use crate::spline::patch::Patch;
use crate::support::cancel::Pacer;
use crate::support::error::Result;
use crate::support::memory;

/// The interfaces and collapses of a model, and all that follows from them.
#[derive(Debug)]
pub(super) struct Topology {
    /// The number of directions of each patch.
    pub(super) directions: usize,
    pub(super) interfaces: Vec<Interface>,
    /// For each interface, whether its sides have equal weights. If not, they have a common factor,
    /// which a loop of patches has left over.
    pub(super) has_equal_weights: Vec<bool>,
    pub(super) collapses: Vec<Collapse>,
    pub(super) boundary: Vec<Side>,
    /// The class of each direction of one patch after another.
    pub(super) members: Vec<Member>,
    pub(super) points: Sharing,
    /// Which weights are one, if a patch has any. They are not shared along a collapsed side. A
    /// polynomial patch owns those that it shares, so it stays polynomial.
    pub(super) weights: Option<Sharing>,
}

impl Topology {
    /// Derives the rest from `interfaces` and `collapses`. A side may be in any number of them.
    pub(super) fn new(
        patches: &[Patch],
        interfaces: Vec<Interface>,
        has_equal_weights: Vec<bool>,
        collapses: Vec<Collapse>,
        pacer: &mut Pacer<'_>,
    ) -> Result<Self> {
        let count = patches.len();
        let directions = patches[0].bases().len();
        let is_polynomial = |patch: usize| patches[patch].net().weights.is_none();
        let weights = if (0..count).all(is_polynomial) {
            None
        } else {
            let equal = (0..interfaces.len()).filter(|&i| has_equal_weights[i]);
            let equal = memory::collect(equal.map(|i| interfaces[i]))?;
            Some(Sharing::new(count, directions, &equal, &[], is_polynomial, pacer)?)
        };
        Ok(Self {
            directions,
            boundary: open_sides(count, directions, &interfaces, &collapses)?,
            members: classes::classify(count, directions, &interfaces)?,
            points: Sharing::new(count, directions, &interfaces, &collapses, |_| true, pacer)?,
            weights,
            interfaces,
            has_equal_weights,
            collapses,
        })
    }

    pub(super) fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            directions: self.directions,
            interfaces: memory::copied(&self.interfaces)?,
            has_equal_weights: memory::copied(&self.has_equal_weights)?,
            collapses: memory::copied(&self.collapses)?,
            boundary: memory::copied(&self.boundary)?,
            members: memory::copied(&self.members)?,
            points: self.points.try_clone()?,
            weights: self.weights.as_ref().map(Sharing::try_clone).transpose()?,
        })
    }
}

/// The sides that are in none of `interfaces` and `collapses`, in order.
fn open_sides(
    patch_count: usize,
    directions: usize,
    interfaces: &[Interface],
    collapses: &[Collapse],
) -> Result<Vec<Side>> {
    let mut is_open = memory::filled(2 * directions * patch_count, true)?;
    let joined = interfaces.iter().flat_map(|interface| interface.sides);
    for side in joined.chain(collapses.iter().map(|collapse| collapse.side)) {
        is_open[side.number(directions)] = false;
    }
    let open = (0..is_open.len()).filter(|&number| is_open[number]);
    memory::collect(open.map(|number| Side::from_number(number, directions)))
}
