//! Shared ownership of a value that never changes, or of a part of one.

use std::ops::Deref;
use std::ptr::NonNull;
use std::sync::Arc;

/// What keeps a value alive.
pub type Owner = Arc<dyn Send + Sync>;

/// A reference that keeps its owner alive. It lets a basis or an array be a view of a spline.
pub struct Shared<T: ?Sized> {
    part: NonNull<T>,
    owner: Owner,
}

// SAFETY: it gives out only shared references, and its owner may be dropped on any thread.
unsafe impl<T: Sync + ?Sized> Send for Shared<T> {}
// SAFETY: it gives out only shared references, to a value that is `Sync`.
unsafe impl<T: Sync + ?Sized> Sync for Shared<T> {}

impl<T: Send + Sync + 'static> Shared<T> {
    /// Takes over `value`.
    pub fn new(value: T) -> Self {
        let owner = Arc::new(value);
        Self { part: NonNull::from(&*owner), owner }
    }
}

impl<T: Send + Sync + 'static> From<Vec<T>> for Shared<[T]> {
    fn from(values: Vec<T>) -> Self {
        Shared::new(values).part(Vec::as_slice)
    }
}

impl<T: ?Sized + 'static> Shared<T> {
    /// The part that `select` borrows, with the same owner.
    pub fn part<U: ?Sized + 'static>(&self, select: impl FnOnce(&T) -> &U) -> Shared<U> {
        Shared { part: NonNull::from(select(self)), owner: self.owner.clone() }
    }

    /// What keeps the value alive.
    pub fn into_owner(self) -> Owner {
        self.owner
    }
}

impl<T: ?Sized> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self { part: self.part, owner: self.owner.clone() }
    }
}

impl<T: ?Sized> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: the part was borrowed from the owner's value, which is alive and never changes.
        unsafe { self.part.as_ref() }
    }
}
