//! The transposed matrix: multigrid restriction.

use super::Plan;
use super::tensor::{source_points, target_points};
use crate::storage::net::{Net, largest_magnitude};
use crate::storage::unwritten::{self, Unwritten};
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
        Self::transpose_unwritten(
            plans,
            dim,
            fine,
            unwritten::over(workspace),
            unwritten::over(coarse),
        )
    }

    /// [`apply_transpose_tensor`](Self::apply_transpose_tensor) for outputs that need not hold
    /// numbers yet.
    pub(crate) fn transpose_unwritten(
        plans: &[&Self],
        dim: usize,
        fine: &[f64],
        workspace: &mut Unwritten,
        coarse: &mut Unwritten,
    ) -> Result<()> {
        check::basis_count(plans.len())?;
        let net = Net::new(dim, fine);
        let rows = target_points(plans);
        check::count("point_count", net.check_shape()?, rows)?;
        let coarse = check::capacity("points", coarse, source_points(plans).saturating_mul(dim))?;
        let slabs: usize = (1..plans.len()).map(|count| source_points(&plans[..count])).sum();
        let workspace = check::capacity("workspace", workspace, slabs.saturating_mul(dim))?;
        net.check_values(&[])?;
        let gain: f64 = plans.iter().map(|plan| plan.entry_bound()).product();
        let largest = largest_magnitude(fine);
        if largest > MAX_MAGNITUDE / gain / rows as f64 {
            return Err(Cause::SumOverflow { value: largest }.into());
        }
        restrict(plans, fine, unwritten::cleared(workspace), unwritten::cleared(coarse));
        Ok(())
    }

    /// A bound on the size of the entries, which is 1 unless the plan extrapolates.
    fn entry_bound(&self) -> f64 {
        if self.extrapolates() {
            largest_magnitude(self.matrix.rows().entries).max(1.0)
        } else {
            1.0
        }
    }
}

/// Adds the transposed product to `coarse`. Each slab of `fine` along the last direction is first
/// restricted in the other directions, and then added to the coarse slabs that its row names.
fn restrict(plans: &[&Plan], fine: &[f64], workspace: &mut [f64], coarse: &mut [f64]) {
    let [rest @ .., last] = plans else { return };
    let rows = last.matrix.rows();
    let size = coarse.len() / last.matrix.columns;
    let (own, deeper) = workspace.split_at_mut(if rest.is_empty() { 0 } else { size });
    for (j, slab) in fine.chunks_exact(fine.len() / rows.len()).enumerate() {
        own.fill(0.0);
        restrict(rest, slab, deeper, own);
        let slab = if rest.is_empty() { slab } else { &*own };
        for (i, entry) in rows.row(j) {
            for (sum, value) in coarse[i * size..].iter_mut().zip(slab) {
                *sum += entry * value;
            }
        }
    }
}
