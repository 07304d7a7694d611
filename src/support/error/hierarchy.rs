//! What can go wrong in local refinement.

use super::{Cause, Error, ErrorKind};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum HierarchyCause {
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
    #[error("the two are on different bases, or on different models")]
    DifferentSpaces,
    #[error("patch {patch} does not exist: there are {count}")]
    PatchNumber { patch: usize, count: usize },
    #[error("the hierarchy is on a model of {count} patches, so the call needs a patch number")]
    NoPatchNumber { count: usize },
    #[error(
        "its weights differ from those of a neighbour by a factor that no scaling removes, so a function that they share has no one weight"
    )]
    UnequalWeights,
}

impl HierarchyCause {
    pub(super) fn kind(&self) -> ErrorKind {
        match self {
            Self::CellNumber { .. } | Self::NoSuchCell | Self::NoTiling => ErrorKind::Argument,
            Self::PatchNumber { .. } | Self::NoPatchNumber { .. } => ErrorKind::Argument,
            Self::UnequalWeights => ErrorKind::Unsupported,
            Self::TooDeep { .. } => ErrorKind::Range,
            Self::NotSplit { .. } | Self::DifferentSpaces => ErrorKind::NotNested,
        }
    }
}

impl From<HierarchyCause> for Error {
    #[cold]
    fn from(cause: HierarchyCause) -> Self {
        Cause::Hierarchy(cause).into()
    }
}
