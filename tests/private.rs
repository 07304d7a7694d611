//! The tests inside two private modules. Compiling the whole library again for them would take minutes.
#![allow(unused, reason = "the rest of the library is not here to use them")]

#[path = "../src/kernel/blend/double_double.rs"]
mod double_double;
#[path = "../src/support/simd/mod.rs"]
mod simd;
