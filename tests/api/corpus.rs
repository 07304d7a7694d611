//! Real CAD geometry. `BSREFINE_CORPUS=folder cargo test -- --ignored` runs these.

use crate::{refine, refine_exactly};
use bsrefine::{Basis, Curve, Options, Patch, Refinement};
use testkit::corpus::{self, curves, surfaces};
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
fn every_spline_is_read_as_stored_and_stays_closed_and_in_its_plane() {
    let (mut closed, mut planar) = (0, 0);
    for corpus::Record { source, closed: flag, spline } in corpus::all() {
        let (net, make) = (spline.net(), if flag { Basis::periodic } else { Basis::new });
        let bases: Vec<_> = spline.bases().map(|basis| make(basis.degree, basis.knots)).collect();
        let counts: Vec<_> = bases.iter().map(Basis::point_count).collect();
        let tolerance = 1e-7 * largest(net.points);
        let read = Patch::from_stored(&bases, &counts, net, tolerance)
            .unwrap_or_else(|error| panic!("{source}: {error}"));
        assert!(sampled_distance(&spline, &read.result, 2) <= read.error_bound, "{source}");
        let halves: Vec<_> =
            read.result.bases().map(|basis| basis.uniform_knots(2).unwrap()).collect();
        let wanted: Vec<_> = halves.iter().map(|knots| Refinement::new(1, knots)).collect();
        let (patch, curve);
        let fine = if let [basis] = bases[..] {
            curve =
                refine(&Curve::from_stored(basis, net, tolerance).unwrap().result, 1, &halves[0])
                    .unwrap();
            let ends = curve.evaluate(&<[f64; 2]>::from(basis.domain()), 0).unwrap();
            let gap = (0..net.dim).fold(0.0, |gap: f64, c| gap.hypot(ends[c] - ends[net.dim + c]));
            assert!(
                !flag || (curve.basis().periodic && gap <= 1e-13 * largest(net.points)),
                "{source}"
            );
            closed += usize::from(flag);
            curve.net()
        } else {
            patch = read.result.elevate_refine(&wanted, DEFAULTS).unwrap();
            patch.net()
        };
        for c in 0..net.dim {
            let is_level =
                |points: &[f64]| points[c..].iter().step_by(net.dim).all(|&x| x == net.points[c]);
            assert!(!is_level(net.points) || is_level(fine.points), "{source}");
            planar += usize::from(is_level(net.points));
        }
    }
    assert!(closed > 0 && planar > 0, "the corpus has both kinds");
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
