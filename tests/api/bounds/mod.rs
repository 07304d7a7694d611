//! Every call that may change a shape keeps its promise, under all of its options together.

mod cases;
pub mod checks;
mod judge;

use checks::Trial;
use testkit::awkward::{self, one_of, small};
use testkit::generate::Rng;

/// Runs `check` on awkward curves, surfaces and volumes, each with a fresh draw of all options.
/// `check` says whether the call gave a result, which at least a quarter must.
fn on_awkward_splines(rounds: u64, check: fn(&Trial<'_>, &mut Rng) -> bool) {
    let mut results = 0;
    for seed in 0..rounds {
        let rng = &mut Rng::with_seed(seed);
        let spline = awkward::patch(one_of(&[1, 1, 1, 1, 1, 1, 2, 2, 2, 3], rng), rng);
        let tolerance = one_of(&[small(0.0, 3.0, rng), small(3.0, 10.0, rng)], rng);
        let knot_tolerance = one_of(&[0.0, small(1.0, 3.0, rng), small(3.0, 14.0, rng)], rng);
        let trial = Trial::draw(format!("seed {seed}"), &spline, tolerance, knot_tolerance, rng);
        results += u64::from(check(&trial, rng));
    }
    assert!(4 * results >= rounds, "only {results} of {rounds} calls gave a result");
}

/// One test for each check, with its number of rounds.
macro_rules! properties {
    ($($check:ident: $rounds:expr,)*) => {$(
        #[test]
        fn $check() {
            on_awkward_splines($rounds, checks::$check);
        }
    )*};
}

properties! {
    remove_knot: 1000,
    simplify: 600,
    reduce_degree: 200,
    to_polynomial: 100,
    join: 600,
    make_periodic: 600,
    make_compatible: 300,
    from_stored: 1000,
    split: 1000,
    trim: 1000,
    move_seam: 1000,
    refine: 1000,
}
