//! Judges a change of shape by sampling, with none of the library's code.
//!
//! Every span of either spline is sampled, however short, and each knot is approached from both
//! sides. So neither a jump nor a change inside a sliver can hide between the samples.

use crate::shape::{Shape, largest};
use bsrefine::Basis;

/// How far an exact operation and the judge's own arithmetic may move a point, relative to the
/// largest coordinate. It is the library's accuracy contract, once for each.
pub const ROUNDING: f64 = 2e-14;

/// The side from which a parameter is approached. It matters only at a knot.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Side {
    /// From lower parameters.
    Before,
    /// From higher parameters.
    After,
}

/// A parameter, approached from one side.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Site {
    /// The parameter.
    pub parameter: f64,
    /// The side whose span gives the value.
    pub side: Side,
}

impl Site {
    /// The index of the span of `basis` that gives the value here.
    fn span(self, basis: Basis<'_>) -> usize {
        let knots_passed = match self.side {
            Side::Before => basis.knots.partition_point(|&knot| knot < self.parameter),
            Side::After => basis.knots.partition_point(|&knot| knot <= self.parameter),
        };
        knots_passed - 1
    }
}

/// The largest distance that sampling found, and where.
#[derive(Clone, Debug)]
pub struct Farthest {
    /// The Euclidean distance. It is infinite if a point was not a number.
    pub distance: f64,
    /// One site a direction.
    pub at: Vec<Site>,
}

/// The largest distance between `a` and `b` at equal parameters, where their domains overlap.
///
/// Each span between knots of either is sampled at both ends, and at `inside` parameters between.
///
/// # Panics
/// If the domains do not overlap, since there would be nothing to judge.
pub fn farthest<'a>(a: impl Into<Shape<'a>>, b: impl Into<Shape<'a>>, inside: usize) -> Farthest {
    let a: Shape<'_> = a.into();
    let b: Shape<'_> = b.into();
    assert_eq!(a.bases.len(), b.bases.len(), "the numbers of directions differ");
    assert_eq!(a.net.dim, b.net.dim, "the dimensions differ");
    let grid: Vec<_> = a.bases.iter().zip(&b.bases).map(|(&a, &b)| sites(a, b, inside)).collect();
    let on_a = points_on_grid(&a, &grid);
    let on_b = points_on_grid(&b, &grid);

    let mut worst = 0.0;
    let mut worst_index = 0;
    for (index, (p, q)) in on_a.chunks(a.net.dim).zip(on_b.chunks(b.net.dim)).enumerate() {
        let apart = distance(p, q);
        if apart > worst {
            worst = apart;
            worst_index = index;
        }
    }
    let mut at = Vec::new();
    for sites in &grid {
        at.push(sites[worst_index % sites.len()]);
        worst_index /= sites.len();
    }
    Farthest { distance: worst, at }
}

/// The distance that rounding alone may put between `shape` and an exact copy on other knots.
pub fn rounding(shape: &Shape<'_>) -> f64 {
    ROUNDING * largest(shape.net.points) * (shape.net.dim as f64).sqrt()
}

/// The Euclidean distance between two points, or infinity if it is not a number.
pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    let length = a.iter().zip(b).fold(0.0, |length: f64, (x, y)| length.hypot(x - y));
    if length.is_nan() { f64::INFINITY } else { length }
}

/// Both ends of each span between the knots of `a` and `b`, and `inside` sites between the ends,
/// where the domains overlap.
pub fn sites(a: Basis<'_>, b: Basis<'_>, inside: usize) -> Vec<Site> {
    let (a_start, a_end) = a.domain();
    let (b_start, b_end) = b.domain();
    let overlap = a_start.max(b_start)..=a_end.min(b_end);
    let mut breaks = [a.knots, b.knots].concat();
    breaks.retain(|knot| overlap.contains(knot));
    breaks.sort_by(f64::total_cmp);
    breaks.dedup();
    assert!(breaks.len() > 1, "the domains do not overlap");

    let mut sites = Vec::new();
    for span in breaks.windows(2) {
        let start = span[0];
        let end = span[1];
        sites.push(Site { parameter: start, side: Side::After });
        for i in 1..=inside {
            let parameter = start + (end - start) * (i as f64 / (inside + 1) as f64);
            if start < parameter && parameter < end {
                sites.push(Site { parameter, side: Side::After });
            }
        }
        sites.push(Site { parameter: end, side: Side::Before });
    }
    sites
}

/// The points of `shape` at each combination of one site a direction, the first running fastest.
pub fn points_on_grid(shape: &Shape<'_>, grid: &[Vec<Site>]) -> Vec<f64> {
    let mut net = WeightedPoints::of(shape);
    // The directions before the current one are already sampled, which sets its stride.
    let mut stride = 1;
    for (&basis, sites) in shape.bases.iter().zip(grid) {
        let shares: Vec<_> = sites
            .iter()
            .map(|site| Shares::of_blossom(basis, site.span(basis), |_| site.parameter))
            .collect();
        let mut sampled = WeightedPoints::empty(net.dim);
        for line in (0..net.weights.len()).step_by(stride * basis.point_count()) {
            for shares in &shares {
                for first in line..line + stride {
                    sampled.push_combination(&net, shares, first, stride);
                }
            }
        }
        net = sampled;
        stride *= sites.len();
    }
    net.points
}

/// The leg of the Bézier polygon along which `curve` leaves `site`, which is a knot, towards the
/// site's side. Legs no longer than `negligible` are passed over; `None` if the span has no other.
pub fn tangent_leg(curve: &Shape<'_>, site: Site, negligible: f64) -> Option<Vec<f64>> {
    let [basis] = curve.bases[..] else { panic!("only a curve has one tangent") };
    let span = site.span(basis);
    let far_end = match site.side {
        Side::Before => basis.knots[span],
        Side::After => basis.knots[span + 1],
    };
    let net = WeightedPoints::of(curve);
    let mut bezier = WeightedPoints::empty(net.dim);
    for i in 0..=basis.degree {
        let argument = |level: usize| if level <= i { far_end } else { site.parameter };
        bezier.push_combination(&net, &Shares::of_blossom(basis, span, argument), 0, 1);
    }
    let start = &bezier.points[..net.dim];
    let next = bezier.points.chunks(net.dim).find(|point| distance(point, start) > negligible)?;
    Some(next.iter().zip(start).map(|(to, from)| to - from).collect())
}

/// The share of each of degree + 1 neighbouring control points in one value.
struct Shares {
    first_point: usize,
    values: Vec<f64>,
}

impl Shares {
    /// The shares in the blossom of `span` at `argument(1)` to `argument(degree)`, by the recurrence
    /// of Cox and de Boor. With equal arguments they are the basis functions.
    fn of_blossom(basis: Basis<'_>, span: usize, argument: impl Fn(usize) -> f64) -> Self {
        let mut values = vec![0.0; basis.degree + 1];
        values[0] = 1.0;
        for level in 1..=basis.degree {
            let x = argument(level);
            for k in (0..level).rev() {
                let left = basis.knots[span + 1 + k - level];
                let right = basis.knots[span + 1 + k];
                values[k + 1] += values[k] * ((x - left) / (right - left));
                values[k] *= (right - x) / (right - left);
            }
        }
        Self { first_point: span - basis.degree, values }
    }
}

/// Cartesian points, each with a weight.
struct WeightedPoints {
    dim: usize,
    points: Vec<f64>,
    weights: Vec<f64>,
}

impl WeightedPoints {
    fn empty(dim: usize) -> Self {
        Self { dim, points: Vec::new(), weights: Vec::new() }
    }

    /// The net of `shape`, with weights of 1 if it has none.
    fn of(shape: &Shape<'_>) -> Self {
        let net = shape.net;
        let weights = net.weights.map_or_else(|| vec![1.0; net.point_count()], <[f64]>::to_vec);
        Self { dim: net.dim, points: net.points.to_vec(), weights }
    }

    /// Appends the rational combination of the points `first`, `first + stride`, ... of `source`.
    fn push_combination(&mut self, source: &Self, shares: &Shares, first: usize, stride: usize) {
        let index = |k: usize| first + (shares.first_point + k) * stride;
        let weighted = |k: usize| shares.values[k] * source.weights[index(k)];
        let weight: f64 = (0..shares.values.len()).map(weighted).sum();
        let start = self.points.len();
        self.points.resize(start + self.dim, 0.0);
        for k in 0..shares.values.len() {
            let share = weighted(k) / weight;
            let point = &source.points[index(k) * self.dim..];
            for (sum, x) in self.points[start..].iter_mut().zip(point) {
                *sum += share * x;
            }
        }
        self.weights.push(weight);
    }
}
