//! The one place where the caller's pointers are checked, cast and dereferenced.
//!
//! NULL and misaligned pointers are refused here. What cannot be checked is stated at each
//! `unsafe fn`, and is what the header asks of a C caller.

mod handles;
mod outputs;
mod views;

pub(super) use handles::{Handle, free_boxed, options, options_mut, plan, produce, produce_boxed};
pub(super) use outputs::{NetArrays, Out, OutArray, Regions, fill, measure};
pub(super) use views::{basis, directions, net};

use crate::support::error::{Cause, Result};
use std::ptr::NonNull;

/// The name of an argument, for a message.
type Name = &'static str;

/// Refuses a pointer that is NULL or misaligned.
#[inline(always)]
fn usable<T>(name: Name, pointer: *const T) -> Result<NonNull<T>> {
    let pointer = NonNull::new(pointer.cast_mut()).ok_or(Cause::Null(name))?;
    // On 32-bit Windows, C compilers may align a local double to 4 bytes only, and Rust allows for it.
    let strictest = if cfg!(all(windows, target_arch = "x86")) { 4 } else { usize::MAX };
    if !pointer.addr().get().is_multiple_of(align_of::<T>().min(strictest)) {
        return Err(Cause::Misaligned(name).into());
    }
    Ok(pointer)
}

/// Refuses an array that cannot exist. An empty one may have any pointer.
#[inline(always)]
fn usable_array<T>(name: Name, pointer: *const T, len: usize) -> Result<NonNull<[T]>> {
    if len > isize::MAX as usize / size_of::<T>() {
        return Err(Cause::Overflow(name).into());
    }
    Ok(NonNull::slice_from_raw_parts(
        if len == 0 { NonNull::dangling() } else { usable(name, pointer)? },
        len,
    ))
}

/// The caller's value.
///
/// # Safety
/// `pointer` is NULL, or leads to a `T` that does not change during `'a`.
#[inline(always)]
pub(super) unsafe fn read<'a, T>(name: Name, pointer: *const T) -> Result<&'a T> {
    let pointer = usable(name, pointer)?;
    // SAFETY: it is aligned and not NULL, and the caller promises the rest.
    Ok(unsafe { pointer.as_ref() })
}

/// The caller's array.
///
/// # Safety
/// `pointer` is NULL, or leads to `len` elements that do not change during `'a`.
#[inline(always)]
pub(super) unsafe fn array<'a, T>(name: Name, pointer: *const T, len: usize) -> Result<&'a [T]> {
    let array = usable_array(name, pointer, len)?;
    // SAFETY: it is aligned, not NULL and of a possible size, and the caller promises the rest.
    Ok(unsafe { array.as_ref() })
}
