//! How rows of the refinement matrix are stored.

use crate::support::simd::{Cpu, Lanes, MAX_WIDTH, dispatch};
use fearless_simd::prelude::*;
use std::ops::Range;

/// Consecutive rows of a banded matrix. Row `j` weighs the `taps` source points from `first[j]`,
/// and its entry `k` is `entries[k * stride + j]`, so that a vector holds one entry of many rows.
/// Kernels rely on every row lying within the source.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'a> {
    pub(crate) taps: usize,
    pub(crate) first: &'a [i64],
    pub(crate) entries: &'a [f64],
    pub(crate) stride: usize,
}

impl<'a> Rows<'a> {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.first.len()
    }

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
        let mut single =
            dispatch!(cpu, simd => self.find_single(simd, &mut taps)) & ((1 << self.len()) - 1);
        std::iter::from_fn(move || {
            let j = (single != 0).then(|| single.trailing_zeros() as usize)?;
            single &= single - 1;
            Some((j, (self.first[j] + taps[j]) as usize))
        })
    }

    /// A bit for each row with one entry, whose tap goes to `taps`.
    #[inline(always)]
    fn find_single<S: Lanes>(&self, simd: S, taps: &mut [i64; MOST_ROWS]) -> u128 {
        // Each entry adds its tap, and more than any sum of taps.
        const STEP: i64 = 1 << 12;
        let mut single = 0;
        for j in (0..self.len()).step_by(S::WIDTH) {
            let mut tally = S::i64s::splat(simd, -STEP);
            for k in 0..self.taps {
                let entry = simd.load_padded(&self.entries[k * self.stride..][j..self.len()], 1.0);
                tally = entry.simd_eq(0.0).select(tally, tally + (STEP + k as i64));
            }
            single |= u128::from(tally.simd_lt(STEP).to_bitmask()) << j;
            tally.store_slice(&mut taps[j..][..S::WIDTH]);
        }
        single
    }
}

/// Room for [`Rows`]. Kernels write whole vectors, so it takes [`padded`] of the rows wanted.
pub(crate) struct RowsMut<'a> {
    pub(crate) taps: usize,
    pub(crate) first: &'a mut [i64],
    pub(crate) entries: &'a mut [f64],
    pub(crate) stride: usize,
    /// A span at or before that of the first row, if one is known. It saves a search.
    pub(crate) after: Option<usize>,
}

/// The most rows that are computed at a time. They stay in the first-level cache, and a few extreme
/// knots slow only their neighbours.
pub(crate) const MOST_ROWS: usize = 120;

/// The room that `count` rows take.
pub(crate) const fn padded(count: usize) -> usize {
    count + MAX_WIDTH
}

impl RowsMut<'_> {
    #[inline]
    pub(super) fn skip(&mut self, rows: usize) -> RowsMut<'_> {
        RowsMut {
            taps: self.taps,
            first: &mut self.first[rows..],
            entries: &mut self.entries[rows..],
            stride: self.stride,
            after: self.after,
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
        let shift = inside - std::mem::replace(&mut self.first[j], inside);
        for step in 0..self.taps {
            let k = if shift > 0 { step } else { self.taps - 1 - step };
            let from = k.checked_add_signed(shift as isize).filter(|&from| from < self.taps);
            self.entries[k * self.stride + j] =
                from.map_or(0.0, |from| self.entries[from * self.stride + j]);
        }
    }
}
