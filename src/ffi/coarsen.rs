//! Operations that may change the shape, and bound the change.

use super::pointers::{self, Handle, Out, OutArray, read};
use super::status::guard;
use super::{bs_curve, bs_options, bs_patch, bs_status};
use crate::support::error::Result;
use crate::{Approximation, Curve, Patch, Removal};

/// The body of a function whose outputs are a new spline and its bound.
///
/// # Safety
/// `out` and `error_bound` are each NULL, or can be written.
pub(super) unsafe fn approximate<H: Handle>(
    out: *mut *mut H,
    error_bound: *mut f64,
    make: impl FnOnce() -> Result<Approximation<H::Spline>>,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller vouches for `out`.
        let out = unsafe { Out::new("out", out) }?;
        // SAFETY: the caller vouches for `error_bound`.
        let error_bound = unsafe { Out::new("error_bound", error_bound) }?;
        let made = make()?;
        out.set(H::give(made.result));
        error_bound.set(made.error_bound);
        Ok(())
    })
}

/// As [`approximate`], with the number of knots that were removed as one more output.
///
/// # Safety
/// `out`, `removed` and `error_bound` are each NULL, or can be written.
unsafe fn remove<H: Handle>(
    out: *mut *mut H,
    removed: *mut usize,
    error_bound: *mut f64,
    make: impl FnOnce() -> Result<Removal<H::Spline>>,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller vouches for `out`.
        let out = unsafe { Out::new("out", out) }?;
        // SAFETY: the caller vouches for `removed`.
        let removed = unsafe { Out::new("removed", removed) }?;
        // SAFETY: the caller vouches for `error_bound`.
        let error_bound = unsafe { Out::new("error_bound", error_bound) }?;
        let made = make()?;
        out.set(H::give(made.result));
        removed.set(made.removed);
        error_bound.set(made.error_bound);
        Ok(())
    })
}

/// The body of a function that brings `count` splines to common knots.
///
/// # Safety
/// Each pointer is NULL, or as follows. `handles` leads to `count` live handles and `domain` to two
/// doubles. `out` can be written for `capacity` handles, and `error_bound` can be written.
unsafe fn make_compatible<H: Handle>(
    handles: *const *const H,
    count: usize,
    domain: *const f64,
    out: *mut *mut H,
    capacity: usize,
    error_bound: *mut f64,
    make: impl FnOnce(&[&H::Spline], Option<(f64, f64)>) -> Result<Approximation<Vec<H::Spline>>>,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller vouches for `capacity` handles at `out`.
        let out = unsafe { OutArray::new("out", out, capacity, count) }?;
        // SAFETY: the caller vouches for `error_bound`.
        let error_bound = unsafe { Out::new("error_bound", error_bound) }?;
        let domain = if domain.is_null() {
            None
        } else {
            // SAFETY: the caller vouches for two doubles at `domain`.
            let &[start, end] = unsafe { read("domain", domain.cast::<[f64; 2]>()) }?;
            Some((start, end))
        };
        // SAFETY: the caller vouches for `count` live handles.
        let made = unsafe { H::with_all(handles, count, |splines| make(splines, domain)) }?;
        out.set(made.result.into_iter().map(H::give));
        error_bound.set(made.error_bound);
        Ok(())
    })
}

/// Removes a knot up to `times` times, while the shape stays within the tolerance.
///
/// @param curve The original, which is not changed.
/// @param knot A knot inside the domain, or a multiple knot on a periodic seam.
/// @param times The most copies of the knot to remove.
/// @param tolerance The most that the shape may move: finite, and not negative.
/// @param options The options, or NULL for the defaults.
/// @param out Gets the result, which the caller releases with bs_curve_free. Not NULL.
/// @param removed Gets the number of copies that were removed. Not NULL.
/// @param error_bound Gets a true upper bound on the Euclidean distance from the original at equal
///   parameters, never above the tolerance. Not NULL.
///
/// Fails with BS_ERR_NO_SUCH_KNOT unless the value is a knot inside the domain or a multiple knot
/// on a periodic seam, BS_ERR_DOMAIN, BS_ERR_NOT_FINITE, or BS_ERR_ARGUMENT for a bad tolerance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_remove_knot(
    curve: *const bs_curve,
    knot: f64,
    times: usize,
    tolerance: f64,
    options: *const bs_options,
    out: *mut *mut bs_curve,
    removed: *mut usize,
    error_bound: *mut f64,
) -> bs_status {
    let make = || {
        // SAFETY: the caller passes a live curve.
        let curve = unsafe { bs_curve::borrow(curve) }?;
        // SAFETY: the caller passes live options, or NULL.
        let options = unsafe { pointers::options(options) }?;
        curve.remove_knot(knot, times, tolerance, options)
    };
    // SAFETY: the caller passes outputs that can be written.
    unsafe { remove(out, removed, error_bound, make) }
}

/// Removes every knot that it can while the shape stays within the tolerance.
///
/// @param curve The original, which is not changed.
/// @param tolerance The most that the shape may move: finite, and not negative.
/// @param options The options, or NULL for the defaults.
/// @param out Gets the result, which the caller releases with bs_curve_free. Not NULL.
/// @param error_bound Gets a true upper bound on the Euclidean distance from the original at equal
///   parameters, never above the tolerance. Not NULL.
///
/// Fails with BS_ERR_ARGUMENT if the tolerance is negative or not finite.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_simplify(
    curve: *const bs_curve,
    tolerance: f64,
    options: *const bs_options,
    out: *mut *mut bs_curve,
    error_bound: *mut f64,
) -> bs_status {
    let make = || {
        // SAFETY: the caller passes a live curve.
        let curve = unsafe { bs_curve::borrow(curve) }?;
        // SAFETY: the caller passes live options, or NULL.
        let options = unsafe { pointers::options(options) }?;
        curve.simplify(tolerance, options)
    };
    // SAFETY: the caller passes outputs that can be written.
    unsafe { approximate(out, error_bound, make) }
}

/// Lowers the degree, adding knots where the tolerance needs them.
///
/// Clamped end points keep their bits, and each knot keeps its continuity as far as the lower
/// degree allows.
///
/// @param curve The original, which is not changed.
/// @param lower_by How much to lower the degree, at most the degree itself.
/// @param tolerance The most that the shape may move: finite, and not negative.
/// @param options The options, or NULL for the defaults.
/// @param out Gets the result, which the caller releases with bs_curve_free. Not NULL.
/// @param error_bound Gets a true upper bound on the Euclidean distance from the original at equal
///   parameters, never above the tolerance. Not NULL.
///
/// Fails with BS_ERR_TOLERANCE, BS_ERR_DEGREE, or BS_ERR_ARGUMENT for a bad tolerance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_reduce_degree(
    curve: *const bs_curve,
    lower_by: usize,
    tolerance: f64,
    options: *const bs_options,
    out: *mut *mut bs_curve,
    error_bound: *mut f64,
) -> bs_status {
    let make = || {
        // SAFETY: the caller passes a live curve.
        let curve = unsafe { bs_curve::borrow(curve) }?;
        // SAFETY: the caller passes live options, or NULL.
        let options = unsafe { pointers::options(options) }?;
        curve.reduce_degree(lower_by, tolerance, options)
    };
    // SAFETY: the caller passes outputs that can be written.
    unsafe { approximate(out, error_bound, make) }
}

/// Brings curves to one degree and one knot vector.
///
/// By default that is their exact union. The knot tolerance and the compatible tolerance of the
/// options give fewer knots, and may change the shapes.
///
/// @param curves An array of `count` curves, which are not changed.
/// @param count The number of splines, at least 1.
/// @param domain NULL if the domains are equal, or two doubles: a start and an end onto which each
///   domain is first mapped.
/// @param options The options, or NULL for the defaults.
/// @param out Gets `count` results, in order. The caller releases each with bs_curve_free.
/// @param capacity The number of handles that `out` has room for, at least `count`.
/// @param error_bound Gets a true upper bound on how far any spline has moved, after the mapping. It
///   is 0 for the exact union. Not NULL.
///
/// Fails with BS_ERR_DOMAIN if the domains differ and none is given, BS_ERR_COUNT for no curves,
/// BS_ERR_CAPACITY, or as a bad basis if the mapping spoils one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_make_compatible(
    curves: *const *const bs_curve,
    count: usize,
    domain: *const f64,
    options: *const bs_options,
    out: *mut *mut bs_curve,
    capacity: usize,
    error_bound: *mut f64,
) -> bs_status {
    let make = |curves: &[&Curve], domain| {
        // SAFETY: the caller passes live options, or NULL.
        let options = unsafe { pointers::options(options) }?;
        Curve::make_compatible(curves, domain, options)
    };
    // SAFETY: the caller passes arrays of the stated lengths, and outputs that can be written.
    unsafe { make_compatible(curves, count, domain, out, capacity, error_bound, make) }
}

/// bs_remove_knot along one direction of a patch.
///
/// @param patch The original, which is not changed.
/// @param direction The direction to work along, counted from 0.
/// @param knot A knot inside the domain, or a multiple knot on a periodic seam.
/// @param times The most copies of the knot to remove.
/// @param tolerance The most that the shape may move: finite, and not negative.
/// @param options The options, or NULL for the defaults.
/// @param out Gets the result, which the caller releases with bs_patch_free. Not NULL.
/// @param removed Gets the number of copies that were removed. Not NULL.
/// @param error_bound Gets a true upper bound on the Euclidean distance from the original at equal
///   parameters, never above the tolerance. Not NULL.
///
/// Fails as bs_remove_knot, or with BS_ERR_ARGUMENT for a direction that the patch lacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_remove_knot(
    patch: *const bs_patch,
    direction: usize,
    knot: f64,
    times: usize,
    tolerance: f64,
    options: *const bs_options,
    out: *mut *mut bs_patch,
    removed: *mut usize,
    error_bound: *mut f64,
) -> bs_status {
    let make = || {
        // SAFETY: the caller passes a live patch.
        let patch = unsafe { bs_patch::borrow(patch) }?;
        // SAFETY: the caller passes live options, or NULL.
        let options = unsafe { pointers::options(options) }?;
        patch.remove_knot(direction, knot, times, tolerance, options)
    };
    // SAFETY: the caller passes outputs that can be written.
    unsafe { remove(out, removed, error_bound, make) }
}

/// bs_simplify along one direction of a patch.
///
/// @param patch The original, which is not changed.
/// @param direction The direction to work along, counted from 0.
/// @param tolerance The most that the shape may move: finite, and not negative.
/// @param options The options, or NULL for the defaults.
/// @param out Gets the result, which the caller releases with bs_patch_free. Not NULL.
/// @param error_bound Gets a true upper bound on the Euclidean distance from the original at equal
///   parameters, never above the tolerance. Not NULL.
///
/// Fails as bs_simplify, or with BS_ERR_ARGUMENT for a direction that the patch lacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_simplify(
    patch: *const bs_patch,
    direction: usize,
    tolerance: f64,
    options: *const bs_options,
    out: *mut *mut bs_patch,
    error_bound: *mut f64,
) -> bs_status {
    let make = || {
        // SAFETY: the caller passes a live patch.
        let patch = unsafe { bs_patch::borrow(patch) }?;
        // SAFETY: the caller passes live options, or NULL.
        let options = unsafe { pointers::options(options) }?;
        patch.simplify(direction, tolerance, options)
    };
    // SAFETY: the caller passes outputs that can be written.
    unsafe { approximate(out, error_bound, make) }
}

/// bs_reduce_degree along one direction of a patch.
///
/// @param patch The original, which is not changed.
/// @param direction The direction to work along, counted from 0.
/// @param lower_by How much to lower the degree, at most the degree itself.
/// @param tolerance The most that the shape may move: finite, and not negative.
/// @param options The options, or NULL for the defaults.
/// @param out Gets the result, which the caller releases with bs_patch_free. Not NULL.
/// @param error_bound Gets a true upper bound on the Euclidean distance from the original at equal
///   parameters, never above the tolerance. Not NULL.
///
/// Fails as bs_reduce_degree, or with BS_ERR_ARGUMENT for a direction that the patch lacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_reduce_degree(
    patch: *const bs_patch,
    direction: usize,
    lower_by: usize,
    tolerance: f64,
    options: *const bs_options,
    out: *mut *mut bs_patch,
    error_bound: *mut f64,
) -> bs_status {
    let make = || {
        // SAFETY: the caller passes a live patch.
        let patch = unsafe { bs_patch::borrow(patch) }?;
        // SAFETY: the caller passes live options, or NULL.
        let options = unsafe { pointers::options(options) }?;
        patch.reduce_degree(direction, lower_by, tolerance, options)
    };
    // SAFETY: the caller passes outputs that can be written.
    unsafe { approximate(out, error_bound, make) }
}

/// bs_make_compatible along one direction of each patch.
///
/// @param patches An array of `count` patches, which are not changed.
/// @param count The number of splines, at least 1.
/// @param direction The direction to work along, counted from 0.
/// @param domain NULL if the domains are equal, or two doubles: a start and an end onto which each
///   domain is first mapped.
/// @param options The options, or NULL for the defaults.
/// @param out Gets `count` results, in order. The caller releases each with bs_patch_free.
/// @param capacity The number of handles that `out` has room for, at least `count`.
/// @param error_bound Gets a true upper bound on how far any spline has moved, after the mapping. It
///   is 0 for the exact union. Not NULL.
///
/// Fails as bs_make_compatible, or with BS_ERR_ARGUMENT for a direction that the patch lacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_make_compatible(
    patches: *const *const bs_patch,
    count: usize,
    direction: usize,
    domain: *const f64,
    options: *const bs_options,
    out: *mut *mut bs_patch,
    capacity: usize,
    error_bound: *mut f64,
) -> bs_status {
    let make = |patches: &[&Patch], domain| {
        // SAFETY: the caller passes live options, or NULL.
        let options = unsafe { pointers::options(options) }?;
        Patch::make_compatible(patches, direction, domain, options)
    };
    // SAFETY: the caller passes arrays of the stated lengths, and outputs that can be written.
    unsafe { make_compatible(patches, count, domain, out, capacity, error_bound, make) }
}

/// Approximates a curve by one without weights. Clamped end points keep their bits. Since 1.1.
///
/// @param curve The original, which is not changed.
/// @param degree The degree of the result, 0 to 64.
/// @param tolerance The most that the shape may move: finite, and not negative.
/// @param options The options, or NULL for the defaults.
/// @param out Gets the result, which the caller releases with bs_curve_free. Not NULL.
/// @param error_bound Gets a true upper bound on the Euclidean distance from the original at equal
///   parameters, never above the tolerance. Not NULL.
///
/// Fails with BS_ERR_TOLERANCE, BS_ERR_DEGREE, BS_ERR_ARGUMENT for a bad tolerance, or
/// BS_ERR_UNSUPPORTED if tangents are to be kept where weights vary in two directions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_to_polynomial(
    curve: *const bs_curve,
    degree: usize,
    tolerance: f64,
    options: *const bs_options,
    out: *mut *mut bs_curve,
    error_bound: *mut f64,
) -> bs_status {
    let make = || {
        // SAFETY: the caller passes a live curve.
        let curve = unsafe { bs_curve::borrow(curve) }?;
        // SAFETY: the caller passes live options, or NULL.
        let options = unsafe { pointers::options(options) }?;
        curve.to_polynomial(degree, tolerance, options)
    };
    // SAFETY: the caller passes outputs that can be written.
    unsafe { approximate(out, error_bound, make) }
}

/// bs_to_polynomial along one direction of a patch. Since 1.1.
///
/// Any other direction along which the weights vary gets `degree` too, so the result has no weights.
///
/// @param patch The original, which is not changed.
/// @param direction The direction to work along, counted from 0.
/// @param degree The degree of the result, 0 to 64.
/// @param tolerance The most that the shape may move: finite, and not negative.
/// @param options The options, or NULL for the defaults.
/// @param out Gets the result, which the caller releases with bs_patch_free. Not NULL.
/// @param error_bound Gets a true upper bound on the Euclidean distance from the original at equal
///   parameters, never above the tolerance. Not NULL.
///
/// Fails as bs_to_polynomial, or with BS_ERR_ARGUMENT for a direction that the patch lacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_to_polynomial(
    patch: *const bs_patch,
    direction: usize,
    degree: usize,
    tolerance: f64,
    options: *const bs_options,
    out: *mut *mut bs_patch,
    error_bound: *mut f64,
) -> bs_status {
    let make = || {
        // SAFETY: the caller passes a live patch.
        let patch = unsafe { bs_patch::borrow(patch) }?;
        // SAFETY: the caller passes live options, or NULL.
        let options = unsafe { pointers::options(options) }?;
        patch.to_polynomial(direction, degree, tolerance, options)
    };
    // SAFETY: the caller passes outputs that can be written.
    unsafe { approximate(out, error_bound, make) }
}
