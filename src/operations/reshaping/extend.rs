//! The end spans' polynomials, carried on.

use crate::basis::{Basis, Nesting, check_domain, clamped_knots};
use crate::operations::bundle::DirectionView;
use crate::storage::Storage;
use crate::support::error::{ReshapingCause, Result};
use crate::support::options::Options;

impl DirectionView<'_> {
    pub(crate) fn extend(&self, start: f64, end: f64, options: &Options) -> Result<Storage> {
        check_domain(start, end)?;
        let (basis, (a, b)) = (self.basis(), self.basis().domain());
        if start > a || end < b {
            return Err(ReshapingCause::Narrower { found: (start, end), needed: (a, b) }.into());
        }
        let knots = clamped_knots(
            basis.degree,
            (start, end),
            basis.knots[basis.interior()].iter().copied(),
        )?;
        let target = Basis::new(basis.degree, &knots);
        self.measure(target.into(), options.max_values)?;
        // An output with a new end among its knots is a blossom beyond its span.
        let (count, order) = (target.point_count(), basis.degree + 1);
        let convex = order..(count - basis.degree).max(order);
        let wider = self
            .gather()?
            .refined(&Nesting { source: basis, target, convex, distinct: count }, options.cpu())?;
        self.store(target, wider.net(), options)
    }
}
