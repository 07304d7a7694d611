//! Threads straight from the system. Rust's own abort if one of their small allocations fails, and
//! keep thread-local keys that an unloaded library never gives back.

use crate::support::float_mode::in_standard_float_mode;
use crate::support::memory;
use std::any::Any;
use std::ffi::c_void;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Mutex, PoisonError};

/// Eight times what any call needs.
const STACK: usize = 1 << 20;

/// What the helpers run, and the panic of one, if any.
struct Task<'a>(&'a (dyn Fn() + Sync), Mutex<Option<Box<dyn Any + Send>>>);

/// Joins its threads when it is dropped, so none outlives what it borrows.
struct Helpers(Vec<system::Thread>);

impl Drop for Helpers {
    fn drop(&mut self) {
        self.0.drain(..).for_each(system::join);
    }
}

/// Runs `caller` on this thread, and `helper` on as many of `count` new ones as can be started.
pub(super) fn with_helpers(count: usize, helper: &(dyn Fn() + Sync), caller: &mut dyn FnMut()) {
    if count == 0 {
        return caller();
    }
    let task = Task(helper, Mutex::new(None));
    let mut helpers = Helpers(memory::with_capacity(count).unwrap_or_default());
    while helpers.0.len() < count.min(helpers.0.capacity()) {
        // SAFETY: `helpers` is dropped before `task`, even in a panic.
        let Some(thread) = (unsafe { system::start((&raw const task).cast_mut().cast()) }) else {
            break;
        };
        helpers.0.push(thread);
    }
    caller();
    drop(helpers);
    if let Some(panic) = task.1.into_inner().unwrap_or_else(PoisonError::into_inner) {
        resume_unwind(panic);
    }
}

/// # Safety
/// `task` points to a live [`Task`].
unsafe fn run(task: *mut c_void) {
    // SAFETY: the caller's promise.
    let Task(helper, panic) = unsafe { &*task.cast::<Task<'_>>() };
    if let Err(payload) = catch_unwind(AssertUnwindSafe(|| in_standard_float_mode(helper))) {
        *panic.lock().unwrap_or_else(PoisonError::into_inner) = Some(payload);
    }
}

#[cfg(unix)]
mod system {
    use std::ffi::c_void;
    use std::mem::MaybeUninit;
    use std::ptr::null_mut;

    pub(super) type Thread = libc::pthread_t;

    /// # Safety
    /// `task` points to a `Task` that lives until the thread is joined.
    pub(super) unsafe fn start(task: *mut c_void) -> Option<Thread> {
        extern "C" fn entry(task: *mut c_void) -> *mut c_void {
            // SAFETY: the promise of `start`.
            unsafe { super::run(task) };
            null_mut()
        }
        let (mut settings, mut thread) = (MaybeUninit::uninit(), MaybeUninit::uninit());
        // SAFETY: the settings are used between their making and their release, and the thread is read
        // only if it was made.
        unsafe {
            if libc::pthread_attr_init(settings.as_mut_ptr()) != 0 {
                return None;
            }
            libc::pthread_attr_setstacksize(settings.as_mut_ptr(), super::STACK);
            let status = libc::pthread_create(thread.as_mut_ptr(), settings.as_ptr(), entry, task);
            libc::pthread_attr_destroy(settings.as_mut_ptr());
            (status == 0).then(|| thread.assume_init())
        }
    }

    pub(super) fn join(thread: Thread) {
        // SAFETY: the thread came from `start`, and is joined once.
        unsafe { libc::pthread_join(thread, null_mut()) };
    }
}

#[cfg(windows)]
mod system {
    use std::ffi::c_void;
    use std::ptr::{NonNull, null_mut};

    pub(super) type Thread = NonNull<c_void>;
    type Entry = unsafe extern "system" fn(*mut c_void) -> u32;

    const STACK_SIZE_IS_A_RESERVATION: u32 = 0x1_0000;
    const FOR_EVER: u32 = u32::MAX;

    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn CreateThread(
            security: *mut c_void,
            stack: usize,
            entry: Entry,
            argument: *mut c_void,
            flags: u32,
            id: *mut u32,
        ) -> *mut c_void;
        fn WaitForSingleObject(handle: *mut c_void, milliseconds: u32) -> u32;
        fn CloseHandle(handle: *mut c_void) -> i32;
    }

    /// # Safety
    /// `task` points to a `Task` that lives until the thread is joined.
    pub(super) unsafe fn start(task: *mut c_void) -> Option<Thread> {
        unsafe extern "system" fn entry(task: *mut c_void) -> u32 {
            // SAFETY: the promise of `start`.
            unsafe { super::run(task) };
            0
        }
        // SAFETY: both NULL arguments are optional.
        NonNull::new(unsafe {
            CreateThread(
                null_mut(),
                super::STACK,
                entry,
                task,
                STACK_SIZE_IS_A_RESERVATION,
                null_mut(),
            )
        })
    }

    pub(super) fn join(thread: Thread) {
        // SAFETY: the handle came from `start`, and is closed once.
        unsafe {
            WaitForSingleObject(thread.as_ptr(), FOR_EVER);
            CloseHandle(thread.as_ptr());
        }
    }
}
