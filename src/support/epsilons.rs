//! The fixed thresholds at which the library takes two numbers for one, each with its reason.
//!
//! They choose what an operation tries, or what input it accepts. Whatever one of them changes in a
//! shape, the gate measures. Allowances for the rounding of one formula, and the
//! tuning of one search, stand beside that code.

/// The accuracy contract: no refinement or evaluation loses more than this share of the largest
/// coordinate, whatever its degree.
pub(crate) const ACCURACY: f64 = 1e-14;

/// How far stored knots may fall by rounding, relative to the largest: a few steps of single
/// precision.
pub(crate) const KNOT_ROUNDING: f64 = 1e-6;

/// Six printed digits leave numbers this far apart, relative to the largest of their kind.
pub(crate) const SIX_DIGITS: f64 = 2e-5;

/// How far a knot may be from its twin plus the period, relative to the largest knot. It admits
/// knots that were printed with 15 digits.
pub(crate) const WRAP_TOLERANCE: f64 = 64.0 * f64::EPSILON;

/// The most that the period may change, relative to its length, when its knots round at their new
/// place. Beyond that, the doubles there are too coarse to hold the knots.
pub(crate) const PERIOD_ROUNDING: f64 = 1e-6;

/// Points this close, relative to the diameter of the net, were meant to be one. It only chooses
/// between two storage forms: closing the chosen one is still held to the tolerance.
pub(crate) const SAME_POINT_DISTANCE: f64 = 1e-3;

/// In a model, knots of two patches that are closer than this share of the domain are one, with no knot
/// tolerance. They may carry the rounding of a domain that they had before, or of a file.
pub(crate) const SLIVER: f64 = 1e-11;

/// The relative error that a refinement may leave in the ratio of two weights, each of which is
/// within 1e-14. A ratio that is right to this is left alone.
pub(crate) const WEIGHT_ROUNDING: f64 = 2e-14;

/// Two ratios of weights that differ by no more than their three divisions can round are equal.
pub(crate) const RATIO_ROUNDING: f64 = 4.0 * f64::EPSILON;

/// A tolerance below this share of the largest coordinate is tight: it can only undo refinement, and a
/// needed knot can hide among the rounding of the others.
pub(crate) const TIGHT: f64 = 1e-8;

/// The share of the largest coordinate within which a loose search first undoes refinement. It is the
/// tolerance that the manual advises for that job.
pub(crate) const UNDOING: f64 = 1e-10;
