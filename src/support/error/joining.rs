//! What can go wrong in joining or closing splines, or giving them common knots.

use super::{Cause, Error, ErrorKind};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum JoiningCause {
    #[error(
        "the gap between item {joint} and the next is {gap:?}, above the tolerance {tolerance:?}"
    )]
    Gap { joint: usize, gap: f64, tolerance: f64 },
    #[error(
        "the spline is open: its ends are {gap:?} apart, and cannot be welded within the tolerance {tolerance:?}"
    )]
    Open { gap: f64, tolerance: f64 },
    #[error("the domain [{:?}, {:?}] differs from [{:?}, {:?}]", .found.0, .found.1, .needed.0, .needed.1)]
    OtherDomain { found: (f64, f64), needed: (f64, f64) },
}

impl JoiningCause {
    pub(super) fn kind(&self) -> ErrorKind {
        match self {
            Self::Gap { .. } | Self::Open { .. } => ErrorKind::Tolerance,
            Self::OtherDomain { .. } => ErrorKind::Domain,
        }
    }
}

impl From<JoiningCause> for Error {
    #[cold]
    fn from(cause: JoiningCause) -> Self {
        Cause::Joining(cause).into()
    }
}
