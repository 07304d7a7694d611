//! Coarsening, union and projection.

use super::models::{any_model, any_site, refined};
use super::{any_chain, net_of};
use crate::assert_fails;
use bsrefine::{Basis, ErrorKind, Hierarchy, Net};
use std::collections::BTreeSet;
use std::f64::consts::PI;
use testkit::assert_close;
use testkit::generate::Rng;
use testkit::recipes::{Pattern, bicubic, even_knots};

/// A hierarchy with no cell split: on a model in even rounds, and on any bases in odd ones.
fn any_root(round: usize, rng: &mut Rng) -> Hierarchy {
    if round.is_multiple_of(2) {
        Hierarchy::from_model(&any_model(round / 2, rng), None).unwrap()
    } else {
        any_chain(round / 2, Some(2), rng).1.swap_remove(0)
    }
}

/// The number of steps of refinement after which `root` is still small.
fn few_steps(root: &Hierarchy) -> usize {
    [4, 2, 1][root.bases().len() - 1]
}

/// The rows of the table of cells.
fn cell_rows(hierarchy: &Hierarchy) -> Vec<Vec<u64>> {
    let table = hierarchy.cells().unwrap();
    table.chunks(table.len() / hierarchy.cell_count()).map(<[u64]>::to_vec).collect()
}

/// The row of the parent of a `cell` with so many `directions`, unless it is on level 0.
fn parent(cell: &[u64], directions: usize) -> Option<Vec<u64>> {
    let mut parent = cell.to_vec();
    parent[0] = cell[0].checked_sub(1)?;
    for span in &mut parent[cell.len() - directions..] {
        *span /= 2;
    }
    Some(parent)
}

/// The rows of all cells that `hierarchy` has split.
fn split_cells(hierarchy: &Hierarchy) -> BTreeSet<Vec<u64>> {
    let above = |cell: &Vec<u64>| parent(cell, hierarchy.bases().len());
    cell_rows(hierarchy).iter().flat_map(|cell| std::iter::successors(above(cell), above)).collect()
}

/// The most levels that the functions on one cell span.
fn class_of(hierarchy: &Hierarchy) -> usize {
    let table = hierarchy.functions().unwrap();
    let level = |function: usize| table[function * table.len() / hierarchy.function_count()];
    let all = hierarchy.extractions().unwrap();
    let span = |ends: &[usize]| level(all.functions[ends[1] - 1]) - level(all.functions[ends[0]]);
    1 + all.starts.windows(2).map(span).max().unwrap() as usize
}

#[test]
fn a_parent_returns_if_all_of_its_children_are_marked() {
    let rng = &mut Rng::with_seed(12);
    for round in 0..36 {
        let root = any_root(round, rng);
        let directions = root.bases().len();
        let fine = refined(&root, few_steps(&root), None, rng);
        let marked: Vec<_> = (0..fine.cell_count()).filter(|_| rng.f64() < 0.9).collect();
        let rows = cell_rows(&fine);
        let mut parents: Vec<_> =
            marked.iter().filter_map(|&cell| parent(&rows[cell], directions)).collect();
        parents.sort();
        let mut expected = split_cells(&fine);
        for family in parents.chunk_by(|a, b| a == b).filter(|own| own.len() == 1 << directions) {
            expected.remove(&family[0]);
        }
        let coarse = fine.coarsen(&marked, None).unwrap();
        assert_eq!(split_cells(&coarse), expected);
        // Levels that were copied must be those that are built anew.
        assert_eq!(root.union(&coarse).unwrap(), coarse);
    }
}

#[test]
fn the_class_survives_refinement_coarsening_and_union() {
    let rng = &mut Rng::with_seed(13);
    for round in 0..36 {
        let class = 2 + round / 12;
        let root = any_root(round, rng);
        let steps = few_steps(&root) + 2;
        let other = refined(&root, steps - 1, Some(class), rng);
        let mut hierarchy = refined(&root, steps, Some(class), rng).union(&other).unwrap();
        for _ in 0..2 {
            assert!(class_of(&hierarchy) <= class);
            let marked: Vec<_> = (0..hierarchy.cell_count()).filter(|_| rng.f64() < 0.93).collect();
            hierarchy = hierarchy.coarsen(&marked, Some(class)).unwrap();
        }
        assert!(class_of(&hierarchy) <= class);
        for _ in 0..steps {
            let all: Vec<_> = (0..hierarchy.cell_count()).collect();
            hierarchy = hierarchy.coarsen(&all, Some(class)).unwrap();
        }
        assert_eq!(hierarchy, root);
    }
}

#[test]
fn projection_is_exact_for_what_the_target_holds() {
    let rng = &mut Rng::with_seed(14);
    for round in 0..72 {
        let root = any_root(round, rng);
        let common = refined(&root, rng.usize(..=few_steps(&root)), None, rng);
        let [first, second] =
            [(); 2].map(|()| refined(&common, few_steps(&root).min(2), None, rng));
        let union = first.union(&second).unwrap();
        assert_eq!(split_cells(&union), &split_cells(&first) | &split_cells(&second));

        let points: Vec<f64> = (0..2 * common.function_count()).map(|_| rng.f64()).collect();
        let weights: Vec<f64> = (0..common.function_count()).map(|_| 0.5 + rng.f64()).collect();
        let mut net = Net::new(2, &points);
        net.weights = rng.bool().then_some(&weights);
        let on_first = common.prolong(&first, net).unwrap();
        for target in [&common, &second, &union] {
            let found = first.project(target, net_of(&on_first, 2)).unwrap();
            let expected = common.prolong(target, net).unwrap();
            assert_close(&found.points, &expected.points, 1e-11);
            assert_eq!(found.weights.is_some(), expected.weights.is_some());
            let [found, expected] = [found, expected].map(|own| own.weights.unwrap_or_default());
            assert_close(&found, &expected, 1e-11);
        }
    }
}

#[test]
fn projection_comes_back_from_fifty_levels() {
    let rng = &mut Rng::with_seed(15);
    let root = bicubic();
    let mut deep = bicubic();
    for _ in 0..50 {
        deep = deep.refine(&[deep.cell_at(&[0.3, 0.0]).unwrap()], Some(2)).unwrap();
    }
    let points: Vec<f64> = (0..root.function_count()).map(|_| rng.f64()).collect();
    let prolonged = root.prolong(&deep, Net::new(1, &points)).unwrap();
    assert_close(&deep.project(&root, net_of(&prolonged, 1)).unwrap().points, &points, 1e-14);
}

#[test]
fn projection_changes_nothing_far_from_the_change_or_on_a_constant_side() {
    let rng = &mut Rng::with_seed(16);
    let fine = Pattern::Band.after(3);
    let boxes = fine.cell_boxes().unwrap();
    let marked: Vec<_> = (0..fine.cell_count()).filter(|&cell| boxes[4 * cell] < 0.2).collect();
    let coarse = fine.coarsen(&marked, None).unwrap();
    let mut points: Vec<f64> = (0..fine.function_count()).map(|_| rng.f64()).collect();
    for function in fine.side_functions(1, 0).unwrap() {
        points[function] = 0.1;
    }
    let found = fine.project(&coarse, Net::new(1, &points)).unwrap();
    assert!(coarse.function_count() < fine.function_count());
    assert!(coarse.side_functions(1, 0).unwrap().iter().all(|&own| found.points[own] == 0.1));
    for _ in 0..50 {
        let site = [0.6 + 0.4 * rng.f64(), rng.f64()];
        let before = fine.evaluate(Net::new(1, &points), &site, 0).unwrap();
        assert_eq!(coarse.evaluate(net_of(&found, 1), &site, 0).unwrap(), before);
    }
}

#[test]
fn the_error_of_projection_falls_at_the_optimal_rate() {
    let rng = &mut Rng::with_seed(17);
    let errors = [8, 16, 32].map(|spans| {
        let coarse = Hierarchy::new(&[Basis::new(2, &even_knots(2, spans))]).unwrap();
        let fine = coarse.refine(&(0..spans).collect::<Vec<_>>(), None).unwrap();
        let sites = Basis::new(2, &even_knots(2, 2 * spans)).greville().unwrap();
        // The sine vanishes with its second derivative at the ends, so this spline is smooth there too.
        let points: Vec<f64> = sites.iter().map(|x| (PI * x).sin()).collect();
        let found = fine.project(&coarse, Net::new(1, &points)).unwrap();
        let mut error = 0.0_f64;
        for _ in 0..300 {
            let site = any_site(coarse.bases(), rng);
            let before = fine.evaluate(Net::new(1, &points), &site, 0).unwrap()[0];
            let after = coarse.evaluate(net_of(&found, 1), &site, 0).unwrap()[0];
            error = error.max((before - after).abs());
        }
        error
    });
    assert!(errors[1] < errors[0] / 7.0 && errors[2] < errors[1] / 7.0, "{errors:?}");
}

#[test]
fn projection_refuses_a_weight_that_would_not_be_positive() {
    let coarse = Hierarchy::new(&[Basis::new(2, &even_knots(2, 1))]).unwrap();
    let fine = coarse.refine(&[0], None).unwrap();
    let net = Net::rational(1, &[0.0; 4], &[100.0, 1.0, 1.0, 100.0]);
    assert_fails(fine.project(&coarse, net), ErrorKind::Weight, "the result's weights");
}
