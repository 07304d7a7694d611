//! Joining splines, and closing one.

use super::coarsen::approximate;
use super::pointers::{self, Handle};
use super::{bs_curve, bs_options, bs_patch, bs_status};
use crate::{Curve, Patch};

/// Joins curves in order into one: the inverse of bs_split. Since 1.1.
///
/// The first keeps its domain, and each next is shifted to follow it; the bound is measured from the
/// shifted curves. Degrees are raised and weights scaled to match. Ends within `tolerance` are welded,
/// and each joint is made as smooth as it allows. With bs_options_set_keep_tangents, the ends and every
/// corner that stays keep their tangents.
///
/// @param curves An array of `count` curves of one dimension. Neither it nor any of them is NULL.
/// @param count The number of curves, at least 1.
/// @param tolerance How far the shape may move, and the widest gap. Finite and not negative.
/// @param options The settings, or NULL for the defaults.
/// @param out Receives the new curve, which the caller releases with bs_curve_free. Not NULL.
/// @param error_bound Receives a bound on the distance from the original at equal parameters, which
/// is at most `tolerance`. Not NULL.
///
/// Fails with BS_ERR_TOLERANCE for a wider gap, BS_ERR_COUNT for no curves or mixed dimensions,
/// BS_ERR_ARGUMENT for a bad tolerance, or as bs_with_domain.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_join(
    curves: *const *const bs_curve,
    count: usize,
    tolerance: f64,
    options: *const bs_options,
    out: *mut *mut bs_curve,
    error_bound: *mut f64,
) -> bs_status {
    // SAFETY: the caller vouches that `curves` and the `count` curves in it and `options` can be
    // read, and that `out` and `error_bound` can be written.
    unsafe {
        approximate(out, error_bound, || {
            bs_curve::with_all(curves, count, |curves| {
                Curve::join(curves, tolerance, pointers::options(options)?)
            })
        })
    }
}

/// Joins patches in order along one direction, as bs_join does curves. Since 1.1.
///
/// The other directions first get common knots, on the domains of the first patch.
///
/// @param patches An array of `count` patches of one dimension and one number of directions. Neither
/// it nor any of them is NULL.
/// @param count The number of patches, at least 1.
/// @param direction The direction along which to join, counted from 0.
/// @param tolerance How far the shape may move, and the widest gap. Finite and not negative.
/// @param options The settings, or NULL for the defaults.
/// @param out Receives the new patch, which the caller releases with bs_patch_free. Not NULL.
/// @param error_bound Receives a bound on the distance from the original at equal parameters, which
/// is at most `tolerance`. Not NULL.
///
/// Fails as bs_join, or with BS_ERR_ARGUMENT for a direction that a patch lacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_join(
    patches: *const *const bs_patch,
    count: usize,
    direction: usize,
    tolerance: f64,
    options: *const bs_options,
    out: *mut *mut bs_patch,
    error_bound: *mut f64,
) -> bs_status {
    // SAFETY: the caller vouches that `patches` and the `count` patches in it and `options` can be
    // read, and that `out` and `error_bound` can be written.
    unsafe {
        approximate(out, error_bound, || {
            bs_patch::with_all(patches, count, |patches| {
                Patch::join(patches, direction, tolerance, pointers::options(options)?)
            })
        })
    }
}

/// Makes the periodic form of a curve that is closed within `tolerance`. Since 1.1.
///
/// The seam is made as smooth as the tolerance allows. No knots are added, but for one in the last span
/// of a quadratic that could not otherwise be welded with bs_options_set_keep_tangents.
///
/// @param curve The curve to close. Not NULL.
/// @param tolerance How far the shape may move, and the widest gap. Finite and not negative.
/// @param options The settings, or NULL for the defaults.
/// @param out Receives the new curve, which the caller releases with bs_curve_free. Not NULL.
/// @param error_bound Receives a bound on the distance from the original at equal parameters, which
/// is at most `tolerance`. Not NULL.
///
/// Fails with BS_ERR_TOLERANCE for an open curve, or BS_ERR_ARGUMENT for a bad tolerance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_make_periodic(
    curve: *const bs_curve,
    tolerance: f64,
    options: *const bs_options,
    out: *mut *mut bs_curve,
    error_bound: *mut f64,
) -> bs_status {
    // SAFETY: the caller vouches that `curve` and `options` can be
    // read, and that `out` and `error_bound` can be written.
    unsafe {
        approximate(out, error_bound, || {
            bs_curve::borrow(curve)?.make_periodic(tolerance, pointers::options(options)?)
        })
    }
}

/// Makes one direction of a patch periodic, as bs_make_periodic does a curve. Since 1.1.
///
/// @param patch The patch to close. Not NULL.
/// @param direction The direction along which to close it, counted from 0.
/// @param tolerance How far the shape may move, and the widest gap. Finite and not negative.
/// @param options The settings, or NULL for the defaults.
/// @param out Receives the new patch, which the caller releases with bs_patch_free. Not NULL.
/// @param error_bound Receives a bound on the distance from the original at equal parameters, which
/// is at most `tolerance`. Not NULL.
///
/// Fails as bs_make_periodic, or with BS_ERR_ARGUMENT for a direction that the patch lacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_make_periodic(
    patch: *const bs_patch,
    direction: usize,
    tolerance: f64,
    options: *const bs_options,
    out: *mut *mut bs_patch,
    error_bound: *mut f64,
) -> bs_status {
    // SAFETY: the caller vouches that `patch` and `options` can be
    // read, and that `out` and `error_bound` can be written.
    unsafe {
        approximate(out, error_bound, || {
            bs_patch::borrow(patch)?.make_periodic(
                direction,
                tolerance,
                pointers::options(options)?,
            )
        })
    }
}
