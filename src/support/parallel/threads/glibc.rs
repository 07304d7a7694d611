//! How much of a new thread's stack glibc keeps for itself.
//!
//! glibc places the thread-local data of the whole process inside the stack that is asked for. A
//! host with much of it would leave a stack of any fixed size too short to work in.

use std::ffi::{c_int, c_void};

/// An upper bound on the bytes that glibc takes from the stack of a thread with these attributes.
pub(super) fn stack_overhead(attributes: &libc::pthread_attr_t) -> usize {
    least_stack(attributes).unwrap_or_else(thread_local_bytes)
}

/// glibc's own figure, which includes any room that a tunable reserves for libraries loaded later.
/// Returns `None` in a statically linked program, where the function cannot be looked up.
fn least_stack(attributes: &libc::pthread_attr_t) -> Option<usize> {
    type GetMinstack = unsafe extern "C" fn(*const libc::pthread_attr_t) -> usize;
    // The function is private to glibc, so linking to it would tie the library to one version.
    // SAFETY: the name is a C string.
    let address = unsafe { libc::dlsym(libc::RTLD_DEFAULT, c"__pthread_get_minstack".as_ptr()) };
    if address.is_null() {
        return None;
    }
    // SAFETY: this is the function's signature, and it at most reads the attributes.
    Some(unsafe { std::mem::transmute::<*mut c_void, GetMinstack>(address)(attributes) })
}

/// The thread-local data of the program and its loaded libraries, with room to align it.
fn thread_local_bytes() -> usize {
    let mut total = 0_usize;
    // SAFETY: the callback gets the `usize` that it expects, and is not kept after the call.
    unsafe { libc::dl_iterate_phdr(Some(add_thread_local_bytes), (&raw mut total).cast()) };
    total
}

/// Adds the thread-local segment of one loaded object to `total`. Returns 0, to go on to the next.
///
/// # Safety
/// `object` comes from `dl_iterate_phdr`, and `total` points to a `usize`.
unsafe extern "C" fn add_thread_local_bytes(
    object: *mut libc::dl_phdr_info,
    _size: usize,
    total: *mut c_void,
) -> c_int {
    /// glibc rounds to the alignment this often: the segment, the whole area, and the stack's size
    /// and top.
    const ROUNDINGS: usize = 4;
    // SAFETY: the caller's promise.
    let object = unsafe { &*object };
    // SAFETY: the caller's promise.
    let total = unsafe { &mut *total.cast::<usize>() };
    for index in 0..usize::from(object.dlpi_phnum) {
        // SAFETY: the object has `dlpi_phnum` program headers.
        let segment = unsafe { &*object.dlpi_phdr.add(index) };
        if segment.p_type == libc::PT_TLS {
            *total += segment.p_memsz as usize + ROUNDINGS * segment.p_align as usize;
        }
    }
    0
}
