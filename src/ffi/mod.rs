//! The C ABI: pointers in, statuses out, and no mathematics. `include/bsrefine.h` is generated from
//! this module, and states the conventions that every function follows.
//!
//! # Safety
//! A pointer is NULL or points to as many elements as its function's comment says, a handle is live,
//! and no other thread writes what a call reads. The private `pointers` module checks what can be
//! checked, and alone dereferences them.
#![allow(non_camel_case_types, reason = "these are the names in the header")]
#![allow(
    clippy::missing_safety_doc,
    reason = "each comment is written for C, and describes every pointer"
)]

mod arrays;
mod basis;
mod batch;
mod coarsen;
mod convert;
mod curve;
mod error_text;
mod hierarchy;
mod hierarchy_adapt;
mod hierarchy_assemble;
mod hierarchy_model;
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
pub use hierarchy_adapt::*;
pub use hierarchy_assemble::*;
pub use hierarchy_model::*;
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
