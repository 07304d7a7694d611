//! A plan applied to the caller's arrays.

use super::Plan;
use crate::kernel::shares::weigh;
use crate::storage::net::{Net, NetMut};
use crate::support::check;
use crate::support::error::Result;
use crate::support::limits::MAX_ORDER;

impl Plan {
    /// Refines `net` into `points` and, if it is rational, `weights`. It does not allocate, and on
    /// failure writes nothing.
    pub fn apply(&self, net: Net<'_>, points: &mut [f64], weights: &mut [f64]) -> Result<()> {
        let rows = self.matrix.row_count();
        check::count("point_count", net.check_shape()?, self.matrix.columns)?;
        let mut out = NetMut::lent(points, weights, net, rows)?;
        let extreme = net.check_values(&[self.source()])?;
        (0..self.convex.start)
            .chain(self.convex.end..rows)
            .try_for_each(|j| self.check_extrapolation(j, net))?;
        self.matrix.apply(0..rows, 1, 1, net, &mut out.as_output());
        out.keep_in_range(extreme);
        Ok(())
    }

    /// Checks, without writing it, that point `j` of the result is valid.
    fn check_extrapolation(&self, j: usize, net: Net<'_>) -> Result<()> {
        let rows = self.matrix.rows();
        let mut shares = [0.0; MAX_ORDER];
        rows.row(j).zip(&mut shares).for_each(|((_, entry), share)| *share = entry);
        if net.weights.is_some() {
            let weight =
                weigh(&mut shares[..rows.taps], |k| net.weight(rows.first[j] as usize + k));
            check::weights("the result's weight", &[weight])
                .map_err(|error| error.at("point", j))?;
        }
        (0..net.dim).try_for_each(|c| {
            let reach = rows
                .row(j)
                .zip(shares)
                .map(|((i, _), share)| (share * net.point(i)[c]).abs())
                .sum();
            check::values("the result's coordinate", &[reach]).map_err(|error| error.at("point", j))
        })
    }
}
