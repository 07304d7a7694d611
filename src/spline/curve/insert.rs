//! Inserting one knot.

use super::Curve;
use crate::kernel::boehm;
use crate::storage::{BasisSize, UnwrittenStorage};
use crate::support::error::Result;
use crate::support::limits::{DEFAULT_MAX_VALUES, MAX_ORDER};
use crate::support::options::DEFAULTS;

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
    #[inline]
    pub fn insert_knot(&self, knot: f64, times: usize) -> Result<Self> {
        let basis = self.basis();
        let net = self.net();
        let (start, end) = basis.domain();
        // One knot inside the domain is the usual call. It is mostly copying, and on a small curve
        // the general planning would take as long again.
        if times == 1 && start < knot && knot < end && !basis.wraps() {
            let size = BasisSize { knot_count: basis.knots.len() + 1, ..basis.into() };
            let mut blank = UnwrittenStorage::new(&[size], net, DEFAULT_MAX_VALUES)?;
            let (knots, mut out) = blank.parts();
            if boehm::insert(&basis, &[knot], &net, knots, &mut out) {
                // SAFETY: the kernel has written it all.
                return Ok(Self(unsafe { blank.written() }.finish(self.0.is_extreme())));
            }
        }
        self.insert_in_general(knot, times)
    }

    /// [`insert_knot`](Self::insert_knot) for any number of times, any ends, and bad arguments.
    #[inline(never)]
    fn insert_in_general(&self, knot: f64, times: usize) -> Result<Self> {
        self.elevate_refine(self.basis().repeated(knot, times, &[knot; MAX_ORDER])?, &DEFAULTS)
    }
}
