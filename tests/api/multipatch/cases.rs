//! Models that are easy to get wrong, each with its right values.

use super::checks::{assert_prolongs, assert_sound};
use super::{DEFAULTS, LINE, band, grid, model_of};
use crate::assert_fails;
use bsrefine::{Basis, ErrorKind, Multipatch, Net, Options, Patch, Refinement};
use std::f64::consts::{FRAC_1_SQRT_2, PI};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use testkit::assert_close;

/// The clamped knots of degree 1 on the unit domain with these `inner` ones.
fn linear_knots(inner: &[f64]) -> Vec<f64> {
    [&[0.0, 0.0], inner, &[1.0, 1.0]].concat()
}

/// A bilinear strip from `x` to `x + 1`, with `inner` knots and with its rows at `heights` in z.
fn strip(x: f64, inner: &[f64], heights: &[f64]) -> Patch {
    let knots = linear_knots(inner);
    let row = |(y, &z): (usize, &f64)| [x, y as f64, z, x + 1.0, y as f64, z];
    let points: Vec<_> = heights.iter().enumerate().flat_map(row).collect();
    Patch::new(&[LINE, Basis::new(1, &knots)], Net::new(3, &points)).unwrap()
}

/// A flat strip from `x` to `x + 1` with `inner` knots, whose shape does not depend on them.
fn flat_strip(x: f64, inner: &[f64]) -> Patch {
    grid([LINE, Basis::new(1, &linear_knots(inner))], |u, v| [x + u, v, 0.0])
}

/// `patch` with these `weights`.
fn weighted(patch: &Patch, weights: &[f64]) -> Patch {
    let bases: Vec<_> = patch.bases().collect();
    Patch::new(&bases, Net::rational(patch.net().dim, patch.net().points, weights)).unwrap()
}

fn with_knot_tolerance(tolerance: f64) -> Options {
    Options::new().set_knot_tolerance(tolerance).unwrap().clone()
}

/// The model of `patches` under both tolerances, which must be sound and within the first.
#[track_caller]
fn sound_model(patches: &[Patch], tolerance: f64, knot_tolerance: f64) -> Multipatch {
    let given: Vec<_> = patches.iter().collect();
    let model = Multipatch::new(&given, tolerance, &with_knot_tolerance(knot_tolerance)).unwrap();
    assert_sound(&model, patches);
    assert!(model.error_bound() <= tolerance, "{:e}", model.error_bound());
    model
}

/// The inner knots of the second direction of each patch of a model of degree 1.
fn inner_knots(model: &Multipatch) -> Vec<&[f64]> {
    let vectors = model.patches().iter().map(|patch| patch.basis(1).unwrap().knots);
    vectors.map(|knots| &knots[2..knots.len() - 2]).collect()
}

#[test]
fn knots_within_the_knot_tolerance_become_one_and_the_move_is_in_the_bound() {
    let ridge = [0.0, 1.0, 0.0];
    let model =
        sound_model(&[strip(0.0, &[0.499], &ridge), strip(1.0, &[0.501], &ridge)], 0.01, 0.01);
    assert_eq!((model.interfaces().len(), inner_knots(&model)), (1, vec![&[0.499][..]; 2]));
    assert_close(&[model.error_bound()], &[0.002 / 0.501 * 2_f64.sqrt()], 1e-9);
}

#[test]
fn a_knot_moves_only_as_far_as_the_tolerance_allows() {
    let strips = [flat_strip(0.0, &[0.2, 0.5]), flat_strip(1.0, &[0.2 + 1e-8, 0.504])];
    assert_eq!(inner_knots(&sound_model(&strips, 0.01, 0.01)), [[0.2, 0.5]; 2]);
    assert_eq!(inner_knots(&sound_model(&strips, 1e-6, 0.01)), [[0.2, 0.5, 0.504]; 2]);
    assert_eq!(inner_knots(&sound_model(&strips, 1e-10, 0.01)), [[0.2, 0.2 + 1e-8, 0.5, 0.504]; 2]);
}

#[test]
fn knots_asked_for_within_the_knot_tolerance_become_one_and_keep_the_shape() {
    let strips = [0.0, 1.0].map(|x| strip(x, &[0.5], &[0.0, 1.0, 0.0]));
    let model = sound_model(&strips, 0.01, 0.01);
    let asked = [(0, 1, Refinement::new(0, &[0.25])), (1, 1, Refinement::new(0, &[0.252]))];
    let fine = model.elevate_refine(&asked, &with_knot_tolerance(0.01)).unwrap();
    assert_eq!((inner_knots(&fine), fine.error_bound()), (vec![&[0.25, 0.5][..]; 2], 0.0));
    assert_sound(&fine, &strips);
    assert_prolongs(&model, &fine);
}

#[test]
fn a_knot_pairs_with_the_nearest_of_its_neighbour() {
    for single in [0.5, 0.500_01, 0.500_07, 0.500_08] {
        let strips = [flat_strip(0.0, &[single]), flat_strip(1.0, &[0.5, 0.500_08])];
        let nearest_moved = if single < 0.500_04 { [single, 0.500_08] } else { [0.5, single] };
        assert_eq!(inner_knots(&sound_model(&strips, 1e-3, 1e-4)), [nearest_moved; 2]);
    }
    let model = sound_model(&[flat_strip(0.0, &[]), flat_strip(1.0, &[])], 1e-9, 0.0);
    let asked =
        [(0, 1, Refinement::new(0, &[0.500_08])), (1, 1, Refinement::new(0, &[0.5, 0.500_08]))];
    let fine = model.elevate_refine(&asked, &with_knot_tolerance(1e-4)).unwrap();
    assert_eq!(inner_knots(&fine), [[0.5, 0.500_08]; 2]);
}

#[test]
fn a_moebius_strip_merges_knots_with_their_mirror_images() {
    let cases: [(&[f64], &[f64]); 4] = [
        (&[0.3, 0.701], &[0.3, 0.7]),
        (&[0.499], &[0.5]),
        (&[0.499, 0.501], &[0.499, 0.501]),
        (&[0.499, 0.5], &[0.499, 0.5, 0.501]),
    ];
    for (given, expected) in cases {
        let strip = [band(0.0, 1.0, Basis::new(1, &linear_knots(given)), PI)];
        let model = sound_model(&strip, 0.01, 0.01);
        assert_eq!(inner_knots(&model)[0].len(), expected.len());
        assert_close(inner_knots(&model)[0], expected, 1.1e-3);

        let plain = sound_model(&[band(0.0, 1.0, LINE, PI)], 0.01, 0.0);
        let asked = [(0, 1, Refinement::new(0, given))];
        let fine = plain.elevate_refine(&asked, &with_knot_tolerance(0.01)).unwrap();
        assert_sound(&fine, plain.patches());
        assert_close(inner_knots(&fine)[0], expected, 1.1e-3);
    }
}

#[test]
fn weights_that_are_nearly_alike_are_joined() {
    for factor in [1.0, 1.0 + 1e-12, 1.0 + 1e-8, 1.000_01, 1.000_1] {
        let left = weighted(&flat_strip(0.0, &[]), &[2.0, 1.0, 1.0, 3.0]);
        let right = weighted(&flat_strip(1.0, &[]), &[factor, 2.0, 3.0 * factor, 1.0]);
        assert_eq!(sound_model(&[left, right], 1e-9, 0.0).interfaces().len(), 1);

        let ring = band(0.0, 1.0, LINE, 0.0);
        let ring = [weighted(&ring, &[1.0, 2.0, 1.0, 2.0, factor].repeat(2))];
        let model = sound_model(&ring, 1e-9, 0.0);
        let fine = model.refine_uniformly(1, 2, DEFAULTS).unwrap();
        assert_eq!(model.interfaces().len(), 1);
        assert_sound(&fine, &ring);
        assert_prolongs(&model, &fine);
    }
}

#[test]
fn a_loop_with_a_factor_left_over_gets_proportional_weights() {
    let ring = band(0.0, 1.0, LINE, 0.0);
    let ring = weighted(&ring, &[1.0, 1.0, 1.0, 1.0, 2.0, 1.0, 1.0, 1.0, 1.0, 2.000_1]);
    let rings = ring.split(1, &[0.3, 0.6], DEFAULTS).unwrap();
    let model = sound_model(&rings, 1e-3, 0.0);
    assert_eq!(model.interfaces().len(), 5);
    assert_sound(&model.refine_uniformly(1, 2, DEFAULTS).unwrap(), &rings);
}

#[test]
fn a_saved_model_keeps_sides_apart_that_refinement_has_brought_within_the_tolerance() {
    let arch = Basis::new(2, &[0.0, 0.0, 0.0, 1.0, 1.0, 1.0]);
    let bulge = |v: f64| if v == 0.5 { 0.015 } else { 0.0 };
    let patches = [flat_strip(0.0, &[]), grid([LINE, arch], |u, v| [1.0 + u + bulge(v), v, 0.0])];
    let fine = sound_model(&patches, 0.01, 0.0).refine_uniformly(0, 4, DEFAULTS).unwrap();
    assert_eq!(model_of(fine.patches(), 0.01).interfaces().len(), 1);
    assert_eq!(fine.interfaces().len(), 0);
    assert_sound(&fine, &patches);
}

#[test]
fn restoring_refuses_what_is_not_watertight() {
    let left = flat_strip(0.0, &[0.5]);
    let right = flat_strip(1.0, &[0.5]);
    let saved = model_of(&[left.clone(), right.clone()], 0.0).saved_topology().unwrap();
    let restore =
        |right: &Patch, saved: &[usize]| Multipatch::restore(&[&left, right], 0.0, saved, 0.0);
    let heavy = weighted(&right, &[1.0, 1.0, 2.0, 1.0, 1.0, 1.0]);
    assert_fails(
        restore(&flat_strip(1.0, &[0.500_1]), &saved),
        ErrorKind::Tolerance,
        "other knots",
    );
    assert_fails(restore(&flat_strip(1.0, &[]), &saved), ErrorKind::Tolerance, "other knots");
    assert_fails(restore(&flat_strip(1.1, &[0.5]), &saved), ErrorKind::Tolerance, "other points");
    assert_fails(restore(&heavy, &saved), ErrorKind::Tolerance, "other weights");
    assert_fails(restore(&heavy, &[8, 1, 4]), ErrorKind::Tolerance, "other weights");
    assert_fails(restore(&right, &[16, 0, 0]), ErrorKind::Tolerance, "counts as collapsed");
    for bad in
        [&[0, 1][..], &[0, 1, 8], &[2, 1, 4], &[0, 4, 1], &[16, 0, 1], &[17, 2, 0], &[18, 0, 0]]
    {
        assert_fails(restore(&right, bad), ErrorKind::Argument, "record 0");
    }
}

/// Options that count their polls in `polls`, and cancel from poll number `last` on.
fn counting(polls: &Arc<AtomicUsize>, last: usize) -> Options {
    let polls = Arc::clone(polls);
    let callback = move || polls.fetch_add(1, Ordering::Relaxed) + 1 >= last;
    Options::new().set_cancel(Some(Arc::new(callback))).clone()
}

/// The number of times that `call` polls. It must stop when its first, middle or last poll cancels.
#[track_caller]
fn count_polls(call: impl Fn(&Options) -> bsrefine::Result<Multipatch>) -> usize {
    let polls = Arc::new(AtomicUsize::new(0));
    call(&counting(&polls, usize::MAX)).unwrap();
    let count = polls.load(Ordering::Relaxed);
    for last in [1, count / 2, count] {
        let cancelled = call(&counting(&Arc::default(), last));
        assert_eq!(cancelled.err().map(|error| error.kind()), Some(ErrorKind::Cancelled));
    }
    count
}

/// `count` blades, each with an edge whose middle is the origin.
fn star(count: usize) -> Vec<Patch> {
    let blade = |index: usize| {
        let (sin, cos) = (PI * index as f64 / count as f64).sin_cos();
        grid([LINE, LINE], |u, v| [(2.0 * u - 1.0) * cos, (2.0 * u - 1.0) * sin, v])
    };
    (0..count).map(blade).collect()
}

/// A call polls after each fixed amount of work, so its polls count its work.
#[test]
fn edges_that_all_cross_at_one_point_take_n_log_n_work_and_can_be_cancelled() {
    let [few, many] = [1000, 4000].map(|count| {
        let blades = star(count);
        let blades: Vec<_> = blades.iter().collect();
        count_polls(|options| Multipatch::new(&blades, 1e-9, options))
    });
    assert!(few > 0 && many <= 7 * few, "{few} polls, and then {many}");
}

#[test]
fn refinement_can_be_cancelled() {
    let model = model_of(&star(200), 1e-9);
    assert!(count_polls(|options| model.refine_uniformly(1, 30, options)) >= 5);
    let knots: Vec<_> = (1..300).map(|i| f64::from(i) / 300.0).collect();
    let asked: Vec<_> = (0..200).map(|patch| (patch, 0, Refinement::new(0, &knots))).collect();
    assert!(count_polls(|options| model.elevate_refine(&asked, options)) >= 5);
}

#[test]
fn a_rational_pole_has_a_prolongation() {
    let arc = Basis::new(2, &[0.0, 0.0, 0.0, 1.0, 1.0, 1.0]);
    let points = [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.0, 1.0];
    let weights = [1.0, FRAC_1_SQRT_2, 1.0].repeat(2);
    let disc = Patch::new(&[arc, LINE], Net::rational(2, &points, &weights)).unwrap();
    let model = model_of(&[disc], 1e-9);
    let fine = model.refine_uniformly(0, 2, DEFAULTS).unwrap();
    let matrix = model.rational_prolongation(&fine).unwrap();

    let row = fine.numbering(0).unwrap()[5];
    let entries = matrix.row_starts[row]..matrix.row_starts[row + 1];
    let mut by_number = [0.0; 4];
    for k in entries {
        by_number[matrix.columns[k]] = matrix.values[k];
    }
    let by_place = [0, 3, 4, 5].map(|place| by_number[model.numbering(0).unwrap()[place]]);
    assert_close(&by_place, &[0.5, 0.29289322, 0.20710678, 0.0], 1e-8);
    assert!(!assert_prolongs(&model, &fine), "the pole has three weights");
}

#[test]
fn knots_a_double_apart_stay_two_in_a_coarser_domain() {
    let close = flat_strip(0.0, &[0.3, 0.1 * 3.0]);
    let plain = flat_strip(1.0, &[]);
    for neighbour in [plain.with_domain(1, 1.0, 2.0).unwrap(), plain.reverse(1).unwrap()] {
        let patches = [close.clone(), neighbour];
        let model = model_of(&patches, 1e-9);
        assert_eq!(model.point_count(), 12);
        assert!(model.error_bound() < 1e-12);
    }
}
