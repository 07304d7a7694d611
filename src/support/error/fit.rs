//! What can go wrong in approximating a spline.

use super::{Cause, Error, ErrorKind};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum FitCause {
    #[error("degree {degree} cannot be lowered by {lower_by}")]
    DegreeLow { degree: usize, lower_by: usize },
}

impl FitCause {
    pub(super) fn kind(&self) -> ErrorKind {
        match self {
            Self::DegreeLow { .. } => ErrorKind::Degree,
        }
    }
}

impl From<FitCause> for Error {
    #[cold]
    fn from(cause: FitCause) -> Self {
        Cause::Fit(cause).into()
    }
}
