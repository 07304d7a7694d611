//! The text of each thread's last failure.

use crate::support::error::Error;
use std::cell::Cell;
use std::ffi::c_char;
use std::io::Write;

/// Enough for the longest message, with its NUL.
const TEXT_BYTES: usize = 320;

thread_local! {
    // With no destructor and no heap, this leaves nothing behind when the library is unloaded.
    static TEXT: Cell<[u8; TEXT_BYTES]> = const { Cell::new([0; TEXT_BYTES]) };
}

/// Records `error`, if there is memory for that.
pub(super) fn set(error: &Error) {
    if is_safe_to_touch() {
        let mut text = [0; TEXT_BYTES];
        // The only possible failure is a text that does not fit, which is then cut short.
        let _ = write!(&mut text[..TEXT_BYTES - 1], "{error}");
        store(text);
    }
}

/// The text, which ends in NUL.
pub(super) fn get() -> *const c_char {
    if is_safe_to_touch() { address() } else { c"out of memory, even for a message".as_ptr() }
}

// If these two were inlined, the compiler would be free to touch the text before the check.
#[inline(never)]
fn store(text: [u8; TEXT_BYTES]) {
    TEXT.set(text);
}

#[inline(never)]
fn address() -> *const c_char {
    TEXT.with(|text| text.as_ptr().cast())
}

/// Whether touching the text is safe. In a library that came by `dlopen`, glibc allocates a thread's
/// data at first use, and ends the process if it cannot.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn is_safe_to_touch() -> bool {
    use libc::{c_int, c_void, dl_phdr_info};
    const ALLOCATED: c_int = 1;
    const NOT_YET: c_int = 2;

    /// Answers for the object that holds this function, and passes over the others.
    unsafe extern "C" fn ask(object: *mut dl_phdr_info, _size: usize, _: *mut c_void) -> c_int {
        // SAFETY: the loader passes a description that is valid for this call.
        let object = unsafe { &*object };
        // SAFETY: the description has this many headers.
        let headers =
            unsafe { std::slice::from_raw_parts(object.dlpi_phdr, object.dlpi_phnum.into()) };
        let here = (ask as *const ()).addr().wrapping_sub(object.dlpi_addr as usize);
        let is_ours = headers.iter().any(|part| {
            part.p_type == libc::PT_LOAD
                && here.wrapping_sub(part.p_vaddr as usize) < part.p_memsz as usize
        });
        match (is_ours, object.dlpi_tls_data.is_null()) {
            (false, _) => 0,
            (true, false) => ALLOCATED,
            (true, true) => NOT_YET,
        }
    }

    // SAFETY: `ask` has the callback's type, and the block goes straight back to its allocator. That
    // is the one that the loader uses, and the block is many times what the loader needs.
    unsafe {
        libc::dl_iterate_phdr(Some(ask), std::ptr::null_mut()) == ALLOCATED || {
            let block = std::hint::black_box(libc::malloc(16 << 10));
            libc::free(block);
            !block.is_null()
        }
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn is_safe_to_touch() -> bool {
    true
}
