//! The check through which every model leaves: sides that meet have the same knots and points.
//!
//! It walks the interfaces themselves, and does not rely on the classes or the sharing that were
//! used to make them conform. Its cost follows the sides and not the nets.

use super::classes::have_same_knots;
use super::grid::{Grid, Triple};
use super::side::{Interface, Side};
use super::topology::Topology;
use crate::spline::patch::Patch;
use crate::storage::net::Net;
use crate::support::epsilons::WEIGHT_ROUNDING;
use crate::support::error::{ModelCause, Result};

/// The roundings of a map by which knots that meet may differ. A new knot inherits the difference
/// at the ends of its span and adds at most two, and a span can be halved about 53 times.
const KNOT_ROUNDINGS: f64 = 128.0;

/// How far the ratio of two sides' weights may vary, relatively: the rounding of two ratios, and as
/// much again for that of the comparison.
const RATIO_VARIATION: f64 = 4.0 * WEIGHT_ROUNDING;

/// Fails, and names the sides, unless `patches` conform along every interface and every collapsed
/// side is exactly so.
pub(super) fn check(patches: &[Patch], net_sizes: &[Triple], topology: &Topology) -> Result<()> {
    for (interface, &has_equal_weights) in
        topology.interfaces.iter().zip(&topology.has_equal_weights)
    {
        if let Some(differing) = difference(interface, has_equal_weights, patches, net_sizes) {
            let [first, second] = interface.sides.map(Side::name);
            return Err(ModelCause::NotWatertight { first, second, differing }.into());
        }
    }
    for collapse in &topology.collapses {
        let patch = collapse.side.patch;
        if !have_same_points([patches[patch].net(); 2], collapse.grids(net_sizes[patch])) {
            return Err(ModelCause::NotCollapsed(collapse.side.name()).into());
        }
    }
    Ok(())
}

/// What differs between the two sides of `interface`, if anything does.
fn difference(
    interface: &Interface,
    has_equal_weights: bool,
    patches: &[Patch],
    net_sizes: &[Triple],
) -> Option<&'static str> {
    let [first, second] = interface.sides.map(|side| &patches[side.patch].0);
    for i in 0..first.basis_count() - 1 {
        let [a, b] = interface.patch_directions(i);
        if !have_same_knots(first.basis(a), second.basis(b), interface.reversed[i], KNOT_ROUNDINGS)
        {
            return Some("knots");
        }
    }
    let nets = [first.net(), second.net()];
    let grids = interface.grids(interface.sides.map(|side| net_sizes[side.patch]));
    if !have_same_points(nets, grids) {
        return Some("points");
    }
    let is_rational = nets.iter().any(|net| net.weights.is_some());
    if is_rational && !have_like_weights(nets, grids, has_equal_weights) {
        return Some("weights");
    }
    None
}

/// Whether the points of two `grids`, each in its net, are equal bit for bit.
#[inline]
fn have_same_points(nets: [Net<'_>; 2], grids: [Grid; 2]) -> bool {
    let mut differing_bits = 0;
    grids[0].for_each_pair(grids[1], |i, j| {
        for (a, b) in nets[0].point(i).iter().zip(nets[1].point(j)) {
            differing_bits |= a.to_bits() ^ b.to_bits();
        }
    });
    differing_bits == 0
}

/// Whether the weights of two `grids`, each in its net, are equal, or else have a common factor
/// if they need not be `equal`.
fn have_like_weights(nets: [Net<'_>; 2], grids: [Grid; 2], equal: bool) -> bool {
    let first_weights = [0, 1].map(|k| nets[k].weight(grids[k].first));
    let mut are_alike = true;
    grids[0].for_each_pair(grids[1], |i, j| {
        let a = nets[0].weight(i);
        let b = nets[1].weight(j);
        are_alike &= if equal {
            a == b
        } else {
            let expected = b / first_weights[1] * first_weights[0];
            (a - expected).abs() <= RATIO_VARIATION * a
        };
    });
    are_alike
}
