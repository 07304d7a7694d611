//! The accuracy contract, over the whole range that it covers.

use crate::{refine, refine_exactly};
use bsrefine::{Basis, Curve, MAX_MAGNITUDE, MIN_WEIGHT, Method, Net, Options, Patch, Refinement};
use testkit::generate::{FORMS, Form, Recipe, Rng, new_knots, scaled, scattered_knots, zigzag};
use testkit::oracle::{CONTRACT, refinement_error};

#[test]
fn the_oracle_sees_errors_of_the_size_that_matters() {
    let basis = Basis::new(1, &[0.0, 0.0, 1.0, 1.0]);
    let line = Curve::new(basis, Net::rational(1, &[0.0, 2.0], &[1.0, 3.0])).unwrap();
    let error = |x: f64, weight: f64| {
        let (points, weights) = ([0.0, x, 2.0], [1.0, weight, 3.0]);
        let fine = Curve::new(
            Basis::new(1, &[0.0, 0.0, 0.5, 1.0, 1.0]),
            Net::rational(1, &points, &weights),
        );
        refinement_error(&line, &fine.unwrap())
    };
    let tiny = 2_f64.powi(-45);
    assert_eq!(error(1.5, 2.0), 0.0);
    assert!((error(1.5 + tiny, 2.0) / (tiny / 2.0) - 1.0).abs() < 1e-9);
    assert!((error(1.5, 2.0 - tiny) / (tiny / 2.0) - 1.0).abs() < 1e-9);
}

#[test]
fn random_curves_of_every_kind() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..1500 {
        let curve = Recipe::any(rng, 9).curve(rng);
        let knots = new_knots(curve.basis(), [0, 1, 5, 30][rng.usize(..4)], rng);
        refine_exactly(&curve, [0, 0, 1, 1, 2, 7][rng.usize(..6)], &knots);
    }
}

/// Clamped curves of two to four coordinates, whose knots leave at most two derivatives.
#[test]
fn every_curve_that_the_sweeps_take() {
    let rng = &mut Rng::with_seed(14);
    for round in 0..900 {
        let recipe = Recipe { form: Form::Clamped, dim: rng.usize(2..=4), ..Recipe::any(rng, 3) };
        let mut curve = recipe.curve(rng);
        if round % 3 == 0 {
            let raised = refine(&curve, [1, 2, 5, 22][rng.usize(..4)], &[]).unwrap();
            let points: Vec<f64> = raised.net().points.iter().map(|_| rng.f64() - 0.5).collect();
            let mut net = raised.net();
            net.points = &points;
            curve = Curve::new(raised.basis(), net).unwrap();
        }
        let raise_by = if curve.basis().degree > 9 {
            rng.usize(..3)
        } else {
            [0, 1, 1, 2, 3, 9][rng.usize(..6)]
        };
        refine_exactly(
            &curve,
            raise_by,
            &new_knots(curve.basis(), [0, 2, 20][rng.usize(..3)], rng),
        );
    }
    for (degree, raise_by) in [(1, 63), (3, 61), (25, 39)] {
        refine_exactly(&Recipe::plain(degree, degree + 1, 2).curve(rng), raise_by, &[]);
    }
}

#[test]
fn extreme_scales() {
    let rng = &mut Rng::with_seed(2);
    for knots_by in [1e-150, 1e-25, 1e-20, 1.0, 1e22, 1e150, 1e300] {
        for points_by in [1e-290, 1.0, 1e290, 1e307] {
            for _ in 0..8 {
                let recipe = Recipe { form: FORMS[rng.usize(..2)], ..Recipe::any(rng, 7) };
                let curve = scaled(&recipe.curve(rng), knots_by, points_by);
                refine_exactly(&curve, rng.usize(..3), &new_knots(curve.basis(), 6, rng));
            }
        }
    }
}

#[test]
fn high_degrees() {
    let rng = &mut Rng::with_seed(3);
    for (degree, raise_by, spans) in [
        (12, 2, 12),
        (14, 0, 12),
        (18, 1, 6),
        (25, 0, 4),
        (25, 1, 3),
        (25, 39, 2),
        (26, 1, 3),
        (40, 24, 2),
        (63, 1, 2),
        (64, 0, 2),
        (1, 63, 5),
        (3, 61, 3),
    ] {
        for weight_decades in [None, Some(12.0)] {
            let recipe = Recipe {
                weight_decades,
                multiplicity: 3,
                ..Recipe::plain(degree, degree + spans, 1)
            };
            let curve = recipe.curve(rng);
            refine_exactly(&curve, raise_by, &new_knots(curve.basis(), 5, rng));
        }
    }
}

/// At a high degree, a whole chunk of rows can lie outside the domain.
#[test]
fn high_degrees_with_unclamped_ends() {
    let rng = &mut Rng::with_seed(12);
    for (degree, raise_by) in [(18, 0), (22, 1)] {
        let knots: Vec<f64> = (0..2 * degree + 4).map(|i| (i + i / 3) as f64).collect();
        let curve = zigzag(Basis::new(degree, &knots));
        refine_exactly(&curve, raise_by, &new_knots(curve.basis(), 2, rng));
    }
}

/// Here a chunk of rows passes the most source knots that it can.
#[test]
fn few_knots_in_long_curves() {
    let rng = &mut Rng::with_seed(13);
    for _ in 0..40 {
        let curve = Recipe { spans: 150, dim: 1, ..Recipe::moderate(rng, 8) }.curve(rng);
        refine_exactly(&curve, 0, &new_knots(curve.basis(), 2, rng));
    }
}

/// The same ratio at every level makes rounding add up instead of cancel, and one heavy weight
/// makes the smallest entry of a row count.
#[test]
fn one_knot_inserted_to_full_multiplicity_under_one_heavy_weight() {
    let rng = &mut Rng::with_seed(4);
    for degree in [8, 17, 25, 25, 25, 25, 64] {
        let knots = testkit::knots(&[(0.1 * rng.f64(), degree + 1), (3.0 + rng.f64(), degree + 1)]);
        let points: Vec<f64> = (0..=degree).map(|i| (i % 2) as f64 * 2.0 - 1.0).collect();
        let weights: Vec<f64> =
            (0..=degree).map(|i| if i == degree { 1e6 } else { 1e-6 }).collect();
        let curve =
            Curve::new(Basis::new(degree, &knots), Net::rational(1, &points, &weights)).unwrap();
        refine_exactly(&curve, 0, &vec![1.0 + rng.f64(); degree]);
    }
}

#[test]
fn ten_thousand_points() {
    let rng = &mut Rng::with_seed(5);
    for (degree, raise_by, added, weight_decades) in
        [(3, 1, 0, None), (3, 0, 3000, Some(12.0)), (5, 1, 2000, None)]
    {
        let curve = Recipe { weight_decades, ..Recipe::plain(degree, 10_000, 1) }.curve(rng);
        refine_exactly(&curve, raise_by, &scattered_knots(curve.basis(), added, rng));
    }
}

#[test]
fn twenty_thousand_knots_in_a_few_spans() {
    let rng = &mut Rng::with_seed(6);
    for (degree, raise_by, weight_decades) in [(3, 0, Some(12.0)), (3, 1, None), (6, 0, None)] {
        let curve = Recipe { weight_decades, ..Recipe::plain(degree, degree + 3, 1) }.curve(rng);
        refine_exactly(&curve, raise_by, &scattered_knots(curve.basis(), 20_000, rng));
    }
}

#[test]
fn the_densest_insertion_that_boehms_rule_takes() {
    let rng = &mut Rng::with_seed(7);
    for degree in [1, 2, 3, 3, 4, 5, 5, 5, 6, 9, 9, 14, 25] {
        let curve = Recipe { weight_decades: Some(12.0), ..Recipe::plain(degree, degree + 2, 2) }
            .curve(rng);
        refine_exactly(&curve, 0, &scattered_knots(curve.basis(), 256, rng));
    }
}

#[test]
fn spans_one_double_wide_and_subnormal_spans() {
    let one = 1.0_f64;
    for inside in [
        [one, one.next_up(), one.next_up().next_up()],
        [5e-324, 1e-323, 1e-300],
        [1e-200, 1e-100, 1.0],
    ] {
        let knots = [&[0.0; 4][..], &inside, &[2.0; 4]].concat();
        for raise_by in 0..3 {
            refine_exactly(&zigzag(Basis::new(3, &knots)), raise_by, &[inside[1], 1.5, 1e-310]);
        }
    }
}

#[test]
fn extreme_weights() {
    let basis = Basis::new(2, &[0.0, 0.0, 0.0, 1.0, 3.0, 3.0, 3.0]);
    for weights in [
        [1e300, 2e300, 5e299, 1e300],
        [1e-300, 2e-300, 5e-301, 1e-300],
        [1e-100, 1e100, 1.0, 1e-100],
    ] {
        let curve =
            Curve::new(basis, Net::rational(1, &[1e290, -2e290, 0.0, 3e290], &weights)).unwrap();
        refine_exactly(&curve, 0, &[0.3]);
        refine_exactly(&curve, 2, &[0.3, 2.0]);
    }
}

/// The bounds of removal and reduction allow this much for the rounding of a refinement.
#[test]
fn blend_rows_stay_within_the_allowance_of_the_bounds() {
    let rng = &mut Rng::with_seed(8);
    let mut options = Options::new();
    options.set_method(Method::Blend);
    for _ in 0..1500 {
        let curve = Recipe::any(rng, 6).curve(rng);
        let knots = new_knots(curve.basis(), 10, rng);
        let fine = curve.elevate_refine(Refinement::new(rng.usize(..4), &knots), &options).unwrap();
        let allowance = (2.0 * f64::EPSILON * (fine.basis().degree + 2) as f64).min(CONTRACT);
        assert!(refinement_error(&curve, &fine) <= allowance, "{curve:?}");
    }
}

#[test]
fn smooth_data_far_from_the_origin() {
    let rng = &mut Rng::with_seed(9);
    for degree in [2, 3, 5, 7] {
        let knots = Recipe { form: Form::Clamped, ..Recipe::plain(degree, 400, 1) }.knots(rng);
        let points: Vec<f64> =
            (0..400).flat_map(|i| [1e3 + (knots[i + 2] / 40.0).sin(), 7.0]).collect();
        let curve = Curve::new(Basis::new(degree, &knots), Net::new(2, &points)).unwrap();
        let fine = refine_exactly(&curve, 1, &curve.basis().uniform_knots(3).unwrap());
        assert_eq!(
            fine.basis(),
            refine(&curve, 1, &curve.basis().uniform_knots(3).unwrap()).unwrap().basis()
        );
    }
}

#[test]
fn rounding_never_carries_a_result_out_of_range() {
    let rng = &mut Rng::with_seed(10);
    let knots = Recipe::plain(3, 9, 1).knots(rng);
    let points = [MAX_MAGNITUDE, -MAX_MAGNITUDE].repeat(9);
    for weight in [MIN_WEIGHT, MAX_MAGNITUDE] {
        let mut curve =
            Curve::new(Basis::new(3, &knots), Net::rational(2, &points, &[weight; 9])).unwrap();
        assert_eq!(curve.net(), Net::rational(2, &points, &[weight; 9]));
        for raise_by in [1, 0, 1] {
            curve = refine_exactly(&curve, raise_by, &scattered_knots(curve.basis(), 9, rng));
        }
        let patch = Patch::new(&[curve.basis()], curve.net()).unwrap();
        let raised = patch.elevate_refine(&[Refinement::new(1, &[])], &Options::new()).unwrap();
        for made in patch
            .split(0, &scattered_knots(curve.basis(), 3, rng), &Options::new())
            .unwrap()
            .iter()
            .chain([&raised])
        {
            Curve::new(made.basis(0).unwrap(), made.net()).unwrap();
        }
    }
}

#[test]
fn coordinates_too_small_to_scale() {
    let rng = &mut Rng::with_seed(11);
    for points_by in [0.0, 1e-305] {
        let curve = scaled(&Recipe::plain(3, 9, 2).curve(rng), 1.0, points_by);
        refine_exactly(&curve, 1, &scattered_knots(curve.basis(), 5, rng));
    }
}
