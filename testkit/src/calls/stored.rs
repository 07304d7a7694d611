//! Calls that read stored data: a valid spline, stored in any form and then spoilt.

use super::output::Array;
use super::splines::{Made, Spline};
use super::{Session, call};
use bsrefine::ffi::*;
use std::ptr::null;

impl Session<'_> {
    pub(super) fn read_stored(&mut self, spline: Spline) {
        let (view, draw) = (self.view(spline), &mut self.draw);
        let (net, sign) = (view.copy.net(), if draw.one_in(8) { -1.0 } else { 1.0 });
        let noise = [0.0, 0.0, 1e-16, 1e-12, 1e-7][draw.below(5)];
        let mut spoil = |values: &[f64], sign: f64| -> Vec<f64> {
            let shift = if draw.one_in(2) { noise } else { 0.0 };
            let mut spoilt: Vec<_> =
                values.iter().map(|x| sign * x * (1.0 + shift * draw.below(3) as f64)).collect();
            let at = draw.below(256) * spoilt.len() / 256;
            if let Some(value) = spoilt.get_mut(at) {
                *value = draw.mostly(*value, 24);
            }
            spoilt
        };
        let knots: Vec<_> = view.copy.bases().map(|basis| spoil(basis.knots, 1.0)).collect();
        let (points, weights) =
            (spoil(net.points, 1.0), spoil(net.weights.unwrap_or_default(), sign));
        let mut counts: Vec<_> = view.copy.bases().map(|basis| basis.point_count()).collect();
        let mut bases = view.bases.clone();
        for (basis, knots) in bases.iter_mut().zip(&knots) {
            let cut = [0, 0, 1, basis.degree][draw.below(4)];
            (basis.knots, basis.knot_count) = (knots[cut..].as_ptr(), knots.len() - 2 * cut);
            basis.flags |= u32::from(draw.one_in(2));
        }
        let last = counts.len() - 1;
        counts[last] -= [0, 0, 1, bases[last].degree][draw.below(4)];
        let net = bs_net {
            dim: net.dim,
            point_count: counts.iter().product(),
            points: points.as_ptr(),
            weights: net.weights.map_or(null(), |_| weights.as_ptr()),
        };
        let (tolerance, made, bound, repairs) =
            (draw.tolerance(), Made::new(1), Array::new(1), Array::new(1));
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
            assert!(
                (0.0..=tolerance).contains(&bound.get(0))
                    && (repairs.get(0) != 0 || bound.get(0) == 0.0)
            );
            self.keep(made.get(0, is_curve), None);
        }
    }
}
