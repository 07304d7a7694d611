//! The matrices that take a model's numbered points to those of a finer model.

use super::Multipatch;
use crate::plan::{Csr, Plan};
use crate::spline::patch::Patch;
use crate::storage::per_direction;
use crate::support::error::{Cause, Result};
use crate::support::limits::DEFAULT_MAX_VALUES;
use crate::support::options::DEFAULTS;
use crate::support::{check, memory};

/// The functions whose coefficients a prolongation acts on.
#[derive(Clone, Copy, PartialEq)]
enum Functions {
    BSplines,
    /// The B-splines times their weights, over the sum of those products.
    Rational,
}

impl Multipatch {
    /// The matrix that takes this model's points to those of `finer`, a refinement of it, with a row or
    /// column for each number.
    ///
    /// For rational patches it acts on homogeneous points, so it applies only if each number has one
    /// weight. That can fail at a pole, and round a loop of patches.
    /// [`rational_prolongation`](Self::rational_prolongation) always applies.
    pub fn prolongation(&self, finer: &Self) -> Result<Csr> {
        self.matrix_to(finer, Functions::BSplines)
    }

    /// The matrix that takes this model's Cartesian points, or any coefficients of its rational basis,
    /// to those of `finer`, a refinement of it. Since 1.2.
    ///
    /// In each patch it is W_fine⁻¹ P W_coarse, where P is the matrix of the B-splines and W has the
    /// weights on its diagonal. The columns of one number are summed, and each row sums to 1.
    pub fn rational_prolongation(&self, finer: &Self) -> Result<Csr> {
        self.matrix_to(finer, Functions::Rational)
    }

    /// The prolongation of `functions`. Each row comes from the patch that owns its point.
    fn matrix_to(&self, finer: &Self, functions: Functions) -> Result<Csr> {
        if self.topology.points != finer.topology.points {
            let reason = "the two models do not have the same patches and interfaces";
            return Err(Cause::NotNested(reason).into());
        }
        let mut matrix = Csr::with_rows(finer.point_count())?;
        let mut row = Vec::new();
        for (index, (coarse, fine)) in self.patches.iter().zip(&finer.patches).enumerate() {
            let plans = plans_between(coarse, fine).map_err(|error| error.at("patch", index))?;
            let plans = &per_direction(plans.len(), |d| &plans[d])[..plans.len()];
            let entries = matrix.values.len() + Plan::nonzero_count_tensor(plans)?;
            check::size("the matrix", entries, DEFAULT_MAX_VALUES)?;
            memory::reserve(&mut row, coarse.bases().map(|basis| basis.degree + 1).product())?;

            let numbers = self.numbering(index)?;
            let weights = coarse.net().weights.filter(|_| functions == Functions::Rational);
            for point in finer.numbering.owned_points(index, &finer.topology.points) {
                Plan::visit_row(plans, point, (0, 1.0), &mut |column, value| {
                    row.push((column, value))
                });
                if let Some(weights) = weights {
                    make_rational(&mut row, weights);
                }
                for (column, _) in &mut row {
                    *column = numbers[*column];
                }
                matrix.push_row(&mut row)?;
            }
        }
        Ok(matrix)
    }
}

/// For each direction, the plan that takes `coarse` to `fine`.
fn plans_between(coarse: &Patch, fine: &Patch) -> Result<Vec<Plan>> {
    let pairs = coarse.bases().zip(fine.bases());
    memory::try_collect(pairs.map(|(source, target)| Plan::between(source, target, &DEFAULTS)))
}

/// Turns a `row` of P, as columns and values, into that of W_fine⁻¹ P W_coarse. The fine weight is
/// the row times the coarse `weights`, so a common factor in the finer model's does not matter.
fn make_rational(row: &mut Vec<(usize, f64)>, weights: &[f64]) {
    let fine_weight: f64 = row.iter().map(|&(column, value)| value * weights[column]).sum();
    for (column, value) in row.iter_mut() {
        *value = *value * weights[*column] / fine_weight;
    }
    // An entry can underflow, and the matrix stores no zeros.
    row.retain(|&(_, value)| value != 0.0);
}
