//! Places for outputs, which are checked first and written last.

use super::{Name, usable, usable_array};
use crate::Net;
use crate::ffi::bs_status;
use crate::ffi::status::guard;
use crate::storage::unwritten::UnwrittenNet;
use crate::support::error::{Cause, Result};
use std::mem::MaybeUninit;
use std::ops::Range;
use std::ptr::NonNull;

/// A checked place for one output. It is written last, once nothing can fail.
pub(in crate::ffi) struct Out<T>(NonNull<T>);

impl<T> Out<T> {
    /// # Safety
    /// `pointer` is NULL, or can be written while the result lives.
    #[inline(always)]
    pub(in crate::ffi) unsafe fn new(name: Name, pointer: *mut T) -> Result<Self> {
        usable(name, pointer).map(Self)
    }

    #[inline(always)]
    pub(in crate::ffi) fn set(self, value: T) {
        // SAFETY: `new` checked the pointer, and its caller promised that it can be written.
        unsafe { self.0.write(value) }
    }
}

/// A checked place for an array of outputs.
pub(in crate::ffi) struct OutArray<T> {
    name: Name,
    place: NonNull<[T]>,
}

impl<T: Copy> OutArray<T> {
    /// The first `needed` elements, or a refusal if the capacity is less.
    ///
    /// # Safety
    /// `pointer` is NULL, or can be written for `capacity` elements while the result lives.
    pub(in crate::ffi) unsafe fn new(
        name: Name,
        pointer: *mut T,
        capacity: usize,
        needed: usize,
    ) -> Result<Self> {
        // SAFETY: the caller's promise.
        let array = unsafe { Self::at_most(name, pointer, capacity, needed) }?;
        if capacity < needed {
            return Err(Cause::Capacity { name, found: capacity, needed }.into());
        }
        Ok(array)
    }

    /// Up to `most` elements, for a callee that checks the length itself.
    ///
    /// # Safety
    /// `pointer` is NULL, or can be written for `capacity` elements while the result lives.
    #[inline(always)]
    pub(in crate::ffi) unsafe fn at_most(
        name: Name,
        pointer: *mut T,
        capacity: usize,
        most: usize,
    ) -> Result<Self> {
        Ok(Self { name, place: usable_array(name, pointer, capacity.min(most))? })
    }

    /// Writes as many of `values` as there is room for.
    pub(in crate::ffi) fn set(self, values: impl IntoIterator<Item = T>) {
        for (i, value) in values.into_iter().take(self.place.len()).enumerate() {
            // SAFETY: the constructor checked the pointer, and `i` is within the caller's capacity.
            unsafe { self.place.cast::<T>().add(i).write(value) }
        }
    }

    /// [`set`](Self::set) from a slice of the library's own.
    pub(in crate::ffi) fn copy(self, values: &[T]) {
        // SAFETY: the constructor checked the pointer, and the count is within the caller's capacity.
        unsafe {
            self.place
                .cast::<T>()
                .as_ptr()
                .copy_from(values.as_ptr(), values.len().min(self.place.len()))
        }
    }

    /// Whether the array shares memory with one that is `in_use`.
    #[inline(always)]
    pub(in crate::ffi) fn overlaps(&self, in_use: &Regions) -> bool {
        let own = bytes(self.place.as_ptr());
        in_use.all[..in_use.count]
            .iter()
            .any(|other| own.start.max(other.start) < own.end.min(other.end))
    }

    /// The array, for a callee to write. It is refused if it overlaps one that is `in_use`, and is
    /// then in use itself.
    #[inline(always)]
    pub(in crate::ffi) fn lend_unwritten<'a>(
        self,
        in_use: &mut Regions,
    ) -> Result<&'a mut [MaybeUninit<T>]> {
        if self.overlaps(in_use) {
            return Err(Cause::Overlap(self.name).into());
        }
        in_use.add(self.place.as_ptr());
        // SAFETY: the constructor checked the pointer, no other array of the call overlaps it, and a
        // `MaybeUninit` may hold anything.
        Ok(unsafe { &mut *(self.place.as_ptr() as *mut [MaybeUninit<T>]) })
    }
}

/// The addresses that `array` covers.
fn bytes<T>(array: *const [T]) -> Range<usize> {
    array.addr()..array.addr().saturating_add(array.len() * size_of::<T>())
}

/// The arrays that a call works on, so that none is written while another is read through it.
#[derive(Default)]
pub(in crate::ffi) struct Regions {
    all: [Range<usize>; 8],
    count: usize,
}

impl Regions {
    /// The points and weights of `net`.
    #[inline(always)]
    pub(in crate::ffi) fn of_net(net: Net<'_>) -> Self {
        let mut regions = Self::default();
        regions.add(net.points);
        regions.add(net.weights.unwrap_or_default());
        regions
    }

    /// Records one more array. No call has more than eight.
    #[inline(always)]
    pub(in crate::ffi) fn add<T>(&mut self, array: *const [T]) {
        self.all[self.count] = bytes(array);
        self.count += 1;
    }

    /// Lends up to `most` elements of a caller's array, for a callee that checks the length itself.
    ///
    /// # Safety
    /// `pointer` is NULL, or can be written for `capacity` elements during `'a`.
    #[inline(always)]
    pub(in crate::ffi) unsafe fn lend<'a, T: Copy>(
        &mut self,
        name: Name,
        pointer: *mut T,
        capacity: usize,
        most: usize,
    ) -> Result<&'a mut [MaybeUninit<T>]> {
        // SAFETY: the caller's promise.
        unsafe { OutArray::at_most(name, pointer, capacity, most) }?.lend_unwritten(self)
    }

    /// Lends a caller's `arrays` for at most `count` points of the kind of `like`.
    ///
    /// # Safety
    /// Each array is NULL, or can be written for its capacity during `'a`.
    #[inline(always)]
    pub(in crate::ffi) unsafe fn lend_net<'a>(
        &mut self,
        arrays: NetArrays,
        like: Net<'_>,
        count: usize,
    ) -> Result<UnwrittenNet<'a>> {
        let NetArrays { points, points_capacity, weights, weights_capacity } = arrays;
        let value_count = count.saturating_mul(like.dim);
        let weight_count = like.weights.map_or(0, |_| count);
        // SAFETY: the caller's promise about the points.
        let points = unsafe { self.lend("points", points, points_capacity, value_count) }?;
        // SAFETY: the caller's promise about the weights.
        let weights = unsafe { self.lend("weights", weights, weights_capacity, weight_count) }?;
        Ok(UnwrittenNet { dim: like.dim, points, weights })
    }
}

/// The arrays that a caller gives for the points and weights of a result, not yet checked.
pub(in crate::ffi) struct NetArrays {
    pub(in crate::ffi) points: *mut f64,
    pub(in crate::ffi) points_capacity: usize,
    pub(in crate::ffi) weights: *mut f64,
    pub(in crate::ffi) weights_capacity: usize,
}

/// The body of a function whose only output is a count.
///
/// # Safety
/// `count` is NULL, or can be written.
pub(in crate::ffi) unsafe fn measure(
    count: *mut usize,
    find: impl FnOnce() -> Result<usize>,
) -> bs_status {
    guard(|| {
        // SAFETY: the caller's promise.
        let count = unsafe { Out::new("count", count) }?;
        count.set(find()?);
        Ok(())
    })
}

/// Writes all of `values` to the caller's array, if it has the capacity.
///
/// # Safety
/// `pointer` is NULL, or can be written for `capacity` elements.
pub(in crate::ffi) unsafe fn fill<T: Copy>(
    name: Name,
    pointer: *mut T,
    capacity: usize,
    values: &[T],
) -> Result<()> {
    // SAFETY: the caller's promise.
    let out = unsafe { OutArray::new(name, pointer, capacity, values.len()) }?;
    out.copy(values);
    Ok(())
}
