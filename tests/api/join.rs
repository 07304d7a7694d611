//! Joining, and making periodic.

use crate::assert_fails;
use bsrefine::{Basis, Curve, Ends, ErrorKind, Net, Options, Patch, Refinement};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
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

pub(crate) fn keeping_tangents() -> Options {
    let mut options = Options::new();
    options.set_keep_tangents(true);
    options
}

/// Asserts that two plane curves run the same way, each at its own parameter.
#[track_caller]
pub(crate) fn assert_same_tangent(old: &Curve, old_at: f64, new: &Curve, new_at: f64) {
    let a = old.evaluate(&[old_at], 1).unwrap().split_off(2);
    let b = new.evaluate(&[new_at], 1).unwrap().split_off(2);
    let angle = (a[0] * b[1] - a[1] * b[0]).atan2(a[0] * b[0] + a[1] * b[1]);
    assert!(angle.abs() < 1e-9, "the tangent at {new_at} turns by {angle}: {old:?} {new:?}");
}

/// Asserts that `call` asks whether to stop, and that it stops at whichever question gets a yes.
#[track_caller]
pub(crate) fn assert_cancels_at_every_poll<T>(
    options: &Options,
    call: impl Fn(&Options) -> Result<T, bsrefine::Error>,
) {
    for fatal_poll in 0.. {
        let polls = Arc::new(AtomicUsize::new(0));
        let counter = Arc::clone(&polls);
        let mut options = options.clone();
        options.set_cancel(Some(Arc::new(move || {
            counter.fetch_add(1, Ordering::Relaxed) == fatal_poll
        })));
        let outcome = call(&options).map(drop).map_err(|error| error.kind());
        if polls.load(Ordering::Relaxed) <= fatal_poll {
            assert_eq!(outcome, Ok(()));
            assert!(fatal_poll > 0, "the call never asked");
            return;
        }
        assert_eq!(outcome, Err(ErrorKind::Cancelled), "at poll {fatal_poll}");
    }
}

/// The plane Bézier curve on 0..=1 with these coordinates.
fn bezier(points: &[f64]) -> Curve {
    let order = points.len() / 2;
    Curve::new(Basis::new(order - 1, &knots(&[(0.0, order), (1.0, order)])), Net::new(2, points))
        .unwrap()
}

/// How often `knot` occurs in the knots of `curve`.
fn multiplicity(curve: &Curve, knot: f64) -> usize {
    curve.basis().knots.iter().filter(|&&own| own == knot).count()
}

/// The cubic through `count` even points of a circle of radius 100, of which the last is the first.
/// It has the not-a-knot ends that interpolation gives by default.
fn interpolated_circle(count: u32) -> Curve {
    let last = f64::from(count - 1);
    let inside = (2..count - 2).map(f64::from);
    let vector: Vec<f64> = [0.0; 4].into_iter().chain(inside).chain([last; 4]).collect();
    let mut points = vec![0.0; 2 * count as usize];
    // Each pass moves every control point by what the curve misses at its site.
    for _ in 0..500 {
        let curve = Curve::new(Basis::new(3, &vector), Net::new(2, &points)).unwrap();
        for (site, point) in (0..count).zip(points.chunks_exact_mut(2)) {
            let angle = std::f64::consts::TAU * f64::from(site % (count - 1)) / last;
            let found = curve.evaluate(&[f64::from(site)], 0).unwrap();
            point[0] += 100.0 * angle.cos() - found[0];
            point[1] += 100.0 * angle.sin() - found[1];
        }
    }
    Curve::new(Basis::new(3, &vector), Net::new(2, &points)).unwrap()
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

#[test]
fn ends_whose_weights_are_nearly_alike_close_and_join() {
    let vector = knots(&[(0.0, 3), (0.5, 1), (1.0, 3)]);
    let points = [0.0, 0.0, 4.0, 0.0, 0.0, 4.0, 1e-12, 0.0];
    for factor in [1.0, 1.0 + 1e-12, 1.0 + 1e-8, 0.99999, 1.00001, 1.0001, 3.0] {
        let weights = [1.0, 0.7, 0.8, factor];
        let net = Net::rational(2, &points, &weights);
        let curve = Curve::new(Basis::new(2, &vector), net).unwrap();
        let closed = curve.make_periodic(1e-9, DEFAULTS).unwrap();
        assert!(closed.result.basis().periodic && closed.error_bound <= 1e-9);
        assert!(sampled_distance(&curve, &closed.result, 20) <= closed.error_bound);

        let stored = Curve::from_stored(Basis::periodic(2, &vector), net, 1e-9).unwrap();
        assert!(stored.result.basis().periodic, "{factor}");
        assert!(sampled_distance(&curve, &stored.result, 20) <= stored.error_bound);

        let twice = Curve::join(&[&curve, &curve], 1e-9, DEFAULTS).unwrap();
        let second = curve.with_domain(1.0, 2.0).unwrap();
        assert!(sampled_distance(&twice.result, &second, 20) <= twice.error_bound);
    }
}

#[test]
fn an_interpolated_circle_gets_a_simple_seam_and_no_new_knot() {
    let circle = interpolated_circle(12);
    let made = circle.make_periodic(1.0, DEFAULTS).unwrap();
    let knots = made.result.basis().knots;
    assert_eq!(knots[3..knots.len() - 3], circle.basis().knots[3..13]);
    assert_eq!(multiplicity(&made.result, 0.0), 1);
    assert!(sampled_distance(&circle, &made.result, 20) <= made.error_bound);
    assert!(made.error_bound <= 1.0);
}

#[test]
fn a_join_keeps_the_end_tangents_on_request() {
    let left = bezier(&[0.0, 0.0, 0.0, 55.0, 45.0, 100.0, 100.0, 100.0]);
    let right = bezier(&[100.0, 100.0, 160.0, 100.0, 210.0, 55.0, 210.0, 0.0]);
    let joined = Curve::join(&[&left, &right], 10.0, &keeping_tangents()).unwrap().result;
    assert_same_tangent(&left, 0.0, &joined, 0.0);
    assert_same_tangent(&right, 1.0, &joined, 2.0);
    assert!(multiplicity(&joined, 1.0) < 3);
}

/// Bézier curves of `degree` that form a loop, but for a gap of up to `gap` after each.
fn loop_of_pieces(degree: usize, gap: f64, rng: &mut Rng) -> Vec<Curve> {
    let corners: Vec<[f64; 2]> = (0..4).map(|_| [rng.f64(), rng.f64()]).collect();
    let piece = |i: usize| {
        let mut points = corners[i].to_vec();
        points.extend((2..2 * degree).map(|_| rng.f64()));
        points.extend(corners[(i + 1) % 4].map(|x| x + 0.7 * gap * rng.f64()));
        bezier(&points)
    };
    (0..4).map(piece).collect()
}

#[test]
fn every_corner_that_stays_keeps_its_tangents_in_joining_and_closing() {
    let rng = &mut Rng::with_seed(5);
    let mut corners = 0;
    let mut smoothed = 0;
    for round in 0..300 {
        let degree = 2 + round % 4;
        let tolerance = [0.01, 0.1, 0.3][round % 3];
        let pieces = loop_of_pieces(degree, if round % 5 == 0 { 0.0 } else { 0.01 }, rng);
        let all: Vec<_> = pieces.iter().collect();
        let joined = Curve::join(&all, tolerance, &keeping_tangents()).unwrap();
        let open = &joined.result;
        assert_same_tangent(&pieces[0], 0.0, open, 0.0);
        assert_same_tangent(&pieces[3], 1.0, open, 4.0);
        let closed = open.make_periodic(tolerance, &keeping_tangents()).unwrap();
        assert!(sampled_distance(open, &closed.result, 8) <= closed.error_bound);
        for (i, piece) in pieces.iter().enumerate() {
            let (start, end) = (i as f64, i as f64 + 1.0);
            let shifted = piece.with_domain(start, end).unwrap();
            assert!(sampled_distance(open, &shifted, 8) <= joined.error_bound);
            for curve in [open, &closed.result] {
                if multiplicity(curve, start) >= degree {
                    assert_same_tangent(piece, 0.0, curve, start);
                    corners += 1;
                } else {
                    smoothed += 1;
                }
                if multiplicity(curve, end) >= degree {
                    assert_same_tangent(piece, 1.0, curve, end.next_down());
                }
            }
        }
    }
    assert!(corners > 500 && smoothed > 200, "{corners} corners, {smoothed} smoothed");
}

#[test]
fn joining_and_closing_can_be_cancelled() {
    let circle = interpolated_circle(12);
    assert_cancels_at_every_poll(DEFAULTS, |options| circle.make_periodic(1.0, options));
    assert_cancels_at_every_poll(DEFAULTS, |options| Curve::join(&[&circle; 3], 1.0, options));
}
