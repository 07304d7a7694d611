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

use super::bounding_box::BoundingBox;
use super::{Bundle, LoopSizes, for_kind};
use crate::basis::{Basis, Nesting, Refinement, Target, count_to};
use crate::plan::Matrix;
use crate::storage::net::{Net, largest_magnitude};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::options::DEFAULTS;
use crate::support::simd::Cpu;

/// A bound for each control point of the difference.
pub(crate) struct Distance {
    degree: usize,
    knots: Vec<f64>,
    bounds: Vec<f64>,
}

impl Distance {
    /// The bound on the whole domain, between bundles of one degree and domain.
    pub(crate) fn bound(original: &Bundle, changed: &Bundle, cpu: Cpu) -> Result<f64> {
        Ok(Self::between(original, changed, &BoundingBox::of(original)?, cpu)?.largest())
    }

    /// Between bundles of one degree and domain.
    pub(crate) fn between(
        original: &Bundle,
        changed: &Bundle,
        bounding_box: &BoundingBox,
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
        Self::through(&matrix, fine, changed, bounding_box)
    }

    /// From `fine`, the original on a clamped basis, which `matrix` takes `changed` to.
    pub(crate) fn through(
        matrix: &Matrix,
        fine: &Bundle,
        changed: &Bundle,
        bounding_box: &BoundingBox,
    ) -> Result<Self> {
        let other = changed.times(matrix, fine.basis())?;
        let rounding = bounding_box.rounding
            * largest_magnitude(&changed.points).max(bounding_box.largest)
            / bounding_box.largest;
        let (old, new, column) =
            (fine.net(), other.net(), |j: usize| j * fine.width..(j + 1) * fine.width);
        let bounds = (0..fine.basis().point_count())
            .map(|j| bracket(bounding_box, old.slice(column(j)), new.slice(column(j)), rounding));
        Ok(Self { degree: fine.degree, bounds: memory::collect(bounds)?, knots: other.knots })
    }

    /// As [`through`](Self::through), but tighter: the difference is first cut at the sorted `cuts`. It
    /// is a spline itself, with the points (P' - P + r (P - centre), r) and the weights w'.
    pub(crate) fn cut(
        matrix: &Matrix,
        fine: &Bundle,
        changed: &Bundle,
        cuts: &[f64],
        bounding_box: &BoundingBox,
    ) -> Result<Self> {
        let other = changed.times(matrix, fine.basis())?;
        let (old, new, count, mut scratch) =
            (fine.net(), other.net(), fine.basis().point_count(), Vec::new());
        let (dim, scale, options) =
            (old.values_per_point(), bounding_box.scale, DEFAULTS.for_kernels());
        let target = Target::new(
            Basis::new(fine.degree, &fine.knots),
            Refinement::new(0, cuts),
            0,
            &options,
            &mut scratch,
        )?;
        let like = Net { dim, ..old };
        let mut difference = Bundle::zeros(fine.degree, fine.knots.len(), 1, like)?;
        let mut finer = Bundle::zeros(fine.degree, target.knot_count, 1, like)?;
        let mut squares = memory::filled(target.point_count(), 0.0_f64)?;
        let mut largest = 1.0_f64;
        for curve in 0..fine.width {
            for (j, point) in difference.points.chunks_exact_mut(dim).enumerate() {
                let at = j * fine.width + curve;
                let r = if dim > old.dim {
                    (new.weight(at) - old.weight(at)) / new.weight(at)
                } else {
                    0.0
                };
                point[dim - 1] = r;
                for ((slot, (from, to)), (centre, _)) in point
                    .iter_mut()
                    .zip(old.point(at).iter().zip(new.point(at)))
                    .zip(&bounding_box.axes)
                {
                    *slot = (to - from) * scale + r * (from * scale - centre);
                }
                largest = largest.max(1.0 + r.abs());
            }
            (0..count.min(difference.weights.len()))
                .for_each(|j| difference.weights[j] = new.weight(j * fine.width + curve));
            if difference.net().check_result().is_err() {
                return Self::through(matrix, fine, changed, bounding_box);
            }
            finer.put_refined(&target, &difference.net())?;
            for_kind!(kind = fine.kind() => raise_squares(kind, &finer.points, bounding_box, &mut squares));
        }
        let rounding = 2.0
            * largest
            * bounding_box.rounding
            * (largest_magnitude(&changed.points) / bounding_box.largest).max(1.0);
        squares.iter_mut().for_each(|bound| {
            *bound = (bound.sqrt() * (1.0 + 1e-12) + rounding) * bounding_box.unit
        });
        Ok(Self { degree: fine.degree, knots: finer.knots, bounds: squares })
    }

    /// The bound between two nets on the same bases, without the rounding that brought them there.
    pub(crate) fn of_nets(original: Net<'_>, changed: Net<'_>, bounding_box: &BoundingBox) -> f64 {
        bracket(bounding_box, original, changed, 0.0)
    }

    /// From a bound for each span between `breaks`.
    pub(crate) fn of_spans(breaks: Vec<f64>, bounds: Vec<f64>) -> Self {
        Self { degree: 0, knots: breaks, bounds }
    }

    /// The place of the largest bound in each stretch that is above `level`. Stretches that come as
    /// close as the degree are one.
    pub(crate) fn peaks(&self, level: f64) -> impl Iterator<Item = f64> {
        let mut above = (0..self.bounds.len()).filter(move |&i| self.bounds[i] > level).peekable();
        std::iter::from_fn(move || {
            let mut peak = above.next()?;
            let mut last = peak;
            while let Some(next) = above.next_if(|&next| next <= last + self.degree) {
                (peak, last) =
                    (if self.bounds[next] > self.bounds[peak] { next } else { peak }, next);
            }
            Some(
                self.knots[peak + self.degree.div_ceil(2)]
                    .midpoint(self.knots[peak + self.degree / 2 + 1]),
            )
        })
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
fn bracket(bounding_box: &BoundingBox, old: Net<'_>, new: Net<'_>, rounding: f64) -> f64 {
    let (scale, mut worst) = (bounding_box.scale, 0.0_f64);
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
            from.iter().zip(to).zip(&bounding_box.axes).map(|axis| reach(axis).powi(2)).sum();
        let bracket = square.sqrt() * (1.0 + (old.dim + 4) as f64 * f64::EPSILON)
            + rounding * (1.0 + r.abs());
        worst = if bracket.is_nan() { f64::INFINITY } else { worst.max(bracket) };
    }
    worst * bounding_box.unit
}

/// Raises each of `squares` to the squared bracket of its point of a difference.
#[inline(always)]
fn raise_squares(kind: LoopSizes, points: &[f64], bounding_box: &BoundingBox, squares: &mut [f64]) {
    for (square, point) in
        squares.iter_mut().zip(points.chunks_exact(kind.dim + usize::from(kind.rational)))
    {
        let reach = |(x, (_, half)): (&f64, &(f64, f64))| {
            if kind.rational { x.abs() + point[kind.dim].abs() * half } else { *x }
        };
        *square = square.max(
            point.iter().zip(&bounding_box.axes[..kind.dim]).map(|axis| reach(axis).powi(2)).sum(),
        );
    }
}
