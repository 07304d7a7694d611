//! Giving shared points and weights the same bits.

use super::sharing::{Sharing, Triple};
use super::sides::Meetings;
use crate::spline::patch::Patch;
use crate::storage::net::Net;
use crate::storage::{Storage, per_direction};
use crate::support::error::Result;
use crate::support::limits::SIX_DIGITS;
use crate::support::memory;

/// Scales the weights of whole patches to agree across interfaces, spreading from polynomial ones.
/// Says for each interface whether they then do, which round a loop they need not.
pub(super) fn scale_weights(patches: &mut [Patch], meetings: &Meetings) -> Result<Vec<bool>> {
    let is_one = |ratio: f64| (ratio - 1.0).abs() <= SIX_DIGITS;
    let ends = meetings
        .interfaces
        .iter()
        .zip(&meetings.ratios)
        .map(|(interface, &ratio)| (interface.sides.map(|side| side.patch), ratio));
    let mut edges = memory::collect(
        ends.clone().flat_map(|([a, b], ratio)| [(a, b, ratio), (b, a, 1.0 / ratio)]),
    )?;
    edges.sort_unstable_by(|a, b| (a.0, a.1).cmp(&(b.0, b.1)).then(a.2.total_cmp(&b.2)));
    let (mut scales, mut queue): (Vec<Option<f64>>, _) =
        (memory::filled(patches.len(), None)?, memory::with_capacity(patches.len())?);
    for root in
        (0..patches.len()).filter(|&i| patches[i].net().weights.is_none()).chain(0..patches.len())
    {
        queue.extend(scales[root].is_none().then_some((root, *scales[root].get_or_insert(1.0))));
        while let Some((patch, scale)) = queue.pop() {
            let from = edges.partition_point(|edge| edge.0 < patch);
            for &(_, next, ratio) in edges[from..].iter().take_while(|edge| edge.0 == patch) {
                let own = if is_one(scale * ratio) { 1.0 } else { scale * ratio };
                queue.extend(scales[next].is_none().then(|| (next, *scales[next].insert(own))));
            }
        }
    }
    let scale = |patch: usize| scales[patch].unwrap_or(1.0);
    for (i, patch) in patches.iter_mut().enumerate().filter(|(i, _)| scale(*i) != 1.0) {
        let (net, count) = (patch.net(), patch.bases().len());
        let weights = memory::collect((0..net.point_count()).map(|k| net.weight(k) * scale(i)))?;
        let scaled = Net::rational(net.dim, net.points, &weights);
        scaled.check_result().map_err(|error| error.at("patch", i))?;
        *patch = Patch(Storage::copy_of(
            &per_direction(count, |d| patch.0.basis(d))[..count],
            scaled,
            true,
        )?);
    }
    memory::collect(ends.map(|([a, b], ratio)| is_one(scale(a) * ratio / scale(b))))
}

/// Copies each shared point, or weight, from its owner. Gives the most that a coordinate moved, or
/// that a weight did relative to itself.
pub(super) fn weld<const WEIGHTS: bool>(
    patches: &mut [Patch],
    sharing: &Sharing,
    counts: &[Triple],
) -> Result<f64> {
    match if WEIGHTS { 1 } else { patches[0].net().dim } {
        2 => weld_values::<WEIGHTS>(2, patches, sharing, counts),
        3 => weld_values::<WEIGHTS>(3, patches, sharing, counts),
        dim => weld_values::<WEIGHTS>(dim, patches, sharing, counts),
    }
}

#[inline(always)]
fn weld_values<const WEIGHTS: bool>(
    dim: usize,
    patches: &mut [Patch],
    sharing: &Sharing,
    counts: &[Triple],
) -> Result<f64> {
    let arrays = memory::collect(patches.iter_mut().map(|patch| {
        let net = patch.0.parts_mut().1;
        std::cell::Cell::from_mut(if WEIGHTS { net.weights } else { net.points })
            .as_slice_of_cells()
    }))?;
    let (mut moved, one) = (0.0_f64, [std::cell::Cell::new(1.0)]);
    for number in sharing.parts(None).filter(|&number| sharing.owner(number) != number) {
        let (own, owner) =
            (sharing.part(number, counts), sharing.part(sharing.owner(number), counts));
        let (to, from) = (arrays[own.patch], arrays[owner.patch]);
        if to.is_empty() {
            continue;
        }
        own.lattice.for_each_pair(
            sharing.follow(number, owner.lattice, owner.sizes),
            own.sizes,
            #[inline(always)]
            |at, source| {
                // A polynomial patch has weights of 1.
                let source = if from.is_empty() { &one[..] } else { &from[source * dim..][..dim] };
                for (slot, value) in to[at * dim..][..dim].iter().zip(source) {
                    let change = (slot.replace(value.get()) - value.get()).abs();
                    let change = if WEIGHTS { change / value.get() } else { change };
                    // `max` would wait for its last result, to look for NaN.
                    moved = if change > moved { change } else { moved };
                }
            },
        );
    }
    Ok(moved)
}
