//! Many refinements in one call.

use crate::basis::Refinement;
use crate::spline::curve::Curve;
use crate::spline::patch::Patch;
use crate::support::error::{Cause, Result};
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
        run(jobs.len(), options, progress, |i| jobs[i].0.elevate_refine(jobs[i].1, options))
    }
}

impl Patch {
    /// [`Curve::elevate_refine_batch`] for patches. Each patch is refined by one thread.
    pub fn elevate_refine_batch(
        jobs: &[(&Self, &[Refinement<'_>])],
        options: &Options,
        progress: impl FnMut(usize, usize) -> ControlFlow<()>,
    ) -> Result<Vec<Result<Self>>> {
        run(jobs.len(), options, progress, |i| jobs[i].0.refine_on(1, jobs[i].1, options))
    }
}

/// The results of `item(0)` to `item(count - 1)`.
pub(crate) fn run<T: Send>(
    count: usize,
    options: &Options,
    mut progress: impl FnMut(usize, usize) -> ControlFlow<()>,
    item: impl Fn(usize) -> Result<T> + Sync,
) -> Result<Vec<Result<T>>> {
    let mut results = memory::collect((0..count).map(|_| Err(Cause::Cancelled.into())))?;
    // Enough groups to balance the threads and to report often, and few enough to make the lock
    // on the queue cheap.
    let group = (count / options.threads / 64).clamp(1, 256);
    let (done, cancelled, mut reported) = (AtomicUsize::new(0), AtomicBool::new(false), 0);
    let work = |(number, slots): (usize, &mut [Result<T>])| {
        let live = slots.iter_mut().zip(number * group..).take_while(|_| !cancelled.load(Relaxed));
        live.for_each(|(slot, index)| *slot = item(index));
        done.fetch_add(slots.len(), Relaxed);
    };
    let mut report = || {
        let now = done.load(Relaxed);
        if !cancelled.load(Relaxed) && std::mem::replace(&mut reported, now) < now {
            cancelled.store(progress(now, count).is_break(), Relaxed);
        }
    };
    parallel::for_each(
        options.threads,
        count.div_ceil(group),
        results.chunks_mut(group).enumerate(),
        work,
        &mut report,
    );
    report();
    Ok(results)
}
