//! Seeded surfaces and volumes, cut like brickwork, with the pieces turned and disturbed, and their
//! knots rounded.

use super::{DEFAULTS, assert_sewn_from, touching_patches, try_sew};
use crate::multipatch::checks::assert_prolongs;
use crate::multipatch::properties::any_options;
use bsrefine::{Basis, Multipatch, Net, Patch};
use testkit::awkward::{disturbed, one_of};
use testkit::generate::{Rng, turned};
use testkit::judge::distance;

/// A gently warped unit square or cube with random degrees and knots, which is rational half the time.
fn warped_block(directions: usize, rng: &mut Rng) -> Patch {
    let mut vectors = Vec::new();
    for _ in 0..directions {
        let degree = rng.usize(1..=5 - directions);
        let spans = rng.usize(1..=6 - directions);
        let inside = (1..spans).map(|i| (i as f64 + 0.6 * (rng.f64() - 0.5)) / spans as f64);
        vectors.push((
            degree,
            [vec![0.0; degree + 1], inside.collect(), vec![1.0; degree + 1]].concat(),
        ));
    }
    let bases: Vec<_> = vectors.iter().map(|(degree, knots)| Basis::new(*degree, knots)).collect();
    let abscissae: Vec<_> = bases.iter().map(|basis| basis.greville().unwrap()).collect();
    let count: usize = bases.iter().map(Basis::point_count).product();
    let mut points = Vec::new();
    for mut index in 0..count {
        for c in 0..3 {
            let along = abscissae.get(c).map_or(&[0.0][..], Vec::as_slice);
            points.push(along[index % along.len()] + 0.02 * rng.f64());
            index /= along.len();
        }
    }
    let weights: Vec<_> = (0..count).map(|_| 1.0 + 0.2 * rng.f64()).collect();
    let mut net = Net::new(3, &points);
    net.weights = rng.bool().then_some(&weights);
    Patch::new(&bases, net).unwrap()
}

/// `block` in `count` bricks. Each cut halves one brick, on a knot or on a sixteenth of the block.
fn bricks(block: &Patch, count: usize, rng: &mut Rng) -> Vec<Patch> {
    let mut bricks = vec![block.clone()];
    while bricks.len() < count {
        let brick = bricks.swap_remove(rng.usize(..bricks.len()));
        let direction = rng.usize(..block.bases().len());
        let knots = block.basis(direction).unwrap().knots;
        let sixteenth = rng.usize(1..16) as f64 / 16.0;
        let is_clear = knots.iter().all(|knot| (knot - sixteenth).abs() > 0.01);
        let cut = if is_clear && rng.bool() { sixteenth } else { one_of(knots, rng) };
        let (start, end) = brick.basis(direction).unwrap().domain();
        bricks.extend(brick.split(direction, &[cut.clamp(start, end)], DEFAULTS).unwrap());
    }
    bricks
}

/// `patch` on the unit domain, with its knots printed to so many `decimals`.
fn with_rounded_knots(patch: &Patch, decimals: i32) -> Patch {
    let unit = 10_f64.powi(decimals);
    let rounded = |basis: Basis<'_>| -> Vec<f64> {
        let (start, end) = basis.domain();
        basis
            .knots
            .iter()
            .map(|knot| ((knot - start) / (end - start) * unit).round() / unit)
            .collect()
    };
    let vectors: Vec<_> = patch.bases().map(rounded).collect();
    let bases: Vec<_> =
        patch.bases().zip(&vectors).map(|(basis, knots)| Basis::new(basis.degree, knots)).collect();
    Patch::new(&bases, patch.net()).unwrap()
}

/// Asserts that `model` is one solid grid of patches with no sliver, as a sewn block must be.
#[track_caller]
fn assert_is_one_block(model: &Multipatch) {
    assert!(touching_patches(model).is_empty());
    // Euler's characteristic of a disc or a ball is 1. Each point of the model at degree 1 with no
    // inner knots would be a vertex, so this counts through the corners.
    let directions = model.patches()[0].bases().len();
    let mut cells = vec![std::collections::BTreeSet::new(); directions + 1];
    for (index, patch) in model.patches().iter().enumerate() {
        let numbers = model.numbering(index).unwrap();
        let counts: Vec<_> = patch.bases().map(|basis| basis.point_count()).collect();
        let corner = |bits: usize| {
            (0..directions)
                .rev()
                .fold(0, |at, d| at * counts[d] + (bits >> d & 1) * (counts[d] - 1))
        };
        for free in 0..1_usize << directions {
            for held in (0..1 << directions).filter(|held| held & free == 0) {
                let own = (0..1 << directions).filter(|bits| bits & !free == held);
                let mut vertices: Vec<_> = own.map(|bits| numbers[corner(bits)]).collect();
                vertices.sort_unstable();
                cells[free.count_ones() as usize].insert(vertices);
            }
        }
        let net = patch.net();
        let corner_point = |bits: usize| &net.points[corner(bits) * net.dim..][..net.dim];
        assert!((0..directions).all(|d| distance(corner_point(0), corner_point(1 << d)) > 1e-3));
        for basis in patch.bases() {
            assert!(
                basis.knots.windows(2).all(|span| span[0] == span[1] || span[1] - span[0] > 1e-3),
                "{basis:?}"
            );
        }
    }
    let signed =
        cells.iter().enumerate().map(|(size, all)| all.len() as i64 * (-1_i64).pow(size as u32));
    assert_eq!(signed.sum::<i64>(), 1);
}

#[test]
fn brickwork_comes_back_as_one_watertight_block() {
    for seed in 0..150 {
        println!("seed {seed}");
        let rng = &mut Rng::with_seed(seed);
        let directions = one_of(&[2, 2, 2, 3], rng);
        let block = warped_block(directions, rng);
        let decimals = one_of(&[6, 9, 12], rng);
        let mut pieces = bricks(&block, rng.usize(3..=13 - 2 * directions), rng);
        let tolerance = 30.0 * 10_f64.powi(-decimals);
        for piece in &mut pieces {
            let noisy = disturbed(&turned(piece, rng), tolerance / 16.0, 1.0, rng);
            *piece = with_rounded_knots(&noisy, decimals);
        }
        rng.shuffle(&mut pieces);
        let model = try_sew(&pieces, tolerance, &any_options(rng)).unwrap();
        assert_sewn_from(&model, &pieces);
        assert!(model.error_bound() <= tolerance);
        assert_is_one_block(&model);
        if seed % 4 == 0 {
            let fine = model.refine_uniformly(1, 2, DEFAULTS).unwrap();
            assert_sewn_from(&fine, &pieces);
            assert_prolongs(&model, &fine);
        }
    }
}
