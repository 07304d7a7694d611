//! Points and derivatives of a curve or a patch.

use crate::basis::Basis;
use crate::kernel::evaluate::{Derivatives, Functions, Leibniz, Orders, sums};
use crate::storage::{Storage, per_direction, unwritten};
use crate::support::error::{Cause, Result};
use crate::support::limits::{DEFAULT_MAX_VALUES, MAX_DEGREE};
use crate::support::simd::{Cpu, dispatch, scan};
use crate::support::{check, memory};
use std::mem::MaybeUninit;

/// The highest order of derivative that may be asked for.
pub(crate) struct DerivativeLimit {
    highest: usize,
    /// The limit in the words of an error message.
    rule: &'static str,
}

impl DerivativeLimit {
    const OF_CURVE: Self = Self { highest: MAX_DEGREE, rule: "at most 64" };
    pub(crate) const OF_PATCH: Self = Self { highest: 2, rule: "0, 1 or 2" };

    /// Refuses an order of `derivatives` above the limit.
    pub(crate) fn check(&self, derivatives: usize) -> Result<()> {
        if derivatives > self.highest {
            return Err(
                Cause::Choice { name: "derivatives", value: derivatives, rule: self.rule }.into()
            );
        }
        Ok(())
    }
}

/// How many values an evaluation gives.
pub(crate) struct ValueCounts {
    pub(crate) per_site: usize,
    pub(crate) total: usize,
}

impl ValueCounts {
    /// The counts for points of `dim` coordinates, and all their derivatives up to a checked order.
    /// Refuses a `parameter_count` that is not a whole number of sites, and too large a result.
    pub(crate) fn new(
        directions: usize,
        dim: usize,
        parameter_count: usize,
        derivatives: usize,
    ) -> Result<Self> {
        if !parameter_count.is_multiple_of(directions) {
            let name = "parameters";
            return Err(Cause::Ragged { name, found: parameter_count, unit: directions }.into());
        }
        // There are (derivatives + directions) choose (directions) partial derivatives.
        let partials = (1..=directions).fold(1, |count, d| count * (derivatives + d) / d);
        let per_site = partials.saturating_mul(dim);
        let total = (parameter_count / directions).saturating_mul(per_site);
        check::size("the evaluation", total, DEFAULT_MAX_VALUES)?;
        Ok(Self { per_site, total })
    }
}

/// A request whose sizes are checked: one parameter a direction for each site, and the highest order
/// of derivative.
pub(crate) struct Evaluation<'a> {
    spline: &'a Storage,
    parameters: &'a [f64],
    derivatives: usize,
    values_per_site: usize,
    /// The number of values for all sites.
    pub(crate) size: usize,
}

impl<'a> Evaluation<'a> {
    /// A request to a curve, which has derivatives of any order up to the highest degree.
    pub(crate) fn of_curve(
        spline: &'a Storage,
        parameters: &'a [f64],
        derivatives: usize,
    ) -> Result<Self> {
        DerivativeLimit::OF_CURVE.check(derivatives)?;
        Self::new(spline, parameters, derivatives)
    }

    /// A request to a patch, which has derivatives up to the second.
    pub(crate) fn of_patch(
        spline: &'a Storage,
        parameters: &'a [f64],
        derivatives: usize,
    ) -> Result<Self> {
        DerivativeLimit::OF_PATCH.check(derivatives)?;
        Self::new(spline, parameters, derivatives)
    }

    /// A request whose order of `derivatives` has been checked.
    fn new(spline: &'a Storage, parameters: &'a [f64], derivatives: usize) -> Result<Self> {
        let counts = ValueCounts::new(
            spline.basis_count(),
            spline.net().dim,
            parameters.len(),
            derivatives,
        )?;
        Ok(Self {
            spline,
            parameters,
            derivatives,
            values_per_site: counts.per_site,
            size: counts.total,
        })
    }

    /// The values, in a new array.
    pub(crate) fn to_vec(&self) -> Result<Vec<f64>> {
        let mut values = memory::unwritten(self.size)?;
        self.write(&mut values)?;
        // SAFETY: `write` has succeeded, so it has written all `size` values.
        Ok(unsafe { values.assume_init() }.into_vec())
    }

    /// Whether writing can fail after it has begun, since a derivative overflows.
    pub(crate) fn may_overflow(&self) -> bool {
        self.derivatives > 0
    }

    /// Fills `out`, which has [`size`](Self::size) values and need not be initialised. If it succeeds,
    /// every value is written.
    pub(crate) fn write(&self, out: &mut [MaybeUninit<f64>]) -> Result<()> {
        if out.len() != self.size {
            return Err(Cause::Internal.into());
        }
        let cpu = Cpu::best();
        let net = self.spline.net();
        let directions = self.spline.basis_count();
        let bases = &per_direction(directions, |d| self.spline.basis(d))[..directions];
        let strides = per_direction(directions, |d| self.spline.stride(d));
        self.check_parameters(bases)?;
        let wanted = self.wanted()?;
        let site_count = self.parameters.len() / directions;
        let mut functions = memory::try_collect(
            bases.iter().map(|basis| Functions::new(basis.degree, self.derivatives, site_count)),
        )?;

        // The sites go in batches, whose basis functions stay in the cache.
        let batches = self.parameters.chunks(Functions::SITES * directions);
        let outputs = out.chunks_mut(Functions::SITES * self.values_per_site);
        for (batch, output) in batches.zip(outputs) {
            compute_functions(cpu, bases, batch, &mut functions)?;
            sums(cpu, &functions, strides, &net, &wanted, unwritten::cleared(output));
        }
        if !self.may_overflow() {
            return Ok(());
        }
        // SAFETY: there are as many batches as outputs, so the loop has written all of `out`.
        let values = unsafe { std::slice::from_raw_parts(out.as_ptr().cast::<f64>(), out.len()) };
        check::evaluated(values, self.values_per_site)
    }

    /// Refuses a parameter that is not finite, or outside the domain of a basis that is not periodic.
    fn check_parameters(&self, bases: &[Basis<'_>]) -> Result<()> {
        // One quick scan settles it if all parameters lie in what the domains have in common.
        let mut low = f64::MIN;
        let mut high = f64::MAX;
        for (start, end) in bases.iter().map(Basis::domain) {
            low = low.max(start);
            high = high.min(end);
        }
        if dispatch!(Cpu::best(), simd => scan::all_within(simd, self.parameters, low, high)) {
            return Ok(());
        }
        for (index, (&value, basis)) in self.parameters.iter().zip(bases.iter().cycle()).enumerate()
        {
            basis.locate("parameters", index, value)?;
        }
        Ok(())
    }

    /// The derivatives to find, and the terms that a rational spline needs for them.
    fn wanted(&self) -> Result<Derivatives> {
        let orders = partial_orders(self.spline.basis_count(), self.derivatives)?;
        let is_rational = self.spline.net().weights.is_some();
        let terms = if is_rational { leibniz_terms(&orders)? } else { Vec::new() };
        Ok(Derivatives { orders, terms })
    }
}

/// The partial derivatives in so many `directions`, up to the order `derivatives`: by rising total order,
/// and within one by falling order in the first direction.
pub(crate) fn partial_orders(directions: usize, derivatives: usize) -> Result<Vec<Orders>> {
    let mut orders = memory::with_capacity(derivatives * directions + 1)?;
    for total in 0..=derivatives {
        for first in (0..=total).rev() {
            for second in (0..=total - first).rev() {
                let partial = [first, second, total - first - second];
                if partial[directions..].iter().all(|&order| order == 0) {
                    memory::push(&mut orders, partial)?;
                }
            }
        }
    }
    Ok(orders)
}

/// Computes the `functions` of each of `bases` at one `batch` of sites, whose parameters are checked.
#[inline]
fn compute_functions(
    cpu: Cpu,
    bases: &[Basis<'_>],
    batch: &[f64],
    functions: &mut [Functions],
) -> Result<()> {
    if bases.len() == 1 && !bases[0].periodic {
        functions[0].compute(cpu, &bases[0], batch);
        return Ok(());
    }
    let parameters = &mut [0.0; Functions::SITES][..batch.len() / bases.len()];
    for (direction, basis) in bases.iter().enumerate() {
        for (parameter, site) in parameters.iter_mut().zip(batch.chunks_exact(bases.len())) {
            *parameter = site[direction];
        }
        if basis.periodic {
            // Bring each parameter into the domain by whole periods.
            for parameter in parameters.iter_mut() {
                *parameter = basis.locate("parameters", 0, *parameter)?;
            }
        }
        functions[direction].compute(cpu, basis, parameters);
    }
    Ok(())
}

/// The mixed terms of Leibniz's rule for the weight times the point, by which a rational spline's
/// derivatives of these `orders` are found. Each pairs a derivative of the weight with the derivative
/// of the point that makes up the order. Terms in which either is not differentiated are left out.
fn leibniz_terms(orders: &[Orders]) -> Result<Vec<Leibniz>> {
    let mut terms = Vec::new();
    for (of, whole) in orders.iter().enumerate() {
        for (weight, part) in orders.iter().enumerate().take(of).skip(1) {
            let completes = |rest: &Orders| (0..rest.len()).all(|d| part[d] + rest[d] == whole[d]);
            if let Some(lower) = orders.iter().position(completes) {
                let binomial = whole.iter().zip(part).map(|(&n, &k)| binomial(n, k)).product();
                memory::push(&mut terms, Leibniz { of, weight, lower, binomial })?;
            }
        }
    }
    Ok(terms)
}

/// The number of ways to choose `k` things of `n`.
fn binomial(n: usize, k: usize) -> f64 {
    (0..k).fold(1.0, |value, i| value * (n - i) as f64 / (i + 1) as f64)
}
