//! Plans: the refinement matrix, built once and applied many times.

use super::pointers::{self, NetArrays, Out, OutArray, Regions, array, directions, measure, read};
use super::status::guard;
use super::{bs_basis, bs_net, bs_options, bs_plan, bs_refinement, bs_status};
use crate::plan::tensor::{source_points, target_points};
use crate::support::error::Result;
use crate::{MAX_BASES, Net, Plan};

/// Builds the matrix of a refinement, to apply to many nets on one basis.
///
/// @param basis The degree and the knots of the source.
/// @param refinement The raise of the degree and the new knots.
/// @param options The settings, or NULL for the defaults.
/// @param out Receives the result, to release with bs_plan_free.
///
/// Fails on a bad basis or a bad refinement.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_plan_new(
    basis: *const bs_basis,
    refinement: *const bs_refinement,
    options: *const bs_options,
    out: *mut *mut bs_plan,
) -> bs_status {
    let make = || {
        // SAFETY: the caller vouches for the basis and its knots.
        let basis = unsafe { pointers::basis("basis", basis) }?;
        // SAFETY: the caller vouches for the refinement and its knots.
        let refinement = unsafe { read("refinement", refinement)?.view() }?;
        // SAFETY: the caller passes live options, or NULL.
        let options = unsafe { pointers::options(options) }?;
        Plan::new(basis, refinement, options).map(bs_plan)
    };
    // SAFETY: the caller passes a place for the result.
    unsafe { pointers::produce_boxed(out, make) }
}

/// Builds the matrix from one basis to another that contains it.
///
/// @param source The coarse basis.
/// @param target The fine basis, on the same domain. If it contains the source only within the knot
///   tolerance, its knots snap to the source's.
/// @param options The settings, or NULL for the defaults.
/// @param out Receives the result, to release with bs_plan_free.
///
/// Fails on a bad basis, or with BS_ERR_NOT_NESTED, naming the knot at fault.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_plan_between(
    source: *const bs_basis,
    target: *const bs_basis,
    options: *const bs_options,
    out: *mut *mut bs_plan,
) -> bs_status {
    let make = || {
        // SAFETY: the caller vouches for the source and its knots.
        let source = unsafe { pointers::basis("source", source) }?;
        // SAFETY: the caller vouches for the target and its knots.
        let target = unsafe { pointers::basis("target", target) }?;
        // SAFETY: the caller passes live options, or NULL.
        let options = unsafe { pointers::options(options) }?;
        Plan::between(source, target, options).map(bs_plan)
    };
    // SAFETY: the caller passes a place for the result.
    unsafe { pointers::produce_boxed(out, make) }
}

/// Describes a plan's bases. The arrays are the plan's own, and last until it is released.
///
/// @param plan The plan to describe.
/// @param source Receives the coarse basis.
/// @param target Receives the fine basis.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_plan_get(
    plan: *const bs_plan,
    source: *mut bs_basis,
    target: *mut bs_basis,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller passes a live plan.
        let plan = unsafe { pointers::plan(plan) }?;
        // SAFETY: the caller passes a place for the source.
        let source = unsafe { Out::new("source", source) }?;
        // SAFETY: the caller passes a place for the target.
        let target = unsafe { Out::new("target", target) }?;
        source.set(bs_basis::of(plan.source()));
        target.set(bs_basis::of(plan.target()));
        Ok(())
    })
}

/// Releases a plan.
///
/// @param plan The plan, which must not be used again, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_plan_free(plan: *mut bs_plan) {
    // SAFETY: the caller gives up a live plan, or passes NULL.
    unsafe {
        pointers::free_boxed(plan);
    }
}

/// Refines a net, to one point for each function of the plan's target. It does not allocate.
///
/// @param plan The plan to apply.
/// @param net The control points on the plan's source, and any weights.
/// @param points Receives the new points, with dim values each.
/// @param points_capacity The length of `points`.
/// @param weights Receives one weight a point. If the net has no weights it is not used, and may be
///   NULL.
/// @param weights_capacity The length of `weights`.
///
/// Fails on a bad net, or with BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_plan_apply(
    plan: *const bs_plan,
    net: *const bs_net,
    points: *mut f64,
    points_capacity: usize,
    weights: *mut f64,
    weights_capacity: usize,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller passes a live plan.
        let plan = unsafe { pointers::plan(plan) }?;
        // SAFETY: the caller vouches for the net and its arrays.
        let net = unsafe { pointers::net(net) }?;
        let in_use = &mut Regions::of_net(net);
        let arrays = NetArrays { points, points_capacity, weights, weights_capacity };
        // SAFETY: the caller's `points` and `weights` have the capacities that it states.
        let out = unsafe { in_use.lend_net(arrays, net, plan.target().point_count()) }?;
        plan.apply_unwritten(net, out)
    })
}

/// Multiplies by the transposed matrix, which is multigrid restriction. It does not allocate.
///
/// @param plan The plan to apply.
/// @param dim The number of values at a point.
/// @param fine The values at the points of the target.
/// @param point_count The number of points of the target.
/// @param coarse Receives dim values for each point of the source.
/// @param coarse_capacity The length of `coarse`.
///
/// Fails with BS_ERR_COUNT, BS_ERR_NOT_FINITE, BS_ERR_RANGE or BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_plan_apply_transpose(
    plan: *const bs_plan,
    dim: usize,
    fine: *const f64,
    point_count: usize,
    coarse: *mut f64,
    coarse_capacity: usize,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller passes a live plan.
        let plan = unsafe { pointers::plan(plan) }?;
        // SAFETY: the caller's `fine` has `dim` values for each of `point_count` points.
        let fine = unsafe { array("fine", fine, point_count.saturating_mul(dim)) }?;
        let in_use = &mut Regions::of_net(Net::new(dim, fine));
        let needed = plan.source().point_count().saturating_mul(dim);
        // SAFETY: the caller's `coarse` has the capacity that it states.
        let coarse = unsafe { OutArray::new("coarse", coarse, coarse_capacity, needed) }?;
        let coarse = coarse.lend_unwritten(in_use)?;
        Plan::transpose_unwritten(&[plan], dim, fine, &mut [], coarse)
    })
}

/// The number of entries of a plan's matrix that are not zero.
///
/// @param plan The plan to ask.
/// @param count Receives the number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_plan_nonzero_count(
    plan: *const bs_plan,
    count: *mut usize,
) -> bs_status {
    // SAFETY: the caller passes a live plan and a place for the count.
    unsafe { measure(count, || Ok(pointers::plan(plan)?.nonzero_count())) }
}

/// Exports the matrix in compressed sparse row form, with a row for each target point and a column
/// for each source point. For a rational spline it acts on homogeneous points.
///
/// @param plan The plan to export.
/// @param row_starts Receives where each row starts in the other two arrays, and then their length:
///   one more value than there are rows.
/// @param row_starts_capacity The length of `row_starts`.
/// @param columns Receives the column of each entry that is not zero, counted from 0.
/// @param columns_capacity The length of `columns`. It needs bs_plan_nonzero_count.
/// @param values Receives each of those entries.
/// @param values_capacity The length of `values`. It needs as many.
///
/// Fails with BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_plan_to_csr(
    plan: *const bs_plan,
    row_starts: *mut usize,
    row_starts_capacity: usize,
    columns: *mut usize,
    columns_capacity: usize,
    values: *mut f64,
    values_capacity: usize,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller passes a live plan.
        let plan = unsafe { pointers::plan(plan) }?;
        let arrays = CsrArrays {
            row_starts,
            row_starts_capacity,
            columns,
            columns_capacity,
            values,
            values_capacity,
        };
        // SAFETY: the caller's arrays have the capacities that it states.
        unsafe { arrays.write(&[plan]) }
    })
}

/// The workspace that bs_plan_apply_tensor and bs_plan_apply_transpose_tensor need.
///
/// @param plans One plan a direction.
/// @param plan_count The length of `plans`: 1 to 3.
/// @param dim The number of coordinates of a point.
/// @param count Receives the number of doubles.
///
/// Fails with BS_ERR_COUNT, or BS_ERR_ARGUMENT unless there are 1 to 3 plans.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_plan_tensor_workspace(
    plans: *const *const bs_plan,
    plan_count: usize,
    dim: usize,
    count: *mut usize,
) -> bs_status {
    let find = || {
        // SAFETY: the caller passes `plan_count` live plans.
        let plans = unsafe { all_plans(plans, plan_count) }?;
        let plans = &plans[..plan_count];
        Plan::tensor_workspace(plans, dim)
    };
    // SAFETY: the caller passes a place for the count.
    unsafe { measure(count, find) }
}

/// Refines a tensor-product net by one plan a direction. It does not allocate.
///
/// @param plans One plan a direction.
/// @param plan_count The length of `plans`: 1 to 3.
/// @param net The control points, with the first direction running fastest, and any weights.
/// @param workspace Scratch memory, which may change even on failure.
/// @param workspace_capacity The length of `workspace`. bs_plan_tensor_workspace gives what is
///   enough.
/// @param points Receives the new points, with dim values each.
/// @param points_capacity The length of `points`.
/// @param weights Receives one weight a point. If the net has no weights it is not used, and may be
///   NULL.
/// @param weights_capacity The length of `weights`.
///
/// Fails on a bad net, or with BS_ERR_CAPACITY, or BS_ERR_ARGUMENT unless there are 1 to 3 plans.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_plan_apply_tensor(
    plans: *const *const bs_plan,
    plan_count: usize,
    net: *const bs_net,
    workspace: *mut f64,
    workspace_capacity: usize,
    points: *mut f64,
    points_capacity: usize,
    weights: *mut f64,
    weights_capacity: usize,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller passes `plan_count` live plans.
        let plans = unsafe { all_plans(plans, plan_count) }?;
        let plans = &plans[..plan_count];
        // SAFETY: the caller vouches for the net and its arrays.
        let net = unsafe { pointers::net(net) }?;
        let in_use = &mut Regions::of_net(net);
        let needed = Plan::tensor_workspace(plans, net.dim)?;
        // SAFETY: the caller's `workspace` has the capacity that it states.
        let workspace =
            unsafe { OutArray::new("workspace", workspace, workspace_capacity, needed) }?;
        let workspace = workspace.lend_unwritten(in_use)?;
        let arrays = NetArrays { points, points_capacity, weights, weights_capacity };
        // SAFETY: the caller's `points` and `weights` have the capacities that it states.
        let out = unsafe { in_use.lend_net(arrays, net, target_points(plans)) }?;
        Plan::apply_tensor_unwritten(plans, net, workspace, out)
    })
}

/// Multiplies by the transposed matrix of one plan a direction. It does not allocate. Since 1.1.
///
/// @param plans One plan a direction.
/// @param plan_count The length of `plans`: 1 to 3.
/// @param dim The number of values at a point.
/// @param fine The values at the points of the target.
/// @param point_count The number of points of the target.
/// @param workspace Scratch memory, which may change even on failure.
/// @param workspace_capacity The length of `workspace`. bs_plan_tensor_workspace gives what is
///   enough.
/// @param coarse Receives dim values for each point of the source.
/// @param coarse_capacity The length of `coarse`.
///
/// Fails with BS_ERR_COUNT, BS_ERR_NOT_FINITE, BS_ERR_RANGE, BS_ERR_CAPACITY, or BS_ERR_ARGUMENT
/// unless there are 1 to 3 plans.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_plan_apply_transpose_tensor(
    plans: *const *const bs_plan,
    plan_count: usize,
    dim: usize,
    fine: *const f64,
    point_count: usize,
    workspace: *mut f64,
    workspace_capacity: usize,
    coarse: *mut f64,
    coarse_capacity: usize,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller passes `plan_count` live plans.
        let plans = unsafe { all_plans(plans, plan_count) }?;
        let plans = &plans[..plan_count];
        // SAFETY: the caller's `fine` has `dim` values for each of `point_count` points.
        let fine = unsafe { array("fine", fine, point_count.saturating_mul(dim)) }?;
        let in_use = &mut Regions::of_net(Net::new(dim, fine));
        let most = Plan::tensor_workspace(plans, dim)?;
        // SAFETY: the caller's `workspace` has the capacity that it states.
        let workspace = unsafe { in_use.lend("workspace", workspace, workspace_capacity, most) }?;
        let needed = source_points(plans).saturating_mul(dim);
        // SAFETY: the caller's `coarse` has the capacity that it states.
        let coarse = unsafe { OutArray::new("coarse", coarse, coarse_capacity, needed) }?;
        let coarse = coarse.lend_unwritten(in_use)?;
        Plan::transpose_unwritten(plans, dim, fine, workspace, coarse)
    })
}

/// The number of entries that are not zero in the matrix of one plan a direction. Since 1.1.
///
/// @param plans One plan a direction.
/// @param plan_count The length of `plans`: 1 to 3.
/// @param count Receives the number.
///
/// Fails with BS_ERR_ARGUMENT unless there are 1 to 3 plans.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_plan_nonzero_count_tensor(
    plans: *const *const bs_plan,
    plan_count: usize,
    count: *mut usize,
) -> bs_status {
    let find = || {
        // SAFETY: the caller passes `plan_count` live plans.
        let plans = unsafe { all_plans(plans, plan_count) }?;
        let plans = &plans[..plan_count];
        Plan::nonzero_count_tensor(plans)
    };
    // SAFETY: the caller passes a place for the count.
    unsafe { measure(count, find) }
}

/// Exports the Kronecker product of one plan a direction, in compressed sparse row form. In its
/// rows and columns the first direction runs fastest. Since 1.1.
///
/// @param plans One plan a direction.
/// @param plan_count The length of `plans`: 1 to 3.
/// @param row_starts Receives where each row starts in the other two arrays, and then their length:
///   one more value than there are rows.
/// @param row_starts_capacity The length of `row_starts`.
/// @param columns Receives the column of each entry that is not zero, counted from 0.
/// @param columns_capacity The length of `columns`. It needs bs_plan_nonzero_count_tensor.
/// @param values Receives each of those entries.
/// @param values_capacity The length of `values`. It needs as many.
///
/// Fails with BS_ERR_CAPACITY, or BS_ERR_ARGUMENT unless there are 1 to 3 plans.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_plan_to_csr_tensor(
    plans: *const *const bs_plan,
    plan_count: usize,
    row_starts: *mut usize,
    row_starts_capacity: usize,
    columns: *mut usize,
    columns_capacity: usize,
    values: *mut f64,
    values_capacity: usize,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller passes `plan_count` live plans.
        let plans = unsafe { all_plans(plans, plan_count) }?;
        let plans = &plans[..plan_count];
        let arrays = CsrArrays {
            row_starts,
            row_starts_capacity,
            columns,
            columns_capacity,
            values,
            values_capacity,
        };
        // SAFETY: the caller's arrays have the capacities that it states.
        unsafe { arrays.write(plans) }
    })
}

/// The caller's `count` plans, one a direction, in an array that repeats the last to its end.
///
/// # Safety
/// `plans` is NULL, or leads to `count` plans, each NULL or live during `'a`.
unsafe fn all_plans<'a>(
    plans: *const *const bs_plan,
    count: usize,
) -> Result<[&'a Plan; MAX_BASES]> {
    // SAFETY: the caller's promises about the array and about each plan.
    unsafe { directions("plans", plans, count, |&plan| pointers::plan(plan)) }
}

/// The arrays that a caller gives for a matrix in compressed sparse row form, not yet checked.
struct CsrArrays {
    row_starts: *mut usize,
    row_starts_capacity: usize,
    columns: *mut usize,
    columns_capacity: usize,
    values: *mut f64,
    values_capacity: usize,
}

impl CsrArrays {
    /// Writes the Kronecker product of `plans`, if the arrays are long enough and do not overlap.
    ///
    /// # Safety
    /// Each array is NULL, or can be written for its capacity.
    unsafe fn write(self, plans: &[&Plan]) -> Result<()> {
        let Self {
            row_starts,
            row_starts_capacity,
            columns,
            columns_capacity,
            values,
            values_capacity,
        } = self;
        let count = Plan::nonzero_count_tensor(plans)?;
        let start_count = target_points(plans) + 1;
        let in_use = &mut Regions::default();
        // SAFETY: the caller's `row_starts` has the capacity that it states.
        let row_starts =
            unsafe { OutArray::new("row_starts", row_starts, row_starts_capacity, start_count) }?;
        let row_starts = row_starts.lend_unwritten(in_use)?;
        // SAFETY: the caller's `columns` has the capacity that it states.
        let columns = unsafe { OutArray::new("columns", columns, columns_capacity, count) }?;
        let columns = columns.lend_unwritten(in_use)?;
        // SAFETY: the caller's `values` has the capacity that it states.
        let values = unsafe { OutArray::new("values", values, values_capacity, count) }?;
        let values = values.lend_unwritten(in_use)?;
        Plan::write_csr(plans, row_starts, columns, values);
        Ok(())
    }
}
