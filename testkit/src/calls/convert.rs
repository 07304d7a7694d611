//! Calls on the converters.

use super::output::Array;
use super::splines::{Spline, View};
use super::{Session, call};
use bsrefine::ffi::*;

impl Session<'_> {
    /// Takes `spline` through each converter in turn.
    pub(super) fn convert(&mut self, spline: Spline) {
        let view = self.view(spline);
        self.convert_multiplicities(&view);
        self.convert_short_knots(view.bases[0]);
        self.convert_homogeneous(view.net);
        self.convert_to_one_period(spline, &view);
    }

    /// Converts the first knot vector to multiplicities and back. That must restore it, unless a
    /// multiplicity was spoilt in between.
    fn convert_multiplicities(&mut self, view: &View) {
        let basis = view.bases[0];
        let capacity = self.draw.capacity(basis.knot_count);
        let values = Array::new(capacity);
        let times = Array::new(capacity);
        let value_count = Array::new(1);
        let knots = self.room(basis.knot_count);
        let knot_count = Array::new(1);
        let done = call!(
            self,
            bs_knots_to_multiplicities(
                basis.knots,
                basis.knot_count,
                values.at(),
                times.at(),
                capacity,
                value_count.at()
            ),
            values,
            times,
            value_count
        );
        if !done {
            return;
        }
        let mut times = times.first(value_count.get(0));
        let is_spoilt = self.draw.one_in(4);
        if is_spoilt {
            times[0] = self.draw.size(3);
        }
        let done = call!(
            self,
            bs_knots_from_multiplicities(
                values.at(),
                times.as_ptr(),
                times.len(),
                knots.at(),
                knots.len(),
                knot_count.at()
            ),
            knots,
            knot_count
        );
        if done && !is_spoilt {
            assert_eq!(knots.first(knot_count.get(0)), view.copy.basis(0).unwrap().knots);
        }
    }

    /// Converts `basis` to a short knot vector and back, rarely with a degree that is one too low.
    fn convert_short_knots(&mut self, basis: bs_basis) {
        let short = self.room(basis.knot_count - 2);
        let full = self.room(basis.knot_count);
        if !call!(self, bs_knots_to_short(&basis, short.at(), short.len()), short) {
            return;
        }
        let degree = self.draw.capacity(basis.degree);
        let short_basis = bs_basis { knots: short.at(), knot_count: short.len(), degree, ..basis };
        if call!(self, bs_knots_from_short(&short_basis, full.at(), full.len()), full) {
            full.assert_finite();
        }
    }

    /// Converts `net` to homogeneous points with a drawn stride, and back.
    fn convert_homogeneous(&mut self, net: bs_net) {
        /// A huge stride gets an array that is too short for it, and must be refused.
        const LARGEST_ALLOCATED_STRIDE: usize = 65;
        let stride = self.draw.size(7);
        let strided = self.room(net.point_count * stride.min(LARGEST_ALLOCATED_STRIDE));
        let points = self.room(net.point_count * net.dim);
        let weights = self.room(net.point_count);
        if !call!(
            self,
            bs_points_to_homogeneous(&net, stride, strided.at(), strided.len()),
            strided
        ) {
            return;
        }
        let done = call!(
            self,
            bs_points_from_homogeneous(
                strided.at(),
                net.dim,
                stride,
                net.point_count,
                points.at(),
                points.len(),
                weights.at(),
                weights.len()
            ),
            points,
            weights
        );
        if done {
            strided.assert_finite();
            points.assert_finite();
            weights.assert_finite();
        }
    }

    /// Asks for one period of `spline`, which cannot have more points than the whole.
    fn convert_to_one_period(&mut self, spline: Spline, view: &View) {
        let Spline { curve, patch } = spline;
        let net = view.net;
        let knots = self.room(view.bases.iter().map(|basis| basis.knot_count).sum());
        let [points, weights] = self.net_room(view, net.point_count);
        let counts = self.room(view.bases.len());
        let count = Array::new(1);
        let done = if patch.is_null() && counts.len() == 1 {
            call!(
                self,
                bs_curve_to_one_period(
                    curve,
                    knots.at(),
                    knots.len(),
                    points.at(),
                    points.len(),
                    weights.at(),
                    weights.len(),
                    counts.at(),
                    count.at()
                ),
                knots,
                points,
                weights,
                counts,
                count
            )
        } else {
            call!(
                self,
                bs_patch_to_one_period(
                    patch,
                    knots.at(),
                    knots.len(),
                    points.at(),
                    points.len(),
                    weights.at(),
                    weights.len(),
                    counts.at(),
                    counts.len(),
                    count.at()
                ),
                knots,
                points,
                weights,
                counts,
                count
            )
        };
        assert!(!done || count.get(0) <= net.point_count);
    }
}
