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

#[inline(always)]
pub(in crate::ffi) unsafe fn options<'a>(options: *const bs_options) -> Result<&'a Options> {
    if options.is_null() { Ok(&DEFAULTS) } else { Ok(&read("options", options)?.0) }
}

pub(in crate::ffi) unsafe fn options_mut<'a>(options: *mut bs_options) -> Result<&'a mut Options> {
    Ok(&mut usable("options", options)?.as_mut().0)
}

pub(in crate::ffi) unsafe fn plan<'a>(plan: *const bs_plan) -> Result<&'a Plan> {
    Ok(&read("plan", plan)?.0)
}

/// The body of a function whose only output is a new handle on the heap.
pub(in crate::ffi) unsafe fn produce_boxed<T>(
    out: *mut *mut T,
    make: impl FnOnce() -> Result<T>,
) -> bs_status {
    guard(|| {
        let out = Out::new("out", out)?;
        out.set(Box::into_raw(memory::boxed(make()?)?));
        Ok(())
    })
}

/// Releases what [`produce_boxed`] gave.
pub(in crate::ffi) unsafe fn free_boxed<T>(handle: *mut T) {
    if !handle.is_null() {
        drop(Box::from_raw(handle));
    }
}

/// A handle that is the address of a spline's storage.
pub(in crate::ffi) trait Handle: Sized {
    type Spline;
    const NAME: Name;
    fn wrap(storage: Storage) -> Self::Spline;
    fn unwrap(spline: Self::Spline) -> Storage;

    /// The spline, which stays the caller's.
    #[inline(always)]
    unsafe fn borrow(handle: *const Self) -> Result<ManuallyDrop<Self::Spline>> {
        Ok(ManuallyDrop::new(Self::wrap(Storage::from_raw(usable(Self::NAME, handle)?.cast()))))
    }

    /// What `make` gives for the splines of `count` handles.
    unsafe fn with_all<T>(
        handles: *const *const Self,
        count: usize,
        make: impl FnOnce(&[&Self::Spline]) -> Result<T>,
    ) -> Result<T> {
        check::size("the items", count, crate::DEFAULT_MAX_VALUES)?;
        let handles = array("the items", handles, count)?.iter().enumerate();
        let splines = memory::try_collect(
            handles.map(|(i, &handle)| Self::borrow(handle).map_err(|error| error.at("item", i))),
        )?;
        make(&memory::collect(splines.iter().map(|spline| &**spline))?)
    }

    #[inline(always)]
    fn give(spline: Self::Spline) -> *mut Self {
        Self::unwrap(spline).into_raw().as_ptr().cast()
    }

    #[inline(always)]
    unsafe fn free(handle: *mut Self) {
        if let Some(handle) = NonNull::new(handle) {
            drop(Storage::from_raw(handle.cast()));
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
#[inline(always)]
pub(in crate::ffi) unsafe fn produce<H: Handle>(
    out: *mut *mut H,
    make: impl FnOnce() -> Result<H::Spline>,
) -> bs_status {
    guard(|| {
        let out = Out::new("out", out)?;
        out.set(H::give(make()?));
        Ok(())
    })
}
