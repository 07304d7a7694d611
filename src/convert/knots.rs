//! Knots with multiplicities (STEP, OpenCASCADE) and the short vector (openNURBS).

use crate::basis::{Basis, Run, expand, runs};
use crate::support::error::{Cause, Result};
use crate::support::limits::{DEFAULT_MAX_VALUES, MAX_ORDER};
use crate::support::{check, memory};

/// The vector in which each of the strictly rising `values` occurs `multiplicities` times.
pub fn knots_from_multiplicities(values: &[f64], multiplicities: &[usize]) -> Result<Vec<f64>> {
    check::count("the number of multiplicities", multiplicities.len(), values.len())?;
    check::rising("values", values)?;
    if let Some(i) = values.windows(2).position(|pair| pair[0] == pair[1]) {
        return Err(Cause::KnotOrder {
            name: "values",
            index: i + 1,
            value: values[i + 1],
            previous: values[i],
        }
        .into());
    }
    let mut total = 0_usize;
    for (index, &found) in multiplicities.iter().enumerate() {
        if found == 0 {
            let cause = Cause::Choice { name: "the multiplicity", value: 0, rule: "at least 1" };
            return Err(crate::Error::from(cause).at("knot", index));
        }
        if found > MAX_ORDER {
            let value = values[index];
            return Err(Cause::Multiplicity { index, value, found, limit: MAX_ORDER }.into());
        }
        total = total.saturating_add(found);
    }
    check::size("the knots", total, DEFAULT_MAX_VALUES)?;
    memory::collect(expand(
        values.iter().zip(multiplicities).map(|(&knot, &times)| Run::new(knot, times)),
    ))
}

/// The distinct values of `knots`, compared exactly, and how often each occurs.
pub fn knots_to_multiplicities(knots: &[f64]) -> Result<(Vec<f64>, Vec<usize>)> {
    check::rising("knots", knots)?;
    let values = memory::collect(runs(knots).map(|run| run.knot))?;
    let multiplicities = memory::collect(runs(knots).map(|run| run.multiplicity))?;
    Ok((values, multiplicities))
}

/// The full vector for `short`, a basis whose knots lack the first and the last.
///
/// Those two do not affect the shape. They continue the period if the basis is periodic, and
/// otherwise repeat their neighbours.
pub fn knots_from_short(short: Basis<'_>) -> Result<Vec<f64>> {
    let degree = check::degree(short.degree)?;
    let knots = short.knots;
    if degree == 0 {
        return Err(Cause::Unsupported("a short knot vector needs a degree of at least 1").into());
    }
    check::at_least("knot_count", knots.len(), 2 * degree)?;
    check::rising("knots", knots)?;
    let mut full = with_ends_repeated(knots)?;
    let last = full.len() - 1;
    let (start, end) = short.with_knots(&full).domain();
    let knots_per_period = knots.iter().filter(|&knot| (start..end).contains(knot)).count();
    // A seam of multiplicity p looks clamped in the short vector, and is taken so.
    if short.periodic && start < end && knots[0] < start {
        full[0] = (full[knots_per_period] - (end - start)).min(full[1]);
        full[last] = (full[last - knots_per_period] + (end - start)).max(full[last - 1]);
    }
    short.with_knots(&full).validate()?;
    Ok(full)
}

/// `knots`, which are not empty, with one more copy of the first and of the last.
pub(super) fn with_ends_repeated(knots: &[f64]) -> Result<Vec<f64>> {
    let first = knots[0];
    let last = knots[knots.len() - 1];
    memory::collect([first].into_iter().chain(knots.iter().copied()).chain([last]))
}

/// The knots of `basis` without the first and the last.
pub fn knots_to_short(basis: Basis<'_>) -> Result<&[f64]> {
    basis.validate()?;
    if basis.degree == 0 {
        return Err(Cause::Unsupported("a short knot vector needs a degree of at least 1").into());
    }
    Ok(&basis.knots[1..basis.knots.len() - 1])
}
