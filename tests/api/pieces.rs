use crate::assert_fails;
use bsrefine::{Basis, Curve, ErrorKind, Net, Options, Patch};
use testkit::generate::{self, Form, Recipe, Rng, new_knots, zigzag};
use testkit::oracle::{CONTRACT, refinement_error};
use testkit::shape::Shape;
use testkit::{assert_close, knots};

const DEFAULTS: &Options = &Options::new();

#[test]
fn a_circle_gives_three_exact_arcs() {
    let h = 3_f64.sqrt();
    let points = [0.0, -1.0, h, -1.0, h / 2.0, 0.5, 0.0, 2.0, -h / 2.0, 0.5, -h, -1.0, 0.0, -1.0];
    let (vector, weights) =
        (knots(&[(0.0, 3), (1.0, 2), (2.0, 2), (3.0, 3)]), [1.0, 0.5, 1.0, 0.5, 1.0, 0.5, 1.0]);
    let pieces = Curve::new(Basis::new(2, &vector), Net::rational(2, &points, &weights))
        .unwrap()
        .bezier_pieces()
        .unwrap();
    assert_eq!(pieces.breaks, [0.0, 1.0, 2.0, 3.0]);
    assert_eq!(pieces.points, [&points[0..6], &points[4..10], &points[8..14]].concat());
    assert_eq!(pieces.weights.unwrap(), [1.0, 0.5, 1.0].repeat(3));
}

#[test]
fn bezier_pieces_are_exact_and_the_operators_give_them() {
    let rng = &mut Rng::with_seed(1);
    for round in 0..300 {
        let recipes: Vec<_> = (0..1 + round % 2).map(|_| Recipe::any(rng, 4)).collect();
        let (patch, direction) = (generate::patch(&recipes, rng), rng.usize(..recipes.len()));
        let (basis, mut net, pieces) =
            (patch.basis(direction).unwrap(), patch.net(), patch.bezier_pieces(direction).unwrap());
        let (order, count, operators) =
            (basis.degree + 1, basis.span_count().unwrap(), basis.bezier_operators().unwrap());
        assert_eq!((pieces.breaks.len(), operators.first.len()), (count + 1, count));
        let i = rng.usize(..count);
        let (each, vector) = (
            pieces.points.len() / count / net.dim,
            knots(&[(pieces.breaks[i], order), (pieces.breaks[i + 1], order)]),
        );
        let mut bases: Vec<_> = patch.bases().collect();
        bases[direction] = Basis::new(basis.degree, &vector);
        net.points = &pieces.points[i * each * net.dim..][..each * net.dim];
        net.weights = pieces.weights.as_ref().map(|weights| &weights[i * each..][..each]);
        assert!(refinement_error(&patch, &Patch::new(&bases, net).unwrap()) <= CONTRACT);
        if recipes.len() == 1 && net.weights.is_none() {
            let rows = operators.matrices[i * order * order..].chunks(order).take(order);
            let first_coordinates = rows.map(|row| {
                (0..order)
                    .map(|k| row[k] * patch.net().points[(operators.first[i] + k) * net.dim])
                    .sum()
            });
            assert_close(
                &first_coordinates.collect::<Vec<f64>>(),
                &net.points.iter().step_by(net.dim).copied().collect::<Vec<_>>(),
                1e-15,
            );
        }
    }
}

#[test]
fn split_pieces_are_exact_and_meet() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..300 {
        let recipe = Recipe::any(rng, 6);
        let curve = recipe.curve(rng);
        let (parameters, (start, end)) = (new_knots(curve.basis(), 4, rng), curve.basis().domain());
        let mut breaks = [&parameters[..], &[start, end]].concat();
        breaks.sort_by(f64::total_cmp);
        breaks.dedup();
        let pieces = curve.split(&parameters, DEFAULTS).unwrap();
        assert!(
            pieces
                .iter()
                .map(|piece| piece.basis().domain())
                .eq(breaks.windows(2).map(|ends| (ends[0], ends[1])))
        );
        for piece in &pieces {
            let trimmed =
                curve.trim(piece.basis().domain().0, piece.basis().domain().1, DEFAULTS).unwrap();
            assert_eq!(trimmed.basis(), piece.basis());
            assert!(
                refinement_error(&curve, piece) <= CONTRACT
                    && refinement_error(&curve, &trimmed) <= CONTRACT
            );
        }
        for pair in pieces.windows(2).filter(|_| recipe.multiplicity <= recipe.degree) {
            assert!(pair[0].net().points.ends_with(&pair[1].net().points[..recipe.dim]));
        }
    }
}

#[test]
fn patches_split_and_trim_along_each_direction() {
    let rng = &mut Rng::with_seed(3);
    for direction in [0, 1, 2].repeat(10) {
        let patch =
            generate::patch(&[0; 3].map(|_| Recipe { spans: 2, ..Recipe::any(rng, 2) }), rng);
        let cuts = generate::scattered_knots(patch.basis(direction).unwrap(), 2, rng);
        let mut parts = patch.split(direction, &cuts, DEFAULTS).unwrap();
        parts.push(patch.trim(direction, cuts[0], cuts[1], DEFAULTS).unwrap());
        assert!(parts.len() == 4 && parts[1].bases().eq(parts[3].bases()));
        assert!(parts.iter().all(|part| refinement_error(&patch, part) <= CONTRACT));
    }
}

#[test]
fn a_periodic_curve_trims_across_its_seam() {
    let rng = &mut Rng::with_seed(4);
    for _ in 0..100 {
        let curve = Recipe { form: Form::Periodic, ..Recipe::moderate(rng, 5) }.curve(rng);
        let (start, end) = curve.basis().domain();
        let part = curve
            .trim(start - 0.3125 * (end - start), end + 0.625 * (end - start), DEFAULTS)
            .unwrap();
        let inside = part.basis().uniform_knots(2).unwrap();
        let expected = inside.iter().flat_map(|x| {
            Shape::from(&curve).point(&[start + (x - start).rem_euclid(end - start)])
        });
        assert_close(&part.evaluate(&inside, 0).unwrap(), &expected.collect::<Vec<_>>(), 1e-13);
    }
}

#[test]
fn refusals() {
    let curve = zigzag(Basis::new(1, &[0.0, 0.0, 1.0, 2.0, 2.0]));
    assert_fails(curve.split(&[1.0, 2.5], DEFAULTS), ErrorKind::Domain, "parameters[1] = 2.5");
    assert_fails(curve.trim(1.0, 1.0, DEFAULTS), ErrorKind::EmptyDomain, "[1.0, 1.0]");
    assert_fails(curve.trim(-1.0, 1.0, DEFAULTS), ErrorKind::Domain, "-1.0");
}

#[test]
fn a_periodic_trim_names_the_way_out() {
    let ring = Curve::from_one_period(
        Basis::periodic(2, &[0.0, 1.0, 2.0, 3.0]),
        Net::new(1, &[1.0, 5.0, 2.0]),
    )
    .unwrap();
    assert_fails(ring.trim(2.5, 0.5, DEFAULTS), ErrorKind::EmptyDomain, "add a period, 3.0");
    assert_fails(
        ring.trim(20.0, 21.0, DEFAULTS),
        ErrorKind::Domain,
        "one period outside the domain [0.0, 3.0]",
    );
}

#[test]
fn the_pieces_of_a_curve_are_exact_and_meet() {
    let rng = &mut Rng::with_seed(9);
    for _ in 0..600 {
        let recipe = Recipe { spans: 4, ..Recipe::any(rng, 6) };
        let mut curve = recipe.curve(rng);
        if rng.bool() {
            curve = crate::refine(&curve, 2, &[]).unwrap();
        }
        let (pieces, order, mut net) =
            (curve.bezier_pieces().unwrap(), curve.basis().degree + 1, curve.net());
        for (i, (ends, points)) in
            pieces.breaks.windows(2).zip(pieces.points.chunks(order * net.dim)).enumerate()
        {
            (net.points, net.weights) =
                (points, pieces.weights.as_ref().map(|all| &all[i * order..][..order]));
            let piece = Curve::new(
                Basis::new(order - 1, &knots(&[(ends[0], order), (ends[1], order)])),
                net,
            )
            .unwrap();
            assert!(refinement_error(&curve, &piece) <= CONTRACT);
            let is_continuous = i > 0 && recipe.multiplicity <= recipe.degree;
            assert!(
                !is_continuous
                    || pieces.points[..i * order * net.dim].ends_with(&points[..net.dim])
            );
        }
    }
}
