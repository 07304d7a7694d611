//! Stopping a long call: by Ctrl-C, by the `cancel` function of its options, or by an exception.

use crate::arguments::Settings;
use crate::call::{SHORT_WORK, build, run};
use bsrefine::Options;
use bsrefine::ffi::BS_ERR_CANCELLED;
use pyo3::prelude::*;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

/// The time between two visits to Python. Each takes the GIL, for which a busy thread can make us wait
/// 5 ms, so this keeps the cost to a few per cent and still answers Ctrl-C promptly.
const TIME_BETWEEN_VISITS: Duration = Duration::from_millis(200);

/// Decides, for one call, whether it should stop.
///
/// Only the thread that made the call runs Python code. The library's helper threads are unknown to
/// the interpreter, and learn the answer from a flag.
pub struct Watch {
    caller: ThreadId,
    cancel: Option<Py<PyAny>>,
    /// When Python was last visited, or else when the library first asked.
    last_visit: Mutex<Option<Instant>>,
    is_stopped: AtomicBool,
    /// The first exception from a callback or a signal handler.
    raised: OnceLock<PyErr>,
}

impl Watch {
    /// A watch for a call that this thread is about to make.
    fn new(cancel: Option<Py<PyAny>>) -> Self {
        Self {
            caller: thread::current().id(),
            cancel,
            last_visit: Mutex::new(None),
            is_stopped: AtomicBool::new(false),
            raised: OnceLock::new(),
        }
    }

    /// Whether the call should stop. Any thread may ask, as often as it likes.
    pub fn should_stop(&self) -> bool {
        let may_visit = !self.is_stopped.load(Relaxed) && thread::current().id() == self.caller;
        if may_visit && self.is_visit_due() {
            let wants_to_stop = self.ask(|py| {
                py.check_signals()?;
                match &self.cancel {
                    Some(cancel) => cancel.bind(py).call0()?.is_truthy(),
                    None => Ok(false),
                }
            });
            self.is_stopped.store(wants_to_stop, Relaxed);
        }
        self.is_stopped.load(Relaxed)
    }

    /// Takes the GIL on the caller's thread, to ask `question` whether to stop.
    ///
    /// An exception counts as yes, stops the whole call, and is raised when that has ended.
    pub fn ask(&self, question: impl FnOnce(Python<'_>) -> PyResult<bool>) -> bool {
        match Python::try_attach(question) {
            Some(Ok(answer)) => answer,
            Some(Err(exception)) => {
                self.raised.get_or_init(|| exception);
                self.is_stopped.store(true, Relaxed);
                true
            }
            // The interpreter has begun to shut down.
            None => false,
        }
    }

    /// Whether to visit Python now. If so, the wait for the next visit starts.
    fn is_visit_due(&self) -> bool {
        let now = Instant::now();
        let mut last_visit = self.last_visit.lock().unwrap_or_else(PoisonError::into_inner);
        let is_due = now - *last_visit.get_or_insert(now) >= TIME_BETWEEN_VISITS;
        if is_due {
            *last_visit = Some(now);
        }
        is_due
    }
}

/// Makes a call without the GIL, with options that let it be stopped.
///
/// An exception that stopped it is raised in place of its result.
pub fn run_watched<T: Send>(
    py: Python<'_>,
    settings: Option<Settings>,
    call: impl FnOnce(&mut Options, &Watch) -> bsrefine::Result<T> + Send,
) -> PyResult<T> {
    let Settings { mut options, cancel } = settings.unwrap_or_default();
    // A call that is cancelled from the start does not run at all.
    if let Some(cancel) = &cancel
        && cancel.bind(py).call0()?.is_truthy()?
    {
        let error = build(py, "Error", (BS_ERR_CANCELLED, "the call was cancelled"))?;
        return Err(PyErr::from_value(error));
    }
    let watch = Arc::new(Watch::new(cancel));
    let asked = Arc::clone(&watch);
    options.set_cancel(Some(Arc::new(move || asked.should_stop())));
    let result = run(py, usize::MAX, || call(&mut options, &watch));
    match watch.raised.get() {
        Some(exception) => Err(exception.clone_ref(py)),
        None => result,
    }
}

/// Makes a call that takes options, and may be long on any input.
pub fn run_with<T: Send>(
    py: Python<'_>,
    settings: Option<Settings>,
    call: impl FnOnce(&Options) -> bsrefine::Result<T> + Send,
) -> PyResult<T> {
    run_watched(py, settings, |options, _| call(options))
}

/// Makes a call that takes options, of about `work` multiplications. A short one is not watched.
pub fn run_sized<T: Send>(
    py: Python<'_>,
    work: usize,
    settings: Option<Settings>,
    call: impl FnOnce(&Options) -> bsrefine::Result<T> + Send,
) -> PyResult<T> {
    if work >= SHORT_WORK {
        return run_with(py, settings, call);
    }
    let options = settings.unwrap_or_default().options;
    run(py, work, || call(&options))
}
