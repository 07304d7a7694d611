//! Models of many patches.

mod cases;
mod checks;
mod corpus;
mod properties;
mod sew;

use crate::assert_fails;
use bsrefine::{Basis, Curve, ErrorKind, Multipatch, Net, Options, Patch, Refinement};
use std::f64::consts::{PI, TAU};
use testkit::generate::{Recipe, Rng, patch, scattered_knots, turned};
use testkit::shape::sampled_distance;
use testkit::{assert_close, bits, knots};

const DEFAULTS: &Options = &Options::new();
const LINE: Basis = Basis::new(1, &[0.0, 0.0, 1.0, 1.0]);

/// The model of `patches`, which must be watertight and of their shape.
#[track_caller]
pub(crate) fn model_of(patches: &[Patch], tolerance: f64) -> Multipatch {
    let model = Multipatch::new(&patches.iter().collect::<Vec<_>>(), tolerance, DEFAULTS).unwrap();
    assert_conforms(&model, patches);
    model
}

/// The point and the weight of each number, which are the same wherever it stands.
#[track_caller]
fn distinct_points(model: &Multipatch) -> Vec<(Vec<f64>, f64)> {
    let mut points = vec![None; model.point_count()];
    for (i, net) in model.patches().iter().map(Patch::net).enumerate() {
        for (k, (number, point)) in
            model.numbering(i).unwrap().into_iter().zip(net.points.chunks(net.dim)).enumerate()
        {
            let own = points[number]
                .get_or_insert((point.to_vec(), net.weights.map_or(1.0, |weights| weights[k])));
            assert_eq!(bits(&own.0), bits(point));
        }
    }
    points.into_iter().map(Option::unwrap).collect()
}

#[track_caller]
pub(crate) fn assert_conforms(model: &Multipatch, originals: &[Patch]) {
    distinct_points(model);
    for (patch, original) in model.patches().iter().zip(originals) {
        assert!(
            patch
                .bases()
                .map(|basis| basis.domain())
                .eq(original.bases().map(|basis| basis.domain()))
        );
        let size = testkit::shape::largest(original.net().points);
        assert!(sampled_distance(original, patch, 1) <= model.error_bound() + 1e-13 * size);
    }
}

fn grid(bases: [Basis; 2], point: impl Fn(f64, f64) -> [f64; 3]) -> Patch {
    let [u, v] = bases.map(|basis| basis.greville().unwrap());
    let points: Vec<f64> = v
        .iter()
        .flat_map(|&v| u.iter().map(move |&u| (u, v)))
        .flat_map(|(u, v)| point(u, v))
        .collect();
    Patch::new(&bases, Net::new(3, &points)).unwrap()
}

#[test]
fn mirrored_thirds_make_no_sliver() {
    let vector = knots(&[(0.0, 4), (1.0 / 3.0, 1), (2.0 / 3.0, 1), (1.0, 4)]);
    let left = grid([Basis::new(3, &vector), LINE], |u, v| [u, v, u * u]);
    let right = grid([Basis::new(3, &vector), LINE], |u, v| [1.0 - u, -v, (1.0 - u) * (1.0 - u)]);
    let model = model_of(&[left, right], 1e-12);
    assert_eq!(
        (model.interfaces().len(), model.interfaces()[0].reversed, model.point_count()),
        (1, [true, false], 18)
    );
    assert_eq!(model.boundary().len(), 6);
    let wanted =
        [(0, 0, Refinement::new(0, &[0.1, 1.0 / 3.0])), (1, 0, Refinement::new(1, &[0.9, 0.75]))];
    let fine = model.elevate_refine(&wanted, DEFAULTS).unwrap();
    assert_conforms(&fine, model.patches());
    let expected =
        knots(&[(0.0, 5), (0.1, 1), (0.25, 1), (1.0 / 3.0, 3), (2.0 / 3.0, 2), (1.0, 5)]);
    assert_close(fine.patches()[0].basis(0).unwrap().knots, &expected, 1e-15);
    assert_eq!(fine.patches()[1].basis(1).unwrap(), LINE);
}

#[test]
fn a_rational_volume_in_turned_blocks() {
    let rng = &mut Rng::with_seed(1);
    for round in 0..24 {
        let quadratic = Basis::new(2, &[0.0, 0.0, 0.0, 0.6, 1.0, 1.0, 1.0]);
        let points: Vec<f64> = (0..64 * 3)
            .map(|i| f64::from(((i / 3) >> (2 * (i % 3))) & 3) + 0.3 * rng.f64())
            .collect();
        let weights: Vec<f64> = (0..64).map(|_| 0.5 + rng.f64()).collect();
        let mut blocks =
            vec![Patch::new(&[quadratic; 3], Net::rational(3, &points, &weights)).unwrap()];
        let counts = [2, 1 + round % 3, 1 + round % 2];
        for (direction, count) in counts.into_iter().enumerate() {
            let cuts: Vec<f64> =
                (1..count).map(|i| (i as f64 + 0.3 * rng.f64()) / count as f64).collect();
            blocks = blocks
                .iter()
                .flat_map(|block| block.split(direction, &cuts, DEFAULTS).unwrap())
                .collect();
        }
        for block in &mut blocks {
            let added: Vec<_> = block
                .bases()
                .map(|basis| scattered_knots(basis, rng.usize(..4) / 3, rng))
                .collect();
            let fine = block
                .elevate_refine(
                    &added
                        .iter()
                        .map(|own| Refinement::new(rng.usize(..4) / 3, own))
                        .collect::<Vec<_>>(),
                    DEFAULTS,
                )
                .unwrap();
            let (mut net, scale) = (fine.net(), 0.2 + 3.0 * rng.f64());
            let weights: Vec<f64> =
                net.weights.unwrap().iter().map(|weight| weight * scale).collect();
            net.weights = Some(&weights);
            *block = turned(&Patch::new(&fine.bases().collect::<Vec<_>>(), net).unwrap(), rng);
        }
        let (model, [a, b, c]) = (model_of(&blocks, 1e-9), counts);
        assert_eq!(
            (model.interfaces().len(), model.boundary().len()),
            (3 * a * b * c - a * b - b * c - a * c, 2 * (a * b + b * c + a * c))
        );
        assert!(model.error_bound() < 1e-11);
        let knot = scattered_knots(model.patches()[0].basis(1).unwrap(), 1, rng);
        let mut options = Options::new();
        let fine = model
            .elevate_refine(
                &[(0, 1, Refinement::new(1, &knot))],
                options.set_threads(1 + round % 3).unwrap(),
            )
            .unwrap();
        assert_conforms(&fine, &blocks);

        // Weights are shared too, no two numbers have one point, and the matrix gives the finer points.
        let (old, new, csr) =
            (distinct_points(&model), distinct_points(&fine), model.prolongation(&fine).unwrap());
        for (i, patch) in fine.patches().iter().enumerate() {
            assert!(
                fine.numbering(i).unwrap().iter().map(|&number| new[number].1).eq(patch
                    .net()
                    .weights
                    .unwrap()
                    .iter()
                    .copied())
            );
        }
        let rounded: std::collections::BTreeSet<_> = new
            .iter()
            .map(|point| point.0.iter().map(|x| (x * 1e9).round() as i64).collect::<Vec<_>>())
            .collect();
        assert_eq!((rounded.len(), csr.row_starts.len()), (new.len(), new.len() + 1));
        for (row, (point, weight)) in csr.row_starts.windows(2).zip(&new) {
            type Point = (Vec<f64>, f64);
            let sum = |value: &dyn Fn(&Point) -> f64| {
                (row[0]..row[1]).map(|k| csr.values[k] * value(&old[csr.columns[k]])).sum::<f64>()
            };
            assert_close(
                &[sum(&|own| own.0[1] * own.1), sum(&|own| own.1)],
                &[point[1] * weight, *weight],
                1e-11,
            );
        }
    }
}

/// A band round a circle, which turns by `twist` on the way.
fn band(from: f64, to: f64, across: Basis, twist: f64) -> Patch {
    let vector = knots(&[(0.0, 2), (0.25, 1), (0.5, 1), (0.75, 1), (1.0, 2)]);
    grid([Basis::new(1, &vector), across], |u, v| {
        let turn = from + (to - from) * u;
        let (radius, height) =
            (3.0 + (v - 0.5) * (twist * turn).sin(), (v - 0.5) * (twist * turn).cos());
        [radius * (TAU * turn).cos(), radius * (TAU * turn).sin(), height]
    })
}

#[test]
fn rings_of_one_patch_and_of_several() {
    for count in 1..4 {
        let parts: Vec<_> = (0..count)
            .map(|i| band(i as f64 / count as f64, (i + 1) as f64 / count as f64, LINE, 0.0))
            .collect();
        let model = model_of(&parts, 1e-9);
        assert_eq!((model.interfaces().len(), model.point_count()), (count, 8 * count));
        let fine = model.elevate_refine(&[(0, 1, Refinement::new(0, &[0.2]))], DEFAULTS).unwrap();
        assert_eq!(fine.point_count(), 12 * count);
    }
    let ring = Curve::from_one_period(
        Basis::periodic(2, &[0.0, 1.0, 2.0, 3.0]),
        Net::new(2, &[0.0, 0.0, 1.0, 0.0, 0.0, 1.0]),
    )
    .unwrap();
    let points: Vec<f64> = [0.0, 1.0]
        .iter()
        .flat_map(|&z| ring.net().points.chunks(2).flat_map(move |at| [at[0], at[1], z]))
        .collect();
    let tube = model_of(&[Patch::new(&[ring.basis(), LINE], Net::new(3, &points)).unwrap()], 1e-9);
    assert_eq!((tube.interfaces().len(), tube.point_count()), (1, 8));
}

#[test]
fn a_moebius_strip_gets_symmetric_knots() {
    let uneven = Basis::new(1, &[0.0, 0.0, 0.3, 1.0, 1.0]);
    for parts in [
        vec![band(0.0, 1.0, uneven, PI)],
        vec![band(0.0, 0.5, uneven, PI), band(0.5, 1.0, LINE, PI)],
    ] {
        let model = model_of(&parts, 1e-9);
        let fine =
            model.elevate_refine(&[(0, 1, Refinement::new(0, &[0.1, 0.5]))], DEFAULTS).unwrap();
        assert_conforms(&fine, &parts);
        for patch in fine.patches() {
            assert_close(
                patch.basis(1).unwrap().knots,
                &[0.0, 0.0, 0.1, 0.3, 0.5, 0.7, 0.9, 1.0, 1.0],
                1e-15,
            );
        }
        assert_eq!(fine.point_count(), 7 * 4 * parts.len());
    }
}

#[test]
fn collapsed_sides_share_numbers_and_keep_their_weights() {
    let arc = crate::join::quarter_circle(1.0);
    // A quarter of a disc, or of a cylinder with so many layers.
    let quarter = |turn: usize, layers: usize| {
        let place = |at: &[f64], radius: f64, z: usize| {
            (0..turn).fold([at[0] * radius, at[1] * radius, z as f64], |[x, y, z], _| [-y, x, z])
        };
        let points: Vec<f64> = (0..6 * layers)
            .flat_map(|i| place(&arc.net().points[i % 3 * 2..], (i / 3 % 2) as f64, i / 6))
            .collect();
        Patch::new(
            &[arc.basis(), LINE, LINE][..1 + layers],
            Net::rational(3, &points, &arc.net().weights.unwrap().repeat(2 * layers)),
        )
        .unwrap()
    };
    let rng = &mut Rng::with_seed(2);
    for layers in [1, 2].repeat(10) {
        let parts: Vec<_> = (0..4).map(|turn| turned(&quarter(turn, layers), rng)).collect();
        let model = model_of(&parts, 1e-9);
        assert_eq!(
            (model.interfaces().len(), model.point_count(), model.boundary().len()),
            (4, 9 * layers, 4 + 8 * (layers - 1))
        );
        let fine = model.refine_uniformly(1, 3, DEFAULTS).unwrap();
        assert_conforms(&fine, &parts);
        assert_eq!(fine.point_count(), (4 * 5 * 4 + 1) * [1, 5][layers - 1]);
    }
}

#[test]
fn gaps_within_the_tolerance_are_closed_and_partial_overlaps_are_not() {
    let square = |x: f64, y: f64| grid([LINE, LINE], |u, v| [x + u, y + v, 0.0]);
    let plain = square(1.0 + 1e-5, 0.0);
    let heavy =
        Patch::new(&[LINE, LINE], Net::rational(3, plain.net().points, &[3.0, 1.0, 3.0, 2.0]))
            .unwrap();
    let model = model_of(&[heavy, square(0.0, 0.0), square(0.5, 1.0)], 1e-4);
    assert_eq!((model.interfaces().len(), model.point_count()), (1, 10));
    assert!((1e-5..1e-4).contains(&model.error_bound()));
    assert_eq!(
        (model.patches()[0].net().weights.unwrap()[2], model.patches()[1].net().weights),
        (1.0, None)
    );
    assert_eq!(model_of(&[square(0.0, 0.0), square(1.0, 0.0)], 0.0).error_bound(), 0.0);
}

#[test]
fn refusals_name_the_patches_and_sides() {
    let strip = |x: f64, width: f64| grid([LINE, LINE], |u, v| [x + width * u, v, 0.0]);
    let (left, sliver, right) = (strip(0.0, 1.0), strip(1.0, 0.01), strip(1.01, 1.0));
    let new = |patches: &[&Patch], tolerance| Multipatch::new(patches, tolerance, DEFAULTS);
    assert_fails(
        new(&[&left, &sliver, &right], 0.1),
        ErrorKind::Tolerance,
        "the side of patch 0 (direction 0, end 1) agrees with both the side of patch 1",
    );
    assert_fails(new(&[&left, &right], 5.0), ErrorKind::Tolerance, "every side of patch 0");
    let [flat, volume] = [(2, 2), (3, 3)].map(|(directions, dim)| {
        Patch::new(&[LINE; 3][..directions], Net::new(dim, &vec![0.0; dim << directions])).unwrap()
    });
    assert_fails(new(&[&left, &flat], 0.0), ErrorKind::Count, "patch 1: dim is 2");
    assert_fails(
        new(&[&left, &volume], 0.0),
        ErrorKind::Count,
        "patch 1: the number of directions is 3",
    );
    let model = new(&[&left, &sliver], 1e-6).unwrap();
    let refine = |patch, direction, knot| {
        model.elevate_refine(&[(patch, direction, Refinement::new(0, &[knot]))], DEFAULTS)
    };
    assert_fails(refine(2, 0, 0.5), ErrorKind::Argument, "refinement 0: the patch is 2");
    assert_fails(refine(0, 2, 0.5), ErrorKind::Argument, "direction is 2");
    assert_fails(refine(0, 1, 7.0), ErrorKind::Domain, "7.0");
    assert_fails(refine(0, 1, 1.0), ErrorKind::Multiplicity, "1.0");
    assert_fails(refine(0, 1, 0.5).unwrap().prolongation(&model), ErrorKind::NotNested, "patch 0");
    assert_fails(
        model.prolongation(&new(&[&left], 0.0).unwrap()),
        ErrorKind::NotNested,
        "same patches",
    );
    assert_fails(
        model.refine_uniformly(0, 1000, Options::new().set_max_values(9999)),
        ErrorKind::Limit,
        "the model",
    );
}

/// Mirrored on a domain far from 0 and then mapped back, knots keep the rounding of that domain.
#[test]
fn rounding_from_an_earlier_domain_makes_no_sliver() {
    let rng = &mut Rng::with_seed(9);
    for _ in 0..50 {
        let sheet = patch(&[Recipe::plain(3, 7, 3); 2], rng);
        let (start, end) = sheet.basis(0).unwrap().domain();
        let mut halves = sheet.split(0, &[start.midpoint(end)], DEFAULTS).unwrap();
        let far = halves[1].with_domain(1, 900.0, 903.0).unwrap().reverse(1).unwrap();
        halves[1] = far.with_domain(1, 4.0, 5.0).unwrap();
        let model = model_of(&halves, 1e-9);
        assert_eq!(model.interfaces().len(), 1);
        assert!(model.patches().iter().all(|half| half.basis(1).unwrap().point_count() == 7));
    }
}
