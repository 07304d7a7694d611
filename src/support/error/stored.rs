//! What can go wrong in reading a spline as a file stores it.

use super::{Cause, Error, ErrorKind};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum StoredCause {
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
}

impl StoredCause {
    pub(super) fn kind(&self) -> ErrorKind {
        match self {
            Self::NoForm { .. } | Self::TwoForms { .. } => ErrorKind::Count,
            Self::NoPeriod { .. } => ErrorKind::Periodic,
            Self::Falls { .. } => ErrorKind::Tolerance,
        }
    }
}

impl From<StoredCause> for Error {
    #[cold]
    fn from(cause: StoredCause) -> Self {
        Cause::Stored(cause).into()
    }
}
