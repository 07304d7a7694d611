//! What can go wrong in making or refining a model.

use super::{Cause, Error, ErrorKind};
use std::fmt;

/// A side in a message: its patch, its direction and its end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SideName {
    pub(crate) patch: u32,
    pub(crate) direction: u8,
    pub(crate) end: u8,
}

impl fmt::Display for SideName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { patch, direction, end } = self;
        write!(f, "the side of patch {patch} (direction {direction}, end {end})")
    }
}

/// Why a model was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum ModelCause {
    #[error(
        "{side} agrees with both {first} and {second}; narrow the tolerance, or part the model there"
    )]
    Ambiguous { side: SideName, first: SideName, second: SideName },
    #[error("{first} agrees with {second} in more than one orientation; narrow the tolerance")]
    TwoWays { first: SideName, second: SideName },
    #[error(
        "every side of patch {patch} collapses within {tolerance:?}, so each would match ambiguously; narrow the tolerance"
    )]
    Swallowed { patch: usize, tolerance: f64 },
    #[error("{first} meets {second} with other {differing}, so the model would not be watertight")]
    NotWatertight { first: SideName, second: SideName, differing: &'static str },
    #[error("{0} counts as collapsed, but its points differ")]
    NotCollapsed(SideName),
    #[error("record {index} of the saved topology does not fit the patches")]
    BadRecord { index: usize },
}

impl ModelCause {
    pub(super) fn kind(&self) -> ErrorKind {
        match self {
            Self::Ambiguous { .. }
            | Self::TwoWays { .. }
            | Self::Swallowed { .. }
            | Self::NotWatertight { .. }
            | Self::NotCollapsed(_) => ErrorKind::Tolerance,
            Self::BadRecord { .. } => ErrorKind::Argument,
        }
    }
}

impl From<ModelCause> for Error {
    #[cold]
    fn from(cause: ModelCause) -> Self {
        Cause::Model(cause).into()
    }
}
