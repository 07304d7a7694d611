//! Calls that make and refine curves and patches.

use super::judge::{assert_within, copy_of};
use super::output::Array;
use super::{Session, call};
use crate::c_views::{c_basis, c_net};
use crate::generate::{Recipe, Rng, repeat_periods};
use bsrefine::ffi::*;
use bsrefine::{Basis, Patch};
use std::ffi::{c_int, c_void};
use std::ptr::{null, null_mut};

/// A live handle. One of the two is NULL, and calls on that one must be refused.
#[derive(Clone, Copy)]
pub(super) struct Spline {
    pub(super) curve: *mut bs_curve,
    pub(super) patch: *mut bs_patch,
}

/// What a handle holds, in both forms.
pub(super) struct View {
    pub(super) bases: Vec<bs_basis>,
    pub(super) net: bs_net,
    pub(super) copy: Patch,
}

impl Spline {
    pub(super) fn free(self) {
        // SAFETY: each is live or NULL, and is released once.
        unsafe { (bs_curve_free(self.curve), bs_patch_free(self.patch)) };
    }
}

/// Places for new handles of either kind.
pub(super) struct Made {
    pub(super) curves: Array<*mut bs_curve>,
    pub(super) patches: Array<*mut bs_patch>,
}

impl Made {
    pub(super) fn new(capacity: usize) -> Self {
        Self { curves: Array::new(capacity), patches: Array::new(capacity) }
    }

    pub(super) fn get(&self, index: usize, is_curve: bool) -> Spline {
        if is_curve {
            Spline { curve: self.curves.get(index), patch: null_mut() }
        } else {
            Spline { curve: null_mut(), patch: self.patches.get(index) }
        }
    }
}

unsafe extern "C" fn cancel_at(done: usize, total: usize, limit: *mut c_void) -> c_int {
    assert!(done <= total);
    c_int::from(done >= limit.addr())
}

impl Session<'_> {
    pub(super) fn pick(&mut self) -> Spline {
        self.splines[self.draw.below(self.splines.len())]
    }

    pub(super) fn view(&mut self, Spline { curve, patch }: Spline) -> View {
        let (count, bases, net) = (Array::new(1), Array::new(3), Array::new(1));
        let is_curve = call!(self, bs_curve_get(curve, bases.at(), net.at()), bases, net);
        assert!(
            is_curve
                || call!(self, bs_patch_basis_count(patch, count.at()))
                    && call!(self, bs_patch_get(patch, bases.at(), 3, net.at()))
        );
        let (bases, net) = (bases.first(if is_curve { 1 } else { count.get(0) }), net.get(0));
        // SAFETY: the library has just described a live handle.
        let copy = unsafe { copy_of(&bases, net) };
        View { bases, net, copy }
    }

    /// Takes a new handle into the session, if it is small, and checks it against its `source`.
    pub(super) fn keep(&mut self, spline: Spline, source: Option<(&Patch, f64)>) {
        let made = self.view(spline).copy;
        if let Some((source, bound)) = source {
            assert_eq!(made.net().weights.is_some(), source.net().weights.is_some());
            assert_within(source, &made, bound);
        }
        if made.net().points.len() < 400 { self.splines.push(spline) } else { spline.free() }
    }

    /// A direction of `view` and its basis; rarely, a direction that it lacks.
    pub(super) fn direction<'v>(&mut self, view: &'v View) -> (usize, Basis<'v>) {
        let direction = self.draw.below(view.bases.len());
        (if self.draw.one_in(32) { 3 } else { direction }, view.copy.basis(direction).unwrap())
    }

    pub(super) fn make_spline(&mut self) {
        let (draw, made) = (&mut self.draw, Made::new(1));
        let directions = [1, 1, 1, 1, 1, 2, 2, 3][draw.below(8)];
        let one_period = draw.one_in(4);
        let mut vectors = Vec::new();
        for _ in 0..directions {
            let degree = if directions == 1 && draw.one_in(16) {
                draw.below(66)
            } else {
                draw.below(7 - directions)
            };
            let (spans, periodic) =
                (1 + draw.below(12 / directions), one_period && !draw.one_in(4) || draw.one_in(32));
            let mut knots = draw.rising(
                -1.0,
                if one_period && periodic { spans + 1 } else { 2 * degree + 1 + spans },
                degree + 1,
            );
            if knots.len() > 2 * degree + 1 && !(one_period && periodic) && !draw.one_in(3) {
                let (last, length) = (knots[knots.len() - 1], knots.len());
                let first = knots[0];
                knots[..=degree].fill(first);
                knots[length - degree - 1..].fill(last);
            }
            let points = if one_period && periodic { spans } else { spans + degree };
            vectors.push((degree, knots, periodic, points));
        }
        let (dim, count) =
            (1 + draw.below(5), vectors.iter().map(|vector| vector.3).product::<usize>());
        let (mut points, mut weights) =
            (draw.values(count * dim, -1.0, 1.0), draw.values(count, 0.1, 3.0));
        let bases: Vec<_> = vectors
            .iter()
            .map(|(degree, knots, periodic, _)| {
                [Basis::new, Basis::periodic][usize::from(*periodic)](*degree, knots)
            })
            .collect();
        if !one_period && bases.iter().all(|basis| basis.validate().is_ok()) {
            repeat_periods(&bases, dim, &mut points);
            repeat_periods(&bases, 1, &mut weights);
        }
        let mut bases: Vec<_> = bases.into_iter().map(c_basis).collect();
        let mut net = bs_net {
            dim,
            point_count: count,
            points: points.as_ptr(),
            weights: if draw.one_in(3) { weights.as_ptr() } else { null() },
        };
        match draw.below(128) {
            0 => bases[0].degree = draw.size(9),
            1 => bases[0].knot_count -= 1,
            2 => bases[0].flags = 2,
            3 => net.point_count -= 1,
            4 => net.dim = [0, usize::MAX][draw.below(2)],
            5 => net.points = null(),
            6..24 => return self.make_from_recipe(),
            _ => {}
        }
        let (bases, Made { curves, patches }) = (bases.as_ptr(), &made);
        let is_curve = directions == 1 && !draw.one_in(16);
        let done = match (is_curve, one_period) {
            (true, false) => call!(self, bs_curve_new(bases, &net, curves.at()), *curves),
            (true, true) => {
                call!(self, bs_curve_from_one_period(bases, &net, curves.at()), *curves)
            }
            (false, false) => {
                call!(self, bs_patch_new(bases, directions, &net, patches.at()), *patches)
            }
            (false, true) => call!(
                self,
                bs_patch_from_one_period(bases, directions, &net, patches.at()),
                *patches
            ),
        };
        if done {
            self.keep(made.get(0, is_curve), None);
        }
    }

    /// A valid curve of any form. Drawn knots would hardly ever be periodic and unwrapped.
    fn make_from_recipe(&mut self) {
        let rng = &mut Rng::with_seed((self.draw.below(256) << 8 | self.draw.below(256)) as u64);
        let (curve, made) = (Recipe::any(rng, 4).curve(rng), Made::new(1));
        let (basis, net) = (c_basis(curve.basis()), c_net(curve.net()));
        assert!(call!(self, bs_curve_new(&basis, &net, made.curves.at()), made.curves));
        self.keep(made.get(0, true), None);
    }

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

    pub(super) fn refine(&mut self, spline: Spline) {
        let (view, made, options, Spline { curve, patch }) =
            (self.view(spline), Made::new(1), self.options, spline);
        let ((wanted, _knots), (direction, basis)) =
            (self.refinements(&view), self.direction(&view));
        let (knot, times, Made { curves, patches }) =
            (self.draw.parameter(basis), self.draw.size(2), &made);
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
            self.keep(
                made.get(0, patch.is_null()),
                Some((&view.copy, 0.0)).filter(|_| choice < 3 || !self.extrapolates),
            );
        }
    }

    pub(super) fn batch(&mut self, spline: Spline) {
        let (view, items, options) =
            (self.view(spline), [spline, self.pick(), spline], self.options);
        let all = [0; 3].map(|_| self.refinements(&view));
        let wanted: Vec<_> = all.iter().flat_map(|own| own.0.clone()).collect();
        let (capacity, limit) =
            (self.draw.capacity(3), null_mut::<c_void>().with_addr(self.draw.below(8)));
        let (made, statuses, is_curve) =
            (Made::new(capacity), Array::new(capacity), spline.patch.is_null());
        let (curves, patches) =
            (items.map(|item| item.curve.cast_const()), items.map(|item| item.patch.cast_const()));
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
        for i in (0..3).filter(|_| done) {
            let item = made.get(i, is_curve);
            assert_eq!(statuses.get(i) != BS_OK, item.curve.is_null() && item.patch.is_null());
            if statuses.get(i) == BS_OK {
                let source = self.view(items[i]).copy;
                self.keep(item, Some((&source, 0.0)).filter(|_| !self.extrapolates));
            }
        }
    }
}
