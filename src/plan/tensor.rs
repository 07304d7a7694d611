//! One plan a direction, applied to a tensor-product net.
//!
//! The slowest direction goes first, a few slabs at a time, into a workspace that stays in cache.
//! The other directions then take each slab straight to its place in the result. So the source is
//! read and the result written once, in order, and nothing is transposed.
//!
//! The fastest direction makes one point at a time, and the others whole vectors. So a surface that
//! is small enough takes the fastest first, while it has the fewest lines.

use super::Plan;
use crate::storage::net::{Net, NetMut};
use crate::storage::per_direction;
use crate::storage::unwritten::{self, Unwritten, UnwrittenNet};
use crate::support::check;
use crate::support::error::Result;
use std::ops::Range;

/// The points of workspace to aim for.
const GROUP_POINTS: usize = 512;
/// The most points of workspace with which a surface takes its fastest direction first.
const SURFACE_POINTS: usize = 8192;

/// The number of source points, and of target points.
pub(crate) fn point_counts(plans: &[&Plan]) -> (usize, usize) {
    plans.iter().fold((1, 1), |(old, new): (usize, usize), plan| {
        (old.saturating_mul(plan.matrix.columns), new.saturating_mul(plan.matrix.row_count()))
    })
}

/// The target points along the last direction.
pub(crate) fn slab_count(plans: &[&Plan]) -> usize {
    plans[plans.len() - 1].matrix.row_count()
}

/// How many slabs of the last direction are made at a time.
fn group(last: &Plan, slab: usize) -> usize {
    (GROUP_POINTS / slab).min(last.matrix.row_count() / 2).max(1)
}

/// The points of a surface that is refined along its fastest direction alone, if that is to go first.
fn halfway_points(plans: &[&Plan]) -> Option<usize> {
    let [u, v] = plans else { return None };
    let points = u.matrix.row_count().saturating_mul(v.matrix.columns);
    (points <= SURFACE_POINTS && 4 * v.matrix.columns <= 3 * v.matrix.row_count()).then_some(points)
}

/// The points of workspace that [`apply`] needs.
pub(crate) fn workspace_points(plans: &[&Plan]) -> usize {
    halfway_points(plans).unwrap_or_else(|| slab_points(plans))
}

/// The points of workspace that [`by_slabs`] needs.
fn slab_points(plans: &[&Plan]) -> usize {
    match plans {
        [] | [_] => 0,
        [rest @ .., last] => {
            let slab = point_counts(rest).0;
            slab.saturating_mul(group(last, slab)).saturating_add(slab_points(rest))
        }
    }
}

/// Writes the `slabs` of the result, counted along the last direction, to `out`.
pub(crate) fn apply(
    plans: &[&Plan],
    slabs: Range<usize>,
    net: Net<'_>,
    workspace: &mut Unwritten,
    out: &mut UnwrittenNet<'_>,
) {
    if halfway_points(plans).is_none() {
        return by_slabs(plans, slabs, net, workspace, out);
    }
    let (u, v) = (&plans[0].matrix, &plans[1].matrix);
    let halfway = u.applied(0..u.row_count(), v.columns, 1, net, workspace);
    v.apply(slabs, 1, u.row_count(), halfway, out);
}

fn by_slabs(
    plans: &[&Plan],
    slabs: Range<usize>,
    net: Net<'_>,
    workspace: &mut Unwritten,
    out: &mut UnwrittenNet<'_>,
) {
    let [rest @ .., last] = plans else { return };
    let [.., next] = rest else {
        return last.matrix.apply(slabs, 1, 1, net, out);
    };
    let (old_slab, new_slab) = point_counts(rest);
    let (group, next_rows) = (group(last, old_slab), 0..next.matrix.row_count());
    let (own, deeper) = workspace.split_at_mut(group * old_slab * net.values_per_point());
    for (start, mut out) in slabs.clone().step_by(group).zip(out.chunks(group * new_slab)) {
        let count = group.min(slabs.end - start);
        let made = last.matrix.applied(start..start + count, 1, old_slab, net, own);
        if rest.len() == 1 {
            next.matrix.apply(next_rows.clone(), count, 1, made, &mut out);
            continue;
        }
        for (i, mut out) in out.chunks(new_slab).enumerate() {
            by_slabs(
                rest,
                next_rows.clone(),
                made.slice(i * old_slab..(i + 1) * old_slab),
                deeper,
                &mut out,
            );
        }
    }
}

/// The points that a result takes in the workspace, where it waits to be checked.
fn staged_points(plans: &[&Plan]) -> usize {
    if plans.iter().any(|plan| plan.extrapolates()) { point_counts(plans).1 } else { 0 }
}

impl Plan {
    /// The doubles of workspace that [`apply_tensor`](Self::apply_tensor) needs for points with
    /// `dim` coordinates, with or without weights.
    pub fn tensor_workspace(plans: &[&Self], dim: usize) -> Result<usize> {
        check::basis_count(plans.len())?;
        check::at_least("dim", dim, 1)?;
        let points = workspace_points(plans).saturating_add(staged_points(plans));
        check::size("the workspace", points.saturating_mul(dim.saturating_add(1)), usize::MAX)
    }

    /// Refines a tensor-product `net` by one plan a direction, into `points` and, if it is
    /// rational, `weights`. It does not allocate, and on failure writes only to `workspace`.
    pub fn apply_tensor(
        plans: &[&Self],
        net: Net<'_>,
        workspace: &mut [f64],
        points: &mut [f64],
        weights: &mut [f64],
    ) -> Result<()> {
        let workspace =
            check::capacity("workspace", workspace, Self::tensor_workspace(plans, net.dim)?)?;
        let (old_count, new_count) = point_counts(plans);
        check::count("point_count", net.check_shape()?, old_count)?;
        let mut out = NetMut::lent(points, weights, net, new_count)?;
        let sources = per_direction(plans.len(), |i| plans[i].source());
        let extreme = net.check_values(&sources[..plans.len()])?;
        let slabs = 0..slab_count(plans);
        if staged_points(plans) == 0 {
            apply(plans, slabs, net, unwritten::over(workspace), &mut out.as_output());
            out.keep_in_range(extreme);
            return Ok(());
        }
        let (stage, workspace) = workspace.split_at_mut(new_count * net.values_per_point());
        let mut staged = NetMut::over(stage, net, new_count);
        apply(plans, slabs, net, unwritten::over(workspace), &mut staged.as_output());
        staged.as_net().check_result()?;
        out.as_output().put(0, staged.as_net());
        Ok(())
    }
}
