use crate::assert_fails;
use bsrefine::convert::*;
use bsrefine::{Basis, Curve, ErrorKind, Net, Patch};
use testkit::generate::{self, Form, Recipe, Rng};

#[test]
fn one_period_of_knots_is_named_and_converted() {
    let (basis, net) =
        (Basis::periodic(3, &[0.0, 1.0, 2.0, 3.0, 4.0]), Net::new(1, &[5.0, 6.0, 7.0, 8.0]));
    assert_fails(Curve::new(basis, net), ErrorKind::Count, "one-period form");
    let curve = Curve::from_one_period(basis, net).unwrap();
    assert_eq!(
        curve.basis(),
        Basis::periodic(3, &[-3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0])
    );
    assert_eq!(curve.net().points, [5.0, 6.0, 7.0, 8.0, 5.0, 6.0, 7.0]);
    assert_fails(
        Curve::from_one_period(basis, Net::new(1, &[0.0; 5])),
        ErrorKind::Count,
        "5, but 4",
    );
    assert_fails(
        Curve::from_one_period(Basis::periodic(3, &[0.0, 1.0, 2.0, 2.0]), net),
        ErrorKind::Periodic,
        "seam",
    );
}

#[test]
fn one_period_round_trips() {
    let rng = &mut Rng::with_seed(1);
    for round in 0..200 {
        let patch = generate::patch(
            &(0..1 + round % 3)
                .map(|_| Recipe { spare_knots: false, ..Recipe::any(rng, 4) })
                .collect::<Vec<_>>(),
            rng,
        );
        let (form, mut net) = (patch.to_one_period().unwrap(), patch.net());
        let mut bases: Vec<_> = patch.bases().collect();
        bases.iter_mut().zip(&form.knots).for_each(|(basis, knots)| basis.knots = knots);
        (net.points, net.weights) = (&form.points, form.weights.as_deref());
        assert_eq!(Patch::from_one_period(&bases, net).unwrap(), patch);
    }
}

#[test]
fn multiplicities() {
    let knots = [0.0, 0.0, 1.0, 2.5, 2.5, 2.5];
    assert_eq!(knots_from_multiplicities(&[0.0, 1.0, 2.5], &[2, 1, 3]).unwrap(), knots);
    assert_eq!(knots_to_multiplicities(&knots).unwrap(), (vec![0.0, 1.0, 2.5], vec![2, 1, 3]));
    assert_fails(
        knots_from_multiplicities(&[0.0, 0.0], &[1, 1]),
        ErrorKind::KnotOrder,
        "values[1]",
    );
    assert_fails(knots_from_multiplicities(&[0.0, 1.0], &[1, 0]), ErrorKind::Argument, "knot 1");
    assert_fails(
        knots_from_multiplicities(&[0.0, 1.0], &[1, usize::MAX]),
        ErrorKind::Multiplicity,
        "index 1",
    );
}

#[test]
fn short_vectors() {
    let rng = &mut Rng::with_seed(2);
    for form in [Form::Clamped, Form::Periodic].repeat(20) {
        let curve =
            Recipe { form, ..Recipe::plain(rng.usize(2..5), 5 + rng.usize(..4), 1) }.curve(rng);
        let mut short = curve.basis();
        short.knots = knots_to_short(curve.basis()).unwrap();
        assert_eq!(short.knots.len() + 2, curve.basis().knots.len());
        assert_eq!(knots_from_short(short).unwrap(), curve.basis().knots);
    }
    assert_fails(knots_from_short(Basis::new(0, &[])), ErrorKind::Unsupported, "degree");
    assert_fails(knots_from_short(Basis::new(2, &[0.0, 1.0, 2.0])), ErrorKind::Count, "at least 4");
}

#[test]
fn homogeneous_points_with_a_stride() {
    let (net, mut strided) = (Net::rational(2, &[1.0, 2.0, 3.0, 4.0], &[2.0, 0.5]), [9.0; 7]);
    points_to_homogeneous(net, 4, &mut strided).unwrap();
    assert_eq!(strided, [2.0, 4.0, 2.0, 9.0, 1.5, 2.0, 0.5]);
    assert_eq!(
        points_from_homogeneous(&strided, 2, 4, 2).unwrap(),
        (net.points.to_vec(), vec![2.0, 0.5])
    );
    assert_fails(points_to_homogeneous(net, 2, &mut strided), ErrorKind::Count, "stride");
    assert_fails(
        points_to_homogeneous(Net::rational(1, &[1e300], &[1e300]), 2, &mut strided),
        ErrorKind::NotFinite,
        "point 0",
    );
    assert_fails(points_from_homogeneous(&[1.0, 0.0], 1, 2, 1), ErrorKind::Weight, "weights[0]");
}
