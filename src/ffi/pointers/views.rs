//! Between the plain structs of the C ABI and the views that they stand for.

use super::{Name, array, read};
use crate::ffi::{BS_PERIODIC, bs_basis, bs_net, bs_refinement};
use crate::storage::per_direction;
use crate::support::check;
use crate::support::error::{Cause, Result};
use crate::support::limits::MAX_BASES;
use crate::{Basis, Net, Refinement};

impl bs_basis {
    /// The basis that this describes. Its values are not checked yet.
    ///
    /// # Safety
    /// `knots` is NULL, or leads to `knot_count` values that do not change during `'a`.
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
        // SAFETY: the caller's promise.
        let knots = unsafe { array("knots", self.knots, self.knot_count) }?;
        Ok(Basis { degree: self.degree, knots, periodic: self.flags != 0 })
    }

    /// Describes `basis` to C, without copying its knots.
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
    /// Describes `net` to C, without copying its arrays.
    pub(in crate::ffi) fn of(net: Net<'_>) -> Self {
        let weights = net.weights.map_or(std::ptr::null(), <[f64]>::as_ptr);
        Self { dim: net.dim, point_count: net.point_count(), points: net.points.as_ptr(), weights }
    }
}

impl bs_refinement {
    /// The refinement that this describes. Its values are not checked yet.
    ///
    /// # Safety
    /// `knots` is NULL, or leads to `knot_count` values that do not change during `'a`.
    #[inline(always)]
    pub(in crate::ffi) unsafe fn view<'a>(&self) -> Result<Refinement<'a>> {
        // SAFETY: the caller's promise.
        let knots = unsafe { array("the new knots", self.knots, self.knot_count) }?;
        Ok(Refinement::new(self.raise_by, knots))
    }
}

/// The caller's basis. Its values are not checked yet.
///
/// # Safety
/// `basis` is NULL, or leads to a struct that meets the conditions of [`bs_basis::view`].
#[inline(always)]
pub(in crate::ffi) unsafe fn basis<'a>(name: Name, basis: *const bs_basis) -> Result<Basis<'a>> {
    // SAFETY: the caller's promise.
    unsafe { read(name, basis)?.view() }
}

/// The `view` of each of the caller's `count` elements, one a direction. With fewer than three
/// directions, the result repeats the last.
///
/// # Safety
/// `pointer` is NULL, or leads to `count` elements that do not change during `'a`.
pub(in crate::ffi) unsafe fn directions<'a, T: 'a, V: Copy>(
    name: Name,
    pointer: *const T,
    count: usize,
    view: impl Fn(&'a T) -> Result<V>,
) -> Result<[V; MAX_BASES]> {
    check::basis_count(count)?;
    // SAFETY: the caller's promise.
    let all = unsafe { array(name, pointer, count) }?;
    let [u, v, w] =
        per_direction(count, |i| view(&all[i]).map_err(|error| error.at("direction", i)));
    Ok([u?, v?, w?])
}

/// The caller's net. Its values are not checked yet.
///
/// # Safety
/// `net` is NULL, or leads to a struct whose arrays are NULL or as long as it says. They do not
/// change during `'a`.
#[inline(always)]
pub(in crate::ffi) unsafe fn net<'a>(net: *const bs_net) -> Result<Net<'a>> {
    // SAFETY: the caller's promise about the struct.
    let &bs_net { dim, point_count, points, weights } = unsafe { read("net", net) }?;
    // SAFETY: the caller's promise about the points.
    let points = unsafe { array("points", points, point_count.saturating_mul(dim)) }?;
    if weights.is_null() {
        return Ok(Net::new(dim, points));
    }
    // SAFETY: the caller's promise about the weights.
    let weights = unsafe { array("weights", weights, point_count) }?;
    Ok(Net::rational(dim, points, weights))
}
