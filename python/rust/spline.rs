//! What curves and patches share.

use crate::arguments::{Settings, iterate, real};
use crate::arrays::{Layout, list, shown, view};
use crate::basis::{HeldBasis, one_period_count};
use crate::call::{Object, build, exception, run, run_long};
use crate::init_once::{InitOnce, content};
use crate::interrupt::{run_watched, run_with};
use crate::net;
use crate::shared::Shared;
use bsrefine::convert::OnePeriod;
use bsrefine::{Approximation, Basis, BezierPieces, Net, Options, Removal, Result, Stored};
use pyo3::prelude::*;
use pyo3::types::{PyTuple, PyType};
use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

/// A curve or a patch of the library.
pub trait Geometry: Send + Sync + Sized + 'static {
    /// The number of bases.
    fn directions(&self) -> usize;
    /// The basis of a direction that exists.
    fn along(&self, direction: usize) -> Basis<'_>;
    /// The points and weights.
    fn control(&self) -> Net<'_>;

    /// The basis of each direction.
    fn all_bases(&self) -> impl Iterator<Item = Basis<'_>> {
        (0..self.directions()).map(|direction| self.along(direction))
    }

    /// The number of points in each direction.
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
    /// The form of a spline that is made from `net`.
    pub fn of(net: &net::Net<'_>) -> Arc<Self> {
        Arc::new(Self { point_shape: net.point_shape().to_vec(), convention: OnceLock::new() })
    }
}

/// What a `Curve` or a `Patch` holds.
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
    /// Takes over `value`.
    pub fn new(value: T, form: &Arc<Form>) -> Self {
        Self { value: Shared::new(value), form: form.clone() }
    }

    /// The library's spline in each.
    pub fn values(splines: &[Self]) -> Vec<&T> {
        splines.iter().map(|spline| &*spline.value).collect()
    }

    /// The basis of a direction that exists, with no copy.
    pub fn basis(&self, direction: usize) -> HeldBasis {
        HeldBasis::of(&self.value, |value| value.along(direction))
    }

    /// A read-only view of the points.
    pub fn points<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let points = self.value.part(|value| value.control().points);
        view(py, points, Layout::net(&[&self.value.counts(), &self.form.point_shape]))
    }

    /// A read-only view of the weights, if there are any.
    pub fn weights<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        let weights = self.value.part(|value| value.control().weights.unwrap_or_default());
        (!weights.is_empty())
            .then(|| view(py, weights, Layout::net(&[&self.value.counts()])))
            .transpose()
    }

    /// Whether all knots, points and weights are equal, and the points have one shape.
    pub fn equals(&self, other: &Self) -> bool {
        self.form.point_shape == other.form.point_shape
            && self.value.all_bases().eq(other.value.all_bases())
            && self.value.control() == other.value.control()
    }

    /// The `repr` of an object of `class`.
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
        let pieces = run_long(py, || call(&self.value))?;
        let mut counts = self.value.counts();
        counts[direction] = self.value.along(direction).degree + 1;
        let leading = [pieces.breaks.len() - 1];
        let (points, weights) = net::arrays(
            py,
            &leading,
            &counts,
            &self.form.point_shape,
            pieces.points,
            pieces.weights,
        )?;
        build(py, "BezierPieces", (list(py, pieces.breaks)?, points, weights))
    }

    /// The `OnePeriod` that `call` makes.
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
pub trait Class<T: Geometry>: InitOnce<Content = Spline<T>> {
    /// An object for `value`, with the class and the form of `this`.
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

    /// The result of a call that takes options, and may be long on any input.
    fn compute<R: Send>(
        this: &Bound<'_, Self>,
        settings: Option<Settings>,
        call: impl FnOnce(&T, &Options) -> Result<R> + Send,
    ) -> PyResult<R> {
        let value = &*this.get().content()?.value;
        run_with(this.py(), settings, |options| call(value, options))
    }

    /// The spline that a call with options makes.
    fn derive_with<'py>(
        this: &Bound<'py, Self>,
        settings: Option<Settings>,
        call: impl FnOnce(&T, &Options) -> Result<T> + Send,
    ) -> PyResult<Object<'py>> {
        Self::like(this, Self::compute(this, settings, call)?)
    }

    /// The splines that a call with options makes.
    fn derive_many<'py>(
        this: &Bound<'py, Self>,
        settings: Option<Settings>,
        call: impl FnOnce(&T, &Options) -> Result<Vec<T>> + Send,
    ) -> PyResult<Vec<Object<'py>>> {
        let values = Self::compute(this, settings, call)?;
        values.into_iter().map(|value| Self::like(this, value)).collect()
    }

    /// The `Approximation` that a call makes.
    fn approximate<'py>(
        this: &Bound<'py, Self>,
        settings: Option<Settings>,
        call: impl FnOnce(&T, &Options) -> Result<Approximation<T>> + Send,
    ) -> PyResult<Object<'py>> {
        let found = Self::compute(this, settings, call)?;
        build(this.py(), "Approximation", (Self::like(this, found.result)?, found.error_bound))
    }

    /// The `Removal` that a call makes.
    fn remove<'py>(
        this: &Bound<'py, Self>,
        settings: Option<Settings>,
        call: impl FnOnce(&T, &Options) -> Result<Removal<T>> + Send,
    ) -> PyResult<Object<'py>> {
        let found = Self::compute(this, settings, call)?;
        let result = Self::like(this, found.result)?;
        build(this.py(), "Removal", (result, found.error_bound, found.removed))
    }

    /// The `Stored` that a call makes of `net`, with a spline of `class`.
    fn stored<'py>(
        class: &Bound<'py, PyType>,
        net: &net::Net<'py>,
        call: impl FnOnce(Net<'_>) -> Result<Stored<T>> + Send,
    ) -> PyResult<Object<'py>> {
        let py = class.py();
        let given = net.get();
        let found = run_long(py, || call(given))?;
        let repairs: Vec<_> = found.repairs.iter().map(|repair| repair.name()).collect();
        let result = Self::make_as(class, Spline::new(found.result, &Form::of(net)))?;
        build(py, "Stored", (result, found.error_bound, PyTuple::new(py, repairs)?))
    }

    /// The `Approximation` that a call makes of all the `items`. It takes after the first.
    fn joined<'py>(
        items: &Object<'py>,
        settings: Option<Settings>,
        call: impl FnOnce(&[&T], &Options) -> Result<Approximation<T>> + Send,
    ) -> PyResult<Object<'py>> {
        let py = items.py();
        let Gathered { objects, splines } = Self::gather(iterate(items)?)?;
        let found = run_with(py, settings, |options| call(&Spline::values(&splines), options))?;
        build(py, "Approximation", (Self::like(&objects[0], found.result)?, found.error_bound))
    }

    /// The `Approximation` whose result has a spline for each of `items`, on common knots.
    fn compatible<'py>(
        items: &Object<'py>,
        domain: Option<&Object<'py>>,
        settings: Option<Settings>,
        tolerance: f64,
        call: impl FnOnce(&[&T], Option<(f64, f64)>, &Options) -> Result<Approximation<Vec<T>>> + Send,
    ) -> PyResult<Object<'py>> {
        let Gathered { objects, splines } = Self::gather(iterate(items)?)?;
        let domain = match domain {
            Some(ends) => Some((real(&ends.get_item(0)?)?, real(&ends.get_item(1)?)?)),
            None => None,
        };
        let found = run_watched(items.py(), settings, |options, _| {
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
        settings: Option<Settings>,
        progress: Option<Py<PyAny>>,
        call: impl FnOnce(&[&T], &Options, Report<'_>) -> Result<Vec<Result<T>>> + Send,
    ) -> PyResult<Vec<Object<'py>>> {
        let Gathered { objects, splines } = Self::gather(items.into_iter().map(Ok))?;
        let results = run_watched(py, settings, |options, watch| {
            let mut report = |done: usize, total: usize| {
                let Some(progress) = &progress else { return ControlFlow::Continue(()) };
                let wants_to_stop =
                    watch.ask(|py| Ok(is_false(&progress.bind(py).call1((done, total))?)));
                if wants_to_stop { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            };
            call(&Spline::values(&splines), options, &mut report)
        })?;
        (objects.iter().zip(results))
            .map(|(object, result)| match result {
                Ok(value) => Self::like(object, value),
                Err(error) => exception(py, &error),
            })
            .collect()
    }

    /// Reads `items`, each of which must be of this class.
    fn gather<'py>(
        items: impl Iterator<Item = PyResult<Object<'py>>>,
    ) -> PyResult<Gathered<'py, Self, T>> {
        let mut gathered = Gathered { objects: Vec::new(), splines: Vec::new() };
        for item in items {
            let item = item?;
            gathered.splines.push(content::<Self>(&item)?);
            gathered.objects.push(item.cast_into::<Self>()?);
        }
        Ok(gathered)
    }
}

/// Python's objects, and the spline of each, which a call can read without the GIL.
pub struct Gathered<'py, C, T> {
    objects: Vec<Bound<'py, C>>,
    splines: Vec<Spline<T>>,
}

/// What a batch tells how many items of how many are done.
type Report<'a> = &'a mut dyn FnMut(usize, usize) -> ControlFlow<()>;

/// Whether `answer` is Python's or NumPy's False. None and 0 are not: a function that only prints or
/// writes returns those.
fn is_false(answer: &Object<'_>) -> bool {
    !answer.is_none() && matches!(answer.extract::<bool>(), Ok(false))
}
