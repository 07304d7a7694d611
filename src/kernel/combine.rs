//! Rows times points, vectorised across coordinates.
//!
//! Every variant does the same operations in the same order on each coordinate, so a row of points
//! gets the same bits whichever direction of a patch it runs in.
//!
//! A rational point is formed as a convex combination of Cartesian points, with the shares
//! a(k) w(k) / W. No homogeneous coordinate exists that could overflow.

use super::rows::Rows;
use crate::limits::MAX_ORDER;
use crate::net::{Net, NetMut};
use crate::simd::{Cpu, Lanes, dispatch};
use fearless_simd::prelude::*;

/// How a net lies along the direction that rows act on: `lines` of `length` steps, each step
/// `inner` points. A curve is one line with one point a step.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    pub(crate) lines: usize,
    pub(crate) length: usize,
    pub(crate) inner: usize,
}

type Kernel = fn(Cpu, &Rows<'_>, Layout, &Net<'_>, &mut NetMut<'_>);

/// Applies `rows` to each line of `net`. In `out`, a line has one step for each row.
#[inline]
pub(crate) fn apply(
    cpu: Cpu,
    rows: &Rows<'_>,
    layout: Layout,
    net: &Net<'_>,
    out: &mut NetMut<'_>,
) {
    let rational = net.weights.is_some();
    // With no weights, a step is just one long point.
    let dim = if rational { net.dim } else { net.dim * layout.inner };
    let kernel = match rows.taps {
        2 => choose::<2>(dim, rational),
        3 => choose::<3>(dim, rational),
        4 => choose::<4>(dim, rational),
        5 => choose::<5>(dim, rational),
        6 => choose::<6>(dim, rational),
        7 => choose::<7>(dim, rational),
        8 => choose::<8>(dim, rational),
        9 => choose::<9>(dim, rational),
        _ => choose::<MAX_ORDER>(dim, rational),
    };
    kernel(cpu, rows, layout, net, out);
}

#[inline]
fn choose<const N: usize>(dim: usize, rational: bool) -> Kernel {
    match (dim, rational) {
        (2, false) => kernel::<N, 2, false>,
        (3, false) => kernel::<N, 3, false>,
        (_, false) => kernel::<N, 0, false>,
        (2, true) => kernel::<N, 2, true>,
        (3, true) => kernel::<N, 3, true>,
        (_, true) => kernel::<N, 0, true>,
    }
}

/// The kernel for `N` taps (any, if `N` is `MAX_ORDER`) and `DIM` coordinates (any, if 0).
fn kernel<const N: usize, const DIM: usize, const RATIONAL: bool>(
    cpu: Cpu,
    rows: &Rows<'_>,
    layout: Layout,
    net: &Net<'_>,
    out: &mut NetMut<'_>,
) {
    dispatch!(cpu, simd => lines::<_, N, DIM, RATIONAL>(simd, *rows, layout, *net, out.points, out.weights));
}

#[inline(always)]
fn lines<S: Lanes, const N: usize, const DIM: usize, const RATIONAL: bool>(
    simd: S,
    rows: Rows<'_>,
    layout: Layout,
    net: Net<'_>,
    points: &mut [f64],
    weights: &mut [f64],
) {
    let taps = if N == MAX_ORDER { rows.taps.min(N) } else { N };
    let (dim, inner) = if RATIONAL { (net.dim, layout.inner) } else { (net.dim * layout.inner, 1) };
    let dim = if DIM == 0 { dim } else { DIM };
    let old_weights = net.weights.unwrap_or_default();
    let (old_count, new_count) =
        (layout.lines * layout.length * inner, layout.lines * rows.len() * inner);
    assert!(
        taps >= 1
            && layout.length >= taps
            && rows.entries.len() >= (taps - 1) * rows.stride + rows.len()
    );
    assert!(net.points.len() >= old_count * dim && points.len() >= new_count * dim);
    assert!(!RATIONAL || (old_weights.len() >= old_count && weights.len() >= new_count));
    let mut shares = [0.0; N];
    let mut at = 0;
    for line in 0..layout.lines {
        for (j, &first) in rows.first.iter().enumerate() {
            let start = (line * layout.length + (first as usize).min(layout.length - taps)) * inner;
            for from in start..start + inner {
                // SAFETY: `from + k * inner` is below `old_count` because `first` is clamped, and
                // `at` is below `new_count`. The assertions above tie both to the slices.
                // Checked indexing here makes a long cubic take about a third longer.
                unsafe {
                    for (k, share) in shares[..taps].iter_mut().enumerate() {
                        *share = *rows.entries.get_unchecked(k * rows.stride + j);
                        if RATIONAL {
                            *share *= old_weights.get_unchecked(from + k * inner);
                        }
                    }
                    if RATIONAL {
                        *weights.get_unchecked_mut(at) = normalise(&mut shares[..taps]);
                    }
                    let point = |k: usize| {
                        net.points.get_unchecked((from + k * inner) * dim..).get_unchecked(..dim)
                    };
                    blend(
                        simd,
                        &shares[..taps],
                        point,
                        points.get_unchecked_mut(at * dim..).get_unchecked_mut(..dim),
                    );
                }
                at += 1;
            }
        }
    }
}

/// Divides `shares` by their sum, and returns it.
#[inline(always)]
pub(crate) fn normalise(shares: &mut [f64]) -> f64 {
    let sum = shares[1..].iter().fold(shares[0], |sum, share| sum + share);
    let scale = 1.0 / sum;
    shares.iter_mut().for_each(|share| *share *= scale);
    sum
}

/// `out` = the sum of `shares[k] * point(k)`.
#[inline(always)]
fn blend<'a, S: Lanes>(
    simd: S,
    shares: &[f64],
    point: impl Fn(usize) -> &'a [f64],
    out: &mut [f64],
) {
    let dim = out.len();
    let mut c = 0;
    while dim > 4 && c + S::WIDTH <= dim {
        let mut sum = S::f64s::from_slice(simd, &point(0)[c..][..S::WIDTH]) * shares[0];
        for (k, &share) in shares.iter().enumerate().skip(1) {
            sum = S::f64s::from_slice(simd, &point(k)[c..][..S::WIDTH]).mul_add(share, sum);
        }
        sum.store_slice(&mut out[c..][..S::WIDTH]);
        c += S::WIDTH;
    }
    while c < dim {
        let mut sum = simd.load_point(&point(0)[c..]) * shares[0];
        for (k, &share) in shares.iter().enumerate().skip(1) {
            sum = simd.load_point(&point(k)[c..]).mul_add(share, sum);
        }
        simd.store_point(sum, &mut out[c..]);
        c += 4;
    }
}
