//! Constants keep their bits, and a point is accurate to its own size.

use bsrefine::{Basis, Curve, Method, Net, Options, Patch, Plan, Refinement};
use testkit::generate::{self, Form, Recipe, Rng, new_knots, repeat_periods, scattered_knots};
use testkit::oracle::{CONTRACT, Exact};
use testkit::{assert_close, bits, paths};

const CONVEX: [Method; 2] = [Method::Auto, Method::Blend];

/// `patch` with its coordinates and weights changed, and still periodic where it was.
fn changed(patch: &Patch, mut point: impl FnMut(&mut [f64], &mut f64)) -> Patch {
    let (bases, mut net): (Vec<_>, _) = (patch.bases().collect(), patch.net());
    let mut points = net.points.to_vec();
    let mut weights = net.weights.map_or(vec![1.0; net.point_count()], <[f64]>::to_vec);
    points.chunks_mut(net.dim).zip(&mut weights).for_each(|(at, weight)| point(at, weight));
    repeat_periods(&bases, net.dim, &mut points);
    repeat_periods(&bases, 1, &mut weights);
    (net.points, net.weights) = (&points, net.weights.map(|_| &weights[..]));
    Patch::new(&bases, net).unwrap()
}

/// The refinement of a patch of one direction on each path: as a curve, as a patch and by a plan.
fn every_way(patch: &Patch, refinement: Refinement) -> Vec<Curve> {
    let curve = Curve::new(patch.basis(0).unwrap(), patch.net()).unwrap();
    let mut all = Vec::new();
    for options in paths(&CONVEX) {
        all.push(curve.elevate_refine(refinement, &options).unwrap());
    }
    for options in paths(&[Method::Auto]) {
        let fine = patch.elevate_refine(&[refinement], &options).unwrap();
        let (plan, mut net) = (Plan::new(curve.basis(), refinement, &options).unwrap(), fine.net());
        all.push(Curve::new(plan.target(), net).unwrap());
        let (mut points, mut weights) = (vec![0.0; net.points.len()], vec![0.0; net.point_count()]);
        plan.apply(curve.net(), &mut points, &mut weights).unwrap();
        (net.points, net.weights) = (&points, net.weights.map(|_| &weights[..]));
        all.push(Curve::new(plan.target(), net).unwrap());
    }
    all
}

fn any_recipe(rng: &mut Rng) -> Recipe {
    let degree = [3, 3, 9, 28][rng.usize(..4)];
    let any = Recipe::any(rng, degree);
    if degree > 9 { Recipe { spans: 2, form: Form::Clamped, ..any } } else { any }
}

#[test]
fn a_constant_coordinate_or_weight_keeps_its_bits() {
    let rng = &mut Rng::with_seed(1);
    for round in 0..600 {
        let recipe = any_recipe(rng);
        let (axis, level) = (rng.usize(..recipe.dim), [5.0, 0.1, -0.0, -1e-300, 3e306][round % 5]);
        let weight = [None, Some(0.7), Some(3e-307)][round % 3];
        let patch = changed(&generate::patch(&[recipe], rng), |point, own| {
            (point[axis], *own) = (level, weight.unwrap_or(*own));
        });
        let knots = new_knots(patch.basis(0).unwrap(), [0, 1, 30][rng.usize(..3)], rng);
        for fine in every_way(&patch, Refinement::new([0, 1, 2, 5][rng.usize(..4)], &knots)) {
            let net = fine.net();
            let mut column = net.points[axis..].iter().step_by(net.dim);
            assert!(column.all(|x| x.to_bits() == level.to_bits()), "{patch:?}\n{fine:?}");
            let weights = net.weights.unwrap_or_default();
            assert!(weight.is_none_or(|weight| weights.iter().all(|&own| own == weight)));
        }
    }
}

#[test]
fn a_collapsed_edge_stays_one_point() {
    let rng = &mut Rng::with_seed(2);
    for round in 0..120 {
        let (across, along) =
            (Recipe { form: Form::Clamped, ..Recipe::any(rng, 4) }, Recipe::any(rng, 4));
        let direction = round % 2;
        let patch =
            generate::patch(&if direction == 0 { [along, across] } else { [across, along] }, rng);
        let on_edge = |patch: &Patch, i: usize| {
            let count = patch.basis(0).unwrap().point_count();
            if direction == 0 { i < count } else { i.is_multiple_of(count) }
        };
        let (pole, mut i) = (patch.net().points[..patch.net().dim].to_vec(), 0);
        let cone = changed(&patch, |point, _| {
            if on_edge(&patch, i) {
                point.copy_from_slice(&pole);
            }
            i += 1;
        });
        let knots: Vec<_> = cone.bases().map(|basis| new_knots(basis, 5, rng)).collect();
        for options in paths(&[Method::Auto]) {
            let fine = cone
                .elevate_refine(&[0, 1].map(|i| Refinement::new(1, &knots[i])), &options)
                .unwrap();
            let mut edge = fine
                .net()
                .points
                .chunks(pole.len())
                .enumerate()
                .filter(|(i, _)| on_edge(&fine, *i));
            assert!(edge.all(|(_, point)| bits(point) == bits(&pole)));
        }
    }
}

#[test]
fn far_points_of_tiny_weight_do_not_spoil_their_neighbours() {
    let rng = &mut Rng::with_seed(3);
    for round in 0..500 {
        let recipe = Recipe {
            weight_decades: Some(1.0),
            form: generate::FORMS[round % 2],
            ..any_recipe(rng)
        };
        let (decades, scale) =
            [(16.0, 1.0), (100.0, 1.0), (6.0, 1e-300), (30.0, 1e300)][round / 2 % 4];
        let patch = changed(&generate::patch(&[recipe], rng), |point, weight| {
            let far = if rng.u8(..3) == 0 { 10_f64.powf(decades * rng.f64()) } else { 1.0 };
            point.iter_mut().for_each(|x| *x *= far);
            *weight *= scale / far;
        });
        let basis = patch.basis(0).unwrap();
        let knots = if round % 25 == 0 && recipe.degree < 9 {
            scattered_knots(basis, 256, rng)
        } else {
            new_knots(basis, [0, 1, 12][rng.usize(..3)], rng)
        };
        let all = every_way(&patch, Refinement::new(rng.usize(..3), &knots));
        let exact = Exact::new(&patch, &all[0]);
        for fine in &all {
            assert!(
                exact.own_error(fine) <= CONTRACT,
                "{:e}\n{patch:?}\n{knots:?}",
                exact.own_error(fine)
            );
        }
    }
}

#[test]
fn a_semicircle_in_one_span() {
    let e = 1.2e-16;
    let (points, weights) = ([0.0, 1.0, 1.0 / e, 0.0, 0.0, -1.0], [1.0, e, 1.0]);
    let arc = Curve::new(
        Basis::new(2, &[0.0, 0.0, 0.0, 1.0, 1.0, 1.0]),
        Net::rational(2, &points, &weights),
    )
    .unwrap();
    let patch = Patch::new(&[arc.basis()], arc.net()).unwrap();
    let single = arc.insert_knot(0.5, 1).unwrap();
    for fine in every_way(&patch, Refinement::new(0, &[0.5])).iter().chain([&single]) {
        assert_close(fine.net().points, &[0.0, 1.0, 1.0, 1.0, 1.0, -1.0, 0.0, -1.0], 1e-15);
    }
    let wrong = [0.0, 1.0, 1.0, 1.0, 2.0, -1.0, 0.0, -1.0];
    let wrong = Curve::new(single.basis(), Net::rational(2, &wrong, single.net().weights.unwrap()))
        .unwrap();
    let exact = Exact::new(&arc, &wrong);
    assert!(exact.error(&wrong) <= CONTRACT && exact.own_error(&wrong) > 0.4, "the oracle sees it");
    assert_close(
        arc.split(&[0.5], &Options::new()).unwrap()[1].net().points,
        &[1.0, 0.0, 1.0, -1.0, 0.0, -1.0],
        1e-15,
    );
}
