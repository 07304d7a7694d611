//! The same spline on a finer hierarchy.

use super::Hierarchy;
use super::coefficients::{Coefficients, PointList, RowList};
use crate::plan::Csr;
use crate::storage::net::{Net, NetMut};
use crate::support::error::{Error, HierarchyCause, Result};
use crate::support::memory;

/// Control points that a call has made.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Points {
    /// Cartesian coordinates, interleaved.
    pub points: Vec<f64>,
    /// Their weights, if the spline is rational.
    pub weights: Option<Vec<f64>>,
}

impl Hierarchy {
    /// The control points on `finer`, which contains this hierarchy, of the spline that has `net` here.
    pub fn prolong(&self, finer: &Self, net: Net<'_>) -> Result<Points> {
        let is_extreme = self.check_net(net)?;
        let mut list = self.coefficients_on(finer, &PointList::new(net))?;
        NetMut { dim: net.dim, points: &mut list.points, weights: &mut list.weights }
            .keep_in_range(is_extreme);
        Ok(Points { points: list.points, weights: net.weights.map(|_| list.weights) })
    }

    /// The matrix of [`prolong`](Self::prolong), with a row for each function of `finer`. For a rational
    /// spline it acts on homogeneous points.
    pub fn prolongation(&self, finer: &Self) -> Result<Csr> {
        Ok(self.coefficients_on(finer, &RowList::new(0)?)?.matrix)
    }

    /// The coefficient of each function of `finer`, for the spline of which `spline` is an empty list.
    fn coefficients_on<C: Coefficients>(&self, finer: &Self, spline: &C) -> Result<C> {
        self.check_contained_in(finer)?;
        let wanted = memory::collect(finer.levels.iter().map(|level| &level.functions.owners))?;
        let mut list = spline.empty(finer.function_count())?;
        self.descend(&wanted, spline, |level, expansion| {
            expansion.copy_to(&mut list, wanted[level].segments())
        })?;
        Ok(list)
    }

    /// Checks that `finer` has the same bases, and has split every cell that is split here.
    fn check_contained_in(&self, finer: &Self) -> Result<()> {
        self.spaces.check_same(&finer.spaces)?;
        for (level, coarse) in self.levels.iter().enumerate() {
            let missing = coarse.split.without(finer.split(level))?;
            if !missing.is_empty() {
                let directions = self.spaces.directions();
                let cell = missing.member(0);
                let error =
                    Error::from(HierarchyCause::NotSplit { level, spans: cell.along, directions });
                return Err(if self.spaces.is_model() {
                    error.at("patch", cell.patch)
                } else {
                    error
                });
            }
        }
        Ok(())
    }
}
