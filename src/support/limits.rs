//! The ranges that the library accepts.

/// The highest degree of an input or a result.
pub const MAX_DEGREE: usize = 64;

/// The most bases of a patch: three make a volume.
pub const MAX_BASES: usize = 3;

/// The most values (knots, coordinates and weights together) in a result, unless
/// [`Options::set_max_values`](crate::Options::set_max_values) says otherwise.
pub const DEFAULT_MAX_VALUES: usize = 1 << 30;

/// The largest magnitude of a knot, coordinate or weight. Below it, no difference of two values
/// and no convex combination can overflow.
pub const MAX_MAGNITUDE: f64 = 1e307;

/// The smallest weight. Above it, weights keep all their digits and have finite reciprocals.
pub const MIN_WEIGHT: f64 = 1e-307;

/// The most basis functions that are not zero at one parameter.
pub(crate) const MAX_ORDER: usize = MAX_DEGREE + 1;

/// The highest degree at which double precision meets the accuracy contract with room to spare.
/// Above it, rows are computed in double-double.
pub(crate) const MAX_PLAIN_DEGREE: usize = 25;
