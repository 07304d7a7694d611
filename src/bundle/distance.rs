//! A true bound on the distance between two bundles, from the control points of their difference.
//!
//! On a common basis N, with points P and P' and weights w and w', the curves differ by
//!
//! ```text
//! C' - C = sum of N(i) w'(i) [(P'(i) - P(i)) + r(i) (P(i) - C)] / sum of N(i) w'(i)
//! ```
//!
//! where r = (w' - w) / w'. That is a convex combination of the brackets, and C lies in the
//! bounding box of the original, so the largest bracket over that box bounds the distance.

use super::Bundle;
use super::frame::Frame;
use crate::basis::{Basis, Nesting, count_to};
use crate::error::Result;
use crate::memory;
use crate::net::{Net, largest_magnitude};
use crate::plan::Matrix;
use crate::simd::Cpu;

/// A bound for each control point of the difference.
pub(crate) struct Distance {
    degree: usize,
    knots: Vec<f64>,
    bounds: Vec<f64>,
}

impl Distance {
    /// The bound on the whole domain, between bundles of one degree and domain.
    pub(crate) fn bound(original: &Bundle, changed: &Bundle, cpu: Cpu) -> Result<f64> {
        Ok(Self::between(original, changed, &Frame::of(original)?, cpu)?.largest())
    }

    /// Between bundles of one degree and domain.
    pub(crate) fn between(
        original: &Bundle,
        changed: &Bundle,
        frame: &Frame,
        cpu: Cpu,
    ) -> Result<Self> {
        let mut own = original.knots.iter();
        let holds_changed = changed.knots.iter().all(|knot| own.any(|other| other == knot));
        let refined;
        let fine = if holds_changed && original.basis().clamped() == [true; 2] {
            original
        } else {
            let common = original.basis().common_knots(changed.basis(), std::iter::empty())?;
            refined = original.clamped_onto(Basis::new(original.degree, &common), cpu)?;
            &refined
        };
        let matrix = Matrix::new(&Nesting::convex(changed.basis(), fine.basis()), cpu)?;
        Self::through(&matrix, fine, changed, frame)
    }

    /// From `fine`, the original on a clamped basis, which `matrix` takes `changed` to.
    pub(crate) fn through(
        matrix: &Matrix,
        fine: &Bundle,
        changed: &Bundle,
        frame: &Frame,
    ) -> Result<Self> {
        let other = changed.times(matrix, fine.basis())?;
        let rounding =
            frame.rounding * largest_magnitude(&changed.points).max(frame.unit) / frame.unit;
        let (old, new, step) =
            (fine.net(), other.net(), |j: usize| j * fine.width..(j + 1) * fine.width);
        let bounds = (0..fine.basis().point_count())
            .map(|j| bracket(frame, old.slice(step(j)), new.slice(step(j)), rounding));
        Ok(Self { degree: fine.degree, bounds: memory::collect(bounds)?, knots: other.knots })
    }

    /// The bound on the whole domain.
    pub(crate) fn largest(&self) -> f64 {
        self.bounds.iter().copied().fold(0.0, f64::max)
    }

    /// The bound on `low..high`, or 0 if that misses the domain.
    pub(crate) fn over(&self, low: f64, high: f64) -> f64 {
        let first = count_to(&self.knots, low).saturating_sub(self.degree + 1);
        let touching =
            self.bounds.iter().zip(&self.knots).skip(first).take_while(|&(_, &start)| start < high);
        touching.fold(0.0, |worst, (&bound, _)| bound.max(worst))
    }
}

/// The largest bracket of the points `new` against the points `old`, rounding included.
#[inline]
fn bracket(frame: &Frame, old: Net<'_>, new: Net<'_>, rounding: f64) -> f64 {
    let (scale, mut worst) = (frame.scale, 0.0_f64);
    for (i, (from, to)) in
        old.points.chunks_exact(old.dim).zip(new.points.chunks_exact(old.dim)).enumerate()
    {
        let r = if old.weights.is_some() {
            (new.weight(i) - old.weight(i)) / new.weight(i)
        } else {
            0.0
        };
        let reach = |((from, to), (centre, half)): ((&f64, &f64), &(f64, f64))| {
            ((to - from) * scale + r * (from * scale - centre)).abs() + r.abs() * half
        };
        let square: f64 =
            from.iter().zip(to).zip(&frame.axes).map(|axis| reach(axis).powi(2)).sum();
        let bracket = square.sqrt() * (1.0 + (old.dim + 4) as f64 * f64::EPSILON)
            + rounding * (1.0 + r.abs());
        worst = if bracket.is_nan() { f64::INFINITY } else { worst.max(bracket) };
    }
    worst * frame.unit
}
