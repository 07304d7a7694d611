//! Plans: the refinement matrix, built once and applied many times.

use super::pointers::{self, Out, OutArray, Regions, array, directions, measure, read};
use super::status::guard;
use super::{bs_basis, bs_net, bs_options, bs_plan, bs_refinement, bs_status};
use crate::plan::tensor::point_counts;
use crate::{Net, Plan};

/// The plan of a refinement of `basis`. Release it with bs_plan_free.
///
/// Fails on a bad basis or a bad refinement.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_plan_new(
    basis: *const bs_basis,
    refinement: *const bs_refinement,
    options: *const bs_options,
    out: *mut *mut bs_plan,
) -> bs_status {
    pointers::produce_boxed(out, || {
        let basis = pointers::basis("basis", basis)?;
        Plan::new(basis, read("refinement", refinement)?.view()?, pointers::options(options)?)
            .map(bs_plan)
    })
}

/// The plan from `source` to `target`, which has the same domain and contains it. If it does so
/// only within the knot tolerance, its knots snap to the source's. Release the plan with
/// bs_plan_free.
///
/// Fails on a bad basis, or with BS_ERR_NOT_NESTED, naming the knot at fault.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_plan_between(
    source: *const bs_basis,
    target: *const bs_basis,
    options: *const bs_options,
    out: *mut *mut bs_plan,
) -> bs_status {
    pointers::produce_boxed(out, || {
        let (source, target) =
            (pointers::basis("source", source)?, pointers::basis("target", target)?);
        Plan::between(source, target, pointers::options(options)?).map(bs_plan)
    })
}

/// Describes a plan's bases. The arrays are the plan's own, and last until it is released.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_plan_get(
    plan: *const bs_plan,
    source: *mut bs_basis,
    target: *mut bs_basis,
) -> bs_status {
    guard(|| {
        let plan = pointers::plan(plan)?;
        let (source, target) = (Out::new("source", source)?, Out::new("target", target)?);
        source.set(bs_basis::of(plan.source()));
        target.set(bs_basis::of(plan.target()));
        Ok(())
    })
}

/// Releases a plan. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_plan_free(plan: *mut bs_plan) {
    pointers::free_boxed(plan);
}

/// Refines `net` into `points` and, if it is rational, `weights`: one for each point of the
/// target. It does not allocate.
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

/// Multiplies `fine`, `dim` values for each of the `point_count` target points, by the transposed
/// matrix, into `dim` values for each source point. This is multigrid restriction. It does not
/// allocate.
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
        let (plan, fine) =
            (pointers::plan(plan)?, array("fine", fine, point_count.saturating_mul(dim))?);
        let coarse = OutArray::new(
            "coarse",
            coarse,
            coarse_capacity,
            plan.source().point_count().saturating_mul(dim),
        )?;
        plan.apply_transpose(dim, fine, coarse.lend(&mut Regions::of_net(Net::new(dim, fine)))?)?;
        Ok(())
    })
}

/// The number of entries of a plan's matrix that are not zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_plan_nonzero_count(
    plan: *const bs_plan,
    count: *mut usize,
) -> bs_status {
    measure(count, || Ok(pointers::plan(plan)?.nonzero_count()))
}

/// The matrix in compressed sparse row form, with indices from 0: a row for each target point, a
/// column for each source point. `row_starts` gets one more value than there are rows, and the
/// others bs_plan_nonzero_count. For a rational spline it acts on homogeneous points.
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
        write_csr(
            &[pointers::plan(plan)?],
            [(row_starts, row_starts_capacity), (columns, columns_capacity)],
            (values, values_capacity),
        )
    })
}

/// The doubles of workspace that bs_plan_apply_tensor needs for points with `dim` coordinates.
///
/// Fails with BS_ERR_COUNT, or BS_ERR_ARGUMENT unless there are 1 to 3 plans.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_plan_tensor_workspace(
    plans: *const *const bs_plan,
    plan_count: usize,
    dim: usize,
    count: *mut usize,
) -> bs_status {
    measure(count, || {
        let plans = directions("plans", plans, plan_count, |&plan| pointers::plan(plan))?;
        Plan::tensor_workspace(&plans[..plan_count], dim)
    })
}

/// Refines a tensor-product `net` by one plan a direction, into `points` and, if it is rational,
/// `weights`. It does not allocate. The workspace may change even on failure.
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
        let plans =
            &directions("plans", plans, plan_count, |&plan| pointers::plan(plan))?[..plan_count];
        let net = pointers::net(net)?;
        let (used, needed) = (&mut Regions::of_net(net), Plan::tensor_workspace(plans, net.dim)?);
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

/// bs_plan_apply_transpose with one plan a direction. The workspace of bs_plan_tensor_workspace
/// is enough. It does not allocate. Since 1.1.
///
/// Fails as bs_plan_apply_transpose, or with BS_ERR_ARGUMENT unless there are 1 to 3 plans.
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
        let plans =
            &directions("plans", plans, plan_count, |&plan| pointers::plan(plan))?[..plan_count];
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

/// bs_plan_nonzero_count for one plan a direction. Since 1.1.
///
/// Fails with BS_ERR_ARGUMENT unless there are 1 to 3 plans.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_plan_nonzero_count_tensor(
    plans: *const *const bs_plan,
    plan_count: usize,
    count: *mut usize,
) -> bs_status {
    measure(count, || {
        let plans =
            &directions("plans", plans, plan_count, |&plan| pointers::plan(plan))?[..plan_count];
        Plan::nonzero_count_tensor(plans)
    })
}

/// bs_plan_to_csr for one plan a direction: their Kronecker product, in whose rows and columns
/// the first direction runs fastest. Since 1.1.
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
        let plans =
            &directions("plans", plans, plan_count, |&plan| pointers::plan(plan))?[..plan_count];
        write_csr(
            plans,
            [(row_starts, row_starts_capacity), (columns, columns_capacity)],
            (values, values_capacity),
        )
    })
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
