//! Huang, Hu and Martin's derivative method, as one guarded sweep.
//!
//! With D(p) the source points, the sweep differentiates, resamples the piecewise constant D(0)
//! at each new knot T(j), and integrates back up:
//!
//! ```text
//! D(d - 1, i) = d (D(d, i) - D(d, i - 1)) / (t(i + d) - t(i))
//! S(d) += w S(d - 1),   w = (T(j + d + m) - T(j)) / (d + m),   Q(j) = S(p)
//! ```
//!
//! Unguarded, it integrates its rounding p times along the whole curve. So a first-order bound
//! E(d) runs beside each S(d), and where E(p) leaves the budget, every level restarts from its
//! blend row. This generalises the cutting of the paper's section 4.3.

use super::scalar_row::{self, level_start};
use crate::basis::{Nesting, count_to};
use crate::limits::MAX_PLAIN_DEGREE;
use crate::net::{Net, NetMut, largest_magnitude};
use crate::simd::{Cpu, Lanes, dispatch};
use fearless_simd::{f64x4, prelude::*};
use std::ops::Range;

const ROUNDING: f64 = f64::EPSILON / 2.0;

/// The error allowed in a homogeneous coordinate, relative to the local weight. A rational point
/// takes it twice, so this is half of the contract.
const BUDGET: f64 = 5e-15;

/// The smallest scale, and the smallest ratio of weights, that the sweep works with.
const SMALLEST: f64 = 1e-300;
const SMALLEST_WEIGHT_RATIO: f64 = 1e-100;

/// Powers of two that bring knots, coordinates and weights near 1. Whatever then underflows is
/// far below the budget, and whatever overflows fails the guard.
#[derive(Clone, Copy)]
struct Scales {
    knots: f64,
    points: f64,
    weights: f64,
}

/// The power of two that takes `value` into [1, 2).
fn scale_of(value: f64) -> f64 {
    1.0 / f64::from_bits(value.to_bits() & f64::INFINITY.to_bits())
}

impl Scales {
    fn of(nesting: &Nesting<'_>, net: &Net<'_>) -> Option<Self> {
        let knots = nesting.source.knots;
        let range = knots[knots.len() - 1] - knots[0];
        let largest = largest_magnitude(net.points);
        let weights = net.weights.unwrap_or(&[1.0]).iter();
        let (lightest, heaviest) =
            weights.fold((f64::MAX, 0.0), |(low, high): (f64, f64), &w| (low.min(w), high.max(w)));
        (range.min(largest) >= SMALLEST && lightest >= heaviest * SMALLEST_WEIGHT_RATIO).then(
            || Self {
                knots: scale_of(range),
                points: scale_of(largest),
                weights: scale_of(heaviest),
            },
        )
    }
}

/// Computes the outputs that the sweep can take, and returns them. That leaves the outputs at
/// unclamped ends, and everything if the degree or the data is so extreme that every point would
/// restart.
pub(super) fn refine(
    cpu: Cpu,
    nesting: &Nesting<'_>,
    net: &Net<'_>,
    out: &mut NetMut<'_>,
) -> Range<usize> {
    let (start, end) = nesting.source.domain();
    let below = |value: f64| crate::basis::count_below(nesting.target.knots, value);
    let outputs = below(start).max(nesting.convex.start)..below(end).min(nesting.convex.end);
    let kernel = match nesting.source.degree {
        0..=3 => sweep_all::<4, { level_start(4) }>,
        4..=7 => sweep_all::<8, { level_start(8) }>,
        8..=MAX_PLAIN_DEGREE => sweep_all::<32, { level_start(MAX_PLAIN_DEGREE + 1) }>,
        _ => return 0..0,
    };
    match Scales::of(nesting, net) {
        Some(scales) if !outputs.is_empty() => {
            kernel(cpu, nesting, scales, outputs.clone(), net, out);
            outputs
        }
        _ => 0..0,
    }
}

/// Sweeps four homogeneous coordinates at a time, for an order of at most `N`.
fn sweep_all<const N: usize, const LEVELS: usize>(
    cpu: Cpu,
    nesting: &Nesting<'_>,
    scales: Scales,
    outputs: Range<usize>,
    net: &Net<'_>,
    out: &mut NetMut<'_>,
) {
    let lanes = if net.weights.is_some() { 3 } else { 4 };
    for first in (0..net.dim).step_by(lanes) {
        let coordinates = first..net.dim.min(first + lanes);
        dispatch!(cpu, simd => {
            let zero = f64x4::splat(simd, 0.0);
            let mut sweep = Sweep { simd, nesting, net, scales, coordinates, differences: [[zero; N]; N], sums: [zero; N], errors: [zero; N] };
            sweep.run(outputs.clone(), &mut [0.0; LEVELS], out)
        });
    }
}

struct Sweep<'a, S: Lanes, const N: usize> {
    simd: S,
    nesting: &'a Nesting<'a>,
    net: &'a Net<'a>,
    scales: Scales,
    coordinates: Range<usize>,
    /// D(d, i) at `[i % N][d]`, for the last `N` points.
    differences: [[f64x4<S>; N]; N],
    sums: [f64x4<S>; N],
    errors: [f64x4<S>; N],
}

impl<S: Lanes, const N: usize> Sweep<'_, S, N> {
    #[inline(always)]
    fn run(&mut self, outputs: Range<usize>, levels: &mut [f64], out: &mut NetMut<'_>) {
        let (source, new) = (self.nesting.source, self.nesting.target.knots);
        let mut span = count_to(source.knots, new[outputs.start]) - 1;
        for i in span - source.degree..=span {
            self.differentiate(i);
        }
        for j in outputs.clone() {
            while source.knots[span + 1] <= new[j] {
                span += 1;
                self.differentiate(span);
            }
            if j == outputs.start || !self.integrate(j, span) {
                self.restart(j, span, levels);
            }
            self.emit(j, span, out);
        }
    }

    /// Brings in source point `i`, and every D(d, i).
    #[inline(always)]
    fn differentiate(&mut self, i: usize) {
        let (p, knots) = (self.nesting.source.degree, self.nesting.source.knots);
        let mut value =
            self.simd.load_point(&self.net.point(i)[self.coordinates.clone()]) * self.scales.points;
        if let Some(weights) = self.net.weights {
            value[3] = 1.0;
            value *= weights[i] * self.scales.weights;
        }
        for d in (1..=p).rev() {
            self.differences[i % N][d] = value;
            let width = (knots[i + d] - knots[i]) * self.scales.knots;
            let slope = if knots[i + d] > knots[i] { d as f64 / width } else { 0.0 };
            value = (value - self.differences[(i + N - 1) % N][d]) * slope;
        }
        self.differences[i % N][0] = value;
    }

    /// Advances to output `j`, and says whether its bound is within the budget. NaN is not.
    #[inline(always)]
    fn integrate(&mut self, j: usize, span: usize) -> bool {
        let (source, new, m) =
            (self.nesting.source, self.nesting.target.knots, self.nesting.raise_by());
        for d in 0..=source.degree {
            let width = new[j + d + m] - new[j];
            if d == 0 || (width == 0.0 && source.knots[span - d] == new[j]) {
                self.sums[d] = self.differences[(span - d) % N][d];
                self.errors[d] = self.sums[d].abs() * (3.0 * ROUNDING);
            } else if width > 0.0 {
                let w = width * self.scales.knots / (d + m) as f64;
                let step = self.sums[d - 1] * w;
                self.sums[d] += step;
                self.errors[d] +=
                    self.errors[d - 1] * w + (self.sums[d].abs() + step.abs() * 4.0) * ROUNDING;
            }
        }
        let weight = if self.net.weights.is_some() { self.sums[source.degree][3] } else { 1.0 };
        weight.is_finite() && self.errors[source.degree].simd_le(BUDGET * weight).all_true()
    }

    /// Sets every level from its blend row, which forgets the rounding so far.
    #[inline(always)]
    fn restart(&mut self, j: usize, span: usize, levels: &mut [f64]) {
        let (source, target) = (self.nesting.source, self.nesting.target);
        scalar_row::levels(source, span, &target.knots[j + 1..][..target.degree], levels);
        for d in 0..=source.degree {
            let row = &mut levels[level_start(d)..][..=d];
            super::combine::normalise(row);
            let [mut sum, mut size] = [f64x4::splat(self.simd, 0.0); 2];
            for (k, &share) in row.iter().enumerate() {
                let term = self.differences[(span - d + k) % N][d] * share;
                sum += term;
                size += term.abs();
            }
            self.sums[d] = sum;
            self.errors[d] = size * (3.0 * ROUNDING);
        }
    }

    #[inline(always)]
    fn emit(&self, j: usize, span: usize, out: &mut NetMut<'_>) {
        if let Some(from) = untouched(self.nesting, j, span) {
            return out.put_point(j, *self.net, from);
        }
        let mut value = self.sums[self.nesting.source.degree];
        if self.net.weights.is_some() {
            out.weights[j] = value[3] / self.scales.weights;
            value /= value[3];
        }
        self.simd.store_point(
            value / self.scales.points,
            &mut out.points[j * out.dim..][self.coordinates.clone()],
        );
    }
}

/// The source point that output `j` of an insertion equals, because they have the same knots.
fn untouched(nesting: &Nesting<'_>, j: usize, span: usize) -> Option<usize> {
    let (p, new) = (nesting.source.degree, nesting.target.knots);
    if nesting.raise_by() > 0 {
        return None;
    }
    let inner = &new[j + 1..][..p];
    let from = span - count_to(inner, new[j]);
    (*inner == nesting.source.knots[from + 1..][..p]).then_some(from)
}
