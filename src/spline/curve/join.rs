//! Joining curves, and closing one.

use super::Curve;
use crate::operations::gate::Approximation;
use crate::operations::joining;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::options::Options;

impl Curve {
    /// One curve from `curves` in order: the inverse of [`split`](Self::split).
    ///
    /// The first keeps its domain, and each next is shifted to follow it. Degrees are raised and
    /// weights scaled to match. Ends within `tolerance` are welded, and each joint is made as smooth as
    /// it allows. A wider gap is an error.
    ///
    /// ```
    /// # use bsrefine::{Basis, Curve, Net, Options};
    /// let line = Curve::new(Basis::new(1, &[0.0, 0.0, 1.0, 1.0]), Net::new(1, &[0.0, 8.0]))?;
    /// let halves = line.split(&[0.5], &Options::new())?;
    /// assert_eq!(Curve::join(&[&halves[0], &halves[1]], 1e-9, &Options::new())?.result, line);
    /// # Ok::<(), bsrefine::Error>(())
    /// ```
    pub fn join(
        curves: &[&Self],
        tolerance: f64,
        options: &Options,
    ) -> Result<Approximation<Self>> {
        let items = memory::collect(curves.iter().map(|curve| curve.along()))?;
        Ok(joining::join(&items, tolerance, options)?.map(Self))
    }

    /// The periodic form of a curve that is closed within `tolerance`, with its seam as smooth as
    /// that allows. An open curve is an error.
    pub fn make_periodic(&self, tolerance: f64, options: &Options) -> Result<Approximation<Self>> {
        Ok(self.along().make_periodic(tolerance, options)?.map(Self))
    }
}
