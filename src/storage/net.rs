//! Control points and weights, borrowed.

use crate::basis::Basis;
use crate::support::check;
use crate::support::error::{Cause, Result};
use crate::support::limits::{MAX_MAGNITUDE, MIN_WEIGHT};
use std::ops::Range;

/// Control points with optional weights, borrowed. Calls that take a net check it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Net<'a> {
    /// The number of coordinates of a point.
    pub dim: usize,
    /// Cartesian coordinates, interleaved. In a patch the first direction runs fastest.
    pub points: &'a [f64],
    /// One positive weight a point, or `None` for a polynomial spline.
    pub weights: Option<&'a [f64]>,
}

impl<'a> Net<'a> {
    /// A polynomial net.
    pub const fn new(dim: usize, points: &'a [f64]) -> Self {
        Self { dim, points, weights: None }
    }

    /// A rational net.
    pub const fn rational(dim: usize, points: &'a [f64], weights: &'a [f64]) -> Self {
        Self { dim, points, weights: Some(weights) }
    }

    /// The number of whole points.
    #[inline]
    pub fn point_count(&self) -> usize {
        self.points.len().checked_div(self.dim).unwrap_or(0)
    }

    /// The values that one point takes to store.
    #[inline]
    pub(crate) fn values_per_point(&self) -> usize {
        self.dim.saturating_add(usize::from(self.weights.is_some()))
    }

    /// Checks the lengths, and gives the number of points. It reads no value.
    #[inline]
    pub(crate) fn check_shape(&self) -> Result<usize> {
        check::at_least("dim", self.dim, 1)?;
        if !self.points.len().is_multiple_of(self.dim) {
            return Err(
                Cause::Ragged { name: "points", found: self.points.len(), unit: self.dim }.into()
            );
        }
        if let Some(weights) = self.weights {
            check::count("the number of weights", weights.len(), self.point_count())?;
        }
        Ok(self.point_count())
    }

    /// Checks the values of a net whose shape fits the valid `bases`, and says whether it is
    /// [extreme](Self::is_extreme).
    #[inline]
    pub(crate) fn check_values(&self, bases: &[Basis<'_>]) -> Result<bool> {
        let extreme = self.is_extreme();
        if extreme {
            check::values("points", self.points)?;
            check::weights("weights", self.weights.unwrap_or_default())?;
        }
        let mut inner = 1;
        for basis in bases {
            if basis.wraps() {
                check_repeats("points", self.points, inner * self.dim, basis)?;
                check_repeats("weights", self.weights.unwrap_or_default(), inner, basis)?;
            }
            inner *= basis.point_count();
        }
        Ok(extreme)
    }

    /// Whether a value is so near the end of the range that a refinement could round past it.
    #[inline]
    pub(crate) fn is_extreme(&self) -> bool {
        !check::comfortable(self.points, self.weights.unwrap_or_default())
    }

    /// Checks a net that extrapolation or fitting has made.
    pub(crate) fn check_result(&self) -> Result<()> {
        check::weights("the result's weights", self.weights.unwrap_or_default())?;
        check::values("the result's points", self.points)
    }

    /// The diagonal of the bounding box.
    pub(crate) fn diameter(&self) -> f64 {
        let mut diagonal = 0.0_f64;
        for c in 0..self.dim {
            let values = self.points[c..].iter().copied().step_by(self.dim);
            let low = values.clone().fold(f64::MAX, f64::min);
            let high = values.fold(f64::MIN, f64::max);
            diagonal = diagonal.hypot(high - low);
        }
        diagonal
    }

    /// The points at `range`.
    #[inline]
    pub(crate) fn slice(&self, range: Range<usize>) -> Self {
        let points = &self.points[range.start * self.dim..range.end * self.dim];
        Self { dim: self.dim, points, weights: self.weights.map(|weights| &weights[range]) }
    }

    /// The coordinates of one point.
    #[inline]
    pub(crate) fn point(&self, index: usize) -> &'a [f64] {
        &self.points[index * self.dim..][..self.dim]
    }

    /// The weight of one point, which is 1 in a polynomial net.
    #[inline]
    pub(crate) fn weight(&self, index: usize) -> f64 {
        self.weights.map_or(1.0, |weights| weights[index])
    }
}

/// Checks that along `basis`, whose points are `stride` values apart, the last repeat the first.
fn check_repeats(
    name: &'static str,
    values: &[f64],
    stride: usize,
    basis: &Basis<'_>,
) -> Result<()> {
    let line = basis.point_count() * stride;
    let period = basis.distinct_points() * stride;
    for start in (0..values.len()).step_by(line) {
        if let Some(index) =
            (start + period..start + line).find(|&index| values[index] != values[index - period])
        {
            let twin = index - period;
            return Err(Cause::NetDoesNotWrap {
                name,
                index,
                value: values[index],
                twin,
                needed: values[twin],
            }
            .into());
        }
    }
    Ok(())
}

/// A net that can be changed. `weights` is empty for a polynomial one.
pub(crate) struct NetMut<'a> {
    pub(crate) dim: usize,
    pub(crate) points: &'a mut [f64],
    pub(crate) weights: &'a mut [f64],
}

impl<'a> NetMut<'a> {
    /// The same net, to read.
    #[inline]
    pub(crate) fn as_net(&self) -> Net<'_> {
        Net {
            dim: self.dim,
            points: self.points,
            weights: (!self.weights.is_empty()).then_some(self.weights),
        }
    }

    /// Takes back any rounding past the range, in the refinement of a source that is `extreme`.
    #[inline]
    pub(crate) fn keep_in_range(&mut self, extreme: bool) {
        if extreme {
            for coordinate in self.points.iter_mut() {
                *coordinate = coordinate.clamp(-MAX_MAGNITUDE, MAX_MAGNITUDE);
            }
            for weight in self.weights.iter_mut() {
                *weight = weight.clamp(MIN_WEIGHT, MAX_MAGNITUDE);
            }
        }
    }
}

/// The largest absolute value among `values`, or 0 if there are none.
#[inline]
pub(crate) fn largest_magnitude(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |largest, value| largest.max(value.abs()))
}

/// The Euclidean distance between two points.
pub(crate) fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).fold(0.0, |length, (a, b)| length.hypot(a - b))
}
