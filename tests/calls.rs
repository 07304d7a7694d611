//! The fuzzer's call sequences, seeded, and again with each allocation failing in turn.

use std::collections::BTreeSet;
use testkit::calls::{Focus, run};
use testkit::generate::Rng;

#[global_allocator]
static HEAP: testkit::heap::Watched = testkit::heap::Watched;

/// Runs `sequences` of each focus, and checks that every function with a status succeeded in one.
fn run_seeded(sequences: u64, fail_allocations: bool) {
    let run_half = |first: u64| {
        let mut succeeded = BTreeSet::new();
        for seed in (first..sequences).step_by(2) {
            let mut bytes = [0; 1500];
            Rng::with_seed(seed).fill(&mut bytes);
            for focus in Focus::ALL {
                run(&bytes, focus, fail_allocations, &mut succeeded);
            }
        }
        succeeded
    };
    let succeeded = std::thread::scope(|scope| {
        let odd = scope.spawn(|| run_half(1));
        &run_half(0) | &odd.join().unwrap()
    });
    let declarations = include_str!("../include/bsrefine.h").split("bs_status bs_").skip(1);
    let names: Vec<String> =
        declarations.map(|rest| format!("bs_{}", rest.split('(').next().unwrap())).collect();
    let untried: Vec<_> = names.iter().filter(|name| !succeeded.contains(name.as_str())).collect();
    assert!(names.len() > 50 && untried.is_empty(), "never succeeded: {untried:?}");
}

#[test]
fn any_sequence_gives_errors_or_valid_results() {
    run_seeded(1500, false);
}

#[test]
fn every_failed_allocation_is_reported_and_leaves_no_trace() {
    run_seeded(100, true);
}

#[test]
fn what_the_fuzzer_found() {
    let found: [(&[u8], Focus); _] = [
        (include_bytes!("../fuzz/found/past_the_range"), Focus::Refine),
        (include_bytes!("../fuzz/found/slow_reduction"), Focus::Coarsen),
        (include_bytes!("../fuzz/found/overflow_in_a_fit"), Focus::Coarsen),
    ];
    for (bytes, focus) in found {
        run(bytes, focus, false, &mut BTreeSet::new());
    }
}
