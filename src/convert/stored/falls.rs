//! Knots that fall by rounding, and how far levelling them moves the shape.
//!
//! A vector that falls defines no spline, so there is no single original to measure against. The
//! bound covers both meanings that the data can have:
//!
//! - Among the fallen knots, the span that holds a parameter depends on how one searches. There the
//!   original is the spline with the same knots in rising order, which keeps every point and every
//!   short span. The gate measures the distance from it: [`distance_from_sorted`].
//! - Elsewhere every evaluator finds the same span, and computes with the knots as they stand. That is
//!   no spline, and the gate cannot take it. So this part is an exception to measuring, and is
//!   bounded by a perturbation argument: [`distance_from_literal`].

use crate::basis::Basis;
use crate::operations::bundle::DirectionView;
use crate::operations::gate::{self, Bound};
use crate::storage::Storage;
use crate::storage::net::{Net, largest_magnitude};
use crate::support::epsilons::ACCURACY;
use crate::support::epsilons::KNOT_ROUNDING;
use crate::support::error::Result;
use crate::support::options::DEFAULTS;
use crate::support::{check, memory};

/// Knots within this many times the largest fall of each other form a cluster. Errors that can put
/// two equal knots one fall apart in the wrong order can put them a few apart in the right one.
const FALLS_IN_A_CLUSTER: f64 = 4.0;

/// A stored vector with its falls made level.
pub(super) struct Levelled {
    /// The rising vector in which each cluster round a fall has its middle value.
    pub(super) knots: Vec<f64>,
    /// The stored knots in rising order. It is empty if none fell.
    pub(super) sorted: Vec<f64>,
    /// The farthest that a knot moved.
    pub(super) moved: f64,
}

impl Levelled {
    /// Levels `stored`. A fall beyond rounding is refused.
    pub(super) fn of(stored: &[f64]) -> Result<Self> {
        check::values("knots", stored)?;
        let fall = largest_fall(stored);
        if fall > KNOT_ROUNDING * largest_magnitude(stored) {
            check::rising("knots", stored)?;
        }
        let mut knots = memory::copied(stored)?;
        if fall == 0.0 {
            return Ok(Self { knots, sorted: Vec::new(), moved: 0.0 });
        }
        knots.sort_unstable_by(f64::total_cmp);
        let sorted = memory::copied(&knots)?;
        let mut first = 0;
        for cluster in knots.chunk_by_mut(|a, b| b - a <= FALLS_IN_A_CLUSTER * fall) {
            let has_fall = stored[first..first + cluster.len()] != *cluster;
            if has_fall {
                cluster.fill(cluster[cluster.len() / 2]);
            }
            first += cluster.len();
        }
        let moved = knots.iter().zip(stored).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
        Ok(Self { knots, sorted, moved })
    }
}

/// The most that a knot lies below an earlier one.
fn largest_fall(knots: &[f64]) -> f64 {
    let mut highest = f64::MIN;
    let mut fall = 0.0_f64;
    for &knot in knots {
        highest = highest.max(knot);
        fall = fall.max(highest - knot);
    }
    fall
}

/// Bounds the change of shape outside the clusters, when knots of the valid `basis` have moved by up
/// to `moved`.
///
/// On a span of length h, each ratio of de Boor's algorithm moves by at most 2 `moved` / (h - 2
/// `moved`); the factor 2 lets a parameter fall on either side of a moved knot. Over p levels the
/// basis functions then change by some η in all, and still sum to 1. So a point moves by at most η
/// times the diameter of the net, and more by the ratio of the weights.
pub(super) fn distance_from_literal(basis: Basis<'_>, moved: f64, net: Net<'_>) -> f64 {
    let shortest = basis.spans().map(|span| span.end - span.start).fold(f64::MAX, f64::min);
    if shortest <= 2.0 * moved {
        return f64::INFINITY;
    }
    let ratio_change = 2.0 * moved / (shortest - 2.0 * moved);
    let weights = net.weights.unwrap_or(&[1.0]);
    let weight_ratio =
        largest_magnitude(weights) / weights.iter().copied().fold(f64::MAX, f64::min);
    let change = (2.0 * ratio_change * basis.degree as f64).exp_m1() * weight_ratio;
    let rounding = ACCURACY * largest_magnitude(net.points) * (net.dim as f64).sqrt();
    if change < 1.0 { change / (1.0 - change) * net.diameter() + rounding } else { f64::INFINITY }
}

/// Measures `levelled` against `sorted`, the same data with its knots in rising order.
///
/// Their domains can differ by a sliver. They are compared where both are defined, and what `sorted`
/// has beyond that counts by its distance from the end that stays.
pub(super) fn distance_from_sorted(
    mut sorted: Storage,
    levelled: &Storage,
    goal: f64,
) -> Result<f64> {
    let mut levelled = levelled.try_clone()?;
    let mut lost = Bound::exact();
    for direction in 0..sorted.basis_count() {
        let (sorted_start, sorted_end) = sorted.basis(direction).domain();
        let (level_start, level_end) = levelled.basis(direction).domain();
        if sorted_start == level_start && sorted_end == level_end {
            continue;
        }
        let start = sorted_start.max(level_start);
        let end = sorted_end.min(level_end);
        if start >= end {
            return Ok(f64::INFINITY);
        }
        let view = DirectionView { storage: &sorted, direction };
        if sorted_start < start {
            lost = lost.then(sliver_extent(view, start, sorted_start, goal)?);
        }
        if end < sorted_end {
            lost = lost.then(sliver_extent(view, end, sorted_end, goal)?);
        }
        sorted = view.trim(start, end, &DEFAULTS)?;
        levelled = DirectionView { storage: &levelled, direction }.trim(start, end, &DEFAULTS)?;
    }
    Ok(lost.then(gate::measure(&sorted, &levelled, goal, &DEFAULTS)?).value())
}

/// Measures how far the spline gets from where it is at `kept`, between there and `outer`.
fn sliver_extent(view: DirectionView<'_>, kept: f64, outer: f64, goal: f64) -> Result<Bound> {
    let sliver = view.trim(kept.min(outer), kept.max(outer), &DEFAULTS)?;
    let view = DirectionView { storage: &sliver, direction: view.direction };
    let column = if kept < outer { 0 } else { view.basis().point_count() - 1 };
    // This spline stays, all along the sliver, at the end that is kept.
    let constant = view.gather()?.pick(view.basis(), |_| column)?;
    gate::measure(
        &sliver,
        &view.store(constant.basis(), constant.net(), &DEFAULTS)?,
        goal,
        &DEFAULTS,
    )
}
