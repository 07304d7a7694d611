//! Knots that fall by rounding.

use crate::basis::Basis;
use crate::storage::net::{Net, largest_magnitude};
use crate::support::error::Result;
use crate::support::limits::KNOT_ROUNDING;
use crate::support::{check, memory};

/// The rising vector in which each cluster round a fall has its middle value, and the farthest that
/// a knot moved. A fall beyond rounding is refused.
pub(super) fn levelled(stored: &[f64]) -> Result<(Vec<f64>, f64)> {
    check::values("knots", stored)?;
    let mut knots = memory::copied(stored)?;
    let mut highest = f64::MIN;
    let fall = stored.iter().fold(0.0_f64, |fall, &knot| {
        highest = highest.max(knot);
        fall.max(highest - knot)
    });
    if fall > KNOT_ROUNDING * largest_magnitude(stored) {
        check::rising("knots", stored)?;
    }
    if fall == 0.0 {
        return Ok((knots, 0.0));
    }
    // A span that is hardly longer than the fall is rounding too, and would spoil the bound.
    knots.sort_unstable_by(f64::total_cmp);
    let mut rest = stored;
    for cluster in knots.chunk_by_mut(|a, b| b - a <= 4.0 * fall) {
        let own;
        (own, rest) = rest.split_at(cluster.len());
        if own != cluster {
            cluster.fill(cluster[cluster.len() / 2]);
        }
    }
    let moved = knots.iter().zip(stored).fold(0.0, |most: f64, (a, b)| most.max((a - b).abs()));
    Ok((knots, moved))
}

/// Bounds the change of shape when knots of the valid `basis` have moved by up to `moved`.
///
/// On a span of length h, each ratio of de Boor's algorithm moves by at most 2 `moved` / (h - 2
/// `moved`); the factor 2 lets a parameter fall on either side of a moved knot. Over p levels the
/// basis functions then change by some η in all, and still sum to 1. So a point moves by at most η
/// times the diameter of the net, and more by the ratio of the weights.
pub(super) fn bound(basis: Basis<'_>, moved: f64, net: Net<'_>) -> f64 {
    let shortest = basis.spans().fold(f64::MAX, |least, span| least.min(span.end - span.start));
    let shift = 2.0 * moved / (shortest - 2.0 * moved).max(0.0);
    let (lightest, heaviest) = (net.weights.unwrap_or(&[1.0]).iter())
        .fold((f64::MAX, 0.0_f64), |(low, high), &w| (low.min(w), high.max(w)));
    let change = (2.0 * shift * basis.degree as f64).exp_m1() * (heaviest / lightest);
    let rounding = 1e-14 * largest_magnitude(net.points) * (net.dim as f64).sqrt();
    if change < 1.0 { change / (1.0 - change) * net.diameter() + rounding } else { f64::INFINITY }
}
