use crate::assert_fails;
use bsrefine::{Basis, ErrorKind, Net, Options, Patch, Refinement};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use testkit::generate::{self, Form, Recipe, Rng, new_knots};
use testkit::oracle::{CONTRACT, refinement_error};
use testkit::shape::{Shape, largest};
use testkit::{assert_close, bits, every_path};

#[test]
fn surfaces_and_volumes_are_exact() {
    let rng = &mut Rng::with_seed(1);
    for round in 0..240 {
        let small = |rng: &mut Rng| Recipe { spans: rng.usize(1..4), ..Recipe::any(rng, 3) };
        let recipes = if round % 4 == 0 {
            vec![small(rng), small(rng), small(rng)]
        } else {
            vec![Recipe::any(rng, 6), small(rng)]
        };
        let patch = generate::patch(&recipes, rng);
        let added: Vec<_> =
            patch.bases().map(|basis| new_knots(basis, rng.usize(..4), rng)).collect();
        let refinements: Vec<_> =
            added.iter().map(|knots| Refinement::new(rng.usize(..3), knots)).collect();
        let fine = patch.elevate_refine(&refinements, &rng.choice(every_path()).unwrap()).unwrap();
        assert!(refinement_error(&patch, &fine) <= CONTRACT);
        Patch::new(&fine.bases().collect::<Vec<_>>(), fine.net()).expect("a result is valid input");
        let direction = rng.usize(..recipes.len());
        if let Some(&knot) = added[direction].first() {
            let single = patch.insert_knot(direction, knot, 1).unwrap();
            let nothing = vec![Refinement::default(); recipes.len()];
            let tidy = patch.elevate_refine(&nothing, &Options::new()).unwrap();
            assert!(
                single
                    .bases()
                    .zip(tidy.bases())
                    .enumerate()
                    .all(|(i, (new, old))| (i == direction) != (new == old))
            );
            assert!(refinement_error(&patch, &single) <= CONTRACT);
        }
    }
}

#[test]
fn a_periodic_direction_is_untouched_by_raising_the_other() {
    let knots = [-1.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 3.0, 3.0, 4.0, 4.0, 5.0];
    let circle = [
        [1.0, 0.0],
        [1.0, 1.0],
        [0.0, 1.0],
        [-1.0, 1.0],
        [-1.0, 0.0],
        [-1.0, -1.0],
        [0.0, -1.0],
        [1.0, -1.0],
        [1.0, 0.0],
    ];
    let points: Vec<f64> =
        [1.0, 2.0].iter().flat_map(|&z| circle.map(|[x, y]| [x * z, y * z, z])).flatten().collect();
    let weights: Vec<f64> =
        (0..18).map(|i| if i < 9 && i % 2 == 1 { 0.5_f64.sqrt() } else { 1.0 }).collect();
    let bases = [Basis::periodic(2, &knots), Basis::new(1, &[0.0, 0.0, 1.0, 1.0])];
    let patch = Patch::new(&bases, Net::rational(3, &points, &weights)).unwrap();
    let fine = patch
        .elevate_refine(&[Refinement::new(0, &[]), Refinement::new(1, &[])], &Options::new())
        .unwrap();
    assert_eq!(fine.basis(0).unwrap(), bases[0]);
    assert_eq!(fine.net().points[..27], points[..27]);
    assert!(refinement_error(&patch, &fine) <= CONTRACT);
}

/// The indices of the points along `direction`, at the last or first place of the others.
fn edge(patch: &Patch, direction: usize, last: bool) -> Vec<usize> {
    let counts: Vec<usize> = patch.bases().map(|basis| basis.point_count()).collect();
    let stride: usize = counts[..direction].iter().product();
    let first =
        if last { patch.net().point_count() - 1 - (counts[direction] - 1) * stride } else { 0 };
    (0..counts[direction]).map(|i| first + i * stride).collect()
}

#[test]
fn a_shared_boundary_row_does_not_crack() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..200 {
        let recipe = Recipe { spans: rng.usize(1..30), ..Recipe::any(rng, 8) };
        let (row, options) = (recipe.curve(rng), rng.choice(every_path()).unwrap());
        let added = new_knots(row.basis(), rng.usize(..20), rng);
        let along = Refinement::new(rng.usize(..3), &added);
        let refined_rows =
            [(2, 0), (2, 1), (3, 0), (3, 1), (3, 2)].map(|(directions, direction)| {
                let mut recipes =
                    vec![
                        Recipe { form: Form::Clamped, degree: rng.usize(1..4), spans: 2, ..recipe };
                        directions
                    ];
                recipes[direction] =
                    Recipe { degree: 0, spans: row.net().point_count(), ..recipes[0] };
                let (random, last) = (generate::patch(&recipes, rng), rng.bool());
                let (mut bases, mut net) = (random.bases().collect::<Vec<_>>(), random.net());
                bases[direction] = row.basis();
                let (mut points, mut weights) =
                    (net.points.to_vec(), net.weights.unwrap_or_default().to_vec());
                for (i, at) in edge(&random, direction, last).into_iter().enumerate() {
                    points[at * net.dim..][..net.dim]
                        .copy_from_slice(&row.net().points[i * net.dim..][..net.dim]);
                    row.net().weights.inspect(|own| weights[at] = own[i]);
                }
                generate::repeat_periods(&bases, net.dim, &mut points);
                generate::repeat_periods(&bases, 1, &mut weights);
                (net.points, net.weights) = (&points, net.weights.map(|_| &weights[..]));
                let across: Vec<_> = bases.iter().map(|&basis| new_knots(basis, 3, rng)).collect();
                let mut refinements: Vec<_> =
                    across.iter().map(|knots| Refinement::new(rng.usize(..3), knots)).collect();
                refinements[direction] = along;
                let fine = Patch::new(&bases, net)
                    .unwrap()
                    .elevate_refine(&refinements, &options)
                    .unwrap();
                let stored = |at: usize| {
                    (
                        bits(&fine.net().points[at * net.dim..][..net.dim]),
                        fine.net().weights.map(|w| w[at].to_bits()),
                    )
                };
                edge(&fine, direction, last).into_iter().map(stored).collect::<Vec<_>>()
            });
        assert!(refined_rows.iter().all(|own| *own == refined_rows[0]));
    }
}

#[test]
fn threads_do_not_change_the_bits() {
    let rng = &mut Rng::with_seed(3);
    let patch = generate::patch(
        &[Recipe { weight_decades: Some(1.0), ..Recipe::plain(3, 200, 3) }; 2],
        rng,
    );
    let halves: Vec<_> = patch.bases().map(|basis| basis.uniform_knots(2).unwrap()).collect();
    let refinements = [Refinement::new(1, &halves[0]), Refinement::new(0, &halves[1])];
    let on = |threads: usize| {
        patch.elevate_refine(&refinements, Options::new().set_threads(threads).unwrap()).unwrap()
    };
    assert!(on(1) == on(2) && on(1) == on(5));
}

#[test]
fn points_agree_with_de_boor_and_partials_with_differences() {
    let rng = &mut Rng::with_seed(4);
    for round in 0..150 {
        let recipes: Vec<_> = (0..1 + round % 3).map(|_| Recipe::moderate(rng, 4)).collect();
        let patch = generate::patch(&recipes, rng);
        let (shape, dim) = (Shape::from(&patch), patch.net().dim);
        let site: Vec<f64> = patch
            .bases()
            .map(|basis| rng.choice(basis.uniform_knots(3).unwrap()).unwrap())
            .collect();
        let values = patch.evaluate(&site.repeat(2), 1).unwrap();
        assert_eq!(values[..values.len() / 2], values[values.len() / 2..]);
        assert_close(&values[..dim], &shape.point(&site), 1e-14);
        assert_eq!(values[..dim], patch.evaluate(&site, 0).unwrap());
        for direction in 0..site.len() {
            let [low, high] = [-1e-6, 1e-6].map(|step| {
                shape.point(
                    &(0..site.len())
                        .map(|i| site[i] + if i == direction { step } else { 0.0 })
                        .collect::<Vec<_>>(),
                )
            });
            let slope: Vec<f64> =
                high.iter().zip(low).map(|(high, low)| (high - low) / 2e-6).collect();
            assert_close(
                &values[(1 + direction) * dim..][..dim],
                &slope,
                1e-6 * (1.0 + largest(&slope)),
            );
        }
    }
}

#[test]
fn refusals_name_the_direction() {
    let (line, net) = (Basis::new(1, &[0.0, 0.0, 1.0, 1.0]), Net::new(1, &[0.0, 1.0, 2.0, 3.0]));
    assert_fails(Patch::new(&[], net), ErrorKind::Argument, "directions is 0");
    assert_fails(Patch::new(&[line; 4], net), ErrorKind::Argument, "directions is 4");
    assert_fails(Patch::new(&[line; 3], net), ErrorKind::Count, "point_count is 4, but 8");
    assert_fails(
        Patch::new(&[line, Basis::new(1, &[0.0, 2.0, 1.0, 3.0])], net),
        ErrorKind::KnotOrder,
        "direction 1: knots[2]",
    );
    let ring = Basis::periodic(1, &[-1.0, 0.0, 1.0, 2.0]);
    assert_fails(
        Patch::new(&[line, ring], Net::new(1, &[0.0, 1.0, 0.0, 3.0])),
        ErrorKind::Periodic,
        "points[3] = 3.0 does not repeat points[1]",
    );
    assert_fails(
        Patch::new(&[ring, line], Net::new(1, &[0.0, 0.0, 1.0, 3.0])),
        ErrorKind::Periodic,
        "points[3] = 3.0 does not repeat points[2]",
    );
    let (patch, none) = (Patch::new(&[line; 2], net).unwrap(), Refinement::default());
    assert_fails(patch.elevate_refine(&[none], &Options::new()), ErrorKind::Count, "basis_count");
    assert_fails(
        patch.elevate_refine(&[none, Refinement::new(0, &[2.0])], &Options::new()),
        ErrorKind::Domain,
        "direction 1",
    );
    assert_fails(
        patch.elevate_refine(&[none; 2], Options::new().set_outer_knots(&[-1.0], &[]).unwrap()),
        ErrorKind::Unsupported,
        "plan",
    );
    assert_fails(patch.insert_knot(2, 0.5, 1), ErrorKind::Argument, "direction is 2");
    assert_fails(patch.evaluate(&[0.5], 0), ErrorKind::Count, "multiple of 2");
    assert_fails(patch.evaluate(&[0.5, 0.5], 3), ErrorKind::Argument, "derivatives");
}

/// Options on so many threads whose callback counts its calls, and cancels only at call `stop_at`.
fn counting_polls(threads: usize, stop_at: usize) -> (Options, Arc<AtomicUsize>) {
    let polls = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&polls);
    let mut options = Options::new();
    options.set_threads(threads).unwrap();
    options.set_cancel(Some(Arc::new(move || counter.fetch_add(1, Relaxed) + 1 == stop_at)));
    (options, polls)
}

#[test]
fn a_large_refinement_of_any_shape_can_be_cancelled() {
    let rng = &mut Rng::with_seed(21);
    for counts in [&[100_000][..], &[250, 250], &[30_000, 4], &[4, 30_000], &[32, 32, 32]] {
        let recipes: Vec<_> = counts.iter().map(|&count| Recipe::plain(3, count, 3)).collect();
        let patch = testkit::generate::patch(&recipes, rng);
        let raises = vec![Refinement::new(2, &[]); counts.len()];
        let plain = patch.elevate_refine(&raises, &Options::new()).unwrap();
        for threads in [1, if cfg!(feature = "threads") { 2 } else { 1 }] {
            let (options, polls) = counting_polls(threads, 0);
            assert!(patch.elevate_refine(&raises, &options).unwrap() == plain);
            // Each value takes at least four multiplications, and a poll is due after a million.
            let total = polls.load(Relaxed);
            assert!(total > plain.net().points.len() >> 19, "{counts:?}: {total} polls");
            for stop_at in [1, total] {
                let (options, polls) = counting_polls(threads, stop_at);
                let error = patch.elevate_refine(&raises, &options).err().unwrap();
                assert_eq!(error.kind(), ErrorKind::Cancelled);
                assert!(threads > 1 || polls.load(Relaxed) == stop_at, "it went on");
            }
        }
    }
}

#[test]
fn a_small_refinement_never_asks_whether_to_cancel() {
    let patch = testkit::generate::patch(&[Recipe::plain(3, 9, 3); 2], &mut Rng::with_seed(22));
    let (options, polls) = counting_polls(1, 1);
    patch.elevate_refine(&[Refinement::new(1, &[]); 2], &options).unwrap();
    assert_eq!(polls.load(Relaxed), 0);
}
