//! Statuses, and the one boundary that panics cannot cross.

use super::error_text;
use crate::support::error::{Cause, Error, Result};
use crate::support::float_mode::FloatMode;
use std::ffi::c_char;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// BS_OK, or the class of a failure. The numbers are permanent; later versions may add more.
pub type bs_status = i32;

/// Success.
pub const BS_OK: bs_status = 0;
/// A required pointer is NULL.
pub const BS_ERR_NULL: bs_status = 1;
/// Counts disagree with each other.
pub const BS_ERR_COUNT: bs_status = 2;
/// A value is NaN or infinite.
pub const BS_ERR_NOT_FINITE: bs_status = 3;
/// Knots fall.
pub const BS_ERR_KNOT_ORDER: bs_status = 4;
/// A domain or interval has no length.
pub const BS_ERR_EMPTY_DOMAIN: bs_status = 5;
/// A weight is not positive.
pub const BS_ERR_WEIGHT: bs_status = 6;
/// A knot or parameter lies outside the domain.
pub const BS_ERR_DOMAIN: bs_status = 7;
/// A knot would occur more than degree + 1 times.
pub const BS_ERR_MULTIPLICITY: bs_status = 8;
/// A size overflows or passes the limit.
pub const BS_ERR_LIMIT: bs_status = 9;
/// An output array or workspace is too short.
pub const BS_ERR_CAPACITY: bs_status = 10;
/// An allocation failed.
pub const BS_ERR_MEMORY: bs_status = 11;
/// A degree would be above 64 or below 0.
pub const BS_ERR_DEGREE: bs_status = 12;
/// Data flagged periodic does not wrap.
pub const BS_ERR_PERIODIC: bs_status = 13;
/// An argument has a value with no meaning.
pub const BS_ERR_ARGUMENT: bs_status = 14;
/// A finite value is above 1e307 in magnitude, or a weight is below 1e-307.
pub const BS_ERR_RANGE: bs_status = 15;
/// A target basis does not contain the source.
pub const BS_ERR_NOT_NESTED: bs_status = 16;
/// The tolerance cannot be met.
pub const BS_ERR_TOLERANCE: bs_status = 17;
/// The value is not a knot that can be removed.
pub const BS_ERR_NO_SUCH_KNOT: bs_status = 18;
/// A callback cancelled the call, or the batch before this item.
pub const BS_ERR_CANCELLED: bs_status = 19;
/// The operation does not apply to this spline, processor or build.
pub const BS_ERR_UNSUPPORTED: bs_status = 20;
/// A defect in the library was caught. No output was written.
pub const BS_ERR_INTERNAL: bs_status = 21;

/// Makes `error` this thread's last failure, and gives its status.
#[cold]
pub(super) fn report(error: &Error) -> bs_status {
    error_text::set(error);
    error.kind() as bs_status
}

/// Runs the body of an exported function.
#[inline(always)]
pub(super) fn guard(body: impl FnOnce() -> Result<()>) -> bs_status {
    let _restore = FloatMode::STANDARD.enter();
    match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => BS_OK,
        Ok(Err(error)) => report(&error),
        Err(_) => report(&Cause::Internal.into()),
    }
}

/// This thread's last failure, naming the index and the value; empty if there was none.
///
/// The library owns the text. It stays as it is until this thread's next failure.
#[unsafe(no_mangle)]
pub extern "C" fn bs_last_error() -> *const c_char {
    error_text::get()
}

/// The name of a status, such as "BS_ERR_DOMAIN". The text is static.
///
/// @param status Any number. One that is no status gives "BS_UNKNOWN".
#[unsafe(no_mangle)]
pub extern "C" fn bs_status_name(status: bs_status) -> *const c_char {
    let name = match status {
        BS_OK => c"BS_OK",
        BS_ERR_NULL => c"BS_ERR_NULL",
        BS_ERR_COUNT => c"BS_ERR_COUNT",
        BS_ERR_NOT_FINITE => c"BS_ERR_NOT_FINITE",
        BS_ERR_KNOT_ORDER => c"BS_ERR_KNOT_ORDER",
        BS_ERR_EMPTY_DOMAIN => c"BS_ERR_EMPTY_DOMAIN",
        BS_ERR_WEIGHT => c"BS_ERR_WEIGHT",
        BS_ERR_DOMAIN => c"BS_ERR_DOMAIN",
        BS_ERR_MULTIPLICITY => c"BS_ERR_MULTIPLICITY",
        BS_ERR_LIMIT => c"BS_ERR_LIMIT",
        BS_ERR_CAPACITY => c"BS_ERR_CAPACITY",
        BS_ERR_MEMORY => c"BS_ERR_MEMORY",
        BS_ERR_DEGREE => c"BS_ERR_DEGREE",
        BS_ERR_PERIODIC => c"BS_ERR_PERIODIC",
        BS_ERR_ARGUMENT => c"BS_ERR_ARGUMENT",
        BS_ERR_RANGE => c"BS_ERR_RANGE",
        BS_ERR_NOT_NESTED => c"BS_ERR_NOT_NESTED",
        BS_ERR_TOLERANCE => c"BS_ERR_TOLERANCE",
        BS_ERR_NO_SUCH_KNOT => c"BS_ERR_NO_SUCH_KNOT",
        BS_ERR_CANCELLED => c"BS_ERR_CANCELLED",
        BS_ERR_UNSUPPORTED => c"BS_ERR_UNSUPPORTED",
        BS_ERR_INTERNAL => c"BS_ERR_INTERNAL",
        _ => c"BS_UNKNOWN",
    };
    name.as_ptr()
}

/// The library's version, as "major.minor.patch". The text is static.
#[unsafe(no_mangle)]
pub extern "C" fn bs_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
