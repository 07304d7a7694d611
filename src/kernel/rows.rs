//! How rows of the refinement matrix are stored.

use crate::support::simd::{Cpu, Lanes, MAX_WIDTH, dispatch};
use fearless_simd::prelude::*;
use std::ops::Range;

/// Consecutive rows of a banded matrix. Row `j` weighs the `taps` source points from `first[j]`,
/// and its entry `k` is `entries[k * stride + j]`, so that a vector holds one entry of many rows.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'a> {
    /// The number of entries in a row: the order of the source.
    pub(crate) taps: usize,
    pub(crate) first: &'a [i64],
    pub(crate) entries: &'a [f64],
    pub(crate) stride: usize,
}

impl<'a> Rows<'a> {
    /// The number of rows.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.first.len()
    }

    /// The rows at `range`.
    #[inline]
    pub(crate) fn slice(&self, range: Range<usize>) -> Self {
        Self { first: &self.first[range.clone()], entries: &self.entries[range.start..], ..*self }
    }

    /// The source index and value of each entry of row `j`, zeros included.
    #[inline]
    pub(crate) fn row(self, j: usize) -> impl Iterator<Item = (usize, f64)> + Clone + use<'a> {
        (0..self.taps).map(move |k| (self.first[j] as usize + k, self.entries[k * self.stride + j]))
    }

    /// Each of at most [`MOST_ROWS`] rows that has only one entry, and the source point that it copies.
    pub(crate) fn copies(self, cpu: Cpu) -> impl Iterator<Item = (usize, usize)> + use<'a> {
        let mut taps = [0; MOST_ROWS];
        let lanes = dispatch!(cpu, simd => self.find_single(simd, &mut taps));
        let mut single = lanes & ((1 << self.len()) - 1);
        std::iter::from_fn(move || {
            let j = (single != 0).then(|| single.trailing_zeros() as usize)?;
            single &= single - 1;
            Some((j, (self.first[j] + taps[j]) as usize))
        })
    }

    /// Sets a bit for each row that has one entry, and writes the place of that entry to `taps`.
    #[inline(always)]
    fn find_single<S: Lanes>(&self, simd: S, taps: &mut [i64; MOST_ROWS]) -> u128 {
        // Each entry that is not zero adds its tap and this mark, which is above any sum of taps.
        // The tally starts one mark below zero, so that of a single entry is just its tap.
        const MARK: i64 = 1 << 12;
        let mut single = 0;
        for j in (0..self.len()).step_by(S::WIDTH) {
            let mut tally = S::i64s::splat(simd, -MARK);
            for k in 0..self.taps {
                let entry = simd.load_padded(&self.entries[k * self.stride..][j..self.len()], 1.0);
                tally = entry.simd_eq(0.0).select(tally, tally + (MARK + k as i64));
            }
            single |= u128::from(tally.simd_lt(MARK).to_bitmask()) << j;
            tally.store_slice(&mut taps[j..][..S::WIDTH]);
        }
        single
    }
}

/// [`Rows`] that are being computed. Kernels write whole vectors, so the arrays have space for
/// [`padded`] of the rows wanted.
pub(crate) struct RowsMut<'a> {
    pub(crate) taps: usize,
    pub(crate) first: &'a mut [i64],
    pub(crate) entries: &'a mut [f64],
    pub(crate) stride: usize,
    /// A span at or before that of the first row, if one is known. It saves a search.
    pub(crate) span_hint: Option<usize>,
}

/// The most rows that are computed at a time. They stay in the first-level cache, and a few extreme
/// knots slow only their neighbours.
pub(crate) const MOST_ROWS: usize = 120;

/// The length that an array needs for `count` rows, and the vector that may spill past them.
pub(crate) const fn padded(count: usize) -> usize {
    count + MAX_WIDTH
}

impl RowsMut<'_> {
    /// The rows from number `rows` on.
    #[inline]
    pub(crate) fn skip(&mut self, rows: usize) -> RowsMut<'_> {
        RowsMut {
            taps: self.taps,
            first: &mut self.first[rows..],
            entries: &mut self.entries[rows..],
            stride: self.stride,
            span_hint: self.span_hint,
        }
    }

    /// Makes row `to` equal to row `from`.
    pub(crate) fn copy_row(&mut self, from: usize, to: usize) {
        self.first[to] = self.first[from];
        for k in 0..self.taps {
            self.entries[k * self.stride + to] = self.entries[k * self.stride + from];
        }
    }

    /// Slides row `j` until it starts within `0..=last`. At an unclamped end, the span of an
    /// output reaches points that are not stored; their entries are zero.
    #[cold]
    pub(super) fn slide_inside(&mut self, j: usize, last: i64) {
        let inside = self.first[j].clamp(0, last);
        let shift = inside - self.first[j];
        self.first[j] = inside;
        for turn in 0..self.taps {
            // In this order each entry is read before it is overwritten.
            let k = if shift > 0 { turn } else { self.taps - 1 - turn };
            let from = k.checked_add_signed(shift as isize).filter(|&from| from < self.taps);
            self.entries[k * self.stride + j] =
                from.map_or(0.0, |from| self.entries[from * self.stride + j]);
        }
    }
}
