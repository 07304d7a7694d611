//! Curves and patches seen alike, and sampled by de Boor's algorithm, independently of the library.

use bsrefine::{Basis, Curve, Net, Patch};

/// The bases and net of a curve or a patch.
#[derive(Clone, Debug)]
pub struct Shape<'a> {
    /// One basis a direction.
    pub bases: Vec<Basis<'a>>,
    /// The control points.
    pub net: Net<'a>,
}

impl<'a> From<&'a Curve> for Shape<'a> {
    fn from(curve: &'a Curve) -> Self {
        Self { bases: vec![curve.basis()], net: curve.net() }
    }
}

impl<'a> From<&'a Patch> for Shape<'a> {
    fn from(patch: &'a Patch) -> Self {
        Self { bases: patch.bases().collect(), net: patch.net() }
    }
}

/// The largest magnitude among `values`.
pub fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| value.abs().max(most))
}

/// The span of the domain that holds `x`, or the nearest one.
pub fn span_of(basis: Basis<'_>, x: f64) -> usize {
    let (start, end) = basis.domain();
    basis.knots.partition_point(|&knot| knot <= x.max(start) && knot < end) - 1
}

/// A Cartesian point and its weight.
struct WeightedPoint {
    point: Vec<f64>,
    weight: f64,
}

impl WeightedPoint {
    /// The rational combination of this point and `other`, with the given shares.
    fn blend(&self, own_share: f64, other: &Self, other_share: f64) -> Self {
        let a = own_share * self.weight;
        let b = other_share * other.weight;
        let weight = a + b;
        let pairs = self.point.iter().zip(&other.point);
        Self { point: pairs.map(|(x, y)| a / weight * x + b / weight * y).collect(), weight }
    }
}

impl Shape<'_> {
    /// The point at one parameter a direction.
    pub fn point(&self, site: &[f64]) -> Vec<f64> {
        self.weighted_point(site, 0).point
    }

    /// The point and its weight, for the sub-net of the first `site.len()` directions at `offset`.
    fn weighted_point(&self, site: &[f64], offset: usize) -> WeightedPoint {
        let Some((&x, rest)) = site.split_last() else {
            let point = self.net.points[offset * self.net.dim..][..self.net.dim].to_vec();
            let weight = self.net.weights.map_or(1.0, |weights| weights[offset]);
            return WeightedPoint { point, weight };
        };
        let basis = self.bases[rest.len()];
        let stride: usize = self.bases[..rest.len()].iter().map(Basis::point_count).product();
        let degree = basis.degree;
        let first = span_of(basis, x) - degree;
        // De Boor's algorithm runs along the last direction, on points that the others have given.
        let mut points: Vec<_> = (first..=first + degree)
            .map(|i| self.weighted_point(rest, offset + i * stride))
            .collect();
        for level in 1..=degree {
            for k in (level..=degree).rev() {
                let left = basis.knots[first + k];
                let right = basis.knots[first + k + degree + 1 - level];
                let length = right - left;
                points[k] =
                    points[k - 1].blend((right - x) / length, &points[k], (x - left) / length);
            }
        }
        points.swap_remove(degree)
    }

    /// `per_span` parameters in each span of `direction`, and the end of the domain.
    pub fn samples(&self, direction: usize, per_span: usize) -> Vec<f64> {
        let basis = self.bases[direction];
        let spans = basis.knots[basis.degree..=basis.point_count()]
            .windows(2)
            .filter(|ends| ends[0] < ends[1]);
        let mut parameters = Vec::new();
        for ends in spans {
            for i in 0..per_span {
                parameters.push(ends[0] + (ends[1] - ends[0]) * (i as f64 / per_span as f64));
            }
        }
        let (_, domain_end) = basis.domain();
        parameters.push(domain_end);
        parameters
    }
}

/// The largest Euclidean distance between `a` and `b` at `per_span` parameters in each span of
/// either, on the domain of `b`. [`judge::farthest`](crate::judge::farthest) also takes both sides
/// of each knot.
pub fn sampled_distance<'a>(
    a: impl Into<Shape<'a>>,
    b: impl Into<Shape<'a>>,
    per_span: usize,
) -> f64 {
    let a: Shape<'_> = a.into();
    let b: Shape<'_> = b.into();
    let mut largest_distance = 0.0_f64;
    for site in common_sites(&a, &b, per_span) {
        let differences = a.point(&site).into_iter().zip(b.point(&site)).map(|(x, y)| x - y);
        let distance = differences.fold(0.0, f64::hypot);
        if distance.is_nan() {
            return f64::INFINITY;
        }
        largest_distance = largest_distance.max(distance);
    }
    largest_distance
}

/// The tensor grid of the [`common_samples`] of every direction.
fn common_sites(a: &Shape<'_>, b: &Shape<'_>, per_span: usize) -> Vec<Vec<f64>> {
    let mut sites = vec![Vec::new()];
    for direction in 0..b.bases.len() {
        let parameters = common_samples(a, b, direction, per_span);
        let mut longer_sites = Vec::new();
        for site in &sites {
            for &parameter in &parameters {
                longer_sites.push([site, &[parameter][..]].concat());
            }
        }
        sites = longer_sites;
    }
    sites
}

/// The samples of both shapes along `direction` that lie in the domain of `b`, rising and distinct.
fn common_samples(a: &Shape<'_>, b: &Shape<'_>, direction: usize, per_span: usize) -> Vec<f64> {
    let (start, end) = b.bases[direction].domain();
    let (_, end_of_a) = a.bases[direction].domain();
    // Where `b` ends inside `a`, the two may take different sides of a jump, so that end is left out.
    let includes_end = end == end_of_a;
    let mut parameters = [a.samples(direction, per_span), b.samples(direction, per_span)].concat();
    parameters.retain(|&x| start <= x && (x < end || (x == end && includes_end)));
    parameters.sort_by(f64::total_cmp);
    parameters.dedup();
    parameters
}
