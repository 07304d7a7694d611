//! Calls on the operations around refinement.

use super::output::Array;
use super::splines::{Made, Spline};
use super::{Session, call};
use crate::shape::largest;
use bsrefine::ffi::*;

/// Calls `$curve` or, with the direction, `$patch`, whichever `$spline` is. Their arguments end with
/// the new handle, and then `$bound` if it is given.
macro_rules! along {
    ($session:expr, $spline:expr, $direction:expr, $made:expr, $curve:ident, $patch:ident, ($($argument:expr),*) $(, $bound:expr)?) => {
        if $spline.patch.is_null() {
            call!($session, $curve($spline.curve, $($argument,)* $made.curves.at() $(, $bound.at())?), $made.curves $(, $bound)?)
        } else {
            call!($session, $patch($spline.patch, $direction, $($argument,)* $made.patches.at() $(, $bound.at())?), $made.patches $(, $bound)?)
        }
    };
}
pub(super) use along;

impl Session<'_> {
    pub(super) fn reshape(&mut self, spline: Spline) {
        let (view, made, options, patch) =
            (self.view(spline), Made::new(1), self.options, spline.patch);
        let (direction, basis) = self.direction(&view);
        let (x, (start, end), mut is_curve) =
            (self.draw.parameter(basis), basis.domain(), patch.is_null());
        let [a, b] =
            [start - (end - start) / 64.0, end].map(|ordinary| self.draw.mostly(ordinary, 8));
        let done = match self.draw.below(8) {
            0 => along!(self, spline, direction, made, bs_reverse, bs_patch_reverse, ()),
            1 => {
                along!(self, spline, direction, made, bs_with_domain, bs_patch_with_domain, (a, b))
            }
            2 => along!(
                self,
                spline,
                direction,
                made,
                bs_move_seam,
                bs_patch_move_seam,
                (x, options)
            ),
            3 => along!(self, spline, direction, made, bs_extend, bs_patch_extend, (a, b, options)),
            4 => {
                along!(self, spline, direction, made, bs_curve_derivative, bs_patch_derivative, ())
            }
            5 => {
                let order: Vec<_> = (0..view.bases.len())
                    .map(|i| (self.draw.capacity(i) + direction) % view.bases.len())
                    .collect();
                call!(
                    self,
                    bs_patch_permute(patch, order.as_ptr(), order.len(), made.patches.at()),
                    made.patches
                )
            }
            6 => {
                is_curve = view.bases.len() == 2;
                call!(
                    self,
                    bs_patch_slice(patch, direction, x, made.curves.at(), made.patches.at()),
                    made.curves,
                    made.patches
                )
            }
            _ => {
                let abscissae = self.room(view.copy.basis(0).unwrap().point_count());
                if call!(
                    self,
                    bs_greville(&view.bases[0], abscissae.at(), abscissae.len()),
                    abscissae
                ) {
                    abscissae.assert_finite();
                }
                false
            }
        };
        if done {
            self.keep(made.get(0, is_curve), None);
        }
    }

    pub(super) fn approximate(&mut self, spline: Spline) {
        let (view, made, options, bound) =
            (self.view(spline), Made::new(1), self.options, Array::new(1));
        let (direction, degree, is_curve) =
            (self.direction(&view).0, self.draw.size(4), spline.patch.is_null());
        let tolerance = self.draw.tolerance()
            * if self.draw.one_in(2) { largest(view.copy.net().points) } else { 1.0 };
        let (items, choice) = ([spline, self.pick()], self.draw.below(3));
        let (curves, patches, count) = (
            items.map(|item| item.curve.cast_const()),
            items.map(|item| item.patch.cast_const()),
            self.draw.below(3),
        );
        let done = match choice {
            0 => along!(
                self,
                spline,
                direction,
                made,
                bs_make_periodic,
                bs_patch_make_periodic,
                (tolerance, options),
                bound
            ),
            1 => along!(
                self,
                spline,
                direction,
                made,
                bs_to_polynomial,
                bs_patch_to_polynomial,
                (degree, tolerance, options),
                bound
            ),
            _ if is_curve => call!(
                self,
                bs_join(curves.as_ptr(), count, tolerance, options, made.curves.at(), bound.at()),
                made.curves,
                bound
            ),
            _ => call!(
                self,
                bs_patch_join(
                    patches.as_ptr(),
                    count,
                    direction,
                    tolerance,
                    options,
                    made.patches.at(),
                    bound.at()
                ),
                made.patches,
                bound
            ),
        };
        if done {
            assert!((0.0..=tolerance).contains(&bound.get(0)));
            let result = self.view(made.get(0, is_curve)).copy;
            if choice < 2 {
                super::judge::assert_within(&view.copy, &result, bound.get(0));
            }
            self.keep(made.get(0, is_curve), None);
        }
    }
}
