//! Numbers held as the unevaluated sum of two doubles, good to about 32 digits.

use std::ops::{Add, Div, Mul, Sub};

/// The number `high + low`, where `high` is the double nearest to it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct DoubleDouble {
    high: f64,
    low: f64,
}

impl DoubleDouble {
    /// The nearest double.
    #[inline(always)]
    pub(super) fn round(self) -> f64 {
        self.high
    }

    /// `a + b` exactly.
    #[inline(always)]
    fn sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let from_b = high - a;
        Self { high, low: (a - (high - from_b)) + (b - from_b) }
    }
}

impl From<f64> for DoubleDouble {
    #[inline(always)]
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}

impl Add for DoubleDouble {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let leading = Self::sum(self.high, other.high);
        Self::sum(leading.high, leading.low + (self.low + other.low))
    }
}

impl Sub for DoubleDouble {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.add(Self { high: -other.high, low: -other.low })
    }
}

impl Mul for DoubleDouble {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let high = self.high * other.high;
        let lost = self.high.mul_add(other.high, -high);
        Self::sum(high, lost + (self.high * other.low + self.low * other.high))
    }
}

impl Div for DoubleDouble {
    type Output = Self;
    #[inline(always)]
    fn div(self, other: Self) -> Self {
        let high = self.high / other.high;
        let remainder = (-high).mul_add(other.high, self.high) + (self.low - high * other.low);
        Self::sum(high, remainder / other.high)
    }
}

#[cfg(test)]
mod tests {
    use super::DoubleDouble;

    /// The accuracy contract would hide a lost low part, except when extrapolating.
    #[test]
    fn every_operation_keeps_the_low_parts() {
        let [one, three, seven] = [1.0, 3.0, 7.0].map(DoubleDouble::from);
        let (third, seventh) = (one / three, one / seven);
        let exact = [
            (third, 1, 3),
            (third + seventh, 10, 21),
            (third - seventh, 4, 21),
            (third * seventh, 1, 21),
            (third / seventh, 7, 3),
            (third / (one / DoubleDouble::from(10.0)), 10, 3),
        ];
        // In fixed point with 120 bits of fraction, the check shares no arithmetic with the type.
        let fixed = |part: f64| (part * 2_f64.powi(120)) as i128;
        for (found, above, below) in exact {
            let residual = (fixed(found.high) + fixed(found.low)) * below - (above << 120);
            assert!(residual.abs() < 1 << 20, "{above}/{below}: {found:?}");
        }
    }
}
