//! Which overlaps can become interfaces, and the intervals of the classes that they tie together.

use crate::basis::Span;
use crate::multipatch::classes::Member;
use crate::multipatch::matching::Rule;
use crate::multipatch::side_shape::SideShape;
use crate::multipatch::touching::{Overlap, SideSpline, Stretch, Touch};
use crate::operations::bundle::DirectionView;
use crate::storage::net::distance;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::options::Options;

/// Sides of size R that only graze stay within the tolerance t over about this many times √(t R).
const LONGEST_GRAZE: f64 = 8.0;

/// The search for a slack starts at this many times the mean over the interval, and comes down.
const WIDEST_SLACK: f64 = 16.0;

/// Each step of that search aims a little low, so that it ends. It takes at most so many.
const SLACK_AIM: f64 = 0.98;
const MOST_SLACK_STEPS: usize = 32;

/// Two intervals that correspond linearly. An overlap has one link for each direction of its sides.
pub(super) type Link<'a> = [Interval<'a>; 2];

/// The part of a class that one direction of an overlap covers on one of its two sides.
#[derive(Clone, Copy)]
pub(super) struct Interval<'a> {
    /// That direction of the side's patch.
    pub(super) member: Member,
    /// Its ends, as fractions of the class, in the order in which they meet the other interval's.
    pub(super) ends: [f64; 2],
    side: &'a SideSpline,
    /// The direction, among the side's own.
    direction: usize,
    /// What the overlap covers in the other direction of a face.
    across: Span,
    tolerance: f64,
    /// The fraction of the class that the tolerance amounts to at the mean speed.
    mean_slack: f64,
}

impl Interval<'_> {
    pub(super) fn low(&self) -> f64 {
        self.ends[0].min(self.ends[1])
    }

    pub(super) fn high(&self) -> f64 {
        self.ends[0].max(self.ends[1])
    }

    /// How far a cut at `fraction` may move, as a fraction too, before its point on the side has moved
    /// by the tolerance. It is measured, since the speed varies and may be zero.
    pub(super) fn slack_at(&self, fraction: f64) -> Result<f64> {
        let mut slack = (WIDEST_SLACK * self.mean_slack).min((self.high() - self.low()) / 4.0);
        for _ in 0..MOST_SLACK_STEPS {
            let moved = self.farthest_move(fraction, slack)?;
            if moved <= self.tolerance {
                break;
            }
            // The root keeps a step from going too far where the speed is zero.
            slack *= SLACK_AIM * (self.tolerance / moved).sqrt();
        }
        Ok(slack)
    }

    /// How far a point of the overlap at `fraction` moves at most, if that changes by `change` either way.
    fn farthest_move(&self, fraction: f64, change: f64) -> Result<f64> {
        let basis = self.side.spline.basis(self.direction);
        let mut farthest = 0.0_f64;
        for &across in &[self.across.start, self.across.end][..self.side.directions()] {
            let point_at = |fraction: f64| {
                let mut site = [across; 2];
                site[self.direction] = self.member.parameter_at(fraction, basis);
                self.side.point(site)
            };
            let centre = point_at(fraction)?;
            for moved in [fraction - change, fraction + change] {
                farthest = farthest.max(distance(&centre, &point_at(moved)?));
            }
        }
        Ok(farthest)
    }
}

/// The links of each of `touches` whose two parts agree under a linear map of their parameters.
///
/// The overlaps that pin their junctions most tightly come first, so that looser ones take their cuts.
pub(super) fn of_linear_overlaps<'a>(
    touches: &[Touch],
    sides: &'a [SideSpline],
    members: &[Member],
    tolerance: f64,
    options: &Options,
) -> Result<Vec<Vec<Link<'a>>>> {
    let mut overlaps: Vec<Vec<Link<'a>>> = Vec::new();
    for touch in touches {
        options.cancel.poll()?;
        let Some(overlap) = touch.overlap else { continue };
        let pair = touch.sides.map(|index| &sides[index]);
        if overlap.stretches().any(|stretch| is_graze(stretch, pair, tolerance)) {
            continue;
        }
        let first = shared_part(pair[0], 0, overlap, options)?;
        let second = shared_part(pair[1], 1, overlap, options)?;
        if first.agreement(&second, tolerance, Rule::Sewing, options)?.is_some() {
            let link = |stretch| {
                [0, 1]
                    .map(|which| interval(pair[which], which, stretch, overlap, members, tolerance))
            };
            memory::push(&mut overlaps, memory::collect(overlap.stretches().map(link))?)?;
        }
    }
    let tightest = |links: &[Link<'_>]| {
        links.as_flattened().iter().map(|own| own.mean_slack).fold(1.0, f64::min)
    };
    overlaps.sort_unstable_by(|a, b| tightest(a).total_cmp(&tightest(b)));
    Ok(overlaps)
}

/// Whether `stretch` is no more than two curved sides would share that touch at one point. Where
/// such sides part depends on the tolerance and on their knots, so it is no junction.
fn is_graze(stretch: Stretch, pair: [&SideSpline; 2], tolerance: f64) -> bool {
    stretch.ends_in_parting && {
        let size = pair[0].spline.net().diameter().min(pair[1].spline.net().diameter());
        stretch.length < LONGEST_GRAZE * tolerance.sqrt() * size.sqrt()
    }
}

/// The part of `side` that is in `overlap`. `which` says whether it is the first side or the second.
fn shared_part(
    side: &SideSpline,
    which: usize,
    overlap: Overlap,
    options: &Options,
) -> Result<SideShape> {
    let exact = options.for_kernels();
    let mut part = None;
    for stretch in overlap.stretches() {
        let Span { start, end } = stretch.spans[which];
        let storage = part.as_ref().unwrap_or(&side.spline);
        part = Some(
            DirectionView { storage, direction: stretch.directions[which] }
                .trim(start, end, &exact)?,
        );
    }
    SideShape::of_spline(side.side, part.map_or_else(|| side.spline.try_clone(), Ok)?)
}

/// The interval that one `stretch` of `overlap` covers on `side`, which is its first or its second.
fn interval<'a>(
    side: &'a SideSpline,
    which: usize,
    stretch: Stretch,
    overlap: Overlap,
    members: &[Member],
    tolerance: f64,
) -> Interval<'a> {
    let direction = stretch.directions[which];
    let patch_directions = side.directions() + 1;
    let member = members[side.side.patch * patch_directions + side.side.patch_direction(direction)];
    let Span { start, end } = stretch.spans[which];
    let parameters = if which == 1 && stretch.is_reversed { [end, start] } else { [start, end] };
    let ends = parameters.map(|x| member.fraction_at(x, side.spline.basis(direction)));
    let other = overlap.stretches().find(|other| other.directions[which] != direction);
    let across = other.unwrap_or(stretch).spans[which];
    let mean_slack = (ends[1] - ends[0]).abs() * (tolerance / stretch.length);
    Interval { member, ends, side, direction, across, tolerance, mean_slack }
}
