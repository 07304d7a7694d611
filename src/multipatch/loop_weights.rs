//! Making weights proportional across the interfaces that close a loop with a factor left over.
//!
//! Two rational sides with the same points are the same curve only if their weights have one ratio
//! all along. Such interfaces can meet at corners, so the work is done on the model's distinct
//! weights, and interfaces that tie the same two weights get the same ratio.

use super::disjoint_sets::DisjointSets;
use super::grid::Triple;
use super::numbering::Numbering;
use super::sharing::Sharing;
use super::topology::Topology;
use crate::spline::patch::Patch;
use crate::support::epsilons::WEIGHT_ROUNDING;
use crate::support::error::Result;
use crate::support::memory;

/// Correcting one weight can upset a tie that was met before. A corner of a volume is in at most
/// three loops, so a correction is handed on at most three times.
const PASSES: usize = 4;

/// Two distinct weights that meet across an interface.
#[derive(Clone, Copy)]
struct Tie {
    /// The number of the weight on the side with the greater weights.
    heavy: usize,
    /// The number of the weight on the other side.
    light: usize,
    interface: usize,
}

/// A distinct weight of the model.
#[derive(Clone, Copy)]
struct Weight {
    value: f64,
    /// Whether a polynomial patch has it, so that it must stay 1.
    is_fixed: bool,
}

/// Corrects the weights of `patches`, in which those that `sharing` shares are equal already. Gives
/// the largest change of a weight, relative to its new value.
pub(super) fn make_proportional(
    patches: &mut [Patch],
    net_sizes: &[Triple],
    topology: &Topology,
    sharing: &Sharing,
) -> Result<f64> {
    if !topology.has_equal_weights.contains(&false) {
        return Ok(0.0);
    }
    let numbering = Numbering::new(sharing, memory::copied(net_sizes)?)?;
    let numbers =
        memory::try_collect((0..patches.len()).map(|patch| numbering.of_patch(patch, sharing)))?;
    let mut weights = memory::filled(numbering.count(), Weight { value: 1.0, is_fixed: false })?;
    for (patch, numbers) in patches.iter().zip(&numbers) {
        let net = patch.net();
        for (point, &number) in numbers.iter().enumerate() {
            weights[number].value = net.weight(point);
            weights[number].is_fixed |= net.weights.is_none();
        }
    }

    let ties = find_ties(topology, net_sizes, &numbers, &weights)?;
    let ratios = common_ratios(&ties, &weights, topology.interfaces.len())?;
    for _ in 0..PASSES {
        for tie in &ties {
            meet(tie, ratios[tie.interface], &mut weights);
        }
    }

    let mut largest_change = 0.0_f64;
    for (patch, numbers) in patches.iter_mut().zip(&numbers) {
        let (_, net) = patch.0.parts_mut();
        for (slot, &number) in net.weights.iter_mut().zip(numbers) {
            let value = weights[number].value;
            largest_change = largest_change.max((value - *slot).abs() / value);
            *slot = value;
        }
        patch.net().check_result()?;
    }
    Ok(largest_change)
}

/// The ties of every interface without equal weights, sorted by their weights. `numbers` has the
/// number of each weight of each patch.
fn find_ties(
    topology: &Topology,
    net_sizes: &[Triple],
    numbers: &[Vec<usize>],
    weights: &[Weight],
) -> Result<Vec<Tie>> {
    let mut ties = Vec::new();
    for (index, interface) in topology.interfaces.iter().enumerate() {
        if topology.has_equal_weights[index] {
            continue;
        }
        let patches = interface.sides.map(|side| side.patch);
        let grids = interface.grids(patches.map(|patch| net_sizes[patch]));
        let on_side = |k: usize| grids[k].indices().map(move |point| numbers[patches[k]][point]);
        let [first, second] = [0, 1].map(|k| weights[numbers[patches[k]][grids[k].first]].value);
        let heavy_side = usize::from(second > first);
        let pairs = on_side(heavy_side).zip(on_side(1 - heavy_side));
        memory::extend(
            &mut ties,
            pairs.map(|(heavy, light)| Tie { heavy, light, interface: index }),
        )?;
    }
    ties.sort_unstable_by_key(|tie| (tie.heavy, tie.light, tie.interface));
    Ok(ties)
}

/// For each interface that has `ties`, the ratio of heavy to light weights that it is to have.
fn common_ratios(ties: &[Tie], weights: &[Weight], interface_count: usize) -> Result<Vec<f64>> {
    let mut sets = DisjointSets::new(interface_count)?;
    for pair in ties.windows(2) {
        if pair[0].heavy == pair[1].heavy && pair[0].light == pair[1].light {
            sets.unite(pair[0].interface, pair[1].interface, false, |interface| interface);
        }
    }
    let mut ratios = memory::filled(interface_count, 1.0)?;
    for tie in ties {
        ratios[sets.root(tie.interface).to] = weights[tie.heavy].value / weights[tie.light].value;
    }
    memory::collect((0..interface_count).map(|interface| ratios[sets.root(interface).to]))
}

/// Gives the weights of `tie` the `ratio`, by changing the light one unless that is fixed.
fn meet(tie: &Tie, ratio: f64, weights: &mut [Weight]) {
    let heavy = weights[tie.heavy];
    let light = weights[tie.light];
    if (heavy.value / ratio - light.value).abs() <= WEIGHT_ROUNDING * light.value {
        return;
    }
    if !light.is_fixed {
        weights[tie.light].value = heavy.value / ratio;
    } else if !heavy.is_fixed {
        weights[tie.heavy].value = light.value * ratio;
    }
}
