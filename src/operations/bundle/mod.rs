//! One direction of a curve or a patch.
//!
//! Along a direction, a patch is a bundle of curves on one basis, and a curve is a bundle of one.
//! An operation that is written for a bundle therefore serves curves, surfaces and volumes.

mod bounding_box;
mod loop_sizes;
mod periodic;
mod refine;
mod view;

pub(crate) use bounding_box::{BoundingBox, FLOORS_IN_NOISE, power_of_two_below};
pub(crate) use loop_sizes::{LoopSizes, for_kind};
pub(crate) use periodic::KnotColumn;
pub(crate) use view::DirectionView;

use crate::basis::Basis;
use crate::storage::net::{Net, NetMut};
use crate::storage::unwritten::UnwrittenNet;
use crate::support::error::Result;
use crate::support::{check, memory};
use std::ops::Range;

/// `width` curves on one basis. A column holds one control point of each.
pub(crate) struct Bundle {
    pub(crate) degree: usize,
    pub(crate) periodic: bool,
    pub(crate) knots: Vec<f64>,
    pub(crate) width: usize,
    pub(crate) dim: usize,
    pub(crate) points: Vec<f64>,
    /// Empty for polynomial curves.
    pub(crate) weights: Vec<f64>,
}

impl Bundle {
    /// The sizes that loops over this bundle depend on.
    #[inline]
    pub(crate) fn kind(&self) -> LoopSizes {
        LoopSizes {
            degree: self.degree,
            width: self.width,
            dim: self.dim,
            rational: !self.weights.is_empty(),
        }
    }

    /// `width` curves on `basis`, with points of the kind of `like` that are all zero.
    pub(crate) fn blank(basis: Basis<'_>, width: usize, like: Net<'_>) -> Result<Self> {
        let mut blank = Self::zeros(basis.degree, basis.knots.len(), width, like)?;
        blank.knots.copy_from_slice(basis.knots);
        Ok(Self { periodic: basis.periodic, ..blank })
    }

    /// As [`blank`](Self::blank), open and with the knots zero too.
    pub(crate) fn zeros(
        degree: usize,
        knot_count: usize,
        width: usize,
        like: Net<'_>,
    ) -> Result<Self> {
        let count = (knot_count - degree - 1).saturating_mul(width);
        let values = check::size("the result", count.saturating_mul(like.dim), usize::MAX)?;
        Ok(Self {
            degree,
            periodic: false,
            knots: memory::filled(knot_count, 0.0)?,
            width,
            dim: like.dim,
            points: memory::filled(values, 0.0)?,
            weights: memory::filled(like.weights.map_or(0, |_| count), 0.0)?,
        })
    }

    #[inline]
    pub(crate) fn basis(&self) -> Basis<'_> {
        Basis { degree: self.degree, knots: &self.knots, periodic: self.periodic }
    }

    /// The points of every column, one column after another.
    #[inline]
    pub(crate) fn net(&self) -> Net<'_> {
        Net {
            dim: self.dim,
            points: &self.points,
            weights: (!self.weights.is_empty()).then_some(&self.weights),
        }
    }

    pub(crate) fn net_mut(&mut self) -> NetMut<'_> {
        NetMut { dim: self.dim, points: &mut self.points, weights: &mut self.weights }
    }

    /// The net, to be written anew.
    #[inline]
    pub(crate) fn as_output(&mut self) -> UnwrittenNet<'_> {
        UnwrittenNet::over(self.dim, &mut self.points, &mut self.weights)
    }

    /// The points of the columns in `range`.
    #[inline]
    pub(crate) fn columns(&self, range: Range<usize>) -> Net<'_> {
        self.net().slice(range.start * self.width..range.end * self.width)
    }

    pub(crate) fn first_column(&self) -> Net<'_> {
        self.columns(0..1)
    }

    pub(crate) fn last_column(&self) -> Net<'_> {
        let count = self.basis().point_count();
        self.columns(count - 1..count)
    }

    /// A copy, or an error if there is no memory for one.
    pub(crate) fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            knots: memory::copied(&self.knots)?,
            points: memory::copied(&self.points)?,
            weights: memory::copied(&self.weights)?,
            ..*self
        })
    }

    /// Copies column `from` of `source` to column `to`.
    #[inline]
    pub(crate) fn put_column(&mut self, to: usize, source: &Self, from: usize) {
        let width = self.width;
        self.as_output().put_run(to * width, source.net(), from * width, width);
    }

    /// The bundle on `basis` whose column `i` is column `from(i)` of this one.
    pub(crate) fn pick(&self, basis: Basis<'_>, from: impl Fn(usize) -> usize) -> Result<Self> {
        let mut picked = Self::blank(basis, self.width, self.net())?;
        for i in 0..basis.point_count() {
            picked.put_column(i, self, from(i));
        }
        Ok(picked)
    }
}
