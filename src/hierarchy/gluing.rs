//! Which pieces of functions meet across the interfaces of a model, on any level.
//!
//! A model's patches are clamped, so just one layer of functions reaches a side. Two sides that meet
//! have the same knots up to a linear map, and halving keeps that. So the layers are matched by index.

use super::axis::Axis;
use super::region::IndexBox;
use crate::multipatch::{Interface, Side};
use crate::support::limits::MAX_BASES;

/// An interface, as it is seen from one of its sides.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Crossing {
    pub(super) from: Side,
    pub(super) to: Side,
    /// How each of the side's own directions goes on. A surface's side has only the first.
    tangents: [Tangent; MAX_BASES - 1],
}

/// A direction along an interface, in each of the two patches.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Tangent {
    from: usize,
    to: usize,
    is_reversed: bool,
}

impl Crossing {
    /// The crossings of an `interface` from its first side, and from its second.
    pub(super) fn both_ways(interface: &Interface) -> [Self; 2] {
        let [first, second] = interface.sides;
        // A side's own directions are its patch's others, in order.
        let in_patch = |side: Side, own: usize| own + usize::from(own >= side.direction);
        let forward = [0, 1].map(|own| Tangent {
            from: in_patch(first, own),
            to: in_patch(second, if interface.transposed { 1 - own } else { own }),
            is_reversed: interface.reversed[own],
        });
        let backward = forward.map(|way| Tangent { from: way.to, to: way.from, ..way });
        [
            Self { from: first, to: second, tangents: forward },
            Self { from: second, to: first, tangents: backward },
        ]
    }

    /// The part of a box of `pieces` of a `level` that reaches the side, if any does. The box is in the
    /// patch that is left, which has these `axes`.
    pub(super) fn on_side(
        &self,
        axes: &[Axis],
        level: usize,
        pieces: &IndexBox,
    ) -> Option<IndexBox> {
        let layer = layer(self.from, axes, level);
        pieces.ranges[self.from.direction].contains(&layer).then(|| {
            let mut part = pieces.clone();
            part.ranges[self.from.direction] = layer..layer + 1;
            part
        })
    }

    /// The pieces that continue a box of `pieces` of a `level`, all of which reach the side. They are in
    /// the patch that is entered, which has these `axes`.
    pub(super) fn across(&self, axes: &[Axis], level: usize, pieces: &IndexBox) -> IndexBox {
        let mut ranges = [0..1, 0..1, 0..1];
        let layer = layer(self.to, axes, level);
        ranges[self.to.direction] = layer..layer + 1;
        for tangent in &self.tangents[..axes.len() - 1] {
            let range = pieces.ranges[tangent.from].clone();
            let count = axes[tangent.to].function_count(level);
            ranges[tangent.to] =
                if tangent.is_reversed { count - range.end..count - range.start } else { range };
        }
        IndexBox { patch: self.to.patch, ranges }
    }
}

/// The index, in the direction that a `side` holds, of the functions of a `level` that reach it.
fn layer(side: Side, axes: &[Axis], level: usize) -> u64 {
    if side.end == 0 { 0 } else { axes[side.direction].function_count(level) - 1 }
}
