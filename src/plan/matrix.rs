//! The banded matrix that takes source points to target points.

use crate::basis::Nesting;
use crate::kernel::blend;
use crate::kernel::combine::{self, Layout};
use crate::kernel::rows::{MOST_ROWS, Rows, RowsMut, padded};
use crate::storage::net::Net;
use crate::storage::unwritten::UnwrittenNet;
use crate::support::cancel::Cancel;
use crate::support::error::Result;
use crate::support::options::Options;
use crate::support::simd::Cpu;
use crate::support::{check, memory};
use std::ops::Range;

/// A refinement matrix, stored as [`Rows`] describes.
#[derive(Clone, Debug)]
pub(crate) struct Matrix {
    taps: usize,
    /// The number of source points.
    pub(crate) columns: usize,
    first: Vec<i64>,
    entries: Vec<f64>,
    /// The rows with a single entry, in order. Their points are copied, to keep their bits.
    copies: Vec<CopiedPoint>,
    cpu: Cpu,
}

/// A target point that is a source point.
#[derive(Clone, Copy, Debug)]
struct CopiedPoint {
    row: usize,
    column: usize,
}

impl Matrix {
    /// The matrix between two nested bases. It cannot be cancelled.
    pub(crate) fn new(nesting: &Nesting<'_>, cpu: Cpu) -> Result<Self> {
        Self::compute(nesting, cpu, &Cancel::Never)
    }

    /// As [`new`](Self::new), with the instruction set and the cancelling callback of `options`.
    pub(crate) fn with_options(nesting: &Nesting<'_>, options: &Options) -> Result<Self> {
        Self::compute(nesting, options.cpu(), &options.cancel)
    }

    /// Computes the distinct rows a chunk at a time, and repeats them where the target is periodic.
    fn compute(nesting: &Nesting<'_>, cpu: Cpu, cancel: &Cancel) -> Result<Self> {
        let taps = nesting.source.degree + 1;
        let count = nesting.target.point_count();
        let stride = padded(count);
        let size = check::size("the plan", stride.saturating_mul(taps), usize::MAX)?;
        let mut entries = memory::filled(size, 0.0)?;
        let mut first = memory::filled(stride, 0)?;
        let mut rows =
            RowsMut { taps, first: &mut first, entries: &mut entries, stride, span_hint: None };
        let mut pacer = cancel.pacer();
        let mut start = 0;
        while start < nesting.distinct {
            let end = nesting.distinct.min(start + blend::rows_at_a_time(nesting));
            blend::rows(cpu, nesting, start..end, &mut rows.skip(start));
            pacer.advance((end - start) * blend::row_work(nesting))?;
            start = end;
        }
        for j in nesting.distinct..count {
            rows.copy_row(j - nesting.distinct, j);
        }
        // The kernel's last vector has spilled into the padding.
        for tap in entries.chunks_exact_mut(stride) {
            tap[count..].fill(0.0);
        }
        first.truncate(count);
        let columns = nesting.source.point_count();
        let mut matrix = Self { taps, columns, first, entries, copies: Vec::new(), cpu };
        matrix.find_copies()?;
        Ok(matrix)
    }

    /// Lists the rows with a single entry, and makes that entry exactly 1.
    fn find_copies(&mut self) -> Result<()> {
        let count = self.row_count();
        let mut copies = Vec::new();
        for start in (0..count).step_by(MOST_ROWS) {
            let chunk = self.rows().slice(start..count.min(start + MOST_ROWS));
            memory::reserve(&mut copies, chunk.len())?;
            for (j, column) in chunk.copies(self.cpu) {
                copies.push(CopiedPoint { row: start + j, column });
            }
        }
        for &CopiedPoint { row, column } in &copies {
            let tap = column - self.first[row] as usize;
            self.entries[tap * padded(count) + row] = 1.0;
        }
        self.copies = copies;
        Ok(())
    }

    /// All the rows.
    #[inline]
    pub(crate) fn rows(&self) -> Rows<'_> {
        Rows {
            taps: self.taps,
            first: &self.first,
            entries: &self.entries,
            stride: padded(self.first.len()),
        }
    }

    /// The number of target points.
    #[inline]
    pub(crate) fn row_count(&self) -> usize {
        self.first.len()
    }

    /// Applies the rows in `range` to `lines` lines of `net`, whose columns are `inner` points each.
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
        let from = self.copies.partition_point(|copy| copy.row < range.start);
        let to = self.copies.partition_point(|copy| copy.row < range.end);
        for line in 0..lines {
            for copy in &self.copies[from..to] {
                let at = line * range.len() + copy.row - range.start;
                let source = line * self.columns + copy.column;
                out.put_run(at * inner, net, source * inner, inner);
            }
        }
    }
}
