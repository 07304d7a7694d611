//! Cutting a spline along one direction, with no change of shape.

mod bezier;
mod slice;
mod split;

pub use bezier::{BezierOperators, BezierPieces};
