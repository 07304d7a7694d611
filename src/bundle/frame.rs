//! The box and the units in which a change to a bundle is measured.

use super::Bundle;
use crate::error::Result;
use crate::memory;

/// The bounding box of the original, in units that keep squares in range.
pub(crate) struct Frame {
    /// The largest magnitude of a coordinate, kept off zero.
    pub(crate) unit: f64,
    /// One over the unit.
    pub(crate) scale: f64,
    /// The centre and the half extent of each coordinate, in units.
    pub(crate) axes: Vec<(f64, f64)>,
    /// What rounding in the two refinements may hide, in units.
    pub(crate) rounding: f64,
}

impl Frame {
    pub(crate) fn of(bundle: &Bundle) -> Result<Self> {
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
    pub(crate) fn floor(&self) -> f64 {
        self.rounding * self.unit
    }
}
