//! Exact changes of the parameters, the directions and the extent.

use super::pointers::{self, Handle, Out, array, produce};
use super::status::guard;
use super::{bs_curve, bs_options, bs_patch, bs_status};
use crate::Slice;
use std::ptr::null_mut;

/// The curve run backwards, over the same domain. Mirrored knots round, but stay distinct. Since
/// 1.1.
///
/// @param curve The curve. It is not changed.
/// @param out Receives the result, to release with bs_curve_free.
///
/// Fails with BS_ERR_RANGE if an outer knot would be too large.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_reverse(curve: *const bs_curve, out: *mut *mut bs_curve) -> bs_status {
    // SAFETY: the caller vouches that `curve` can be read and `out` written.
    unsafe { produce(out, || bs_curve::borrow(curve)?.reverse()) }
}

/// bs_reverse along one direction of a patch. Since 1.1.
///
/// @param patch The patch. It is not changed.
/// @param direction The direction to work along, counted from 0.
/// @param out Receives the result, to release with bs_patch_free.
///
/// Fails as bs_reverse, or with BS_ERR_ARGUMENT for a direction that the patch lacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_reverse(
    patch: *const bs_patch,
    direction: usize,
    out: *mut *mut bs_patch,
) -> bs_status {
    // SAFETY: the caller vouches that `patch` can be read and `out` written.
    unsafe { produce(out, || bs_patch::borrow(patch)?.reverse(direction)) }
}

/// The curve with its knots mapped linearly, so that its domain runs exactly from `start` to `end`.
/// Since 1.1.
///
/// @param curve The curve. It is not changed.
/// @param start The start of the new domain.
/// @param end The end of the new domain.
/// @param out Receives the result, to release with bs_curve_free.
///
/// Fails with BS_ERR_NOT_FINITE, BS_ERR_RANGE, or BS_ERR_EMPTY_DOMAIN if the domain is empty or too
/// short to keep the knots apart.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_with_domain(
    curve: *const bs_curve,
    start: f64,
    end: f64,
    out: *mut *mut bs_curve,
) -> bs_status {
    // SAFETY: the caller vouches that `curve` can be read and `out` written.
    unsafe { produce(out, || bs_curve::borrow(curve)?.with_domain(start, end)) }
}

/// bs_with_domain along one direction of a patch. Since 1.1.
///
/// @param patch The patch. It is not changed.
/// @param direction The direction to work along, counted from 0.
/// @param start The start of the new domain.
/// @param end The end of the new domain.
/// @param out Receives the result, to release with bs_patch_free.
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
    // SAFETY: the caller vouches that `patch` can be read and `out` written.
    unsafe { produce(out, || bs_patch::borrow(patch)?.with_domain(direction, start, end)) }
}

/// The same periodic curve on the period that starts at `parameter`, which becomes a knot unless it
/// is one, or within the knot tolerance of one. Since 1.1.
///
/// @param curve The curve. It is not changed.
/// @param parameter Where the new period starts. It may lie outside the domain.
/// @param options The options, or NULL for the defaults.
/// @param out Receives the result, to release with bs_curve_free.
///
/// Fails with BS_ERR_UNSUPPORTED if the curve is not periodic, or as bs_with_domain.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_move_seam(
    curve: *const bs_curve,
    parameter: f64,
    options: *const bs_options,
    out: *mut *mut bs_curve,
) -> bs_status {
    // SAFETY: the caller vouches that `curve` and `options` can be read and `out` written.
    unsafe {
        produce(out, || bs_curve::borrow(curve)?.move_seam(parameter, pointers::options(options)?))
    }
}

/// bs_move_seam along one direction of a patch. Since 1.1.
///
/// @param patch The patch. It is not changed.
/// @param direction The direction to work along, counted from 0.
/// @param parameter Where the new period starts. It may lie outside the domain.
/// @param options The options, or NULL for the defaults.
/// @param out Receives the result, to release with bs_patch_free.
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
    // SAFETY: the caller vouches that `patch` and `options` can be read and `out` written.
    unsafe {
        produce(out, || {
            bs_patch::borrow(patch)?.move_seam(direction, parameter, pointers::options(options)?)
        })
    }
}

/// The open, clamped curve that carries the polynomials of the end spans on to a wider domain. A
/// rational curve gets new knots where its weights need them. Since 1.1.
///
/// @param curve The curve. It is not changed.
/// @param start The new start of the domain, at or below the old one.
/// @param end The new end of the domain, at or above the old one.
/// @param options The options, or NULL for the defaults.
/// @param out Receives the result, to release with bs_curve_free.
///
/// Fails with BS_ERR_DOMAIN if the domain is not wider, BS_ERR_EMPTY_DOMAIN, BS_ERR_RANGE if an end
/// span is so short that rounding would swamp the result, or BS_ERR_WEIGHT, BS_ERR_RANGE or
/// BS_ERR_NOT_FINITE if extrapolation gives no valid point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_extend(
    curve: *const bs_curve,
    start: f64,
    end: f64,
    options: *const bs_options,
    out: *mut *mut bs_curve,
) -> bs_status {
    // SAFETY: the caller vouches that `curve` and `options` can be read and `out` written.
    unsafe {
        produce(out, || bs_curve::borrow(curve)?.extend(start, end, pointers::options(options)?))
    }
}

/// bs_extend along one direction of a patch. Since 1.1.
///
/// @param patch The patch. It is not changed.
/// @param direction The direction to work along, counted from 0.
/// @param start The new start of the domain, at or below the old one.
/// @param end The new end of the domain, at or above the old one.
/// @param options The options, or NULL for the defaults.
/// @param out Receives the result, to release with bs_patch_free.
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
    // SAFETY: the caller vouches that `patch` and `options` can be read and `out` written.
    unsafe {
        produce(out, || {
            bs_patch::borrow(patch)?.extend(direction, start, end, pointers::options(options)?)
        })
    }
}

/// bs_curve_derivative along one direction of a patch. Since 1.1.
///
/// @param patch The patch. It is not changed.
/// @param direction The direction to work along, counted from 0.
/// @param out Receives the result, to release with bs_patch_free.
///
/// Fails as bs_curve_derivative, or with BS_ERR_ARGUMENT for a direction that the patch lacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_derivative(
    patch: *const bs_patch,
    direction: usize,
    out: *mut *mut bs_patch,
) -> bs_status {
    // SAFETY: the caller vouches that `patch` can be read and `out` written.
    unsafe { produce(out, || bs_patch::borrow(patch)?.derivative(direction)) }
}

/// The patch whose direction i is direction `order[i]` of this one. Since 1.1.
///
/// @param patch The patch. It is not changed.
/// @param order For each direction of the result, the direction of `patch` that it is.
/// @param basis_count The length of `order`: the number of directions of the patch.
/// @param out Receives the result, to release with bs_patch_free.
///
/// Fails with BS_ERR_COUNT, or BS_ERR_ARGUMENT if `order` is no permutation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_permute(
    patch: *const bs_patch,
    order: *const usize,
    basis_count: usize,
    out: *mut *mut bs_patch,
) -> bs_status {
    // SAFETY: the caller vouches that `patch` and `order` can be read and `out` written, each to
    // its stated size.
    unsafe {
        produce(out, || bs_patch::borrow(patch)?.permute(array("order", order, basis_count)?))
    }
}

/// The patch with one direction held at a parameter. At a clamped end the slice has the bits of the
/// boundary. Since 1.1.
///
/// @param patch The patch. It is not changed.
/// @param direction The direction to hold, counted from 0.
/// @param parameter The value to hold it at.
/// @param curve Receives a surface's isocurve, to release with bs_curve_free. For a volume it
///   receives NULL, and may be NULL.
/// @param section Receives a volume's section, to release with bs_patch_free. For a surface it
///   receives NULL, and may be NULL.
///
/// Fails with BS_ERR_NOT_FINITE, BS_ERR_DOMAIN, BS_ERR_UNSUPPORTED for a patch of one direction, or
/// with BS_ERR_ARGUMENT for a direction that the patch lacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_slice(
    patch: *const bs_patch,
    direction: usize,
    parameter: f64,
    curve: *mut *mut bs_curve,
    section: *mut *mut bs_patch,
) -> bs_status {
    // SAFETY: the caller vouches that `patch` can be read and `curve` and `section` written.
    guard(|| unsafe {
        let patch = bs_patch::borrow(patch)?;
        let is_volume = patch.bases().len() > 2;
        let curve =
            (!is_volume || !curve.is_null()).then(|| Out::new("curve", curve)).transpose()?;
        let section =
            (is_volume || !section.is_null()).then(|| Out::new("section", section)).transpose()?;
        let mut made_curve = null_mut();
        let mut made_section = null_mut();
        match patch.slice(direction, parameter)? {
            Slice::Curve(made) => made_curve = bs_curve::give(made),
            Slice::Patch(made) => made_section = bs_patch::give(made),
        }
        if let Some(curve) = curve {
            curve.set(made_curve);
        }
        if let Some(section) = section {
            section.set(made_section);
        }
        Ok(())
    })
}
