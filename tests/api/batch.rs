use bsrefine::{Curve, ErrorKind, Options, Patch, Refinement};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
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

#[test]
fn each_failed_allocation_costs_one_item_or_the_whole_batch() {
    let patch = generate::patch(&[Recipe::plain(2, 5, 3); 2], &mut Rng::with_seed(3));
    let (raise, options) = ([Refinement::new(1, &[]); 2], on(1));
    let expected = patch.elevate_refine(&raise, &options);
    let lost_items = |failing| {
        testkit::heap::watch(failing, || {
            let go_on = |_, _| ControlFlow::Continue(());
            let results = Patch::elevate_refine_batch(&[(&patch, &raise[..]); 3], &options, go_on)?;
            let mut lost = results.iter().filter(|&result| *result != expected);
            let first = lost.next().map(|result| result.as_ref().unwrap_err().kind());
            Ok::<_, bsrefine::Error>((first, lost.count()))
        })
    };
    let (whole, usage) = lost_items(None);
    assert_eq!(whole, Ok((None, 0)));
    assert_eq!(lost_items(Some(0)).0.unwrap_err().kind(), ErrorKind::Memory);
    assert!(usage.allocations > 9);
    for failing in 1..usage.allocations {
        let (lost, usage) = lost_items(Some(failing));
        assert_eq!((lost, usage.kept), (Ok((Some(ErrorKind::Memory), 0)), 0));
    }
}

#[test]
fn the_callback_of_the_options_cancels_the_whole_batch() {
    let curve = Recipe::plain(3, 9, 3).curve(&mut Rng::with_seed(4));
    let jobs = [(&curve, Refinement::new(1, &[])); 1000];
    for threads in [1, 2] {
        let polls = Arc::new(AtomicUsize::new(0));
        let counter = Arc::clone(&polls);
        let mut options = on(threads);
        options.set_cancel(Some(Arc::new(move || counter.fetch_add(1, Relaxed) >= 10)));
        let outcome =
            Curve::elevate_refine_batch(&jobs, &options, |_, _| ControlFlow::Continue(()));
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Cancelled);
        assert!(polls.load(Relaxed) <= 10 + threads);
    }
}
