//! Chooses the kernel that computes the points of a refined curve, and runs it.

use super::sweep::{self, Job, Outcome};
use super::{blend, boehm, derivative, open_ends};
use crate::basis::Target;
use crate::storage::net::Net;
use crate::storage::unwritten::{self, Unwritten, UnwrittenNet};
use crate::support::error::{Cause, Result};
use crate::support::limits::MAX_PLAIN_DEGREE;
use crate::support::options::Method;

/// With fewer new knots than one in this many points, copying the points between them beats sweeping.
const SPARSE: usize = 12;

/// Boehm's rule cannot be cancelled, so it takes only so many knots: some milliseconds of work.
const MOST_BOEHM_KNOTS: usize = 1 << 16;

/// Where the sweeps cannot run, Boehm's rule beats blend rows above this degree. Up to it, the rule wins
/// only with fewer than two new knots for three points.
const CHEAP_ROW_DEGREE: usize = 4;

/// A way to compute a refined curve.
enum Kernel {
    /// Passes along the curve, in O(p) a knot.
    Sweeps,
    /// Boehm's rule in place, which copies what lies between the new knots.
    Boehm,
    /// Blend rows, in O(p²) a point, or on request the derivative method. They take every job.
    Rows,
}

/// The fastest kernel that meets the accuracy contract for this job.
#[inline(always)]
fn choose(target: &Target<'_>, net: &Net<'_>) -> Kernel {
    let Target { source, degree, added, .. } = *target;
    // Sweeps and Boehm's rule both insert by cutting corners, whose rounding adds up.
    let can_cut_corners = added.is_empty()
        || (degree <= MAX_PLAIN_DEGREE && boehm::is_accurate(source, added, net.weights.is_some()));
    if target.options.method != Method::Auto || !can_cut_corners {
        return Kernel::Rows;
    }
    // Each part of a wide point takes its own sweeps, where a blend row serves all coordinates.
    let can_sweep = (1..=MAX_PLAIN_DEGREE).contains(&source.degree)
        && sweep::part_count(net) < source.degree.max(3)
        && target.changes_only_inside;
    let suits_boehm = if can_sweep {
        SPARSE * added.len() < source.point_count()
    } else {
        degree > CHEAP_ROW_DEGREE || 3 * added.len() <= 2 * source.point_count()
    };
    if target.only_inserts() && suits_boehm && added.len() <= MOST_BOEHM_KNOTS {
        Kernel::Boehm
    } else if can_sweep {
        Kernel::Sweeps
    } else {
        Kernel::Rows
    }
}

/// Writes all the `knots` and points of the refinement of `net`. After a failure, neither may be read.
/// A job that does not extrapolate fails only if it is cancelled or overfills a knot.
#[inline(always)]
pub(crate) fn curve(
    target: &Target<'_>,
    net: &Net<'_>,
    knots: &mut Unwritten,
    out: &mut UnwrittenNet<'_>,
) -> Result<()> {
    // `&{ *x }` lends a copy. Lending `x` itself to a call that is not inlined would force it into
    // memory on every path, which a small curve would notice.
    let outcome = match choose(target, net) {
        Kernel::Sweeps if target.has_clamped_source => {
            sweep::refine(&Job::of(target, *net), knots, out)
        }
        Kernel::Sweeps => open_ends::refine(&{ *target }, *net, knots, &mut out.reborrow()),
        Kernel::Boehm => {
            let Target { source, added, .. } = *target;
            let fits = boehm::insert(&source, added, &{ *net }, knots, &mut out.reborrow());
            if fits { Outcome::Done } else { Outcome::Declined }
        }
        Kernel::Rows => Outcome::Declined,
    };
    match outcome {
        Outcome::Done => Ok(()),
        Outcome::Declined => by_rows(&{ *target }, &{ *net }, knots, &mut out.reborrow()),
        Outcome::Cancelled => Err(Cause::Cancelled.into()),
    }
}

/// [`curve`] for any job. If a knot is overfilled, writing the knot vector finds it and names it.
#[inline(never)]
fn by_rows(
    target: &Target<'_>,
    net: &Net<'_>,
    knots: &mut Unwritten,
    out: &mut UnwrittenNet<'_>,
) -> Result<()> {
    assert!(out.dim == net.dim && out.weights.is_empty() == net.weights.is_none());
    let knots = unwritten::cleared(knots);
    target.write(knots)?;
    let cpu = target.options.cpu();
    let nesting = &target.nesting(knots);
    let pacer = &mut target.cancel.pacer();
    let mut integrated = 0..0;
    if target.options.method == Method::Derivative {
        integrated = derivative::refine(cpu, nesting, net, out, pacer)?;
    }
    for outputs in [0..integrated.start, integrated.end..nesting.distinct] {
        if !outputs.is_empty() {
            blend::curve(cpu, nesting, outputs, net, out, pacer)?;
        }
    }
    // A clamped end that stays so keeps the bits of its point.
    let count = nesting.target.point_count();
    let was_clamped = nesting.source.clamped();
    let is_clamped = nesting.target.clamped();
    if was_clamped[0] && is_clamped[0] {
        out.put_point(0, *net, 0);
    }
    if was_clamped[1] && is_clamped[1] {
        out.put_point(count - 1, *net, nesting.source.point_count() - 1);
    }
    out.repeat(nesting.distinct);
    if nesting.is_convex() {
        return Ok(());
    }
    // SAFETY: the kernels have written the distinct points, and the rest repeat them.
    unsafe { out.slice(0..count).written() }.as_net().check_result()
}
