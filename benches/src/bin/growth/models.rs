//! The operations on models of many patches.

use crate::inputs::{DEFAULTS, borrowed, whole_knots};
use crate::sweep::{self, LINEAR, QUADRATIC, Sweep};
use bsrefine::{Basis, Multipatch, Net, Patch, Refinement, Result};
use std::f64::consts::PI;

/// Sides are shared if they lie within this distance.
const GAP: f64 = 1e-9;

/// A model, and the same with every span halved.
struct Models {
    coarse: Multipatch,
    fine: Multipatch,
}

impl Models {
    /// A row of `count` patches, with this degree and these spans along the sides that they share.
    fn row(count: usize, degree: usize, spans: usize) -> Self {
        let knots = whole_knots(degree, spans);
        let along = Basis::new(degree, &knots);
        let heights = along.greville().unwrap();
        let patch = |number: usize| {
            let mut points = Vec::new();
            for x in [number as f64, number as f64 + 1.0] {
                points.extend(heights.iter().flat_map(|&y| [x, y, (x + y).sin()]));
            }
            Patch::new(&[along, Basis::new(1, &whole_knots(1, 1))], Net::new(3, &points)).unwrap()
        };
        let patches: Vec<Patch> = (0..count).map(patch).collect();
        let coarse = Multipatch::new(&borrowed(&patches), GAP, DEFAULTS).unwrap();
        assert_eq!(coarse.interfaces().len(), count - 1);
        Self { fine: coarse.refine_uniformly(0, 2, DEFAULTS).unwrap(), coarse }
    }
}

/// Every operation on models, in each of its sizes.
pub fn table() -> String {
    sweep::table(&[
        rows(Sweep::of_count("patches", 500, |count| Models::row(count, 3, 4))),
        rows(Sweep::of_count("spans", 100, |spans| Models::row(10, 3, spans))),
        rows(Sweep::of_degree(3, |degree| Models::row(10, degree, 50))),
        crossing_edges(),
        brickwork(),
        wedges(),
    ])
}

/// The rows of one sweep.
fn rows(mut sweep: Sweep<Models>) -> Vec<String> {
    sweep.linear("new", QUADRATIC, |m| {
        Multipatch::new(&borrowed(m.coarse.patches()), GAP, DEFAULTS)
    });
    sweep.linear("elevate_refine, spreading from one patch", QUADRATIC, |m| {
        m.coarse.elevate_refine(&[(0, 0, Refinement::new(1, &[0.5]))], DEFAULTS)
    });
    sweep.linear("refine_uniformly", QUADRATIC, |m| m.coarse.refine_uniformly(1, 2, DEFAULTS));
    sweep.linear("numbering of every patch", LINEAR, |m| {
        let patches = 0..m.coarse.patches().len();
        patches.map(|patch| m.coarse.numbering(patch)).collect::<Result<Vec<_>>>()
    });
    sweep.linear("prolongation", QUADRATIC, |m| m.coarse.prolongation(&m.fine));
    sweep.into_rows()
}

/// The row of a model in which an edge of every patch has its middle at the origin.
fn crossing_edges() -> Vec<String> {
    let knots = whole_knots(1, 1);
    let blade = |angle: f64| {
        let (y, x) = angle.sin_cos();
        let points = [-x, -y, 0.0, x, y, 0.0, -x, -y, 1.0, x, y, 1.0];
        Patch::new(&[Basis::new(1, &knots); 2], Net::new(3, &points)).unwrap()
    };
    let mut sweep = Sweep::of_count("patches", 1000, |count| {
        (0..count).map(|i| blade(PI * i as f64 / count as f64)).collect::<Vec<_>>()
    });
    sweep.row("new, with edges that all cross", LINEAR, |patches| {
        Multipatch::new(&borrowed(patches), GAP, DEFAULTS)
    });
    sweep.row("sew, with edges that all cross", LINEAR, |patches| sew(patches));
    sweep.into_rows()
}

fn sew(patches: &[Patch]) -> Result<Multipatch> {
    Multipatch::sew(&borrowed(patches), GAP, DEFAULTS)
}

/// The number of contacts in the strict model of `patches`. A model keeps them, so it is made afresh.
fn count_contacts(patches: &[Patch]) -> Result<usize> {
    Ok(Multipatch::new(&borrowed(patches), GAP, DEFAULTS)?.contacts(DEFAULTS)?.len())
}

/// The bilinear patch with these corners in the plane.
fn quad(corners: [[f64; 2]; 4]) -> Patch {
    Patch::new(&[Basis::new(1, &whole_knots(1, 1)); 2], Net::new(2, corners.as_flattened()))
        .unwrap()
}

/// The rows of a wall, in which every other course is shifted by half a brick.
fn brickwork() -> Vec<String> {
    const IN_A_COURSE: usize = 50;
    let brick = |number: usize| {
        let course = number / IN_A_COURSE;
        let x = (2 * (number % IN_A_COURSE) + course % 2) as f64;
        let y = course as f64;
        quad([[x, y], [x + 2.0, y], [x, y + 1.0], [x + 2.0, y + 1.0]])
    };
    let mut sweep =
        Sweep::of_count("patches", 1000, |count| (0..count).map(brick).collect::<Vec<_>>());
    sweep.row("sew, brickwork", LINEAR, |patches| sew(patches));
    sweep.row("new and contacts, brickwork", LINEAR, |patches| count_contacts(patches));
    sweep.into_rows()
}

/// The rows of a disc of thin wedges that all meet in its centre.
fn wedges() -> Vec<String> {
    let mut sweep = Sweep::of_count("patches", 1000, |count| {
        let rim = |i: usize| {
            let (y, x) = (2.0 * PI * (i % count) as f64 / count as f64).sin_cos();
            [x, y]
        };
        (0..count).map(|i| quad([[0.0; 2], [0.0; 2], rim(i), rim(i + 1)])).collect::<Vec<_>>()
    });
    sweep.row("sew, wedges round one point", LINEAR, |patches| sew(patches));
    sweep
        .row("new and contacts, wedges round one point", LINEAR, |patches| count_contacts(patches));
    sweep.into_rows()
}
