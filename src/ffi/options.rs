//! Options and their setters.

use super::pointers::{self, array, options_mut};
use super::status::guard;
use super::{bs_options, bs_status};
use crate::support::cancel::Cancel;
use crate::support::error::{Cause, Result};
use crate::{Ends, InstructionSet, KnotMode, Method, Options};
use std::ffi::{c_int, c_void};

/// The fastest method for the job: sweeps, Boehm's rule or blend rows. The default.
pub const BS_METHOD_AUTO: u32 = 0;
/// Huang, Hu and Martin's derivative method, with a guard against rounding.
pub const BS_METHOD_DERIVATIVE: u32 = 1;
/// Blend rows: each new point as a convex combination of old ones.
pub const BS_METHOD_BLEND: u32 = 2;

/// Each new knot adds one to its multiplicity. The default.
pub const BS_KNOTS_ADD: u32 = 0;
/// A value listed k times has at least multiplicity k in the result.
pub const BS_KNOTS_AT_LEAST: u32 = 1;

/// Clamped stays clamped, unclamped stays unclamped, periodic stays periodic. The default.
pub const BS_ENDS_KEEP: u32 = 0;
/// Both ends of the result are clamped.
pub const BS_ENDS_CLAMPED: u32 = 1;

/// The widest vector instructions that the processor has. The default.
pub const BS_INSTRUCTIONS_AUTO: u32 = 0;
/// What every processor of the architecture has.
pub const BS_INSTRUCTIONS_PORTABLE: u32 = 1;
/// AVX2 with fused multiply-add.
pub const BS_INSTRUCTIONS_AVX2: u32 = 2;
/// AVX-512, as in Ice Lake, Zen 4 and later.
pub const BS_INSTRUCTIONS_AVX512: u32 = 3;

/// The one of `choices`, listed in the order of their constants, that `value` stands for.
fn choose<T: Copy>(name: &'static str, value: u32, choices: &[T]) -> Result<T> {
    let value = value as usize;
    Ok(*choices.get(value).ok_or(Cause::Choice { name, value, rule: "one of its constants" })?)
}

/// Makes options with the defaults.
///
/// @param out Receives the result, to release with bs_options_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_options_new(out: *mut *mut bs_options) -> bs_status {
    // SAFETY: the caller passes a place for the handle.
    unsafe { pointers::produce_boxed(out, || Ok(bs_options(Options::new()))) }
}

/// Releases options.
///
/// @param options The options, which must not be used again, or NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_options_free(options: *mut bs_options) {
    // SAFETY: the caller gives up live options, or passes NULL.
    unsafe {
        pointers::free_boxed(options);
    }
}

/// Forces the method that refines a curve. Plans and patches always use blend rows.
///
/// @param options The options to change.
/// @param method A BS_METHOD_ constant.
///
/// Fails with BS_ERR_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_options_set_method(options: *mut bs_options, method: u32) -> bs_status {
    guard(|| {
        // SAFETY: the caller passes live options, which no other thread uses.
        let options = unsafe { options_mut(options) }?;
        let methods = [Method::Auto, Method::Derivative, Method::Blend];
        options.set_method(choose("method", method, &methods)?);
        Ok(())
    })
}

/// Sets what a list of new knots means.
///
/// @param options The options to change.
/// @param mode A BS_KNOTS_ constant.
///
/// Fails with BS_ERR_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_options_set_knot_mode(
    options: *mut bs_options,
    mode: u32,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller passes live options, which no other thread uses.
        let options = unsafe { options_mut(options) }?;
        options.set_knot_mode(choose("mode", mode, &[KnotMode::Add, KnotMode::AtLeast])?);
        Ok(())
    })
}

/// Lets a new knot snap to the nearest existing one.
///
/// @param options The options to change.
/// @param tolerance The farthest that it may snap, in units of the parameter. The default is 0:
///   knots compare exactly.
///
/// Fails with BS_ERR_ARGUMENT if it is negative or not finite.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_options_set_knot_tolerance(
    options: *mut bs_options,
    tolerance: f64,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller passes live options, which no other thread uses.
        let options = unsafe { options_mut(options) }?;
        options.set_knot_tolerance(tolerance)?;
        Ok(())
    })
}

/// Sets the form of a result's ends, on each side that has no outer knots of the caller's choice.
///
/// @param options The options to change.
/// @param ends A BS_ENDS_ constant.
///
/// Fails with BS_ERR_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_options_set_ends(options: *mut bs_options, ends: u32) -> bs_status {
    guard(|| {
        // SAFETY: the caller passes live options, which no other thread uses.
        let options = unsafe { options_mut(options) }?;
        options.set_ends(choose("ends", ends, &[Ends::Keep, Ends::Clamped])?);
        Ok(())
    })
}

/// Chooses a result's knots outside its domain, and copies them. Unclamping extrapolates, and loses
/// accuracy as the outer spans grow against the end span.
///
/// @param options The options to change.
/// @param below The knots below the domain, in rising order.
/// @param below_count Their number: the degree of the result, or 0 to follow bs_options_set_ends.
/// @param above The knots above the domain, in rising order.
/// @param above_count Their number, likewise.
///
/// Fails with BS_ERR_NOT_FINITE, BS_ERR_RANGE or BS_ERR_KNOT_ORDER.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_options_set_outer_knots(
    options: *mut bs_options,
    below: *const f64,
    below_count: usize,
    above: *const f64,
    above_count: usize,
) -> bs_status {
    // SAFETY: the caller passes live options, which no other thread uses, and each array at the
    // length that it states.
    unsafe {
        guard(|| {
            let (below, above) =
                (array("below", below, below_count)?, array("above", above, above_count)?);
            options_mut(options)?.set_outer_knots(below, above)?;
            Ok(())
        })
    }
}

/// Limits the size of a result. A larger one is refused with BS_ERR_LIMIT.
///
/// @param options The options to change.
/// @param max_values The most knots, coordinates and weights together. The default is 2^30.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_options_set_max_values(
    options: *mut bs_options,
    max_values: usize,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller passes live options, which no other thread uses.
        let options = unsafe { options_mut(options) }?;
        options.set_max_values(max_values);
        Ok(())
    })
}

/// Lets a batch, a model or a large patch use more threads. They end before the call returns, and
/// results do not depend on their number.
///
/// @param options The options to change.
/// @param threads The most threads, the caller's included. The default is 1.
///
/// Fails with BS_ERR_ARGUMENT for 0, or BS_ERR_UNSUPPORTED in a build without threads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_options_set_threads(
    options: *mut bs_options,
    threads: usize,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller passes live options, which no other thread uses.
        let options = unsafe { options_mut(options) }?;
        options.set_threads(threads)?;
        Ok(())
    })
}

/// Forces the vector instructions.
///
/// @param options The options to change.
/// @param set A BS_INSTRUCTIONS_ constant.
///
/// Fails with BS_ERR_ARGUMENT, or BS_ERR_UNSUPPORTED if the processor lacks them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_options_set_instruction_set(
    options: *mut bs_options,
    set: u32,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller passes live options, which no other thread uses.
        let options = unsafe { options_mut(options) }?;
        use InstructionSet::{Auto, Avx2, Avx512, Portable};
        options.set_instruction_set(choose("set", set, &[Auto, Portable, Avx2, Avx512])?)?;
        Ok(())
    })
}

/// Makes the calls that approximate keep the tangents at the ends, and on both sides of each joint
/// that stays. So a joint that was smooth gets no corner. Since 1.1.
///
/// @param options The options to change.
/// @param keep 1 to keep them, or 0, which is the default.
///
/// Fails with BS_ERR_ARGUMENT for another value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_options_set_keep_tangents(
    options: *mut bs_options,
    keep: u32,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller passes live options, which no other thread uses.
        let options = unsafe { options_mut(options) }?;
        options.set_keep_tangents(choose("keep", keep, &[false, true])?);
        Ok(())
    })
}

/// Lets bs_make_compatible move each spline, to need fewer knots. Since 1.1.
///
/// @param options The options to change.
/// @param tolerance The farthest that a point may move. The default is 0: the exact union of the
///   knots.
///
/// Fails with BS_ERR_ARGUMENT if it is negative or not finite.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_options_set_compatible_tolerance(
    options: *mut bs_options,
    tolerance: f64,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller passes live options, which no other thread uses.
        let options = unsafe { options_mut(options) }?;
        options.set_compatible_tolerance(tolerance)?;
        Ok(())
    })
}

/// Asked during a long call whether it should stop. It returns 0 to go on, or anything else to
/// cancel. It must not throw, longjmp or change the floating-point mode. Since 1.2.
pub type bs_cancel = Option<unsafe extern "C" fn(context: *mut c_void) -> c_int>;

/// Sets a callback that can stop a long call. Since 1.2.
///
/// A call that takes these options asks it at least a few times a second, and may ask far more
/// often, so it should be quick. A cancelled call returns BS_ERR_CANCELLED and writes nothing. A
/// short call may finish without asking. With more than one thread, any of them may ask.
///
/// @param options The options to change.
/// @param cancel The callback, or NULL for none, which is the default.
/// @param context Passed to the callback. It must stay valid while calls use these options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_options_set_cancel(
    options: *mut bs_options,
    cancel: bs_cancel,
    context: *mut c_void,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller passes live options, which no other thread uses.
        let options = unsafe { options_mut(options) }?;
        options.cancel = match cancel {
            // SAFETY: the caller keeps the context valid, and lets any thread run the callback.
            Some(function) => unsafe { Cancel::foreign(function, context) },
            None => Cancel::Never,
        };
        Ok(())
    })
}
