//! The exact operations around refinement.

use crate::assert_fails;
use bsrefine::{Basis, Curve, ErrorKind, Net, Options, Patch, Plan, Refinement, Slice};
use testkit::generate::{self, Form, Recipe, Rng, new_knots, zigzag};
use testkit::oracle::{CONTRACT, refinement_error};
use testkit::shape::{Shape, largest};
use testkit::{assert_close, bits, knots};

const DEFAULTS: &Options = &Options::new();

fn any_patch(directions: usize, rng: &mut Rng) -> Patch {
    generate::patch(
        &(0..directions)
            .map(|_| Recipe { spans: 3, ..Recipe::moderate(rng, 4) })
            .collect::<Vec<_>>(),
        rng,
    )
}

fn any_site(patch: &Patch, rng: &mut Rng) -> Vec<f64> {
    patch
        .bases()
        .map(|basis| basis.domain())
        .map(|(start, end)| start + (end - start) * rng.f64())
        .collect()
}

#[track_caller]
fn assert_valid(patch: &Patch) {
    Patch::new(&patch.bases().collect::<Vec<_>>(), patch.net()).unwrap();
}

#[test]
fn reversing_and_mapping_keep_every_point() {
    let rng = &mut Rng::with_seed(1);
    for round in 0..400 {
        let (patch, direction) = (any_patch(1 + round % 3, rng), rng.usize(..1 + round % 3));
        let (site, (a, b)) = (any_site(&patch, rng), patch.basis(direction).unwrap().domain());
        let (reversed, mapped) =
            (patch.reverse(direction).unwrap(), patch.with_domain(direction, -0.1, 7.3).unwrap());
        let places = [
            (&reversed, (a, b), a + b - site[direction]),
            (&mapped, (-0.1, 7.3), -0.1 + 7.4 * (site[direction] - a) / (b - a)),
        ];
        for (made, domain, parameter) in places {
            assert_valid(made);
            let (basis, mut own) = (made.basis(direction).unwrap(), site.clone());
            assert_eq!(
                (basis.domain(), basis.periodic),
                (domain, patch.basis(direction).unwrap().periodic)
            );
            own[direction] = parameter;
            assert_close(&Shape::from(made).point(&own), &Shape::from(&patch).point(&site), 1e-12);
        }
        assert_eq!(
            (mapped.net(), reversed.reverse(direction).unwrap().net()),
            (patch.net(), patch.net())
        );
    }
}

#[test]
fn knots_that_would_round_together_stay_apart() {
    let vector = knots(&[(0.0, 2), (1e-20, 2), (2e-20, 2), (0.5, 1), (1.0, 2)]);
    let curve = zigzag(Basis::new(1, &vector));
    for made in [curve.reverse().unwrap(), curve.with_domain(5.0, 6.0).unwrap()] {
        assert_eq!(made.basis().span_count(), Ok(4));
    }
    assert_fails(
        curve.with_domain(1.0, 1.0_f64.next_up()),
        ErrorKind::EmptyDomain,
        "too few doubles",
    );
    assert_fails(curve.with_domain(1.0, 0.0), ErrorKind::EmptyDomain, "[1.0, 0.0]");
    assert_fails(curve.with_domain(0.0, f64::NAN), ErrorKind::NotFinite, "domain[1]");
}

#[test]
fn permuting_reorders_the_parameters() {
    let rng = &mut Rng::with_seed(2);
    for order in [&[0][..], &[1, 0], &[0, 1], &[2, 0, 1], &[1, 0, 2], &[2, 1, 0]].repeat(10) {
        let patch = any_patch(order.len(), rng);
        let (turned, site) = (patch.permute(order).unwrap(), any_site(&patch, rng));
        assert!(turned.bases().eq(order.iter().map(|&i| patch.basis(i).unwrap())));
        let own: Vec<f64> = order.iter().map(|&i| site[i]).collect();
        assert_close(&Shape::from(&turned).point(&own), &Shape::from(&patch).point(&site), 1e-14);
    }
    let surface = any_patch(2, rng);
    assert_fails(surface.permute(&[1, 1]), ErrorKind::Argument, "order 1: the direction is 1");
    assert_fails(surface.permute(&[2, 0]), ErrorKind::Argument, "permutation");
    assert_fails(surface.permute(&[0]), ErrorKind::Count, "order");
}

#[test]
fn a_slice_is_the_exact_boundary_of_the_trimmed_patch() {
    let rng = &mut Rng::with_seed(3);
    for round in 0..200 {
        let directions = 2 + round % 2;
        let (patch, direction) = (any_patch(directions, rng), rng.usize(..directions));
        let slice = |patch: &Patch, x: f64| match patch.slice(direction, x).unwrap() {
            Slice::Curve(curve) if directions == 2 => {
                Patch::new(&[curve.basis()], curve.net()).unwrap()
            }
            Slice::Patch(section) if directions == 3 => section,
            other => panic!("{other:?}"),
        };
        let (x, end) =
            (any_site(&patch, rng)[direction], patch.basis(direction).unwrap().domain().1);
        let part = patch.trim(direction, x, end, DEFAULTS).unwrap();
        assert!(refinement_error(&patch, &part) <= CONTRACT);
        let (own, boundary) = (slice(&patch, x), slice(&part, x));
        assert_valid(&own);
        assert_close(own.net().points, boundary.net().points, CONTRACT);
        let mut order: Vec<_> = (0..directions).filter(|&i| i != direction).collect();
        order.push(direction);
        assert!(
            bits(part.permute(&order).unwrap().net().points)
                .starts_with(&bits(boundary.net().points))
        );
    }
    assert_fails(
        any_patch(1, rng).slice(0, 0.0),
        ErrorKind::Unsupported,
        "two or three directions",
    );
    let line = Basis::new(1, &[0.0, 0.0, 1.0, 1.0]);
    assert_fails(
        Patch::new(&[line, line], Net::new(1, &[0.0; 4])).unwrap().slice(1, 2.0),
        ErrorKind::Domain,
        "2.0",
    );
}

#[test]
fn a_moved_seam_keeps_the_curve() {
    let rng = &mut Rng::with_seed(4);
    for round in 0..600 {
        let mut curve = Recipe { form: Form::Periodic, ..Recipe::moderate(rng, 5) }.curve(rng);
        if round % 4 == 0 {
            curve = curve
                .elevate_refine(
                    Refinement::default(),
                    Options::new().set_ends(bsrefine::Ends::Clamped),
                )
                .unwrap();
        }
        let (start, end) = curve.basis().domain();
        let inside = if rng.bool() {
            curve.basis().knots[rng.usize(curve.basis().degree..curve.basis().point_count())]
        } else {
            start + (end - start) * rng.f64()
        };
        let seam = inside + (end - start) * [0.0, 0.0, 1.0, -2.0][rng.usize(..4)];
        let moved = curve.move_seam(seam, DEFAULTS).unwrap();
        Curve::new(moved.basis(), moved.net()).unwrap();
        assert!(moved.basis().periodic && moved.basis().domain().0 == seam);
        assert!((moved.basis().domain().1 - seam - (end - start)).abs() < 1e-14);
        let sites: Vec<f64> = (0..9).map(|_| start + (end - start) * rng.f64()).collect();
        assert_close(
            &moved.evaluate(&sites, 0).unwrap(),
            &curve.evaluate(&sites, 0).unwrap(),
            1e-11,
        );
    }
    assert_fails(
        zigzag(Basis::new(0, &[0.0, 1.0])).move_seam(0.5, DEFAULTS),
        ErrorKind::Unsupported,
        "make_periodic",
    );
}

#[test]
fn an_extension_holds_the_original() {
    let rng = &mut Rng::with_seed(5);
    for round in 0..300 {
        let (patch, direction) = (any_patch(1 + round % 2, rng), rng.usize(..1 + round % 2));
        let (a, b) = patch.basis(direction).unwrap().domain();
        let [below, above] = [0; 2].map(|_| [0.0, 0.003 * rng.f64()][rng.usize(..2)]);
        let wider = patch.extend(direction, a - below, b + above, DEFAULTS).unwrap();
        let basis = wider.basis(direction).unwrap();
        assert_eq!(
            (basis.domain(), basis.span_count()),
            ((a - below, b + above), patch.basis(direction).unwrap().span_count())
        );
        assert!(refinement_error(&patch, &wider) <= 2.0 * CONTRACT);
    }
    let parabola =
        Curve::new(Basis::new(2, &[0.0, 0.0, 0.0, 1.0, 1.0, 1.0]), Net::new(1, &[0.0, 0.0, 1.0]))
            .unwrap();
    assert_eq!(parabola.extend(-1.0, 3.0, DEFAULTS).unwrap().net().points, [1.0, -3.0, 9.0]);
    assert_fails(parabola.extend(0.5, 3.0, DEFAULTS), ErrorKind::Domain, "trim");
    let line = Curve::new(
        Basis::new(1, &[0.0, 0.0, 1.0, 1.0]),
        Net::rational(1, &[0.0, 1.0], &[2.0, 1.0]),
    )
    .unwrap();
    assert_fails(line.extend(0.0, 3.0, DEFAULTS), ErrorKind::Weight, "weights[1] = -1.0");
}

#[test]
fn derivative_patches_agree_with_evaluation_to_second_order() {
    let rng = &mut Rng::with_seed(6);
    for round in 0..150 {
        let (directions, any) = (1 + round % 3, any_patch(1 + round % 3, rng));
        let patch =
            Patch::new(&any.bases().collect::<Vec<_>>(), Net::new(any.net().dim, any.net().points))
                .unwrap();
        let (site, firsts) =
            (any_site(&patch, rng), (0..directions).map(|d| patch.derivative(d).unwrap()));
        let seconds = firsts
            .clone()
            .enumerate()
            .flat_map(|(d, first)| (d..directions).map(move |e| first.derivative(e).unwrap()));
        let all: Vec<Patch> = [patch.clone()].into_iter().chain(firsts).chain(seconds).collect();
        let expected: Vec<f64> = all
            .iter()
            .inspect(|own| assert_valid(own))
            .flat_map(|own| Shape::from(own).point(&site))
            .collect();
        assert_close(&patch.evaluate(&site, 2).unwrap(), &expected, 1e-12 * largest(&expected));
    }
}

#[test]
fn second_derivatives_of_a_known_rational_surface() {
    // u v / (1 + u + 2 v) at (1, 1).
    let line = Basis::new(1, &[0.0, 0.0, 1.0, 1.0]);
    let patch =
        Patch::new(&[line, line], Net::rational(1, &[0.0, 0.0, 0.0, 0.25], &[1.0, 2.0, 3.0, 4.0]))
            .unwrap();
    assert_close(
        &patch.evaluate(&[1.0, 1.0], 2).unwrap(),
        &[0.25, 3.0 / 16.0, 0.125, -3.0 / 32.0, 0.125, -0.125],
        1e-15,
    );
    assert_fails(patch.derivative(0), ErrorKind::Unsupported, "polynomial");
}

#[test]
fn many_sites_in_any_order_agree_with_de_boor() {
    let rng = &mut Rng::with_seed(7);
    for round in 0..120 {
        let recipes: Vec<_> =
            (0..1 + round % 2).map(|_| Recipe { spans: 40, ..Recipe::any(rng, 5) }).collect();
        let patch = generate::patch(&recipes, rng);
        let mut sites: Vec<_> = (0..rng.usize(1..400)).map(|_| any_site(&patch, rng)).collect();
        if rng.bool() {
            sites.sort_by(|a, b| a[0].total_cmp(&b[0]));
        }
        let expected: Vec<f64> =
            sites.iter().flat_map(|site| Shape::from(&patch).point(site)).collect();
        assert_close(&patch.evaluate(&sites.concat(), 0).unwrap(), &expected, CONTRACT);
    }
}

#[test]
fn greville_abscissae_give_the_parameter() {
    let rng = &mut Rng::with_seed(8);
    for _ in 0..200 {
        let patch = any_patch(1, rng);
        let basis = Basis::new(patch.basis(0).unwrap().degree, patch.basis(0).unwrap().knots);
        let (abscissae, site) = (basis.greville().unwrap(), any_site(&patch, rng));
        let point = Shape { bases: vec![basis], net: Net::new(1, &abscissae) }.point(&site);
        assert!(abscissae.is_sorted() && (basis.degree == 0 || (point[0] - site[0]).abs() < 1e-14));
    }
    assert_eq!(Basis::new(0, &[0.0, 1.0, 4.0]).greville().unwrap(), [0.5, 2.5]);
    assert_eq!(Basis::new(3, &knots(&[(0.1, 4), (0.7, 4)])).greville().unwrap()[3], 0.7);
}

#[test]
fn the_tensor_matrix_and_its_transpose_agree_with_the_plans() {
    let rng = &mut Rng::with_seed(9);
    for round in 0..60 {
        let patch = any_patch(1 + round % 3, rng);
        let plans: Vec<_> = patch
            .bases()
            .map(|basis| {
                Plan::new(basis, Refinement::new(1, &new_knots(basis, 2, rng)), DEFAULTS).unwrap()
            })
            .collect();
        let (plans, coarse): (Vec<_>, Vec<f64>) = (
            plans.iter().collect(),
            patch.net().points.iter().step_by(patch.net().dim).copied().collect(),
        );
        let csr = Plan::to_csr_tensor(&plans).unwrap();
        assert_eq!(csr.values.len(), Plan::nonzero_count_tensor(&plans).unwrap());
        let (mut fine, mut workspace) = (
            vec![0.0; csr.row_starts.len() - 1],
            vec![0.0; Plan::tensor_workspace(&plans, 1).unwrap()],
        );
        Plan::apply_tensor(&plans, Net::new(1, &coarse), &mut workspace, &mut fine, &mut [])
            .unwrap();
        let (mut product, mut transposed, mut back) =
            (Vec::new(), vec![0.0; coarse.len()], vec![0.0; coarse.len()]);
        for (row, value) in csr.row_starts.windows(2).zip(&fine) {
            assert!(csr.columns[row[0]..row[1]].is_sorted());
            product.push((row[0]..row[1]).map(|k| csr.values[k] * coarse[csr.columns[k]]).sum());
            (row[0]..row[1]).for_each(|k| transposed[csr.columns[k]] += csr.values[k] * value);
        }
        Plan::apply_transpose_tensor(&plans, 1, &fine, &mut workspace, &mut back).unwrap();
        assert_close(&product, &fine, CONTRACT);
        assert_close(&back, &transposed, 1e-12);
    }
}
