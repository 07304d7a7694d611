//! A true bound on the distance between two splines on one basis, from their control points.
//!
//! On a common basis N, with points P and P' and weights w and w', the splines differ by
//!
//! ```text
//! C' - C = sum of N(i) w'(i) [(P'(i) - P(i)) + r(i) (P(i) - C)] / sum of N(i) w'(i)
//! ```
//!
//! where r = (w' - w) / w'. That is a convex combination of the brackets, and C lies in the
//! bounding box of the original, so the largest bracket over that box bounds the distance.
//!
//! N may be a tensor product. The box is that of the whole net, not of one row, so the bound also
//! holds between the rows of a patch whose weights vary across them.

use super::Distance;
use crate::basis::{Basis, Refinement, Target};
use crate::operations::bundle::{BoundingBox, Bundle, LoopSizes, for_kind};
use crate::storage::net::Net;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::options::Options;

/// Covers the relative rounding in a sum of some thousand terms and its square root.
pub(super) const SUM_ROUNDING: f64 = 1.0 + 1e-12;

/// The control points of two splines on one basis.
#[derive(Clone, Copy)]
pub(super) struct Difference<'a> {
    pub(super) original: Net<'a>,
    pub(super) changed: Net<'a>,
    /// The bounding box of the original.
    pub(super) bounding_box: &'a BoundingBox,
    /// What rounding may have hidden in bringing the two to one basis, in the box's units.
    pub(super) rounding: f64,
}

impl Difference<'_> {
    /// r(i), the relative change of a weight.
    #[inline]
    fn weight_change(&self, i: usize) -> f64 {
        if self.original.weights.is_none() && self.changed.weights.is_none() {
            return 0.0;
        }
        (self.changed.weight(i) - self.original.weight(i)) / self.changed.weight(i)
    }

    /// The coordinates of bracket `i` with C at the centre of the box, in the box's units.
    #[inline]
    fn central_bracket(&self, i: usize, weight_change: f64) -> impl Iterator<Item = f64> {
        let scale = self.bounding_box.scale;
        let coordinates = self.original.point(i).iter().zip(self.changed.point(i));
        coordinates.zip(self.bounding_box.axes()).map(move |((from, to), axis)| {
            (to - from) * scale + weight_change * (from * scale - axis.centre)
        })
    }

    /// The largest bracket of the points with these `indices`, rounding included.
    #[inline]
    pub(super) fn largest_bracket(&self, indices: std::ops::Range<usize>) -> f64 {
        let length_rounding = 1.0 + (self.original.dim + 4) as f64 * f64::EPSILON;
        let mut largest = 0.0_f64;
        for i in indices {
            let r = self.weight_change(i);
            let mut square = 0.0;
            for (central, axis) in self.central_bracket(i, r).zip(self.bounding_box.axes()) {
                square += (central.abs() + r.abs() * axis.half_extent).powi(2);
            }
            let bracket = square.sqrt() * length_rounding + self.rounding * (1.0 + r.abs());
            largest = if bracket.is_nan() { f64::INFINITY } else { largest.max(bracket) };
        }
        largest * self.bounding_box.unit
    }

    /// The bound of each column, for bundles on `basis`.
    pub(super) fn by_column(&self, basis: Basis<'_>, options: &Options) -> Result<Distance> {
        let count = basis.point_count();
        let width = self.original.point_count() / count;
        let mut pacer = options.cancel.pacer();
        let mut bounds = memory::with_capacity(count)?;
        for column in 0..count {
            bounds.push(self.largest_bracket(column * width..(column + 1) * width));
            pacer.advance(width * self.original.dim)?;
        }
        Ok(Distance::new(basis.degree, memory::copied(basis.knots)?, bounds))
    }

    /// As [`by_column`](Self::by_column), but tighter, since the sorted `cuts` are first inserted.
    ///
    /// The central brackets and r are the points of a spline with the weights w'. Refining that one
    /// spline is cheaper than refining both bundles.
    pub(super) fn by_finer_column(
        &self,
        basis: Basis<'_>,
        cuts: &[f64],
        options: &Options,
    ) -> Result<Distance> {
        let plain = options.for_kernels();
        let mut scratch = Vec::new();
        let target = Target::new(basis, Refinement::new(0, cuts), 0, &plain, &mut scratch)?;
        let like = Net { dim: self.original.values_per_point(), ..self.original };
        let mut brackets = Bundle::zeros(basis.degree, basis.knots.len(), 1, like)?;
        let mut finer = Bundle::zeros(basis.degree, target.knot_count, 1, like)?;
        let width = self.original.point_count() / basis.point_count();
        let sizes = LoopSizes {
            degree: basis.degree,
            width,
            dim: self.original.dim,
            rational: self.original.weights.is_some(),
        };

        let mut pacer = options.cancel.pacer();
        let mut squares = memory::filled(target.point_count(), 0.0)?;
        let mut weight_change = 0.0_f64;
        for curve in 0..width {
            weight_change = weight_change.max(self.write_brackets(curve, width, &mut brackets));
            if brackets.net().check_result().is_err() {
                return self.by_column(basis, options);
            }
            finer.put_refined(&target, &brackets.net())?;
            for_kind!(sizes = sizes => {
                raise_squares(sizes, &finer.points, self.bounding_box, &mut squares)
            });
            pacer.advance(finer.points.len() * (basis.degree + 1))?;
        }

        // The second refinement rounds as much again as the first.
        let rounding = 2.0 * (1.0 + weight_change) * self.rounding;
        let mut bounds = squares;
        for bound in &mut bounds {
            *bound = (bound.sqrt() * SUM_ROUNDING + rounding) * self.bounding_box.unit;
        }
        Ok(Distance::new(basis.degree, finer.knots, bounds))
    }

    /// Writes the central brackets of one of `width` curves as the points of `out`. A rational curve
    /// has r as one more coordinate, and the weights w'. Returns the largest magnitude of r.
    fn write_brackets(&self, curve: usize, width: usize, out: &mut Bundle) -> f64 {
        let mut largest = 0.0_f64;
        for (column, point) in out.points.chunks_exact_mut(out.dim).enumerate() {
            let i = column * width + curve;
            let r = self.weight_change(i);
            for (slot, central) in point.iter_mut().zip(self.central_bracket(i, r)) {
                *slot = central;
            }
            if let Some(weight) = out.weights.get_mut(column) {
                point[self.original.dim] = r;
                *weight = self.changed.weight(i);
            }
            largest = largest.max(r.abs());
        }
        largest
    }
}

/// Raises each of `squares` to the squared length, over the whole box, of its bracket in `brackets`.
#[inline(always)]
fn raise_squares(
    sizes: LoopSizes,
    brackets: &[f64],
    bounding_box: &BoundingBox,
    squares: &mut [f64],
) {
    let points = brackets.chunks_exact(sizes.dim + usize::from(sizes.rational));
    for (largest, point) in squares.iter_mut().zip(points) {
        let mut square = 0.0;
        for (central, axis) in point[..sizes.dim].iter().zip(bounding_box.axes()) {
            let spread =
                if sizes.rational { point[sizes.dim].abs() * axis.half_extent } else { 0.0 };
            square += (central.abs() + spread).powi(2);
        }
        *largest = largest.max(square);
    }
}
