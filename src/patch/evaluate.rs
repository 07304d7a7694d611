//! Points and first partial derivatives.

use super::Patch;
use crate::error::{Cause, Result};
use crate::kernel::evaluate::basis_functions;
use crate::limits::{DEFAULT_MAX_VALUES, MAX_BASES, MAX_ORDER};
use crate::{check, memory};

/// The basis functions of one direction that are alive at a parameter.
#[derive(Clone, Copy)]
struct Alive {
    first: usize,
    count: usize,
    /// How many points apart its neighbours are.
    stride: usize,
    values: [f64; MAX_ORDER],
    slopes: [f64; MAX_ORDER],
}

impl Patch {
    /// Evaluates at `parameters`, one for each direction of each site. A site gives its point and,
    /// if `derivatives` is 1, its partial derivative in each direction.
    pub fn evaluate(&self, parameters: &[f64], derivatives: usize) -> Result<Vec<f64>> {
        let (directions, dim) = (self.bases().len(), self.net().dim);
        let mut values = memory::filled(self.evaluation_size(parameters.len(), derivatives)?, 0.0)?;
        let each = (1 + derivatives * directions) * dim;
        // A direction that the patch lacks has one function, equal to 1.
        let mut alive = [Alive {
            first: 0,
            count: 1,
            stride: 0,
            values: [1.0; MAX_ORDER],
            slopes: [0.0; MAX_ORDER],
        }; MAX_BASES];
        for (site, out) in values.chunks_exact_mut(each).enumerate() {
            let mut stride = 1;
            for ((basis, alive), index) in self.bases().zip(&mut alive).zip(site * directions..) {
                let parameter = basis.locate("parameters", index, parameters[index])?;
                let span = basis.span(parameter);
                (alive.first, alive.count, alive.stride) =
                    (span - basis.degree, basis.degree + 1, stride);
                basis_functions(basis, span, parameter, 0, &mut alive.values);
                if derivatives > 0 {
                    basis_functions(basis, span, parameter, 1, &mut alive.slopes);
                }
                stride *= basis.point_count();
            }
            self.evaluate_at(&alive, out);
        }
        check::evaluated(&values, each)?;
        Ok(values)
    }

    /// The length of what [`evaluate`](Self::evaluate) returns.
    pub(crate) fn evaluation_size(&self, parameters: usize, derivatives: usize) -> Result<usize> {
        let directions = self.bases().len();
        if derivatives > 1 {
            return Err(
                Cause::Choice { name: "derivatives", value: derivatives, rule: "0 or 1" }.into()
            );
        }
        if !parameters.is_multiple_of(directions) {
            return Err(
                Cause::Ragged { name: "parameters", found: parameters, unit: directions }.into()
            );
        }
        check::size(
            "the evaluation",
            (parameters / directions)
                .saturating_mul((1 + derivatives * directions) * self.net().dim),
            DEFAULT_MAX_VALUES,
        )
    }

    /// Adds to the zeros in `out`. A partial derivative is the sum of (N' w / W) (P - S), with S
    /// the point and W its weight.
    fn evaluate_at(&self, [u, v, w]: &[Alive; MAX_BASES], out: &mut [f64]) {
        let net = self.net();
        let terms = (0..w.count)
            .flat_map(|k| (0..v.count).flat_map(move |j| (0..u.count).map(move |i| (i, j, k))));
        let terms = terms.map(|(i, j, k)| {
            let (a, b, c) = (u.values[i], v.values[j], w.values[k]);
            let index =
                (u.first + i) * u.stride + (v.first + j) * v.stride + (w.first + k) * w.stride;
            (index, a * b * c, [u.slopes[i] * b * c, a * v.slopes[j] * c, a * b * w.slopes[k]])
        });
        let weight: f64 = terms.clone().map(|(index, value, _)| value * net.weight(index)).sum();
        let (point, partials) = out.split_at_mut(net.dim);
        for (index, value, _) in terms.clone() {
            let share = value * net.weight(index) / weight;
            point.iter_mut().zip(net.point(index)).for_each(|(sum, x)| *sum += share * x);
        }
        for (direction, partial) in partials.chunks_exact_mut(net.dim).enumerate() {
            for (index, _, slopes) in terms.clone() {
                let share = slopes[direction] * net.weight(index) / weight;
                partial
                    .iter_mut()
                    .zip(net.point(index))
                    .zip(&*point)
                    .for_each(|((sum, x), at)| *sum += share * (x - at));
            }
        }
    }
}
