//! Sharing work between the calling thread and helper threads that live only as long as the call.

#[cfg(all(feature = "threads", any(unix, windows)))]
mod threads;

use std::sync::{Mutex, PoisonError};
#[cfg(all(feature = "threads", any(unix, windows)))]
use threads::with_helpers;

/// More threads than this gain nothing, and starting them could exhaust the host.
const MOST_THREADS: usize = 256;

/// Runs `work` on each of the `count` `jobs`, on up to `threads` threads.
///
/// `after_job` runs on the calling thread, after each job that it takes itself. If threads cannot
/// be started, the calling thread takes every job.
pub(crate) fn for_each<T>(
    threads: usize,
    count: usize,
    jobs: impl Iterator<Item = T> + Send,
    work: impl Fn(T) + Sync,
    mut after_job: impl FnMut(),
) {
    let queue = Mutex::new(jobs);
    let next_job = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let helper = || {
        while let Some(job) = next_job() {
            work(job);
        }
    };
    let mut caller = || {
        while let Some(job) = next_job() {
            work(job);
            after_job();
        }
    };
    let helper_count = threads.min(count).min(MOST_THREADS).saturating_sub(1);
    with_helpers(helper_count, &helper, &mut caller);
}

/// In a build without threads, the caller does all the work.
#[cfg(not(all(feature = "threads", any(unix, windows))))]
fn with_helpers(_count: usize, _helper: &(dyn Fn() + Sync), caller: &mut dyn FnMut()) {
    caller();
}
