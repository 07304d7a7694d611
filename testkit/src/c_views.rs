//! The structs of the C ABI for a basis and a net. They point into what they were made from.

use bsrefine::ffi::{bs_basis, bs_net};
use bsrefine::{Basis, Net};

/// `basis`, as C takes it.
pub fn c_basis(basis: Basis<'_>) -> bs_basis {
    bs_basis {
        degree: basis.degree,
        knots: basis.knots.as_ptr(),
        knot_count: basis.knots.len(),
        flags: basis.periodic.into(),
    }
}

/// `net`, as C takes it.
pub fn c_net(net: Net<'_>) -> bs_net {
    bs_net {
        dim: net.dim,
        point_count: net.point_count(),
        points: net.points.as_ptr(),
        weights: net.weights.map_or(std::ptr::null(), <[f64]>::as_ptr),
    }
}
