//! Options and their setters.

use super::pointers::{self, array, options_mut};
use super::status::guard;
use super::{bs_options, bs_status};
use crate::support::cancel::Cancel;
use crate::support::error::{Cause, Result};
use crate::{Ends, InstructionSet, KnotMode, Method, Options};
use std::ffi::{c_int, c_void};

/// The fastest method for the job: span sweeps, Boehm's rule or blend rows. The default.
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

/// Makes options with the defaults. Release them with bs_options_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_options_new(out: *mut *mut bs_options) -> bs_status {
    pointers::produce_boxed(out, || Ok(bs_options(Options::new())))
}

/// Releases options. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_options_free(options: *mut bs_options) {
    pointers::free_boxed(options);
}

/// Forces a BS_METHOD_ for curves. Plans and patches always use blend rows.
///
/// Fails with BS_ERR_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_options_set_method(options: *mut bs_options, method: u32) -> bs_status {
    guard(|| {
        options_mut(options)?.set_method(choose(
            "method",
            method,
            &[Method::Auto, Method::Derivative, Method::Blend],
        )?);
        Ok(())
    })
}

/// Sets what a list of new knots means: a BS_KNOTS_ constant.
///
/// Fails with BS_ERR_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_options_set_knot_mode(
    options: *mut bs_options,
    mode: u32,
) -> bs_status {
    guard(|| {
        options_mut(options)?.set_knot_mode(choose(
            "mode",
            mode,
            &[KnotMode::Add, KnotMode::AtLeast],
        )?);
        Ok(())
    })
}

/// Sets the distance within which a new knot snaps to the nearest existing one. The default is 0:
/// knots compare exactly.
///
/// Fails with BS_ERR_ARGUMENT if it is negative or not finite.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_options_set_knot_tolerance(
    options: *mut bs_options,
    tolerance: f64,
) -> bs_status {
    guard(|| options_mut(options)?.set_knot_tolerance(tolerance).map(drop))
}

/// Sets the form of the ends, a BS_ENDS_ constant, on each side that has no outer knots of the
/// caller's choice.
///
/// Fails with BS_ERR_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_options_set_ends(options: *mut bs_options, ends: u32) -> bs_status {
    guard(|| {
        options_mut(options)?.set_ends(choose("ends", ends, &[Ends::Keep, Ends::Clamped])?);
        Ok(())
    })
}

/// Chooses the result's knots below and above the domain, and copies them. A side has as many as
/// the result's degree, or none to follow bs_options_set_ends. Unclamping extrapolates, and loses
/// accuracy as the outer spans grow against the end span.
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
    guard(|| {
        let (below, above) =
            (array("below", below, below_count)?, array("above", above, above_count)?);
        options_mut(options)?.set_outer_knots(below, above)?;
        Ok(())
    })
}

/// Sets the most values (knots, coordinates and weights together) that a result may hold. The
/// default is 2^30.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_options_set_max_values(
    options: *mut bs_options,
    max_values: usize,
) -> bs_status {
    guard(|| {
        options_mut(options)?.set_max_values(max_values);
        Ok(())
    })
}

/// Sets how many threads a batch or a large patch may use, the caller's included. The default is
/// 1. Threads end before the call returns, and results do not depend on their number.
///
/// Fails with BS_ERR_ARGUMENT for 0, or BS_ERR_UNSUPPORTED in a build without threads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_options_set_threads(
    options: *mut bs_options,
    threads: usize,
) -> bs_status {
    guard(|| options_mut(options)?.set_threads(threads).map(drop))
}

/// Forces the vector instructions: a BS_INSTRUCTIONS_ constant.
///
/// Fails with BS_ERR_ARGUMENT, or BS_ERR_UNSUPPORTED if the processor lacks them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_options_set_instruction_set(
    options: *mut bs_options,
    set: u32,
) -> bs_status {
    guard(|| {
        use InstructionSet::{Auto, Avx2, Avx512, Portable};
        options_mut(options)?.set_instruction_set(choose(
            "set",
            set,
            &[Auto, Portable, Avx2, Avx512],
        )?)?;
        Ok(())
    })
}

/// With 1, makes simplifying, reduction and bs_to_polynomial keep the tangents at the ends, and
/// on both sides of each joint that stays. So a joint that was smooth gets no corner. The
/// default is 0. Since 1.1.
///
/// Fails with BS_ERR_ARGUMENT for another value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_options_set_keep_tangents(
    options: *mut bs_options,
    keep: u32,
) -> bs_status {
    guard(|| {
        options_mut(options)?.set_keep_tangents(choose("keep", keep, &[false, true])?);
        Ok(())
    })
}

/// Sets the distance by which bs_make_compatible may move each spline, to need fewer knots. The
/// default is 0: the exact union. Since 1.1.
///
/// Fails with BS_ERR_ARGUMENT if it is negative or not finite.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_options_set_compatible_tolerance(
    options: *mut bs_options,
    tolerance: f64,
) -> bs_status {
    guard(|| options_mut(options)?.set_compatible_tolerance(tolerance).map(drop))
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
        options_mut(options)?.cancel = match cancel {
            // SAFETY: the comment above asks this of the caller.
            Some(function) => unsafe { Cancel::foreign(function, context) },
            None => Cancel::Never,
        };
        Ok(())
    })
}
