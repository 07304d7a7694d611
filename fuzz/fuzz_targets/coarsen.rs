//! Removal, reduction, pieces and common knots.
#![no_main]

use testkit::calls::{Focus, run};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| run(
    bytes,
    Focus::Coarsen,
    false,
    &mut Default::default()
));
