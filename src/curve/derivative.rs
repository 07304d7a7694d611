//! The derivative of a polynomial curve, as a curve.

use super::Curve;
use crate::basis::Basis;
use crate::error::{Cause, Result};
use crate::memory;
use crate::net::{Net, NetMut};
use crate::storage::Storage;

impl Curve {
    /// The first derivative, one degree lower: Eqs. 5 and 6 of Huang, Hu and Martin.
    ///
    /// Degree 0 gives the zero curve. A jump has no derivative and is left out. A rational curve
    /// is refused, since its derivative is not a spline on these knots.
    pub fn derivative(&self) -> Result<Self> {
        let (basis, net) = (self.basis(), self.net());
        if net.weights.is_some() {
            return Err(Cause::Unsupported("the derivative curve needs a polynomial curve; evaluate gives rational derivatives").into());
        }
        let (p, t) = (basis.degree, basis.knots);
        if p == 0 {
            let zeros = memory::filled(net.points.len(), 0.0)?;
            return Storage::copy_of(&[basis], Net::new(net.dim, &zeros), false).map(Self);
        }
        let active = basis.active_points();
        let alive = (active.start + 1..active.end).filter(|&i| t[i + p] > t[i]);
        let knots = memory::collect(
            alive.clone().map(|i| t[i]).chain(t[active.end..][..p].iter().copied()),
        )?;
        let mut points = memory::collect(alive.flat_map(|i| {
            let legs = net.point(i).iter().zip(net.point(i - 1));
            legs.map(move |(to, from)| (to - from) / (t[i + p] - t[i]) * p as f64)
        }))?;
        let lowered = Basis { degree: p - 1, knots: &knots, periodic: basis.periodic };
        let mut out = NetMut { dim: net.dim, points: &mut points, weights: &mut [] };
        out.repeat(lowered.distinct_points());
        out.as_net().check_result()?;
        Storage::copy_of(&[lowered], out.as_net(), true).map(Self)
    }
}
