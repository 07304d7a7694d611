//! The derivative of a polynomial spline, as a spline: Eqs. 5 and 6 of Huang, Hu and Martin.

use crate::basis::Basis;
use crate::operations::bundle::DirectionView;
use crate::storage::Storage;
use crate::storage::net::{Net, NetMut};
use crate::support::error::{Cause, Result};
use crate::support::memory;
use crate::support::options::DEFAULTS;

impl DirectionView<'_> {
    /// The spline of degree p - 1 with the points p (P(i) - P(i - 1)) / (t(i + p) - t(i)). Where that
    /// span is empty the spline jumps, and the point is left out with its knot.
    pub(crate) fn derivative(&self) -> Result<Storage> {
        let basis = self.basis();
        let dim = self.storage.net().dim;
        if self.storage.net().weights.is_some() {
            let reason = "the derivative spline needs a polynomial spline; \
                evaluate gives rational derivatives";
            return Err(Cause::Unsupported(reason).into());
        }
        let Basis { degree: p, knots: t, .. } = basis;
        let options = &DEFAULTS.for_kernels();
        if p == 0 {
            return self.store(
                basis,
                Net::new(dim, &memory::filled(self.storage.net().points.len(), 0.0)?),
                options,
            );
        }
        let bundle = self.gather()?;
        let active = basis.active_points();
        let supported = (active.start + 1..active.end).filter(|&i| t[i + p] > t[i]);
        let knots = memory::collect(
            supported.clone().map(|i| t[i]).chain(t[active.end..][..p].iter().copied()),
        )?;
        let mut points = memory::collect(supported.flat_map(|i| {
            let legs = bundle.columns(i..i + 1).points.iter().zip(bundle.columns(i - 1..i).points);
            legs.map(move |(to, from)| (to - from) / (t[i + p] - t[i]) * p as f64)
        }))?;
        let lowered = Basis { degree: p - 1, knots: &knots, periodic: basis.periodic };
        let mut out = NetMut { dim, points: &mut points, weights: &mut [] };
        out.as_output().repeat(lowered.distinct_points() * bundle.width);
        out.as_net().check_result()?;
        self.store(lowered, out.as_net(), options)
    }
}
