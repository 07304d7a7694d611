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

/// The most samples along one face. A narrower strip that crosses it is found by its own samples.
const MOST_IN_A_ROW: f64 = 256.0;

/// About the multiplications that one sample costs.
const WORK_OF_A_SAMPLE: usize = 4096;

/// A point on an element of a side.
#[derive(Clone, Copy)]
pub(super) struct SidePoint {
    /// The index of the side among the shapes.
    pub(super) shape: usize,
    pub(super) element: Region,
    pub(super) site: Site,
}

/// Two places within the tolerance of each other, the one on the lower side first.
pub(super) type Seed = [SidePoint; 2];

/// Every seed that the samples find, sorted by its two sides.
pub(super) fn find(shapes: &[SideSpline], reach: f64, pacer: &mut Pacer<'_>) -> Result<Vec<Seed>> {
    let search = Search::new(shapes, reach, pacer)?;
    let mut seeds = Vec::new();
    for element in &search.elements {
        search.sample(element, &mut seeds, pacer)?;
    }
    let mut order = memory::collect(0..seeds.len())?;
    order.sort_unstable_by_key(|&i| (seeds[i].map(|place| place.shape), i));
    memory::collect(order.into_iter().map(|i| seeds[i]))
}

/// One element of one side.
struct Element {
    shape: usize,
    region: Region,
}

/// The elements of all sides, and the tree that finds them.
struct Search<'a> {
    shapes: &'a [SideSpline],
    elements: Vec<Element>,
    tree: Tree,
    /// The largest coordinate, which is the tree's unit of length.
    unit: f64,
    reach: f64,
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
    /// Lists the elements of `shapes`, and builds the tree of their hulls.
    fn new(shapes: &'a [SideSpline], reach: f64, pacer: &mut Pacer<'_>) -> Result<Self> {
        let magnitudes = shapes.iter().map(|shape| largest_magnitude(shape.spline.net().points));
        let unit = magnitudes.fold(f64::MIN_POSITIVE, f64::max);
        let mut elements = Vec::new();
        let mut items = Vec::new();
        let mut points = Vec::new();
        for (index, shape) in shapes.iter().enumerate() {
            for region in shape.elements()? {
                let first = points.len();
                memory::extend(&mut points, shape.hull(region).map(|point| folded(point, unit)))?;
                memory::push(
                    &mut items,
                    Item { number: elements.len(), hull: first..points.len() },
                )?;
                memory::push(&mut elements, Element { shape: index, region })?;
                pacer.advance(16 * (points.len() - first))?;
            }
        }
        let tree = Tree::new(items, &points, pacer)?;
        Ok(Self { shapes, elements, tree, unit, reach })
    }

    /// Adds the seeds at the samples of one element.
    fn sample(
        &self,
        element: &Element,
        seeds: &mut Vec<Seed>,
        pacer: &mut Pacer<'_>,
    ) -> Result<()> {
        let directions = self.shapes[element.shape].directions();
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
                    (INSET * self.reach / length).max(LEAST_INSET)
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
        let shape = &self.shapes[element.shape];
        let middle = shape.point(site_at(element.region, [0.5; 2]))?;
        let mut lengths = [0.0; 2];
        for direction in 0..shape.directions() {
            for end in [0.0, 1.0] {
                let mut fractions = [0.5; 2];
                fractions[direction] = end;
                lengths[direction] +=
                    distance(&middle, &shape.point(site_at(element.region, fractions))?);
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
        let own = SidePoint { shape: element.shape, element: element.region, site };
        let point = self.shapes[own.shape].point(site)?;
        let reach_in_tree = self.reach / self.unit + 16.0 * f64::EPSILON;
        let Some(candidates) =
            self.tree.near(folded(&point, self.unit), reach_in_tree, most_visits)?
        else {
            return Ok(false);
        };
        for candidate in candidates {
            let Element { shape, region } = self.elements[candidate];
            if shape == own.shape {
                continue;
            }
            pacer.advance(self.shapes[shape].work_of_nearest())?;
            let foot = self.shapes[shape].nearest(&point, region)?;
            if foot.distance <= self.reach {
                let other = SidePoint { shape, element: region, site: foot.site };
                memory::push(seeds, if own.shape < shape { [own, other] } else { [other, own] })?;
            }
        }
        Ok(true)
    }
}
