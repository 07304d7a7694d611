//! Inputs on which a short span or a vanishing weight can ruin a result.

use crate::assert_fails;
use bsrefine::{Basis, Curve, ErrorKind, Net, Options};
use std::sync::Arc;
use testkit::{assert_close, judge, knots};

const DEFAULTS: &Options = &Options::new();

#[test]
fn levelling_does_not_cut_a_polyline_in_two_or_drop_its_end() {
    let read = |knots: &[f64], points: &[f64]| {
        Curve::from_stored(Basis::new(1, knots), Net::new(2, points), 1e-4)
    };
    let middle = [0.0, 0.0, 0.5, 0.5 + 3e-7, 0.5 + 2e-7, 1.0, 1.0];
    let upright = [0.0, 0.0, 1.0, 0.0, 1.0, 5.0, 1.0, 5.0, 2.0, 5.0];
    let kept = read(&middle, &upright).unwrap().result;
    assert_eq!(kept.basis().knots, [0.0, 0.0, 0.5, 0.5 + 2e-7, 0.5 + 3e-7, 1.0, 1.0]);
    assert_eq!(kept.net().points, upright);
    let tight = Curve::from_stored(Basis::new(1, &middle), Net::new(2, &upright), 1e-9);
    assert_fails(tight, ErrorKind::Tolerance, "knots fall");
    let start = [0.0, 0.0, 3e-7, 2e-7, 1.0, 1.0];
    assert_eq!(read(&start, &upright[2..]).unwrap().result.net().points, &upright[2..]);
    let corner = [0.0, 0.0, 1.0, 5.0, 1.0, 5.0, 1.0, 5.0, 2.0, 5.0];
    assert_eq!(read(&middle, &corner).unwrap().result.basis().span_count(), Ok(2));
}

#[test]
fn a_sliver_is_not_extended() {
    let vector = knots(&[(0.0, 4), (0.3, 1), (1.0, 4)]);
    let points = [0.0, 0.0, 10.0, 30.0, 40.0, 35.0, 60.0, 0.0, 80.0, 10.0];
    for weights in [None, Some(&[1.0, 0.9, 1.1, 1.2, 1.0][..])] {
        let mut net = Net::new(2, &points);
        net.weights = weights;
        let curve = Curve::new(Basis::new(3, &vector), net).unwrap();
        for sliver in [6e-17, 1e-12, 1e-7] {
            let head = curve.trim(0.0, 0.3 + sliver, DEFAULTS).unwrap();
            assert_fails(head.extend(0.0, 0.5, DEFAULTS), ErrorKind::Range, "end span [0.3, 0.3");
            assert!(head.extend(-0.01, 0.3 + sliver, DEFAULTS).is_ok());
            let tail = curve.trim(0.3 - sliver, 1.0, DEFAULTS).unwrap();
            assert_fails(tail.extend(0.1, 1.0, DEFAULTS), ErrorKind::Range, ", 0.3] is too short");
        }
        let regrown = curve.trim(0.0, 0.31, DEFAULTS).unwrap().extend(0.0, 0.5, DEFAULTS).unwrap();
        assert!(judge::farthest(&curve, &regrown, 4).distance < 1e-8);
    }
}

#[test]
fn noise_is_judged_by_the_size_of_the_curve() {
    let vector = knots(&[(0.0, 4), (1.0, 4)]);
    let far_away = [0.0, 0.0, 10.0, 30.0, 40.0, 35.0, 60.0, 0.0].map(|x| x + 1e6);
    let curve = Curve::new(Basis::new(3, &vector), Net::new(2, &far_away)).unwrap();
    let with_short_span = curve.insert_knot(1.0 - 1e-4, 1).unwrap();
    assert_fails(with_short_span.extend(0.0, 1.5, DEFAULTS), ErrorKind::Range, "too short");
    assert!(curve.insert_knot(0.99, 1).unwrap().extend(0.0, 1.5, DEFAULTS).is_ok());
}

#[test]
fn a_weight_that_cancels_to_rounding_is_refused() {
    let line = Basis::new(1, &[0.0, 0.0, 1.0, 1.0]);
    let curve = Curve::new(line, Net::rational(2, &[0.0, 0.0, 10.0, 30.0], &[0.3, 0.2])).unwrap();
    assert_fails(curve.extend(0.0, 3.0, DEFAULTS), ErrorKind::Weight, "reaches zero at 3.0");
    assert!(curve.extend(0.0, 3.0 - 1e-6, DEFAULTS).is_ok());
}

#[test]
fn a_tiny_jump_closes_with_its_tangents_kept() {
    let vector = knots(&[(0.0, 4), (0.5, 4), (1.0, 4)]);
    let points = [
        [0.0, 0.0],
        [1.0, 2.0],
        [2.0, 2.0],
        [3.0, 0.0],
        [3.0, 1e-9],
        [4.0, 3.0],
        [5.0, 1.0],
        [6.0, 0.0],
    ];
    let curve = Curve::new(Basis::new(3, &vector), Net::new(2, points.as_flattened())).unwrap();
    let closed = curve.remove_knot(0.5, 1, 1e-6, Options::new().set_keep_tangents(true)).unwrap();
    assert_eq!(closed.removed, 1);
    let [.., x0, y0, x1, y1, x2, y2, _, _, _, _] = *closed.result.net().points else { panic!() };
    assert_close(&[x1 - x0, y1 - y0, x2 - x1, y2 - y1], &[1.0, -2.0, 1.0, 3.0 - 1e-9], 1e-15);
}

#[test]
fn a_true_cubic_extends_however_far() {
    let vector = knots(&[(0.0, 4), (1.0, 4)]);
    let cube = Curve::new(Basis::new(3, &vector), Net::new(1, &[0.0, 0.0, 0.0, 1.0])).unwrap();
    assert_close(&cube.extend(0.0, 1e6, DEFAULTS).unwrap().net().points[3..], &[1e18], 1e4);
}

#[test]
fn an_arc_extends_along_its_circle() {
    let vector = knots(&[(0.0, 3), (1.0, 3)]);
    for degrees in [30.0_f64, 90.0, 120.0, 170.0] {
        let (sin, cos) = (degrees / 2.0).to_radians().sin_cos();
        let points = [cos, -sin, 1.0 / cos, 0.0, cos, sin];
        let weights = [1.0, cos, 1.0];
        let arc = Curve::new(Basis::new(2, &vector), Net::rational(2, &points, &weights)).unwrap();
        for arc in [arc.insert_knot(0.4, 1).unwrap(), arc] {
            for (start, end) in [(-0.75, 1.75), (0.0, 2.0), (-1.0, 1.0), (-50.0, 20.0)] {
                let wider = arc.extend(start, end, DEFAULTS).unwrap();
                assert_eq!(wider.basis().domain(), (start, end));
                assert!(judge::farthest(&arc, &wider, 8).distance < 1e-11, "{wider:?}");
                assert!(wider.net().points.iter().all(|x| x.abs() < 1e4), "{wider:?}");
                let sites = judge::sites(wider.basis(), wider.basis(), 8);
                for point in judge::points_on_grid(&(&wider).into(), &[sites]).chunks(2) {
                    assert_close(&[point[0].hypot(point[1])], &[1.0], 1e-10);
                }
            }
        }
    }
}

#[test]
fn a_long_split_can_be_cancelled() {
    let line = Curve::new(Basis::new(1, &[0.0, 0.0, 1.0, 1.0]), Net::new(1, &[0.0, 8.0])).unwrap();
    let mut options = Options::new();
    options.set_cancel(Some(Arc::new(|| true)));
    let cuts = line.basis().uniform_knots(10_000).unwrap();
    assert_eq!(line.split(&cuts, &options).err().map(|e| e.kind()), Some(ErrorKind::Cancelled));
}
