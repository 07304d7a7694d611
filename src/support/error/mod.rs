//! What can go wrong. An error owns no heap memory, so reporting one cannot fail.

mod cause;
mod fit;
mod hierarchy;
mod joining;
mod kind;
mod model;
mod reshaping;
mod stored;

pub(crate) use cause::Cause;
pub(crate) use fit::FitCause;
pub(crate) use hierarchy::HierarchyCause;
pub(crate) use joining::JoiningCause;
pub use kind::ErrorKind;
pub(crate) use model::{ModelCause, SideName};
pub(crate) use reshaping::ReshapingCause;
pub(crate) use stored::StoredCause;

use crate::support::epsilons::KNOT_ROUNDING;
use std::fmt;

/// The result of every fallible call.
pub type Result<T> = std::result::Result<T, Error>;

/// A failure. [`kind`](Self::kind) is for programs; the `Display` text names the index and value.
#[derive(Clone, Debug, PartialEq)]
pub struct Error {
    cause: Cause,
    place: Option<Place>,
    /// Whether the message should point to `from_stored`.
    is_repairable: bool,
}

/// The part of a compound input that is at fault, such as direction 1 or patch 7.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Place {
    part: &'static str,
    index: usize,
}

impl Error {
    /// The class of the failure.
    pub fn kind(&self) -> ErrorKind {
        self.cause.kind()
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
    pub(crate) fn at(self, part: &'static str, index: usize) -> Self {
        Self { place: Some(Place { part, index }), ..self }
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
        if let Some(Place { part, index }) = self.place {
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
