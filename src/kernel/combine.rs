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

/// As a kernel's number of taps: whatever the rows have.
const ANY_TAPS: usize = MAX_ORDER;
/// As a kernel's number of coordinates: whatever the points have.
const ANY_DIM: usize = 0;

/// How a net lies along the direction that rows act on. It has `lines`, one after another. A line
/// has `length` columns, and a column is `inner` consecutive points.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    pub(crate) lines: usize,
    pub(crate) length: usize,
    pub(crate) inner: usize,
}

impl Layout {
    /// A curve is one line, with one point a column.
    pub(crate) const fn curve(length: usize) -> Self {
        Self { lines: 1, length, inner: 1 }
    }
}

/// Applies `rows` to each line of `net`. In `out`, a line has one column for each row.
///
/// # Panics
/// If a row reaches outside a line, or an array is too short for `layout`.
#[inline]
pub(crate) fn apply(
    cpu: Cpu,
    rows: &Rows<'_>,
    layout: Layout,
    net: &Net<'_>,
    out: &mut UnwrittenNet<'_>,
) {
    let product = Product::checked(rows, layout, net, out);
    let dim = product.dim;
    let kernel = match (rows.taps, net.weights.is_some()) {
        (2, false) => polynomial_kernel::<2>(dim),
        (3, false) => polynomial_kernel::<3>(dim),
        (4, false) => polynomial_kernel::<4>(dim),
        (5, false) => polynomial_kernel::<5>(dim),
        (6, false) => polynomial_kernel::<6>(dim),
        (7, false) => polynomial_kernel::<7>(dim),
        (8, false) => polynomial_kernel::<8>(dim),
        (_, false) => polynomial_kernel::<ANY_TAPS>(dim),
        (2, true) if dim == 3 => kernel::<2, 3, true>,
        (3, true) if dim == 3 => kernel::<3, 3, true>,
        (4, true) if dim == 3 => kernel::<4, 3, true>,
        (6, true) if dim == 3 => kernel::<6, 3, true>,
        (_, true) if dim == 3 => kernel::<ANY_TAPS, 3, true>,
        (3, true) => kernel::<3, ANY_DIM, true>,
        (4, true) => kernel::<4, ANY_DIM, true>,
        (_, true) => kernel::<ANY_TAPS, ANY_DIM, true>,
    };
    kernel(cpu, product);
}

/// The kernel for `TAPS` taps and polynomial points of `dim` coordinates.
#[inline]
fn polynomial_kernel<const TAPS: usize>(dim: usize) -> fn(Cpu, Product<'_>) {
    match dim {
        2 => kernel::<TAPS, 2, false>,
        3 => kernel::<TAPS, 3, false>,
        4 if const { TAPS <= 4 } => kernel::<TAPS, 4, false>,
        _ => kernel::<TAPS, ANY_DIM, false>,
    }
}

/// Computes `product` with its sizes as constants, so that the loops over them unroll.
fn kernel<const TAPS: usize, const DIM: usize, const RATIONAL: bool>(
    cpu: Cpu,
    product: Product<'_>,
) {
    dispatch!(cpu, simd => product.compute::<_, TAPS, DIM, RATIONAL>(simd));
}

/// Rows, points and an output whose sizes agree: every row lies within a line, and the arrays hold
/// every line. Only [`checked`](Self::checked) makes one.
struct Product<'a> {
    rows: Rows<'a>,
    layout: Layout,
    dim: usize,
    points: &'a [f64],
    weights: Option<&'a [f64]>,
    new_points: &'a mut Unwritten,
    new_weights: &'a mut Unwritten,
}

impl<'a> Product<'a> {
    /// Checks the sizes once, so that the inner loops need not.
    fn checked(
        rows: &Rows<'a>,
        mut layout: Layout,
        net: &Net<'a>,
        out: &'a mut UnwrittenNet<'_>,
    ) -> Self {
        assert!((1..=layout.length.min(MAX_ORDER)).contains(&rows.taps));
        let last_tap = (rows.taps - 1).saturating_mul(rows.stride);
        assert!(rows.entries.len() >= last_tap.saturating_add(rows.len()));
        // The sign bit is set by a row that starts below 0 or after `last`.
        let last = (layout.length - rows.taps) as i64;
        let signs = rows.first.iter().fold(0, |all, &first| all | first | last.wrapping_sub(first));
        assert!(signs >= 0, "a row reaches outside its line");

        let across = layout.lines.saturating_mul(layout.inner);
        let old_count = across.saturating_mul(layout.length);
        let new_count = across.saturating_mul(rows.len());
        assert!(net.dim > 0 && net.points.len() >= old_count.saturating_mul(net.dim));
        assert!(out.points.len() >= new_count.saturating_mul(net.dim));
        let mut dim = net.dim;
        if let Some(weights) = net.weights {
            assert!(weights.len() >= old_count && out.weights.len() >= new_count);
        } else {
            // With no weights, a column is just one long point.
            dim *= layout.inner;
            layout.inner = 1;
        }
        Self {
            rows: *rows,
            layout,
            dim,
            points: net.points,
            weights: net.weights,
            new_points: out.points,
            new_weights: out.weights,
        }
    }

    /// Writes every output point, in order.
    #[inline(always)]
    fn compute<S: Lanes, const TAPS: usize, const DIM: usize, const RATIONAL: bool>(self, simd: S) {
        let Self { rows, layout, points, .. } = self;
        let taps = if TAPS == ANY_TAPS { rows.taps.min(MAX_ORDER) } else { TAPS };
        let dim = if DIM == ANY_DIM { self.dim } else { DIM };
        assert!(taps == rows.taps && dim == self.dim && RATIONAL == self.weights.is_some());
        let inner = if RATIONAL { layout.inner } else { 1 };
        let weights = self.weights.unwrap_or_default();
        let shares = &mut [0.0; TAPS][..taps];
        let mut written = 0;
        // Checked indexing would double the instructions for a point.
        for line in 0..layout.lines {
            for (j, &first) in rows.first.iter().enumerate() {
                for i in 0..inner {
                    let from = (line * layout.length + first as usize) * inner + i;
                    for (k, share) in shares.iter_mut().enumerate() {
                        // SAFETY: `checked` found every tap of every row within the entries.
                        *share = unsafe { *rows.entries.get_unchecked(k * rows.stride + j) };
                    }
                    if RATIONAL {
                        let weight = weigh(
                            shares,
                            // SAFETY: `weigh` asks only for the row's taps, which are in the line.
                            #[inline(always)]
                            |k| unsafe { *weights.get_unchecked(from + k * inner) },
                        );
                        // SAFETY: `checked` found a weight for each turn of these loops.
                        unsafe { self.new_weights.get_unchecked_mut(written) }.write(weight);
                    }
                    // SAFETY: `blend` asks only for the row's taps, which are in the line.
                    let point = |k: usize| unsafe {
                        from_raw_parts(points.as_ptr().add((from + k * inner) * dim), dim)
                    };
                    // SAFETY: `checked` found a point for each turn of these loops.
                    let new_point = unsafe {
                        from_raw_parts_mut(self.new_points.as_mut_ptr().add(written * dim), dim)
                    };
                    blend::<S, DIM>(simd, shares, point, new_point);
                    written += 1;
                }
            }
        }
    }
}

/// Writes the sum of `shares[k] * point(k)` to `out`, in the widest vectors that fit.
#[inline(always)]
fn blend<'a, S: Lanes, const DIM: usize>(
    simd: S,
    shares: &[f64],
    point: impl Fn(usize) -> &'a [f64],
    out: &mut Unwritten,
) {
    if const { DIM == 2 } {
        let sum = convex_sum::<S, _>(
            shares,
            #[inline(always)]
            |k| f64x2::from_slice(simd, point(k)),
        );
        return unwritten::copy(sum.as_slice(), out);
    }
    let dim = out.len();
    let mut done = 0;
    if const { DIM == ANY_DIM } {
        while dim > 4 && done + S::WIDTH <= dim {
            let sum = convex_sum::<S, _>(
                shares,
                #[inline(always)]
                |k| S::f64s::from_slice(simd, &point(k)[done..done + S::WIDTH]),
            );
            unwritten::copy(sum.as_slice(), &mut out[done..done + S::WIDTH]);
            done += S::WIDTH;
        }
    }
    while done < dim {
        let sum = convex_sum::<S, _>(
            shares,
            #[inline(always)]
            |k| simd.load_point(&point(k)[done..]),
        );
        simd.store_point(sum, &mut out[done..]);
        done += 4;
    }
}

/// The sum of `vector(k)` times `shares[k]`, which sum to 1. A lane that is the same in all the
/// vectors is returned exactly.
#[inline(always)]
fn convex_sum<S: Lanes, V: SimdFloat<S, Element = f64>>(
    shares: &[f64],
    vector: impl Fn(usize) -> V,
) -> V {
    let first = vector(0);
    let mut sum = first * shares[0];
    let mut is_constant = first.simd_eq(vector(shares.len() - 1));
    for (k, &share) in shares.iter().enumerate().skip(1) {
        let term = vector(k);
        sum = term.mul_add(share, sum);
        if k + 1 < shares.len() {
            is_constant &= first.simd_eq(term);
        }
    }
    is_constant.select(first, sum)
}
