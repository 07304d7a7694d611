//! The pass along the curve: differentiate, integrate, and restart where the guard says so.

use super::scales::Scales;
use crate::basis::{Nesting, count_to};
use crate::storage::net::Net;
use crate::storage::unwritten::{self, UnwrittenNet};
use crate::support::simd::{Lanes, for_levels};
use fearless_simd::{f64x4, prelude::*};
use std::ops::Range;

/// The unit in which errors are counted: the most that one operation rounds by.
const ROUNDING: f64 = f64::EPSILON / 2.0;

/// The error allowed in a homogeneous coordinate, relative to the local weight. A rational point
/// takes it twice, so this is half of the contract.
const RATIONAL_BUDGET: f64 = 5e-15;
/// The error allowed in a polynomial point, relative to the largest coordinate.
const POLYNOMIAL_BUDGET: f64 = 9e-15;

/// The lane that holds the weight of a rational point.
const WEIGHT: usize = 3;

/// The consecutive coordinates that one pass holds in its lanes.
#[derive(Clone, Copy)]
pub(super) struct Coordinates {
    pub(super) first: usize,
    pub(super) count: usize,
}

/// What one pass works on.
#[derive(Clone, Copy)]
pub(super) struct Problem<'a> {
    pub(super) nesting: &'a Nesting<'a>,
    pub(super) net: Net<'a>,
    pub(super) scales: Scales,
    pub(super) coordinates: Coordinates,
}

/// The running sum S(d) of one derivative, and its error bound E(d) in units of [`ROUNDING`].
#[derive(Clone, Copy)]
struct Level<S: Lanes> {
    sum: f64x4<S>,
    error: f64x4<S>,
}

impl<S: Lanes> Level<S> {
    /// The level that takes its value straight from a divided `difference`.
    #[inline(always)]
    fn of(difference: f64x4<S>) -> Self {
        Self { sum: difference, error: difference.abs() * 3.0 }
    }
}

/// Writes the `outputs` of a source of degree `p`, which is below `N`. `RING` is a power of two that
/// is at least `N + 2`. Returns false if a span is too short to divide by.
#[inline(always)]
pub(super) fn integrate<S: Lanes, const N: usize, const RING: usize>(
    simd: S,
    p: usize,
    problem: &Problem<'_>,
    outputs: Range<usize>,
    out: &mut UnwrittenNet<'_>,
) -> bool {
    let Problem { nesting, net, scales, coordinates } = *problem;
    let old = nesting.source.knots;
    let m = nesting.raise_by();
    let zero = f64x4::splat(simd, 0.0);
    let mut table = DifferenceTable::<S, N, RING> {
        simd,
        p,
        differences: &mut [[zero; N]; RING],
        inverses: &mut [[0.0; N]; RING],
    };
    // The factor 1 / (d + m) of each level's width w, with the scale of the knots.
    let mut width_factors = [0.0; N];
    for_levels!(d, p, N, { width_factors[d] = scales.knots / (d + m) as f64 });
    // With no bound yet, the first output restarts unless a clamped end sets every level.
    let mut levels = [Level { sum: zero, error: f64x4::splat(simd, f64::INFINITY) }; N];
    let rows = &mut [[0.0; N]; N];
    let budget = f64x4::splat(simd, POLYNOMIAL_BUDGET / ROUNDING * scales.largest);
    // Up to here, a whole vector spills only onto points that are yet to be written.
    let spill_end =
        if coordinates.count == net.dim { (outputs.end * net.dim).saturating_sub(3) } else { 0 };
    let points = &mut out.points[..outputs.end * net.dim];

    let mut j = outputs.start;
    // The knots T(j) to T(j + q) of output j are the first of these.
    let mut ahead = &nesting.target.knots[j..outputs.end + p + m];
    let is_in_first_span = old[p] <= ahead[0] && ahead[0] < old[p + 1];
    let first_span = if is_in_first_span { p } else { count_to(old, ahead[0]) - 1 };
    let last_span = old.len() - p - 2;
    let mut next_point = first_span - p;
    for span in first_span..last_span + 1 {
        // Differences are ready a little early, so that no output waits for their divisions.
        while next_point <= last_span.min(span + 2) {
            let point = scaled_point(simd, net, scales, coordinates, next_point);
            table.differentiate(next_point, point, &old[next_point..][..p + 1], scales.knots);
            next_point += 1;
        }
        let around = &old[span - p..][..2 * p + 2];
        levels[0] = Level::of(table.difference(0, span));
        while ahead[0] < around[p + 1] {
            let start = ahead[0];
            let raised = &ahead[m..][..p + 1];
            for_levels!(d, p, N, {
                if raised[d] > start {
                    let width = (raised[d] - start) * width_factors[d];
                    levels[d] = advanced(levels[d], levels[d - 1], f64x4::splat(simd, width));
                } else if around[p - d] == start {
                    levels[d] = Level::of(table.difference(d, span - d));
                }
            });
            // NaN is not within the budget.
            let Level { sum, error } = levels[p];
            let is_within_budget = if net.weights.is_some() {
                let budget = RATIONAL_BUDGET / ROUNDING * sum[WEIGHT];
                sum[WEIGHT].is_finite() && error.simd_le(budget).all_true()
            } else {
                error.simd_le(budget).all_true()
            };
            if !is_within_budget {
                table.blend_rows(span, around, &ahead[..p + m + 1], rows);
                if !table.restart(span, rows, &mut levels) {
                    return false;
                }
            }

            let mut value = levels[p].sum;
            if net.weights.is_some() {
                out.weights[j].write(value[WEIGHT] / scales.weights);
                value /= value[WEIGHT];
            }
            value *= scales.points_back;
            let at = j * net.dim;
            if at < spill_end {
                unwritten::copy(value.as_slice(), &mut points[at..at + 4]);
            } else {
                simd.store_point(value, &mut points[at + coordinates.first..][..coordinates.count]);
            }
            if m == 0
                && let Some(from) = point_with_knots(old, span, raised)
            {
                UnwrittenNet { dim: net.dim, points, weights: out.weights }.put_point(j, net, from);
            }
            j += 1;
            if j == outputs.end {
                return true;
            }
            ahead = &ahead[1..];
        }
    }
    false
}

/// `level` after one more output: S(d) += w S(d - 1), and the growth of its bound.
#[inline(always)]
fn advanced<S: Lanes>(level: Level<S>, below: Level<S>, width: f64x4<S>) -> Level<S> {
    let sum = below.sum.mul_add(width, level.sum);
    let error_below = below.sum.abs().mul_add(4.0, below.error);
    Level { sum, error: error_below.mul_add(width, level.error + sum.abs()) }
}

/// The `coordinates` of source point `i`, scaled, and homogeneous if it has a weight.
#[inline(always)]
fn scaled_point<S: Lanes>(
    simd: S,
    net: Net<'_>,
    scales: Scales,
    coordinates: Coordinates,
    i: usize,
) -> f64x4<S> {
    let values = &net.points[i * net.dim + coordinates.first..][..coordinates.count];
    let point = simd.load_point(values) * scales.points;
    let Some(weights) = net.weights else { return point };
    (point + f64x4::load_array(simd, [0.0, 0.0, 0.0, 1.0])) * (weights[i] * scales.weights)
}

/// The source point that has the same knots as an output of an insertion, if there is one. The
/// output gets its very bits. It lies in `span` of the knots `old`, and its own start with `own[0]`.
#[inline(always)]
fn point_with_knots(old: &[f64], span: usize, own: &[f64]) -> Option<usize> {
    let (&start, own) = own.split_first()?;
    let from = span - own.iter().filter(|&&knot| knot == start).count();
    own.iter().eq(&old[from + 1..][..own.len()]).then_some(from)
}

/// The divided differences of the last `RING` source points of a curve of degree `p`.
struct DifferenceTable<'a, S: Lanes, const N: usize, const RING: usize> {
    simd: S,
    p: usize,
    /// D(d, i) is at `[i % RING][d]`.
    differences: &'a mut [[f64x4<S>; N]; RING],
    /// Likewise 1 / (t(i + d) - t(i)), or 0 where that interval is empty.
    inverses: &'a mut [[f64; N]; RING],
}

impl<S: Lanes, const N: usize, const RING: usize> DifferenceTable<'_, S, N, RING> {
    /// D(d, i).
    #[inline(always)]
    fn difference(&self, d: usize, i: usize) -> f64x4<S> {
        self.differences[i % RING][d]
    }

    /// Finds every D(d, i) from source `point` number `i`, whose `knots` are t(i) to t(i + p).
    #[inline(always)]
    fn differentiate(&mut self, i: usize, point: f64x4<S>, knots: &[f64], knot_scale: f64) {
        let mut value = point;
        for_levels!(k, self.p, N, {
            let d = self.p + 1 - k;
            // This is 1 / width, or 0 for a width of 0. With an `if`, the compiler might divide before
            // it tests, and raise the divide-by-zero flag.
            let is_wide = f64::from(u8::from(knots[d] > knots[0]));
            let inverse = is_wide / (knots[d] - knots[0] + (1.0 - is_wide));
            self.differences[i % RING][d] = value;
            self.inverses[i % RING][d] = inverse;
            let before = self.difference(d, i.wrapping_sub(1));
            value = (value - before) * (inverse * (d as f64 / knot_scale));
        });
        self.differences[i % RING][0] = value;
    }

    /// Fills `rows[d]` with the blend row of level d, but for a factor, for the output with the knots
    /// `own`. It lies in `span`, and `around` holds the source knots from t(span - p) on.
    #[inline(always)]
    fn blend_rows(&self, span: usize, around: &[f64], own: &[f64], rows: &mut [[f64; N]; N]) {
        let p = self.p;
        rows[0][0] = 1.0;
        for_levels!(d, p, N, { rows[d][..d + 1].fill(0.0) });
        for arguments in own.windows(p + 1) {
            for_levels!(d, p, N, {
                let x = arguments[d];
                let mut carry = rows[d][0];
                for i in 0..d {
                    let share = rows[d - 1][i] * self.inverses[(span + 1 + i - d) % RING][d];
                    let above = rows[d][i + 1];
                    rows[d][i] = carry + share * (around[p + 1 + i] - x);
                    carry = above + share * (x - around[p + 1 + i - d]);
                }
                rows[d][d] = carry;
            });
        }
    }

    /// Sets every level from its blend row in `span`, which forgets the rounding so far. Returns
    /// false if the rows have overflowed.
    #[inline(always)]
    fn restart(&self, span: usize, rows: &[[f64; N]; N], levels: &mut [Level<S>; N]) -> bool {
        let mut total = 1.0;
        for_levels!(d, self.p, N, {
            let mut sum = f64x4::splat(self.simd, 0.0);
            let mut size = sum;
            total = 0.0;
            for (k, &entry) in rows[d][..d + 1].iter().enumerate() {
                let value = self.difference(d, span - d + k);
                sum = value.mul_add(entry, sum);
                size = value.abs().mul_add(entry, size);
                total += entry;
            }
            let scale = 1.0 / total;
            levels[d] = Level { sum: sum * scale, error: size * (3.0 * scale) };
        });
        total.is_finite()
    }
}
