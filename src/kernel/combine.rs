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
    pub(super) const fn curve(length: usize) -> Self {
        Self { lines: 1, length, inner: 1 }
    }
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
    debug_assert!(rows.first.iter().all(|&first| first as usize <= layout.length - taps));
    let mut shares = [0.0; N];
    let shares = &mut shares[..taps];
    let (mut old_line, mut new_point, mut new_weight) =
        (0, points.as_mut_ptr(), weights.as_mut_ptr());
    for _ in 0..layout.lines {
        let mut done = 0;
        if S::PERMUTES && DIM == 2 && !RATIONAL && N <= 4 {
            // SAFETY: the assertions above found room for the points of this line, and no other
            // reference to them is in use.
            unsafe {
                done = plane_vectors::<S, N>(
                    simd,
                    rows,
                    &net.points[2 * old_line..],
                    from_raw_parts_mut(new_point, 2 * rows.len()),
                );
                new_point = new_point.add(2 * done);
            }
        }
        for (j, &first) in (done..).zip(&rows.first[done..]) {
            for i in 0..inner {
                let from = (old_line + first as usize) * inner + i;
                // SAFETY: every row of a `Rows` lies within a line, so `from + k * inner` is below
                // `old_count`, and the loops make `new_count` points. The assertions above tie both
                // to the slices. Checked indexing doubles the instructions for a point.
                unsafe {
                    for (k, share) in shares.iter_mut().enumerate() {
                        *share = *rows.entries.get_unchecked(k * rows.stride + j);
                        if RATIONAL {
                            *share *= old_weights.get_unchecked(from + k * inner);
                        }
                    }
                    if RATIONAL {
                        new_weight.write(normalise(shares));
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

/// Plane points fill a quarter of a wide vector, so this takes one row to a lane instead. It goes
/// on while whole vectors of rows draw on few enough points, and returns how many rows that was.
#[inline(always)]
fn plane_vectors<S: Lanes, const TAPS: usize>(
    simd: S,
    rows: Rows<'_>,
    points: &[f64],
    out: &mut [f64],
) -> usize {
    let entries: [&[f64]; TAPS] =
        std::array::from_fn(|k| &rows.entries[k * rows.stride..][..rows.len()]);
    let mut done = 0;
    for (first, out) in rows.first.chunks_exact(S::WIDTH).zip(out.chunks_exact_mut(2 * S::WIDTH)) {
        let steps = S::i64s::from_slice(simd, first) - first[0];
        if steps.cast_unsigned().simd_gt((S::WIDTH - TAPS) as u64).any_true() {
            break;
        }
        let near = &points[2 * first[0] as usize..];
        let table =
            [simd.load_padded(near, 0.0), simd.load_padded(&near[S::WIDTH.min(near.len())..], 0.0)];
        let [x, y] = [0, 1].map(
            #[inline(always)]
            |c: i64| {
                let share = |k: usize| S::f64s::from_slice(simd, &entries[k][done..][..S::WIDTH]);
                let mut sum = simd.look_up(table, steps + steps + c) * share(0);
                for k in 1..TAPS {
                    sum = simd
                        .look_up(table, steps + steps + (c + 2 * k as i64))
                        .mul_add(share(k), sum);
                }
                sum
            },
        );
        x.zip_low(y).store_slice(&mut out[..S::WIDTH]);
        x.zip_high(y).store_slice(&mut out[S::WIDTH..]);
        done += S::WIDTH;
    }
    done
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
    let (dim, mut c) = (out.len(), 0);
    if dim == 2 {
        return weigh::<S, _>(
            shares,
            #[inline(always)]
            |k| f64x2::from_slice(simd, point(k)),
        )
        .store_slice(out);
    }
    while dim > 4 && c + S::WIDTH <= dim {
        let part = c..c + S::WIDTH;
        weigh::<S, _>(
            shares,
            #[inline(always)]
            |k| S::f64s::from_slice(simd, &point(k)[part.clone()]),
        )
        .store_slice(&mut out[part]);
        c += S::WIDTH;
    }
    while c < dim {
        simd.store_point(
            weigh::<S, _>(
                shares,
                #[inline(always)]
                |k| simd.load_point(&point(k)[c..]),
            ),
            &mut out[c..],
        );
        c += 4;
    }
}

#[inline(always)]
fn weigh<S: Lanes, V: SimdFloat<S, Element = f64>>(
    shares: &[f64],
    vector: impl Fn(usize) -> V,
) -> V {
    let mut sum = vector(0) * shares[0];
    for (k, &share) in shares.iter().enumerate().skip(1) {
        sum = vector(k).mul_add(share, sum);
    }
    sum
}
