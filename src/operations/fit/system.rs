//! The least-squares system of one fit.
//!
//! The unknowns are homogeneous points, measured from the centre of the bounding box in its units.
//! The points that a periodic basis stores twice couple the two ends of the band. They are kept as
//! dense columns, and what the band leaves of each row determines them.

use super::least_squares::Triangle;
use super::pins::{self, Keep};
use crate::basis::Basis;
use crate::kernel::rows::Rows;
use crate::operations::bundle::{BoundingBox, Bundle, LoopSizes, for_kind, power_of_two_below};
use crate::storage::net::Net;
use crate::support::cancel::Pacer;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::options::Options;

/// The search for the bundle on `basis` that `rows` take nearest to the columns `goals`.
pub(crate) struct Problem<'a> {
    pub(crate) basis: Basis<'a>,
    /// For each goal, the combination of the fit's columns that should give it.
    pub(crate) rows: Rows<'a>,
    /// The fit is rational if these are.
    pub(crate) goals: Net<'a>,
    /// The clamped bundle whose ends, or tangents, the fit keeps.
    pub(crate) pinned_to: &'a Bundle,
    pub(crate) keep: Keep,
    pub(crate) bounding_box: &'a BoundingBox,
}

impl Problem<'_> {
    /// The fit, or `None` if it is not a valid spline.
    pub(crate) fn solve(&self, options: &Options) -> Result<Option<Bundle>> {
        let mut fitted = Bundle::blank(self.basis, self.pinned_to.width, self.goals)?;
        // A single point is both ends, and each must keep its bits.
        let noise = if self.basis.point_count() == 1 { 0.0 } else { self.bounding_box.noise() };
        let Some(is_pinned) = pins::pin(self.pinned_to, &mut fitted, self.keep, noise)? else {
            return Ok(None);
        };
        let mut system = System::new(self, &is_pinned)?;
        let pacer = &mut options.cancel.pacer();
        system.absorb(&fitted, pacer)?;
        let Some(solution) = system.solution(pacer)? else { return Ok(None) };
        if !system.write_free_points(&solution, &mut fitted) {
            return Ok(None);
        }
        fitted.repeat_period();
        Ok(fitted.net().check_result().is_ok().then_some(fitted))
    }
}

/// A problem, as far as its rows have been taken in.
struct System<'a> {
    problem: &'a Problem<'a>,
    /// For each distinct column of the fit, whether it is given.
    is_pinned: &'a [bool],
    /// How many of the first columns are dense.
    dense: usize,
    /// The number of right-hand sides: the values in a column.
    sides: usize,
    /// The factor for the columns after the dense ones.
    band: Triangle,
    /// The factor for the dense columns.
    border: Triangle,
    /// The unknown weights are in this unit, which keeps the squares of the entries in range.
    weight_unit: f64,
}

impl<'a> System<'a> {
    /// The system with no rows yet, in which the pinned columns take no part.
    fn new(problem: &'a Problem<'a>, is_pinned: &'a [bool]) -> Result<Self> {
        let distinct = is_pinned.len();
        let dense = (problem.basis.point_count() - distinct).min(distinct);
        let sides = problem.pinned_to.width * problem.goals.values_per_point();
        let mut band = Triangle::new(distinct - dense, problem.basis.degree + 1, dense + sides)?;
        let mut border = Triangle::new(dense, dense, sides)?;
        for column in (0..distinct).filter(|&column| is_pinned[column]) {
            if column < dense {
                border.fix_at_zero(column);
            } else {
                band.fix_at_zero(column - dense);
            }
        }
        let weight_unit = problem.goals.weights.map_or(1.0, middle_power_of_two);
        Ok(Self { problem, is_pinned, dense, sides, band, border, weight_unit })
    }

    /// Takes in every row. `fitted` holds the pinned columns.
    fn absorb(&mut self, fitted: &Bundle, pacer: &mut Pacer<'_>) -> Result<()> {
        let mut row = memory::filled(fitted.degree + 1 + self.dense + self.sides, 0.0)?;
        if self.dense == 0 {
            for_kind!(sizes = fitted.kind() => self.absorb_sized(sizes, 0, fitted, &mut row, pacer))
        } else {
            self.absorb_sized(fitted.kind(), self.dense, fitted, &mut row, pacer)
        }
    }

    /// The loop of [`absorb`](Self::absorb), with sizes that may be constants. The scratch `row` holds
    /// the entries of the band, those of the dense columns, and the right-hand sides.
    #[inline(always)]
    fn absorb_sized(
        &mut self,
        sizes: LoopSizes,
        dense: usize,
        fitted: &Bundle,
        row: &mut [f64],
        pacer: &mut Pacer<'_>,
    ) -> Result<()> {
        let bounding_box = self.problem.bounding_box;
        let taps = sizes.degree + 1;
        let rows = Rows { taps, ..self.problem.rows };
        let goals = sizes.net(self.problem.goals);
        let fitted = sizes.net(fitted.net());
        let distinct = self.is_pinned.len();
        let row = &mut row[..taps + dense + sizes.width * goals.values_per_point()];
        let points_of = |column: usize| column * sizes.width..(column + 1) * sizes.width;
        for j in 0..rows.len() {
            row.fill(0.0);
            let (entries, right) = row.split_at_mut(taps + dense);
            let goal = goals.slice(points_of(j));
            // A distance is a difference of homogeneous points divided by the local weight.
            let heaviest = |weights: &[f64]| weights.iter().copied().fold(0.0, f64::max);
            let scale = 1.0 / goal.weights.map_or(1.0, heaviest);
            add_column(goal, sizes.width, scale, bounding_box, right);

            let first = (rows.first[j] as usize).saturating_sub(dense);
            for (column, entry) in rows.row(j) {
                let unknown = if column < distinct { column } else { column % distinct };
                if self.is_pinned[unknown] {
                    let given = fitted.slice(points_of(unknown));
                    add_column(given, sizes.width, -scale * entry, bounding_box, right);
                } else if unknown < dense {
                    entries[taps + unknown] += scale * self.weight_unit * entry;
                } else {
                    entries[column - dense - first] = scale * self.weight_unit * entry;
                }
            }
            let weight_of_rest = self.band.absorb(first, row, taps, 1.0);
            self.border.absorb(0, &mut row[taps..], dense, weight_of_rest);
            pacer.advance(row.len() * (taps + dense))?;
        }
        Ok(())
    }

    /// The homogeneous points of the distinct columns, or `None` if the system is singular.
    fn solution(&self, pacer: &mut Pacer<'_>) -> Result<Option<Vec<f64>>> {
        let mut solution = memory::filled(self.is_pinned.len() * self.sides, 0.0)?;
        let (dense, banded) = solution.split_at_mut(self.dense * self.sides);
        let is_solved = self.border.solve(self.sides, &[], dense, pacer)?
            && self.band.solve(self.sides, dense, banded, pacer)?;
        Ok(is_solved.then_some(solution))
    }

    /// Writes the points of `solution` that are not pinned to `fitted`. False if a weight is not
    /// positive.
    fn write_free_points(&self, solution: &[f64], fitted: &mut Bundle) -> bool {
        let Problem { goals, bounding_box, .. } = self.problem;
        for (i, homogeneous) in solution.chunks_exact(goals.values_per_point()).enumerate() {
            if self.is_pinned[i / fitted.width] {
                continue;
            }
            let weight = homogeneous.get(goals.dim).copied().unwrap_or(1.0);
            if weight.is_nan() || weight <= 0.0 {
                return false;
            }
            for (c, slot) in fitted.points[i * goals.dim..][..goals.dim].iter_mut().enumerate() {
                *slot = bounding_box.restore(c, homogeneous[c] / weight);
            }
            if let Some(slot) = fitted.weights.get_mut(i) {
                *slot = weight * self.weight_unit;
            }
        }
        true
    }
}

/// A power of two near the geometric mean of the least and the greatest of `weights`.
fn middle_power_of_two(weights: &[f64]) -> f64 {
    let least = weights.iter().copied().fold(f64::MAX, f64::min);
    let greatest = weights.iter().copied().fold(0.0, f64::max);
    power_of_two_below(least.sqrt() * greatest.sqrt())
}

/// Adds `share` times the `width` homogeneous points of `column`, in the bounding box, to `out`.
#[inline(always)]
fn add_column(
    column: Net<'_>,
    width: usize,
    share: f64,
    bounding_box: &BoundingBox,
    out: &mut [f64],
) {
    for i in 0..width {
        let sums = &mut out[i * column.values_per_point()..][..column.values_per_point()];
        let weight = share * column.weight(i);
        for (c, x) in column.point(i).iter().enumerate() {
            sums[c] += weight * (x * bounding_box.scale - bounding_box.axis(c).centre);
        }
        if let Some(sum) = sums.get_mut(column.dim) {
            *sum += weight;
        }
    }
}
