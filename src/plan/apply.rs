//! A plan applied to the caller's arrays.

use super::Plan;
use crate::kernel::shares::weigh;
use crate::storage::net::Net;
use crate::storage::unwritten::UnwrittenNet;
use crate::support::check;
use crate::support::error::Result;
use crate::support::limits::MAX_ORDER;

impl Plan {
    /// Refines `net` into `points` and, if it is rational, `weights`. It does not allocate, and on
    /// failure writes nothing.
    pub fn apply(&self, net: Net<'_>, points: &mut [f64], weights: &mut [f64]) -> Result<()> {
        self.apply_unwritten(net, UnwrittenNet::over(net.dim, points, weights))
    }

    /// [`apply`](Self::apply) for outputs that need not hold numbers yet.
    pub(crate) fn apply_unwritten(&self, net: Net<'_>, out: UnwrittenNet<'_>) -> Result<()> {
        let rows = self.matrix.row_count();
        check::count("point_count", net.check_shape()?, self.matrix.columns)?;
        let mut out = out.fitted(net, rows)?;
        let extreme = net.check_values(&[self.source()])?;
        for j in (0..self.convex.start).chain(self.convex.end..rows) {
            self.check_extrapolation(j, net).map_err(|error| error.at("point", j))?;
        }
        self.matrix.apply(0..rows, 1, 1, net, &mut out);
        // SAFETY: the matrix has written a point for each row.
        unsafe { out.written() }.keep_in_range(extreme);
        Ok(())
    }

    /// Checks, without writing it, that point `j` of the result is valid.
    fn check_extrapolation(&self, j: usize, net: Net<'_>) -> Result<()> {
        let rows = self.matrix.rows();
        let first = rows.first[j] as usize;
        let shares = &mut [0.0; MAX_ORDER][..rows.taps];
        for (i, entry) in rows.row(j) {
            shares[i - first] = entry;
        }
        if net.weights.is_some() {
            let weight = weigh(shares, |k| net.weight(first + k));
            check::weights("the result's weight", &[weight])?;
        }
        for c in 0..net.dim {
            // No partial sum of the coordinate can be larger than this.
            let bound = (0..rows.taps).map(|k| (shares[k] * net.point(first + k)[c]).abs()).sum();
            check::values("the result's coordinate", &[bound])?;
        }
        Ok(())
    }
}
