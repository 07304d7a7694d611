//! The handles and plain structs of the C ABI.

/// A flag of [`bs_basis`]: the knots repeat with the length of the domain, and the last points
/// repeat the first.
pub const BS_PERIODIC: u32 = 1;

/// A curve. It never changes.
pub struct bs_curve {
    _opaque: [f64; 0],
}

/// A tensor product: a surface with 2 bases, a volume with 3. It never changes.
pub struct bs_patch {
    _opaque: [f64; 0],
}

/// The matrix of a refinement, for use on many nets. It never changes.
pub struct bs_plan(pub(super) crate::Plan);

/// Settings, changed through setters. NULL stands for the defaults.
pub struct bs_options(pub(super) crate::Options);

/// A degree and a knot vector. With degree p and n points, the domain runs from knot p to knot n.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct bs_basis {
    /// 0 to 64.
    pub degree: usize,
    /// The full vector: points + degree + 1 values.
    pub knots: *const f64,
    /// The length of `knots`.
    pub knot_count: usize,
    /// 0 or BS_PERIODIC.
    pub flags: u32,
}

/// Control points.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct bs_net {
    /// The coordinates of a point: 1 or more.
    pub dim: usize,
    /// The number of points.
    pub point_count: usize,
    /// Cartesian, interleaved. In a patch the first direction runs fastest.
    pub points: *const f64,
    /// One a point, or NULL for a polynomial spline.
    pub weights: *const f64,
}

/// What to do to one basis: raise the degree, then insert knots.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct bs_refinement {
    /// How much the degree rises.
    pub raise_by: usize,
    /// The new knots, in any order. A repeat means multiplicity.
    pub knots: *const f64,
    /// The length of `knots`.
    pub knot_count: usize,
}

/// The lengths that go with a refinement into the caller's arrays.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bs_sizes {
    /// The degree of the result.
    pub degree: usize,
    /// The number of knots.
    pub knot_count: usize,
    /// The number of points, and of weights if there are any.
    pub point_count: usize,
    /// The doubles of workspace.
    pub workspace: usize,
}
