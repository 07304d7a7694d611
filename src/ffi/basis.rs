//! Questions about a basis.

use super::pointers::{self, Out, OutArray, Regions, fill, measure};
use super::status::guard;
use super::{bs_basis, bs_status};

/// The number of spans of the domain that are not empty. It is also the number of Bezier pieces.
///
/// @param basis The degree and the knots.
/// @param count Receives the number.
///
/// Fails on a bad basis.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_span_count(basis: *const bs_basis, count: *mut usize) -> bs_status {
    // SAFETY: the caller vouches for the basis and its knots, and passes a place for the count.
    unsafe { measure(count, || pointers::basis("basis", basis)?.span_count()) }
}

/// The knots that cut every span of the domain into equal parts. It does not allocate.
///
/// @param basis The degree and the knots.
/// @param parts The number of parts of each span: at least 1.
/// @param knots Receives the new knots in rising order: parts - 1 for each span, so fewer than
///   parts * knot_count. A span only a few doubles wide gets fewer.
/// @param knots_capacity The length of `knots`.
/// @param count Receives the number of knots written.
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
    guard(|| {
        // SAFETY: the caller passes a place for the count.
        let count = unsafe { Out::new("count", count) }?;
        // SAFETY: the caller vouches for the basis and its knots.
        let basis = unsafe { pointers::basis("basis", basis) }?;
        let most = basis.most_uniform_knots(parts)?;
        // Counting stops past the capacity, so that a huge request is refused at once.
        let found = basis.cuts(parts).take(knots_capacity.saturating_add(1)).count();
        let needed = if found > knots_capacity { most } else { found };
        // SAFETY: the caller's `knots` has the capacity that it states.
        let knots = unsafe { OutArray::new("knots", knots, knots_capacity, needed) }?;
        let mut in_use = Regions::default();
        in_use.add(basis.knots);
        for (slot, knot) in knots.lend_unwritten(&mut in_use)?.iter_mut().zip(basis.cuts(parts)) {
            slot.write(knot);
        }
        count.set(found);
        Ok(())
    })
}

/// The Bezier extraction operator of each of the bs_span_count spans.
///
/// @param basis The degree and the knots.
/// @param first Receives, for each span, the first of the degree + 1 control points that it depends
///   on.
/// @param first_capacity The length of `first`.
/// @param matrices Receives, for each span, a square matrix of order degree + 1, row by row. Row i
///   weighs those control points to give Bezier point i.
/// @param matrices_capacity The length of `matrices`.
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
        // SAFETY: the caller vouches for the basis and its knots.
        let basis = unsafe { pointers::basis("basis", basis) }?;
        let spans = basis.span_count()?;
        let entries = spans.saturating_mul((basis.degree + 1).pow(2));
        // SAFETY: the caller's `first` has the capacity that it states.
        let first = unsafe { OutArray::new("first", first, first_capacity, spans) }?;
        // SAFETY: the caller's `matrices` has the capacity that it states.
        let matrices = unsafe { OutArray::new("matrices", matrices, matrices_capacity, entries) }?;
        let operators = basis.bezier_operators()?;
        first.set(operators.first);
        matrices.set(operators.matrices);
        Ok(())
    })
}

/// The Greville abscissae: for each control point, the mean of its inner knots. Since 1.1.
///
/// @param basis The degree and the knots.
/// @param abscissae Receives knot_count - degree - 1 values.
/// @param capacity The length of `abscissae`.
///
/// Fails on a bad basis, or with BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_greville(
    basis: *const bs_basis,
    abscissae: *mut f64,
    capacity: usize,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller vouches for the basis and its knots.
        let basis = unsafe { pointers::basis("basis", basis) }?;
        let values = basis.greville()?;
        // SAFETY: the caller's `abscissae` has the capacity that it states.
        unsafe { fill("abscissae", abscissae, capacity, &values) }
    })
}
