//! The transposed matrix: multigrid restriction.

use super::Plan;
use super::tensor::point_counts;
use crate::storage::net::{Net, largest_magnitude};
use crate::support::check;
use crate::support::error::{Cause, Result};
use crate::support::limits::MAX_MAGNITUDE;

impl Plan {
    /// Multiplies `fine`, `dim` values for each target point, by the transposed matrix, into
    /// `coarse`. This is multigrid restriction. It does not allocate, and on failure writes nothing.
    ///
    /// The repeated points of a periodic basis count as rows and columns of their own.
    pub fn apply_transpose(&self, dim: usize, fine: &[f64], coarse: &mut [f64]) -> Result<()> {
        Self::apply_transpose_tensor(&[self], dim, fine, &mut [], coarse)
    }

    /// [`apply_transpose`](Self::apply_transpose) with one plan a direction. The workspace of
    /// [`tensor_workspace`](Self::tensor_workspace) is enough.
    pub fn apply_transpose_tensor(
        plans: &[&Self],
        dim: usize,
        fine: &[f64],
        workspace: &mut [f64],
        coarse: &mut [f64],
    ) -> Result<()> {
        check::basis_count(plans.len())?;
        let ((columns, rows), net) = (point_counts(plans), Net::new(dim, fine));
        check::count("point_count", net.check_shape()?, rows)?;
        let coarse = check::capacity("points", coarse, columns.saturating_mul(dim))?;
        let slabs = (1..plans.len()).map(|count| point_counts(&plans[..count]).0).sum::<usize>();
        let workspace = check::capacity("workspace", workspace, slabs.saturating_mul(dim))?;
        net.check_values(&[])?;
        let gain = |plan: &&Self| {
            if plan.extrapolates() {
                largest_magnitude(plan.matrix.rows().entries).max(1.0)
            } else {
                1.0
            }
        };
        if largest_magnitude(fine)
            > MAX_MAGNITUDE / plans.iter().map(gain).product::<f64>() / rows as f64
        {
            return Err(Cause::SumOverflow { value: largest_magnitude(fine) }.into());
        }
        restrict(plans, fine, workspace, coarse);
        Ok(())
    }
}

/// Restricts each slab of the last direction in the others, and spreads it by its row.
fn restrict(plans: &[&Plan], fine: &[f64], workspace: &mut [f64], coarse: &mut [f64]) {
    let [rest @ .., last] = plans else { return };
    let (rows, size) = (last.matrix.rows(), coarse.len() / last.matrix.columns);
    let (own, deeper) = workspace.split_at_mut(if rest.is_empty() { 0 } else { size });
    coarse.fill(0.0);
    for (j, slab) in fine.chunks_exact(fine.len() / rows.len()).enumerate() {
        restrict(rest, slab, deeper, own);
        let slab = if rest.is_empty() { slab } else { &*own };
        for (i, entry) in rows.row(j) {
            coarse[i * size..].iter_mut().zip(slab).for_each(|(sum, value)| *sum += entry * value);
        }
    }
}
