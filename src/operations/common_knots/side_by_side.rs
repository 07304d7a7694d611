//! Bundles on one basis as a single, wider bundle, and back.

use crate::basis::{Basis, Nesting};
use crate::operations::bundle::Bundle;
use crate::storage::net::Net;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::options::Options;

/// One bundle of all the curves of `members`, refined to `basis`. Missing coordinates are 0, and
/// missing weights 1.
pub(super) fn combine(members: &[&Bundle], basis: Basis<'_>, options: &Options) -> Result<Bundle> {
    let dim = members.iter().map(|member| member.dim).fold(0, usize::max);
    let width = members.iter().map(|member| member.width).sum();
    let is_rational = members.iter().any(|member| !member.weights.is_empty());
    let like = Net { dim, points: &[], weights: is_rational.then_some(&[]) };
    let mut all = Bundle::blank(basis, width, like)?;
    let mut first_curve = 0;
    for member in members {
        options.cancel.poll()?;
        let refined = member.refined_cancellably(&Nesting::new(member.basis(), basis), options)?;
        let net = refined.net();
        for i in 0..net.point_count() {
            let at = i / member.width * width + first_curve + i % member.width;
            all.points[at * dim..][..net.dim].copy_from_slice(net.point(i));
            if is_rational {
                all.weights[at] = net.weight(i);
            }
        }
        first_curve += member.width;
    }
    Ok(all)
}

/// The curves of `all`, dealt out to bundles with the widths and kinds of points of `members`. A
/// polynomial member drops its weights, so the parts must be measured afresh.
pub(super) fn separate(all: &Bundle, members: &[&Bundle]) -> Result<Vec<Bundle>> {
    let mut parts = memory::with_capacity(members.len())?;
    let mut first_curve = 0;
    for member in members {
        let mut part = Bundle::blank(all.basis(), member.width, member.net())?;
        for (i, point) in part.points.chunks_exact_mut(member.dim).enumerate() {
            let at = i / member.width * all.width + first_curve + i % member.width;
            point.copy_from_slice(&all.net().point(at)[..member.dim]);
            if let Some(weight) = part.weights.get_mut(i) {
                *weight = all.weights[at];
            }
        }
        parts.push(part);
        first_curve += member.width;
    }
    Ok(parts)
}
