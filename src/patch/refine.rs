//! Knot insertion and degree elevation, by one plan a direction.

use super::Patch;
use crate::basis::{Refinement, Target};
use crate::error::{Cause, Result};
use crate::limits::{MAX_BASES, MAX_ORDER};
use crate::net::{Net, NetMut};
use crate::options::{DEFAULTS, Options};
use crate::plan::{Plan, tensor};
use crate::storage::{Extent, Storage, per_direction};
use crate::{check, memory, parallel};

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
        let inputs = self.bases().zip(per_basis).zip(&mut scratch).enumerate();
        let targets = memory::try_collect(inputs.map(|(i, ((basis, &refinement), scratch))| {
            let each = net.point_count() / basis.point_count() * net.values_per_point();
            Target::new(basis, refinement, each, options, scratch)
                .map_err(|error| error.at("direction", i))
        }))?;
        let extents = per_direction(count, |i| Extent::from(&targets[i]));
        let mut storage = Storage::new(&extents[..count], net, options.max_values)?;
        let plans =
            memory::try_collect(targets.iter().enumerate().map(|(i, target)| {
                Plan::of_target(target).map_err(|error| error.at("direction", i))
            }))?;
        storage.put_knots(plans.iter().map(Plan::target));
        apply(
            threads,
            &per_direction(count, |i| &plans[i])[..count],
            net,
            &mut storage.parts_mut().1,
        )?;
        Ok(Self(storage.finish(self.0.is_extreme())))
    }
}

/// Gives each thread a stretch of slabs and a workspace of its own.
fn apply(threads: usize, plans: &[&Plan], net: Net<'_>, out: &mut NetMut<'_>) -> Result<()> {
    let slabs = plans[plans.len() - 1].target().point_count();
    let threads = threads.min(out.points.len() / VALUES_PER_THREAD).clamp(1, slabs);
    let (stretch, slab) = (slabs.div_ceil(threads), out.as_net().point_count() / slabs);
    let each = (tensor::workspace_points(plans) * net.values_per_point()).max(1);
    let mut workspace = memory::unwritten(each * threads)?;
    let jobs =
        (0..slabs).step_by(stretch).zip(out.chunks(stretch * slab)).zip(workspace.chunks_mut(each));
    let work = |((start, mut out), workspace): ((usize, NetMut<'_>), &mut [f64])| {
        tensor::apply(plans, start..slabs.min(start + stretch), net, workspace, &mut out)
    };
    parallel::for_each(threads, threads, jobs, work, || ());
    if plans.iter().any(|plan| plan.extrapolates()) { out.as_net().check_result() } else { Ok(()) }
}
