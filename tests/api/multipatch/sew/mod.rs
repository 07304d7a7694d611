//! Sewing, origins and contacts.

mod brickwork;
mod corpus;
mod slow_search;

use super::checks::assert_sound;
use super::{DEFAULTS, LINE};
use crate::assert_fails;
use bsrefine::{Basis, ErrorKind, Multipatch, Net, Options, Patch};
use std::f64::consts::TAU;
use std::sync::Arc;

fn try_sew(patches: &[Patch], tolerance: f64, options: &Options) -> bsrefine::Result<Multipatch> {
    Multipatch::sew(&patches.iter().collect::<Vec<_>>(), tolerance, options)
}

/// The sewn model, which must be watertight and of the shape of `patches`.
#[track_caller]
fn sewn(patches: &[Patch], tolerance: f64) -> Multipatch {
    let model = try_sew(patches, tolerance, DEFAULTS).unwrap();
    assert_sewn_from(&model, patches);
    model
}

/// Asserts that `model` is sound, and that the pieces of each of `given` cover it once or not at all.
#[track_caller]
fn assert_sewn_from(model: &Multipatch, given: &[Patch]) {
    let originals: Vec<_> = model.origins().iter().map(|&origin| given[origin].clone()).collect();
    assert_sound(model, &originals);
    let volume = |patch: &Patch| {
        patch.bases().map(|basis| basis.domain().1 - basis.domain().0).product::<f64>()
    };
    let mut covered = vec![0.0; given.len()];
    for (patch, &origin) in model.patches().iter().zip(model.origins()) {
        covered[origin] += volume(patch) / volume(&given[origin]);
    }
    assert!(covered.iter().all(|&share| share == 0.0 || (share - 1.0).abs() < 1e-9), "{covered:?}");
}

/// The patches of the two sides of each contact.
fn touching_patches(model: &Multipatch) -> Vec<[usize; 2]> {
    model.contacts(DEFAULTS).unwrap().iter().map(|pair| pair.map(|side| side.patch)).collect()
}

/// The bilinear patch with these corners, the first direction running fastest.
fn quad(corners: [[f64; 3]; 4]) -> Patch {
    Patch::new(&[LINE; 2], Net::new(3, corners.as_flattened())).unwrap()
}

fn rectangle([left, right]: [f64; 2], [low, high]: [f64; 2]) -> Patch {
    quad([[left, low, 0.0], [right, low, 0.0], [left, high, 0.0], [right, high, 0.0]])
}

fn cuboid(ranges: [[f64; 2]; 3]) -> Patch {
    let points: Vec<f64> =
        (0..8).flat_map(|corner| (0..3).map(move |c| ranges[c][corner >> c & 1])).collect();
    Patch::new(&[LINE; 3], Net::new(3, &points)).unwrap()
}

/// A strip that leaves the edge from (0, 0, z) to (1, 0, z) towards `[y, rise]`.
fn flange(z: f64, [y, rise]: [f64; 2]) -> Patch {
    quad([[0.0, 0.0, z], [1.0, 0.0, z], [0.0, y, z + rise], [1.0, y, z + rise]])
}

#[test]
fn a_side_that_is_part_of_another_splits_it() {
    let tall = rectangle([0.0, 1.0], [0.0, 1.0]).insert_knot(1, 0.5, 1).unwrap();
    let patches = [tall, rectangle([1.0, 2.0], [0.0, 0.5]), rectangle([1.0, 2.0], [0.5, 1.0])];
    let strict = Multipatch::new(&patches.each_ref(), 1e-9, DEFAULTS).unwrap();
    assert_eq!(strict.origins(), [0, 1, 2]);
    assert_eq!(touching_patches(&strict), [[0, 1], [0, 2]]);

    for tolerance in [0.0, 1e-9, 1e-2] {
        let model = sewn(&patches, tolerance);
        assert_eq!(model.origins(), [0, 0, 1, 2]);
        assert_eq!(model.point_count(), 9);
        assert_eq!(model.boundary().len(), 8);
        assert_eq!(model.patches()[1].basis(1).unwrap().domain(), (0.5, 1.0));
        assert!(touching_patches(&model).is_empty());
        assert_eq!(model.refine_uniformly(1, 2, DEFAULTS).unwrap().origins(), [0, 0, 1, 2]);
    }
}

#[test]
fn a_split_is_carried_through_the_model() {
    let mut patches = vec![rectangle([0.0, 1.0], [0.3, 1.3])];
    patches.extend([1.0, 2.0, 3.0].map(|x| rectangle([x, x + 1.0], [0.0, 1.0])));
    let model = sewn(&patches, 1e-9);
    assert_eq!(model.origins(), [0, 0, 1, 1, 2, 2, 3, 3]);
    assert_eq!(model.point_count(), 16);
}

#[test]
fn beams_share_their_edges() {
    let web = flange(0.0, [0.0, 1.0]);
    let t_beam = [web, flange(1.0, [1.0, 0.0]), flange(1.0, [-1.0, 0.0])];
    let i_beam = [&t_beam[..], &[flange(0.0, [1.0, 0.0]), flange(0.0, [-1.0, 0.0])]].concat();
    assert_fails(Multipatch::new(&t_beam.each_ref(), 1e-9, DEFAULTS), ErrorKind::Tolerance, "sew");
    for (patches, points, refined_points) in [(&t_beam[..], 8, 40), (&i_beam[..], 12, 64)] {
        let model = sewn(patches, 1e-9);
        assert_eq!(model.patches().len(), patches.len());
        assert_eq!(model.point_count(), points);
        assert_eq!(model.interfaces().len(), patches.len() - 1);
        assert!(model.interfaces().iter().all(|interface| interface.sides[0].patch == 0));
        assert!(touching_patches(&model).is_empty());
        let fine = model.refine_uniformly(1, 2, DEFAULTS).unwrap();
        assert_eq!(fine.point_count(), refined_points);
        super::checks::assert_prolongs(&model, &fine);
    }
}

#[test]
fn a_short_stiffener_splits_both_plates() {
    let stiffener = quad([[0.25, 0.0, 0.0], [0.5, 0.0, 0.0], [0.25, 0.0, 1.0], [0.5, 0.0, 1.0]]);
    let model = sewn(&[flange(0.0, [1.0, 0.0]), flange(0.0, [-1.0, 0.0]), stiffener], 1e-9);
    assert_eq!(model.origins(), [0, 0, 0, 1, 1, 1, 2]);
    assert_eq!(model.point_count(), 14);
}

#[test]
fn rounded_knots_become_one_if_the_move_fits() {
    let strip = |x: f64, knot: f64| {
        let knots = [0.0, 0.0, knot, 1.0, 1.0];
        let points = [0.0, 1.0, 2.0].map(|y| [x, y, y % 2.0, x + 1000.0, y, y % 2.0]);
        Patch::new(&[LINE, Basis::new(1, &knots)], Net::new(3, points.as_flattened())).unwrap()
    };
    let model = sewn(&[strip(0.0, 1.0 / 3.0), strip(1000.0, 0.333_333)], 1e-5);
    assert_eq!(model.point_count(), 9);
    assert!(model.error_bound() <= 1e-5);

    // These knots are as close, but the tolerance is not wide enough to move one.
    let refined =
        |x: f64, knot: f64| rectangle([x, x + 1.0], [0.0, 1.0]).insert_knot(1, knot, 1).unwrap();
    let model = sewn(&[refined(0.0, 1.0 / 3.0), refined(1.0, 0.333_333)], 1e-8);
    assert_eq!(model.point_count(), 12);
    assert!(model.error_bound() <= 1e-8);
}

#[test]
fn a_junction_beside_a_knot_leaves_no_sliver() {
    let tall = rectangle([0.0, 1.0], [0.0, 1.0]).insert_knot(1, 0.333_333, 1).unwrap();
    let third = 1.0 / 3.0;
    let model = sewn(
        &[tall, rectangle([1.0, 2.0], [0.0, third]), rectangle([1.0, 2.0], [third, 1.0])],
        1e-6,
    );
    assert_eq!(model.point_count(), 9);
}

#[test]
fn a_point_is_left_out_and_a_wide_tolerance_is_refused() {
    let point = quad([[0.5, 0.0, 0.0]; 4]);
    let square = |x: f64| rectangle([x, x + 1.0], [0.0, 1.0]);
    let patches = [point.clone(), square(0.0), square(1.0)];
    assert_fails(Multipatch::new(&patches.each_ref(), 1e-9, DEFAULTS), ErrorKind::Tolerance, "sew");
    assert_eq!(sewn(&patches, 1e-9).origins(), [1, 2]);
    assert_fails(
        try_sew(&patches, 2.0, DEFAULTS),
        ErrorKind::Tolerance,
        "patch 1: it is only 1.0 wide",
    );
    let strips = [0.0, 1.0].map(|y| rectangle([0.0, 10.0], [y, y + 1.0]));
    assert_fails(try_sew(&strips, 1.5, DEFAULTS), ErrorKind::Tolerance, "wide in direction 1");
    let plate = cuboid([[0.0, 10.0], [0.0, 10.0], [0.0, 1e-8]]);
    assert_fails(try_sew(&[plate], 1e-6, DEFAULTS), ErrorKind::Tolerance, "wide in direction 2");
    let far_point = quad([[1e12, 0.0, 0.0]; 4]);
    assert_eq!(sewn(&[far_point, square(0.0)], 1e-9).origins(), [1]);
    assert_fails(try_sew(&[point], 1e-9, DEFAULTS), ErrorKind::Tolerance, "every patch is a point");
    assert_fails(try_sew(&patches, f64::NAN, DEFAULTS), ErrorKind::Argument, "tolerance");
    assert_fails(try_sew(&[], 1e-9, DEFAULTS), ErrorKind::Count, "patches");
}

#[test]
fn one_shape_at_two_speeds_is_a_contact() {
    let uneven = Basis::new(2, &[0.0, 0.0, 0.0, 1.0, 1.0, 1.0]);
    let kinked = Basis::new(1, &[0.0, 0.0, 0.5, 1.0, 1.0]);
    for basis in [uneven, kinked] {
        let points = [0.0, 0.2, 1.0].map(|y| [1.0, y, 0.0, 2.0, y, 0.0]);
        let other = Patch::new(&[LINE, basis], Net::new(3, points.as_flattened())).unwrap();
        let model = sewn(&[rectangle([0.0, 1.0], [0.0, 1.0]), other], 1e-9);
        assert_eq!(model.origins(), [0, 1]);
        assert!(model.interfaces().is_empty());
        assert_eq!(touching_patches(&model), [[0, 1]]);
    }
}

#[test]
fn sides_that_only_meet_at_a_point_are_no_contact() {
    let corner_to_corner = [rectangle([0.0, 1.0], [0.0, 1.0]), rectangle([1.0, 2.0], [1.0, 2.0])];
    let crossing = quad([[0.3, -1.0, 0.0], [0.3, 0.7, 0.0], [0.3, -1.0, 1.0], [0.3, 0.7, 1.0]]);
    let thin_wedge = quad([[0.0; 3], [1.0, -1e-3, 0.0], [0.0, -1.0, 0.0], [1.0, -1.0, 0.0]]);
    let model = sewn(&[&corner_to_corner[..], &[crossing, thin_wedge]].concat(), 1e-6);
    assert_eq!(model.origins(), [0, 1, 2, 3]);
    assert!(touching_patches(&model).is_empty());
}

/// A band round a triangle, whose end meets its start on the line from `[low, high]` in z. It starts
/// from 0 to 1.
fn band([low, high]: [f64; 2]) -> Patch {
    let round = Basis::new(1, &[0.0, 0.0, 1.0, 2.0, 3.0, 3.0]);
    let row = |start: f64, end: f64| {
        [[0.0, 0.0, start], [1.0, 0.0, start], [0.0, 1.0, end], [0.0, 0.0, end]]
    };
    let points = [row(0.0, low), row(1.0, high)];
    Patch::new(&[round, LINE], Net::new(3, points.as_flattened().as_flattened())).unwrap()
}

#[test]
fn a_split_that_would_never_end_is_left_as_a_contact() {
    // Each turn halves the distance of a cut from the lower edge.
    for tolerance in [0.0, 1e-9, 1e-3] {
        let model = sewn(&[band([0.0, 0.5])], tolerance);
        assert_eq!(model.origins(), [0]);
        assert_eq!(touching_patches(&model), [[0, 0]]);
    }
    // This one is shifted, and its cuts leave the band after three turns.
    let model = sewn(&[band([0.25, 1.25])], 1e-9);
    assert_eq!(model.origins(), [0; 4]);
    assert!(touching_patches(&model).is_empty());
}

#[test]
fn rings_with_different_seams_are_sewn() {
    let ring = |z: f64, first: usize| {
        let knots = [0.0, 0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 5.0];
        let corner = |i: usize, z: f64| {
            let (sine, cosine) = (TAU * ((first + i) % 5) as f64 / 5.0).sin_cos();
            [cosine, sine, z]
        };
        let points: Vec<f64> =
            [z, z + 1.0].into_iter().flat_map(|z| (0..6).flat_map(move |i| corner(i, z))).collect();
        Patch::new(&[Basis::new(1, &knots), LINE], Net::new(3, &points)).unwrap()
    };
    let model = sewn(&[ring(0.0, 0), ring(1.0, 2)], 1e-9);
    assert_eq!(model.origins(), [0, 0, 1, 1]);
    assert_eq!(model.point_count(), 15);
}

#[test]
fn beams_that_lie_across_each_other_are_sewn() {
    let lower = cuboid([[0.0, 20.0], [6.1, 6.6], [0.0, 1.0]]);
    let upper = cuboid([[13.2, 14.2], [0.0, 20.0], [1.0, 2.0]]);
    let strict = Multipatch::new(&[&lower, &upper], 1e-9, DEFAULTS).unwrap();
    assert_eq!(touching_patches(&strict), [[0, 1]]);
    let model = sewn(&[lower, upper], 1e-9);
    assert_eq!(model.patches().len(), 6);
    assert_eq!(model.point_count(), 28);
}

#[test]
fn faces_that_are_turned_against_each_other_are_a_contact() {
    let diamond = [[0.5, 0.1], [0.9, 0.5], [0.1, 0.5], [0.5, 0.9]];
    let points = [1.0, 2.0].map(|z| diamond.map(|[x, y]| [x, y, z]));
    let upper = Patch::new(&[LINE; 3], Net::new(3, points.as_flattened().as_flattened())).unwrap();
    let model = sewn(&[cuboid([[0.0, 1.0]; 3]), upper], 1e-9);
    assert_eq!(model.origins(), [0, 1]);
    assert_eq!(touching_patches(&model), [[0, 1]]);
}

#[test]
fn volumes_that_overlap_are_named() {
    let along_x = |low: f64, high: f64| cuboid([[low, high], [0.0, 1.0], [0.0, 1.0]]);
    let point = cuboid([[0.0; 2]; 3]);
    for (second, third) in
        [([1.0, 2.0], [1.0, 2.0]), ([1.0, 2.0], [1.0, 3.0]), ([5.0, 6.0], [5.5, 6.5])]
    {
        let patches = [
            along_x(0.0, 1.0),
            point.clone(),
            along_x(second[0], second[1]),
            along_x(third[0], third[1]),
        ];
        for words in ["overlap", "patch 2", "patch 3"] {
            assert_fails(try_sew(&patches, 1e-9, DEFAULTS), ErrorKind::Tolerance, words);
        }
    }
}

#[test]
fn sewing_keeps_to_the_limit_and_can_be_cancelled() {
    let staircase: Vec<_> = (0..40)
        .map(f64::from)
        .map(|i| rectangle([i, i + 1.0], [i / 64.0, 1.0 + i / 64.0]))
        .collect();
    assert_fails(
        try_sew(&staircase, 1e-9, Options::new().set_max_values(5000)),
        ErrorKind::Limit,
        "5000",
    );

    let mut cancelling = Options::new();
    cancelling.set_cancel(Some(Arc::new(|| true)));
    assert_fails(try_sew(&staircase, 1e-9, &cancelling), ErrorKind::Cancelled, "cancelled");
    let strict = Multipatch::new(&staircase.iter().collect::<Vec<_>>(), 1e-9, DEFAULTS).unwrap();
    assert_fails(strict.contacts(&cancelling), ErrorKind::Cancelled, "cancelled");
    assert_eq!(strict.contacts(DEFAULTS).unwrap().len(), 39);
}

#[test]
fn a_side_that_lies_on_itself_is_sewn() {
    // The inner side of this C-grid runs along the wake, round a triangle, and back along the wake.
    let round = Basis::new(1, &[0.0, 0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 5.0]);
    let inner = [[3.0, 0.0], [1.0, 0.0], [0.0, -0.2], [0.0, 0.2], [1.0, 0.0], [3.0, 0.0]];
    let outer = [[3.0, -2.0], [1.0, -2.0], [-2.0, -2.0], [-2.0, 2.0], [1.0, 2.0], [3.0, 2.0]];
    let points = [inner, outer];
    let grid =
        Patch::new(&[round, LINE], Net::new(2, points.as_flattened().as_flattened())).unwrap();
    assert_eq!(touching_patches(&Multipatch::new(&[&grid], 1e-9, DEFAULTS).unwrap()), [[0, 0]]);
    let model = sewn(&[grid], 1e-9);
    assert_eq!(model.origins(), [0; 3]);
    assert_eq!(model.point_count(), 10);
    assert!(touching_patches(&model).is_empty());
}

#[test]
fn junctions_are_placed_by_the_local_speed() {
    const TOLERANCE: f64 = 1e-6;
    // The last tenth of the domain has nine tenths of the length.
    let uneven = Basis::new(1, &[0.0, 0.0, 0.9, 0.95, 1.0, 1.0]);
    let column = |x: f64| {
        let points = [0.0, 0.1, 0.55, 1.0].map(|y| [x, y, 0.0, x + 1.0, y, 0.0]);
        Patch::new(&[LINE, uneven], Net::new(3, points.as_flattened())).unwrap()
    };
    let beside_knot = 0.95 - 5.0 * TOLERANCE / 9.0;
    let mut patches = column(1.0).split(1, &[beside_knot], DEFAULTS).unwrap();
    patches.push(column(0.0));
    let model = sewn(&patches, TOLERANCE);
    assert_eq!(model.interfaces().len(), 4);
    assert!(touching_patches(&model).is_empty());
}
