//! Calls that refine curves and patches, alone and in batches.

use super::output::Array;
use super::splines::{Made, Spline, View};
use super::{Session, call};
use bsrefine::ffi::*;
use std::ffi::{c_int, c_void};
use std::ptr::null_mut;

/// A progress callback that cancels once as many items are done as the address `limit` says.
extern "C" fn cancel_at(done: usize, total: usize, limit: *mut c_void) -> c_int {
    assert!(done <= total);
    c_int::from(done >= limit.addr())
}

impl Session<'_> {
    /// A refinement for each direction, and the arrays that they point into.
    pub(super) fn refinements(&mut self, view: &View) -> (Vec<bs_refinement>, Vec<Vec<f64>>) {
        let knots: Vec<_> = view.copy.bases().map(|basis| self.draw.parameters(basis)).collect();
        let refinement = |knots: &Vec<f64>| bs_refinement {
            raise_by: self.draw.size(2),
            knots: knots.as_ptr(),
            knot_count: knots.len(),
        };
        (knots.iter().map(refinement).collect(), knots)
    }

    /// Copies `spline`, inserts a knot into it, or raises and refines it.
    pub(super) fn refine(&mut self, spline: Spline) {
        let Spline { curve, patch } = spline;
        let view = self.view(spline);
        let options = self.options;
        let (wanted, _knots) = self.refinements(&view);
        let (direction, basis) = self.direction(&view);
        let knot = self.draw.parameter(basis);
        let times = self.draw.size(2);
        let made = Made::new(1);
        let Made { curves, patches } = &made;
        let choice = self.draw.below(6);
        let done = match (patch.is_null(), choice) {
            (true, 0) => call!(self, bs_curve_clone(curve, curves.at()), *curves),
            (true, 1..3) => call!(self, bs_insert_knot(curve, knot, times, curves.at()), *curves),
            (true, _) => call!(
                self,
                bs_elevate_refine(
                    curve,
                    wanted[0].raise_by,
                    wanted[0].knots,
                    wanted[0].knot_count,
                    options,
                    curves.at()
                ),
                *curves
            ),
            (false, 0) => call!(self, bs_patch_clone(patch, patches.at()), *patches),
            (false, 1..3) => call!(
                self,
                bs_patch_insert_knot(patch, direction, knot, times, patches.at()),
                *patches
            ),
            (false, _) => call!(
                self,
                bs_patch_elevate_refine(
                    patch,
                    wanted.as_ptr(),
                    wanted.len(),
                    options,
                    patches.at()
                ),
                *patches
            ),
        };
        if done {
            // Only a refinement that takes the options can extrapolate.
            let keeps_shape = choice < 3 || !self.extrapolates;
            self.keep(made.get(0, patch.is_null()), keeps_shape.then_some((&view.copy, 0.0)));
        }
    }

    /// Refines `spline` twice and another once, in a batch that may be cancelled on the way.
    pub(super) fn batch(&mut self, spline: Spline) {
        let view = self.view(spline);
        let items = [spline, self.pick(), spline];
        let options = self.options;
        let per_item = items.map(|_| self.refinements(&view));
        let wanted: Vec<_> =
            per_item.iter().flat_map(|(refinements, _knots)| refinements.clone()).collect();
        let capacity = self.draw.capacity(3);
        let limit = null_mut::<c_void>().with_addr(self.draw.below(8));
        let made = Made::new(capacity);
        let statuses = Array::new(capacity);
        let is_curve = spline.patch.is_null();
        let curves = items.map(|item| item.curve.cast_const());
        let patches = items.map(|item| item.patch.cast_const());
        let done = if is_curve {
            call!(
                self,
                bs_elevate_refine_batch(
                    curves.as_ptr(),
                    wanted.as_ptr(),
                    3,
                    options,
                    Some(cancel_at),
                    limit,
                    made.curves.at(),
                    statuses.at(),
                    capacity
                ),
                made.curves,
                statuses
            )
        } else {
            call!(
                self,
                bs_patch_elevate_refine_batch(
                    patches.as_ptr(),
                    wanted.as_ptr(),
                    view.bases.len(),
                    3,
                    options,
                    Some(cancel_at),
                    limit,
                    made.patches.at(),
                    statuses.at(),
                    capacity
                ),
                made.patches,
                statuses
            )
        };
        if !done {
            return;
        }
        for (i, &given) in items.iter().enumerate() {
            let item = made.get(i, is_curve);
            assert_eq!(statuses.get(i) != BS_OK, item.curve.is_null() && item.patch.is_null());
            if statuses.get(i) == BS_OK {
                let source = self.view(given).copy;
                self.keep(item, (!self.extrapolates).then_some((&source, 0.0)));
            }
        }
    }
}
