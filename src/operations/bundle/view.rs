//! Between the stored layout and a bundle.

use super::Bundle;
use crate::basis::Basis;
use crate::storage::net::Net;
use crate::storage::unwritten::UnwrittenNet;
use crate::storage::{BasisSize, Storage, per_direction};
use crate::support::error::Result;
use crate::support::limits::MAX_BASES;
use crate::support::options::Options;

/// One direction of a curve or a patch.
#[derive(Clone, Copy)]
pub(crate) struct DirectionView<'a> {
    pub(crate) storage: &'a Storage,
    pub(crate) direction: usize,
}

impl<'a> DirectionView<'a> {
    pub(crate) fn basis(&self) -> Basis<'a> {
        self.storage.basis(self.direction)
    }

    /// How many points apart neighbours along the direction are.
    pub(crate) fn stride(&self) -> usize {
        self.storage.stride(self.direction)
    }

    /// How many lines the later directions make. A line is a stretch of the net that runs once along
    /// this direction.
    pub(crate) fn line_count(&self) -> usize {
        self.storage.bases().skip(self.direction + 1).map(|basis| basis.point_count()).product()
    }

    /// The number of curves that run along the direction.
    pub(crate) fn width(&self) -> usize {
        self.stride() * self.line_count()
    }

    /// Whether any two neighbours along the direction differ in weight.
    pub(crate) fn weights_vary(&self) -> bool {
        let weights = self.storage.net().weights.unwrap_or_default();
        let stride = self.stride();
        let mut lines = weights.chunks(stride * self.basis().point_count());
        lines.any(|line| line[stride..] != line[..line.len() - stride])
    }

    /// A copy of the spline as a bundle along the direction.
    pub(crate) fn gather(&self) -> Result<Bundle> {
        let basis = self.basis();
        let net = self.storage.net();
        let mut bundle = Bundle::blank(basis, self.width(), net)?;
        transpose(
            net,
            self.line_count(),
            basis.point_count(),
            self.stride(),
            &mut bundle.as_output(),
        );
        Ok(bundle)
    }

    /// Writes the columns of a bundle in the stored layout.
    pub(crate) fn scatter(&self, columns: Net<'_>, out: &mut UnwrittenNet<'_>) {
        let count = columns.point_count() / self.width();
        transpose(columns, count, self.line_count(), self.stride(), out);
    }

    /// The basis of each direction, with `basis` in this one.
    pub(crate) fn bases_with<'b>(&self, basis: Basis<'b>) -> [Basis<'b>; MAX_BASES]
    where
        'a: 'b,
    {
        per_direction(self.storage.basis_count(), |i| {
            if i == self.direction { basis } else { self.storage.basis(i) }
        })
    }

    /// The number of values in the spline with `basis` in this direction, if the limit allows it.
    pub(crate) fn checked_size(&self, basis: BasisSize, max_values: usize) -> Result<usize> {
        let count = self.storage.basis_count();
        let size =
            |i: usize| if i == self.direction { basis } else { self.storage.basis(i).into() };
        let sizes = per_direction(count, size);
        let (_, values) = BasisSize::measure(&sizes[..count], self.storage.net(), max_values)?;
        Ok(values)
    }

    /// The spline with `basis` and `columns` in this direction.
    pub(crate) fn store(
        &self,
        basis: Basis<'_>,
        columns: Net<'_>,
        options: &Options,
    ) -> Result<Storage> {
        let bases = &self.bases_with(basis)[..self.storage.basis_count()];
        let mut storage = Storage::zeros_on(bases, columns, options.max_values)?;
        let (_, mut net) = storage.as_output();
        self.scatter(columns, &mut net);
        Ok(storage.finish(true))
    }
}

/// Swaps the two outer indices of `net`, which is `outer` by `middle` by `inner` points.
fn transpose(net: Net<'_>, outer: usize, middle: usize, inner: usize, out: &mut UnwrittenNet<'_>) {
    if outer == 1 || middle == 1 {
        return out.put(0, net);
    }
    for i in 0..outer {
        for j in 0..middle {
            out.put_run((j * outer + i) * inner, net, (i * middle + j) * inner, inner);
        }
    }
}
