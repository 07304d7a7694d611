//! The values and derivatives of all functions at many sites, as a sparse matrix.

use super::truncation::{Block, Truncation};
use super::{Cell, Extraction, Hierarchy};
use crate::evaluation::{DerivativeLimit, ValueCounts, partial_orders};
use crate::kernel::evaluate::{Orders, basis_functions};
use crate::plan::Csr;
use crate::support::error::{Cause, Result};
use crate::support::limits::{DEFAULT_MAX_VALUES, MAX_ORDER};
use crate::support::{check, memory};

/// The most sites of one cell that are truncated together. A block for so many stays in the cache.
const LONGEST_BATCH: usize = 32;

impl Hierarchy {
    /// The matrix with a column for each function, and a row for each site and partial derivative, in the
    /// order of [`evaluate`](Self::evaluate). `parameters` has one a direction for each site of the
    /// `patch`. It is fastest if the sites of a cell come together. Since 1.2.
    pub fn collocation(&self, patch: usize, parameters: &[f64], derivatives: usize) -> Result<Csr> {
        self.spaces.check_patch(patch)?;
        DerivativeLimit::OF_PATCH.check(derivatives)?;
        let directions = self.spaces.directions();
        let row_count = ValueCounts::new(directions, 1, parameters.len(), derivatives)?.total;
        let partials = partial_orders(directions, derivatives)?;
        let mut csr = Csr::with_rows(row_count)?;
        let mut truncation = Truncation::new(self);
        let mut rest = parameters;
        while !rest.is_empty() {
            let first_site = (parameters.len() - rest.len()) / directions;
            let number = self.cell_at_in(patch, &rest[..directions]);
            let cell = self.cell(number.map_err(|error| error.at("site", first_site))?)?;
            let (batch, later) = rest.split_at(self.batch_length(cell, rest) * directions);
            truncation.trace(cell)?;
            let found = truncation.apply(self.b_splines_at(cell, batch, &partials)?)?;
            let width = batch.len() / directions * partials.len();
            if let Some(entry) = found.matrix.iter().position(|value| !value.is_finite()) {
                let index = first_site + entry % width / partials.len();
                return Err(Cause::DerivativeOverflow { index }.into());
            }
            append_columns(&mut csr, &found, width)?;
            rest = later;
        }
        Ok(csr)
    }

    /// How many sites at the start of `parameters` make one batch. The first is known to be in `cell`.
    fn batch_length(&self, cell: Cell, parameters: &[f64]) -> usize {
        let mut sites = parameters.chunks_exact(self.spaces.directions());
        let mut length = sites.len().min(LONGEST_BATCH);
        sites.next();
        for (direction, [start, end]) in self.ends_of(cell).enumerate() {
            let is_inside = |site: &&[f64]| (start..end).contains(&site[direction]);
            length = 1 + sites.clone().take(length - 1).take_while(is_inside).count();
        }
        length
    }

    /// A row for each B-spline of the level of a `cell` that is not zero on it, with a column for each
    /// of the `partials` at one site after another. The sites have these `parameters`.
    fn b_splines_at(&self, cell: Cell, parameters: &[f64], partials: &[Orders]) -> Result<Block> {
        let axes = self.spaces.axes(cell.index.patch);
        let width = parameters.len() / axes.len() * partials.len();
        let mut block = Block::zeros(axes.iter().map(|axis| axis.order()).product(), width)?;
        block.entries[..width].fill(1.0);
        // The entries that hold the products over the directions so far.
        let mut done = width;
        for (direction, axis) in axes.iter().enumerate() {
            let factors = self.factors_at(cell, direction, parameters, partials)?;
            let (products, later) = block.entries.split_at_mut(done);
            let (first_factors, later_factors) = factors.split_at(width);
            for (slab, factors) in later.chunks_mut(done).zip(later_factors.chunks(width)) {
                slab.copy_from_slice(products);
                scale_columns(slab, factors);
            }
            scale_columns(products, first_factors);
            done *= axis.order();
        }
        Ok(block)
    }

    /// As [`b_splines_at`](Self::b_splines_at), for the B-splines of one `direction` alone.
    fn factors_at(
        &self,
        cell: Cell,
        direction: usize,
        parameters: &[f64],
        partials: &[Orders],
    ) -> Result<Vec<f64>> {
        let axes = self.spaces.axes(cell.index.patch);
        let axis = &axes[direction];
        let span = cell.index.along[direction];
        let knots = axis.knots(cell.level, axis.functions(cell.level, span..span + 1))?;
        let basis = axis.basis().with_knots(&knots);
        let highest = partials.iter().map(|orders| orders[direction]).max().unwrap_or(0);
        let width = parameters.len() / axes.len() * partials.len();
        let mut factors = memory::filled(axis.order() * width, 0.0)?;
        let values = &mut [0.0; MAX_ORDER][..axis.order()];
        for (place, site) in parameters.chunks_exact(axes.len()).enumerate() {
            for order in 0..=highest {
                basis_functions(basis, basis.degree, site[direction], order, values);
                for partial in (0..partials.len()).filter(|&i| partials[i][direction] == order) {
                    let column = place * partials.len() + partial;
                    for (function, &value) in values.iter().enumerate() {
                        factors[function * width + column] = value;
                    }
                }
            }
        }
        Ok(factors)
    }
}

/// Multiplies each column of some `rows` by its one of `factors`.
fn scale_columns(rows: &mut [f64], factors: &[f64]) {
    for row in rows.chunks_exact_mut(factors.len()) {
        for (entry, factor) in row.iter_mut().zip(factors) {
            *entry *= factor;
        }
    }
}

/// Appends to `csr` a row for each of the `width` columns that were `found`, without its zeros.
fn append_columns(csr: &mut Csr, found: &Extraction, width: usize) -> Result<()> {
    check::size("the matrix", csr.values.len() + found.matrix.len(), DEFAULT_MAX_VALUES)?;
    memory::reserve(&mut csr.columns, found.matrix.len())?;
    memory::reserve(&mut csr.values, found.matrix.len())?;
    for column in 0..width {
        for (&function, row) in found.functions.iter().zip(found.matrix.chunks_exact(width)) {
            if row[column] != 0.0 {
                csr.columns.push(function);
                csr.values.push(row[column]);
            }
        }
        memory::push(&mut csr.row_starts, csr.values.len())?;
    }
    Ok(())
}
