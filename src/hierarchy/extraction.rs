//! The functions on one cell, in Bernstein form.
//!
//! The work runs upwards from the cell. At each level a square matrix holds the truncated functions of
//! that level that are alive there. The active ones are results, the ones inside are then cleared, and
//! what is left is summed into the level above. It ends as soon as nothing is left.

use super::Hierarchy;
use super::region::rows;
use crate::kernel::rows::Rows;
use crate::support::error::Result;
use crate::support::limits::DEFAULT_MAX_VALUES;
use crate::support::{check, memory};

/// The functions that are not zero on a cell.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Extraction {
    /// Their rising numbers.
    pub functions: Vec<usize>,
    /// A row for each, with a column for each Bernstein polynomial, the first direction fastest.
    pub matrix: Vec<f64>,
}

impl Hierarchy {
    /// The functions on a cell, as sums of its Bernstein polynomials.
    pub fn extraction(&self, cell: usize) -> Result<Extraction> {
        let (deepest, mut spans) = self.cell(cell)?;
        let size = self.bernstein_count();
        let mut square = memory::filled(
            check::size("the extraction", size.saturating_mul(size), DEFAULT_MAX_VALUES)?,
            0.0,
        )?;
        let mut spare = memory::filled(size * size, 0.0)?;
        (0..size).for_each(|i| square[i * size + i] = 1.0);
        let mut step = size;
        for (axis, span) in self.axes.iter().zip(spans) {
            step *= sum_upwards(
                axis.bernstein(deepest, span)?.rows(),
                0,
                step,
                &mut square,
                &mut spare,
            );
        }
        // Found from the last function to the first, each row backwards.
        let (mut functions, mut matrix) = (Vec::new(), Vec::new());
        for (level, own) in self.levels[..=deepest].iter().enumerate().rev() {
            let alive = std::array::from_fn(|d| {
                self.axes.get(d).map_or(0..1, |axis| axis.functions(level, spans[d]..spans[d] + 1))
            });
            let indices = memory::collect(rows(alive.clone()).flat_map(|run| run.indices()))?;
            let mut is_left = false;
            for (&index, row) in indices.iter().zip(square.chunks_exact_mut(size)).rev() {
                if row.iter().all(|&entry| entry == 0.0) {
                    continue;
                }
                if let Some(rank) = own.functions.rank(index) {
                    memory::extend(&mut functions, [own.first_function + rank])?;
                    memory::extend(&mut matrix, row.iter().rev().copied())?;
                }
                if own.rim.rank(index).is_some() { is_left = true } else { row.fill(0.0) }
            }
            if !is_left {
                break;
            }
            step = size;
            for ((axis, alive), span) in self.axes.iter().zip(alive).zip(&mut spans) {
                let (subdivision, first) = axis.subdivision(level, alive)?;
                *span /= 2;
                let skipped = (axis.functions(level - 1, *span..*span + 1).start - first) as usize;
                step *= sum_upwards(subdivision.rows(), skipped, step, &mut square, &mut spare);
            }
        }
        functions.reverse();
        matrix.reverse();
        Ok(Extraction { functions, matrix })
    }

    /// The number of Bernstein polynomials on a cell.
    pub(crate) fn bernstein_count(&self) -> usize {
        self.bases().map(|basis| basis.degree + 1).product()
    }
}

/// Multiplies `square` by the transpose of `rows` along the direction whose steps are `step` values
/// long, by way of `spare`. The first `skipped` columns are zero. Gives the direction's order.
fn sum_upwards(
    rows: Rows<'_>,
    skipped: usize,
    step: usize,
    square: &mut Vec<f64>,
    spare: &mut Vec<f64>,
) -> usize {
    let order = rows.len();
    spare.fill(0.0);
    for (from, to) in square.chunks_exact(order * step).zip(spare.chunks_exact_mut(order * step)) {
        for (j, fine) in from.chunks_exact(step).enumerate() {
            for (column, entry) in rows.row(j).filter(|&(_, entry)| entry != 0.0) {
                to[(column - skipped) * step..]
                    .iter_mut()
                    .zip(fine)
                    .for_each(|(sum, value)| *sum += entry * value);
            }
        }
    }
    std::mem::swap(square, spare);
    order
}
