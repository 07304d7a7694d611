//! Common knots for many splines.

use crate::join::{assert_cancels_at_every_poll, assert_same_tangent};
use crate::{assert_fails, with_knot_tolerance};
use bsrefine::{Basis, Curve, Ends, ErrorKind, Net, Options, Patch};
use testkit::generate::{self, FORMS, Form, Recipe, Rng, zigzag};
use testkit::knots;
use testkit::oracle::{CONTRACT, refinement_error};
use testkit::shape::sampled_distance;

const UNIT: Option<(f64, f64)> = Some((0.0, 1.0));

#[test]
fn near_equal_knots_become_one() {
    let kinked = zigzag(Basis::new(3, &knots(&[(0.0, 4), (0.744, 3), (1.0, 4)])));
    let smooth = zigzag(Basis::new(3, &knots(&[(0.0, 4), (0.745, 1), (1.0, 4)])));
    let made =
        Curve::make_compatible(&[&smooth, &kinked], None, &with_knot_tolerance(0.002)).unwrap();
    assert!(made.result.iter().all(|curve| curve.basis() == kinked.basis()));
    let moved = sampled_distance(&smooth, &made.result[0], 100);
    assert!(0.0 < moved && moved <= made.error_bound && made.error_bound < 0.02);
    assert_eq!(made.result[1], kinked);
}

#[test]
fn with_no_tolerance_it_is_a_refinement() {
    let rng = &mut Rng::with_seed(1);
    for round in 0..150 {
        let mut draw = || {
            let form = FORMS[if round % 2 == 0 { round % 3 } else { rng.usize(..3) }];
            let curve = Recipe { form, ..Recipe::moderate(rng, 4) }.curve(rng);
            let tidy = crate::refine(&curve, 0, &[]).unwrap();
            let mapped =
                Curve::make_compatible(&[&curve], UNIT, &Options::new()).unwrap().result.remove(0);
            assert_eq!((mapped.basis().domain(), mapped.net()), ((0.0, 1.0), tidy.net()));
            mapped
        };
        let curves = [draw(), draw(), draw()];
        let made = Curve::make_compatible(&curves.each_ref(), None, &Options::new()).unwrap();
        assert_eq!(made.error_bound, 0.0);
        for (old, new) in curves.iter().zip(&made.result) {
            assert_eq!(new.basis(), made.result[0].basis());
            assert_eq!(new.basis().periodic, curves.iter().all(|curve| curve.basis().periodic));
            Curve::new(new.basis(), new.net()).unwrap();
            assert!(if new.basis().periodic {
                sampled_distance(old, new, 3) < 1e-12
            } else {
                refinement_error(old, new) <= CONTRACT
            });
        }
    }
}

#[test]
fn the_bound_covers_knots_that_move_merge_or_reach_an_end() {
    let rng = &mut Rng::with_seed(2);
    for round in 0..300 {
        let mut draw = || {
            let curve =
                Recipe { form: FORMS[round % 3], span_decades: 3.0, ..Recipe::moderate(rng, 4) }
                    .curve(rng);
            Curve::make_compatible(&[&curve], UNIT, &Options::new()).unwrap().result.remove(0)
        };
        let curves = [draw(), draw()];
        let made =
            Curve::make_compatible(&curves.each_ref(), None, &with_knot_tolerance(0.03)).unwrap();
        for (old, new) in curves.iter().zip(&made.result) {
            assert_eq!(new.basis(), made.result[0].basis());
            Curve::new(new.basis(), new.net()).unwrap();
            assert!(sampled_distance(old, new, 6) <= made.error_bound + 1e-11);
            if FORMS[round % 3] == Form::Clamped && new.net().point_count() > 1 {
                assert_eq!(new.net().points[0], old.net().points[0]);
            }
        }
    }
}

#[test]
fn close_knots_of_one_curve_merge_without_a_jump() {
    let curve = zigzag(Basis::new(3, &knots(&[(0.0, 4), (0.5, 3), (0.5001, 2), (1.0, 4)])));
    let made = Curve::make_compatible(&[&curve], None, &with_knot_tolerance(0.001)).unwrap();
    assert_eq!(made.result[0].basis().knots, knots(&[(0.0, 4), (0.5, 3), (1.0, 4)]));
}

#[test]
fn along_a_direction_of_patches() {
    let rng = &mut Rng::with_seed(3);
    let patches = [2, 3].map(|degree| generate::patch(&[Recipe::plain(degree, 6, 3); 2], rng));
    let made =
        Patch::make_compatible(&patches.each_ref(), 1, UNIT, &Options::new()).unwrap().result;
    assert_eq!(made[0].basis(1), made[1].basis(1));
    for (old, new) in patches.iter().zip(&made) {
        let ((u, _), (start, end)) =
            (old.basis(0).unwrap().domain(), old.basis(1).unwrap().domain());
        assert_eq!(new.basis(0), old.basis(0));
        let expected = old.evaluate(&[u, start + 0.3 * (end - start)], 0).unwrap();
        testkit::assert_close(&new.evaluate(&[u, 0.3], 0).unwrap(), &expected, 1e-13);
    }
}

#[test]
fn refusals() {
    let [short, long] = [1.0, 2.0].map(|end| zigzag(Basis::new(1, &[0.0, 0.0, end, end])));
    assert_fails(
        Curve::make_compatible(&[&short, &long], None, &Options::new()),
        ErrorKind::Domain,
        "item 1: the domain [0.0, 2.0]",
    );
    assert_fails(
        Curve::make_compatible(&[], None, &Options::new()),
        ErrorKind::Count,
        "count is 0",
    );
    assert_fails(
        Curve::make_compatible(&[&short], Some((1.0, 1.0)), &Options::new()),
        ErrorKind::EmptyDomain,
        "1.0",
    );
    assert_fails(
        Curve::make_compatible(&[&short; 2], None, Options::new().set_max_values(15)),
        ErrorKind::Limit,
        "16",
    );
}

/// An outer knot takes the bits of a stored one only if that is the same knot to rounding.
#[test]
fn periodic_knots_that_are_close_stay_apart_at_any_scale() {
    for scale in [2_f64.powi(-70), 1.0, 2_f64.powi(70)] {
        let [first, second] = [0.5, 0.5 + 200.0 * f64::EPSILON].map(|middle| {
            let vector = [middle - 1.0, 0.0, middle, 1.0, 1.0 + middle].map(|knot| knot * scale);
            Curve::new(Basis::periodic(1, &vector), Net::new(1, &[1.0, 2.0, 1.0])).unwrap()
        });
        let both = Curve::make_compatible(&[&first, &second], None, &Options::new()).unwrap();
        assert_eq!(both.result[0].basis().knots[0], second.basis().knots[0]);
    }
}

/// Options that let each spline move by `distance`.
fn within(distance: f64) -> Options {
    let mut options = Options::new();
    options.set_compatible_tolerance(distance).unwrap();
    options
}

/// `count` smooth plane cubics of `points` points each, no two of which share a knot.
fn sections(count: usize, points: usize, rng: &mut Rng) -> Vec<Curve> {
    let section = |i: usize| {
        let spans = points - 3;
        let inside = (1..spans).map(|k| (k as f64 + 0.2 * rng.f64()) / spans as f64);
        let vector: Vec<f64> = [0.0; 4].into_iter().chain(inside).chain([1.0; 4]).collect();
        let basis = Basis::new(3, &vector);
        let phase = i as f64 / count as f64;
        let sites = basis.greville().unwrap();
        let net: Vec<f64> = sites.iter().flat_map(|&t| [t, (5.0 * t + phase).sin()]).collect();
        Curve::new(basis, Net::new(2, &net)).unwrap()
    };
    (0..count).map(section).collect()
}

#[test]
fn a_knot_tolerance_does_not_override_the_distance() {
    let [a, b] =
        [0.5, 0.54].map(|knot| zigzag(Basis::new(3, &knots(&[(0.0, 4), (knot, 1), (1.0, 4)]))));
    let mut options = within(1e-6);
    options.set_knot_tolerance(0.05).unwrap();
    let made = Curve::make_compatible(&[&a, &b], None, &options).unwrap();
    assert!(made.error_bound <= 1e-6, "{}", made.error_bound);
    for (old, new) in [&a, &b].into_iter().zip(&made.result) {
        assert!(sampled_distance(old, new, 20) <= made.error_bound + 1e-14);
    }
}

#[test]
fn the_distance_holds_under_all_options_together() {
    let rng = &mut Rng::with_seed(4);
    for round in 0..120 {
        let count = if round % 8 == 0 { 30 } else { 3 };
        let mut draw = || {
            let form = FORMS[if round % 5 == 0 { rng.usize(..3) } else { round % 3 }];
            Recipe { form, dim: 2, spans: rng.usize(1..4), ..Recipe::moderate(rng, 3) }.curve(rng)
        };
        let curves: Vec<_> = (0..count).map(|_| draw()).collect();
        let distance = [1e-16, 1e-9, 1e-3, 0.1][rng.usize(..4)];
        let mut options = within(distance);
        options.set_knot_tolerance([0.0, 1e-6, 0.05][rng.usize(..3)]).unwrap();
        options.set_keep_tangents(rng.bool());
        options.set_ends(if rng.bool() { Ends::Keep } else { Ends::Clamped });
        let all: Vec<_> = curves.iter().collect();
        let made = Curve::make_compatible(&all, UNIT, &options).unwrap();
        assert!(made.error_bound <= distance, "{} in round {round}", made.error_bound);
        for (old, new) in curves.iter().zip(&made.result) {
            assert_eq!(new.basis(), made.result[0].basis());
            Curve::new(new.basis(), new.net()).unwrap();
            let mapped = old.with_domain(0.0, 1.0).unwrap();
            assert!(sampled_distance(&mapped, new, 3) <= made.error_bound + 1e-12, "{round}");
        }
    }
}

#[test]
fn many_sections_never_meet_on_the_union_of_their_knots() {
    let curves = sections(100, 60, &mut Rng::with_seed(5));
    let all: Vec<_> = curves.iter().collect();
    for keep_tangents in [false, true] {
        // The sections hold 18,400 values, and on the union they would hold 1.7 million.
        let mut options = within(1e-4);
        options.set_max_values(40_000).set_keep_tangents(keep_tangents);
        let made = Curve::make_compatible(&all, None, &options).unwrap();
        assert!(made.error_bound <= 1e-4 && made.result[0].net().point_count() < 100);
        for (old, new) in curves.iter().zip(&made.result) {
            assert_eq!(new.basis(), made.result[0].basis());
            assert!(sampled_distance(old, new, 3) <= made.error_bound);
            if keep_tangents {
                assert_same_tangent(old, 0.0, new, 0.0);
                assert_same_tangent(old, 1.0, new, 1.0);
            }
        }
    }
}

#[test]
fn many_different_refinements_come_back_to_the_knots_that_they_share() {
    let rng = &mut Rng::with_seed(6);
    let vector = knots(&[(0.0, 4), (0.3, 1), (0.5, 3), (0.8, 2), (1.0, 4)]);
    let section = |_| {
        let points: Vec<f64> = (0..20).map(|_| rng.f64()).collect();
        let curve = Curve::new(Basis::new(3, &vector), Net::new(2, &points)).unwrap();
        crate::refine(&curve, 0, &generate::scattered_knots(curve.basis(), 20, rng)).unwrap()
    };
    let curves: Vec<_> = (0..60).map(section).collect();
    let made = Curve::make_compatible(&curves.iter().collect::<Vec<_>>(), None, &within(1e-9));
    assert_eq!(made.unwrap().result[0].basis().knots, vector);
}

#[test]
fn finding_common_knots_can_be_cancelled() {
    let curves = sections(3, 8, &mut Rng::with_seed(7));
    let all: Vec<_> = curves.iter().collect();
    for options in [Options::new(), with_knot_tolerance(0.05), within(1e-2)] {
        assert_cancels_at_every_poll(&options, |options| {
            Curve::make_compatible(&all, None, options)
        });
    }
}
