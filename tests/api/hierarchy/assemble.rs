//! The calls that serve all cells, or many sites, at once.

use super::any_chain;
use bsrefine::{Basis, Hierarchy, Net};
use std::collections::BTreeSet;
use testkit::generate::Rng;
use testkit::recipes::Pattern;
use testkit::shape::largest;
use testkit::thb_model::product;
use testkit::{assert_close, heap};

/// The Bernstein polynomial with this `index` and `degree` at `x`.
fn bernstein(degree: usize, index: usize, x: f64) -> f64 {
    let binomial: f64 = (0..index).map(|i| (degree - i) as f64 / (i + 1) as f64).product();
    binomial * x.powi(index as i32) * (1.0 - x).powi((degree - index) as i32)
}

/// Checks `extractions` against `extraction`. Then checks, on some cells, that it and `collocation`
/// give a random spline the values that `evaluate` does.
pub(super) fn assert_assembly_agrees(hierarchy: &Hierarchy, rng: &mut Rng) {
    let all = hierarchy.extractions().unwrap();
    let width = hierarchy.bernstein_count();
    let directions = hierarchy.bases().len();
    let boxes = hierarchy.cell_boxes().unwrap();
    let table = hierarchy.cells().unwrap();
    let points: Vec<f64> = (0..hierarchy.function_count()).map(|_| rng.f64()).collect();
    assert_eq!(all.starts.len(), hierarchy.cell_count() + 1);
    for cell in (0..hierarchy.cell_count()).rev().step_by(1 + hierarchy.cell_count() / 40) {
        let own = hierarchy.extraction(cell).unwrap();
        let entries = all.starts[cell]..all.starts[cell + 1];
        let rows = all.rows[entries.clone()].iter().map(|row| &all.table[row * width..][..width]);
        assert_eq!(all.functions[entries], own.functions);
        assert_close(&rows.collect::<Vec<_>>().concat(), &own.matrix, 4e-15);
        let ends = &boxes[2 * directions * cell..][..2 * directions];
        assert_eq!(ends, hierarchy.cell_box(cell).unwrap());

        let is_model = hierarchy.patch_count() > 0;
        let patch = if is_model { table[cell * (directions + 2) + 1] as usize } else { 0 };
        let mut sites = Vec::new();
        for fraction in [0.3, 0.8] {
            sites.extend(ends.chunks(2).map(|ends| ends[0] + fraction * (ends[1] - ends[0])));
        }
        assert_eq!(hierarchy.cells_at(patch, &sites).unwrap(), [cell; 2]);
        sites.extend(hierarchy.bases_in(patch).unwrap().map(|basis| basis.domain().1));
        let expected = hierarchy.evaluate_in(patch, Net::new(1, &points), &sites, 2).unwrap();
        let found = product(&hierarchy.collocation(patch, &sites, 2).unwrap(), &points);
        assert_close(&found, &expected, 1e-9 * largest(&expected));

        let mut polynomials = vec![1.0];
        for basis in hierarchy.bases_in(patch).unwrap() {
            let factors = (0..=basis.degree).map(|index| bernstein(basis.degree, index, 0.3));
            polynomials =
                factors.flat_map(|outer| polynomials.iter().map(move |x| outer * x)).collect();
        }
        let mut value = 0.0;
        for (&function, row) in own.functions.iter().zip(own.matrix.chunks(width)) {
            value +=
                points[function] * row.iter().zip(&polynomials).map(|(a, b)| a * b).sum::<f64>();
            assert!(row[polynomials.len()..].iter().all(|&padding| padding == 0.0));
        }
        assert_close(&[value], &expected[..1], 1e-10);
    }
}

#[test]
fn all_at_once_is_one_at_a_time() {
    let rng = &mut Rng::with_seed(11);
    for round in 0..45 {
        assert_assembly_agrees(&any_chain(round, None, rng).1.pop().unwrap(), rng);
    }
}

#[test]
fn the_extractions_of_many_cells_take_under_60_megabytes() {
    let hierarchy = Pattern::Graded.after(10);
    assert_eq!(hierarchy.cell_count(), 127_768);
    let (all, usage) = heap::watch(None, || hierarchy.extractions().unwrap());
    assert!(all.starts.len() == 127_769 && usage.peak < 60_000_000, "{usage:?}");
}

#[test]
fn rows_with_the_same_bits_are_stored_once_on_knots_that_round() {
    let inside = (1..100).map(|i| f64::from(i) / 100.0);
    let knots = [vec![0.0; 4], inside.collect(), vec![1.0; 4]].concat();
    let table = Hierarchy::new(&[Basis::new(3, &knots); 2]).unwrap().extractions().unwrap().table;
    let distinct: BTreeSet<_> = table.chunks(16).map(testkit::bits).collect();
    assert_eq!(16 * distinct.len(), table.len());
}
