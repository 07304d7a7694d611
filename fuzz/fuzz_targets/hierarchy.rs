//! Hierarchies.
#![no_main]

use testkit::calls::{Focus, run};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| run(
    bytes,
    Focus::Hierarchy,
    false,
    &mut Default::default()
));
