//! Bezier pieces, splitting and trimming.

use super::pointers::{self, Handle, OutArray, array, measure, produce};
use super::status::guard;
use super::{bs_curve, bs_options, bs_patch, bs_status};
use crate::operations::bundle::DirectionView;
use crate::support::error::Result;

unsafe fn write_bezier(
    along: DirectionView<'_>,
    [breaks, points, weights]: [(*mut f64, usize); 3],
) -> Result<()> {
    let ((pieces, each), net) = (along.bezier_counts(), along.storage.net());
    let count = pieces.saturating_mul(each);
    let breaks = OutArray::new("breaks", breaks.0, breaks.1, pieces + 1)?;
    let points = OutArray::new("points", points.0, points.1, count.saturating_mul(net.dim))?;
    let weights = OutArray::new("weights", weights.0, weights.1, net.weights.map_or(0, |_| count))?;
    let made = along.bezier_pieces()?;
    breaks.copy(&made.breaks);
    points.copy(&made.points);
    weights.copy(&made.weights.unwrap_or_default());
    Ok(())
}

pub(super) unsafe fn write_pieces<H: Handle>(
    pieces: Vec<H::Spline>,
    out: *mut *mut H,
    capacity: usize,
) -> Result<usize> {
    let count = pieces.len();
    OutArray::new("out", out, capacity, count)?.set(pieces.into_iter().map(H::give));
    Ok(count)
}

/// The Bezier form of each of the bs_span_count spans. `breaks` gets the ends of the spans, one
/// more than there are. `points` and, for a rational curve, `weights` get degree + 1 for one
/// piece after another.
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
    guard(|| {
        write_bezier(
            bs_curve::borrow(curve)?.along(),
            [(breaks, breaks_capacity), (points, points_capacity), (weights, weights_capacity)],
        )
    })
}

/// The clamped pieces between `parameters`, in order along the curve, and their `count`: at most
/// one more than the parameters. Those come in any order; repeats and the ends of the domain make
/// no further piece. Release each piece with bs_curve_free.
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
    measure(count, || {
        let parameters = array("parameters", parameters, parameter_count)?;
        write_pieces(
            bs_curve::borrow(curve)?.split(parameters, pointers::options(options)?)?,
            out,
            capacity,
        )
    })
}

/// The clamped curve on the interval from `start` to `end`. On a periodic curve it may reach up
/// to one period beyond the domain on either side. Release the result with bs_curve_free.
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
    produce(out, || bs_curve::borrow(curve)?.trim(start, end, pointers::options(options)?))
}

/// bs_bezier_pieces along one direction of a patch, counted from 0. Each piece is a whole net,
/// with degree + 1 points in that direction.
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
    guard(|| {
        write_bezier(
            bs_patch::borrow(patch)?.along(direction)?,
            [(breaks, breaks_capacity), (points, points_capacity), (weights, weights_capacity)],
        )
    })
}

/// bs_split along one direction of a patch, counted from 0. Release each result with
/// bs_patch_free.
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
    measure(count, || {
        let parameters = array("parameters", parameters, parameter_count)?;
        write_pieces(
            bs_patch::borrow(patch)?.split(direction, parameters, pointers::options(options)?)?,
            out,
            capacity,
        )
    })
}

/// bs_trim along one direction of a patch, counted from 0. Release the result with bs_patch_free.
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
    produce(out, || {
        bs_patch::borrow(patch)?.trim(direction, start, end, pointers::options(options)?)
    })
}
