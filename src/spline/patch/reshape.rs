//! Exact changes of the parameters, the directions and the extent.

use super::Patch;
use crate::operations::reshaping;
use crate::spline::curve::Curve;
use crate::support::error::Result;
use crate::support::options::Options;

/// A patch with one parameter held.
#[derive(Clone, Debug, PartialEq)]
pub enum Slice {
    /// An isocurve of a surface.
    Curve(Curve),
    /// A section of a volume.
    Patch(Patch),
}

impl Patch {
    /// [`Curve::reverse`] along `direction`.
    pub fn reverse(&self, direction: usize) -> Result<Self> {
        self.along(direction)?.reverse().map(Self)
    }

    /// [`Curve::with_domain`] along `direction`.
    pub fn with_domain(&self, direction: usize, start: f64, end: f64) -> Result<Self> {
        self.along(direction)?.with_domain(start, end).map(Self)
    }

    /// [`Curve::move_seam`] along `direction`.
    pub fn move_seam(&self, direction: usize, parameter: f64, options: &Options) -> Result<Self> {
        self.along(direction)?.move_seam(parameter, options).map(Self)
    }

    /// [`Curve::extend`] along `direction`.
    pub fn extend(
        &self,
        direction: usize,
        start: f64,
        end: f64,
        options: &Options,
    ) -> Result<Self> {
        self.along(direction)?.extend(start, end, options).map(Self)
    }

    /// [`Curve::derivative`] along `direction`.
    pub fn derivative(&self, direction: usize) -> Result<Self> {
        self.along(direction)?.derivative().map(Self)
    }

    /// The patch whose direction `i` is direction `order[i]` of this one. `[1, 0]` transposes a surface.
    pub fn permute(&self, order: &[usize]) -> Result<Self> {
        reshaping::permute(&self.0, order).map(Self)
    }

    /// The patch with `direction` held at `parameter`. At a clamped end it has the bits of the boundary.
    pub fn slice(&self, direction: usize, parameter: f64) -> Result<Slice> {
        let slice = self.along(direction)?.slice(parameter)?;
        Ok(if slice.basis_count() == 1 {
            Slice::Curve(Curve(slice))
        } else {
            Slice::Patch(Self(slice))
        })
    }
}
