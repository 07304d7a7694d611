//! Knot removal and simplification.

use crate::join::{assert_cancels_at_every_poll, assert_same_tangent, keeping_tangents};
use crate::{assert_fails, refine};
use bsrefine::{Basis, Curve, ErrorKind, Net, Options, Patch, Refinement};
use testkit::generate::{self, Form, Recipe, Rng, new_knots, scaled, scattered_knots, zigzag};
use testkit::shape::sampled_distance;
use testkit::{assert_close, knots};

const DEFAULTS: &Options = &Options::new();

#[test]
fn removal_undoes_insertion() {
    let points: Vec<f64> = (0..7).flat_map(|i| [f64::from(i); 2]).collect();
    let curve = Curve::new(
        Basis::new(2, &[0.0, 0.0, 0.0, 0.2, 0.4, 0.6, 0.8, 1.0, 1.0, 1.0]),
        Net::new(2, &points),
    )
    .unwrap();
    let back = curve.insert_knot(0.5, 1).unwrap().remove_knot(0.5, 1, 1e-12, DEFAULTS).unwrap();
    assert_eq!((back.result.basis(), back.removed), (curve.basis(), 1));
    assert_close(back.result.net().points, &points, 6e-14);
    let thrice = curve.insert_knot(0.5, 3).unwrap();
    for (times, expected) in [(0, 0), (2, 2), (9, 3)] {
        assert_eq!(
            thrice
                .remove_knot(0.5 + 1e-10, times, 1e-12, &crate::with_knot_tolerance(1e-9))
                .unwrap()
                .removed,
            expected
        );
    }
}

#[test]
fn removal_undoes_insertion_on_a_quarter_ring() {
    let bases =
        [Basis::new(2, &[0.0, 0.0, 0.0, 1.0, 1.0, 1.0]), Basis::new(1, &[0.0, 0.0, 1.0, 1.0])];
    let (points, weights) = (
        [1.0, 0.0, 1.0, 1.0, 0.0, 1.0, 2.0, 0.0, 2.0, 2.0, 0.0, 2.0],
        [1.0, 0.5_f64.sqrt(), 1.0].repeat(2),
    );
    let ring = Patch::new(&bases, Net::rational(2, &points, &weights)).unwrap();
    let raised = ring.elevate_refine(&[Refinement::new(1, &[]); 2], DEFAULTS).unwrap();
    let mut patch = raised.elevate_refine(&[Refinement::new(0, &[0.5]); 2], DEFAULTS).unwrap();
    for direction in 0..2 {
        patch = patch.remove_knot(direction, 0.5, 1, 1e-12, DEFAULTS).unwrap().result;
    }
    assert!(patch.bases().eq(raised.bases()));
    assert_close(patch.net().points, raised.net().points, 2e-14);
    assert_close(patch.net().weights.unwrap(), raised.net().weights.unwrap(), 1e-14);
}

#[test]
fn a_corner_stays_and_a_smooth_joint_goes() {
    let remove = |middle: f64| {
        let (vector, points) = (
            knots(&[(0.0, 3), (0.5, 2), (1.0, 3)]),
            [0.0, 0.0, 1.0, 1.0, 2.0, middle, 3.0, 1.0, 4.0, 0.0],
        );
        Curve::new(Basis::new(2, &vector), Net::new(2, &points))
            .unwrap()
            .remove_knot(0.5, 2, 1e-9, DEFAULTS)
            .unwrap()
    };
    let (corner, smooth) = (remove(0.0), remove(1.0));
    assert_eq!(
        (corner.removed, corner.error_bound, corner.result.net().point_count(), smooth.removed),
        (0, 0.0, 5, 2)
    );
    assert_close(smooth.result.net().points, &[0.0, 0.0, 2.0, 2.0, 4.0, 0.0], 4e-14);
}

#[test]
fn refusals() {
    let curve = zigzag(Basis::new(1, &[0.0, 0.0, 1.0, 2.0, 2.0]));
    for knot in [0.0, 2.0, 0.5] {
        assert_fails(
            curve.remove_knot(knot, 1, 1.0, DEFAULTS),
            ErrorKind::NoSuchKnot,
            &format!("{knot:?}"),
        );
    }
    assert_fails(curve.remove_knot(3.0, 1, 1.0, DEFAULTS), ErrorKind::Domain, "3.0");
    assert_fails(curve.simplify(-1.0, DEFAULTS), ErrorKind::Argument, "tolerance is -1.0");
    assert_eq!(curve.simplify(0.0, DEFAULTS).unwrap().result, curve);
}

#[test]
fn a_periodic_seam_can_be_lowered_to_a_simple_knot() {
    let rng = &mut Rng::with_seed(1);
    for spans in [1, 2, 9] {
        let curve = Recipe { form: Form::Periodic, ..Recipe::plain(3, 3 + spans, 2) }.curve(rng);
        let seam = curve.basis().domain().0;
        let back =
            curve.insert_knot(seam, 2).unwrap().remove_knot(seam, 5, 1e-10, DEFAULTS).unwrap();
        assert_eq!((back.result.basis(), back.removed), (curve.basis(), 2));
        assert_close(back.result.net().points, curve.net().points, 1e-11);
        assert_fails(curve.remove_knot(seam, 1, 1.0, DEFAULTS), ErrorKind::NoSuchKnot, "");
    }
}

#[test]
fn simplifying_undoes_refinement() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..1000 {
        let curve = Recipe::moderate(rng, 6).curve(rng);
        let fine =
            refine(&curve, 0, &new_knots(curve.basis(), [1, 5, 60][rng.usize(..3)], rng)).unwrap();
        let back = fine.simplify(1e-10, DEFAULTS).unwrap();
        assert!(
            back.result.net().point_count() <= curve.net().point_count(),
            "{curve:?}\n{fine:?}\n{back:?}"
        );
        assert!(
            sampled_distance(&fine, &back.result, 3) <= back.error_bound
                && back.error_bound <= 1e-10
        );
    }
}

#[test]
fn a_multiple_knot_is_not_displaced_by_a_close_neighbour() {
    let rng = &mut Rng::with_seed(7);
    for _ in 0..300 {
        let (degree, gap) = (rng.usize(4..8), 10_f64.powf(-3.0 - 2.0 * rng.f64()));
        let vector = knots(&[(0.0, degree + 1), (0.4, 2), (1.0, degree + 1)]);
        let points: Vec<f64> = (0..degree + 3).map(|_| rng.f64()).collect();
        let curve = Curve::new(Basis::new(degree, &vector), Net::new(1, &points)).unwrap();
        let neighbour = if rng.bool() { 0.4 + gap } else { 0.4 - gap };
        let fine =
            refine(&curve, 0, &knots(&[(0.4, degree - 1), (neighbour, degree + 1)])).unwrap();
        let back = fine.simplify(1e-10, DEFAULTS).unwrap().result;
        assert!(back.net().point_count() <= points.len(), "{gap:e} {:?}", back.basis());
    }
}

#[test]
fn simplifying_undoes_thousands_of_knots_at_any_scale() {
    let rng = &mut Rng::with_seed(3);
    for (degree, knots_by, points_by) in [
        (3, 1.0, 1.0),
        (3, 1e150, 1e-290),
        (5, 1e-150, 1e290),
        (5, 1.0, 1.0),
        (7, 1.0, 1.0),
        (9, 1.0, 1.0),
    ] {
        let recipe = Recipe {
            weight_decades: Some(1.0),
            span_decades: 0.5,
            ..Recipe::plain(degree, degree + 4, 3)
        };
        let curve = scaled(&recipe.curve(rng), knots_by, points_by);
        let fine = refine(&curve, 0, &scattered_knots(curve.basis(), 3000, rng)).unwrap();
        assert_eq!(
            fine.simplify(1e-10 * points_by, DEFAULTS).unwrap().result.basis(),
            curve.basis()
        );
    }
}

#[test]
fn sampling_never_beats_the_bound() {
    let rng = &mut Rng::with_seed(4);
    let mut removed = 0;
    for _ in 0..1000 {
        let curve = Recipe { spans: rng.usize(1..25), ..Recipe::any(rng, 6) }.curve(rng);
        let tolerance = 10_f64.powf(0.5 - 3.0 * rng.f64());
        let made = curve.simplify(tolerance, DEFAULTS).unwrap();
        let (old, new) = (curve.net(), made.result.net());
        assert!(
            sampled_distance(&curve, &made.result, 12) <= made.error_bound
                && made.error_bound <= tolerance,
            "{curve:?}"
        );
        assert_eq!(
            Curve::new(made.result.basis(), new).unwrap().basis().periodic,
            curve.basis().periodic
        );
        if curve.basis().knots[0] == curve.basis().domain().0 {
            assert_eq!(new.points[..new.dim], old.points[..old.dim]);
        }
        if curve.basis().knots.last() == Some(&curve.basis().domain().1) {
            assert_eq!(
                new.points[new.points.len() - new.dim..],
                old.points[old.points.len() - old.dim..]
            );
        }
        removed += old.point_count() - new.point_count();
    }
    assert!(removed > 1000, "only {removed} went, so the bounds were hardly tried");
}

#[test]
fn along_each_direction_of_a_patch() {
    let rng = &mut Rng::with_seed(5);
    for round in 0..90 {
        let recipes: Vec<_> =
            (0..2 + round % 2).map(|_| Recipe { spans: 2, ..Recipe::moderate(rng, 3) }).collect();
        let (patch, direction) = (generate::patch(&recipes, rng), rng.usize(..recipes.len()));
        let mut refinements = vec![Refinement::default(); recipes.len()];
        let added = new_knots(patch.basis(direction).unwrap(), 5, rng);
        refinements[direction].knots = &added;
        let fine = patch.elevate_refine(&refinements, DEFAULTS).unwrap();
        let mut most = patch.net().point_count();
        for tolerance in [1e-10, 0.5] {
            let back = fine.simplify(direction, tolerance, DEFAULTS).unwrap();
            assert!(back.result.net().point_count() <= most);
            most = back.result.net().point_count();
            assert!(
                sampled_distance(&fine, &back.result, 2) <= back.error_bound
                    && back.error_bound <= tolerance
            );
        }
    }
}

#[test]
fn a_fit_that_misses_puts_back_no_knot_that_cost_nothing() {
    let rng = &mut Rng::with_seed(6);
    for _ in 0..300 {
        let steps = Recipe::plain(0, 7, 1).curve(rng);
        let fine = refine(&steps, 0, &scattered_knots(steps.basis(), 8, rng)).unwrap();
        let back = fine.simplify(0.1, DEFAULTS).unwrap().result;
        assert!(back.basis().knots.iter().all(|knot| steps.basis().knots.contains(knot)));
    }
}

#[test]
fn a_loose_tolerance_keeps_no_more_points_than_a_tight_one() {
    let rng = &mut Rng::with_seed(8);
    for round in 0..4000 {
        let form = if round % 4 == 0 { generate::FORMS[round % 3] } else { Form::Periodic };
        let curve = Recipe { form, spans: rng.usize(1..4), ..Recipe::moderate(rng, 4) }.curve(rng);
        let fine = refine(&curve, 0, &new_knots(curve.basis(), 5, rng)).unwrap();
        let options = if round % 5 == 0 { &keeping_tangents() } else { DEFAULTS };
        let [tight, loose] = [1e-10, 0.5]
            .map(|tolerance| fine.simplify(tolerance, options).unwrap().result.net().point_count());
        assert!(loose <= tight, "{loose} points against {tight}: {fine:?}");
    }
}

#[test]
fn removing_one_knot_keeps_the_end_tangents_on_request() {
    let rng = &mut Rng::with_seed(9);
    let mut removed = 0;
    for round in 0..200 {
        let form = [Form::Clamped, Form::Unclamped][round % 2];
        let curve = Recipe { form, ..Recipe::plain(3, 6, 2) }.curve(rng);
        let made = curve.remove_knot(curve.basis().knots[4], 1, 1.0, &keeping_tangents()).unwrap();
        let (start, end) = curve.basis().domain();
        assert_same_tangent(&curve, start, &made.result, start);
        assert_same_tangent(&curve, end, &made.result, end);
        assert!(sampled_distance(&curve, &made.result, 8) <= made.error_bound);
        removed += made.removed;
    }
    assert!(removed > 50, "{removed}");
}

#[test]
fn removal_can_be_cancelled() {
    let rng = &mut Rng::with_seed(10);
    let curve = Recipe::plain(3, 12, 2).curve(rng);
    let knot = scattered_knots(curve.basis(), 1, rng)[0];
    let fine = curve.insert_knot(knot, 2).unwrap();
    assert_cancels_at_every_poll(DEFAULTS, |options| fine.remove_knot(knot, 2, 1e-9, options));
    for tolerance in [1e-10, 0.2] {
        assert_cancels_at_every_poll(DEFAULTS, |options| fine.simplify(tolerance, options));
    }
}
