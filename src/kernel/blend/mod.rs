//! Blend rows: each output alone, as a convex combination of source points. They serve any knots and
//! ends, and all plans and patches.

// Each module imports only from those above it.
mod double_double;
mod nearby;

mod precise;
mod window;

mod vector;

use super::combine::{self, Layout};
use super::rows::{MOST_ROWS, Rows, RowsMut, padded};
use crate::basis::Nesting;
use crate::storage::net::Net;
use crate::storage::unwritten::{self, UnwrittenNet};
use crate::support::limits::MAX_PLAIN_DEGREE;
use crate::support::simd::{Aligned, Cpu, MAX_WIDTH};
use std::mem::MaybeUninit;
use std::ops::Range;

/// The most entries that are computed before they are applied.
const MOST_ENTRIES: usize = 14 * padded(MOST_ROWS);

/// Computes the rows of `outputs`, 1 to [`MOST_ROWS`] that end by `nesting.distinct`.
#[inline(always)]
pub(crate) fn rows(cpu: Cpu, nesting: &Nesting<'_>, outputs: Range<usize>, rows: &mut RowsMut<'_>) {
    let convex = nesting.convex.start.max(outputs.start)..nesting.convex.end.min(outputs.end);
    let vectorised = nesting.source.degree <= MAX_PLAIN_DEGREE
        && !convex.is_empty()
        && vector::rows(cpu, nesting, convex.clone(), &mut rows.skip(convex.start - outputs.start));
    if !vectorised || convex != outputs {
        precise::rows(cpu, nesting, outputs.clone(), if vectorised { convex } else { 0..0 }, rows);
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

/// Computes `outputs` by blend rows, a chunk at a time.
pub(super) fn curve(
    cpu: Cpu,
    nesting: &Nesting<'_>,
    outputs: Range<usize>,
    net: &Net<'_>,
    out: &mut UnwrittenNet<'_>,
) {
    let taps = nesting.source.degree + 1;
    let chunk = if taps * padded(MOST_ROWS) <= MOST_ENTRIES { MOST_ROWS } else { 16 };
    let stride = padded(chunk.min(outputs.len().next_multiple_of(MAX_WIDTH)));
    let Aligned(first) = &mut Aligned([MaybeUninit::uninit(); padded(MOST_ROWS)]);
    let Aligned(entries) = &mut Aligned([MaybeUninit::uninit(); MOST_ENTRIES]);
    // Clearing all of them would take longer than refining a typical CAD curve.
    let (first, entries) = (
        unwritten::cleared(&mut first[..stride]),
        unwritten::cleared(&mut entries[..taps * stride]),
    );
    let layout = Layout::curve(nesting.source.point_count());
    let (mut start, mut after) = (outputs.start, None);
    while start < outputs.end {
        let end = outputs.end.min(start + chunk);
        rows(cpu, nesting, start..end, &mut RowsMut { taps, first, entries, stride, after });
        let made = Rows { taps, first: &first[..end - start], entries, stride };
        let out = &mut out.slice(start..end);
        combine::apply(cpu, &made, layout, net, out);
        if nesting.raise_by() == 0 {
            // An output whose row has a single entry gets the very bits of its source point.
            made.copies(cpu).for_each(|(j, from)| out.put_point(j, *net, from));
        }
        // A row that was slid up to point 0 no longer tells its span.
        after = Some(made.first[made.len() - 1] as usize)
            .filter(|&first| first > 0)
            .map(|first| first + taps - 1);
        start = end;
    }
}
