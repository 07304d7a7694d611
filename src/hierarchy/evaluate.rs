//! Points and derivatives, by way of the Bézier form of each cell that has a site.

use super::Hierarchy;
use super::prolong::Blends;
use crate::basis::{Basis, clamped_knots};
use crate::evaluation::{Evaluation, value_counts};
use crate::storage::Storage;
use crate::storage::net::Net;
use crate::support::error::Result;
use crate::support::memory;

impl Hierarchy {
    /// [`Patch::evaluate`](crate::Patch::evaluate) for the spline with `net`.
    pub fn evaluate(
        &self,
        net: Net<'_>,
        parameters: &[f64],
        derivatives: usize,
    ) -> Result<Vec<f64>> {
        self.check_net(net)?;
        let directions = self.axes.len();
        let (each, size) =
            value_counts(directions, net.dim, parameters.len(), derivatives, Evaluation::OF_PATCH)?;
        let sites = parameters.chunks_exact(directions).enumerate();
        let mut cells = memory::try_collect(sites.map(|(i, site)| {
            self.cell_at(site).map(|cell| (cell, i)).map_err(|error| error.at("site", i))
        }))?;
        cells.sort_unstable();
        let mut values = memory::filled(size, 0.0)?;
        for same in cells.chunk_by(|a, b| a.0 == b.0) {
            let sites = memory::collect(
                same.iter()
                    .flat_map(|&(_, i)| &parameters[i * directions..][..directions])
                    .copied(),
            )?;
            let found = Evaluation::of_patch(&self.bezier(same[0].0, net)?, &sites, derivatives)?
                .to_vec()?;
            same.iter()
                .zip(found.chunks_exact(each))
                .for_each(|(&(_, i), found)| values[i * each..][..each].copy_from_slice(found));
        }
        Ok(values)
    }

    /// The spline with `net` on one cell.
    fn bezier(&self, cell: usize, net: Net<'_>) -> Result<Storage> {
        let (extraction, ends, size) =
            (self.extraction(cell)?, self.cell_box(cell)?, self.bernstein_count());
        let (mut points, mut shares) =
            (Blends::new(net, size)?, memory::filled(extraction.functions.len(), 0.0)?);
        for column in 0..size {
            shares
                .iter_mut()
                .zip(extraction.matrix[column..].iter().step_by(size))
                .for_each(|(share, &entry)| *share = entry);
            points.blend(net, &extraction.functions, &mut shares);
        }
        let knots = memory::try_collect(
            self.bases()
                .zip(ends.chunks_exact(2))
                .map(|(basis, ends)| clamped_knots(basis.degree, (ends[0], ends[1]), [])),
        )?;
        let bases = memory::collect(
            self.bases().zip(&knots).map(|(basis, knots)| Basis::new(basis.degree, knots)),
        )?;
        Storage::copy_of(&bases, points.net(), true)
    }
}
