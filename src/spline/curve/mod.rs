//! Curves, one operation a file.

mod arrays;
mod coarsen;
mod compatible;
mod evaluate;
mod insert;
mod join;
mod pieces;
mod refine;
mod reshape;

pub(crate) use arrays::{CallerArrays, checked_sizes, insert_knot_unwritten, refine_sized};
pub use arrays::{Sizes, elevate_refine_into, elevate_refine_sizes, insert_knot_into};

use crate::basis::Basis;
use crate::operations::bundle::DirectionView;
use crate::storage::net::Net;
use crate::storage::{BasisSize, Storage};
use crate::support::error::Result;
use crate::support::limits::DEFAULT_MAX_VALUES;
use std::fmt;

/// A valid B-spline or NURBS curve of any dimension. It never changes: operations return new
/// curves.
///
/// ```
/// use bsrefine::{Basis, Curve, Net};
///
/// let knots = [0.0, 0.0, 0.0, 1.0, 1.0, 1.0];
/// let arch = Curve::new(Basis::new(2, &knots), Net::new(2, &[0.0, 0.0, 1.0, 2.0, 2.0, 0.0]))?;
/// assert_eq!(arch.evaluate(&[0.5], 0)?, [1.0, 1.0]);
/// # Ok::<(), bsrefine::Error>(())
/// ```
#[derive(Clone)]
pub struct Curve(pub(crate) Storage);

impl Curve {
    /// Checks and copies a curve. For the arrays of a file, see [`from_stored`](Self::from_stored).
    pub fn new(basis: Basis<'_>, net: Net<'_>) -> Result<Self> {
        let check = || {
            check_counts(basis, net, DEFAULT_MAX_VALUES)?;
            basis.validate()?;
            net.check_values(&[basis])
        };
        let extreme = check().map_err(|error| error.of_strict_constructor(net.weights))?;
        Storage::copy_of(&[basis], net, extreme).map(Self)
    }

    /// The degree and knots.
    #[inline]
    pub fn basis(&self) -> Basis<'_> {
        self.0.basis(0)
    }

    /// The control points and weights.
    #[inline]
    pub fn net(&self) -> Net<'_> {
        self.0.net()
    }

    /// A copy, or an error where `clone` would abort for lack of memory.
    pub fn try_clone(&self) -> Result<Self> {
        self.0.try_clone().map(Self)
    }

    /// The curve's one direction, on which operations are written.
    pub(crate) fn along(&self) -> DirectionView<'_> {
        DirectionView { storage: &self.0, direction: 0 }
    }
}

/// Checks the counts and the size of a curve. It reads no value, so it is safe on arrays that are
/// shorter than their counts say.
#[inline(always)]
fn check_counts(basis: Basis<'_>, net: Net<'_>, max_values: usize) -> Result<()> {
    basis.check_point_count(net.check_shape()?)?;
    BasisSize::measure(&[basis.into()], net, max_values).map(drop)
}

impl PartialEq for Curve {
    fn eq(&self, other: &Self) -> bool {
        self.basis() == other.basis() && self.net() == other.net()
    }
}

impl fmt::Debug for Curve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Curve").field("basis", &self.basis()).field("net", &self.net()).finish()
    }
}
