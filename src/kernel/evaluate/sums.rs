//! Sums of basis functions times points.
//!
//! With S the point, W its weight and a a list of orders, one a direction, Leibniz's rule gives
//!
//! ```text
//! C(a) = sum of (N(a) w / W) (P - S) - sum over 0 < b < a of binomial(a, b) (W(b) / W) C(a - b)
//! ```
//!
//! Taking S from each point keeps a far origin out of the derivatives.

use super::Functions;
use crate::kernel::combine::{self, Layout};
use crate::storage::net::Net;
use crate::storage::unwritten::{self, UnwrittenNet};
use crate::support::limits::{MAX_BASES, MAX_ORDER};
use crate::support::simd::{Cpu, Lanes, dispatch_narrow};
use fearless_simd::{f64x4, prelude::*};

/// The order of a derivative in each direction.
pub(crate) type Orders = [usize; MAX_BASES];

/// A term of the second sum. Its derivatives are named by their places in the list.
pub(crate) struct Leibniz {
    pub(crate) of: usize,
    pub(crate) weight: usize,
    pub(crate) lower: usize,
    pub(crate) binomial: f64,
}

/// The derivatives to find, from the point itself upwards, and their terms in that order.
pub(crate) struct Derivatives {
    pub(crate) orders: Vec<Orders>,
    pub(crate) terms: Vec<Leibniz>,
}

/// Writes the `wanted` derivatives of each site. `strides` has how many points apart the neighbours
/// in each of the `directions` are.
pub(crate) fn sums(
    cpu: Cpu,
    directions: &[Functions],
    strides: Orders,
    net: &Net<'_>,
    wanted: &Derivatives,
    out: &mut [f64],
) {
    if let ([curve], [_]) = (directions, &wanted.orders[..]) {
        let weights = &mut [0.0; Functions::SITES];
        let layout = Layout::curve(net.point_count());
        return combine::apply(
            cpu,
            &curve.rows(0),
            layout,
            net,
            &mut UnwrittenNet::over(net.dim, out, weights),
        );
    }
    let kernel = match (directions[0].rows(0).taps, net.weights.is_some()) {
        (4, false) => kernel::<4, false>,
        (4, true) => kernel::<4, true>,
        (_, false) => kernel::<MAX_ORDER, false>,
        (_, true) => kernel::<MAX_ORDER, true>,
    };
    kernel(cpu, directions, strides, net, wanted, out);
}

/// The kernel for `N` functions in the first direction, or any number if `N` is `MAX_ORDER`.
fn kernel<const N: usize, const RATIONAL: bool>(
    cpu: Cpu,
    directions: &[Functions],
    strides: Orders,
    net: &Net<'_>,
    wanted: &Derivatives,
    out: &mut [f64],
) {
    dispatch_narrow!(cpu, simd => sites::<_, N, RATIONAL>(simd, directions, strides, *net, wanted, out));
}

#[inline(always)]
fn sites<S: Lanes, const N: usize, const RATIONAL: bool>(
    simd: S,
    directions: &[Functions],
    strides: Orders,
    net: Net<'_>,
    wanted: &Derivatives,
    out: &mut [f64],
) {
    let (dim, weights, zero) = (net.dim, net.weights.unwrap_or_default(), f64x4::splat(simd, 0.0));
    let rows = |orders: Orders| {
        std::array::from_fn(|d| directions.get(d).map_or(Functions::ONE, |own| own.rows(orders[d])))
    };
    let values: [_; MAX_BASES] = rows([0; MAX_BASES]);
    let taps = if N == MAX_ORDER { values[0].taps.min(N) } else { N };
    let (mut along, mut ratios) = ([0.0; N], [0.0; MAX_ORDER]);
    for (site, out) in out.chunks_exact_mut(wanted.orders.len() * dim).enumerate() {
        let first: usize =
            (0..MAX_BASES).map(|d| values[d].first[site] as usize * strides[d]).sum();
        // Runs `$line` on each line of the first direction, with its first point and its factor.
        macro_rules! for_lines {
            ($rows:expr, |$at:ident, $factor:ident| $line:block) => {{
                let [u, v, w] = $rows;
                (0..taps).for_each(|i| along[i] = u.entries[i * u.stride + site]);
                for k in 0..w.taps {
                    let outer = w.entries[k * w.stride + site];
                    for j in 0..v.taps {
                        let ($at, $factor) = (
                            first + k * strides[2] + j * strides[1],
                            outer * v.entries[j * v.stride + site],
                        );
                        $line
                    }
                }
            }};
        }
        let mut scale = 1.0;
        for (index, &orders) in wanted.orders.iter().enumerate() {
            let higher;
            let own = if index == 0 {
                &values
            } else {
                higher = rows(orders);
                &higher
            };
            if RATIONAL {
                let mut sum = 0.0;
                for_lines!(own, |at, factor| {
                    sum += factor
                        * along.iter().zip(&weights[at..][..taps]).map(|(n, w)| n * w).sum::<f64>();
                });
                scale = if index == 0 { 1.0 / sum } else { scale };
                ratios[index] = sum * scale;
            }
            let mut c = 0;
            while c < dim {
                let lanes = (dim - c).min(4);
                let origin = if index == 0 { zero } else { simd.load_point(&out[c..][..lanes]) };
                let mut sum = zero;
                for_lines!(own, |at, factor| {
                    let points = &net.points[at * dim + c..][..(taps - 1) * dim + lanes];
                    let weights = if RATIONAL { &weights[at..][..taps] } else { weights };
                    let mut line = zero;
                    for i in 0..taps {
                        // SAFETY: `points` ends with these lanes of point `taps - 1`.
                        let point = simd
                            .load_point(unsafe { points.get_unchecked(i * dim..i * dim + lanes) })
                            - origin;
                        line = point.mul_add(
                            if RATIONAL {
                                along[i] * factor * weights[i] * scale
                            } else {
                                along[i]
                            },
                            line,
                        );
                    }
                    sum = if RATIONAL { sum + line } else { line.mul_add(factor, sum) };
                });
                if RATIONAL && index > 1 {
                    let from = wanted.terms.partition_point(|term| term.of < index);
                    for term in wanted.terms[from..].iter().take_while(|term| term.of == index) {
                        sum -= simd.load_point(&out[term.lower * dim + c..][..lanes])
                            * (term.binomial * ratios[term.weight]);
                    }
                }
                simd.store_point(sum, unwritten::over(&mut out[index * dim + c..][..lanes]));
                c += 4;
            }
        }
    }
}
