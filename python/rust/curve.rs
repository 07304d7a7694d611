//! Curves.

use crate::arguments::{Real, Settings, Size, unpack};
use crate::arrays::{Layout, array, doubles, vector};
use crate::basis::{Basis, Knots, Refinement};
use crate::call::{Object, run};
use crate::late::{Late, content, late};
use crate::net::Net;
use crate::spline::{Class, Convention, Form, Geometry, Spline};
use pyo3::exceptions::PyTypeError;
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
late!(Curve, Spline<bsrefine::Curve>);

impl Class<bsrefine::Curve> for Curve {}

type Constructor = fn(bsrefine::Basis<'_>, bsrefine::Net<'_>) -> bsrefine::Result<bsrefine::Curve>;

fn load(
    constructor: Constructor,
    basis: &Basis,
    points: &Object<'_>,
    weights: Option<&Object<'_>>,
) -> PyResult<Spline<bsrefine::Curve>> {
    let net = Net::new(1, points, weights)?;
    let (basis, given) = (basis.borrowed()?, net.get());
    let curve = run(points.py(), given.points.len(), || constructor(basis, given))?;
    Ok(Spline::new(curve, &Form::of(&net)))
}

fn refine<'py>(
    this: &Bound<'py, Curve>,
    wanted: bsrefine::Refinement<'_>,
    options: &Settings,
) -> PyResult<Object<'py>> {
    let basis = this.get().content()?.value.basis();
    let order = wanted.raise_by.saturating_add(basis.degree + 1);
    let growth = wanted.raise_by.saturating_add(1 + wanted.knots.len() / basis.point_count());
    Curve::derive(this, order.saturating_mul(growth), |curve| curve.elevate_refine(wanted, options))
}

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
        let (basis, net) = (basis.borrowed()?, Net::new(1, points, weights)?);
        Self::stored(class, &net, |net| bsrefine::Curve::from_stored(basis, net, tolerance.0))
    }

    /// The curve of a `scipy.interpolate.BSpline`; periodic if that extrapolates so, and is closed.
    /// Complex values get a last axis of two.
    #[classmethod]
    fn from_scipy<'py>(class: &Bound<'py, PyType>, spline: &Object<'py>) -> PyResult<Object<'py>> {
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

    /// The Cartesian control points, read-only, with one leading axis for each direction.
    #[getter]
    fn points<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.content()?.points(py)
    }

    /// The weights, read-only, or None for a polynomial spline.
    #[getter]
    fn weights<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        self.content()?.weights(py)
    }

    /// The point at each parameter. With `derivatives`, an axis for orders 0 to that follows those
    /// of the parameters.
    #[pyo3(signature = (parameters, derivatives = Size(0)))]
    #[pyo3(text_signature = "($self, parameters, derivatives=0)")]
    fn evaluate<'py>(
        &self,
        py: Python<'py>,
        parameters: &Object<'py>,
        derivatives: Size,
    ) -> PyResult<Object<'py>> {
        let (Spline { value, form }, sites) = (self.content()?, doubles(parameters, 0)?);
        let (parameters, rows) = (sites.to_vec()?, derivatives.0 + 1);
        let work = parameters
            .len()
            .saturating_mul(rows)
            .saturating_mul(value.basis().degree.pow(2) + value.net().dim);
        let values = run(py, work, || value.evaluate(&parameters, derivatives.0))?;
        let rows: &[usize] = if rows > 1 { &[rows] } else { &[] };
        array(py, values, Layout::plain(&[&sites.shape, rows, &form.point_shape]))
    }

    /// Raises the degree and then inserts `knots`, in one pass.
    #[pyo3(signature = (raise_by = Size(0), knots = Knots::default(), options = Settings::default()))]
    #[pyo3(text_signature = "($self, raise_by=0, knots=(), options=None)")]
    fn elevate_refine<'py>(
        this: &Bound<'py, Self>,
        raise_by: Size,
        knots: Knots,
        options: Settings,
    ) -> PyResult<Object<'py>> {
        refine(this, bsrefine::Refinement::new(raise_by.0, &knots.0), &options)
    }

    /// `elevate_refine` in the form that a patch takes. The first release's tests call it.
    fn _refine<'py>(
        this: &Bound<'py, Self>,
        refinements: &Object<'py>,
        options: Settings,
    ) -> PyResult<Object<'py>> {
        refine(this, content::<Refinement>(&refinements.get_item(0)?)?.get(), &options)
    }

    /// Inserts one knot, by Boehm's rule.
    #[pyo3(signature = (knot, times = Size(1)))]
    #[pyo3(text_signature = "($self, knot, times=1)")]
    fn insert_knot<'py>(this: &Bound<'py, Self>, knot: Real, times: Size) -> PyResult<Object<'py>> {
        Self::derive(this, times.0, |curve| curve.insert_knot(knot.0, times.0))
    }

    /// Removes `knot` up to `times` times, within `tolerance`.
    #[pyo3(signature = (knot, times, tolerance, options = Settings::default()))]
    #[pyo3(text_signature = "($self, knot, times, tolerance, options=None)")]
    fn remove_knot<'py>(
        this: &Bound<'py, Self>,
        knot: Real,
        times: Size,
        tolerance: Real,
        options: Settings,
    ) -> PyResult<Object<'py>> {
        Self::remove(this, |curve| curve.remove_knot(knot.0, times.0, tolerance.0, &options))
    }

    /// Removes every knot that it can within `tolerance`.
    #[pyo3(signature = (tolerance, options = Settings::default()))]
    #[pyo3(text_signature = "($self, tolerance, options=None)")]
    fn simplify<'py>(
        this: &Bound<'py, Self>,
        tolerance: Real,
        options: Settings,
    ) -> PyResult<Object<'py>> {
        Self::approximate(this, |curve| curve.simplify(tolerance.0, &options))
    }

    /// Lowers the degree within `tolerance`, adding knots where it must.
    #[pyo3(signature = (lower_by, tolerance, options = Settings::default()))]
    #[pyo3(text_signature = "($self, lower_by, tolerance, options=None)")]
    fn reduce_degree<'py>(
        this: &Bound<'py, Self>,
        lower_by: Size,
        tolerance: Real,
        options: Settings,
    ) -> PyResult<Object<'py>> {
        Self::approximate(this, |curve| curve.reduce_degree(lower_by.0, tolerance.0, &options))
    }

    /// A curve of `degree` with no weights, within `tolerance`.
    #[pyo3(signature = (degree, tolerance, options = Settings::default()))]
    #[pyo3(text_signature = "($self, degree, tolerance, options=None)")]
    fn to_polynomial<'py>(
        this: &Bound<'py, Self>,
        degree: Size,
        tolerance: Real,
        options: Settings,
    ) -> PyResult<Object<'py>> {
        Self::approximate(this, |curve| curve.to_polynomial(degree.0, tolerance.0, &options))
    }

    /// The periodic form of a closed curve, with its seam as smooth as `tolerance` allows.
    #[pyo3(signature = (tolerance, options = Settings::default()))]
    #[pyo3(text_signature = "($self, tolerance, options=None)")]
    fn make_periodic<'py>(
        this: &Bound<'py, Self>,
        tolerance: Real,
        options: Settings,
    ) -> PyResult<Object<'py>> {
        Self::approximate(this, |curve| curve.make_periodic(tolerance.0, &options))
    }

    /// The derivative of a polynomial curve, one degree lower.
    fn derivative<'py>(this: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        Self::derive(this, 1, |curve| curve.derivative())
    }

    /// The curve run backwards, over the same domain.
    fn reverse<'py>(this: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        Self::derive(this, 1, |curve| curve.reverse())
    }

    /// The curve with its knots mapped linearly onto the domain from `start` to `end`.
    fn with_domain<'py>(this: &Bound<'py, Self>, start: Real, end: Real) -> PyResult<Object<'py>> {
        Self::derive(this, 1, |curve| curve.with_domain(start.0, end.0))
    }

    /// The same periodic curve on the period that starts at `parameter`.
    #[pyo3(signature = (parameter, options = Settings::default()))]
    #[pyo3(text_signature = "($self, parameter, options=None)")]
    fn move_seam<'py>(
        this: &Bound<'py, Self>,
        parameter: Real,
        options: Settings,
    ) -> PyResult<Object<'py>> {
        Self::derive_long(this, |curve| curve.move_seam(parameter.0, &options))
    }

    /// The curve with its end spans carried on to the wider domain from `start` to `end`.
    #[pyo3(signature = (start, end, options = Settings::default()))]
    #[pyo3(text_signature = "($self, start, end, options=None)")]
    fn extend<'py>(
        this: &Bound<'py, Self>,
        start: Real,
        end: Real,
        options: Settings,
    ) -> PyResult<Object<'py>> {
        Self::derive_long(this, |curve| curve.extend(start.0, end.0, &options))
    }

    /// The clamped curve from `start` to `end`.
    #[pyo3(signature = (start, end, options = Settings::default()))]
    #[pyo3(text_signature = "($self, start, end, options=None)")]
    fn trim<'py>(
        this: &Bound<'py, Self>,
        start: Real,
        end: Real,
        options: Settings,
    ) -> PyResult<Object<'py>> {
        Self::derive_long(this, |curve| curve.trim(start.0, end.0, &options))
    }

    /// The clamped pieces between `parameters`, in order.
    #[pyo3(signature = (parameters, options = Settings::default()))]
    #[pyo3(text_signature = "($self, parameters, options=None)")]
    fn split<'py>(
        this: &Bound<'py, Self>,
        parameters: &Object<'py>,
        options: Settings,
    ) -> PyResult<Vec<Object<'py>>> {
        let cuts = vector("parameters", parameters)?;
        Self::derive_many(this, |curve| curve.split(&cuts, &options))
    }

    /// One Bézier piece for each span.
    fn bezier_pieces<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.content()?.bezier_pieces(py, 0, bsrefine::Curve::bezier_pieces)
    }

    /// The reverse of `from_one_period`.
    fn to_one_period<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.content()?.one_period(py, bsrefine::Curve::to_one_period)
    }

    /// One curve from `curves` in order: the inverse of `split`. Each is shifted to follow the one
    /// before, and each joint is made as smooth as `tolerance` allows.
    #[staticmethod]
    #[pyo3(signature = (curves, tolerance, options = Settings::default()))]
    #[pyo3(text_signature = "(curves, tolerance, options=None)")]
    fn join<'py>(
        curves: &Object<'py>,
        tolerance: Real,
        options: Settings,
    ) -> PyResult<Object<'py>> {
        Self::joined(curves, |all| bsrefine::Curve::join(all, tolerance.0, &options))
    }

    /// Brings `curves` to one degree and one knot vector, on `domain` if that is given. With a
    /// `tolerance`, they get as few knots as that distance allows.
    #[staticmethod]
    #[pyo3(signature = (curves, domain = None, options = Settings::default(), *, tolerance = Real(0.0)))]
    #[pyo3(text_signature = "(curves, domain=None, options=None, *, tolerance=0.0)")]
    fn make_compatible<'py>(
        curves: &Object<'py>,
        domain: Option<&Object<'py>>,
        options: Settings,
        tolerance: Real,
    ) -> PyResult<Object<'py>> {
        Self::compatible(curves, domain, options, tolerance, bsrefine::Curve::make_compatible)
    }

    /// Refines each curve on the threads that `options` allows. A failed item gives its `Error`.
    /// `progress(done, total)` cancels the rest by returning False or by raising.
    #[staticmethod]
    #[pyo3(signature = (jobs, options = Settings::default(), progress = None))]
    #[pyo3(text_signature = "(jobs, options=None, progress=None)")]
    fn elevate_refine_batch<'py>(
        jobs: &Object<'py>,
        options: Settings,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Vec<Object<'py>>> {
        let (mut curves, mut wanted) = (Vec::new(), Vec::new());
        for job in jobs.try_iter()? {
            let [curve, refinement] = unpack(&job?)?;
            curves.push(curve);
            wanted.push(content::<Refinement>(&refinement)?);
        }
        Self::batch(jobs.py(), curves, progress, |curves, report| {
            let jobs: Vec<_> =
                curves.iter().zip(&wanted).map(|(&curve, own)| (curve, own.get())).collect();
            bsrefine::Curve::elevate_refine_batch(&jobs, &options, report)
        })
    }

    fn __eq__(&self, other: &Self) -> PyResult<bool> {
        Ok(self.content()?.equals(other.content()?))
    }

    fn __repr__(this: &Bound<'_, Self>) -> PyResult<String> {
        this.get().content()?.describe(&this.get_type())
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let arguments = (self.basis(py)?, self.points(py)?, self.weights(py)?);
        (py.get_type::<Self>(), arguments, self.content()?.form.convention.get()).into_pyobject(py)
    }

    fn __setstate__(&self, state: Convention) -> PyResult<()> {
        self.content()?
            .form
            .convention
            .set(state)
            .map_err(|_| PyTypeError::new_err("the object never changes"))
    }
}
