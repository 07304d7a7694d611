//! The one place where the caller's pointers are checked, cast and dereferenced.
//!
//! Each `unsafe fn` here needs the contract of the [parent module](super), for as long as its
//! result is used.

use super::{
    BS_PERIODIC, bs_basis, bs_curve, bs_net, bs_options, bs_patch, bs_plan, bs_refinement,
};
use crate::error::{Cause, Result};
use crate::limits::MAX_BASES;
use crate::options::DEFAULTS;
use crate::storage::{Storage, per_direction};
use crate::{Basis, Curve, Net, Options, Patch, Plan, Refinement, check, memory};
use std::mem::ManuallyDrop;
use std::ops::Range;
use std::ptr::NonNull;

type Name = &'static str;

#[inline(always)]
fn usable<T>(name: Name, pointer: *const T) -> Result<NonNull<T>> {
    let pointer = NonNull::new(pointer.cast_mut()).ok_or(Cause::Null(name))?;
    if !pointer.is_aligned() {
        return Err(Cause::Misaligned(name).into());
    }
    Ok(pointer)
}

#[inline(always)]
fn usable_array<T>(name: Name, pointer: *const T, len: usize) -> Result<NonNull<[T]>> {
    if len > isize::MAX as usize / size_of::<T>() {
        return Err(Cause::Overflow(name).into());
    }
    Ok(NonNull::slice_from_raw_parts(
        if len == 0 { NonNull::dangling() } else { usable(name, pointer)? },
        len,
    ))
}

#[inline(always)]
pub(super) unsafe fn read<'a, T>(name: Name, pointer: *const T) -> Result<&'a T> {
    Ok(usable(name, pointer)?.as_ref())
}

#[inline(always)]
pub(super) unsafe fn array<'a, T>(name: Name, pointer: *const T, len: usize) -> Result<&'a [T]> {
    Ok(usable_array(name, pointer, len)?.as_ref())
}

/// A checked place for one output. It is written last, once nothing can fail.
pub(super) struct Out<T>(NonNull<T>);

impl<T> Out<T> {
    #[inline(always)]
    pub(super) unsafe fn new(name: Name, pointer: *mut T) -> Result<Self> {
        usable(name, pointer).map(Self)
    }

    #[inline(always)]
    pub(super) fn set(self, value: T) {
        // SAFETY: `new` checked the pointer, and its caller promised that it can be written.
        unsafe { self.0.write(value) }
    }
}

/// A checked place for an array of outputs.
pub(super) struct OutArray<T> {
    name: Name,
    place: NonNull<[T]>,
}

impl<T: Copy> OutArray<T> {
    /// The first `needed` elements, or a refusal if the capacity is less.
    pub(super) unsafe fn new(
        name: Name,
        pointer: *mut T,
        capacity: usize,
        needed: usize,
    ) -> Result<Self> {
        let array = Self::at_most(name, pointer, capacity, needed)?;
        if capacity < needed {
            return Err(Cause::Capacity { name, found: capacity, needed }.into());
        }
        Ok(array)
    }

    /// Up to `most` elements, for a callee that checks the length itself.
    #[inline(always)]
    pub(super) unsafe fn at_most(
        name: Name,
        pointer: *mut T,
        capacity: usize,
        most: usize,
    ) -> Result<Self> {
        Ok(Self { name, place: usable_array(name, pointer, capacity.min(most))? })
    }

    /// Writes as many of `values` as there is room for.
    pub(super) fn set(self, values: impl IntoIterator<Item = T>) {
        for (i, value) in values.into_iter().take(self.place.len()).enumerate() {
            // SAFETY: the constructor checked the pointer, and `i` is within the caller's capacity.
            unsafe { self.place.cast::<T>().add(i).write(value) }
        }
    }

    /// The array, for a callee to write, once it is known to overlap nothing in `used`.
    #[inline(always)]
    pub(super) fn lend<'a>(mut self, used: &mut Regions) -> Result<&'a mut [T]> {
        let own = bytes(self.place.as_ptr());
        let overlaps = |other: &Range<usize>| own.start.max(other.start) < own.end.min(other.end);
        if used.all[..used.count].iter().any(overlaps) {
            return Err(Cause::Overlap(self.name).into());
        }
        used.add(self.place.as_ptr());
        // SAFETY: the constructor checked the pointer, and no other array of the call overlaps it.
        Ok(unsafe { self.place.as_mut() })
    }
}

fn bytes<T>(array: *const [T]) -> Range<usize> {
    array.addr()..array.addr().saturating_add(array.len() * size_of::<T>())
}

/// The arrays that a call works on, so that none is written while another is read through it.
#[derive(Default)]
pub(super) struct Regions {
    all: [Range<usize>; 8],
    count: usize,
}

impl Regions {
    #[inline(always)]
    pub(super) fn of_net(net: Net<'_>) -> Self {
        let mut regions = Self::default();
        regions.add(net.points);
        regions.add(net.weights.unwrap_or_default());
        regions
    }

    #[inline(always)]
    pub(super) fn add<T>(&mut self, array: *const [T]) {
        self.all[self.count] = bytes(array);
        self.count += 1;
    }
}

impl bs_basis {
    #[inline(always)]
    pub(super) unsafe fn view<'a>(&self) -> Result<Basis<'a>> {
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

    pub(super) fn of(basis: Basis<'_>) -> Self {
        Self {
            degree: basis.degree,
            knots: basis.knots.as_ptr(),
            knot_count: basis.knots.len(),
            flags: basis.periodic.into(),
        }
    }
}

impl bs_net {
    pub(super) fn of(net: Net<'_>) -> Self {
        let weights = net.weights.map_or(std::ptr::null(), <[f64]>::as_ptr);
        Self { dim: net.dim, point_count: net.point_count(), points: net.points.as_ptr(), weights }
    }
}

impl bs_refinement {
    #[inline(always)]
    pub(super) unsafe fn view<'a>(&self) -> Result<Refinement<'a>> {
        Ok(Refinement::new(self.raise_by, array("the new knots", self.knots, self.knot_count)?))
    }
}

#[inline(always)]
pub(super) unsafe fn basis<'a>(name: Name, basis: *const bs_basis) -> Result<Basis<'a>> {
    read(name, basis)?.view()
}

/// The view of each of `count` elements, one a direction. The array repeats the last.
pub(super) unsafe fn directions<'a, T: 'a, V: Copy>(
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
pub(super) unsafe fn net<'a>(net: *const bs_net) -> Result<Net<'a>> {
    let &bs_net { dim, point_count, points, weights } = read("net", net)?;
    let points = array("points", points, point_count.saturating_mul(dim))?;
    let weights =
        if weights.is_null() { None } else { Some(array("weights", weights, point_count)?) };
    Ok(Net { dim, points, weights })
}

#[inline(always)]
pub(super) unsafe fn options<'a>(options: *const bs_options) -> Result<&'a Options> {
    if options.is_null() { Ok(&DEFAULTS) } else { Ok(&read("options", options)?.0) }
}

pub(super) unsafe fn options_mut<'a>(options: *mut bs_options) -> Result<&'a mut Options> {
    Ok(&mut usable("options", options)?.as_mut().0)
}

pub(super) unsafe fn plan<'a>(plan: *const bs_plan) -> Result<&'a Plan> {
    Ok(&read("plan", plan)?.0)
}

/// Moves `value` to the heap, for a handle to hold.
pub(super) fn into_boxed<T>(value: T) -> Result<*mut T> {
    memory::boxed(value).map(Box::into_raw)
}

/// Releases what [`into_boxed`] gave.
pub(super) unsafe fn free_boxed<T>(handle: *mut T) {
    if !handle.is_null() {
        drop(Box::from_raw(handle));
    }
}

/// A handle that is the address of a spline's storage.
pub(super) trait Handle: Sized {
    type Spline;
    const NAME: Name;
    fn wrap(storage: Storage) -> Self::Spline;
    fn unwrap(spline: Self::Spline) -> Storage;

    /// The spline, which stays the caller's.
    #[inline(always)]
    unsafe fn borrow(handle: *const Self) -> Result<ManuallyDrop<Self::Spline>> {
        Ok(ManuallyDrop::new(Self::wrap(Storage::from_raw(usable(Self::NAME, handle)?.cast()))))
    }

    /// The splines of `count` handles.
    unsafe fn borrow_all(
        name: Name,
        handles: *const *const Self,
        count: usize,
    ) -> Result<Vec<ManuallyDrop<Self::Spline>>> {
        check::size(name, count, crate::DEFAULT_MAX_VALUES)?;
        memory::try_collect(
            array(name, handles, count)?
                .iter()
                .enumerate()
                .map(|(i, &handle)| Self::borrow(handle).map_err(|error| error.at("item", i))),
        )
    }

    #[inline(always)]
    fn give(spline: Self::Spline) -> *mut Self {
        Self::unwrap(spline).into_raw().as_ptr().cast()
    }

    #[inline(always)]
    unsafe fn free(handle: *mut Self) {
        if let Some(handle) = NonNull::new(handle) {
            drop(Storage::from_raw(handle.cast()));
        }
    }
}

impl Handle for bs_curve {
    type Spline = Curve;
    const NAME: Name = "curve";
    fn wrap(storage: Storage) -> Curve {
        Curve(storage)
    }
    fn unwrap(curve: Curve) -> Storage {
        curve.0
    }
}

impl Handle for bs_patch {
    type Spline = Patch;
    const NAME: Name = "patch";
    fn wrap(storage: Storage) -> Patch {
        Patch(storage)
    }
    fn unwrap(patch: Patch) -> Storage {
        patch.0
    }
}

/// The body of a function whose only output is a new spline.
#[inline(always)]
pub(super) unsafe fn produce<H: Handle>(
    out: *mut *mut H,
    make: impl FnOnce() -> Result<H::Spline>,
) -> super::bs_status {
    super::status::guard(|| {
        let out = Out::new("out", out)?;
        out.set(H::give(make()?));
        Ok(())
    })
}

/// The body of a function whose only output is a count.
pub(super) unsafe fn measure(
    count: *mut usize,
    find: impl FnOnce() -> Result<usize>,
) -> super::bs_status {
    super::status::guard(|| {
        let count = Out::new("count", count)?;
        count.set(find()?);
        Ok(())
    })
}
