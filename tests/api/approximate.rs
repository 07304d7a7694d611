//! Dropping the weights, keeping tangents, and few common knots.

use crate::join::quarter_circle;
use crate::{assert_fails, refine};
use bsrefine::{Basis, Curve, ErrorKind, Net, Options, Patch};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use testkit::generate::{self, Form, Recipe, Rng};
use testkit::knots;
use testkit::shape::sampled_distance;

const DEFAULTS: &Options = &Options::new();

fn keeping_tangents() -> Options {
    let mut options = Options::new();
    options.set_keep_tangents(true);
    options
}

/// The angle of the plane `curve`'s tangent just before or after `x`.
fn heading(curve: &Curve, x: f64, is_after: bool) -> f64 {
    let (start, end) = curve.basis().domain();
    let part = if is_after {
        curve.trim(x, end, DEFAULTS)
    } else {
        curve.trim(start, x, DEFAULTS).unwrap().reverse()
    }
    .unwrap();
    let points = part.net().points;
    let next = points.chunks(2).find(|point| *point != &points[..2]).unwrap();
    (next[1] - points[1]).atan2(next[0] - points[0])
}

#[test]
fn a_quarter_circle_without_weights() {
    let arc = quarter_circle(100.0);
    let made = arc.to_polynomial(3, 0.01, DEFAULTS).unwrap();
    let (basis, net) = (made.result.basis(), made.result.net());
    assert!(net.weights.is_none() && basis.degree == 3 && basis.span_count().unwrap() <= 6);
    assert!(net.points.starts_with(&[100.0, 0.0]) && net.points.ends_with(&[0.0, 100.0]));
    assert!(
        sampled_distance(&arc, &made.result, 100) <= made.error_bound && made.error_bound <= 0.01
    );
    assert_fails(arc.to_polynomial(3, 1e-15, DEFAULTS), ErrorKind::Tolerance, "cannot be met");
    assert_fails(arc.to_polynomial(65, 1.0, DEFAULTS), ErrorKind::Degree, "65");
    assert_fails(arc.to_polynomial(1, 1.0, &keeping_tangents()), ErrorKind::Argument, "at least 2");
}

#[test]
fn sampling_never_beats_the_bound_of_a_polynomial() {
    let rng = &mut Rng::with_seed(1);
    for round in 0..240 {
        let directions = if round % 8 == 0 { 2 } else { 1 };
        let recipes: Vec<_> = (0..directions)
            .map(|_| Recipe { spans: 3, ..Recipe::moderate(rng, 4 - directions) })
            .collect();
        let (patch, direction) = (generate::patch(&recipes, rng), rng.usize(..directions));
        let (degree, tolerance) =
            (rng.usize(2..=5), if directions > 1 { 1e-2 } else { 10_f64.powi(-rng.i32(2..6)) });
        let made = patch
            .to_polynomial(direction, degree, tolerance, DEFAULTS)
            .unwrap_or_else(|error| panic!("{error}\n{patch:?}"));
        assert!(
            made.result.net().weights.is_none()
                && made.result.basis(direction).unwrap().degree == degree
        );
        assert!(
            made.result
                .bases()
                .map(|basis| basis.periodic)
                .eq(patch.bases().map(|basis| basis.periodic))
        );
        Patch::new(&made.result.bases().collect::<Vec<_>>(), made.result.net()).unwrap();
        assert!(
            sampled_distance(&patch, &made.result, 12 / (directions * directions))
                <= made.error_bound + 1e-15
                && made.error_bound <= tolerance
        );
    }
}

#[test]
fn a_cylinder_keeps_its_straight_direction() {
    let (arc, line) = (quarter_circle(1.0), Basis::new(1, &[0.0, 0.0, 1.0, 1.0]));
    let points: Vec<f64> = [0.0, 5.0]
        .iter()
        .flat_map(|&z| arc.net().points.chunks(2).flat_map(move |at| [at[0], at[1], z]))
        .collect();
    let cylinder = Patch::new(
        &[arc.basis(), line],
        Net::rational(3, &points, &arc.net().weights.unwrap().repeat(2)),
    )
    .unwrap();
    let made = cylinder.to_polynomial(0, 3, 1e-5, &keeping_tangents()).unwrap();
    assert_eq!((made.result.basis(1).unwrap(), made.result.net().points[3]), (line, 1.0));
    assert!(sampled_distance(&cylinder, &made.result, 10) <= made.error_bound);
}

#[test]
fn a_smooth_node_stays_level() {
    let points =
        [0.0, 0.0, 0.0, 55.0, 45.0, 100.0, 100.0, 100.0, 210.0, 100.0, 300.0, 55.0, 300.0, 0.0];
    let outline =
        Curve::new(Basis::new(3, &knots(&[(0.0, 4), (1.0, 3), (2.0, 4)])), Net::new(2, &points))
            .unwrap();
    let made = outline.reduce_degree(1, 1.0, &keeping_tangents()).unwrap();
    let all: Vec<_> = made.result.net().points.chunks(2).collect();
    let node = all.iter().position(|point| *point == [100.0, 100.0]).unwrap();
    assert_eq!(
        [all[node - 1][1], all[node + 1][1], all[1][0], all[all.len() - 2][0]],
        [100.0, 100.0, 0.0, 300.0]
    );
    assert!(
        sampled_distance(&outline, &made.result, 50) <= made.error_bound && made.error_bound <= 1.0
    );
}

#[test]
fn every_way_back_keeps_the_tangents_at_ends_and_joints() {
    let (rng, options) = (&mut Rng::with_seed(2), &keeping_tangents());
    for round in 0..240 {
        let degree = rng.usize(3..=4);
        let recipe = Recipe {
            degree,
            dim: 2,
            multiplicity: degree,
            spare_knots: false,
            ..Recipe::moderate(rng, 1)
        };
        let mut curve = recipe.curve(rng);
        if recipe.form == Form::Clamped && rng.bool() {
            // A handle of no length, as outlines often have.
            let (mut net, mut points) = (curve.net(), curve.net().points.to_vec());
            points.copy_within(..2, 2);
            net.points = &points;
            curve = Curve::new(curve.basis(), net).unwrap();
        }
        let (fine, tolerance) = (
            refine(&curve, 0, &curve.basis().uniform_knots(4).unwrap()).unwrap(),
            10_f64.powi(-rng.i32(1..4)),
        );
        let made = match round % 3 {
            0 => curve.reduce_degree(1, tolerance, options),
            1 => curve.to_polynomial(rng.usize(2..=3), tolerance, options),
            _ => fine.simplify(tolerance, options),
        };
        let made = made.unwrap_or_else(|error| panic!("{round}: {error}\n{curve:?}"));
        assert!(
            sampled_distance(&curve, &made.result, 8) <= made.error_bound + 1e-14
                && made.error_bound <= tolerance
        );
        let (basis, (start, end)) = (made.result.basis(), curve.basis().domain());
        assert!(round % 3 < 2 || basis.point_count() < fine.basis().point_count(), "{round}");
        let joints = basis
            .knots
            .windows(basis.degree)
            .filter(|run| run[0] == run[run.len() - 1] && (start..=end).contains(&run[0]));
        let sides = joints
            .flat_map(|run| [(run[0], false), (run[0], true)])
            .filter(|&(x, is_after)| x != if is_after { end } else { start });
        for (x, is_after) in sides {
            let turn = heading(&made.result, x, is_after) - heading(&curve, x, is_after);
            assert!(
                turn.sin().abs() < 1e-8 && turn.cos() > 0.0,
                "{round}: {turn} at {x}, {is_after}\n{curve:?}\n{:?}",
                made.result
            );
        }
    }
}

/// The cubic through `points` at their chord lengths, with knots by averaging.
fn interpolate(points: &[[f64; 2]]) -> Curve {
    let (count, mut sites) = (points.len(), vec![0.0]);
    points.windows(2).for_each(|leg| {
        sites.push(sites[sites.len() - 1] + (leg[1][0] - leg[0][0]).hypot(leg[1][1] - leg[0][1]))
    });
    let sites: Vec<f64> = sites.iter().map(|site| site / sites[count - 1]).collect();
    let vector = [vec![0.0; 4], sites[2..count - 2].to_vec(), vec![1.0; 4]].concat();
    let identity: Vec<f64> =
        (0..count * count).map(|i| f64::from(i / count == i % count)).collect();
    let values = Curve::new(Basis::new(3, &vector), Net::new(count, &identity))
        .unwrap()
        .evaluate(&sites, 0)
        .unwrap();
    let mut rows: Vec<Vec<f64>> =
        values.chunks(count).zip(points).map(|(row, point)| [row, point].concat()).collect();
    for i in 0..count {
        let pivot: Vec<f64> = rows[i].iter().map(|x| x / rows[i][i]).collect();
        rows.iter_mut()
            .for_each(|row| *row = row.iter().zip(&pivot).map(|(x, y)| x - row[i] * y).collect());
        rows[i] = pivot;
    }
    Curve::new(
        Basis::new(3, &vector),
        Net::new(2, &rows.iter().flat_map(|row| row[count..].to_vec()).collect::<Vec<_>>()),
    )
    .unwrap()
}

#[test]
fn fifty_sections_of_a_loft_share_few_knots() {
    let section = |k: u32| {
        let power = 2.0 + f64::from(k) / 49.0;
        let point = |i: u32| {
            let (sin, cos) = (std::f64::consts::TAU * f64::from(i) / 59.0).sin_cos();
            [cos, sin]
                .map(|x| x / (cos.abs().powf(power) + sin.abs().powf(power)).powf(1.0 / power))
        };
        interpolate(&(0..60).map(point).collect::<Vec<_>>())
    };
    let curves: Vec<Curve> = (0..50).map(section).collect();
    let (all, mut options): (Vec<_>, _) = (curves.iter().collect(), Options::new());
    assert!(
        Curve::make_compatible(&all, None, &options).unwrap().result[0].net().point_count() > 2700
    );
    let made = Curve::make_compatible(&all, None, options.set_compatible_tolerance(1e-4).unwrap())
        .unwrap();
    assert!(
        made.result[0].net().point_count() <= 60 && made.error_bound <= 1e-4,
        "{}",
        made.result[0].net().point_count()
    );
    for (curve, own) in curves.iter().zip(&made.result) {
        assert!(
            own.basis() == made.result[0].basis()
                && sampled_distance(curve, own, 5) <= made.error_bound
        );
    }
}

#[test]
fn common_knots_within_a_distance_for_any_mix() {
    let (rng, mut options) = (&mut Rng::with_seed(3), Options::new());
    options.set_compatible_tolerance(3e-2).unwrap();
    for round in 0..60 {
        let recipe =
            |rng: &mut Rng| Recipe { form: generate::FORMS[round % 3], ..Recipe::moderate(rng, 3) };
        let curves: Vec<_> =
            (0..3).map(|_| recipe(rng).curve(rng).with_domain(0.0, 1.0).unwrap()).collect();
        let all: Vec<_> = curves.iter().collect();
        let (made, exact) = (
            Curve::make_compatible(&all, None, &options).unwrap(),
            Curve::make_compatible(&all, None, DEFAULTS).unwrap(),
        );
        assert!(
            made.error_bound <= 3e-2
                && made.result[0].net().point_count() <= exact.result[0].net().point_count()
        );
        for (curve, own) in curves.iter().zip(&made.result) {
            assert_eq!(
                (own.basis(), own.net().weights.is_some()),
                (made.result[0].basis(), curve.net().weights.is_some())
            );
            assert!(sampled_distance(curve, own, 6) <= made.error_bound + 1e-13);
        }
    }
}

#[test]
fn a_common_factor_in_the_weights_changes_no_fit() {
    let rng = &mut Rng::with_seed(4);
    for _ in 0..10 {
        let coarse = Recipe::plain(4, 7, 2).curve(rng);
        let weights: Vec<f64> = (0..7).map(|_| 0.5 + rng.f64()).collect();
        let counts = [0, -900, 900].map(|power| {
            let weights: Vec<f64> = weights.iter().map(|w| w * 2_f64.powi(power)).collect();
            let curve = Curve::new(coarse.basis(), Net::rational(2, coarse.net().points, &weights));
            let curve = curve.unwrap();
            let fine = refine(&curve, 0, &curve.basis().uniform_knots(4).unwrap()).unwrap();
            [
                fine.simplify(0.05, DEFAULTS),
                curve.reduce_degree(1, 1e-3, DEFAULTS),
                curve.reduce_degree(1, 1e-3, &keeping_tangents()),
                curve.to_polynomial(3, 1e-3, DEFAULTS),
            ]
            .map(|made| made.unwrap().result.basis().point_count())
        });
        assert_eq!(counts, [counts[0]; 3]);
    }
}

/// Options whose callback counts in `polls`, and cancels at poll number `stop`.
fn cancelling_at(stop: usize, polls: &Arc<AtomicUsize>) -> Options {
    let polls = Arc::clone(polls);
    let mut options = Options::new();
    options.set_cancel(Some(Arc::new(move || polls.fetch_add(1, Ordering::Relaxed) + 1 == stop)));
    options
}

/// How often `call` asks whether to stop.
fn count_polls<T>(call: impl Fn(&Options) -> bsrefine::Result<T>) -> usize {
    let polls = Arc::default();
    call(&cancelling_at(0, &polls)).unwrap();
    polls.load(Ordering::Relaxed)
}

#[test]
fn a_fit_stops_at_whichever_poll_cancels_it() {
    let arc = quarter_circle(1.0);
    let quartic = refine(&arc, 2, &[]).unwrap();
    let calls: [&dyn Fn(&Options) -> bsrefine::Result<_>; 2] =
        [&|options| arc.to_polynomial(3, 1e-6, options), &|options| {
            quartic.reduce_degree(3, 1e-3, options)
        }];
    for call in calls {
        let count = count_polls(call);
        assert!(count > 1);
        for stop in 1..=count {
            let polls = Arc::default();
            assert_fails(call(&cancelling_at(stop, &polls)), ErrorKind::Cancelled, "cancelled");
            assert_eq!(polls.load(Ordering::Relaxed), stop);
        }
    }
}

#[test]
fn one_large_fit_polls_as_it_goes() {
    // The tolerance is so loose that each size takes the same few fits.
    let polls_at = |spans: usize| {
        let arc = quarter_circle(1.0);
        let cuts = arc.basis().uniform_knots(spans).unwrap();
        let curve = refine(&refine(&arc, 6, &[]).unwrap(), 0, &cuts).unwrap();
        [
            count_polls(|options| curve.to_polynomial(8, 0.1, options)),
            count_polls(|options| curve.reduce_degree(1, 0.1, options)),
        ]
    };
    for (small, large) in polls_at(10).into_iter().zip(polls_at(10_000)) {
        assert!(large >= small + 2, "{small} and {large}");
    }
}

#[test]
fn a_patch_converted_in_both_directions_keeps_to_the_limit() {
    let arc = Basis::new(2, &[0.0, 0.0, 0.0, 1.0, 1.0, 1.0]);
    let points: Vec<f64> = (0..9).flat_map(|i| [i % 3, i / 3, i % 2].map(f64::from)).collect();
    let weights = [1.0, 0.5, 1.0, 0.5, 2.0, 0.5, 1.0, 0.5, 1.0];
    let patch = Patch::new(&[arc; 2], Net::rational(3, &points, &weights)).unwrap();
    let free = patch.to_polynomial(0, 3, 1e-4, &Options::new()).unwrap().result;
    let mut limited = Options::new();
    limited.set_max_values(free.net().points.len() - 1);
    assert_fails(patch.to_polynomial(0, 3, 1e-4, &limited), ErrorKind::Limit, "the result");
}
