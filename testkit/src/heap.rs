//! An allocator that counts, and fails on request.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// What one thread did to the heap while it was watched.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    /// The allocations asked for, a failed one included.
    pub allocations: usize,
    /// The bytes asked for.
    pub total: usize,
    /// The bytes allocated and not freed.
    pub kept: isize,
    /// The most that `kept` has been.
    pub peak: isize,
}

/// The watch on one thread.
#[derive(Clone, Copy, Default)]
struct Watch {
    usage: Usage,
    /// The number, from 0, of the allocation that is to fail.
    failing: Option<usize>,
}

thread_local! {
    static WATCH: Cell<Option<Watch>> = const { Cell::new(None) };
}

/// The allocator. A program that calls [`watch`] makes it its `#[global_allocator]`.
pub struct Watched;

// SAFETY: every request goes to the system allocator unchanged, or fails.
unsafe impl GlobalAlloc for Watched {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if let Some(Watch { mut usage, failing }) = WATCH.get() {
            let fails = failing == Some(usage.allocations);
            usage.allocations += 1;
            usage.total = usage.total.saturating_add(layout.size());
            usage.kept += if fails { 0 } else { layout.size() as isize };
            usage.peak = usage.peak.max(usage.kept);
            WATCH.set(Some(Watch { usage, failing }));
            if fails {
                return std::ptr::null_mut();
            }
        }
        // SAFETY: the caller's contract is the system allocator's.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if let Some(mut watch) = WATCH.get() {
            watch.usage.kept -= layout.size() as isize;
            WATCH.set(Some(watch));
        }
        // SAFETY: the block came from the system allocator with this layout.
        unsafe { System.dealloc(block, layout) }
    }
}

/// Runs `body`, failing the allocation numbered `failing` from 0, and says what it used.
pub fn watch<T>(failing: Option<usize>, body: impl FnOnce() -> T) -> (T, Usage) {
    assert!(is_installed(), "Watched is not the global allocator");
    WATCH.set(Some(Watch { usage: Usage::default(), failing }));
    let result = body();
    (result, WATCH.take().unwrap().usage)
}

/// Whether a trial allocation is counted.
fn is_installed() -> bool {
    WATCH.set(Some(Watch::default()));
    drop(std::hint::black_box(Box::new(0_u8)));
    WATCH.take().is_some_and(|watch| watch.usage.allocations == 1)
}
