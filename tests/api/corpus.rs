//! Real CAD geometry. `BSREFINE_CORPUS=folder cargo test -- --ignored` runs these.

use crate::{refine, refine_exactly};
use bsrefine::{Options, Refinement};
use testkit::corpus::{curves, surfaces};
use testkit::oracle::{CONTRACT, refinement_error};
use testkit::shape::{largest, sampled_distance};

const DEFAULTS: &Options = &Options::new();

#[test]
#[ignore = "needs the corpus"]
fn every_curve_refines_exactly() {
    for (_, curve) in curves() {
        let halves = curve.basis().uniform_knots(2).unwrap();
        for (raise_by, knots) in [(1, &[][..]), (0, &halves), (2, &halves)] {
            refine_exactly(&curve, raise_by, knots);
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_surface_refines_exactly() {
    for (source, patch) in surfaces() {
        let halves: Vec<_> = patch.bases().map(|basis| basis.uniform_knots(2).unwrap()).collect();
        let fine = patch
            .elevate_refine(&[0, 1].map(|i| Refinement::new(1, &halves[i])), DEFAULTS)
            .unwrap();
        assert!(refinement_error(&patch, &fine) <= CONTRACT, "{source}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_curve_comes_back() {
    for (source, curve) in curves() {
        let tolerance = 1e-10 * largest(curve.net().points);
        let fine = refine(&curve, 0, &curve.basis().uniform_knots(3).unwrap()).unwrap();
        let raised = [1, 2].map(|by| refine(&curve, by, &[]).unwrap());
        let trips = [
            (&fine, fine.simplify(tolerance, DEFAULTS)),
            (&raised[0], raised[0].reduce_degree(1, tolerance, DEFAULTS)),
            (&raised[1], raised[1].reduce_degree(2, tolerance, DEFAULTS)),
        ];
        for (from, back) in trips {
            let back = back.unwrap_or_else(|error| panic!("{source}: {error}"));
            assert!(back.result.net().point_count() <= curve.net().point_count(), "{source}");
            assert!(
                sampled_distance(from, &back.result, 4) <= back.error_bound
                    && back.error_bound <= tolerance,
                "{source}"
            );
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_surface_comes_back() {
    for (source, patch) in surfaces() {
        let tolerance = 1e-10 * largest(patch.net().points);
        for direction in 0..2 {
            let halves = patch.basis(direction).unwrap().uniform_knots(2).unwrap();
            let along = |own: Refinement| {
                patch
                    .elevate_refine(
                        &[0, 1].map(|i| if i == direction { own } else { Refinement::default() }),
                        DEFAULTS,
                    )
                    .unwrap()
            };
            let (fine, raised) =
                (along(Refinement::new(0, &halves)), along(Refinement::new(1, &[])));
            for (from, back) in [
                (&fine, fine.simplify(direction, tolerance, DEFAULTS)),
                (&raised, raised.reduce_degree(direction, 1, tolerance, DEFAULTS)),
            ] {
                let back = back.unwrap_or_else(|error| panic!("{source}: {error}"));
                assert!(back.result.net().point_count() <= patch.net().point_count(), "{source}");
                assert!(
                    sampled_distance(from, &back.result, 2) <= back.error_bound
                        && back.error_bound <= tolerance,
                    "{source}"
                );
            }
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn sampling_never_beats_a_bound_at_loose_tolerances() {
    for (source, curve) in curves() {
        let tolerance = 1e-4 * largest(curve.net().points);
        let lower_by = usize::from(curve.basis().degree > 2);
        for made in [
            curve.simplify(tolerance, DEFAULTS),
            curve.reduce_degree(lower_by, tolerance, DEFAULTS),
        ] {
            let made = made.unwrap_or_else(|error| panic!("{source}: {error}"));
            assert!(
                sampled_distance(&curve, &made.result, 10) <= made.error_bound
                    && made.error_bound <= tolerance,
                "{source}"
            );
        }
    }
}
