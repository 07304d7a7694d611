//! Knot insertion and degree elevation.

use super::Curve;
use crate::basis::{Refinement, Target};
use crate::error::Result;
use crate::kernel;
use crate::limits::MAX_ORDER;
use crate::net::{Net, NetMut};
use crate::options::{DEFAULTS, Options};
use crate::storage::Storage;

impl Curve {
    /// Inserts `knot` `times` times, by Boehm's rule. Points that it does not affect keep their
    /// bits.
    ///
    /// ```
    /// # use bsrefine::{Basis, Curve, Net};
    /// let line = Curve::new(Basis::new(1, &[0.0, 0.0, 1.0, 1.0]), Net::new(1, &[0.0, 8.0]))?;
    /// assert_eq!(line.insert_knot(0.25, 1)?.net().points, [0.0, 2.0, 8.0]);
    /// # Ok::<(), bsrefine::Error>(())
    /// ```
    pub fn insert_knot(&self, knot: f64, times: usize) -> Result<Self> {
        self.elevate_refine(self.basis().repeated(knot, times, &[knot; MAX_ORDER])?, &DEFAULTS)
    }

    /// Raises the degree and inserts knots, in one pass.
    ///
    /// Against exact arithmetic, every coordinate is within 1e-14 times the largest of the source,
    /// and every weight within 1e-14 of itself.
    ///
    /// ```
    /// # use bsrefine::{Basis, Curve, Net, Options, Refinement};
    /// let line = Curve::new(Basis::new(1, &[0.0, 0.0, 1.0, 1.0]), Net::new(1, &[0.0, 8.0]))?;
    /// let fine = line.elevate_refine(Refinement::new(1, &[0.5]), &Options::new())?;
    /// assert_eq!(fine.basis().knots, [0.0, 0.0, 0.0, 0.5, 1.0, 1.0, 1.0]);
    /// assert_eq!(fine.net().points, [0.0, 2.0, 6.0, 8.0]);
    /// # Ok::<(), bsrefine::Error>(())
    /// ```
    pub fn elevate_refine(&self, refinement: Refinement<'_>, options: &Options) -> Result<Self> {
        let (net, mut scratch) = (self.net(), Vec::new());
        let target = Target::new(self.basis(), refinement, options, &mut scratch)?;
        let mut storage = Storage::new(&[(&target).into()], net, options.max_values)?;
        let (knots, mut out) = storage.parts_mut();
        write(&target, net, knots, &mut out)?;
        Ok(Self(storage))
    }
}

/// Writes a refinement. Only extrapolation can fail once the knots are written.
#[inline(always)]
pub(super) fn write<'a>(
    target: &Target<'a>,
    net: Net<'_>,
    knots: &'a mut [f64],
    out: &mut NetMut<'_>,
) -> Result<()> {
    let nesting = target.write(knots)?;
    kernel::refine::points(target, &nesting, &net, out);
    if nesting.is_convex() { Ok(()) } else { out.as_net().check_result() }
}
