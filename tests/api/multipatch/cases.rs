//! Models that are easy to get wrong, each with its right values.

use super::{DEFAULTS, LINE, distinct_points, model_of};
use bsrefine::{Basis, Net, Patch};
use std::f64::consts::FRAC_1_SQRT_2;
use testkit::assert_close;

#[test]
fn a_rational_pole_has_a_prolongation() {
    let arc = Basis::new(2, &[0.0, 0.0, 0.0, 1.0, 1.0, 1.0]);
    let points = [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.0, 1.0];
    let weights = [1.0, FRAC_1_SQRT_2, 1.0].repeat(2);
    let disc = Patch::new(&[arc, LINE], Net::rational(2, &points, &weights)).unwrap();
    let model = model_of(&[disc], 1e-9);
    let fine = model.refine_uniformly(0, 2, DEFAULTS).unwrap();
    let matrix = model.rational_prolongation(&fine).unwrap();

    let row = fine.numbering(0).unwrap()[5];
    let entries = matrix.row_starts[row]..matrix.row_starts[row + 1];
    let mut by_number = [0.0; 4];
    for k in entries {
        by_number[matrix.columns[k]] = matrix.values[k];
    }
    let by_place = [0, 3, 4, 5].map(|place| by_number[model.numbering(0).unwrap()[place]]);
    assert_close(&by_place, &[0.5, 0.29289322, 0.20710678, 0.0], 1e-8);
    let coarse = distinct_points(&model);
    for (row, (point, _)) in matrix.row_starts.windows(2).zip(distinct_points(&fine)) {
        let term = |k: usize, c: usize| matrix.values[k] * coarse[matrix.columns[k]].0[c];
        let found = [0, 1].map(|c| (row[0]..row[1]).map(|k| term(k, c)).sum());
        assert_close(&found, &point, 1e-15);
    }
}
