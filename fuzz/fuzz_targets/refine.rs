//! Refinement, evaluation, plans, batches and converters.
#![no_main]

use testkit::calls::{Focus, run};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| run(
    bytes,
    Focus::Refine,
    false,
    &mut Default::default()
));
