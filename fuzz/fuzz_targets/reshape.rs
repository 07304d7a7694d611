//! The exact operations around refinement, joining, closing and dropping weights.
#![no_main]

use testkit::calls::{Focus, run};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| run(
    bytes,
    Focus::Reshape,
    false,
    &mut Default::default()
));
