//! Bundles made from a list of knots, each with the column whose basis function starts there.
//!
//! Such a pair is a node. A periodic bundle has the nodes of one period, and an open one has all.

use super::Bundle;
use crate::basis::{Basis, count_below, unwrap_knots};
use crate::support::error::Result;
use crate::support::memory;
use std::ops::Range;

/// A knot of a new bundle, and the column of the old one whose basis function is to start there.
#[derive(Clone, Copy)]
pub(crate) struct KnotColumn {
    pub(crate) knot: f64,
    pub(crate) column: usize,
}

impl Bundle {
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
    pub(crate) fn of_nodes(&self, nodes: &[KnotColumn]) -> Result<Self> {
        let basis = self.basis();
        let knots = memory::collect(nodes.iter().map(|node| node.knot))?;
        let column = |i: usize| nodes[i].column;
        if !basis.wraps() {
            return self.pick(basis.with_knots(&knots), column);
        }
        self.wrapped_onto(&basis.unwrap_alike(self.degree, &knots)?, column, nodes.len())
    }

    /// The periodic bundle with the knots of one `period` and then its end, whose functions that start
    /// at those knots have the `columns` of this one.
    pub(crate) fn periodic_of(&self, period: &[f64], columns: &[usize]) -> Result<Self> {
        let knots = unwrap_knots(self.degree, &period[..columns.len()], period[columns.len()])?;
        self.wrapped_onto(&knots, |i| columns[i], columns.len())
    }

    /// This clamped bundle as a periodic one whose last column is also its first.
    pub(crate) fn with_shared_seam(&self) -> Result<Self> {
        let count = self.basis().point_count();
        self.periodic_of(&self.knots[1..=count], &memory::collect(1..count)?)
    }

    /// Makes the columns that a periodic basis stores twice repeat the first ones.
    pub(crate) fn repeat_period(&mut self) {
        let period = self.basis().distinct_points() * self.width;
        self.as_output().repeat(period);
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
        let (seam, _) = basis.domain();
        let first_in_period = count - count_below(knots, seam) % count;
        self.pick(basis, |i| column((first_in_period + i) % count))
    }
}
