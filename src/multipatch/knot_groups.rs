//! Deciding which knots of a class are one knot, and where that lies in each member.
//!
//! The members of a class correspond interval by interval: whole domains when they are first united,
//! and spans afterwards. A knot that a member has or asks for becomes a [`Mark`], a share of its
//! interval. Neighbouring marks are merged into groups, the nearest first, while a group stays within
//! their slack and has no two knots of one member. Each group then takes the place of one of its marks.
//!
//! A symmetric class is folded in the middle: each knot is measured from the nearer end, and each
//! group gives every member a knot from both ends. So the result is symmetric however marks merge.

use super::classes::Member;
use crate::basis::{Run, Span, count_to};
use crate::support::error::{Cause, Result};
use crate::support::memory;
use std::ops::Range;

/// A member's knot keeps its bits if it is within this many of its roundings of its group's place:
/// its own, and that of the knot that gave the place.
pub(super) const KEPT_ROUNDINGS: f64 = 2.0;

/// One member of a class, with the intervals in which it corresponds to the others.
#[derive(Clone, Copy)]
pub(super) struct MemberView<'a> {
    pub(super) number: usize,
    pub(super) member: Member,
    /// The ends of its intervals, in rising order.
    pub(super) breaks: &'a [f64],
    /// How far a map of its domain may move a knot.
    pub(super) rounding: f64,
}

/// Where in its interval a mark lies. Marks merge only with those of the same position.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Position {
    /// On the break that starts the interval.
    Break,
    Inside,
    /// In the middle of a symmetric class.
    Middle,
}

/// A knot that one member has or asks for, as its class sees it.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    class: usize,
    /// The number of its interval, counted from the end that the mark is measured from.
    interval: usize,
    position: Position,
    /// Its distance from the start of that interval, as a share of the interval.
    share: f64,
    /// The member's rounding, as such a share.
    rounding: f64,
    /// Two marks may merge if they are no further apart than the sum of their slacks.
    slack: f64,
    /// Whether its interval, or its break, is the central one of a symmetric class.
    is_central: bool,
    member: usize,
    /// Whether it is measured from the end of the member's domain, and not from the start.
    from_end: bool,
    /// The knot in the member's own parameter, and the interval there.
    run: Run,
    span: Span,
}

impl Mark {
    /// The mark of `run`, which lies inside the domain of `view`. It may merge with a knot that is
    /// `tolerance` away in the member's parameter.
    pub(super) fn new(view: MemberView<'_>, run: Run, tolerance: f64) -> Self {
        let count = view.breaks.len() - 1;
        let index = count_to(view.breaks, run.knot) - 1;
        let span = Span { start: view.breaks[index], end: view.breaks[index + 1] };
        let length = span.end - span.start;
        let position = if run.knot == span.start { Position::Break } else { Position::Inside };
        let index_from_end =
            if position == Position::Break { count - index } else { count - 1 - index };
        let after_start = run.knot - span.start;
        let before_end = if position == Position::Break { 0.0 } else { span.end - run.knot };
        let from_end = if view.member.symmetric {
            (index_from_end, before_end) < (index, after_start)
        } else {
            view.member.reversed
        };
        Self {
            class: view.member.class,
            interval: if from_end { index_from_end } else { index },
            position,
            share: if from_end { before_end } else { after_start } / length,
            rounding: view.rounding / length,
            slack: view.rounding.max(tolerance / 2.0) / length,
            is_central: view.member.symmetric && index == index_from_end,
            member: view.number,
            from_end,
            run,
            span,
        }
    }

    /// What marks must have in common to merge.
    fn place(&self) -> (usize, usize, Position) {
        (self.class, self.interval, self.position)
    }

    /// A number for the member and the end. Two knots with the same source are never one.
    fn source(&self) -> usize {
        2 * self.member + usize::from(self.from_end)
    }
}

/// One knot of a class.
struct Group {
    /// The mark whose place it takes.
    leader: Mark,
    /// The most copies that any of its marks has.
    multiplicity: usize,
}

/// The knot that one member gave to one group.
struct Contribution {
    source: usize,
    group: usize,
    run: Run,
}

/// A knot of a class, in the parameter of one member.
#[derive(Clone, Copy)]
pub(super) struct MemberKnot {
    /// Where the member is to have it, and how often.
    pub(super) run: Run,
    /// The knot that the member gave for it, if any.
    pub(super) given: Option<Run>,
}

/// The knots of every class.
pub(super) struct KnotGroups {
    /// Sorted by class and place.
    groups: Vec<Group>,
    /// Sorted by source and group.
    contributions: Vec<Contribution>,
}

impl KnotGroups {
    /// Merges the `marks` of a model with `member_count` members, in n log n time.
    pub(super) fn new(mut marks: Vec<Mark>, member_count: usize) -> Result<Self> {
        sort_and_deduplicate(&mut marks);
        for same_place in marks.chunk_by_mut(|a, b| a.place() == b.place()) {
            if same_place[0].is_central {
                move_to_middle(same_place)?;
            }
        }
        let mut groups = Vec::new();
        let mut contributions = memory::with_capacity(marks.len())?;
        for range in merge_nearest_first(&marks, member_count)? {
            let merged = &marks[range];
            let mut multiplicity = 0;
            for mark in merged {
                multiplicity = multiplicity.max(mark.run.multiplicity);
                let group = groups.len();
                contributions.push(Contribution { source: mark.source(), group, run: mark.run });
            }
            memory::push(&mut groups, Group { leader: leader(merged), multiplicity })?;
        }
        contributions.sort_unstable_by_key(|given| (given.source, given.group));
        Ok(Self { groups, contributions })
    }

    /// Whether `class` has any knot.
    pub(super) fn has_knots(&self, class: usize) -> bool {
        !self.of_class(class).is_empty()
    }

    /// The knots of the class of `view`, rising in its own parameter. It fails if the doubles there
    /// cannot keep them apart.
    pub(super) fn knots_for(&self, view: MemberView<'_>) -> Result<Vec<MemberKnot>> {
        let Member { class, reversed, symmetric } = view.member;
        let mut knots = Vec::new();
        if symmetric || !reversed {
            for group in self.of_class(class) {
                memory::push(&mut knots, self.knot_for(view, group, false)?)?;
            }
        }
        if symmetric || reversed {
            for group in self.of_class(class).rev() {
                let leader = &self.groups[group].leader;
                let is_own_mirror_image = leader.is_central && leader.position != Position::Inside;
                if !is_own_mirror_image {
                    memory::push(&mut knots, self.knot_for(view, group, true)?)?;
                }
            }
        }
        // Knots a double apart in one member can round together in another. They are parted again,
        // unless that takes one onto the next break.
        for i in 1..knots.len() {
            let previous = knots[i - 1].run.knot;
            if knots[i].run.knot <= previous {
                let next_break = count_to(view.breaks, previous);
                let end = view.breaks[next_break];
                if previous.next_up() >= end {
                    return Err(Cause::Crowded { start: view.breaks[next_break - 1], end }.into());
                }
                knots[i].run.knot = previous.next_up();
            }
        }
        Ok(knots)
    }

    /// The numbers of the groups of `class`.
    fn of_class(&self, class: usize) -> Range<usize> {
        let start = self.groups.partition_point(|group| group.leader.class < class);
        let end = self.groups.partition_point(|group| group.leader.class <= class);
        start..end
    }

    /// The knot that `group` is in the member of `view`, measured from its end if `from_end`.
    fn knot_for(&self, view: MemberView<'_>, group: usize, from_end: bool) -> Result<MemberKnot> {
        let Group { leader, multiplicity } = self.groups[group];
        let key = (2 * view.number + usize::from(from_end), group);
        let found = self.contributions.binary_search_by_key(&key, |one| (one.source, one.group));
        let given = found.ok().map(|index| self.contributions[index].run);

        let count = view.breaks.len() - 1;
        if leader.position == Position::Break {
            let knot =
                view.breaks[if from_end { count - leader.interval } else { leader.interval }];
            return Ok(MemberKnot { run: Run::new(knot, multiplicity), given });
        }
        let index = if from_end { count - 1 - leader.interval } else { leader.interval };
        let span = Span { start: view.breaks[index], end: view.breaks[index + 1] };
        let image = image(&leader, span, from_end);
        let knot = match given {
            Some(own) if (own.knot - image).abs() <= KEPT_ROUNDINGS * view.rounding => own.knot,
            _ => image,
        };
        if knot <= span.start || knot >= span.end {
            return Err(Cause::Crowded { start: span.start, end: span.end }.into());
        }
        Ok(MemberKnot { run: Run::new(knot, multiplicity), given })
    }
}

/// The place of `mark` in `span`, measured from its end if `from_end`. On the mark's own interval
/// that is its knot, bit for bit.
fn image(mark: &Mark, span: Span, from_end: bool) -> f64 {
    let offset = (span.end - span.start) * mark.share;
    if mark.position == Position::Inside && mark.span == span && mark.from_end == from_end {
        mark.run.knot
    } else if from_end {
        span.end - offset
    } else {
        span.start + offset
    }
}

/// Sorts `marks` by place and share. A knot that one member asks for twice is kept once, with the
/// higher multiplicity.
fn sort_and_deduplicate(marks: &mut Vec<Mark>) {
    marks.sort_unstable_by(|a, b| {
        (a.place().cmp(&b.place()))
            .then(a.share.total_cmp(&b.share))
            .then(a.source().cmp(&b.source()))
            .then(a.run.knot.total_cmp(&b.run.knot))
            .then(b.run.multiplicity.cmp(&a.run.multiplicity))
    });
    marks.dedup_by(|next, kept| next.member == kept.member && next.run.knot == kept.run.knot);
}

/// Moves those of the sorted, central `marks` to the middle that would merge with their own mirror
/// images. A member with two knots there keeps them apart, unless one is in the middle to rounding.
fn move_to_middle(marks: &mut [Mark]) -> Result<()> {
    let is_near = |mark: &Mark| mark.position == Position::Inside && 0.5 - mark.share <= mark.slack;
    let mut near_members =
        memory::collect(marks.iter().filter(|mark| is_near(mark)).map(|mark| mark.member))?;
    near_members.sort_unstable();
    let mut is_taken = memory::filled(near_members.len(), false)?;
    for mark in marks.iter_mut().rev().take_while(|mark| is_near(mark)) {
        let first = near_members.partition_point(|&member| member < mark.member);
        let is_alone = near_members.get(first + 1) != Some(&mark.member);
        if is_taken[first] || !(is_alone || 0.5 - mark.share <= mark.rounding) {
            break;
        }
        is_taken[first] = true;
        mark.position = Position::Middle;
        mark.share = 0.5;
        mark.from_end = false;
    }
    Ok(())
}

/// The ranges of the sorted `marks` that become one knot each.
///
/// The gaps between neighbours are closed in rising order. So knots that are equal to rounding find
/// each other before a wide tolerance can pair one of them with a third. Say member A has 0.50008, and
/// B has 0.5 and 0.50008. The two 0.50008 merge first. The gap to 0.5 then stays open, since the range
/// would hold two knots of B.
fn merge_nearest_first(marks: &[Mark], member_count: usize) -> Result<Vec<Range<usize>>> {
    let may_merge = |first: usize, last: usize| {
        let [a, b] = [&marks[first], &marks[last]];
        a.place() == b.place() && b.share - a.share <= a.slack + b.slack
    };
    // Gap i lies before mark i.
    let width = |gap: usize| marks[gap].share - marks[gap - 1].share;
    let mut gaps = memory::collect((1..marks.len()).filter(|&gap| may_merge(gap - 1, gap)))?;
    gaps.sort_unstable_by(|&a, &b| width(a).total_cmp(&width(b)).then(a.cmp(&b)));

    // At the first mark of a range, the lowest index at which it could start and still have no
    // source twice.
    let mut lowest_start = memory::with_capacity(marks.len())?;
    let mut after_latest = memory::filled(2 * member_count, 0)?;
    for (index, mark) in marks.iter().enumerate() {
        lowest_start.push(after_latest[mark.source()]);
        after_latest[mark.source()] = index + 1;
    }
    // For each end of a merged range, the index of its other end.
    let mut other_end = memory::collect(0..marks.len())?;
    for gap in gaps {
        let first = other_end[gap - 1];
        let last = other_end[gap];
        if first >= lowest_start[gap] && may_merge(first, last) {
            other_end[first] = last;
            other_end[last] = first;
            lowest_start[first] = lowest_start[first].max(lowest_start[gap]);
        }
    }

    let mut ranges = Vec::new();
    let mut first = 0;
    while first < marks.len() {
        memory::push(&mut ranges, first..other_end[first] + 1)?;
        first = other_end[first] + 1;
    }
    Ok(ranges)
}

/// The mark whose place a group takes. It is the one with the most copies, since a shape suffers most
/// from moving its least smooth knot, and then that of the lowest member. Among the marks that equal
/// it to rounding, the most precise one stands in for it.
fn leader(group: &[Mark]) -> Mark {
    let mut least_smooth = &group[0];
    for mark in group {
        let by_copies = mark.run.multiplicity.cmp(&least_smooth.run.multiplicity);
        if by_copies.then(least_smooth.member.cmp(&mark.member)).is_gt() {
            least_smooth = mark;
        }
    }
    let mut leader = least_smooth;
    for mark in group {
        let is_equal =
            (mark.share - least_smooth.share).abs() <= mark.rounding + least_smooth.rounding;
        if is_equal && mark.rounding < leader.rounding {
            leader = mark;
        }
    }
    *leader
}
