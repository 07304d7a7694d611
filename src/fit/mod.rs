//! The spline on a given basis that is nearest to a bundle.
//!
//! Both are refined to a common basis, and the control points of their difference, which are what
//! bounds the distance, are made smallest in the least-squares sense. A bundle that the basis can
//! hold comes back to rounding.

mod least_squares;

use crate::basis::{Basis, Nesting};
use crate::bundle::{Bundle, Distance, Frame};
use crate::error::Result;
use crate::memory;
use crate::plan::Matrix;
use crate::simd::Cpu;
use least_squares::Triangle;

/// Fits `original` on `basis`, which has its domain and at most its degree. Each span is compared in
/// `parts` parts: more give a tighter bound. `None` if the fit is not a valid spline.
pub(crate) fn fit(
    original: &Bundle,
    basis: Basis<'_>,
    parts: usize,
    frame: &Frame,
    cpu: Cpu,
) -> Result<Option<(Bundle, Distance)>> {
    if basis.validate().is_err() {
        return Ok(None);
    }
    let common = original.basis().common_knots(basis, basis.cuts(parts))?;
    let fine = original.clamped_onto(Basis::new(original.degree, &common), cpu)?;
    let (count, last) = (basis.point_count(), fine.basis().point_count() - 1);
    // Each clamped end of the fit, and the step of `fine` that it must equal.
    let ends = [(0, 0), (count - 1, last)];
    let pins = memory::collect(
        ends.into_iter().zip(basis.clamped()).filter_map(|(pin, clamped)| clamped.then_some(pin)),
    )?;
    if count == 1 && fine.steps(0..1) != fine.steps(last..last + 1) {
        return Ok(None);
    }
    let matrix = Matrix::new(&Nesting::convex(basis, fine.basis()), cpu)?;
    let Some(solution) = solve(&fine, basis, &matrix, &pins, frame)? else { return Ok(None) };
    let mut fitted = Bundle::blank(basis, fine.width, fine.net())?;
    for (i, values) in solution.chunks_exact(fine.net().values_per_point()).enumerate() {
        let weight = values.get(fine.dim).copied().unwrap_or(1.0);
        if weight.is_nan() || weight <= 0.0 {
            return Ok(None);
        }
        let coordinates = fitted.points[i * fine.dim..].iter_mut().zip(values).zip(&frame.axes);
        coordinates.for_each(|((slot, value), (centre, _))| {
            *slot = (value / weight + centre) * frame.unit
        });
        fitted.weights.get_mut(i).into_iter().for_each(|slot| *slot = weight);
    }
    pins.iter().for_each(|&(to, from)| fitted.put_step(to, &fine, from));
    fitted.net_mut().repeat(basis.distinct_points() * fine.width);
    if fitted.net().check_result().is_err() {
        return Ok(None);
    }
    let distance = Distance::through(&matrix, &fine, &fitted, frame)?;
    Ok(Some((fitted, distance)))
}

/// Adds `share` times the homogeneous points of `step`, in the frame, to `out`.
fn add_step(bundle: &Bundle, step: usize, share: f64, frame: &Frame, out: &mut [f64]) {
    let net = bundle.steps(step..step + 1);
    for (i, values) in out.chunks_exact_mut(net.values_per_point()).enumerate() {
        let weight = share * net.weight(i);
        let coordinates = values.iter_mut().zip(net.point(i)).zip(&frame.axes);
        coordinates.for_each(|((sum, x), (centre, _))| *sum += weight * (x / frame.unit - centre));
        values.get_mut(net.dim).into_iter().for_each(|sum| *sum += weight);
    }
}

/// The homogeneous points of the distinct steps of the fit.
///
/// The points that a periodic basis stores twice couple the two ends of the band. They are kept
/// as dense columns, and what the band leaves of each row determines them.
fn solve(
    fine: &Bundle,
    basis: Basis<'_>,
    matrix: &Matrix,
    pins: &[(usize, usize)],
    frame: &Frame,
) -> Result<Option<Vec<f64>>> {
    let (rows, distinct) = (matrix.rows(), basis.distinct_points());
    let (dense, sides) = (
        (basis.point_count() - distinct).min(distinct),
        fine.width * fine.net().values_per_point(),
    );
    let mut band = Triangle::new(distinct - dense, rows.taps, dense + sides)?;
    let mut border = Triangle::new(dense, dense, sides)?;
    let mut row = memory::filled(rows.taps + dense + sides, 0.0)?;
    for j in 0..rows.len() {
        row.fill(0.0);
        // The distance is a difference divided by the local weight.
        let scale = 1.0
            / (0..fine.width).map(|i| fine.net().weight(j * fine.width + i)).fold(0.0, f64::max);
        let first = (rows.first[j] as usize).saturating_sub(dense);
        let (entries, right) = row.split_at_mut(rows.taps + dense);
        add_step(fine, j, scale, frame, right);
        for (column, entry) in rows.row(j) {
            match pins.iter().find(|pin| pin.0 == column) {
                Some(&(_, step)) if step != j => add_step(fine, step, -scale * entry, frame, right),
                _ if column % distinct < dense => {
                    entries[rows.taps + column % distinct] += scale * entry
                }
                _ => entries[column - dense - first] = scale * entry,
            }
        }
        band.absorb(first, &mut row);
        border.absorb(0, &mut row[rows.taps..]);
    }
    let mut solution = memory::filled(distinct * sides, 0.0)?;
    let (front, back) = solution.split_at_mut(dense * sides);
    Ok((border.solve(sides, &[], front) && band.solve(sides, front, back)).then_some(solution))
}
