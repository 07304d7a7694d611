//! Points and derivatives of a curve or a patch.

use crate::basis::Basis;
use crate::kernel::evaluate::{Derivatives, Functions, Leibniz, Orders, sums};
use crate::storage::{Storage, per_direction};
use crate::support::error::{Cause, Result};
use crate::support::limits::{DEFAULT_MAX_VALUES, MAX_DEGREE};
use crate::support::simd::{Cpu, dispatch, scan};
use crate::support::{check, memory};

/// A checked request: one parameter a direction for each site, and the highest order of derivative.
pub(crate) struct Evaluation<'a> {
    spline: &'a Storage,
    parameters: &'a [f64],
    derivatives: usize,
    /// The values for one site.
    each: usize,
    /// The values for all.
    pub(crate) size: usize,
}

impl<'a> Evaluation<'a> {
    /// The highest order of derivative for a patch, and the rule that says so.
    pub(crate) const OF_PATCH: (usize, &'static str) = (2, "0, 1 or 2");

    pub(crate) fn of_curve(
        spline: &'a Storage,
        parameters: &'a [f64],
        derivatives: usize,
    ) -> Result<Self> {
        Self::new(spline, parameters, derivatives, (MAX_DEGREE, "at most 64"))
    }

    pub(crate) fn of_patch(
        spline: &'a Storage,
        parameters: &'a [f64],
        derivatives: usize,
    ) -> Result<Self> {
        Self::new(spline, parameters, derivatives, Self::OF_PATCH)
    }

    fn new(
        spline: &'a Storage,
        parameters: &'a [f64],
        derivatives: usize,
        most: (usize, &'static str),
    ) -> Result<Self> {
        let (each, size) = value_counts(
            spline.basis_count(),
            spline.net().dim,
            parameters.len(),
            derivatives,
            most,
        )?;
        Ok(Self { spline, parameters, derivatives, each, size })
    }

    pub(crate) fn to_vec(&self) -> Result<Vec<f64>> {
        let mut values = memory::zeros(self.size)?;
        self.write(&mut values).map(|()| values)
    }

    /// Whether [`write`](Self::write) can fail after it has written, since a derivative overflows.
    pub(crate) fn may_overflow(&self) -> bool {
        self.derivatives > 0
    }

    /// Fills `out`, which has [`size`](Self::size) values.
    pub(crate) fn write(&self, out: &mut [f64]) -> Result<()> {
        let (cpu, count, net) = (Cpu::best(), self.spline.basis_count(), self.spline.net());
        let bases = &per_direction(count, |d| self.spline.basis(d))[..count];
        self.check_parameters(bases)?;
        let (wanted, strides) = (self.wanted()?, per_direction(count, |d| self.spline.stride(d)));
        let sites = self.parameters.len() / count;
        let mut functions = memory::try_collect(
            bases.iter().map(|basis| Functions::new(basis.degree, self.derivatives, sites)),
        )?;
        let mut own = [0.0; Functions::SITES];
        for (chunk, out) in self
            .parameters
            .chunks(Functions::SITES * count)
            .zip(out.chunks_mut(Functions::SITES * self.each))
        {
            for (d, (basis, functions)) in bases.iter().zip(&mut functions).enumerate() {
                if count == 1 && !basis.periodic {
                    functions.compute(cpu, basis, chunk);
                    continue;
                }
                let own = &mut own[..chunk.len() / count];
                own.iter_mut()
                    .zip(chunk.chunks_exact(count))
                    .for_each(|(slot, site)| *slot = site[d]);
                if basis.periodic {
                    own.iter_mut().try_for_each(|x| {
                        basis.locate("parameters", 0, *x).map(|inside| *x = inside)
                    })?;
                }
                functions.compute(cpu, basis, own);
            }
            sums(cpu, &functions, strides, &net, &wanted, out);
        }
        if self.may_overflow() { check::evaluated(out, self.each) } else { Ok(()) }
    }

    fn check_parameters(&self, bases: &[Basis<'_>]) -> Result<()> {
        let domains = bases.iter().map(Basis::domain);
        let (low, high) = domains
            .fold((f64::MIN, f64::MAX), |(low, high), own| (low.max(own.0), high.min(own.1)));
        if dispatch!(Cpu::best(), simd => scan::all_within(simd, self.parameters, low, high)) {
            return Ok(());
        }
        let mut all = self.parameters.iter().zip(bases.iter().cycle()).enumerate();
        all.try_for_each(|(index, (&value, basis))| {
            basis.locate("parameters", index, value).map(drop)
        })
    }

    /// The derivatives by rising total order, and within one by falling order in the first direction.
    fn wanted(&self) -> Result<Derivatives> {
        let count = self.spline.basis_count();
        let of_total = |total: usize| {
            (0..=total)
                .rev()
                .flat_map(move |u| (0..=total - u).rev().map(move |v| [u, v, total - u - v]))
        };
        let exists = |orders: &Orders| orders[count..].iter().all(|&order| order == 0);
        let orders = memory::collect((0..=self.derivatives).flat_map(of_total).filter(exists))?;
        let binomial = |n: usize, k: usize| {
            (0..k).fold(1.0, |value, i| value * (n - i) as f64 / (i + 1) as f64)
        };
        let rational = if self.spline.net().weights.is_some() { orders.len() } else { 0 };
        let pairs = (1..rational).flat_map(|of| (1..of).map(move |weight| (of, weight)));
        let terms = memory::collect(pairs.filter_map(|(of, weight)| {
            let (a, b) = (orders[of], orders[weight]);
            let lower = orders.iter().position(|c| (0..count).all(|d| b[d] + c[d] == a[d]))?;
            Some(Leibniz {
                of,
                weight,
                lower,
                binomial: (0..count).map(|d| binomial(a[d], b[d])).product(),
            })
        }))?;
        Ok(Derivatives { orders, terms })
    }
}

/// The values for one site, and for all the `parameters`, if `derivatives` is at most `most`.
pub(crate) fn value_counts(
    directions: usize,
    dim: usize,
    parameters: usize,
    derivatives: usize,
    (most, rule): (usize, &'static str),
) -> Result<(usize, usize)> {
    if derivatives > most {
        return Err(Cause::Choice { name: "derivatives", value: derivatives, rule }.into());
    }
    if !parameters.is_multiple_of(directions) {
        return Err(
            Cause::Ragged { name: "parameters", found: parameters, unit: directions }.into()
        );
    }
    let each =
        (1..=directions).fold(1, |count, d| count * (derivatives + d) / d).saturating_mul(dim);
    Ok((
        each,
        check::size(
            "the evaluation",
            (parameters / directions).saturating_mul(each),
            DEFAULT_MAX_VALUES,
        )?,
    ))
}
