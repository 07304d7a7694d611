use bsrefine::{Curve, ErrorKind, Options, Patch, Refinement};
use std::ops::ControlFlow;
use testkit::generate::{self, Recipe, Rng};

fn on(threads: usize) -> Options {
    Options::new().set_threads(threads).unwrap().clone()
}

#[test]
fn each_item_gets_what_a_single_call_gives_on_any_number_of_threads() {
    let rng = &mut Rng::with_seed(1);
    let curves: Vec<Curve> = (0..1000).map(|_| Recipe::any(rng, 5).curve(rng)).collect();
    let jobs: Vec<_> = curves
        .iter()
        .enumerate()
        .map(|(i, curve)| (curve, Refinement::new(if i % 7 == 0 { 65 } else { i % 3 }, &[])))
        .collect();
    let expected: Vec<_> =
        jobs.iter().map(|(curve, refinement)| curve.elevate_refine(*refinement, &on(1))).collect();
    for threads in [1, 2, 7] {
        let (caller, mut reports) = (std::thread::current().id(), Vec::new());
        let results = Curve::elevate_refine_batch(&jobs, &on(threads), |done, total| {
            assert_eq!((total, std::thread::current().id()), (1000, caller));
            reports.push(done);
            ControlFlow::Continue(())
        });
        assert!(results.unwrap() == expected);
        assert!(reports.is_sorted_by(|a, b| a < b) && reports.last() == Some(&1000));
    }
}

#[test]
fn cancelling_keeps_what_is_done() {
    let rng = &mut Rng::with_seed(2);
    let patch = generate::patch(&[Recipe::plain(2, 5, 3); 2], rng);
    let raise = [Refinement::new(1, &[]); 2];
    let stop_at_three =
        |done: usize, _| if done < 3 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
    let results =
        Patch::elevate_refine_batch(&[(&patch, &raise[..]); 10], &on(1), stop_at_three).unwrap();
    assert!(results[..3].iter().all(|result| *result == patch.elevate_refine(&raise, &on(1))));
    assert!(
        results[3..]
            .iter()
            .all(|result| result.as_ref().unwrap_err().kind() == ErrorKind::Cancelled)
    );
    assert!(Patch::elevate_refine_batch(&[], &on(2), stop_at_three).unwrap().is_empty());
}
