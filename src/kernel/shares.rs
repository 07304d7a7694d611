//! How much each source point counts in a new one.
//!
//! A rational point is a convex combination of Cartesian points, with the shares a(k) w(k) / W. No
//! homogeneous coordinate exists that could overflow, and no share is found as 1 minus the others,
//! so a far point of tiny weight cannot spoil its neighbours.

use std::hint::select_unpredictable;

/// The terms of a new weight below this could underflow, so they are first multiplied by [`LIFT`].
const LIGHT: f64 = 1e-150;
/// A power of two, so that multiplying by it is exact: 2^500.
const LIFT: f64 = f64::from_bits((1023 + 500) << 52);

/// A point on the leg between two others, which count `first / sum` and `second / sum` in it.
#[derive(Clone, Copy)]
pub(super) struct Shares {
    pub(super) first: f64,
    pub(super) second: f64,
    pub(super) sum: f64,
}

impl Shares {
    /// The point that divides a leg as `x` divides `left..=right`.
    #[inline(always)]
    pub(super) fn at(left: f64, x: f64, right: f64) -> Self {
        Self { first: right - x, second: x - left, sum: right - left }
    }
}

/// A point on a leg, measured from the nearer end: `near - far_share * (near - far)`. That form
/// returns a constant exactly, and never cancels.
#[derive(Clone, Copy)]
pub(super) struct LegPoint {
    /// Negative if the nearer end is the second.
    lean: f64,
    /// The share of the farther end, at most a half.
    far_share: f64,
}

impl LegPoint {
    /// The cut of the Cartesian leg, and the new weight, for homogeneous points that have `shares`.
    #[inline(always)]
    pub(super) fn rational(shares: Shares, first_weight: f64, second_weight: f64) -> (Self, f64) {
        let homogeneous = Self::of(shares);
        let weight = homogeneous.apply(first_weight, second_weight);
        let lift = if weight < LIGHT { LIFT } else { 1.0 };
        let near = (1.0 - homogeneous.far_share) * lift;
        let far = homogeneous.far_share * lift;
        let (first, second) =
            select_unpredictable(homogeneous.lean < 0.0, (far, near), (near, far));
        let cartesian = Shares {
            first: first * first_weight,
            second: second * second_weight,
            sum: weight * lift,
        };
        (Self::of(cartesian), weight)
    }

    /// The cut that gives the ends these shares.
    #[inline(always)]
    fn of(Shares { first, second, sum }: Shares) -> Self {
        let smaller = if first < second { first } else { second };
        Self { lean: first - second, far_share: smaller / sum }
    }

    /// One coordinate of the new point, from that of each end.
    #[inline(always)]
    pub(super) fn apply(self, first: f64, second: f64) -> f64 {
        let (near, far) = select_unpredictable(self.lean < 0.0, (second, first), (first, second));
        near - self.far_share * (near - far)
    }
}

/// Turns the entries of a matrix row into the shares of Cartesian points, of which number k has
/// `weight(k)`. Returns the new weight, which is exact if all the weights are equal.
#[inline(always)]
pub(crate) fn weigh(shares: &mut [f64], weight: impl Fn(usize) -> f64) -> f64 {
    let mut sum = shares[0] * weight(0);
    let mut is_constant = true;
    for (k, share) in shares.iter().enumerate().skip(1) {
        sum += share * weight(k);
        is_constant &= weight(k) == weight(0);
    }
    if sum.abs() < LIGHT {
        for (k, share) in shares.iter_mut().enumerate() {
            *share = *share * LIFT * weight(k);
        }
        sum = normalise(shares) / LIFT;
        rarely();
    } else {
        let scale = 1.0 / sum;
        for (k, share) in shares.iter_mut().enumerate() {
            *share = *share * weight(k) * scale;
        }
    }
    if is_constant { weight(0) } else { sum }
}

/// Divides `terms` by their sum, and returns that sum.
#[inline(always)]
fn normalise(terms: &mut [f64]) -> f64 {
    let sum: f64 = terms.iter().sum();
    for term in terms {
        *term /= sum;
    }
    sum
}

/// Marks its caller's path as the unlikely one.
#[cold]
#[inline]
fn rarely() {}
