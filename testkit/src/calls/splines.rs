//! Calls that make curves and patches, and the handles that a session holds.

use super::draw::Draw;
use super::judge::{assert_within, copy_of};
use super::output::Array;
use super::{Session, call};
use crate::c_views::{c_basis, c_net};
use crate::generate::{Recipe, Rng, repeat_periods};
use bsrefine::ffi::*;
use bsrefine::{Basis, Patch};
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
        unsafe {
            bs_curve_free(self.curve);
            bs_patch_free(self.patch);
        }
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

    /// The handle that a call has written at `index`.
    pub(super) fn get(&self, index: usize, is_curve: bool) -> Spline {
        if is_curve {
            Spline { curve: self.curves.get(index), patch: null_mut() }
        } else {
            Spline { curve: null_mut(), patch: self.patches.get(index) }
        }
    }
}

/// A session keeps no spline with this many coordinates, so that its calls stay short.
const MOST_KEPT_COORDINATES: usize = 400;

/// One direction of a drawn spline, which need not be valid.
struct DrawnBasis {
    degree: usize,
    knots: Vec<f64>,
    periodic: bool,
    point_count: usize,
}

impl DrawnBasis {
    /// One of the `directions` of a spline. With `one_period`, a periodic one has the knots of only
    /// one period.
    fn draw(draw: &mut Draw<'_>, directions: usize, one_period: bool) -> Self {
        let degree = if directions == 1 && draw.one_in(16) {
            draw.below(66)
        } else {
            draw.below(7 - directions)
        };
        let spans = 1 + draw.below(12 / directions);
        let periodic = one_period && !draw.one_in(4) || draw.one_in(32);
        if one_period && periodic {
            let knots = draw.rising(-1.0, spans + 1, degree + 1);
            return Self { degree, knots, periodic, point_count: spans };
        }
        let mut knots = draw.rising(-1.0, 2 * degree + 1 + spans, degree + 1);
        let is_clamped = !draw.one_in(3);
        if is_clamped {
            let first = knots[0];
            let last = knots[knots.len() - 1];
            knots[..=degree].fill(first);
            knots[spans + degree..].fill(last);
        }
        Self { degree, knots, periodic, point_count: spans + degree }
    }

    fn basis(&self) -> Basis<'_> {
        let mut basis = Basis::new(self.degree, &self.knots);
        basis.periodic = self.periodic;
        basis
    }
}

impl Session<'_> {
    /// Any of the session's splines.
    pub(super) fn pick(&mut self) -> Spline {
        self.splines[self.draw.below(self.splines.len())]
    }

    /// Reads a handle, and checks that what it holds is valid.
    pub(super) fn view(&mut self, Spline { curve, patch }: Spline) -> View {
        let bases = Array::new(3);
        let net = Array::new(1);
        let directions = if call!(self, bs_curve_get(curve, bases.at(), net.at()), bases, net) {
            1
        } else {
            let count = Array::new(1);
            assert!(call!(self, bs_patch_basis_count(patch, count.at())));
            assert!(call!(self, bs_patch_get(patch, bases.at(), 3, net.at())));
            count.get(0)
        };
        let bases = bases.first(directions);
        let net = net.get(0);
        // SAFETY: the library has just described a live handle.
        let copy = unsafe { copy_of(&bases, net) };
        View { bases, net, copy }
    }

    /// Takes a new handle into the session, if it is small. With a `source` and a bound, it must lie
    /// within that bound of it.
    pub(super) fn keep(&mut self, spline: Spline, source: Option<(&Patch, f64)>) {
        let made = self.view(spline).copy;
        if let Some((source, bound)) = source {
            assert_eq!(made.net().weights.is_some(), source.net().weights.is_some());
            assert_within(source, &made, bound);
        }
        if made.net().points.len() < MOST_KEPT_COORDINATES {
            self.splines.push(spline)
        } else {
            spline.free()
        }
    }

    /// A direction of `view` and its basis; rarely, a direction that it lacks.
    pub(super) fn direction<'v>(&mut self, view: &'v View) -> (usize, Basis<'v>) {
        let direction = self.draw.below(view.bases.len());
        let basis = view.copy.basis(direction).unwrap();
        (if self.draw.one_in(32) { 3 } else { direction }, basis)
    }

    /// Offers drawn arrays to a constructor, rarely with a count or a pointer spoilt.
    pub(super) fn make_spline(&mut self) {
        let draw = &mut self.draw;
        let directions = [1, 1, 1, 1, 1, 2, 2, 3][draw.below(8)];
        let one_period = draw.one_in(4);
        let drawn: Vec<_> =
            (0..directions).map(|_| DrawnBasis::draw(draw, directions, one_period)).collect();
        let bases: Vec<_> = drawn.iter().map(DrawnBasis::basis).collect();
        let dim = 1 + draw.below(5);
        let point_count: usize = drawn.iter().map(|basis| basis.point_count).product();
        let mut points = draw.values(point_count * dim, -1.0, 1.0);
        let mut weights = draw.values(point_count, 0.1, 3.0);
        if !one_period && bases.iter().all(|basis| basis.validate().is_ok()) {
            repeat_periods(&bases, dim, &mut points);
            repeat_periods(&bases, 1, &mut weights);
        }
        let mut bases: Vec<_> = bases.into_iter().map(c_basis).collect();
        let mut net = bs_net {
            dim,
            point_count,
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
        self.construct(&bases, &net, one_period);
    }

    /// Calls the constructor that suits these arrays, and keeps what it makes.
    fn construct(&mut self, bases: &[bs_basis], net: &bs_net, one_period: bool) {
        let made = Made::new(1);
        let Made { curves, patches } = &made;
        let directions = bases.len();
        let bases = bases.as_ptr();
        let is_curve = directions == 1 && !self.draw.one_in(16);
        let done = match (is_curve, one_period) {
            (true, false) => call!(self, bs_curve_new(bases, net, curves.at()), *curves),
            (true, true) => call!(self, bs_curve_from_one_period(bases, net, curves.at()), *curves),
            (false, false) => {
                call!(self, bs_patch_new(bases, directions, net, patches.at()), *patches)
            }
            (false, true) => call!(
                self,
                bs_patch_from_one_period(bases, directions, net, patches.at()),
                *patches
            ),
        };
        if done {
            self.keep(made.get(0, is_curve), None);
        }
    }

    /// Makes a valid curve of any form. Drawn knots would hardly ever be periodic and unwrapped.
    fn make_from_recipe(&mut self) {
        let rng = &mut Rng::with_seed((self.draw.below(256) << 8 | self.draw.below(256)) as u64);
        let curve = Recipe::any(rng, 4).curve(rng);
        let basis = c_basis(curve.basis());
        let net = c_net(curve.net());
        let made = Made::new(1);
        assert!(call!(self, bs_curve_new(&basis, &net, made.curves.at()), made.curves));
        self.keep(made.get(0, true), None);
    }
}
