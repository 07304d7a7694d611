//! The C ABI: pointers in, statuses out, and no mathematics. `include/bsrefine.h` is generated from
//! this module, and states the conventions that every function follows.
//!
//! # Safety
//! All functions share one contract. A pointer is NULL or points to as many elements as its count
//! says, a handle is live, and no other thread writes what a call reads. They hand their pointers,
//! under that contract, to the private `pointers` module, which alone dereferences them.
#![allow(non_camel_case_types, reason = "these are the names in the header")]
#![allow(unsafe_op_in_unsafe_fn, clippy::missing_safety_doc, reason = "one contract, stated above")]

mod arrays;
mod basis;
mod batch;
mod coarsen;
mod convert;
mod curve;
mod error_text;
mod hierarchy;
mod join;
mod matrix;
mod multipatch;
mod options;
mod patch;
mod pieces;
mod plan;
mod pointers;
mod reshape;
mod status;
mod stored;
mod types;

pub use arrays::*;
pub use basis::*;
pub use batch::*;
pub use coarsen::*;
pub use convert::*;
pub use curve::*;
pub use hierarchy::*;
pub use join::*;
pub use matrix::*;
pub use multipatch::*;
pub use options::*;
pub use patch::*;
pub use pieces::*;
pub use plan::*;
pub use reshape::*;
pub use status::*;
pub use stored::*;
pub use types::*;
