//! Scaling a curve by powers of two, because the guard cannot see a derivative that underflows.

use crate::basis::Basis;
use crate::storage::net::Net;
use crate::support::simd::{Cpu, dispatch, scan};

/// The smallest size of the knots' range and of the points that can be scaled to 1.
const SMALLEST: f64 = 1e-300;
/// The smallest ratio of two weights that the method works with.
const SMALLEST_WEIGHT_RATIO: f64 = 1e-100;

/// Powers of two that bring knots, coordinates and weights near 1. Whatever then underflows is
/// far below the budget, and whatever overflows fails the guard.
#[derive(Clone, Copy)]
pub(super) struct Scales {
    pub(super) knots: f64,
    pub(super) points: f64,
    /// The reciprocal of `points`.
    pub(super) points_back: f64,
    pub(super) weights: f64,
    /// The largest coordinate, once scaled.
    pub(super) largest: f64,
}

impl Scales {
    /// The scales of a curve, or `None` if it is too extreme to have any.
    pub(super) fn of(cpu: Cpu, basis: Basis<'_>, net: &Net<'_>) -> Option<Self> {
        let range = basis.knots[basis.knots.len() - 1] - basis.knots[0];
        let weights = net.weights.unwrap_or(&[1.0]);
        let [(low, high), (lightest, heaviest)] = dispatch!(cpu, simd => {
            [scan::extremes(simd, net.points), scan::extremes(simd, weights)]
        });
        let largest = high.max(-low);
        let can_be_scaled = range.min(largest) >= SMALLEST
            && range <= 1.0 / SMALLEST
            && lightest >= heaviest * SMALLEST_WEIGHT_RATIO;
        can_be_scaled.then(|| Self {
            knots: scale_of(range),
            points: scale_of(largest),
            points_back: 1.0 / scale_of(largest),
            weights: scale_of(heaviest),
            largest: largest * scale_of(largest),
        })
    }
}

/// The power of two that takes `value` into [1, 2).
fn scale_of(value: f64) -> f64 {
    let exponent_bits = value.to_bits() & f64::INFINITY.to_bits();
    1.0 / f64::from_bits(exponent_bits)
}
