//! Passes over sorted knots, written without data-dependent branches: on irregular knots a
//! mispredicted branch costs more than computing a control point.

use crate::limits::MAX_ORDER;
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
        let high = simd.load_padded(&knots[gap..][i..pairs], 1.0);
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

/// Writes `knots` with every multiplicity raised by `raise_by`. It may spill a few values into the
/// rest of `out`.
#[inline(always)]
pub(super) fn elevate(knots: &[f64], raise_by: usize, out: &mut [f64]) {
    match raise_by {
        0 => out[..knots.len()].copy_from_slice(knots),
        1 => elevate_by_runs::<2>(knots, raise_by, out),
        2..4 => elevate_by_runs::<4>(knots, raise_by, out),
        4..8 => elevate_by_runs::<8>(knots, raise_by, out),
        _ => elevate_by_runs::<MAX_ORDER>(knots, raise_by, out),
    }
}

/// Every knot is written `RUN` times, and the next overwrites what was not its to keep.
#[inline(always)]
fn elevate_by_runs<const RUN: usize>(knots: &[f64], raise_by: usize, out: &mut [f64]) {
    let (mut at, mut previous) = (0, knots.first().copied().unwrap_or_default());
    for &knot in knots {
        at += select_unpredictable(previous < knot, raise_by, 0);
        match out[at..].first_chunk_mut::<RUN>() {
            Some(run) => *run = [knot; RUN],
            None => out[at..].fill(knot),
        }
        (at, previous) = (at + 1, knot);
    }
}

/// `out.fill(knot)`, in a fixed number of stores for the lengths of common ends.
#[inline(always)]
pub(super) fn fill(out: &mut [f64], knot: f64) {
    match out.len() {
        length @ 4..=8 => [0, length - 4].into_iter().for_each(|at| out[at..at + 4].fill(knot)),
        _ => out.fill(knot),
    }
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
