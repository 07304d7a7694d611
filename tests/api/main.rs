//! The Rust API, one module an operation.

mod accuracy;
mod approximate;
mod arrays;
mod batch;
mod bounds;
mod compatible;
mod convert;
mod corpus;
mod elevate;
mod ends;
mod evaluate;
mod foreign;
mod hierarchy;
mod insert;
mod join;
mod methods;
mod multipatch;
mod own_size;
mod patch;
mod periodic;
mod pieces;
mod plan;
mod reduce;
mod remove;
mod reshape;
mod stored;
mod sweeps;
mod validate;

use bsrefine::{Curve, ErrorKind, Options, Refinement, Result};
use testkit::oracle::{CONTRACT, Exact};

#[global_allocator]
static HEAP: testkit::heap::Watched = testkit::heap::Watched;

/// Refines on every path, holds each result to the contract, and returns the last.
#[track_caller]
fn refine_exactly_with(curve: &Curve, refinement: Refinement, set: impl Fn(&mut Options)) -> Curve {
    let (mut exact, mut last) = (None, None);
    for mut options in testkit::every_path() {
        set(&mut options);
        let fine = curve.elevate_refine(refinement, &options).unwrap();
        let error = exact.get_or_insert_with(|| Exact::new(curve, &fine)).error(&fine);
        assert!(error <= CONTRACT, "error {error:e}\n{options:?}\n{refinement:?}\n{curve:?}");
        Curve::new(fine.basis(), fine.net()).expect("a result is valid input");
        assert_eq!(fine.net().weights.is_some(), curve.net().weights.is_some());
        assert_eq!(fine.basis().periodic, curve.basis().periodic);
        last = Some(fine);
    }
    last.unwrap()
}

#[track_caller]
fn refine_exactly(curve: &Curve, raise_by: usize, knots: &[f64]) -> Curve {
    refine_exactly_with(curve, Refinement::new(raise_by, knots), |_| ())
}

fn refine(curve: &Curve, raise_by: usize, knots: &[f64]) -> Result<Curve> {
    curve.elevate_refine(Refinement::new(raise_by, knots), &Options::new())
}

fn with_knot_tolerance(tolerance: f64) -> Options {
    let mut options = Options::new();
    options.set_knot_tolerance(tolerance).unwrap();
    options
}

#[track_caller]
fn assert_fails<T: std::fmt::Debug>(result: Result<T>, kind: ErrorKind, words: &str) {
    let error = result.unwrap_err();
    assert_eq!(error.kind(), kind, "{error}");
    assert!(error.to_string().contains(words), "{error:?} does not say {words:?}: {error}");
}
