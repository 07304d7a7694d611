//! What every model must satisfy, judged by sampling and with none of the library's arithmetic.

use bsrefine::{Basis, Csr, Interface, Multipatch, Patch};
use testkit::bits;
use testkit::judge::{self, Side, Site};
use testkit::shape::Shape;

/// How far rounding may move a point of `model` in one step.
fn rounding(model: &Multipatch) -> f64 {
    model.patches().iter().map(|patch| judge::rounding(&patch.into())).fold(0.0, f64::max)
}

/// Asserts that `model` is within its bound of the `given` patches, is watertight, and can be saved.
#[track_caller]
pub(super) fn assert_sound(model: &Multipatch, given: &[Patch]) {
    // The bound leaves out the rounding of refinements, of which the tests make up to two.
    let allowed = model.error_bound() + 3.0 * rounding(model);
    for (patch, original) in model.patches().iter().zip(given) {
        let farthest = judge::farthest(original, patch, 1);
        assert!(farthest.distance <= allowed, "{farthest:?} is beyond {allowed:e}");
    }
    super::distinct_points(model);
    for interface in model.interfaces() {
        assert_sides_meet(model, interface);
    }
    assert_restored(model);
}

/// Asserts that the two sides of `interface` have the same knots, and the same points in every span.
#[track_caller]
fn assert_sides_meet(model: &Multipatch, interface: &Interface) {
    let shapes = interface.sides.map(|side| Shape::from(&model.patches()[side.patch]));
    let count = shapes[0].bases.len();
    let mut along =
        interface.sides.map(|side| (0..count).filter(|&d| d != side.direction).collect::<Vec<_>>());
    if interface.transposed {
        along[1].reverse();
    }
    let mut grids = [0, 1].map(|k| {
        let all_sites = shapes[k].bases.iter().map(|&basis| span_sites(basis));
        let mut grid: Vec<_> = all_sites.collect();
        let held = &mut grid[interface.sides[k].direction];
        *held = vec![held[interface.sides[k].end * (held.len() - 1)]];
        grid
    });
    let mut mapping_error = 0.0;
    for i in 0..count - 1 {
        let [a, b] = [0, 1].map(|k| shapes[k].bases[along[k][i]]);
        mapping_error += assert_same_knots(a, b, interface.reversed[i]);
        if interface.reversed[i] {
            grids[1][along[1][i]].reverse();
        }
    }

    let dim = shapes[0].net.dim;
    let [first, second] = [0, 1].map(|k| judge::points_on_grid(&shapes[k], &grids[k]));
    let size = testkit::shape::largest(shapes[0].net.points);
    let allowed = rounding(model) + mapping_error * size * weight_spread(&shapes[0]);
    let columns = grids[0][along[0][0]].len();
    let rows = first.len() / dim / columns;
    for (index, point) in first.chunks(dim).enumerate() {
        let transposed = index / columns + rows * (index % columns);
        let partner = if interface.transposed { transposed } else { index };
        let gap = judge::distance(point, &second[partner * dim..][..dim]);
        assert!(gap <= allowed, "{interface:?} is open by {gap:e}");
    }
}

/// The start, the middle and the end of each span of `basis`.
fn span_sites(basis: Basis<'_>) -> Vec<Site> {
    let mut sites = Vec::new();
    for span in basis.knots.windows(2).filter(|span| span[0] < span[1]) {
        let middle = span[0].midpoint(span[1]);
        let middle_side = if middle < span[1] { Side::After } else { Side::Before };
        sites.push(Site { parameter: span[0], side: Side::After });
        sites.push(Site { parameter: middle, side: middle_side });
        sites.push(Site { parameter: span[1], side: Side::Before });
    }
    sites
}

/// The greatest weight of `shape` over the least.
fn weight_spread(shape: &Shape<'_>) -> f64 {
    let weights = shape.net.weights.unwrap_or(&[1.0]);
    testkit::shape::largest(weights) / weights.iter().copied().fold(f64::MAX, f64::min)
}

/// Asserts that two bases are one to the rounding of the map between their domains. Gives how much that
/// rounding can change the basis functions, which is nothing if the knots have the same bits.
#[track_caller]
fn assert_same_knots(a: Basis<'_>, b: Basis<'_>, reversed: bool) -> f64 {
    assert_eq!((a.degree, a.knots.len()), (b.degree, b.knots.len()));
    if !reversed && a.knots == b.knots {
        return 0.0;
    }
    let mut rounding = 0.0;
    let [a_shares, mut b_shares] = [a, b].map(|basis| {
        let (start, end) = basis.domain();
        rounding += 16.0 * f64::EPSILON * start.abs().max(end.abs()) / (end - start);
        basis.knots.iter().map(|knot| (knot - start) / (end - start)).collect::<Vec<_>>()
    });
    if reversed {
        b_shares = b_shares.iter().rev().map(|share| 1.0 - share).collect();
    }
    testkit::assert_close(&a_shares, &b_shares, rounding);
    let spans = a.knots.windows(2).map(|span| span[1] - span[0]).filter(|&length| length > 0.0);
    let (start, end) = a.domain();
    a.degree as f64 * rounding * (end - start) / spans.fold(f64::MAX, f64::min)
}

/// Asserts that `model` comes back from its saved form as it was.
#[track_caller]
fn assert_restored(model: &Multipatch) {
    let patches: Vec<_> = model.patches().iter().collect();
    let saved = model.saved_topology().unwrap();
    let back = Multipatch::restore(&patches, 0.0, &saved, model.error_bound()).unwrap();
    assert_eq!((back.patches(), back.interfaces()), (model.patches(), model.interfaces()));
    assert_eq!((back.boundary(), back.error_bound()), (model.boundary(), model.error_bound()));
    assert_eq!(back.origins(), model.origins());
    for patch in 0..patches.len() {
        assert_eq!(back.numbering(patch).unwrap(), model.numbering(patch).unwrap());
    }
}

/// The weight of each number, if it has the same one wherever it stands.
fn distinct_weights(model: &Multipatch) -> Option<Vec<f64>> {
    let mut distinct = vec![None; model.point_count()];
    for (index, patch) in model.patches().iter().enumerate() {
        for (point, number) in model.numbering(index).unwrap().into_iter().enumerate() {
            let weight = patch.net().weights.map_or(1.0, |weights| weights[point]);
            if bits(&[*distinct[number].get_or_insert(weight)]) != bits(&[weight]) {
                return None;
            }
        }
    }
    distinct.into_iter().collect()
}

/// Row `row` of `matrix` times the vector that has `value(column)` in each column.
fn row_times(matrix: &Csr, row: usize, value: impl Fn(usize) -> f64) -> f64 {
    let entries = matrix.row_starts[row]..matrix.row_starts[row + 1];
    entries.map(|k| matrix.values[k] * value(matrix.columns[k])).sum()
}

/// Asserts that the rational prolongation gives the points of `fine`, and that the plain one does if
/// each number has one weight. Says whether that was so.
#[track_caller]
pub(super) fn assert_prolongs(coarse: &Multipatch, fine: &Multipatch) -> bool {
    let [old, new] = [coarse, fine].map(|model| {
        super::distinct_points(model).into_iter().map(|(point, _)| point).collect::<Vec<_>>()
    });
    let allowed = fine.error_bound() - coarse.error_bound() + 3.0 * rounding(fine);
    let assert_gives = |matrix: &Csr, old_weight: &dyn Fn(usize) -> f64| {
        assert_eq!(matrix.row_starts.len(), new.len() + 1);
        for (row, point) in new.iter().enumerate() {
            let weight = row_times(matrix, row, old_weight);
            let coordinate = |c: usize| row_times(matrix, row, |k| old_weight(k) * old[k][c]);
            let found: Vec<_> = (0..point.len()).map(|c| coordinate(c) / weight).collect();
            assert!(judge::distance(&found, point) <= allowed, "{found:?} is not {point:?}");
        }
    };
    let rational = coarse.rational_prolongation(fine).unwrap();
    assert_gives(&rational, &|_| 1.0);
    assert!((0..new.len()).all(|row| (row_times(&rational, row, |_| 1.0) - 1.0).abs() < 1e-14));

    let Some(weights) = distinct_weights(coarse) else { return false };
    assert_gives(&coarse.prolongation(fine).unwrap(), &|number| weights[number]);
    true
}
