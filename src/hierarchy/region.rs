//! Sets of cells, or of functions, on one level. They are held as segments along the first direction,
//! so their cost follows their outline and never the size of the level.

use crate::support::error::{Cause, Result};
use crate::support::limits::{DEFAULT_MAX_VALUES, MAX_BASES};
use crate::support::{check, memory};
use std::ops::Range;

/// An index in each direction, and 0 in those that a hierarchy lacks.
pub(super) type Index = [u64; MAX_BASES];

/// A range of indices in each direction, and `0..1` in those that a hierarchy lacks.
pub(super) type IndexBox = [Range<u64>; MAX_BASES];

/// A line of indices along the first direction. The fields are in the order in which lines sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Line {
    third: u64,
    second: u64,
}

/// The indices `start..end` of one line. Segments sort with the first direction fastest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Segment {
    line: Line,
    pub(super) start: u64,
    pub(super) end: u64,
}

impl Segment {
    /// The segment that holds `index` alone.
    pub(super) fn of(index: Index) -> Self {
        Self {
            line: Line { third: index[2], second: index[1] },
            start: index[0],
            end: index[0] + 1,
        }
    }

    /// The segment that holds `range`, for a set of indices in one direction.
    pub(super) fn of_range(range: Range<u64>) -> Self {
        Self { line: Line { third: 0, second: 0 }, start: range.start, end: range.end }
    }

    /// The number of its indices. It must be part of a [`Region`], whose size is checked.
    pub(super) fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    /// Its lowest index.
    pub(super) fn first(self) -> Index {
        [self.start, self.line.second, self.line.third]
    }

    /// The same indices as a box.
    pub(super) fn ranges(self) -> IndexBox {
        let Line { second, third } = self.line;
        [self.start..self.end, second..second + 1, third..third + 1]
    }

    /// Its indices, in order.
    pub(super) fn indices(self) -> impl Iterator<Item = Index> {
        (self.start..self.end).map(move |first| [first, self.line.second, self.line.third])
    }

    /// Whether all of it sorts before the start of `other`.
    fn precedes(self, other: Self) -> bool {
        (self.line, self.end) <= (other.line, other.start)
    }

    /// Its part before the start of `other`, which does not start before it.
    pub(super) fn up_to(self, other: Self) -> Self {
        if self.line == other.line { Self { end: self.end.min(other.start), ..self } } else { self }
    }
}

/// The segments of a box, in order.
pub(super) fn segments_of([first, second, third]: IndexBox) -> impl Iterator<Item = Segment> {
    third.flat_map(move |third| {
        second.clone().map(move |second| Segment {
            line: Line { third, second },
            start: first.start,
            end: first.end,
        })
    })
}

/// A set of indices. The *rank* of a member is its place among them, with the first direction fastest.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Region {
    /// They are sorted, and no two touch.
    segments: Vec<Segment>,
    /// The number of members up to the end of each segment.
    totals: Vec<usize>,
}

impl Region {
    /// The union of `segments`.
    pub(super) fn of(segments: impl IntoIterator<Item = Segment>) -> Result<Self> {
        let mut segments = memory::collect(segments)?;
        segments.sort_unstable();
        segments.dedup_by(|next, kept| {
            let touches = next.line == kept.line && next.start <= kept.end;
            if touches {
                kept.end = kept.end.max(next.end);
            }
            touches
        });
        // The copy gives back the memory of the segments that were merged.
        Self::of_sorted(memory::copied(&segments)?)
    }

    /// The region of sorted `segments` that do not touch, unless it has too many members.
    fn of_sorted(segments: Vec<Segment>) -> Result<Self> {
        let mut totals = memory::with_capacity(segments.len())?;
        let mut total = 0_usize;
        for segment in &segments {
            let len = usize::try_from(segment.end - segment.start).unwrap_or(usize::MAX);
            total = total.saturating_add(len);
            totals.push(total);
        }
        check::size("a level", total, DEFAULT_MAX_VALUES)?;
        Ok(Self { segments, totals })
    }

    /// A whole box. Its size is checked before anything is allocated.
    pub(super) fn of_box(ranges: IndexBox) -> Result<Self> {
        let lengths = ranges.iter().map(|range| (range.end - range.start) as usize);
        check::size("a level", lengths.fold(1, usize::saturating_mul), DEFAULT_MAX_VALUES)?;
        Self::of(segments_of(ranges))
    }

    /// A copy, if there is memory for one.
    pub(super) fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            segments: memory::copied(&self.segments)?,
            totals: memory::copied(&self.totals)?,
        })
    }

    /// The number of members.
    pub(super) fn len(&self) -> usize {
        self.totals.last().copied().unwrap_or(0)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.segments.is_empty()
    }

    /// The segments, in order.
    pub(super) fn segments(&self) -> impl Iterator<Item = Segment> + Clone {
        self.segments.iter().copied()
    }

    /// The members, in order.
    pub(super) fn indices(&self) -> impl Iterator<Item = Index> {
        self.segments().flat_map(Segment::indices)
    }

    /// The rank of `index`, if it is a member.
    pub(super) fn rank(&self, index: Index) -> Option<usize> {
        let sought = Segment::of(index);
        let place = self.segments.partition_point(|segment| segment.precedes(sought));
        let segment = self.segments.get(place)?;
        let holds_it = segment.line == sought.line && segment.start <= sought.start;
        holds_it.then(|| self.totals[place] - (segment.end - sought.start) as usize)
    }

    /// The ranks of a `segment` that is known to lie in the region.
    pub(super) fn ranks(&self, segment: Segment) -> Result<Range<usize>> {
        let first = self.rank(segment.first()).ok_or(Cause::Internal)?;
        Ok(first..first + segment.len())
    }

    /// The member of a `rank` below [`len`](Self::len).
    pub(super) fn member(&self, rank: usize) -> Index {
        let place = self.totals.partition_point(|&total| total <= rank);
        let segment = self.segments[place];
        let from_end = (self.totals[place] - rank) as u64;
        Segment { start: segment.end - from_end, ..segment }.first()
    }

    /// The union with `other`.
    pub(super) fn with(&self, other: &Self) -> Result<Self> {
        if other.is_empty() {
            return self.try_clone();
        }
        Self::of(self.segments().chain(other.segments()))
    }

    /// The members that are not in `other`, found in one pass over both.
    pub(super) fn without(&self, other: &Self) -> Result<Self> {
        let mut kept = Vec::new();
        let mut holes = other.segments().peekable();
        for mut rest in self.segments() {
            while rest.start < rest.end {
                while holes.next_if(|hole| hole.precedes(rest)).is_some() {}
                let Some(&hole) = holes.peek().filter(|hole| hole.line == rest.line) else {
                    memory::push(&mut kept, rest)?;
                    break;
                };
                if rest.start < hole.start {
                    memory::push(&mut kept, rest.up_to(hole))?;
                }
                rest.start = hole.end;
            }
        }
        Self::of_sorted(kept)
    }

    /// The union of the boxes that the members go to. `map` takes one of the first `directions`
    /// directions and a range of indices in it, and gives their image.
    pub(super) fn image(
        &self,
        directions: usize,
        map: impl Fn(usize, Range<u64>) -> Range<u64>,
    ) -> Result<Self> {
        let image = self.image_in(0..directions.min(2), &map)?;
        // The third direction waits until the segments that the second makes have been merged.
        if directions < 3 { Ok(image) } else { image.image_in(2..3, &map) }
    }

    /// As [`image`](Self::image), but the indices change only in these `directions`.
    pub(super) fn image_in(
        &self,
        directions: Range<usize>,
        map: impl Fn(usize, Range<u64>) -> Range<u64>,
    ) -> Result<Self> {
        Self::of(self.segments().flat_map(|segment| {
            let mut ranges = segment.ranges();
            for direction in directions.clone() {
                ranges[direction] = map(direction, ranges[direction].clone());
            }
            segments_of(ranges)
        }))
    }

    /// Boxes that tile the region, in the order of their lowest members: equal segments are stacked
    /// along the second direction, and equal stacks along the third.
    pub(super) fn boxes(&self) -> Result<Vec<IndexBox>> {
        let mut boxes = memory::collect(self.segments().map(Segment::ranges))?;
        stack(&mut boxes, 1);
        stack(&mut boxes, 2);
        boxes.sort_unstable_by_key(|[first, second, third]| {
            [third.start, second.start, first.start]
        });
        Ok(boxes)
    }
}

/// Merges the boxes that follow each other in the direction `along`, which is 1 or 2, and have the same
/// cross-section.
fn stack(boxes: &mut Vec<IndexBox>, along: usize) {
    let across = if along == 1 { 2 } else { 1 };
    let section = |ranges: &IndexBox| {
        [ranges[across].start, ranges[across].end, ranges[0].start, ranges[0].end]
    };
    boxes.sort_unstable_by_key(|ranges| (section(ranges), ranges[along].start));
    boxes.dedup_by(|next, kept| {
        let follows = section(next) == section(kept) && next[along].start == kept[along].end;
        if follows {
            kept[along].end = next[along].end;
        }
        follows
    });
}
