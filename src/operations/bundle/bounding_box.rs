//! The box and the units in which a change to a bundle is measured.

use super::Bundle;
use crate::storage::net::{Net, largest_magnitude};
use crate::support::error::Result;
use crate::support::limits::MAX_DEGREE;
use crate::support::memory;

/// The bounding box of the original, in units that keep squares in range.
pub(crate) struct BoundingBox {
    /// The largest magnitude of a coordinate, kept off zero and rounded down to a power of two.
    pub(crate) unit: f64,
    /// That magnitude itself.
    pub(crate) largest: f64,
    /// One over the unit.
    pub(crate) scale: f64,
    /// The centre and the half extent of each coordinate, in units.
    pub(crate) axes: Vec<(f64, f64)>,
    /// What rounding in the two refinements may hide, in units.
    pub(crate) rounding: f64,
}

/// The range of one coordinate, in units.
#[derive(Clone, Copy)]
pub(crate) struct Axis {
    pub(crate) centre: f64,
    pub(crate) half_extent: f64,
}

impl BoundingBox {
    /// The range of coordinate `c`.
    #[inline(always)]
    pub(crate) fn axis(&self, c: usize) -> Axis {
        Axis { centre: self.axes[c].0, half_extent: self.axes[c].1 }
    }

    /// The range of each coordinate.
    #[inline(always)]
    pub(crate) fn axes(&self) -> impl Iterator<Item = Axis> {
        self.axes.iter().map(|&(centre, half_extent)| Axis { centre, half_extent })
    }

    /// How many times larger the coordinates of `net` are than those in the box, or 1 if they are not.
    /// Rounding grows by that factor.
    pub(crate) fn growth_to(&self, net: Net<'_>) -> f64 {
        (largest_magnitude(net.points) / self.largest).max(1.0)
    }

    pub(crate) fn of(bundle: &Bundle) -> Result<Self> {
        Self::at_degree(bundle.net(), bundle.degree)
    }

    /// The bounding box of a net of any degree.
    pub(crate) fn of_net(net: Net<'_>) -> Result<Self> {
        Self::at_degree(net, MAX_DEGREE)
    }

    fn at_degree(net: Net<'_>, degree: usize) -> Result<Self> {
        let mut axes = memory::filled(net.dim, (f64::MAX, f64::MIN))?;
        for point in net.points.chunks_exact(net.dim) {
            axes.iter_mut()
                .zip(point)
                .for_each(|((low, high), &x)| (*low, *high) = (low.min(x), high.max(x)));
        }
        let largest =
            axes.iter().fold(f64::MIN_POSITIVE, |most, &(low, high)| most.max(-low).max(high));
        let unit = f64::from_bits(largest.to_bits() & f64::INFINITY.to_bits());
        axes.iter_mut().for_each(|axis| {
            *axis = ((axis.0 + axis.1) / unit / 2.0, (axis.1 - axis.0) / unit / 2.0)
        });
        // Blend rows lose at most this much in a coordinate or, relatively, in a weight. The tests
        // hold them to it.
        let refinement = (2.0 * f64::EPSILON * (degree + 2) as f64).min(1e-14);
        let sources = if net.weights.is_none() { 2.0 } else { 6.0 };
        Ok(Self {
            unit,
            largest,
            scale: 1.0 / unit,
            axes,
            rounding: sources * refinement * (net.dim as f64).sqrt() * (largest / unit),
        })
    }

    /// The coordinate `c` that lies `offset` units from the centre. A level one keeps its value.
    #[inline]
    pub(crate) fn restore(&self, c: usize, offset: f64) -> f64 {
        (offset + self.axes[c].0) * self.unit
    }

    /// The smallest bound that can be stated for a changed spline.
    pub(crate) fn floor(&self) -> f64 {
        self.rounding * self.unit
    }
}
