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
    /// The number of functions alive at a site.
    taps: usize,
    /// The number of sites in the current chunk.
    count: usize,
    stride: usize,
    /// The first function that is alive at each site.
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

    /// Space for the functions of this `degree` and so many `derivatives`, at a chunk of `sites` sites.
    pub(crate) fn new(degree: usize, derivatives: usize, sites: usize) -> Result<Self> {
        let stride = padded(sites.min(Self::SITES));
        let entries = memory::filled((derivatives + 1) * (degree + 1) * stride, 0.0)?;
        Ok(Self { taps: degree + 1, count: 0, stride, first: [0; _], entries })
    }

    /// The derivatives of one `order`, with a row for each site.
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
        if !kernel(self, cpu, basis, sites) {
            self.compute_one_by_one(basis, sites);
        }
    }

    /// Fills the rows in a way that cannot overflow, however short a span is.
    fn compute_one_by_one(&mut self, basis: &Basis<'_>, sites: &[f64]) {
        let mut row = [0.0; MAX_ORDER];
        for (order, entries) in self.entries.chunks_exact_mut(self.taps * self.stride).enumerate() {
            for (j, &x) in sites.iter().enumerate() {
                basis_functions(*basis, self.first[j] as usize + basis.degree, x, order, &mut row);
                for k in 0..self.taps {
                    entries[k * self.stride + j] = row[k];
                }
            }
        }
    }

    /// Finds the first function at each site. It bisects for all sites in step, so that no search
    /// waits for its last comparison. Sorted sites start from a short range.
    fn find_spans(&mut self, cpu: Cpu, basis: &Basis<'_>, sites: &[f64]) {
        let interior = basis.interior();
        let (lowest, highest) = dispatch!(cpu, simd => scan::extremes(simd, sites));
        let inside = &basis.knots[interior.clone()];
        let passed = count_to(inside, lowest);
        let mut range = count_to(&inside[passed..], highest) + 1;
        let lowest_span = interior.start + passed - 1;
        // The start of each span up to the last that a site can lie in, by its first function.
        let starts = &basis.knots[basis.degree..][..lowest_span - basis.degree + range];
        self.first.fill((starts.len() - range) as i64);
        while range > 1 {
            let half = range / 2;
            for (first, &x) in self.first.iter_mut().zip(sites) {
                // SAFETY: `first + range` starts at the length of `starts`, and never grows.
                let is_past = *unsafe { starts.get_unchecked(*first as usize + half) } <= x;
                *first = select_unpredictable(is_past, *first + half as i64, *first);
            }
            range -= half;
        }
        let last = self.first[sites.len() - 1];
        self.first[sites.len()..][..MAX_WIDTH].fill(last);
    }

    /// Fills the rows for an order of `N`, or any if that is `MAX_ORDER`. Returns false if a span is
    /// too short.
    fn kernel<const N: usize>(&mut self, cpu: Cpu, basis: &Basis<'_>, sites: &[f64]) -> bool {
        dispatch!(cpu, simd => self.by_vectors::<_, N>(simd, basis.knots, sites))
    }

    /// [`kernel`](Self::kernel) on one instruction set, a site to a lane.
    #[inline(always)]
    fn by_vectors<S: Lanes, const N: usize>(
        &mut self,
        simd: S,
        knots: &[f64],
        sites: &[f64],
    ) -> bool {
        let taps = if N == MAX_ORDER { self.taps.min(N) } else { N };
        let zeros = [simd.splat(0.0); N];
        let mut around = KnotsAround::<S, N> { simd, p: taps - 1, left: zeros, right: zeros };
        let mut row = zeros;
        let size = taps * self.stride;
        for j in (0..sites.len()).step_by(S::WIDTH) {
            let x = simd.load_padded(&sites[j..], sites[sites.len() - 1]);
            around.load(knots, &self.first[j..][..S::WIDTH]);
            if around.is_too_short() {
                return false;
            }
            let mut order = 0;
            while order < taps && order * size < self.entries.len() {
                around.functions(x, order, &mut row);
                for (k, entry) in row[..taps].iter().enumerate() {
                    let at = order * size + k * self.stride + j;
                    entry.store_slice(&mut self.entries[at..][..S::WIDTH]);
                }
                order += 1;
            }
        }
        true
    }
}

/// The `p` knots on each side of each lane's site, in rising order.
struct KnotsAround<S: Lanes, const N: usize> {
    simd: S,
    p: usize,
    left: [S::f64s; N],
    right: [S::f64s; N],
}

impl<S: Lanes, const N: usize> KnotsAround<S, N> {
    /// Loads them for sites at which the `first` functions are alive, one for each lane.
    #[inline(always)]
    fn load(&mut self, knots: &[f64], first: &[i64]) {
        let Self { simd, p, .. } = *self;
        let knots_of = |lane: usize| &knots[first[lane] as usize + 1..][..2 * p];
        if S::i64s::from_slice(simd, first).simd_eq(first[0]).all_true() {
            let shared = knots_of(0);
            for k in 0..p {
                self.left[k] = simd.splat(shared[k]);
                self.right[k] = simd.splat(shared[p + k]);
            }
            return;
        }
        let mut lanes: [&[f64]; MAX_WIDTH] = [&[]; MAX_WIDTH];
        for (lane, own) in lanes[..S::WIDTH].iter_mut().enumerate() {
            *own = knots_of(lane);
        }
        for k in 0..p {
            self.left[k] = simd.pack(
                #[inline(always)]
                |lane| lanes[lane][k],
            );
            self.right[k] = simd.pack(
                #[inline(always)]
                |lane| lanes[lane][p + k],
            );
        }
    }

    /// Whether the span of some lane is below [`SHORTEST`].
    #[inline(always)]
    fn is_too_short(&self) -> bool {
        self.p > 0 && (self.right[0] - self.left[self.p - 1]).simd_lt(SHORTEST).any_true()
    }

    /// [`basis_functions`] in each lane.
    #[inline(always)]
    fn functions(&self, x: S::f64s, order: usize, row: &mut [S::f64s; N]) {
        let Self { simd, p, .. } = *self;
        row[0] = simd.splat(1.0);
        for d in 1..p + 1 {
            let slope = simd.splat(d as f64);
            let mut carry = simd.splat(0.0);
            for (i, entry) in row[..d].iter_mut().enumerate() {
                let left = self.left[p - d + i];
                let right = self.right[i];
                let (down, up) =
                    if d + order > p { (-slope, slope) } else { (right - x, x - left) };
                let share = *entry / (right - left);
                *entry = share.mul_add(down, carry);
                carry = share * up;
            }
            row[d] = carry;
        }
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
    let Basis { degree, knots, .. } = basis;
    out[..=degree].fill(0.0);
    if order > degree {
        return;
    }
    out[0] = 1.0;
    for d in 1..=degree {
        let mut carry = 0.0;
        for i in 0..d {
            let left = knots[span + 1 + i - d];
            let right = knots[span + 1 + i];
            let (down, up) =
                if d + order > degree { (-(d as f64), d as f64) } else { (right - x, x - left) };
            let entry = out[i];
            out[i] = carry + entry * (down / (right - left));
            carry = entry * (up / (right - left));
        }
        out[d] = carry;
    }
}
