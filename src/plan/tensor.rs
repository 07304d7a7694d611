//! One plan a direction, applied to a tensor-product net.
//!
//! A slab is the points that share one index along the last, slowest direction. That direction goes
//! first, a few slabs at a time, into a workspace that stays in cache. The other directions then take
//! each slab straight to its place in the result. So the source is read and the result written once,
//! in order, and nothing is transposed.
//!
//! The fastest direction makes one point at a time, and the others whole vectors. So a surface that
//! is small enough takes the fastest first, while it has the fewest lines.

use super::{Matrix, Plan};
use crate::storage::net::Net;
use crate::storage::per_direction;
use crate::storage::unwritten::{self, Unwritten, UnwrittenNet};
use crate::support::cancel::{Cancel, Pacer};
use crate::support::check;
use crate::support::error::{Cause, Result};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

/// The points of workspace to aim for.
const GROUP_POINTS: usize = 512;
/// The most points of workspace with which a surface takes its fastest direction first.
const SURFACE_POINTS: usize = 8192;
/// The values that are written between two chances to cancel, unless one column has more.
const VALUES_AT_A_TIME: usize = 1 << 18;

/// The number of points of a net on the sources of `plans`.
pub(crate) fn source_points(plans: &[&Plan]) -> usize {
    plans.iter().map(|plan| plan.matrix.columns).fold(1, usize::saturating_mul)
}

/// The number of points of a net on the targets of `plans`.
pub(crate) fn target_points(plans: &[&Plan]) -> usize {
    plans.iter().map(|plan| plan.matrix.row_count()).fold(1, usize::saturating_mul)
}

/// The number of slabs of the result.
pub(crate) fn slab_count(plans: &[&Plan]) -> usize {
    plans[plans.len() - 1].matrix.row_count()
}

/// How many slabs of `slab_size` points the `last` direction makes at a time.
fn group_size(last: &Plan, slab_size: usize) -> usize {
    (GROUP_POINTS / slab_size).min(last.matrix.row_count() / 2).max(1)
}

/// The points of a surface that is refined along its fastest direction alone, if that is to go first:
/// they are few, and the other direction grows by a third or more.
fn halfway_points(plans: &[&Plan]) -> Option<usize> {
    let [u, v] = plans else { return None };
    let points = u.matrix.row_count().saturating_mul(v.matrix.columns);
    (points <= SURFACE_POINTS && 4 * v.matrix.columns <= 3 * v.matrix.row_count()).then_some(points)
}

/// The points of workspace that [`apply`] needs.
pub(crate) fn workspace_points(plans: &[&Plan]) -> usize {
    halfway_points(plans).unwrap_or_else(|| slab_workspace_points(plans))
}

/// The points of workspace that [`by_slabs`] needs.
fn slab_workspace_points(plans: &[&Plan]) -> usize {
    let [rest @ .., last] = plans else { return 0 };
    if rest.is_empty() {
        return 0;
    }
    let slab_size = source_points(rest);
    slab_size
        .saturating_mul(group_size(last, slab_size))
        .saturating_add(slab_workspace_points(rest))
}

/// Counts the work of one thread, and stops it once the host has told any thread of the call to stop.
pub(crate) struct SharedPacer<'a> {
    pacer: Pacer<'a>,
    is_cancelled: &'a AtomicBool,
}

impl<'a> SharedPacer<'a> {
    /// `is_cancelled` is shared by the threads of a call.
    pub(crate) fn new(cancel: &'a Cancel, is_cancelled: &'a AtomicBool) -> Self {
        Self { pacer: cancel.pacer(), is_cancelled }
    }

    /// Records about `work` multiplications, and fails if the call is cancelled.
    #[inline]
    fn advance(&mut self, work: usize) -> Result<()> {
        if self.is_cancelled.load(Ordering::Relaxed) {
            return Err(Cause::Cancelled.into());
        }
        self.pacer.advance(work)
    }
}

/// Some rows of one direction's matrix, to apply to `lines` lines whose columns are `inner` points.
struct Stage<'a> {
    matrix: &'a Matrix,
    rows: Range<usize>,
    lines: usize,
    inner: usize,
}

impl Stage<'_> {
    /// Writes all of `out`, in parts that are small enough to be cancelled soon.
    fn run(
        &self,
        net: Net<'_>,
        out: &mut UnwrittenNet<'_>,
        pacer: &mut SharedPacer<'_>,
    ) -> Result<()> {
        let Self { matrix, ref rows, lines, inner } = *self;
        let taps = matrix.rows().taps;
        if out.points.len() <= VALUES_AT_A_TIME {
            matrix.apply(rows.clone(), lines, inner, net, out);
            return pacer.advance(out.points.len() * taps);
        }
        let rows_at_a_time = VALUES_AT_A_TIME.div_ceil(inner * net.dim);
        let line_size = matrix.columns * inner;
        for (line, mut out) in out.chunks(rows.len() * inner).enumerate() {
            let net = net.slice(line * line_size..(line + 1) * line_size);
            let starts = rows.clone().step_by(rows_at_a_time);
            for (start, mut out) in starts.zip(out.chunks(rows_at_a_time * inner)) {
                matrix.apply(start..rows.end.min(start + rows_at_a_time), 1, inner, net, &mut out);
                pacer.advance(out.points.len() * taps)?;
            }
        }
        Ok(())
    }

    /// The net that [`run`](Self::run) makes, at the start of `workspace`.
    fn run_into<'w>(
        &self,
        net: Net<'_>,
        workspace: &'w mut Unwritten,
        pacer: &mut SharedPacer<'_>,
    ) -> Result<Net<'w>> {
        let mut out =
            UnwrittenNet::within(workspace, net, self.lines * self.rows.len() * self.inner);
        self.run(net, &mut out, pacer)?;
        // SAFETY: each line has had a column written for each row.
        let made = unsafe { out.written() };
        Ok(Net { dim: net.dim, points: made.points, weights: net.weights.map(|_| &*made.weights) })
    }
}

/// Writes the `slabs` of the result, which are all of `out`. It fails only if it is cancelled.
pub(crate) fn apply(
    plans: &[&Plan],
    slabs: Range<usize>,
    net: Net<'_>,
    workspace: &mut Unwritten,
    out: &mut UnwrittenNet<'_>,
    pacer: &mut SharedPacer<'_>,
) -> Result<()> {
    if halfway_points(plans).is_none() {
        return by_slabs(plans, slabs, net, workspace, out, pacer);
    }
    let u = &plans[0].matrix;
    let v = &plans[1].matrix;
    let along_u = Stage { matrix: u, rows: 0..u.row_count(), lines: v.columns, inner: 1 };
    let halfway = along_u.run_into(net, workspace, pacer)?;
    Stage { matrix: v, rows: slabs, lines: 1, inner: u.row_count() }.run(halfway, out, pacer)
}

/// [`apply`] with the slowest direction first.
fn by_slabs(
    plans: &[&Plan],
    slabs: Range<usize>,
    net: Net<'_>,
    workspace: &mut Unwritten,
    out: &mut UnwrittenNet<'_>,
    pacer: &mut SharedPacer<'_>,
) -> Result<()> {
    let [rest @ .., last] = plans else { return Ok(()) };
    let [.., next] = rest else {
        return Stage { matrix: &last.matrix, rows: slabs, lines: 1, inner: 1 }
            .run(net, out, pacer);
    };
    let old_size = source_points(rest);
    let new_size = target_points(rest);
    let group = group_size(last, old_size);
    let next_rows = 0..next.matrix.row_count();
    let (own, deeper) = workspace.split_at_mut(group * old_size * net.values_per_point());
    for (start, mut out) in slabs.clone().step_by(group).zip(out.chunks(group * new_size)) {
        let count = group.min(slabs.end - start);
        let across =
            Stage { matrix: &last.matrix, rows: start..start + count, lines: 1, inner: old_size };
        let made = across.run_into(net, own, pacer)?;
        if rest.len() == 1 {
            let along =
                Stage { matrix: &next.matrix, rows: next_rows.clone(), lines: count, inner: 1 };
            along.run(made, &mut out, pacer)?;
            continue;
        }
        for (i, mut out) in out.chunks(new_size).enumerate() {
            let slab = made.slice(i * old_size..(i + 1) * old_size);
            by_slabs(rest, next_rows.clone(), slab, deeper, &mut out, pacer)?;
        }
    }
    Ok(())
}

/// The points that a result takes in the workspace, where it waits to be checked.
fn staged_points(plans: &[&Plan]) -> usize {
    if plans.iter().any(|plan| plan.extrapolates()) { target_points(plans) } else { 0 }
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
        let out = UnwrittenNet::over(net.dim, points, weights);
        Self::apply_tensor_unwritten(plans, net, unwritten::over(workspace), out)
    }

    /// [`apply_tensor`](Self::apply_tensor) for outputs that need not hold numbers yet.
    pub(crate) fn apply_tensor_unwritten(
        plans: &[&Self],
        net: Net<'_>,
        workspace: &mut Unwritten,
        out: UnwrittenNet<'_>,
    ) -> Result<()> {
        let needed = Self::tensor_workspace(plans, net.dim)?;
        let workspace = check::capacity("workspace", workspace, needed)?;
        check::count("point_count", net.check_shape()?, source_points(plans))?;
        let count = target_points(plans);
        let mut out = out.fitted(net, count)?;
        let sources = per_direction(plans.len(), |i| plans[i].source());
        let extreme = net.check_values(&sources[..plans.len()])?;
        let slabs = 0..slab_count(plans);
        let never = AtomicBool::new(false);
        let pacer = &mut SharedPacer::new(&Cancel::Never, &never);
        if staged_points(plans) == 0 {
            apply(plans, slabs, net, workspace, &mut out, pacer)?;
            // SAFETY: every slab is written.
            unsafe { out.written() }.keep_in_range(extreme);
            return Ok(());
        }
        let (stage, workspace) = workspace.split_at_mut(count * net.values_per_point());
        let mut staged = UnwrittenNet::within(stage, net, count);
        apply(plans, slabs, net, workspace, &mut staged, pacer)?;
        // SAFETY: every slab is written.
        let staged = unsafe { staged.written() };
        staged.as_net().check_result()?;
        out.put(0, staged.as_net());
        Ok(())
    }
}
