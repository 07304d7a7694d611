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
use crate::basis::{Basis, Nesting, count_to};
use crate::error::Result;
use crate::memory;
use crate::net::{Net, largest_magnitude};
use crate::plan::Matrix;
use crate::simd::Cpu;

/// The bounding box of the original, in units that keep squares in range.
pub(super) struct Frame {
    /// The largest magnitude of a coordinate, kept off zero.
    pub(super) unit: f64,
    /// One over the unit.
    pub(super) scale: f64,
    /// The centre and the half extent of each coordinate, in units.
    pub(super) axes: Vec<(f64, f64)>,
    /// What rounding in the two refinements may hide, in units.
    rounding: f64,
}

impl Frame {
    pub(super) fn of(bundle: &Bundle) -> Result<Self> {
        let mut axes = memory::filled(bundle.dim, (f64::MAX, f64::MIN))?;
        for point in bundle.points.chunks_exact(bundle.dim) {
            axes.iter_mut()
                .zip(point)
                .for_each(|((low, high), &x)| (*low, *high) = (low.min(x), high.max(x)));
        }
        let unit =
            axes.iter().fold(f64::MIN_POSITIVE, |unit, &(low, high)| unit.max(-low).max(high));
        axes.iter_mut().for_each(|axis| {
            *axis = ((axis.0 + axis.1) / unit / 2.0, (axis.1 - axis.0) / unit / 2.0)
        });
        // Blend rows lose at most this much in a coordinate or, relatively, in a weight. The tests
        // hold them to it.
        let refinement = (2.0 * f64::EPSILON * (bundle.degree + 2) as f64).min(1e-14);
        let sources = if bundle.weights.is_empty() { 2.0 } else { 6.0 };
        Ok(Self {
            unit,
            scale: 1.0 / unit,
            axes,
            rounding: sources * refinement * (bundle.dim as f64).sqrt(),
        })
    }

    /// The smallest bound that can be stated for a changed spline.
    pub(super) fn floor(&self) -> f64 {
        self.rounding * self.unit
    }

    /// The largest bracket of the points `new` against the points `old`, rounding included.
    #[inline]
    fn bracket(&self, old: Net<'_>, new: Net<'_>, rounding: f64) -> f64 {
        let (scale, mut worst) = (self.scale, 0.0_f64);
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
                from.iter().zip(to).zip(&self.axes).map(|axis| reach(axis).powi(2)).sum();
            let bracket = square.sqrt() * (1.0 + (old.dim + 4) as f64 * f64::EPSILON)
                + rounding * (1.0 + r.abs());
            worst = if bracket.is_nan() { f64::INFINITY } else { worst.max(bracket) };
        }
        worst * self.unit
    }
}

/// A bound for each control point of the difference.
pub(super) struct Distance {
    degree: usize,
    knots: Vec<f64>,
    bounds: Vec<f64>,
}

impl Distance {
    /// From `fine`, the original on a clamped basis that also contains `changed`.
    pub(super) fn of(fine: &Bundle, changed: &Bundle, frame: &Frame, cpu: Cpu) -> Result<Self> {
        let matrix = Matrix::new(&Nesting::convex(changed.basis(), fine.basis()), cpu)?;
        Self::through(&matrix, fine, changed, frame)
    }

    /// As [`of`](Self::of), given the `matrix` from the basis of `changed` to that of `fine`.
    pub(super) fn through(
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
            .map(|j| frame.bracket(old.slice(step(j)), new.slice(step(j)), rounding));
        Ok(Self { degree: fine.degree, bounds: memory::collect(bounds)?, knots: other.knots })
    }

    /// Between bundles of one degree and domain.
    pub(super) fn between(
        original: &Bundle,
        changed: &Bundle,
        frame: &Frame,
        cpu: Cpu,
    ) -> Result<Self> {
        let common = original.basis().common_knots(changed.basis(), std::iter::empty())?;
        Self::of(
            &original.clamped_onto(Basis::new(original.degree, &common), cpu)?,
            changed,
            frame,
            cpu,
        )
    }

    /// The bound on the whole domain.
    pub(super) fn largest(&self) -> f64 {
        self.bounds.iter().copied().fold(0.0, f64::max)
    }

    /// The bound on `low..high`, or 0 if that misses the domain.
    pub(super) fn over(&self, low: f64, high: f64) -> f64 {
        let first = count_to(&self.knots, low).saturating_sub(self.degree + 1);
        let touching =
            self.bounds.iter().zip(&self.knots).skip(first).take_while(|&(_, &start)| start < high);
        touching.fold(0.0, |worst, (&bound, _)| bound.max(worst))
    }
}
