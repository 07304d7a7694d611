//! Points and derivatives.

use super::Curve;
use crate::error::{Cause, Result};
use crate::kernel::evaluate::basis_functions;
use crate::limits::{DEFAULT_MAX_VALUES, MAX_DEGREE, MAX_ORDER};
use crate::{check, memory};

impl Curve {
    /// For each parameter, the point and then its derivatives up to order `derivatives`.
    ///
    /// At a knot the value is the limit from above, except at the end of the domain. A periodic
    /// curve takes any parameter. A derivative too large for a double is an error.
    pub fn evaluate(&self, parameters: &[f64], derivatives: usize) -> Result<Vec<f64>> {
        let mut values = memory::filled(self.evaluation_size(parameters.len(), derivatives)?, 0.0)?;
        let each = (derivatives + 1) * self.net().dim;
        for (index, (&parameter, out)) in
            parameters.iter().zip(values.chunks_exact_mut(each)).enumerate()
        {
            self.evaluate_at(self.basis().locate("parameters", index, parameter)?, out);
        }
        check::evaluated(&values, each)?;
        Ok(values)
    }

    /// The length of what [`evaluate`](Self::evaluate) returns.
    pub(crate) fn evaluation_size(&self, parameters: usize, derivatives: usize) -> Result<usize> {
        if derivatives > MAX_DEGREE {
            return Err(Cause::Choice {
                name: "derivatives",
                value: derivatives,
                rule: "at most 64",
            }
            .into());
        }
        check::size(
            "the evaluation",
            parameters.saturating_mul((derivatives + 1) * self.net().dim),
            DEFAULT_MAX_VALUES,
        )
    }

    /// Adds to the zeros in `out`. With A the weighted points and W the weight, Leibniz's rule gives
    /// C(k) = A(k) / W - sum over i = 1..=k of binomial(k, i) (W(i) / W) C(k - i).
    fn evaluate_at(&self, parameter: f64, out: &mut [f64]) {
        let basis = self.basis();
        let span = basis.span(parameter);
        let net = self.net().slice(span - basis.degree..span + 1);
        let (mut functions, mut weight_ratios, mut weight) =
            ([0.0; MAX_ORDER], [0.0; MAX_ORDER], 1.0);
        for order in 0..out.len() / net.dim {
            let functions = &mut functions[..=basis.degree];
            basis_functions(basis, span, parameter, order, functions);
            if let Some(weights) = net.weights {
                if order == 0 {
                    weight = functions.iter().zip(weights).map(|(function, w)| function * w).sum();
                }
                functions
                    .iter_mut()
                    .zip(weights)
                    .for_each(|(function, w)| *function = *function * w / weight);
                weight_ratios[order] = functions.iter().sum();
            }
            let (lower, value) = out[..(order + 1) * net.dim].split_at_mut(order * net.dim);
            let mut add = |share: f64, point: &[f64]| {
                value.iter_mut().zip(point).for_each(|(sum, x)| *sum += share * x)
            };
            functions
                .iter()
                .zip(net.points.chunks_exact(net.dim))
                .for_each(|(&share, point)| add(share, point));
            if net.weights.is_some() {
                let mut binomial = 1.0;
                for (i, derivative) in (1..=order).zip(lower.rchunks_exact(net.dim)) {
                    binomial = binomial * (order + 1 - i) as f64 / i as f64;
                    add(-binomial * weight_ratios[i], derivative);
                }
            }
        }
    }
}
