//! Joining, and making periodic.

use crate::assert_fails;
use bsrefine::{Basis, Curve, Ends, ErrorKind, Net, Options, Patch, Refinement};
use testkit::generate::{self, Form, Recipe, Rng, scattered_knots};
use testkit::shape::sampled_distance;
use testkit::{assert_close, knots};

const DEFAULTS: &Options = &Options::new();
const LINE: Basis = Basis::new(1, &[0.0, 0.0, 1.0, 1.0]);

pub(crate) fn quarter_circle(radius: f64) -> Curve {
    let (points, weights) =
        ([radius, 0.0, radius, radius, 0.0, radius], [1.0, 0.5_f64.sqrt(), 1.0]);
    Curve::new(Basis::new(2, &[0.0, 0.0, 0.0, 1.0, 1.0, 1.0]), Net::rational(2, &points, &weights))
        .unwrap()
}

pub(crate) fn clamped(curve: &Curve) -> Curve {
    curve.elevate_refine(Refinement::default(), Options::new().set_ends(Ends::Clamped)).unwrap()
}

/// A recipe with no jump, and spans that are not too uneven.
fn continuous(form: Form, rng: &mut Rng) -> Recipe {
    let degree = rng.usize(1..=4);
    Recipe {
        degree,
        form,
        multiplicity: rng.usize(1..=degree),
        spare_knots: false,
        spans: rng.usize(2..8),
        span_decades: 0.5,
        ..Recipe::moderate(rng, 1)
    }
}

#[test]
fn an_arc_and_a_line() {
    let arc = quarter_circle(1.0).trim(0.0, 0.5, DEFAULTS).unwrap();
    let end = &arc.net().points[4..];
    let line = Curve::new(LINE, Net::new(2, &[end[0], end[1], -3.0, 0.0])).unwrap();
    for tolerance in [0.0, 1e-9] {
        let joined = Curve::join(&[&arc, &line], tolerance, DEFAULTS).unwrap();
        assert_eq!(joined.result.basis(), Basis::new(2, &knots(&[(0.0, 3), (0.5, 2), (1.5, 3)])));
        assert_eq!(joined.result.net().weights.unwrap()[2..], [arc.net().weights.unwrap()[2]; 3]);
        assert_eq!(
            (&joined.result.net().points[..6], &joined.result.net().points[8..]),
            (arc.net().points, &[-3.0, 0.0][..])
        );
        assert!(joined.error_bound <= tolerance.min(1e-13));
    }
}

#[test]
fn joining_undoes_splitting() {
    let rng = &mut Rng::with_seed(1);
    for round in 0..300 {
        let recipes: Vec<_> = (0..1 + round % 2).map(|_| continuous(Form::Clamped, rng)).collect();
        let (patch, direction) = (generate::patch(&recipes, rng), rng.usize(..recipes.len()));
        let basis = patch.basis(direction).unwrap();
        let mut cuts = scattered_knots(basis, rng.usize(..3), rng);
        cuts.push(basis.knots[basis.degree + 1]);
        let pieces = patch.split(direction, &cuts, DEFAULTS).unwrap();
        let joined =
            Patch::join(&pieces.iter().collect::<Vec<_>>(), direction, 1e-9, DEFAULTS).unwrap();
        assert!(joined.result.bases().eq(patch.bases()), "{patch:?} at {cuts:?}");
        assert!(
            sampled_distance(&patch, &joined.result, 3) <= joined.error_bound + 1e-14
                && joined.error_bound <= 1e-9
        );
    }
}

#[test]
fn gaps_are_welded_within_a_true_bound_or_named() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..200 {
        let (tolerance, mut curves) = (10_f64.powi(-rng.i32(1..7)), Vec::<Curve>::new());
        for _ in 0..3 {
            let curve = clamped(
                &Recipe { dim: 2, ..continuous(generate::FORMS[rng.usize(..3)], rng) }.curve(rng),
            );
            let (mut net, mut points) = (curve.net(), curve.net().points.to_vec());
            if let Some(end) =
                curves.last().map(|before| before.net().points.last_chunk::<2>().unwrap())
            {
                points[..2].copy_from_slice(&[end[0] + 0.9 * tolerance * rng.f64(), end[1]]);
            }
            net.points = &points;
            curves.push(
                Curve::new(Basis::new(curve.basis().degree, curve.basis().knots), net).unwrap(),
            );
        }
        let joined = Curve::join(&curves.iter().collect::<Vec<_>>(), tolerance, DEFAULTS).unwrap();
        let (basis, mut at) = (joined.result.basis(), curves[0].basis().domain().0);
        assert!(
            joined.error_bound <= tolerance
                && basis.knots[1..basis.knots.len() - 1]
                    .windows(basis.degree + 1)
                    .all(|run| run[0] < run[basis.degree])
        );
        for curve in &curves {
            let shifted = curve
                .with_domain(at, at + (curve.basis().domain().1 - curve.basis().domain().0))
                .unwrap();
            let own = shifted
                .trim(at, shifted.basis().domain().1.min(basis.domain().1), DEFAULTS)
                .unwrap();
            assert!(sampled_distance(&joined.result, &own, 10) <= joined.error_bound + 1e-12);
            at = shifted.basis().domain().1;
        }
    }
    let [a, b] = [0.0, 1.5].map(|x| Curve::new(LINE, Net::new(1, &[x, x + 1.0])).unwrap());
    assert_fails(
        Curve::join(&[&a, &b], 0.1, DEFAULTS),
        ErrorKind::Tolerance,
        "between item 0 and the next is 0.5",
    );
    assert_fails(
        Curve::join(&[&a, &quarter_circle(1.0)], 0.1, DEFAULTS),
        ErrorKind::Count,
        "item 1: dim",
    );
    assert_fails(Curve::join(&[], 0.1, DEFAULTS), ErrorKind::Count, "count");
}

#[test]
fn patches_that_differ_across_the_joint() {
    let left =
        Patch::new(&[LINE, LINE], Net::new(2, &[0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 1.0, 1.0])).unwrap();
    let right =
        Patch::new(&[LINE, LINE], Net::new(2, &[1.0, 0.0, 2.0, 0.0, 1.0, 1.0, 2.0, 1.0])).unwrap();
    let right = right.with_domain(1, 3.0, 5.0).unwrap().insert_knot(1, 4.0, 1).unwrap();
    let joined = Patch::join(&[&left, &right], 0, 1e-9, DEFAULTS).unwrap().result;
    assert_eq!(
        joined.bases().map(|basis| basis.knots.to_vec()).collect::<Vec<_>>(),
        [vec![0.0, 0.0, 2.0, 2.0], vec![0.0, 0.0, 0.5, 1.0, 1.0]]
    );
}

#[test]
fn a_clamped_periodic_curve_comes_back() {
    let rng = &mut Rng::with_seed(3);
    for _ in 0..400 {
        let curve = continuous(Form::Periodic, rng).curve(rng);
        let (flagged, degree) = (clamped(&curve), curve.basis().degree);
        let open = Curve::new(Basis::new(degree, flagged.basis().knots), flagged.net()).unwrap();
        let removal =
            flagged.remove_knot(curve.basis().domain().0, degree, 1e-9, DEFAULTS).unwrap();
        let made = open.make_periodic(1e-9, DEFAULTS).unwrap();
        for (back, bound) in
            [(made.result, made.error_bound), (removal.result, removal.error_bound)]
        {
            assert_eq!(back.basis(), curve.basis());
            assert_close(back.net().points, curve.net().points, 1e-10);
            assert!(sampled_distance(&open, &back, 8) <= bound && bound <= 1e-9);
        }
    }
}

#[test]
fn a_seam_is_as_smooth_as_the_tolerance_allows() {
    let rng = &mut Rng::with_seed(4);
    let mut smoothed = 0;
    let seam = |patch: &Patch| {
        let basis = patch.basis(0).unwrap();
        basis.knots.iter().filter(|&&knot| knot == basis.domain().0).count().min(basis.degree)
    };
    for round in 0..200 {
        let recipes: Vec<_> = (0..1 + round % 2).map(|_| continuous(Form::Periodic, rng)).collect();
        let periodic = generate::patch(&recipes, rng);
        let patch = periodic
            .elevate_refine(
                &vec![Refinement::default(); recipes.len()],
                Options::new().set_ends(Ends::Clamped),
            )
            .unwrap();
        let (mut net, points): (_, Vec<f64>) =
            (patch.net(), patch.net().points.iter().map(|x| x + 1e-4 * rng.f64()).collect());
        net.points = &points;
        let noisy = Patch::new(&patch.bases().collect::<Vec<_>>(), net).unwrap();
        let [tight, loose] = [3e-4, 3e-2].map(|tolerance| {
            let made = noisy.make_periodic(0, tolerance, DEFAULTS).unwrap();
            assert!(made.result.basis(0).unwrap().periodic && made.error_bound <= tolerance);
            assert!(sampled_distance(&noisy, &made.result, 4) <= made.error_bound);
            seam(&made.result)
        });
        assert!(loose <= tight && loose <= seam(&periodic));
        smoothed += usize::from(loose < recipes[0].degree);
        assert_fails(
            noisy.make_periodic(0, 1e-8, DEFAULTS),
            ErrorKind::Tolerance,
            "the spline is open",
        );
    }
    assert!(smoothed > 50, "{smoothed}");
}
