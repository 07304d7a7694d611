//! Patches: making, reading, refining and evaluating them.

use super::curve::write_evaluation;
use super::pointers::{self, Handle, Out, OutArray, array, directions, measure, produce};
use super::status::guard;
use super::{bs_basis, bs_net, bs_options, bs_patch, bs_refinement, bs_status};
use crate::Patch;
use crate::evaluation::Evaluation;
use crate::support::check;

/// Checks and copies a patch: a surface, a volume, or with one basis a curve.
///
/// @param bases The degree and the full knot vector of each direction.
/// @param basis_count The number of directions: 1 to 3.
/// @param net The control points, with the first direction running fastest, and any weights.
/// @param out Receives the result, to release with bs_patch_free.
///
/// Fails on a bad basis or a bad net, or with BS_ERR_ARGUMENT unless there are 1 to 3 bases.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_new(
    bases: *const bs_basis,
    basis_count: usize,
    net: *const bs_net,
    out: *mut *mut bs_patch,
) -> bs_status {
    // SAFETY: the caller vouches for `out`, the structs and the arrays that they describe.
    unsafe {
        produce(out, || {
            let bases = directions("bases", bases, basis_count, |basis| basis.view())?;
            Patch::new(&bases[..basis_count], pointers::net(net)?)
        })
    }
}

/// The number of directions of a patch.
///
/// @param patch The patch to ask.
/// @param count Receives 1, 2 or 3.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_basis_count(
    patch: *const bs_patch,
    count: *mut usize,
) -> bs_status {
    // SAFETY: the caller passes a live patch and a place for the count.
    unsafe { measure(count, || Ok(bs_patch::borrow(patch)?.bases().len())) }
}

/// Describes a patch. The arrays are the patch's own, and last until it is released.
///
/// @param patch The patch to describe.
/// @param bases Receives the degree and the knots of each direction.
/// @param basis_count The length of `bases`: at least bs_patch_basis_count.
/// @param net Receives the points and the weights.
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
        // SAFETY: the caller passes a live patch.
        let patch = unsafe { bs_patch::borrow(patch) }?;
        // SAFETY: the caller passes a place for the net.
        let net = unsafe { Out::new("net", net) }?;
        // SAFETY: the caller passes places for `basis_count` bases.
        let bases = unsafe { OutArray::new("bases", bases, basis_count, patch.bases().len()) }?;
        bases.set(patch.bases().map(bs_basis::of));
        net.set(bs_net::of(patch.net()));
        Ok(())
    })
}

/// Copies a patch.
///
/// @param patch The patch to copy.
/// @param out Receives the result, to release with bs_patch_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_clone(
    patch: *const bs_patch,
    out: *mut *mut bs_patch,
) -> bs_status {
    // SAFETY: the caller passes a live patch and a place for the copy.
    unsafe { produce(out, || bs_patch::borrow(patch)?.try_clone()) }
}

/// Releases a patch.
///
/// @param patch The patch, which must not be used again, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_free(patch: *mut bs_patch) {
    // SAFETY: the caller gives up a live patch, or passes NULL.
    unsafe {
        bs_patch::free(patch);
    }
}

/// Inserts one knot in one direction of a patch, by Boehm's rule.
///
/// @param patch The patch to refine.
/// @param direction The direction, counted from 0.
/// @param knot A parameter in the domain of that direction. A periodic direction takes any.
/// @param times How many copies to add. It may be 0.
/// @param out Receives the result, to release with bs_patch_free.
///
/// Fails with BS_ERR_NOT_FINITE, BS_ERR_DOMAIN, BS_ERR_MULTIPLICITY, or BS_ERR_ARGUMENT for a
/// direction that the patch lacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_insert_knot(
    patch: *const bs_patch,
    direction: usize,
    knot: f64,
    times: usize,
    out: *mut *mut bs_patch,
) -> bs_status {
    // SAFETY: the caller passes a live patch and a place for the result.
    unsafe { produce(out, || bs_patch::borrow(patch)?.insert_knot(direction, knot, times)) }
}

/// Raises the degree and inserts knots in each direction of a patch. The shape stays the same.
///
/// Patches that share a clamped boundary row and its knots, and are refined alike along it, keep
/// that row equal bit for bit.
///
/// @param patch The patch to refine.
/// @param per_basis What to do in each direction.
/// @param basis_count The length of `per_basis`, which is the number of directions of the patch.
/// @param options The settings, or NULL for the defaults.
/// @param out Receives the result, to release with bs_patch_free.
///
/// Fails on a bad refinement, with BS_ERR_COUNT unless there is one for each basis, or with
/// BS_ERR_UNSUPPORTED for outer knots of the caller's choice, which need bs_plan_apply_tensor.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_elevate_refine(
    patch: *const bs_patch,
    per_basis: *const bs_refinement,
    basis_count: usize,
    options: *const bs_options,
    out: *mut *mut bs_patch,
) -> bs_status {
    // SAFETY: the caller passes live handles, `basis_count` refinements with their knots, and a
    // place for the result.
    unsafe {
        produce(out, || {
            let patch = bs_patch::borrow(patch)?;
            check::count("basis_count", basis_count, patch.bases().len())?;
            let per_basis =
                directions("per_basis", per_basis, basis_count, |refinement| refinement.view())?;
            patch.elevate_refine(&per_basis[..basis_count], pointers::options(options)?)
        })
    }
}

/// Evaluates a patch and its partial derivatives. At a knot the value is the limit from above,
/// except at the end of a domain.
///
/// @param patch The patch to evaluate.
/// @param parameters One site after another, each with one parameter a direction.
/// @param count The number of sites.
/// @param derivatives The highest order of derivative: 0, 1 or, since 1.1, 2.
/// @param values Receives, for each site, the point and then its derivatives, each with dim values.
///   A surface's come as u, v, uu, uv, vv, and a volume's as u, v, w, uu, uv, uw, vv, vw, ww.
/// @param values_capacity The length of `values`.
///
/// Fails with BS_ERR_NOT_FINITE, BS_ERR_DOMAIN, BS_ERR_CAPACITY, BS_ERR_ARGUMENT for an order above
/// 2, or BS_ERR_RANGE if a derivative overflows.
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
        // SAFETY: the caller passes a live patch.
        let patch = unsafe { bs_patch::borrow(patch) }?;
        let length = count.saturating_mul(patch.bases().len());
        // SAFETY: the caller passes one parameter a direction for each site.
        let parameters = unsafe { array("parameters", parameters, length) }?;
        let evaluation = Evaluation::of_patch(&patch.0, parameters, derivatives)?;
        // SAFETY: the caller's `values` has the capacity that it states.
        unsafe { write_evaluation(&evaluation, parameters, values, values_capacity) }
    })
}
