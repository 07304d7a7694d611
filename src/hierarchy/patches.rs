//! A hierarchical spline as tensor-product patches, on boxes of cells of one level.

use super::Hierarchy;
use super::coefficients::{Coefficients, PointList};
use super::region::{IndexBox, Region};
use super::subdivide::Expansion;
use crate::basis::{Basis, Refinement};
use crate::spline::patch::Patch;
use crate::storage::Storage;
use crate::storage::net::Net;
use crate::support::error::Result;
use crate::support::limits::MAX_BASES;
use crate::support::memory;
use crate::support::options::{Ends, Options};

impl Hierarchy {
    /// The spline with `net`, as clamped tensor patches that tile the domain on its own parameters. Each
    /// is a box of cells of one level.
    pub fn to_patches(&self, net: Net<'_>) -> Result<Vec<Patch>> {
        self.to_patches_in(self.only_patch()?, net)
    }

    /// [`to_patches`](Self::to_patches) for one `patch` of a model. Since 1.2.
    pub fn to_patches_in(&self, patch: usize, net: Net<'_>) -> Result<Vec<Patch>> {
        self.spaces.check_patch(patch)?;
        self.check_net(net)?;
        let mut clamping = Options::new();
        clamping.set_ends(Ends::Clamped);
        let unchanged = &[Refinement::default(); MAX_BASES][..self.spaces.directions()];
        let mut patches = Vec::new();
        let cells = memory::try_collect(
            self.levels.iter().map(|level| Region::of(level.cells.segments_in(patch))),
        )?;
        self.expand_on(cells.iter(), net, |level, expansion| {
            for cells in cells[level].boxes_in(patch)? {
                let functions = self.spaces.functions_on_box(level, cells);
                let unclamped = Patch(self.tensor_spline(level, functions, expansion)?);
                memory::push(&mut patches, unclamped.elevate_refine(unchanged, &clamping)?)?;
            }
            Ok(())
        })?;
        Ok(patches)
    }

    /// Gives `visit` each level, and the control points that the spline with `net` has there for the
    /// functions on that level's `cells`.
    pub(super) fn expand_on<'cells, 'net>(
        &self,
        cells: impl Iterator<Item = &'cells Region>,
        net: Net<'net>,
        visit: impl FnMut(usize, &Expansion<PointList<'net>>) -> Result<()>,
    ) -> Result<()> {
        let functions = memory::try_collect(
            cells.enumerate().map(|(level, cells)| self.spaces.functions_on(level, cells)),
        )?;
        self.descend(&memory::collect(&functions)?, &PointList::new(net), visit)
    }

    /// The unclamped tensor-product spline of a box of `functions` of a `level`, with their points
    /// taken from `expansion`.
    pub(super) fn tensor_spline(
        &self,
        level: usize,
        functions: IndexBox,
        expansion: &Expansion<PointList<'_>>,
    ) -> Result<Storage> {
        let axes = self.spaces.axes(functions.patch);
        let knots = memory::try_collect(
            axes.iter()
                .zip(&functions.ranges)
                .map(|(axis, range)| axis.knots(level, range.clone())),
        )?;
        let bases = memory::collect(
            axes.iter().zip(&knots).map(|(axis, knots)| axis.basis().with_knots(knots)),
        )?;
        let mut points =
            expansion.coefficients.empty(bases.iter().map(Basis::point_count).product())?;
        expansion.copy_to(&mut points, functions.segments())?;
        Storage::copy_of(&bases, points.net(), true)
    }
}
