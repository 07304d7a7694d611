//! One number for each distinct point, and the matrix between two refinements on those numbers.

use super::Multipatch;
use super::sharing::{Lattice, Sharing, Triple};
use crate::plan::{Csr, Plan};
use crate::storage::per_direction;
use crate::support::error::{Cause, Result};
use crate::support::limits::DEFAULT_MAX_VALUES;
use crate::support::options::DEFAULTS;
use crate::support::{check, memory};

/// The first number of each part, and then the number of points. A part that another owns has none.
pub(super) fn first_numbers(sharing: &Sharing, counts: &[Triple]) -> Result<Vec<usize>> {
    let size = |part: usize| {
        if sharing.owner(part) == part {
            sharing.part(part, counts).sizes.iter().product()
        } else {
            0
        }
    };
    let mut next = 0;
    memory::collect(sharing.parts(None).map(size).chain([0]).map(|size| {
        next += size;
        next - size
    }))
}

impl Multipatch {
    /// The number of distinct points.
    pub fn point_count(&self) -> usize {
        self.first_numbers[self.first_numbers.len() - 1]
    }

    /// The number of each point of one patch, in the order of its net. Points with one number are equal
    /// bit for bit.
    pub fn numbering(&self, patch: usize) -> Result<Vec<usize>> {
        let mut numbers = memory::filled(self.patch(patch)?.net().point_count(), 0)?;
        for part in self.points.parts(Some(patch)) {
            let (own, owner) = (self.points.part(part, &self.counts), self.points.owner(part));
            let sizes = self.points.part(owner, &self.counts).sizes;
            let source =
                self.points.follow(part, Lattice::packed(self.first_numbers[owner], sizes), sizes);
            own.lattice.for_each_pair(source, own.sizes, |at, number| numbers[at] = number);
        }
        Ok(numbers)
    }

    /// The matrix that takes this model's points to those of `finer`, a refinement of it, with a row or
    /// column for each number. For rational patches it acts on homogeneous points.
    pub fn prolongation(&self, finer: &Self) -> Result<Csr> {
        self.matrix_to(finer, false)
    }

    /// The matrix that takes this model's Cartesian points, or any coefficients of its rational
    /// basis, to those of `finer`, a refinement of it. Since 1.2.
    pub fn rational_prolongation(&self, finer: &Self) -> Result<Csr> {
        self.matrix_to(finer, true)
    }

    fn matrix_to(&self, finer: &Self, is_rational: bool) -> Result<Csr> {
        if self.points != finer.points {
            return Err(Cause::NotNested(
                "the two models do not have the same patches and interfaces",
            )
            .into());
        }
        let mut csr = Csr::with_rows(finer.point_count())?;
        let mut row = Vec::new();
        for (i, (coarse, fine)) in self.patches.iter().zip(&finer.patches).enumerate() {
            let plans = coarse
                .bases()
                .zip(fine.bases())
                .map(|(source, target)| Plan::between(source, target, &DEFAULTS));
            let (plans, numbers) = (
                memory::try_collect(plans).map_err(|error| error.at("patch", i))?,
                self.numbering(i)?,
            );
            let plans = &per_direction(plans.len(), |d| &plans[d])[..plans.len()];
            check::size(
                "the matrix",
                csr.values.len() + Plan::nonzero_count_tensor(plans)?,
                DEFAULT_MAX_VALUES,
            )?;
            memory::reserve(&mut row, coarse.bases().map(|basis| basis.degree + 1).product())?;
            for part in finer.points.parts(Some(i)).filter(|&part| finer.points.owner(part) == part)
            {
                let (own, mut status) = (finer.points.part(part, &finer.counts), Ok(()));
                own.lattice.for_each_pair(own.lattice, own.sizes, |point, _| {
                    Plan::visit_row(plans, point, (0, 1.0), &mut |column, value| {
                        row.push((column, value))
                    });
                    if is_rational && let Some(weights) = coarse.net().weights {
                        let weight: f64 = row.iter().map(|&(k, value)| value * weights[k]).sum();
                        row.iter_mut().for_each(|(k, value)| *value *= weights[*k] / weight);
                    }
                    row.iter_mut().for_each(|(column, _)| *column = numbers[*column]);
                    status = std::mem::replace(&mut status, Ok(())).and(csr.push_row(&mut row));
                });
                status?;
            }
        }
        Ok(csr)
    }
}
