//! Arithmetic on slices. Kernels take valid input and outputs of the right size, and allocate
//! nothing.

// Each module imports only from those above it.
pub(crate) mod rows;
pub(crate) mod shares;

pub(crate) mod combine;

pub(crate) mod blend;
pub(crate) mod boehm;
mod derivative;
pub(crate) mod evaluate;
pub(crate) mod sweep;

mod open_ends;

pub(crate) mod refine;
