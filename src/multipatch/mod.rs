//! Models of many patches that stay watertight under refinement.

// Each module imports only from those above it, and from this one.
mod sets;
mod sides;

mod classes;
mod sharing;

mod numbering;
mod weld;

pub use sides::{Interface, Side};

use crate::basis::{Basis, Refinement};
use crate::operations::bundle::BoundingBox;
use crate::spline::batch;
use crate::spline::patch::Patch;
use crate::storage::{Storage, per_direction};
use crate::support::error::{Cause, Result};
use crate::support::options::{Ends, Options};
use crate::support::{check, memory};
use classes::{Changes, Member};
use sharing::{Sharing, Triple};
use std::ops::ControlFlow;

/// Surfaces or volumes whose sides conform where they meet. It never changes: operations return new
/// models.
///
/// ```
/// use bsrefine::{Basis, Multipatch, Net, Options, Patch, Refinement};
///
/// let line = Basis::new(1, &[0.0, 0.0, 1.0, 1.0]);
/// let corners = |x: f64| [x, 0.0, x + 1.0, 0.0, x, 1.0, x + 1.0, 1.0];
/// let square = |x: f64| Patch::new(&[line, line], Net::new(2, &corners(x)));
/// let model = Multipatch::new(&[&square(0.0)?, &square(1.0)?], 1e-9, &Options::new())?;
/// assert_eq!((model.interfaces().len(), model.point_count()), (1, 6));
///
/// // A knot in the second direction of one square goes through to the other.
/// let fine = model.elevate_refine(&[(0, 1, Refinement::new(0, &[0.5]))], &Options::new())?;
/// assert_eq!(fine.point_count(), 9);
/// # Ok::<(), bsrefine::Error>(())
/// ```
#[derive(Debug)]
pub struct Multipatch {
    patches: Vec<Patch>,
    interfaces: Vec<Interface>,
    boundary: Vec<Side>,
    members: Vec<Member>,
    points: Sharing,
    /// Weights are not shared along a collapsed side, nor where no scaling makes them agree. `None` if
    /// there are none.
    weights: Option<Sharing>,
    counts: Vec<Triple>,
    first_numbers: Vec<usize>,
    /// The largest diameter of a patch, and what rounding may move a point.
    diameter: f64,
    rounding: f64,
    error_bound: f64,
}

impl Multipatch {
    /// Finds the whole sides of `patches` that agree within the distance `tolerance`, and makes them
    /// conform. Unclamped and periodic directions are clamped first.
    ///
    /// Knots of a class that differ only by rounding, or by the knot tolerance, count as one. A side that
    /// agrees with two others is an error.
    pub fn new(patches: &[&Patch], tolerance: f64, options: &Options) -> Result<Self> {
        check::tolerance("tolerance", tolerance)?;
        check::at_least("the number of patches", patches.len(), 1)?;
        let (directions, dim) = (patches[0].bases().len(), patches[0].net().dim);
        let (mut diameter, mut rounding) = (0.0_f64, 0.0_f64);
        let mut clamped = memory::try_collect(patches.iter().enumerate().map(|(i, patch)| {
            (diameter, rounding) = (
                diameter.max(patch.net().diameter()),
                rounding.max(BoundingBox::of_net(patch.net())?.floor()),
            );
            open_and_clamped(patch, directions, dim, options).map_err(|error| error.at("patch", i))
        }))?;
        let reach = tolerance + 100.0 * rounding;
        let meetings = sides::meet(&clamped, reach, options)?;
        let agree = weld::scale_weights(&mut clamped, &meetings)?;
        let members = classes::classify(clamped.len(), directions, &meetings.interfaces)?;
        let alike = meetings
            .interfaces
            .iter()
            .zip(agree)
            .filter_map(|(interface, agrees)| agrees.then_some(interface));
        let is_rational = |patch: usize| clamped[patch].net().weights.is_some();
        let model = Self {
            points: Sharing::new(
                &clamped,
                meetings.interfaces.iter(),
                &meetings.collapses,
                |_| false,
            )?,
            weights: (0..clamped.len())
                .any(is_rational)
                .then(|| Sharing::new(&clamped, alike, &[], is_rational))
                .transpose()?,
            patches: clamped,
            interfaces: meetings.interfaces,
            boundary: meetings.boundary,
            members,
            counts: Vec::new(),
            first_numbers: Vec::new(),
            diameter,
            rounding,
            error_bound: 0.0,
        };
        let mut model =
            model.changed(&classes::unite(&model.patches, &model.members, options)?, options)?;
        if !model.patches.iter().eq(patches.iter().copied()) {
            model.error_bound += 2.0 * rounding;
        }
        // Welds add up round a corner, but not this far unless a side is folded onto itself.
        if model.error_bound > 64.0 * reach {
            return Err(Cause::Tolerance { tolerance, reached: model.error_bound }.into());
        }
        Ok(model)
    }

    /// The patches, in their given order, each on its own domains and in its own orientation.
    pub fn patches(&self) -> &[Patch] {
        &self.patches
    }

    /// The interfaces, in the order of their first sides.
    pub fn interfaces(&self) -> &[Interface] {
        &self.interfaces
    }

    /// The sides that are in no interface and are not collapsed, in order.
    pub fn boundary(&self) -> &[Side] {
        &self.boundary
    }

    /// An upper bound on the distance of each patch from the one that was given, at equal parameters.
    /// Each refinement adds its rounding to that.
    pub fn error_bound(&self) -> f64 {
        self.error_bound
    }

    /// Applies each refinement to a patch and direction, and carries it through their class. A class that
    /// is named more than once takes the highest raise, and each knot as often as any asks for it.
    pub fn elevate_refine(
        &self,
        refinements: &[(usize, usize, Refinement<'_>)],
        options: &Options,
    ) -> Result<Self> {
        let wanted = memory::try_collect(refinements.iter().enumerate().map(
            |(i, &(patch, direction, refinement))| {
                let own = self
                    .patch(patch)
                    .and_then(|own| own.basis(direction).map(|_| own.bases().len()));
                Ok((
                    patch * own.map_err(|error| error.at("refinement", i))? + direction,
                    refinement,
                ))
            },
        ))?;
        self.changed(&classes::carry(&self.patches, &self.members, &wanted, options)?, options)
    }

    /// Raises every direction by `raise_by`, and cuts every span into `parts` equal parts.
    pub fn refine_uniformly(
        &self,
        raise_by: usize,
        parts: usize,
        options: &Options,
    ) -> Result<Self> {
        self.changed(&classes::uniform(&self.patches, raise_by, parts, options)?, options)
    }

    pub(crate) fn patch(&self, patch: usize) -> Result<&Patch> {
        self.patches.get(patch).ok_or(
            Cause::Choice { name: "the patch", value: patch, rule: "below the number of patches" }
                .into(),
        )
    }

    /// Refines each patch on its own, and then copies every shared point from its owner.
    fn changed(&self, changes: &Changes, options: &Options) -> Result<Self> {
        let (count, directions, mut plain) =
            (self.patches.len(), self.patches[0].bases().len(), options.for_exact_steps());
        let per_basis =
            |patch: usize| per_direction(directions, |d| changes.of(patch * directions + d));
        let values = self.patches.iter().enumerate().fold(0_usize, |all, (i, patch)| {
            let along = |(basis, own): (Basis<'_>, Refinement<'_>)| {
                let raised = if own.raise_by > 0 {
                    own.raise_by.min(1 << 8) * basis.spans().count()
                } else {
                    0
                };
                basis.point_count() + raised + own.knots.len()
            };
            all.saturating_add(
                patch
                    .bases()
                    .zip(per_basis(i))
                    .map(along)
                    .fold(patch.net().values_per_point(), usize::saturating_mul),
            )
        });
        check::size("the model", values, options.max_values)?;
        // Threads go to whole patches if there are enough, and otherwise inside each.
        let inside = if count < options.threads { options.threads } else { 1 };
        plain.threads = options.threads / inside;
        let refine = |i: usize| {
            let (patch, wanted) = (&self.patches[i], &per_basis(i)[..directions]);
            let made = if wanted.iter().all(|own| *own == Refinement::default()) {
                patch.try_clone()
            } else {
                patch.refine_on(inside, wanted, &plain)
            };
            made.map_err(|error| error.at("patch", i))
        };
        let mut patches = if plain.threads > 1 {
            memory::try_collect(batch::run(
                count,
                &plain,
                |_, _| ControlFlow::Continue(()),
                refine,
            )?)?
        } else {
            memory::try_collect((0..count).map(refine))?
        };
        let counts = sharing::counts(&patches)?;
        let mut moved = weld::weld::<false>(&mut patches, &self.points, &counts)?
            * (patches[0].net().dim as f64).sqrt();
        if let Some(weights) = &self.weights {
            moved += weld::weld::<true>(&mut patches, weights, &counts)? * self.diameter;
        }
        Ok(Self {
            first_numbers: numbering::first_numbers(&self.points, &counts)?,
            interfaces: memory::copied(&self.interfaces)?,
            boundary: memory::copied(&self.boundary)?,
            members: memory::copied(&self.members)?,
            points: self.points.try_clone()?,
            weights: self.weights.as_ref().map(Sharing::try_clone).transpose()?,
            error_bound: self.error_bound
                + if moved > self.rounding { moved * (1.0 + 1e-12) } else { 0.0 },
            patches,
            counts,
            ..*self
        })
    }
}

/// `patch` with clamped ends and no periodic flag, if it has this many `directions` and coordinates.
fn open_and_clamped(
    patch: &Patch,
    directions: usize,
    dim: usize,
    options: &Options,
) -> Result<Patch> {
    let count = patch.bases().len();
    if count < 2 {
        return Err(Cause::Choice {
            name: "the number of directions",
            value: count,
            rule: "2 or 3",
        }
        .into());
    }
    check::count("the number of directions", count, directions)?;
    check::count("dim", patch.net().dim, dim)?;
    if patch.bases().any(|basis| basis.degree == 0) {
        return Err(Cause::Unsupported("a patch of degree 0 has no sides to share").into());
    }
    let clamped;
    let patch = if patch.bases().all(|basis| basis.clamped() == [true; 2]) {
        patch
    } else {
        clamped = patch.refine_on(
            1,
            &[Refinement::default(); 3][..count],
            options.for_exact_steps().set_ends(Ends::Clamped),
        )?;
        &clamped
    };
    let bases = per_direction(count, |d| Basis { periodic: false, ..patch.0.basis(d) });
    Storage::copy_of(&bases[..count], patch.net(), true).map(Patch)
}
