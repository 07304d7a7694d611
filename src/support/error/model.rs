//! What can go wrong in making or refining a model.

use super::{Cause, Error, ErrorKind};
use std::fmt;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum ModelCause {
    #[error("{} agrees with both {} and {}; narrow the tolerance, or part the model there", side(.0[0]), side(.0[1]), side(.0[2]))]
    Ambiguous([[u32; 3]; 3]),
    #[error("{} agrees with {} in more than one orientation; narrow the tolerance", side(.0[0]), side(.0[1]))]
    TwoWays([[u32; 3]; 2]),
    #[error(
        "every side of patch {patch} collapses within {tolerance:?}, so each would match ambiguously; narrow the tolerance"
    )]
    Swallowed { patch: usize, tolerance: f64 },
}

impl ModelCause {
    pub(super) fn kind(&self) -> ErrorKind {
        match self {
            Self::Ambiguous(_) | Self::TwoWays(_) | Self::Swallowed { .. } => ErrorKind::Tolerance,
        }
    }
}

impl From<ModelCause> for Error {
    #[cold]
    fn from(cause: ModelCause) -> Self {
        Cause::Model(cause).into()
    }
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
