//! Knot insertion and degree elevation, by one plan a direction.

use super::Patch;
use crate::basis::{Refinement, Target};
use crate::plan::{Plan, tensor};
use crate::storage::net::Net;
use crate::storage::unwritten::{self, Unwritten, UnwrittenNet};
use crate::storage::{BasisSize, UnwrittenStorage, per_direction};
use crate::support::error::{Cause, Result};
use crate::support::limits::{MAX_BASES, MAX_ORDER};
use crate::support::options::{DEFAULTS, Options};
use crate::support::{check, memory, parallel};

/// The fewest values that repay starting a thread.
const VALUES_PER_THREAD: usize = 1 << 17;

impl Patch {
    /// Inserts `knot` `times` times in one direction.
    pub fn insert_knot(&self, direction: usize, knot: f64, times: usize) -> Result<Self> {
        let (room, mut per_basis) = ([knot; MAX_ORDER], [Refinement::default(); MAX_BASES]);
        per_basis[direction.min(MAX_BASES - 1)] =
            self.basis(direction)?.repeated(knot, times, &room)?;
        self.elevate_refine(&per_basis[..self.bases().len()], &DEFAULTS)
    }

    /// Raises the degree and inserts knots, in each direction on its own terms.
    ///
    /// Patches that share a clamped boundary row and its knots, and are refined alike along it,
    /// keep that row equal bit for bit, whichever direction it is in each.
    pub fn elevate_refine(&self, per_basis: &[Refinement<'_>], options: &Options) -> Result<Self> {
        self.refine_on(options.threads, per_basis, options)
    }

    pub(crate) fn refine_on(
        &self,
        threads: usize,
        per_basis: &[Refinement<'_>],
        options: &Options,
    ) -> Result<Self> {
        let (count, net) = (self.bases().len(), self.net());
        check::count("basis_count", per_basis.len(), count)?;
        if options.has_outer_knots() {
            return Err(Cause::Unsupported(
                "outer knots belong to one direction; give a patch one plan a direction",
            )
            .into());
        }
        let mut scratch: [Vec<f64>; MAX_BASES] = Default::default();
        let mut targets = [None; MAX_BASES];
        let inputs = self.bases().zip(per_basis).zip(&mut scratch).enumerate();
        for (i, ((basis, &refinement), scratch)) in inputs {
            let each = net.point_count() / basis.point_count() * net.values_per_point();
            let target = match Target::usual(basis, refinement, options) {
                Some(usual) => Ok(usual),
                None => Target::new(basis, refinement, each, options, scratch),
            };
            targets[i] = Some(target.map_err(|error| error.at("direction", i))?);
        }
        let targets = &all_of(&targets, count)[..count];
        let extents = per_direction(count, |i| BasisSize::from(targets[i]));
        let mut blank = UnwrittenStorage::new(&extents[..count], net, options.max_values)?;
        let (knots, mut out) = blank.parts();
        let (mut rest, mut plans) = (unwritten::cleared(knots), [const { None }; MAX_BASES]);
        for (i, target) in targets.iter().enumerate() {
            let own;
            (own, rest) = rest.split_at_mut(target.knot_count);
            plans[i] = Some(Plan::bare_of(target, own).map_err(|error| error.at("direction", i))?);
        }
        let plans = &all_of(&plans, count)[..count];
        apply(threads, plans, net, &mut out)?;
        // SAFETY: the knots were cleared, and the plans have written every slab.
        let storage = unsafe { blank.written() };
        if plans.iter().any(|plan| plan.extrapolates()) {
            storage.net().check_result()?;
        }
        Ok(Self(storage.finish(self.0.is_extreme())))
    }
}

/// The first `count` of `slots`, which are filled. Unlike a vector, they cost no allocation.
fn all_of<T>(slots: &[Option<T>; MAX_BASES], count: usize) -> [&T; MAX_BASES] {
    per_direction(count, |i| slots[i].as_ref().expect("each direction has its slot filled"))
}

/// Gives each thread a stretch of slabs and a workspace of its own.
fn apply(threads: usize, plans: &[&Plan], net: Net<'_>, out: &mut UnwrittenNet<'_>) -> Result<()> {
    let slabs = tensor::slab_count(plans);
    let threads = threads.min(out.points.len() / VALUES_PER_THREAD).clamp(1, slabs);
    let (stretch, slab) =
        (slabs.div_ceil(threads), tensor::point_counts(&plans[..plans.len() - 1]).1);
    let each = (tensor::workspace_points(plans) * net.values_per_point()).max(1);
    let mut workspace = memory::unwritten(each * threads)?;
    let jobs =
        (0..slabs).step_by(stretch).zip(out.chunks(stretch * slab)).zip(workspace.chunks_mut(each));
    let work = |((start, mut out), workspace): ((usize, UnwrittenNet<'_>), &mut Unwritten)| {
        tensor::apply(plans, start..slabs.min(start + stretch), net, workspace, &mut out)
    };
    parallel::for_each(threads, threads, jobs, work, || ());
    Ok(())
}
