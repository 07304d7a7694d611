//! Blend rows: each output alone, as a convex combination of source points. They serve any knots and
//! ends, and all plans and patches.

// Each module imports only from those above it.
mod double_double;
mod nearby;

mod precise;
mod recurrence;

mod vector;

use super::combine::{self, Layout};
use super::rows::{MOST_ROWS, Rows, RowsMut, padded};
use crate::basis::Nesting;
use crate::storage::net::Net;
use crate::storage::unwritten::{self, UnwrittenNet};
use crate::support::cancel::Pacer;
use crate::support::error::Result;
use crate::support::limits::MAX_PLAIN_DEGREE;
use crate::support::simd::{Aligned, Cpu, MAX_WIDTH};
use std::mem::MaybeUninit;
use std::ops::Range;

/// The most entries that are computed before they are applied: 14 KiB, which stays in the
/// first-level cache.
const MOST_ENTRIES: usize = 14 * padded(MOST_ROWS);

/// So many rows of any degree fit in [`MOST_ENTRIES`].
const FEW_ROWS: usize = 16;

/// Computes the rows of `outputs`. There are 1 to [`MOST_ROWS`], and they end by `nesting.distinct`.
pub(crate) fn rows(cpu: Cpu, nesting: &Nesting<'_>, outputs: Range<usize>, rows: &mut RowsMut<'_>) {
    let convex = nesting.convex.start.max(outputs.start)..nesting.convex.end.min(outputs.end);
    let is_vectorised = nesting.source.degree <= MAX_PLAIN_DEGREE
        && !convex.is_empty()
        && vector::rows(cpu, nesting, convex.clone(), &mut rows.skip(convex.start - outputs.start));
    let done = if is_vectorised { convex } else { 0..0 };
    if done != outputs {
        precise::rows(cpu, nesting, outputs.clone(), done, rows);
    }
    let last = (nesting.source.point_count() - rows.taps) as i64;
    if rows.first[0] < 0 || rows.first[outputs.len() - 1] > last || !nesting.is_convex() {
        for j in 0..outputs.len() {
            if !(0..=last).contains(&rows.first[j]) {
                rows.slide_inside(j, last);
            }
        }
    }
}

/// About how many multiplications one row takes.
pub(crate) fn row_work(nesting: &Nesting<'_>) -> usize {
    let order = nesting.source.degree + 1;
    order * order * (nesting.raise_by() + 1)
}

/// How many rows to compute between two chances to cancel. A row in double-double can take
/// milliseconds.
pub(crate) fn rows_at_a_time(nesting: &Nesting<'_>) -> usize {
    if nesting.source.degree > MAX_PLAIN_DEGREE { FEW_ROWS } else { MOST_ROWS }
}

/// Computes the `outputs` of a curve by blend rows, a chunk at a time. It fails only if cancelled.
pub(super) fn curve(
    cpu: Cpu,
    nesting: &Nesting<'_>,
    outputs: Range<usize>,
    net: &Net<'_>,
    out: &mut UnwrittenNet<'_>,
    pacer: &mut Pacer<'_>,
) -> Result<()> {
    let taps = nesting.source.degree + 1;
    let chunk = if taps * padded(MOST_ROWS) <= MOST_ENTRIES { MOST_ROWS } else { FEW_ROWS };
    let stride = padded(chunk.min(outputs.len().next_multiple_of(MAX_WIDTH)));
    // Only the part in use is cleared. Clearing all would take longer than a typical CAD curve does.
    let Aligned(first) = &mut Aligned([MaybeUninit::uninit(); padded(MOST_ROWS)]);
    let Aligned(entries) = &mut Aligned([MaybeUninit::uninit(); MOST_ENTRIES]);
    let first = unwritten::cleared(&mut first[..stride]);
    let entries = unwritten::cleared(&mut entries[..taps * stride]);
    let layout = Layout::curve(nesting.source.point_count());
    let mut span_hint = None;
    let mut start = outputs.start;
    while start < outputs.end {
        let end = outputs.end.min(start + chunk);
        rows(cpu, nesting, start..end, &mut RowsMut { taps, first, entries, stride, span_hint });
        let made = Rows { taps, first: &first[..end - start], entries, stride };
        let out = &mut out.slice(start..end);
        combine::apply(cpu, &made, layout, net, out);
        if nesting.raise_by() == 0 {
            // An output whose row has a single entry gets the very bits of its source point.
            for (j, from) in made.copies(cpu) {
                out.put_point(j, *net, from);
            }
        }
        // A row that was slid up to point 0 no longer tells its span.
        let last_first = made.first[made.len() - 1] as usize;
        span_hint = (last_first > 0).then_some(last_first + taps - 1);
        pacer.advance(made.len() * row_work(nesting) + out.points.len() * taps)?;
        start = end;
    }
    Ok(())
}
