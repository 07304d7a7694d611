//! The judge itself, on splines whose distance is known.

use bsrefine::{Basis, Curve, Net};
use testkit::generate::Rng;
use testkit::judge::{self, Side, Site};
use testkit::shape::Shape;
use testkit::{assert_close, awkward};

/// The polyline in one dimension through `values`.
fn polyline(knots: &[f64], values: &[f64]) -> Curve {
    Curve::new(Basis::new(1, knots), Net::new(1, values)).unwrap()
}

#[test]
fn it_sees_a_change_that_only_one_side_of_a_knot_shows() {
    let level = polyline(&[0.0, 0.0, 1.0, 1.0], &[0.0, 0.0]);
    let knots = [0.0, 0.0, 0.5, 0.5_f64.next_up(), 0.5_f64.next_up(), 1.0, 1.0];
    let spike = polyline(&knots, &[0.0, 0.0, 3.0, 0.0, 0.0]);
    let found = judge::farthest(&level, &spike, 2);
    assert_eq!(found.distance, 3.0);
    assert_eq!(found.at, [Site { parameter: knots[3], side: Side::Before }]);
}

#[test]
fn it_agrees_with_de_boors_algorithm() {
    let rng = &mut Rng::with_seed(1);
    for round in 0..300 {
        let patch = awkward::patch(1 + round % 3, rng);
        let shape = Shape::from(&patch);
        let mut grid = Vec::new();
        for basis in patch.bases() {
            let mut sites = judge::sites(basis, basis, 2);
            sites.retain(|site| site.side == Side::After);
            grid.push(vec![awkward::one_of(&sites, rng)]);
        }
        let site: Vec<_> = grid.iter().map(|sites| sites[0].parameter).collect();
        assert_close(&judge::points_on_grid(&shape, &grid), &shape.point(&site), 1e-14);
    }
}

#[test]
fn a_tangent_passes_over_a_leg_of_no_length() {
    let basis = Basis::new(2, &[0.0, 0.0, 0.0, 1.0, 1.0, 1.0]);
    let curve = Curve::new(basis, Net::new(1, &[1.0, 1.0, 4.0])).unwrap();
    let leg = |parameter, side| judge::tangent_leg(&(&curve).into(), Site { parameter, side }, 0.0);
    assert_eq!(leg(0.0, Side::After), Some(vec![3.0]));
    assert_eq!(leg(1.0, Side::Before), Some(vec![-3.0]));
}
