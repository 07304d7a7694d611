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
        "{side} agrees with both {first} and {second}; narrow the tolerance, or call sew, which lets surfaces share an edge"
    )]
    Ambiguous { side: SideName, first: SideName, second: SideName },
    #[error(
        "{first} agrees with {second} in more than one orientation; narrow the tolerance, or call sew"
    )]
    TwoWays { first: SideName, second: SideName },
    #[error(
        "every side of patch {patch} collapses within {tolerance:?}, so each would match ambiguously; narrow the tolerance, or if it is a point call sew, which leaves such a patch out"
    )]
    Swallowed { patch: usize, tolerance: f64 },
    #[error("{first} meets {second} with other {differing}, so the model would not be watertight")]
    NotWatertight { first: SideName, second: SideName, differing: &'static str },
    #[error("{0} counts as collapsed, but its points differ")]
    NotCollapsed(SideName),
    #[error("two volumes overlap, and fill the same space behind {first} and {second}")]
    Overlapping { first: SideName, second: SideName },
    #[error(
        "it is only {width:?} wide in direction {direction}, which is within the tolerance {tolerance:?}; narrow the tolerance"
    )]
    Narrow { direction: usize, width: f64, tolerance: f64 },
    #[error("every patch is a point, so there is nothing to sew")]
    OnlyPoints,
    #[error("record {index} of the saved topology does not fit the patches")]
    BadRecord { index: usize },
}

impl ModelCause {
    pub(super) fn kind(&self) -> ErrorKind {
        match self {
            Self::Ambiguous { .. }
            | Self::TwoWays { .. }
            | Self::Swallowed { .. }
            | Self::Overlapping { .. }
            | Self::Narrow { .. }
            | Self::OnlyPoints
            | Self::NotWatertight { .. }
            | Self::NotCollapsed(_) => ErrorKind::Tolerance,
            Self::BadRecord { .. } => ErrorKind::Argument,
        }
    }
}

impl Error {
    /// This error, with each patch i that it names called `numbers[i]` instead. Sewing works on pieces,
    /// and its caller knows only the patches that it gave.
    pub(crate) fn with_patch_numbers(mut self, numbers: &[usize]) -> Self {
        use ModelCause::{Ambiguous, NotCollapsed, NotWatertight, Overlapping, Swallowed, TwoWays};
        let renumber = |side: &mut SideName| side.patch = numbers[side.patch as usize] as u32;
        if let Some(place) = &mut self.place
            && place.part == "patch"
        {
            place.index = numbers[place.index];
        }
        match &mut self.cause {
            Cause::Model(Swallowed { patch, .. }) => *patch = numbers[*patch],
            Cause::Model(NotCollapsed(side)) => renumber(side),
            Cause::Model(Ambiguous { side, first, second }) => {
                renumber(side);
                renumber(first);
                renumber(second);
            }
            Cause::Model(
                TwoWays { first, second }
                | NotWatertight { first, second, .. }
                | Overlapping { first, second },
            ) => {
                renumber(first);
                renumber(second);
            }
            _ => {}
        }
        self
    }
}

impl From<ModelCause> for Error {
    #[cold]
    fn from(cause: ModelCause) -> Self {
        Cause::Model(cause).into()
    }
}
