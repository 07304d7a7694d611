//! Sets of cells, or of functions, on one level. They are held as runs along the first direction, so
//! their cost follows their outline and never the size of the level.

use crate::support::error::Result;
use crate::support::limits::{DEFAULT_MAX_VALUES, MAX_BASES};
use crate::support::{check, memory};
use std::ops::Range;

/// An index in each direction, and 0 in those that a hierarchy lacks.
pub(super) type Index = [u64; MAX_BASES];

/// The indices `start..end` of the first direction, in one row of the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Run {
    /// The third index and the second, so that runs sort with the first direction fastest.
    pub(super) row: [u64; 2],
    pub(super) start: u64,
    pub(super) end: u64,
}

impl Run {
    pub(super) fn of(index: Index) -> Self {
        Self { row: [index[2], index[1]], start: index[0], end: index[0] + 1 }
    }

    pub(super) fn first(self) -> Index {
        [self.start, self.row[1], self.row[0]]
    }

    pub(super) fn ranges(self) -> [Range<u64>; MAX_BASES] {
        [self.start..self.end, self.row[1]..self.row[1] + 1, self.row[0]..self.row[0] + 1]
    }

    pub(super) fn indices(self) -> impl Iterator<Item = Index> {
        (self.start..self.end).map(move |i| [i, self.row[1], self.row[0]])
    }
}

/// Sorted runs that do not touch. The members are ranked in that order.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Region {
    runs: Vec<Run>,
    /// The members up to the end of each run.
    totals: Vec<usize>,
}

impl Region {
    /// The union of `runs`.
    pub(super) fn of(runs: impl IntoIterator<Item = Run>) -> Result<Self> {
        let mut runs = memory::collect(runs)?;
        runs.sort_unstable();
        runs.dedup_by(|next, kept| {
            let touches = next.row == kept.row && next.start <= kept.end;
            kept.end = if touches { kept.end.max(next.end) } else { kept.end };
            touches
        });
        Self::of_sorted(memory::copied(&runs)?)
    }

    fn of_sorted(runs: Vec<Run>) -> Result<Self> {
        let mut total = 0_usize;
        let totals = memory::collect(runs.iter().map(|run| {
            total =
                total.saturating_add(usize::try_from(run.end - run.start).unwrap_or(usize::MAX));
            total
        }))?;
        check::size("a level", total, DEFAULT_MAX_VALUES)?;
        Ok(Self { runs, totals })
    }

    /// A whole box.
    pub(super) fn of_box(ranges: [Range<u64>; MAX_BASES]) -> Result<Self> {
        let count = ranges
            .iter()
            .fold(1_usize, |all, range| all.saturating_mul((range.end - range.start) as usize));
        check::size("a level", count, DEFAULT_MAX_VALUES)?;
        Self::of(rows(ranges))
    }

    pub(super) fn try_clone(&self) -> Result<Self> {
        Ok(Self { runs: memory::copied(&self.runs)?, totals: memory::copied(&self.totals)? })
    }

    pub(super) fn len(&self) -> usize {
        self.totals.last().copied().unwrap_or(0)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    pub(super) fn runs(&self) -> impl Iterator<Item = Run> + Clone {
        self.runs.iter().copied()
    }

    pub(super) fn indices(&self) -> impl Iterator<Item = Index> {
        self.runs().flat_map(Run::indices)
    }

    /// The rank of `index`, if it is a member.
    pub(super) fn rank(&self, index: Index) -> Option<usize> {
        let own = Run::of(index);
        let at = self.runs.partition_point(|run| (run.row, run.end) <= (own.row, own.start));
        let run = self.runs.get(at).filter(|run| run.row == own.row && run.start <= own.start)?;
        Some(self.totals[at] - (run.end - own.start) as usize)
    }

    /// The member of a `rank` below [`len`](Self::len).
    pub(super) fn member(&self, rank: usize) -> Index {
        let at = self.totals.partition_point(|&total| total <= rank);
        Run { start: self.runs[at].end - (self.totals[at] - rank) as u64, ..self.runs[at] }.first()
    }

    pub(super) fn with(&self, other: &Self) -> Result<Self> {
        if other.is_empty() { self.try_clone() } else { Self::of(self.runs().chain(other.runs())) }
    }

    pub(super) fn without(&self, other: &Self) -> Result<Self> {
        let (mut kept, mut cuts) = (Vec::new(), other.runs().peekable());
        for mut run in self.runs() {
            while run.start < run.end {
                while cuts.next_if(|cut| (cut.row, cut.end) <= (run.row, run.start)).is_some() {}
                let cut = cuts
                    .peek()
                    .filter(|cut| cut.row == run.row)
                    .map_or(run.end..run.end, |cut| cut.start..cut.end);
                memory::extend(
                    &mut kept,
                    (run.start < cut.start).then_some(Run { end: run.end.min(cut.start), ..run }),
                )?;
                run.start = cut.end;
            }
        }
        Self::of_sorted(kept)
    }

    /// The union of the boxes that the members go to, where `map` takes a range of one of the
    /// `directions` to a range.
    pub(super) fn image(
        &self,
        directions: usize,
        map: impl Fn(usize, Range<u64>) -> Range<u64>,
    ) -> Result<Self> {
        let mapped = |run: Run, wanted: Range<usize>| {
            let mut ranges = run.ranges();
            wanted.for_each(|d| ranges[d] = map(d, ranges[d].clone()));
            rows(ranges)
        };
        // The third direction waits until the runs that the second makes have been merged.
        let image = Self::of(self.runs().flat_map(|run| mapped(run, 0..directions.min(2))))?;
        if directions < 3 {
            Ok(image)
        } else {
            Self::of(image.runs().flat_map(|run| mapped(run, 2..3)))
        }
    }

    /// Boxes that tile the region: runs of one extent, stacked along the second direction and then the
    /// third.
    pub(super) fn boxes(&self) -> Result<Vec<[Range<u64>; MAX_BASES]>> {
        let mut boxes = memory::collect(self.runs().map(Run::ranges))?;
        for (along, across) in [(1, 2), (2, 1)] {
            let section = |own: &[Range<u64>; MAX_BASES]| {
                [own[across].start, own[across].end, own[0].start, own[0].end]
            };
            boxes.sort_unstable_by_key(|own| (section(own), own[along].start));
            boxes.dedup_by(|next, kept| {
                let stacks = section(next) == section(kept) && next[along].start == kept[along].end;
                kept[along].end = if stacks { next[along].end } else { kept[along].end };
                stacks
            });
        }
        boxes.sort_unstable_by_key(|own| [own[2].start, own[1].start, own[0].start]);
        Ok(boxes)
    }
}

/// The runs of a box.
pub(super) fn rows([u, v, w]: [Range<u64>; MAX_BASES]) -> impl Iterator<Item = Run> {
    w.flat_map(move |k| v.clone().map(move |j| Run { row: [k, j], start: u.start, end: u.end }))
}
