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
use crate::support::epsilons::TIGHT;
use crate::support::error::Result;
use crate::support::limits::MAX_ORDER;
use crate::support::memory;

/// A knot of the original is the lost one if it is this much nearer to the meeting point than any knot
/// that has stayed.
const MUCH_NEARER: f64 = 0.05;

/// Where to look for needed knots that a cull has lost.
#[derive(Clone, Copy)]
pub(super) enum Suspects {
    /// Simple knots, where the polynomials on the two sides of a cluster meet.
    Simple,
    /// Multiple knots that have lost their copies to a close neighbour.
    Displaced(FromCluster),
}

impl Suspects {
    /// Every kind, the likeliest first.
    pub(super) const ALL: [Self; 4] = [
        Self::Simple,
        Self::Displaced(FromCluster::Within),
        Self::Displaced(FromCluster::Below),
        Self::Displaced(FromCluster::Above),
    ];

    /// The sorted knots of `original` of this kind that clusters in `coarse` may stand in for.
    pub(super) fn find(
        self,
        original: Basis<'_>,
        coarse: &Bundle,
        bounding_box: &BoundingBox,
    ) -> Result<Vec<f64>> {
        match self {
            Self::Simple => lost_simple_knots(original, coarse, bounding_box),
            Self::Displaced(place) => displaced(original, coarse.basis(), place),
        }
    }
}

/// Where a displaced knot lies, seen from the cluster that stands in for it.
#[derive(Clone, Copy)]
pub(super) enum FromCluster {
    Within,
    Below,
    Above,
}

/// A few close knots between two long spans.
#[derive(Clone, Copy)]
pub(super) struct Cluster {
    /// The index of the long span before it.
    left: usize,
    /// The index of the long span after it.
    right: usize,
}

impl Cluster {
    /// Its own knots, out of all `knots`.
    fn knots(self, knots: &[f64]) -> &[f64] {
        &knots[self.left + 1..=self.right]
    }

    /// The length of the shorter of its two long spans.
    fn flank(self, knots: &[f64]) -> f64 {
        span_length(knots, self.left).min(span_length(knots, self.right))
    }

    /// The knots of `fine` from the last one before this cluster of `knots` to the first one after it.
    fn surroundings<'a>(self, knots: &[f64], fine: &'a [f64]) -> &'a [f64] {
        let first = count_below(fine, knots[self.left + 1]).saturating_sub(1);
        &fine[first..fine.len().min(count_to(fine, knots[self.right]) + 1)]
    }
}

/// The length of the span that starts at the knot with index `span`.
fn span_length(knots: &[f64], span: usize) -> f64 {
    knots[span + 1] - knots[span]
}

/// The length of the shortest span between `knots` that is not empty.
fn shortest_span(knots: &[f64]) -> f64 {
    let lengths = knots.windows(2).map(|ends| ends[1] - ends[0]);
    lengths.filter(|&length| length > 0.0).fold(f64::MAX, f64::min)
}

/// The clusters of `coarse` in places where `original` is fine enough to hide a knot.
pub(super) fn clusters(original: Basis<'_>, coarse: Basis<'_>) -> impl Iterator<Item = Cluster> {
    let Basis { degree, knots, .. } = coarse;
    let count = coarse.point_count();
    // Below this relative span length, removing a simple knot changes the spline by less than `TIGHT`.
    let fineness = TIGHT.powf(1.0 / degree.max(1) as f64);
    let finest = shortest_span(original.knots);
    let long = (degree..count).filter(move |&left| finest < fineness * span_length(knots, left));
    let pairs = long.flat_map(move |left| {
        (left + 2..count.min(left + degree + 2)).map(move |right| Cluster { left, right })
    });
    pairs.filter(move |cluster| {
        let flank = cluster.flank(knots);
        (cluster.left + 1..cluster.right).all(|span| span_length(knots, span) < flank)
            && shortest_span(cluster.surroundings(knots, original.knots)) < fineness * flank
    })
}

/// The sorted knots of `original` that have gone from `coarse`, and lie where the polynomials on the two
/// sides of one of its clusters meet.
fn lost_simple_knots(
    original: Basis<'_>,
    coarse: &Bundle,
    bounding_box: &BoundingBox,
) -> Result<Vec<f64>> {
    let knots = &coarse.knots;
    let mut found = Vec::new();
    for cluster in clusters(original, coarse.basis()) {
        let is_near =
            |&place: &f64| knots[cluster.left] < place && place < knots[cluster.right + 1];
        let Some(place) = meeting_point(coarse, bounding_box, cluster).filter(is_near) else {
            continue;
        };
        let suspect = nearest(original.knots, place);
        let stand_in = nearest(knots, place);
        if multiplicity(knots, suspect) == 0
            && (suspect - place).abs() < MUCH_NEARER * (stand_in - place).abs()
        {
            memory::push(&mut found, suspect)?;
        }
    }
    found.sort_unstable_by(f64::total_cmp);
    found.dedup();
    Ok(found)
}

/// A needed multiple knot can lose its copies to a close neighbour, which must then keep more than
/// were lost. For each cluster of three or more, this gives the suspect at `place`, as often as
/// `original` has it: the cluster's rarest knot, or the original's next one.
fn displaced(original: Basis<'_>, coarse: Basis<'_>, place: FromCluster) -> Result<Vec<f64>> {
    let fine = original.knots;
    let suspects = clusters(original, coarse).filter_map(|cluster| {
        let members = cluster.knots(coarse.knots);
        let first = members[0];
        let last = members[members.len() - 1];
        let knot = match place {
            FromCluster::Within => runs(members).min_by_key(|run| run.multiplicity)?.knot,
            FromCluster::Below => *fine[..count_below(fine, first)].last()?,
            FromCluster::Above => *fine.get(count_to(fine, last))?,
        };
        // A cluster of n knots that replaces one `gap` away errs by at least (gap / flank)^n.
        let gap = (first - knot).max(knot - last).max(0.0);
        let is_close = (gap / cluster.flank(coarse.knots)).powi(members.len() as i32) < TIGHT;
        let kept = multiplicity(members, knot);
        let copies = multiplicity(fine, knot);
        let is_outnumbered = members.len() > 2 && 2 * kept < members.len();
        (is_close && is_outnumbered && copies > kept.max(1)).then_some(Run::new(knot, copies))
    });
    memory::collect(expand(unite(suspects)?))
}

/// The derivatives of order p - 1 of the basis functions of one span, which are lines.
struct Lines {
    /// The column of the span's first function.
    first_column: usize,
    values: [f64; MAX_ORDER],
    slopes: [f64; MAX_ORDER],
}

impl Lines {
    /// Those of `span`, at the parameter `origin` and with `unit` as the unit of the parameter.
    fn of(basis: Basis<'_>, span: usize, origin: f64, unit: f64) -> Self {
        let p = basis.degree;
        let mut local = [0.0; 2 * MAX_ORDER];
        for (slot, knot) in local.iter_mut().zip(&basis.knots[span - p..=span + p + 1]) {
            *slot = (knot - origin) / unit;
        }
        let [values, slopes] = [p - 1, p].map(|order| {
            let mut row = [0.0; MAX_ORDER];
            basis_functions(Basis::new(p, &local), p, 0.0, order, &mut row);
            row
        });
        Self { first_column: span - p, values, slopes }
    }
}

/// Where the derivatives of order p - 1 on the two long spans of `cluster` meet, by least squares over
/// the homogeneous coordinates. `None` if they are parallel.
fn meeting_point(bundle: &Bundle, bounding_box: &BoundingBox, cluster: Cluster) -> Option<f64> {
    let net = bundle.net();
    let origin = bundle.knots[cluster.right];
    // Measured in lengths of the right span, derivatives of high order stay in range.
    let unit = span_length(&bundle.knots, cluster.right);
    let left = Lines::of(bundle.basis(), cluster.left, origin, unit);
    let right = Lines::of(bundle.basis(), cluster.right, origin, unit);
    let mut gap_times_slope = 0.0;
    let mut slope_squared = 0.0;
    for curve in 0..bundle.width {
        let weight_unit = net.weight(cluster.right * bundle.width + curve);
        for c in 0..net.values_per_point() {
            let homogeneous = |column: usize| {
                let at = column * bundle.width + curve;
                let coordinate = net.point(at).get(c).map_or(1.0, |x| x * bounding_box.scale);
                net.weight(at) / weight_unit * coordinate
            };
            let mut gap = 0.0;
            let mut slope = 0.0;
            for k in 0..=bundle.degree {
                let before = homogeneous(left.first_column + k);
                let after = homogeneous(right.first_column + k);
                gap += right.values[k] * after - left.values[k] * before;
                slope += right.slopes[k] * after - left.slopes[k] * before;
            }
            gap_times_slope += gap * slope;
            slope_squared += slope * slope;
        }
    }
    (slope_squared > 0.0).then(|| origin - unit * (gap_times_slope / slope_squared))
}
