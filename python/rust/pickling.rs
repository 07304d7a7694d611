//! Pickling and copying, of our classes and of those that derive from them.

use crate::call::Object;
use pyo3::PyTypeInfo;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

/// What `__reduce__` returns for `this`, given the `recipe` that makes an object of our own class.
pub fn reduce<'py, C: PyTypeInfo>(
    this: &Bound<'py, C>,
    recipe: impl IntoPyObject<'py, Output = Bound<'py, PyTuple>, Error = PyErr>,
) -> PyResult<Object<'py>> {
    let py = this.py();
    let recipe = recipe.into_pyobject(py)?;
    if this.as_any().is_exact_instance_of::<C>() {
        return Ok(recipe.into_any());
    }
    let arguments = (this.as_any(), py.get_type::<C>(), recipe);
    py.import("bsrefine._pickling")?.call_method1("reduce_derived", arguments)
}

/// Whether `state` holds a derived class's attributes: a dict, or a pair that ends in a dict of slots.
pub fn is_attributes(state: &Object<'_>) -> bool {
    crate::exit::protect_thread();
    let is_dict = |object: &Object<'_>| object.is_instance_of::<PyDict>();
    is_dict(state) || state.get_item(1).is_ok_and(|slots| is_dict(&slots))
}

/// Restores attributes as Python does for a class that has no `__setstate__`.
pub fn set_attributes(this: &Object<'_>, state: &Object<'_>) -> PyResult<()> {
    this.py().import("bsrefine._pickling")?.call_method1("set_attributes", (this, state)).map(drop)
}

/// The error for a second attempt to set what an object holds.
pub fn never_changes() -> PyErr {
    PyTypeError::new_err("the object never changes")
}
