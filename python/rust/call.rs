//! Calling the library, and reaching the Python half of the package.

use bsrefine::ffi::{BS_ERR_INTERNAL, bs_status, bs_status_name, bs_version};
use pyo3::call::PyCallArgs;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use std::ffi::CStr;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Any Python object.
pub type Object<'py> = Bound<'py, PyAny>;

/// Below this many multiplications, a call takes less time than it can take to get the GIL back.
pub const SHORT_WORK: usize = 8192;

/// Makes a call of about `work` multiplications, without the GIL unless it is short.
pub fn run<T: Send>(
    py: Python<'_>,
    work: usize,
    call: impl FnOnce() -> bsrefine::Result<T> + Send,
) -> PyResult<T> {
    let guarded = || bsrefine::in_standard_float_mode(|| catch_unwind(AssertUnwindSafe(call)));
    let outcome = if work < SHORT_WORK { guarded() } else { py.detach(guarded) };
    let error = match outcome {
        Ok(Ok(value)) => return Ok(value),
        Ok(Err(error)) => exception(py, &error)?,
        Err(_) => build(py, "Error", (BS_ERR_INTERNAL, "an internal check failed"))?,
    };
    Err(PyErr::from_value(error))
}

/// Makes a call that takes no options without the GIL. For one that does, see `interrupt::run_with`.
pub fn run_long<T: Send>(
    py: Python<'_>,
    call: impl FnOnce() -> bsrefine::Result<T> + Send,
) -> PyResult<T> {
    run(py, usize::MAX, call)
}

/// The `bsrefine.Error` for an error of the library.
pub fn exception<'py>(py: Python<'py>, error: &bsrefine::Error) -> PyResult<Object<'py>> {
    build(py, "Error", (error.kind() as bs_status, error.to_string()))
}

/// An object of one of the package's Python classes.
pub fn build<'py>(
    py: Python<'py>,
    class: &str,
    fields: impl PyCallArgs<'py>,
) -> PyResult<Object<'py>> {
    static PACKAGE: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    let package = PACKAGE.get_or_try_init(py, || py.import("bsrefine").map(Bound::unbind))?;
    package.bind(py).getattr(class)?.call1(fields)
}

/// The name of a status, such as "BS_ERR_DOMAIN".
#[pyfunction]
pub fn status_name(status: bs_status) -> String {
    // SAFETY: the library returns a static C string.
    unsafe { CStr::from_ptr(bs_status_name(status)) }.to_string_lossy().into()
}

/// The version of the library.
#[pyfunction]
pub fn version() -> String {
    // SAFETY: the library returns a static C string.
    unsafe { CStr::from_ptr(bs_version()) }.to_string_lossy().into()
}
