//! The counts and sums of adaptive recipes on which GeoPDEs, and nutils or PaNTr, agree.

use super::values_on;
use crate::multipatch::model_of;
use bsrefine::{Basis, Hierarchy, Multipatch, Net, Options, Patch};
use testkit::assert_close;
use testkit::generate::{Rng, turned};
use testkit::recipes::{Pattern, square};

/// What a recipe must give.
struct Expected<'a> {
    /// The cells and the functions after each step.
    counts: &'a [[usize; 2]],
    /// How many values at the centres of the last cells are above 1e-14, and the sum of their squares.
    values: usize,
    squares: f64,
}

/// Checks the hierarchies that `step`, given its number, makes one after another from `hierarchy`.
#[track_caller]
fn assert_recipe(
    mut hierarchy: Hierarchy,
    step: impl Fn(&Hierarchy, usize) -> Hierarchy,
    expected: &Expected,
) {
    for (number, &counts) in expected.counts.iter().enumerate() {
        hierarchy = step(&hierarchy, number);
        assert_eq!([hierarchy.cell_count(), hierarchy.function_count()], counts, "step {number}");
    }
    let terms = (0..hierarchy.cell_count()).flat_map(|cell| values_on(&hierarchy, cell, &[0.5; 2]));
    let values: Vec<f64> = terms.map(|(_, value)| value).filter(|&value| value > 1e-14).collect();
    assert_eq!(values.len(), expected.values);
    assert_close(&[values.iter().map(|value| value * value).sum()], &[expected.squares], 1e-9);
}

/// The biquadratic patch of 4 x 4 cells with these `corners`.
fn quadrilateral(corners: [f64; 8]) -> Patch {
    let line = Basis::new(1, &[0.0, 0.0, 1.0, 1.0]);
    let bilinear = Patch::new(&[line; 2], Net::new(2, &corners)).unwrap();
    let fine = model_of(&[bilinear], 0.0).refine_uniformly(1, 4, &Options::new()).unwrap();
    fine.patches()[0].clone()
}

/// The three unit squares of the L-shaped domain.
pub(super) fn l_shape() -> [Patch; 3] {
    [[-1.0, -1.0], [-1.0, 0.0], [0.0, 0.0]]
        .map(|[x, y]| quadrilateral([x, y, x + 1.0, y, x, y + 1.0, x + 1.0, y + 1.0]))
}

/// The cells of the first `patches` patches of `model` whose closed squares hold `point`.
fn cells_round(
    hierarchy: &Hierarchy,
    model: &Multipatch,
    patches: usize,
    point: [f64; 2],
) -> Vec<usize> {
    let table = hierarchy.cells().unwrap();
    let boxes = hierarchy.cell_boxes().unwrap();
    let holds = |&cell: &usize| {
        let patch = table[4 * cell + 1] as usize;
        let ends = &boxes[4 * cell..];
        let diagonal = [ends[0], ends[2], ends[1], ends[3]];
        let corners = model.patches()[patch].evaluate(&diagonal, 0).unwrap();
        let is_between = |i: usize| (corners[i] - point[i]) * (corners[2 + i] - point[i]) < 1e-14;
        patch < patches && is_between(0) && is_between(1)
    };
    (0..hierarchy.cell_count()).filter(holds).collect()
}

/// Checks the recipe that splits the cells at `point` of the first `marked` of `patches`, with the
/// patches as they are given and turned in many ways.
#[track_caller]
fn assert_on_model(patches: &[Patch; 3], marked: usize, point: [f64; 2], expected: &Expected) {
    let rng = &mut Rng::with_seed(7);
    for round in 0..12 {
        let patches = patches.clone().map(|own| if round == 0 { own } else { turned(&own, rng) });
        let model = model_of(&patches, 1e-9);
        let step = |hierarchy: &Hierarchy, _| {
            hierarchy.refine(&cells_round(hierarchy, &model, marked, point), Some(2)).unwrap()
        };
        assert_recipe(Hierarchy::from_model(&model, None).unwrap(), step, expected);
    }
}

#[test]
fn the_corner_of_the_l() {
    let counts = &[[57, 103], [93, 135], [129, 167], [165, 199], [201, 231]];
    let expected = Expected { counts, values: 2028, squares: 55.220809937 };
    assert_on_model(&l_shape(), 3, [0.0, 0.0], &expected);
}

#[test]
fn a_point_beside_an_interface_of_the_l() {
    let counts = &[[51, 96], [78, 118], [114, 145], [168, 193], [240, 259]];
    let expected = Expected { counts, values: 2400, squares: 68.466003418 };
    assert_on_model(&l_shape(), 3, [-0.001, 0.3], &expected);
}

#[test]
fn three_patches_round_a_point() {
    let patches = [
        [0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 1.0, 1.0],
        [1.0, 0.0, 2.0, 0.0, 1.0, 1.0, 2.0, 2.0],
        [0.0, 1.0, 1.0, 1.0, 0.0, 2.0, 2.0, 2.0],
    ];
    let counts = &[[51, 92], [75, 111], [111, 141], [147, 171], [183, 201]];
    let expected = Expected { counts, values: 1842, squares: 50.210021973 };
    assert_on_model(&patches.map(quadrilateral), 1, [1.0, 1.0], &expected);
}

/// The cells of a surface for which `is_marked` holds, given the level and the centre.
fn cells_where(hierarchy: &Hierarchy, is_marked: impl Fn(u64, [f64; 2]) -> bool) -> Vec<usize> {
    let table = hierarchy.cells().unwrap();
    let boxes = hierarchy.cell_boxes().unwrap();
    let centre =
        |cell: usize| [0, 2].map(|at| boxes[4 * cell + at].midpoint(boxes[4 * cell + at + 1]));
    (0..hierarchy.cell_count()).filter(|&cell| is_marked(table[3 * cell], centre(cell))).collect()
}

/// `hierarchy` coarsened at class 2 where the centre `is_marked`.
fn coarsened(hierarchy: &Hierarchy, is_marked: impl Fn([f64; 2]) -> bool) -> Hierarchy {
    hierarchy.coarsen(&cells_where(hierarchy, |_, centre| is_marked(centre)), Some(2)).unwrap()
}

#[test]
fn coarsening_everywhere_undoes_the_diagonal() {
    let counts = &[[634, 577], [244, 259], [88, 127], [64, 121]];
    let expected = Expected { counts, values: 1024, squares: 13.065212674 };
    assert_recipe(Pattern::Graded.after(4), |own, _| coarsened(own, |_| true), &expected);
}

#[test]
fn coarsening_half_of_the_diagonal() {
    let counts = &[[1117, 949], [979, 834], [952, 804], [949, 801]];
    let expected = Expected { counts, values: 16_889, squares: 194.744396623 };
    assert_recipe(Pattern::Graded.after(4), |own, _| coarsened(own, |[x, _]| x > 0.5), &expected);
}

#[test]
fn a_moving_front() {
    let step = |start: &Hierarchy, number: usize| {
        let is_near = |[x, y]: [f64; 2]| (x - 0.25 * (number + 1) as f64).hypot(y - 0.4) < 0.15;
        let mut hierarchy = start.refine(&[], None).unwrap();
        for _ in 0..3 {
            let marked = cells_where(&hierarchy, |level, centre| level < 3 && is_near(centre));
            hierarchy = hierarchy.refine(&marked, Some(2)).unwrap();
        }
        for _ in 0..3 {
            hierarchy = coarsened(&hierarchy, |centre| !is_near(centre));
        }
        hierarchy
    };
    let counts = &[[421, 399], [547, 501], [529, 503]];
    assert_recipe(square(2), step, &Expected { counts, values: 5174, squares: 168.102340698 });
}

#[test]
fn the_diagonal_has_few_distinct_rows() {
    let hierarchy = Pattern::Graded.after(4);
    assert_eq!([hierarchy.cell_count(), hierarchy.function_count()], [1516, 1255]);
    let all = hierarchy.extractions().unwrap();
    assert_eq!([all.rows.len(), all.table.len() / 16], [26_930, 950]);
}
