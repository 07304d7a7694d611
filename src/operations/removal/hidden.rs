//! Finding needed knots that removal has lost among their neighbours.
//!
//! Among knots h apart, a simple knot changes the spline by only about h^p. In a fine refinement of
//! high degree that is below rounding, so the one knot that matters can go as cheaply as the rest,
//! and a cluster of others must then stand in for it. The long spans on both sides still know its
//! place: their polynomials differ by a multiple of (x - knot)^p, so their derivatives of order
//! p - 1, which are lines, meet there.

use crate::basis::{Basis, Run, count_below, count_to, expand, multiplicity, nearest, runs, unite};
use crate::kernel::evaluate::basis_functions;
use crate::operations::bundle::{BoundingBox, Bundle};
use crate::support::error::Result;
use crate::support::limits::MAX_ORDER;
use crate::support::memory;

/// Below this, relative to the size of the spline, the aim is to undo a refinement, and a change can
/// hide among the rounding of the others.
pub(super) const TIGHT: f64 = 1e-8;

/// Each pair of spans of `coarse` with only a few shorter ones between them, in a place where
/// `original` is fine enough to hide a knot.
pub(super) fn clusters(
    original: Basis<'_>,
    coarse: Basis<'_>,
) -> impl Iterator<Item = (usize, usize)> {
    let (p, t, count) = (coarse.degree, coarse.knots, coarse.point_count());
    let fineness = TIGHT.powf(1.0 / p.max(1) as f64);
    let shortest = |knots: &[f64]| {
        knots
            .windows(2)
            .map(|ends| ends[1] - ends[0])
            .filter(|&span| span > 0.0)
            .fold(f64::MAX, f64::min)
    };
    let (finest, length) = (shortest(original.knots), move |span: usize| t[span + 1] - t[span]);
    let long = (p..count).filter(move |&left| finest < fineness * length(left));
    let pairs = long
        .flat_map(move |left| (left + 2..count.min(left + p + 2)).map(move |right| (left, right)));
    pairs.filter(move |&(left, right)| {
        let (flank, fine) = (length(left).min(length(right)), original.knots);
        let around = || {
            count_below(fine, t[left + 1]).saturating_sub(1)
                ..fine.len().min(count_to(fine, t[right]) + 1)
        };
        (left + 1..right).all(|span| length(span) < flank)
            && shortest(&fine[around()]) < fineness * flank
    })
}

/// The sorted knots of `original` that clusters in `coarse` stand in for.
pub(super) fn knots(
    original: Basis<'_>,
    coarse: &Bundle,
    bounding_box: &BoundingBox,
) -> Result<Vec<f64>> {
    let t = &coarse.knots;
    let mut found =
        memory::collect(clusters(original, coarse.basis()).filter_map(|(left, right)| {
            let place = meeting_point(coarse, bounding_box, left, right)
                .filter(|&x| t[left] < x && x < t[right + 1])?;
            let (knot, standing) = (nearest(original.knots, place), nearest(t, place));
            (multiplicity(t, knot) == 0 && (knot - place).abs() < 0.05 * (standing - place).abs())
                .then_some(knot)
        }))?;
    found.sort_unstable_by(f64::total_cmp);
    found.dedup();
    Ok(found)
}

/// Where to look for a knot that a cluster has displaced.
#[derive(Clone, Copy)]
pub(super) enum Place {
    Within,
    Below,
    Above,
}

/// A needed multiple knot can lose its copies to a close neighbour, which must then keep more than
/// were lost. For each cluster of three or more, this gives the suspect at `place`, as often as
/// `original` has it: the cluster's rarest knot, or the original's next one.
pub(super) fn displaced(original: Basis<'_>, coarse: Basis<'_>, place: Place) -> Result<Vec<f64>> {
    let (t, fine) = (coarse.knots, original.knots);
    let suspects = clusters(original, coarse).filter_map(|(left, right)| {
        let (cluster, flank) =
            (&t[left + 1..=right], (t[left + 1] - t[left]).min(t[right + 1] - t[right]));
        let knot = match place {
            Place::Within => runs(cluster).min_by_key(|run| run.multiplicity)?.knot,
            Place::Below => *fine[..count_below(fine, t[left + 1])].last()?,
            Place::Above => *fine.get(count_to(fine, t[right]))?,
        };
        // Standing in costs at least the gap to the power of the cluster's size.
        let gap = (t[left + 1] - knot).max(knot - t[right]).max(0.0);
        let is_close = (gap / flank).powi(cluster.len() as i32) < TIGHT;
        let (kept, most) = (multiplicity(cluster, knot), multiplicity(fine, knot));
        let is_outnumbered = cluster.len() > 2 && 2 * kept < cluster.len();
        (is_close && is_outnumbered && most > kept.max(1)).then_some(Run::new(knot, most))
    });
    memory::collect(expand(unite(suspects)?))
}

/// Where the derivatives of order p - 1 on two spans meet, by least squares over the homogeneous
/// coordinates.
fn meeting_point(
    bundle: &Bundle,
    bounding_box: &BoundingBox,
    left: usize,
    right: usize,
) -> Option<f64> {
    let (p, net, origin) = (bundle.degree, bundle.net(), bundle.knots[right]);
    // Measured in lengths of the right span, derivatives of high order stay in range.
    let length = bundle.knots[right + 1] - origin;
    let rows = [left, right].map(|span| {
        let mut local = [0.0; 2 * MAX_ORDER];
        local
            .iter_mut()
            .zip(&bundle.knots[span - p..=span + p + 1])
            .for_each(|(slot, knot)| *slot = (knot - origin) / length);
        [p - 1, p].map(|order| {
            let mut row = [0.0; MAX_ORDER];
            basis_functions(Basis::new(p, &local), p, 0.0, order, &mut row);
            row
        })
    });
    let (mut across, mut square) = (0.0, 0.0);
    for (curve, c) in
        (0..bundle.width).flat_map(|curve| (0..net.values_per_point()).map(move |c| (curve, c)))
    {
        let value = |column: usize| {
            let at = column * bundle.width + curve;
            net.weight(at) / net.weight(right * bundle.width + curve)
                * net.point(at).get(c).map_or(1.0, |x| x * bounding_box.scale)
        };
        let [gap, slope] = [0, 1].map(|order| {
            (0..=p)
                .map(|k| {
                    rows[1][order][k] * value(right - p + k)
                        - rows[0][order][k] * value(left - p + k)
                })
                .sum::<f64>()
        });
        across += gap * slope;
        square += slope * slope;
    }
    (square > 0.0).then(|| origin - length * (across / square))
}
