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
use crate::storage::net::Net;
use crate::storage::unwritten::{self, UnwrittenNet};
use crate::support::limits::MAX_PLAIN_DEGREE;
use crate::support::simd::{Cpu, Lanes, dispatch, dispatch_narrow, for_levels, scan};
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
        let [(low, high), (lightest, heaviest)] = dispatch!(cpu, simd => {
            [scan::extremes(simd, net.points), scan::extremes(simd, net.weights.unwrap_or(&[1.0]))]
        });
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
    out: &mut UnwrittenNet<'_>,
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
    out: &mut UnwrittenNet<'_>,
) -> bool {
    let (source, lanes) = (nesting.source, if net.weights.is_some() { 3 } else { 4 });
    assert!(
        net.points.len() == source.point_count() * net.dim
            && outputs.end * net.dim <= out.points.len()
    );
    assert!(outputs.end <= nesting.target.point_count());
    let mut first = 0;
    while first < net.dim {
        let is_done = dispatch_narrow!(cpu, simd => {
            let zero = f64x4::splat(simd, 0.0);
            let mut sweep = Sweep::<_, N, RING> {
                simd,
                p: if EXACT { N - 1 } else { source.degree.min(N - 1) },
                m: nesting.raise_by(),
                old: source.knots,
                net: *net,
                scales,
                coordinates: (first, lanes.min(net.dim - first)),
                differences: &mut [[zero; N]; RING],
                inverses: &mut [[0.0; N]; RING],
            };
            sweep.run(nesting.target.knots, outputs.clone(), out)
        });
        if !is_done {
            return false;
        }
        first += lanes;
    }
    true
}

/// `length` of `values` from `start`. Checked indexing doubles the instructions of the sweep.
macro_rules! window {
    ($values:expr, $start:expr, $length:expr) => {{
        let (values, start): (&[f64], usize) = ($values, $start);
        debug_assert!(values.get(start..start + $length).is_some());
        // SAFETY: every window is the knots or the coordinates of one point of the source or the
        // result, or the knots round a span of the domain. `sweep_all` has checked the counts.
        unsafe { values.get_unchecked(start..start + $length) }
    }};
}

struct Sweep<'a, S: Lanes, const N: usize, const RING: usize> {
    simd: S,
    p: usize,
    m: usize,
    old: &'a [f64],
    net: Net<'a>,
    scales: Scales,
    /// The first of the coordinates in the lanes, and their number.
    coordinates: (usize, usize),
    /// D(d, i) at `[i % RING][d]`, for the last points.
    differences: &'a mut [[f64x4<S>; N]; RING],
    /// Likewise 1 / (t(i + d) - t(i)), or 0 where that is empty.
    inverses: &'a mut [[f64; N]; RING],
}

/// S(d), and E(d) in units of rounding.
#[derive(Clone, Copy)]
struct Level<S: Lanes> {
    sum: f64x4<S>,
    error: f64x4<S>,
}

impl<S: Lanes> Level<S> {
    #[inline(always)]
    fn of(difference: f64x4<S>) -> Self {
        Self { sum: difference, error: difference.abs() * 3.0 }
    }
}

impl<S: Lanes, const N: usize, const RING: usize> Sweep<'_, S, N, RING> {
    #[inline(always)]
    fn run(&mut self, new: &[f64], outputs: Range<usize>, out: &mut UnwrittenNet<'_>) -> bool {
        let (simd, p, old, dim, (first, count)) =
            (self.simd, self.p, self.old, self.net.dim, self.coordinates);
        let mut parts = [0.0; N];
        for_levels!(d, p, { parts[d] = self.scales.knots / (d + self.m) as f64 });
        // With no bound yet, the first output restarts unless a clamped end sets every level.
        let mut levels =
            [Level { sum: f64x4::splat(simd, 0.0), error: f64x4::splat(simd, f64::INFINITY) }; N];
        let (mut j, rows) = (outputs.start, &mut [[0.0; N]; N]);
        let mut span =
            if old[p] <= new[j] && new[j] < old[p + 1] { p } else { count_to(old, new[j]) - 1 };
        let (mut next, last) = (span - p, old.len() - p - 2);
        let budget = f64x4::splat(simd, POLYNOMIAL_BUDGET / ROUNDING * self.scales.largest);
        // Up to here, a whole vector spills only onto points that are yet to be written.
        let whole = if count == dim { (outputs.end * dim).saturating_sub(3) } else { 0 };
        while span <= last {
            // Differences are ready a little early, so that no step waits for their divisions.
            while next <= last.min(span + 2) {
                self.differentiate(next);
                next += 1;
            }
            levels[0] = Level::of(self.differences[span % RING][0]);
            let span_end = window!(old, span + 1, 1)[0];
            while window!(new, j, 1)[0] < span_end {
                let own = window!(new, j, p + self.m + 1);
                self.integrate(&mut levels, own, span, &parts);
                let Level { sum, error } = levels[p];
                // NaN is not within the budget.
                let is_within = match self.net.weights {
                    None => error.simd_le(budget).all_true(),
                    Some(_) => {
                        sum[3].is_finite() && error.simd_le(BUDGET / ROUNDING * sum[3]).all_true()
                    }
                };
                if !is_within && !self.restart(&mut levels, own, span, rows) {
                    return false;
                }
                let mut value = levels[p].sum;
                if self.net.weights.is_some() {
                    out.weights[j].write(value[3] / self.scales.weights);
                    value /= value[3];
                }
                value *= self.scales.points_back;
                if j * dim < whole {
                    // SAFETY: `whole` leaves room for a vector within the outputs.
                    let room = unsafe { out.points.get_unchecked_mut(j * dim..j * dim + 4) };
                    unwritten::copy(value.as_slice(), room);
                } else {
                    simd.store_point(value, &mut out.points[j * dim + first..][..count]);
                }
                if self.m == 0 {
                    self.copy_if_untouched(j, own, span, out);
                }
                j += 1;
                if j == outputs.end {
                    return true;
                }
            }
            span += 1;
        }
        false
    }

    /// Brings in source point `i`, and every D(d, i).
    #[inline(always)]
    fn differentiate(&mut self, i: usize) {
        let (p, (first, count)) = (self.p, self.coordinates);
        let (knots, point) = (
            window!(self.old, i, p + 1),
            window!(self.net.points, i * self.net.dim + first, count),
        );
        let mut value = self.simd.load_point(point) * self.scales.points;
        if let Some(weights) = self.net.weights {
            value = (value + f64x4::load_array(self.simd, [0.0, 0.0, 0.0, 1.0]))
                * (weights[i] * self.scales.weights);
        }
        let (own, before) = (i % RING, i.wrapping_sub(1) % RING);
        for_levels!(k, p, {
            let d = p + 1 - k;
            // A choice would let the compiler divide by a width of 0 first, and raise a flag.
            let is_wide = f64::from(u8::from(knots[d] > knots[0]));
            let inverse = is_wide / (knots[d] - knots[0] + (1.0 - is_wide));
            (self.differences[own][d], self.inverses[own][d]) = (value, inverse);
            value =
                (value - self.differences[before][d]) * (inverse * (d as f64 / self.scales.knots));
        });
        self.differences[own][0] = value;
    }

    /// Advances to the output whose knots start with `new`.
    #[inline(always)]
    fn integrate(&self, levels: &mut [Level<S>; N], new: &[f64], span: usize, parts: &[f64; N]) {
        let raised = window!(new, self.m, self.p + 1);
        for_levels!(d, self.p, {
            let (start, below, level) = (window!(new, 0, 1)[0], levels[d - 1], &mut levels[d]);
            if raised[d] > start {
                let w = f64x4::splat(self.simd, (raised[d] - start) * parts[d]);
                level.sum = below.sum.mul_add(w, level.sum);
                level.error = below
                    .sum
                    .abs()
                    .mul_add(4.0, below.error)
                    .mul_add(w, level.error + level.sum.abs());
            } else if window!(self.old, span - d, 1)[0] == start {
                *level = Level::of(self.differences[(span - d) % RING][d]);
            }
        });
    }

    /// Sets every level from its blend row, which forgets the rounding so far. The rows lack the
    /// factors that are common to a level, and are divided by their sums.
    #[inline(always)]
    fn restart(
        &self,
        levels: &mut [Level<S>; N],
        new: &[f64],
        span: usize,
        rows: &mut [[f64; N]; N],
    ) -> bool {
        let (p, old) = (self.p, window!(self.old, span - self.p, 2 * self.p + 1));
        rows[0][0] = 1.0;
        for_levels!(d, p, { rows[d][..d + 1].fill(0.0) });
        for k in 0..self.m + 1 {
            let arguments = window!(new, k, p + 1);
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
            for (k, &share) in rows[d][..d + 1].iter().enumerate() {
                let (share, value) =
                    (f64x4::splat(self.simd, share), self.differences[(span - d + k) % RING][d]);
                (sum, size, total) = (
                    value.mul_add(share, sum),
                    value.abs().mul_add(share, size),
                    total + rows[d][k],
                );
            }
            let scale = 1.0 / total;
            levels[d] = Level { sum: sum * scale, error: size * (3.0 * scale) };
        });
        total.is_finite()
    }

    /// Gives an output of an insertion the bits of the source point that has the same knots, if any.
    #[inline(always)]
    fn copy_if_untouched(&self, j: usize, new: &[f64], span: usize, out: &mut UnwrittenNet<'_>) {
        let from = span - new[1..].iter().filter(|&&knot| knot == new[0]).count();
        if new[1..].iter().eq(&self.old[from + 1..][..self.p]) {
            out.put_point(j, self.net, from);
        }
    }
}
