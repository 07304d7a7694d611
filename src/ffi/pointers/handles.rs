//! Handles, and the objects behind them.

use super::{Name, Out, array, read, usable};
use crate::ffi::status::guard;
use crate::ffi::{bs_curve, bs_options, bs_patch, bs_plan, bs_status};
use crate::storage::Storage;
use crate::support::error::Result;
use crate::support::options::DEFAULTS;
use crate::support::{check, memory};
use crate::{Curve, Options, Patch, Plan};
use std::mem::ManuallyDrop;
use std::ptr::NonNull;

/// The caller's options, or the defaults for NULL.
///
/// # Safety
/// `options` is NULL, or live and unchanged during `'a`.
#[inline(always)]
pub(in crate::ffi) unsafe fn options<'a>(options: *const bs_options) -> Result<&'a Options> {
    if options.is_null() {
        return Ok(&DEFAULTS);
    }
    // SAFETY: the caller's promise.
    Ok(&unsafe { read("options", options) }?.0)
}

/// The caller's options, to change.
///
/// # Safety
/// `options` is NULL, or live and used by nothing else during `'a`.
pub(in crate::ffi) unsafe fn options_mut<'a>(options: *mut bs_options) -> Result<&'a mut Options> {
    let mut options = usable("options", options)?;
    // SAFETY: it is aligned and not NULL, and the caller promises the rest.
    Ok(&mut unsafe { options.as_mut() }.0)
}

/// The caller's plan.
///
/// # Safety
/// `plan` is NULL, or live during `'a`.
pub(in crate::ffi) unsafe fn plan<'a>(plan: *const bs_plan) -> Result<&'a Plan> {
    // SAFETY: the caller's promise.
    Ok(&unsafe { read("plan", plan) }?.0)
}

/// The body of a function whose only output is a new handle on the heap.
///
/// # Safety
/// `out` is NULL, or can be written.
pub(in crate::ffi) unsafe fn produce_boxed<T>(
    out: *mut *mut T,
    make: impl FnOnce() -> Result<T>,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller's promise.
        let out = unsafe { Out::new("out", out) }?;
        out.set(Box::into_raw(memory::boxed(make()?)?));
        Ok(())
    })
}

/// Releases a handle on the heap.
///
/// # Safety
/// `handle` is NULL, or came from [`produce_boxed`] and is never used again.
pub(in crate::ffi) unsafe fn free_boxed<T>(handle: *mut T) {
    if !handle.is_null() {
        // SAFETY: the handle is a `Box` that was given up, and the caller gives it back once.
        drop(unsafe { Box::from_raw(handle) });
    }
}

/// A handle that is the address of a spline's storage.
pub(in crate::ffi) trait Handle: Sized {
    /// The Rust type that the handle stands for.
    type Spline;
    /// What messages call the handle.
    const NAME: Name;
    fn wrap(storage: Storage) -> Self::Spline;
    fn unwrap(spline: Self::Spline) -> Storage;

    /// The spline, which stays the caller's.
    ///
    /// # Safety
    /// `handle` is NULL, or live for as long as the result is used.
    #[inline(always)]
    unsafe fn borrow(handle: *const Self) -> Result<ManuallyDrop<Self::Spline>> {
        let block = usable(Self::NAME, handle)?.cast();
        // SAFETY: a live handle came from `give`, and the result is never dropped.
        let storage = unsafe { Storage::from_raw(block) };
        Ok(ManuallyDrop::new(Self::wrap(storage)))
    }

    /// What `make` gives for the splines of `count` handles.
    ///
    /// # Safety
    /// `handles` is NULL, or leads to `count` handles, each of them live or NULL.
    unsafe fn with_all<T>(
        handles: *const *const Self,
        count: usize,
        make: impl FnOnce(&[&Self::Spline]) -> Result<T>,
    ) -> Result<T> {
        check::size("the items", count, crate::DEFAULT_MAX_VALUES)?;
        // SAFETY: the caller's promise about the array.
        let handles = unsafe { array("the items", handles, count) }?;
        let splines = memory::try_collect(handles.iter().enumerate().map(|(i, &handle)| {
            // SAFETY: the caller's promise about each handle.
            unsafe { Self::borrow(handle) }.map_err(|error| error.at("item", i))
        }))?;
        make(&memory::collect(splines.iter().map(|spline| &**spline))?)
    }

    /// Turns a spline into a handle that the caller owns.
    #[inline(always)]
    fn give(spline: Self::Spline) -> *mut Self {
        Self::unwrap(spline).into_raw().as_ptr().cast()
    }

    /// Releases the spline.
    ///
    /// # Safety
    /// `handle` is NULL, or came from [`give`](Self::give) and is never used again.
    #[inline(always)]
    unsafe fn free(handle: *mut Self) {
        if let Some(handle) = NonNull::new(handle) {
            // SAFETY: the block came from `give`, and the caller gives it back once.
            drop(unsafe { Storage::from_raw(handle.cast()) });
        }
    }
}

impl Handle for bs_curve {
    type Spline = Curve;
    const NAME: Name = "curve";
    fn wrap(storage: Storage) -> Curve {
        Curve(storage)
    }
    fn unwrap(curve: Curve) -> Storage {
        curve.0
    }
}

impl Handle for bs_patch {
    type Spline = Patch;
    const NAME: Name = "patch";
    fn wrap(storage: Storage) -> Patch {
        Patch(storage)
    }
    fn unwrap(patch: Patch) -> Storage {
        patch.0
    }
}

/// The body of a function whose only output is a new spline.
///
/// # Safety
/// `out` is NULL, or can be written.
#[inline(always)]
pub(in crate::ffi) unsafe fn produce<H: Handle>(
    out: *mut *mut H,
    make: impl FnOnce() -> Result<H::Spline>,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller's promise.
        let out = unsafe { Out::new("out", out) }?;
        out.set(H::give(make()?));
        Ok(())
    })
}
