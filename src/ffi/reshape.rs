//! Exact changes of the parameters, the directions and the extent.

use super::pointers::{self, Handle, Out, array, produce};
use super::status::guard;
use super::{bs_curve, bs_options, bs_patch, bs_status};
use crate::Slice;
use std::ptr::null_mut;

/// The curve run backwards, over the same domain. Mirrored knots round, but stay distinct.
/// Release the result with bs_curve_free. Since 1.1.
///
/// Fails with BS_ERR_RANGE if an outer knot would be too large.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_reverse(curve: *const bs_curve, out: *mut *mut bs_curve) -> bs_status {
    produce(out, || bs_curve::borrow(curve)?.reverse())
}

/// bs_reverse along one direction of a patch, counted from 0. Release the result with
/// bs_patch_free. Since 1.1.
///
/// Fails as bs_reverse, or with BS_ERR_ARGUMENT for a direction that the patch lacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_reverse(
    patch: *const bs_patch,
    direction: usize,
    out: *mut *mut bs_patch,
) -> bs_status {
    produce(out, || bs_patch::borrow(patch)?.reverse(direction))
}

/// The curve with its knots mapped linearly, so that its domain runs exactly from `start` to
/// `end`. Release the result with bs_curve_free. Since 1.1.
///
/// Fails with BS_ERR_NOT_FINITE, BS_ERR_RANGE, or BS_ERR_EMPTY_DOMAIN if the domain is empty or
/// too short to keep the knots apart.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_with_domain(
    curve: *const bs_curve,
    start: f64,
    end: f64,
    out: *mut *mut bs_curve,
) -> bs_status {
    produce(out, || bs_curve::borrow(curve)?.with_domain(start, end))
}

/// bs_with_domain along one direction of a patch, counted from 0. Release the result with
/// bs_patch_free. Since 1.1.
///
/// Fails as bs_with_domain, or with BS_ERR_ARGUMENT for a direction that the patch lacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_with_domain(
    patch: *const bs_patch,
    direction: usize,
    start: f64,
    end: f64,
    out: *mut *mut bs_patch,
) -> bs_status {
    produce(out, || bs_patch::borrow(patch)?.with_domain(direction, start, end))
}

/// The same periodic curve on the period that starts at `parameter`, which becomes a knot
/// unless it is one, or within the knot tolerance of one. Release the result with
/// bs_curve_free. Since 1.1.
///
/// Fails with BS_ERR_UNSUPPORTED if the curve is not periodic, or as bs_with_domain.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_move_seam(
    curve: *const bs_curve,
    parameter: f64,
    options: *const bs_options,
    out: *mut *mut bs_curve,
) -> bs_status {
    produce(out, || bs_curve::borrow(curve)?.move_seam(parameter, pointers::options(options)?))
}

/// bs_move_seam along one direction of a patch, counted from 0. Release the result with
/// bs_patch_free. Since 1.1.
///
/// Fails as bs_move_seam, or with BS_ERR_ARGUMENT for a direction that the patch lacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_move_seam(
    patch: *const bs_patch,
    direction: usize,
    parameter: f64,
    options: *const bs_options,
    out: *mut *mut bs_patch,
) -> bs_status {
    produce(out, || {
        bs_patch::borrow(patch)?.move_seam(direction, parameter, pointers::options(options)?)
    })
}

/// The open, clamped curve that carries the polynomials of the end spans on to the wider domain
/// from `start` to `end`. Release the result with bs_curve_free. Since 1.1.
///
/// Fails with BS_ERR_DOMAIN if that is not wider, BS_ERR_EMPTY_DOMAIN, or BS_ERR_WEIGHT,
/// BS_ERR_RANGE or BS_ERR_NOT_FINITE if extrapolation gives no valid point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_extend(
    curve: *const bs_curve,
    start: f64,
    end: f64,
    options: *const bs_options,
    out: *mut *mut bs_curve,
) -> bs_status {
    produce(out, || bs_curve::borrow(curve)?.extend(start, end, pointers::options(options)?))
}

/// bs_extend along one direction of a patch, counted from 0. Release the result with
/// bs_patch_free. Since 1.1.
///
/// Fails as bs_extend, or with BS_ERR_ARGUMENT for a direction that the patch lacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_extend(
    patch: *const bs_patch,
    direction: usize,
    start: f64,
    end: f64,
    options: *const bs_options,
    out: *mut *mut bs_patch,
) -> bs_status {
    produce(out, || {
        bs_patch::borrow(patch)?.extend(direction, start, end, pointers::options(options)?)
    })
}

/// bs_curve_derivative along one direction of a patch, counted from 0. Release the result with
/// bs_patch_free. Since 1.1.
///
/// Fails as bs_curve_derivative, or with BS_ERR_ARGUMENT for a direction that the patch lacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_derivative(
    patch: *const bs_patch,
    direction: usize,
    out: *mut *mut bs_patch,
) -> bs_status {
    produce(out, || bs_patch::borrow(patch)?.derivative(direction))
}

/// The patch whose direction i is direction `order[i]` of this one. Release it with
/// bs_patch_free. Since 1.1.
///
/// Fails with BS_ERR_COUNT, or BS_ERR_ARGUMENT if `order` is no permutation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_permute(
    patch: *const bs_patch,
    order: *const usize,
    basis_count: usize,
    out: *mut *mut bs_patch,
) -> bs_status {
    produce(out, || bs_patch::borrow(patch)?.permute(array("order", order, basis_count)?))
}

/// The patch with one direction held at `parameter`. A surface's isocurve goes to `curve`, and
/// a volume's section to `section`; the other gets NULL, and may be NULL itself. At a clamped
/// end the slice has the bits of the boundary. Release it with bs_curve_free or bs_patch_free.
/// Since 1.1.
///
/// Fails with BS_ERR_NOT_FINITE, BS_ERR_DOMAIN, BS_ERR_UNSUPPORTED for a patch of one
/// direction, or with BS_ERR_ARGUMENT for a direction that the patch lacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_slice(
    patch: *const bs_patch,
    direction: usize,
    parameter: f64,
    curve: *mut *mut bs_curve,
    section: *mut *mut bs_patch,
) -> bs_status {
    guard(|| {
        let patch = bs_patch::borrow(patch)?;
        let is_volume = patch.bases().len() > 2;
        let curve =
            (!is_volume || !curve.is_null()).then(|| Out::new("curve", curve)).transpose()?;
        let section =
            (is_volume || !section.is_null()).then(|| Out::new("section", section)).transpose()?;
        let made = match patch.slice(direction, parameter)? {
            Slice::Curve(made) => (bs_curve::give(made), null_mut()),
            Slice::Patch(made) => (null_mut(), bs_patch::give(made)),
        };
        curve.into_iter().for_each(|out| out.set(made.0));
        section.into_iter().for_each(|out| out.set(made.1));
        Ok(())
    })
}
