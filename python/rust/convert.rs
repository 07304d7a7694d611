//! Conversions to and from the ways that other systems store splines.

use crate::arguments::sizes;
use crate::arrays::{Layout, array, doubles, list, shown, vector, zeros};
use crate::basis::Basis;
use crate::call::{Object, build, run};
use crate::net::Net;
use bsrefine::convert;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// The vector in which each of the strictly rising `values` occurs `multiplicities` times.
#[pyfunction]
pub fn knots_from_multiplicities<'py>(
    values: &Object<'py>,
    multiplicities: &Object<'py>,
) -> PyResult<Object<'py>> {
    let py = values.py();
    let values = vector("values", values)?;
    let times = sizes(multiplicities)?;
    if times.len() != values.len() {
        return Err(PyValueError::new_err(format!(
            "there are {} multiplicities for {} values",
            times.len(),
            values.len()
        )));
    }
    list(py, run(py, values.len(), || convert::knots_from_multiplicities(&values, &times))?)
}

/// The distinct values of `knots`, compared exactly, and how often each occurs.
#[pyfunction]
pub fn knots_to_multiplicities<'py>(knots: &Object<'py>) -> PyResult<Object<'py>> {
    let py = knots.py();
    let knots = vector("knots", knots)?;
    let (values, times) = run(py, knots.len(), || convert::knots_to_multiplicities(&knots))?;
    build(py, "Multiplicities", (list(py, values)?, list(py, times)?))
}

/// The full vector for a basis whose knots lack the first and the last, as in openNURBS.
#[pyfunction]
pub fn knots_from_short<'py>(py: Python<'py>, basis: &Basis) -> PyResult<Object<'py>> {
    let basis = basis.borrowed()?;
    list(py, run(py, basis.knots.len(), || convert::knots_from_short(basis))?)
}

/// The knots of `basis` without the first and the last.
#[pyfunction]
pub fn knots_to_short<'py>(py: Python<'py>, basis: &Basis) -> PyResult<Object<'py>> {
    let basis = basis.borrowed()?;
    let short = run(py, basis.knots.len(), || convert::knots_to_short(basis))?;
    let mut copy = zeros(&[short.len()])?;
    copy.copy_from_slice(short);
    list(py, copy)
}

/// The Cartesian points and the weights of an array whose last axis is (w x, w y, ..., w).
#[pyfunction]
pub fn points_from_homogeneous<'py>(homogeneous: &Object<'py>) -> PyResult<Object<'py>> {
    let py = homogeneous.py();
    let given = doubles(homogeneous, 0)?;
    let Some((&stride @ 2.., counts)) = given.shape.split_last() else {
        let shape = shown(py, &given.shape)?;
        return Err(PyValueError::new_err(format!(
            "homogeneous has shape {shape}, but its last axis must be 2 or more"
        )));
    };
    let values = given.values();
    let dim = stride - 1;
    let (points, weights) = run(py, values.len(), || {
        convert::points_from_homogeneous(values, dim, stride, values.len() / stride)
    })?;
    let points = array(py, points, Layout::plain(&[counts, &[dim]]))?;
    build(py, "Points", (points, array(py, weights, Layout::plain(&[counts]))?))
}

/// `points`, whose last axis is the coordinates, as (w x, w y, ..., w). Weights default to 1.
#[pyfunction]
#[pyo3(signature = (points, weights = None))]
pub fn points_to_homogeneous<'py>(
    points: &Object<'py>,
    weights: Option<&Object<'py>>,
) -> PyResult<Object<'py>> {
    let py = points.py();
    let net = Net::in_place(doubles(points, 0)?.shape.len().saturating_sub(1), points, weights)?;
    let given = net.get();
    let stride = net.get().dim + 1;
    let mut homogeneous = zeros(&[net.counts().iter().product(), stride])?;
    run(py, homogeneous.len(), || convert::points_to_homogeneous(given, stride, &mut homogeneous))?;
    array(py, homogeneous, Layout::net(&[net.counts(), &[stride]]))
}
