//! Exact operations that change the parameter, the layout or the extent of a spline.

mod derivative;
mod extend;
mod parameter;
mod seam;

pub(crate) use parameter::permute;
