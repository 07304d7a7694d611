//! Splines as files store them.

use crate::{assert_fails, refine};
use bsrefine::Repair::{self, *};
use bsrefine::{Basis, Curve, ErrorKind, Net, Patch, Stored};
use std::f64::consts::TAU;
use testkit::generate::{self, Form, Recipe, Rng, scaled, zigzag};
use testkit::knots;
use testkit::shape::{Shape, sampled_distance};

#[track_caller]
fn assert_repairs<T>(made: &Stored<T>, expected: &[Repair]) {
    assert_eq!(made.repairs.iter().collect::<Vec<_>>(), expected);
}

/// Reads a flagged full vector, and checks the bound against the literal data.
#[track_caller]
fn read_closed(degree: usize, knots: &[f64], net: Net, tolerance: f64) -> Stored<Curve> {
    let made = Curve::from_stored(Basis::periodic(degree, knots), net, tolerance).unwrap();
    let literal = Shape { bases: vec![Basis::new(degree, knots)], net };
    assert!(
        sampled_distance(literal, &made.result, 50) <= made.error_bound
            && made.error_bound <= tolerance
    );
    assert_eq!(Curve::new(made.result.basis(), made.result.net()).unwrap(), made.result);
    made
}

fn circle(angles: impl Iterator<Item = f64>) -> Vec<f64> {
    angles.flat_map(|angle| [angle.cos(), angle.sin()]).collect()
}

#[test]
#[expect(clippy::approx_constant, reason = "these are the digits that the file has")]
fn a_circle_as_occt_writes_it_to_step() {
    let vector = knots(&[
        (-2.094395102393, 1),
        (0.0, 2),
        (2.094395102393, 2),
        (4.188790204786, 2),
        (6.28318530718, 2),
        (8.377580409573, 1),
    ]);
    let weights = [1.0, 0.5, 1.0, 0.5, 1.0, 0.5, 1.0];
    let mut points = circle((0..7).map(|i| f64::from(i % 6) * TAU / 6.0));
    points.iter_mut().enumerate().for_each(|(i, x)| *x /= weights[i / 2]);
    let net = Net::rational(2, &points, &weights);
    assert_fails(Curve::new(Basis::periodic(2, &vector), net), ErrorKind::Periodic, "from_stored");
    let made = read_closed(2, &vector, net, 1e-11);
    assert_repairs(&made, &[KnotsWrapped]);
    let fine = refine(&made.result, 1, &[1.0, 7.0]).unwrap();
    let values =
        fine.evaluate(&(0..99).map(|i| f64::from(i) / 9.0).collect::<Vec<_>>(), 0).unwrap();
    assert!(
        fine.basis().periodic
            && values.chunks(2).all(|at| (at[0].hypot(at[1]) - 1.0).abs() < 1e-11)
    );
}

#[test]
fn closed_in_single_precision() {
    let vector: Vec<f64> = (0..14_u8).map(|i| (f32::from(i) / 13.0).into()).collect();
    let points = circle((0..10).map(|i| f64::from(i % 7) * TAU / 7.0));
    assert_repairs(&read_closed(3, &vector, Net::new(2, &points), 1e-6), &[KnotsWrapped]);
}

#[test]
fn closed_by_cos_and_sin() {
    let vector: Vec<f64> = (0..15).map(f64::from).collect();
    let made = read_closed(
        3,
        &vector,
        Net::new(2, &circle((0..11).map(|i| f64::from(i) * TAU / 8.0))),
        1e-12,
    );
    assert_repairs(&made, &[PointsWrapped]);
    assert_eq!(made.result.net().points[..6], made.result.net().points[16..]);
}

#[test]
fn a_flag_on_open_data_is_dropped_and_near_ends_are_welded() {
    let vector = knots(&[(0.0, 3), (0.5, 1), (1.0, 3)]);
    let open =
        Curve::from_stored(Basis::periodic(2, &vector), Net::new(1, &[0.0, 1.0, 2.0, 100.0]), 1.0)
            .unwrap();
    assert_repairs(&open, &[FlagDropped]);
    assert_eq!((open.result.basis(), open.error_bound), (Basis::new(2, &vector), 0.0));
    let welded = read_closed(
        2,
        &vector,
        Net::rational(1, &[0.0, 1.0, 2.0, 1e-7], &[1.0, 2.0, 1.0, 3.0]),
        1e-6,
    );
    assert_repairs(&welded, &[EndsWelded]);
    assert_eq!(welded.result.net(), Net::rational(1, &[0.0, 1.0, 2.0, 0.0], &[1.0, 2.0, 1.0, 3.0]));
    assert!(welded.result.basis().periodic);
}

#[test]
fn closed_data_that_does_not_wrap_is_clamped() {
    let made = read_closed(
        2,
        &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0],
        Net::new(1, &[1.0, 3.0, 0.0, 4.0 + 1e-9]),
        1e-6,
    );
    assert_repairs(&made, &[EndsClamped, EndsWelded]);
    assert_eq!(made.result.net().points, [2.0, 3.0, 0.0, 2.0]);
}

#[test]
fn a_seam_whose_copies_differ_by_rounding() {
    let vector = [-1.0, -1e-13, 0.0, 1.0, 2.0, 2.0, 3.0];
    assert_repairs(
        &read_closed(2, &vector, Net::new(1, &[1.0, 3.0, 7.0, 1.0]), 1e-9),
        &[KnotsWrapped],
    );
}

#[test]
fn clean_data_keeps_its_bits() {
    let rng = &mut Rng::with_seed(1);
    for round in 0..400 {
        let recipes: Vec<_> = (0..1 + round % 3).map(|_| Recipe::any(rng, 3)).collect();
        let patch = generate::patch(&recipes, rng);
        let bases: Vec<_> = patch.bases().collect();
        let jumps = |basis: &Basis| {
            basis.knots.iter().filter(|&&knot| knot == basis.domain().0).count() > basis.degree
        };
        let counts: Vec<_> = bases.iter().map(Basis::point_count).collect();
        let made = Patch::from_stored(&bases, &counts, patch.net(), 0.0).unwrap();
        assert_eq!((made.error_bound, made.result.net()), (0.0, patch.net()));
        if !bases.iter().any(|basis| basis.periodic && jumps(basis)) {
            assert!(made.repairs.is_empty() && made.result == patch);
        }
    }
}

#[test]
fn full_knots_negative_weights_and_falls() {
    let (points, weights) =
        ([0.0, 9.0, 1.0, 2.0, 9.0, 3.0, 4.0], [-1.0, -1.0, -2.0, -3.0, -1.0, -4.0, -5.0]);
    let vector = knots(&[(0.0, 2), (1.0, 1), (2.0, 4), (3.0, 2)]);
    let (basis, net) = (Basis::new(1, &vector), Net::rational(1, &points, &weights));
    assert_fails(Curve::new(basis, net), ErrorKind::Multiplicity, "from_stored");
    let made = Curve::from_stored(basis, net, 0.0).unwrap();
    assert_repairs(&made, &[PointsDropped, WeightsNegated]);
    assert_eq!(
        made.result.net(),
        Net::rational(1, &[0.0, 9.0, 1.0, 3.0, 4.0], &[1.0, 1.0, 2.0, 4.0, 5.0])
    );
    assert_eq!(made.result.basis().knots, knots(&[(0.0, 2), (1.0, 1), (2.0, 2), (3.0, 2)]));

    for fall in [1e-16, 1e-12, 1e-7] {
        let mut vector = knots(&[(0.0, 4), (0.3, 3), (0.6, 2), (1.0, 4)]);
        let curve = zigzag(Basis::new(3, &vector));
        (vector[1], vector[5], vector[7]) = (-fall, 0.3 + fall, 0.6 + fall);
        assert_fails(
            Curve::new(Basis::new(3, &vector), curve.net()),
            ErrorKind::KnotOrder,
            "from_stored",
        );
        let made = Curve::from_stored(Basis::new(3, &vector), curve.net(), 1e-4).unwrap();
        assert_repairs(&made, &[KnotsLevelled]);
        assert_eq!(made.result.basis().span_count(), Ok(3));
        let (literal, level) = (
            Shape { bases: vec![Basis::new(3, &vector)], net: curve.net() },
            Shape::from(&made.result),
        );
        for x in (1..200).map(|i| [f64::from(i) / 200.0 + 1e-4]) {
            let (a, b) = (literal.point(&x), level.point(&x));
            assert!((a[0] - b[0]).hypot(a[1] - b[1]) <= made.error_bound);
        }
        assert_fails(
            Curve::from_stored(Basis::new(3, &vector), curve.net(), fall),
            ErrorKind::Tolerance,
            "knots fall",
        );
    }
}

#[test]
fn the_data_decides_between_the_short_form_and_one_period() {
    let vector: Vec<f64> = (0..7).map(f64::from).collect();
    let read =
        |points: &[f64]| Curve::from_stored(Basis::periodic(2, &vector), Net::new(1, points), 1e-9);
    assert_repairs(&read(&[1.0, 2.0, 5.0, 3.0, 1.0, 2.0]).unwrap(), &[KnotsCompleted]);
    assert_repairs(&read(&[1.0, 2.0, 5.0, 3.0, 4.0, 7.0]).unwrap(), &[PeriodUnwrapped]);
    assert_fails(
        read(&[1.0, 2.0, 5.0, 3.0, 1.0001, 2.0]),
        ErrorKind::Count,
        "both the short form and the one-period form",
    );
}

#[test]
fn refusals_name_their_cause() {
    let read = |basis, points: &[f64]| Curve::from_stored(basis, Net::new(1, points), 1e-6);
    assert_fails(
        read(Basis::new(3, &[0.0, 1.0, 2.0, 3.0, 4.0]), &[0.0; 4]),
        ErrorKind::Count,
        "needs the periodic flag",
    );
    assert_fails(
        read(Basis::new(1, &[0.0, 0.0, 2.0, 1.0, 3.0]), &[0.0; 3]),
        ErrorKind::KnotOrder,
        "knots[3]",
    );
    assert_fails(read(Basis::new(1, &[1.0; 4]), &[0.0; 2]), ErrorKind::EmptyDomain, "[1.0, 1.0]");
    assert_fails(
        read(Basis::periodic(2, &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 8.0, 9.0]), &[0.0, 1.0, 5.0]),
        ErrorKind::Periodic,
        "outer knots",
    );
    let (line, mixed) =
        (Basis::new(1, &[0.0, 0.0, 1.0, 1.0]), Net::rational(1, &[0.0; 2], &[1.0, -1.0]));
    assert_fails(Curve::from_stored(line, mixed, 1.0), ErrorKind::Weight, "weights[1]");
    assert_fails(
        Curve::from_stored(line, Net::new(1, &[0.0; 2]), -1.0),
        ErrorKind::Argument,
        "tolerance",
    );
    assert_fails(
        Patch::from_stored(&[line, line], &[2, 3], Net::new(1, &[0.0; 6]), 1.0),
        ErrorKind::Count,
        "direction 1",
    );

    let short = Basis::new(2, &[0.0, 0.0, 1.0, 1.0]);
    assert_fails(Curve::new(short, Net::new(1, &[0.0; 3])), ErrorKind::Count, "the short form");
    assert_fails(
        Patch::new(&[short, short], Net::new(1, &[0.0; 9])),
        ErrorKind::Count,
        "the short form",
    );
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Storage {
    Full,
    Short,
    Period,
    PeriodWithEndOnce,
    PeriodWithOuterKnots,
    Clamped,
}

/// One periodic direction as a file has it: its knots, and which points.
fn store(basis: Basis, storage: Storage) -> (Vec<f64>, usize) {
    let ((start, end), all, count) = (basis.domain(), basis.knots, basis.point_count());
    let within = |last: bool| {
        all.iter()
            .copied()
            .filter(move |&knot| start <= knot && (knot < end || (last && knot == end)))
    };
    match storage {
        Storage::Full | Storage::Clamped => (all.to_vec(), count),
        Storage::Short => (all[1..all.len() - 1].to_vec(), count),
        Storage::Period => (within(true).collect(), within(false).count()),
        Storage::PeriodWithEndOnce => (within(false).chain([end]).collect(), within(false).count()),
        Storage::PeriodWithOuterKnots => (all.to_vec(), within(false).count()),
    }
}

#[test]
fn every_form_at_every_precision_comes_back_periodic() {
    use Storage::*;
    let (rng, mut repaired) = (&mut Rng::with_seed(2), 0);
    for round in 0..6 * 11 * 12 {
        let storage =
            [Full, Short, Period, PeriodWithEndOnce, PeriodWithOuterKnots, Clamped][round % 6];
        let digits = 6 + round / 6 % 11;
        let print = |x: f64| {
            if digits == 16 {
                f64::from(x as f32)
            } else {
                format!("{x:.*e}", digits - 1).parse().unwrap()
            }
        };
        let tolerance = 3e3 * if digits == 16 { 1e-7 } else { 10_f64.powi(1 - digits as i32) };
        let directions = 1 + usize::from(rng.u8(..3) == 0);
        let recipe = |rng: &mut Rng| {
            let degree = rng.usize(1..=5 - directions);
            Recipe {
                degree,
                form: Form::Periodic,
                spans: rng.usize(4..8),
                multiplicity: rng.usize(1..=degree),
                spare_knots: false,
                span_decades: 0.3,
                dim: 3,
                ..Recipe::moderate(rng, 1)
            }
        };
        let mut patch =
            generate::patch(&(0..directions).map(|_| recipe(rng)).collect::<Vec<_>>(), rng);
        if storage == Clamped {
            let plain = vec![Default::default(); directions];
            patch = patch
                .elevate_refine(&plain, bsrefine::Options::new().set_ends(bsrefine::Ends::Clamped))
                .unwrap();
        }
        // The repeats are computed, so they differ before they are printed, and so may after.
        let is_repeated = matches!(storage, Full | Short | Clamped);
        let mut noisy = |x: &f64| {
            print(x * (1.0 + if is_repeated { tolerance / 1e4 * rng.f64() } else { 0.0 }))
        };
        let points: Vec<f64> = patch.net().points.iter().map(&mut noisy).collect();
        let weights: Vec<f64> =
            patch.net().weights.unwrap_or_default().iter().map(&mut noisy).collect();
        let stored: Vec<_> = patch.bases().map(|basis| store(basis, storage)).collect();
        let printed: Vec<Vec<f64>> = stored
            .iter()
            .map(|own| own.0.iter().map(|&knot| print(knot / 3.0)).collect())
            .collect();
        let bases: Vec<_> = patch
            .bases()
            .zip(&printed)
            .map(|(basis, knots)| Basis::periodic(basis.degree, knots))
            .collect();
        let counts: Vec<_> = stored.iter().map(|own| own.1).collect();
        let full = patch.basis(0).unwrap().point_count();
        let is_stored = |i: &usize| i % full < counts[0] && i / full < *counts.get(1).unwrap_or(&1);
        let kept = (0..points.len() / 3).filter(is_stored);
        let own_points: Vec<f64> =
            kept.clone().flat_map(|i| points[3 * i..][..3].to_vec()).collect();
        let own_weights: Vec<f64> = kept.filter_map(|i| weights.get(i).copied()).collect();
        let mut net = Net::new(3, &own_points);
        net.weights = patch.net().weights.map(|_| &own_weights[..]);

        let made = Patch::from_stored(&bases, &counts, net, tolerance)
            .unwrap_or_else(|error| panic!("{storage:?}, {digits}: {error}\n{bases:?}"));
        let context = format!("{storage:?} at {digits} digits: {:?}\n{bases:?}", made.repairs);
        assert!(
            made.result.bases().all(|basis| basis.periodic) && made.error_bound <= tolerance,
            "{context}"
        );
        assert!(!made.repairs.contains(EndsClamped), "{context}");
        Patch::new(&made.result.bases().collect::<Vec<_>>(), made.result.net()).unwrap();
        if directions == 1 {
            let curve = Curve::from_stored(bases[0], net, tolerance).unwrap();
            assert_eq!((curve.result.net(), curve.repairs), (made.result.net(), made.repairs));
        }

        // The literal reading: the printed knots where the file has them, and the repeats.
        let literal: Vec<Vec<f64>> = (printed.iter().zip(made.result.bases()))
            .map(|(own, basis)| match storage {
                Full | Clamped | PeriodWithOuterKnots => own.clone(),
                Short => [&own[..1], own, &own[own.len() - 1..]].concat(),
                Period | PeriodWithEndOnce => basis.knots.to_vec(),
            })
            .collect();
        (net.points, net.weights) = (&points, net.weights.map(|_| &weights[..]));
        let literal = Shape {
            bases: bases
                .iter()
                .zip(&literal)
                .map(|(basis, knots)| Basis::new(basis.degree, knots))
                .collect(),
            net,
        };
        let distance = sampled_distance(literal, &made.result, [0, 20, 2][directions]);
        assert!(distance <= made.error_bound, "{distance:e} > {:e}, {context}", made.error_bound);
        repaired += usize::from(made.error_bound > 0.0);
    }
    assert!(repaired > 350, "{repaired}");
}

#[test]
fn the_tolerance_is_a_distance_at_any_scale() {
    let vector: Vec<f64> = (0..14_u8).map(|i| (f32::from(i) / 13.0).into()).collect();
    let open = Curve::new(
        Basis::new(3, &vector),
        Net::new(2, &circle((0..10).map(|i| f64::from(i) * TAU / 7.0))),
    )
    .unwrap();
    for scale in [1e-200, 1e200] {
        let far = scaled(&open, scale, scale);
        assert!(read_closed(3, far.basis().knots, far.net(), 1e-6 * scale).result.basis().periodic);
    }
}
