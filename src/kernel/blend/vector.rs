//! Blend rows, one output to a vector lane.

use super::nearby::Nearby;
use super::window::{SMALL_RAISE, WIDEST, Window};
use crate::basis::{Nesting, count_to};
use crate::kernel::rows::{RowsMut, padded};
use crate::support::limits::MAX_PLAIN_DEGREE;
use crate::support::simd::{Aligned, Cpu, Lanes, dispatch, for_levels};
use fearless_simd::prelude::*;
use std::convert::identity;
use std::mem::MaybeUninit;
use std::ops::Range;

/// Computes the rows of the convex `outputs`. Returns false if the knots are too extreme.
#[inline]
pub(super) fn rows(
    cpu: Cpu,
    nesting: &Nesting<'_>,
    outputs: Range<usize>,
    rows: &mut RowsMut<'_>,
) -> bool {
    const ANY: usize = MAX_PLAIN_DEGREE + 1;
    let kernel = match nesting.source.degree {
        1 => rows_of::<2, true, true>,
        2 => rows_of::<3, true, true>,
        3 => rows_of::<4, true, true>,
        4 => rows_of::<5, true, true>,
        _ if nesting.raise_by() > SMALL_RAISE => rows_of::<ANY, false, true>,
        5 => rows_of::<6, true, false>,
        6 => rows_of::<7, true, false>,
        7 => rows_of::<8, true, false>,
        8 => rows_of::<9, true, false>,
        _ => rows_of::<ANY, false, false>,
    };
    kernel(cpu, nesting, outputs, rows)
}

/// The kernel for an order of `N` if `EXACT`, and otherwise of at most `N`.
///
/// The recurrence fills a table of levels by raises. Going `BY_RAISE` keeps every level and its
/// factors, which fit in registers at a low degree. Going by level keeps a row for each raise.
fn rows_of<const N: usize, const EXACT: bool, const BY_RAISE: bool>(
    cpu: Cpu,
    nesting: &Nesting<'_>,
    outputs: Range<usize>,
    rows: &mut RowsMut<'_>,
) -> bool {
    dispatch!(cpu, simd => {
        let degree = if EXACT { N - 1 } else { nesting.source.degree.min(N - 1) };
        sweep::<_, N, BY_RAISE>(simd, degree, nesting, outputs, rows)
    })
}

#[inline(always)]
fn sweep<S: Lanes, const N: usize, const BY_RAISE: bool>(
    simd: S,
    p: usize,
    nesting: &Nesting<'_>,
    outputs: Range<usize>,
    rows: &mut RowsMut<'_>,
) -> bool {
    let (old, raise_by, count) = (nesting.source.knots, nesting.raise_by(), outputs.len());
    let new = &nesting.target.knots[outputs.start..outputs.end + p + raise_by];
    // Consecutive outputs are at most one run of knots apart.
    let first_span = match rows.after {
        None if new[0] == old[p] => p,
        Some(span) if old.get(span + p + 2).is_some_and(|&knot| knot > new[0]) => {
            span + count_to(&old[span + 1..span + p + 2], new[0])
        }
        _ => count_to(old, new[0]) - 1,
    };
    let Aligned(room) = &mut Aligned([MaybeUninit::uninit(); Nearby::ROOM]);
    let Some(nearby) = Nearby::copy(simd, old, first_span, p, count, WIDEST, room) else {
        return false;
    };
    let (first, entries, stride) = (&mut *rows.first, &mut *rows.entries, rows.stride);
    assert!(
        first.len() >= padded(count)
            && entries.len() >= p.saturating_mul(stride).saturating_add(padded(count))
    );
    // Lanes past the last output repeat it. A closure takes attributes only as an argument, and
    // one that is not inlined loses the instruction set; hence `identity`.
    let knots = identity(
        #[inline(always)]
        |j: usize, offset: usize| {
            // SAFETY: `new` has `count + p + raise_by` knots, no offset is above `p + raise_by`, and
            // `j` is below `count`.
            unsafe {
                simd.load_padded(
                    new.get_unchecked(j + offset..count + offset),
                    *new.get_unchecked(count + offset - 1),
                )
            }
        },
    );
    // Whether a vector of outputs is likely to pass more than four source knots.
    let twice = S::WIDTH > 4 && 3 * (old.len() - 2 * p - 1) > nesting.distinct;
    let find_spans = identity(
        #[inline(always)]
        |j: usize, from: usize| {
            nearby.find_spans(simd, from, knots(j, 0), new[(j + S::WIDTH).min(count) - 1], twice)
        },
    );
    let zeros = [simd.splat(0.0); N];
    let mut window = Window::<S, N>::new(simd);
    let mut table = [zeros; N];
    let mut small_table = [zeros; SMALL_RAISE + 2];
    let (mut j, mut next_spans) = (0, find_spans(0, 0));
    while j < count {
        // The search runs a step ahead, so that its latency hides behind the arithmetic.
        let spans = next_spans;
        if j + S::WIDTH < count {
            next_spans = find_spans(j + S::WIDTH, spans[S::WIDTH - 1] as usize);
        }
        window.gather(p, &nearby, spans);
        if p > 0 && window.is_too_narrow() {
            return false;
        }
        let row = if BY_RAISE {
            window.by_raise(
                p,
                raise_by,
                #[inline(always)]
                |offset| knots(j, offset),
                &mut table,
            )
        } else {
            window.by_level(
                p,
                raise_by,
                #[inline(always)]
                |offset| knots(j, offset),
                &mut small_table,
            )
        };
        let mut sum = row[0];
        for_levels!(k, p, { sum += row[k] });
        let scale = simd.splat(1.0) / sum;
        // SAFETY: `j` is below `count`, and the assertion above found room for a vector past that.
        unsafe {
            let mut put = identity(
                #[inline(always)]
                |k: usize| {
                    (row[k] * scale).store_slice(
                        entries.get_unchecked_mut(k * stride + j..k * stride + j + S::WIDTH),
                    )
                },
            );
            put(0);
            for_levels!(k, p, { put(k) });
            (spans + (first_span as i64 - p as i64))
                .store_slice(first.get_unchecked_mut(j..j + S::WIDTH));
        }
        j += S::WIDTH;
    }
    true
}
