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

use crate::basis::{Nesting, count_below, count_to};
use crate::limits::MAX_PLAIN_DEGREE;
use crate::net::{Net, NetMut};
use crate::simd::{Cpu, Lanes, dispatch, dispatch_narrow, for_levels, scan};
use fearless_simd::{f64x4, prelude::*};
use std::ops::Range;

const ROUNDING: f64 = f64::EPSILON / 2.0;

/// The error allowed in a homogeneous coordinate, relative to the local weight. A rational point
/// takes it twice, so this is half of the contract.
const BUDGET: f64 = 5e-15;
/// The error allowed in a polynomial point, relative to the largest coordinate.
const POLYNOMIAL_BUDGET: f64 = 9e-15;

/// The smallest scale, and the smallest ratio of weights, that the sweep works with.
const SMALLEST: f64 = 1e-300;
const SMALLEST_WEIGHT_RATIO: f64 = 1e-100;

/// Powers of two that bring knots, coordinates and weights near 1. Whatever then underflows is
/// far below the budget, and whatever overflows fails the guard.
#[derive(Clone, Copy)]
struct Scales {
    knots: f64,
    points: f64,
    points_back: f64,
    /// The largest coordinate, once scaled.
    largest: f64,
    weights: f64,
}

/// The power of two that takes `value` into [1, 2).
fn scale_of(value: f64) -> f64 {
    1.0 / f64::from_bits(value.to_bits() & f64::INFINITY.to_bits())
}

impl Scales {
    fn of(cpu: Cpu, nesting: &Nesting<'_>, net: &Net<'_>) -> Option<Self> {
        let knots = nesting.source.knots;
        let range = knots[knots.len() - 1] - knots[0];
        let [(low, high), (lightest, heaviest)] = dispatch!(cpu, simd => [scan::extremes(simd, net.points), scan::extremes(simd, net.weights.unwrap_or(&[1.0]))]);
        let largest = high.max(-low);
        let is_tame = range.min(largest) >= SMALLEST
            && range <= 1.0 / SMALLEST
            && lightest >= heaviest * SMALLEST_WEIGHT_RATIO;
        is_tame.then(|| Self {
            knots: scale_of(range),
            points: scale_of(largest),
            points_back: 1.0 / scale_of(largest),
            largest: largest * scale_of(largest),
            weights: scale_of(heaviest),
        })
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
    let ((start, end), new) = (nesting.source.domain(), nesting.target.knots);
    let outputs = if nesting.target.clamped() == [true; 2] {
        nesting.convex.clone()
    } else {
        count_below(new, start).max(nesting.convex.start)
            ..count_below(new, end).min(nesting.convex.end)
    };
    let kernel = match nesting.source.degree {
        1 => sweep_all::<2, 4, true>,
        2 => sweep_all::<3, 8, true>,
        3 => sweep_all::<4, 8, true>,
        4 => sweep_all::<5, 8, true>,
        5 => sweep_all::<6, 8, true>,
        6..=8 => sweep_all::<9, 16, false>,
        0..=MAX_PLAIN_DEGREE => sweep_all::<{ MAX_PLAIN_DEGREE + 1 }, 32, false>,
        _ => return 0..0,
    };
    match Scales::of(cpu, nesting, net) {
        Some(scales)
            if !outputs.is_empty() && kernel(cpu, nesting, scales, outputs.clone(), net, out) =>
        {
            outputs
        }
        _ => 0..0,
    }
}

/// Sweeps four homogeneous coordinates at a time, for an order of `N` if `EXACT`, and otherwise of at
/// most `N`. `RING` is a power of two that is at least 2 more. False if a span is too short to divide by.
fn sweep_all<const N: usize, const RING: usize, const EXACT: bool>(
    cpu: Cpu,
    nesting: &Nesting<'_>,
    scales: Scales,
    outputs: Range<usize>,
    net: &Net<'_>,
    out: &mut NetMut<'_>,
) -> bool {
    let lanes = if net.weights.is_some() { 3 } else { 4 };
    (0..net.dim).step_by(lanes).all(|first| {
        dispatch_narrow!(cpu, simd => {
            let zero = f64x4::splat(simd, 0.0);
            let mut sweep = Sweep::<_, N, RING> {
                simd,
                p: if EXACT { N - 1 } else { nesting.source.degree.min(N - 1) },
                m: nesting.raise_by(),
                old: nesting.source.knots,
                new: nesting.target.knots,
                net: *net,
                scales,
                end: outputs.end,
                coordinates: (first, lanes.min(net.dim - first)),
                differences: &mut [[zero; N]; RING],
                inverses: &mut [[0.0; N]; RING],
                sums: [zero; N],
                errors: [zero; N],
            };
            sweep.run(outputs.clone(), out)
        })
    })
}

struct Sweep<'a, S: Lanes, const N: usize, const RING: usize> {
    simd: S,
    p: usize,
    m: usize,
    old: &'a [f64],
    new: &'a [f64],
    net: Net<'a>,
    scales: Scales,
    /// The end of the outputs.
    end: usize,
    /// The first of the coordinates in the lanes, and their number.
    coordinates: (usize, usize),
    /// D(d, i) at `[i % RING][d]`, for the last points.
    differences: &'a mut [[f64x4<S>; N]; RING],
    /// Likewise 1 / (t(i + d) - t(i)), or 0 where that is empty.
    inverses: &'a mut [[f64; N]; RING],
    sums: [f64x4<S>; N],
    /// E(d), in units of rounding.
    errors: [f64x4<S>; N],
}

impl<S: Lanes, const N: usize, const RING: usize> Sweep<'_, S, N, RING> {
    #[inline(always)]
    fn run(&mut self, outputs: Range<usize>, out: &mut NetMut<'_>) -> bool {
        let (p, old) = (self.p, self.old);
        let mut parts = [0.0; N];
        for_levels!(d, p, { parts[d] = self.scales.knots / (d + self.m) as f64 });
        let rows = &mut [[0.0; N]; N];
        let first = self.new[outputs.start];
        let mut span =
            if old[p] <= first && first < old[p + 1] { p } else { count_to(old, first) - 1 };
        let (mut next, last) = (span - p, old.len() - p - 2);
        for j in outputs.clone() {
            let new = &self.new[j..][..p + self.m + 1];
            while old[span + 1] <= new[0] {
                span += 1;
            }
            // Differences are ready a little early, so that no step waits for their divisions.
            while next <= last.min(span + 2) {
                self.differentiate(next);
                next += 1;
            }
            let is_within = self.integrate(new, span, &parts)
                && (j > outputs.start || old[span - p] == new[p + self.m]);
            if !is_within && !self.restart(new, span, rows) {
                return false;
            }
            self.emit(j, new, span, out);
        }
        true
    }

    /// Brings in source point `i`, and every D(d, i).
    #[inline(always)]
    fn differentiate(&mut self, i: usize) {
        let (p, (first, count)) = (self.p, self.coordinates);
        let knots = &self.old[i..][..p + 1];
        let mut value = self.simd.load_point(&self.net.points[i * self.net.dim + first..][..count])
            * self.scales.points;
        if let Some(weights) = self.net.weights {
            value = (value + f64x4::load_array(self.simd, [0.0, 0.0, 0.0, 1.0]))
                * (weights[i] * self.scales.weights);
        }
        for_levels!(k, p, {
            let d = p + 1 - k;
            let width = (knots[d] - knots[0]) * self.scales.knots;
            let inverse = 1.0 / if knots[d] > knots[0] { width } else { f64::INFINITY };
            (self.differences[i % RING][d], self.inverses[i % RING][d]) =
                (value, inverse * self.scales.knots);
            value = (value - self.differences[(i + RING - 1) % RING][d]) * (d as f64 * inverse);
        });
        self.differences[i % RING][0] = value;
    }

    /// Advances to the output whose knots start with `new`, and says whether its bound is within the
    /// budget. NaN is not.
    #[inline(always)]
    fn integrate(&mut self, new: &[f64], span: usize, parts: &[f64; N]) -> bool {
        let (p, old, raised) =
            (self.p, &self.old[span - self.p..][..self.p + 1], &new[self.m..][..self.p + 1]);
        self.sums[0] = self.differences[span % RING][0];
        self.errors[0] = self.sums[0].abs() * 3.0;
        for_levels!(d, p, {
            let width = raised[d] - new[0];
            if width > 0.0 {
                let w = f64x4::splat(self.simd, width * parts[d]);
                self.sums[d] = self.sums[d - 1].mul_add(w, self.sums[d]);
                let carried = self.sums[d - 1].abs().mul_add(4.0, self.errors[d - 1]);
                self.errors[d] = carried.mul_add(w, self.errors[d] + self.sums[d].abs());
            } else if old[p - d] == new[0] {
                self.sums[d] = self.differences[(span - d) % RING][d];
                self.errors[d] = self.sums[d].abs() * 3.0;
            }
        });
        if self.net.weights.is_none() {
            return self.errors[p]
                .simd_le(POLYNOMIAL_BUDGET / ROUNDING * self.scales.largest)
                .all_true();
        }
        let weight = self.sums[p][3];
        weight.is_finite() && self.errors[p].simd_le(BUDGET / ROUNDING * weight).all_true()
    }

    /// Sets every level from its blend row, which forgets the rounding so far. The rows lack the
    /// factors that are common to a level, and are divided by their sums.
    #[inline(always)]
    fn restart(&mut self, new: &[f64], span: usize, rows: &mut [[f64; N]; N]) -> bool {
        let (p, old) = (self.p, &self.old[span - self.p..][..2 * self.p + 1]);
        rows[0][0] = 1.0;
        for_levels!(d, p, { rows[d] = [0.0; N] });
        for k in 0..self.m + 1 {
            let arguments = &new[k..][..p + 1];
            for_levels!(d, p, {
                let (x, mut carry) = (arguments[d], rows[d][0]);
                for i in 0..d {
                    let share = rows[d - 1][i] * self.inverses[(span + 1 + i - d) % RING][d];
                    let above = rows[d][i + 1];
                    rows[d][i] = carry + share * (old[p + 1 + i] - x);
                    carry = above + share * (x - old[p + 1 + i - d]);
                }
                rows[d][d] = carry;
            });
        }
        let mut total = 1.0;
        for_levels!(d, p, {
            let [mut sum, mut size] = [f64x4::splat(self.simd, 0.0); 2];
            total = 0.0;
            for k in 0..d + 1 {
                let (share, value) = (
                    f64x4::splat(self.simd, rows[d][k]),
                    self.differences[(span - d + k) % RING][d],
                );
                (sum, size, total) = (
                    value.mul_add(share, sum),
                    value.abs().mul_add(share, size),
                    total + rows[d][k],
                );
            }
            let scale = 1.0 / total;
            (self.sums[d], self.errors[d]) = (sum * scale, size * (3.0 * scale));
        });
        total.is_finite()
    }

    #[inline(always)]
    fn emit(&self, j: usize, new: &[f64], span: usize, out: &mut NetMut<'_>) {
        let p = self.p;
        if self.m == 0 {
            // An output with the knots of a source point is that point.
            let from = span - new[1..].iter().filter(|&&knot| knot == new[0]).count();
            if new[1..].iter().eq(&self.old[from + 1..][..p]) {
                return out.put_point(j, self.net, from);
            }
        }
        let mut value = self.sums[p];
        if self.net.weights.is_some() {
            out.weights[j] = value[3] / self.scales.weights;
            value /= value[3];
        }
        let (first, count) = self.coordinates;
        let (value, room) =
            (value * self.scales.points_back, &mut out.points[j * out.dim + first..]);
        // A whole vector may spill onto the next point, which is yet to be written.
        match room.get_mut(..4).filter(|_| count == out.dim && j + 4 < self.end) {
            Some(whole) => value.store_slice(whole),
            None => self.simd.store_point(value, &mut room[..count]),
        }
    }
}
