//! Degree elevation and knot insertion, in one pass.

use super::Curve;
use crate::basis::{Refinement, Target};
use crate::kernel;
use crate::storage::UnwrittenStorage;
use crate::support::error::Result;
use crate::support::options::Options;

impl Curve {
    /// Raises the degree and inserts knots, in one pass.
    ///
    /// Against exact arithmetic, every coordinate is within 1e-14 times the largest of the source,
    /// and weights have a relative error of at most 1e-14.
    ///
    /// ```
    /// # use bsrefine::{Basis, Curve, Net, Options, Refinement};
    /// let line = Curve::new(Basis::new(1, &[0.0, 0.0, 1.0, 1.0]), Net::new(1, &[0.0, 8.0]))?;
    /// let fine = line.elevate_refine(Refinement::new(1, &[0.5]), &Options::new())?;
    /// assert_eq!(fine.basis().knots, [0.0, 0.0, 0.0, 0.5, 1.0, 1.0, 1.0]);
    /// assert_eq!(fine.net().points, [0.0, 2.0, 6.0, 8.0]);
    /// # Ok::<(), bsrefine::Error>(())
    /// ```
    #[inline]
    pub fn elevate_refine(&self, refinement: Refinement<'_>, options: &Options) -> Result<Self> {
        match Target::usual(self.basis(), refinement, options) {
            Some(target) => self.refine_to(target),
            None => self.refine_in_general(refinement, options),
        }
    }

    /// [`elevate_refine`](Self::elevate_refine) for any ends, and for knots that need sorting or moving.
    #[inline(never)]
    fn refine_in_general(&self, refinement: Refinement<'_>, options: &Options) -> Result<Self> {
        let values_per_knot = self.net().values_per_point();
        let mut scratch = Vec::new();
        self.refine_to(Target::new(
            self.basis(),
            refinement,
            values_per_knot,
            options,
            &mut scratch,
        )?)
    }

    /// Allocates the result that `target` describes, and computes it.
    #[inline(always)]
    fn refine_to(&self, target: Target<'_>) -> Result<Self> {
        let net = self.net();
        let options = target.options;
        let mut blank = UnwrittenStorage::new(&[(&target).into()], net, options.max_values)?;
        let (knots, mut out) = blank.parts();
        kernel::refine::curve(&target, &net, knots, &mut out)?;
        // SAFETY: the kernel has written it all.
        let storage = unsafe { blank.written() };
        Ok(Self(storage.finish(self.0.is_extreme() || options.has_outer_knots())))
    }
}
