//! The operations that act along one direction of a spline. Each is written once, on a bundle of
//! curves, and so serves curves, surfaces and volumes alike.

// Each module imports only from those above it.
pub(crate) mod bundle;

pub(crate) mod gate;

pub(crate) mod cutting;
pub(crate) mod fit;
pub(crate) mod reshaping;

pub(crate) mod reduction;
pub(crate) mod removal;

pub(crate) mod common_knots;

pub(crate) mod joining;
