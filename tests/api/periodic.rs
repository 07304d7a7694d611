use crate::{assert_fails, refine, refine_exactly};
use bsrefine::{Basis, Curve, Ends, ErrorKind, Net, Options, Refinement};
use testkit::generate::{Form, Recipe, Rng, new_knots, scaled, scattered_knots, zigzag};
use testkit::oracle::{CONTRACT, refinement_error};
use testkit::shape::sampled_distance;

fn circle(make: for<'a> fn(usize, &'a [f64]) -> Basis<'a>) -> Curve {
    let knots: Vec<f64> = (0..=22).map(|i| f64::from(i) / 22.0).collect();
    let angles = (0..19).map(|i| f64::from(i % 16) * std::f64::consts::TAU / 16.0);
    let points: Vec<f64> = angles.flat_map(|angle| [angle.cos(), angle.sin()]).collect();
    Curve::new(make(3, &knots), Net::new(2, &points)).unwrap()
}

#[test]
fn a_knot_outside_the_period_wraps() {
    let curve = circle(|degree, knots| Basis::periodic(degree, knots));
    let fine = refine_exactly(&curve, 0, &[0.045455]);
    assert_eq!(fine.net().point_count(), 20);
    assert!(fine.basis().knots.iter().any(|knot| (knot - (0.045455 + 16.0 / 22.0)).abs() < 1e-15));
    assert!(sampled_distance(&curve, &fine, 8) < 1e-14);
    assert_fails(
        circle(|degree, knots| Basis::new(degree, knots)).insert_knot(0.045455, 1),
        ErrorKind::Domain,
        "0.045455",
    );
}

#[test]
fn a_stored_outer_knot_wraps_onto_its_twin_exactly() {
    let curve = circle(|degree, knots| Basis::periodic(degree, knots));
    let knots = curve.basis().knots;
    for (outer, twin) in [(0, 16), (2, 18), (19, 3), (20, 4), (22, 6)] {
        assert_eq!(curve.insert_knot(knots[outer], 1), curve.insert_knot(knots[twin], 1));
    }
}

#[test]
fn repeated_points_are_exact_too_when_the_knots_repeat_exactly() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..400 {
        let curve = Recipe { form: Form::Periodic, ..Recipe::any(rng, 7) }.curve(rng);
        let added = new_knots(curve.basis(), rng.usize(..8), rng);
        let fine = refine(&curve, rng.usize(..3), &added).unwrap();
        let open =
            Curve::new(Basis::new(fine.basis().degree, fine.basis().knots), fine.net()).unwrap();
        assert!(refinement_error(&curve, &open) <= CONTRACT, "{added:?} {curve:?}");
        let distinct =
            |curve: &Curve| curve.to_one_period().unwrap().points.len() / curve.net().dim;
        assert_eq!(distinct(&refine(&curve, 0, &added).unwrap()), distinct(&curve) + added.len());
    }
}

#[test]
fn knots_that_repeat_only_to_rounding_stay_valid_through_many_steps() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..100 {
        let first = scaled(
            &Recipe { form: Form::Periodic, ..Recipe::moderate(rng, 5) }.curve(rng),
            0.7351,
            1.0,
        );
        let mut curve = first.clone();
        for _ in 0..4 {
            let mut added = scattered_knots(curve.basis(), 2, rng);
            added[0] -= 3.0 * (curve.basis().domain().1 - curve.basis().domain().0);
            curve = refine_exactly(&curve, rng.usize(..2), &added);
        }
        assert!(sampled_distance(&first, &curve, 3) < 1e-12);
    }
}

#[test]
fn a_knot_that_rounds_onto_the_seam_does_not_change_its_multiplicity() {
    let curve =
        Curve::from_one_period(Basis::periodic(2, &[0.0, 0.5, 1.0]), Net::new(1, &[1.0, 3.0]))
            .unwrap();
    assert!(sampled_distance(&curve, &refine_exactly(&curve, 0, &[1e-20]), 4) < 1e-14);
}

#[test]
fn clamping_keeps_the_curve_closed_to_the_bit() {
    let curve = circle(|degree, knots| Basis::periodic(degree, knots));
    let clamped = curve
        .elevate_refine(Refinement::new(1, &[]), Options::new().set_ends(Ends::Clamped))
        .unwrap();
    for closed in [clamped, curve.insert_knot(curve.basis().domain().1, 3).unwrap()] {
        let points = closed.net().points;
        assert_eq!(points[..2], points[points.len() - 2..]);
        assert_eq!(closed.basis().knots[0], curve.basis().domain().0);
    }
    assert_fails(
        curve.insert_knot(curve.basis().domain().0, 4),
        ErrorKind::Multiplicity,
        "multiplicity 5",
    );
}

#[test]
fn a_clamped_curve_may_be_flagged_periodic() {
    let curve = zigzag(Basis::periodic(2, &[0.0, 0.0, 0.0, 1.0, 2.0, 2.0, 2.0]));
    assert_eq!(
        refine_exactly(&curve, 1, &[2.5]).basis().knots,
        testkit::knots(&[(0.0, 4), (0.5, 1), (1.0, 2), (2.0, 4)])
    );
    assert_fails(curve.insert_knot(2.0, 1), ErrorKind::Multiplicity, "0.0");
}

#[test]
fn a_seam_stored_with_its_multiplicity_inside_the_domain_is_accepted() {
    let knots = [-2.0, -1.0, 0.0, 0.0, 1.0, 2.0, 3.0, 3.0, 4.0];
    let curve =
        Curve::new(Basis::periodic(2, &knots), Net::new(1, &[1.0, 5.0, 2.0, 7.0, 1.0, 5.0]))
            .unwrap();
    for raise_by in 0..2 {
        assert!(sampled_distance(&curve, &refine_exactly(&curve, raise_by, &[0.5]), 4) < 1e-13);
    }
}

#[test]
fn a_jump_at_the_seam_stays_although_a_point_outside_the_domain_repeats() {
    let basis = Basis::periodic(1, &[-1.0, 0.0, 0.0, 1.0, 2.0, 2.0]);
    let curve = Curve::new(basis, Net::new(1, &[7.0, 1.0, 3.0, 7.0])).unwrap();
    assert_eq!(refine_exactly(&curve, 0, &[1.5]).net().points, [1.0, 3.0, 5.0, 7.0]);
    assert_eq!(refine_exactly(&curve, 1, &[]).net().points, [1.0, 2.0, 3.0, 5.0, 7.0]);
}

#[test]
fn data_that_does_not_wrap_is_refused() {
    let make = |knots: &[f64], points: &[f64], weights: &[f64]| {
        Curve::new(Basis::periodic(1, knots), Net::rational(1, points, weights))
    };
    let (knots, points, weights) = ([-1.0, 0.0, 1.0, 2.0, 3.0], [1.0, 2.0, 1.0], [1.0, 2.0, 1.0]);
    assert!(make(&knots, &points, &weights).is_ok());
    assert!(make(&[-1.0, 0.0, 1.0, 2.0, 3.0 + 4e-14], &points, &weights).is_ok());
    assert_fails(
        make(&[-1.0, 0.0, 1.0, 2.0, 3.0 + 5e-14], &points, &weights),
        ErrorKind::Periodic,
        "knots[4]",
    );
    assert_fails(make(&knots, &[1.0, 2.0, 1.5], &weights), ErrorKind::Periodic, "points[2] = 1.5");
    assert_fails(make(&knots, &points, &[1.0, 2.0, 3.0]), ErrorKind::Periodic, "weights[2] = 3.0");
    assert_fails(
        make(&[0.0, 0.0, 1.0, 2.0, 3.0], &points, &weights),
        ErrorKind::Periodic,
        "2 at the start and 1",
    );
}
