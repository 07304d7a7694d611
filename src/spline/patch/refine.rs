//! Knot insertion and degree elevation, by one plan a direction.

use super::Patch;
use crate::basis::{Refinement, Target};
use crate::plan::Plan;
use crate::plan::tensor::{self, SharedPacer};
use crate::storage::net::Net;
use crate::storage::unwritten::{self, Unwritten, UnwrittenNet};
use crate::storage::{BasisSize, UnwrittenStorage, per_direction};
use crate::support::cancel::Cancel;
use crate::support::error::{Cause, Result};
use crate::support::limits::{MAX_BASES, MAX_ORDER};
use crate::support::options::{DEFAULTS, Options};
use crate::support::{check, memory, parallel};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

/// The fewest values that repay starting a thread.
const VALUES_PER_THREAD: usize = 1 << 17;

impl Patch {
    /// Inserts `knot` `times` times in one direction.
    pub fn insert_knot(&self, direction: usize, knot: f64, times: usize) -> Result<Self> {
        let copies = [knot; MAX_ORDER];
        let mut per_basis = [Refinement::default(); MAX_BASES];
        per_basis[direction.min(MAX_BASES - 1)] =
            self.basis(direction)?.repeated(knot, times, &copies)?;
        self.elevate_refine(&per_basis[..self.bases().len()], &DEFAULTS)
    }

    /// Raises the degree and inserts knots, in each direction on its own terms.
    ///
    /// Patches that share a clamped boundary row and its knots, and are refined alike along it,
    /// keep that row equal bit for bit, whichever direction it is in each.
    pub fn elevate_refine(&self, per_basis: &[Refinement<'_>], options: &Options) -> Result<Self> {
        self.refine_on(options.threads, per_basis, options)
    }

    /// [`elevate_refine`](Self::elevate_refine) on up to so many `threads`, whatever the options say.
    pub(crate) fn refine_on(
        &self,
        threads: usize,
        per_basis: &[Refinement<'_>],
        options: &Options,
    ) -> Result<Self> {
        let count = self.bases().len();
        let net = self.net();
        check::count("basis_count", per_basis.len(), count)?;
        if options.has_outer_knots() {
            return Err(Cause::Unsupported(
                "outer knots belong to one direction; give a patch one plan a direction",
            )
            .into());
        }
        let mut scratch: [Vec<f64>; MAX_BASES] = Default::default();
        let mut targets = [None; MAX_BASES];
        for (i, scratch) in scratch[..count].iter_mut().enumerate() {
            let basis = self.0.basis(i);
            let values_per_knot = net.point_count() / basis.point_count() * net.values_per_point();
            let target = match Target::usual(basis, per_basis[i], options) {
                Some(usual) => Ok(usual),
                None => Target::new(basis, per_basis[i], values_per_knot, options, scratch),
            };
            targets[i] = Some(target.map_err(|error| error.at("direction", i))?);
        }
        let targets = &all_of(&targets, count)[..count];
        let sizes = per_direction(count, |i| BasisSize::from(targets[i]));
        let mut blank = UnwrittenStorage::new(&sizes[..count], net, options.max_values)?;
        let (knots, mut out) = blank.parts();
        let mut rest = unwritten::cleared(knots);
        let mut plans = [const { None }; MAX_BASES];
        for (i, target) in targets.iter().enumerate() {
            let own;
            (own, rest) = rest.split_at_mut(target.knot_count);
            plans[i] =
                Some(Plan::without_knots(target, own).map_err(|error| error.at("direction", i))?);
        }
        let plans = &all_of(&plans, count)[..count];
        apply(threads, plans, net, &mut out, &options.cancel)?;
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

/// The part of the result that one thread writes.
struct Share<'a> {
    /// Its points along the last direction.
    slabs: Range<usize>,
    out: UnwrittenNet<'a>,
    workspace: &'a mut Unwritten,
}

/// Writes all of `out`, giving each thread a stretch of slabs and a workspace of its own.
fn apply(
    threads: usize,
    plans: &[&Plan],
    net: Net<'_>,
    out: &mut UnwrittenNet<'_>,
    cancel: &Cancel,
) -> Result<()> {
    let slab_count = tensor::slab_count(plans);
    let slab_size = tensor::target_points(&plans[..plans.len() - 1]);
    let threads = threads.min(out.points.len() / VALUES_PER_THREAD).clamp(1, slab_count);
    let stretch = slab_count.div_ceil(threads);
    let workspace_each = (tensor::workspace_points(plans) * net.values_per_point()).max(1);
    let mut workspace = memory::unwritten(workspace_each * threads)?;
    let arrays = out.chunks(stretch * slab_size).zip(workspace.chunks_mut(workspace_each));
    let shares = arrays.enumerate().map(|(i, (out, workspace))| Share {
        slabs: i * stretch..slab_count.min((i + 1) * stretch),
        out,
        workspace,
    });
    let is_cancelled = AtomicBool::new(false);
    let work = |Share { slabs, mut out, workspace }| {
        let pacer = &mut SharedPacer::new(cancel, &is_cancelled);
        if tensor::apply(plans, slabs, net, workspace, &mut out, pacer).is_err() {
            is_cancelled.store(true, Ordering::Relaxed);
        }
    };
    parallel::for_each(threads, threads, shares, work, || ());
    if is_cancelled.into_inner() { Err(Cause::Cancelled.into()) } else { Ok(()) }
}
