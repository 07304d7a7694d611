//! Seeded awkward models, made and refined with all options crossed.

use super::DEFAULTS;
use super::checks::{assert_prolongs, assert_sound};
use bsrefine::{Ends, Error, ErrorKind, KnotMode, Method, Multipatch, Options, Patch, Refinement};
use testkit::awkward::{self, one_of, small};
use testkit::generate::{FORMS, Rng, turned};

/// Any combination of the options.
pub(super) fn any_options(rng: &mut Rng) -> Options {
    let mut options =
        one_of(&testkit::paths(&[Method::Auto]).iter().collect::<Vec<_>>(), rng).clone();
    options.set_method(one_of(&[Method::Auto, Method::Blend, Method::Derivative], rng));
    options.set_knot_mode(one_of(&[KnotMode::Add, KnotMode::AtLeast], rng));
    options.set_ends(one_of(&[Ends::Keep, Ends::Clamped], rng));
    options.set_keep_tangents(rng.bool());
    options.set_threads(one_of(&[1, 1, 1, 3], rng)).unwrap();
    options.set_compatible_tolerance(one_of(&[0.0, 0.1], rng)).unwrap();
    options.set_knot_tolerance(one_of(&[0.0, 1e-9, 1e-4, 2e-2], rng)).unwrap();
    options
}

/// A knot of one direction of `patch` at `share` of its domain, or close beside that.
fn knot_near(patch: &Patch, direction: usize, share: f64, rng: &mut Rng) -> f64 {
    let (start, end) = patch.basis(direction).unwrap().domain();
    let offset = one_of(&[0.0, 1.0, -1.0], rng) * small(2.0, 14.0, rng);
    start + (end - start) * (share + offset)
}

/// An awkward surface or volume in up to four pieces. Each is refined at knots close to its neighbours',
/// moved by up to `noise`, has its weights scaled, and may be turned.
fn awkward_pieces(noise: f64, rng: &mut Rng) -> Vec<Patch> {
    let directions = one_of(&[2, 2, 2, 3], rng);
    let forms: Vec<_> = (0..directions).map(|_| one_of(&FORMS, rng)).collect();
    let mut pieces = vec![awkward::patch_of(&forms, 3, rng)];
    for direction in 0..rng.usize(1..=2) {
        let cut = knot_near(&pieces[0], direction, 0.3 + 0.4 * rng.f64(), rng);
        pieces =
            pieces.iter().flat_map(|p| p.split(direction, &[cut], DEFAULTS).unwrap()).collect();
    }
    let share = 0.1 + 0.8 * rng.f64();
    for piece in &mut pieces {
        for direction in 0..directions {
            for _ in 0..rng.usize(..=2) {
                let knot = knot_near(piece, direction, share, rng);
                if !piece.basis(direction).unwrap().knots.contains(&knot) {
                    *piece = piece.insert_knot(direction, knot, 1).unwrap();
                }
            }
        }
        let raises: Vec<_> =
            (0..directions).map(|_| Refinement::new(rng.usize(..6) / 5, &[])).collect();
        *piece = piece.elevate_refine(&raises, DEFAULTS).unwrap();
        let factor = one_of(&[1.0, 1.0 + small(3.0, 9.0, rng), 2.5], rng);
        *piece = awkward::disturbed(piece, noise, factor, rng);
        if rng.bool() && piece.bases().all(|basis| !basis.periodic) {
            *piece = turned(piece, rng);
        }
    }
    pieces
}

/// `model` with knots asked for by several patches, close to each other or to their mirror images.
fn refine_at_near_knots(model: &Multipatch, rng: &mut Rng) -> Result<Multipatch, Error> {
    let share = 0.1 + 0.8 * rng.f64();
    let mut asked = Vec::new();
    for (index, patch) in model.patches().iter().enumerate() {
        let direction = rng.usize(..patch.bases().len());
        let knot = knot_near(patch, direction, one_of(&[share, 1.0 - share], rng), rng);
        asked.push((index, direction, rng.usize(..6) / 5, [knot]));
    }
    let requests: Vec<_> = (asked.iter())
        .map(|(patch, direction, raise, knots)| {
            (*patch, *direction, Refinement::new(*raise, knots))
        })
        .collect();
    model.elevate_refine(&requests, &any_options(rng))
}

/// Asserts that `error` is one that awkward data deserves: sides that match ambiguously, a span with too
/// few doubles, or a knot that snaps onto one with no room.
#[track_caller]
fn assert_deserved(error: &Error) {
    let is_deserved = error.to_string().contains("narrow the tolerance")
        || matches!(error.kind(), ErrorKind::EmptyDomain | ErrorKind::Multiplicity);
    assert!(is_deserved, "{error}");
}

#[test]
fn awkward_models_keep_every_promise_under_all_options() {
    const ROUNDS: u64 = 400;
    let mut joined = 0;
    let mut refined = 0;
    let mut with_one_weight_a_number = 0;
    for seed in 0..ROUNDS {
        println!("seed {seed}");
        let rng = &mut Rng::with_seed(seed);
        let tolerance = one_of(&[0.0, 1e-9, 1e-5, 1e-3], rng);
        let pieces = awkward_pieces(one_of(&[0.0, tolerance / 16.0], rng), rng);
        let given: Vec<_> = pieces.iter().collect();
        let model = match Multipatch::new(&given, tolerance, &any_options(rng)) {
            Ok(model) => model,
            Err(error) => {
                // A rational face whose points are collapsed along one direction still varies along it
                // with its weights, so welding it can exceed the tolerance.
                let is_rational_volume =
                    pieces[0].bases().len() == 3 && pieces[0].net().weights.is_some();
                if !(is_rational_volume && error.to_string().contains("cannot be met")) {
                    assert_deserved(&error);
                }
                continue;
            }
        };
        assert_sound(&model, &pieces);
        joined += u64::from(model.interfaces().len() >= pieces.len() - 1);
        // No option takes a model past the tolerance if the gaps alone do not.
        if let Ok(plain) = Multipatch::new(&given, tolerance, DEFAULTS) {
            assert_eq!(model.interfaces(), plain.interfaces());
            let allowed = tolerance.max(plain.error_bound()) * 1.05 + 1e-10;
            assert!(model.error_bound() <= allowed, "{:e}", model.error_bound());
        }

        let uniform = model.refine_uniformly(rng.usize(..2), 2, &any_options(rng));
        for result in [refine_at_near_knots(&model, rng), uniform] {
            match result {
                Ok(fine) => {
                    assert_sound(&fine, &pieces);
                    with_one_weight_a_number += u64::from(assert_prolongs(&model, &fine));
                    refined += 1;
                }
                Err(error) => assert_deserved(&error),
            }
        }
    }
    println!("{joined} joined, {refined} refined, {with_one_weight_a_number} with one weight");
    assert!(joined > ROUNDS * 3 / 4 && refined > ROUNDS * 5 / 4);
    assert!((ROUNDS..refined).contains(&with_one_weight_a_number));
}
