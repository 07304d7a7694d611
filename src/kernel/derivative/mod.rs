//! The derivative method, as one guarded pass along the curve. It is that of Huang, Hu and Martin,
//! "Fast degree elevation and knot insertion for B-spline curves", 2005.
//!
//! With D(p) the source points, the pass differentiates, resamples the piecewise constant D(0)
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

// Each module imports only from those above it.
mod scales;

mod integration;

use crate::basis::{Nesting, count_below};
use crate::storage::net::Net;
use crate::storage::unwritten::UnwrittenNet;
use crate::support::cancel::Pacer;
use crate::support::error::Result;
use crate::support::limits::MAX_PLAIN_DEGREE;
use crate::support::simd::{Cpu, dispatch_narrow};
use integration::{Coordinates, Problem, integrate};
use scales::Scales;
use std::ops::Range;

/// The outputs between two chances to cancel: some milliseconds of work at the highest degree.
const OUTPUTS_AT_A_TIME: usize = 1 << 14;

/// Computes the outputs that the method can take, and returns them. It fails only if cancelled.
///
/// That leaves the outputs at unclamped ends, and everything if the degree or the data is so extreme
/// that every point would restart.
pub(super) fn refine(
    cpu: Cpu,
    nesting: &Nesting<'_>,
    net: &Net<'_>,
    out: &mut UnwrittenNet<'_>,
    pacer: &mut Pacer<'_>,
) -> Result<Range<usize>> {
    let kernel = match nesting.source.degree {
        1 => kernel::<2, 4, true>,
        2 => kernel::<3, 8, true>,
        3 => kernel::<4, 8, true>,
        4 => kernel::<5, 8, true>,
        5 => kernel::<6, 8, true>,
        6..=8 => kernel::<9, 16, false>,
        0..=MAX_PLAIN_DEGREE => kernel::<{ MAX_PLAIN_DEGREE + 1 }, 32, false>,
        _ => return Ok(0..0),
    };
    let outputs = outputs_in_domain(nesting);
    let Some(scales) = Scales::of(cpu, nesting.source, net).filter(|_| !outputs.is_empty()) else {
        return Ok(0..0);
    };
    // A vector holds four coordinates, or three and the weight.
    let lanes = if net.weights.is_some() { 3 } else { 4 };
    let mut start = outputs.start;
    while start < outputs.end {
        let end = outputs.end.min(start + OUTPUTS_AT_A_TIME);
        let mut first = 0;
        while first < net.dim {
            let coordinates = Coordinates { first, count: lanes.min(net.dim - first) };
            let problem = Problem { nesting, net: *net, scales, coordinates };
            if !kernel(cpu, &problem, start..end, out) {
                return Ok(0..0);
            }
            pacer.advance((end - start) * lanes * (nesting.target.degree + 1))?;
            first += lanes;
        }
        start = end;
    }
    Ok(outputs)
}

/// The convex outputs whose first knot lies in the domain.
fn outputs_in_domain(nesting: &Nesting<'_>) -> Range<usize> {
    let Nesting { source, target, convex, .. } = nesting;
    if target.clamped() == [true; 2] {
        return convex.clone();
    }
    let (start, end) = source.domain();
    count_below(target.knots, start).max(convex.start)
        ..count_below(target.knots, end).min(convex.end)
}

/// [`integrate`] for an order of `N` if `EXACT`, and otherwise of at most `N`.
fn kernel<const N: usize, const RING: usize, const EXACT: bool>(
    cpu: Cpu,
    problem: &Problem<'_>,
    outputs: Range<usize>,
    out: &mut UnwrittenNet<'_>,
) -> bool {
    dispatch_narrow!(cpu, simd => {
        let degree = if EXACT { N - 1 } else { problem.nesting.source.degree.min(N - 1) };
        integrate::<_, N, RING>(simd, degree, problem, outputs, out)
    })
}
