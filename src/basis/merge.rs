//! Passes over sorted knots, written without data-dependent branches: on irregular knots a
//! mispredicted branch costs more than computing a control point.

use crate::support::limits::MAX_ORDER;
use crate::support::simd::Lanes;
use fearless_simd::prelude::*;
use std::hint::select_unpredictable;

/// Writes `knots` with every multiplicity raised by `raise_by`, which makes `length` knots. It may
/// spill a few values into the rest of `out`.
#[inline(always)]
pub(super) fn elevate(knots: &[f64], raise_by: usize, length: usize, out: &mut [f64]) {
    match raise_by {
        0 => out[..knots.len()].copy_from_slice(knots),
        1 => elevate_by_runs::<2>(knots, 1, length, out),
        2 => elevate_by_runs::<3>(knots, 2, length, out),
        3..8 => elevate_by_runs::<8>(knots, raise_by, length, out),
        _ => elevate_by_runs::<MAX_ORDER>(knots, raise_by, length, out),
    }
}

/// [`elevate`] for a raise below `RUN`. Every knot is written `RUN` times, and the next knot
/// overwrites the copies that are too many.
#[inline(always)]
fn elevate_by_runs<const RUN: usize>(
    knots: &[f64],
    raise_by: usize,
    length: usize,
    out: &mut [f64],
) {
    if raise_by + 1 == RUN && length == RUN * knots.len() {
        // All the knots are simple.
        let (runs, _) = out.as_chunks_mut();
        for (run, &knot) in runs.iter_mut().zip(knots) {
            *run = [knot; RUN];
        }
        return;
    }
    let mut at = 0;
    let mut previous = knots.first().copied().unwrap_or_default();
    for &knot in knots {
        at += select_unpredictable(previous < knot, raise_by, 0);
        match out[at..].first_chunk_mut::<RUN>() {
            Some(run) => *run = [knot; RUN],
            None => out[at..].fill(knot),
        }
        at += 1;
        previous = knot;
    }
}

/// `out.fill(knot)`, in a fixed number of stores for the lengths of common ends.
#[inline(always)]
pub(super) fn fill(out: &mut [f64], knot: f64) {
    match out.len() {
        length @ 4..=8 => {
            out[..4].fill(knot);
            out[length - 4..].fill(knot);
        }
        _ => out.fill(knot),
    }
}

/// Merges `new` with the sorted knots at `out[new.len()..]`, in place.
///
/// Each turn writes one vector. The smaller of each old knot and its mirror among the new ones
/// are the next outputs, in bitonic order. Writing never overtakes reading, because the gap
/// between them is the number of new knots still to come.
#[inline(always)]
pub(super) fn merge<S: Lanes>(simd: S, mut new: &[f64], out: &mut [f64]) {
    let mut at = 0;
    while !new.is_empty() {
        let old = simd.load_padded(&out[at + new.len()..], f64::INFINITY);
        let mirrored = simd.load_padded(new, f64::INFINITY).reverse();
        let taken = mirrored.simd_lt(old).to_bitmask().count_ones() as usize;
        let mut next = old.min(mirrored);
        // A bitonic merge sorts them.
        for stride in [4, 2, 1] {
            if stride < S::WIDTH {
                let partner = simd.pack(|lane| next[lane ^ stride]);
                let low = next.min(partner);
                let high = next.max(partner);
                next = simd.pack(|lane| if lane & stride == 0 { low[lane] } else { high[lane] });
            }
        }
        simd.store_fitting(next, &mut out[at..]);
        new = &new[taken..];
        at += S::WIDTH;
    }
}
