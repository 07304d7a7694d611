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
use crate::kernel::rows::Rows;
use crate::storage::net::Net;
use crate::storage::unwritten::{self, UnwrittenNet};
use crate::support::limits::{MAX_BASES, MAX_ORDER};
use crate::support::simd::{Cpu, Lanes, dispatch_narrow};
use fearless_simd::{f64x4, prelude::*};

/// The order of a derivative in each direction.
pub(crate) type Orders = [usize; MAX_BASES];

/// A term of the second sum. Its derivatives are named by their places in the list.
pub(crate) struct Leibniz {
    /// The derivative a that the term belongs to.
    pub(crate) of: usize,
    /// The derivative b of the weight.
    pub(crate) weight: usize,
    /// The derivative a - b of the point.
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
        // The points of a curve are just its functions' rows times its net.
        let unused_weights = &mut [0.0; Functions::SITES];
        let out = &mut UnwrittenNet::over(net.dim, out, unused_weights);
        return combine::apply(cpu, &curve.rows(0), Layout::curve(net.point_count()), net, out);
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

/// [`sums`] on one instruction set, four coordinates at a time.
#[inline(always)]
fn sites<S: Lanes, const N: usize, const RATIONAL: bool>(
    simd: S,
    directions: &[Functions],
    strides: Orders,
    net: Net<'_>,
    wanted: &Derivatives,
    out: &mut [f64],
) {
    let dim = net.dim;
    let rows_of = |orders: Orders| {
        std::array::from_fn(|d| directions.get(d).map_or(Functions::ONE, |own| own.rows(orders[d])))
    };
    let values: [_; MAX_BASES] = rows_of([0; MAX_BASES]);
    let taps = if N == MAX_ORDER { values[0].taps.min(N) } else { N };
    let along = &mut [0.0; N][..taps];
    // W(a) / W for each derivative so far.
    let mut weight_ratios = [0.0; MAX_ORDER];
    for (site, out) in out.chunks_exact_mut(wanted.orders.len() * dim).enumerate() {
        let first = (0..MAX_BASES).map(|d| values[d].first[site] as usize * strides[d]).sum();
        let mut inverse_weight = 1.0;
        for (index, &orders) in wanted.orders.iter().enumerate() {
            let higher;
            let [u, v, w] = if index == 0 {
                &values
            } else {
                higher = rows_of(orders);
                &higher
            };
            for (i, function) in along.iter_mut().enumerate() {
                *function = u.entries[i * u.stride + site];
            }
            let support = Support { net, first, strides, site, along, v, w };
            if RATIONAL {
                let weight = support.weight();
                if index == 0 {
                    inverse_weight = 1.0 / weight;
                }
                weight_ratios[index] = weight * inverse_weight;
            }
            let mut c = 0;
            while c < dim {
                let lanes = (dim - c).min(4);
                let origin = if index == 0 {
                    f64x4::splat(simd, 0.0)
                } else {
                    simd.load_point(&out[c..][..lanes])
                };
                let mut sum = support.point::<S, RATIONAL>(c, lanes, origin, inverse_weight);
                if RATIONAL && index > 1 {
                    let from = wanted.terms.partition_point(|term| term.of < index);
                    for term in wanted.terms[from..].iter().take_while(|term| term.of == index) {
                        let lower = simd.load_point(&out[term.lower * dim + c..][..lanes]);
                        sum -= lower * (term.binomial * weight_ratios[term.weight]);
                    }
                }
                simd.store_point(sum, unwritten::over(&mut out[index * dim + c..][..lanes]));
                c += 4;
            }
        }
    }
}

/// The control points under one site, and one derivative of their basis functions there.
struct Support<'a> {
    net: Net<'a>,
    /// The index of the first of those points.
    first: usize,
    strides: Orders,
    site: usize,
    /// The functions of the first direction.
    along: &'a [f64],
    /// The functions of the other two, in the row of `site`.
    v: &'a Rows<'a>,
    w: &'a Rows<'a>,
}

impl Support<'_> {
    /// The first point of line (j, k) along the first direction, and the product of the functions of
    /// the other directions on it.
    #[inline(always)]
    fn line(&self, j: usize, k: usize) -> (usize, f64) {
        let Self { v, w, site, strides, .. } = *self;
        let factor = w.entries[k * w.stride + site] * v.entries[j * v.stride + site];
        (self.first + k * strides[2] + j * strides[1], factor)
    }

    /// The sum of the functions times the weights.
    #[inline(always)]
    fn weight(&self) -> f64 {
        let weights = self.net.weights.unwrap_or_default();
        let mut sum = 0.0;
        for k in 0..self.w.taps {
            for j in 0..self.v.taps {
                let (at, factor) = self.line(j, k);
                let terms = self.along.iter().zip(&weights[at..][..self.along.len()]);
                sum += factor * terms.map(|(function, weight)| function * weight).sum::<f64>();
            }
        }
        sum
    }

    /// The first sum of Leibniz's rule, with S at `origin`, on `lanes` coordinates from number `c`.
    #[inline(always)]
    fn point<S: Lanes, const RATIONAL: bool>(
        &self,
        c: usize,
        lanes: usize,
        origin: f64x4<S>,
        inverse_weight: f64,
    ) -> f64x4<S> {
        let simd = origin.simd;
        let Net { dim, points, weights } = self.net;
        let taps = self.along.len();
        let line_length = (taps - 1).saturating_mul(dim).saturating_add(lanes);
        let mut sum = f64x4::splat(simd, 0.0);
        for k in 0..self.w.taps {
            for j in 0..self.v.taps {
                let (at, factor) = self.line(j, k);
                let points = &points[at * dim + c..][..line_length];
                let weights =
                    if RATIONAL { &weights.unwrap_or_default()[at..][..taps] } else { &[] };
                let mut line = f64x4::splat(simd, 0.0);
                for (i, &function) in self.along.iter().enumerate() {
                    // SAFETY: `points` ends with these lanes of point `taps - 1`.
                    let point = unsafe { points.get_unchecked(i * dim..i * dim + lanes) };
                    let share = if RATIONAL {
                        function * factor * weights[i] * inverse_weight
                    } else {
                        function
                    };
                    line = (simd.load_point(point) - origin).mul_add(share, line);
                }
                sum = if RATIONAL { sum + line } else { line.mul_add(factor, sum) };
            }
        }
        sum
    }
}
