//! Checks on numbers and sizes that every layer shares.

use crate::support::error::{Cause, Error, Result};
use crate::support::limits::{MAX_BASES, MAX_DEGREE, MAX_MAGNITUDE, MIN_WEIGHT};
use crate::support::simd::{Cpu, dispatch, scan};

/// The first of `values` that is not in `low..=high`.
fn first_outside(values: &[f64], low: f64, high: f64) -> Option<usize> {
    if dispatch!(Cpu::best(), simd => scan::all_within(simd, values, low, high)) {
        return None;
    }
    values.iter().position(|value| !(low..=high).contains(value))
}

/// Whether all `values` and `weights` are valid, and so far inside the range that no rounding can
/// carry a combination of them out of it.
pub(crate) fn comfortable(values: &[f64], weights: &[f64]) -> bool {
    let least = 2.0 * MIN_WEIGHT;
    let most = MAX_MAGNITUDE / 2.0;
    dispatch!(Cpu::best(), simd => {
        scan::all_within(simd, values, -most, most) && scan::all_within(simd, weights, least, most)
    })
}

/// The error for a `value` that is too large or not finite.
fn out_of_range(name: &'static str, index: usize, value: f64) -> Error {
    if value.is_finite() {
        Cause::TooLarge { name, index, value }.into()
    } else {
        Cause::NotFinite { name, index, value }.into()
    }
}

/// Refuses NaN, infinity and magnitudes above [`MAX_MAGNITUDE`].
pub(crate) fn values(name: &'static str, values: &[f64]) -> Result<()> {
    match first_outside(values, -MAX_MAGNITUDE, MAX_MAGNITUDE) {
        None => Ok(()),
        Some(index) => Err(out_of_range(name, index, values[index])),
    }
}

/// Refuses weights outside `MIN_WEIGHT..=MAX_MAGNITUDE`.
pub(crate) fn weights(name: &'static str, weights: &[f64]) -> Result<()> {
    let Some(index) = first_outside(weights, MIN_WEIGHT, MAX_MAGNITUDE) else {
        return Ok(());
    };
    let value = weights[index];
    Err(if !value.is_finite() || value > 1.0 {
        out_of_range(name, index, value)
    } else if value > 0.0 {
        Cause::TinyWeight { name, index, value }.into()
    } else {
        Cause::Weight { name, index, value }.into()
    })
}

/// Refuses knots that are out of range or that fall.
pub(crate) fn rising(name: &'static str, knots: &[f64]) -> Result<()> {
    values(name, knots)?;
    match knots.windows(2).position(|pair| pair[1] < pair[0]) {
        None => Ok(()),
        Some(i) => {
            Err(Cause::KnotOrder { name, index: i + 1, value: knots[i + 1], previous: knots[i] }
                .into())
        }
    }
}

/// Refuses the results of an evaluation if a derivative has overflowed. Each site has `per_site` values.
pub(crate) fn evaluated(values: &[f64], per_site: usize) -> Result<()> {
    match first_outside(values, f64::MIN, f64::MAX) {
        None => Ok(()),
        Some(index) => Err(Cause::DerivativeOverflow { index: index / per_site }.into()),
    }
}

/// Refuses a tolerance that is negative or not finite.
pub(crate) fn tolerance(name: &'static str, value: f64) -> Result<()> {
    if value.is_finite() && value >= 0.0 {
        return Ok(());
    }
    Err(Cause::Argument { name, value, rule: "finite and not negative" }.into())
}

/// Refuses a degree above [`MAX_DEGREE`].
#[inline]
pub(crate) fn degree(degree: usize) -> Result<usize> {
    if degree > MAX_DEGREE {
        return Err(Cause::DegreeHigh(degree).into());
    }
    Ok(degree)
}

/// Refuses a number of directions that a patch cannot have.
pub(crate) fn basis_count(value: usize) -> Result<()> {
    if !(1..=MAX_BASES).contains(&value) {
        return Err(
            Cause::Choice { name: "the number of directions", value, rule: "1, 2 or 3" }.into()
        );
    }
    Ok(())
}

/// Refuses a count that is not the one needed.
#[inline]
pub(crate) fn count(name: &'static str, found: usize, needed: usize) -> Result<()> {
    if found != needed {
        return Err(Cause::Count { name, found, needed }.into());
    }
    Ok(())
}

/// Refuses a count below the one needed.
#[inline]
pub(crate) fn at_least(name: &'static str, found: usize, needed: usize) -> Result<()> {
    if found < needed {
        return Err(Cause::TooFew { name, found, needed }.into());
    }
    Ok(())
}

/// Refuses a size above `limit`. Sizes are computed with saturating arithmetic, so an overflow
/// arrives here as a size that no address space holds.
#[inline]
pub(crate) fn size(name: &'static str, found: usize, limit: usize) -> Result<usize> {
    if found > isize::MAX as usize / size_of::<f64>() {
        return Err(Cause::Overflow(name).into());
    }
    if found > limit {
        return Err(Cause::Limit { name, found, limit }.into());
    }
    Ok(found)
}

/// The first `needed` elements of an output array, or a refusal if it is shorter.
#[inline]
pub(crate) fn capacity<'a, T>(
    name: &'static str,
    array: &'a mut [T],
    needed: usize,
) -> Result<&'a mut [T]> {
    let found = array.len();
    array.get_mut(..needed).ok_or_else(|| Cause::Capacity { name, found, needed }.into())
}
