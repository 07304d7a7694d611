//! The C ABI, and an allocator for the arrays that JavaScript passes to it.

use bsrefine as _;
use std::alloc::{Layout, alloc_zeroed, dealloc};

fn layout(bytes: usize) -> Option<Layout> {
    Layout::from_size_align(bytes.max(1), align_of::<f64>()).ok()
}

/// A block of zeros that is aligned for doubles, or null.
#[unsafe(no_mangle)]
pub extern "C" fn block_new(bytes: usize) -> *mut u8 {
    // SAFETY: the layout is not empty.
    layout(bytes).map_or(std::ptr::null_mut(), |layout| unsafe { alloc_zeroed(layout) })
}

/// Releases a block.
///
/// # Safety
/// `block` came from `block_new(bytes)`, and is not null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn block_free(block: *mut u8, bytes: usize) {
    if let Some(layout) = layout(bytes) {
        // SAFETY: the caller's contract.
        unsafe { dealloc(block, layout) }
    }
}
