//! Curves: making, reading, refining and evaluating them.

use super::pointers::{self, Handle, Out, OutArray, Regions, array, produce};
use super::status::guard;
use super::{bs_basis, bs_curve, bs_net, bs_options, bs_refinement, bs_status};
use crate::Curve;
use crate::evaluation::Evaluation;
use crate::support::error::Result;

/// Checks and copies a curve.
///
/// @param basis The degree and the full knot vector.
/// @param net The control points, knot_count - degree - 1 of them, and any weights.
/// @param out Receives the result, to release with bs_curve_free.
///
/// Fails on a bad basis or a bad net.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_curve_new(
    basis: *const bs_basis,
    net: *const bs_net,
    out: *mut *mut bs_curve,
) -> bs_status {
    // SAFETY: the caller vouches for `out`, both structs and the arrays that they describe.
    unsafe { produce(out, || Curve::new(pointers::basis("basis", basis)?, pointers::net(net)?)) }
}

/// Describes a curve. The arrays are the curve's own, and last until it is released.
///
/// @param curve The curve to describe.
/// @param basis Receives the degree and the knots.
/// @param net Receives the points and the weights.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_curve_get(
    curve: *const bs_curve,
    basis: *mut bs_basis,
    net: *mut bs_net,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller passes a live curve.
        let curve = unsafe { bs_curve::borrow(curve) }?;
        // SAFETY: the caller passes a place for each struct.
        let (basis, net) = unsafe { (Out::new("basis", basis)?, Out::new("net", net)?) };
        basis.set(bs_basis::of(curve.basis()));
        net.set(bs_net::of(curve.net()));
        Ok(())
    })
}

/// Copies a curve.
///
/// @param curve The curve to copy.
/// @param out Receives the result, to release with bs_curve_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_curve_clone(
    curve: *const bs_curve,
    out: *mut *mut bs_curve,
) -> bs_status {
    // SAFETY: the caller passes a live curve and a place for the copy.
    unsafe { produce(out, || bs_curve::borrow(curve)?.try_clone()) }
}

/// Releases a curve.
///
/// @param curve The curve, which must not be used again, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_curve_free(curve: *mut bs_curve) {
    // SAFETY: the caller gives up a live curve, or passes NULL.
    unsafe {
        bs_curve::free(curve);
    }
}

/// Inserts one knot, by Boehm's rule. Points that it does not affect keep their bits.
///
/// @param curve The curve to refine.
/// @param knot A parameter in the domain. A periodic curve takes any.
/// @param times How many copies to add. It may be 0.
/// @param out Receives the result, to release with bs_curve_free.
///
/// Fails with BS_ERR_NOT_FINITE, BS_ERR_DOMAIN or BS_ERR_MULTIPLICITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_insert_knot(
    curve: *const bs_curve,
    knot: f64,
    times: usize,
    out: *mut *mut bs_curve,
) -> bs_status {
    // SAFETY: the caller passes a live curve and a place for the result.
    unsafe { produce(out, || bs_curve::borrow(curve)?.insert_knot(knot, times)) }
}

/// Raises the degree and then inserts knots, in one call. The shape stays the same.
///
/// @param curve The curve to refine.
/// @param raise_by How much the degree rises. It may be 0.
/// @param knots The new knots, in any order. A value that is repeated is inserted that often.
/// @param knot_count The length of `knots`.
/// @param options The settings, or NULL for the defaults.
/// @param out Receives the result, to release with bs_curve_free.
///
/// Fails on a bad refinement.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_elevate_refine(
    curve: *const bs_curve,
    raise_by: usize,
    knots: *const f64,
    knot_count: usize,
    options: *const bs_options,
    out: *mut *mut bs_curve,
) -> bs_status {
    // SAFETY: the caller passes live handles, `knot_count` knots and a place for the result.
    unsafe {
        produce(out, || {
            let refinement = bs_refinement { raise_by, knots, knot_count }.view()?;
            bs_curve::borrow(curve)?.elevate_refine(refinement, pointers::options(options)?)
        })
    }
}

/// Writes the results of `evaluation` to the caller's `values`.
///
/// They go straight there if nothing can fail after the first write, and `values` does not overlap
/// the `parameters`. Otherwise they go through a buffer.
///
/// # Safety
/// `values` is NULL, or can be written for `capacity` elements.
pub(super) unsafe fn write_evaluation(
    evaluation: &Evaluation<'_>,
    parameters: &[f64],
    values: *mut f64,
    capacity: usize,
) -> Result<()> {
    // SAFETY: the caller's promise.
    let values = unsafe { OutArray::new("values", values, capacity, evaluation.size) }?;
    let mut in_use = Regions::default();
    in_use.add(parameters);
    if evaluation.may_overflow() || values.overlaps(&in_use) {
        values.copy(&evaluation.to_vec()?);
        return Ok(());
    }
    evaluation.write(values.lend_unwritten(&mut in_use)?)
}

/// Evaluates a curve and its derivatives. At a knot the value is the limit from above, except at
/// the end of the domain.
///
/// @param curve The curve to evaluate.
/// @param parameters The parameters, in any order and in the domain. A periodic curve takes any.
/// @param count The length of `parameters`.
/// @param derivatives The highest order of derivative, from 0 for points alone to 64.
/// @param values Receives, for each parameter, the point and then each derivative: count *
///   (derivatives + 1) * dim values.
/// @param values_capacity The length of `values`.
///
/// Fails with BS_ERR_NOT_FINITE, BS_ERR_DOMAIN, BS_ERR_CAPACITY, BS_ERR_ARGUMENT for an order above
/// 64, or BS_ERR_RANGE if a derivative overflows.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_curve_evaluate(
    curve: *const bs_curve,
    parameters: *const f64,
    count: usize,
    derivatives: usize,
    values: *mut f64,
    values_capacity: usize,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller passes a live curve.
        let curve = unsafe { bs_curve::borrow(curve) }?;
        // SAFETY: the caller passes `count` parameters.
        let parameters = unsafe { array("parameters", parameters, count) }?;
        let evaluation = Evaluation::of_curve(&curve.0, parameters, derivatives)?;
        // SAFETY: the caller's `values` has the capacity that it states.
        unsafe { write_evaluation(&evaluation, parameters, values, values_capacity) }
    })
}

/// The derivative of a polynomial curve, as a curve one degree lower. Degree 0 gives the zero
/// curve.
///
/// @param curve A curve with no weights.
/// @param out Receives the result, to release with bs_curve_free.
///
/// Fails with BS_ERR_UNSUPPORTED for a rational curve, or BS_ERR_RANGE or BS_ERR_NOT_FINITE if it
/// overflows.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_curve_derivative(
    curve: *const bs_curve,
    out: *mut *mut bs_curve,
) -> bs_status {
    // SAFETY: the caller passes a live curve and a place for the result.
    unsafe { produce(out, || bs_curve::borrow(curve)?.derivative()) }
}
