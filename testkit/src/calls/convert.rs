//! Calls on the converters.

use super::output::Array;
use super::splines::Spline;
use super::{Session, call};
use bsrefine::ffi::*;

impl Session<'_> {
    pub(super) fn convert(&mut self, spline: Spline) {
        let (view, Spline { curve, patch }) = (self.view(spline), spline);
        let (basis, count, again) = (view.bases[0], Array::new(1), Array::new(1));

        let capacity = self.draw.capacity(basis.knot_count);
        let (values, times, knots) =
            (Array::new(capacity), Array::new(capacity), self.room(basis.knot_count));
        if call!(
            self,
            bs_knots_to_multiplicities(
                basis.knots,
                basis.knot_count,
                values.at(),
                times.at(),
                capacity,
                count.at()
            ),
            values,
            times,
            count
        ) {
            let (mut times, spoil) = (times.first(count.get(0)), self.draw.one_in(4));
            times[0] = if spoil { self.draw.size(3) } else { times[0] };
            if call!(
                self,
                bs_knots_from_multiplicities(
                    values.at(),
                    times.as_ptr(),
                    times.len(),
                    knots.at(),
                    knots.len(),
                    again.at()
                ),
                knots,
                again
            ) {
                assert!(spoil || knots.first(again.get(0)) == view.copy.basis(0).unwrap().knots);
            }
        }

        let (short, full) = (self.room(basis.knot_count - 2), self.room(basis.knot_count));
        if call!(self, bs_knots_to_short(&basis, short.at(), short.len()), short) {
            let short = bs_basis {
                knots: short.at(),
                knot_count: short.len(),
                degree: self.draw.capacity(basis.degree),
                ..basis
            };
            if call!(self, bs_knots_from_short(&short, full.at(), full.len()), full) {
                full.assert_finite();
            }
        }

        let (net, stride) = (view.net, self.draw.size(7));
        let (strided, points, weights) = (
            self.room(net.point_count * stride.min(65)),
            self.room(net.point_count * net.dim),
            self.room(net.point_count),
        );
        if call!(self, bs_points_to_homogeneous(&net, stride, strided.at(), strided.len()), strided)
            && call!(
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
            )
        {
            [strided, points, weights].iter().for_each(Array::assert_finite);
        }

        let (knots, [points, weights]) = (
            self.room(view.bases.iter().map(|basis| basis.knot_count).sum()),
            self.net_room(&view, net.point_count),
        );
        let (counts, count) = (self.room(view.bases.len()), Array::new(1));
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
