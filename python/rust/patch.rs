//! Surfaces and volumes.

use crate::arguments::{Real, Settings, Size, iterate, sizes, unpack};
use crate::basis::{Basis, HeldBasis, HeldRefinement, Refinement, one_period_count};
use crate::call::{Object, run, run_long};
use crate::curve::Curve;
use crate::evaluation::{SiteSize, at_sites};
use crate::init_once::{InitOnce, contents, init_once};
use crate::net::Net;
use crate::pickling;
use crate::spline::{Class, Form, Geometry, Spline};
use crate::spline_methods::spline_methods;
use bsrefine::Slice;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple, PyType};
use std::sync::OnceLock;

impl Geometry for bsrefine::Patch {
    fn directions(&self) -> usize {
        self.bases().len()
    }

    fn along(&self, direction: usize) -> bsrefine::Basis<'_> {
        self.bases().nth(direction).expect("the direction exists")
    }

    fn control(&self) -> bsrefine::Net<'_> {
        self.net()
    }
}

/// A tensor-product surface or volume. It never changes: operations return new patches.
///
/// `points[i, j]` is point i of the first direction and j of the second. A method that takes a
/// `direction` does along that direction what it does to a curve.
#[pyclass(frozen, subclass, dict, weakref, module = "bsrefine")]
#[derive(Default)]
pub struct Patch(OnceLock<Spline<bsrefine::Patch>>);
init_once!(Patch, Spline<bsrefine::Patch>);

impl Class<bsrefine::Patch> for Patch {}

spline_methods! {
    geometry: bsrefine::Patch, several: patches, along: direction;

    #[pymethods]
    impl Patch {
        #[new]
        #[pyo3(signature = (*_args, **_kwargs), text_signature = "(bases, points, weights=None)")]
        fn new(_args: &Bound<'_, PyTuple>, _kwargs: Option<&Bound<'_, PyDict>>) -> Self {
            Self::default()
        }

        #[pyo3(signature = (bases, points, weights = None))]
        fn __init__(
            &self,
            bases: &Object<'_>,
            points: &Object<'_>,
            weights: Option<&Object<'_>>,
        ) -> PyResult<()> {
            let held = contents::<Basis>(bases)?;
            let bases = HeldBasis::all(&held);
            let net = Net::copied(held.len(), points, weights)?;
            net.check_counts(bases.iter().map(|basis| basis.point_count()))?;
            let given = net.get();
            let patch = run(points.py(), given.points.len(), || bsrefine::Patch::new(&bases, given))?;
            self.fill(Spline::new(patch, &Form::of(&net)))
        }

        /// A patch whose periodic directions are given as one period.
        #[classmethod]
        #[pyo3(signature = (bases, points, weights = None))]
        fn from_one_period<'py>(
            class: &Bound<'py, PyType>,
            bases: &Object<'py>,
            points: &Object<'py>,
            weights: Option<&Object<'py>>,
        ) -> PyResult<Bound<'py, Self>> {
            let held = contents::<Basis>(bases)?;
            let bases = HeldBasis::all(&held);
            let net = Net::copied(held.len(), points, weights)?;
            let given = net.get();
            let patch = run_long(class.py(), || bsrefine::Patch::from_one_period(&bases, given))?;
            net.check_counts(bases.into_iter().map(one_period_count))?;
            Self::make_as(class, Spline::new(patch, &Form::of(&net)))
        }

        /// `Curve.from_stored` in each direction.
        #[classmethod]
        #[pyo3(signature = (bases, points, weights = None, *, tolerance))]
        fn from_stored<'py>(
            class: &Bound<'py, PyType>,
            bases: &Object<'py>,
            points: &Object<'py>,
            weights: Option<&Object<'py>>,
            tolerance: Real,
        ) -> PyResult<Object<'py>> {
            let held = contents::<Basis>(bases)?;
            let bases = HeldBasis::all(&held);
            let net = Net::copied(held.len(), points, weights)?;
            let counts = net.counts();
            Self::stored(class, &net, |net| {
                bsrefine::Patch::from_stored(&bases, counts, net, tolerance.0)
            })
        }

        /// The basis of each direction.
        #[getter]
        fn bases<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
            let bases = (0..self.content()?.value.directions()).map(|i| self.basis(py, Size(i)));
            PyTuple::new(py, bases.collect::<PyResult<Vec<_>>>()?)
        }

        /// The basis of one direction, counted from 0.
        fn basis<'py>(&self, py: Python<'py>, direction: Size) -> PyResult<Bound<'py, Basis>> {
            let spline = self.content()?;
            if direction.0 >= spline.value.directions() {
                return Err(PyValueError::new_err(format!(
                    "the patch has no direction {}",
                    direction.0
                )));
            }
            Basis::make(py, spline.basis(direction.0))
        }

        /// The point at each site; the last axis of `parameters` is the direction. If `derivatives` is 1
        /// or 2, an axis follows those of the sites: for a surface the point, u, v, and then uu, uv, vv.
        #[pyo3(signature = (parameters, derivatives = Size(0)))]
        #[pyo3(text_signature = "($self, parameters, derivatives=0)")]
        fn evaluate<'py>(
            &self,
            parameters: &Object<'py>,
            derivatives: Size,
        ) -> PyResult<Object<'py>> {
            let Spline { value, form } = self.content()?;
            let size = SiteSize::new(value.bases(), value.net().dim, derivatives.0);
            at_sites(parameters, size, &form.point_shape, |sites| value.evaluate(sites, derivatives.0))
        }

        /// Refines each direction on its own terms.
        #[pyo3(signature = (per_basis, options = None))]
        fn elevate_refine<'py>(
            this: &Bound<'py, Self>,
            per_basis: &Object<'py>,
            options: Option<Settings>,
        ) -> PyResult<Object<'py>> {
            let held = contents::<Refinement>(per_basis)?;
            let wanted = HeldRefinement::all(&held);
            Self::derive_with(this, options, |patch, options| patch.elevate_refine(&wanted, options))
        }

        /// The patch whose direction i is direction `order[i]` of this one.
        fn permute<'py>(this: &Bound<'py, Self>, order: &Object<'py>) -> PyResult<Object<'py>> {
            let order = sizes(order)?;
            Self::derive(this, 1, |patch| patch.permute(&order))
        }

        /// The patch with one direction held at `parameter`: a surface's isocurve as a `Curve`, or a
        /// volume's section as a `Patch`.
        fn slice<'py>(
            this: &Bound<'py, Self>,
            direction: Size,
            parameter: Real,
        ) -> PyResult<Object<'py>> {
            let Spline { value, form } = this.get().content()?;
            match run_long(this.py(), || value.slice(direction.0, parameter.0))? {
                Slice::Patch(section) => Self::like(this, section),
                Slice::Curve(curve) => {
                    Curve::make(this.py(), Spline::new(curve, form)).map(Bound::into_any)
                }
            }
        }

        /// `Curve.elevate_refine_batch` for patches, each with one refinement a direction.
        #[staticmethod]
        #[pyo3(signature = (jobs, options = None, progress = None))]
        fn elevate_refine_batch<'py>(
            jobs: &Object<'py>,
            options: Option<Settings>,
            progress: Option<Py<PyAny>>,
        ) -> PyResult<Vec<Object<'py>>> {
            let mut patches = Vec::new();
            let mut held = Vec::new();
            for job in iterate(jobs)? {
                let [patch, per_basis] = unpack(&job?)?;
                patches.push(patch);
                held.push(contents::<Refinement>(&per_basis)?);
            }
            Self::batch(jobs.py(), patches, options, progress, |patches, options, report| {
                let wanted: Vec<_> = held.iter().map(|own| HeldRefinement::all(own)).collect();
                let jobs: Vec<_> =
                    patches.iter().zip(&wanted).map(|(&patch, own)| (patch, &own[..])).collect();
                bsrefine::Patch::elevate_refine_batch(&jobs, options, report)
            })
        }

        fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<Object<'py>> {
            let py = this.py();
            let patch = this.get();
            let arguments = (patch.bases(py)?, patch.points(py)?, patch.weights(py)?);
            pickling::reduce(this, (py.get_type::<Self>(), arguments))
        }
    }
}
