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
    let pairs = values.len().saturating_sub(gap);
    if pairs == 0 {
        return 0;
    }
    // The last vector is never empty, so that its load has a real address.
    let whole = (pairs - 1) / S::WIDTH * S::WIDTH;
    let lows = &values[..pairs];
    let highs = &values[gap..][..pairs];
    let last_lows = simd.load_padded(&lows[whole..], 0.0);
    let last_highs = simd.load_padded(&highs[whole..], 1.0);
    let mut count = test(last_lows, last_highs).to_bitmask().count_ones() as usize;
    for (low, high) in lows[..whole].chunks_exact(S::WIDTH).zip(highs.chunks_exact(S::WIDTH)) {
        let passed = test(S::f64s::from_slice(simd, low), S::f64s::from_slice(simd, high));
        count += passed.to_bitmask().count_ones() as usize;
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

/// Whether all `values` lie in `low..=high`.
#[inline(always)]
pub(crate) fn all_within<S: Lanes>(simd: S, values: &[f64], low: f64, high: f64) -> bool {
    if values.is_empty() {
        return true;
    }
    let (whole, last) = values.split_at((values.len() - 1) / S::WIDTH * S::WIDTH);
    let last = simd.load_padded(last, low);
    let mut inside = last.simd_ge(low) & last.simd_le(high);
    for chunk in whole.chunks_exact(S::WIDTH) {
        let vector = S::f64s::from_slice(simd, chunk);
        inside &= vector.simd_ge(low) & vector.simd_le(high);
    }
    inside.all_true()
}

/// The least and the greatest of one or more `values`.
#[inline(always)]
pub(crate) fn extremes<S: Lanes>(simd: S, values: &[f64]) -> (f64, f64) {
    let (whole, last) = values.split_at((values.len() - 1) / S::WIDTH * S::WIDTH);
    let [mut low, mut high] = [simd.load_padded(last, last[0]); 2];
    for chunk in whole.chunks_exact(S::WIDTH) {
        let vector = S::f64s::from_slice(simd, chunk);
        low = low.min(vector);
        high = high.max(vector);
    }
    (low.reduce_min(), high.reduce_max())
}
