//! Objects that `__init__` fills once, so that Python classes can derive from them in the usual way.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::pyclass::boolean_struct::True;
use pyo3::types::PyType;
use pyo3::{PyClass, intern};
use std::sync::OnceLock;

pub trait Late: PyClass<Frozen = True> + Sync + Default + Into<PyClassInitializer<Self>> {
    type Content;

    fn cell(&self) -> &OnceLock<Self::Content>;

    fn content(&self) -> PyResult<&Self::Content> {
        self.cell().get().ok_or_else(|| PyTypeError::new_err("__init__ has not been called"))
    }

    fn fill(&self, content: Self::Content) -> PyResult<()> {
        self.cell().set(content).map_err(|_| PyTypeError::new_err("the object never changes"))
    }

    fn make(py: Python<'_>, content: Self::Content) -> PyResult<Bound<'_, Self>> {
        let object = Self::default();
        object.fill(content)?;
        Bound::new(py, object)
    }

    /// An object of `class`, which is this class or derives from it.
    fn make_as<'py>(
        class: &Bound<'py, PyType>,
        content: Self::Content,
    ) -> PyResult<Bound<'py, Self>> {
        let py = class.py();
        if class.is(py.get_type::<Self>()) {
            return Self::make(py, content);
        }
        let object = class.call_method1(intern!(py, "__new__"), (class,))?.cast_into::<Self>()?;
        object.get().fill(content)?;
        Ok(object)
    }
}

/// Implements [`Late`] for a class whose first field is the cell.
macro_rules! late {
    ($class:ty, $content:ty) => {
        impl $crate::late::Late for $class {
            type Content = $content;

            fn cell(&self) -> &std::sync::OnceLock<$content> {
                &self.0
            }
        }
    };
}
pub(crate) use late;

/// The contents of each item of an iterable.
pub fn contents<C: Late<Content: Clone>>(items: &Bound<'_, PyAny>) -> PyResult<Vec<C::Content>> {
    items.try_iter()?.map(|item| content::<C>(&item?)).collect()
}

pub fn content<C: Late<Content: Clone>>(item: &Bound<'_, PyAny>) -> PyResult<C::Content> {
    item.cast::<C>()?.get().content().cloned()
}
