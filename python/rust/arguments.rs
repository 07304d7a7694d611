//! Numbers and settings, as Python gives them.

use crate::arrays::vector;
use crate::call::{Object, run};
use bsrefine::{Ends, InstructionSet, KnotMode, Method, Options};
use pyo3::exceptions::{PyOverflowError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyString};
use std::ops::Deref;

/// A count or an index.
#[derive(Clone, Copy)]
pub struct Size(pub usize);

impl FromPyObject<'_, '_> for Size {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        match object.extract::<isize>() {
            Ok(number @ 0..) => Ok(Self(number.cast_unsigned())),
            Err(error) if !error.is_instance_of::<PyOverflowError>(object.py()) => Err(error),
            _ => Err(PyValueError::new_err(format!("{} is not a valid count or index", *object))),
        }
    }
}

pub fn sizes(items: &Object<'_>) -> PyResult<Vec<usize>> {
    items.try_iter()?.map(|item| Ok(item?.extract::<Size>()?.0)).collect()
}

/// Anything that `float` takes.
#[derive(Clone, Copy)]
pub struct Real(pub f64);

impl FromPyObject<'_, '_> for Real {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let convert = |_| object.py().get_type::<PyFloat>().call1((object,))?.extract();
        object.extract::<f64>().or_else(convert).map(Self)
    }
}

/// Anything that `bool` takes.
pub struct Truth(pub bool);

impl FromPyObject<'_, '_> for Truth {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        object.is_truthy().map(Self)
    }
}

/// The items of an iterable that must have `N` of them.
pub fn unpack<'py, const N: usize>(items: &Object<'py>) -> PyResult<[Object<'py>; N]> {
    let items: Vec<_> = items.try_iter()?.take(N + 1).collect::<PyResult<_>>()?;
    items.try_into().map_err(|_| PyValueError::new_err(format!("expected {N} items")))
}

/// A `bsrefine.Options`, or `None`.
#[derive(Default)]
pub struct Settings(pub Options);

impl Deref for Settings {
    type Target = Options;

    fn deref(&self) -> &Options {
        &self.0
    }
}

impl FromPyObject<'_, '_> for Settings {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let (py, mut options) = (object.py(), Options::new());
        if object.is_none() {
            return Ok(Self(options));
        }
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
        let (below, above) = (vector("below", &below)?, vector("above", &above)?);
        let Real(tolerance) = object.getattr(intern!(py, "knot_tolerance"))?.extract()?;
        let Size(threads) = object.getattr(intern!(py, "threads"))?.extract()?;
        run(py, 0, || {
            options.set_instruction_set(set)?.set_outer_knots(&below, &above)?;
            options.set_knot_tolerance(tolerance)?.set_threads(threads)?;
            Ok(Self(options))
        })
    }
}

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
    let names: Vec<_> = choices.iter().map(|choice| choice.0).collect();
    Err(PyValueError::new_err(format!("{field} is {value:?}, but must be one of {names:?}")))
}
