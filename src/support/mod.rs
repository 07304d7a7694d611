//! What every layer needs and that knows nothing of splines: errors, allocation, settings, and the
//! processor.

// Each module imports only from those above it.
pub(crate) mod epsilons;
pub(crate) mod limits;

pub(crate) mod error;

pub(crate) mod cancel;
pub(crate) mod float_mode;
pub(crate) mod memory;
pub(crate) mod simd;

pub(crate) mod check;

pub(crate) mod options;
pub(crate) mod parallel;
