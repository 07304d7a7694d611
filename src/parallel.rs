//! Sharing work between the calling thread and threads that live only as long as the call.

use std::sync::{Mutex, PoisonError};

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
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let helper = || std::iter::from_fn(next).for_each(&work);
    let mut caller = || {
        while let Some(job) = next() {
            work(job);
            after_job();
        }
    };
    let helpers = threads.min(count).min(MOST_THREADS).saturating_sub(1);
    if helpers == 0 || !with_helpers(helpers, &helper, &mut caller) {
        caller();
    }
}

/// Runs `helper` on `count` new threads and `caller` on this one. False if it could not.
#[cfg(feature = "threads")]
fn with_helpers(count: usize, helper: &(dyn Fn() + Sync), caller: &mut dyn FnMut()) -> bool {
    use crate::memory;

    // rayon and std abort if one of their small allocations fails, so they are only entered when
    // far more than they need will be left once the threads have their stacks.
    const STACK: usize = 2 << 20;
    const HEADROOM_PER_THREAD: usize = 256 << 10;
    let Ok(mut threads) = memory::with_capacity(count) else { return false };
    if !memory::is_at_hand((STACK + HEADROOM_PER_THREAD) * (count + 1)) {
        return false;
    }
    #[cfg(target_os = "linux")]
    stay_loaded();
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(count)
        .spawn_handler(|thread| {
            std::thread::Builder::new()
                .stack_size(STACK)
                .spawn(|| thread.run())
                .map(|handle| threads.push(handle))
        })
        .build();
    let ran = pool.is_ok_and(|pool| {
        pool.in_place_scope(|scope| {
            (0..count).for_each(|_| scope.spawn(|_| helper()));
            caller();
        });
        true
    });
    // A panic in a job has already been raised again by the scope.
    threads.into_iter().for_each(|thread| drop(thread.join()));
    ran
}

/// Keeps the shared object that holds this code from being unloaded.
///
/// With its first thread, std takes one of the process's few keys for thread-local data, and never
/// gives it back. A host that reloaded the library would run out of keys, and std would abort.
#[cfg(all(feature = "threads", target_os = "linux"))]
fn stay_loaded() {
    static ONCE: std::sync::atomic::AtomicBool = std::sync::atomic::AtomicBool::new(false);
    if ONCE.swap(true, std::sync::atomic::Ordering::Relaxed) {
        return;
    }
    let mut object = std::mem::MaybeUninit::<libc::Dl_info>::zeroed();
    // SAFETY: `dladdr` fills `object` with the name of a loaded file, or leaves it NULL, which names
    // the program. `RTLD_NOLOAD` loads nothing. It fails if this code is in the program itself,
    // which stays anyway; `dlerror` then clears the message, so that the host does not find it.
    unsafe {
        libc::dladdr((&raw const ONCE).cast(), object.as_mut_ptr());
        let flags = libc::RTLD_LAZY | libc::RTLD_NOLOAD | libc::RTLD_NODELETE;
        if libc::dlopen(object.assume_init().dli_fname, flags).is_null() {
            libc::dlerror();
        }
    }
}

#[cfg(not(feature = "threads"))]
fn with_helpers(_count: usize, _helper: &(dyn Fn() + Sync), _caller: &mut dyn FnMut()) -> bool {
    false
}
