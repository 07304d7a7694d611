//! Where to cut the classes of a model, so that sides which overlap in part become whole sides.
//!
//! A cut is a fraction of a class, and splits every patch that has a direction in it. An overlap links
//! an interval of one class to an interval of another. It needs a cut at each end of both, and every
//! other cut in one interval must be carried to the other, and so on through the model.
//!
//! Round a loop that shifts or scales the parameter, that may never end. So the overlaps are taken one
//! at a time, and one whose cuts do not come to rest is taken back.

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

/// One of the two intervals of a link.
#[derive(Clone, Copy)]
pub(super) struct Interval {
    pub(super) class: usize,
    /// Its ends, as fractions of the class, in the order in which they meet the other interval's.
    pub(super) ends: [f64; 2],
    /// The fraction that the tolerance amounts to there.
    pub(super) slack: f64,
}

impl Interval {
    fn low(&self) -> f64 {
        self.ends[0].min(self.ends[1])
    }

    fn high(&self) -> f64 {
        self.ends[0].max(self.ends[1])
    }
}

/// Two intervals that correspond linearly.
pub(super) type Link = [Interval; 2];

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
struct Crossing {
    /// The overlap that it belongs to, or `None` for the mirror of a symmetric class.
    overlap: Option<usize>,
    from: Interval,
    to: Interval,
}

impl Crossing {
    /// The image of `cut`, which lies in the first interval.
    fn carry(&self, cut: Arrival) -> Arrival {
        let slope = (self.to.ends[1] - self.to.ends[0]) / (self.from.ends[1] - self.from.ends[0]);
        Arrival {
            class: self.to.class,
            fraction: self.to.ends[0] + slope * (cut.fraction - self.from.ends[0]),
            slack: self.to.slack,
            scale: cut.scale * slope.abs(),
        }
    }

    /// The fractions that are clear of both ends of the first interval.
    fn inside(&self) -> Range<f64> {
        self.from.low() + self.from.slack..self.from.high() - self.from.slack
    }
}

/// All crossings, sorted by their class and then by where they start, as an implicit search tree: the
/// middle of each range is the root of its halves.
struct Crossings {
    sorted: Vec<Crossing>,
    /// For each root, the highest end in its range. Only the ranges of whole classes and their parts count.
    highest_ends: Vec<f64>,
}

impl Crossings {
    /// Sorts `crossings`, and builds the tree of each class.
    fn new(mut crossings: Vec<Crossing>) -> Result<Self> {
        crossings.sort_unstable_by(|a, b| {
            a.from.class.cmp(&b.from.class).then(a.from.low().total_cmp(&b.from.low()))
        });
        let mut all =
            Self { highest_ends: memory::filled(crossings.len(), 0.0)?, sorted: crossings };
        let mut start = 0;
        while start < all.sorted.len() {
            let of_class = all.of_class(all.sorted[start].from.class);
            start = of_class.end;
            all.record_highest_end(of_class);
        }
        Ok(all)
    }

    /// The range of the crossings that leave `class`.
    fn of_class(&self, class: usize) -> Range<usize> {
        let before =
            |class: usize| self.sorted.partition_point(|crossing| crossing.from.class < class);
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
    fn find(&self, range: Range<usize>, fraction: f64, found: &mut Vec<Crossing>) -> Result<()> {
        let root = range.start.midpoint(range.end);
        if range.is_empty() || self.highest_ends[root] < fraction {
            return Ok(());
        }
        self.find(range.start..root, fraction, found)?;
        let crossing = self.sorted[root];
        if crossing.inside().contains(&fraction) {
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
    crossings: Crossings,
    /// Whether each overlap has been accepted, or is being tried.
    is_open: Vec<bool>,
    visits: Vec<Visits>,
    /// The number of the current spread, from 1. A spread is all that follows from one cut.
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
    overlaps: &[Vec<Link>],
    is_symmetric: &[bool],
    pacer: Pacer<'_>,
) -> Result<Vec<Vec<Cut>>> {
    let mut crossings = Vec::new();
    for (overlap, links) in overlaps.iter().enumerate() {
        for &link in links {
            memory::extend(&mut crossings, both_ways(overlap, link))?;
        }
    }
    for class in (0..is_symmetric.len()).filter(|&class| is_symmetric[class]) {
        let [from, to] = [[0.0, 1.0], [1.0, 0.0]].map(|ends| Interval { class, ends, slack: 0.0 });
        memory::push(&mut crossings, Crossing { overlap: None, from, to })?;
    }
    let mut cutter = Cutter {
        cuts: memory::collect(is_symmetric.iter().map(|_| Vec::new()))?,
        crossings: Crossings::new(crossings)?,
        is_open: memory::filled(overlaps.len(), false)?,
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
fn both_ways(overlap: usize, [first, second]: Link) -> [Crossing; 2] {
    let overlap = Some(overlap);
    [Crossing { overlap, from: first, to: second }, Crossing { overlap, from: second, to: first }]
}

impl Cutter<'_> {
    /// Opens the `links` of one overlap, cuts at their ends, and carries earlier cuts across them.
    fn try_overlap(&mut self, overlap: usize, links: &[Link]) -> Result<Outcome> {
        self.is_open[overlap] = true;
        self.on_trial.clear();
        let mut wanted = Vec::new();
        for crossing in links.iter().flat_map(|&link| both_ways(overlap, link)) {
            let Interval { class, ends, slack } = crossing.from;
            let arrival = |fraction: f64| Arrival { class, fraction, slack, scale: 1.0 };
            memory::extend(&mut wanted, ends.map(arrival))?;

            let inside = crossing.inside();
            let cuts = &self.cuts[class];
            let from_start = &cuts[cuts.partition_point(|cut| cut.fraction < inside.start)..];
            let earlier = from_start.iter().take_while(|cut| cut.fraction < inside.end);
            memory::extend(&mut wanted, earlier.map(|cut| crossing.carry(arrival(cut.fraction))))?;
        }
        for arrival in wanted {
            if self.spread_from(arrival)? == Outcome::Endless {
                return Ok(Outcome::Endless);
            }
        }
        Ok(Outcome::Rested)
    }

    /// Makes the cut `first`, and carries it across every open link that it comes to.
    fn spread_from(&mut self, first: Arrival) -> Result<Outcome> {
        self.spread += 1;
        let mut pending = memory::collect([first])?;
        let mut crossed = Vec::new();
        while let Some(arrival) = pending.pop() {
            self.pacer.advance(1024)?;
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
            for crossing in &crossed {
                match crossing.overlap {
                    Some(overlap) if !self.is_open[overlap] => {}
                    Some(_) => memory::push(&mut pending, crossing.carry(arrival))?,
                    None => memory::push(
                        &mut pending,
                        Arrival { slack: arrival.slack, ..crossing.carry(arrival) },
                    )?,
                }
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

    /// Closes the links of `overlap` again, and removes the cuts that were made for it.
    fn take_back(&mut self, overlap: usize) {
        self.is_open[overlap] = false;
        for arrival in self.on_trial.drain(..) {
            let cuts = &mut self.cuts[arrival.class];
            cuts.remove(cuts.partition_point(|cut| cut.fraction < arrival.fraction));
        }
    }
}
