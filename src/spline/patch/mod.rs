//! Tensor-product patches, one operation a file.

mod along;
mod evaluate;
mod refine;
mod reshape;

pub use reshape::Slice;

use crate::basis::Basis;
use crate::storage::net::Net;
use crate::storage::{BasisSize, Storage, per_direction};
use crate::support::check;
use crate::support::error::{Cause, Result};
use crate::support::limits::DEFAULT_MAX_VALUES;
use std::fmt;

/// A valid tensor-product B-spline or NURBS: a surface with two bases, a volume with three. It
/// never changes: operations return new patches.
///
/// ```
/// use bsrefine::{Basis, Net, Options, Patch, Refinement};
///
/// let line = Basis::new(1, &[0.0, 0.0, 1.0, 1.0]);
/// let saddle = Patch::new(&[line, line], Net::new(1, &[0.0, 1.0, 1.0, 0.0]))?;
/// let halves = line.uniform_knots(2)?;
/// let fine = saddle.elevate_refine(&[Refinement::new(1, &halves); 2], &Options::new())?;
/// assert_eq!(fine.net().point_count(), 16);
/// # Ok::<(), bsrefine::Error>(())
/// ```
#[derive(Clone)]
pub struct Patch(pub(crate) Storage);

impl Patch {
    /// Checks and copies a patch with one to three bases. The first direction runs fastest.
    pub fn new(bases: &[Basis<'_>], net: Net<'_>) -> Result<Self> {
        let extreme =
            Self::check(bases, net).map_err(|error| error.of_strict_constructor(net.weights))?;
        Storage::copy_of(bases, net, extreme).map(Self)
    }

    /// Checks a patch, counts before values, and says whether its net [is extreme](Net::is_extreme).
    fn check(bases: &[Basis<'_>], net: Net<'_>) -> Result<bool> {
        check::basis_count(bases.len())?;
        let found = net.check_shape()?;
        check_each(bases, |basis| check::degree(basis.degree).map(drop))?;
        // The points that a basis would have if its knots were in the short form.
        let short_count = |basis: &Basis<'_>| (basis.knots.len() + 1).saturating_sub(basis.degree);
        if bases.iter().map(short_count).fold(1, usize::saturating_mul) == found {
            check_each(bases, |basis| basis.refuse_other_forms(short_count(basis)))?;
        }
        check_each(bases, |basis| basis.check_knot_count())?;
        let sizes = per_direction(bases.len(), |i| BasisSize::from(bases[i]));
        let (needed, _) = BasisSize::measure(&sizes[..bases.len()], net, DEFAULT_MAX_VALUES)?;
        check::count("point_count", found, needed)?;
        check_each(bases, |basis| basis.validate())?;
        net.check_values(bases)
    }

    /// The basis of each direction.
    pub fn bases(&self) -> impl ExactSizeIterator<Item = Basis<'_>> + Clone {
        self.0.bases()
    }

    /// The basis of one direction, counted from 0.
    pub fn basis(&self, direction: usize) -> Result<Basis<'_>> {
        if direction >= self.0.basis_count() {
            return Err(Cause::Choice {
                name: "direction",
                value: direction,
                rule: "below the number of bases",
            }
            .into());
        }
        Ok(self.0.basis(direction))
    }

    /// The control points and weights.
    pub fn net(&self) -> Net<'_> {
        self.0.net()
    }

    /// A copy, or an error where `clone` would abort for lack of memory.
    pub fn try_clone(&self) -> Result<Self> {
        self.0.try_clone().map(Self)
    }
}

/// Runs `check` on each of `bases`, and names the direction of the first that fails.
fn check_each(bases: &[Basis<'_>], check: impl Fn(&Basis<'_>) -> Result<()>) -> Result<()> {
    for (direction, basis) in bases.iter().enumerate() {
        check(basis).map_err(|error| error.at("direction", direction))?;
    }
    Ok(())
}

impl PartialEq for Patch {
    fn eq(&self, other: &Self) -> bool {
        self.bases().eq(other.bases()) && self.net() == other.net()
    }
}

impl fmt::Debug for Patch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Patch")
            .field("bases", &self.bases().collect::<Vec<_>>())
            .field("net", &self.net())
            .finish()
    }
}
