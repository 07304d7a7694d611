//! The curve or surface that a side is, and whether two of them agree.

use super::key_tree::extremes;
use super::matching::Rule;
use super::side::{Interface, Side};
use crate::evaluation::Evaluation;
use crate::operations::bundle::DirectionView;
use crate::operations::{gate, reshaping};
use crate::spline::patch::Patch;
use crate::storage::Storage;
use crate::storage::net::distance;
use crate::support::error::{ModelCause, Result};
use crate::support::memory;
use crate::support::options::Options;

/// A side is probed at this parameter and at its mirror image. It is no knot that anyone would
/// choose, so no jump lies there.
pub(super) const PROBE: f64 = 0.312_745_190_836_417;

/// Probes of sides that agree are at most this many tolerances apart: one for the sides, and one
/// to spare for the rounding of the evaluation.
pub(super) const PROBE_SLACK: f64 = 2.0;

/// A side as a spline on the unit domain.
pub(super) struct SideShape {
    pub(super) side: Side,
    spline: Storage,
    /// Its 2 or 4 points at the probes. Bit i of a probe's number says whether its parameter is
    /// mirrored in direction i.
    probes: Vec<f64>,
}

/// Two sides that agree within the tolerance.
#[derive(Clone, Copy)]
pub(super) struct Agreement {
    pub(super) interface: Interface,
    /// The first side's weights over the second's.
    pub(super) weight_ratio: f64,
}

impl SideShape {
    /// Takes `side` from its clamped `patch`.
    pub(super) fn new(patch: &Patch, side: Side) -> Result<Self> {
        let (start, end) = patch.basis(side.direction)?.domain();
        Self::of_spline(side, patch.along(side.direction)?.slice([start, end][side.end])?)
    }

    /// The shape of `spline`, which is `side` or a part of it.
    pub(super) fn of_spline(side: Side, mut spline: Storage) -> Result<Self> {
        let directions = spline.basis_count();
        for direction in 0..directions {
            let knots = spline.basis(direction).mapped((0.0, 1.0))?;
            spline.knots_mut(direction).copy_from_slice(&knots);
        }
        let [low, high] = [PROBE, 1.0 - PROBE];
        let sites: &[f64] = if directions == 1 {
            &[low, high]
        } else {
            &[low, low, high, low, low, high, high, high]
        };
        let probes = Evaluation::of_patch(&spline, sites, 0)?.to_vec()?;
        Ok(Self { side, spline, probes })
    }

    /// The number of coordinates in its net, as a measure of the work on it.
    pub(super) fn size(&self) -> usize {
        self.spline.net().points.len()
    }

    /// The number of values that [`push_key`](Self::push_key) appends, for points of `dim`
    /// coordinates.
    pub(super) fn key_length(dim: usize) -> usize {
        4 * dim
    }

    /// Appends the bounding boxes of the probes and of the corners. No orientation changes them, and
    /// they move no further than the side does, so sides that agree have keys that agree.
    pub(super) fn push_key(&self, keys: &mut Vec<f64>) -> Result<()> {
        let net = self.spline.net();
        let row = self.spline.basis(0).point_count();
        let count = net.point_count();
        let corners = [0, row - 1, count - row, count - 1];
        for c in 0..net.dim {
            memory::extend(keys, extremes(self.probes[c..].iter().step_by(net.dim).copied()))?;
            memory::extend(keys, extremes(corners.iter().map(|&corner| net.point(corner)[c])))?;
        }
        Ok(())
    }

    /// How this side agrees with `other` within `tolerance`, if it does. If they agree in two
    /// orientations, the strict rule fails and sewing takes the first.
    pub(super) fn agreement(
        &self,
        other: &Self,
        tolerance: f64,
        rule: Rule,
        options: &Options,
    ) -> Result<Option<Agreement>> {
        let sides = [self.side, other.side];
        let mut found = None;
        for orientation in 0..Interface::orientation_count(self.spline.basis_count() + 1) {
            let interface = Interface::oriented(sides, orientation);
            if !self.probes_agree(other, &interface, tolerance) {
                continue;
            }
            let turned = other.turned(&interface)?;
            // The control points alone decide, since it is they that a weld moves.
            if gate::measure(&self.spline, &turned, f64::INFINITY, options)?.is_within(tolerance) {
                let weight_ratio = self.spline.net().weight(0) / turned.net().weight(0);
                if found.is_some() {
                    let [first, second] = sides.map(Side::name);
                    return Err(ModelCause::TwoWays { first, second }.into());
                }
                found = Some(Agreement { interface, weight_ratio });
                if rule == Rule::Sewing {
                    break;
                }
            }
        }
        Ok(found)
    }

    /// Whether each probe is near the one of `other` that `interface` pairs it with. This cheap test
    /// rules out most orientations.
    fn probes_agree(&self, other: &Self, interface: &Interface, tolerance: f64) -> bool {
        let dim = self.spline.net().dim;
        self.probes.chunks_exact(dim).enumerate().all(|(number, probe)| {
            let [first, second] =
                [0, 1].map(|i| (number >> i & 1) ^ usize::from(interface.reversed[i]));
            let partner =
                if interface.transposed { second + 2 * first } else { first + 2 * second };
            distance(probe, &other.probes[partner * dim..][..dim]) <= PROBE_SLACK * tolerance
        })
    }

    /// This side, the second of `interface`, with its directions as the first side has them.
    fn turned(&self, interface: &Interface) -> Result<Storage> {
        let directions = self.spline.basis_count();
        let order = if interface.transposed { [1, 0] } else { [0, 1] };
        let mut turned = reshaping::permute(&self.spline, &order[..directions])?;
        for direction in (0..directions).filter(|&i| interface.reversed[i]) {
            turned = DirectionView { storage: &turned, direction }.reverse()?;
        }
        Ok(turned)
    }
}
