//! The C ABI as a WebAssembly module, with the two things that JavaScript cannot make for itself:
//! blocks of the module's memory, and a C function pointer.

use bsrefine as _;
use std::alloc::{Layout, alloc_zeroed, dealloc};
use std::ffi::{c_int, c_void};

/// The layout of a block: aligned for doubles, and never empty. `None` if it is too large.
fn layout(bytes: usize) -> Option<Layout> {
    Layout::from_size_align(bytes.max(1), align_of::<f64>()).ok()
}

/// Allocates a block of zeros that is aligned for doubles. Returns null if there is no memory.
#[unsafe(no_mangle)]
pub extern "C" fn block_new(bytes: usize) -> *mut u8 {
    match layout(bytes) {
        // SAFETY: the layout is not empty.
        Some(layout) => unsafe { alloc_zeroed(layout) },
        None => std::ptr::null_mut(),
    }
}

/// Releases a block.
///
/// # Safety
/// `block` came from `block_new(bytes)`, and is not null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn block_free(block: *mut u8, bytes: usize) {
    if let Some(layout) = layout(bytes) {
        // SAFETY: `block_new` allocated the block with this same layout.
        unsafe { dealloc(block, layout) }
    }
}

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// Runs the JavaScript callback that `context` stands for. It never throws.
    fn is_cancelled(context: *mut c_void) -> c_int;
}

/// The function pointer to give `bs_options_set_cancel`, so that it asks JavaScript.
#[unsafe(no_mangle)]
pub extern "C" fn cancel_callback() -> unsafe extern "C" fn(*mut c_void) -> c_int {
    is_cancelled
}
