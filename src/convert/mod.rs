//! Conversions to and from the ways that other systems store splines.

mod homogeneous;
mod knots;
mod one_period;
pub(crate) mod stored;

pub use homogeneous::{points_from_homogeneous, points_to_homogeneous};
pub(crate) use homogeneous::{strided_length, write_homogeneous};
pub use knots::{
    knots_from_multiplicities, knots_from_short, knots_to_multiplicities, knots_to_short,
};
pub use one_period::OnePeriod;
