//! Giving shared points and weights the same bits, by copying them from their owners.

use super::grid::{self, Triple};
use super::loop_weights;
use super::sharing::Sharing;
use super::topology::Topology;
use crate::spline::patch::Patch;
use crate::support::error::Result;
use crate::support::memory;
use std::cell::Cell;

/// The most that a weld changed.
pub(super) struct Movement {
    /// The largest change of a coordinate.
    pub(super) coordinate: f64,
    /// The largest change of a weight, relative to its new value.
    pub(super) weight: f64,
}

/// Welds `patches`, whose knots conform under `topology`.
pub(super) fn weld(patches: &mut [Patch], topology: &Topology) -> Result<Movement> {
    let net_sizes = grid::net_sizes(patches)?;
    let dim = patches[0].net().dim;
    // A patch can own points of its own sides, so the arrays are read and written through cells.
    let mut points = memory::with_capacity(patches.len())?;
    let mut weights = memory::with_capacity(patches.len())?;
    for patch in patches.iter_mut() {
        let (_, net) = patch.0.parts_mut();
        points.push(Cell::from_mut(net.points).as_slice_of_cells());
        weights.push(Cell::from_mut(net.weights).as_slice_of_cells());
    }
    // With a constant dimension, the loop over the coordinates is unrolled.
    let coordinate = match dim {
        2 => weld_points(2, &points, &topology.points, &net_sizes),
        3 => weld_points(3, &points, &topology.points, &net_sizes),
        _ => weld_points(dim, &points, &topology.points, &net_sizes),
    };
    let mut weight = 0.0;
    if let Some(sharing) = &topology.weights {
        weight = weld_weights(&weights, sharing, &net_sizes);
        weight += (1.0 + weight)
            * loop_weights::make_proportional(patches, &net_sizes, topology, sharing)?;
    }
    Ok(Movement { coordinate, weight })
}

/// Copies each shared point from its owner, and gives the largest change of a coordinate. `points`
/// has the array of each patch.
#[inline(always)]
fn weld_points(
    dim: usize,
    points: &[&[Cell<f64>]],
    sharing: &Sharing,
    net_sizes: &[Triple],
) -> f64 {
    let mut largest_change = 0.0;
    for part in sharing.parts().filter(|&part| sharing.owner(part) != part) {
        let owner = sharing.owner(part);
        let targets = points[sharing.patch_of(part)];
        let sources = points[sharing.patch_of(owner)];
        let owner_grid = sharing.as_seen_from(part, sharing.grid(owner, net_sizes));
        sharing.grid(part, net_sizes).for_each_pair(
            owner_grid,
            #[inline(always)]
            |to, from| {
                let point = &sources[from * dim..][..dim];
                for (target, source) in targets[to * dim..][..dim].iter().zip(point) {
                    let change = (target.replace(source.get()) - source.get()).abs();
                    // This is faster than `max`, which must look for NaN.
                    if change > largest_change {
                        largest_change = change;
                    }
                }
            },
        );
    }
    largest_change
}

/// Copies each shared weight from its owner, and gives the largest relative change. `weights` has
/// the array of each patch. That of a polynomial patch is empty, and stands for weights of 1.
fn weld_weights(weights: &[&[Cell<f64>]], sharing: &Sharing, net_sizes: &[Triple]) -> f64 {
    let mut largest_change = 0.0_f64;
    for part in sharing.parts().filter(|&part| sharing.owner(part) != part) {
        let owner = sharing.owner(part);
        let targets = weights[sharing.patch_of(part)];
        let sources = weights[sharing.patch_of(owner)];
        if targets.is_empty() {
            continue;
        }
        let owner_grid = sharing.as_seen_from(part, sharing.grid(owner, net_sizes));
        sharing.grid(part, net_sizes).for_each_pair(owner_grid, |to, from| {
            let weight = if sources.is_empty() { 1.0 } else { sources[from].get() };
            largest_change =
                largest_change.max((targets[to].replace(weight) - weight).abs() / weight);
        });
    }
    largest_change
}
