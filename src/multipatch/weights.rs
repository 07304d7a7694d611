//! Making the weights of sides that meet agree.
//!
//! Scaling all weights of a patch keeps its shape, so patches are scaled until their sides have
//! equal weights. Round a loop of patches a factor can be left over. The interface that closes such
//! a loop keeps it, and its sides have proportional weights.

use super::Scale;
use super::side_shape::Agreement;
use crate::spline::patch::Patch;
use crate::storage::net::Net;
use crate::storage::{Storage, per_direction};
use crate::support::epsilons::SIX_DIGITS;
use crate::support::error::Result;
use crate::support::memory;

/// The relative difference up to which two weights are taken for one.
#[derive(Clone, Copy)]
pub(super) struct WeightTolerance(f64);

impl WeightTolerance {
    /// A difference must be one that a file's rounding explains. It must also be harmless: changing
    /// weights by a share moves a patch by up to that share of its diameter.
    pub(super) fn new(tolerance: f64, scale: Scale) -> Self {
        Self(SIX_DIGITS.min(tolerance / scale.diameter))
    }

    /// Whether weights in this `ratio` count as equal.
    fn is_one(self, ratio: f64) -> bool {
        (ratio - 1.0).abs() <= self.0
    }
}

/// An interface as one of its patches sees it.
struct Neighbour {
    patch: usize,
    neighbour: usize,
    /// The patch's weights over the neighbour's.
    ratio: f64,
}

/// Scales the weights of whole patches so that they agree across interfaces. Says for each of
/// `agreements` whether they then do.
pub(super) fn scale_patches(
    patches: &mut [Patch],
    agreements: &[Agreement],
    tolerance: WeightTolerance,
) -> Result<Vec<bool>> {
    let factors = spread_factors(patches, agreements, tolerance)?;
    for (index, (patch, &factor)) in patches.iter_mut().zip(&factors).enumerate() {
        if factor != 1.0 {
            *patch = scaled(patch, factor).map_err(|error| error.at("patch", index))?;
        }
    }
    memory::collect(agreements.iter().map(|agreement| {
        let [first, second] = agreement.interface.sides.map(|side| factors[side.patch]);
        tolerance.is_one(first * agreement.weight_ratio / second)
    }))
}

/// The factor for each patch's weights. One patch of each connected piece keeps its weights, a
/// polynomial one if there is any, and the factors spread from it across the interfaces.
fn spread_factors(
    patches: &[Patch],
    agreements: &[Agreement],
    tolerance: WeightTolerance,
) -> Result<Vec<f64>> {
    let neighbours = sorted_neighbours(agreements)?;
    let mut factors = memory::filled(patches.len(), 1.0)?;
    let mut is_reached = memory::filled(patches.len(), false)?;
    let mut pending = Vec::new();
    let polynomial = (0..patches.len()).filter(|&index| patches[index].net().weights.is_none());
    for seed in polynomial.chain(0..patches.len()) {
        if is_reached[seed] {
            continue;
        }
        is_reached[seed] = true;
        memory::push(&mut pending, seed)?;
        while let Some(patch) = pending.pop() {
            let first = neighbours.partition_point(|entry| entry.patch < patch);
            for entry in neighbours[first..].iter().take_while(|entry| entry.patch == patch) {
                if !is_reached[entry.neighbour] {
                    let factor = factors[patch] * entry.ratio;
                    factors[entry.neighbour] = if tolerance.is_one(factor) { 1.0 } else { factor };
                    is_reached[entry.neighbour] = true;
                    memory::push(&mut pending, entry.neighbour)?;
                }
            }
        }
    }
    Ok(factors)
}

/// Each interface from both of its sides, sorted by patch.
fn sorted_neighbours(agreements: &[Agreement]) -> Result<Vec<Neighbour>> {
    let mut neighbours = memory::with_capacity(2 * agreements.len())?;
    for &Agreement { interface, weight_ratio } in agreements {
        let [first, second] = interface.sides.map(|side| side.patch);
        neighbours.push(Neighbour { patch: first, neighbour: second, ratio: weight_ratio });
        neighbours.push(Neighbour { patch: second, neighbour: first, ratio: 1.0 / weight_ratio });
    }
    neighbours.sort_unstable_by(|a, b| {
        (a.patch, a.neighbour).cmp(&(b.patch, b.neighbour)).then(a.ratio.total_cmp(&b.ratio))
    });
    Ok(neighbours)
}

/// `patch` with every weight multiplied by `factor`.
fn scaled(patch: &Patch, factor: f64) -> Result<Patch> {
    let net = patch.net();
    let weights = memory::collect((0..net.point_count()).map(|i| net.weight(i) * factor))?;
    let net = Net::rational(net.dim, net.points, &weights);
    net.check_result()?;
    let directions = patch.bases().len();
    let bases = per_direction(directions, |d| patch.0.basis(d));
    Storage::copy_of(&bases[..directions], net, true).map(Patch)
}
