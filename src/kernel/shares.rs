//! How much each source point counts in a new one.
//!
//! A rational point is a convex combination of Cartesian points, with the shares a(k) w(k) / W. No
//! homogeneous coordinate exists that could overflow, and no share is found as 1 minus the others,
//! so a far point of tiny weight cannot spoil its neighbours.

use std::hint::select_unpredictable;

/// A weight below this has its terms lifted by a power of two, clear of underflow.
const LIGHT: f64 = 1e-150;
const LIFT: f64 = f64::from_bits((1023 + 500) << 52);

/// A rational point on a leg, as a step from the end that has the larger share:
/// `near - share * (near - far)`. That keeps a constant to the bit, and never cancels.
#[derive(Clone, Copy)]
pub(super) struct Step {
    /// Negative if the near end is the second.
    pub(super) lean: f64,
    /// The share of the far end, at most a half.
    pub(super) share: f64,
}

impl Step {
    /// The step and the new weight, where the ends have these `weights` and their homogeneous points
    /// have the shares `first` and `second` of a `sum`.
    #[inline(always)]
    pub(super) fn weighted([first, second, sum]: [f64; 3], weights: [f64; 2]) -> (Self, f64) {
        let plain = Self::of(first, second, sum);
        let weight = plain.apply(weights[0], weights[1]);
        let lift = if weight < LIGHT { LIFT } else { 1.0 };
        let (near, far) = ((1.0 - plain.share) * lift, plain.share * lift);
        let (first, second) = select_unpredictable(plain.lean < 0.0, (far, near), (near, far));
        (Self::of(first * weights[0], second * weights[1], weight * lift), weight)
    }

    #[inline(always)]
    fn of(first: f64, second: f64, sum: f64) -> Self {
        Self { lean: first - second, share: if first < second { first } else { second } / sum }
    }

    #[inline(always)]
    pub(super) fn apply(self, first: f64, second: f64) -> f64 {
        let (near, far) = select_unpredictable(self.lean < 0.0, (second, first), (first, second));
        near - self.share * (near - far)
    }
}

/// The shares, and their sum, of the ends of a leg in the point that `x` marks in `left..=right`.
#[inline(always)]
pub(super) fn shares_at(left: f64, x: f64, right: f64) -> [f64; 3] {
    [right - x, x - left, right - left]
}

/// Turns the entries of a row into the shares of points with these weights, and gives the new
/// weight. Equal weights keep their bits.
#[inline(always)]
pub(crate) fn weigh(shares: &mut [f64], weight: impl Fn(usize) -> f64) -> f64 {
    let (mut sum, mut is_constant) = (shares[0] * weight(0), true);
    for (k, share) in shares.iter().enumerate().skip(1) {
        sum += share * weight(k);
        is_constant &= weight(k) == weight(0);
    }
    if sum.abs() < LIGHT {
        sum = weigh_lifted(shares, &weight);
    } else {
        let scale = 1.0 / sum;
        shares.iter_mut().enumerate().for_each(|(k, share)| *share = *share * weight(k) * scale);
    }
    if is_constant { weight(0) } else { sum }
}

#[inline(always)]
fn weigh_lifted(shares: &mut [f64], weight: impl Fn(usize) -> f64) -> f64 {
    rarely();
    shares.iter_mut().enumerate().for_each(|(k, share)| *share = *share * LIFT * weight(k));
    let sum: f64 = shares.iter().sum();
    shares.iter_mut().for_each(|share| *share /= sum);
    sum / LIFT
}

/// Marks its caller's path as the unlikely one.
#[cold]
#[inline]
fn rarely() {}
