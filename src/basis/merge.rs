//! Passes over sorted knots, written without data-dependent branches: on irregular knots a
//! mispredicted branch costs more than computing a control point.

use super::count_to;
use crate::simd::{Cpu, Lanes, dispatch};
use fearless_simd::prelude::*;
use std::hint::select_unpredictable;

/// How many pairs `(knots[i], knots[i + gap])` pass `test`, which must fail on a pair (0, 1).
#[inline(always)]
fn count_pairs<S: Lanes>(
    simd: S,
    knots: &[f64],
    gap: usize,
    test: impl Fn(S::f64s, S::f64s) -> S::mask64s,
) -> usize {
    let pairs = knots.len().saturating_sub(gap);
    let mut count = 0;
    let mut i = 0;
    while i < pairs {
        let low = simd.load_padded(&knots[i..pairs], 0.0);
        let high = simd.load_padded(&knots[i + gap..], 1.0);
        count += test(low, high).to_bitmask().count_ones() as usize;
        i += S::WIDTH;
    }
    count
}

/// How many of the sorted `knots` equal the one `gap` places later.
#[inline]
pub(super) fn count_repeats(cpu: Cpu, knots: &[f64], gap: usize) -> usize {
    dispatch!(cpu, simd => count_pairs(simd, knots, gap, #[inline(always)] |low, high| low.simd_eq(high)))
}

/// Whether `knots` never fall, and hold no NaN beside another value.
#[inline]
pub(super) fn is_sorted(cpu: Cpu, knots: &[f64]) -> bool {
    dispatch!(cpu, simd => count_pairs(simd, knots, 1, #[inline(always)] |low, high| !low.simd_le(high)))
        == 0
}

/// Writes `knots` with every multiplicity raised by `raise_by`, and repeats the last value to
/// the end of `out`.
#[inline]
pub(super) fn elevate(cpu: Cpu, knots: &[f64], raise_by: usize, out: &mut [f64]) {
    dispatch!(cpu, simd => elevate_with(simd, knots, raise_by, out));
}

#[inline(always)]
fn elevate_with<S: Lanes>(simd: S, knots: &[f64], raise_by: usize, out: &mut [f64]) {
    // Every knot is written as a whole run; the next one overwrites what was not its to keep.
    let run = (raise_by + 1).next_multiple_of(S::WIDTH);
    let mut at = 0;
    for pair in knots.windows(2) {
        let mut written = 0;
        while written < run {
            simd.store_fitting(
                simd.splat(pair[0]),
                out.get_mut(at + written..).unwrap_or_default(),
            );
            written += S::WIDTH;
        }
        at += 1 + select_unpredictable(pair[0] < pair[1], raise_by, 0);
    }
    while at < out.len() {
        simd.store_fitting(simd.splat(knots[knots.len() - 1]), &mut out[at..]);
        at += S::WIDTH;
    }
}

/// Writes the union of `old` and a few `new` knots, copying whole stretches of `old`.
pub(super) fn splice(mut old: &[f64], new: &[f64], mut out: &mut [f64]) {
    for &knot in new {
        let (before, after) = old.split_at(count_to(old, knot));
        out[..before.len()].copy_from_slice(before);
        out[before.len()] = knot;
        (old, out) = (after, &mut out[before.len() + 1..]);
    }
    out.copy_from_slice(old);
}

/// Merges `new` with the sorted knots at `out[new.len()..]`, in place.
#[inline]
pub(super) fn merge(cpu: Cpu, new: &[f64], out: &mut [f64]) {
    dispatch!(cpu, simd => merge_with(simd, new, out));
}

/// One vector of output a step. The smaller of each old knot and its mirror among the new ones
/// are the next outputs, in bitonic order. Writing never overtakes reading, because the gap
/// between them is the number of new knots still to come.
#[inline(always)]
fn merge_with<S: Lanes>(simd: S, mut new: &[f64], out: &mut [f64]) {
    let mut at = 0;
    while !new.is_empty() {
        let old = simd.load_padded(&out[at + new.len()..], f64::INFINITY);
        let mirrored = simd.load_padded(new, f64::INFINITY).reverse();
        let taken = mirrored.simd_lt(old).to_bitmask().count_ones() as usize;
        let mut next = old.min(mirrored);
        for stride in [4, 2, 1] {
            if stride < S::WIDTH {
                let partner = S::f64s::from_fn(simd, |lane| next[lane ^ stride]);
                let (low, high) = (next.min(partner), next.max(partner));
                next =
                    S::f64s::from_fn(
                        simd,
                        |lane| if lane & stride == 0 { low[lane] } else { high[lane] },
                    );
            }
        }
        simd.store_fitting(next, &mut out[at..]);
        new = &new[taken..];
        at += S::WIDTH;
    }
}
