//! How rows of the refinement matrix are stored.

use crate::simd::MAX_WIDTH;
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

    /// The source point that row `j` copies, if it has only one entry.
    #[inline]
    pub(crate) fn copies(&self, j: usize) -> Option<usize> {
        let tally = |(count, sum), (index, entry)| {
            if entry == 0.0 { (count, sum) } else { (count + 1, sum + index) }
        };
        let (count, index) = self.row(j).fold((0, 0), tally);
        (count == 1).then_some(index)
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
