//! Values and derivatives of basis functions.

use crate::basis::{Basis, count_to};
use crate::kernel::rows::{MOST_ROWS, Rows, padded};
use crate::support::error::Result;
use crate::support::limits::MAX_ORDER;
use crate::support::memory;
use crate::support::simd::{Cpu, Lanes, MAX_WIDTH, dispatch, scan};
use fearless_simd::prelude::*;
use std::hint::select_unpredictable;

/// Dividing a function by a shorter span could overflow.
const SHORTEST: f64 = 1e-290;

/// The functions of one basis that are alive at each site of a chunk, and their derivatives.
pub(crate) struct Functions {
    taps: usize,
    count: usize,
    stride: usize,
    first: [i64; padded(Self::SITES)],
    /// The entries of the [`Rows`] of one order after another.
    entries: Vec<f64>,
}

impl Functions {
    /// The most sites of a chunk.
    pub(crate) const SITES: usize = MOST_ROWS;

    /// What stands for a direction that a spline lacks.
    pub(super) const ONE: Rows<'static> =
        Rows { taps: 1, first: &[0; Self::SITES], entries: &[1.0; Self::SITES], stride: 0 };

    /// Room for the chunks of `sites` sites.
    pub(crate) fn new(degree: usize, derivatives: usize, sites: usize) -> Result<Self> {
        let stride = padded(sites.min(Self::SITES));
        let entries = memory::filled((derivatives + 1) * (degree + 1) * stride, 0.0)?;
        Ok(Self { taps: degree + 1, count: 0, stride, first: [0; _], entries })
    }

    #[inline(always)]
    pub(super) fn rows(&self, order: usize) -> Rows<'_> {
        let entries = &self.entries[order * self.taps * self.stride..];
        Rows { taps: self.taps, first: &self.first[..self.count], entries, stride: self.stride }
    }

    /// Fills the rows for one or more `sites` in the domain of `basis`.
    pub(crate) fn compute(&mut self, cpu: Cpu, basis: &Basis<'_>, sites: &[f64]) {
        self.count = sites.len();
        self.find_spans(cpu, basis, sites);
        let kernel = match basis.degree {
            2 => Self::kernel::<3>,
            3 => Self::kernel::<4>,
            _ => Self::kernel::<MAX_ORDER>,
        };
        if kernel(self, cpu, basis, sites) {
            return;
        }
        let mut row = [0.0; MAX_ORDER];
        for (order, entries) in self.entries.chunks_exact_mut(self.taps * self.stride).enumerate() {
            for (j, &x) in sites.iter().enumerate() {
                basis_functions(*basis, self.first[j] as usize + basis.degree, x, order, &mut row);
                (0..self.taps).for_each(|k| entries[k * self.stride + j] = row[k]);
            }
        }
    }

    /// Halves the range of all sites in step, so that no search waits for its last comparison.
    /// Sorted sites start from a short range.
    fn find_spans(&mut self, cpu: Cpu, basis: &Basis<'_>, sites: &[f64]) {
        let (interior, (low, high)) =
            (basis.interior(), dispatch!(cpu, simd => scan::extremes(simd, sites)));
        let inside = &basis.knots[interior.clone()];
        let from = count_to(inside, low);
        let (mut range, starts) =
            (count_to(&inside[from..], high) + 1, &basis.knots[basis.degree..]);
        self.first.fill((interior.start + from - 1 - basis.degree) as i64);
        while range > 1 {
            let half = range / 2;
            for (first, &x) in self.first.iter_mut().zip(sites) {
                // SAFETY: `first + range` never passes the span of `high` by more than one.
                let is_past = *unsafe { starts.get_unchecked(*first as usize + half) } <= x;
                *first = select_unpredictable(is_past, *first + half as i64, *first);
            }
            range -= half;
        }
        let last = self.first[sites.len() - 1];
        self.first[sites.len()..][..MAX_WIDTH].fill(last);
    }

    /// For an order of `N`, or any if that is `MAX_ORDER`. False if a span is too short.
    fn kernel<const N: usize>(&mut self, cpu: Cpu, basis: &Basis<'_>, sites: &[f64]) -> bool {
        dispatch!(cpu, simd => self.vectors::<_, N>(simd, basis.knots, sites))
    }

    /// [`basis_functions`], a site to a lane.
    #[inline(always)]
    fn vectors<S: Lanes, const N: usize>(&mut self, simd: S, knots: &[f64], sites: &[f64]) -> bool {
        let (p, zero) = (if N == MAX_ORDER { self.taps.min(N) } else { N } - 1, simd.splat(0.0));
        let [mut left, mut right, mut row] = [[zero; N]; 3];
        let size = (p + 1) * self.stride;
        for j in (0..sites.len()).step_by(S::WIDTH) {
            let (x, first) = (
                simd.load_padded(&sites[j..], sites[sites.len() - 1]),
                &self.first[j..][..S::WIDTH],
            );
            let window = |lane: usize| &knots[first[lane] as usize + 1..][..2 * p];
            if S::i64s::from_slice(simd, first).simd_eq(first[0]).all_true() {
                for k in 0..p {
                    (left[k], right[k]) = (simd.splat(window(0)[k]), simd.splat(window(0)[p + k]));
                }
            } else {
                let mut lanes: [&[f64]; MAX_WIDTH] = [&[]; MAX_WIDTH];
                (0..S::WIDTH).for_each(|lane| lanes[lane] = window(lane));
                for k in 0..p {
                    left[k] = simd.pack(
                        #[inline(always)]
                        |lane| lanes[lane][k],
                    );
                    right[k] = simd.pack(
                        #[inline(always)]
                        |lane| lanes[lane][p + k],
                    );
                }
            }
            if p > 0 && (right[0] - left[p - 1]).simd_lt(SHORTEST).any_true() {
                return false;
            }
            let mut order = 0;
            while order <= p && order * size < self.entries.len() {
                row[0] = simd.splat(1.0);
                for d in 1..p + 1 {
                    let mut carry = zero;
                    for i in 0..d {
                        let (left, right, slope) =
                            (left[p - d + i], right[i], simd.splat(d as f64));
                        let (down, up) =
                            if d + order > p { (-slope, slope) } else { (right - x, x - left) };
                        let share = row[i] / (right - left);
                        (row[i], carry) = (share.mul_add(down, carry), share * up);
                    }
                    row[d] = carry;
                }
                for (k, entry) in row[..p + 1].iter().enumerate() {
                    entry.store_slice(
                        &mut self.entries[order * size + k * self.stride + j..][..S::WIDTH],
                    );
                }
                order += 1;
            }
        }
        true
    }
}

/// Writes derivative `order` of the `degree + 1` basis functions that are alive on `span`, at `x`.
///
/// The low levels are Cox-de Boor steps, and the top `order` levels are their derivatives.
pub(crate) fn basis_functions(
    basis: Basis<'_>,
    span: usize,
    x: f64,
    order: usize,
    out: &mut [f64],
) {
    let (degree, knots) = (basis.degree, basis.knots);
    out[..=degree].fill(0.0);
    if order > degree {
        return;
    }
    out[0] = 1.0;
    for d in 1..=degree {
        let mut carry = 0.0;
        for i in 0..d {
            let (left, right) = (knots[span + 1 + i - d], knots[span + 1 + i]);
            let (down, up) =
                if d + order > degree { (-(d as f64), d as f64) } else { (right - x, x - left) };
            let entry = out[i];
            out[i] = carry + entry * (down / (right - left));
            carry = entry * (up / (right - left));
        }
        out[d] = carry;
    }
}
