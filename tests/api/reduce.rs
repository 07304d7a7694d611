use crate::{assert_fails, refine};
use bsrefine::{Basis, Curve, ErrorKind, Net, Options, Refinement};
use testkit::generate::{self, Form, Recipe, Rng};
use testkit::shape::sampled_distance;

const DEFAULTS: &Options = &Options::new();

fn quintic() -> Curve {
    let points = [-5.0, 0.0, -7.0, 2.0, -3.0, 5.0, 2.0, 6.0, 5.0, 3.0, 3.0, 0.0];
    Curve::new(Basis::new(5, &testkit::knots(&[(0.0, 6), (1.0, 6)])), Net::new(2, &points)).unwrap()
}

#[test]
fn an_odd_degree_bezier_gets_a_true_and_tight_bound() {
    let curve = quintic();
    for tolerance in [1.0, 1e-2, 1e-5, 1e-9] {
        let made = curve.reduce_degree(1, tolerance, DEFAULTS).unwrap();
        let sampled = sampled_distance(&curve, &made.result, 50);
        assert!(
            sampled <= made.error_bound
                && made.error_bound <= tolerance
                && made.error_bound < 3.0 * sampled
        );
        assert_eq!(made.result.basis().degree, 4);
        // The error falls as the fifth power of the span, so needless knots would show here.
        let spans = made.result.basis().span_count().unwrap() as f64;
        assert!(
            spans == 1.0 || made.error_bound * (spans / (spans - 1.0)).powi(5) > 0.4 * tolerance,
            "{spans} {}",
            made.error_bound
        );
    }
}

#[test]
fn reducing_undoes_raising() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..600 {
        let (curve, by) = (Recipe::moderate(rng, 6).curve(rng), rng.usize(1..4));
        let raised = refine(&curve, by, &[]).unwrap();
        let back = raised.reduce_degree(by, 1e-10, DEFAULTS).unwrap();
        assert!(back.result.net().point_count() <= curve.net().point_count(), "{curve:?}");
        assert!(
            sampled_distance(&raised, &back.result, 4) <= back.error_bound
                && back.error_bound <= 1e-10
        );
        let ends = |curve: &Curve| {
            (curve.basis().periodic, curve.basis().knots[0] == curve.basis().domain().0)
        };
        assert_eq!(ends(&back.result), ends(&raised), "{curve:?}");
    }
}

#[test]
fn sampling_never_beats_the_bound_and_continuity_is_kept() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..150 {
        let recipe =
            Recipe { degree: rng.usize(2..7), spans: rng.usize(1..5), ..Recipe::moderate(rng, 0) };
        let (curve, by) = (recipe.curve(rng), rng.usize(1..recipe.degree));
        let tolerance = 10_f64.powf(-0.5 - 2.5 * rng.f64());
        let made = curve.reduce_degree(by, tolerance, DEFAULTS).unwrap();
        let (old, new) = (curve.basis(), made.result.basis());
        assert!(
            sampled_distance(&curve, &made.result, 8) <= made.error_bound
                && made.error_bound <= tolerance
        );
        Curve::new(new, made.result.net()).unwrap();
        assert_eq!(
            (new.degree + by, new.domain(), new.periodic),
            (old.degree, old.domain(), old.periodic)
        );
        let times =
            |basis: Basis, value: f64| basis.knots.iter().filter(|&&knot| knot == value).count();
        for &knot in
            new.knots.iter().filter(|&&knot| old.domain().0 < knot && knot < old.domain().1)
        {
            assert!(times(new, knot) <= times(old, knot).saturating_sub(by).max(1));
        }
        if recipe.form == Form::Clamped {
            let ends = |net: Net| {
                [
                    net.points[0],
                    net.points[net.points.len() - 1],
                    net.weights.map_or(0.0, |weights| weights[0]),
                ]
            };
            assert_eq!(ends(made.result.net()), ends(curve.net()));
        }
    }
}

#[test]
fn down_to_degree_zero() {
    let made = quintic().reduce_degree(5, 20.0, DEFAULTS).unwrap();
    assert_eq!(made.result.net().points, [-5.0, 0.0, 3.0, 0.0]);
    assert!(sampled_distance(&quintic(), &made.result, 50) <= made.error_bound);
}

#[test]
fn along_each_direction_of_a_patch() {
    let rng = &mut Rng::with_seed(3);
    for _ in 0..40 {
        let recipes = [0; 2].map(|_| Recipe { degree: 3, spans: 2, ..Recipe::moderate(rng, 0) });
        let (patch, direction) = (generate::patch(&recipes, rng), rng.usize(..2));
        let raised = patch
            .elevate_refine(
                &[0, 1].map(|i| Refinement::new(usize::from(i == direction), &[])),
                DEFAULTS,
            )
            .unwrap();
        let back = raised.reduce_degree(direction, 1, 1e-10, DEFAULTS).unwrap();
        assert!(back.result.net().point_count() <= patch.net().point_count());
        let lower = patch.reduce_degree(direction, 1, 0.02, DEFAULTS).unwrap();
        assert!(
            sampled_distance(&patch, &lower.result, 3) <= lower.error_bound
                && lower.error_bound <= 0.02
        );
    }
}

#[test]
fn refusals() {
    assert_eq!(quintic().reduce_degree(0, 0.0, DEFAULTS).unwrap().result, quintic());
    assert_fails(quintic().reduce_degree(6, 1.0, DEFAULTS), ErrorKind::Degree, "lowered by 6");
    assert_fails(
        quintic().reduce_degree(1, 0.0, DEFAULTS),
        ErrorKind::Tolerance,
        "0.0 cannot be met",
    );
    let high = Recipe::plain(40, 41, 1).curve(&mut Rng::with_seed(4));
    assert_fails(high.reduce_degree(39, 1e-9, DEFAULTS), ErrorKind::Tolerance, "1e-9");
    assert_fails(quintic().reduce_degree(5, 1e-9, DEFAULTS), ErrorKind::Tolerance, "1e-9");
    assert_fails(quintic().reduce_degree(1, f64::NAN, DEFAULTS), ErrorKind::Argument, "NaN");
    assert_fails(
        quintic().reduce_degree(1, 1e-9, Options::new().set_max_values(50)),
        ErrorKind::Limit,
        "50",
    );
}
