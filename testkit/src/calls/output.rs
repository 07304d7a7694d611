//! Outputs that show whether they were written.

use std::cell::Cell;

/// The byte that fills an output until a call writes it.
const MARK: u8 = 0xa5;

/// A place that a call writes only if it succeeds.
pub(super) trait Output {
    fn is_untouched(&self) -> bool;
}

/// An array of exactly its capacity, so that a sanitizer sees any write past it. `T` is a number,
/// a pointer or a struct of them.
pub(super) struct Array<T>(Box<[Cell<std::mem::MaybeUninit<T>>]>);

impl<T: Copy> Array<T> {
    pub(super) fn new(capacity: usize) -> Self {
        let array =
            Self((0..capacity).map(|_| Cell::new(std::mem::MaybeUninit::uninit())).collect());
        // SAFETY: the array has `capacity` elements, in cells.
        unsafe { array.at().write_bytes(MARK, capacity) };
        array
    }

    /// The pointer to pass to the call.
    pub(super) fn at(&self) -> *mut T {
        self.0.as_ptr().cast_mut().cast()
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn get(&self, index: usize) -> T {
        // SAFETY: every byte is written, and any bytes are a valid `T`.
        unsafe { self.0[index].get().assume_init() }
    }

    /// A copy of the first `count` elements.
    pub(super) fn first(&self, count: usize) -> Vec<T> {
        (0..count).map(|index| self.get(index)).collect()
    }
}

impl Array<f64> {
    pub(super) fn assert_finite(&self) {
        assert!(self.first(self.len()).iter().all(|value| value.is_finite()));
    }
}

impl<T: Copy> Output for Array<T> {
    fn is_untouched(&self) -> bool {
        // SAFETY: `new` wrote every byte. A call that fails writes none, and so no padding either.
        unsafe { std::slice::from_raw_parts(self.at().cast::<u8>(), self.len() * size_of::<T>()) }
            .iter()
            .all(|&byte| byte == MARK)
    }
}
