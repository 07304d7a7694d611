//! Arithmetic on slices. Kernels take valid input, allocate nothing and cannot fail.

mod bezier;
mod blend;
pub(crate) mod boehm;
pub(crate) mod combine;
mod derivative;
mod double_double;
pub(crate) mod evaluate;
mod nearby;
pub(crate) mod refine;
pub(crate) mod rows;
mod scalar_row;
mod window;
