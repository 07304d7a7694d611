//! Each method really runs where it should. All are accurate, so only their last bits tell them apart.

use bsrefine::{Basis, Curve, Method, Net, Options, Plan, Refinement};
use testkit::generate::{Recipe, Rng, scaled, scattered_knots};

/// The share of coordinates that `method` gives other bits than blend rows do.
fn share_unlike_blend(curve: &Curve, method: Method, refinement: Refinement) -> f64 {
    let [own, blend] = [method, Method::Blend]
        .map(|method| curve.elevate_refine(refinement, Options::new().set_method(method)).unwrap());
    let pairs = own.net().points.iter().zip(blend.net().points);
    pairs.filter(|(a, b)| a != b).count() as f64 / own.net().points.len() as f64
}

#[test]
fn the_derivative_method_runs_up_to_degree_25_at_any_scale() {
    let rng = &mut Rng::with_seed(1);
    for (degree, scale) in [(2, 1.0), (3, 1e150), (5, 1e-150), (9, 1.0), (25, 1.0), (26, 1.0)] {
        for weight_decades in [None, Some(12.0)] {
            let curve = scaled(
                &Recipe { weight_decades, ..Recipe::plain(degree, 40, 2) }.curve(rng),
                scale,
                scale,
            );
            let share = share_unlike_blend(&curve, Method::Derivative, Refinement::new(1, &[]));
            assert_eq!(share > 0.1, degree <= 25, "degree {degree}: {share}");
        }
    }
}

#[test]
fn boehms_rule_takes_sparse_insertion_and_leaves_crowded_spans() {
    let rng = &mut Rng::with_seed(2);
    for (degree, points, added, by_boehm) in [
        (3, 100, 20, true),
        (3, 100, 200, true),
        (3, 10, 300, false),
        (7, 9, 80, true),
        (7, 9, 81, false),
        (7, 400, 1000, true),
        (7, 60, 1000, false),
        (26, 30, 3, false),
    ] {
        let curve = Recipe::plain(degree, points, 2).curve(rng);
        let knots = scattered_knots(curve.basis(), added, rng);
        let share = share_unlike_blend(&curve, Method::Auto, Refinement::new(0, &knots));
        assert_eq!(share > 0.0, by_boehm, "degree {degree}, {points} points, {added} knots");
    }
}

#[test]
fn one_crowded_place_is_enough_to_rule_out_boehms_rule() {
    let rng = &mut Rng::with_seed(3);
    let curve = Recipe::plain(7, 400, 2).curve(rng);
    for span in [7, 200, 399] {
        let (low, high) = (curve.basis().knots[span], curve.basis().knots[span + 1]);
        let mut knots = scattered_knots(curve.basis(), 500, rng);
        knots.extend((1..=257).map(|i| low + (high - low) * f64::from(i) / 258.0));
        assert_eq!(share_unlike_blend(&curve, Method::Auto, Refinement::new(0, &knots)), 0.0);
    }
}

#[test]
fn blend_rows_are_those_of_a_plan() {
    let curve = Recipe::plain(3, 40, 3).curve(&mut Rng::with_seed(4));
    let raise = Refinement::new(1, &[]);
    let fine = curve.elevate_refine(raise, Options::new().set_method(Method::Blend)).unwrap();
    let mut points = vec![0.0; fine.net().points.len()];
    let plan = Plan::new(curve.basis(), raise, &Options::new()).unwrap();
    plan.apply(curve.net(), &mut points, &mut []).unwrap();
    assert_eq!(fine.net().points, points);
}

/// A restart forgets all rounding. So a change to one point reaches the last bits of outputs beyond
/// its support only while the sweep is integrating.
#[test]
fn the_derivative_method_integrates_between_its_restarts() {
    let knots: Vec<f64> = (0..204).map(f64::from).collect();
    let mut points: Vec<f64> = (0..200).map(|i| (f64::from(i) / 9.0).sin()).collect();
    let raise = |points: &[f64]| {
        let curve = Curve::new(Basis::new(3, &knots), Net::new(1, points)).unwrap();
        curve
            .elevate_refine(Refinement::new(1, &[]), Options::new().set_method(Method::Derivative))
            .unwrap()
    };
    let mut reaching = 0;
    for i in 50..150 {
        let before = raise(&points);
        points[i] += 1e-3;
        let after = raise(&points);
        let beyond = after.basis().knots.partition_point(|&knot| knot < knots[i + 4]);
        reaching += usize::from(before.net().points[beyond..] != after.net().points[beyond..]);
    }
    assert!(reaching > 50, "{reaching}");
}
