//! Patches: making, reading, refining and evaluating them.

use super::curve::write_evaluation;
use super::pointers::{self, Handle, Out, OutArray, array, directions, measure, produce};
use super::status::guard;
use super::{bs_basis, bs_net, bs_options, bs_patch, bs_refinement, bs_status};
use crate::Patch;
use crate::evaluation::Evaluation;

/// Checks and copies a patch. Release it with bs_patch_free.
///
/// Fails on a bad basis or a bad net, or with BS_ERR_ARGUMENT unless there are 1 to 3 bases.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_new(
    bases: *const bs_basis,
    basis_count: usize,
    net: *const bs_net,
    out: *mut *mut bs_patch,
) -> bs_status {
    produce(out, || {
        let bases = directions("bases", bases, basis_count, |basis| basis.view())?;
        Patch::new(&bases[..basis_count], pointers::net(net)?)
    })
}

/// The number of bases of a patch.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_basis_count(
    patch: *const bs_patch,
    count: *mut usize,
) -> bs_status {
    measure(count, || Ok(bs_patch::borrow(patch)?.bases().len()))
}

/// Describes a patch. `bases` has room for `basis_count`. The arrays are the patch's own, and
/// last until it is released.
///
/// Fails with BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_get(
    patch: *const bs_patch,
    bases: *mut bs_basis,
    basis_count: usize,
    net: *mut bs_net,
) -> bs_status {
    guard(|| {
        let (patch, net) = (bs_patch::borrow(patch)?, Out::new("net", net)?);
        OutArray::new("bases", bases, basis_count, patch.bases().len())?
            .set(patch.bases().map(bs_basis::of));
        net.set(bs_net::of(patch.net()));
        Ok(())
    })
}

/// Copies a patch. Release the copy with bs_patch_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_clone(
    patch: *const bs_patch,
    out: *mut *mut bs_patch,
) -> bs_status {
    produce(out, || bs_patch::borrow(patch)?.try_clone())
}

/// Releases a patch. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_free(patch: *mut bs_patch) {
    bs_patch::free(patch);
}

/// bs_insert_knot in one direction, counted from 0. Release the result with bs_patch_free.
///
/// Fails as bs_insert_knot, or with BS_ERR_ARGUMENT for a direction that the patch lacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_insert_knot(
    patch: *const bs_patch,
    direction: usize,
    knot: f64,
    times: usize,
    out: *mut *mut bs_patch,
) -> bs_status {
    produce(out, || bs_patch::borrow(patch)?.insert_knot(direction, knot, times))
}

/// Refines each direction on its own terms. Patches that share a clamped boundary row and its
/// knots, and are refined alike along it, keep that row equal bit for bit. Release the result
/// with bs_patch_free.
///
/// Fails on a bad refinement, with BS_ERR_COUNT unless there is one for each
/// basis, or with BS_ERR_UNSUPPORTED for outer knots of the caller's choice, which need
/// bs_plan_apply_tensor.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_elevate_refine(
    patch: *const bs_patch,
    per_basis: *const bs_refinement,
    basis_count: usize,
    options: *const bs_options,
    out: *mut *mut bs_patch,
) -> bs_status {
    produce(out, || {
        let patch = bs_patch::borrow(patch)?;
        crate::support::check::count("basis_count", basis_count, patch.bases().len())?;
        let per_basis =
            directions("per_basis", per_basis, basis_count, |refinement| refinement.view())?;
        patch.elevate_refine(&per_basis[..basis_count], pointers::options(options)?)
    })
}

/// Evaluates `count` sites, each with one parameter a direction. A site gives its point, and then
/// its partial derivatives up to order `derivatives`, each with dim values. A surface's come as u, v,
/// uu, uv, vv, and a volume's as u, v, w, uu, uv, uw, vv, vw, ww. Order 2 is there since 1.1.
///
/// Fails as bs_curve_evaluate; `derivatives` is 0, 1 or 2.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_evaluate(
    patch: *const bs_patch,
    parameters: *const f64,
    count: usize,
    derivatives: usize,
    values: *mut f64,
    values_capacity: usize,
) -> bs_status {
    guard(|| {
        let patch = bs_patch::borrow(patch)?;
        let parameters =
            array("parameters", parameters, count.saturating_mul(patch.bases().len()))?;
        write_evaluation(
            &Evaluation::of_patch(&patch.0, parameters, derivatives)?,
            parameters,
            values,
            values_capacity,
        )
    })
}
