//! Calls that reshape a spline exactly, and calls that close, join or approximate it.

use super::output::Array;
use super::splines::{Made, Spline, View};
use super::{Session, call};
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
    /// Calls one of the operations that take no tolerance, and keeps its result.
    pub(super) fn reshape(&mut self, spline: Spline) {
        let patch = spline.patch;
        let options = self.options;
        let view = self.view(spline);
        let (direction, basis) = self.direction(&view);
        let parameter = self.draw.parameter(basis);
        let (start, end) = basis.domain();
        let new_start = self.draw.mostly(start - (end - start) / 64.0, 8);
        let new_end = self.draw.mostly(end, 8);
        let made = Made::new(1);
        let mut makes_curve = patch.is_null();
        let done = match self.draw.below(8) {
            0 => along!(self, spline, direction, made, bs_reverse, bs_patch_reverse, ()),
            1 => {
                along!(
                    self,
                    spline,
                    direction,
                    made,
                    bs_with_domain,
                    bs_patch_with_domain,
                    (new_start, new_end)
                )
            }
            2 => along!(
                self,
                spline,
                direction,
                made,
                bs_move_seam,
                bs_patch_move_seam,
                (parameter, options)
            ),
            3 => along!(
                self,
                spline,
                direction,
                made,
                bs_extend,
                bs_patch_extend,
                (new_start, new_end, options)
            ),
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
                makes_curve = view.bases.len() == 2;
                call!(
                    self,
                    bs_patch_slice(
                        patch,
                        direction,
                        parameter,
                        made.curves.at(),
                        made.patches.at()
                    ),
                    made.curves,
                    made.patches
                )
            }
            _ => return self.greville(&view),
        };
        if done {
            self.keep(made.get(0, makes_curve), None);
        }
    }

    /// Asks for the Greville abscissae of the first direction, which must be finite.
    fn greville(&mut self, view: &View) {
        let abscissae = self.room(view.copy.basis(0).unwrap().point_count());
        if call!(self, bs_greville(&view.bases[0], abscissae.at(), abscissae.len()), abscissae) {
            abscissae.assert_finite();
        }
    }

    /// Makes `spline` periodic or polynomial, or joins it to another. The bound must be within the
    /// tolerance, and a result that has a single source must lie within the bound of it.
    pub(super) fn approximate(&mut self, spline: Spline) {
        let is_curve = spline.patch.is_null();
        let options = self.options;
        let view = self.view(spline);
        let (direction, _) = self.direction(&view);
        let degree = self.draw.size(4);
        let tolerance = self.tolerance_for(&view);
        let items = [spline, self.pick()];
        let choice = self.draw.below(3);
        let count = self.draw.below(3);
        let curves = items.map(|item| item.curve.cast_const());
        let patches = items.map(|item| item.patch.cast_const());
        let made = Made::new(1);
        let bound = Array::new(1);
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
            let is_join = choice == 2;
            if !is_join {
                super::judge::assert_within(&view.copy, &result, bound.get(0));
            }
            self.keep(made.get(0, is_curve), None);
        }
    }
}
