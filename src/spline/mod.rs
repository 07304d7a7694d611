//! Curves and patches: the safe Rust API for one spline, and for batches of them.

// Each module imports only from those above it.
pub(crate) mod curve;
pub(crate) mod patch;

pub(crate) mod batch;
