//! Real CAD geometry. `.ci/run corpus` runs these.

use crate::bounds::checks::{self, Trial};
use crate::join::clamped;
use crate::multipatch::{assert_conforms, model_of};
use crate::{refine, refine_exactly};
use bsrefine::{Basis, Curve, Hierarchy, Net, Options, Patch, Refinement};
use testkit::corpus::{self, curves, surfaces};
use testkit::generate::{Rng, turned};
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
    assert!((closed > 0 || !corpus::is_full()) && planar > 0, "the corpus has both kinds");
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

#[test]
#[ignore = "needs the corpus"]
fn joining_undoes_splitting_and_closing_undoes_clamping() {
    let mut closed = 0;
    for corpus::Record { source, closed: flag, spline } in corpus::all() {
        let tolerance = 1e-9 * largest(spline.net().points);
        for (direction, basis) in spline.bases().enumerate() {
            let (start, end) = basis.domain();
            let cuts = [0.3, 0.71].map(|share| start + (end - start) * share);
            let pieces = spline.split(direction, &cuts, DEFAULTS).unwrap();
            let back =
                Patch::join(&pieces.iter().collect::<Vec<_>>(), direction, tolerance, DEFAULTS)
                    .unwrap_or_else(|error| panic!("{source}: {error}"));
            let inside = |basis: Basis<'_>| {
                basis
                    .knots
                    .iter()
                    .copied()
                    .filter(|&knot| start < knot && knot < end)
                    .collect::<Vec<_>>()
            };
            let (own, theirs) = (inside(back.result.basis(direction).unwrap()), inside(basis));
            // A cut on a knot that the curve does not need takes that away too.
            assert!(
                own == theirs
                    || (own.len() < theirs.len() && cuts.iter().any(|cut| theirs.contains(cut))),
                "{source}"
            );
            assert!(
                sampled_distance(&spline, &back.result, 1) <= back.error_bound + 1e-4 * tolerance,
                "{source}"
            );
        }
        if flag {
            let stored = spline.basis(0).unwrap();
            let ring = Curve::from_stored(
                Basis::periodic(stored.degree, stored.knots),
                spline.net(),
                100.0 * tolerance,
            )
            .unwrap()
            .result;
            let open = clamped(&ring);
            let open =
                Curve::new(Basis::new(stored.degree, open.basis().knots), open.net()).unwrap();
            let back = open.make_periodic(tolerance, DEFAULTS).unwrap();
            let distinct = |curve: &Curve| curve.to_one_period().unwrap().points.len();
            assert!(
                back.result.basis().periodic && distinct(&back.result) <= distinct(&ring),
                "{source}"
            );
            assert!(sampled_distance(&open, &back.result, 4) <= back.error_bound, "{source}");
            closed += 1;
        }
    }
    assert!(closed > 0 || !corpus::is_full());
}

#[test]
#[ignore = "needs the corpus"]
fn every_rational_spline_loses_its_weights() {
    for corpus::Record { source, spline, .. } in
        corpus::all().into_iter().filter(|record| record.spline.net().weights.is_some())
    {
        let tolerance = 1e-4 * largest(spline.net().points);
        let made = spline
            .to_polynomial(0, 3, tolerance, DEFAULTS)
            .unwrap_or_else(|error| panic!("{source}: {error}"));
        let distance = sampled_distance(&spline, &made.result, 4);
        assert!(
            distance <= made.error_bound + 1e-10 * tolerance && made.error_bound <= tolerance,
            "{source}"
        );
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_model_has_its_counts_however_its_patches_are_turned() {
    let rng = &mut Rng::with_seed(1);
    for corpus::Model { source, mut patches, counts } in corpus::models() {
        for _ in 0..4 {
            let model = model_of(&patches, 1e-8);
            let fine = model.refine_uniformly(1, 2, DEFAULTS).unwrap();
            assert_conforms(&fine, &patches);
            assert_eq!(
                [model.interfaces().len(), model.point_count(), fine.point_count()],
                counts,
                "{source}"
            );
            patches = patches.iter().map(|patch| turned(patch, rng)).collect();
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_surface_comes_back_from_a_hierarchy() {
    let rng = &mut Rng::with_seed(2);
    for (source, patch) in surfaces() {
        let root = Hierarchy::new(&patch.bases().collect::<Vec<_>>()).unwrap();
        let mut step = |coarse: &Hierarchy| {
            coarse
                .refine(&[coarse.cell_count() - 1, rng.usize(..coarse.cell_count())], Some(3))
                .unwrap()
        };
        let fine = (0..2).fold(step(&root), |coarse, _| step(&coarse));
        let own = root.prolong(&fine, patch.net()).unwrap();
        let mut net = Net::new(patch.net().dim, &own.points);
        net.weights = own.weights.as_deref();
        for tile in fine.to_patches(net).unwrap() {
            assert!(
                sampled_distance(&patch, &tile, 1) <= 3.0 * CONTRACT * largest(net.points),
                "{source}"
            );
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_spline_passes_every_check_of_a_bound() {
    let rng = &mut Rng::with_seed(3);
    for corpus::Record { source, spline, .. } in corpus::all() {
        for knot_tolerance in [0.0, 1e-3] {
            let tolerance = 1e-4 * largest(spline.net().points);
            let trial = Trial::draw(source.clone(), &spline, tolerance, knot_tolerance, rng);
            let results = checks::ALL.iter().filter(|check| check(&trial, rng)).count();
            assert!(results > 0, "{source}");
        }
    }
}
