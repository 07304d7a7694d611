//! Asking the host whether a long call should stop.
//!
//! The library has no clock, since WebAssembly has none. It counts its own work instead, so a call
//! asks at the same places on every run, and a test can cancel it at each of them.

use super::error::{Cause, Result};
use std::ffi::{c_int, c_void};
use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

/// The multiplications between two questions: some milliseconds of work.
const WORK_BETWEEN_POLLS: usize = 1 << 20;

/// The host's callback, if it has set one.
#[derive(Clone)]
pub(crate) enum Cancel {
    Never,
    Closure(RustCallback),
    Foreign(ForeignCallback),
}

/// A Rust caller's callback. The wrapper keeps `Options` unwind-safe, as released programs expect.
pub(crate) struct RustCallback(AssertUnwindSafe<Arc<dyn Fn() -> bool + Send + Sync>>);

impl Clone for RustCallback {
    fn clone(&self) -> Self {
        Self(AssertUnwindSafe(Arc::clone(&self.0)))
    }
}

/// A C caller's callback and its context. Unlike a closure, it needs no allocation.
#[derive(Clone, Copy)]
pub(crate) struct ForeignCallback {
    function: unsafe extern "C" fn(*mut c_void) -> c_int,
    context: *mut c_void,
}

// SAFETY: whoever made it has promised that any thread may call the function with the context.
unsafe impl Send for ForeignCallback {}
// SAFETY: as for `Send`.
unsafe impl Sync for ForeignCallback {}

impl Cancel {
    pub(crate) fn closure(callback: Arc<dyn Fn() -> bool + Send + Sync>) -> Self {
        Self::Closure(RustCallback(AssertUnwindSafe(callback)))
    }

    /// # Safety
    /// Any thread may call `function(context)` during a call that is given the result, or a copy.
    pub(crate) unsafe fn foreign(
        function: unsafe extern "C" fn(*mut c_void) -> c_int,
        context: *mut c_void,
    ) -> Self {
        Self::Foreign(ForeignCallback { function, context })
    }

    /// Asks the host now, and fails if it wants the call to stop.
    pub(crate) fn poll(&self) -> Result<()> {
        let is_cancelled = match self {
            Self::Never => false,
            Self::Closure(RustCallback(callback)) => (callback.0)(),
            // SAFETY: the promise made to `foreign`.
            Self::Foreign(callback) => unsafe { (callback.function)(callback.context) != 0 },
        };
        if is_cancelled { Err(Cause::Cancelled.into()) } else { Ok(()) }
    }

    /// A counter for a loop whose turns are too short to ask in each.
    pub(crate) fn pacer(&self) -> Pacer<'_> {
        Pacer { cancel: self, work_since_poll: 0 }
    }
}

impl fmt::Debug for Cancel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if matches!(self, Self::Never) { "None" } else { "Some(callback)" })
    }
}

/// Counts the work of a loop, and asks the host each time that enough has been done.
pub(crate) struct Pacer<'a> {
    cancel: &'a Cancel,
    work_since_poll: usize,
}

impl Pacer<'_> {
    /// Records about `work` multiplications, and fails if the host then cancels the call.
    #[inline]
    pub(crate) fn advance(&mut self, work: usize) -> Result<()> {
        self.work_since_poll = self.work_since_poll.saturating_add(work);
        if self.work_since_poll < WORK_BETWEEN_POLLS {
            return Ok(());
        }
        self.work_since_poll = 0;
        self.cancel.poll()
    }
}
