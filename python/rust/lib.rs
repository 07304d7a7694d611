//! The compiled part of the Python package. It converts arguments and results, and holds no mathematics.

mod arguments;
mod arrays;
mod basis;
mod call;
mod convert;
mod curve;
mod evaluation;
mod exit;
mod hierarchy;
mod init_once;
mod interrupt;
mod multipatch;
mod net;
mod patch;
mod pickling;
mod plan;
mod shared;
mod spline;
mod spline_methods;

// Hides the library's C functions from the loader, as `build.rs` explains.
#[cfg(target_os = "linux")]
std::arch::global_asm!(include_str!(concat!(env!("OUT_DIR"), "/hidden.s")));

/// The compiled classes and functions. Import them from `bsrefine`.
#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        basis::{Basis, Refinement},
        call::{status_name, version},
        convert::{
            knots_from_multiplicities, knots_from_short, knots_to_multiplicities, knots_to_short,
            points_from_homogeneous, points_to_homogeneous,
        },
        curve::Curve,
        hierarchy::Hierarchy,
        multipatch::Multipatch,
        patch::Patch,
        plan::Plan,
    };
}
