//! Calls that remove knots, reduce the degree, cut, and make splines compatible.

use super::output::Array;
use super::reshape::along;
use super::splines::{Made, Spline, View};
use super::{Session, call};
use crate::shape::largest;
use bsrefine::ffi::*;
use std::ptr::null;

impl Session<'_> {
    /// Draws a tolerance, which half of the time is relative to the largest coordinate of `view`.
    pub(super) fn tolerance_for(&mut self, view: &View) -> f64 {
        let tolerance = self.draw.tolerance();
        let scale = if self.draw.one_in(2) { largest(view.copy.net().points) } else { 1.0 };
        tolerance * scale
    }

    /// Removes one knot, removes all that can go, or reduces the degree. The result must lie within
    /// its bound, and the bound within the tolerance.
    pub(super) fn coarsen(&mut self, spline: Spline) {
        let Spline { curve, patch } = spline;
        let is_curve = patch.is_null();
        let options = self.options;
        let view = self.view(spline);
        let (direction, basis) = self.direction(&view);
        let knot = basis.knots[self.draw.below(basis.knots.len())];
        let times = self.draw.size(2);
        let tolerance = self.tolerance_for(&view);
        let made = Made::new(1);
        let removed = Array::new(1);
        let bound = Array::new(1);
        let done = match self.draw.below(3) {
            0 if is_curve => call!(
                self,
                bs_remove_knot(
                    curve,
                    knot,
                    times,
                    tolerance,
                    options,
                    made.curves.at(),
                    removed.at(),
                    bound.at()
                ),
                made.curves,
                removed,
                bound
            ),
            0 => call!(
                self,
                bs_patch_remove_knot(
                    patch,
                    direction,
                    knot,
                    times,
                    tolerance,
                    options,
                    made.patches.at(),
                    removed.at(),
                    bound.at()
                ),
                made.patches,
                removed,
                bound
            ),
            1 => along!(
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
            self.keep(made.get(0, is_curve), Some((&view.copy, bound.get(0))));
        }
    }

    /// Takes Bézier pieces, trims or splits. Each piece must have the shape of `spline`.
    pub(super) fn cut(&mut self, spline: Spline) {
        let Spline { curve, patch } = spline;
        let is_curve = patch.is_null();
        let options = self.options;
        let view = self.view(spline);
        let (direction, basis) = self.direction(&view);
        let cuts = self.draw.parameters(basis);
        let start = self.draw.parameter(basis);
        let end = self.draw.parameter(basis);
        let capacity = self.draw.capacity(cuts.len() + 1).max(1);
        let made = Made::new(capacity);
        let piece_count = match self.draw.below(3) {
            0 => return self.bezier(spline, &view),
            1 => {
                let done = along!(
                    self,
                    spline,
                    direction,
                    made,
                    bs_trim,
                    bs_patch_trim,
                    (start, end, options)
                );
                if done { 1 } else { 0 }
            }
            _ => {
                let count = Array::new(1);
                let done = if is_curve {
                    call!(
                        self,
                        bs_split(
                            curve,
                            cuts.as_ptr(),
                            cuts.len(),
                            options,
                            made.curves.at(),
                            capacity,
                            count.at()
                        ),
                        made.curves,
                        count
                    )
                } else {
                    call!(
                        self,
                        bs_patch_split(
                            patch,
                            direction,
                            cuts.as_ptr(),
                            cuts.len(),
                            options,
                            made.patches.at(),
                            capacity,
                            count.at()
                        ),
                        made.patches,
                        count
                    )
                };
                if done { count.get(0).min(capacity) } else { 0 }
            }
        };
        for i in 0..piece_count {
            self.keep(made.get(i, is_curve), Some((&view.copy, 0.0)));
        }
    }

    /// Makes `spline` compatible with another one. The results must share a basis and, unless they
    /// were moved to a new domain, lie within the bound of their sources.
    pub(super) fn make_compatible(&mut self, spline: Spline) {
        let is_curve = spline.patch.is_null();
        let options = self.options;
        let view = self.view(spline);
        let items = [spline, self.pick()];
        let ends = [self.draw.mostly(0.0, 16), self.draw.mostly(1.0, 16)];
        let (direction, _) = self.direction(&view);
        let domain = if self.draw.one_in(2) { ends.as_ptr() } else { null() };
        let capacity = self.draw.capacity(2);
        let made = Made::new(capacity);
        let bound = Array::new(1);
        let done = if is_curve {
            let curves = items.map(|item| item.curve.cast_const());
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
            let patches = items.map(|item| item.patch.cast_const());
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
        if !done {
            return;
        }
        bound.assert_finite();
        let first = self.view(made.get(0, is_curve)).copy;
        let second = self.view(made.get(1, is_curve)).copy;
        let shared_direction = if is_curve { 0 } else { direction };
        assert_eq!(first.basis(shared_direction), second.basis(shared_direction));
        for (i, item) in items.into_iter().enumerate() {
            let source = self.view(item).copy;
            let must_match = if domain.is_null() { Some((&source, bound.get(0))) } else { None };
            self.keep(made.get(i, is_curve), must_match);
        }
    }
}
