//! Making a model of given patches.
//!
//! The patches are clamped, their sides are matched and their weights are scaled, all of which keeps
//! their shapes. Making them conform does not: it moves knots that are nearly equal, and welds points.
//! So each result is measured against the patch that was given, and that is the model's bound.

use super::matching::{self, Rule};
use super::topology::Topology;
use super::unite::{self, KnotMove};
use super::weights::{self, WeightTolerance};
use super::{Multipatch, Origin, Scale, classes, weld};
use crate::basis::{Basis, Refinement};
use crate::operations::gate;
use crate::spline::patch::Patch;
use crate::storage::{Storage, per_direction};
use crate::support::epsilons::SLIVER;
use crate::support::error::{Cause, Result};
use crate::support::limits::MAX_BASES;
use crate::support::options::{Ends, Options};
use crate::support::{check, memory};

/// The tolerance is widened by the rounding of this many refinements, so that a tolerance of 0 joins
/// sides that were cut from one patch and then refined apart.
const ROUNDINGS_IN_TOLERANCE: f64 = 100.0;

/// The most tolerances by which a patch may move. Each side agrees with its neighbour within one, but
/// the gaps add up round a corner or along a pole. They come to this only if a side is folded onto
/// itself.
const MOST_TOLERANCES: f64 = 64.0;

/// Knot moves that change a patch by less than this share of the tolerance are not what took it past
/// the tolerance, so undoing them would make slivers to no purpose.
const HARMLESS_SHARE: f64 = 1.0 / 64.0;

/// When a knot has moved too far, its class next merges over this share of that move. Every attempt
/// costs a refinement of the model, and this allows some twenty between a whole domain and a sliver.
const NARROWING: f64 = 0.25;

/// Sewing tries to merge knots whose points may be this many tolerances apart. A move changes a shape
/// by far less than that where the shape is slow or the degree high, and one that is too long is undone.
const SEWN_TOLERANCES: f64 = 64.0;

/// No file's rounding moves a knot by more than this share of its domain.
const WIDEST_SEWN_MERGE: f64 = 1.0 / 32.0;

/// Clamping or measuring a patch costs about this many multiplications for each coordinate.
const WORK_PER_COORDINATE: usize = 64;

impl Multipatch {
    /// Finds the whole sides of `patches` that agree within the distance `tolerance`, and makes them
    /// conform. Unclamped and periodic directions are clamped first.
    ///
    /// Knots of a class that differ only by rounding count as one. So do those within the knot
    /// tolerance, unless moving them takes a patch further than `tolerance`. A side that agrees with
    /// two others is an error. [`sew`](Self::sew) accepts that, and more.
    pub fn new(patches: &[&Patch], tolerance: f64, options: &Options) -> Result<Self> {
        check::tolerance("tolerance", tolerance)?;
        check_alike(patches)?;
        Self::constructed(patches, tolerance, Scale::of(patches)?, Rule::Strict, options)
    }

    /// The model of `patches`, which are alike, under one `rule`.
    pub(super) fn constructed(
        patches: &[&Patch],
        tolerance: f64,
        scale: Scale,
        rule: Rule,
        options: &Options,
    ) -> Result<Self> {
        let widened = widened(tolerance, scale);
        let construction = Construction::new(patches, widened, scale, rule, options)?;

        let mut widest_merges = memory::filled(construction.topology.members.len(), f64::INFINITY)?;
        let mut attempt = construction.conform(&widest_merges)?;
        while construction.narrow(&attempt, &mut widest_merges)? {
            attempt = construction.conform(&widest_merges)?;
        }
        let error_bound = attempt.bounds.iter().copied().fold(0.0, f64::max);
        if error_bound > MOST_TOLERANCES * widened {
            return Err(Cause::Tolerance { tolerance, reached: error_bound }.into());
        }
        let origin = Origin::as_given(patches.len(), widened)?;
        Self::checked(attempt.patches, construction.topology, scale, error_bound, origin)
    }
}

/// The caller's `tolerance`, with room for rounding at the `scale` of a model.
pub(super) fn widened(tolerance: f64, scale: Scale) -> f64 {
    tolerance + ROUNDINGS_IN_TOLERANCE * scale.rounding
}

/// The work of clamping or measuring `patch`, by which the checks for cancelling are paced.
pub(super) fn work_on(patch: &Patch) -> usize {
    patch.net().points.len().saturating_mul(WORK_PER_COORDINATE)
}

/// A model whose sides are matched, and do not conform yet.
struct Construction<'a> {
    given: &'a [&'a Patch],
    /// The same shapes, clamped and with their weights scaled to agree.
    prepared: Vec<Patch>,
    topology: Topology,
    /// The caller's tolerance, widened by rounding.
    tolerance: f64,
    /// For each member, the share of its domain over which its knots try to merge, with no knot tolerance.
    merge_shares: Vec<f64>,
    options: &'a Options,
}

/// Patches that conform, and what it cost to make them.
struct Attempt {
    patches: Vec<Patch>,
    /// For each patch, a bound on its distance from the given one.
    bounds: Vec<f64>,
    moves: Vec<KnotMove>,
}

impl<'a> Construction<'a> {
    /// Clamps the `given` patches, matches their sides and scales their weights.
    fn new(
        given: &'a [&'a Patch],
        tolerance: f64,
        scale: Scale,
        rule: Rule,
        options: &'a Options,
    ) -> Result<Self> {
        let mut pacer = options.cancel.pacer();
        let mut prepared = memory::with_capacity(given.len())?;
        for (index, patch) in given.iter().enumerate() {
            pacer.advance(work_on(patch))?;
            prepared.push(clamped(patch, options).map_err(|error| error.at("patch", index))?);
        }
        let matches = matching::find(&prepared, tolerance, rule, options)?;
        let weight_tolerance = WeightTolerance::new(tolerance, scale);
        let has_equal_weights =
            weights::scale_patches(&mut prepared, &matches.agreements, weight_tolerance)?;
        let interfaces = memory::collect(matches.agreements.iter().map(|found| found.interface))?;
        let topology =
            Topology::new(&prepared, interfaces, has_equal_weights, matches.collapses, &mut pacer)?;
        let mut merge_shares = memory::filled(topology.members.len(), SLIVER)?;
        if rule == Rule::Sewing {
            for (member, share) in merge_shares.iter_mut().enumerate() {
                let patch = &prepared[member / topology.directions];
                let length = classes::longest_polygon(patch, member % topology.directions);
                *share = (SEWN_TOLERANCES * tolerance / length).clamp(SLIVER, WIDEST_SEWN_MERGE);
            }
        }
        Ok(Self { given, prepared, topology, tolerance, merge_shares, options })
    }

    /// Unites the knots of each class, merging none beyond its share in `widest_merges`. Then welds
    /// the patches and measures them.
    fn conform(&self, widest_merges: &[f64]) -> Result<Attempt> {
        let union = unite::unite(
            &self.prepared,
            &self.topology,
            &self.merge_shares,
            widest_merges,
            self.options,
        )?;
        let mut patches = if union.moves.is_empty() {
            union.changes.apply(&self.prepared, self.options)?
        } else {
            union.changes.apply(&unite::with_moves(&self.prepared, &union.moves)?, self.options)?
        };
        weld::weld(&mut patches, &self.topology)?;

        let mut pacer = self.options.cancel.pacer();
        let mut bounds = memory::with_capacity(patches.len())?;
        for (&given, patch) in self.given.iter().zip(&patches) {
            pacer.advance(work_on(patch))?;
            bounds.push(self.measure(given, patch)?);
        }
        Ok(Attempt { patches, bounds, moves: union.moves })
    }

    /// The gate's bound on the distance of `changed` from `original`. It is 0 if they are the same.
    fn measure(&self, original: &Patch, changed: &Patch) -> Result<f64> {
        Ok(gate::measure(&original.0, &changed.0, self.tolerance, self.options)?.value())
    }

    /// Narrows `widest_merges` for each class whose moved knots have helped to take a patch of
    /// `attempt` past the tolerance. Says whether it narrowed any, so that another attempt is due.
    fn narrow(&self, attempt: &Attempt, widest_merges: &mut [f64]) -> Result<bool> {
        if attempt.moves.is_empty() || attempt.bounds.iter().all(|&bound| bound <= self.tolerance) {
            return Ok(false);
        }
        let harmful_moves = self.harmful_moves(&attempt.moves)?;
        let mut has_narrowed = false;
        for (number, member) in self.topology.members.iter().enumerate() {
            let bound = attempt.bounds[number / self.topology.directions];
            // Slivers are made only where the model would otherwise be refused.
            let narrowest = if bound > MOST_TOLERANCES * self.tolerance { 0.0 } else { SLIVER };
            let harmful = harmful_moves[member.class];
            let narrower = (NARROWING * harmful).max(narrowest);
            if bound > self.tolerance
                && harmful > narrowest
                && narrower < widest_merges[member.class]
            {
                widest_merges[member.class] = narrower;
                has_narrowed = true;
            }
        }
        Ok(has_narrowed)
    }

    /// For each class, the longest of its `moves` in a patch that the moves change noticeably, as a
    /// share of the domain. It is 0 if there is none.
    fn harmful_moves(&self, moves: &[KnotMove]) -> Result<Vec<f64>> {
        let patch_of = |one: &KnotMove| one.member / self.topology.directions;
        let moved = unite::with_moves(&self.prepared, moves)?;
        let mut longest = memory::filled(self.topology.members.len(), 0.0_f64)?;
        for own_moves in moves.chunk_by(|a, b| patch_of(a) == patch_of(b)) {
            self.options.cancel.poll()?;
            let patch = patch_of(&own_moves[0]);
            if self.measure(&self.prepared[patch], &moved[patch])? > HARMLESS_SHARE * self.tolerance
            {
                for one in own_moves {
                    let class = self.topology.members[one.member].class;
                    longest[class] = longest[class].max(one.share);
                }
            }
        }
        Ok(longest)
    }
}

/// Checks that there are `patches`, that all are surfaces or all volumes in one space, and that they
/// have sides to share.
pub(super) fn check_alike(patches: &[&Patch]) -> Result<()> {
    check::at_least("the number of patches", patches.len(), 1)?;
    for (index, patch) in patches.iter().enumerate() {
        check_like(patch, patches[0]).map_err(|error| error.at("patch", index))?;
    }
    Ok(())
}

/// Checks that `patch` can be in a model with `first`.
fn check_like(patch: &Patch, first: &Patch) -> Result<()> {
    let name = "the number of directions";
    let directions = patch.bases().len();
    if directions < 2 {
        return Err(Cause::Choice { name, value: directions, rule: "2 or 3" }.into());
    }
    check::count(name, directions, first.bases().len())?;
    check::count("dim", patch.net().dim, first.net().dim)?;
    if patch.bases().any(|basis| basis.degree == 0) {
        return Err(Cause::Unsupported("a patch of degree 0 has no sides to share").into());
    }
    Ok(())
}

/// `patch` with clamped ends and no periodic flag.
pub(super) fn clamped(patch: &Patch, options: &Options) -> Result<Patch> {
    let directions = patch.bases().len();
    let refined;
    let mut source = patch;
    if patch.bases().any(|basis| basis.clamped() != [true; 2]) {
        let mut clamping = options.for_exact_steps();
        clamping.set_ends(Ends::Clamped);
        refined =
            patch.refine_on(1, &[Refinement::default(); MAX_BASES][..directions], &clamping)?;
        source = &refined;
    }
    let bases = per_direction(directions, |d| Basis { periodic: false, ..source.0.basis(d) });
    Storage::copy_of(&bases[..directions], source.net(), true).map(Patch)
}
