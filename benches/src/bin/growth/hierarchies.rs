//! The operations on hierarchies.

use crate::inputs::whole_knots;
use crate::sweep::{self, CONSTANT, Demand, LINEAR, QUADRATIC, Sweep, powers};
use bsrefine::{Basis, Hierarchy, Multipatch, Net, Options, Patch};

/// A spline on a hierarchy, and a finer hierarchy.
struct Mesh {
    coarse: Hierarchy,
    points: Vec<f64>,
    /// The table of the cells of `coarse`.
    cells: Vec<u64>,
    /// The cells of `coarse` that `fine` has split.
    marked: Vec<usize>,
    fine: Hierarchy,
    /// A point for each function of `fine`.
    fine_points: Vec<f64>,
    /// The numbers of all cells of `fine`.
    fine_cells: Vec<usize>,
    /// The centre of each cell of `coarse`.
    centres: Vec<f64>,
}

impl Mesh {
    /// A hierarchy with these `spans` in each direction, and `levels` levels. The cells that are split
    /// are those of the deepest level among the first four spans of every direction but the first,
    /// and among the first `width` of that one.
    fn new(degree: usize, spans: &[usize], levels: usize, width: u64) -> Self {
        let knots: Vec<_> = spans.iter().map(|&spans| whole_knots(degree, spans)).collect();
        let bases: Vec<_> = knots.iter().map(|knots| Basis::new(degree, knots)).collect();
        let mut coarse = Hierarchy::new(&bases).unwrap();
        for _ in 1..levels {
            coarse = coarse.refine(&corner(&coarse, width), None).unwrap();
        }
        let marked = corner(&coarse, width);
        let mut centres = Vec::new();
        for cell in 0..coarse.cell_count() {
            let ends = coarse.cell_box(cell).unwrap();
            centres.extend(ends.chunks(2).map(|ends| ends[0].midpoint(ends[1])));
        }
        let fine = coarse.refine(&marked, None).unwrap();
        Self {
            fine_points: (0..3 * fine.function_count()).map(|i| (i as f64).sin()).collect(),
            fine_cells: (0..fine.cell_count()).collect(),
            points: (0..3 * coarse.function_count()).map(|i| (i as f64).sin()).collect(),
            cells: coarse.cells().unwrap(),
            fine,
            marked,
            centres,
            coarse,
        }
    }

    fn net(&self) -> Net<'_> {
        Net::new(3, &self.points)
    }

    fn bases(&self) -> Vec<Basis<'_>> {
        self.coarse.bases().collect()
    }
}

/// The cells of the deepest level among the first `width` spans of the first direction, and the
/// first four of the others.
fn corner(hierarchy: &Hierarchy, width: u64) -> Vec<usize> {
    let deepest = hierarchy.level_count() as u64 - 1;
    let mut marked = Vec::new();
    for (number, cell) in hierarchy.cells().unwrap().chunks(hierarchy.bases().len() + 1).enumerate()
    {
        if cell[0] == deepest && cell[1] < width && cell[2..].iter().all(|&span| span < 4) {
            marked.push(number);
        }
    }
    marked
}

/// Every operation on hierarchies, in each of its sizes.
pub fn table() -> String {
    let strip = |spans| Mesh::new(3, &[spans, 8], 3, u64::MAX);
    sweep::table(&[
        surface(Sweep::of_count("spans along", 20, strip)),
        surface(Sweep::of_count("levels", 4, |levels| Mesh::new(3, &[8, 8], levels, 4))),
        surface(Sweep::of_degree(2, |degree| Mesh::new(degree, &[8, 8], 3, 4))),
        one_cell_volume(),
        model(Sweep::of_count("patches", 20, |patches| Strip::new(patches, 4))),
        model(Sweep::of_count("spans of a patch", 10, |spans| Strip::new(3, spans))),
    ])
}

/// The rows of one sweep over surfaces. A cell has a number of functions that is quadratic in the
/// degree, and subdividing them one direction at a time is cubic.
fn surface(mut sweep: Sweep<Mesh>) -> Vec<String> {
    const SUBDIVISION: Demand = powers(3, 2);
    sweep.linear("new", LINEAR, |m| Hierarchy::new(&m.bases()));
    sweep.linear("from_cells", LINEAR, |m| Hierarchy::from_cells(&m.bases(), &m.cells));
    sweep.linear("refine", LINEAR, |m| m.coarse.refine(&m.marked, None));
    sweep.linear("refine, class 2", LINEAR, |m| m.coarse.refine(&m.marked, Some(2)));
    sweep.linear("cells", CONSTANT, |m| m.coarse.cells());
    sweep.linear("functions", QUADRATIC, |m| m.coarse.functions());
    sweep.linear("side_functions", QUADRATIC, |m| m.coarse.side_functions(1, 0));
    sweep.row("cell_box", CONSTANT, |m| m.coarse.cell_box(m.marked[0]));
    sweep.linear("cell_at", CONSTANT, |m| m.coarse.cell_at(&[0.0, 0.0]));
    sweep.linear("extraction", powers(5, 4), |m| m.coarse.extraction(m.coarse.cell_count() - 1));
    sweep.linear("evaluate, a site a cell", SUBDIVISION, |m| {
        m.coarse.evaluate(m.net(), &m.centres, 1)
    });
    sweep.linear("prolong", SUBDIVISION, |m| m.coarse.prolong(&m.fine, m.net()));
    sweep.linear("prolongation", powers(5, 4), |m| m.coarse.prolongation(&m.fine));
    sweep.linear("to_patches", SUBDIVISION, |m| m.coarse.to_patches(m.net()));
    sweep.linear("coarsen, class 2", LINEAR, |m| m.fine.coarsen(&m.fine_cells, Some(2)));
    sweep.linear("union", LINEAR, |m| m.coarse.union(&m.fine));
    sweep.linear("project", powers(4, 3), |m| {
        m.fine.project(&m.coarse, Net::new(3, &m.fine_points))
    });
    sweep.linear("cell_boxes", CONSTANT, |m| m.coarse.cell_boxes());
    sweep.linear("cells_at, a site a cell", CONSTANT, |m| m.coarse.cells_at(0, &m.centres));
    sweep.linear("extractions", powers(5, 4), |m| m.coarse.extractions());
    sweep.linear("collocation, a site a cell", SUBDIVISION, |m| {
        m.coarse.collocation(0, &m.centres, 1)
    });
    sweep.into_rows()
}

/// Bicubic squares in a row, and a hierarchy on them.
struct Strip {
    model: Multipatch,
    /// Every cell of the model is split once.
    hierarchy: Hierarchy,
    /// Every other cell of `hierarchy`.
    marked: Vec<usize>,
}

impl Strip {
    /// So many `patches`, each with 4 spans along the row and these `spans` across it.
    fn new(patches: usize, spans: usize) -> Self {
        let knots = [whole_knots(3, 4), whole_knots(3, spans)];
        let bases = [Basis::new(3, &knots[0]), Basis::new(3, &knots[1])];
        let [along, across] = bases.map(|basis| basis.greville().unwrap());
        let mut squares = Vec::new();
        for patch in 0..patches {
            let mut points = Vec::new();
            for &y in &across {
                points.extend(along.iter().flat_map(|x| [x + 4.0 * patch as f64, y]));
            }
            squares.push(Patch::new(&bases, Net::new(2, &points)).unwrap());
        }
        let squares: Vec<_> = squares.iter().collect();
        let model = Multipatch::new(&squares, 1e-9, &Options::new()).unwrap();
        assert_eq!(model.interfaces().len(), patches - 1);
        let root = Hierarchy::from_model(&model, None).unwrap();
        let hierarchy = root.refine(&(0..root.cell_count()).collect::<Vec<_>>(), None).unwrap();
        Self { model, marked: (0..hierarchy.cell_count()).step_by(2).collect(), hierarchy }
    }
}

/// The rows of one sweep over models.
fn model(mut sweep: Sweep<Strip>) -> Vec<String> {
    sweep.linear("model: from_model", LINEAR, |m| Hierarchy::from_model(&m.model, None));
    sweep.linear("model: refine, class 2", LINEAR, |m| m.hierarchy.refine(&m.marked, Some(2)));
    sweep.linear("model: model_net", LINEAR, |m| m.hierarchy.model_net(&m.model));
    sweep.linear("model: extractions", LINEAR, |m| m.hierarchy.extractions());
    sweep.into_rows()
}

/// The rows of a volume of one cell, whose net is cubic in the degree.
fn one_cell_volume() -> Vec<String> {
    let site = [0.3, 0.4, 0.5];
    let mut sweep = Sweep::of_degree(2, |degree| Mesh::new(degree, &[1, 1, 1], 1, 1));
    sweep.row("volume: Patch's new and evaluate, one site", powers(3, 3), |m| {
        Patch::new(&m.bases(), m.net())?.evaluate(&site, 0)
    });
    sweep.row("volume: evaluate, one site", powers(3, 3), |m| m.coarse.evaluate(m.net(), &site, 0));
    sweep.row("volume: prolong", powers(4, 3), |m| m.coarse.prolong(&m.fine, m.net()));
    sweep.row("volume: to_patches", powers(4, 3), |m| m.coarse.to_patches(m.net()));
    sweep.into_rows()
}
