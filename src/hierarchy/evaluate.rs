//! Points and derivatives. On each cell that has a site, the spline is a tensor-product spline of the
//! cell's level, which is evaluated as any patch is.

use super::Hierarchy;
use crate::evaluation::{DerivativeLimit, Evaluation, ValueCounts};
use crate::storage::net::Net;
use crate::support::error::Result;
use crate::support::memory;

/// A site of an evaluation. Sites sort by their cells.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Site {
    /// The number of the cell that holds it.
    cell: usize,
    /// Its place in the caller's list.
    place: usize,
}

impl Hierarchy {
    /// [`Patch::evaluate`](crate::Patch::evaluate) for the spline with `net`.
    pub fn evaluate(
        &self,
        net: Net<'_>,
        parameters: &[f64],
        derivatives: usize,
    ) -> Result<Vec<f64>> {
        self.evaluate_in(self.only_patch()?, net, parameters, derivatives)
    }

    /// [`evaluate`](Self::evaluate) at sites of one `patch` of a model. Since 1.2.
    pub fn evaluate_in(
        &self,
        patch: usize,
        net: Net<'_>,
        parameters: &[f64],
        derivatives: usize,
    ) -> Result<Vec<f64>> {
        self.check_net(net)?;
        let directions = self.spaces.directions();
        DerivativeLimit::OF_PATCH.check(derivatives)?;
        let counts = ValueCounts::new(directions, net.dim, parameters.len(), derivatives)?;
        let sites = self.sorted_sites(patch, parameters)?;
        let groups = || sites.chunk_by(|a, b| a.cell == b.cell);
        let cells = self.cells_by_level(groups().map(|group| group[0].cell))?;

        let mut values = memory::filled(counts.total, 0.0)?;
        // The groups come in the order of their cells' numbers, as the cells do level by level.
        let mut groups = groups();
        self.expand_on(cells.iter(), net, |level, expansion| {
            for (cell, group) in cells[level].indices().zip(&mut groups) {
                let functions = self.spaces.functions_on_cell(level, cell);
                let spline = self.tensor_spline(level, functions, expansion)?;
                let mut in_cell = memory::with_capacity(group.len() * directions)?;
                for site in group {
                    in_cell.extend_from_slice(&parameters[site.place * directions..][..directions]);
                }
                let found = Evaluation::of_patch(&spline, &in_cell, derivatives)?.to_vec()?;
                for (site, found) in group.iter().zip(found.chunks_exact(counts.per_site)) {
                    values[site.place * counts.per_site..][..counts.per_site]
                        .copy_from_slice(found);
                }
            }
            Ok(())
        })?;
        Ok(values)
    }

    /// The sites of a `patch` that have these `parameters`, sorted by their cells.
    fn sorted_sites(&self, patch: usize, parameters: &[f64]) -> Result<Vec<Site>> {
        let cells = self.cells_at(patch, parameters)?.into_iter().enumerate();
        let mut sites = memory::collect(cells.map(|(place, cell)| Site { cell, place }))?;
        sites.sort_unstable();
        Ok(sites)
    }
}
