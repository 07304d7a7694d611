//! NumPy arrays, in and out.

use crate::call::{Object, build};
use crate::exit::protect_thread;
use crate::shared::{Owner, Shared};
use numpy::npyffi::{self, NPY_ARRAY_WRITEABLE, NpyTypes, PY_ARRAY_API, npy_intp};
use numpy::{
    Element, PyArrayDescrMethods, PyArrayDyn, PyArrayMethods, PyUntypedArray, PyUntypedArrayMethods,
};
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyList, PyTuple};
use std::ops::Range;

/// The most axes of a NumPy array.
const MAX_AXES: usize = 64;

/// How the axes of an array lie in memory: as in C, but with those of `directions` reversed. So
/// `points[i, j]` has the library's order, where i runs fastest.
#[derive(Clone)]
pub struct Layout<'a> {
    /// The shape, in parts.
    pub shape: &'a [&'a [usize]],
    pub directions: Range<usize>,
}

impl<'a> Layout<'a> {
    /// The order of C, with no axis reversed.
    pub fn plain(shape: &'a [&'a [usize]]) -> Self {
        Self { shape, directions: 0..0 }
    }

    /// A net's counts, and then the rest of its shape.
    pub fn net(shape: &'a [&'a [usize]]) -> Self {
        Self { shape, directions: 0..shape[0].len() }
    }
}

/// The axes from the fastest to the slowest.
fn fastest_first(axes: usize, directions: Range<usize>) -> impl Iterator<Item = usize> {
    (directions.end..axes).rev().chain(directions.clone()).chain((0..directions.start).rev())
}

/// A shape as Python prints it.
pub fn shown(py: Python<'_>, shape: &[usize]) -> PyResult<String> {
    Ok(PyTuple::new(py, shape)?.to_string())
}

/// A caller's numbers, in the order that the library reads them.
pub struct Input<'py, T: Element> {
    array: Bound<'py, PyArrayDyn<T>>,
    pub shape: Vec<usize>,
    /// The values, once they have been copied out of the reach of other threads.
    copy: Option<Vec<T>>,
}

impl<'py, T: Element + Copy> Input<'py, T> {
    /// The array itself, if it needs no conversion.
    fn ready(object: &Object<'py>, directions: usize) -> Option<Self> {
        let array = object.cast::<PyArrayDyn<T>>().ok()?;
        let shape = array.shape();
        let mut stride = size_of::<T>();
        for axis in fastest_first(shape.len(), 0..directions.min(shape.len())) {
            if shape[axis] > 1
                && array.strides()[axis].cast_unsigned() != stride
                && !array.is_empty()
            {
                return None;
            }
            stride = stride.wrapping_mul(shape[axis]);
        }
        array.data().is_aligned().then(|| Self {
            array: array.clone(),
            shape: shape.to_vec(),
            copy: None,
        })
    }

    /// The result of a function of `bsrefine._arrays`.
    fn converted(function: &str, object: &Object<'py>, directions: usize) -> PyResult<Self> {
        let array = helpers(object.py())?.call_method1(function, (object, directions))?;
        refuse_masked(object, array.cast::<PyUntypedArray>()?.ndim())?;
        Self::ready(&array, directions)
            .ok_or_else(|| PyValueError::new_err("the array cannot be converted"))
    }

    /// Copies the values, so that what the library checks is what it goes on to use.
    pub fn take_copy(&mut self) -> PyResult<()> {
        self.copy = Some(self.to_vec()?);
        Ok(())
    }

    /// The values, in place unless they have been copied. Another thread could change them during a
    /// call, so in place they may only feed arithmetic whose result is a plain array. Whatever steers
    /// the library or becomes an object is taken with `to_vec` or `take_copy`.
    pub fn values(&self) -> &[T] {
        if let Some(copy) = &self.copy {
            return copy;
        }
        match self.shape.iter().product() {
            0 => &[],
            // SAFETY: `ready` found this many aligned values with no gaps, and NumPy does not
            // resize an array that is referred to.
            count => unsafe { std::slice::from_raw_parts(self.array.data(), count) },
        }
    }

    /// A copy of the values.
    pub fn to_vec(&self) -> PyResult<Vec<T>> {
        let mut copy = reserved(self.values().len())?;
        copy.extend_from_slice(self.values());
        Ok(copy)
    }

    /// A copy of the values, which must have at most one axis.
    fn to_vector(&self, name: &str) -> PyResult<Vec<T>> {
        if self.shape.len() > 1 {
            let shape = shown(self.array.py(), &self.shape)?;
            return Err(PyValueError::new_err(format!(
                "{name} has shape {shape}, but must have one dimension"
            )));
        }
        self.to_vec()
    }

    /// The shape without its last axis, which must have `width` items.
    pub fn rows(&self, name: &str, width: usize) -> PyResult<&[usize]> {
        match self.shape.split_last() {
            Some((&last, rows)) if last == width => Ok(rows),
            _ => Err(PyValueError::new_err(format!(
                "{name} has shape {}, but its last axis must be {width}",
                shown(self.array.py(), &self.shape)?
            ))),
        }
    }
}

/// The module `bsrefine._arrays`.
fn helpers(py: Python<'_>) -> PyResult<&Bound<'_, PyModule>> {
    static HELPERS: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    Ok(HELPERS.get_or_try_init(py, || py.import("bsrefine._arrays").map(Bound::unbind))?.bind(py))
}

/// Refuses masked values in an object of that many `axes`: an array, or nested lists of arrays.
///
/// NumPy's conversion drops a mask, and would hand us whatever lies under it.
fn refuse_masked(object: &Object<'_>, axes: usize) -> PyResult<()> {
    if object.is_instance_of::<PyList>() || object.is_instance_of::<PyTuple>() {
        // NumPy turns a single masked number into NaN, so the last axis needs no search.
        if axes > 1 {
            for row in object.try_iter()? {
                refuse_masked(&row?, axes - 1)?;
            }
        }
    } else if is_derived_array(object) {
        helpers(object.py())?.call_method1("refuse_masked", (object,))?;
    }
    Ok(())
}

/// Whether the class of `object` derives from NumPy's array, as that of a masked array does.
fn is_derived_array(object: &Object<'_>) -> bool {
    !object.is_exact_instance_of::<PyUntypedArray>() && object.is_instance_of::<PyUntypedArray>()
}

/// Any real numbers. The first `directions` axes are those of a net.
pub fn doubles<'py>(object: &Object<'py>, directions: usize) -> PyResult<Input<'py, f64>> {
    protect_thread();
    match Input::ready(object, directions) {
        Some(input) if !is_derived_array(object) => Ok(input),
        _ => Input::converted("doubles", object, directions),
    }
}

/// Any integers that are not negative.
pub fn naturals<'py>(object: &Object<'py>) -> PyResult<Input<'py, u64>> {
    protect_thread();
    Input::converted("naturals", object, 0)
}

/// A copy of a number, or of a list of them.
pub fn vector(name: &str, object: &Object<'_>) -> PyResult<Vec<f64>> {
    protect_thread();
    if object.cast::<PyTuple>().is_ok_and(|tuple| tuple.is_empty()) {
        return Ok(Vec::new());
    }
    doubles(object, 0)?.to_vector(name)
}

/// A copy of an index, or of a list of them.
pub fn indices(name: &str, object: &Object<'_>) -> PyResult<Vec<usize>> {
    let numbers = naturals(object)?.to_vector(name)?;
    Ok(numbers.into_iter().map(|number| number.try_into().unwrap_or(usize::MAX)).collect())
}

/// An empty vector with room for `count` values, or a `MemoryError`.
fn reserved<T>(count: usize) -> PyResult<Vec<T>> {
    let mut values = Vec::new();
    values
        .try_reserve_exact(count)
        .map_err(|_| PyMemoryError::new_err(format!("no memory for {count} values")))?;
    Ok(values)
}

/// As many zeros as the product of `factors`.
pub fn zeros(factors: &[usize]) -> PyResult<Vec<f64>> {
    let count = factors.iter().fold(1, |count, factor| factor.saturating_mul(count));
    let mut values = reserved(count)?;
    values.resize(count, 0.0);
    Ok(values)
}

/// A value of the library, and the type that NumPy reads its bits as. Indices are signed there, as
/// NumPy and SciPy want them.
pub trait Output: Send + Sync + 'static {
    type As: Element;
}

impl Output for f64 {
    type As = f64;
}

impl Output for usize {
    type As = isize;
}

impl Output for u64 {
    type As = i64;
}

/// The base of an array. It offers no buffer, so NumPy refuses to make a view of it writable.
#[pyclass(frozen, module = "bsrefine._native")]
struct Memory(#[expect(dead_code, reason = "it is only held")] Owner);

/// A read-only array of `values`, with no copy.
pub fn view<'py, T: Output>(
    py: Python<'py>,
    values: Shared<[T]>,
    layout: Layout<'_>,
) -> PyResult<Object<'py>> {
    let data = values.as_ptr().cast_mut();
    let count = values.len();
    // SAFETY: the owner keeps the values, and nothing writes to them.
    unsafe { wrap(py, data, count, values.into_owner(), layout, 0) }
}

/// An array that takes over `values`.
pub fn array<'py, T: Output>(
    py: Python<'py>,
    mut values: Vec<T>,
    layout: Layout<'_>,
) -> PyResult<Object<'py>> {
    let data = values.as_mut_ptr();
    let count = values.len();
    // SAFETY: the owner keeps the values, and only the array reaches them.
    unsafe { wrap(py, data, count, std::sync::Arc::new(values), layout, NPY_ARRAY_WRITEABLE) }
}

/// An array of one dimension that takes over `values`.
pub fn list<T: Output>(py: Python<'_>, values: Vec<T>) -> PyResult<Object<'_>> {
    let count = values.len();
    array(py, values, Layout::plain(&[&[count]]))
}

/// The `bsrefine.Csr` that takes over `matrix`.
pub fn csr(py: Python<'_>, matrix: bsrefine::Csr) -> PyResult<Object<'_>> {
    build(
        py,
        "Csr",
        (list(py, matrix.row_starts)?, list(py, matrix.columns)?, list(py, matrix.values)?),
    )
}

/// An array over memory that `owner` keeps alive.
///
/// # Safety
/// `owner` keeps `count` values at `data`, which may be used as `flags` allow.
unsafe fn wrap<'py, T: Output>(
    py: Python<'py>,
    data: *mut T,
    count: usize,
    owner: Owner,
    layout: Layout<'_>,
    flags: i32,
) -> PyResult<Object<'py>> {
    let mut shape = [0 as npy_intp; MAX_AXES];
    let mut strides = [0 as npy_intp; MAX_AXES];
    let mut axes = 0;
    for &length in layout.shape.iter().copied().flatten() {
        *shape
            .get_mut(axes)
            .ok_or_else(|| PyValueError::new_err("the result has too many axes"))? =
            length.cast_signed();
        axes += 1;
    }
    let mut stride = size_of::<T>().cast_signed();
    for axis in fastest_first(axes, layout.directions) {
        strides[axis] = stride;
        stride = stride.saturating_mul(shape[axis]);
    }
    assert_eq!(stride.cast_unsigned(), count * size_of::<T>(), "the shape must fit the values");
    let base = Bound::new(py, Memory(owner))?;
    // SAFETY: the shape and strides reach just the `count` values. NumPy takes over the references
    // to the type of the items and to the base.
    unsafe {
        let array = PY_ARRAY_API.PyArray_NewFromDescr(
            py,
            npyffi::get_type_object(py, NpyTypes::PyArray_Type),
            T::As::get_dtype(py).into_dtype_ptr(),
            axes as i32,
            shape.as_mut_ptr(),
            strides.as_mut_ptr(),
            data.cast(),
            flags,
            std::ptr::null_mut(),
        );
        let array = Bound::from_owned_ptr_or_err(py, array)?;
        match PY_ARRAY_API.PyArray_SetBaseObject(py, array.as_ptr().cast(), base.into_ptr()) {
            0 => Ok(array),
            _ => Err(PyErr::fetch(py)),
        }
    }
}
