//! The accuracy contract where the sweeps run: every degree, dimension and form of the ends.

use bsrefine::{Basis, Curve, Ends, ErrorKind, Method, Net, Options, Refinement};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use testkit::generate::{FORMS, Form, Recipe, Rng, repeat_periods, scaled, scattered_knots};
use testkit::oracle::{CONTRACT, Exact};
use testkit::{bits, paths};

/// Refines by the default method on every instruction set, and holds the results to the contract: a
/// rational point to its own size. Blend rows must give the same knots. Returns the results.
#[track_caller]
fn refine_within_contract(curve: &Curve, raise_by: usize, knots: &[f64], ends: Ends) -> Vec<Curve> {
    let refinement = Refinement::new(raise_by, knots);
    let by_rows =
        curve.elevate_refine(refinement, Options::new().set_method(Method::Blend).set_ends(ends));
    let by_rows = by_rows.unwrap();
    let exact = Exact::new(curve, &by_rows);
    let mut results = Vec::new();
    for mut options in paths(&[Method::Auto]) {
        let fine = curve.elevate_refine(refinement, options.set_ends(ends)).unwrap();
        assert_eq!(fine.basis(), by_rows.basis());
        Curve::new(fine.basis(), fine.net()).expect("a result is valid input");
        let is_rational = curve.net().weights.is_some();
        let error = if is_rational { exact.own_error(&fine) } else { exact.error(&fine) };
        assert!(error <= CONTRACT, "error {error:e}\n{options:?}\n{refinement:?}\n{curve:?}");
        results.push(fine);
    }
    results
}

/// `curve` with each point and weight changed, and still periodic if it was.
fn changed(curve: &Curve, mut change: impl FnMut(&mut [f64], &mut f64)) -> Curve {
    let mut net = curve.net();
    let mut points = net.points.to_vec();
    let mut weights = net.weights.map_or(vec![1.0; net.point_count()], <[f64]>::to_vec);
    for (point, weight) in points.chunks_mut(net.dim).zip(&mut weights) {
        change(point, weight);
    }
    repeat_periods(&[curve.basis()], net.dim, &mut points);
    repeat_periods(&[curve.basis()], 1, &mut weights);
    net.points = &points;
    net.weights = net.weights.map(|_| &weights[..]);
    Curve::new(curve.basis(), net).unwrap()
}

/// `count` new knots inside the domain. For a periodic curve, their twins are exact.
fn inner_knots(curve: &Curve, count: usize, rng: &mut Rng) -> Vec<f64> {
    let basis = curve.basis();
    let (start, end) = basis.domain();
    let grid = 2_f64.powi(36);
    let mut knots = scattered_knots(basis, count, rng);
    if basis.periodic {
        knots = knots.iter().map(|knot| (knot * grid).round() / grid).collect();
        knots.dedup();
        knots.retain(|knot| start < *knot && *knot < end && !basis.knots.contains(knot));
    }
    knots
}

#[test]
fn every_dimension_and_form_of_the_ends() {
    let rng = &mut Rng::with_seed(1);
    for round in 0..700 {
        let any = Recipe::any(rng, 6);
        let dim = [1, 2, 3, 3, 4, 5, 7, 9, 13][round % 9];
        let curve = Recipe { degree: any.degree + 1, dim, ..any }.curve(rng);
        let knots = inner_knots(&curve, [0, 3, 12][rng.usize(..3)], rng);
        let ends = if rng.u8(..3) == 0 { Ends::Clamped } else { Ends::Keep };
        refine_within_contract(&curve, [0, 1, 1, 2, 4][rng.usize(..5)], &knots, ends);
    }
}

#[test]
fn every_degree_with_any_multiplicities() {
    let rng = &mut Rng::with_seed(2);
    for degree in 4..=25 {
        let recipe = Recipe {
            form: if degree < 16 { FORMS[degree % 3] } else { Form::Clamped },
            multiplicity: [1, 3, 65][rng.usize(..3)],
            span_decades: [0.0, 9.0][rng.usize(..2)],
            weight_decades: [None, Some(12.0)][degree % 2],
            ..Recipe::plain(degree, degree + 5, 1)
        };
        let curve = recipe.curve(rng);
        let raise_by = rng.usize(1..=3);
        let knots = inner_knots(&curve, if degree + raise_by <= 25 { 3 } else { 0 }, rng);
        refine_within_contract(&curve, raise_by, &knots, Ends::Keep);
    }
}

/// Even knots give each cut the same shares, so their rounding adds up. A raise by many takes as many
/// passes.
#[test]
fn even_knots_and_large_raises() {
    let rng = &mut Rng::with_seed(3);
    for (degree, raise_by, spans) in [(25, 1, 27), (14, 8, 16), (4, 60, 3), (25, 39, 2)] {
        let breaks = (0..=spans).map(|i| 0.1 * f64::from(i));
        let mut knots = vec![0.0; degree];
        knots.extend(breaks);
        knots.extend(vec![knots[knots.len() - 1]; degree]);
        let basis = Basis::new(degree, &knots);
        let points: Vec<f64> = (0..basis.point_count()).map(|_| 1.0 - 0.1 * rng.f64()).collect();
        let weights: Vec<f64> = points.iter().map(|_| 1.0 + rng.f64()).collect();
        for net in [Net::new(1, &points), Net::rational(1, &points, &weights)] {
            refine_within_contract(&Curve::new(basis, net).unwrap(), raise_by, &[], Ends::Keep);
        }
    }
}

/// A point is cut once for each new knot in its span, and these are the most that a sweep takes.
#[test]
fn a_rational_span_cut_into_257_parts() {
    let rng = &mut Rng::with_seed(4);
    for round in 0..24 {
        let degree = 1 + round % 6;
        let weight_decades = Some([0.01, 1.0, 12.0][rng.usize(..3)]);
        let curve = Recipe { weight_decades, ..Recipe::plain(degree, degree + 1, 1) }.curve(rng);
        let curve = changed(&curve, |point, _| point[0] = 1.0 + 0.1 * point[0]);
        refine_within_contract(
            &curve,
            round % 2,
            &curve.basis().uniform_knots(257).unwrap(),
            Ends::Keep,
        );
    }
}

#[test]
fn rational_curves_on_both_sides_of_the_range_of_homogeneous_points() {
    let rng = &mut Rng::with_seed(5);
    for weight_scale in [1e-70, 1e-58, 1.0, 1e98, 1e110] {
        for point_scale in [1e-290, 1e-100, 1e99, 1e101, 1e290] {
            for degree in [2, 3, 6] {
                let recipe = Recipe { weight_decades: Some(2.0), ..Recipe::plain(degree, 9, 3) };
                let curve = changed(&scaled(&recipe.curve(rng), 1.0, point_scale), |_, weight| {
                    *weight *= weight_scale;
                });
                let knots = inner_knots(&curve, 4, rng);
                refine_within_contract(&curve, rng.usize(..3), &knots, Ends::Keep);
            }
        }
    }
}

#[test]
fn constants_keep_their_bits_in_every_part_of_a_wide_point() {
    let rng = &mut Rng::with_seed(6);
    for round in 0..300 {
        let any = Recipe::moderate(rng, 7);
        let recipe = Recipe { degree: any.degree + 1, dim: rng.usize(1..=12), ..any };
        let axis = rng.usize(..recipe.dim);
        let level = [0.1, -0.0, 0.0, -7e-300, 3e99][round % 5];
        let has_one_weight = rng.bool();
        let curve = changed(&recipe.curve(rng), |point, weight| {
            point[axis] = level;
            *weight = if has_one_weight { 0.7 } else { *weight };
        });
        let knots = inner_knots(&curve, 8 * rng.usize(..2), rng);
        let ends = [Ends::Keep, Ends::Clamped][round % 2];
        for fine in refine_within_contract(&curve, rng.usize(..4), &knots, ends) {
            let net = fine.net();
            let mut column = net.points[axis..].iter().step_by(net.dim);
            assert!(column.all(|x| x.to_bits() == level.to_bits()), "{curve:?}\n{fine:?}");
            assert!(!has_one_weight || net.weights.unwrap_or_default().iter().all(|&w| w == 0.7));
        }
    }
}

#[test]
fn a_rational_point_that_keeps_its_knots_keeps_its_bits() {
    let rng = &mut Rng::with_seed(7);
    let mut kept = 0;
    for round in 0..60 {
        let degree = 1 + round % 7;
        let plain = Recipe::plain(degree, 40, 1 + round % 4);
        let curve = Recipe { weight_decades: Some(1.0), ..plain }.curve(rng);
        let old = curve.basis().knots;
        let mut knots = inner_knots(&curve, 4, rng);
        knots.extend(vec![old[20]; degree]);
        for fine in refine_within_contract(&curve, 0, &knots, Ends::Keep) {
            let (source, result) = (curve.net(), fine.net());
            for j in 0..result.point_count() {
                let own = &fine.basis().knots[j + 1..][..degree];
                let Some(i) = old[1..].windows(degree).position(|other| other == own) else {
                    continue;
                };
                let point = |net: Net<'_>, at: usize| bits(&net.points[at * net.dim..][..net.dim]);
                assert_eq!(point(result, j), point(source, i));
                assert_eq!(result.weights.unwrap()[j], source.weights.unwrap()[i]);
                kept += 1;
            }
        }
    }
    assert!(kept > 500, "{kept}");
}

/// All methods are accurate, so only the last bits show that a curve has not fallen back on blend rows.
#[test]
fn the_sweeps_take_every_kind_of_curve() {
    let rng = &mut Rng::with_seed(8);
    for form in FORMS {
        for (degree, dim) in [(2, 1), (3, 3), (3, 6), (5, 2), (24, 3)] {
            for weight_decades in [None, Some(1.0)] {
                let curve =
                    Recipe { form, weight_decades, ..Recipe::plain(degree, 90, dim) }.curve(rng);
                let knots = inner_knots(&curve, 30, rng);
                let [own, blend] = [Method::Auto, Method::Blend].map(|method| {
                    curve
                        .elevate_refine(
                            Refinement::new(1, &knots),
                            Options::new().set_method(method),
                        )
                        .unwrap()
                });
                assert!(own != blend, "{form:?}, degree {degree}, {dim}D, {weight_decades:?}");
            }
        }
    }
}

#[test]
fn a_long_curve_can_be_cancelled_in_every_kernel() {
    let rng = &mut Rng::with_seed(9);
    let count = 100_000;
    for (method, degree, raise_by, added) in [
        (Method::Auto, 3, 1, 0),
        (Method::Auto, 5, 1, 0),
        (Method::Auto, 3, 0, count),
        (Method::Blend, 3, 1, 0),
        (Method::Derivative, 3, 1, 0),
    ] {
        let curve = Recipe::plain(degree, count, 2).curve(rng);
        let knots = scattered_knots(curve.basis(), added, rng);
        let refinement = Refinement::new(raise_by, &knots);
        let plain = curve.elevate_refine(refinement, Options::new().set_method(method)).unwrap();
        // Poll 0 never comes, so the first run is not cancelled.
        for stop_at in [0, 1, 3] {
            let polls = Arc::new(AtomicUsize::new(0));
            let counter = Arc::clone(&polls);
            let mut options = Options::new();
            options.set_method(method);
            options
                .set_cancel(Some(Arc::new(move || counter.fetch_add(1, Relaxed) + 1 == stop_at)));
            match curve.elevate_refine(refinement, &options) {
                Ok(fine) => assert!(stop_at == 0 && fine == plain, "{method:?}, degree {degree}"),
                Err(error) => {
                    assert_eq!(error.kind(), ErrorKind::Cancelled);
                    assert_eq!(polls.load(Relaxed), stop_at);
                }
            }
        }
    }
}
