//! Refinement of B-splines and NURBS without changing their shape.

mod basis;
mod batch;
mod bundle;
mod check;
pub mod convert;
mod curve;
mod error;
pub mod ffi;
mod kernel;
mod limits;
mod memory;
mod net;
mod options;
mod parallel;
mod patch;
mod plan;
mod simd;
mod storage;

pub use basis::{Basis, Refinement};
pub use bundle::{Approximation, BezierOperators, BezierPieces};
pub use curve::{Curve, RefinedSizes, elevate_refine_into, elevate_refine_sizes, insert_knot_into};
pub use error::{Error, ErrorKind, Result};
pub use limits::{DEFAULT_MAX_VALUES, MAX_BASES, MAX_DEGREE, MAX_MAGNITUDE, MIN_WEIGHT};
pub use net::Net;
pub use options::{Ends, KnotMode, Method, Options};
pub use patch::Patch;
pub use plan::{Csr, Plan};
pub use simd::InstructionSet;
