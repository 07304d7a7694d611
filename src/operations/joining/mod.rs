//! Making ends meet: of one spline with the next, or with itself.

mod join;
mod seam;
mod weld;

pub(crate) use join::join;
pub(crate) use seam::Closed;
