//! Splines as files store them.

use super::pointers::{self, Handle, Out, array, directions};
use super::status::guard;
use super::{bs_basis, bs_curve, bs_net, bs_patch, bs_status};
use crate::support::error::Result;
use crate::{Curve, Patch, Stored};

/// A repair: the knots lacked the first and the last, which were added. Since 1.1, as all repairs.
pub const BS_REPAIR_KNOTS_COMPLETED: u32 = 1;
/// The data held one period, and was unwrapped.
pub const BS_REPAIR_PERIOD_UNWRAPPED: u32 = 2;
/// Knots that fell by rounding were made equal.
pub const BS_REPAIR_KNOTS_LEVELLED: u32 = 4;
/// A knot occurred more than degree + 1 times, and the points with no support were dropped.
pub const BS_REPAIR_POINTS_DROPPED: u32 = 8;
/// The weights were all negative, and were negated.
pub const BS_REPAIR_WEIGHTS_NEGATED: u32 = 16;
/// Knots were moved to repeat with the period.
pub const BS_REPAIR_KNOTS_WRAPPED: u32 = 32;
/// The last points or weights were made to repeat the first.
pub const BS_REPAIR_POINTS_WRAPPED: u32 = 64;
/// The spline was closed but did not wrap, and its ends were clamped.
pub const BS_REPAIR_ENDS_CLAMPED: u32 = 128;
/// The end was moved onto the start.
pub const BS_REPAIR_ENDS_WELDED: u32 = 256;
/// The spline was not closed within the tolerance, and is open.
pub const BS_REPAIR_FLAG_DROPPED: u32 = 512;

/// Checks the three outputs, and then fills them from what `make` reads.
///
/// # Safety
/// Each pointer is NULL, or can be written.
unsafe fn repair<H: Handle>(
    out: *mut *mut H,
    error_bound: *mut f64,
    repairs: *mut u32,
    make: impl FnOnce() -> Result<Stored<H::Spline>>,
) -> bs_status {
    guard(|| {
        // SAFETY: this function's own condition.
        let out = unsafe { Out::new("out", out) }?;
        // SAFETY: as for `out`.
        let repairs = unsafe { Out::new("repairs", repairs) }?;
        // SAFETY: as for `out`.
        let error_bound = unsafe { Out::new("error_bound", error_bound) }?;
        let made = make()?;
        out.set(H::give(made.result));
        error_bound.set(made.error_bound);
        repairs.set(made.repairs.0);
        Ok(())
    })
}

/// A valid curve from the arrays of a file. The knots may be a full vector, lack the first and the
/// last, or hold one period with or without outer knots. Clean data keeps its bits, with a bound of
/// 0. Since 1.1.
///
/// @param basis The degree and the stored knots, with the file's closed or periodic flag as
///   BS_PERIODIC.
/// @param net The control points and any weights, as stored.
/// @param tolerance The distance by which repairs may move the spline, 0 or more.
/// @param out Receives the result, to release with bs_curve_free.
/// @param error_bound Receives a true bound, at most the tolerance, on the distance from the data
///   read literally.
/// @param repairs Receives a BS_REPAIR_ flag for each thing done.
///
/// Fails on what no repair mends in a bad basis or a bad net, with BS_ERR_COUNT if the counts fit
/// no form or the data cannot decide between two, with BS_ERR_TOLERANCE if levelling the knots
/// could move the curve too far, or with BS_ERR_ARGUMENT for a bad tolerance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_curve_from_stored(
    basis: *const bs_basis,
    net: *const bs_net,
    tolerance: f64,
    out: *mut *mut bs_curve,
    error_bound: *mut f64,
    repairs: *mut u32,
) -> bs_status {
    // SAFETY: the caller vouches that `basis` and `net` can be read and `out`, `error_bound` and
    // `repairs` written.
    unsafe {
        repair(out, error_bound, repairs, || {
            Curve::from_stored(pointers::basis("basis", basis)?, pointers::net(net)?, tolerance)
        })
    }
}

/// bs_curve_from_stored in each direction of a patch. Since 1.1.
///
/// @param bases The stored basis of each direction, as for bs_curve_from_stored.
/// @param counts The number of stored points along each direction.
/// @param basis_count The number of directions, 1 to 3.
/// @param net The control points and any weights, as stored. The first direction runs fastest.
/// @param tolerance The distance by which repairs may move the spline, 0 or more.
/// @param out Receives the result, to release with bs_patch_free.
/// @param error_bound Receives a true bound, at most the tolerance, on the distance from the data
///   read literally.
/// @param repairs Receives a BS_REPAIR_ flag for each thing done.
///
/// Fails as bs_curve_from_stored, or with BS_ERR_ARGUMENT unless there are 1 to 3 bases.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_from_stored(
    bases: *const bs_basis,
    counts: *const usize,
    basis_count: usize,
    net: *const bs_net,
    tolerance: f64,
    out: *mut *mut bs_patch,
    error_bound: *mut f64,
    repairs: *mut u32,
) -> bs_status {
    // SAFETY: the caller vouches that `bases`, `counts` and `net` can be read and `out`,
    // `error_bound` and `repairs` written, each to its stated size.
    unsafe {
        repair(out, error_bound, repairs, || {
            let bases = directions("bases", bases, basis_count, |basis| basis.view())?;
            let counts = array("counts", counts, basis_count)?;
            Patch::from_stored(&bases[..basis_count], counts, pointers::net(net)?, tolerance)
        })
    }
}
