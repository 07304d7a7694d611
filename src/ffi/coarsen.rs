//! Operations that may change the shape, and bound the change.

use super::pointers::{self, Handle, Out, OutArray, read};
use super::status::guard;
use super::{bs_curve, bs_options, bs_patch, bs_status};
use crate::support::error::Result;
use crate::{Approximation, Curve, Patch, Removal};

pub(super) unsafe fn approximate<H: Handle>(
    out: *mut *mut H,
    error_bound: *mut f64,
    make: impl FnOnce() -> Result<Approximation<H::Spline>>,
) -> bs_status {
    let mut unused = 0;
    remove(out, &mut unused, error_bound, || Ok(Removal::new(make()?, 0)))
}

unsafe fn remove<H: Handle>(
    out: *mut *mut H,
    removed: *mut usize,
    error_bound: *mut f64,
    make: impl FnOnce() -> Result<Removal<H::Spline>>,
) -> bs_status {
    guard(|| {
        let (out, removed) = (Out::new("out", out)?, Out::new("removed", removed)?);
        let error_bound = Out::new("error_bound", error_bound)?;
        let made = make()?;
        out.set(H::give(made.result));
        removed.set(made.removed);
        error_bound.set(made.error_bound);
        Ok(())
    })
}

unsafe fn unify<H: Handle>(
    items: (*const *const H, usize),
    domain: *const f64,
    out: (*mut *mut H, usize),
    error_bound: *mut f64,
    make: impl FnOnce(&[&H::Spline], Option<(f64, f64)>) -> Result<Approximation<Vec<H::Spline>>>,
) -> bs_status {
    guard(|| {
        let (out, error_bound) =
            (OutArray::new("out", out.0, out.1, items.1)?, Out::new("error_bound", error_bound)?);
        let domain = if domain.is_null() {
            None
        } else {
            Some((*read("domain", domain.cast::<[f64; 2]>())?).into())
        };
        let made = H::with_all(items.0, items.1, |splines| make(splines, domain))?;
        out.set(made.result.into_iter().map(H::give));
        error_bound.set(made.error_bound);
        Ok(())
    })
}

/// Removes `knot` up to `times` times, as far as the whole change stays within `tolerance`, and
/// says how many went. `error_bound` is as in bs_simplify. Release the result with bs_curve_free.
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
    remove(out, removed, error_bound, || {
        bs_curve::borrow(curve)?.remove_knot(knot, times, tolerance, pointers::options(options)?)
    })
}

/// Removes every knot that it can within `tolerance`. `error_bound` gets a true upper bound on
/// the Euclidean distance from the original at equal parameters, never above the tolerance.
/// Release the result with bs_curve_free.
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
    approximate(out, error_bound, || {
        bs_curve::borrow(curve)?.simplify(tolerance, pointers::options(options)?)
    })
}

/// Lowers the degree by `lower_by` within `tolerance`, adding knots where it must. Clamped end
/// points keep their bits, and each knot keeps its continuity as far as the lower degree allows.
/// `error_bound` is as in bs_simplify. Release the result with bs_curve_free.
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
    approximate(out, error_bound, || {
        bs_curve::borrow(curve)?.reduce_degree(lower_by, tolerance, pointers::options(options)?)
    })
}

/// Brings `count` curves to one degree and one knot vector. `domain` is NULL, or a start and an
/// end onto which each domain is first mapped. With a knot tolerance in the options, knots that
/// close become one, and `error_bound` covers the change of shape; it is 0 if no knot moved.
/// Release each result with bs_curve_free.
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
    unify((curves, count), domain, (out, capacity), error_bound, |curves, domain| {
        Curve::make_compatible(curves, domain, pointers::options(options)?)
    })
}

/// bs_remove_knot along one direction of a patch, counted from 0. Release the result with
/// bs_patch_free.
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
    remove(out, removed, error_bound, || {
        bs_patch::borrow(patch)?.remove_knot(
            direction,
            knot,
            times,
            tolerance,
            pointers::options(options)?,
        )
    })
}

/// bs_simplify along one direction of a patch, counted from 0. Release the result with
/// bs_patch_free.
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
    approximate(out, error_bound, || {
        bs_patch::borrow(patch)?.simplify(direction, tolerance, pointers::options(options)?)
    })
}

/// bs_reduce_degree along one direction of a patch, counted from 0. Release the result with
/// bs_patch_free.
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
    approximate(out, error_bound, || {
        bs_patch::borrow(patch)?.reduce_degree(
            direction,
            lower_by,
            tolerance,
            pointers::options(options)?,
        )
    })
}

/// bs_make_compatible along one direction of each patch, counted from 0. Release each result with
/// bs_patch_free.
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
    unify((patches, count), domain, (out, capacity), error_bound, |patches, domain| {
        Patch::make_compatible(patches, direction, domain, pointers::options(options)?)
    })
}

/// The polynomial curve of `degree` within `tolerance`. Clamped end points keep their bits.
/// `error_bound` is as in bs_simplify. Release the result with bs_curve_free. Since 1.1.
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
    approximate(out, error_bound, || {
        bs_curve::borrow(curve)?.to_polynomial(degree, tolerance, pointers::options(options)?)
    })
}

/// bs_to_polynomial along one direction of a patch, counted from 0. Any other direction along
/// which the weights vary gets `degree` too, so the result has no weights. Release the result
/// with bs_patch_free. Since 1.1.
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
    approximate(out, error_bound, || {
        bs_patch::borrow(patch)?.to_polynomial(
            direction,
            degree,
            tolerance,
            pointers::options(options)?,
        )
    })
}
