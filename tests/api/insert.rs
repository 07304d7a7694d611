use crate::{assert_fails, refine, refine_exactly, refine_exactly_with};
use bsrefine::{Basis, Curve, ErrorKind, KnotMode, Net, Refinement};
use testkit::generate::{FORMS, Recipe, Rng, new_knots, zigzag};
use testkit::oracle::{CONTRACT, refinement_error};
use testkit::{bits, every_path, knots};

#[test]
fn at_the_end_of_an_unclamped_domain() {
    let basis = Basis::new(2, &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    let curve = Curve::new(basis, Net::new(2, &[0.0, 0.0, 1.0, 1.0, 2.0, 1.0, 3.0, 0.0])).unwrap();
    let expected = [0.0, 0.0, 1.0, 1.0, 2.0, 1.0, 2.5, 0.5, 3.0, 0.0];
    assert_eq!(curve.insert_knot(4.0, 1).unwrap().net().points, expected);
    for options in every_path() {
        assert_eq!(
            curve.elevate_refine(Refinement::new(0, &[4.0]), &options).unwrap().net().points,
            expected
        );
    }
}

#[test]
fn the_span_search_ends_at_the_end_of_the_domain() {
    let curve = zigzag(Basis::new(2, &[0.0, 1.0, 1.3, 2.1, 3.6, 4.0]));
    let fine = refine_exactly(&curve, 0, &[2.1]);
    testkit::assert_close(
        &curve.evaluate(&[2.1], 0).unwrap(),
        &fine.evaluate(&[2.1], 0).unwrap(),
        4e-14,
    );
}

#[test]
fn beside_a_knot() {
    let curve = zigzag(Basis::new(3, &[0.0, 0.0, 0.0, 0.0, 1.0, 2.0, 3.0, 3.0, 3.0, 3.0]));
    for near in [2.0 - 1e-12, 2.0 + 1e-12] {
        let at_least = |tolerance: f64| {
            refine_exactly_with(&curve, Refinement::new(0, &[near; 3]), |options| {
                options.set_knot_mode(KnotMode::AtLeast).set_knot_tolerance(tolerance).unwrap();
            })
        };
        assert_eq!(at_least(1e-9).basis().knots, knots(&[(0.0, 4), (1.0, 1), (2.0, 3), (3.0, 4)]));
        let mut expected = [curve.basis().knots, &[near; 3]].concat();
        expected.sort_by(f64::total_cmp);
        assert_eq!(at_least(0.0).basis().knots, expected);
    }
}

#[test]
fn snapping_takes_the_nearest_knot_and_reaches_just_outside_the_domain() {
    let curve = zigzag(Basis::new(2, &[-2.0, -1.0, 0.0, 1.0, 1.25, 3.0, 4.0, 5.0]));
    let snapped = |knot: f64| {
        let fine =
            curve.elevate_refine(Refinement::new(0, &[knot]), &crate::with_knot_tolerance(0.25))?;
        Ok(*fine
            .basis()
            .knots
            .iter()
            .zip(curve.basis().knots)
            .find(|(new, old)| new != old)
            .unwrap()
            .0)
    };
    for (knot, home) in [
        (1.1, 1.0),
        (1.15, 1.25),
        (1.125, 1.0),
        (1.5, 1.25),
        (1.51, 1.51),
        (-0.25, 0.0),
        (3.2, 3.0),
    ] {
        assert_eq!(snapped(knot), Ok(home));
    }
    assert_fails(snapped(-1.0), ErrorKind::Domain, "-1.0");
}

#[test]
fn a_saturated_knot() {
    let curve = zigzag(Basis::new(2, &knots(&[(0.0, 3), (0.5, 2), (1.0, 3)])));
    let full = curve.insert_knot(0.5, 1).unwrap();
    assert_eq!(full.basis().knots, knots(&[(0.0, 3), (0.5, 3), (1.0, 3)]));
    assert_eq!(refinement_error(&curve, &full), 0.0);
    assert_fails(
        full.insert_knot(0.5, 1),
        ErrorKind::Multiplicity,
        "0.5 at index 3 has multiplicity 4",
    );
    assert_fails(curve.insert_knot(0.5, 4), ErrorKind::Multiplicity, "multiplicity 6");
    assert_fails(curve.insert_knot(0.25, usize::MAX), ErrorKind::Multiplicity, "0.25");
    assert_fails(curve.insert_knot(1.0, 1), ErrorKind::Multiplicity, "1.0");
    assert_fails(refine(&curve, 1, &[0.5, 0.5]), ErrorKind::Multiplicity, "multiplicity 5");
    let long = Recipe::plain(2, 200, 1).curve(&mut Rng::with_seed(1));
    let knot = long.basis().knots[100];
    assert!(long.insert_knot(knot, 2).is_ok());
    assert_fails(long.insert_knot(knot, 3), ErrorKind::Multiplicity, "index 100");
}

#[test]
fn zero_times_copies_but_still_checks_the_knot() {
    let curve = zigzag(Basis::new(1, &[0.0, 0.0, 1.0, 1.0]));
    assert_eq!(curve.insert_knot(0.5, 0).unwrap(), curve);
    assert_fails(curve.insert_knot(1.5, 0), ErrorKind::Domain, "1.5");
    assert_fails(curve.insert_knot(f64::NAN, 1), ErrorKind::NotFinite, "NaN");
    assert_fails(refine(&curve, 0, &[0.5, -0.5]), ErrorKind::Domain, "new knots[1] = -0.5");
    assert_fails(refine(&curve, 0, &[0.2, f64::NAN, 0.5]), ErrorKind::NotFinite, "new knots[1]");
}

#[test]
fn negative_zero_is_zero() {
    let curve = zigzag(Basis::new(1, &[-1.0, -1.0, 0.0, 1.0, 1.0]));
    let doubled = refine_exactly(&curve, 0, &[-0.0]);
    assert_fails(doubled.insert_knot(0.0, 1), ErrorKind::Multiplicity, "multiplicity 3");
    assert_eq!(
        refine_exactly(&doubled, 1, &[]).basis().knots,
        knots(&[(-1.0, 3), (0.0, 3), (1.0, 3)])
    );
}

#[test]
fn several_times_at_once() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..400 {
        let curve = Recipe { form: FORMS[rng.usize(..2)], ..Recipe::any(rng, 7) }.curve(rng);
        let Some(&knot) = new_knots(curve.basis(), 1, rng).first() else { continue };
        let room = curve.basis().degree + 1
            - curve.basis().knots.iter().filter(|&&other| other == knot).count();
        let times = rng.usize(1..=room);
        let fine = curve.insert_knot(knot, times).unwrap();
        assert_eq!(fine.net().point_count(), curve.net().point_count() + times);
        assert!(refinement_error(&curve, &fine) <= CONTRACT);
    }
}

#[test]
fn unaffected_points_keep_their_bits() {
    let rng = &mut Rng::with_seed(3);
    let mut checked = 0;
    for _ in 0..300 {
        let plain = Recipe { spans: rng.usize(1..60), ..Recipe::any(rng, 6) }.curve(rng);
        let (basis, mut net) = (plain.basis(), plain.net());
        let points: Vec<f64> =
            net.points.iter().map(|&x| if x < -0.5 { -0.0 } else { x }).collect();
        net.points = &points;
        let (curve, p) = (Curve::new(basis, net).unwrap(), basis.degree);
        let added = new_knots(basis, rng.usize(..12), rng);
        for options in every_path() {
            let fine = curve.elevate_refine(Refinement::new(0, &added), &options).unwrap();
            let stored = |net: Net, i: usize| {
                (bits(&net.points[i * net.dim..][..net.dim]), net.weights.map(|w| w[i].to_bits()))
            };
            for (j, support) in fine.basis().knots.windows(p + 2).enumerate() {
                // With the same inner knots, a point is the same unless it lies across a jump.
                let same = |old: &[f64]| {
                    old[1..=p] == support[1..=p]
                        && old[0] <= support[0]
                        && support[p + 1] <= old[p + 1]
                };
                if let Some(i) = basis.knots.windows(p + 2).position(same) {
                    assert_eq!(
                        stored(fine.net(), j),
                        stored(net, i),
                        "{j} {options:?} {added:?} {curve:?}"
                    );
                    checked += 1;
                }
            }
        }
    }
    assert!(checked > 10_000);
}

#[test]
fn one_copy_too_many_is_refused_at_each_degree() {
    for degree in 0..6 {
        let curve = zigzag(Basis::new(degree, &knots(&[(0.0, degree + 1), (1.0, degree + 1)])));
        let words = format!("multiplicity {}, above degree + 1 = {}", degree + 2, degree + 1);
        assert_fails(refine(&curve, 0, &vec![0.5; degree + 2]), ErrorKind::Multiplicity, &words);
        assert_fails(curve.insert_knot(0.5, degree + 2), ErrorKind::Multiplicity, &words);
    }
}

#[test]
fn close_even_knots_whose_roundings_all_go_one_way() {
    let line = Basis::new(1, &[0.0, 0.0, 3.0, 3.0]);
    let rational = Curve::new(line, Net::rational(2, &[0.0, 0.0, 1.0, 1.0], &[1.0, 2.0])).unwrap();
    let polynomial = Curve::new(line, Net::new(1, &[1.03, 0.03])).unwrap();
    for count in [32, 48, 80, 100, 256] {
        for (curve, gap) in [(&rational, 1e-12), (&polynomial, 3.3e-16)] {
            let knots: Vec<f64> = (1..=count).map(|i| f64::from(i) * gap).collect();
            crate::refine_exactly(curve, 0, &knots);
        }
    }
}
