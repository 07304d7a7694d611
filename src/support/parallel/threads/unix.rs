//! Helper threads from POSIX.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
use super::glibc::stack_overhead;
use super::{STACK_BYTES, Task};
use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::ptr::{from_ref, null_mut};

/// A stack's size is a multiple of this, which is the largest page of the common systems.
const STACK_GRANULE: usize = 1 << 16;

/// A running thread. Dropping it waits for the thread to end.
pub(super) struct Thread(libc::pthread_t);

impl Thread {
    /// Starts a thread that runs `task`. Returns `None` if the system refuses.
    ///
    /// # Safety
    /// The result must be dropped before `task` is.
    pub(super) unsafe fn start(task: &Task<'_>) -> Option<Self> {
        extern "C" fn entry(task: *mut c_void) -> *mut c_void {
            // SAFETY: the argument below is a `Task`, which outlives this thread.
            unsafe { &*task.cast::<Task<'_>>() }.run();
            null_mut()
        }

        let attributes = &mut MaybeUninit::uninit();
        // SAFETY: the pointer leads to room for the attributes.
        if unsafe { libc::pthread_attr_init(attributes.as_mut_ptr()) } != 0 {
            return None;
        }
        // SAFETY: the call above has initialised them.
        let attributes = unsafe { attributes.assume_init_mut() };
        let stack_bytes = STACK_BYTES + stack_overhead(attributes).next_multiple_of(STACK_GRANULE);
        let argument = from_ref(task).cast_mut().cast();
        let mut thread = MaybeUninit::uninit();
        // SAFETY: the attributes are initialised. `entry` gets the `Task` that it expects, which the
        // caller keeps alive until the thread has ended.
        let is_started = unsafe {
            libc::pthread_attr_setstacksize(attributes, stack_bytes) == 0
                && libc::pthread_create(thread.as_mut_ptr(), attributes, entry, argument) == 0
        };
        // SAFETY: the attributes are initialised, and are not used again.
        unsafe { libc::pthread_attr_destroy(attributes) };
        if !is_started {
            return None;
        }
        // SAFETY: `pthread_create` succeeded, so it has written the thread.
        Some(Self(unsafe { thread.assume_init() }))
    }
}

impl Drop for Thread {
    fn drop(&mut self) {
        // SAFETY: the thread came from `pthread_create`, and only this joins it.
        unsafe { libc::pthread_join(self.0, null_mut()) };
    }
}

/// Systems other than glibc keep a thread's local data outside the stack that is asked for.
#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn stack_overhead(_attributes: &libc::pthread_attr_t) -> usize {
    0
}
