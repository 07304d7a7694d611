//! Between the plain structs of the C ABI and the views that they stand for.

use super::{Name, array, read};
use crate::ffi::{BS_PERIODIC, bs_basis, bs_net, bs_refinement};
use crate::storage::per_direction;
use crate::support::check;
use crate::support::error::{Cause, Result};
use crate::support::limits::MAX_BASES;
use crate::{Basis, Net, Refinement};

impl bs_basis {
    #[inline(always)]
    pub(in crate::ffi) unsafe fn view<'a>(&self) -> Result<Basis<'a>> {
        if self.flags & !BS_PERIODIC != 0 {
            return Err(Cause::Choice {
                name: "flags",
                value: self.flags as usize,
                rule: "0 or BS_PERIODIC",
            }
            .into());
        }
        Ok(Basis {
            degree: self.degree,
            knots: array("knots", self.knots, self.knot_count)?,
            periodic: self.flags != 0,
        })
    }

    pub(in crate::ffi) fn of(basis: Basis<'_>) -> Self {
        Self {
            degree: basis.degree,
            knots: basis.knots.as_ptr(),
            knot_count: basis.knots.len(),
            flags: basis.periodic.into(),
        }
    }
}

impl bs_net {
    pub(in crate::ffi) fn of(net: Net<'_>) -> Self {
        let weights = net.weights.map_or(std::ptr::null(), <[f64]>::as_ptr);
        Self { dim: net.dim, point_count: net.point_count(), points: net.points.as_ptr(), weights }
    }
}

impl bs_refinement {
    #[inline(always)]
    pub(in crate::ffi) unsafe fn view<'a>(&self) -> Result<Refinement<'a>> {
        Ok(Refinement::new(self.raise_by, array("the new knots", self.knots, self.knot_count)?))
    }
}

#[inline(always)]
pub(in crate::ffi) unsafe fn basis<'a>(name: Name, basis: *const bs_basis) -> Result<Basis<'a>> {
    read(name, basis)?.view()
}

/// The view of each of `count` elements, one a direction. The array repeats the last.
pub(in crate::ffi) unsafe fn directions<'a, T: 'a, V: Copy>(
    name: Name,
    pointer: *const T,
    count: usize,
    view: impl Fn(&'a T) -> Result<V>,
) -> Result<[V; MAX_BASES]> {
    check::basis_count(count)?;
    let all = array(name, pointer, count)?;
    let [u, v, w] =
        per_direction(count, |i| view(&all[i]).map_err(|error| error.at("direction", i)));
    Ok([u?, v?, w?])
}

#[inline(always)]
pub(in crate::ffi) unsafe fn net<'a>(net: *const bs_net) -> Result<Net<'a>> {
    let &bs_net { dim, point_count, points, weights } = read("net", net)?;
    let points = array("points", points, point_count.saturating_mul(dim))?;
    let weights =
        if weights.is_null() { None } else { Some(array("weights", weights, point_count)?) };
    Ok(Net { dim, points, weights })
}
