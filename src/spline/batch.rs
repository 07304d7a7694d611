//! Many refinements in one call.

use crate::basis::Refinement;
use crate::spline::curve::Curve;
use crate::spline::patch::Patch;
use crate::support::error::{Cause, ErrorKind, Result};
use crate::support::options::Options;
use crate::support::{memory, parallel};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

impl Curve {
    /// Refines each curve by its own refinement, on the threads that `options` allows. A failed
    /// item does not affect the others.
    ///
    /// `progress(done, total)` runs on the calling thread, between items and at the end. Once it
    /// breaks, items that have not started fail as [`Cancelled`](crate::ErrorKind::Cancelled).
    /// If the [options' callback](Options::set_cancel) cancels, the whole call fails.
    ///
    /// ```
    /// # use bsrefine::{Basis, Curve, Net, Options, Refinement};
    /// # use std::ops::ControlFlow;
    /// # let line = Curve::new(Basis::new(1, &[0.0, 0.0, 1.0, 1.0]), Net::new(1, &[0.0, 8.0]))?;
    /// let jobs = [(&line, Refinement::new(1, &[])), (&line, Refinement::new(0, &[7.0]))];
    /// let results = Curve::elevate_refine_batch(&jobs, &Options::new(), |_, _| ControlFlow::Continue(()))?;
    /// assert!(results[0].is_ok() && results[1].is_err());
    /// # Ok::<(), bsrefine::Error>(())
    /// ```
    pub fn elevate_refine_batch(
        jobs: &[(&Self, Refinement<'_>)],
        options: &Options,
        progress: impl FnMut(usize, usize) -> ControlFlow<()>,
    ) -> Result<Vec<Result<Self>>> {
        run(jobs.len(), options, progress, |i| {
            let (curve, refinement) = jobs[i];
            curve.elevate_refine(refinement, options)
        })
    }
}

impl Patch {
    /// [`Curve::elevate_refine_batch`] for patches. Each patch is refined by one thread.
    pub fn elevate_refine_batch(
        jobs: &[(&Self, &[Refinement<'_>])],
        options: &Options,
        progress: impl FnMut(usize, usize) -> ControlFlow<()>,
    ) -> Result<Vec<Result<Self>>> {
        run(jobs.len(), options, progress, |i| {
            let (patch, per_basis) = jobs[i];
            patch.refine_on(1, per_basis, options)
        })
    }
}

/// The groups that each thread should get: enough to balance the threads and to report often.
const GROUPS_PER_THREAD: usize = 64;

/// A group is no larger than this, which already makes the lock on the queue cheap.
const LARGEST_GROUP: usize = 256;

/// The results of `item(0)` to `item(count - 1)`, computed on the threads that `options` allows.
///
/// Once `progress` breaks, no further item starts, and the results so far are kept. If the options'
/// callback cancels, the whole batch fails.
pub(crate) fn run<T: Send>(
    count: usize,
    options: &Options,
    mut progress: impl FnMut(usize, usize) -> ControlFlow<()>,
    item: impl Fn(usize) -> Result<T> + Sync,
) -> Result<Vec<Result<T>>> {
    let mut results = memory::collect((0..count).map(|_| Err(Cause::Cancelled.into())))?;
    let group_size = (count / options.threads / GROUPS_PER_THREAD).clamp(1, LARGEST_GROUP);
    let done = AtomicUsize::new(0);
    let is_stopped = AtomicBool::new(false);
    let is_cancelled = AtomicBool::new(false);

    let run_group = |(group, slots): (usize, &mut [Result<T>])| {
        for (offset, slot) in slots.iter_mut().enumerate() {
            if is_stopped.load(Relaxed) {
                break;
            }
            *slot = options.cancel.poll().and_then(|()| item(group * group_size + offset));
            if slot.as_ref().is_err_and(|error| error.kind() == ErrorKind::Cancelled) {
                is_stopped.store(true, Relaxed);
                is_cancelled.store(true, Relaxed);
            }
        }
        done.fetch_add(slots.len(), Relaxed);
    };
    let mut reported = 0;
    let mut report = || {
        let now = done.load(Relaxed);
        if now > reported && !is_stopped.load(Relaxed) {
            reported = now;
            if progress(now, count).is_break() {
                is_stopped.store(true, Relaxed);
            }
        }
    };
    let groups = results.chunks_mut(group_size).enumerate();
    parallel::for_each(options.threads, count.div_ceil(group_size), groups, run_group, &mut report);
    if is_cancelled.into_inner() {
        return Err(Cause::Cancelled.into());
    }
    report();
    Ok(results)
}
