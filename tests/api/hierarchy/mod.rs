//! Truncated hierarchical splines.

mod adapt;
mod assemble;
mod models;
mod values;

use crate::assert_fails;
use bsrefine::{Basis, ErrorKind, Hierarchy, Net, Patch, Points};
use testkit::generate::{self, FORMS, Recipe, Rng};
use testkit::oracle::CONTRACT;
use testkit::recipes::{Pattern, bicubic};
use testkit::shape::{Shape, largest, sampled_distance};
use testkit::thb::Direct;
use testkit::{assert_close, heap};

/// The functions on a cell, and their values at these fractions of it.
fn values_on(hierarchy: &Hierarchy, cell: usize, fractions: &[f64]) -> Vec<(usize, f64)> {
    let mut bernstein = vec![1.0];
    for (basis, &x) in hierarchy.bases().zip(fractions) {
        let own = (0..basis.degree).fold(vec![1.0], |row: Vec<f64>, d| {
            (0..d + 2)
                .map(|i| {
                    row.get(i).unwrap_or(&0.0) * (1.0 - x)
                        + row.get(i.wrapping_sub(1)).unwrap_or(&0.0) * x
                })
                .collect()
        });
        bernstein =
            own.iter().flat_map(|outer| bernstein.iter().map(move |inner| outer * inner)).collect();
    }
    let extraction = hierarchy.extraction(cell).unwrap();
    let values = extraction
        .matrix
        .chunks(bernstein.len())
        .map(|row| row.iter().zip(&bernstein).map(|(a, b)| a * b).sum());
    extraction.functions.iter().copied().zip(values).collect()
}

fn net_of(points: &Points, dim: usize) -> Net<'_> {
    let mut net = Net::new(dim, &points.points);
    net.weights = points.weights.as_deref();
    net
}

#[test]
fn the_counts_and_sums_that_peers_agree_on() {
    let expected = [
        (Pattern::Band, &[206, 355, 632, 1165, 2210, 4279][..], 7516, 256_302, 1268.5623831617),
        (Pattern::Graded, &[127, 259, 577, 1255, 2653], 3406, 60_874, 703.2479450428),
    ];
    for (pattern, functions, cells, count, squares) in expected {
        let mut hierarchy = bicubic();
        for (level, &functions) in functions.iter().enumerate() {
            hierarchy = pattern.step(&hierarchy, level);
            assert_eq!(hierarchy.function_count(), functions);
        }
        let values = (0..cells)
            .flat_map(|cell| values_on(&hierarchy, cell, &[0.5; 2]))
            .map(|term| term.1)
            .filter(|&value| value > 1e-14);
        let values: Vec<f64> = values.collect();
        assert_eq!((hierarchy.cell_count(), values.len()), (cells, count));
        // One long sum would lose the digits that are compared.
        let sums = values.chunks(512).map(|part| part.iter().map(|x| x * x).sum::<f64>());
        assert_close(&[sums.sum()], &[squares], 1e-9);
    }
}

#[test]
fn a_corner_goes_deep_in_little_memory_and_keeps_its_shape() {
    let (rng, mut hierarchy) = (&mut Rng::with_seed(1), bicubic());
    let (points, weights): (Vec<f64>, Vec<f64>) =
        (0..121).map(|_| (rng.f64(), 0.5 + rng.f64())).unzip();
    let patch =
        Patch::new(&hierarchy.bases().collect::<Vec<_>>(), Net::rational(1, &points, &weights))
            .unwrap();
    let mut own = hierarchy.prolong(&hierarchy, patch.net()).unwrap();
    for level in 0..52 {
        let ((finer, points), usage) = heap::watch(None, || {
            let finer = Pattern::Corner.step(&hierarchy, level);
            let points = hierarchy.prolong(&finer, net_of(&own, 1)).unwrap();
            (finer, points)
        });
        (hierarchy, own) = (finer, points);
        assert!(hierarchy.function_count() == 121 + 48 * (level + 1) && usage.peak < 1 << 20);
        let site = [0.3, 0.2].map(|x| x / 2_f64.powi(level as i32));
        assert_close(
            &hierarchy.evaluate(net_of(&own, 1), &site, 0).unwrap(),
            &Shape::from(&patch).point(&site),
            CONTRACT,
        );
    }
    assert_fails(
        hierarchy.refine(&[hierarchy.cell_count() - 1], None),
        ErrorKind::Range,
        "can no longer be halved",
    );
}

/// A patch on uneven and multiple knots, and ever finer hierarchies on its bases.
fn any_chain(round: usize, class: Option<usize>, rng: &mut Rng) -> (Patch, Vec<Hierarchy>) {
    let directions = 1 + round % 3;
    let recipe = |rng: &mut Rng| Recipe {
        form: FORMS[rng.usize(..2)],
        spans: rng.usize(1..=[6, 3, 2][directions - 1]),
        ..Recipe::moderate(rng, 5 - directions)
    };
    let patch = generate::patch(&(0..directions).map(|_| recipe(rng)).collect::<Vec<_>>(), rng);
    let mut chain = vec![Hierarchy::new(&patch.bases().collect::<Vec<_>>()).unwrap()];
    for _ in 0..if class.is_some() { 6 - directions } else { [4, 3, 1 + round % 2][directions - 1] }
    {
        let (last, odds) = (&chain[chain.len() - 1], if class.is_some() { 0.1 } else { rng.f64() });
        let marked: Vec<_> = (0..last.cell_count())
            .filter(|&cell| rng.f64() < odds || cell + 1 == last.cell_count())
            .collect();
        chain.push(last.refine(&marked, class).unwrap());
    }
    (patch, chain)
}

#[test]
fn functions_and_truncation_are_those_of_the_definition() {
    let rng = &mut Rng::with_seed(2);
    for round in 0..90 {
        let hierarchy = any_chain(round, None, rng).1.pop().unwrap();
        let (direct, directions) = (Direct::new(&hierarchy), hierarchy.bases().len());
        assert_eq!(hierarchy.functions().unwrap(), direct.functions);
        for _ in 0..5 {
            let (cell, fractions): (_, Vec<f64>) = (
                rng.usize(..hierarchy.cell_count()),
                (0..directions).map(|_| 0.1 + 0.8 * rng.f64()).collect(),
            );
            let mut site: Vec<f64> = hierarchy
                .cell_box(cell)
                .unwrap()
                .chunks(2)
                .zip(&fractions)
                .map(|(ends, x)| ends[0] + x * (ends[1] - ends[0]))
                .collect();
            assert_eq!(hierarchy.cell_at(&site), Ok(cell));
            let (found, expected) = (values_on(&hierarchy, cell, &fractions), direct.values(&site));
            assert!(
                found
                    .iter()
                    .map(|term| term.0)
                    .eq((0..expected.len()).filter(|&i| expected[i] > 0.0))
            );
            assert!(found.iter().all(|&(i, value)| (value - expected[i]).abs() < 1e-12));
            assert_close(&[found.iter().map(|term| term.1).sum()], &[1.0], CONTRACT);

            let (direction, end) = (rng.usize(..directions), rng.usize(..2));
            site[direction] =
                <[f64; 2]>::from(hierarchy.bases().nth(direction).unwrap().domain())[end];
            let on_side = hierarchy.side_functions(direction, end).unwrap();
            assert!(
                direct
                    .values(&site)
                    .iter()
                    .enumerate()
                    .all(|(i, &value)| value == 0.0 || on_side.contains(&i))
            );
        }
        let mut cells: Vec<_> =
            hierarchy.cells().unwrap().chunks(directions + 1).map(<[u64]>::to_vec).collect();
        rng.shuffle(&mut cells);
        assert_eq!(
            Hierarchy::from_cells(&hierarchy.bases().collect::<Vec<_>>(), &cells.concat()).unwrap(),
            hierarchy
        );
    }
}

#[test]
fn prolongation_writes_each_function_in_the_finer_ones() {
    let rng = &mut Rng::with_seed(3);
    for round in 0..60 {
        let (patch, chain) = any_chain(round, None, rng);
        let (coarse, fine, dim) =
            (&chain[rng.usize(..chain.len())], &chain[chain.len() - 1], patch.net().dim);
        let (csr, directs) = (coarse.prolongation(fine).unwrap(), [coarse, fine].map(Direct::new));
        let middle = chain[0].prolong(coarse, patch.net()).unwrap();
        let last = coarse.prolong(fine, net_of(&middle, dim)).unwrap();
        for _ in 0..4 {
            let site: Vec<f64> = patch
                .bases()
                .map(|basis| basis.domain())
                .map(|(start, end)| start + (end - start) * rng.f64())
                .collect();
            let mut sums = vec![0.0; coarse.function_count()];
            for (row, value) in csr.row_starts.windows(2).zip(directs[1].values(&site)) {
                (row[0]..row[1]).for_each(|k| sums[csr.columns[k]] += csr.values[k] * value);
            }
            assert_close(&sums, &directs[0].values(&site), 1e-12);
            let (found, expected) = (
                fine.evaluate(net_of(&last, dim), &site, 1).unwrap(),
                patch.evaluate(&site, 1).unwrap(),
            );
            assert_close(&found[..dim], &Shape::from(&patch).point(&site), CONTRACT);
            assert_close(&found, &expected, 1e-11 * largest(&expected));
        }
        let tiles = fine.to_patches(net_of(&last, dim)).unwrap();
        let volume = |patch: &Patch| {
            patch.bases().map(|basis| basis.domain().1 - basis.domain().0).product::<f64>()
        };
        assert_close(&[tiles.iter().map(volume).sum()], &[volume(&patch)], 1e-12 * volume(&patch));
        assert!(tiles.iter().all(|tile| sampled_distance(&patch, tile, 1) <= 3.0 * CONTRACT));
    }
}

#[test]
fn patches_show_points_that_no_coarse_spline_has() {
    let rng = &mut Rng::with_seed(4);
    for round in 0..45 {
        let hierarchy = any_chain(round, None, rng).1.pop().unwrap();
        let points: Vec<f64> = (0..hierarchy.function_count()).map(|_| rng.f64()).collect();
        for tile in hierarchy.to_patches(Net::new(1, &points)).unwrap() {
            let site: Vec<f64> = tile
                .bases()
                .map(|basis| basis.domain())
                .map(|(start, end)| start + (end - start) * 0.37)
                .collect();
            assert_close(
                &Shape::from(&tile).point(&site),
                &hierarchy.evaluate(Net::new(1, &points), &site, 0).unwrap(),
                CONTRACT,
            );
        }
    }
}

#[test]
fn an_admissible_class_holds_on_every_cell() {
    let rng = &mut Rng::with_seed(5);
    for round in 0..60 {
        let class = 2 + round / 3 % 2;
        let hierarchy = any_chain(round, Some(class), rng).1.pop().unwrap();
        let (table, unit) = (hierarchy.functions().unwrap(), hierarchy.bases().len() + 1);
        for cell in (0..hierarchy.cell_count()).step_by(1 + hierarchy.cell_count() / 300) {
            let functions = hierarchy.extraction(cell).unwrap().functions;
            assert!(
                table[functions[functions.len() - 1] * unit] - table[functions[0] * unit]
                    < class as u64
            );
        }
    }
}

#[test]
fn refusals_name_their_cause() {
    let (line, root) = (Basis::new(1, &[0.0, 0.0, 1.0, 2.0, 2.0]), bicubic());
    assert_eq!(root.side_functions(1, 0).unwrap(), (0..11).collect::<Vec<_>>());
    assert_fails(root.refine(&[64], None), ErrorKind::Argument, "cell 64 does not exist");
    assert_fails(root.refine(&[0], Some(1)), ErrorKind::Argument, "admissibility");
    assert_fails(
        root.refine(&[9], None).unwrap().prolongation(&root),
        ErrorKind::NotNested,
        "the cell [1, 1] of level 0",
    );
    assert_fails(
        root.prolongation(&Hierarchy::new(&[line]).unwrap()),
        ErrorKind::NotNested,
        "different bases",
    );
    assert_fails(root.prolong(&root, Net::new(1, &[0.0])), ErrorKind::Count, "121");
    assert_fails(root.cell_at(&[0.5, 2.0]), ErrorKind::Domain, "parameters[1]");
    assert_fails(
        Hierarchy::new(&[Basis::periodic(1, line.knots)]),
        ErrorKind::Unsupported,
        "periodic",
    );
    assert_fails(
        Hierarchy::from_cells(&[line], &[0, 0, 0, 2]),
        ErrorKind::Argument,
        "cell 1: no cell",
    );
    for cells in [&[0, 0][..], &[0, 0, 0, 1, 0, 1], &[0, 0, 0, 1, 1, 0, 1, 1], &[0, 0, 1, 2], &[]] {
        assert_fails(Hierarchy::from_cells(&[line], cells), ErrorKind::Argument, "do not tile");
    }
    let narrow = [1.0, 1.0 + 2.0 * f64::EPSILON];
    let halved = Hierarchy::new(&[Basis::new(0, &narrow)]).unwrap().refine(&[0], None).unwrap();
    assert_fails(halved.refine(&[0], None), ErrorKind::Range, "level 2 is too deep");
}

/// A volume of one cell and this degree, with random points.
fn one_cell_volume(degree: usize) -> Patch {
    generate::patch(&[Recipe::plain(degree, degree + 1, 3); 3], &mut Rng::with_seed(6))
}

#[test]
fn a_volume_of_high_degree_needs_a_few_times_the_memory_of_its_net() {
    let patch = one_cell_volume(10);
    let site: Vec<f64> = patch.bases().map(|basis| 0.3 * basis.domain().1).collect();
    let expected = Shape::from(&patch).point(&site);
    let net_bytes = size_of_val(patch.net().points) as isize;
    let coarse = Hierarchy::new(&patch.bases().collect::<Vec<_>>()).unwrap();
    let fine = coarse.refine(&[0], None).unwrap();

    let (found, usage) = heap::watch(None, || coarse.evaluate(patch.net(), &site, 0).unwrap());
    assert_close(&found, &expected, CONTRACT);
    assert!(usage.peak < 5 * net_bytes, "evaluate: {usage:?}");

    let (prolonged, usage) = heap::watch(None, || coarse.prolong(&fine, patch.net()).unwrap());
    assert!(usage.peak < 8 * net_bytes, "prolong: {usage:?}");

    let net = net_of(&prolonged, 3);
    let (found, usage) = heap::watch(None, || fine.evaluate(net, &site, 0).unwrap());
    assert_close(&found, &expected, CONTRACT);
    assert!(usage.peak < 5 * net_bytes, "evaluate on a finer level: {usage:?}");

    let (tiles, usage) = heap::watch(None, || fine.to_patches(net).unwrap());
    assert_close(&Shape::from(&tiles[0]).point(&site), &expected, CONTRACT);
    assert!(usage.peak < 8 * net_bytes, "to_patches: {usage:?}");
}

#[test]
fn an_extraction_needs_about_twice_the_memory_of_its_result() {
    let volume = Hierarchy::new(&one_cell_volume(6).bases().collect::<Vec<_>>()).unwrap();
    let (extraction, usage) = heap::watch(None, || volume.extraction(0).unwrap());
    let result_bytes = size_of_val(&extraction.matrix[..]) as f64;
    assert!((usage.peak as f64) < 2.2 * result_bytes, "{usage:?}");
}
