//! Calls that fill the caller's arrays.

use super::judge::{assert_within, copy_of};
use super::output::Array;
use super::splines::{Made, Spline, View};
use super::{Session, call};
use crate::c_views::c_basis;
use bsrefine::ffi::*;

/// The number of derivatives up to `order`, the point included. An order that will be refused counts
/// as the highest that is allowed.
fn derivative_count(directions: usize, order: usize) -> usize {
    match directions {
        1 => order.min(64) + 1,
        2 => [1, 3, 6][order.min(2)],
        _ => [1, 4, 10][order.min(2)],
    }
}

impl Session<'_> {
    /// An array for `needed` values, or rarely one too few.
    pub(super) fn room<T: Copy>(&mut self, needed: usize) -> Array<T> {
        Array::new(self.draw.capacity(needed))
    }

    /// Arrays for `count` points and weights of the kind in `view`.
    pub(super) fn net_room(&mut self, view: &View, count: usize) -> [Array<f64>; 2] {
        [
            self.room(count * view.net.dim),
            self.room(if view.net.weights.is_null() { 0 } else { count }),
        ]
    }

    /// Checks the net that a call wrote for `bases`, as a refinement of `view`.
    pub(super) fn check_written(
        &self,
        view: &View,
        bases: &[bs_basis],
        [points, weights]: &[Array<f64>; 2],
    ) {
        let point_count = bases.iter().map(|basis| basis.knot_count - basis.degree - 1).product();
        let weights =
            if view.net.weights.is_null() { std::ptr::null() } else { weights.at().cast_const() };
        // SAFETY: the call succeeded, so the arrays hold a net for these bases.
        let result = unsafe {
            copy_of(bases, bs_net { dim: view.net.dim, point_count, points: points.at(), weights })
        };
        if !self.extrapolates {
            assert_within(&view.copy, &result, 0.0);
        }
    }

    /// Asks for the sizes of a refinement of the first direction, and then refines into arrays.
    pub(super) fn refine_into(&mut self, spline: Spline) {
        let view = self.view(spline);
        let options = self.options;
        let (wanted, _knots) = self.refinements(&view);
        let basis = view.bases[0];
        let most = Array::new(1);
        let sizes = Array::new(1);
        if !call!(
            self,
            bs_elevate_refine_sizes(&basis, view.net.dim, &wanted[0], options, most.at()),
            most
        ) {
            return;
        }
        let workspace = self.room(most.get(0).workspace);
        let knots = self.room(most.get(0).knot_count);
        let net = self.net_room(&view, most.get(0).point_count);
        let [points, weights] = &net;
        let done = call!(
            self,
            bs_elevate_refine_into(
                &basis,
                &view.net,
                &wanted[0],
                options,
                workspace.at(),
                workspace.len(),
                knots.at(),
                knots.len(),
                points.at(),
                points.len(),
                weights.at(),
                weights.len(),
                sizes.at()
            ),
            knots,
            *points,
            *weights,
            sizes
        );
        if done && view.bases.len() == 1 {
            let bs_sizes { degree, knot_count, .. } = sizes.get(0);
            self.check_written(
                &view,
                &[bs_basis { degree, knots: knots.at(), knot_count, ..basis }],
                &net,
            );
        }
    }

    /// Inserts one knot into arrays.
    pub(super) fn insert_into(&mut self, spline: Spline) {
        let view = self.view(spline);
        let basis = view.bases[0];
        let knot = self.draw.parameter(view.copy.basis(0).unwrap());
        let knots = self.room(basis.knot_count + 1);
        let net = self.net_room(&view, view.net.point_count + 1);
        let [points, weights] = &net;
        let done = call!(
            self,
            bs_insert_knot_into(
                &basis,
                &view.net,
                knot,
                knots.at(),
                knots.len(),
                points.at(),
                points.len(),
                weights.at(),
                weights.len()
            ),
            knots,
            *points,
            *weights
        );
        if done && view.bases.len() == 1 {
            self.check_written(
                &view,
                &[bs_basis { knots: knots.at(), knot_count: knots.len(), ..basis }],
                &net,
            );
        }
    }

    /// Evaluates at one site, and asks for the derivative curve and for uniform knots.
    pub(super) fn read(&mut self, spline: Spline) {
        let view = self.view(spline);
        let Spline { curve, patch } = spline;
        let order = self.draw.size(2);
        let site: Vec<f64> = view.copy.bases().map(|basis| self.draw.parameter(basis)).collect();
        let values = self.room(derivative_count(site.len(), order) * view.net.dim);
        if call!(
            self,
            bs_curve_evaluate(curve, site.as_ptr(), 1, order, values.at(), values.len()),
            values
        ) || call!(
            self,
            bs_patch_evaluate(patch, site.as_ptr(), 1, order, values.at(), values.len()),
            values
        ) {
            values.assert_finite();
        }
        let made = Made::new(1);
        if call!(self, bs_curve_derivative(curve, made.curves.at()), made.curves) {
            self.keep(made.get(0, true), None);
        }
        let knots = self.room(order.min(65) * view.bases[0].knot_count);
        let count = Array::new(1);
        if call!(
            self,
            bs_uniform_knots(&view.bases[0], order, knots.at(), knots.len(), count.at()),
            knots,
            count
        ) {
            assert!(knots.first(count.get(0)).is_sorted_by(|a, b| a < b));
        }
    }

    /// Asks for the extraction operators and the Bézier pieces of one direction.
    pub(super) fn bezier(&mut self, Spline { curve, patch }: Spline, view: &View) {
        let (direction, basis) = self.direction(view);
        let count = Array::new(1);
        let own = c_basis(basis);
        let order = basis.degree + 1;
        assert!(call!(self, bs_span_count(&own, count.at()), count));
        let first = self.room(count.get(0));
        let matrices = self.room(count.get(0) * order * order);
        if call!(
            self,
            bs_bezier_operators(&own, first.at(), first.len(), matrices.at(), matrices.len()),
            first,
            matrices
        ) {
            assert!(
                matrices
                    .first(matrices.len())
                    .chunks(order)
                    .all(|row| (row.iter().sum::<f64>() - 1.0).abs() < 1e-13)
            );
        }
        let each = order * view.net.point_count / basis.point_count();
        let breaks = self.room(count.get(0) + 1);
        let [points, weights] = self.net_room(view, count.get(0) * each);
        if call!(
            self,
            bs_bezier_pieces(
                curve,
                breaks.at(),
                breaks.len(),
                points.at(),
                points.len(),
                weights.at(),
                weights.len()
            ),
            breaks,
            points,
            weights
        ) || call!(
            self,
            bs_patch_bezier_pieces(
                patch,
                direction,
                breaks.at(),
                breaks.len(),
                points.at(),
                points.len(),
                weights.at(),
                weights.len()
            ),
            breaks,
            points,
            weights
        ) {
            for array in [breaks, points, weights] {
                array.assert_finite();
            }
        }
    }
}
