//! Many refinements in one call.

use super::pointers::{self, Handle, OutArray, array, directions};
use super::status::{guard, report};
use super::{BS_OK, bs_curve, bs_options, bs_patch, bs_refinement, bs_status};
use crate::DEFAULT_MAX_VALUES;
use crate::spline::batch;
use crate::support::check;
use crate::support::error::Result;
use crate::support::float_mode::FloatMode;
use std::ffi::{c_int, c_void};
use std::mem::ManuallyDrop;
use std::ops::ControlFlow;
use std::ptr::null_mut;

/// Told that `done` of `total` items are finished. It runs on the calling thread, between items and
/// at the end, and returns 0 to go on or anything else to cancel. It must not throw or longjmp.
pub type bs_progress =
    Option<unsafe extern "C" fn(done: usize, total: usize, context: *mut c_void) -> c_int>;

/// The caller's progress callback, with what it needs to run.
struct Progress {
    callback: bs_progress,
    context: *mut c_void,
    /// The floating-point mode in which the caller came, and in which its callback runs.
    host_mode: FloatMode,
}

impl Progress {
    /// # Safety
    /// This thread may call `callback` with `context` for as long as the result lives.
    unsafe fn new(callback: bs_progress, context: *mut c_void, host_mode: FloatMode) -> Self {
        Self { callback, context, host_mode }
    }

    /// Reports that `done` of `total` items are finished, and says whether to go on.
    fn ask(&self, done: usize, total: usize) -> ControlFlow<()> {
        let Some(callback) = self.callback else { return ControlFlow::Continue(()) };
        let _restore = self.host_mode.enter();
        // SAFETY: the promise made to `new`.
        match unsafe { callback(done, total, self.context) } {
            0 => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        }
    }
}

/// The caller's handles and refinements.
struct Items<'a, H> {
    handles: &'a [*const H],
    refinements: &'a [bs_refinement],
    refinements_each: usize,
}

// SAFETY: what the pointers lead to is only read, and the caller changes none of it during the call.
unsafe impl<H> Sync for Items<'_, H> {}

impl<H: Handle> Items<'_, H> {
    /// # Safety
    /// `handles` has `count` elements, each live or NULL, and `refinements` has `refinements_each`
    /// for each of them. Nothing changes them while the result lives.
    unsafe fn new(
        handles: *const *const H,
        refinements: *const bs_refinement,
        refinements_each: usize,
        count: usize,
    ) -> Result<Self> {
        check::size("the batch", count, DEFAULT_MAX_VALUES)?;
        // SAFETY: the caller's promise about `handles`.
        let handles = unsafe { array("the items", handles, count) }?;
        // SAFETY: the caller's promise about `refinements`.
        let refinements = unsafe { array("refinements", refinements, count * refinements_each) }?;
        Ok(Self { handles, refinements, refinements_each })
    }

    /// The spline of one item, which stays the caller's.
    fn spline(&self, item: usize) -> Result<ManuallyDrop<H::Spline>> {
        // SAFETY: `new` was promised that each handle is live or NULL.
        unsafe { H::borrow(self.handles[item]) }
    }

    /// The refinements of one item.
    fn refinements(&self, item: usize) -> &[bs_refinement] {
        &self.refinements[item * self.refinements_each..][..self.refinements_each]
    }
}

/// The caller's places for the handle and the status of each item.
struct Outputs<H> {
    handles: OutArray<*mut H>,
    statuses: OutArray<bs_status>,
}

impl<H: Handle> Outputs<H> {
    /// # Safety
    /// Each array is NULL, or can be written for `capacity` elements.
    unsafe fn new(
        handles: *mut *mut H,
        statuses: *mut bs_status,
        capacity: usize,
        count: usize,
    ) -> Result<Self> {
        // SAFETY: the caller's promise about `handles`.
        let handles = unsafe { OutArray::new("out", handles, capacity, count) }?;
        // SAFETY: the caller's promise about `statuses`.
        let statuses = unsafe { OutArray::new("statuses", statuses, capacity, count) }?;
        Ok(Self { handles, statuses })
    }

    /// Hands the results over, and makes the first failure this thread's last error.
    fn write(self, results: Vec<Result<H::Spline>>) {
        for (item, result) in results.iter().enumerate() {
            if let Err(error) = result {
                report(&error.clone().at("item", item));
                break;
            }
        }
        self.statuses.set(results.iter().map(|result| match result {
            Ok(_) => BS_OK,
            Err(error) => error.kind() as bs_status,
        }));
        self.handles.set(results.into_iter().map(|result| result.map_or(null_mut(), H::give)));
    }
}

/// Refines many curves, each by its own refinement, on the threads that the options allow.
///
/// BS_OK means that the batch ran and both arrays are written, even if items failed or were
/// cancelled by `progress`. bs_last_error then describes the first that failed.
///
/// @param curves The curves to refine.
/// @param refinements One for each curve.
/// @param count The number of items.
/// @param options The settings, or NULL for the defaults.
/// @param progress Told how many items are done, and able to cancel the rest, or NULL.
/// @param context Passed to `progress`.
/// @param out Receives, for each item, its result, to release with bs_curve_free, or NULL if it
///   failed.
/// @param statuses Receives, for each item, BS_OK, the status of bs_elevate_refine, or
///   BS_ERR_CANCELLED.
/// @param capacity The length of `out`, and of `statuses`.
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
    let host_mode = FloatMode::current();
    guard(|| {
        // SAFETY: the caller passes `count` live curves and as many refinements with their knots.
        let items = unsafe { Items::new(curves, refinements, 1, count) }?;
        // SAFETY: the caller passes live options, or NULL.
        let options = unsafe { pointers::options(options) }?;
        // SAFETY: the caller's two arrays have the capacity that it states.
        let outputs = unsafe { Outputs::new(out, statuses, capacity, count) }?;
        // SAFETY: the caller's callback takes its own context.
        let progress = unsafe { Progress::new(progress, context, host_mode) };
        let results = batch::run(
            count,
            options,
            |done, total| progress.ask(done, total),
            |i| {
                let curve = items.spline(i)?;
                // SAFETY: the caller vouches for the knots of each refinement.
                let refinement = unsafe { items.refinements(i)[0].view() }?;
                curve.elevate_refine(refinement, options)
            },
        )?;
        outputs.write(results);
        Ok(())
    })
}

/// Refines many patches, each by its own refinements, on the threads that the options allow.
///
/// BS_OK means that the batch ran and both arrays are written, even if items failed or were
/// cancelled by `progress`. bs_last_error then describes the first that failed.
///
/// @param patches The patches to refine.
/// @param refinements One for each direction of the first patch, then of the second, and so on.
/// @param basis_count The number of directions of every patch: 1 to 3.
/// @param count The number of items.
/// @param options The settings, or NULL for the defaults.
/// @param progress Told how many items are done, and able to cancel the rest, or NULL.
/// @param context Passed to `progress`.
/// @param out Receives, for each item, its result, to release with bs_patch_free, or NULL if it
///   failed.
/// @param statuses Receives, for each item, BS_OK, the status of bs_patch_elevate_refine, or
///   BS_ERR_CANCELLED.
/// @param capacity The length of `out`, and of `statuses`.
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
    let host_mode = FloatMode::current();
    guard(|| {
        check::basis_count(basis_count)?;
        // SAFETY: the caller passes `count` live patches, and `basis_count` refinements for each.
        let items = unsafe { Items::new(patches, refinements, basis_count, count) }?;
        // SAFETY: the caller passes live options, or NULL.
        let options = unsafe { pointers::options(options) }?;
        // SAFETY: the caller's two arrays have the capacity that it states.
        let outputs = unsafe { Outputs::new(out, statuses, capacity, count) }?;
        // SAFETY: the caller's callback takes its own context.
        let progress = unsafe { Progress::new(progress, context, host_mode) };
        let results = batch::run(
            count,
            options,
            |done, total| progress.ask(done, total),
            |i| {
                let patch = items.spline(i)?;
                let own = items.refinements(i).as_ptr();
                // SAFETY: `own` has `basis_count` refinements, and the caller vouches for their knots.
                let per_basis =
                    unsafe { directions("refinements", own, basis_count, |each| each.view()) }?;
                patch.refine_on(1, &per_basis[..basis_count], options)
            },
        )?;
        outputs.write(results);
        Ok(())
    })
}
