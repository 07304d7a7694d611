//! Curves: making, reading, refining and evaluating them.

use super::pointers::{self, Handle, Out, OutArray, Regions, array, produce};
use super::status::guard;
use super::{bs_basis, bs_curve, bs_net, bs_options, bs_refinement, bs_status};
use crate::Curve;
use crate::evaluation::Evaluation;
use crate::support::error::Result;

/// Checks and copies a curve. Release it with bs_curve_free.
///
/// Fails on a bad basis or a bad net.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_curve_new(
    basis: *const bs_basis,
    net: *const bs_net,
    out: *mut *mut bs_curve,
) -> bs_status {
    produce(out, || Curve::new(pointers::basis("basis", basis)?, pointers::net(net)?))
}

/// Describes a curve. The arrays are the curve's own, and last until it is released.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_curve_get(
    curve: *const bs_curve,
    basis: *mut bs_basis,
    net: *mut bs_net,
) -> bs_status {
    guard(|| {
        let (curve, basis, net) =
            (bs_curve::borrow(curve)?, Out::new("basis", basis)?, Out::new("net", net)?);
        basis.set(bs_basis::of(curve.basis()));
        net.set(bs_net::of(curve.net()));
        Ok(())
    })
}

/// Copies a curve. Release the copy with bs_curve_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_curve_clone(
    curve: *const bs_curve,
    out: *mut *mut bs_curve,
) -> bs_status {
    produce(out, || bs_curve::borrow(curve)?.try_clone())
}

/// Releases a curve. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_curve_free(curve: *mut bs_curve) {
    bs_curve::free(curve);
}

/// Inserts `knot` `times` times, by Boehm's rule. Points that it does not affect keep their bits.
/// Release the result with bs_curve_free.
///
/// Fails with BS_ERR_NOT_FINITE, BS_ERR_DOMAIN or BS_ERR_MULTIPLICITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_insert_knot(
    curve: *const bs_curve,
    knot: f64,
    times: usize,
    out: *mut *mut bs_curve,
) -> bs_status {
    produce(out, || bs_curve::borrow(curve)?.insert_knot(knot, times))
}

/// Raises the degree by `raise_by` and then inserts `knots`, in one pass. The knots come in any
/// order, and a repeat means multiplicity. Release the result with bs_curve_free.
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
    produce(out, || {
        let refinement = bs_refinement { raise_by, knots, knot_count }.view()?;
        bs_curve::borrow(curve)?.elevate_refine(refinement, pointers::options(options)?)
    })
}

/// Evaluates straight into `values`, unless a failure could come after a write or they overlap.
pub(super) unsafe fn write_evaluation(
    evaluation: &Evaluation<'_>,
    parameters: &[f64],
    values: *mut f64,
    capacity: usize,
) -> Result<()> {
    let (room, used) =
        (|| OutArray::new("values", values, capacity, evaluation.size), &mut Regions::default());
    used.add(parameters);
    match room()?.lend(used) {
        Ok(values) if !evaluation.may_overflow() => evaluation.write(values),
        _ => {
            room()?.copy(&evaluation.to_vec()?);
            Ok(())
        }
    }
}

/// For each of `count` parameters, writes the point and then its derivatives up to order
/// `derivatives`: count * (derivatives + 1) * dim values. At a knot the value is the limit from
/// above, except at the end of the domain. A periodic curve takes any parameter.
///
/// Fails with BS_ERR_NOT_FINITE, BS_ERR_DOMAIN, BS_ERR_CAPACITY, BS_ERR_ARGUMENT for an order
/// above 64, or BS_ERR_RANGE if a derivative overflows.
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
        let (curve, parameters) =
            (bs_curve::borrow(curve)?, array("parameters", parameters, count)?);
        write_evaluation(
            &Evaluation::of_curve(&curve.0, parameters, derivatives)?,
            parameters,
            values,
            values_capacity,
        )
    })
}

/// The derivative of a polynomial curve, one degree lower; for degree 0, the zero curve. Release
/// it with bs_curve_free.
///
/// Fails with BS_ERR_UNSUPPORTED for a rational curve, or BS_ERR_RANGE or BS_ERR_NOT_FINITE if it
/// overflows.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_curve_derivative(
    curve: *const bs_curve,
    out: *mut *mut bs_curve,
) -> bs_status {
    produce(out, || bs_curve::borrow(curve)?.derivative())
}
