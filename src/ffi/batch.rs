//! Many refinements in one call.

use super::pointers::{self, Handle, OutArray, array, directions};
use super::status::{guard, report};
use super::{BS_OK, bs_curve, bs_options, bs_patch, bs_refinement, bs_status};
use crate::spline::batch;
use crate::support::error::Result;
use crate::support::float_mode::FloatMode;
use crate::support::{check, memory};
use crate::{DEFAULT_MAX_VALUES, Options};
use std::ffi::{c_int, c_void};
use std::ops::ControlFlow;

/// Told that `done` of `total` items are finished. It runs on the calling thread, between items and
/// at the end, and returns 0 to go on or anything else to cancel. It must not throw or longjmp.
pub type bs_progress =
    Option<unsafe extern "C" fn(done: usize, total: usize, context: *mut c_void) -> c_int>;

/// The caller's callback, with what it needs.
struct Progress {
    callback: bs_progress,
    context: *mut c_void,
    host_mode: FloatMode,
}

impl Progress {
    unsafe fn ask(&self, done: usize, total: usize) -> ControlFlow<()> {
        let Some(callback) = self.callback else { return ControlFlow::Continue(()) };
        let _restore = self.host_mode.enter();
        match callback(done, total, self.context) {
            0 => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        }
    }
}

/// The caller's handles and refinements.
struct Items<'a, H>(&'a [*const H], &'a [bs_refinement]);

// SAFETY: what the pointers lead to is only read, and the caller changes none of it during the call.
unsafe impl<H> Sync for Items<'_, H> {}

impl<H: Handle<Spline: Send>> Items<'_, H> {
    unsafe fn new(
        handles: *const *const H,
        refinements: *const bs_refinement,
        each: usize,
        count: usize,
    ) -> Result<Self> {
        check::size("the batch", count, DEFAULT_MAX_VALUES)?;
        Ok(Self(
            array("the items", handles, count)?,
            array("refinements", refinements, count * each)?,
        ))
    }

    unsafe fn run(
        &self,
        options: &Options,
        progress: Progress,
        outputs: (*mut *mut H, *mut bs_status, usize),
        refine: impl Fn(&H::Spline, &[bs_refinement]) -> Result<H::Spline> + Sync,
    ) -> Result<()> {
        let (count, (out, statuses, capacity)) = (self.0.len(), outputs);
        let (out, statuses) = (
            OutArray::new("out", out, capacity, count)?,
            OutArray::new("statuses", statuses, capacity, count)?,
        );
        let mut codes = memory::with_capacity(count)?;
        let ask = |done, total| progress.ask(done, total);
        let results = batch::run(count, options, ask, |i| self.refine(i, &refine))?;
        codes.extend(results.iter().map(|result| {
            result.as_ref().map_or_else(|error| error.kind() as bs_status, |_| BS_OK)
        }));
        if let Some((i, error)) =
            results.iter().enumerate().find_map(|(i, result)| Some((i, result.as_ref().err()?)))
        {
            report(&error.clone().at("item", i));
        }
        statuses.set(codes);
        out.set(results.into_iter().map(|result| result.map_or(std::ptr::null_mut(), H::give)));
        Ok(())
    }

    unsafe fn refine(
        &self,
        i: usize,
        refine: impl Fn(&H::Spline, &[bs_refinement]) -> Result<H::Spline>,
    ) -> Result<H::Spline> {
        let each = self.1.len() / self.0.len();
        refine(&*H::borrow(self.0[i])?, &self.1[i * each..][..each])
    }
}

/// Refines each of `count` curves by its own refinement, on the threads that the options allow.
/// `progress` may be NULL, and `context` is only passed to it.
///
/// BS_OK means that the batch ran and both arrays are written, even if items failed or it was
/// cancelled. An item gets BS_OK and a result, to release with bs_curve_free, or else NULL and
/// the status of bs_elevate_refine or BS_ERR_CANCELLED. bs_last_error describes the first that
/// failed.
///
/// Fails with BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_elevate_refine_batch(
    curves: *const *const bs_curve,
    refinements: *const bs_refinement,
    count: usize,
    options: *const bs_options,
    progress: bs_progress,
    context: *mut c_void,
    out: *mut *mut bs_curve,
    statuses: *mut bs_status,
    capacity: usize,
) -> bs_status {
    let progress = Progress { callback: progress, context, host_mode: FloatMode::current() };
    guard(|| {
        let (items, options) =
            (Items::new(curves, refinements, 1, count)?, pointers::options(options)?);
        items.run(options, progress, (out, statuses, capacity), |curve, own| {
            curve.elevate_refine(own[0].view()?, options)
        })
    })
}

/// bs_elevate_refine_batch for patches with `basis_count` bases each. `refinements` holds
/// `basis_count` for one patch after another. Release each result with bs_patch_free.
///
/// Fails with BS_ERR_CAPACITY, or BS_ERR_ARGUMENT unless `basis_count` is 1 to 3.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_elevate_refine_batch(
    patches: *const *const bs_patch,
    refinements: *const bs_refinement,
    basis_count: usize,
    count: usize,
    options: *const bs_options,
    progress: bs_progress,
    context: *mut c_void,
    out: *mut *mut bs_patch,
    statuses: *mut bs_status,
    capacity: usize,
) -> bs_status {
    let progress = Progress { callback: progress, context, host_mode: FloatMode::current() };
    guard(|| {
        check::basis_count(basis_count)?;
        let (items, options) =
            (Items::new(patches, refinements, basis_count, count)?, pointers::options(options)?);
        items.run(options, progress, (out, statuses, capacity), |patch, own| {
            let per_basis = directions("refinements", own.as_ptr(), basis_count, |refinement| {
                refinement.view()
            })?;
            patch.refine_on(1, &per_basis[..basis_count], options)
        })
    })
}
