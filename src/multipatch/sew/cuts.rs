//! Where to cut the classes of a model, so that sides which overlap in part become whole sides.
//!
//! A cut is a fraction of a class, and splits every patch that has a direction in it. An overlap links
//! an interval of one class to an interval of another. It needs a cut at each end of both, and every
//! other cut in one interval must be carried to the other, and so on through the model.
//!
//! A cut's slack is the fraction by which it may move within the tolerance. A spread is all the cuts
//! that follow from one.
//!
//! Round a loop that shifts or scales the parameter, that may never end. So the overlaps are taken one
//! at a time, and one whose cuts do not come to rest is taken back.

use super::links::{Interval, Link};
use crate::support::cancel::Pacer;
use crate::support::error::Result;
use crate::support::memory;
use std::ops::Range;

/// One cut that comes back to a class more often than this is taken to go round for ever.
const MOST_RETURNS: usize = 64;

/// So is one that comes back at another scale more often than this, since it then closes in on a point.
const MOST_RESCALED_RETURNS: usize = 2;

/// So is one that comes back within this many slacks of itself, and yet not within one.
const NEAREST_RETURN: f64 = 16.0;

/// Scales that differ by less than this share are taken as equal. Junctions are found only to
/// the tolerance, so the scale of a short overlap is not exact.
const SAME_SCALE: f64 = 1e-2;

/// Finding the slack of a cut takes about as long as this many multiplications.
const WORK_OF_AN_ARRIVAL: usize = 1 << 14;

/// Where a class is cut.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    pub(super) fraction: f64,
    /// How far it may move within the tolerance.
    pub(super) slack: f64,
    /// The number of the spread that made it.
    spread: usize,
}

/// A cut on its way into a class.
#[derive(Clone, Copy)]
struct Arrival {
    class: usize,
    fraction: f64,
    slack: f64,
    /// By how much the links so far have stretched the fractions.
    scale: f64,
}

impl Arrival {
    /// A cut at `fraction` of the class of `interval`.
    fn at(interval: Interval<'_>, fraction: f64, scale: f64) -> Result<Self> {
        Ok(Self {
            class: interval.member.class,
            fraction,
            slack: interval.slack_at(fraction)?,
            scale,
        })
    }
}

/// What the latest spread to reach a class has done there.
#[derive(Clone, Copy, Default)]
struct Visits {
    spread: usize,
    first_scale: f64,
    returns: usize,
    rescaled_returns: usize,
}

/// A link, seen from one of its intervals.
#[derive(Clone, Copy)]
struct Crossing<'a> {
    /// The number of the overlap that it belongs to.
    overlap: usize,
    from: Interval<'a>,
    to: Interval<'a>,
}

impl Crossing<'_> {
    /// The image of a cut at `fraction` of the first interval, which has come there at `scale`.
    fn carry(&self, fraction: f64, scale: f64) -> Result<Arrival> {
        let slope = (self.to.ends[1] - self.to.ends[0]) / (self.from.ends[1] - self.from.ends[0]);
        let image = self.to.ends[0] + slope * (fraction - self.from.ends[0]);
        Arrival::at(self.to, image, scale * slope.abs())
    }
}

/// All crossings, sorted by their class and then by where they start, as an implicit search tree: the
/// middle of each range is the root of its halves.
struct Crossings<'a> {
    sorted: Vec<Crossing<'a>>,
    /// For each root, the highest end in its range. Only the ranges of whole classes and their parts count.
    highest_ends: Vec<f64>,
}

impl<'a> Crossings<'a> {
    /// Sorts `crossings`, and builds the tree of each class.
    fn new(mut crossings: Vec<Crossing<'a>>) -> Result<Self> {
        crossings.sort_unstable_by(|a, b| {
            a.from
                .member
                .class
                .cmp(&b.from.member.class)
                .then(a.from.low().total_cmp(&b.from.low()))
        });
        let mut all =
            Self { highest_ends: memory::filled(crossings.len(), 0.0)?, sorted: crossings };
        let mut start = 0;
        while start < all.sorted.len() {
            let of_class = all.of_class(all.sorted[start].from.member.class);
            start = of_class.end;
            all.record_highest_end(of_class);
        }
        Ok(all)
    }

    /// The range of the crossings that leave `class`.
    fn of_class(&self, class: usize) -> Range<usize> {
        let before = |class: usize| {
            self.sorted.partition_point(|crossing| crossing.from.member.class < class)
        };
        before(class)..before(class + 1)
    }

    /// Fills `highest_ends` for `range` and its parts, and gives that of `range`.
    fn record_highest_end(&mut self, range: Range<usize>) -> f64 {
        if range.is_empty() {
            return 0.0;
        }
        let root = range.start.midpoint(range.end);
        let below = self.record_highest_end(range.start..root);
        let above = self.record_highest_end(root + 1..range.end);
        self.highest_ends[root] = self.sorted[root].from.high().max(below).max(above);
        self.highest_ends[root]
    }

    /// Adds to `found` the crossings in `range` that have `fraction` inside.
    fn find(
        &self,
        range: Range<usize>,
        fraction: f64,
        found: &mut Vec<Crossing<'a>>,
    ) -> Result<()> {
        let root = range.start.midpoint(range.end);
        if range.is_empty() || self.highest_ends[root] < fraction {
            return Ok(());
        }
        self.find(range.start..root, fraction, found)?;
        let crossing = self.sorted[root];
        if crossing.from.low() < fraction && fraction < crossing.from.high() {
            memory::push(found, crossing)?;
        }
        if crossing.from.low() < fraction {
            self.find(root + 1..range.end, fraction, found)?;
        }
        Ok(())
    }
}

/// Whether the cuts that follow from one came to rest.
#[derive(PartialEq)]
enum Outcome {
    Rested,
    Endless,
}

/// The cuts so far, and what it takes to add more.
struct Cutter<'a> {
    /// The cuts of each class, in rising order.
    cuts: Vec<Vec<Cut>>,
    crossings: Crossings<'a>,
    /// Whether each class meets itself reversed.
    is_symmetric: &'a [bool],
    /// Whether each overlap has been accepted, or is being tried.
    is_accepted: Vec<bool>,
    visits: Vec<Visits>,
    /// The number of the current spread, from 1.
    spread: usize,
    /// The cuts made for the overlap that is being tried.
    on_trial: Vec<Arrival>,
    pacer: Pacer<'a>,
}

/// The cuts of each class, in rising order and strictly inside it.
///
/// Each of `overlaps` has one link for each direction of its sides. A class that `is_symmetric` meets
/// itself reversed, and so gets the mirror image of each cut too.
pub(super) fn place(
    overlaps: &[Vec<Link<'_>>],
    is_symmetric: &[bool],
    pacer: Pacer<'_>,
) -> Result<Vec<Vec<Cut>>> {
    let mut crossings = Vec::new();
    for (overlap, links) in overlaps.iter().enumerate() {
        for &link in links {
            memory::extend(&mut crossings, both_ways(overlap, link))?;
        }
    }
    let mut cutter = Cutter {
        cuts: memory::collect(is_symmetric.iter().map(|_| Vec::new()))?,
        crossings: Crossings::new(crossings)?,
        is_symmetric,
        is_accepted: memory::filled(overlaps.len(), false)?,
        visits: memory::filled(is_symmetric.len(), Visits::default())?,
        spread: 0,
        on_trial: Vec::new(),
        pacer,
    };
    for (overlap, links) in overlaps.iter().enumerate() {
        if cutter.try_overlap(overlap, links)? == Outcome::Endless {
            cutter.take_back(overlap);
        }
    }
    Ok(cutter.cuts)
}

/// The two crossings of a link.
fn both_ways(overlap: usize, [first, second]: Link<'_>) -> [Crossing<'_>; 2] {
    [Crossing { overlap, from: first, to: second }, Crossing { overlap, from: second, to: first }]
}

impl Cutter<'_> {
    /// Accepts the `links` of one overlap, cuts at their ends, and carries earlier cuts across them.
    fn try_overlap(&mut self, overlap: usize, links: &[Link<'_>]) -> Result<Outcome> {
        self.is_accepted[overlap] = true;
        self.on_trial.clear();
        let mut wanted = Vec::new();
        for crossing in links.iter().flat_map(|&link| both_ways(overlap, link)) {
            let from = crossing.from;
            for end in from.ends {
                memory::push(&mut wanted, Arrival::at(from, end, 1.0)?)?;
            }
            let cuts = &self.cuts[from.member.class];
            let from_start = &cuts[cuts.partition_point(|cut| cut.fraction <= from.low())..];
            for earlier in from_start.iter().take_while(|cut| cut.fraction < from.high()) {
                self.pacer.advance(WORK_OF_AN_ARRIVAL)?;
                memory::push(&mut wanted, crossing.carry(earlier.fraction, 1.0)?)?;
            }
        }
        for arrival in wanted {
            if self.spread_from(arrival)? == Outcome::Endless {
                return Ok(Outcome::Endless);
            }
        }
        Ok(Outcome::Rested)
    }

    /// Makes the cut `first`, and carries it across every accepted link that it comes to.
    fn spread_from(&mut self, first: Arrival) -> Result<Outcome> {
        self.spread += 1;
        let mut pending = memory::collect([first])?;
        let mut crossed = Vec::new();
        while let Some(arrival) = pending.pop() {
            self.pacer.advance(WORK_OF_AN_ARRIVAL)?;
            let is_new = self.nearest_cut(arrival, 1.0).is_none()
                && arrival.slack < arrival.fraction.min(1.0 - arrival.fraction);
            if self.shows_no_end(arrival, is_new) {
                return Ok(Outcome::Endless);
            }
            if !is_new {
                continue;
            }
            self.insert(arrival)?;
            crossed.clear();
            self.crossings.find(
                self.crossings.of_class(arrival.class),
                arrival.fraction,
                &mut crossed,
            )?;
            for crossing in crossed.iter().filter(|crossing| self.is_accepted[crossing.overlap]) {
                memory::push(&mut pending, crossing.carry(arrival.fraction, arrival.scale)?)?;
            }
            if self.is_symmetric[arrival.class] {
                memory::push(
                    &mut pending,
                    Arrival { fraction: 1.0 - arrival.fraction, ..arrival },
                )?;
            }
        }
        Ok(Outcome::Rested)
    }

    /// The cut that is nearest to `arrival`, if it is within this many `slacks`.
    fn nearest_cut(&self, arrival: Arrival, slacks: f64) -> Option<&Cut> {
        let cuts = &self.cuts[arrival.class];
        let above = cuts.partition_point(|cut| cut.fraction < arrival.fraction);
        let gap = |cut: &Cut| (cut.fraction - arrival.fraction).abs();
        let neighbours = cuts[above.saturating_sub(1)..].iter().take(2);
        neighbours
            .min_by(|a, b| gap(a).total_cmp(&gap(b)))
            .filter(|cut| gap(cut) <= slacks * arrival.slack)
    }

    /// Counts `arrival` among the visits to its class, and says whether they are those of a spread
    /// that would never end. It `is_new` if no cut is there yet.
    fn shows_no_end(&mut self, arrival: Arrival, is_new: bool) -> bool {
        let is_beside_itself = is_new
            && self
                .nearest_cut(arrival, NEAREST_RETURN)
                .is_some_and(|cut| cut.spread == self.spread);
        let visits = &mut self.visits[arrival.class];
        if visits.spread != self.spread {
            *visits =
                Visits { spread: self.spread, first_scale: arrival.scale, ..Visits::default() };
        } else if is_new {
            visits.returns += 1;
            visits.rescaled_returns +=
                usize::from((arrival.scale / visits.first_scale - 1.0).abs() > SAME_SCALE);
        }
        is_beside_itself
            || visits.returns > MOST_RETURNS
            || visits.rescaled_returns > MOST_RESCALED_RETURNS
    }

    /// Adds a cut, on trial.
    fn insert(&mut self, arrival: Arrival) -> Result<()> {
        memory::push(&mut self.on_trial, arrival)?;
        let cuts = &mut self.cuts[arrival.class];
        memory::reserve(cuts, 1)?;
        let above = cuts.partition_point(|cut| cut.fraction < arrival.fraction);
        cuts.insert(
            above,
            Cut { fraction: arrival.fraction, slack: arrival.slack, spread: self.spread },
        );
        Ok(())
    }

    /// Withdraws the links of `overlap`, and removes the cuts that were made for it.
    fn take_back(&mut self, overlap: usize) {
        self.is_accepted[overlap] = false;
        for arrival in self.on_trial.drain(..) {
            let cuts = &mut self.cuts[arrival.class];
            cuts.remove(cuts.partition_point(|cut| cut.fraction < arrival.fraction));
        }
    }
}
