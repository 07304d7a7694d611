//! Numbers and settings, as Python gives them.

use crate::arrays::vector;
use crate::call::{Object, run};
use crate::exit::protect_thread;
use bsrefine::{Ends, InstructionSet, KnotMode, Method, Options};
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyIterator, PyString};

/// A count or an index.
#[derive(Clone, Copy)]
pub struct Size(pub usize);

impl FromPyObject<'_, '_> for Size {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        protect_thread();
        match object.extract::<isize>() {
            Ok(number @ 0..) => Ok(Self(number.cast_unsigned())),
            Err(error) if !error.is_instance_of::<PyOverflowError>(object.py()) => Err(error),
            _ => Err(PyValueError::new_err(format!("{} is not a valid count or index", *object))),
        }
    }
}

/// A count or an index as a plain number, for a parameter whose default should show in its signature.
pub fn size(object: &Object<'_>) -> PyResult<usize> {
    Ok(object.extract::<Size>()?.0)
}

/// As [`size`], for anything that `float` takes.
pub fn real(object: &Object<'_>) -> PyResult<f64> {
    Ok(object.extract::<Real>()?.0)
}

/// The counts or indices in an iterable.
pub fn sizes(items: &Object<'_>) -> PyResult<Vec<usize>> {
    iterate(items)?.map(|item| size(&item?)).collect()
}

/// An iterator over a caller's iterable, which may run any Python code.
pub fn iterate<'py>(items: &Object<'py>) -> PyResult<Bound<'py, PyIterator>> {
    protect_thread();
    items.try_iter()
}

/// Anything that `float` takes.
#[derive(Clone, Copy)]
pub struct Real(pub f64);

impl FromPyObject<'_, '_> for Real {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        protect_thread();
        let convert = |_| object.py().get_type::<PyFloat>().call1((object,))?.extract();
        object.extract::<f64>().or_else(convert).map(Self)
    }
}

/// Anything that `bool` takes.
pub struct Truth(pub bool);

impl FromPyObject<'_, '_> for Truth {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        protect_thread();
        object.is_truthy().map(Self)
    }
}

/// The items of an iterable that must have `N` of them.
pub fn unpack<'py, const N: usize>(items: &Object<'py>) -> PyResult<[Object<'py>; N]> {
    let items: Vec<_> = iterate(items)?.take(N + 1).collect::<PyResult<_>>()?;
    items.try_into().map_err(|_| PyValueError::new_err(format!("expected {N} items")))
}

/// A `bsrefine.Options`. The functions of `interrupt` hand it to the library.
#[derive(Default)]
pub struct Settings {
    pub options: Options,
    /// The caller's function that says whether to stop.
    pub cancel: Option<Py<PyAny>>,
}

impl FromPyObject<'_, '_> for Settings {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        protect_thread();
        let py = object.py();
        let mut options = Options::new();
        let methods =
            [("auto", Method::Auto), ("derivative", Method::Derivative), ("blend", Method::Blend)];
        let modes = [("add", KnotMode::Add), ("at_least", KnotMode::AtLeast)];
        let ends = [("keep", Ends::Keep), ("clamped", Ends::Clamped)];
        let sets = [
            ("auto", InstructionSet::Auto),
            ("portable", InstructionSet::Portable),
            ("avx2", InstructionSet::Avx2),
            ("avx512", InstructionSet::Avx512),
        ];
        options
            .set_method(choice(&object, intern!(py, "method"), &methods)?)
            .set_knot_mode(choice(&object, intern!(py, "knot_mode"), &modes)?)
            .set_ends(choice(&object, intern!(py, "ends"), &ends)?)
            .set_keep_tangents(object.getattr(intern!(py, "keep_tangents"))?.is_truthy()?)
            .set_max_values(object.getattr(intern!(py, "max_values"))?.extract::<Size>()?.0);
        let set = choice(&object, intern!(py, "instruction_set"), &sets)?;
        let [below, above] = unpack(&object.getattr(intern!(py, "outer_knots"))?)?;
        let below = vector("below", &below)?;
        let above = vector("above", &above)?;
        let Real(tolerance) = object.getattr(intern!(py, "knot_tolerance"))?.extract()?;
        let Size(threads) = object.getattr(intern!(py, "threads"))?.extract()?;
        let cancel = cancel_function(&object)?;
        run(py, 0, || {
            options.set_instruction_set(set)?.set_outer_knots(&below, &above)?;
            options.set_knot_tolerance(tolerance)?.set_threads(threads)?;
            Ok(Self { options, cancel })
        })
    }
}

/// The `cancel` field of `options`, unless it is None.
fn cancel_function(options: &Object<'_>) -> PyResult<Option<Py<PyAny>>> {
    match options.getattr_opt(intern!(options.py(), "cancel"))? {
        Some(cancel) if cancel.is_callable() => Ok(Some(cancel.unbind())),
        Some(cancel) if !cancel.is_none() => {
            Err(PyTypeError::new_err(format!("cancel is {cancel:?}, but must be callable or None")))
        }
        _ => Ok(None),
    }
}

/// The one of `choices` that a field of `object` names.
fn choice<T: Copy>(
    object: &Object<'_>,
    field: &Bound<'_, PyString>,
    choices: &[(&str, T)],
) -> PyResult<T> {
    let value = object.getattr(field)?;
    let text = value.extract::<&str>().ok();
    if let Some(&(_, chosen)) = choices.iter().find(|(name, _)| text == Some(name)) {
        return Ok(chosen);
    }
    let names: Vec<_> = choices.iter().map(|&(name, _)| name).collect();
    Err(PyValueError::new_err(format!("{field} is {value:?}, but must be one of {names:?}")))
}
