//! Truncated hierarchical splines straight from their definition, on whole levels. It is slow, and
//! shares nothing with the library: subdivision is Boehm's rule on dense matrices.

use crate::shape::Shape;
use bsrefine::{Basis, Hierarchy, Net};
use std::collections::BTreeSet;
use std::ops::Range;

/// The truncated functions of a hierarchy, in the tensor basis of its deepest level.
pub struct Direct {
    degrees: Vec<usize>,
    knots: Vec<Vec<f64>>,
    /// For each function, its level and its index in each direction.
    pub functions: Vec<u64>,
    /// For each function, its coefficients.
    coefficients: Vec<Vec<f64>>,
}

/// Every index of a block with `counts`, the first direction fastest.
fn indices(counts: &[usize]) -> Vec<Vec<usize>> {
    let digits = |mut number: usize| {
        let mut index = Vec::new();
        for count in counts {
            index.push(number % count);
            number /= count;
        }
        index
    };
    (0..counts.iter().product()).map(digits).collect()
}

/// The cells of `level` that hold those of `cells` whose own level is at least `shallowest`. Each of
/// `cells` is a level and then a span in each direction.
fn covered(cells: &[&[u64]], level: u64, shallowest: u64) -> BTreeSet<Vec<usize>> {
    let ancestor = |cell: &&[u64]| {
        cell[1..].iter().map(|span| (span >> (cell[0] - level)) as usize).collect::<Vec<_>>()
    };
    cells.iter().filter(|cell| cell[0] >= shallowest).map(ancestor).collect()
}

impl Direct {
    /// From the bases and cells of `hierarchy`, and nothing else.
    pub fn new(hierarchy: &Hierarchy) -> Self {
        let mut direct = Self {
            degrees: hierarchy.bases().map(|basis| basis.degree).collect(),
            knots: hierarchy.bases().map(|basis| basis.knots.to_vec()).collect(),
            functions: Vec::new(),
            coefficients: Vec::new(),
        };
        let directions = direct.degrees.len();
        let table = hierarchy.cells().unwrap();
        let cells: Vec<_> = table.chunks(directions + 1).collect();
        direct.add_level(0, &cells);
        for level in 1..=cells.iter().map(|cell| cell[0]).max().unwrap() {
            for direction in 0..directions {
                direct.halve(direction);
            }
            direct.add_level(level, &cells);
        }
        direct
    }

    /// Truncates the functions so far, and adds the active ones of `level`, whose knots are in place.
    fn add_level(&mut self, level: u64, cells: &[&[u64]]) {
        let domain = covered(cells, level, level);
        let split = covered(cells, level, level + 1);
        let all = indices(&self.counts());
        for (place, index) in all.iter().enumerate() {
            let support = self.support(index);
            let lies_in = |cells: &BTreeSet<_>| {
                !support.is_empty() && support.iter().all(|cell| cells.contains(cell))
            };
            if lies_in(&domain) {
                for function in &mut self.coefficients {
                    function[place] = 0.0;
                }
            }
            if (lies_in(&domain) || level == 0) && !lies_in(&split) {
                self.functions.push(level);
                self.functions.extend(index.iter().map(|&i| i as u64));
                self.coefficients.push((0..all.len()).map(|i| f64::from(i == place)).collect());
            }
        }
    }

    /// The bases of the deepest level so far.
    fn bases(&self) -> Vec<Basis<'_>> {
        self.degrees
            .iter()
            .zip(&self.knots)
            .map(|(&degree, knots)| Basis::new(degree, knots))
            .collect()
    }

    /// The number of functions in each of the bases.
    fn counts(&self) -> Vec<usize> {
        self.bases().iter().map(Basis::point_count).collect()
    }

    /// Each span of the domain that is not empty.
    fn spans(&self, direction: usize) -> Vec<Range<f64>> {
        let degree = self.degrees[direction];
        let knots = &self.knots[direction];
        let spans = knots[degree..knots.len() - degree].windows(2).map(|ends| ends[0]..ends[1]);
        spans.filter(|span| !span.is_empty()).collect()
    }

    /// The cells on which the tensor-product function with this `index` is not zero.
    fn support(&self, index: &[usize]) -> Vec<Vec<usize>> {
        let mut along: Vec<Vec<usize>> = Vec::new();
        for (direction, &function) in index.iter().enumerate() {
            let low = self.knots[direction][function];
            let high = self.knots[direction][function + self.degrees[direction] + 1];
            let spans = self.spans(direction);
            let is_within = |&span: &usize| low <= spans[span].start && spans[span].end <= high;
            along.push((0..spans.len()).filter(is_within).collect());
        }
        let counts: Vec<_> = along.iter().map(Vec::len).collect();
        let cell =
            |choice: &Vec<usize>| choice.iter().zip(&along).map(|(&i, spans)| spans[i]).collect();
        indices(&counts).iter().map(cell).collect()
    }

    /// Halves every span of one direction.
    fn halve(&mut self, direction: usize) {
        for span in self.spans(direction) {
            self.insert(direction, span.start.midpoint(span.end));
        }
    }

    /// Inserts a new `knot` into every function, by Boehm's rule.
    fn insert(&mut self, direction: usize, knot: f64) {
        let counts = self.counts();
        let count = counts[direction];
        let stride: usize = counts[..direction].iter().product();
        let degree = self.degrees[direction];
        let knots = &mut self.knots[direction];
        // The share of old coefficient i in new coefficient i. The rest is from old coefficient i - 1.
        let share = |i: usize| ((knot - knots[i]) / (knots[i + degree] - knots[i])).clamp(0.0, 1.0);
        let shares: Vec<f64> = (0..=count).map(share).collect();
        for function in &mut self.coefficients {
            let mut finer = Vec::new();
            for block in function.chunks(count * stride) {
                for (i, share) in shares.iter().enumerate() {
                    for line in 0..stride {
                        let same = if i < count { block[i * stride + line] } else { 0.0 };
                        let previous = if i > 0 { block[(i - 1) * stride + line] } else { 0.0 };
                        finer.push(share * same + (1.0 - share) * previous);
                    }
                }
            }
            *function = finer;
        }
        knots.insert(knots.partition_point(|&other| other < knot), knot);
    }

    /// The value of every function at `site`.
    pub fn values(&self, site: &[f64]) -> Vec<f64> {
        let point = |function: &Vec<f64>| {
            Shape { bases: self.bases(), net: Net::new(1, function) }.point(site)[0]
        };
        self.coefficients.iter().map(point).collect()
    }
}
