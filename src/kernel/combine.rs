//! Rows times points, vectorised across coordinates.
//!
//! Every variant does the same operations in the same order on each coordinate, so a row of points
//! gets the same bits whichever direction of a patch it runs in.

use super::rows::Rows;
use super::shares::weigh;
use crate::storage::net::Net;
use crate::storage::unwritten::{self, Unwritten, UnwrittenNet};
use crate::support::limits::MAX_ORDER;
use crate::support::simd::{Cpu, Lanes, dispatch};
use fearless_simd::{f64x2, prelude::*};
use std::slice::{from_raw_parts, from_raw_parts_mut};

/// How a net lies along the direction that rows act on: `lines` of `length` steps, each step
/// `inner` points.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    pub(crate) lines: usize,
    pub(crate) length: usize,
    pub(crate) inner: usize,
}

impl Layout {
    /// A curve is one line, with one point a step.
    pub(crate) const fn curve(length: usize) -> Self {
        Self { lines: 1, length, inner: 1 }
    }
}

type Kernel = fn(Cpu, &Rows<'_>, Layout, &Net<'_>, &mut UnwrittenNet<'_>);

/// Applies `rows` to each line of `net`. In `out`, a line has one step for each row.
#[inline]
pub(crate) fn apply(
    cpu: Cpu,
    rows: &Rows<'_>,
    layout: Layout,
    net: &Net<'_>,
    out: &mut UnwrittenNet<'_>,
) {
    let rational = net.weights.is_some();
    // With no weights, a step is just one long point.
    let dim = if rational { net.dim } else { net.dim * layout.inner };
    let kernel = match (rows.taps, rational) {
        (2, false) => polynomial::<2>(dim),
        (3, false) => polynomial::<3>(dim),
        (4, false) => polynomial::<4>(dim),
        (5, false) => polynomial::<5>(dim),
        (6, false) => polynomial::<6>(dim),
        (7, false) => polynomial::<7>(dim),
        (8, false) => polynomial::<8>(dim),
        (_, false) => polynomial::<MAX_ORDER>(dim),
        (2, true) if dim == 3 => kernel::<2, 3, true>,
        (3, true) if dim == 3 => kernel::<3, 3, true>,
        (4, true) if dim == 3 => kernel::<4, 3, true>,
        (6, true) if dim == 3 => kernel::<6, 3, true>,
        (_, true) if dim == 3 => kernel::<MAX_ORDER, 3, true>,
        (3, true) => kernel::<3, 0, true>,
        (4, true) => kernel::<4, 0, true>,
        (_, true) => kernel::<MAX_ORDER, 0, true>,
    };
    kernel(cpu, rows, layout, net, out);
}

#[inline]
fn polynomial<const N: usize>(dim: usize) -> Kernel {
    match dim {
        2 => kernel::<N, 2, false>,
        3 => kernel::<N, 3, false>,
        4 if const { N <= 4 } => kernel::<N, 4, false>,
        _ => kernel::<N, 0, false>,
    }
}

/// The kernel for `N` taps (any, if `N` is `MAX_ORDER`) and `DIM` coordinates (any, if 0).
fn kernel<const N: usize, const DIM: usize, const RATIONAL: bool>(
    cpu: Cpu,
    rows: &Rows<'_>,
    layout: Layout,
    net: &Net<'_>,
    out: &mut UnwrittenNet<'_>,
) {
    dispatch!(cpu, simd => lines::<_, N, DIM, RATIONAL>(simd, *rows, layout, *net, out.points, out.weights));
}

#[inline(always)]
fn lines<S: Lanes, const N: usize, const DIM: usize, const RATIONAL: bool>(
    simd: S,
    rows: Rows<'_>,
    layout: Layout,
    net: Net<'_>,
    points: &mut Unwritten,
    weights: &mut Unwritten,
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
    debug_assert!(rows.first.iter().all(|&first| first as usize <= layout.length - taps));
    let mut shares = [0.0; N];
    let shares = &mut shares[..taps];
    let (mut old_line, mut new_point, mut new_weight) =
        (0, points.as_mut_ptr(), weights.as_mut_ptr().cast::<f64>());
    for _ in 0..layout.lines {
        for (j, &first) in rows.first.iter().enumerate() {
            for i in 0..inner {
                let from = (old_line + first as usize) * inner + i;
                // SAFETY: every row of a `Rows` lies within a line, so `from + k * inner` is below
                // `old_count`, and the loops make `new_count` points. The assertions above tie both
                // to the slices. Checked indexing doubles the instructions for a point.
                unsafe {
                    for (k, share) in shares.iter_mut().enumerate() {
                        *share = *rows.entries.get_unchecked(k * rows.stride + j);
                    }
                    if RATIONAL {
                        new_weight.write(weigh(
                            shares,
                            #[inline(always)]
                            |k| *old_weights.get_unchecked(from + k * inner),
                        ));
                        new_weight = new_weight.add(1);
                    }
                    let point = |k: usize| {
                        from_raw_parts(net.points.as_ptr().add((from + k * inner) * dim), dim)
                    };
                    blend(simd, shares, point, from_raw_parts_mut(new_point, dim));
                    new_point = new_point.add(dim);
                }
            }
        }
        old_line += layout.length;
    }
}

/// `out` = the sum of `shares[k] * point(k)`.
#[inline(always)]
fn blend<'a, S: Lanes>(
    simd: S,
    shares: &[f64],
    point: impl Fn(usize) -> &'a [f64],
    out: &mut Unwritten,
) {
    let (dim, mut c) = (out.len(), 0);
    if dim == 2 {
        let sum = convex_sum::<S, _>(
            shares,
            #[inline(always)]
            |k| f64x2::from_slice(simd, point(k)),
        );
        return unwritten::copy(sum.as_slice(), out);
    }
    while dim > 4 && c + S::WIDTH <= dim {
        let part = c..c + S::WIDTH;
        let sum = convex_sum::<S, _>(
            shares,
            #[inline(always)]
            |k| S::f64s::from_slice(simd, &point(k)[part.clone()]),
        );
        unwritten::copy(sum.as_slice(), &mut out[part]);
        c += S::WIDTH;
    }
    while c < dim {
        simd.store_point(
            convex_sum::<S, _>(
                shares,
                #[inline(always)]
                |k| simd.load_point(&point(k)[c..]),
            ),
            &mut out[c..],
        );
        c += 4;
    }
}

/// The sum of `vector(k)` times `shares[k]`, which sum to 1. A lane that is the same in all keeps its
/// bits.
#[inline(always)]
pub(super) fn convex_sum<S: Lanes, V: SimdFloat<S, Element = f64>>(
    shares: &[f64],
    vector: impl Fn(usize) -> V,
) -> V {
    let first = vector(0);
    let (mut sum, mut is_constant) = (first * shares[0], first.simd_eq(vector(shares.len() - 1)));
    for (k, &share) in shares.iter().enumerate().skip(1) {
        sum = vector(k).mul_add(share, sum);
        if k + 1 < shares.len() {
            is_constant &= first.simd_eq(vector(k));
        }
    }
    is_constant.select(first, sum)
}
