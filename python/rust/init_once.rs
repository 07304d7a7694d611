//! Objects that `__init__` fills once, so that Python classes can derive from them in the usual way.

use crate::arguments::iterate;
use crate::exit::protect_thread;
use crate::pickling::never_changes;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::pyclass::boolean_struct::True;
use pyo3::types::PyType;
use pyo3::{PyClass, intern};
use std::sync::OnceLock;

/// A class whose objects `__new__` makes empty, and which never change once they are filled.
pub trait InitOnce:
    PyClass<Frozen = True> + Sync + Default + Into<PyClassInitializer<Self>>
{
    /// What a filled object holds.
    type Content;

    /// Where the content is kept.
    fn cell(&self) -> &OnceLock<Self::Content>;

    /// The content, or an error if a derived class has not called `__init__`.
    fn content(&self) -> PyResult<&Self::Content> {
        protect_thread();
        self.cell().get().ok_or_else(|| PyTypeError::new_err("__init__ has not been called"))
    }

    /// Gives an empty object its content.
    fn fill(&self, content: Self::Content) -> PyResult<()> {
        self.cell().set(content).map_err(|_| never_changes())
    }

    /// A filled object of this class.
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

/// Implements [`InitOnce`] for a class whose first field is the cell.
macro_rules! init_once {
    ($class:ty, $content:ty) => {
        impl $crate::init_once::InitOnce for $class {
            type Content = $content;

            fn cell(&self) -> &std::sync::OnceLock<$content> {
                &self.0
            }
        }
    };
}
pub(crate) use init_once;

/// The contents of each item of an iterable.
pub fn contents<C: InitOnce<Content: Clone>>(
    items: &Bound<'_, PyAny>,
) -> PyResult<Vec<C::Content>> {
    iterate(items)?.map(|item| content::<C>(&item?)).collect()
}

/// The content of `item`, which must be of class `C`.
pub fn content<C: InitOnce<Content: Clone>>(item: &Bound<'_, PyAny>) -> PyResult<C::Content> {
    protect_thread();
    item.cast::<C>()?.get().content().cloned()
}
