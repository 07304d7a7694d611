//! The banded matrix that takes source points to target points.

use crate::basis::Nesting;
use crate::kernel::blend;
use crate::kernel::combine::{self, Layout};
use crate::kernel::rows::{MOST_ROWS, Rows, RowsMut, padded};
use crate::storage::net::Net;
use crate::storage::unwritten::{Unwritten, UnwrittenNet};
use crate::support::error::Result;
use crate::support::simd::Cpu;
use crate::support::{check, memory};
use std::ops::Range;

#[derive(Clone, Debug)]
pub(crate) struct Matrix {
    taps: usize,
    pub(crate) columns: usize,
    first: Vec<i64>,
    entries: Vec<f64>,
    /// Each row with a single entry, and its column. Such points are copied, to keep their bits.
    copies: Vec<(usize, usize)>,
    cpu: Cpu,
}

impl Matrix {
    pub(crate) fn new(nesting: &Nesting<'_>, cpu: Cpu) -> Result<Self> {
        let (taps, count) = (nesting.source.degree + 1, nesting.target.point_count());
        let stride = padded(count);
        let mut entries =
            memory::zeros(check::size("the plan", stride.saturating_mul(taps), usize::MAX)?)?;
        let mut first = memory::filled(stride, 0)?;
        for start in (0..nesting.distinct).step_by(MOST_ROWS) {
            let mut rows = RowsMut {
                taps,
                first: &mut first[start..],
                entries: &mut entries[start..],
                stride,
                after: None,
            };
            blend::rows(cpu, nesting, start..nesting.distinct.min(start + MOST_ROWS), &mut rows);
        }
        let mut rows =
            RowsMut { taps, first: &mut first, entries: &mut entries, stride, after: None };
        (nesting.distinct..count).for_each(|j| rows.copy_row(j - nesting.distinct, j));
        entries.chunks_exact_mut(stride).for_each(|tap| tap[count..].fill(0.0));
        first.truncate(count);
        let mut matrix = Self {
            taps,
            columns: nesting.source.point_count(),
            first,
            entries,
            copies: Vec::new(),
            cpu,
        };
        let rows = matrix.rows();
        let mut copies = Vec::new();
        for start in (0..count).step_by(MOST_ROWS) {
            let chunk = rows.slice(start..count.min(start + MOST_ROWS));
            memory::reserve(&mut copies, chunk.len())?;
            copies.extend(chunk.copies(cpu).map(|(j, column)| (start + j, column)));
        }
        matrix.copies = copies;
        for &(j, column) in &matrix.copies {
            matrix.entries[(column - matrix.first[j] as usize) * stride + j] = 1.0;
        }
        Ok(matrix)
    }

    #[inline]
    pub(crate) fn rows(&self) -> Rows<'_> {
        Rows {
            taps: self.taps,
            first: &self.first,
            entries: &self.entries,
            stride: padded(self.first.len()),
        }
    }

    #[inline]
    pub(crate) fn row_count(&self) -> usize {
        self.first.len()
    }

    /// Applies the rows in `range` to `lines` lines of `net`, whose steps are `inner` points.
    pub(crate) fn apply(
        &self,
        range: Range<usize>,
        lines: usize,
        inner: usize,
        net: Net<'_>,
        out: &mut UnwrittenNet<'_>,
    ) {
        let layout = Layout { lines, length: self.columns, inner };
        combine::apply(self.cpu, &self.rows().slice(range.clone()), layout, &net, out);
        let [from, to] =
            [range.start, range.end].map(|row| self.copies.partition_point(|&(j, _)| j < row));
        for line in 0..lines {
            for &(j, column) in &self.copies[from..to] {
                let (at, source) =
                    (line * range.len() + j - range.start, line * self.columns + column);
                out.put_run(at * inner, net, source * inner, inner);
            }
        }
    }

    /// The net that [`apply`](Self::apply) makes, at the start of `room`.
    pub(crate) fn applied<'a>(
        &self,
        range: Range<usize>,
        lines: usize,
        inner: usize,
        net: Net<'_>,
        room: &'a mut Unwritten,
    ) -> Net<'a> {
        let count = lines * range.len() * inner;
        let (points, weights) =
            room[..count * net.values_per_point()].split_at_mut(count * net.dim);
        let mut out = UnwrittenNet { dim: net.dim, points, weights };
        self.apply(range, lines, inner, net, &mut out);
        // SAFETY: each line has had a step written for each row.
        let made = unsafe { out.written() };
        Net { dim: net.dim, points: made.points, weights: net.weights.map(|_| &*made.weights) }
    }
}
