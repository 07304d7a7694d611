//! Finding the sides that lie on one another by trying all pairs, with none of the library's search.

use bsrefine::{Multipatch, Side};
use testkit::judge::distance;
use testkit::shape::Shape;

/// A point of a side, and the fractions of its two domains there. An edge ignores the second.
struct Sample {
    fractions: [f64; 2],
    point: Vec<f64>,
}

/// A side with a grid of samples that includes its ends.
struct SampledSide<'a> {
    side: Side,
    shape: Shape<'a>,
    /// The gap between samples in each direction, as a fraction.
    gaps: [f64; 2],
    samples: Vec<Sample>,
    /// The farthest that a point of the side can be from every sample, generously.
    coarseness: f64,
}

impl<'a> SampledSide<'a> {
    fn new(model: &'a Multipatch, side: Side) -> Self {
        let shape = Shape::from(&model.patches()[side.patch]);
        let mut counts = [0; 2];
        let along = (0..shape.bases.len()).filter(|&direction| direction != side.direction);
        for (count, direction) in counts.iter_mut().zip(along) {
            *count = (shape.bases[direction].point_count() * 4)
                .clamp(8, 600 / shape.bases.len().pow(2) * 2);
        }
        if counts[1] > 0 {
            counts = counts.map(|count| count.min(16));
        }
        let gaps = counts.map(|count| if count > 0 { 1.0 / count as f64 } else { 0.0 });
        let mut sampled = Self { side, shape, gaps, samples: Vec::new(), coarseness: 0.0 };
        for j in 0..=counts[1] {
            for i in 0..=counts[0] {
                let sample = sampled.at([i as f64 * gaps[0], j as f64 * gaps[1]]);
                let diagonal =
                    sampled.at([sample.fractions[0] + gaps[0], sample.fractions[1] + gaps[1]]);
                sampled.coarseness =
                    sampled.coarseness.max(2.0 * distance(&sample.point, &diagonal.point));
                sampled.samples.push(sample);
            }
        }
        sampled
    }

    fn at(&self, fractions: [f64; 2]) -> Sample {
        let fractions = fractions.map(|fraction| fraction.clamp(0.0, 1.0));
        let mut all = fractions.to_vec();
        all.insert(self.side.direction, self.side.end as f64);
        let site: Vec<_> = (self.shape.bases.iter().zip(all))
            .map(|(basis, fraction)| {
                basis.domain().0 * (1.0 - fraction) + basis.domain().1 * fraction
            })
            .collect();
        Sample { fractions, point: self.shape.point(&site) }
    }

    /// Whether the side passes within `tolerance` of `target`, by a pattern search from the nearest sample.
    fn passes(&self, target: &[f64], tolerance: f64) -> bool {
        let miss = |sample: &Sample| distance(&sample.point, target);
        let square = |sample: &Sample| {
            sample.point.iter().zip(target).map(|(a, b)| (a - b) * (a - b)).sum::<f64>()
        };
        let nearest = self.samples.iter().min_by(|a, b| square(a).total_cmp(&square(b))).unwrap();
        let mut best = self.at(nearest.fractions);
        let mut step = 1.0;
        while miss(&best) > tolerance {
            if miss(&best) > tolerance + 2.0 * step * self.coarseness || step < 1e-12 {
                return false;
            }
            let [u, v] = best.fractions;
            let moves = [[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0]]
                .into_iter()
                .take(2 * self.shape.bases.len() - 2);
            let mut neighbours = moves
                .map(|[i, j]| self.at([u + i * step * self.gaps[0], v + j * step * self.gaps[1]]));
            match neighbours.find(|neighbour| miss(neighbour) < miss(&best)) {
                Some(better) => best = better,
                None => step /= 2.0,
            }
        }
        true
    }

    /// Whether `other` passes through two neighbours among some inner points of this side. On a face
    /// they are diagonal neighbours.
    fn lies_on(&self, other: &Self, tolerance: f64) -> bool {
        const COUNT: usize = 8;
        let rows = if self.gaps[1] > 0.0 { COUNT - 1 } else { 1 };
        let point =
            |i: usize, j: usize| self.at([i, j].map(|k| (k as f64 + 0.5) / COUNT as f64)).point;
        (0..rows).any(|j| {
            (0..COUNT - 1).any(|i| {
                let pair = [point(i, j), point(i + 1, j + 1)];
                pair.iter().all(|point| other.passes(point, tolerance))
                    && distance(&pair[0], &pair[1]) > 8.0 * tolerance
            })
        })
    }

    /// Whether the boxes round the two sides are apart.
    fn is_far_from(&self, other: &Self) -> bool {
        let margin = self.coarseness + other.coarseness;
        (0..self.shape.net.dim).any(|c| {
            let least = |side: &Self| {
                side.samples.iter().map(|sample| sample.point[c]).fold(f64::MAX, f64::min)
            };
            let most = |side: &Self| {
                side.samples.iter().map(|sample| sample.point[c]).fold(f64::MIN, f64::max)
            };
            least(self) > most(other) + margin || least(other) > most(self) + margin
        })
    }
}

/// The pairs of boundary sides of `model` that lie on one another within `tolerance`.
pub(super) fn open_sides_on_one_another(model: &Multipatch, tolerance: f64) -> Vec<[Side; 2]> {
    let sides: Vec<_> =
        model.boundary().iter().map(|&side| SampledSide::new(model, side)).collect();
    let mut pairs = Vec::new();
    for (i, first) in sides.iter().enumerate() {
        for second in sides[i + 1..].iter().filter(|second| !first.is_far_from(second)) {
            if first.lies_on(second, tolerance) || second.lies_on(first, tolerance) {
                pairs.push([first.side, second.side]);
            }
        }
    }
    pairs
}
