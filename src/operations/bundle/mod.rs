//! One direction of a curve or a patch, and the bound on a change to it.
//!
//! Along a direction, a patch is a bundle of curves on one basis, and a curve is a bundle of one.
//! The other directions only take convex combinations of those curves, so a bound that holds for
//! each of them holds for the patch.

mod bounding_box;
mod kind;
mod view;

pub(crate) use super::gate::Distance;
pub use super::gate::{Approximation, Removal};
pub(crate) use bounding_box::BoundingBox;
pub(crate) use kind::{LoopSizes, for_kind};
pub(crate) use view::DirectionView;

use crate::basis::{Basis, Nesting, Refinement, Target, clamped_knots, count_below, unwrap_knots};
use crate::kernel;
use crate::plan::Matrix;
use crate::storage::net::{Net, NetMut};
use crate::storage::unwritten::{self, UnwrittenNet};
use crate::support::error::Result;
use crate::support::options::Options;
use crate::support::simd::Cpu;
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
        let (knots, points) = (memory::zeros(knot_count)?, memory::zeros(values)?);
        let weights = memory::zeros(like.weights.map_or(0, |_| count))?;
        Ok(Self { degree, periodic: false, knots, width, dim: like.dim, points, weights })
    }

    #[inline]
    pub(crate) fn basis(&self) -> Basis<'_> {
        Basis { degree: self.degree, knots: &self.knots, periodic: self.periodic }
    }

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

    #[inline]
    pub(crate) fn as_output(&mut self) -> UnwrittenNet<'_> {
        UnwrittenNet::over(self.dim, &mut self.points, &mut self.weights)
    }

    /// Writes to this open bundle of one curve the refinement of `net` that it has the size of.
    pub(crate) fn put_refined(&mut self, target: &Target<'_>, net: &Net<'_>) -> Result<()> {
        let out = &mut UnwrittenNet::over(self.dim, &mut self.points, &mut self.weights);
        kernel::refine::curve(target, net, unwritten::over(&mut self.knots), out)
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

    pub(crate) fn try_clone(&self) -> Result<Self> {
        let (knots, points) = (memory::copied(&self.knots)?, memory::copied(&self.points)?);
        Ok(Self { knots, points, weights: memory::copied(&self.weights)?, ..*self })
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
        (0..basis.point_count()).for_each(|i| picked.put_column(i, self, from(i)));
        Ok(picked)
    }

    /// The curves on `target` that `matrix` makes of these.
    pub(crate) fn times(&self, matrix: &Matrix, target: Basis<'_>) -> Result<Self> {
        let mut fine = Self::blank(target, self.width, self.net())?;
        matrix.apply(0..matrix.row_count(), 1, self.width, self.net(), &mut fine.as_output());
        Ok(fine)
    }

    /// The same curves on a target that contains them.
    pub(crate) fn refined(&self, nesting: &Nesting<'_>, cpu: Cpu) -> Result<Self> {
        let mut fine = self.times(&Matrix::new(nesting, cpu)?, nesting.target)?;
        if !nesting.is_convex() {
            fine.net().check_result()?;
        }
        fine.net_mut().keep_in_range(self.net().is_extreme());
        Ok(fine)
    }

    /// As [`times`](Self::times), asking between blocks of rows whether to stop.
    pub(crate) fn times_cancellably(
        &self,
        matrix: &Matrix,
        target: Basis<'_>,
        options: &Options,
    ) -> Result<Self> {
        options.cancel.poll()?;
        self.times(matrix, target)
    }

    /// As [`refined`](Self::refined), asking as it goes whether to stop.
    pub(crate) fn refined_cancellably(
        &self,
        nesting: &Nesting<'_>,
        options: &Options,
    ) -> Result<Self> {
        options.cancel.poll()?;
        self.refined(nesting, options.cpu())
    }

    /// The same curves on a clamped target, which may cover only part of the domain.
    pub(crate) fn clamped_onto(&self, target: Basis<'_>, cpu: Cpu) -> Result<Self> {
        self.refined(&Nesting::convex(self.basis(), target), cpu)
    }

    /// The same curves with `knots` inserted, and their ends as they are.
    pub(crate) fn inserted(&self, knots: &[f64], options: &Options) -> Result<Self> {
        self.elevated(Refinement::new(0, knots), options)
    }

    /// The same curves at a higher degree, with their ends as they are.
    pub(crate) fn raised(&self, raise_by: usize, options: &Options) -> Result<Self> {
        self.elevated(Refinement::new(raise_by, &[]), options)
    }

    fn elevated(&self, refinement: Refinement<'_>, options: &Options) -> Result<Self> {
        let (plain, mut scratch) = (options.for_kernels(), Vec::new());
        let target = Target::new(self.basis(), refinement, 0, &plain, &mut scratch)?;
        check::size(
            "the result",
            target.point_count().saturating_mul(self.width * self.dim),
            options.max_values,
        )?;
        let mut knots = memory::zeros(target.knot_count)?;
        target.write(&mut knots)?;
        let nesting = &mut Nesting::convex(self.basis(), target.basis(&knots));
        target.find_extrapolation(nesting);
        self.refined(nesting, options.cpu())
    }

    /// The periodic bundle with the knots of one `period` and then its end, whose functions that start
    /// at those knots have the `columns` of this one.
    pub(crate) fn periodic_of(&self, period: &[f64], columns: &[usize]) -> Result<Self> {
        let knots = unwrap_knots(self.degree, &period[..columns.len()], period[columns.len()])?;
        self.wrapped_onto(&knots, |i| columns[i], columns.len())
    }

    /// The periodic bundle on the unwrapped `knots` whose `count` functions from the seam on have
    /// `column(i)` of this one.
    fn wrapped_onto(
        &self,
        knots: &[f64],
        column: impl Fn(usize) -> usize,
        count: usize,
    ) -> Result<Self> {
        let basis = Basis::periodic(self.degree, knots);
        basis.validate()?;
        let lead = count - count_below(knots, basis.domain().0) % count;
        self.pick(basis, |i| column((i + lead) % count))
    }

    /// This clamped bundle as a periodic one whose last column is also its first.
    pub(crate) fn with_shared_seam(&self) -> Result<Self> {
        let count = self.basis().point_count();
        self.periodic_of(&self.knots[1..=count], &memory::collect(1..count)?)
    }

    /// The same curves, open and with clamped ends.
    pub(crate) fn clamped(&self, cpu: Cpu) -> Result<Self> {
        let basis = self.basis();
        if basis.clamped() == [true; 2] {
            return Ok(Self { periodic: false, ..self.try_clone()? });
        }
        let inside = basis.knots[basis.interior()].iter().copied();
        self.clamped_onto(
            Basis::new(self.degree, &clamped_knots(self.degree, basis.domain(), inside)?),
            cpu,
        )
    }

    /// The indices of the knots that define the bundle: one period if it wraps, and otherwise all.
    /// Knot `i` goes with column `i`, whose basis function starts there.
    pub(crate) fn nodes(&self) -> Range<usize> {
        let basis = self.basis();
        let (start, end) = basis.domain();
        if basis.wraps() {
            count_below(&self.knots, start)..count_below(&self.knots, end)
        } else {
            0..self.knots.len()
        }
    }

    /// The bundle defined by `nodes`, each a knot and a column of this one, as in [`Self::nodes`].
    pub(crate) fn of_nodes(&self, nodes: &[(f64, usize)]) -> Result<Self> {
        let basis = self.basis();
        let knots = memory::collect(nodes.iter().map(|node| node.0))?;
        if !basis.wraps() {
            return self.pick(basis.with_knots(&knots), |i| nodes[i].1);
        }
        self.wrapped_onto(&basis.unwrap_alike(self.degree, &knots)?, |i| nodes[i].1, nodes.len())
    }
}
