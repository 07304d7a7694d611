//! Directions that meet across interfaces, and so share one degree and one knot vector.
//!
//! Each member keeps its own domain and the bits of its own knots. Members correspond span by span, so
//! a new knot is carried as a fraction of its span.

use super::sets::Sets;
use super::sides::Interface;
use crate::basis::{Basis, Refinement, Run, Span, Target, count_to, runs};
use crate::spline::patch::Patch;
use crate::support::error::{Cause, Error, Result};
use crate::support::options::Options;
use crate::support::{check, memory};

/// Knots of two members that are closer than this share of the domain are one. They may carry the
/// rounding of a domain that they had before, or of a file.
const SLIVER: f64 = 1e-11;

/// How far a mirror or a map may move a knot in an interval.
fn rounding((low, high): (f64, f64)) -> f64 {
    4.0 * f64::EPSILON * low.abs().max(high.abs())
}

/// One direction of one patch.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Member {
    /// The number of the member that stands for its class.
    class: usize,
    /// Whether it runs against that one.
    reversed: bool,
    /// Whether the class meets itself reversed.
    symmetric: bool,
}

/// The class of each direction of one patch after another.
pub(super) fn classify(
    patches: usize,
    directions: usize,
    interfaces: &[Interface],
) -> Result<Vec<Member>> {
    let (mut sets, mut twisted) = (Sets::new(patches * directions)?, Vec::new());
    for (interface, i) in
        interfaces.iter().flat_map(|interface| (0..directions - 1).map(move |i| (interface, i)))
    {
        let [a, b] = [0, 1]
            .map(|side| interface.sides[side].patch * directions + interface.directions(i)[side]);
        if !sets.unite(a, b, interface.reversed[i], |member| member) {
            memory::extend(&mut twisted, [a])?;
        }
    }
    let mut symmetric = memory::filled(patches * directions, false)?;
    twisted.into_iter().for_each(|member| symmetric[sets.find(member).0] = true);
    memory::collect((0..patches * directions).map(|member| {
        let (class, reversed) = sets.find(member);
        Member { class, reversed, symmetric: symmetric[class] }
    }))
}

/// What happens to every member.
pub(super) struct Changes {
    /// For each member, its raise and where its new knots end.
    ends: Vec<(usize, usize)>,
    knots: Vec<f64>,
}

impl Changes {
    pub(super) fn of(&self, member: usize) -> Refinement<'_> {
        let start = member.checked_sub(1).map_or(0, |before| self.ends[before].1);
        Refinement::new(self.ends[member].0, &self.knots[start..self.ends[member].1])
    }

    fn push(&mut self, knot: f64, times: usize, limit: usize) -> Result<()> {
        check::size("the new knots", self.knots.len() + times, limit)?;
        memory::extend(&mut self.knots, std::iter::repeat_n(knot, times))
    }
}

/// A knot that one member has or wants, as its class sees it.
#[derive(Clone, Copy)]
struct Mark {
    class: usize,
    /// The span that it is in or starts. When classes are first united, the whole domain is span 0.
    span: usize,
    fraction: f64,
    /// How far rounding may have moved the fraction.
    slack: f64,
    times: usize,
    /// Who gave it, and as what: the member, whether this is the image that symmetry adds, and the knot.
    source: (usize, bool, f64),
}

/// The basis of each member.
fn bases(patches: &[Patch]) -> impl Iterator<Item = Basis<'_>> + Clone {
    patches.iter().flat_map(Patch::bases)
}

impl Member {
    /// The marks of `knot`, which lies in `low..high`: span `span` of the member's `spans`.
    fn marks(
        self,
        number: usize,
        (span, spans): (usize, usize),
        [low, knot, high]: [f64; 3],
        times: usize,
        tolerance: f64,
    ) -> impl Iterator<Item = Mark> {
        let slack = rounding((low, high)).max(tolerance / 2.0) / (high - low);
        [false, true].into_iter().take(1 + usize::from(self.symmetric)).map(move |is_image| {
            let (span, from) = match (self.reversed != is_image, knot == low) {
                (false, _) => (span, knot - low),
                (true, false) => (spans - 1 - span, high - knot),
                (true, true) => (spans - span, 0.0),
            };
            Mark {
                class: self.class,
                span,
                fraction: from / (high - low),
                slack,
                times,
                source: (number, is_image, knot),
            }
        })
    }
}

/// The knots of every class, each a group of marks that differ only by rounding.
struct Groups {
    /// For each group: its first mark, with the most copies that any asks for.
    knots: Vec<Mark>,
    /// For each member, in order: the groups in which it has a knot of its own, that knot and its copies.
    own: Vec<(usize, usize, f64, usize)>,
}

impl Groups {
    fn of(mut marks: Vec<Mark>, members: usize) -> Result<Self> {
        marks.sort_unstable_by(|a, b| {
            (a.class, a.span)
                .cmp(&(b.class, b.span))
                .then(a.fraction.total_cmp(&b.fraction))
                .then(a.source.0.cmp(&b.source.0))
        });
        let (mut knots, mut own): (Vec<Mark>, _) =
            (memory::with_capacity(marks.len())?, memory::with_capacity(marks.len())?);
        // Two knots of one member are never one: this has the last group and knot of each, and of its image.
        let mut last = memory::filled(2 * members, (usize::MAX, 0.0))?;
        for mark in &marks {
            let ((member, is_image, knot), count) = (mark.source, knots.len());
            let last = &mut last[2 * member + usize::from(is_image)];
            match knots.last_mut() {
                Some(group)
                    if (group.class, group.span) == (mark.class, mark.span)
                        && (group.fraction == 0.0) == (mark.fraction == 0.0)
                        && mark.fraction - group.fraction <= group.slack + mark.slack
                        && (last.0 != count - 1 || last.1 == knot) =>
                {
                    group.times = group.times.max(mark.times)
                }
                _ => knots.push(*mark),
            }
            *last = (knots.len() - 1, knot);
            own.extend((!is_image).then_some((member, knots.len() - 1, knot, mark.times)));
        }
        own.sort_unstable_by_key(|entry| (entry.0, entry.1));
        Ok(Self { knots, own })
    }

    /// The groups of `member`'s class in its own order, each with its own knot and copies there, if any.
    fn for_member(
        &self,
        number: usize,
        member: Member,
    ) -> impl Iterator<Item = (Mark, Option<(f64, usize)>)> {
        let [from, to] = [member.class, member.class + 1]
            .map(|class| self.knots.partition_point(|knot| knot.class < class));
        let own = &self.own[self.own.partition_point(|entry| entry.0 < number)
            ..self.own.partition_point(|entry| entry.0 <= number)];
        (from..to).map(move |i| if member.reversed { from + to - 1 - i } else { i }).map(
            move |group| {
                let found = own.binary_search_by_key(&group, |entry| entry.1).ok();
                (self.knots[group], found.map(|i| (own[i].2, own[i].3)))
            },
        )
    }
}

/// The knot at `fraction` of `low..high`, from the end that is first in `member`'s class.
fn image(member: Member, fraction: f64, (low, high): (f64, f64)) -> f64 {
    if member.reversed { high - (high - low) * fraction } else { low + (high - low) * fraction }
}

/// `knot`, if it lies strictly between `previous` and `next`.
fn apart(previous: f64, knot: f64, next: f64, patch: usize) -> Result<f64> {
    if previous < knot && knot < next {
        Ok(knot)
    } else {
        Err(Error::from(Cause::Crowded { start: previous, end: next }).at("patch", patch))
    }
}

/// What gives each class the highest degree and all the knots of its members.
pub(super) fn unite(patches: &[Patch], members: &[Member], options: &Options) -> Result<Changes> {
    let (mut degrees, mut marks) = (memory::filled(members.len(), 0)?, Vec::new());
    // Every member must be able to tell the knots of its class apart.
    let mut finest = memory::filled(members.len(), SLIVER)?;
    for (basis, member) in bases(patches).zip(members) {
        degrees[member.class] = basis.degree.max(degrees[member.class]);
        let (start, end) = basis.domain();
        finest[member.class] =
            finest[member.class].max(2.0 * rounding((start, end)) / (end - start));
    }
    for (number, (basis, member)) in bases(patches).zip(members).enumerate() {
        let (start, end) = basis.domain();
        let tolerance = options.knot_tolerance.max(finest[member.class] * (end - start));
        for Run { knot, multiplicity: times } in basis.interior_runs(degrees[member.class]) {
            memory::extend(
                &mut marks,
                member.marks(number, (0, 1), [start, knot, end], times, tolerance),
            )?;
        }
    }
    let (groups, directions) = (Groups::of(marks, members.len())?, members.len() / patches.len());
    let mut changes = Changes { ends: memory::with_capacity(members.len())?, knots: Vec::new() };
    for (number, (basis, &member)) in bases(patches).zip(members).enumerate() {
        let (domain, mut previous) = (basis.domain(), basis.domain().0);
        for (mark, own) in groups.for_member(number, member) {
            let (knot, times) = own.unwrap_or((image(member, mark.fraction, domain), 0));
            previous = apart(previous, knot, domain.1, number / directions)?;
            changes.push(knot, mark.times - times, options.max_values)?;
        }
        changes.ends.push((degrees[member.class] - basis.degree, changes.knots.len()));
    }
    Ok(changes)
}

/// What carries each of `wanted`, a member and its refinement, through its class. A class takes the
/// highest raise, and each knot as often as any member asks for it.
pub(super) fn carry(
    patches: &[Patch],
    members: &[Member],
    wanted: &[(usize, Refinement<'_>)],
    options: &Options,
) -> Result<Changes> {
    let (mut raises, mut marks) = (memory::filled(members.len(), 0)?, Vec::new());
    let directions = members.len() / patches.len();
    wanted.iter().for_each(|&(number, own)| {
        raises[members[number].class] = own.raise_by.max(raises[members[number].class])
    });
    for (i, &(number, own)) in wanted.iter().enumerate() {
        let (basis, member, mut scratch) =
            (patches[number / directions].basis(number % directions)?, members[number], Vec::new());
        let (breaks, mut snapping) = (breaks(basis)?, options.for_exact_steps());
        (snapping.knot_mode, snapping.knot_tolerance) =
            (options.knot_mode, options.knot_tolerance.max(rounding(basis.domain())));
        let target = Target::new(
            basis,
            Refinement::new(raises[member.class], own.knots),
            0,
            &snapping,
            &mut scratch,
        )
        .and_then(|target| target.write(&mut memory::zeros(target.knot_count)?).map(|()| target))
        .map_err(|error| error.at("refinement", i))?;
        for Run { knot, multiplicity: times } in runs(target.added) {
            let span = count_to(&breaks, knot) - 1;
            let marked = member.marks(
                number,
                (span, breaks.len() - 1),
                [breaks[span], knot, breaks[span + 1]],
                times,
                2.0 * snapping.knot_tolerance,
            );
            memory::extend(&mut marks, marked)?;
        }
    }
    let groups = Groups::of(marks, members.len())?;
    let mut changes = Changes { ends: memory::with_capacity(members.len())?, knots: Vec::new() };
    for (number, (basis, &member)) in bases(patches).zip(members).enumerate() {
        let (mut all, mut previous) =
            (groups.for_member(number, member).peekable(), basis.domain().0);
        let breaks = if all.peek().is_some() { breaks(basis)? } else { Vec::new() };
        for (mark, own) in all {
            let last = breaks.len() - 1;
            let knot = if mark.fraction == 0.0 {
                breaks[if member.reversed { last - mark.span } else { mark.span }]
            } else {
                let span = if member.reversed { last - 1 - mark.span } else { mark.span };
                let (low, high) = (breaks[span], breaks[span + 1]);
                apart(
                    previous.max(low),
                    own.map_or(image(member, mark.fraction, (low, high)), |own| own.0),
                    high,
                    number / directions,
                )?
            };
            previous = knot;
            changes.push(knot, mark.times, options.max_values)?;
        }
        changes.ends.push((raises[member.class], changes.knots.len()));
    }
    Ok(changes)
}

/// What raises every member by `raise_by`, and cuts each span into `parts`.
pub(super) fn uniform(
    patches: &[Patch],
    raise_by: usize,
    parts: usize,
    options: &Options,
) -> Result<Changes> {
    if parts == 0 {
        return Err(Cause::Choice { name: "parts", value: 0, rule: "at least 1" }.into());
    }
    let count = bases(patches).fold(0_usize, |all, basis| {
        all.saturating_add(basis.spans().count().saturating_mul(parts - 1))
    });
    let mut changes = Changes {
        ends: memory::with_capacity(bases(patches).count())?,
        knots: memory::with_capacity(check::size("the new knots", count, options.max_values)?)?,
    };
    for (patch, basis) in
        patches.iter().enumerate().flat_map(|(i, patch)| patch.bases().map(move |basis| (i, basis)))
    {
        for Span { start: low, end: high } in basis.spans() {
            let mut previous = low;
            for part in 1..parts {
                previous = apart(
                    previous,
                    low + (high - low) * (part as f64 / parts as f64),
                    high,
                    patch,
                )?;
                changes.knots.push(previous);
            }
        }
        changes.ends.push((raise_by, changes.knots.len()));
    }
    Ok(changes)
}

fn breaks(basis: Basis<'_>) -> Result<Vec<f64>> {
    memory::collect(basis.spans().map(|span| span.start).chain([basis.domain().1]))
}
