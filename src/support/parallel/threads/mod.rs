//! Threads straight from the system. Rust's own abort if one of their small allocations fails, and
//! keep thread-local keys that an unloaded library never gives back.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod glibc;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

use crate::support::float_mode::in_standard_float_mode;
use crate::support::memory;
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Mutex, PoisonError};
#[cfg(unix)]
use unix::Thread;
#[cfg(windows)]
use windows::Thread;

/// The bytes of stack that a helper has for its own work: eight times what any call needs.
const STACK_BYTES: usize = 1 << 20;

/// What every helper thread runs.
struct Task<'a> {
    work: &'a (dyn Fn() + Sync),
    /// The payload of a helper's panic, kept for the calling thread to resume.
    panic: Mutex<Option<Box<dyn Any + Send>>>,
}

impl Task<'_> {
    /// The body of a helper thread. It catches a panic, which must not unwind into the system.
    fn run(&self) {
        let outcome = catch_unwind(AssertUnwindSafe(|| in_standard_float_mode(self.work)));
        if let Err(payload) = outcome {
            *self.panic.lock().unwrap_or_else(PoisonError::into_inner) = Some(payload);
        }
    }
}

/// Runs `caller` on this thread, and `helper` on as many of `count` new ones as can be started.
pub(super) fn with_helpers(count: usize, helper: &(dyn Fn() + Sync), caller: &mut dyn FnMut()) {
    if count == 0 {
        return caller();
    }
    let task = Task { work: helper, panic: Mutex::new(None) };
    // With no memory for this list it has no capacity, and no helper is started.
    let mut helpers: Vec<Thread> = memory::with_capacity(count).unwrap_or_default();
    while helpers.len() < count.min(helpers.capacity()) {
        // SAFETY: `helpers` is declared after `task`, so it is dropped first, even in a panic.
        let Some(thread) = (unsafe { Thread::start(&task) }) else {
            break;
        };
        helpers.push(thread);
    }
    caller();
    // Dropping a thread waits for it to end.
    drop(helpers);
    if let Some(payload) = task.panic.into_inner().unwrap_or_else(PoisonError::into_inner) {
        resume_unwind(payload);
    }
}
