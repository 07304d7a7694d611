//! Surfaces and volumes.

use crate::arguments::{Real, Settings, Size, sizes, unpack};
use crate::arrays::vector;
use crate::basis::{Basis, HeldBasis, HeldRefinement, Refinement, one_period_count};
use crate::call::{Object, run, run_long};
use crate::curve::Curve;
use crate::late::{Late, contents, late};
use crate::net::{Net, at_sites};
use crate::spline::{Class, Form, Geometry, Spline};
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
/// `points[i, j]` is point i of the first direction and j of the second.
#[pyclass(frozen, subclass, dict, weakref, module = "bsrefine")]
#[derive(Default)]
pub struct Patch(OnceLock<Spline<bsrefine::Patch>>);
late!(Patch, Spline<bsrefine::Patch>);

impl Class<bsrefine::Patch> for Patch {}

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
        let (bases, net) = (HeldBasis::all(&held), Net::new(held.len(), points, weights)?);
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
        let (bases, net) = (HeldBasis::all(&held), Net::new(held.len(), points, weights)?);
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
        let (bases, net) = (HeldBasis::all(&held), Net::new(held.len(), points, weights)?);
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

    /// The point at each site; the last axis of `parameters` is the direction. If `derivatives` is 1
    /// or 2, an axis follows those of the sites: for a surface the point, u, v, and then uu, uv, vv.
    #[pyo3(signature = (parameters, derivatives = Size(0)))]
    #[pyo3(text_signature = "($self, parameters, derivatives=0)")]
    fn evaluate<'py>(
        &self,
        py: Python<'py>,
        parameters: &Object<'py>,
        derivatives: Size,
    ) -> PyResult<Object<'py>> {
        let Spline { value, form } = self.content()?;
        at_sites(parameters, value.directions(), derivatives.0, &form.point_shape, |sites| {
            run_long(py, || value.evaluate(sites, derivatives.0))
        })
    }

    /// Refines each direction on its own terms.
    #[pyo3(signature = (per_basis, options = Settings::default()))]
    #[pyo3(text_signature = "($self, per_basis, options=None)")]
    fn elevate_refine<'py>(
        this: &Bound<'py, Self>,
        per_basis: &Object<'py>,
        options: Settings,
    ) -> PyResult<Object<'py>> {
        let held = contents::<Refinement>(per_basis)?;
        Self::derive_long(this, |patch| patch.elevate_refine(&HeldRefinement::all(&held), &options))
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
        match Self::compute(this, |patch| patch.slice(direction.0, parameter.0))? {
            Slice::Patch(section) => Self::like(this, section),
            Slice::Curve(curve) => {
                Curve::make(this.py(), Spline::new(curve, &this.get().content()?.form))
                    .map(Bound::into_any)
            }
        }
    }

    /// `Curve.insert_knot` along one direction.
    #[pyo3(signature = (direction, knot, times = Size(1)))]
    #[pyo3(text_signature = "($self, direction, knot, times=1)")]
    fn insert_knot<'py>(
        this: &Bound<'py, Self>,
        direction: Size,
        knot: Real,
        times: Size,
    ) -> PyResult<Object<'py>> {
        Self::derive(this, times.0, |patch| patch.insert_knot(direction.0, knot.0, times.0))
    }

    /// `Curve.remove_knot` along one direction.
    #[pyo3(signature = (direction, knot, times, tolerance, options = Settings::default()))]
    #[pyo3(text_signature = "($self, direction, knot, times, tolerance, options=None)")]
    fn remove_knot<'py>(
        this: &Bound<'py, Self>,
        direction: Size,
        knot: Real,
        times: Size,
        tolerance: Real,
        options: Settings,
    ) -> PyResult<Object<'py>> {
        Self::remove(this, |patch| {
            patch.remove_knot(direction.0, knot.0, times.0, tolerance.0, &options)
        })
    }

    /// `Curve.simplify` along one direction.
    #[pyo3(signature = (direction, tolerance, options = Settings::default()))]
    #[pyo3(text_signature = "($self, direction, tolerance, options=None)")]
    fn simplify<'py>(
        this: &Bound<'py, Self>,
        direction: Size,
        tolerance: Real,
        options: Settings,
    ) -> PyResult<Object<'py>> {
        Self::approximate(this, |patch| patch.simplify(direction.0, tolerance.0, &options))
    }

    /// `Curve.reduce_degree` along one direction.
    #[pyo3(signature = (direction, lower_by, tolerance, options = Settings::default()))]
    #[pyo3(text_signature = "($self, direction, lower_by, tolerance, options=None)")]
    fn reduce_degree<'py>(
        this: &Bound<'py, Self>,
        direction: Size,
        lower_by: Size,
        tolerance: Real,
        options: Settings,
    ) -> PyResult<Object<'py>> {
        Self::approximate(this, |patch| {
            patch.reduce_degree(direction.0, lower_by.0, tolerance.0, &options)
        })
    }

    /// `Curve.to_polynomial` along one direction.
    #[pyo3(signature = (direction, degree, tolerance, options = Settings::default()))]
    #[pyo3(text_signature = "($self, direction, degree, tolerance, options=None)")]
    fn to_polynomial<'py>(
        this: &Bound<'py, Self>,
        direction: Size,
        degree: Size,
        tolerance: Real,
        options: Settings,
    ) -> PyResult<Object<'py>> {
        Self::approximate(this, |patch| {
            patch.to_polynomial(direction.0, degree.0, tolerance.0, &options)
        })
    }

    /// `Curve.make_periodic` along one direction.
    #[pyo3(signature = (direction, tolerance, options = Settings::default()))]
    #[pyo3(text_signature = "($self, direction, tolerance, options=None)")]
    fn make_periodic<'py>(
        this: &Bound<'py, Self>,
        direction: Size,
        tolerance: Real,
        options: Settings,
    ) -> PyResult<Object<'py>> {
        Self::approximate(this, |patch| patch.make_periodic(direction.0, tolerance.0, &options))
    }

    /// `Curve.derivative` along one direction.
    fn derivative<'py>(this: &Bound<'py, Self>, direction: Size) -> PyResult<Object<'py>> {
        Self::derive(this, 1, |patch| patch.derivative(direction.0))
    }

    /// `Curve.reverse` along one direction.
    fn reverse<'py>(this: &Bound<'py, Self>, direction: Size) -> PyResult<Object<'py>> {
        Self::derive(this, 1, |patch| patch.reverse(direction.0))
    }

    /// `Curve.with_domain` along one direction.
    fn with_domain<'py>(
        this: &Bound<'py, Self>,
        direction: Size,
        start: Real,
        end: Real,
    ) -> PyResult<Object<'py>> {
        Self::derive(this, 1, |patch| patch.with_domain(direction.0, start.0, end.0))
    }

    /// `Curve.move_seam` along one direction.
    #[pyo3(signature = (direction, parameter, options = Settings::default()))]
    #[pyo3(text_signature = "($self, direction, parameter, options=None)")]
    fn move_seam<'py>(
        this: &Bound<'py, Self>,
        direction: Size,
        parameter: Real,
        options: Settings,
    ) -> PyResult<Object<'py>> {
        Self::derive_long(this, |patch| patch.move_seam(direction.0, parameter.0, &options))
    }

    /// `Curve.extend` along one direction.
    #[pyo3(signature = (direction, start, end, options = Settings::default()))]
    #[pyo3(text_signature = "($self, direction, start, end, options=None)")]
    fn extend<'py>(
        this: &Bound<'py, Self>,
        direction: Size,
        start: Real,
        end: Real,
        options: Settings,
    ) -> PyResult<Object<'py>> {
        Self::derive_long(this, |patch| patch.extend(direction.0, start.0, end.0, &options))
    }

    /// `Curve.trim` along one direction.
    #[pyo3(signature = (direction, start, end, options = Settings::default()))]
    #[pyo3(text_signature = "($self, direction, start, end, options=None)")]
    fn trim<'py>(
        this: &Bound<'py, Self>,
        direction: Size,
        start: Real,
        end: Real,
        options: Settings,
    ) -> PyResult<Object<'py>> {
        Self::derive_long(this, |patch| patch.trim(direction.0, start.0, end.0, &options))
    }

    /// `Curve.split` along one direction.
    #[pyo3(signature = (direction, parameters, options = Settings::default()))]
    #[pyo3(text_signature = "($self, direction, parameters, options=None)")]
    fn split<'py>(
        this: &Bound<'py, Self>,
        direction: Size,
        parameters: &Object<'py>,
        options: Settings,
    ) -> PyResult<Vec<Object<'py>>> {
        let cuts = vector("parameters", parameters)?;
        Self::derive_many(this, |patch| patch.split(direction.0, &cuts, &options))
    }

    /// `Curve.bezier_pieces` along one direction.
    fn bezier_pieces<'py>(&self, py: Python<'py>, direction: Size) -> PyResult<Object<'py>> {
        self.content()?.bezier_pieces(py, direction.0, |patch| patch.bezier_pieces(direction.0))
    }

    /// The reverse of `from_one_period`.
    fn to_one_period<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.content()?.one_period(py, bsrefine::Patch::to_one_period)
    }

    /// `Curve.join` along one direction.
    #[staticmethod]
    #[pyo3(signature = (patches, direction, tolerance, options = Settings::default()))]
    #[pyo3(text_signature = "(patches, direction, tolerance, options=None)")]
    fn join<'py>(
        patches: &Object<'py>,
        direction: Size,
        tolerance: Real,
        options: Settings,
    ) -> PyResult<Object<'py>> {
        Self::joined(patches, |all| bsrefine::Patch::join(all, direction.0, tolerance.0, &options))
    }

    /// `Curve.make_compatible` along one direction.
    #[staticmethod]
    #[pyo3(signature = (patches, direction, domain = None, options = Settings::default(), *, tolerance = Real(0.0)))]
    #[pyo3(text_signature = "(patches, direction, domain=None, options=None, *, tolerance=0.0)")]
    fn make_compatible<'py>(
        patches: &Object<'py>,
        direction: Size,
        domain: Option<&Object<'py>>,
        options: Settings,
        tolerance: Real,
    ) -> PyResult<Object<'py>> {
        Self::compatible(patches, domain, options, tolerance, |all, domain, options| {
            bsrefine::Patch::make_compatible(all, direction.0, domain, options)
        })
    }

    /// `Curve.elevate_refine_batch` for patches, each with one refinement a direction.
    #[staticmethod]
    #[pyo3(signature = (jobs, options = Settings::default(), progress = None))]
    #[pyo3(text_signature = "(jobs, options=None, progress=None)")]
    fn elevate_refine_batch<'py>(
        jobs: &Object<'py>,
        options: Settings,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Vec<Object<'py>>> {
        let (mut patches, mut held) = (Vec::new(), Vec::new());
        for job in jobs.try_iter()? {
            let [patch, per_basis] = unpack(&job?)?;
            patches.push(patch);
            held.push(contents::<Refinement>(&per_basis)?);
        }
        Self::batch(jobs.py(), patches, progress, |patches, report| {
            let wanted: Vec<_> = held.iter().map(|own| HeldRefinement::all(own)).collect();
            let jobs: Vec<_> =
                patches.iter().zip(&wanted).map(|(&patch, own)| (patch, &own[..])).collect();
            bsrefine::Patch::elevate_refine_batch(&jobs, &options, report)
        })
    }

    fn __eq__(&self, other: &Self) -> PyResult<bool> {
        Ok(self.content()?.equals(other.content()?))
    }

    fn __repr__(this: &Bound<'_, Self>) -> PyResult<String> {
        this.get().content()?.describe(&this.get_type())
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        (py.get_type::<Self>(), (self.bases(py)?, self.points(py)?, self.weights(py)?))
            .into_pyobject(py)
    }
}
