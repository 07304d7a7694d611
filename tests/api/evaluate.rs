use crate::assert_fails;
use bsrefine::{Basis, Curve, ErrorKind, Net};
use testkit::assert_close;
use testkit::generate::{Recipe, Rng, scaled, zigzag};
use testkit::shape::{Shape, largest};

#[test]
fn points_agree_with_de_boor() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..300 {
        let curve = Recipe::any(rng, 9).curve(rng);
        let shape = Shape::from(&curve);
        let parameters = shape.samples(0, 3);
        let expected: Vec<f64> = parameters.iter().flat_map(|&x| shape.point(&[x])).collect();
        assert_close(&curve.evaluate(&parameters, 0).unwrap(), &expected, 1e-14);
    }
}

#[test]
fn spans_too_short_for_a_reciprocal_give_the_same_points() {
    let vector = testkit::knots(&[(0.0, 4), (1.0, 1), (3.0, 2), (8.0, 4)]);
    let (curve, tiny) = (zigzag(Basis::new(3, &vector)), f64::MIN_POSITIVE / 1024.0);
    let parameters: Vec<f64> = (0..=32).map(|i| f64::from(i) / 4.0).collect();
    let shape = Shape::from(&curve);
    let expected: Vec<f64> = parameters.iter().flat_map(|&x| shape.point(&[x])).collect();
    let sites: Vec<f64> = parameters.iter().map(|x| x * tiny).collect();
    assert_close(&scaled(&curve, tiny, 1.0).evaluate(&sites, 0).unwrap(), &expected, 1e-14);
}

#[test]
fn derivatives_of_a_known_rational_function() {
    // 2x / (1 + x), whose derivatives are 2 (-1)^(k+1) k! / (1 + x)^(k+1).
    let curve = Curve::new(
        Basis::new(1, &[0.0, 0.0, 1.0, 1.0]),
        Net::rational(1, &[0.0, 1.0], &[1.0, 2.0]),
    )
    .unwrap();
    let expected = [0.0, 2.0, -4.0, 12.0, -48.0, 1.0, 0.5, -0.5, 0.75, -1.5];
    assert_close(&curve.evaluate(&[0.0, 1.0], 4).unwrap(), &expected, 1e-13);
}

#[test]
fn derivative_curves_agree_with_evaluated_derivatives() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..300 {
        let curve = Recipe { weight_decades: None, ..Recipe::moderate(rng, 5) }.curve(rng);
        let (parameters, dim) = (Shape::from(&curve).samples(0, 2), curve.net().dim);
        let (all, mut derived) = (curve.evaluate(&parameters, 3).unwrap(), curve.clone());
        for order in 1..=3 {
            derived = derived.derivative().unwrap();
            Curve::new(derived.basis(), derived.net()).unwrap();
            let expected: Vec<f64> =
                all.chunks(dim).skip(order).step_by(4).flatten().copied().collect();
            assert_close(
                &derived.evaluate(&parameters, 0).unwrap(),
                &expected,
                1e-10 * (1.0 + largest(&expected)),
            );
        }
    }
}

#[test]
fn the_derivative_of_a_parabola() {
    let curve = zigzag(Basis::new(2, &[0.0, 0.0, 0.0, 2.0, 2.0, 2.0])).derivative().unwrap();
    assert_eq!(
        (curve.basis().knots, curve.net().points),
        (&[0.0, 0.0, 2.0, 2.0][..], &[1.0, 1.0, 1.0, 3.0][..])
    );
}

#[test]
fn periodic_curves_take_any_parameter() {
    let curve = Curve::from_one_period(
        Basis::periodic(2, &[1.0, 2.0, 4.0, 5.0]),
        Net::new(1, &[1.0, 3.0, 8.0]),
    )
    .unwrap();
    assert_eq!(curve.evaluate(&[-5.5, 42.5], 1), curve.evaluate(&[2.5, 2.5], 1));
}

#[test]
fn refusals() {
    let steep = zigzag(Basis::new(1, &[0.0, 0.0, 1e-320, 1.0, 1.0]));
    assert_fails(steep.evaluate(&[0.5, 1.5], 0), ErrorKind::Domain, "parameters[1] = 1.5");
    assert_fails(steep.evaluate(&[0.5], 65), ErrorKind::Argument, "derivatives is 65");
    assert_fails(steep.evaluate(&[0.5, 0.0], 1), ErrorKind::Range, "parameter 1");
    assert_fails(steep.derivative(), ErrorKind::NotFinite, "the result's points[0]");
    let rational =
        Curve::new(Basis::new(0, &[0.0, 1.0]), Net::rational(1, &[1.0], &[2.0])).unwrap();
    assert_fails(rational.derivative(), ErrorKind::Unsupported, "polynomial");
}
