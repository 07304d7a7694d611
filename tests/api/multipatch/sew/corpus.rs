//! Sewing the models that people made.

use super::slow_search::open_sides_on_one_another;
use super::{DEFAULTS, assert_sewn_from, try_sew};
use crate::multipatch::checks::assert_prolongs;
use crate::multipatch::corpus::{diagonal, read_models};
use bsrefine::{Multipatch, Patch};

/// Asserts that `model` has no span that `tolerance` could remove, unless one of `given` had one as
/// short. A span counts as removable if it is shorter, along its patch, than a tenth of the tolerance.
#[track_caller]
fn assert_no_new_sliver(model: &Multipatch, given: &[Patch], tolerance: f64) {
    // Spans count as shares of the whole patch's domain, so that a sliver of a piece shows too.
    let shortest_share = |patch: &Patch, whole: &Patch| {
        let shares = patch.bases().zip(whole.bases()).flat_map(|(basis, whole)| {
            let (start, end) = whole.domain();
            basis.knots.windows(2).map(move |span| (span[1] - span[0]) / (end - start))
        });
        shares.filter(|&share| share > 0.0).fold(1.0, f64::min)
    };
    let shortest_given = given.iter().map(|patch| shortest_share(patch, patch)).fold(1.0, f64::min);
    for (patch, &origin) in model.patches().iter().zip(model.origins()) {
        let whole = &given[origin];
        let removable = 0.1 * tolerance / diagonal(std::slice::from_ref(whole));
        let shortest = shortest_share(patch, whole);
        assert!(shortest >= removable.min(0.99 * shortest_given), "{shortest:e}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_model_that_people_made_sews() {
    let mut found_slowly = 0;
    let models = read_models("rough-models.jsonl");
    assert_eq!(models.len(), 95);
    for (source, patches) in models {
        let tolerance = 1e-6 * diagonal(&patches);
        println!("{source}");
        let model = try_sew(&patches, tolerance, DEFAULTS).unwrap();
        let contacts = model.contacts(DEFAULTS).unwrap();
        println!(
            "    {} patches become {}, with {} open sides, {} contacts and a bound of {:.3} tolerances",
            patches.len(),
            model.patches().len(),
            model.boundary().len(),
            contacts.len(),
            model.error_bound() / tolerance
        );
        assert_sewn_from(&model, &patches);
        assert_no_new_sliver(&model, &patches, tolerance);
        for pair in open_sides_on_one_another(&model, tolerance) {
            assert!(contacts.contains(&pair), "{pair:?} is no contact");
            found_slowly += 1;
        }
        let fine = model.refine_uniformly(0, 2, DEFAULTS).unwrap();
        assert_sewn_from(&fine, &patches);
        assert_prolongs(&model, &fine);
    }
    assert!(found_slowly > 0);
}

#[test]
#[ignore = "needs the corpus"]
fn sewn_models_have_the_counts_of_their_own_programs() {
    let models = read_models("rough-models.jsonl");
    let sewn = |name: &str| {
        let (_, patches) = models.iter().find(|(source, _)| source.contains(name)).unwrap();
        try_sew(patches, 1e-6 * diagonal(patches), DEFAULTS).unwrap()
    };
    for (name, counts) in [("T-beam", [8, 40]), ("I-beam", [12, 64])] {
        let model = sewn(name);
        let fine = model.refine_uniformly(1, 2, DEFAULTS).unwrap();
        assert_eq!([model.point_count(), fine.point_count()], counts, "{name}");
    }
    for (name, counts) in [("nc3-nurbs", [12, 35, 117]), ("nc-nurbs3d", [60, 315, 1989])] {
        let model = sewn(name);
        let halved = model.refine_uniformly(0, 2, DEFAULTS).unwrap();
        let raised = halved.refine_uniformly(1, 1, DEFAULTS).unwrap();
        assert_eq!([&model, &halved, &raised].map(Multipatch::point_count), counts, "{name}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn sewing_a_conforming_model_changes_nothing() {
    for (source, patches) in read_models("models.jsonl") {
        let tolerance = 1e-6 * diagonal(&patches);
        let strict =
            Multipatch::new(&patches.iter().collect::<Vec<_>>(), tolerance, DEFAULTS).unwrap();
        let model = try_sew(&patches, tolerance, DEFAULTS).unwrap();
        assert_eq!(model.interfaces(), strict.interfaces(), "{source}");
        assert_eq!(model.point_count(), strict.point_count(), "{source}");
    }
}
