//! Clamping, unclamping and outer knots of the caller's choice.

use crate::{assert_fails, refine_exactly_with};
use bsrefine::{Basis, Curve, Ends, ErrorKind, KnotMode, Net, Options, Refinement};
use testkit::generate::{FORMS, Recipe, Rng, scattered_knots, zigzag};
use testkit::oracle::refinement_error;
use testkit::shape::largest;

fn with_outer(below: &[f64], above: &[f64]) -> Options {
    let mut options = Options::new();
    options.set_outer_knots(below, above).unwrap();
    options
}

#[test]
fn clamping_is_exact_to_rounding() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..300 {
        let curve = Recipe::any(rng, 7).curve(rng);
        let added = scattered_knots(curve.basis(), rng.usize(..4), rng);
        let fine =
            refine_exactly_with(&curve, Refinement::new(rng.usize(..3), &added), |options| {
                options.set_ends(Ends::Clamped);
            });
        let knots = fine.basis().knots;
        assert_eq!((knots[0], knots[knots.len() - 1]), curve.basis().domain());
    }
}

#[test]
fn chosen_outer_knots_give_the_exact_points_rounded() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..300 {
        let curve = Recipe {
            form: FORMS[rng.usize(..2)],
            weight_decades: None,
            ..Recipe::moderate(rng, 6)
        }
        .curve(rng);
        let (raise_by, (start, end)) = (rng.usize(..3), curve.basis().domain());
        let degree = curve.basis().degree + raise_by;
        let steps: Vec<f64> = (0..degree)
            .scan(0.0, |at, _| Some(*at + 0.3).inspect(|_| *at += rng.f64() * 0.2))
            .collect();
        let below: Vec<f64> = steps.iter().rev().map(|step| start - step).collect();
        let above: Vec<f64> = steps.iter().map(|step| end + step).collect();
        let added = scattered_knots(curve.basis(), rng.usize(..3), rng);
        for mut options in testkit::every_path() {
            options.set_outer_knots(&below, &above).unwrap();
            let fine = curve.elevate_refine(Refinement::new(raise_by, &added), &options).unwrap();
            assert!(fine.basis().knots.starts_with(&below) && fine.basis().knots.ends_with(&above));
            // The manual's bound: the growth of a blossom outside its span.
            let spans = curve
                .basis()
                .knots
                .windows(2)
                .map(|ends| ends[1] - ends[0])
                .filter(|&width| width > 0.0);
            let growth = (1.0 + 2.0 * largest(&steps) / spans.fold(f64::MAX, f64::min))
                .powi(curve.basis().degree as i32);
            assert!(refinement_error(&curve, &fine) <= 1e-14 * growth);
        }
    }
}

#[test]
fn unclamping_undoes_clamping() {
    let curve = zigzag(Basis::new(3, &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0]));
    let clamped = curve
        .elevate_refine(Refinement::default(), Options::new().set_ends(Ends::Clamped))
        .unwrap();
    let back = clamped
        .elevate_refine(Refinement::default(), &with_outer(&[0.0, 1.0, 2.0], &[6.0, 7.0, 8.0]))
        .unwrap();
    assert_eq!(back.basis(), curve.basis());
    testkit::assert_close(back.net().points, curve.net().points, 1e-13);
    let half =
        clamped.elevate_refine(Refinement::default(), &with_outer(&[], &[5.0, 7.0, 8.0])).unwrap();
    assert_eq!(half.basis().knots, [3.0, 3.0, 3.0, 3.0, 4.0, 5.0, 5.0, 7.0, 8.0]);
    assert!(refinement_error(&clamped, &half) < 1e-14);
}

#[test]
fn at_least_sees_the_ends_that_the_result_will_have() {
    let curve = zigzag(Basis::new(2, &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0]));
    let mut options = with_outer(&[1.0, 2.0], &[]);
    options.set_knot_mode(KnotMode::AtLeast).set_ends(Ends::Clamped);
    let fine = curve
        .elevate_refine(Refinement::new(0, &[2.0, 2.0, 2.0, 3.0, 3.0, 3.0]), &options)
        .unwrap();
    assert_eq!(fine.basis().knots, [1.0, 2.0, 2.0, 2.0, 3.0, 3.0, 3.0]);
    options.set_outer_knots(&[], &[]).unwrap();
    let raised = curve.elevate_refine(Refinement::new(1, &[3.0; 4]), &options).unwrap();
    assert_eq!(raised.basis().knots, testkit::knots(&[(2.0, 4), (3.0, 4)]));
    assert_fails(
        curve.elevate_refine(Refinement::new(1, &[3.0; 5]), &options),
        ErrorKind::Multiplicity,
        "multiplicity 5",
    );
}

#[test]
fn bad_outer_knots_are_refused() {
    let basis = Basis::new(1, &[0.0, 0.0, 1.0, 1.0]);
    let line = Curve::new(basis, Net::rational(1, &[0.0, 1.0], &[1.0, 3.0])).unwrap();
    let raise = |below: &[f64], above: &[f64]| {
        line.elevate_refine(Refinement::new(1, &[]), &with_outer(below, above))
    };
    assert_fails(raise(&[-1.0], &[]), ErrorKind::Count, "below_count is 1, but 2");
    assert_fails(raise(&[-1.0, 0.5], &[]), ErrorKind::Argument, "0.5");
    assert_fails(raise(&[], &[0.5, 2.0]), ErrorKind::Argument, "0.5");
    assert_fails(raise(&[-9.0, -8.0], &[]), ErrorKind::Weight, "the result's weights[0]");
    assert_fails(
        Options::new().set_outer_knots(&[1.0, 0.0], &[]),
        ErrorKind::KnotOrder,
        "below[1]",
    );
    let ring =
        Curve::new(Basis::periodic(1, &[-1.0, 0.0, 1.0, 2.0]), Net::new(1, &[5.0, 5.0])).unwrap();
    assert_fails(
        ring.elevate_refine(Refinement::default(), &with_outer(&[-2.0], &[])),
        ErrorKind::Unsupported,
        "periodic",
    );
}

#[test]
fn one_span_is_raised_as_a_bezier_curve_only_if_both_bases_are_clamped() {
    for knots in [[-2.0, -1.0, 0.0, 1.0, 2.0, 4.0], [0.0, 0.0, 0.0, 1.0, 2.0, 4.0]] {
        for ends in [Ends::Keep, Ends::Clamped] {
            let curve = zigzag(Basis::new(2, &knots));
            refine_exactly_with(&curve, Refinement::new(1, &[]), |options| {
                options.set_ends(ends);
            });
        }
    }
}
