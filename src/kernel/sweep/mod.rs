//! Sweeps: passes along a curve that hold the points over the current span, a point to a vector.
//! Neighbouring outputs share their work, where blend rows repeat it.
//!
//! A refinement raises in one pass or several, and then inserts in one more. Each pass writes at the
//! end of the result's own arrays, and the next reads from there, so no other memory is needed.

// Each module imports only from those above it.
mod format;

mod pass;

mod margins;

mod bezier;

mod insert;
mod raise_any;
mod raise_low;

mod kernels;

pub(crate) use pass::Outcome;

use crate::basis::{Basis, Target};
use crate::storage::net::Net;
use crate::storage::unwritten::{Unwritten, UnwrittenNet};
use crate::support::cancel::Cancel;
use crate::support::simd::Cpu;
use format::{Bounds, MOST_RATIONAL_WIDTH, Plane, Rational, Scalar, Space, Wide};
use kernels::Kernels;
use margins::{Margins, OuterKnots};
use pass::{Pass, Source};

/// A refinement for the sweeps. It keeps the form of the ends, and ignores periodicity.
#[derive(Clone, Copy)]
pub(super) struct Job<'a> {
    pub(super) cpu: Cpu,
    pub(super) cancel: &'a Cancel,
    /// A valid basis of degree 1 to 25. If it is to be raised, its first and last spans are not empty.
    pub(super) basis: Basis<'a>,
    pub(super) net: Net<'a>,
    /// The degree of the result. With knots to add, it is at most 25 too.
    pub(super) degree: usize,
    /// Whether both ends of the basis are known to be clamped.
    is_clamped: bool,
    /// The new knots, sorted and strictly inside the domain.
    pub(super) added: &'a [f64],
}

impl<'a> Job<'a> {
    /// The refinement of `net` that `target` describes, but for what it does to the ends.
    #[inline(always)]
    pub(super) fn of(target: &Target<'a>, net: Net<'a>) -> Self {
        let Target { source, degree, added, cancel, .. } = *target;
        Self {
            cpu: target.options.cpu(),
            cancel,
            basis: source,
            is_clamped: target.has_clamped_source,
            net,
            degree,
            added,
        }
    }
}

/// How many parts the sweeps divide a point of `net` into, to fit each in a vector.
#[inline(always)]
pub(super) fn part_count(net: &Net<'_>) -> usize {
    match net.weights {
        Some(_) => net.dim.div_ceil(MOST_RATIONAL_WIDTH),
        None => net.dim.div_ceil(Wide::MOST_WIDTH),
    }
}

/// Does `job`, writing all of `knots` and `out`. It declines if a new knot has too high a multiplicity,
/// or a rational curve has extreme values.
#[inline(always)]
pub(super) fn refine(job: &Job<'_>, knots: &mut Unwritten, out: &mut UnwrittenNet<'_>) -> Outcome {
    let Job { basis, net, degree, cancel, .. } = *job;
    let kernels = match (net.dim, net.weights) {
        (1, None) => &const { Kernels::of::<Scalar>() },
        (2, None) => &const { Kernels::of::<Plane>() },
        (3, None) => &const { Kernels::of::<Space<3>>() },
        (4, None) => &const { Kernels::of::<Space<4>>() },
        // These get a copy of the job, so that on the paths above it can stay in registers.
        (_, None) => return refine_wide(&{ *job }, knots, &mut out.reborrow()),
        (_, Some(_)) => return refine_rational(&{ *job }, knots, &mut out.reborrow()),
    };
    let source = Source::new(basis, net, 0..net.dim);
    all_passes(job, kernels, &mut Pass::new(source, &Bounds::UNUSED, degree, knots, out, cancel))
}

/// [`refine`] for a polynomial curve of more than four dimensions, up to eight at a time.
#[inline(never)]
fn refine_wide(job: &Job<'_>, knots: &mut Unwritten, out: &mut UnwrittenNet<'_>) -> Outcome {
    let Job { basis, net, degree, cancel, .. } = *job;
    for first in (0..net.dim).step_by(Wide::MOST_WIDTH) {
        // A last part that is too narrow does some coordinates again.
        let part = first.min(net.dim - Wide::LEAST_WIDTH)..net.dim.min(first + Wide::MOST_WIDTH);
        let source = Source::new(basis, net, part);
        let pass = &mut Pass::new(source, &Bounds::UNUSED, degree, knots, out, cancel);
        let outcome = all_passes(job, &const { Kernels::of::<Wide>() }, pass);
        if outcome != Outcome::Done {
            return outcome;
        }
    }
    Outcome::Done
}

/// [`refine`] for a rational curve, up to three coordinates at a time.
#[inline(never)]
fn refine_rational(job: &Job<'_>, knots: &mut Unwritten, out: &mut UnwrittenNet<'_>) -> Outcome {
    let Job { cpu, basis, net, degree, cancel, .. } = *job;
    let kernels = match net.dim {
        3 => &const { Kernels::of::<Rational<true>>() },
        _ => &const { Kernels::of::<Rational<false>>() },
    };
    let mut first = 0;
    while first < net.dim {
        let part = first..net.dim.min(first + MOST_RATIONAL_WIDTH);
        first = part.end;
        let source = Source::new(basis, net, part);
        let Some(bounds) = &moderate_bounds(cpu, &source, net.dim) else {
            return Outcome::Declined;
        };
        let outcome =
            all_passes(job, kernels, &mut Pass::new(source, bounds, degree, knots, out, cancel));
        if outcome != Outcome::Done {
            return outcome;
        }
    }
    // Multiplying by the weight and dividing again may have rounded the end points.
    let [starts_clamped, ends_clamped] = basis.clamped();
    if starts_clamped {
        out.put_point(0, net, 0);
    }
    if ends_clamped {
        out.put_point(out.weights.len() - 1, net, basis.point_count() - 1);
    }
    Outcome::Done
}

/// The bounds of `source`, a part of a rational curve of `dim` dimensions, unless they are too extreme.
#[inline(always)]
fn moderate_bounds(cpu: Cpu, source: &Source<'_>, dim: usize) -> Option<Bounds> {
    match dim {
        3 => kernels::moderate_bounds::<true>(cpu, source),
        _ => kernels::moderate_bounds::<false>(cpu, source),
    }
}

/// Does `job` for the coordinates of `pass`, which leads from the source to the result.
#[inline(always)]
fn all_passes(job: &Job<'_>, kernels: &Kernels, pass: &mut Pass<'_>) -> Outcome {
    let Job { cpu, basis, degree, added, .. } = *job;
    if degree > basis.degree {
        if !added.is_empty() {
            pass.write_at_end(degree, pass.point_count() - added.len());
        }
        let outcome = if basis.degree <= raise_low::HIGHEST_DEGREE && job.is_clamped {
            kernels.raise(basis.degree, degree - basis.degree, true)(cpu, pass, &Margins::NONE)
        } else {
            raise_in_general(cpu, basis, kernels, pass)
        };
        if outcome != Outcome::Done || added.is_empty() {
            return outcome;
        }
        // SAFETY: the raise is done, so it has written all of its destination.
        unsafe { pass.advance() };
    }
    kernels.insert(degree)(cpu, pass, added)
}

/// Writes the destination of `pass`, by raising its source, which has this `basis` and any ends. That
/// takes one sweep from a low degree, and otherwise one for each degree.
#[inline(never)]
fn raise_in_general(cpu: Cpu, basis: Basis<'_>, kernels: &Kernels, pass: &mut Pass<'_>) -> Outcome {
    let total = pass.degree() - basis.degree;
    let each = if basis.degree <= raise_low::HIGHEST_DEGREE { total } else { 1 };
    let outer = (basis.clamped() != [true; 2]).then(|| OuterKnots::of(basis));
    // Each sweep adds the same number of points.
    let mut growth = pass.point_count() - basis.point_count();
    if each < total {
        growth /= total;
    }
    let mut raised = 0;
    loop {
        let margins = outer.as_ref().map_or(Margins::NONE, |outer| outer.margins(raised, each));
        raised += each;
        pass.write_at_end(basis.degree + raised, pass.source().point_count() + growth);
        let outcome = kernels.raise(basis.degree, each, outer.is_none())(cpu, pass, &margins);
        if let Some(outer) = &outer {
            outer.write_raised(raised, pass);
        }
        if outcome != Outcome::Done || raised == total {
            return outcome;
        }
        // SAFETY: the sweep has written the points and the knots of the domain, and the others follow.
        unsafe { pass.advance() };
    }
}

/// Whether [`pieces`] takes this valid curve.
pub(crate) fn takes(basis: &Basis<'_>, net: &Net<'_>) -> bool {
    let widest = if net.weights.is_some() { MOST_RATIONAL_WIDTH } else { 4 };
    (2..=widest).contains(&net.dim) && basis.degree > 0 && basis.clamped() == [true; 2]
}

/// Fills `out` with the Bézier points of each span of a curve that it [takes]. It returns false at a knot
/// that leaves more than two derivatives, or if a rational curve has extreme values.
pub(crate) fn pieces(
    cpu: Cpu,
    basis: &Basis<'_>,
    net: &Net<'_>,
    out: &mut UnwrittenNet<'_>,
) -> bool {
    let source = &Source::new(*basis, *net, 0..net.dim);
    let outcome = match (net.dim, net.weights) {
        (2, None) => kernels::extract::<Plane>(cpu, source, &Bounds::UNUSED, out),
        (3, None) => kernels::extract::<Space<3>>(cpu, source, &Bounds::UNUSED, out),
        (_, None) => kernels::extract::<Space<4>>(cpu, source, &Bounds::UNUSED, out),
        (dim, Some(_)) => match &moderate_bounds(cpu, source, dim) {
            Some(bounds) => kernels::extract::<Rational<false>>(cpu, source, bounds, out),
            None => Outcome::Declined,
        },
    };
    outcome == Outcome::Done
}
