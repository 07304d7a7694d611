//! Truncated hierarchical B-splines.

use crate::arguments::Size;
use crate::arrays::{Layout, array, csr, indices, list, naturals, vector, view};
use crate::basis::{Basis, HeldBasis};
use crate::call::{Object, build, run, run_long};
use crate::evaluation::{SiteSize, at_sites};
use crate::init_once::{InitOnce, contents, init_once};
use crate::net::Net;
use crate::patch::Patch;
use crate::pickling;
use crate::shared::Shared;
use crate::spline::{Form, Spline};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use std::sync::OnceLock;

/// A truncated hierarchical basis over 1 to 3 bases. It never changes.
///
/// Each level halves every span of the one before. `cells` restores a saved hierarchy.
#[pyclass(frozen, subclass, dict, weakref, module = "bsrefine")]
#[derive(Default)]
pub struct Hierarchy(OnceLock<Shared<bsrefine::Hierarchy>>, Tables);
init_once!(Hierarchy, Shared<bsrefine::Hierarchy>);

/// Tables that are made when they are first read.
#[derive(Default)]
struct Tables {
    cells: OnceLock<Shared<[u64]>>,
    functions: OnceLock<Shared<[u64]>>,
}

impl Hierarchy {
    /// The library's hierarchy.
    fn value(&self) -> PyResult<&bsrefine::Hierarchy> {
        Ok(self.content()?)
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
        let width = 1 + hierarchy.bases().len();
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
        self.fill(Shared::new(hierarchy))
    }

    /// The bases of level 0.
    #[getter]
    fn bases<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let held = self.content()?;
        let basis =
            |i| HeldBasis::of(held, |own| own.bases().nth(i).expect("the direction exists"));
        let bases = (0..held.bases().len()).map(|i| Basis::make(py, basis(i)));
        PyTuple::new(py, bases.collect::<PyResult<Vec<_>>>()?)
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

    /// A row for each cell: its level, and then its span in each direction.
    #[getter]
    fn cells<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let Self(_, tables) = self;
        self.table(py, &tables.cells, bsrefine::Hierarchy::cells)
    }

    /// A row for each function: its level, and then its index in each direction of that level.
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

    /// The number of the cell at `site`, which has one parameter a direction.
    fn cell_at(&self, py: Python<'_>, site: &Object<'_>) -> PyResult<usize> {
        let hierarchy = self.value()?;
        let site = vector("site", site)?;
        run(py, 0, || hierarchy.cell_at(&site))
    }

    /// The functions that reach the start (`end` 0) or the end (1) of a direction.
    fn side_functions<'py>(
        &self,
        py: Python<'py>,
        direction: Size,
        end: Size,
    ) -> PyResult<Object<'py>> {
        let hierarchy = self.value()?;
        list(py, run_long(py, || hierarchy.side_functions(direction.0, end.0))?)
    }

    /// The hierarchy with these cells split. With an `admissibility` class m, it first splits what
    /// keeps the functions on any one cell within m levels.
    #[pyo3(signature = (cell_numbers, admissibility = None))]
    fn refine<'py>(
        this: &Bound<'py, Self>,
        cell_numbers: &Object<'py>,
        admissibility: Option<Size>,
    ) -> PyResult<Bound<'py, Self>> {
        let hierarchy = this.get().value()?;
        let cells = indices("cell_numbers", cell_numbers)?;
        let finer =
            run_long(this.py(), || hierarchy.refine(&cells, admissibility.map(|class| class.0)))?;
        Self::make_as(&this.get_type(), Shared::new(finer))
    }

    /// The functions on a cell, and a matrix with a row for each and a column for each Bernstein
    /// polynomial, the first direction fastest.
    fn extraction<'py>(&self, py: Python<'py>, cell_number: Size) -> PyResult<Object<'py>> {
        let hierarchy = self.value()?;
        let columns: usize = hierarchy.bases().map(|basis| basis.degree + 1).product();
        let found =
            run(py, columns.saturating_mul(columns), || hierarchy.extraction(cell_number.0))?;
        let matrix = array(py, found.matrix, Layout::plain(&[&[found.functions.len(), columns]]))?;
        build(py, "Extraction", (list(py, found.functions)?, matrix))
    }

    /// `Patch.evaluate` for the spline that has a row of `points` for each function.
    #[pyo3(signature = (parameters, points, weights = None, derivatives = Size(0)))]
    #[pyo3(text_signature = "($self, parameters, points, weights=None, derivatives=0)")]
    fn evaluate<'py>(
        &self,
        parameters: &Object<'py>,
        points: &Object<'py>,
        weights: Option<&Object<'py>>,
        derivatives: Size,
    ) -> PyResult<Object<'py>> {
        let hierarchy = self.value()?;
        let net = Net::in_place(1, points, weights)?;
        let given = net.get();
        let size = SiteSize::new(hierarchy.bases(), given.dim, derivatives.0);
        at_sites(parameters, size, net.point_shape(), |sites| {
            hierarchy.evaluate(given, sites, derivatives.0)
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

    /// The spline as tensor patches that tile the domain, on its own parameters.
    #[pyo3(signature = (points, weights = None))]
    fn to_patches<'py>(
        &self,
        py: Python<'py>,
        points: &Object<'py>,
        weights: Option<&Object<'py>>,
    ) -> PyResult<Vec<Bound<'py, Patch>>> {
        let hierarchy = self.value()?;
        let net = Net::copied(1, points, weights)?;
        let given = net.get();
        let form = Form::of(&net);
        let patches = run_long(py, || hierarchy.to_patches(given))?;
        patches.into_iter().map(|patch| Patch::make(py, Spline::new(patch, &form))).collect()
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        let py = this.py();
        let hierarchy = this.get();
        let arguments = (hierarchy.bases(py)?, hierarchy.cells(py)?);
        pickling::reduce(this, (py.get_type::<Self>(), arguments))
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
