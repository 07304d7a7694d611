//! Each method really runs where it should. All are accurate, so only their last bits tell them apart.

use bsrefine::{Curve, Method, Options, Refinement};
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
        (3, 100, 200, false),
        (7, 9, 256, true),
        (7, 9, 257, false),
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
