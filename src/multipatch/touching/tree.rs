//! A tree of oriented boxes, which finds the few elements that may pass through a point.
//!
//! Boxes along the axes would not do. Those of long, slanting edges, such as the spokes of a wheel,
//! all overlap, and every search would visit them all.

use super::side_spline::dot;
use crate::support::cancel::Pacer;
use crate::support::error::Result;
use crate::support::memory;
use std::ops::Range;

/// A vector no longer than this has no direction to rely on, since its square is close to underflow.
const SHORTEST_DIRECTION: f64 = 1e-100;

/// Fitting a box costs about this many multiplications for each point.
const WORK_PER_POINT: usize = 64;

/// A point or a vector in the space of the tree.
pub(super) type Vector = [f64; 3];

fn difference(a: Vector, b: Vector) -> Vector {
    [0, 1, 2].map(|c| a[c] - b[c])
}

fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

/// `vector` at length 1, unless it has no length to speak of.
fn unit(vector: Vector) -> Option<Vector> {
    let length = dot(&vector, &vector).sqrt();
    (length > SHORTEST_DIRECTION).then(|| vector.map(|x| x / length))
}

/// The one of `points` with the highest `score`.
fn best(points: impl Iterator<Item = Vector>, score: impl Fn(Vector) -> f64) -> Vector {
    let mut best = [0.0; 3];
    let mut highest = f64::NEG_INFINITY;
    for point in points {
        if score(point) > highest {
            highest = score(point);
            best = point;
        }
    }
    best
}

/// A box along three axes of unit length.
#[derive(Clone, Copy)]
struct OrientedBox {
    axes: [Vector; 3],
    lows: Vector,
    highs: Vector,
}

impl OrientedBox {
    /// A box round `points`. Its first axis joins two that are far apart, and its third is normal
    /// to the widest triangle on those, so it is thin round points near a line or a plane.
    fn round(points: impl Iterator<Item = Vector> + Clone) -> Self {
        let square = |vector: Vector| dot(&vector, &vector);
        let any = points.clone().next().unwrap_or_default();
        let start = best(points.clone(), |point| square(difference(point, any)));
        let end = best(points.clone(), |point| square(difference(point, start)));
        let along = unit(difference(end, start)).unwrap_or([1.0, 0.0, 0.0]);
        let apex = best(points.clone(), |point| square(cross(along, difference(point, start))));
        let any_normal = if along[0].abs() < 0.5 { [1.0, 0.0, 0.0] } else { [0.0, 1.0, 0.0] };
        let across = unit(cross(along, cross(along, difference(apex, start))))
            .or(unit(cross(along, any_normal)))
            .unwrap_or(any_normal);
        let axes = [along, across, cross(along, across)];

        let mut lows = [f64::INFINITY; 3];
        let mut highs = [f64::NEG_INFINITY; 3];
        for point in points {
            for (i, axis) in axes.iter().enumerate() {
                lows[i] = lows[i].min(dot(axis, &point));
                highs[i] = highs[i].max(dot(axis, &point));
            }
        }
        Self { axes, lows, highs }
    }

    /// False only if `point` is farther than `tolerance` from the box.
    fn is_near(&self, point: Vector, tolerance: f64) -> bool {
        (0..3).all(|i| {
            (self.lows[i] - tolerance..=self.highs[i] + tolerance)
                .contains(&dot(&self.axes[i], &point))
        })
    }
}

/// Something to be found, which lies in the convex hull of some points.
#[derive(Clone)]
pub(super) struct Item {
    /// What a search reports.
    pub(super) number: usize,
    /// Where its points are in the array of all.
    pub(super) hull: Range<usize>,
}

/// A box round one item, or round those of the nodes that follow it.
struct Node {
    bounds: OrientedBox,
    /// The number of the item, if this is a leaf.
    item: Option<usize>,
    /// The nodes of this subtree, itself included.
    size: usize,
}

/// The nodes, each before its two subtrees.
pub(super) struct Tree {
    nodes: Vec<Node>,
}

impl Tree {
    /// Builds the tree of `items`, whose hulls are in `points`, in O(n log n) time.
    pub(super) fn new(
        mut items: Vec<Item>,
        points: &[Vector],
        pacer: &mut Pacer<'_>,
    ) -> Result<Self> {
        let mut tree = Self { nodes: memory::with_capacity(2 * items.len())? };
        if !items.is_empty() {
            tree.add_subtree(&mut items, points, pacer)?;
        }
        Ok(tree)
    }

    /// Appends a node for `items`, and then a subtree for each half of them.
    fn add_subtree(
        &mut self,
        items: &mut [Item],
        points: &[Vector],
        pacer: &mut Pacer<'_>,
    ) -> Result<()> {
        pacer.advance(WORK_PER_POINT * items.iter().map(|item| item.hull.len()).sum::<usize>())?;
        let bounds =
            OrientedBox::round(items.iter().flat_map(|item| &points[item.hull.clone()]).copied());
        let size = 2 * items.len() - 1;
        if let [item] = items {
            self.nodes.push(Node { bounds, item: Some(item.number), size });
            return Ok(());
        }
        self.nodes.push(Node { bounds, item: None, size });

        // The halves part where the middles of the items are spread most widely.
        let middle = |item: &Item| {
            [0, 1, 2].map(|c| points[item.hull.start][c].midpoint(points[item.hull.end - 1][c]))
        };
        let axis = OrientedBox::round(items.iter().map(middle)).axes[0];
        let half = items.len() / 2;
        items.select_nth_unstable_by(half, |a, b| {
            dot(&axis, &middle(a)).total_cmp(&dot(&axis, &middle(b)))
        });
        let (first, second) = items.split_at_mut(half);
        self.add_subtree(first, points, pacer)?;
        self.add_subtree(second, points, pacer)
    }

    /// The items whose boxes are within `tolerance` of `point`, or `None` if finding them takes more than
    /// `most_visits` nodes.
    pub(super) fn near(
        &self,
        point: Vector,
        tolerance: f64,
        most_visits: usize,
    ) -> Result<Option<Vec<usize>>> {
        let mut found = Vec::new();
        let mut next = 0;
        for _ in 0..most_visits {
            let Some(node) = self.nodes.get(next) else { return Ok(Some(found)) };
            if node.bounds.is_near(point, tolerance) {
                memory::extend(&mut found, node.item)?;
                next += 1;
            } else {
                next += node.size;
            }
        }
        Ok(None)
    }
}
