//! Knot vectors, and what to do to them.

use crate::arguments::{Size, Truth};
use crate::arrays::{Layout, array, list, vector, view};
use crate::call::{Object, build, run, run_long};
use crate::init_once::{InitOnce, init_once};
use crate::pickling;
use crate::shared::Shared;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use std::sync::OnceLock;

/// A basis that keeps its knots alive.
#[derive(Clone)]
pub struct HeldBasis {
    degree: usize,
    knots: Shared<[f64]>,
    periodic: bool,
}

impl HeldBasis {
    /// One of the bases of `owner`.
    pub fn of<T: 'static>(owner: &Shared<T>, select: impl Fn(&T) -> bsrefine::Basis<'_>) -> Self {
        let bsrefine::Basis { degree, periodic, .. } = select(owner);
        Self { degree, periodic, knots: owner.part(|owner| select(owner).knots) }
    }

    /// The basis as the library takes it.
    pub fn get(&self) -> bsrefine::Basis<'_> {
        let mut basis = bsrefine::Basis::new(self.degree, &self.knots);
        basis.periodic = self.periodic;
        basis
    }

    /// Each of `held` as the library takes it.
    pub fn all(held: &[Self]) -> Vec<bsrefine::Basis<'_>> {
        held.iter().map(Self::get).collect()
    }
}

/// The number of points of a basis that, if it is periodic, holds just one period.
pub fn one_period_count(basis: bsrefine::Basis<'_>) -> usize {
    match basis.knots.last() {
        Some(end) if basis.periodic => basis.knots.iter().filter(|knot| *knot < end).count(),
        _ => basis.point_count(),
    }
}

/// A degree and a full knot vector. Calls that take a basis check it.
#[pyclass(frozen, subclass, dict, weakref, module = "bsrefine")]
#[derive(Default)]
pub struct Basis(OnceLock<HeldBasis>);
init_once!(Basis, HeldBasis);

impl Basis {
    /// The basis as the library takes it.
    pub fn borrowed(&self) -> PyResult<bsrefine::Basis<'_>> {
        self.content().map(HeldBasis::get)
    }
}

#[pymethods]
impl Basis {
    #[new]
    #[pyo3(signature = (*_args, **_kwargs), text_signature = "(degree, knots, periodic=False)")]
    fn new(_args: &Bound<'_, PyTuple>, _kwargs: Option<&Bound<'_, PyDict>>) -> Self {
        Self::default()
    }

    #[pyo3(signature = (degree, knots, periodic = Truth(false)))]
    fn __init__(&self, degree: Size, knots: &Object<'_>, periodic: Truth) -> PyResult<()> {
        self.fill(HeldBasis {
            degree: degree.0,
            knots: vector("knots", knots)?.into(),
            periodic: periodic.0,
        })
    }

    /// The degree.
    #[getter]
    fn degree(&self) -> PyResult<usize> {
        Ok(self.content()?.degree)
    }

    /// The knots, read-only.
    #[getter]
    fn knots<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let knots = &self.content()?.knots;
        view(py, knots.clone(), Layout::plain(&[&[knots.len()]]))
    }

    /// Whether the knots, and a spline's points, repeat with the length of the domain.
    #[getter]
    fn periodic(&self) -> PyResult<bool> {
        Ok(self.content()?.periodic)
    }

    /// The number of control points.
    #[getter]
    fn point_count(&self) -> PyResult<usize> {
        Ok(self.borrowed()?.point_count())
    }

    /// The start and the end of the domain.
    #[getter]
    fn domain(&self) -> PyResult<(f64, f64)> {
        let basis = self.borrowed()?;
        if basis.knots.len() <= basis.degree {
            return Err(PyIndexError::new_err("there are no more knots than the degree"));
        }
        Ok(basis.domain())
    }

    /// The number of spans of the domain that are not empty.
    fn span_count(&self, py: Python<'_>) -> PyResult<usize> {
        let basis = self.borrowed()?;
        run(py, basis.knots.len(), || basis.span_count())
    }

    /// The knots that cut every span into `parts` equal parts.
    fn uniform_knots<'py>(&self, py: Python<'py>, parts: Size) -> PyResult<Object<'py>> {
        let basis = self.borrowed()?;
        list(
            py,
            run(py, basis.knots.len().saturating_mul(parts.0), || basis.uniform_knots(parts.0))?,
        )
    }

    /// The Greville abscissae: for each control point, the mean of its knots.
    fn greville<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let basis = self.borrowed()?;
        list(py, run(py, basis.knots.len(), || basis.greville())?)
    }

    /// For each span, its first control point and the matrix that gives its Bézier points.
    fn bezier_operators<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let basis = self.borrowed()?;
        let found = run_long(py, || basis.bezier_operators())?;
        let shape = [found.first.len(), basis.degree + 1, basis.degree + 1];
        build(
            py,
            "BezierOperators",
            (list(py, found.first)?, array(py, found.matrices, Layout::plain(&[&shape]))?),
        )
    }

    fn __eq__(&self, other: &Self) -> PyResult<bool> {
        Ok(self.borrowed()? == other.borrowed()?)
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        let py = this.py();
        let basis = this.get();
        let arguments = (basis.degree()?, basis.knots(py)?, basis.periodic()?);
        pickling::reduce(this, (py.get_type::<Self>(), arguments))
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let periodic = if self.periodic()? { "True" } else { "False" };
        Ok(format!("Basis({}, {:?}, periodic={periodic})", self.degree()?, self.knots(py)?))
    }
}

/// A refinement that keeps its knots alive.
#[derive(Clone)]
pub struct HeldRefinement {
    raise_by: usize,
    knots: Shared<[f64]>,
}

impl HeldRefinement {
    pub fn get(&self) -> bsrefine::Refinement<'_> {
        bsrefine::Refinement::new(self.raise_by, &self.knots)
    }

    pub fn all(held: &[Self]) -> Vec<bsrefine::Refinement<'_>> {
        held.iter().map(Self::get).collect()
    }
}

/// New knots, which are none unless they are given.
#[derive(Default)]
pub struct Knots(pub Vec<f64>);

impl FromPyObject<'_, '_> for Knots {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        vector("knots", &object).map(Self)
    }
}

/// Raise the degree by `raise_by`, then insert `knots`.
#[pyclass(frozen, subclass, dict, weakref, module = "bsrefine")]
#[derive(Default)]
pub struct Refinement(OnceLock<HeldRefinement>);
init_once!(Refinement, HeldRefinement);

#[pymethods]
impl Refinement {
    #[new]
    #[pyo3(signature = (*_args, **_kwargs), text_signature = "(raise_by=0, knots=())")]
    fn new(_args: &Bound<'_, PyTuple>, _kwargs: Option<&Bound<'_, PyDict>>) -> Self {
        Self::default()
    }

    #[pyo3(signature = (raise_by = Size(0), knots = Knots::default()))]
    fn __init__(&self, raise_by: Size, knots: Knots) -> PyResult<()> {
        self.fill(HeldRefinement { raise_by: raise_by.0, knots: knots.0.into() })
    }

    /// How much to raise the degree.
    #[getter]
    fn raise_by(&self) -> PyResult<usize> {
        Ok(self.content()?.raise_by)
    }

    /// The knots to insert, read-only.
    #[getter]
    fn knots<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let knots = &self.content()?.knots;
        view(py, knots.clone(), Layout::plain(&[&[knots.len()]]))
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        let py = this.py();
        let refinement = this.get();
        let arguments = (refinement.raise_by()?, refinement.knots(py)?);
        pickling::reduce(this, (py.get_type::<Self>(), arguments))
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("Refinement({}, {:?})", self.raise_by()?, self.knots(py)?))
    }
}
