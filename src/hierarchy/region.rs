//! Sets of cells, or of functions, on one level. They are held as segments along the first direction,
//! so their cost follows their outline and never the size of the level.

use crate::support::error::{Cause, Result};
use crate::support::limits::{DEFAULT_MAX_VALUES, MAX_BASES};
use crate::support::{check, memory};
use std::ops::Range;

/// A list of segments with more sorted runs than this is sorted faster than its runs are merged.
const MOST_RUNS_TO_MERGE: usize = 6;

/// How many segments either side of a [`Cursor`] are tried before the whole region is searched.
const NEAR_CURSOR: usize = 4;

/// A cell or a function of one level.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Index {
    pub(super) patch: usize,
    /// Its place in each direction, and 0 in those that a hierarchy lacks.
    pub(super) along: [u64; MAX_BASES],
}

impl Index {
    /// The cell of the level above that holds this cell.
    pub(super) fn parent(self) -> Self {
        Self { along: self.along.map(|span| span / 2), ..self }
    }
}

/// A box of cells or functions in one patch.
#[derive(Clone)]
pub(super) struct IndexBox {
    pub(super) patch: usize,
    /// A range in each direction, and `0..1` in those that a hierarchy lacks.
    pub(super) ranges: [Range<u64>; MAX_BASES],
}

impl IndexBox {
    /// The box that holds `index` alone.
    pub(super) fn of(index: Index) -> Self {
        Self { patch: index.patch, ranges: index.along.map(|place| place..place + 1) }
    }

    /// Its segments, in order.
    pub(super) fn segments(self) -> impl Iterator<Item = Segment> {
        let Self { patch, ranges: [first, second, third] } = self;
        third.flat_map(move |third| {
            second.clone().map(move |second| Segment {
                line: Line { patch, third, second },
                start: first.start,
                end: first.end,
            })
        })
    }

    /// The number of its indices, or `usize::MAX` if there are more.
    pub(super) fn len(&self) -> usize {
        let lengths = self.ranges.iter().map(|range| (range.end - range.start) as usize);
        lengths.fold(1, usize::saturating_mul)
    }
}

/// A line of indices along the first direction. The fields are in the order in which lines sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Line {
    patch: usize,
    third: u64,
    second: u64,
}

/// The indices `start..end` of one line. Segments sort by patch, and then with the first direction
/// fastest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Segment {
    line: Line,
    pub(super) start: u64,
    pub(super) end: u64,
}

impl Segment {
    /// The segment that holds `index` alone.
    pub(super) fn of(index: Index) -> Self {
        let Index { patch, along: [first, second, third] } = index;
        Self { line: Line { patch, third, second }, start: first, end: first + 1 }
    }

    /// The segment that holds `range`, for a set of indices in one direction of a `patch`.
    pub(super) fn of_range(patch: usize, range: Range<u64>) -> Self {
        Self { line: Line { patch, third: 0, second: 0 }, start: range.start, end: range.end }
    }

    /// The patch that it lies in.
    pub(super) fn patch(self) -> usize {
        self.line.patch
    }

    /// The number of its indices. It must be part of a [`Region`], whose size is checked.
    pub(super) fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    /// Its lowest index.
    pub(super) fn first(self) -> Index {
        Index { patch: self.line.patch, along: [self.start, self.line.second, self.line.third] }
    }

    /// The same indices as a box.
    pub(super) fn to_box(self) -> IndexBox {
        let Line { patch, second, third } = self.line;
        IndexBox { patch, ranges: [self.start..self.end, second..second + 1, third..third + 1] }
    }

    /// Its indices, in order.
    pub(super) fn indices(self) -> impl Iterator<Item = Index> {
        (self.start..self.end).map(move |start| Self { start, ..self }.first())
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

/// The part of some segment that lies in a region.
pub(super) struct Overlap {
    /// The places of its indices in that segment, from 0.
    pub(super) places: Range<usize>,
    /// The rank in the region of the first of them.
    pub(super) first_rank: usize,
}

/// Where in a region the last search ended. The next is quick if it ends near there, and right anywhere.
#[derive(Clone, Copy, Default)]
pub(super) struct Cursor(usize);

/// A set of indices. The *rank* of a member is its place among them, in the order of segments.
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
        Self::of_list(memory::collect(segments)?)
    }

    /// The union of a list of `segments`. If it is a few sorted runs, they are merged.
    fn of_list(mut segments: Vec<Segment>) -> Result<Self> {
        let runs = || segments.chunk_by(|earlier, later| earlier <= later);
        match runs().take(MOST_RUNS_TO_MERGE + 1).count() {
            0 | 1 => {}
            2..=MOST_RUNS_TO_MERGE => {
                segments = runs().try_fold(Vec::new(), |so_far, run| merged(&so_far, run))?;
            }
            _ => segments.sort_unstable(),
        }
        Self::of_overlapping(segments)
    }

    /// The union of sorted `segments`.
    fn of_overlapping(mut segments: Vec<Segment>) -> Result<Self> {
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

    /// The union of whole `boxes`. Their size is checked before anything is allocated.
    pub(super) fn of_boxes(boxes: impl Iterator<Item = IndexBox> + Clone) -> Result<Self> {
        let size = boxes.clone().map(|each| each.len()).fold(0, usize::saturating_add);
        check::size("a level", size, DEFAULT_MAX_VALUES)?;
        Self::of(boxes.flat_map(IndexBox::segments))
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

    /// The segments of one `patch`, in order.
    pub(super) fn segments_in(&self, patch: usize) -> impl Iterator<Item = Segment> {
        let first = self.segments.partition_point(|segment| segment.patch() < patch);
        self.segments[first..].iter().copied().take_while(move |segment| segment.patch() == patch)
    }

    /// The parts of `sought` that lie in the region, in order.
    pub(super) fn overlaps(&self, sought: Segment) -> impl Iterator<Item = Overlap> {
        self.overlaps_near(sought, &mut Cursor::default())
    }

    /// [`overlaps`](Self::overlaps) for one of many searches that move slowly, as `cursor` follows.
    pub(super) fn overlaps_near(
        &self,
        sought: Segment,
        cursor: &mut Cursor,
    ) -> impl Iterator<Item = Overlap> + use<'_> {
        let first = self.count_preceding(sought, *cursor);
        *cursor = Cursor(first);
        let later = self.segments[first..].iter().zip(&self.totals[first..]);
        later.take_while(move |(own, _)| !sought.precedes(**own)).map(move |(own, total)| {
            let start = own.start.max(sought.start);
            let end = own.end.min(sought.end);
            Overlap {
                places: (start - sought.start) as usize..(end - sought.start) as usize,
                first_rank: total - (own.end - start) as usize,
            }
        })
    }

    /// The number of segments that precede `sought`. It is looked for near a cursor first.
    fn count_preceding(&self, sought: Segment, Cursor(guess): Cursor) -> usize {
        let mut count = guess.min(self.segments.len());
        for _ in 0..NEAR_CURSOR {
            if self.segments.get(count).is_some_and(|next| next.precedes(sought)) {
                count += 1;
            } else if count > 0 && !self.segments[count - 1].precedes(sought) {
                count -= 1;
            } else {
                return count;
            }
        }
        self.segments.partition_point(|segment| segment.precedes(sought))
    }

    /// Whether any index of a box is a member.
    pub(super) fn meets(&self, indices: IndexBox) -> bool {
        indices.segments().any(|segment| self.overlaps(segment).next().is_some())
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

    /// The union with `other`, found in one pass over both.
    pub(super) fn with(&self, other: &Self) -> Result<Self> {
        if other.is_empty() {
            return self.try_clone();
        }
        Self::of_overlapping(merged(&self.segments, &other.segments)?)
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

    /// The union of the boxes that the members go to, when their indices change in these `directions`.
    /// `map` takes a patch, a direction and a range of indices in it, and gives their image.
    pub(super) fn image(
        &self,
        directions: Range<usize>,
        map: impl Fn(usize, usize, Range<u64>) -> Range<u64>,
    ) -> Result<Self> {
        let mut images = Union::new();
        for line in self.segments.chunk_by(|a, b| a.line == b.line) {
            for (strand, segment) in line.iter().enumerate() {
                let mut image = segment.to_box();
                for direction in directions.clone() {
                    let range = &mut image.ranges[direction];
                    *range = map(image.patch, direction, range.clone());
                }
                images.add(image, strand)?;
            }
        }
        images.into_region()
    }

    /// Boxes that tile the region's part in one `patch`, in the order of their lowest members: equal
    /// segments are stacked along the second direction, and equal stacks along the third.
    pub(super) fn boxes_in(&self, patch: usize) -> Result<Vec<IndexBox>> {
        let mut boxes = memory::collect(self.segments_in(patch).map(Segment::to_box))?;
        stack(&mut boxes, 1);
        stack(&mut boxes, 2);
        boxes.sort_unstable_by_key(|IndexBox { ranges: [first, second, third], .. }| {
            [third.start, second.start, first.start]
        });
        Ok(boxes)
    }
}

/// Two sorted lists of segments as one.
fn merged(first: &[Segment], second: &[Segment]) -> Result<Vec<Segment>> {
    let mut all = memory::with_capacity(first.len() + second.len())?;
    let mut others = second.iter().copied().peekable();
    for &segment in first {
        while let Some(earlier) = others.next_if(|next| *next < segment) {
            all.push(earlier);
        }
        all.push(segment);
    }
    all.extend(others);
    Ok(all)
}

/// Collects boxes into a region. Those that come from neighbouring lines mostly overlap, so a new
/// segment is joined to a recent one if it can be. That leaves far fewer to sort.
pub(super) struct Union {
    segments: Vec<Segment>,
    /// The place in `segments` of the latest of each strand and line. Both are taken modulo the size of
    /// this table, so an entry is only a guess.
    latest: [[usize; Self::LINES]; Self::STRANDS],
}

impl Union {
    /// Enough for the support of a cubic's neighbours.
    const LINES: usize = 8;
    /// Enough for a line that crosses a ring of cells twice.
    const STRANDS: usize = 4;

    pub(super) fn new() -> Self {
        Self { segments: Vec::new(), latest: [[0; Self::LINES]; Self::STRANDS] }
    }

    /// Adds a box of `indices`. Boxes that are likely to overlap should name the same `strand`.
    pub(super) fn add(&mut self, indices: IndexBox, strand: usize) -> Result<()> {
        for new in indices.segments() {
            let line = new.line.second as usize % Self::LINES;
            let latest = &mut self.latest[strand % Self::STRANDS][line];
            match self.segments.get_mut(*latest) {
                Some(old)
                    if old.line == new.line && old.start <= new.end && new.start <= old.end =>
                {
                    old.start = old.start.min(new.start);
                    old.end = old.end.max(new.end);
                }
                _ => {
                    *latest = self.segments.len();
                    memory::push(&mut self.segments, new)?;
                }
            }
        }
        Ok(())
    }

    /// The union of all that was added.
    pub(super) fn into_region(self) -> Result<Region> {
        Region::of_list(self.segments)
    }
}

/// Merges the boxes of one patch that follow each other in the direction `along`, which is 1 or 2, and
/// have the same cross-section.
fn stack(boxes: &mut Vec<IndexBox>, along: usize) {
    let across = if along == 1 { 2 } else { 1 };
    let section = |IndexBox { ranges, .. }: &IndexBox| {
        [ranges[across].start, ranges[across].end, ranges[0].start, ranges[0].end]
    };
    boxes.sort_unstable_by_key(|each| (section(each), each.ranges[along].start));
    boxes.dedup_by(|next, kept| {
        let follows =
            section(next) == section(kept) && next.ranges[along].start == kept.ranges[along].end;
        if follows {
            kept.ranges[along].end = next.ranges[along].end;
        }
        follows
    });
}
