//! Chooses the kernel that computes the points of a refined curve.

use super::combine::{self, Layout};
use super::rows::{self, MOST_ROWS, Rows, RowsMut, padded};
use super::{bezier, boehm, derivative};
use crate::basis::{Nesting, Target};
use crate::error::Result;
use crate::net::{Net, NetMut};
use crate::options::Method;
use crate::simd::{Aligned, Cpu, Lanes, dispatch};
use fearless_simd::prelude::*;
use std::mem::MaybeUninit;
use std::ops::Range;

/// The most entries that are computed before they are applied.
const MOST_ENTRIES: usize = 14 * padded(MOST_ROWS);

/// Writes the `knots` and the points of the refinement of `net`. On failure both hold rubbish,
/// but `out` is only written first if the job extrapolates or [`is_by_boehm`].
#[inline(always)]
pub(crate) fn curve(
    target: &Target<'_>,
    net: &Net<'_>,
    knots: &mut [f64],
    out: &mut NetMut<'_>,
) -> Result<()> {
    let (source, added) = (&target.source, target.added);
    // If a knot is full, the general way finds it too, and names it.
    if is_by_boehm(target) && boehm::insert(source, added, net, knots, out) {
        return Ok(());
    }
    target.write(knots)?;
    let nesting = &mut Nesting::convex(*source, target.basis(knots));
    target.find_extrapolation(nesting);
    points(target.options.method, target.options.cpu(), nesting, net, out);
    if nesting.is_convex() { Ok(()) } else { out.as_net().check_result() }
}

#[inline(always)]
fn points(method: Method, cpu: Cpu, nesting: &Nesting<'_>, net: &Net<'_>, out: &mut NetMut<'_>) {
    if method == Method::Derivative {
        let swept = derivative::refine(cpu, nesting, net, out);
        blend(cpu, nesting, 0..swept.start, net, out);
        blend(cpu, nesting, swept.end..nesting.distinct, net, out);
    } else if let Some(rows) = bezier::rows(nesting) {
        combine::apply(cpu, &rows, Layout::curve(rows.taps), net, out);
    } else {
        blend(cpu, nesting, 0..nesting.distinct, net, out);
    }
    let count = nesting.target.point_count();
    let (old, new) = (nesting.source.clamped(), nesting.target.clamped());
    if old[0] && new[0] {
        out.put_point(0, *net, 0);
    }
    if old[1] && new[1] {
        out.put_point(count - 1, *net, nesting.source.point_count() - 1);
    }
    if nesting.distinct < count {
        out.repeat(nesting.distinct);
    }
}

/// Whether [`curve`] uses Boehm's rule. That costs p a new knot. Blend rows cost p² an output, but
/// fill a vector with outputs.
#[inline(always)]
pub(crate) fn is_by_boehm(target: &Target<'_>) -> bool {
    let (source, count) = (target.source, target.added.len());
    target.options.method == Method::Auto
        && target.only_inserts()
        && (target.degree > 4 || count <= 12 || 3 * count <= 2 * source.point_count())
        && boehm::is_accurate(source, target.added)
}

/// Computes `outputs` by blend rows, a chunk at a time.
#[inline(never)]
fn blend(
    cpu: Cpu,
    nesting: &Nesting<'_>,
    outputs: Range<usize>,
    net: &Net<'_>,
    out: &mut NetMut<'_>,
) {
    let taps = nesting.source.degree + 1;
    let chunk = if taps * padded(MOST_ROWS) <= MOST_ENTRIES { MOST_ROWS } else { 16 };
    let mut room =
        MaybeUninit::<Aligned<([i64; padded(MOST_ROWS)], [f64; MOST_ENTRIES])>>::uninit();
    // SAFETY: both arrays are plain numbers, and only rows that `rows::compute` has written are
    // read. Clearing them would take longer than refining a typical CAD curve.
    let Aligned((first, entries)) = unsafe { &mut *room.as_mut_ptr() };
    let stride = padded(chunk);
    let layout = Layout::curve(nesting.source.point_count());
    let (mut start, mut after) = (outputs.start, None);
    while start < outputs.end {
        let end = outputs.end.min(start + chunk);
        rows::compute(
            cpu,
            nesting,
            start..end,
            &mut RowsMut { taps, first, entries, stride, after },
        );
        let rows = Rows { taps, first: &first[..end - start], entries, stride };
        let out = &mut out.slice(start..end);
        combine::apply(cpu, &rows, layout, net, out);
        if nesting.raise_by() == 0 {
            dispatch!(cpu, simd => copy_untouched(simd, rows, *net, out));
        }
        // A row that was slid up to point 0 no longer tells its span.
        after = Some(rows.first[rows.len() - 1] as usize)
            .filter(|&first| first > 0)
            .map(|first| first + taps - 1);
        start = end;
    }
}

/// Gives each output whose row has a single entry the very bits of its source point.
#[inline(always)]
fn copy_untouched<S: Lanes>(simd: S, rows: Rows<'_>, net: Net<'_>, out: &mut NetMut<'_>) {
    let mut single = 0_u128;
    let mut tap = [0; MOST_ROWS];
    for j in (0..rows.len()).step_by(S::WIDTH) {
        // Each entry adds its tap, and more than any sum of taps.
        const STEP: i64 = 1 << 12;
        let mut tally = S::i64s::splat(simd, -STEP);
        for k in 0..rows.taps {
            let entry = simd.load_padded(&rows.entries[k * rows.stride..][j..rows.len()], 1.0);
            tally = entry.simd_eq(0.0).select(tally, tally + (STEP + k as i64));
        }
        single |= u128::from(tally.simd_lt(STEP).to_bitmask()) << j;
        tally.store_slice(&mut tap[j..][..S::WIDTH]);
    }
    single &= (1 << rows.len()) - 1;
    while single != 0 {
        let j = single.trailing_zeros() as usize;
        out.put_point(j, net, (rows.first[j] + tap[j]) as usize);
        single &= single - 1;
    }
}
