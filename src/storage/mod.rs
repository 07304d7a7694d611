//! Where control points live: borrowed nets, output that is not yet written, and the one block of
//! memory that holds a spline.

// Each module imports only from those above it.
pub(crate) mod net;

pub(crate) mod unwritten;

mod block;

pub(crate) use block::{BasisSize, Storage, UnwrittenStorage, per_direction};
