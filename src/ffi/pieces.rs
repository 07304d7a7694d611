//! Bezier pieces, splitting and trimming.

use super::pointers::{self, Handle, OutArray, array, measure, produce};
use super::status::guard;
use super::{bs_curve, bs_options, bs_patch, bs_status};
use crate::operations::bundle::DirectionView;
use crate::support::error::Result;

/// A caller's array of doubles, not yet checked.
#[derive(Clone, Copy)]
pub(super) struct RawArray {
    pub(super) pointer: *mut f64,
    pub(super) capacity: usize,
}

/// Writes the Bezier pieces of `view` to the caller's arrays.
///
/// # Safety
/// Each array is NULL, or can be written to its capacity.
unsafe fn write_bezier(
    view: DirectionView<'_>,
    [breaks, points, weights]: [RawArray; 3],
) -> Result<()> {
    let (pieces, points_in_each) = view.bezier_counts();
    let net = view.storage.net();
    let count = pieces.saturating_mul(points_in_each);
    // SAFETY: this function's own condition.
    let output = |name, array: RawArray, needed| unsafe {
        OutArray::new(name, array.pointer, array.capacity, needed)
    };
    let breaks = output("breaks", breaks, pieces + 1)?;
    let points = output("points", points, count.saturating_mul(net.dim))?;
    let weights = output("weights", weights, net.weights.map_or(0, |_| count))?;
    let made = view.bezier_pieces()?;
    breaks.copy(&made.breaks);
    points.copy(&made.points);
    weights.copy(&made.weights.unwrap_or_default());
    Ok(())
}

/// Gives the caller a handle for each of `pieces`, and returns their number.
///
/// # Safety
/// `out` is NULL, or has room for `capacity` handles.
pub(super) unsafe fn write_pieces<H: Handle>(
    pieces: Vec<H::Spline>,
    out: *mut *mut H,
    capacity: usize,
) -> Result<usize> {
    let count = pieces.len();
    // SAFETY: this function's own condition.
    unsafe { OutArray::new("out", out, capacity, count) }?.set(pieces.into_iter().map(H::give));
    Ok(count)
}

/// The Bezier form of each of the bs_span_count spans.
///
/// @param curve The curve. It is not changed.
/// @param breaks Receives the ends of the spans: one more than there are spans.
/// @param breaks_capacity The room in `breaks`, in doubles.
/// @param points Receives the points of one piece after another, degree + 1 along each.
/// @param points_capacity The room in `points`, in doubles.
/// @param weights Receives one weight a point. NULL is allowed for a polynomial spline.
/// @param weights_capacity The room in `weights`, in doubles.
///
/// Fails with BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_bezier_pieces(
    curve: *const bs_curve,
    breaks: *mut f64,
    breaks_capacity: usize,
    points: *mut f64,
    points_capacity: usize,
    weights: *mut f64,
    weights_capacity: usize,
) -> bs_status {
    // SAFETY: the caller vouches that `curve` can be read and `breaks`, `points` and `weights`
    // written, each to its stated size.
    guard(|| unsafe {
        write_bezier(
            bs_curve::borrow(curve)?.along(),
            [
                RawArray { pointer: breaks, capacity: breaks_capacity },
                RawArray { pointer: points, capacity: points_capacity },
                RawArray { pointer: weights, capacity: weights_capacity },
            ],
        )
    })
}

/// The clamped pieces between the parameters, in order along the curve. Repeats and the ends of the
/// domain make no further piece.
///
/// @param curve The curve. It is not changed.
/// @param parameters The parameter_count places to cut at, in any order. NULL is allowed if there
///   are none.
/// @param parameter_count The number of parameters.
/// @param options The options, or NULL for the defaults.
/// @param out Receives the pieces, each to release with bs_curve_free.
/// @param capacity The room in `out`, in handles. parameter_count + 1 is always enough.
/// @param count Receives the number of pieces.
///
/// Fails with BS_ERR_NOT_FINITE, BS_ERR_DOMAIN or BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_split(
    curve: *const bs_curve,
    parameters: *const f64,
    parameter_count: usize,
    options: *const bs_options,
    out: *mut *mut bs_curve,
    capacity: usize,
    count: *mut usize,
) -> bs_status {
    // SAFETY: the caller vouches that `curve`, `parameters` and `options` can be read and `out` and
    // `count` written, each to its stated size.
    unsafe {
        measure(count, || {
            let parameters = array("parameters", parameters, parameter_count)?;
            write_pieces(
                bs_curve::borrow(curve)?.split(parameters, pointers::options(options)?)?,
                out,
                capacity,
            )
        })
    }
}

/// The clamped curve on the interval from `start` to `end`. On a periodic curve it may reach up to
/// one period beyond the domain on either side.
///
/// @param curve The curve. It is not changed.
/// @param start The start of the new domain.
/// @param end The end of the new domain.
/// @param options The options, or NULL for the defaults.
/// @param out Receives the result, to release with bs_curve_free.
///
/// Fails with BS_ERR_NOT_FINITE, BS_ERR_RANGE, BS_ERR_DOMAIN or BS_ERR_EMPTY_DOMAIN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_trim(
    curve: *const bs_curve,
    start: f64,
    end: f64,
    options: *const bs_options,
    out: *mut *mut bs_curve,
) -> bs_status {
    // SAFETY: the caller vouches that `curve` and `options` can be read and `out` written.
    unsafe {
        produce(out, || bs_curve::borrow(curve)?.trim(start, end, pointers::options(options)?))
    }
}

/// bs_bezier_pieces along one direction of a patch. Each piece is a whole net, with degree + 1
/// points in that direction.
///
/// @param patch The patch. It is not changed.
/// @param direction The direction to work along, counted from 0.
/// @param breaks Receives the ends of the spans: one more than there are spans.
/// @param breaks_capacity The room in `breaks`, in doubles.
/// @param points Receives the points of one piece after another, degree + 1 along each.
/// @param points_capacity The room in `points`, in doubles.
/// @param weights Receives one weight a point. NULL is allowed for a polynomial spline.
/// @param weights_capacity The room in `weights`, in doubles.
///
/// Fails with BS_ERR_CAPACITY, or BS_ERR_ARGUMENT for a direction that the patch lacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_bezier_pieces(
    patch: *const bs_patch,
    direction: usize,
    breaks: *mut f64,
    breaks_capacity: usize,
    points: *mut f64,
    points_capacity: usize,
    weights: *mut f64,
    weights_capacity: usize,
) -> bs_status {
    // SAFETY: the caller vouches that `patch` can be read and `breaks`, `points` and `weights`
    // written, each to its stated size.
    guard(|| unsafe {
        write_bezier(
            bs_patch::borrow(patch)?.along(direction)?,
            [
                RawArray { pointer: breaks, capacity: breaks_capacity },
                RawArray { pointer: points, capacity: points_capacity },
                RawArray { pointer: weights, capacity: weights_capacity },
            ],
        )
    })
}

/// bs_split along one direction of a patch.
///
/// @param patch The patch. It is not changed.
/// @param direction The direction to work along, counted from 0.
/// @param parameters The parameter_count places to cut at, in any order. NULL is allowed if there
///   are none.
/// @param parameter_count The number of parameters.
/// @param options The options, or NULL for the defaults.
/// @param out Receives the pieces, each to release with bs_patch_free.
/// @param capacity The room in `out`, in handles. parameter_count + 1 is always enough.
/// @param count Receives the number of pieces.
///
/// Fails as bs_split, or with BS_ERR_ARGUMENT for a direction that the patch lacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_split(
    patch: *const bs_patch,
    direction: usize,
    parameters: *const f64,
    parameter_count: usize,
    options: *const bs_options,
    out: *mut *mut bs_patch,
    capacity: usize,
    count: *mut usize,
) -> bs_status {
    // SAFETY: the caller vouches that `patch`, `parameters` and `options` can be read and `out` and
    // `count` written, each to its stated size.
    unsafe {
        measure(count, || {
            let parameters = array("parameters", parameters, parameter_count)?;
            write_pieces(
                bs_patch::borrow(patch)?.split(
                    direction,
                    parameters,
                    pointers::options(options)?,
                )?,
                out,
                capacity,
            )
        })
    }
}

/// bs_trim along one direction of a patch.
///
/// @param patch The patch. It is not changed.
/// @param direction The direction to work along, counted from 0.
/// @param start The start of the new domain.
/// @param end The end of the new domain.
/// @param options The options, or NULL for the defaults.
/// @param out Receives the result, to release with bs_patch_free.
///
/// Fails as bs_trim, or with BS_ERR_ARGUMENT for a direction that the patch lacks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_trim(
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
            bs_patch::borrow(patch)?.trim(direction, start, end, pointers::options(options)?)
        })
    }
}
