//! Bad curves and bad options.

use crate::assert_fails;
use bsrefine::{Basis, Curve, ErrorKind, MAX_MAGNITUDE, MIN_WEIGHT, Net, Options, Plan, Result};

const KNOTS: [f64; 5] = [0.0, 0.0, 1.0, 2.0, 2.0];

fn with_knots(knots: &[f64]) -> Result<Curve> {
    Curve::new(Basis::new(1, knots), Net::new(1, &vec![0.0; knots.len() - 2]))
}

fn with_net(points: &[f64], weights: &[f64]) -> Result<Curve> {
    Curve::new(Basis::new(1, &KNOTS), Net::rational(1, points, weights))
}

#[test]
fn counts() {
    assert_fails(
        Curve::new(Basis::new(3, &[0.0]), Net::new(1, &[0.0])),
        ErrorKind::Count,
        "point_count is 1",
    );
    assert_fails(with_net(&[0.0; 4], &[1.0; 4]), ErrorKind::Count, "knot_count is 5, but 6");
    assert_fails(with_net(&[0.0; 3], &[1.0; 2]), ErrorKind::Count, "weights is 2");
    assert_fails(Curve::new(Basis::new(1, &KNOTS), Net::new(0, &[])), ErrorKind::Count, "dim is 0");
    assert_fails(
        Curve::new(Basis::new(1, &KNOTS), Net::new(2, &[0.0; 7])),
        ErrorKind::Count,
        "multiple of 2",
    );
    assert_fails(
        Curve::new(Basis::new(65, &KNOTS), Net::new(1, &[0.0; 3])),
        ErrorKind::Degree,
        "65",
    );
    assert_fails(Basis::new(2, &KNOTS).validate(), ErrorKind::Count, "at least 6");
}

#[test]
fn knots() {
    assert_fails(
        with_knots(&[0.0, 0.0, f64::NAN, 2.0, 2.0]),
        ErrorKind::NotFinite,
        "knots[2] is NaN",
    );
    assert_fails(
        with_knots(&[0.0, 0.0, 1.0, 2.0, f64::INFINITY]),
        ErrorKind::NotFinite,
        "knots[4] is inf",
    );
    assert_fails(with_knots(&[-1.1e307, 0.0, 1.0, 2.0, 2.0]), ErrorKind::Range, "knots[0]");
    assert_fails(
        with_knots(&[0.0, 0.0, 1.0, 0.5, 2.0]),
        ErrorKind::KnotOrder,
        "knots[3] = 0.5 is out of order after 1.0",
    );
    assert_fails(with_knots(&[0.0, 1.0, 1.0, 2.0]), ErrorKind::EmptyDomain, "[1.0, 1.0]");
    assert_fails(
        with_knots(&[0.0, 0.0, 1.0, 1.0, 1.0, 2.0, 2.0]),
        ErrorKind::Multiplicity,
        "1.0 at index 2 has multiplicity 3, above degree + 1 = 2",
    );
    assert!(with_knots(&[-1e307, -0.0, 0.0, 1.0, 1e307]).is_ok());
}

#[test]
fn points_and_weights() {
    assert_fails(
        with_net(&[0.0, f64::NEG_INFINITY, 0.0], &[1.0; 3]),
        ErrorKind::NotFinite,
        "points[1] is -inf",
    );
    assert_fails(with_net(&[0.0, 0.0, f64::MAX], &[1.0; 3]), ErrorKind::Range, "points[2]");
    for (weight, kind) in [
        (0.0, ErrorKind::Weight),
        (-0.0, ErrorKind::Weight),
        (-2.0, ErrorKind::Weight),
        (f64::NAN, ErrorKind::NotFinite),
        (f64::NEG_INFINITY, ErrorKind::NotFinite),
    ] {
        assert_fails(with_net(&[0.0; 3], &[1.0, weight, 1.0]), kind, "weights[1]");
    }
    assert_fails(
        with_net(&[0.0; 3], &[1.0, 5e-324, 1.0]),
        ErrorKind::Range,
        "below the smallest weight",
    );
    assert_fails(with_net(&[0.0; 3], &[1.0, 1e308, 1.0]), ErrorKind::Range, "larger in magnitude");
    assert!(with_net(&[-1e307, 5e-324, 1e307], &[1e-307, 1.0, 1e307]).is_ok());
}

#[test]
fn options() {
    for tolerance in [-1.0, f64::NAN, f64::INFINITY] {
        assert_fails(
            Options::new().set_knot_tolerance(tolerance),
            ErrorKind::Argument,
            "knot tolerance",
        );
    }
    assert_fails(Options::new().set_threads(0), ErrorKind::Argument, "threads is 0");
}

/// Arrays are scanned a vector at a time, and then their tails.
#[test]
fn values_just_out_of_range_in_any_place_or_in_many() {
    for count in 1..=17 {
        let (knots, ones): (Vec<f64>, _) =
            ((0..=count).map(|i| i as f64).collect(), vec![1.0; count]);
        let make = |points: &[f64], weights: &[f64]| {
            Curve::new(Basis::new(0, &knots), Net::rational(1, points, weights))
        };
        for places in (0..count).map(|i| i..i + 1).chain((1..=count).map(|end| 0..end)) {
            let (mut spoilt, index) = (ones.clone(), format!("[{}]", places.start));
            for value in [MAX_MAGNITUDE.next_up(), -MAX_MAGNITUDE.next_up()] {
                spoilt[places.clone()].fill(value);
                assert_fails(make(&spoilt, &ones), ErrorKind::Range, &index);
            }
            spoilt[places].fill(MIN_WEIGHT.next_down());
            assert_fails(make(&ones, &spoilt), ErrorKind::Range, &index);
        }
    }
}

#[test]
fn sizes_that_no_address_space_holds() {
    let line = Basis::new(1, &KNOTS);
    let plan = Plan::between(line, line, &Options::new()).unwrap();
    assert_fails(
        Plan::tensor_workspace(&[&plan; 2], usize::MAX / 8),
        ErrorKind::Limit,
        "overflows",
    );
    assert_fails(line.uniform_knots(1_000_000_001), ErrorKind::Limit, "hold 2000000000 values");
}
