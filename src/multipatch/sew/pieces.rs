//! Splitting patches at the cuts of their classes.

use super::cuts::Cut;
use crate::basis::{Basis, nearest, snapped};
use crate::multipatch::classes::{self, Member};
use crate::spline::patch::Patch;
use crate::support::error::Result;
use crate::support::options::Options;
use crate::support::{check, memory};

/// Clamped patches, and the given patch that each is or is a part of.
#[derive(Default)]
pub(super) struct SplitPatches {
    pub(super) patches: Vec<Patch>,
    pub(super) origins: Vec<usize>,
}

impl SplitPatches {
    /// Appends `patch`, which comes from the given patch `origin`.
    pub(super) fn push(&mut self, patch: Patch, origin: usize) -> Result<()> {
        memory::push(&mut self.patches, patch)?;
        memory::push(&mut self.origins, origin)
    }

    /// These patches, split at the `cuts` of the class of each direction. The pieces of a patch stay
    /// together, with the first direction running fastest.
    ///
    /// A cut just beside a knot would leave a sliver, so it moves onto the knot if `tolerance` allows.
    pub(super) fn split(
        &self,
        members: &[Member],
        mut cuts: Vec<Vec<Cut>>,
        tolerance: f64,
        options: &Options,
    ) -> Result<Self> {
        move_onto_knots(&mut cuts, members, &classes::bases(&self.patches)?)?;
        let directions = self.patches[0].bases().len();
        let of_patches = || members.chunks_exact(directions);
        let piece_count =
            of_patches().fold(0_usize, |all, own| {
                all.saturating_add(own.iter().fold(1, |count: usize, member| {
                    count.saturating_mul(cuts[member.class].len() + 1)
                }))
            });
        // Each piece has at least its corners. The model's full size is checked when it is made.
        let values_of_corners = self.patches[0].net().dim << directions;
        check::size(
            "the sewn model",
            piece_count.saturating_mul(values_of_corners),
            options.max_values,
        )?;

        let exact = options.for_exact_steps();
        let mut result = Self::default();
        for (index, (patch, own)) in self.patches.iter().zip(of_patches()).enumerate() {
            let mut pieces = memory::collect([patch.try_clone()?])?;
            for (direction, &member) in own.iter().enumerate().rev() {
                if cuts[member.class].is_empty() {
                    continue;
                }
                let parameters =
                    parameters(patch, direction, member, &cuts[member.class], tolerance)?;
                for piece in std::mem::take(&mut pieces) {
                    options.cancel.poll()?;
                    memory::extend(&mut pieces, piece.split(direction, &parameters, &exact)?)?;
                }
            }
            for piece in pieces {
                result.push(piece, self.origins[index])?;
            }
        }
        Ok(result)
    }
}

/// Moves each cut to the nearest knot that any member of its class has, if that is within its slack.
fn move_onto_knots(cuts: &mut [Vec<Cut>], members: &[Member], bases: &[Basis<'_>]) -> Result<()> {
    let mut knots: Vec<Vec<f64>> = memory::collect(cuts.iter().map(|_| Vec::new()))?;
    for (&member, &basis) in members.iter().zip(bases) {
        if !cuts[member.class].is_empty() {
            let inside = basis.knots[basis.interior()].iter();
            memory::extend(
                &mut knots[member.class],
                inside.map(|&knot| member.fraction_at(knot, basis)),
            )?;
        }
    }
    for (cuts, knots) in cuts.iter_mut().zip(&mut knots).filter(|(_, knots)| !knots.is_empty()) {
        // No cut has an end of the class within its slack, so these two only make the search safe.
        memory::extend(knots, [0.0, 1.0])?;
        knots.sort_unstable_by(f64::total_cmp);
        for cut in cuts {
            cut.fraction = snapped(knots, cut.fraction, cut.slack);
        }
    }
    Ok(())
}

/// The parameters of `cuts` in one direction of `patch`. Each takes the patch's own knot, if that is
/// the class's knot but for a file's rounding.
fn parameters(
    patch: &Patch,
    direction: usize,
    member: Member,
    cuts: &[Cut],
    tolerance: f64,
) -> Result<Vec<f64>> {
    let basis = patch.basis(direction)?;
    let (start, end) = basis.domain();
    let own_slack = tolerance / classes::longest_polygon(patch, direction);
    memory::collect(cuts.iter().map(|cut| {
        let parameter = member.parameter_at(cut.fraction, basis);
        let knot = nearest(basis.knots, parameter);
        let slack =
            ((end - start) * own_slack.min(cut.slack)).max(2.0 * classes::knot_rounding(basis));
        let is_inner_knot = start < knot && knot < end;
        if is_inner_knot && (knot - parameter).abs() <= slack { knot } else { parameter }
    }))
}
