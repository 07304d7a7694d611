use crate::{assert_fails, refine, refine_exactly, refine_exactly_with};
use bsrefine::{Basis, ErrorKind, KnotMode, Options, Refinement};
use testkit::generate::{FORMS, Form, Recipe, Rng, new_knots, zigzag};
use testkit::{bits, every_path, heap, knots};

/// Elevation and then insertion, word for word as the manual defines them.
fn defined_knots(basis: Basis, raise_by: usize, added: &[f64]) -> Vec<f64> {
    let mut all = basis.knots.to_vec();
    let mut distinct = all.clone();
    distinct.dedup();
    all.extend(distinct.repeat(raise_by));
    all.sort_by(f64::total_cmp);
    let ((start, end), order) = (basis.domain(), basis.degree + raise_by + 1);
    while raise_by > 0 && all[order] <= start {
        all.remove(0);
    }
    while raise_by > 0 && all[all.len() - 1 - order] >= end {
        all.pop();
    }
    all.extend(added);
    all.sort_by(f64::total_cmp);
    all
}

#[test]
fn the_knots_are_those_of_the_definition() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..2000 {
        let recipe =
            Recipe { form: FORMS[rng.usize(..2)], spans: rng.usize(1..40), ..Recipe::any(rng, 6) };
        let (curve, raise_by) = (recipe.curve(rng), [0, 1, 2, 9][rng.usize(..4)]);
        let mut added = new_knots(curve.basis(), rng.usize(..40), rng);
        if rng.bool() {
            added.sort_by(f64::total_cmp);
        }
        for options in every_path().iter().step_by(3) {
            let fine = curve.elevate_refine(Refinement::new(raise_by, &added), options).unwrap();
            assert_eq!(fine.basis().knots, defined_knots(curve.basis(), raise_by, &added));
            assert_eq!(fine.basis().domain(), curve.basis().domain());
        }
    }
}

#[test]
fn close_but_distinct_knots_both_stay() {
    let (a, b) = (1163.376576706019, 1163.376593437529);
    let curve = zigzag(Basis::new(3, &knots(&[(0.0, 4), (a, 3), (b, 3), (2000.0, 4)])));
    assert_eq!(
        refine_exactly(&curve, 1, &[]).basis().knots,
        knots(&[(0.0, 5), (a, 4), (b, 4), (2000.0, 5)])
    );
}

#[test]
fn a_jump_is_kept() {
    let raised =
        refine_exactly(&zigzag(Basis::new(2, &knots(&[(0.0, 3), (1.5, 3), (3.0, 3)]))), 1, &[]);
    assert_eq!(raised.basis().knots, knots(&[(0.0, 4), (1.5, 4), (3.0, 4)]));
    testkit::assert_close(&raised.net().points[6..10], &[2.0, 4.0, 3.0, 4.0], 5e-14);
}

#[test]
fn clamped_end_points_keep_their_bits() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..300 {
        let curve = Recipe { form: Form::Clamped, ..Recipe::any(rng, 8) }.curve(rng);
        let added = new_knots(curve.basis(), rng.usize(..9), rng);
        let ends = |net: bsrefine::Net| {
            let weights =
                net.weights.map_or(vec![], |weights| vec![weights[0], weights[weights.len() - 1]]);
            bits(
                &[&net.points[..net.dim], &net.points[net.points.len() - net.dim..], &weights]
                    .concat(),
            )
        };
        for options in every_path() {
            let fine =
                curve.elevate_refine(Refinement::new(rng.usize(..4), &added), &options).unwrap();
            assert_eq!(ends(fine.net()), ends(curve.net()));
        }
    }
}

#[test]
fn at_least_counts_the_multiplicity_after_elevation() {
    let curve = zigzag(Basis::new(2, &knots(&[(0.0, 3), (1.0, 1), (2.0, 2), (3.0, 3)])));
    let wanted = [3.0, 1.0, 2.0, 0.0, 1.0, 0.5, 1.0, 2.0, 0.5];
    let fine = refine_exactly_with(&curve, Refinement::new(1, &wanted), |options| {
        options.set_knot_mode(KnotMode::AtLeast);
    });
    assert_eq!(fine.basis().knots, knots(&[(0.0, 4), (0.5, 2), (1.0, 3), (2.0, 3), (3.0, 4)]));
}

#[test]
fn limits_are_refused_before_anything_is_allocated() {
    let curve = zigzag(Basis::new(1, &[0.0, 0.0, 1.0, 1.0]));
    assert!(refine(&curve, 63, &[]).is_ok());
    assert_fails(refine(&curve, 64, &[]), ErrorKind::Degree, "65");
    assert_fails(refine(&curve, usize::MAX, &[]), ErrorKind::Degree, "above the limit of 64");
    let mut options = Options::new();
    assert!(curve.elevate_refine(Refinement::new(1, &[]), options.set_max_values(12)).is_ok());
    let (result, usage) = heap::watch(None, || {
        curve.elevate_refine(Refinement::new(1, &[]), options.set_max_values(11))
    });
    assert_fails(result, ErrorKind::Limit, "12 values, above the limit of 11");
    assert_eq!(usage.allocations, 0);
    let unsorted = Refinement::new(0, &[0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2]);
    let (result, usage) = heap::watch(None, || curve.elevate_refine(unsorted, &options));
    assert_fails(result, ErrorKind::Limit, "12 values");
    assert_eq!(usage.allocations, 0);
}
