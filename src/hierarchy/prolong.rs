//! The same spline on a finer hierarchy, or as tensor patches.

use super::Hierarchy;
use super::descent::{Coefficients, ranks_of};
use super::region::{Region, rows};
use crate::basis::{Basis, Refinement};
use crate::kernel::shares::weigh;
use crate::plan::Csr;
use crate::spline::patch::Patch;
use crate::storage::Storage;
use crate::storage::net::{Net, NetMut};
use crate::support::error::{Cause, HierarchyCause, Result};
use crate::support::limits::{DEFAULT_MAX_VALUES, MAX_BASES};
use crate::support::options::{Ends, Options};
use crate::support::{check, memory};

/// Control points that a call has made.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Points {
    /// Cartesian coordinates, interleaved.
    pub points: Vec<f64>,
    /// Their weights, if the spline is rational.
    pub weights: Option<Vec<f64>>,
}

/// Points made from those of `source`.
pub(super) struct Blends<'a> {
    source: Net<'a>,
    points: Vec<f64>,
    weights: Vec<f64>,
}

impl<'a> Blends<'a> {
    /// Room for `count` points.
    pub(super) fn new(source: Net<'a>, count: usize) -> Result<Self> {
        check::size(
            "the result",
            count.saturating_mul(source.values_per_point()),
            DEFAULT_MAX_VALUES,
        )?;
        let (points, weights) = (
            memory::with_capacity(count * source.dim)?,
            memory::with_capacity(source.weights.map_or(0, |_| count))?,
        );
        Ok(Self { source, points, weights })
    }

    pub(super) fn net(&self) -> Net<'_> {
        Net {
            dim: self.source.dim,
            points: &self.points,
            weights: self.source.weights.map(|_| &self.weights[..]),
        }
    }

    fn append(&mut self, net: Net<'_>) {
        self.points.extend_from_slice(net.points);
        self.weights.extend_from_slice(net.weights.unwrap_or_default());
    }

    /// Appends the convex combination, by `shares`, of the points of `net` at `ranks`. A coordinate that
    /// is the same in all keeps its bits.
    pub(super) fn blend(&mut self, net: Net<'_>, ranks: &[usize], shares: &mut [f64]) {
        self.weights.extend(net.weights.map(|weights| weigh(shares, |k| weights[ranks[k]])));
        self.points.extend((0..net.dim).map(|c| {
            let (value, first) = (
                |&rank: &usize| net.points[rank * net.dim + c],
                net.points[ranks[0] * net.dim + c],
            );
            let (sum, is_level) = ranks
                .iter()
                .map(value)
                .zip(&*shares)
                .fold((0.0, true), |(sum, is_level), (x, share)| {
                    (sum + share * x, is_level & (x == first))
                });
            if is_level { first } else { sum }
        }));
    }
}

impl Coefficients for Blends<'_> {
    fn next(&self, count: usize) -> Result<Self> {
        Self::new(self.source, count)
    }

    fn push_own(&mut self, number: usize) -> Result<()> {
        self.append(self.source.slice(number..number + 1));
        Ok(())
    }

    fn push_sum(&mut self, above: &Self, ranks: &[usize], shares: &mut [f64]) -> Result<()> {
        self.blend(above.net(), ranks, shares);
        Ok(())
    }
}

/// Sparse rows over the functions of the coarse hierarchy, with room to sum one.
struct SparseRows(Csr, Vec<(usize, f64)>);

impl Coefficients for SparseRows {
    fn next(&self, count: usize) -> Result<Self> {
        Ok(Self(Csr::with_rows(count)?, Vec::new()))
    }

    fn push_own(&mut self, number: usize) -> Result<()> {
        memory::extend(&mut self.1, [(number, 1.0)])?;
        self.0.push_row(&mut self.1)
    }

    fn push_sum(&mut self, above: &Self, ranks: &[usize], shares: &mut [f64]) -> Result<()> {
        for (&rank, share) in ranks.iter().zip(&*shares) {
            memory::extend(
                &mut self.1,
                above.0.row(rank).map(|(column, value)| (column, share * value)),
            )?;
        }
        self.0.push_row(&mut self.1)
    }
}

impl Hierarchy {
    /// The control points on `finer`, which contains this hierarchy, of the spline that has `net` here.
    pub fn prolong(&self, finer: &Self, net: Net<'_>) -> Result<Points> {
        let (extreme, wanted) = (self.check_net(net)?, self.functions_of(finer)?);
        let mut made = Blends::new(net, finer.function_count())?;
        self.descend(&wanted, Blends::new(net, 0)?, |level, region, own| {
            ranks_of(region, wanted[level].runs())
                .try_for_each(|ranks| ranks.map(|ranks| made.append(own.net().slice(ranks))))
        })?;
        NetMut { dim: net.dim, points: &mut made.points, weights: &mut made.weights }
            .keep_in_range(extreme);
        Ok(Points { points: made.points, weights: net.weights.map(|_| made.weights) })
    }

    /// The matrix of [`prolong`](Self::prolong), with a row for each function of `finer`. For a rational
    /// spline it acts on homogeneous points.
    pub fn prolongation(&self, finer: &Self) -> Result<Csr> {
        let wanted = self.functions_of(finer)?;
        let SparseRows(mut csr, mut row) =
            SparseRows(Csr::with_rows(finer.function_count())?, Vec::new());
        self.descend(&wanted, SparseRows(Csr::with_rows(0)?, Vec::new()), |level, region, own| {
            for ranks in ranks_of(region, wanted[level].runs()) {
                for rank in ranks? {
                    memory::extend(&mut row, own.0.row(rank))?;
                    csr.push_row(&mut row)?;
                }
            }
            Ok(())
        })?;
        Ok(csr)
    }

    /// The functions of each level of `finer`, if it contains this hierarchy.
    fn functions_of<'a>(&self, finer: &'a Self) -> Result<Vec<&'a Region>> {
        if self.axes != finer.axes {
            return Err(Cause::NotNested("the two hierarchies have different bases").into());
        }
        let none = &Region::default();
        for (level, own) in self.levels.iter().enumerate() {
            let lost =
                own.split.without(finer.levels.get(level).map_or(none, |level| &level.split))?;
            if !lost.is_empty() {
                return Err(HierarchyCause::NotSplit {
                    level,
                    spans: lost.member(0),
                    directions: self.axes.len(),
                }
                .into());
            }
        }
        memory::collect(finer.levels.iter().map(|level| &level.functions))
    }

    /// The spline with `net`, as clamped tensor patches that tile the domain on its own parameters. Each
    /// is a box of cells of one level.
    pub fn to_patches(&self, net: Net<'_>) -> Result<Vec<Patch>> {
        self.check_net(net)?;
        let (directions, mut options, mut patches) = (self.axes.len(), Options::new(), Vec::new());
        options.set_ends(Ends::Clamped);
        let alive = self.levels.iter().enumerate().map(|(level, own)| {
            own.cells.image(directions, |d, spans| self.axes[d].functions(level, spans))
        });
        let alive = memory::try_collect(alive)?;
        self.descend(
            &memory::collect(alive.iter())?,
            Blends::new(net, 0)?,
            |level, region, own| {
                for mut ranges in self.levels[level].cells.boxes()? {
                    self.axes
                        .iter()
                        .zip(&mut ranges)
                        .for_each(|(axis, range)| *range = axis.functions(level, range.clone()));
                    let knots = memory::try_collect(
                        self.axes
                            .iter()
                            .zip(&ranges)
                            .map(|(axis, range)| axis.knots(level, range.clone())),
                    )?;
                    let bases = memory::collect(
                        self.bases()
                            .zip(&knots)
                            .map(|(basis, knots)| Basis::new(basis.degree, knots)),
                    )?;
                    let mut block =
                        Blends::new(net, bases.iter().map(Basis::point_count).product())?;
                    ranks_of(region, rows(ranges)).try_for_each(|ranks| {
                        ranks.map(|ranks| block.append(own.net().slice(ranks)))
                    })?;
                    let unclamped = Patch(Storage::copy_of(&bases, block.net(), true)?);
                    memory::extend(
                        &mut patches,
                        [unclamped.elevate_refine(
                            &[Refinement::default(); MAX_BASES][..directions],
                            &options,
                        )?],
                    )?;
                }
                Ok(())
            },
        )?;
        Ok(patches)
    }
}
