//! What exactly went wrong, with the values that its message names.

use super::{
    ErrorKind, FitCause, HierarchyCause, JoiningCause, ModelCause, ReshapingCause, StoredCause,
};
use crate::support::limits::{MAX_DEGREE, MAX_MAGNITUDE, MIN_WEIGHT};

/// The name of an argument, or another fixed part of a message.
type Name = &'static str;

/// The causes that many layers share, and one variant for each job that has causes of its own.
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
    #[error("the domain [{start:?}, {end:?}] holds too few doubles to keep the knots apart")]
    Crowded { start: f64, end: f64 },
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
    #[error("the call was cancelled by its callback")]
    Cancelled,
    #[error("{0}")]
    Unsupported(Name),
    #[error("internal error: the library caught a panic; please report this")]
    Internal,
    #[error(transparent)]
    Model(ModelCause),
    #[error(transparent)]
    Hierarchy(HierarchyCause),
    #[error(transparent)]
    Stored(StoredCause),
    #[error(transparent)]
    Reshaping(ReshapingCause),
    #[error(transparent)]
    Joining(JoiningCause),
    #[error(transparent)]
    Fit(FitCause),
}

impl Cause {
    pub(super) fn kind(&self) -> ErrorKind {
        match self {
            Self::Null(_) => ErrorKind::Null,
            Self::Count { .. }
            | Self::TooFew { .. }
            | Self::Ragged { .. }
            | Self::OtherForm { .. } => ErrorKind::Count,
            Self::Crowded { .. } | Self::EmptyDomain { .. } => ErrorKind::EmptyDomain,
            Self::NotFinite { .. } => ErrorKind::NotFinite,
            Self::TooLarge { .. }
            | Self::SumOverflow { .. }
            | Self::DerivativeOverflow { .. }
            | Self::TinyWeight { .. } => ErrorKind::Range,
            Self::KnotOrder { .. } => ErrorKind::KnotOrder,
            Self::Weight { .. } => ErrorKind::Weight,
            Self::Domain { .. } => ErrorKind::Domain,
            Self::Multiplicity { .. } => ErrorKind::Multiplicity,
            Self::Limit { .. } | Self::Overflow(_) => ErrorKind::Limit,
            Self::Capacity { .. } => ErrorKind::Capacity,
            Self::Memory { .. } => ErrorKind::Memory,
            Self::DegreeHigh(_) => ErrorKind::Degree,
            Self::SeamMismatch { .. }
            | Self::KnotsDoNotWrap { .. }
            | Self::NetDoesNotWrap { .. } => ErrorKind::Periodic,
            Self::Argument { .. }
            | Self::Choice { .. }
            | Self::Misaligned(_)
            | Self::Overlap(_) => ErrorKind::Argument,
            Self::MissingKnot { .. }
            | Self::NotNested(_)
            | Self::TargetDegree { .. }
            | Self::TargetDomain { .. } => ErrorKind::NotNested,
            Self::Tolerance { .. } => ErrorKind::Tolerance,
            Self::NoSuchKnot { .. } => ErrorKind::NoSuchKnot,
            Self::Cancelled => ErrorKind::Cancelled,
            Self::Unsupported(_) => ErrorKind::Unsupported,
            Self::Internal => ErrorKind::Internal,
            Self::Model(cause) => cause.kind(),
            Self::Hierarchy(cause) => cause.kind(),
            Self::Stored(cause) => cause.kind(),
            Self::Reshaping(cause) => cause.kind(),
            Self::Joining(cause) => cause.kind(),
            Self::Fit(cause) => cause.kind(),
        }
    }
}
