//! Truncated hierarchical B-splines.

use crate::arguments::Size;
use crate::arrays::{Layout, array, csr, doubles, indices, list, naturals, vector, view};
use crate::basis::{Basis, HeldBasis};
use crate::call::{Object, build, run, run_long};
use crate::evaluation::{SiteSize, at_sites};
use crate::init_once::{InitOnce, contents, init_once};
use crate::multipatch::Multipatch;
use crate::net::{Net, arrays};
use crate::patch::Patch;
use crate::pickling;
use crate::shared::Shared;
use crate::spline::{Form, Spline};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple, PyType};
use std::sync::OnceLock;

/// A truncated hierarchical basis over 1 to 3 bases, or over a whole model. It never changes.
///
/// Each level halves every span of the one before. `cells` restores a saved hierarchy. On a model of
/// several patches, a method that has the parameter `patch` needs it.
#[pyclass(frozen, subclass, dict, weakref, module = "bsrefine")]
#[derive(Default)]
pub struct Hierarchy(OnceLock<Held>, Tables);
init_once!(Hierarchy, Held);

/// What a `Hierarchy` holds.
pub struct Held {
    value: Shared<bsrefine::Hierarchy>,
    /// The model that it is on, for its pickles.
    model: Option<Py<Multipatch>>,
}

/// Tables that are made when they are first read.
#[derive(Default)]
struct Tables {
    cells: OnceLock<Shared<[u64]>>,
    functions: OnceLock<Shared<[u64]>>,
}

impl Hierarchy {
    /// The library's hierarchy.
    fn value(&self) -> PyResult<&bsrefine::Hierarchy> {
        Ok(&self.content()?.value)
    }

    /// The `patch` that the caller has named, or else the only one.
    fn patch(&self, py: Python<'_>, patch: Option<Size>) -> PyResult<usize> {
        let hierarchy = self.value()?;
        run(py, 0, || patch.map_or_else(|| hierarchy.only_patch(), |named| Ok(named.0)))
    }

    /// The hierarchy that `call` makes of `this`, with the same class and on the same model.
    fn changed<'py>(
        this: &Bound<'py, Self>,
        call: impl FnOnce(&bsrefine::Hierarchy) -> bsrefine::Result<bsrefine::Hierarchy> + Send,
    ) -> PyResult<Bound<'py, Self>> {
        let py = this.py();
        let held = this.get().content()?;
        let value = Shared::new(run_long(py, || call(&held.value))?);
        let model = held.model.as_ref().map(|model| model.clone_ref(py));
        Self::make_as(&this.get_type(), Held { value, model })
    }

    /// A view of the table in `kept`, which `make` fills the first time.
    fn table<'py>(
        &self,
        py: Python<'py>,
        kept: &OnceLock<Shared<[u64]>>,
        make: fn(&bsrefine::Hierarchy) -> bsrefine::Result<Vec<u64>>,
    ) -> PyResult<Object<'py>> {
        let hierarchy = self.value()?;
        let rows = match kept.get() {
            Some(rows) => rows,
            None => {
                let rows = run_long(py, || make(hierarchy))?;
                kept.get_or_init(|| rows.into())
            }
        };
        let width = 1 + usize::from(hierarchy.patch_count() > 0) + hierarchy.bases().len();
        view(py, rows.clone(), Layout::plain(&[&[rows.len() / width, width]]))
    }
}

#[pymethods]
impl Hierarchy {
    #[new]
    #[pyo3(signature = (*_args, **_kwargs), text_signature = "(bases, cells=None)")]
    fn new(_args: &Bound<'_, PyTuple>, _kwargs: Option<&Bound<'_, PyDict>>) -> Self {
        Self::default()
    }

    #[pyo3(signature = (bases, cells = None))]
    fn __init__(&self, bases: &Object<'_>, cells: Option<&Object<'_>>) -> PyResult<()> {
        let py = bases.py();
        let held = contents::<Basis>(bases)?;
        let bases = HeldBasis::all(&held);
        let hierarchy = match cells.map(naturals).transpose()? {
            None => run_long(py, || bsrefine::Hierarchy::new(&bases))?,
            Some(cells) => {
                cells.rows("cells", 1 + bases.len())?;
                let cells = cells.to_vec()?;
                run_long(py, || bsrefine::Hierarchy::from_cells(&bases, &cells))?
            }
        };
        self.fill(Held { value: Shared::new(hierarchy), model: None })
    }

    /// The hierarchy whose level 0 is the space of `model`, glued along its interfaces. `cells` restores
    /// a saved one. Since 1.2.
    // Pickles name this method, so its name and its parameters must stay.
    #[classmethod]
    #[pyo3(signature = (model, cells = None))]
    fn from_model<'py>(
        class: &Bound<'py, PyType>,
        model: &Multipatch,
        cells: Option<&Object<'py>>,
    ) -> PyResult<Bound<'py, Self>> {
        let py = class.py();
        let (source, _) = model.parts()?;
        let mut table = None;
        if let Some(cells) = cells.map(naturals).transpose()? {
            cells.rows("cells", 2 + source.patches().first().map_or(0, |own| own.bases().len()))?;
            table = Some(cells.to_vec()?);
        }
        let value = run_long(py, || bsrefine::Hierarchy::from_model(source, table.as_deref()))?;
        Self::make_as(class, Held { value: Shared::new(value), model: Some(model.plain_copy(py)?) })
    }

    /// The bases of level 0. On a model of several patches, use `bases_in`.
    #[getter]
    fn bases<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        self.bases_in(py, Size(self.patch(py, None)?))
    }

    /// The bases of level 0 in one patch of a model. Since 1.2.
    fn bases_in<'py>(&self, py: Python<'py>, patch: Size) -> PyResult<Bound<'py, PyTuple>> {
        let held = &self.content()?.value;
        let directions = run(py, 0, || Ok(held.bases_in(patch.0)?.len()))?;
        let basis = |direction| {
            HeldBasis::of(held, |own| {
                let found = own.bases_in(patch.0).ok().and_then(|mut all| all.nth(direction));
                found.expect("the patch and the direction exist")
            })
        };
        let bases = (0..directions).map(|direction| Basis::make(py, basis(direction)));
        PyTuple::new(py, bases.collect::<PyResult<Vec<_>>>()?)
    }

    /// The number of patches of its model, or 0 if it was made from bases. Since 1.2.
    #[getter]
    fn patch_count(&self) -> PyResult<usize> {
        Ok(self.value()?.patch_count())
    }

    /// The number of Bernstein polynomials on a cell, or the largest such number if the patches of a
    /// model differ in their degrees. Since 1.2.
    #[getter]
    fn bernstein_count(&self) -> PyResult<usize> {
        Ok(self.value()?.bernstein_count())
    }

    /// The number of levels.
    #[getter]
    fn level_count(&self) -> PyResult<usize> {
        Ok(self.value()?.level_count())
    }

    /// The number of cells.
    #[getter]
    fn cell_count(&self) -> PyResult<usize> {
        Ok(self.value()?.cell_count())
    }

    /// The number of functions, and so of control points.
    #[getter]
    fn function_count(&self) -> PyResult<usize> {
        Ok(self.value()?.function_count())
    }

    /// A row for each cell: its level, its patch if there is a model, and its span in each direction.
    #[getter]
    fn cells<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let Self(_, tables) = self;
        self.table(py, &tables.cells, bsrefine::Hierarchy::cells)
    }

    /// A row for each function: its level, its first patch if there is a model, and its index in each
    /// direction of that level.
    #[getter]
    fn functions<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let Self(_, tables) = self;
        self.table(py, &tables.functions, bsrefine::Hierarchy::functions)
    }

    /// A row for each direction: the start and the end of the cell.
    fn cell_box<'py>(&self, py: Python<'py>, cell_number: Size) -> PyResult<Object<'py>> {
        let hierarchy = self.value()?;
        let ends = run(py, 0, || hierarchy.cell_box(cell_number.0))?;
        array(py, ends, Layout::plain(&[&[hierarchy.bases().len(), 2]]))
    }

    /// `cell_box` for all cells, along the first axis. Since 1.2.
    fn cell_boxes<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let hierarchy = self.value()?;
        let ends = run_long(py, || hierarchy.cell_boxes())?;
        array(py, ends, Layout::plain(&[&[hierarchy.cell_count(), hierarchy.bases().len(), 2]]))
    }

    /// The number of the cell at `site`, which has one parameter a direction.
    #[pyo3(signature = (site, patch = None))]
    fn cell_at(&self, py: Python<'_>, site: &Object<'_>, patch: Option<Size>) -> PyResult<usize> {
        let hierarchy = self.value()?;
        let patch = self.patch(py, patch)?;
        let site = vector("site", site)?;
        run(py, 0, || hierarchy.cell_at_in(patch, &site))
    }

    /// The number of the cell at each of `sites`, whose last axis has one parameter a direction.
    /// Since 1.2.
    #[pyo3(signature = (sites, patch = None))]
    fn cells_at<'py>(&self, sites: &Object<'py>, patch: Option<Size>) -> PyResult<Object<'py>> {
        let py = sites.py();
        let hierarchy = self.value()?;
        let patch = self.patch(py, patch)?;
        let sites = doubles(sites, 0)?;
        let shape = sites.rows("sites", hierarchy.bases().len())?;
        let parameters = sites.to_vec()?;
        array(py, run_long(py, || hierarchy.cells_at(patch, &parameters))?, Layout::plain(&[shape]))
    }

    /// The functions that reach the start (`end` 0) or the end (1) of a direction.
    #[pyo3(signature = (direction, end, patch = None))]
    fn side_functions<'py>(
        &self,
        py: Python<'py>,
        direction: Size,
        end: Size,
        patch: Option<Size>,
    ) -> PyResult<Object<'py>> {
        let hierarchy = self.value()?;
        let patch = self.patch(py, patch)?;
        list(py, run_long(py, || hierarchy.side_functions_in(patch, direction.0, end.0))?)
    }

    /// The hierarchy with these cells split. With an `admissibility` class m, it first splits what
    /// keeps the functions on any one cell within m levels.
    #[pyo3(signature = (cell_numbers, admissibility = None))]
    fn refine<'py>(
        this: &Bound<'py, Self>,
        cell_numbers: &Object<'py>,
        admissibility: Option<Size>,
    ) -> PyResult<Bound<'py, Self>> {
        let cells = indices("cell_numbers", cell_numbers)?;
        Self::changed(this, |own| own.refine(&cells, admissibility.map(|class| class.0)))
    }

    /// The hierarchy in which a parent has returned if all of its children are among these cells, and
    /// if that keeps the `admissibility` class. Since 1.2.
    #[pyo3(signature = (cell_numbers, admissibility = None))]
    fn coarsen<'py>(
        this: &Bound<'py, Self>,
        cell_numbers: &Object<'py>,
        admissibility: Option<Size>,
    ) -> PyResult<Bound<'py, Self>> {
        let cells = indices("cell_numbers", cell_numbers)?;
        Self::changed(this, |own| own.coarsen(&cells, admissibility.map(|class| class.0)))
    }

    /// The coarsest hierarchy that contains this one and `other`. Since 1.2.
    fn union<'py>(this: &Bound<'py, Self>, other: &Self) -> PyResult<Bound<'py, Self>> {
        let other = other.value()?;
        Self::changed(this, |own| own.union(other))
    }

    /// The functions on a cell, and a matrix with a row for each and a column for each Bernstein
    /// polynomial, the first direction fastest.
    fn extraction<'py>(&self, py: Python<'py>, cell_number: Size) -> PyResult<Object<'py>> {
        let hierarchy = self.value()?;
        let columns = hierarchy.bernstein_count();
        let found =
            run(py, columns.saturating_mul(columns), || hierarchy.extraction(cell_number.0))?;
        let matrix = array(py, found.matrix, Layout::plain(&[&[found.functions.len(), columns]]))?;
        build(py, "Extraction", (list(py, found.functions)?, matrix))
    }

    /// `extraction` for all cells at once. Rows that are equal to rounding are stored once. Since 1.2.
    fn extractions<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let hierarchy = self.value()?;
        let columns = hierarchy.bernstein_count();
        let all = run_long(py, || hierarchy.extractions())?;
        let row_count = all.table.len() / columns;
        let table = array(py, all.table, Layout::plain(&[&[row_count, columns]]))?;
        let fields = (list(py, all.starts)?, list(py, all.functions)?, list(py, all.rows)?, table);
        build(py, "Extractions", fields)
    }

    /// The matrix with a column for each function, and a row for each site and derivative, in the order
    /// of `evaluate`. It is fastest if the sites of a cell come together. Since 1.2.
    #[pyo3(signature = (sites, derivatives = Size(0), patch = None))]
    #[pyo3(text_signature = "($self, sites, derivatives=0, patch=None)")]
    fn collocation<'py>(
        &self,
        sites: &Object<'py>,
        derivatives: Size,
        patch: Option<Size>,
    ) -> PyResult<Object<'py>> {
        let py = sites.py();
        let hierarchy = self.value()?;
        let patch = self.patch(py, patch)?;
        let sites = doubles(sites, 0)?;
        sites.rows("sites", hierarchy.bases().len())?;
        let parameters = sites.to_vec()?;
        csr(py, run_long(py, || hierarchy.collocation(patch, &parameters, derivatives.0))?)
    }

    /// The points and weights, a row for each function, of the spline that is `model`. That has the bases
    /// and interfaces of the model that the hierarchy is on. Since 1.2.
    fn model_net<'py>(&self, py: Python<'py>, model: &Multipatch) -> PyResult<Object<'py>> {
        let hierarchy = self.value()?;
        let (model, form) = model.parts()?;
        let net = run_long(py, || hierarchy.model_net(model))?;
        let count = [hierarchy.function_count()];
        build(py, "Points", arrays(py, &[], &count, &form.point_shape, net.points, net.weights)?)
    }

    /// `Patch.evaluate` for the spline that has a row of `points` for each function.
    #[pyo3(signature = (parameters, points, weights = None, derivatives = Size(0), patch = None))]
    #[pyo3(text_signature = "($self, parameters, points, weights=None, derivatives=0, patch=None)")]
    fn evaluate<'py>(
        &self,
        parameters: &Object<'py>,
        points: &Object<'py>,
        weights: Option<&Object<'py>>,
        derivatives: Size,
        patch: Option<Size>,
    ) -> PyResult<Object<'py>> {
        let py = parameters.py();
        let hierarchy = self.value()?;
        let patch = self.patch(py, patch)?;
        let bases = run(py, 0, || hierarchy.bases_in(patch))?;
        let net = Net::in_place(1, points, weights)?;
        let given = net.get();
        let size = SiteSize::new(bases, given.dim, derivatives.0);
        at_sites(parameters, size, net.point_shape(), |sites| {
            hierarchy.evaluate_in(patch, given, sites, derivatives.0)
        })
    }

    /// The matrix of `prolong`. For a rational spline it acts on homogeneous points.
    fn prolongation<'py>(&self, py: Python<'py>, finer: &Self) -> PyResult<Object<'py>> {
        let coarse = self.value()?;
        let fine = finer.value()?;
        csr(py, run_long(py, || coarse.prolongation(fine))?)
    }

    /// The points and weights of the same spline on `finer`.
    #[pyo3(signature = (finer, points, weights = None))]
    fn prolong<'py>(
        &self,
        py: Python<'py>,
        finer: &Self,
        points: &Object<'py>,
        weights: Option<&Object<'py>>,
    ) -> PyResult<Object<'py>> {
        let coarse = self.value()?;
        let fine = finer.value()?;
        let net = Net::in_place(1, points, weights)?;
        let given = net.get();
        let found = run_long(py, || coarse.prolong(fine, given))?;
        net.like(&[fine.function_count()], found.points, found.weights)
    }

    /// The points and weights on `other` of a spline near this one. It is local, and exact for every
    /// spline that `other` holds. Since 1.2.
    #[pyo3(signature = (other, points, weights = None))]
    fn project<'py>(
        &self,
        py: Python<'py>,
        other: &Self,
        points: &Object<'py>,
        weights: Option<&Object<'py>>,
    ) -> PyResult<Object<'py>> {
        let source = self.value()?;
        let target = other.value()?;
        let net = Net::in_place(1, points, weights)?;
        let given = net.get();
        let found = run_long(py, || source.project(target, given))?;
        net.like(&[target.function_count()], found.points, found.weights)
    }

    /// The spline as tensor patches that tile the domain, on its own parameters.
    #[pyo3(signature = (points, weights = None, patch = None))]
    fn to_patches<'py>(
        &self,
        py: Python<'py>,
        points: &Object<'py>,
        weights: Option<&Object<'py>>,
        patch: Option<Size>,
    ) -> PyResult<Vec<Bound<'py, Patch>>> {
        let hierarchy = self.value()?;
        let patch = self.patch(py, patch)?;
        let net = Net::copied(1, points, weights)?;
        let given = net.get();
        let form = Form::of(&net);
        let patches = run_long(py, || hierarchy.to_patches_in(patch, given))?;
        patches.into_iter().map(|patch| Patch::make(py, Spline::new(patch, &form))).collect()
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        let py = this.py();
        let hierarchy = this.get();
        let class = py.get_type::<Self>();
        let cells = hierarchy.cells(py)?;
        match &hierarchy.content()?.model {
            Some(model) => pickling::reduce(this, (class.getattr("from_model")?, (model, cells))),
            None => pickling::reduce(this, (class, (hierarchy.bases(py)?, cells))),
        }
    }

    fn __repr__(&self) -> PyResult<String> {
        let levels = self.level_count()?;
        let cells = self.cell_count()?;
        Ok(format!(
            "<Hierarchy of {levels} levels, {cells} cells, {} functions>",
            self.function_count()?
        ))
    }
}
