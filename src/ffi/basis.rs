//! Questions about a basis.

use super::pointers::{self, OutArray, measure};
use super::status::guard;
use super::{bs_basis, bs_status};

/// The number of spans of the domain that are not empty. It is also the number of Bezier pieces.
///
/// Fails on a bad basis.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_span_count(basis: *const bs_basis, count: *mut usize) -> bs_status {
    measure(count, || pointers::basis("basis", basis)?.span_count())
}

/// The knots that cut every span of the domain into `parts` equal parts, in rising order, and
/// their `count`. There are (parts - 1) for each span, so fewer than parts * knot_count; a span
/// only a few doubles wide gets fewer.
///
/// Fails on a bad basis, or with BS_ERR_ARGUMENT for 0 parts, or BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_uniform_knots(
    basis: *const bs_basis,
    parts: usize,
    knots: *mut f64,
    knots_capacity: usize,
    count: *mut usize,
) -> bs_status {
    measure(count, || {
        let cuts = pointers::basis("basis", basis)?.uniform_knots(parts)?;
        OutArray::new("knots", knots, knots_capacity, cuts.len())?.set(cuts.iter().copied());
        Ok(cuts.len())
    })
}

/// The Bezier extraction operator of each of the bs_span_count spans. `first` gets the first of
/// the degree + 1 control points that a piece depends on. `matrices` gets a square matrix of
/// order degree + 1 a piece, row by row; row i weighs those points to give Bezier point i.
///
/// Fails on a bad basis, or with BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_bezier_operators(
    basis: *const bs_basis,
    first: *mut usize,
    first_capacity: usize,
    matrices: *mut f64,
    matrices_capacity: usize,
) -> bs_status {
    guard(|| {
        let basis = pointers::basis("basis", basis)?;
        let count = basis.span_count()?;
        let first = OutArray::new("first", first, first_capacity, count)?;
        let matrices = OutArray::new(
            "matrices",
            matrices,
            matrices_capacity,
            count.saturating_mul((basis.degree + 1).pow(2)),
        )?;
        let made = basis.bezier_operators()?;
        first.set(made.first);
        matrices.set(made.matrices);
        Ok(())
    })
}
