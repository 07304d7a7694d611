//! The spline on a given basis that is nearest to a bundle.
//!
//! Both are refined to a common basis, and the control points of their difference, which are what
//! bounds the distance, are made smallest in the least-squares sense. A bundle that the basis can
//! hold comes back to rounding.

mod least_squares;
mod pins;
mod placement;

pub(crate) use pins::Keep;
pub(crate) use placement::{PARTS, Placement};

use crate::basis::Basis;
use crate::kernel::rows::Rows;
use crate::operations::bundle::{
    BoundingBox, Bundle, DirectionView, Distance, LoopSizes, for_kind,
};
use crate::operations::gate::{Gate, Measured, Reference};
use crate::storage::net::Net;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::simd::Cpu;
use least_squares::Triangle;

/// The fit to the gate's original on `basis`, which has its domain and at most its degree. Each span
/// is compared in `parts` parts: more give a tighter bound. `None` if the fit is not a valid spline.
pub(crate) fn nearest(
    gate: &Gate<'_>,
    keep: Keep,
    basis: Basis<'_>,
    parts: usize,
) -> Result<Option<Measured>> {
    if basis.validate().is_err() {
        return Ok(None);
    }
    nearest_to(&gate.reference(basis, basis.cuts(parts))?, keep, basis, &[])
}

/// As [`nearest`], for a valid `basis` that the basis of `reference` holds. The sorted `cuts` tighten
/// the bound, and do not change the fit.
pub(crate) fn nearest_to(
    reference: &Reference<'_>,
    keep: Keep,
    basis: Basis<'_>,
    cuts: &[f64],
) -> Result<Option<Measured>> {
    let gate = reference.gate();
    let original = reference.bundle();
    let matrix = reference.matrix_from(basis)?;
    let fitter =
        Fitter { original, bounding_box: gate.bounding_box(), keep, cpu: gate.options().cpu() };
    match fitter.solve(basis, matrix.rows(), original.net())? {
        Some(fitted) => reference.measure(&matrix, fitted, cuts).map(Some),
        None => Ok(None),
    }
}

/// Gives `bundle` the points that a fit to the gate's original would keep. False if it has too few
/// points for that.
pub(crate) fn pin(gate: &Gate<'_>, keep: Keep, bundle: &mut Bundle) -> Result<bool> {
    Fitter {
        original: gate.original(),
        bounding_box: gate.bounding_box(),
        keep,
        cpu: gate.options().cpu(),
    }
    .pin(bundle)
}

/// A fit that the gate admits, on fresh knots that are placed by the error, if one is found. The search
/// starts from `basis`, whose multiple knots stay. `view` has the basis of the gate's original.
pub(crate) fn with_fresh_knots(
    gate: &Gate<'_>,
    keep: Keep,
    view: DirectionView<'_>,
    basis: Basis<'_>,
) -> Result<Option<Measured>> {
    let fit =
        |basis: Basis<'_>, parts| Ok(nearest(gate, keep, basis, parts)?.map(Measured::into_parts));
    let limits = (gate.tolerance(), gate.bounding_box().floor());
    let placed = Placement::new(view, basis.degree, limits, gate.options(), &fit).improve(basis)?;
    placed.map(|placed| gate.measure_in_parts(placed.bundle, PARTS)).transpose()
}

/// Fits of one original.
#[derive(Clone, Copy)]
pub(crate) struct Fitter<'a> {
    pub(crate) original: &'a Bundle,
    pub(crate) bounding_box: &'a BoundingBox,
    pub(crate) keep: Keep,
    pub(crate) cpu: Cpu,
}

impl Fitter<'_> {
    /// The fit on `basis`, which has the original's domain and at most its degree. Each span is
    /// compared in `parts` parts: more give a tighter bound. `None` if the fit is not a valid spline.
    pub(crate) fn fit(&self, basis: Basis<'_>, parts: usize) -> Result<Option<(Bundle, Distance)>> {
        if basis.validate().is_err() {
            return Ok(None);
        }
        let common = self.original.basis().common_knots(basis, basis.cuts(parts))?;
        let fine =
            self.original.clamped_onto(Basis::new(self.original.degree, &common), self.cpu)?;
        Fitter { original: &fine, ..*self }.fit_within(basis, &[])
    }

    /// As [`fit`](Self::fit), for a valid `basis` that the original's own clamped basis contains.
    pub(crate) fn fit_within(
        &self,
        basis: Basis<'_>,
        cuts: &[f64],
    ) -> Result<Option<(Bundle, Distance)>> {
        let gate = Gate::in_box(self.original, self.bounding_box)?;
        let reference = gate.reference(basis, std::iter::empty())?;
        Ok(nearest_to(&reference, self.keep, basis, cuts)?.map(Measured::into_parts))
    }

    /// Gives `bundle` the points that a fit would keep. False if it has too few for that.
    pub(crate) fn pin(&self, bundle: &mut Bundle) -> Result<bool> {
        let (original, distinct) =
            (self.original.clamped(self.cpu)?, bundle.basis().distinct_points());
        let agrees =
            pins::pin(&original, bundle, self.keep, 100.0 * self.bounding_box.floor())?.is_some();
        let width = bundle.width;
        bundle.as_output().repeat(distinct * width);
        Ok(agrees && bundle.net().check_result().is_ok())
    }

    /// The bundle on `basis`, with points of the kind of `goals`, that `rows` take nearest to those
    /// columns. Its pinned columns follow the original, which is clamped.
    ///
    /// The points that a periodic basis stores twice couple the two ends of the band. They are kept
    /// as dense columns, and what the band leaves of each row determines them.
    pub(crate) fn solve(
        &self,
        basis: Basis<'_>,
        rows: Rows<'_>,
        goals: Net<'_>,
    ) -> Result<Option<Bundle>> {
        let (width, bounding_box, distinct) =
            (self.original.width, self.bounding_box, basis.distinct_points());
        let mut fitted = Bundle::blank(basis, width, goals)?;
        let rounding = if basis.point_count() == 1 { 0.0 } else { 100.0 * bounding_box.floor() };
        let Some(is_pinned) = pins::pin(self.original, &mut fitted, self.keep, rounding)? else {
            return Ok(None);
        };
        let (dense, sides) =
            ((basis.point_count() - distinct).min(distinct), width * goals.values_per_point());
        let mut band = Triangle::new(distinct - dense, rows.taps, dense + sides)?;
        let mut border = Triangle::new(dense, dense, sides)?;
        for column in (0..distinct).filter(|&column| is_pinned[column]) {
            if column < dense { border.settle(column) } else { band.settle(column - dense) }
        }
        let weight_unit = goals.weights.map_or(1.0, middle_power_of_two);
        let mut system = System {
            band: &mut band,
            border: &mut border,
            is_pinned: &is_pinned,
            fitted: &fitted,
            bounding_box,
            weight_unit,
        };
        let mut row = memory::filled(rows.taps + dense + sides, 0.0)?;
        if dense == 0 {
            for_kind!(kind = fitted.kind() => system.absorb(kind, 0, rows, goals, &mut row));
        } else {
            system.absorb(fitted.kind(), dense, rows, goals, &mut row);
        }
        let mut solution = memory::filled(distinct * sides, 0.0)?;
        let (front, back) = solution.split_at_mut(dense * sides);
        if !(border.solve(sides, &[], front) && band.solve(sides, front, back)) {
            return Ok(None);
        }
        let points = solution.chunks_exact(goals.values_per_point()).enumerate();
        for (i, values) in points.filter(|(i, _)| !is_pinned[i / width]) {
            let weight = values.get(goals.dim).copied().unwrap_or(1.0);
            if weight.is_nan() || weight <= 0.0 {
                return Ok(None);
            }
            let coordinates =
                fitted.points[i * goals.dim..].iter_mut().zip(values).zip(0..goals.dim);
            coordinates
                .for_each(|((slot, value), c)| *slot = bounding_box.restore(c, value / weight));
            fitted.weights.get_mut(i).into_iter().for_each(|slot| *slot = weight * weight_unit);
        }
        fitted.as_output().repeat(distinct * width);
        Ok(fitted.net().check_result().is_ok().then_some(fitted))
    }
}

/// A power of two near the geometric mean of the least and the greatest of `weights`.
fn middle_power_of_two(weights: &[f64]) -> f64 {
    let (least, most) = weights
        .iter()
        .fold((f64::MAX, 0.0), |(least, most), &weight| (weight.min(least), weight.max(most)));
    f64::from_bits(least.to_bits().midpoint(most.to_bits()) & f64::INFINITY.to_bits())
}

/// The least-squares problem of a fit.
struct System<'a> {
    band: &'a mut Triangle,
    border: &'a mut Triangle,
    is_pinned: &'a [bool],
    /// Holds the pinned columns.
    fitted: &'a Bundle,
    bounding_box: &'a BoundingBox,
    /// The unknown weights are in this unit, which keeps the squares of the entries in range.
    weight_unit: f64,
}

impl System<'_> {
    /// Takes in each of `rows` with its column of `goals`, by way of the scratch `row`.
    #[inline(always)]
    fn absorb(
        &mut self,
        kind: LoopSizes,
        dense: usize,
        rows: Rows<'_>,
        goals: Net<'_>,
        row: &mut [f64],
    ) {
        let (goals, fitted, taps, distinct) =
            (kind.net(goals), kind.net(self.fitted.net()), kind.degree + 1, self.is_pinned.len());
        let row = &mut row[..taps + dense + kind.width * goals.values_per_point()];
        let points_of = |i: usize| i * kind.width..(i + 1) * kind.width;
        for j in 0..rows.len() {
            row.fill(0.0);
            // The distance is a difference divided by the local weight.
            let goal = goals.slice(points_of(j));
            let scale = goal
                .weights
                .map_or(1.0, |weights| 1.0 / weights.iter().copied().fold(0.0, f64::max));
            let first = (rows.first[j] as usize).saturating_sub(dense);
            let (entries, right) = row.split_at_mut(taps + dense);
            add_column(goal, kind.width, scale, self.bounding_box, right);
            for (column, entry) in (Rows { taps, ..rows }).row(j) {
                let own = if column < distinct { column } else { column % distinct };
                if self.is_pinned[own] {
                    add_column(
                        fitted.slice(points_of(own)),
                        kind.width,
                        -scale * entry,
                        self.bounding_box,
                        right,
                    );
                } else if own < dense {
                    entries[taps + own] += scale * self.weight_unit * entry;
                } else {
                    entries[column - dense - first] = scale * self.weight_unit * entry;
                }
            }
            let weight = self.band.absorb(first, row, taps, 1.0);
            self.border.absorb(0, &mut row[taps..], dense, weight);
        }
    }
}

/// Adds `share` times the homogeneous points of `column`, in the bounding box, to `out`.
#[inline(always)]
fn add_column(
    column: Net<'_>,
    width: usize,
    share: f64,
    bounding_box: &BoundingBox,
    out: &mut [f64],
) {
    for i in 0..width {
        let values = &mut out[i * column.values_per_point()..][..column.values_per_point()];
        let weight = share * column.weight(i);
        let coordinates =
            values.iter_mut().zip(column.point(i)).zip(&bounding_box.axes[..column.dim]);
        coordinates
            .for_each(|((sum, x), (centre, _))| *sum += weight * (x * bounding_box.scale - centre));
        values.get_mut(column.dim).into_iter().for_each(|sum| *sum += weight);
    }
}
