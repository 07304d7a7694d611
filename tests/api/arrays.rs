//! Refinement into the caller's arrays.

use crate::assert_fails;
use bsrefine::{
    Basis, Curve, ErrorKind, KnotMode, Net, Options, Refinement, elevate_refine_into,
    elevate_refine_sizes, insert_knot_into,
};
use testkit::generate::{FORMS, Recipe, Rng, new_knots};
use testkit::{bits, every_path, heap};

#[test]
fn it_gives_the_bits_of_the_handle_call_and_never_allocates() {
    let rng = &mut Rng::with_seed(1);
    for round in 0..200 {
        let curve = Recipe::any(rng, if round % 20 == 0 { 30 } else { 6 }).curve(rng);
        let (basis, net) = (curve.basis(), curve.net());
        let added = new_knots(basis, [0, 3, 300][rng.usize(..3)], rng);
        let refinement = Refinement::new(rng.usize(..3), &added);
        for mut options in every_path() {
            options.set_knot_mode(if round % 3 == 0 { KnotMode::AtLeast } else { KnotMode::Add });
            let (most, usage) = heap::watch(None, || {
                elevate_refine_sizes(basis, net.dim, refinement, &options).unwrap()
            });
            assert_eq!(usage.allocations, 0);
            let fine = curve.elevate_refine(refinement, &options).unwrap();
            let exact_room = [
                most.workspace,
                fine.basis().knots.len(),
                fine.net().points.len(),
                fine.net().weights.map_or(0, <[f64]>::len),
            ];
            let [mut workspace, mut knots, mut points, mut weights] =
                exact_room.map(|len| vec![f64::NAN; len]);
            let (sizes, usage) = heap::watch(None, || {
                elevate_refine_into(
                    basis,
                    net,
                    refinement,
                    &options,
                    &mut workspace,
                    &mut knots,
                    &mut points,
                    &mut weights,
                )
                .unwrap()
            });
            assert_eq!(usage.allocations, 0);
            assert_eq!(
                (sizes.degree, sizes.knot_count, sizes.point_count),
                (fine.basis().degree, knots.len(), fine.net().point_count())
            );
            assert!(
                sizes == most
                    || (sizes.knot_count < most.knot_count && (round % 3 == 0 || basis.periodic))
            );
            assert_eq!(knots, fine.basis().knots);
            assert_eq!(
                (bits(&points), bits(&weights)),
                (bits(fine.net().points), bits(fine.net().weights.unwrap_or_default()))
            );
        }
    }
}

#[test]
fn a_failure_leaves_the_outputs_alone() {
    let line = Curve::new(
        Basis::new(1, &[0.0, 0.0, 1.0, 1.0]),
        Net::rational(1, &[0.0, 1.0], &[1.0, 3.0]),
    )
    .unwrap();
    let attempt = |room: [usize; 4], added: &[f64], options: &Options| {
        let [mut workspace, mut knots, mut points, mut weights] = room.map(|len| vec![7.0; len]);
        let result = elevate_refine_into(
            line.basis(),
            line.net(),
            Refinement::new(0, added),
            options,
            &mut workspace,
            &mut knots,
            &mut points,
            &mut weights,
        );
        assert!([knots, points, weights].concat().iter().all(|&value| value == 7.0));
        result
    };
    for (room, name) in [
        ([5, 5, 3, 3], "workspace"),
        ([6, 4, 3, 3], "knots"),
        ([6, 5, 2, 3], "points"),
        ([6, 5, 3, 2], "weights"),
    ] {
        assert_fails(attempt(room, &[0.5], &Options::new()), ErrorKind::Capacity, name);
    }
    assert_fails(attempt([50; 4], &[0.5; 3], &Options::new()), ErrorKind::Multiplicity, "0.5");
    assert_fails(
        attempt(
            [50; 4],
            &[],
            Options::new().set_outer_knots(&[], &[2.0]).map(|o| o.set_max_values(7)).unwrap(),
        ),
        ErrorKind::Limit,
        "8 values",
    );
    let steep = Curve::new(
        Basis::new(2, &[0.0, 0.0, 0.0, 1.0, 1.0, 1.0]),
        Net::rational(1, &[0.0; 3], &[1.0, 9.0, 1.0]),
    )
    .unwrap();
    let [mut workspace, mut knots, mut points, mut weights] = [[7.0; 20]; 4];
    let mut options = Options::new();
    options.set_outer_knots(&[-2.0, -1.0], &[]).unwrap();
    let result = elevate_refine_into(
        steep.basis(),
        steep.net(),
        Refinement::default(),
        &options,
        &mut workspace,
        &mut knots,
        &mut points,
        &mut weights,
    );
    assert_fails(result, ErrorKind::Weight, "weights[0] = -7.0");
    assert_eq!([knots, points, weights], [[7.0; 20]; 3]);
}

#[test]
fn one_knot_needs_no_workspace() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..300 {
        let curve = Recipe { form: FORMS[rng.usize(..2)], ..Recipe::any(rng, 9) }.curve(rng);
        let (basis, net) = (curve.basis(), curve.net());
        let knot = if rng.bool() {
            basis.uniform_knots(2).unwrap()[0]
        } else {
            basis.knots[rng.usize(..basis.knots.len())]
        };
        let room = [
            basis.knots.len() + 1,
            net.points.len() + net.dim,
            net.weights.map_or(0, |own| own.len() + 1),
        ];
        let [mut knots, mut points, mut weights] = room.map(|len| vec![7.0; len]);
        let (result, usage) = heap::watch(None, || {
            insert_knot_into(basis, net, knot, &mut knots, &mut points, &mut weights)
        });
        assert_eq!(usage.allocations, 0);
        match curve.insert_knot(knot, 1) {
            Ok(fine) => assert_eq!(
                (result, [&knots[..], &points, &weights]),
                (
                    Ok(()),
                    [fine.basis().knots, fine.net().points, fine.net().weights.unwrap_or_default()]
                )
            ),
            Err(error) => {
                assert_eq!(result.unwrap_err().kind(), error.kind());
                assert!([knots, points, weights].concat().iter().all(|&value| value == 7.0));
            }
        }
    }
    let ring = Basis::periodic(1, &[-1.0, 0.0, 1.0, 2.0]);
    assert_fails(
        insert_knot_into(ring, Net::new(1, &[5.0; 2]), 0.5, &mut [0.0; 5], &mut [0.0; 3], &mut []),
        ErrorKind::Unsupported,
        "workspace",
    );
}
