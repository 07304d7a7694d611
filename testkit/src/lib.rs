//! What the tests, the fuzzer and the benchmarks share.

pub mod awkward;
pub mod c_views;
pub mod calls;
pub mod corpus;
pub mod generate;
pub mod heap;
pub mod judge;
pub mod oracle;
pub mod recipes;
pub mod shape;
pub mod thb;
pub mod thb_model;

use bsrefine::{InstructionSet, Method, Options};

/// Options for each method, on each instruction set that this processor has. The portable one is
/// always among them.
pub fn every_path() -> Vec<Options> {
    paths(&[Method::Auto, Method::Blend, Method::Derivative])
}

/// [`every_path`] for some of the methods.
pub fn paths(methods: &[Method]) -> Vec<Options> {
    let mut all = Vec::new();
    for set in [InstructionSet::Portable, InstructionSet::Avx2, InstructionSet::Avx512] {
        for &method in methods {
            let mut options = Options::new();
            if options.set_method(method).set_instruction_set(set).is_ok() {
                all.push(options);
            }
        }
    }
    assert!(all.len() >= methods.len(), "the portable path must always be available");
    all
}

/// The knots that `runs` of values and multiplicities stand for.
pub fn knots(runs: &[(f64, usize)]) -> Vec<f64> {
    runs.iter().flat_map(|&(value, times)| vec![value; times]).collect()
}

/// The bits of `values`, to compare with no regard for rounding or the sign of zero.
pub fn bits(values: &[f64]) -> Vec<u64> {
    values.iter().map(|value| value.to_bits()).collect()
}

/// Asserts that two arrays have the same length and agree within `tolerance`.
#[track_caller]
pub fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    let close = found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(close && found.len() == expected.len(), "{found:?} is not {expected:?}");
}
