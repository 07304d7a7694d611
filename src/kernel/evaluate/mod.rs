//! Points and derivatives at a chunk of sites: first the basis functions of each direction, a site to
//! a lane, and then their sums over the net, a point to a vector.

mod functions;
mod sums;

pub(crate) use functions::{Functions, basis_functions};
pub(crate) use sums::{Derivatives, Leibniz, Orders, sums};
