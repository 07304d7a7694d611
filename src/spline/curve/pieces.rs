//! Bézier pieces, splitting and trimming.

use super::Curve;
use crate::operations::cutting::BezierPieces;
use crate::support::error::Result;
use crate::support::options::Options;

impl Curve {
    /// One Bézier piece for each span. Where the curve is continuous, neighbours share their end
    /// point bit for bit.
    pub fn bezier_pieces(&self) -> Result<BezierPieces> {
        self.along().bezier_pieces()
    }

    /// The clamped pieces between `parameters`, in order along the curve, each on its own part of
    /// the domain. The parameters come in any order; repeats and the ends of the domain make no
    /// further piece.
    pub fn split(&self, parameters: &[f64], options: &Options) -> Result<Vec<Self>> {
        self.along().split(parameters, options, Self)
    }

    /// The clamped curve on `start..=end`. On a periodic curve the interval may reach up to one
    /// period beyond the domain on either side, and so cross the seam.
    pub fn trim(&self, start: f64, end: f64, options: &Options) -> Result<Self> {
        self.along().trim(start, end, options).map(Self)
    }
}
