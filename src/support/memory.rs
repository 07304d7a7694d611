//! Allocation that reports failure instead of aborting. All of the library's heap use is here.

use crate::support::error::{Cause, Error, Result};
use std::alloc::{Layout, alloc};
use std::mem::MaybeUninit;

/// The error for `count` elements that could not be allocated.
fn no_memory<T>(count: usize) -> Error {
    Cause::Memory { bytes: count.saturating_mul(size_of::<T>()) }.into()
}

/// An empty vector that takes `capacity` elements without allocating again.
pub(crate) fn with_capacity<T>(capacity: usize) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    vector.try_reserve_exact(capacity).map_err(|_| no_memory::<T>(capacity))?;
    Ok(vector)
}

/// `len` copies of `value`.
pub(crate) fn filled<T: Clone>(len: usize, value: T) -> Result<Vec<T>> {
    let mut vector = with_capacity(len)?;
    #[cfg(target_os = "linux")]
    prefer_huge_pages(vector.spare_capacity_mut());
    vector.resize(len, value);
    Ok(vector)
}

/// A copy of `values`.
pub(crate) fn copied<T: Copy>(values: &[T]) -> Result<Vec<T>> {
    let mut vector = with_capacity(values.len())?;
    vector.extend_from_slice(values);
    Ok(vector)
}

/// Makes room for `more` elements.
pub(crate) fn reserve<T>(vector: &mut Vec<T>, more: usize) -> Result<()> {
    vector.try_reserve(more).map_err(|_| no_memory::<T>(vector.len().saturating_add(more)))
}

/// Appends all of `items`.
pub(crate) fn extend<T>(vector: &mut Vec<T>, items: impl IntoIterator<Item = T>) -> Result<()> {
    let items = items.into_iter();
    let (fewest, most) = items.size_hint();
    reserve(vector, fewest)?;
    if most == Some(fewest) {
        // The length is known and reserved, so this cannot allocate.
        vector.extend(items);
        return Ok(());
    }
    for item in items {
        if vector.len() == vector.capacity() {
            reserve(vector, vector.len().max(16))?;
        }
        vector.push(item);
    }
    Ok(())
}

/// Appends one item.
#[inline]
pub(crate) fn push<T>(vector: &mut Vec<T>, item: T) -> Result<()> {
    reserve(vector, 1)?;
    vector.push(item);
    Ok(())
}

/// Collects `items`.
pub(crate) fn collect<T>(items: impl IntoIterator<Item = T>) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    extend(&mut vector, items)?;
    Ok(vector)
}

/// Collects `items`, stopping at the first failure.
pub(crate) fn try_collect<T>(items: impl IntoIterator<Item = Result<T>>) -> Result<Vec<T>> {
    let items = items.into_iter();
    let mut vector = with_capacity(items.size_hint().0)?;
    for item in items {
        push(&mut vector, item?)?;
    }
    Ok(vector)
}

/// Moves `value` to the heap.
pub(crate) fn boxed<T>(value: T) -> Result<Box<T>> {
    const { assert!(size_of::<T>() > 0) };
    // SAFETY: the layout is not zero-sized, the block is checked and written before it is owned,
    // and a `Box<T>` frees with this same layout.
    unsafe {
        let block = alloc(Layout::new::<T>()).cast::<T>();
        if block.is_null() {
            return Err(no_memory::<T>(1));
        }
        block.write(value);
        Ok(Box::from_raw(block))
    }
}

/// An array that is yet to be written.
///
/// Clearing it first would add a pass over memory to operations that cost little more than one.
/// Debug builds fill it with NaN, so the tests see any element that is left unwritten.
#[inline]
pub(crate) fn unwritten(len: usize) -> Result<Box<[MaybeUninit<f64>]>> {
    if len == 0 {
        return Ok(Box::default());
    }
    let layout = Layout::array::<f64>(len).map_err(|_| no_memory::<f64>(len))?;
    // SAFETY: the layout is not zero-sized, the block is checked, and the box frees with this same
    // layout.
    let mut array = unsafe {
        let block = alloc(layout).cast::<MaybeUninit<f64>>();
        if block.is_null() {
            return Err(no_memory::<f64>(len));
        }
        Box::from_raw(std::ptr::slice_from_raw_parts_mut(block, len))
    };
    #[cfg(target_os = "linux")]
    prefer_huge_pages(&mut array);
    if cfg!(debug_assertions) {
        array.fill(MaybeUninit::new(f64::NAN));
    }
    Ok(array)
}

/// Asks Linux to back a large `array` with huge pages. Such arrays come fresh from the system each
/// time, and faulting them in 4 KiB at a time costs more than computing their values.
#[cfg(target_os = "linux")]
#[inline]
fn prefer_huge_pages<T>(array: &mut [MaybeUninit<T>]) {
    const HUGE_PAGE: usize = 2 << 20;
    let bytes = size_of_val(array);
    if bytes >= 8 * HUGE_PAGE {
        let start = array.as_mut_ptr().cast::<u8>();
        let skip = start.addr().next_multiple_of(HUGE_PAGE) - start.addr();
        let len = (bytes - skip) / HUGE_PAGE * HUGE_PAGE;
        // SAFETY: the range lies inside `array`, and the advice does not change its contents.
        // If the kernel declines, ordinary pages serve.
        unsafe { libc::madvise(start.add(skip).cast(), len, libc::MADV_HUGEPAGE) };
    }
}
