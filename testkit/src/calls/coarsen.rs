//! Calls that remove, reduce, cut and unify.

use super::output::Array;
use super::reshape::along;
use super::splines::{Made, Spline};
use super::{Session, call};
use crate::shape::largest;
use bsrefine::ffi::*;
use std::ptr::null;

impl Session<'_> {
    pub(super) fn coarsen(&mut self, spline: Spline) {
        let (view, made, options, Spline { curve, patch }) =
            (self.view(spline), Made::new(1), self.options, spline);
        let (direction, basis) = self.direction(&view);
        let (knot, times) = (basis.knots[self.draw.below(basis.knots.len())], self.draw.size(2));
        let tolerance = self.draw.tolerance()
            * if self.draw.one_in(2) { largest(view.copy.net().points) } else { 1.0 };
        let (Made { curves, patches }, removed, bound) = (&made, Array::new(1), Array::new(1));
        let done = match (patch.is_null(), self.draw.below(3)) {
            (true, 0) => call!(
                self,
                bs_remove_knot(
                    curve,
                    knot,
                    times,
                    tolerance,
                    options,
                    curves.at(),
                    removed.at(),
                    bound.at()
                ),
                *curves,
                removed,
                bound
            ),
            (false, 0) => call!(
                self,
                bs_patch_remove_knot(
                    patch,
                    direction,
                    knot,
                    times,
                    tolerance,
                    options,
                    patches.at(),
                    removed.at(),
                    bound.at()
                ),
                *patches,
                removed,
                bound
            ),
            (_, 1) => along!(
                self,
                spline,
                direction,
                made,
                bs_simplify,
                bs_patch_simplify,
                (tolerance, options),
                bound
            ),
            _ => along!(
                self,
                spline,
                direction,
                made,
                bs_reduce_degree,
                bs_patch_reduce_degree,
                (times, tolerance, options),
                bound
            ),
        };
        if done {
            assert!((0.0..=tolerance).contains(&bound.get(0)));
            self.keep(made.get(0, patch.is_null()), Some((&view.copy, bound.get(0))));
        }
    }

    pub(super) fn cut(&mut self, spline: Spline) {
        let (view, options, Spline { curve, patch }) = (self.view(spline), self.options, spline);
        let (direction, basis) = self.direction(&view);
        let (cuts, [a, b]) =
            (self.draw.parameters(basis), [0; 2].map(|_| self.draw.parameter(basis)));
        let (capacity, choice) = (self.draw.capacity(cuts.len() + 1).max(1), self.draw.below(3));
        let (made, count) = (Made::new(capacity), Array::new(1));
        let Made { curves, patches } = &made;
        let done = match (patch.is_null(), choice) {
            (_, 0) => return self.bezier(spline, &view),
            (true, 1) => call!(self, bs_trim(curve, a, b, options, curves.at()), *curves),
            (true, _) => call!(
                self,
                bs_split(
                    curve,
                    cuts.as_ptr(),
                    cuts.len(),
                    options,
                    curves.at(),
                    capacity,
                    count.at()
                ),
                *curves,
                count
            ),
            (false, 1) => {
                call!(self, bs_patch_trim(patch, direction, a, b, options, patches.at()), *patches)
            }
            (false, _) => call!(
                self,
                bs_patch_split(
                    patch,
                    direction,
                    cuts.as_ptr(),
                    cuts.len(),
                    options,
                    patches.at(),
                    capacity,
                    count.at()
                ),
                *patches,
                count
            ),
        };
        for i in (0..capacity).filter(|&i| done && i < if choice == 1 { 1 } else { count.get(0) }) {
            self.keep(made.get(i, patch.is_null()), Some((&view.copy, 0.0)));
        }
    }

    pub(super) fn make_compatible(&mut self, spline: Spline) {
        let (view, items, options, is_curve) =
            (self.view(spline), [spline, self.pick()], self.options, spline.patch.is_null());
        let (ends, direction) =
            ([self.draw.mostly(0.0, 16), self.draw.mostly(1.0, 16)], self.direction(&view).0);
        let (domain, capacity) =
            (if self.draw.one_in(2) { ends.as_ptr() } else { null() }, self.draw.capacity(2));
        let (curves, patches) =
            (items.map(|item| item.curve.cast_const()), items.map(|item| item.patch.cast_const()));
        let (made, bound) = (Made::new(capacity), Array::new(1));
        let done = if is_curve {
            call!(
                self,
                bs_make_compatible(
                    curves.as_ptr(),
                    2,
                    domain,
                    options,
                    made.curves.at(),
                    capacity,
                    bound.at()
                ),
                made.curves,
                bound
            )
        } else {
            call!(
                self,
                bs_patch_make_compatible(
                    patches.as_ptr(),
                    2,
                    direction,
                    domain,
                    options,
                    made.patches.at(),
                    capacity,
                    bound.at()
                ),
                made.patches,
                bound
            )
        };
        if done {
            bound.assert_finite();
            let ([first, second], direction) = (
                [0, 1].map(|i| self.view(made.get(i, is_curve)).copy),
                if is_curve { 0 } else { direction },
            );
            assert_eq!(first.basis(direction), second.basis(direction));
            for (i, item) in items.into_iter().enumerate() {
                let source = self.view(item).copy;
                self.keep(
                    made.get(i, is_curve),
                    Some((&source, bound.get(0))).filter(|_| domain.is_null()),
                );
            }
        }
    }
}
