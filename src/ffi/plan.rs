//! Plans: the refinement matrix, built once and applied many times.

use super::pointers::{self, Out, OutArray, Regions, array, directions, measure, read};
use super::status::guard;
use super::{bs_basis, bs_net, bs_options, bs_plan, bs_refinement, bs_status};
use crate::plan::tensor::point_counts;
use crate::{Net, Plan};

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
    // SAFETY: the caller vouches for both structs and their knots, the options and `out`.
    unsafe {
        pointers::produce_boxed(out, || {
            let basis = pointers::basis("basis", basis)?;
            Plan::new(basis, read("refinement", refinement)?.view()?, pointers::options(options)?)
                .map(bs_plan)
        })
    }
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
    // SAFETY: the caller vouches for both bases and their knots, the options and `out`.
    unsafe {
        pointers::produce_boxed(out, || {
            let (source, target) =
                (pointers::basis("source", source)?, pointers::basis("target", target)?);
            Plan::between(source, target, pointers::options(options)?).map(bs_plan)
        })
    }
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
    // SAFETY: the caller passes a live plan and a place for each basis.
    unsafe {
        guard(|| {
            let plan = pointers::plan(plan)?;
            let (source, target) = (Out::new("source", source)?, Out::new("target", target)?);
            source.set(bs_basis::of(plan.source()));
            target.set(bs_basis::of(plan.target()));
            Ok(())
        })
    }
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
    // SAFETY: the caller passes live plans, and vouches for each array at the length or capacity
    // that it states. Outputs that overlap are refused before they are lent.
    unsafe {
        guard(|| {
            let (plan, net) = (pointers::plan(plan)?, pointers::net(net)?);
            let used = &mut Regions::of_net(net);
            let [points, weights] = used.lend_net(
                net,
                plan.target().point_count(),
                [(points, points_capacity), (weights, weights_capacity)],
            )?;
            plan.apply(net, points, weights)?;
            Ok(())
        })
    }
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
    // SAFETY: the caller passes live plans, and vouches for each array at the length or capacity
    // that it states. Outputs that overlap are refused before they are lent.
    unsafe {
        guard(|| {
            let (plan, fine) =
                (pointers::plan(plan)?, array("fine", fine, point_count.saturating_mul(dim))?);
            let coarse = OutArray::new(
                "coarse",
                coarse,
                coarse_capacity,
                plan.source().point_count().saturating_mul(dim),
            )?;
            plan.apply_transpose(
                dim,
                fine,
                coarse.lend(&mut Regions::of_net(Net::new(dim, fine)))?,
            )?;
            Ok(())
        })
    }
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
    // SAFETY: the caller passes live plans, and vouches for each array at the length or capacity
    // that it states. Outputs that overlap are refused before they are lent.
    unsafe {
        guard(|| {
            write_csr(
                &[pointers::plan(plan)?],
                [(row_starts, row_starts_capacity), (columns, columns_capacity)],
                (values, values_capacity),
            )
        })
    }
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
    // SAFETY: the caller passes `plan_count` live plans and a place for the count.
    unsafe {
        measure(count, || {
            let plans = directions("plans", plans, plan_count, |&plan| pointers::plan(plan))?;
            Plan::tensor_workspace(&plans[..plan_count], dim)
        })
    }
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
    // SAFETY: the caller passes live plans, and vouches for each array at the length or capacity
    // that it states. Outputs that overlap are refused before they are lent.
    unsafe {
        guard(|| {
            let plans = &directions("plans", plans, plan_count, |&plan| pointers::plan(plan))?
                [..plan_count];
            let net = pointers::net(net)?;
            let (used, needed) =
                (&mut Regions::of_net(net), Plan::tensor_workspace(plans, net.dim)?);
            let workspace =
                OutArray::new("workspace", workspace, workspace_capacity, needed)?.lend(used)?;
            let [points, weights] = used.lend_net(
                net,
                point_counts(plans).1,
                [(points, points_capacity), (weights, weights_capacity)],
            )?;
            Plan::apply_tensor(plans, net, workspace, points, weights)?;
            Ok(())
        })
    }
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
    // SAFETY: the caller passes live plans, and vouches for each array at the length or capacity
    // that it states. Outputs that overlap are refused before they are lent.
    unsafe {
        guard(|| {
            let plans = &directions("plans", plans, plan_count, |&plan| pointers::plan(plan))?
                [..plan_count];
            let fine = array("fine", fine, point_count.saturating_mul(dim))?;
            let (used, most) =
                (&mut Regions::of_net(Net::new(dim, fine)), Plan::tensor_workspace(plans, dim)?);
            let workspace =
                OutArray::at_most("workspace", workspace, workspace_capacity, most)?.lend(used)?;
            let coarse = OutArray::new(
                "coarse",
                coarse,
                coarse_capacity,
                point_counts(plans).0.saturating_mul(dim),
            )?
            .lend(used)?;
            Plan::apply_transpose_tensor(plans, dim, fine, workspace, coarse)
        })
    }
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
    // SAFETY: the caller passes `plan_count` live plans and a place for the count.
    unsafe {
        measure(count, || {
            let plans = &directions("plans", plans, plan_count, |&plan| pointers::plan(plan))?
                [..plan_count];
            Plan::nonzero_count_tensor(plans)
        })
    }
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
    // SAFETY: the caller passes live plans, and vouches for each array at the length or capacity
    // that it states. Outputs that overlap are refused before they are lent.
    unsafe {
        guard(|| {
            let plans = &directions("plans", plans, plan_count, |&plan| pointers::plan(plan))?
                [..plan_count];
            write_csr(
                plans,
                [(row_starts, row_starts_capacity), (columns, columns_capacity)],
                (values, values_capacity),
            )
        })
    }
}

unsafe fn write_csr(
    plans: &[&Plan],
    [starts, columns]: [(*mut usize, usize); 2],
    values: (*mut f64, usize),
) -> crate::Result<()> {
    let (used, count) = (&mut Regions::default(), Plan::nonzero_count_tensor(plans)?);
    let starts =
        OutArray::new("row_starts", starts.0, starts.1, point_counts(plans).1 + 1)?.lend(used)?;
    let columns = OutArray::new("columns", columns.0, columns.1, count)?.lend(used)?;
    Plan::write_csr(
        plans,
        starts,
        columns,
        OutArray::new("values", values.0, values.1, count)?.lend(used)?,
    );
    Ok(())
}
