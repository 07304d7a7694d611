//! Models of many patches.

use crate::arguments::{Real, Settings, Size, iterate, sizes, unpack};
use crate::arrays::{Layout, csr, view};
use crate::basis::Refinement;
use crate::call::{Object, build, run, run_long};
use crate::init_once::{InitOnce, content, contents, init_once};
use crate::interrupt::run_with;
use crate::patch::Patch;
use crate::pickling;
use crate::shared::Shared;
use crate::spline::{Form, Geometry, Spline};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyTuple, PyType};
use std::sync::{Arc, OnceLock};

/// What a `Multipatch` holds.
pub struct Model {
    value: Shared<bsrefine::Multipatch>,
    form: Arc<Form>,
    tolerance: f64,
    /// The bound that the model had when release 1.1 pickled it.
    bound_from_1_1_pickle: OnceLock<f64>,
    patches: LazyTuple,
    interfaces: LazyTuple,
    boundary: LazyTuple,
    numbering: LazyTuple,
    origins: LazyTuple,
    contacts: LazyTuple,
}

/// A tuple that is made when it is first read.
struct LazyTuple(PyOnceLock<Py<PyTuple>>);

impl LazyTuple {
    /// The tuple, which is made of `items` the first time.
    fn get<'py>(
        &self,
        py: Python<'py>,
        items: impl Iterator<Item = PyResult<Object<'py>>>,
    ) -> PyResult<Bound<'py, PyTuple>> {
        let make = || PyTuple::new(py, items.collect::<PyResult<Vec<_>>>()?).map(Bound::unbind);
        Ok(self.0.get_or_try_init(py, make)?.bind(py).clone())
    }
}

impl Model {
    /// Takes over `value`, which was made with that `tolerance`.
    fn new(value: bsrefine::Multipatch, form: &Arc<Form>, tolerance: f64) -> Self {
        Self::of_shared(Shared::new(value), form, tolerance)
    }

    /// As [`new`](Self::new), for a `value` that other objects may hold too.
    fn of_shared(value: Shared<bsrefine::Multipatch>, form: &Arc<Form>, tolerance: f64) -> Self {
        let [patches, interfaces, boundary, numbering, origins, contacts] =
            [(); 6].map(|()| LazyTuple(PyOnceLock::new()));
        let form = form.clone();
        let bound_from_1_1_pickle = OnceLock::new();
        Self {
            value,
            form,
            tolerance,
            bound_from_1_1_pickle,
            patches,
            interfaces,
            boundary,
            numbering,
            origins,
            contacts,
        }
    }
}

/// The `bsrefine.Side` for a side.
fn side<'py>(py: Python<'py>, side: &bsrefine::Side) -> PyResult<Object<'py>> {
    build(py, "Side", (side.patch, side.direction, side.end))
}

/// Surfaces, or volumes, whose sides conform where they meet. It never changes.
///
/// Whole sides that agree within the distance `tolerance` become interfaces.
#[pyclass(frozen, subclass, dict, weakref, module = "bsrefine")]
#[derive(Default)]
pub struct Multipatch(OnceLock<Model>);
init_once!(Multipatch, Model);

impl Multipatch {
    /// The library's model, and the form of its patches.
    pub fn parts(&self) -> PyResult<(&bsrefine::Multipatch, &Arc<Form>)> {
        let model = self.content()?;
        Ok((&model.value, &model.form))
    }

    /// The same model in an object of its own, which has no attributes and so is in no cycle.
    pub fn plain_copy(&self, py: Python<'_>) -> PyResult<Py<Self>> {
        let model = self.content()?;
        let mut copy = Model::of_shared(model.value.clone(), &model.form, model.tolerance);
        copy.bound_from_1_1_pickle = model.bound_from_1_1_pickle.clone();
        Ok(Self::make(py, copy)?.unbind())
    }
}

/// The model that `call` makes, with the class, the form and the earlier bound of `this`.
fn refined<'py>(
    this: &Bound<'py, Multipatch>,
    settings: Option<Settings>,
    call: impl FnOnce(
        &bsrefine::Multipatch,
        &bsrefine::Options,
    ) -> bsrefine::Result<bsrefine::Multipatch>
    + Send,
) -> PyResult<Bound<'py, Multipatch>> {
    let Model { value, form, tolerance, bound_from_1_1_pickle, .. } = this.get().content()?;
    let fine = run_with(this.py(), settings, |options| call(value, options))?;
    let fine = Model::new(fine, form, *tolerance);
    Multipatch::make_as(
        &this.get_type(),
        Model { bound_from_1_1_pickle: bound_from_1_1_pickle.clone(), ..fine },
    )
}

#[pymethods]
impl Multipatch {
    #[new]
    #[pyo3(signature = (*_args, **_kwargs), text_signature = "(patches, tolerance, options=None)")]
    fn new(_args: &Bound<'_, PyTuple>, _kwargs: Option<&Bound<'_, PyDict>>) -> Self {
        Self::default()
    }

    #[pyo3(signature = (patches, tolerance, options = None))]
    fn __init__(
        &self,
        patches: &Object<'_>,
        tolerance: Real,
        options: Option<Settings>,
    ) -> PyResult<()> {
        let held = contents::<Patch>(patches)?;
        let value = run_with(patches.py(), options, |options| {
            bsrefine::Multipatch::new(&Spline::values(&held), tolerance.0, options)
        })?;
        self.fill(Model::new(value, &held[0].form, tolerance.0))
    }

    /// A model of patches that need not conform. Since 1.2.
    ///
    /// Sides that overlap in part are split at their junctions, any number of surfaces may share an
    /// edge, knots that are nearly equal become one, and a patch that is a point is left out.
    #[classmethod]
    #[pyo3(signature = (patches, tolerance, options = None))]
    fn sew<'py>(
        class: &Bound<'py, PyType>,
        patches: &Object<'py>,
        tolerance: Real,
        options: Option<Settings>,
    ) -> PyResult<Bound<'py, Self>> {
        let held = contents::<Patch>(patches)?;
        let value = run_with(class.py(), options, |options| {
            bsrefine::Multipatch::sew(&Spline::values(&held), tolerance.0, options)
        })?;
        Self::make_as(class, Model::new(value, &held[0].form, tolerance.0))
    }

    /// For each patch, the index of the given patch that it is, or is a part of, on the same
    /// parameters. Since 1.2.
    #[getter]
    fn origins<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let Model { value, origins, .. } = self.content()?;
        origins.get(py, value.origins().iter().map(|origin| origin.into_bound_py_any(py)))
    }

    /// The pairs of sides that lie on one another, in whole or in part, and are not joined. Such a
    /// side may be in `boundary` and yet lie inside the domain. Since 1.2.
    #[getter]
    fn contacts<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let Model { value, contacts, .. } = self.content()?;
        if let Some(known) = contacts.0.get(py) {
            return Ok(known.bind(py).clone());
        }
        let found = run_with(py, None, |options| value.contacts(options))?;
        let pair = |[first, second]: &[bsrefine::Side; 2]| {
            Ok(PyTuple::new(py, [side(py, first)?, side(py, second)?])?.into_any())
        };
        contacts.get(py, found.iter().map(pair))
    }

    /// The conforming patches, in their given order.
    #[getter]
    fn patches<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let Model { value, form, patches, .. } = self.content()?;
        let spline = |i: usize| Spline {
            value: value.part(|model| &model.patches()[i]),
            form: form.clone(),
        };
        patches.get(
            py,
            (0..value.patches().len()).map(|i| Patch::make(py, spline(i)).map(Bound::into_any)),
        )
    }

    /// The pairs of sides that meet.
    #[getter]
    fn interfaces<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let Model { value, interfaces, .. } = self.content()?;
        let describe =
            |bsrefine::Interface { sides, transposed, reversed, .. }: &bsrefine::Interface| {
                let sides = (side(py, &sides[0])?, side(py, &sides[1])?);
                build(py, "Interface", (sides, transposed, (reversed[0], reversed[1])))
            };
        interfaces.get(py, value.interfaces().iter().map(describe))
    }

    /// The sides that are in no interface and are not collapsed.
    #[getter]
    fn boundary<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let Model { value, boundary, .. } = self.content()?;
        boundary.get(py, value.boundary().iter().map(|own| side(py, own)))
    }

    /// For each patch, the number of each point, in an array of the shape of its net.
    #[getter]
    fn numbering<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let Model { value, numbering, .. } = self.content()?;
        let numbers = |(i, patch): (usize, &bsrefine::Patch)| {
            view(py, run(py, 0, || value.numbering(i))?.into(), Layout::net(&[&patch.counts()]))
        };
        numbering.get(py, value.patches().iter().enumerate().map(numbers))
    }

    /// The number of distinct points.
    #[getter]
    fn point_count(&self) -> PyResult<usize> {
        Ok(self.content()?.value.point_count())
    }

    /// A true bound on the distance of each patch from the one that was given.
    #[getter]
    fn error_bound(&self) -> PyResult<f64> {
        let model = self.content()?;
        Ok(model.value.error_bound() + model.bound_from_1_1_pickle.get().unwrap_or(&0.0))
    }

    /// Applies each `(patch, direction, Refinement)`, and carries it through the directions that
    /// meet that one.
    #[pyo3(signature = (refinements, options = None))]
    fn elevate_refine<'py>(
        this: &Bound<'py, Self>,
        refinements: &Object<'py>,
        options: Option<Settings>,
    ) -> PyResult<Bound<'py, Self>> {
        let mut held = Vec::new();
        for item in iterate(refinements)? {
            let [patch, direction, wanted] = unpack(&item?)?;
            held.push((
                patch.extract::<Size>()?,
                direction.extract::<Size>()?,
                content::<Refinement>(&wanted)?,
            ));
        }
        let wanted: Vec<_> =
            held.iter().map(|(patch, direction, own)| (patch.0, direction.0, own.get())).collect();
        refined(this, options, |model, options| model.elevate_refine(&wanted, options))
    }

    /// Raises every direction by `raise_by`, and cuts every span into `parts` equal parts.
    #[pyo3(signature = (raise_by = Size(0), parts = Size(1), options = None))]
    #[pyo3(text_signature = "($self, raise_by=0, parts=1, options=None)")]
    fn refine_uniformly<'py>(
        this: &Bound<'py, Self>,
        raise_by: Size,
        parts: Size,
        options: Option<Settings>,
    ) -> PyResult<Bound<'py, Self>> {
        refined(this, options, |model, options| {
            model.refine_uniformly(raise_by.0, parts.0, options)
        })
    }

    /// The matrix that takes the numbered points to those of `finer`. For rational patches it acts
    /// on homogeneous points.
    fn prolongation<'py>(&self, py: Python<'py>, finer: &Self) -> PyResult<Object<'py>> {
        let coarse = &self.content()?.value;
        let fine = &finer.content()?.value;
        csr(py, run_long(py, || coarse.prolongation(fine))?)
    }

    /// The matrix that takes the numbered Cartesian points, or any coefficients of the rational
    /// basis, to those of `finer`. Since 1.2.
    fn rational_prolongation<'py>(&self, py: Python<'py>, finer: &Self) -> PyResult<Object<'py>> {
        let coarse = &self.content()?.value;
        let fine = &finer.content()?.value;
        csr(py, run_long(py, || coarse.rational_prolongation(fine))?)
    }

    /// The model that `__reduce__` saved. Finding its topology anew could give another numbering.
    /// Pickles name this method, so its name and its parameters must stay.
    #[classmethod]
    fn _restore<'py>(
        class: &Bound<'py, PyType>,
        patches: &Object<'py>,
        tolerance: Real,
        topology: &Object<'py>,
        error_bound: Real,
    ) -> PyResult<Bound<'py, Self>> {
        let held = contents::<Patch>(patches)?;
        let topology = sizes(topology)?;
        let value = run_long(class.py(), || {
            bsrefine::Multipatch::restore(
                &Spline::values(&held),
                tolerance.0,
                &topology,
                error_bound.0,
            )
        })?;
        Self::make_as(class, Model::new(value, &held[0].form, tolerance.0))
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        let py = this.py();
        let model = this.get();
        let Model { value, tolerance, .. } = model.content()?;
        let topology = run_long(py, || value.saved_topology())?;
        let arguments = (model.patches(py)?, *tolerance, topology, model.error_bound()?);
        pickling::reduce(this, (py.get_type::<Self>().getattr("_restore")?, arguments))
    }

    /// Restores the bound in a pickle of release 1.1, or the attributes of a derived class.
    fn __setstate__(this: &Bound<'_, Self>, state: &Object<'_>) -> PyResult<()> {
        if pickling::is_attributes(state) {
            return pickling::set_attributes(this, state);
        }
        let (bound,): (f64,) = state.extract()?;
        this.get()
            .content()?
            .bound_from_1_1_pickle
            .set(bound)
            .map_err(|_| pickling::never_changes())
    }

    fn __repr__(&self) -> PyResult<String> {
        let model = &self.content()?.value;
        let patches = model.patches().len();
        let interfaces = model.interfaces().len();
        Ok(format!(
            "<Multipatch of {patches} patches, {interfaces} interfaces, {} points>",
            model.point_count()
        ))
    }
}
