//! The same points under other parameters.

use crate::operations::bundle::DirectionView;
use crate::storage::{Storage, per_direction};
use crate::support::check;
use crate::support::error::{Cause, Error, Result};

impl DirectionView<'_> {
    /// The spline run backwards in this direction, over the same domain.
    pub(crate) fn reverse(&self) -> Result<Storage> {
        let knots = self.basis().mirrored()?;
        let last = self.basis().point_count() - 1;
        let spline = self.storage;
        let count = spline.basis_count();
        let strides = per_direction(count, |i| spline.stride(i));
        let bases = self.bases_with(self.basis().with_knots(&knots));
        Storage::gathered(&bases[..count], spline.net(), usize::MAX, |i, at| {
            strides[i] * if i == self.direction { last - at } else { at }
        })
    }

    /// The spline with this direction's knots mapped linearly onto `start..=end`.
    pub(crate) fn with_domain(&self, start: f64, end: f64) -> Result<Storage> {
        let knots = self.basis().mapped((start, end))?;
        let mut mapped = self.storage.try_clone()?;
        mapped.knots_mut(self.direction).copy_from_slice(&knots);
        Ok(mapped)
    }
}

/// The spline whose direction `i` is direction `order[i]` of `spline`.
pub(crate) fn permute(spline: &Storage, order: &[usize]) -> Result<Storage> {
    let count = spline.basis_count();
    check::count("the length of order", order.len(), count)?;
    if let Some(i) = (0..count).find(|&i| order[i] >= count || order[..i].contains(&order[i])) {
        let rule = "a direction that is not listed before, to make a permutation";
        return Err(Error::from(Cause::Choice { name: "the direction", value: order[i], rule })
            .at("order", i));
    }
    let bases = per_direction(count, |i| spline.basis(order[i]));
    let strides = per_direction(count, |i| spline.stride(order[i]));
    Storage::gathered(&bases[..count], spline.net(), usize::MAX, |i, at| at * strides[i])
}
