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
        let inside = spans.flat_map(|ends| {
            (0..per_span).map(move |i| ends[0] + (ends[1] - ends[0]) * (i as f64 / per_span as f64))
        });
        inside.chain([basis.domain().1]).collect()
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
    let mut sites = vec![Vec::new()];
    for (direction, basis) in b.bases.iter().enumerate() {
        let (start, end) = basis.domain();
        let mut values = [a.samples(direction, per_span), b.samples(direction, per_span)].concat();
        // Where `b` ends inside `a`, the two may take different sides of a jump.
        values.retain(|&x| {
            start <= x && (x < end || (x == end && end == a.bases[direction].domain().1))
        });
        values.sort_by(f64::total_cmp);
        values.dedup();
        sites = sites
            .iter()
            .flat_map(|site| values.iter().map(move |&x| [site, &[x][..]].concat()))
            .collect();
    }
    let distance = |site: &Vec<f64>| {
        a.point(site).iter().zip(b.point(site)).fold(0.0, |sum: f64, (x, y)| sum.hypot(x - y))
    };
    sites
        .iter()
        .map(distance)
        .fold(0.0, |worst, d| if d.is_nan() { f64::INFINITY } else { d.max(worst) })
}
