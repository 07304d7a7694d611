//! Sewing patches as people make them into a model.
//!
//! Patches that are points are left out. Where sides overlap in part, the patches are split until they
//! meet along whole sides. The pieces then become a model as the strict constructor's patches do, but
//! under the looser [`Rule::Sewing`].

// Each module imports only from those above it.
mod links;
mod solids;

mod cuts;

mod pieces;

use super::classes;
use super::construct::{self, check_alike};
use super::contacts::distinct_sides;
use super::matching::{self, Rule};
use super::{Multipatch, Scale, touching};
use crate::spline::patch::Patch;
use crate::support::error::{Error, ModelCause, Result};
use crate::support::options::Options;
use crate::support::{check, memory};
use pieces::SplitPatches;

/// A patch within the tolerance counts as a point only if it is also below this share of the largest
/// patch. Likewise a surface counts as a line only if its width is below this share of its length. Any
/// other patch that narrow shows that the tolerance is too wide.
const NEGLIGIBLE: f64 = 1e-3;

impl Multipatch {
    /// Makes a model of `patches` that need not conform, as [`new`](Self::new) does of those that do.
    ///
    /// - Sides that overlap in part, under a linear map of their parameters, are split at the
    ///   junctions, and the splits are carried through the model.
    /// - Any number of surfaces may share an edge.
    /// - Knots that are nearly equal become one, wherever the move fits in `tolerance`.
    /// - A patch that is a point is left out.
    ///
    /// [`origins`](Self::origins) says where each patch came from, and [`contacts`](Self::contacts)
    /// which sides touch and could not be joined. Volumes that overlap at a face are an error, and so
    /// is a tolerance as wide as a patch.
    ///
    /// ```
    /// use bsrefine::{Basis, Multipatch, Net, Options, Patch};
    ///
    /// let line = Basis::new(1, &[0.0, 0.0, 1.0, 1.0]);
    /// let rectangle = |x: f64, low: f64, high: f64| {
    ///     Patch::new(&[line, line], Net::new(2, &[x, low, x + 1.0, low, x, high, x + 1.0, high]))
    /// };
    /// let bricks = [&rectangle(0.0, 0.0, 1.0)?, &rectangle(1.0, 0.0, 0.5)?, &rectangle(1.0, 0.5, 1.0)?];
    /// let wall = Multipatch::sew(&bricks, 1e-9, &Options::new())?;
    /// assert_eq!(wall.origins(), [0, 0, 1, 2]);
    /// assert_eq!(wall.point_count(), 9);
    /// # Ok::<(), bsrefine::Error>(())
    /// ```
    pub fn sew(patches: &[&Patch], tolerance: f64, options: &Options) -> Result<Self> {
        check::tolerance("tolerance", tolerance)?;
        check_alike(patches)?;
        let whole = without_points(patches, tolerance, options)?;
        let scale = Scale::of(&memory::collect(&whole.patches)?)?;
        let pieces = split_at_junctions(&whole, construct::widened(tolerance, scale), options)
            .map_err(|error| error.with_patch_numbers(&whole.origins))?;

        let borrowed = memory::collect(&pieces.patches)?;
        let mut model = Self::constructed(&borrowed, tolerance, scale, Rule::Sewing, options)
            .map_err(|error| error.with_patch_numbers(&pieces.origins))?;
        model.origin.patches = pieces.origins;
        Ok(model)
    }
}

/// Those of `patches` that are more than a point, clamped.
fn without_points(patches: &[&Patch], tolerance: f64, options: &Options) -> Result<SplitPatches> {
    let largest_point = NEGLIGIBLE * Scale::of(patches)?.diameter;
    let mut pacer = options.cancel.pacer();
    let mut kept = SplitPatches::default();
    for (index, patch) in patches.iter().enumerate() {
        pacer.advance(construct::work_on(patch))?;
        let scale = Scale::of(&[patch])?;
        if scale.diameter > largest_point.min(construct::widened(tolerance, scale)) {
            let clamped =
                construct::clamped(patch, options).map_err(|error| error.at("patch", index))?;
            kept.push(clamped, index)?;
        }
    }
    if kept.patches.is_empty() {
        return Err(ModelCause::OnlyPoints.into());
    }
    Ok(kept)
}

/// Fails, and names a patch, if `tolerance` would flatten it.
fn check_wider(patches: &[Patch], tolerance: f64) -> Result<()> {
    for (index, patch) in patches.iter().enumerate() {
        let directions = patch.bases().len();
        for direction in 0..directions {
            let width = classes::longest_polygon(patch, direction);
            let is_line = directions == 2 && width <= NEGLIGIBLE * patch.net().diameter();
            if width <= tolerance && !is_line {
                return Err(Error::from(ModelCause::Narrow { direction, width, tolerance })
                    .at("patch", index));
            }
        }
    }
    Ok(())
}

/// The patches of `whole`, split so that sides which overlap in part within `tolerance` become whole
/// sides.
fn split_at_junctions(
    whole: &SplitPatches,
    tolerance: f64,
    options: &Options,
) -> Result<SplitPatches> {
    let patches = &whole.patches;
    let directions = patches[0].bases().len();
    check_wider(patches, tolerance)?;
    let matches = matching::find(patches, tolerance, Rule::Sewing, options)?;
    let interfaces = memory::collect(matches.agreements.iter().map(|found| found.interface))?;
    let members = classes::classify(patches.len(), directions, &interfaces)?;

    let sides = distinct_sides(patches, &interfaces, &matches.collapses)?;
    let touches = touching::find(&sides, tolerance, options)?;
    if directions == 3 {
        solids::check_apart(patches, &interfaces, &sides, &touches, options)?;
    }

    let overlaps = links::of_linear_overlaps(&touches, &sides, &members, tolerance, options)?;
    let is_symmetric = memory::collect(members.iter().map(|member| member.symmetric))?;
    let cuts = cuts::place(&overlaps, &is_symmetric, options.cancel.pacer())?;
    whole.split(&members, cuts, tolerance, options)
}
