//! Truncated hierarchical splines straight from their definition, on whole levels. It is slow, and
//! shares nothing with the library: subdivision is Boehm's rule on dense matrices.

use crate::shape::Shape;
use bsrefine::{Basis, Hierarchy, Net};
use std::collections::BTreeSet;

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
        counts.iter().map(|count| (number % count, number /= count).0).collect()
    };
    (0..counts.iter().product()).map(digits).collect()
}

impl Direct {
    /// From the bases and cells of `hierarchy`, and nothing else.
    pub fn new(hierarchy: &Hierarchy) -> Self {
        let (degrees, knots) =
            hierarchy.bases().map(|basis| (basis.degree, basis.knots.to_vec())).unzip();
        let mut direct = Self { degrees, knots, functions: Vec::new(), coefficients: Vec::new() };
        let table = hierarchy.cells().unwrap();
        let cells: Vec<_> = table.chunks(direct.degrees.len() + 1).collect();
        for level in 0..=cells.iter().map(|cell| cell[0]).max().unwrap() {
            if level > 0 {
                (0..direct.degrees.len()).for_each(|direction| direct.halve(direction));
            }
            // The cells of this level that the cells of `from` and deeper levels cover.
            let covered = |from: u64| -> BTreeSet<Vec<usize>> {
                cells
                    .iter()
                    .filter(|cell| cell[0] >= from)
                    .map(|cell| {
                        cell[1..].iter().map(|span| (span >> (cell[0] - level)) as usize).collect()
                    })
                    .collect()
            };
            let (own, deeper, counts) = (covered(level), covered(level + 1), direct.counts());
            let all = indices(&counts);
            for (at, index) in all.iter().enumerate() {
                let support = direct.support(index);
                let within = |cells: &BTreeSet<_>| {
                    !support.is_empty() && support.iter().all(|cell| cells.contains(cell))
                };
                if within(&own) {
                    direct.coefficients.iter_mut().for_each(|function| function[at] = 0.0);
                }
                if (within(&own) || level == 0) && !within(&deeper) {
                    direct
                        .functions
                        .extend([level].into_iter().chain(index.iter().map(|&i| i as u64)));
                    direct.coefficients.push((0..all.len()).map(|i| f64::from(i == at)).collect());
                }
            }
        }
        direct
    }

    fn bases(&self) -> Vec<Basis<'_>> {
        self.degrees
            .iter()
            .zip(&self.knots)
            .map(|(&degree, knots)| Basis::new(degree, knots))
            .collect()
    }

    fn counts(&self) -> Vec<usize> {
        self.bases().iter().map(Basis::point_count).collect()
    }

    /// The ends of each span of the domain that is not empty.
    fn spans(&self, direction: usize) -> Vec<(f64, f64)> {
        let (p, knots) = (self.degrees[direction], &self.knots[direction]);
        knots[p..knots.len() - p]
            .windows(2)
            .map(|ends| (ends[0], ends[1]))
            .filter(|(low, high)| low < high)
            .collect()
    }

    fn support(&self, index: &[usize]) -> Vec<Vec<usize>> {
        let along: Vec<Vec<usize>> = (0..index.len())
            .map(|d| {
                let (low, high, spans) = (
                    self.knots[d][index[d]],
                    self.knots[d][index[d] + self.degrees[d] + 1],
                    self.spans(d),
                );
                (0..spans.len())
                    .filter(|&span| low <= spans[span].0 && spans[span].1 <= high)
                    .collect()
            })
            .collect();
        let counts: Vec<_> = along.iter().map(Vec::len).collect();
        indices(&counts)
            .iter()
            .map(|own| own.iter().zip(&along).map(|(&i, spans)| spans[i]).collect())
            .collect()
    }

    fn halve(&mut self, direction: usize) {
        for (low, high) in self.spans(direction) {
            let (x, p, counts) = (low.midpoint(high), self.degrees[direction], self.counts());
            let (t, count, inner) = (
                &self.knots[direction],
                counts[direction],
                counts[..direction].iter().product::<usize>(),
            );
            let share = |i: usize| {
                if t[i + p] < x {
                    1.0
                } else if t[i] > x {
                    0.0
                } else {
                    (x - t[i]) / (t[i + p] - t[i])
                }
            };
            for function in &mut self.coefficients {
                let value = |line: &[f64], i: usize, k: usize| {
                    line.get(i.wrapping_mul(inner).wrapping_add(k)).copied().unwrap_or(0.0)
                };
                let step = |line: &[f64], i: usize, k: usize| {
                    share(i) * value(line, i, k)
                        + (1.0 - share(i)) * value(line, i.wrapping_sub(1), k)
                };
                *function = function
                    .chunks(count * inner)
                    .flat_map(|line| {
                        (0..(count + 1) * inner).map(move |at| step(line, at / inner, at % inner))
                    })
                    .collect();
            }
            let at = t.partition_point(|&knot| knot < x);
            self.knots[direction].insert(at, x);
        }
    }

    /// The value of every function at `site`.
    pub fn values(&self, site: &[f64]) -> Vec<f64> {
        let point = |function: &Vec<f64>| {
            Shape { bases: self.bases(), net: Net::new(1, function) }.point(site)[0]
        };
        self.coefficients.iter().map(point).collect()
    }
}
