//! Questions about a basis.

use super::pointers::{self, OutArray, Regions, fill, measure};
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
/// only a few doubles wide gets fewer. It does not allocate.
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
        let basis = pointers::basis("basis", basis)?;
        let most = basis.most_uniform_knots(parts)?;
        // Counting stops past the capacity, so that a huge request is refused at once.
        let found = basis.cuts(parts).take(knots_capacity.saturating_add(1)).count();
        let needed = if found > knots_capacity { most } else { found };
        let used = &mut Regions::default();
        used.add(basis.knots);
        let knots = OutArray::new("knots", knots, knots_capacity, needed)?.lend(used)?;
        knots.iter_mut().zip(basis.cuts(parts)).for_each(|(slot, knot)| *slot = knot);
        Ok(found)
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

/// The Greville abscissae: for each of the knot_count - degree - 1 points, the mean of its
/// inner knots. Since 1.1.
///
/// Fails on a bad basis, or with BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_greville(
    basis: *const bs_basis,
    abscissae: *mut f64,
    capacity: usize,
) -> bs_status {
    guard(|| fill("abscissae", abscissae, capacity, &pointers::basis("basis", basis)?.greville()?))
}
