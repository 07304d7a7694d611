//! The one place where the caller's pointers are checked, cast and dereferenced.
//!
//! Each `unsafe fn` here needs the contract of the [parent module](super), for as long as its
//! result is used.

mod handles;
mod outputs;
mod views;

pub(super) use handles::{Handle, free_boxed, options, options_mut, plan, produce, produce_boxed};
pub(super) use outputs::{Out, OutArray, Regions, fill, measure};
pub(super) use views::{basis, directions, net};

use crate::support::error::{Cause, Result};
use std::ptr::NonNull;

type Name = &'static str;

#[inline(always)]
fn usable<T>(name: Name, pointer: *const T) -> Result<NonNull<T>> {
    let pointer = NonNull::new(pointer.cast_mut()).ok_or(Cause::Null(name))?;
    // On 32-bit Windows, C compilers may align a local double to 4 bytes only, and Rust allows for it.
    let most = if cfg!(all(windows, target_arch = "x86")) { 4 } else { usize::MAX };
    if !pointer.addr().get().is_multiple_of(align_of::<T>().min(most)) {
        return Err(Cause::Misaligned(name).into());
    }
    Ok(pointer)
}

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

#[inline(always)]
pub(super) unsafe fn read<'a, T>(name: Name, pointer: *const T) -> Result<&'a T> {
    Ok(usable(name, pointer)?.as_ref())
}

#[inline(always)]
pub(super) unsafe fn array<'a, T>(name: Name, pointer: *const T, len: usize) -> Result<&'a [T]> {
    Ok(usable_array(name, pointer, len)?.as_ref())
}
