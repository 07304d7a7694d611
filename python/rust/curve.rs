//! Curves.

use crate::arguments::{Real, Settings, Size, iterate, unpack};
use crate::basis::{Basis, Knots, Refinement};
use crate::call::{Object, run};
use crate::evaluation::{SiteSize, at_parameters};
use crate::init_once::{InitOnce, content, init_once};
use crate::interrupt::run_sized;
use crate::net::Net;
use crate::pickling;
use crate::spline::{Class, Convention, Form, Geometry, Spline};
use crate::spline_methods::spline_methods;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple, PyType};
use std::sync::OnceLock;

impl Geometry for bsrefine::Curve {
    fn directions(&self) -> usize {
        1
    }

    fn along(&self, _direction: usize) -> bsrefine::Basis<'_> {
        self.basis()
    }

    fn control(&self) -> bsrefine::Net<'_> {
        self.net()
    }
}

/// A B-spline or NURBS curve. It never changes: operations return new curves.
///
/// `points` has one row for each control point. A row may have any shape, or be one number.
#[pyclass(frozen, subclass, dict, weakref, module = "bsrefine")]
#[derive(Default)]
pub struct Curve(OnceLock<Spline<bsrefine::Curve>>);
init_once!(Curve, Spline<bsrefine::Curve>);

impl Class<bsrefine::Curve> for Curve {}

/// One of the library's ways to make a curve from arrays.
type Constructor = fn(bsrefine::Basis<'_>, bsrefine::Net<'_>) -> bsrefine::Result<bsrefine::Curve>;

/// The curve that `constructor` makes from a caller's arrays.
fn load(
    constructor: Constructor,
    basis: &Basis,
    points: &Object<'_>,
    weights: Option<&Object<'_>>,
) -> PyResult<Spline<bsrefine::Curve>> {
    let net = Net::copied(1, points, weights)?;
    let basis = basis.borrowed()?;
    let given = net.get();
    let curve = run(points.py(), given.points.len(), || constructor(basis, given))?;
    Ok(Spline::new(curve, &Form::of(&net)))
}

/// Refines a curve, and keeps the GIL if the job is small.
fn refine<'py>(
    this: &Bound<'py, Curve>,
    wanted: bsrefine::Refinement<'_>,
    settings: Option<Settings>,
) -> PyResult<Object<'py>> {
    let curve = &*this.get().content()?.value;
    let basis = curve.basis();
    let order = wanted.raise_by.saturating_add(basis.degree + 1);
    let growth = wanted.raise_by.saturating_add(1 + wanted.knots.len() / basis.point_count());
    let work = curve.net().points.len().saturating_mul(order).saturating_mul(growth);
    let fine =
        run_sized(this.py(), work, settings, |options| curve.elevate_refine(wanted, options))?;
    Curve::like(this, fine)
}

spline_methods! {
    geometry: bsrefine::Curve, several: curves;

    #[pymethods]
    impl Curve {
        #[new]
        #[pyo3(signature = (*_args, **_kwargs), text_signature = "(basis, points, weights=None)")]
        fn new(_args: &Bound<'_, PyTuple>, _kwargs: Option<&Bound<'_, PyDict>>) -> Self {
            Self::default()
        }

        #[pyo3(signature = (basis, points, weights = None))]
        fn __init__(
            &self,
            basis: &Basis,
            points: &Object<'_>,
            weights: Option<&Object<'_>>,
        ) -> PyResult<()> {
            self.fill(load(bsrefine::Curve::new, basis, points, weights)?)
        }

        /// A periodic curve from one period of knots and its distinct points.
        #[classmethod]
        #[pyo3(signature = (basis, points, weights = None))]
        fn from_one_period<'py>(
            class: &Bound<'py, PyType>,
            basis: &Basis,
            points: &Object<'py>,
            weights: Option<&Object<'py>>,
        ) -> PyResult<Bound<'py, Self>> {
            Self::make_as(class, load(bsrefine::Curve::from_one_period, basis, points, weights)?)
        }

        /// A curve from the arrays and the closed or periodic flag as a file has them. It moves by at
        /// most the distance `tolerance`, and the result names each repair.
        #[classmethod]
        #[pyo3(signature = (basis, points, weights = None, *, tolerance))]
        fn from_stored<'py>(
            class: &Bound<'py, PyType>,
            basis: &Basis,
            points: &Object<'py>,
            weights: Option<&Object<'py>>,
            tolerance: Real,
        ) -> PyResult<Object<'py>> {
            let basis = basis.borrowed()?;
            let net = Net::copied(1, points, weights)?;
            Self::stored(class, &net, |net| bsrefine::Curve::from_stored(basis, net, tolerance.0))
        }

        /// The curve of a `scipy.interpolate.BSpline`; periodic if that extrapolates so, and is closed.
        /// Complex values get a last axis of two.
        #[classmethod]
        fn from_scipy<'py>(class: &Bound<'py, PyType>, spline: &Object<'py>) -> PyResult<Object<'py>> {
            crate::exit::protect_thread();
            class.py().import("bsrefine._scipy")?.call_method1("curve_from_scipy", (class, spline))
        }

        /// The curve as a `scipy.interpolate.BSpline`, which cannot hold weights. It has the `axis` and
        /// `extrapolate` of the spline that the curve came from, if there was one.
        fn to_scipy<'py>(this: &Bound<'py, Self>) -> PyResult<Object<'py>> {
            let convention = this.get().content()?.form.convention.get();
            this.py().import("bsrefine._scipy")?.call_method1("curve_to_scipy", (this, convention))
        }

        /// The degree and the knots.
        #[getter]
        fn basis<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, Basis>> {
            Basis::make(py, self.content()?.basis(0))
        }

        /// The point at each parameter. With `derivatives`, an axis for orders 0 to that follows those
        /// of the parameters.
        #[pyo3(signature = (parameters, derivatives = Size(0)))]
        #[pyo3(text_signature = "($self, parameters, derivatives=0)")]
        fn evaluate<'py>(
            &self,
            parameters: &Object<'py>,
            derivatives: Size,
        ) -> PyResult<Object<'py>> {
            let Spline { value, form } = self.content()?;
            let size = SiteSize::new(value.all_bases(), value.net().dim, derivatives.0);
            at_parameters(parameters, size, &form.point_shape, |sites| {
                value.evaluate(sites, derivatives.0)
            })
        }

        /// Raises the degree and then inserts `knots`, in one pass.
        #[pyo3(signature = (raise_by = Size(0), knots = Knots::default(), options = None))]
        #[pyo3(text_signature = "($self, raise_by=0, knots=(), options=None)")]
        fn elevate_refine<'py>(
            this: &Bound<'py, Self>,
            raise_by: Size,
            knots: Knots,
            options: Option<Settings>,
        ) -> PyResult<Object<'py>> {
            refine(this, bsrefine::Refinement::new(raise_by.0, &knots.0), options)
        }

        /// `elevate_refine` in the form that a patch takes. The first release's tests call it.
        fn _refine<'py>(
            this: &Bound<'py, Self>,
            refinements: &Object<'py>,
            options: Option<Settings>,
        ) -> PyResult<Object<'py>> {
            let [wanted] = unpack(refinements)?;
            refine(this, content::<Refinement>(&wanted)?.get(), options)
        }

        /// Refines each curve on the threads that `options` allows. A failed item gives its `Error`.
        /// `progress(done, total)` cancels the rest by returning False or by raising.
        #[staticmethod]
        #[pyo3(signature = (jobs, options = None, progress = None))]
        fn elevate_refine_batch<'py>(
            jobs: &Object<'py>,
            options: Option<Settings>,
            progress: Option<Py<PyAny>>,
        ) -> PyResult<Vec<Object<'py>>> {
            let mut curves = Vec::new();
            let mut wanted = Vec::new();
            for job in iterate(jobs)? {
                let [curve, refinement] = unpack(&job?)?;
                curves.push(curve);
                wanted.push(content::<Refinement>(&refinement)?);
            }
            Self::batch(jobs.py(), curves, options, progress, |curves, options, report| {
                let jobs: Vec<_> =
                    curves.iter().zip(&wanted).map(|(&curve, own)| (curve, own.get())).collect();
                bsrefine::Curve::elevate_refine_batch(&jobs, options, report)
            })
        }

        fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<Object<'py>> {
            let py = this.py();
            let curve = this.get();
            let arguments = (curve.basis(py)?, curve.points(py)?, curve.weights(py)?);
            let convention = curve.content()?.form.convention.get();
            pickling::reduce(this, (py.get_type::<Self>(), arguments, convention))
        }

        /// Restores SciPy's convention, or the attributes of a derived class.
        fn __setstate__(this: &Bound<'_, Self>, state: &Object<'_>) -> PyResult<()> {
            if pickling::is_attributes(state) {
                return pickling::set_attributes(this, state);
            }
            let convention: Convention = state.extract()?;
            this.get().content()?.form.convention.set(convention).map_err(|_| pickling::never_changes())
        }
    }
}
