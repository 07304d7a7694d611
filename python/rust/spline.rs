//! What curves and patches share.

use crate::arguments::{Real, Settings};
use crate::arrays::{Layout, list, shown, view};
use crate::basis::{HeldBasis, one_period_count};
use crate::call::{Object, build, exception, run, run_long};
use crate::late::{Late, content};
use crate::net;
use crate::shared::Shared;
use bsrefine::convert::OnePeriod;
use bsrefine::{Approximation, Basis, BezierPieces, Net, Options, Removal, Result, Stored};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyTuple, PyType};
use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

/// A curve or a patch of the library.
pub trait Geometry: Send + Sync + Sized + 'static {
    fn directions(&self) -> usize;
    /// The basis of a direction that exists.
    fn along(&self, direction: usize) -> Basis<'_>;
    fn control(&self) -> Net<'_>;

    fn all_bases(&self) -> impl Iterator<Item = Basis<'_>> {
        (0..self.directions()).map(|direction| self.along(direction))
    }

    fn counts(&self) -> Vec<usize> {
        self.all_bases().map(|basis| basis.point_count()).collect()
    }
}

/// How a SciPy spline presented its values: its `axis`, its `extrapolate`, and whether it was complex.
pub type Convention = (usize, String, bool);

/// What Python knows of a spline and the library does not. Results inherit it.
#[derive(Clone)]
pub struct Form {
    pub point_shape: Vec<usize>,
    pub convention: OnceLock<Convention>,
}

impl Form {
    pub fn of(net: &net::Net<'_>) -> Arc<Self> {
        Arc::new(Self { point_shape: net.point_shape().to_vec(), convention: OnceLock::new() })
    }
}

pub struct Spline<T> {
    pub value: Shared<T>,
    pub form: Arc<Form>,
}

impl<T> Clone for Spline<T> {
    fn clone(&self) -> Self {
        Self { value: self.value.clone(), form: self.form.clone() }
    }
}

impl<T: Geometry> Spline<T> {
    pub fn new(value: T, form: &Arc<Form>) -> Self {
        Self { value: Shared::new(value), form: form.clone() }
    }

    pub fn values(splines: &[Self]) -> Vec<&T> {
        splines.iter().map(|spline| &*spline.value).collect()
    }

    pub fn basis(&self, direction: usize) -> HeldBasis {
        HeldBasis::of(&self.value, |value| value.along(direction))
    }

    pub fn points<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let points = self.value.part(|value| value.control().points);
        view(py, points, Layout::net(&[&self.value.counts(), &self.form.point_shape]))
    }

    pub fn weights<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        let weights = self.value.part(|value| value.control().weights.unwrap_or_default());
        (!weights.is_empty())
            .then(|| view(py, weights, Layout::net(&[&self.value.counts()])))
            .transpose()
    }

    pub fn equals(&self, other: &Self) -> bool {
        self.form.point_shape == other.form.point_shape
            && self.value.all_bases().eq(other.value.all_bases())
            && self.value.control() == other.value.control()
    }

    pub fn describe(&self, class: &Bound<'_, PyType>) -> PyResult<String> {
        let degrees: Vec<_> =
            self.value.all_bases().map(|basis| basis.degree.to_string()).collect();
        let kind = if self.value.control().weights.is_some() { "rational" } else { "polynomial" };
        let shape =
            shown(class.py(), &[self.value.counts(), self.form.point_shape.clone()].concat())?;
        Ok(format!("<{kind} {} of degree {}, points {shape}>", class.name()?, degrees.join(", ")))
    }

    /// The pieces along `direction`.
    pub fn bezier_pieces<'py>(
        &self,
        py: Python<'py>,
        direction: usize,
        call: impl FnOnce(&T) -> Result<BezierPieces> + Send,
    ) -> PyResult<Object<'py>> {
        let (pieces, mut counts) = (run_long(py, || call(&self.value))?, self.value.counts());
        counts[direction] = self.value.along(direction).degree + 1;
        let lead = [pieces.breaks.len() - 1];
        let (points, weights) =
            net::arrays(py, &lead, &counts, &self.form.point_shape, pieces.points, pieces.weights)?;
        build(py, "BezierPieces", (list(py, pieces.breaks)?, points, weights))
    }

    pub fn one_period<'py>(
        &self,
        py: Python<'py>,
        call: impl FnOnce(&T) -> Result<OnePeriod> + Send,
    ) -> PyResult<Object<'py>> {
        let form = run_long(py, || call(&self.value))?;
        let counts: Vec<_> = (self.value.all_bases().zip(&form.knots))
            .map(|(mut basis, knots)| {
                basis.knots = knots;
                one_period_count(basis)
            })
            .collect();
        let knots =
            form.knots.into_iter().map(|knots| list(py, knots)).collect::<PyResult<Vec<_>>>()?;
        let (points, weights) =
            net::arrays(py, &[], &counts, &self.form.point_shape, form.points, form.weights)?;
        build(py, "OnePeriod", (PyTuple::new(py, knots)?, points, weights))
    }
}

/// Operations whose results have the class and the form of their input.
pub trait Class<T: Geometry>: Late<Content = Spline<T>> {
    fn like<'py>(this: &Bound<'py, Self>, value: T) -> PyResult<Object<'py>> {
        let spline = Spline::new(value, &this.get().content()?.form);
        Self::make_as(&this.as_any().get_type(), spline).map(Bound::into_any)
    }

    /// The result of a call that does about `passes` multiplications for each of the spline's values.
    fn derive<'py>(
        this: &Bound<'py, Self>,
        passes: usize,
        call: impl FnOnce(&T) -> Result<T> + Send,
    ) -> PyResult<Object<'py>> {
        let value = &*this.get().content()?.value;
        let work = value.control().points.len().saturating_mul(passes);
        Self::like(this, run(this.py(), work, || call(value))?)
    }

    /// The result of a call that may take long on any input.
    fn compute<R: Send>(
        this: &Bound<'_, Self>,
        call: impl FnOnce(&T) -> Result<R> + Send,
    ) -> PyResult<R> {
        let value = &*this.get().content()?.value;
        run_long(this.py(), || call(value))
    }

    fn derive_long<'py>(
        this: &Bound<'py, Self>,
        call: impl FnOnce(&T) -> Result<T> + Send,
    ) -> PyResult<Object<'py>> {
        Self::like(this, Self::compute(this, call)?)
    }

    fn derive_many<'py>(
        this: &Bound<'py, Self>,
        call: impl FnOnce(&T) -> Result<Vec<T>> + Send,
    ) -> PyResult<Vec<Object<'py>>> {
        Self::compute(this, call)?.into_iter().map(|value| Self::like(this, value)).collect()
    }

    fn approximate<'py>(
        this: &Bound<'py, Self>,
        call: impl FnOnce(&T) -> Result<Approximation<T>> + Send,
    ) -> PyResult<Object<'py>> {
        let found = Self::compute(this, call)?;
        build(this.py(), "Approximation", (Self::like(this, found.result)?, found.error_bound))
    }

    fn remove<'py>(
        this: &Bound<'py, Self>,
        call: impl FnOnce(&T) -> Result<Removal<T>> + Send,
    ) -> PyResult<Object<'py>> {
        let found = Self::compute(this, call)?;
        build(
            this.py(),
            "Removal",
            (Self::like(this, found.result)?, found.error_bound, found.removed),
        )
    }

    fn stored<'py>(
        class: &Bound<'py, PyType>,
        net: &net::Net<'py>,
        call: impl FnOnce(Net<'_>) -> Result<Stored<T>> + Send,
    ) -> PyResult<Object<'py>> {
        let (py, given) = (class.py(), net.get());
        let found = run_long(py, || call(given))?;
        let repairs: Vec<_> = found.repairs.iter().map(|repair| repair.name()).collect();
        let result = Self::make_as(class, Spline::new(found.result, &Form::of(net)))?;
        build(py, "Stored", (result, found.error_bound, PyTuple::new(py, repairs)?))
    }

    fn joined<'py>(
        items: &Object<'py>,
        call: impl FnOnce(&[&T]) -> Result<Approximation<T>> + Send,
    ) -> PyResult<Object<'py>> {
        let (objects, splines) = Self::gather(items.try_iter()?)?;
        let found = run_long(items.py(), || call(&Spline::values(&splines)))?;
        build(
            items.py(),
            "Approximation",
            (Self::like(&objects[0], found.result)?, found.error_bound),
        )
    }

    fn compatible<'py>(
        items: &Object<'py>,
        domain: Option<&Object<'py>>,
        Settings(mut options): Settings,
        Real(tolerance): Real,
        call: impl FnOnce(&[&T], Option<(f64, f64)>, &Options) -> Result<Approximation<Vec<T>>> + Send,
    ) -> PyResult<Object<'py>> {
        let (objects, splines) = Self::gather(items.try_iter()?)?;
        let end = |domain: &Object<'py>, end: usize| {
            PyResult::Ok(domain.get_item(end)?.extract::<Real>()?.0)
        };
        let domain =
            domain.map(|domain| PyResult::Ok((end(domain, 0)?, end(domain, 1)?))).transpose()?;
        let found = run_long(items.py(), || {
            call(&Spline::values(&splines), domain, options.set_compatible_tolerance(tolerance)?)
        })?;
        let made =
            objects.iter().zip(found.result).map(|(object, value)| Self::like(object, value));
        build(items.py(), "Approximation", (made.collect::<PyResult<Vec<_>>>()?, found.error_bound))
    }

    /// Runs a batch on `items`. An exception from `progress` cancels it, and is raised once it has ended.
    fn batch<'py>(
        py: Python<'py>,
        items: Vec<Object<'py>>,
        progress: Option<Py<PyAny>>,
        call: impl FnOnce(
            &[&T],
            &mut dyn FnMut(usize, usize) -> ControlFlow<()>,
        ) -> Result<Vec<Result<T>>>
        + Send,
    ) -> PyResult<Vec<Object<'py>>> {
        let (objects, splines) = Self::gather(items.into_iter().map(Ok))?;
        let mut raised = None;
        let mut report = |done: usize, total: usize| {
            let Some(progress) = &progress else { return ControlFlow::Continue(()) };
            Python::attach(|py| match progress.call1(py, (done, total)) {
                Ok(answer) if !answer.is(&*PyBool::new(py, false)) => ControlFlow::Continue(()),
                answer => {
                    raised = raised.take().or(answer.err());
                    ControlFlow::Break(())
                }
            })
        };
        let results = run_long(py, || call(&Spline::values(&splines), &mut report))?;
        if let Some(error) = raised {
            return Err(error);
        }
        (objects.iter().zip(results))
            .map(|(object, result)| match result {
                Ok(value) => Self::like(object, value),
                Err(error) => exception(py, &error),
            })
            .collect()
    }

    fn gather<'py>(
        items: impl Iterator<Item = PyResult<Object<'py>>>,
    ) -> PyResult<Gathered<'py, Self, T>> {
        items
            .map(|item| {
                let item = item?;
                Ok((item.cast::<Self>()?.clone(), content::<Self>(&item)?))
            })
            .collect()
    }
}

type Gathered<'py, C, T> = (Vec<Bound<'py, C>>, Vec<Spline<T>>);
