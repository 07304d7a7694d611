//! What can go wrong. An error owns no heap memory, so reporting one cannot fail.

use crate::support::limits::{KNOT_ROUNDING, MAX_DEGREE, MAX_MAGNITUDE, MIN_WEIGHT};
use std::fmt;

/// The result of every fallible call.
pub type Result<T> = std::result::Result<T, Error>;

/// The class of an [`Error`]. Each number is permanent, and is the status of the C ABI.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(i32)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A required pointer is NULL. Only the C ABI reports this.
    Null = 1,
    /// Counts disagree with each other.
    Count = 2,
    /// A value is NaN or infinite.
    NotFinite = 3,
    /// Knots fall.
    KnotOrder = 4,
    /// A domain or interval has no length.
    EmptyDomain = 5,
    /// A weight is not positive.
    Weight = 6,
    /// A knot or parameter lies outside the domain.
    Domain = 7,
    /// A knot would occur more than degree + 1 times.
    Multiplicity = 8,
    /// A size overflows or passes the limit.
    Limit = 9,
    /// An output array or workspace is too short.
    Capacity = 10,
    /// An allocation failed.
    Memory = 11,
    /// A degree would be above 64 or below 0.
    Degree = 12,
    /// Data flagged periodic does not wrap.
    Periodic = 13,
    /// An argument has a value with no meaning.
    Argument = 14,
    /// A finite value is too large or too small to compute with.
    Range = 15,
    /// A target basis does not contain the source.
    NotNested = 16,
    /// The tolerance cannot be met.
    Tolerance = 17,
    /// The value is not a knot that can be removed.
    NoSuchKnot = 18,
    /// The progress callback cancelled the batch.
    Cancelled = 19,
    /// The operation does not apply to this spline, processor or build.
    Unsupported = 20,
    /// A defect in the library was caught at the C boundary.
    Internal = 21,
}

/// A failure. [`kind`](Self::kind) is for programs; the `Display` text names the index and value.
#[derive(Clone, Debug, PartialEq)]
pub struct Error {
    cause: Cause,
    /// The part of a compound input that is at fault, such as `("direction", 1)`.
    place: Option<(&'static str, usize)>,
    /// Whether to point to `from_stored`.
    is_repairable: bool,
}

type Name = &'static str;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Cause {
    #[error("{0} is NULL")]
    Null(Name),
    #[error("{name} is {found}, but {needed} are needed")]
    Count { name: Name, found: usize, needed: usize },
    #[error("{name} is {found}, but at least {needed} are needed")]
    TooFew { name: Name, found: usize, needed: usize },
    #[error("the length of {name} is {found}, not a multiple of {unit}")]
    Ragged { name: Name, found: usize, unit: usize },
    #[error("knot_count is {knots}, but {needed} are needed: for {points} points, that is {form}")]
    OtherForm { knots: usize, points: usize, needed: usize, form: Name },
    #[error(
        "{knots} knots for {points} points of degree {degree} fit no storage form: a full vector has \
         points + degree + 1, a short one 2 fewer, and one period needs the periodic flag"
    )]
    NoForm { knots: usize, points: usize, degree: usize },
    #[error(
        "{knots} knots for {points} points fit both the short form and the one-period form, and \
         the data nearly closes as the first; widen the tolerance, or call from_one_period"
    )]
    TwoForms { knots: usize, points: usize },
    #[error(
        "{knots} knots for {points} points can only be one period with outer knots, but those do \
         not repeat within the tolerance"
    )]
    NoPeriod { knots: usize, points: usize },
    #[error(
        "knots fall, and making them equal could move the shape by {reached:?}, above the tolerance {tolerance:?}"
    )]
    Falls { tolerance: f64, reached: f64 },
    #[error(
        "the interval from {start:?} to {end:?} is empty; to cross the seam, add a period, {period:?}, to its end"
    )]
    Backwards { start: f64, end: f64, period: f64 },
    #[error(
        "the interval[{index}] = {value:?} lies more than one period outside the domain [{start:?}, {end:?}]"
    )]
    PeriodsAway { index: usize, value: f64, start: f64, end: f64 },
    #[error("the domain [{start:?}, {end:?}] holds too few doubles to keep the knots apart")]
    Crowded { start: f64, end: f64 },
    #[error("the domain [{:?}, {:?}] does not contain [{:?}, {:?}]; trim narrows one", .found.0, .found.1, .needed.0, .needed.1)]
    Narrower { found: (f64, f64), needed: (f64, f64) },
    #[error(
        "the gap between item {joint} and the next is {gap:?}, above the tolerance {tolerance:?}"
    )]
    Gap { joint: usize, gap: f64, tolerance: f64 },
    #[error(
        "the spline is open: its ends are {gap:?} apart, and cannot be welded within the tolerance {tolerance:?}"
    )]
    Open { gap: f64, tolerance: f64 },
    #[error("{} agrees with both {} and {}; narrow the tolerance, or part the model there", side(.0[0]), side(.0[1]), side(.0[2]))]
    Ambiguous([[u32; 3]; 3]),
    #[error("{} agrees with {} in more than one orientation; narrow the tolerance", side(.0[0]), side(.0[1]))]
    TwoWays([[u32; 3]; 2]),
    #[error(
        "every side of patch {patch} collapses within {tolerance:?}, so each would match ambiguously; narrow the tolerance"
    )]
    Swallowed { patch: usize, tolerance: f64 },
    #[error("cell {cell} does not exist: there are {count}")]
    CellNumber { cell: usize, count: usize },
    #[error("no cell has this level and these spans")]
    NoSuchCell,
    #[error("the cells do not tile the domain: one is missing, repeated or inside another")]
    NoTiling,
    #[error("level {level} is too deep: a span in [{low:?}, {high:?}] can no longer be halved")]
    TooDeep { level: usize, low: f64, high: f64 },
    #[error("the target does not contain the source: it has not split the cell {:?} of level {level}", &.spans[..*.directions])]
    NotSplit { level: usize, spans: [u64; 3], directions: usize },
    #[error("{name}[{index}] is {value:?}, which is not finite")]
    NotFinite { name: Name, index: usize, value: f64 },
    #[error("{name}[{index}] = {value:?} is larger in magnitude than {MAX_MAGNITUDE:?}")]
    TooLarge { name: Name, index: usize, value: f64 },
    #[error("sums of values as large as {value:?} could overflow")]
    SumOverflow { value: f64 },
    #[error("a derivative at parameter {index} is too large for a double")]
    DerivativeOverflow { index: usize },
    #[error("{name}[{index}] = {value:?} is out of order after {previous:?}")]
    KnotOrder { name: Name, index: usize, value: f64, previous: f64 },
    #[error("the domain [{start:?}, {end:?}] is empty")]
    EmptyDomain { start: f64, end: f64 },
    #[error("{name}[{index}] = {value:?} is not positive")]
    Weight { name: Name, index: usize, value: f64 },
    #[error("{name}[{index}] = {value:?} is below the smallest weight, {MIN_WEIGHT:?}")]
    TinyWeight { name: Name, index: usize, value: f64 },
    #[error("{name}[{index}] = {value:?} lies outside the domain [{start:?}, {end:?}]")]
    Domain { name: Name, index: usize, value: f64, start: f64, end: f64 },
    #[error("the domain [{:?}, {:?}] differs from [{:?}, {:?}]", .found.0, .found.1, .needed.0, .needed.1)]
    OtherDomain { found: (f64, f64), needed: (f64, f64) },
    #[error(
        "the knot {value:?} at index {index} has multiplicity {found}, above degree + 1 = {limit}"
    )]
    Multiplicity { index: usize, value: f64, found: usize, limit: usize },
    #[error("{name} would hold {found} values, above the limit of {limit}")]
    Limit { name: Name, found: usize, limit: usize },
    #[error("the size of {0} overflows")]
    Overflow(Name),
    #[error("{name} has room for {found} values, but {needed} are needed")]
    Capacity { name: Name, found: usize, needed: usize },
    #[error("out of memory: {bytes} bytes could not be allocated")]
    Memory { bytes: usize },
    #[error("degree {0} is above the limit of {MAX_DEGREE}")]
    DegreeHigh(usize),
    #[error("degree {degree} cannot be lowered by {lower_by}")]
    DegreeLow { degree: usize, lower_by: usize },
    #[error("not periodic: the seam has multiplicity {start} at the start and {end} at the end")]
    SeamMismatch { start: usize, end: usize },
    #[error(
        "not periodic: knots[{index}] = {value:?}, but one period after knots[{twin}] is {needed:?}"
    )]
    KnotsDoNotWrap { index: usize, value: f64, twin: usize, needed: f64 },
    #[error(
        "not periodic: {name}[{index}] = {value:?} does not repeat {name}[{twin}] = {needed:?}"
    )]
    NetDoesNotWrap { name: Name, index: usize, value: f64, twin: usize, needed: f64 },
    #[error("{name} is {value:?}, but must be {rule}")]
    Argument { name: Name, value: f64, rule: Name },
    #[error("{name} is {value}, but must be {rule}")]
    Choice { name: Name, value: usize, rule: Name },
    #[error("{0} is not aligned for its type")]
    Misaligned(Name),
    #[error("{0} overlaps another array of the call")]
    Overlap(Name),
    #[error(
        "the target has the knot {value:?} {found} times, but needs it {needed} times (source knots[{index}]); its nearest knot is {nearest:?}"
    )]
    MissingKnot { index: usize, value: f64, found: usize, needed: usize, nearest: f64 },
    #[error("the target does not contain the source: {0}")]
    NotNested(Name),
    #[error("the target's degree {found} is below the source's {needed}")]
    TargetDegree { found: usize, needed: usize },
    #[error("the target's domain ends at the knot {found:?}, the source's at {needed:?}")]
    TargetDomain { found: f64, needed: f64 },
    #[error("the tolerance {tolerance:?} cannot be met: the best bound reached is {reached:?}")]
    Tolerance { tolerance: f64, reached: f64 },
    #[error("{value:?} is not a knot inside the domain ({start:?}, {end:?})")]
    NoSuchKnot { value: f64, start: f64, end: f64 },
    #[error("the batch was cancelled by its progress callback")]
    Cancelled,
    #[error("{0}")]
    Unsupported(Name),
    #[error("internal error: the library caught a panic; please report this")]
    Internal,
}

/// Names a side by its patch, its direction and its end.
fn side([patch, direction, end]: [u32; 3]) -> impl fmt::Display {
    struct Side(u32, u32, u32);
    impl fmt::Display for Side {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            write!(f, "the side of patch {} (direction {}, end {})", self.0, self.1, self.2)
        }
    }
    Side(patch, direction, end)
}

impl Error {
    /// The class of the failure.
    pub fn kind(&self) -> ErrorKind {
        use Cause as C;
        use ErrorKind as K;
        match self.cause {
            C::Null(_) => K::Null,
            C::Count { .. }
            | C::TooFew { .. }
            | C::Ragged { .. }
            | C::OtherForm { .. }
            | C::NoForm { .. }
            | C::TwoForms { .. } => K::Count,
            C::NotFinite { .. } => K::NotFinite,
            C::TooLarge { .. }
            | C::TooDeep { .. }
            | C::TinyWeight { .. }
            | C::DerivativeOverflow { .. }
            | C::SumOverflow { .. } => K::Range,
            C::KnotOrder { .. } => K::KnotOrder,
            C::EmptyDomain { .. } | C::Crowded { .. } | C::Backwards { .. } => K::EmptyDomain,
            C::Weight { .. } => K::Weight,
            C::Domain { .. }
            | C::Narrower { .. }
            | C::PeriodsAway { .. }
            | C::OtherDomain { .. } => K::Domain,
            C::Multiplicity { .. } => K::Multiplicity,
            C::Limit { .. } | C::Overflow(_) => K::Limit,
            C::Capacity { .. } => K::Capacity,
            C::Memory { .. } => K::Memory,
            C::DegreeHigh(_) | C::DegreeLow { .. } => K::Degree,
            C::SeamMismatch { .. }
            | C::NoPeriod { .. }
            | C::KnotsDoNotWrap { .. }
            | C::NetDoesNotWrap { .. } => K::Periodic,
            C::Argument { .. }
            | C::CellNumber { .. }
            | C::NoSuchCell
            | C::NoTiling
            | C::Choice { .. }
            | C::Misaligned(_)
            | C::Overlap(_) => K::Argument,
            C::MissingKnot { .. }
            | C::NotSplit { .. }
            | C::NotNested(_)
            | C::TargetDegree { .. }
            | C::TargetDomain { .. } => K::NotNested,
            C::Tolerance { .. }
            | C::Ambiguous(_)
            | C::TwoWays(_)
            | C::Swallowed { .. }
            | C::Gap { .. }
            | C::Open { .. }
            | C::Falls { .. } => K::Tolerance,
            C::NoSuchKnot { .. } => K::NoSuchKnot,
            C::Cancelled => K::Cancelled,
            C::Unsupported(_) => K::Unsupported,
            C::Internal => K::Internal,
        }
    }

    /// Points to `from_stored`, if a strict constructor has refused what that can repair.
    #[cold]
    pub(crate) fn of_strict_constructor(self, weights: Option<&[f64]>) -> Self {
        let is_repairable = match self.cause {
            Cause::OtherForm { .. } | Cause::Multiplicity { .. } => true,
            Cause::KnotOrder { value, previous, .. } => {
                previous - value <= KNOT_ROUNDING * previous.abs().max(1.0)
            }
            Cause::Weight { .. } => weights.unwrap_or_default().iter().all(|&weight| weight < 0.0),
            _ => self.kind() == ErrorKind::Periodic,
        };
        Self { is_repairable, ..self }
    }

    /// Names the part of a compound input that the failure concerns.
    pub(crate) fn at(self, part: Name, index: usize) -> Self {
        Self { place: Some((part, index)), ..self }
    }
}

impl From<Cause> for Error {
    #[cold]
    fn from(cause: Cause) -> Self {
        Self { cause, place: None, is_repairable: false }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((part, index)) = self.place {
            write!(f, "{part} {index}: ")?;
        }
        write!(f, "{}", self.cause)?;
        if self.is_repairable {
            write!(f, "; from_stored takes data as files store it")?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}
