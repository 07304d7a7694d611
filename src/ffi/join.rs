//! Joining splines, and closing one.

use super::coarsen::approximate;
use super::pointers::{self, Handle};
use super::{bs_curve, bs_options, bs_patch, bs_status};
use crate::{Curve, Patch};

/// One curve from `count` in order: the inverse of bs_split. The first keeps its domain, and
/// each next is shifted to follow it. Degrees are raised and weights scaled to match. Ends
/// within `tolerance` are welded, and each joint is made as smooth as it allows. `error_bound`
/// is as in bs_simplify, from the shifted curves. Release the result with bs_curve_free. Since
/// 1.1.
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
    approximate(out, error_bound, || {
        bs_curve::with_all(curves, count, |curves| {
            Curve::join(curves, tolerance, pointers::options(options)?)
        })
    })
}

/// bs_join along one direction of each patch, counted from 0. The other directions first get
/// common knots, on the domains of the first patch. Release the result with bs_patch_free.
/// Since 1.1.
///
/// Fails as bs_join, or with BS_ERR_ARGUMENT for a direction that the patch lacks.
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
    approximate(out, error_bound, || {
        bs_patch::with_all(patches, count, |patches| {
            Patch::join(patches, direction, tolerance, pointers::options(options)?)
        })
    })
}

/// The periodic form of a curve that is closed within `tolerance`, with its seam as smooth as
/// that allows. `error_bound` is as in bs_simplify. Release the result with bs_curve_free.
/// Since 1.1.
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
    approximate(out, error_bound, || {
        bs_curve::borrow(curve)?.make_periodic(tolerance, pointers::options(options)?)
    })
}

/// bs_make_periodic along one direction of a patch, counted from 0. Release the result with
/// bs_patch_free. Since 1.1.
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
    approximate(out, error_bound, || {
        bs_patch::borrow(patch)?.make_periodic(direction, tolerance, pointers::options(options)?)
    })
}
