//! Tests on whole arrays, with no early exit and no scalar tail. They say only whether all is well;
//! finding the value at fault is left to slower code.

use super::Lanes;
use fearless_simd::prelude::*;

/// How many pairs `(values[i], values[i + gap])` pass `test`, which must fail on a pair (0, 1).
#[inline(always)]
fn count_pairs<S: Lanes>(
    simd: S,
    values: &[f64],
    gap: usize,
    test: impl Fn(S::f64s, S::f64s) -> S::mask64s,
) -> usize {
    let (mut lows, mut highs) =
        (&values[..values.len().saturating_sub(gap)], &values[gap.min(values.len())..]);
    let mut count = 0;
    while !lows.is_empty() {
        let passed = test(simd.load_padded(lows, 0.0), simd.load_padded(&highs[..lows.len()], 1.0));
        count += passed.to_bitmask().count_ones() as usize;
        let step = S::WIDTH.min(lows.len());
        (lows, highs) = (&lows[step..], &highs[step..]);
    }
    count
}

/// How many of the sorted `values` equal the one `gap` places later.
#[inline(always)]
pub(crate) fn count_repeats<S: Lanes>(simd: S, values: &[f64], gap: usize) -> usize {
    count_pairs(
        simd,
        values,
        gap,
        #[inline(always)]
        |low, high| low.simd_eq(high),
    )
}

/// Whether `values` never fall, and hold no NaN beside another value.
#[inline(always)]
pub(crate) fn is_sorted<S: Lanes>(simd: S, values: &[f64]) -> bool {
    count_pairs(
        simd,
        values,
        1,
        #[inline(always)]
        |low, high| !low.simd_le(high),
    ) == 0
}

/// Whether all `values` lie in `low..=high`, which holds 1.
#[inline(always)]
pub(crate) fn all_within<S: Lanes>(simd: S, values: &[f64], low: f64, high: f64) -> bool {
    let mut inside = simd.splat(1.0).simd_eq(1.0);
    for chunk in values.chunks(S::WIDTH) {
        let vector = simd.load_padded(chunk, 1.0);
        inside &= vector.simd_ge(low) & vector.simd_le(high);
    }
    inside.all_true()
}
