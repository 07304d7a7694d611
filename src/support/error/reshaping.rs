//! What can go wrong in cutting or extending a spline.

use super::{Cause, Error, ErrorKind};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum ReshapingCause {
    #[error(
        "the interval from {start:?} to {end:?} is empty; to cross the seam, add a period, {period:?}, to its end"
    )]
    Backwards { start: f64, end: f64, period: f64 },
    #[error(
        "the interval[{index}] = {value:?} lies more than one period outside the domain [{start:?}, {end:?}]"
    )]
    PeriodsAway { index: usize, value: f64, start: f64, end: f64 },
    #[error("the domain [{:?}, {:?}] does not contain [{:?}, {:?}]; trim narrows one", .found.0, .found.1, .needed.0, .needed.1)]
    Narrower { found: (f64, f64), needed: (f64, f64) },
    #[error(
        "the end span [{start:?}, {end:?}] is too short to carry on to {reach:?}: the rounding of its \
         points would swamp the result; trim the span off first, or extend less far"
    )]
    ShortSpan { start: f64, end: f64, reach: f64 },
    #[error("the weight function reaches zero at {reach:?}, where the spline goes to infinity")]
    Pole { reach: f64 },
}

impl ReshapingCause {
    pub(super) fn kind(&self) -> ErrorKind {
        match self {
            Self::Backwards { .. } => ErrorKind::EmptyDomain,
            Self::PeriodsAway { .. } | Self::Narrower { .. } => ErrorKind::Domain,
            Self::ShortSpan { .. } => ErrorKind::Range,
            Self::Pole { .. } => ErrorKind::Weight,
        }
    }
}

impl From<ReshapingCause> for Error {
    #[cold]
    fn from(cause: ReshapingCause) -> Self {
        Cause::Reshaping(cause).into()
    }
}
