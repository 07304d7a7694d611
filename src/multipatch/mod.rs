//! Models of many patches that stay watertight under refinement.
//!
//! A model is its patches and a [`Topology`], which says which sides meet and is kept by every
//! refinement. `construct`, `sew`, `refine` and `saved` make models, and all end in
//! [`Multipatch::checked`].

// Each module imports only from those above it, and from this one.
mod disjoint_sets;
mod grid;
mod key_tree;
mod side;

mod touching;

mod matching;
mod side_shape;

mod classes;
mod sharing;

mod numbering;
mod topology;

mod loop_weights;
mod weights;

mod watertight;
mod weld;

mod changes;
mod knot_groups;

mod carry;
mod unite;

mod construct;
mod contacts;
mod prolongation;
mod refine;
mod saved;

mod sew;

pub use side::{Interface, Side};

use crate::operations::bundle::BoundingBox;
use crate::spline::patch::Patch;
use crate::support::error::{Cause, Result};
use crate::support::memory;
use numbering::Numbering;
use std::sync::OnceLock;
use topology::Topology;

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
    topology: Topology,
    numbering: Numbering,
    scale: Scale,
    error_bound: f64,
    origin: Origin,
    /// They are found when they are first asked for, since most callers never ask.
    contacts: OnceLock<Vec<[Side; 2]>>,
}

/// What a model was made from. A refinement keeps it.
#[derive(Debug)]
struct Origin {
    /// For each patch, the index of the given patch that it is, or is a part of.
    patches: Vec<usize>,
    /// The distance within which sides count as touching: the caller's tolerance, widened by rounding.
    tolerance: f64,
}

impl Origin {
    /// The origin of a model whose `count` patches are the given ones.
    fn as_given(count: usize, tolerance: f64) -> Result<Self> {
        Ok(Self { patches: memory::collect(0..count)?, tolerance })
    }

    fn try_clone(&self) -> Result<Self> {
        Ok(Self { patches: memory::copied(&self.patches)?, ..*self })
    }
}

/// The two lengths against which a change to a model is judged. A refinement keeps them.
#[derive(Clone, Copy, Debug)]
struct Scale {
    /// The largest diameter of a patch.
    diameter: f64,
    /// How far the rounding of one refinement may move a point.
    rounding: f64,
}

impl Scale {
    /// The scale of a model of `patches`.
    fn of(patches: &[&Patch]) -> Result<Self> {
        let mut scale = Self { diameter: 0.0, rounding: 0.0 };
        for patch in patches {
            scale.diameter = scale.diameter.max(patch.net().diameter());
            scale.rounding = scale.rounding.max(BoundingBox::of_net(patch.net())?.floor());
        }
        Ok(scale)
    }
}

impl Multipatch {
    /// The model of `patches`, if they are watertight under `topology`. No model is made otherwise.
    fn checked(
        patches: Vec<Patch>,
        topology: Topology,
        scale: Scale,
        error_bound: f64,
        origin: Origin,
    ) -> Result<Self> {
        let net_sizes = grid::net_sizes(&patches)?;
        watertight::check(&patches, &net_sizes, &topology)?;
        let numbering = Numbering::new(&topology.points, net_sizes)?;
        Ok(Self {
            patches,
            topology,
            numbering,
            scale,
            error_bound,
            origin,
            contacts: OnceLock::new(),
        })
    }

    /// The patches, in their given order, each on its own domains and in its own orientation.
    pub fn patches(&self) -> &[Patch] {
        &self.patches
    }

    /// For each patch, the index of the given patch that it is, or is a part of, on the same
    /// parameters. Only [`sew`](Self::sew) splits patches or leaves them out.
    pub fn origins(&self) -> &[usize] {
        &self.origin.patches
    }

    /// The interfaces, in the order of their first sides.
    pub fn interfaces(&self) -> &[Interface] {
        &self.topology.interfaces
    }

    /// The sides that are in no interface and are not collapsed, in order.
    pub fn boundary(&self) -> &[Side] {
        &self.topology.boundary
    }

    /// An upper bound on the distance of each patch from the one that was given, at equal parameters.
    /// Each refinement adds its rounding to that.
    pub fn error_bound(&self) -> f64 {
        self.error_bound
    }

    /// The number of distinct points.
    pub fn point_count(&self) -> usize {
        self.numbering.count()
    }

    /// The number of each point of one patch, in the order of its net. Points with one number are equal
    /// bit for bit.
    pub fn numbering(&self, patch: usize) -> Result<Vec<usize>> {
        self.patch(patch)?;
        self.numbering.of_patch(patch, &self.topology.points)
    }

    /// The patch at the caller's index, or an error if there is none.
    pub(crate) fn patch(&self, index: usize) -> Result<&Patch> {
        let rule = "below the number of patches";
        self.patches
            .get(index)
            .ok_or_else(|| Cause::Choice { name: "the patch", value: index, rule }.into())
    }
}
