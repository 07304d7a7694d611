//! Chooses the kernel that computes the points of a refined curve.

use super::{blend, boehm, derivative, sweep};
use crate::basis::Target;
use crate::storage::net::Net;
use crate::storage::unwritten::{self, Unwritten, UnwrittenNet};
use crate::support::error::Result;
use crate::support::limits::MAX_PLAIN_DEGREE;
use crate::support::options::Method;

/// With fewer new knots than one in this many points, copying beats sweeping.
const SPARSE: usize = 12;

/// Writes all the `knots` and points of the refinement of `net`. On failure both hold rubbish,
/// but `out` is only written first if the job extrapolates, is cancelled or overfills a knot.
#[inline(always)]
pub(crate) fn curve(
    target: &Target<'_>,
    net: &Net<'_>,
    knots: &mut Unwritten,
    out: &mut UnwrittenNet<'_>,
) -> Result<()> {
    if is_by_sweep(target, net) {
        let count = target.point_count();
        assert!(knots.len() == target.knot_count && out.points.len() == count * net.dim);
        assert!(out.weights.len() == net.weights.map_or(0, |_| count));
        let (cpu, source) = (target.options.cpu(), &target.source);
        // SAFETY: the assertions found the size and kind of the result.
        if unsafe { sweep::refine(cpu, source, net, target.degree, target.added, knots, out) } {
            return Ok(());
        }
    }
    // Copies made here leave the originals in registers on the way to a sweep.
    in_general(
        &{ *target },
        &{ *net },
        knots,
        &mut UnwrittenNet { dim: out.dim, points: out.points, weights: out.weights },
    )
}

#[inline(always)]
fn is_by_sweep(target: &Target<'_>, net: &Net<'_>) -> bool {
    let (source, added) = (&target.source, target.added);
    let raises = target.degree > source.degree;
    target.options.method == Method::Auto
        && sweep::takes(source, net)
        && target.keeps_clamped_ends()
        && (raises || SPARSE * added.len() >= source.point_count())
        && (added.is_empty()
            || (target.degree <= MAX_PLAIN_DEGREE && boehm::is_accurate(*source, added)))
}

/// Boehm's rule costs p a new knot. Blend rows cost p² an output, but fill a vector with outputs.
fn is_by_boehm(target: &Target<'_>) -> bool {
    let (source, count) = (target.source, target.added.len());
    target.options.method == Method::Auto
        && target.only_inserts()
        && (target.degree > 4 || count <= 12 || 3 * count <= 2 * source.point_count())
        && boehm::is_accurate(source, target.added)
}

#[inline(never)]
fn in_general(
    target: &Target<'_>,
    net: &Net<'_>,
    knots: &mut Unwritten,
    out: &mut UnwrittenNet<'_>,
) -> Result<()> {
    // If a knot is full, writing the vector finds it too, and names it.
    if is_by_boehm(target) && boehm::insert(&target.source, target.added, net, knots, out) {
        return Ok(());
    }
    let knots = unwritten::cleared(knots);
    target.write(knots)?;
    let cpu = target.options.cpu();
    let nesting = &target.nesting(knots);
    let pacer = &mut target.cancel.pacer();
    let swept = if target.options.method == Method::Derivative {
        derivative::refine(cpu, nesting, net, out, pacer)?
    } else {
        0..0
    };
    for outputs in [0..swept.start, swept.end..nesting.distinct] {
        if !outputs.is_empty() {
            blend::curve(cpu, nesting, outputs, net, out, pacer)?;
        }
    }
    let count = nesting.target.point_count();
    let (old, new) = (nesting.source.clamped(), nesting.target.clamped());
    if old[0] && new[0] {
        out.put_point(0, *net, 0);
    }
    if old[1] && new[1] {
        out.put_point(count - 1, *net, nesting.source.point_count() - 1);
    }
    if nesting.distinct < count {
        out.repeat(nesting.distinct);
    }
    if nesting.is_convex() {
        return Ok(());
    }
    // SAFETY: the kernels have written the distinct points, and the rest repeat them.
    unsafe { out.slice(0..count).written() }.as_net().check_result()
}
