//! Rows of the refinement matrix: how they are stored, and which kernel computes each.

use super::double_double::DoubleDouble;
use super::{blend, scalar_row};
use crate::basis::{Nesting, count_below, count_to};
use crate::limits::{MAX_DEGREE, MAX_PLAIN_DEGREE};
use crate::simd::{Cpu, MAX_WIDTH, dispatch};
use std::ops::Range;

/// Consecutive rows of a banded matrix. Row `j` weighs the `taps` source points from `first[j]`,
/// and its entry `k` is `entries[k * stride + j]`, so that a vector holds one entry of many rows.
/// Kernels rely on every row lying within the source, as [`compute`] leaves it.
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
    fn skip(&mut self, rows: usize) -> RowsMut<'_> {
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
    fn slide_inside(&mut self, j: usize, last: i64) {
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

/// Computes the rows of `outputs`, 1 to [`MOST_ROWS`] that end by `nesting.distinct`.
#[inline(always)]
pub(crate) fn compute(
    cpu: Cpu,
    nesting: &Nesting<'_>,
    outputs: Range<usize>,
    rows: &mut RowsMut<'_>,
) {
    let convex = nesting.convex.start.max(outputs.start)..nesting.convex.end.min(outputs.end);
    let vectorised = nesting.source.degree <= MAX_PLAIN_DEGREE
        && !convex.is_empty()
        && blend::rows(cpu, nesting, convex.clone(), &mut rows.skip(convex.start - outputs.start));
    if !vectorised || convex != outputs {
        precise(cpu, nesting, outputs.clone(), if vectorised { convex } else { 0..0 }, rows);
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

/// Computes, in double-double, the rows of `outputs` that are not `done`: those of high degree,
/// of extreme knots, and those that extrapolate.
#[cold]
#[inline(never)]
fn precise(
    cpu: Cpu,
    nesting: &Nesting<'_>,
    outputs: Range<usize>,
    done: Range<usize>,
    rows: &mut RowsMut<'_>,
) {
    let (source, target) = (nesting.source, nesting.target);
    let mut levels = [DoubleDouble::from(0.0); scalar_row::level_start(MAX_DEGREE + 1)];
    let mut arguments = [0.0; MAX_DEGREE];
    for (row, j) in outputs.enumerate().filter(|(_, j)| !done.contains(j)) {
        let arguments = &mut arguments[..target.degree];
        arguments.copy_from_slice(&target.knots[j + 1..][..target.degree]);
        let span = if nesting.convex.contains(&j) {
            count_to(source.knots, target.knots[j]) - 1
        } else {
            // The blossom is symmetric. Taking the knots below the domain last keeps the earlier
            // steps convex, and leaves extrapolation to the widest intervals.
            let below = count_below(arguments, source.domain().0);
            arguments[..below].reverse();
            arguments.rotate_left(below);
            source.span(target.knots[j])
        };
        // Without the instruction, each fused multiply-add is a call.
        dispatch!(cpu, _simd => scalar_row::levels(source, span, arguments, &mut levels));
        rows.first[row] = span as i64 - source.degree as i64;
        for (k, entry) in
            levels[scalar_row::level_start(source.degree)..][..rows.taps].iter().enumerate()
        {
            rows.entries[k * rows.stride + row] = entry.round();
        }
    }
}
