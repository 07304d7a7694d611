//! Helper threads from Windows, which keeps a thread's local data outside its stack.

use super::{STACK_BYTES, Task};
use std::ffi::c_void;
use std::ptr::{NonNull, from_ref, null_mut};

/// Reserves the stack's addresses, and commits its pages only as they are used.
const STACK_SIZE_PARAM_IS_A_RESERVATION: u32 = 0x1_0000;
/// A wait with no time limit.
const INFINITE: u32 = u32::MAX;

#[link(name = "kernel32")]
unsafe extern "system" {
    fn CreateThread(
        security: *mut c_void,
        stack: usize,
        entry: unsafe extern "system" fn(*mut c_void) -> u32,
        argument: *mut c_void,
        flags: u32,
        id: *mut u32,
    ) -> *mut c_void;
    fn WaitForSingleObject(handle: *mut c_void, milliseconds: u32) -> u32;
    fn CloseHandle(handle: *mut c_void) -> i32;
}

/// A running thread. Dropping it waits for the thread to end.
pub(super) struct Thread(NonNull<c_void>);

impl Thread {
    /// Starts a thread that runs `task`. Returns `None` if the system refuses.
    ///
    /// # Safety
    /// The result must be dropped before `task` is.
    pub(super) unsafe fn start(task: &Task<'_>) -> Option<Self> {
        unsafe extern "system" fn entry(task: *mut c_void) -> u32 {
            // SAFETY: the argument below is a `Task`, which outlives this thread.
            unsafe { &*task.cast::<Task<'_>>() }.run();
            0
        }

        let argument = from_ref(task).cast_mut().cast();
        let flags = STACK_SIZE_PARAM_IS_A_RESERVATION;
        // SAFETY: both null arguments are optional. `entry` gets the `Task` that it expects, which
        // the caller keeps alive until the thread has ended.
        let handle =
            unsafe { CreateThread(null_mut(), STACK_BYTES, entry, argument, flags, null_mut()) };
        NonNull::new(handle).map(Self)
    }
}

impl Drop for Thread {
    fn drop(&mut self) {
        // SAFETY: the handle came from `CreateThread`, and only this closes it.
        unsafe {
            WaitForSingleObject(self.0.as_ptr(), INFINITE);
            CloseHandle(self.0.as_ptr());
        }
    }
}
