//! What was done to stored data.

use std::fmt;

/// A valid spline made from stored data.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stored<T> {
    /// The spline.
    pub result: T,
    /// An upper bound on the distance, at equal parameters, from the data as it evaluates when read
    /// literally, and among knots that fall, from the data with its knots sorted. It is 0 if only the
    /// form changed.
    pub error_bound: f64,
    /// Everything that was done, in any direction.
    pub repairs: Repairs,
}

/// One thing that [`Curve::from_stored`](crate::Curve::from_stored) can do. Each number is
/// permanent, and is the flag of the C ABI.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u32)]
#[non_exhaustive]
pub enum Repair {
    /// The knots lacked the first and the last, which were added.
    KnotsCompleted = 1,
    /// The data held one period, and was unwrapped.
    PeriodUnwrapped = 2,
    /// Knots that fell by rounding were made equal.
    KnotsLevelled = 4,
    /// A knot occurred more than degree + 1 times, and the points with no support were dropped.
    PointsDropped = 8,
    /// The weights were all negative, and were negated.
    WeightsNegated = 16,
    /// Knots were moved to repeat with the period.
    KnotsWrapped = 32,
    /// The last points or weights were made to repeat the first.
    PointsWrapped = 64,
    /// The spline was closed but did not wrap, and its ends were clamped.
    EndsClamped = 128,
    /// The end was moved onto the start.
    EndsWelded = 256,
    /// The spline was not closed within the tolerance, and is open.
    FlagDropped = 512,
}

impl Repair {
    /// Every repair with its name, in the order of their bits.
    const NAMES: [(Self, &str); 10] = [
        (Self::KnotsCompleted, "knots_completed"),
        (Self::PeriodUnwrapped, "period_unwrapped"),
        (Self::KnotsLevelled, "knots_levelled"),
        (Self::PointsDropped, "points_dropped"),
        (Self::WeightsNegated, "weights_negated"),
        (Self::KnotsWrapped, "knots_wrapped"),
        (Self::PointsWrapped, "points_wrapped"),
        (Self::EndsClamped, "ends_clamped"),
        (Self::EndsWelded, "ends_welded"),
        (Self::FlagDropped, "flag_dropped"),
    ];

    /// The permanent name, such as `"ends_welded"`.
    pub fn name(self) -> &'static str {
        let (_, name) = Self::NAMES[(self as u32).trailing_zeros() as usize];
        name
    }
}

/// A set of [`Repair`]s.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Repairs(pub(crate) u32);

impl Repairs {
    /// Whether the data was taken as it stood.
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether `repair` was made.
    pub fn contains(self, repair: Repair) -> bool {
        self.0 & repair as u32 != 0
    }

    /// The repairs, in the order of their numbers.
    pub fn iter(self) -> impl Iterator<Item = Repair> {
        Repair::NAMES
            .into_iter()
            .map(|(repair, _)| repair)
            .filter(move |&repair| self.contains(repair))
    }

    /// Adds `repair` if it was `made`.
    pub(super) fn note(&mut self, repair: Repair, made: bool) {
        if made {
            self.0 |= repair as u32;
        }
    }

    /// Adds every repair of `other`.
    pub(super) fn add_all(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl fmt::Debug for Repairs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}
