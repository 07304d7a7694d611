//! Refinement operators.

use crate::arguments::Settings;
use crate::arrays::{Layout, array, csr, zeros};
use crate::basis::{Basis, HeldBasis, Refinement};
use crate::call::{Object, run, run_long};
use crate::init_once::{InitOnce, contents, init_once};
use crate::interrupt::run_with;
use crate::net::Net;
use crate::pickling;
use crate::shared::Shared;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple, PyType};
use std::sync::OnceLock;

/// What a `Plan` holds.
type Held = Shared<bsrefine::Plan>;

/// The banded matrix that takes the control points of a source basis to those of a target.
#[pyclass(frozen, subclass, dict, weakref, module = "bsrefine")]
#[derive(Default)]
pub struct Plan(OnceLock<Held>);
init_once!(Plan, Held);

/// Each of `held` as the library takes it.
fn borrowed(held: &[Held]) -> Vec<&bsrefine::Plan> {
    held.iter().map(|plan| &**plan).collect()
}

/// The `Points` that one plan a direction makes of a net.
fn apply<'py>(
    plans: &[&bsrefine::Plan],
    points: &Object<'py>,
    weights: Option<&Object<'py>>,
) -> PyResult<Object<'py>> {
    let py = points.py();
    let net = Net::in_place(plans.len(), points, weights)?;
    net.check_counts(plans.iter().map(|plan| plan.source().point_count()))?;
    let given = net.get();
    let counts = plans.iter().map(|plan| plan.target().point_count()).collect::<Vec<_>>();
    let mut workspace =
        zeros(&[run(py, 0, || bsrefine::Plan::tensor_workspace(plans, given.dim))?])?;
    let mut points = zeros(&[&counts[..], &[given.dim]].concat())?;
    let mut weights = given.weights.map(|_| zeros(&counts)).transpose()?;
    run(py, points.len(), || {
        let weights = weights.as_deref_mut().unwrap_or_default();
        bsrefine::Plan::apply_tensor(plans, given, &mut workspace, &mut points, weights)
    })?;
    net.like(&counts, points, weights)
}

/// The transposed matrix of one plan a direction, times `fine`.
fn apply_transpose<'py>(plans: &[&bsrefine::Plan], fine: &Object<'py>) -> PyResult<Object<'py>> {
    let py = fine.py();
    let net = Net::in_place(plans.len(), fine, None)?;
    // With one plan, the library sees a wrong count itself.
    if plans.len() > 1 {
        net.check_counts(plans.iter().map(|plan| plan.target().point_count()))?;
    }
    let given = net.get();
    let counts = plans.iter().map(|plan| plan.source().point_count()).collect::<Vec<_>>();
    let mut workspace =
        zeros(&[run(py, 0, || bsrefine::Plan::tensor_workspace(plans, given.dim))?])?;
    let mut coarse = zeros(&[&counts[..], &[given.dim]].concat())?;
    run(py, given.points.len(), || {
        bsrefine::Plan::apply_transpose_tensor(
            plans,
            given.dim,
            given.points,
            &mut workspace,
            &mut coarse,
        )
    })?;
    array(py, coarse, Layout::net(&[&counts, net.point_shape()]))
}

#[pymethods]
impl Plan {
    #[new]
    #[pyo3(signature = (*_args, **_kwargs), text_signature = "(basis, refinement, options=None)")]
    fn new(_args: &Bound<'_, PyTuple>, _kwargs: Option<&Bound<'_, PyDict>>) -> Self {
        Self::default()
    }

    #[pyo3(signature = (basis, refinement, options = None))]
    fn __init__(
        &self,
        py: Python<'_>,
        basis: &Basis,
        refinement: &Refinement,
        options: Option<Settings>,
    ) -> PyResult<()> {
        let basis = basis.borrowed()?;
        let wanted = refinement.content()?.get();
        let plan = run_with(py, options, |options| bsrefine::Plan::new(basis, wanted, options))?;
        self.fill(Shared::new(plan))
    }

    /// The plan from `source` to a `target` that has the same domain and contains it.
    #[classmethod]
    #[pyo3(signature = (source, target, options = None))]
    fn between<'py>(
        class: &Bound<'py, PyType>,
        source: &Basis,
        target: &Basis,
        options: Option<Settings>,
    ) -> PyResult<Bound<'py, Self>> {
        let source = source.borrowed()?;
        let target = target.borrowed()?;
        let plan = run_with(class.py(), options, |options| {
            bsrefine::Plan::between(source, target, options)
        })?;
        Self::make_as(class, Shared::new(plan))
    }

    /// The basis that it refines.
    #[getter]
    fn source<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, Basis>> {
        Basis::make(py, HeldBasis::of(self.content()?, bsrefine::Plan::source))
    }

    /// The refined basis.
    #[getter]
    fn target<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, Basis>> {
        Basis::make(py, HeldBasis::of(self.content()?, bsrefine::Plan::target))
    }

    /// The refined points, and the refined weights if there are any.
    #[pyo3(signature = (points, weights = None))]
    fn apply<'py>(
        &self,
        points: &Object<'py>,
        weights: Option<&Object<'py>>,
    ) -> PyResult<Object<'py>> {
        apply(&[self.content()?], points, weights)
    }

    /// `apply` with one plan for each leading axis of `points`.
    #[staticmethod]
    #[pyo3(signature = (plans, points, weights = None))]
    fn apply_tensor<'py>(
        plans: &Object<'py>,
        points: &Object<'py>,
        weights: Option<&Object<'py>>,
    ) -> PyResult<Object<'py>> {
        apply(&borrowed(&contents::<Self>(plans)?), points, weights)
    }

    /// The transposed matrix times `fine`, which has a row for each target point.
    fn apply_transpose<'py>(&self, fine: &Object<'py>) -> PyResult<Object<'py>> {
        apply_transpose(&[self.content()?], fine)
    }

    /// `apply_transpose` with one plan for each leading axis of `fine`.
    #[staticmethod]
    fn apply_transpose_tensor<'py>(
        plans: &Object<'py>,
        fine: &Object<'py>,
    ) -> PyResult<Object<'py>> {
        apply_transpose(&borrowed(&contents::<Self>(plans)?), fine)
    }

    /// The number of entries that are not zero.
    fn nonzero_count(&self) -> PyResult<usize> {
        Ok(self.content()?.nonzero_count())
    }

    /// `nonzero_count` for one plan a direction.
    #[staticmethod]
    fn nonzero_count_tensor(plans: &Object<'_>) -> PyResult<usize> {
        let held = contents::<Self>(plans)?;
        run_long(plans.py(), || bsrefine::Plan::nonzero_count_tensor(&borrowed(&held)))
    }

    /// The matrix, with a row for each target point and a column for each source point.
    fn to_csr<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let plan = self.content()?;
        csr(py, run_long(py, || plan.to_csr())?)
    }

    /// `to_csr` for one plan a direction. In its rows and columns the first direction runs fastest.
    #[staticmethod]
    fn to_csr_tensor<'py>(plans: &Object<'py>) -> PyResult<Object<'py>> {
        let held = contents::<Self>(plans)?;
        csr(plans.py(), run_long(plans.py(), || bsrefine::Plan::to_csr_tensor(&borrowed(&held)))?)
    }

    /// The matrix as a `scipy.sparse.csr_array`.
    fn to_scipy<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.to_csr(py)?.call_method1("to_scipy", (self.content()?.source().point_count(),))
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        let py = this.py();
        let plan = this.get();
        let arguments = (plan.source(py)?, plan.target(py)?);
        pickling::reduce(this, (py.get_type::<Self>().getattr("between")?, arguments))
    }
}
