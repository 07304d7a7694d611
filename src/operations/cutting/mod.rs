//! Cutting a spline along one direction, with no change of shape.

mod bezier;
mod breaks;
mod piece;
mod slice;
mod split;
mod trim;

pub use bezier::{BezierOperators, BezierPieces};
