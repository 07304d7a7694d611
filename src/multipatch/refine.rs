//! Refining a model.

use super::carry::{self, Request};
use super::changes::Changes;
use super::{Multipatch, weld};
use crate::basis::Refinement;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::options::Options;

/// A bound is multiplied by this to cover the rounding of the few operations that compute it.
const ROUNDED_UP: f64 = 1.0 + 16.0 * f64::EPSILON;

impl Multipatch {
    /// Applies each refinement to a patch and direction, and carries it through their class. A class that
    /// is named more than once takes the highest raise, and each knot as often as any asks for it.
    ///
    /// Knots that different directions of a class ask for become one if they are within the knot
    /// tolerance. No existing knot moves, so the shape is kept.
    pub fn elevate_refine(
        &self,
        refinements: &[(usize, usize, Refinement<'_>)],
        options: &Options,
    ) -> Result<Self> {
        let mut requests = memory::with_capacity(refinements.len())?;
        for (index, &(patch, direction, refinement)) in refinements.iter().enumerate() {
            let basis = self.patch(patch).and_then(|named| named.basis(direction));
            basis.map_err(|error| error.at("refinement", index))?;
            let member = patch * self.topology.directions + direction;
            requests.push(Request { member, refinement });
        }
        self.refined(&carry::carry(&self.patches, &self.topology, &requests, options)?, options)
    }

    /// Raises every direction by `raise_by`, and cuts every span into `parts` equal parts.
    pub fn refine_uniformly(
        &self,
        raise_by: usize,
        parts: usize,
        options: &Options,
    ) -> Result<Self> {
        self.refined(&Changes::uniform(&self.patches, raise_by, parts, options)?, options)
    }

    /// Refines each patch on its own, and then copies every shared point from its owner.
    ///
    /// Unlike a new model, the result is not measured at the gate, which would cost more than the
    /// refinement. It need not be. No knot moves, so each patch is refined exactly, and only the weld
    /// changes a shape. That changes a net on fixed bases: a patch moves no further than its farthest
    /// point, plus its diameter times the largest relative change of a weight.
    fn refined(&self, changes: &Changes, options: &Options) -> Result<Self> {
        let mut patches = changes.apply(&self.patches, options)?;
        let movement = weld::weld(&mut patches, &self.topology)?;
        let dim = patches[0].net().dim as f64;
        let moved = movement.coordinate * dim.sqrt() + movement.weight * self.scale.diameter;
        // The bound excludes the refinement's rounding, so a weld no larger than that adds nothing.
        let error_bound = if moved > self.scale.rounding {
            (self.error_bound + moved) * ROUNDED_UP
        } else {
            self.error_bound
        };
        Self::checked(
            patches,
            self.topology.try_clone()?,
            self.scale,
            error_bound,
            self.origin.try_clone()?,
        )
    }
}
