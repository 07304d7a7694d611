//! The one place where a result is measured against its original, and held to the tolerance.
//!
//! A search that changes one direction opens a [`Gate`] on the original bundle. The gate turns each
//! candidate into a [`Measured`], which the search may inspect but cannot alter, and releases the
//! one that the search chooses. Any other change is measured whole, by [`measure`].
//!
//! Either way the measurement is a [`Bound`]. Only this module can make one, and only a bound can
//! become an [`Approximation`]. A model takes the value of its bounds. The exceptions to
//! measuring are argued where they stand: in `bound.rs`, `joining/seam.rs`, `convert/stored/falls.rs`
//! and `multipatch/refine.rs`.

mod approximation;
mod bound;
mod brackets;
mod distance;
mod pieces;
mod reference;
mod slab;
mod splines;

pub use approximation::{Approximation, Removal};
pub(crate) use bound::Bound;
pub(crate) use distance::Distance;
pub(crate) use pieces::{PiecewiseComparison, RowDistance, common_breaks};
pub(crate) use reference::Reference;
pub(crate) use splines::measure;

use crate::operations::bundle::{BoundingBox, Bundle, DirectionView};
use crate::storage::Storage;
use crate::support::error::Result;
use crate::support::options::Options;

/// An original bundle, and how far a result may be from it.
pub(crate) struct Gate<'a> {
    original: &'a Bundle,
    tolerance: f64,
    bounding_box: BoundingBox,
    options: &'a Options,
}

/// A changed bundle, with its distance from the original of the gate that measured it.
pub(crate) struct Measured {
    bundle: Bundle,
    distance: Distance,
}

impl Measured {
    pub(crate) fn bundle(&self) -> &Bundle {
        &self.bundle
    }

    /// The bound on each part of the domain.
    pub(crate) fn distance(&self) -> &Distance {
        &self.distance
    }

    /// The bound on the whole domain.
    pub(crate) fn bound(&self) -> Bound {
        Bound::measured(self.distance.largest())
    }

    /// Gives up the measurement, so that the bundle can be changed further.
    pub(crate) fn into_bundle(self) -> Bundle {
        self.bundle
    }
}

impl<'a> Gate<'a> {
    /// A gate for results within `tolerance` of `original`. The caller has checked the tolerance.
    pub(crate) fn new(original: &'a Bundle, tolerance: f64, options: &'a Options) -> Result<Self> {
        Ok(Self { original, tolerance, bounding_box: BoundingBox::of(original)?, options })
    }

    pub(crate) fn original(&self) -> &'a Bundle {
        self.original
    }

    pub(crate) fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The bounding box of the original.
    pub(crate) fn bounding_box(&self) -> &BoundingBox {
        &self.bounding_box
    }

    pub(crate) fn options(&self) -> &'a Options {
        self.options
    }

    /// Measures `changed`, which has the original's domain, width and dimension, and at most its
    /// degree.
    pub(crate) fn measure(&self, changed: Bundle) -> Result<Measured> {
        self.measure_in_parts(changed, 1)
    }

    /// As [`measure`](Self::measure), with each span of `changed` compared in `parts` parts. More
    /// parts give a tighter bound.
    pub(crate) fn measure_in_parts(&self, changed: Bundle, parts: usize) -> Result<Measured> {
        let reference = self.reference(changed.basis(), changed.basis().cuts(parts))?;
        let matrix = reference.matrix_from(changed.basis())?;
        reference.measure(&matrix, changed, &[])
    }

    /// The original itself as a candidate, at a distance of 0.
    pub(crate) fn unchanged(&self) -> Result<Measured> {
        let distance = Distance::zero(self.original.basis())?;
        Ok(Measured { bundle: self.original.try_clone()?, distance })
    }

    /// Whether `candidate` is within the tolerance.
    pub(crate) fn admits(&self, candidate: &Measured) -> bool {
        candidate.bound().is_within(self.tolerance)
    }

    /// The spline of `view` with `candidate` in its direction, and the bound. It fails unless the
    /// gate [admits](Self::admits) the candidate.
    pub(crate) fn release(
        &self,
        view: DirectionView<'_>,
        candidate: &Measured,
    ) -> Result<Approximation<Storage>> {
        let bundle = candidate.bundle();
        let result = view.store(bundle.basis(), bundle.net(), self.options)?;
        candidate.bound().release(result, self.tolerance)
    }
}
