//! The layers for SISL, FITPACK and The NURBS Book.
#![no_main]

// The layers call the library, which nothing here names.
use bsrefine as _;

#[link(name = "legacy", kind = "static")]
unsafe extern "C" {
    fn legacy_failures(bytes: *const u8, count: usize) -> std::ffi::c_int;
}

// SAFETY: the function reads `count` bytes.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| assert_eq!(
    unsafe { legacy_failures(bytes.as_ptr(), bytes.len()) },
    0
));
