//! Calls that read stored data: a valid spline, stored in any form and then spoilt.

use super::draw::Draw;
use super::output::Array;
use super::splines::{Made, Spline};
use super::{Session, call};
use bsrefine::ffi::*;
use std::ptr::null;

/// A copy of `values` times `sign`. Half of the copies get relative errors of up to twice `noise`, and
/// rarely one value becomes hostile.
fn spoilt(values: &[f64], sign: f64, noise: f64, draw: &mut Draw<'_>) -> Vec<f64> {
    let noise = if draw.one_in(2) { noise } else { 0.0 };
    let mut copy = Vec::new();
    for value in values {
        copy.push(sign * value * (1.0 + noise * draw.below(3) as f64));
    }
    let index = draw.below(256) * copy.len() / 256;
    if let Some(value) = copy.get_mut(index) {
        *value = draw.mostly(*value, 24);
    }
    copy
}

/// How many knots or points a file leaves out at an end: none, one, or as many as the degree.
fn omitted_count(degree: usize, draw: &mut Draw<'_>) -> usize {
    [0, 0, 1, degree][draw.below(4)]
}

impl Session<'_> {
    /// Reads `spline` back from arrays such as a file might hold. The bound must be within the
    /// tolerance, and 0 if nothing was repaired.
    pub(super) fn read_stored(&mut self, spline: Spline) {
        let view = self.view(spline);
        let net = view.copy.net();
        let draw = &mut self.draw;

        // Spoil the numbers.
        let weight_sign = if draw.one_in(8) { -1.0 } else { 1.0 };
        let noise = [0.0, 0.0, 1e-16, 1e-12, 1e-7][draw.below(5)];
        let mut knots = Vec::new();
        for basis in view.copy.bases() {
            knots.push(spoilt(basis.knots, 1.0, noise, draw));
        }
        let points = spoilt(net.points, 1.0, noise, draw);
        let weights = spoilt(net.weights.unwrap_or_default(), weight_sign, noise, draw);

        // Choose a storage form, by leaving out outer knots and last points.
        let mut bases = view.bases.clone();
        for (basis, knots) in bases.iter_mut().zip(&knots) {
            let omitted = omitted_count(basis.degree, draw);
            basis.knots = knots[omitted..].as_ptr();
            basis.knot_count = knots.len() - 2 * omitted;
            if draw.one_in(2) {
                basis.flags |= BS_PERIODIC;
            }
        }
        let mut counts: Vec<_> = view.copy.bases().map(|basis| basis.point_count()).collect();
        let last = counts.len() - 1;
        counts[last] -= omitted_count(bases[last].degree, draw);
        let net = bs_net {
            dim: net.dim,
            point_count: counts.iter().product(),
            points: points.as_ptr(),
            weights: net.weights.map_or(null(), |_| weights.as_ptr()),
        };

        let tolerance = draw.tolerance();
        let made = Made::new(1);
        let bound = Array::new(1);
        let repairs = Array::new(1);
        let is_curve = spline.patch.is_null();
        let done = if is_curve {
            call!(
                self,
                bs_curve_from_stored(
                    bases.as_ptr(),
                    &net,
                    tolerance,
                    made.curves.at(),
                    bound.at(),
                    repairs.at()
                ),
                made.curves,
                bound,
                repairs
            )
        } else {
            call!(
                self,
                bs_patch_from_stored(
                    bases.as_ptr(),
                    counts.as_ptr(),
                    counts.len(),
                    &net,
                    tolerance,
                    made.patches.at(),
                    bound.at(),
                    repairs.at()
                ),
                made.patches,
                bound,
                repairs
            )
        };
        if done {
            assert!((0.0..=tolerance).contains(&bound.get(0)));
            assert!(repairs.get(0) != 0 || bound.get(0) == 0.0);
            self.keep(made.get(0, is_curve), None);
        }
    }
}
