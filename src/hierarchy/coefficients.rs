//! Lists of the coefficients of functions: control points, or the rows of a matrix that gives them.

use crate::kernel::shares::weigh;
use crate::plan::Csr;
use crate::storage::net::Net;
use crate::support::error::Result;
use crate::support::limits::DEFAULT_MAX_VALUES;
use crate::support::{check, memory};
use std::ops::Range;

/// A list of coefficients that derive from those of a hierarchy's active functions.
pub(super) trait Coefficients: Sized {
    /// An empty list for the same spline, to which at most `count` coefficients will be appended.
    fn empty(&self, count: usize) -> Result<Self>;

    /// Appends the coefficients of the hierarchy's functions with these `numbers`.
    fn push_active(&mut self, numbers: Range<usize>) -> Result<()>;

    /// Appends the coefficients that `other` has at `ranks`.
    fn push_copies(&mut self, other: &Self, ranks: Range<usize>) -> Result<()>;

    /// Appends the convex combination, by `shares`, of the coefficients that `other` has at `ranks`.
    /// It may overwrite the shares.
    fn push_combination(&mut self, other: &Self, ranks: &[usize], shares: &mut [f64])
    -> Result<()>;
}

/// Coefficients that are control points.
pub(super) struct PointList<'a> {
    /// The points of the hierarchy's active functions.
    active: Net<'a>,
    pub(super) points: Vec<f64>,
    /// Empty unless the spline is rational.
    pub(super) weights: Vec<f64>,
}

impl<'a> PointList<'a> {
    /// An empty list for the spline whose active functions have these points.
    pub(super) fn new(active: Net<'a>) -> Self {
        Self { active, points: Vec::new(), weights: Vec::new() }
    }

    /// The points so far.
    pub(super) fn net(&self) -> Net<'_> {
        let weights = self.active.weights.map(|_| &self.weights[..]);
        Net { dim: self.active.dim, points: &self.points, weights }
    }

    /// Appends all of `net`, within the capacity that [`Coefficients::empty`] reserved.
    fn append(&mut self, net: Net<'_>) {
        self.points.extend_from_slice(net.points);
        self.weights.extend_from_slice(net.weights.unwrap_or_default());
    }
}

impl Coefficients for PointList<'_> {
    fn empty(&self, count: usize) -> Result<Self> {
        let active = self.active;
        let values = count.saturating_mul(active.values_per_point());
        check::size("the result", values, DEFAULT_MAX_VALUES)?;
        let points = memory::with_capacity(count * active.dim)?;
        let weights = memory::with_capacity(if active.weights.is_some() { count } else { 0 })?;
        Ok(Self { active, points, weights })
    }

    fn push_active(&mut self, numbers: Range<usize>) -> Result<()> {
        self.append(self.active.slice(numbers));
        Ok(())
    }

    fn push_copies(&mut self, other: &Self, ranks: Range<usize>) -> Result<()> {
        self.append(other.net().slice(ranks));
        Ok(())
    }

    /// A coordinate that is the same in all of the combined points is returned exactly.
    fn push_combination(
        &mut self,
        other: &Self,
        ranks: &[usize],
        shares: &mut [f64],
    ) -> Result<()> {
        if self.active.weights.is_some() {
            self.weights.push(weigh(shares, |term| other.weights[ranks[term]]));
        }
        let dim = self.active.dim;
        for coordinate in 0..dim {
            let first = other.points[ranks[0] * dim + coordinate];
            let mut sum = 0.0;
            let mut is_constant = true;
            for (&rank, &share) in ranks.iter().zip(&*shares) {
                let value = other.points[rank * dim + coordinate];
                sum += share * value;
                is_constant &= value == first;
            }
            self.points.push(if is_constant { first } else { sum });
        }
        Ok(())
    }
}

/// Coefficients that are sparse rows, with a column for each of the hierarchy's active functions.
pub(super) struct RowList {
    pub(super) matrix: Csr,
    /// The columns and values of the row that is being summed. It is empty between calls.
    terms: Vec<(usize, f64)>,
}

impl RowList {
    /// An empty list that will have `count` rows.
    pub(super) fn new(count: usize) -> Result<Self> {
        Ok(Self { matrix: Csr::with_rows(count)?, terms: Vec::new() })
    }
}

impl Coefficients for RowList {
    fn empty(&self, count: usize) -> Result<Self> {
        Self::new(count)
    }

    fn push_active(&mut self, numbers: Range<usize>) -> Result<()> {
        for number in numbers {
            memory::push(&mut self.terms, (number, 1.0))?;
            self.matrix.push_row(&mut self.terms)?;
        }
        Ok(())
    }

    fn push_copies(&mut self, other: &Self, ranks: Range<usize>) -> Result<()> {
        for rank in ranks {
            memory::extend(&mut self.terms, other.matrix.row(rank))?;
            self.matrix.push_row(&mut self.terms)?;
        }
        Ok(())
    }

    fn push_combination(
        &mut self,
        other: &Self,
        ranks: &[usize],
        shares: &mut [f64],
    ) -> Result<()> {
        for (&rank, &share) in ranks.iter().zip(&*shares) {
            let scaled = other.matrix.row(rank).map(|(column, value)| (column, share * value));
            memory::extend(&mut self.terms, scaled)?;
        }
        self.matrix.push_row(&mut self.terms)
    }
}
