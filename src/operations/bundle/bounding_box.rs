//! The box and the units in which a change to a bundle is measured.

use super::Bundle;
use crate::storage::net::{Net, largest_magnitude};
use crate::support::epsilons::ACCURACY;
use crate::support::error::Result;
use crate::support::limits::MAX_DEGREE;
use crate::support::memory;

/// Blend rows lose at most this much for each degree, in a coordinate relative to the largest, or in a
/// weight relative to itself. The tests hold them to it.
const ROUNDING_PER_DEGREE: f64 = 2.0 * f64::EPSILON;
/// Both of the splines that are compared are refined.
const POLYNOMIAL_ROUNDINGS: f64 = 2.0;
/// The weights of each round too, which moves a point by up to twice as much.
const RATIONAL_ROUNDINGS: f64 = 6.0;

/// Points that are equal in real arithmetic stay within this many floors through a fit, or a chain of
/// refinements. No bound relies on it: it only says what to treat as equal before the gate measures.
pub(crate) const FLOORS_IN_NOISE: f64 = 100.0;

/// The bounding box of the original, in units that keep squares in range.
pub(crate) struct BoundingBox {
    /// The largest magnitude of a coordinate, kept off zero.
    pub(crate) largest: f64,
    /// That magnitude, rounded down to a power of two so that scaling is exact.
    pub(crate) unit: f64,
    /// One over the unit.
    pub(crate) scale: f64,
    axes: Vec<Axis>,
    /// What rounding may hide in bringing two splines to a common basis, in units.
    pub(crate) rounding: f64,
}

/// The range of one coordinate, in units.
#[derive(Clone, Copy)]
pub(crate) struct Axis {
    pub(crate) centre: f64,
    pub(crate) half_extent: f64,
}

/// The greatest power of two that is not above the positive, normal `value`.
pub(crate) fn power_of_two_below(value: f64) -> f64 {
    // Infinity has just the bits of the exponent set.
    f64::from_bits(value.to_bits() & f64::INFINITY.to_bits())
}

impl BoundingBox {
    /// The bounding box of a bundle.
    pub(crate) fn of(bundle: &Bundle) -> Result<Self> {
        Self::at_degree(bundle.net(), bundle.degree)
    }

    /// The bounding box of a net of any degree.
    pub(crate) fn of_net(net: Net<'_>) -> Result<Self> {
        Self::at_degree(net, MAX_DEGREE)
    }

    /// The bounding box of `net`, with the rounding of refinements of `degree`.
    fn at_degree(net: Net<'_>, degree: usize) -> Result<Self> {
        let mut ranges = memory::filled(net.dim, (f64::MAX, f64::MIN))?;
        for point in net.points.chunks_exact(net.dim) {
            for ((low, high), &x) in ranges.iter_mut().zip(point) {
                *low = low.min(x);
                *high = high.max(x);
            }
        }
        let magnitudes = ranges.iter().map(|&(low, high)| high.max(-low));
        let largest = magnitudes.fold(f64::MIN_POSITIVE, f64::max);
        let unit = power_of_two_below(largest);
        let axis = |(low, high): (f64, f64)| Axis {
            centre: (low + high) / unit / 2.0,
            half_extent: (high - low) / unit / 2.0,
        };
        let axes = memory::collect(ranges.into_iter().map(axis))?;

        let of_one = (ROUNDING_PER_DEGREE * (degree + 2) as f64).min(ACCURACY);
        let count = if net.weights.is_none() { POLYNOMIAL_ROUNDINGS } else { RATIONAL_ROUNDINGS };
        let rounding = count * of_one * (net.dim as f64).sqrt() * (largest / unit);
        Ok(Self { largest, unit, scale: 1.0 / unit, axes, rounding })
    }

    /// The range of coordinate `c`.
    #[inline(always)]
    pub(crate) fn axis(&self, c: usize) -> Axis {
        self.axes[c]
    }

    /// The range of each coordinate.
    #[inline(always)]
    pub(crate) fn axes(&self) -> impl Iterator<Item = Axis> {
        self.axes.iter().copied()
    }

    /// How many times larger the coordinates of `net` are than those in the box, or 1 if they are not.
    /// Rounding grows by that factor.
    pub(crate) fn growth_to(&self, net: Net<'_>) -> f64 {
        (largest_magnitude(net.points) / self.largest).max(1.0)
    }

    /// The coordinate `c` that lies `offset` units from the centre. A coordinate that is constant in
    /// the original has an offset of 0, and is returned exactly.
    #[inline]
    pub(crate) fn restore(&self, c: usize, offset: f64) -> f64 {
        (offset + self.axis(c).centre) * self.unit
    }

    /// The smallest bound that can be stated for a changed spline.
    pub(crate) fn floor(&self) -> f64 {
        self.rounding * self.unit
    }

    /// The distance below which two computed points count as one.
    pub(crate) fn noise(&self) -> f64 {
        FLOORS_IN_NOISE * self.floor()
    }
}
