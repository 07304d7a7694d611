//! Refines B-splines and NURBS without changing their shape: knot insertion and degree elevation,
//! exact to rounding, for curves, surfaces and volumes. It also removes knots and lowers degrees,
//! with true error bounds, and has a C ABI in [`ffi`].
//!
//! ```
//! use bsrefine::{Basis, Curve, Net, Options, Refinement};
//!
//! let knots = [0.0, 0.0, 0.0, 1.0, 1.0, 1.0];
//! let points = [0.0, 0.0, 6.0, 12.0, 12.0, 0.0];
//! let curve = Curve::new(Basis::new(2, &knots), Net::new(2, &points))?;
//!
//! let fine = curve.elevate_refine(Refinement::new(1, &[0.5]), &Options::new())?;
//! assert_eq!((fine.basis().degree, fine.net().point_count()), (3, 5));
//!
//! let back = fine.simplify(1e-9, &Options::new())?.result;
//! let back = back.reduce_degree(1, 1e-9, &Options::new())?;
//! assert_eq!(back.result.basis(), curve.basis());
//! # Ok::<(), bsrefine::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | refine, coarsen, cut or evaluate a curve | [`Curve`] |
//! | do the same to a surface or a volume | [`Patch`] |
//! | refine many patches, and keep them watertight | [`Multipatch`] |
//! | refine locally | [`Hierarchy`] |
//! | refine many nets on one basis, or get the matrix | [`Plan`] |
//! | refine with no allocation | [`elevate_refine_into`], [`insert_knot_into`] |
//! | take a spline as a file stores it | [`Curve::from_stored`], [`Patch::from_stored`] |
//! | read or write another system's storage form | [`convert`] |
//!
//! Bad input and failed allocations give an [`Error`]. Knots compare exactly, unless [`Options`]
//! sets a tolerance.

// Each module imports only from those above it.
mod support;

mod basis;

mod storage;

mod kernel;

mod evaluation;
mod plan;

mod operations;

mod spline;

pub mod convert;
mod multipatch;

mod hierarchy;

pub mod ffi;

pub use basis::{Basis, Refinement};
pub use convert::stored::{Repair, Repairs, Stored};
pub use hierarchy::{Extraction, Extractions, Hierarchy, Points};
pub use multipatch::{Interface, Multipatch, Side};
pub use operations::cutting::{BezierOperators, BezierPieces};
pub use operations::gate::{Approximation, Removal};
pub use plan::{Csr, Plan};
pub use spline::curve::{
    Curve, Sizes, elevate_refine_into, elevate_refine_sizes, insert_knot_into,
};
pub use spline::patch::{Patch, Slice};
pub use storage::net::Net;
pub use support::error::{Error, ErrorKind, Result};
pub use support::float_mode::in_standard_float_mode;
pub use support::limits::{DEFAULT_MAX_VALUES, MAX_BASES, MAX_DEGREE, MAX_MAGNITUDE, MIN_WEIGHT};
pub use support::options::{Ends, KnotMode, Method, Options};
pub use support::simd::InstructionSet;

/// The manual's Rust code runs with the other examples.
#[cfg(doctest)]
#[doc = include_str!("../docs/languages.md")]
struct Manual;
