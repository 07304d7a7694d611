//! Runs a C program that the build script has compiled.

use std::ffi::{CString, c_char, c_int};

// The C programs call the library, which nothing in Rust names.
use bsrefine as _;

/// Calls the `main` of the C program `$name` with `$arguments`, and gives its exit code.
macro_rules! c_program {
    ($name:literal, $arguments:expr) => {{
        #[link(name = $name, kind = "static")]
        unsafe extern "C" {
            #[link_name = concat!($name, "_main")]
            fn main(
                count: std::ffi::c_int,
                arguments: *const *const std::ffi::c_char,
            ) -> std::ffi::c_int;
        }
        launch::call(main, $arguments)
    }};
}
pub(crate) use c_program;

pub(crate) fn call(
    main: unsafe extern "C" fn(c_int, *const *const c_char) -> c_int,
    arguments: impl IntoIterator<Item = String>,
) -> c_int {
    let arguments: Vec<CString> = arguments
        .into_iter()
        .map(|argument| CString::new(argument).expect("arguments hold no NUL"))
        .collect();
    let pointers: Vec<_> =
        arguments.iter().map(|argument| argument.as_ptr()).chain([std::ptr::null()]).collect();
    // SAFETY: these are the arguments that C's `main` takes, and they outlive the call.
    unsafe { main(arguments.len() as c_int, pointers.as_ptr()) }
}
