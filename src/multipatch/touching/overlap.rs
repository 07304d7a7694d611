//! How far two sides run together from a point at which they touch.

use super::seeds::Seed;
use super::side_spline::{SideSpline, Site, dot, only, site_at};
use crate::basis::Span;
use crate::storage::net::distance;
use crate::support::cancel::Pacer;
use crate::support::error::Result;

/// Sides that share less than this many tolerances only meet at a point, or along a line.
const SHORTEST: f64 = 4.0;

/// The part of one direction of a side that lies on a direction of another.
#[derive(Clone, Copy)]
pub(in crate::multipatch) struct Stretch {
    /// The direction of each side.
    pub(in crate::multipatch) directions: [usize; 2],
    /// The parameters that it covers on each.
    pub(in crate::multipatch) spans: [Span; 2],
    /// Whether the second runs against the first.
    pub(in crate::multipatch) is_reversed: bool,
    /// About how long it is in space.
    pub(in crate::multipatch) length: f64,
    /// Whether the sides part at an end of it, though both go on.
    pub(in crate::multipatch) ends_in_parting: bool,
}

/// A box of parameters on one side that has the shape of a box on another. Their speeds may differ.
#[derive(Clone, Copy)]
pub(in crate::multipatch) struct Overlap {
    /// One for each direction of the first side.
    stretches: [Option<Stretch>; 2],
}

impl Overlap {
    /// The stretch of each direction of the first side.
    pub(in crate::multipatch) fn stretches(&self) -> impl Iterator<Item = Stretch> + use<> {
        self.stretches.into_iter().flatten()
    }

    /// Whether both places of `seed` are inside.
    pub(super) fn holds(&self, seed: &Seed) -> bool {
        self.stretches().all(|stretch| {
            (0..2).all(|side| {
                let Span { start, end } = stretch.spans[side];
                (start..=end).contains(&seed[side].site[stretch.directions[side]])
            })
        })
    }
}

/// Two sides that touch.
pub(super) struct Pair<'a> {
    pub(super) sides: [&'a SideSpline; 2],
    pub(super) tolerance: f64,
}

/// A walk along one line of parameters on each of two sides.
#[derive(Clone, Copy)]
struct Walk {
    /// Where it is on each side.
    sites: [Site; 2],
    /// The direction that changes on each.
    directions: [usize; 2],
    /// Whether that parameter rises.
    goes_up: [bool; 2],
    /// The length in space so far.
    length: f64,
}

impl Walk {
    /// The parameter that changes on one `side`.
    fn parameter(&self, side: usize) -> f64 {
        self.sites[side][self.directions[side]]
    }

    /// The site on one `side` with that parameter at `x`.
    fn site_with(&self, side: usize, x: f64) -> Site {
        let mut site = self.sites[side];
        site[self.directions[side]] = x;
        site
    }
}

/// The span between two parameters in either order.
fn between(a: f64, b: f64) -> Span {
    Span { start: a.min(b), end: a.max(b) }
}

impl Pair<'_> {
    /// The overlap through `seed`, if the lines of parameters of the two sides run together there.
    pub(super) fn overlap(&self, seed: &Seed, pacer: &mut Pacer<'_>) -> Result<Option<Overlap>> {
        let sites = seed.map(|place| place.site);
        let cosines = self.cosines(sites)?;
        let is_transposed =
            cosines[0][1].abs() + cosines[1][0].abs() > cosines[0][0].abs() + cosines[1][1].abs();
        let mut stretches = [None; 2];
        for direction in 0..self.sides[0].directions() {
            let directions = [direction, direction ^ usize::from(is_transposed)];
            let is_reversed = cosines[direction][directions[1]] < 0.0;
            let start = |goes_up: bool| Walk {
                sites,
                directions,
                goes_up: [goes_up, goes_up != is_reversed],
                length: 0.0,
            };
            let Some(down) = self.walk(start(false), seed, pacer)? else { return Ok(None) };
            let Some(up) = self.walk(start(true), seed, pacer)? else { return Ok(None) };
            let length = down.length + up.length;
            let spans = [0, 1].map(|side| between(down.parameter(side), up.parameter(side)));
            if length <= SHORTEST * self.tolerance
                || spans.iter().any(|span| span.start == span.end)
            {
                return Ok(None);
            }
            let ends_in_parting =
                self.next_knots(&down).is_some() || self.next_knots(&up).is_some();
            stretches[direction] =
                Some(Stretch { directions, spans, is_reversed, length, ends_in_parting });
        }
        Ok(Some(Overlap { stretches }))
    }

    /// About the multiplications that one step of a walk costs, or one look round a seed.
    pub(super) fn work_of_a_step(&self) -> usize {
        self.sides.iter().map(|shape| 2 * shape.work_of_nearest()).sum()
    }

    /// The cosine of the angle between each tangent of the first side and each of the second. It is 0
    /// where either has no length.
    fn cosines(&self, sites: [Site; 2]) -> Result<[[f64; 2]; 2]> {
        let dim = self.sides[0].spline.net().dim;
        let mut values = [
            self.sides[0].point_and_tangents(sites[0])?,
            self.sides[1].point_and_tangents(sites[1])?,
        ];
        for tangent in values.iter_mut().flat_map(|own| own[dim..].chunks_exact_mut(dim)) {
            let length = tangent.iter().copied().fold(f64::MIN_POSITIVE, f64::hypot);
            for x in tangent {
                *x /= length;
            }
        }
        let mut cosines = [[0.0; 2]; 2];
        for (i, first) in values[0][dim..].chunks_exact(dim).enumerate() {
            for (j, second) in values[1][dim..].chunks_exact(dim).enumerate() {
                cosines[i][j] = dot(first, second);
            }
        }
        Ok(cosines)
    }

    /// Follows the sides from knot to knot until they part or one ends. Gives `None` if they part
    /// inside the elements of the `seed`, since they then only cross or graze there.
    fn walk(&self, mut walk: Walk, seed: &Seed, pacer: &mut Pacer<'_>) -> Result<Option<Walk>> {
        while let Some(further) = self.past_next_knot(&walk)? {
            pacer.advance(self.work_of_a_step())?;
            walk = further;
        }
        let has_left_element = |side: usize| {
            let span = seed[side].element[walk.directions[side]];
            if walk.goes_up[side] {
                walk.parameter(side) >= span.end
            } else {
                walk.parameter(side) <= span.start
            }
        };
        Ok((has_left_element(0) || has_left_element(1)).then_some(walk))
    }

    /// The next knot ahead of `walk` on each side, unless one of them ends there.
    fn next_knots(&self, walk: &Walk) -> Option<[f64; 2]> {
        let next_knot = |side: usize| {
            self.sides[side].next_knot(
                walk.directions[side],
                walk.parameter(side),
                walk.goes_up[side],
            )
        };
        Some([next_knot(0)?, next_knot(1)?])
    }

    /// `walk`, carried on to the next knot of either side, if they stay together that far.
    fn past_next_knot(&self, walk: &Walk) -> Result<Option<Walk>> {
        let Some(knots) = self.next_knots(walk) else { return Ok(None) };
        for leader in [0, 1] {
            let follower = 1 - leader;
            let mut ahead = only(walk.sites[follower]);
            ahead[walk.directions[follower]] = between(walk.parameter(follower), knots[follower]);

            let end_site = walk.site_with(leader, knots[leader]);
            let end = self.sides[leader].point(end_site)?;
            let foot = self.sides[follower].nearest(&end, ahead)?;
            if foot.distance > self.tolerance {
                continue;
            }
            // Sides may meet at both ends of a span and not in between.
            let middle_site =
                walk.site_with(leader, walk.parameter(leader).midpoint(knots[leader]));
            let middle = self.sides[leader].point(middle_site)?;
            if self.sides[follower].nearest(&middle, ahead)?.distance > self.tolerance {
                continue;
            }
            let start = self.sides[leader].point(walk.sites[leader])?;
            let mut further = *walk;
            further.sites[leader] = end_site;
            further.sites[follower] = foot.site;
            further.length += distance(&start, &middle) + distance(&middle, &end);
            return Ok(Some(further));
        }
        Ok(None)
    }

    /// Whether a small neighbourhood of `seed` on one side lies on the other. This finds faces whose
    /// lines of parameters run across each other, and sides whose gap hovers about the tolerance.
    pub(super) fn touch_round(&self, seed: &Seed) -> Result<bool> {
        for own in [0, 1] {
            for size in [1.0 / 8.0, 1.0 / 64.0] {
                if self.neighbours_lie_on_other(seed, own, size)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Whether the neighbours of the seed on its `own` side, this `fraction` of the element towards
    /// its middle, are clear of the seed and lie on the other side.
    fn neighbours_lie_on_other(&self, seed: &Seed, own: usize, fraction: f64) -> Result<bool> {
        let place = seed[own];
        let other = 1 - own;
        let middle = site_at(place.element, [0.5; 2]);
        let centre = self.sides[own].point(place.site)?;
        for direction in 0..self.sides[own].directions() {
            let Span { start, end } = place.element[direction];
            let mut site = place.site;
            site[direction] +=
                (fraction * (end - start)).copysign(middle[direction] - site[direction]);
            let neighbour = self.sides[own].point(site)?;
            if distance(&neighbour, &centre) <= SHORTEST * self.tolerance
                || self.sides[other].nearest(&neighbour, seed[other].element)?.distance
                    > self.tolerance
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
