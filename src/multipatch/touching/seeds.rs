//! Points at which one side touches another, found by sampling every element of every side.
//!
//! Two polynomial pieces that share a stretch share it up to an edge of one of them. So samples just
//! inside the corners of each element find every overlap but that of two faces that cross, and a row
//! of samples along each element finds those.

use super::side_spline::{Region, SideSpline, Site, site_at};
use super::tree::{Item, Tree, Vector};
use crate::multipatch::side_shape::PROBE;
use crate::storage::net::{distance, largest_magnitude};
use crate::support::cancel::Pacer;
use crate::support::error::Result;
use crate::support::memory;

/// A corner's sample is this many tolerances inside, clear of the sides that only meet it there.
const INSET: f64 = 8.0;

/// It is also at least this fraction of the element inside, for a tolerance near rounding.
const LEAST_INSET: f64 = 1e-7;

/// A search near a corner that takes more nodes than this is at a hub of many sides. Its sample then
/// moves inwards, so that a hub of n sides does not cost n².
const CROWDED: usize = 256;

/// The most samples along one face. Two faces that cross can be missed if both are narrower than that.
const MOST_IN_A_ROW: f64 = 256.0;

/// About the multiplications that one sample costs.
const WORK_OF_A_SAMPLE: usize = 4096;

/// A point on an element of a side.
#[derive(Clone, Copy)]
pub(super) struct SidePoint {
    /// The index of the side among those that are searched.
    pub(super) side: usize,
    pub(super) element: Region,
    pub(super) site: Site,
}

/// Two places within the tolerance of each other, the one on the lower side first.
pub(super) type Seed = [SidePoint; 2];

/// Every seed that the samples find, sorted by its two sides.
pub(super) fn find(
    sides: &[SideSpline],
    tolerance: f64,
    pacer: &mut Pacer<'_>,
) -> Result<Vec<Seed>> {
    let search = Search::new(sides, tolerance, pacer)?;
    let mut seeds = Vec::new();
    for element in &search.elements {
        search.sample(element, &mut seeds, pacer)?;
    }
    let mut order = memory::collect(0..seeds.len())?;
    order.sort_unstable_by_key(|&i| (seeds[i].map(|place| place.side), i));
    memory::collect(order.into_iter().map(|i| seeds[i]))
}

/// One element of one side.
struct Element {
    side: usize,
    region: Region,
}

/// The elements of all sides, and the tree that finds them.
struct Search<'a> {
    sides: &'a [SideSpline],
    elements: Vec<Element>,
    tree: Tree,
    /// The largest coordinate, which is the tree's unit of length.
    unit: f64,
    tolerance: f64,
}

/// `point` in the tree's three coordinates, in units of `unit`. Further coordinates are folded onto
/// those in a way that can only bring points closer.
fn folded(point: &[f64], unit: f64) -> Vector {
    let shrink = (point.len().div_ceil(3) as f64).sqrt();
    let mut folded = [0.0; 3];
    for (c, x) in point.iter().enumerate() {
        folded[c % 3] += x / unit / shrink;
    }
    folded
}

impl<'a> Search<'a> {
    /// Lists the elements of `sides`, and builds the tree of their hulls.
    fn new(sides: &'a [SideSpline], tolerance: f64, pacer: &mut Pacer<'_>) -> Result<Self> {
        let magnitudes = sides.iter().map(|side| largest_magnitude(side.spline.net().points));
        let unit = magnitudes.fold(f64::MIN_POSITIVE, f64::max);
        let mut elements = Vec::new();
        let mut items = Vec::new();
        let mut points = Vec::new();
        for (index, side) in sides.iter().enumerate() {
            for region in side.elements()? {
                let first = points.len();
                memory::extend(&mut points, side.hull(region).map(|point| folded(point, unit)))?;
                memory::push(
                    &mut items,
                    Item { number: elements.len(), hull: first..points.len() },
                )?;
                memory::push(&mut elements, Element { side: index, region })?;
                pacer.advance(16 * (points.len() - first))?;
            }
        }
        let tree = Tree::new(items, &points, pacer)?;
        Ok(Self { sides, elements, tree, unit, tolerance })
    }

    /// Adds the seeds at the samples of one element.
    fn sample(
        &self,
        element: &Element,
        seeds: &mut Vec<Seed>,
        pacer: &mut Pacer<'_>,
    ) -> Result<()> {
        let directions = self.sides[element.side].directions();
        let lengths = self.lengths(element)?;

        let longer = usize::from(lengths[1] > lengths[0]);
        let aspect =
            if lengths[1 - longer] > 0.0 { lengths[longer] / lengths[1 - longer] } else { 0.0 };
        let count = aspect.clamp(2.0, MOST_IN_A_ROW).ceil();
        for i in 0..count as usize {
            let mut fractions = [PROBE; 2];
            fractions[longer] = (i as f64 + PROBE) / count;
            self.try_sample(element, fractions, usize::MAX, seeds, pacer)?;
        }

        for corner in 0..1 << directions {
            let mut insets = lengths.map(|length| {
                if length > 0.0 {
                    (INSET * self.tolerance / length).max(LEAST_INSET)
                } else {
                    LEAST_INSET
                }
            });
            while insets.iter().any(|&inset| inset < PROBE) {
                let fractions = [0, 1].map(|i| {
                    let inset = insets[i].min(PROBE);
                    if corner >> i & 1 == 0 { inset } else { 1.0 - inset }
                });
                if self.try_sample(element, fractions, CROWDED, seeds, pacer)? {
                    break;
                }
                insets = insets.map(|inset| 16.0 * inset);
            }
        }
        Ok(())
    }

    /// About how long `element` is in each direction. An edge has no length in the second.
    fn lengths(&self, element: &Element) -> Result<[f64; 2]> {
        let side = &self.sides[element.side];
        let middle = side.point(site_at(element.region, [0.5; 2]))?;
        let mut lengths = [0.0; 2];
        for direction in 0..side.directions() {
            for end in [0.0, 1.0] {
                let mut fractions = [0.5; 2];
                fractions[direction] = end;
                lengths[direction] +=
                    distance(&middle, &side.point(site_at(element.region, fractions))?);
            }
        }
        Ok(lengths)
    }

    /// Adds a seed for each other side that passes the sample at these `fractions` of `element`.
    /// Gives up and returns false if the search takes more than `most_visits` nodes.
    fn try_sample(
        &self,
        element: &Element,
        fractions: [f64; 2],
        most_visits: usize,
        seeds: &mut Vec<Seed>,
        pacer: &mut Pacer<'_>,
    ) -> Result<bool> {
        pacer.advance(WORK_OF_A_SAMPLE)?;
        let site = site_at(element.region, fractions);
        let own = SidePoint { side: element.side, element: element.region, site };
        let point = self.sides[own.side].point(site)?;
        let tolerance_in_tree = self.tolerance / self.unit + 16.0 * f64::EPSILON;
        let Some(candidates) =
            self.tree.near(folded(&point, self.unit), tolerance_in_tree, most_visits)?
        else {
            return Ok(false);
        };
        for candidate in candidates {
            let Element { side, region } = self.elements[candidate];
            if side == own.side && region == own.element {
                continue;
            }
            pacer.advance(self.sides[side].work_of_nearest())?;
            let foot = self.sides[side].nearest(&point, region)?;
            let other = SidePoint { side, element: region, site: foot.site };
            if foot.distance <= self.tolerance && !self.is_same_place(own, other, &point)? {
                let is_in_order = (own.side, own.site) < (other.side, other.site);
                memory::push(seeds, if is_in_order { [own, other] } else { [other, own] })?;
            }
        }
        Ok(true)
    }

    /// Whether two places at `point` are neighbours on one side. If the side goes away between them and
    /// comes back, as round the aerofoil of a C-grid, it lies on itself.
    fn is_same_place(&self, a: SidePoint, b: SidePoint, point: &[f64]) -> Result<bool> {
        if a.side != b.side {
            return Ok(false);
        }
        let between = [0, 1].map(|i| a.site[i] + (b.site[i] - a.site[i]) * PROBE);
        Ok(distance(&self.sides[a.side].point(between)?, point) <= 2.0 * self.tolerance)
    }
}
