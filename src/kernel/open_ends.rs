//! Sweeps for curves that are unclamped or periodic.
//!
//! The sweeps treat every such curve as unclamped, and keep its outer knots. A result that is to be
//! clamped or periodic has more knots there, which Boehm's rule then inserts into a few end points.

use super::boehm;
use super::sweep::{self, Job, Outcome};
use crate::basis::Target;
use crate::storage::net::{Net, NetMut};
use crate::storage::unwritten::{self, Unwritten, UnwrittenNet};
use crate::support::limits::MAX_ORDER;
use crate::support::options::Ends;
use std::mem::MaybeUninit;

/// Writes all of `knots` and `out`, for a `target` that [changes only the
/// inside](Target::changes_only_inside) of the domain.
#[inline(never)]
pub(super) fn refine(
    target: &Target<'_>,
    net: Net<'_>,
    knots: &mut Unwritten,
    out: &mut UnwrittenNet<'_>,
) -> Outcome {
    let source = target.source;
    let becomes_clamped = target.options.ends == Ends::Clamped;
    let stays_periodic = source.periodic && !becomes_clamped;
    if stays_periodic && target.point_count() < 2 * target.degree {
        // The points at the seam would depend on knots more than one period away.
        return Outcome::Declined;
    }
    let mut job = Job::of(target, net);
    if target.raise_by() > 0 || becomes_clamped || source.periodic {
        // Only plain insertion keeps the points whose functions miss the domain.
        let active = source.active_points();
        job.basis.knots = &source.knots[active.start..active.end + source.degree + 1];
        job.net = net.slice(active);
    }
    let outcome = sweep::refine(&job, knots, out);
    if outcome != Outcome::Done {
        return outcome;
    }
    // SAFETY: the sweeps are done, so they have written everything.
    let (knots, net) = unsafe { (unwritten::written(knots), &mut out.reborrow().written()) };
    if stays_periodic {
        return wrap_round(target, knots, net);
    }
    if becomes_clamped {
        boehm::clamp(target.degree, source.domain(), knots, net);
        if source.periodic {
            net.as_output().repeat(target.nesting(knots).distinct);
        }
    }
    Outcome::Done
}

/// Makes the unclamped refinement of a periodic curve periodic: the new knots near each end get their
/// twins beyond the other, and the last points repeat the first.
///
/// It declines if the source's knots repeat so roughly that one below the domain has lost its twin.
fn wrap_round(target: &Target<'_>, knots: &mut [f64], net: &mut NetMut<'_>) -> Outcome {
    let order = target.degree + 1;
    let buffer = &mut [MaybeUninit::uninit(); MAX_ORDER][..order];
    unwritten::copy(&knots[..order], buffer);
    // SAFETY: the copy has filled it.
    let unwrapped = unsafe { unwritten::written(buffer) };
    if target.write_seam(knots).is_err() || !boehm::refine_below_domain(unwrapped, knots, net) {
        return Outcome::Declined;
    }
    // One point repeats for each knot below the domain.
    let repeated = knots.iter().take_while(|&&knot| knot < knots[target.degree]).count();
    net.as_output().repeat(target.point_count() - repeated);
    Outcome::Done
}
