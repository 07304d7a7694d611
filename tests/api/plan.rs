use crate::{assert_fails, refine};
use bsrefine::{Basis, Curve, ErrorKind, Net, Options, Plan, Refinement};
use testkit::generate::{self, Recipe, Rng, new_knots, zigzag};
use testkit::oracle::{CONTRACT, refinement_error};
use testkit::{assert_close, bits, every_path, heap};

fn apply(plan: &Plan, net: Net) -> Curve {
    let count = plan.target().point_count();
    let (mut points, mut weights) = (vec![0.0; count * net.dim], vec![0.0; count]);
    let (result, usage) = heap::watch(None, || plan.apply(net, &mut points, &mut weights));
    assert_eq!((result, usage.allocations), (Ok(()), 0));
    let mut fine = Net::new(net.dim, &points);
    fine.weights = net.weights.map(|_| &weights[..]);
    Curve::new(plan.target(), fine).unwrap()
}

#[test]
fn plans_from_a_refinement_and_between_bases_are_exact() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..400 {
        let curve =
            Recipe { dim: rng.usize(1..20), spans: rng.usize(1..20), ..Recipe::any(rng, 7) }
                .curve(rng);
        let (added, raise_by) = (new_knots(curve.basis(), rng.usize(..10), rng), rng.usize(..3));
        let options = rng.choice(every_path()).unwrap();
        let plan = Plan::new(curve.basis(), Refinement::new(raise_by, &added), &options).unwrap();
        assert_eq!(
            (plan.source(), plan.target()),
            (curve.basis(), refine(&curve, raise_by, &added).unwrap().basis())
        );
        let fine = apply(&plan, curve.net());
        assert!(refinement_error(&curve, &fine) <= CONTRACT);
        let between = Plan::between(curve.basis(), plan.target(), &options).unwrap();
        assert_eq!(apply(&between, curve.net()), fine);
    }
}

/// A plan computes the most rows at a time, and an unclamped start pads the knots the most.
#[test]
fn long_unclamped_bases_of_every_degree_that_is_vectorised() {
    for degree in 0..=26 {
        let knots: Vec<f64> = (0..200).map(f64::from).collect();
        // The control points of the line y = x are the averages of the knots, on any basis.
        let line = |basis: Basis| -> Vec<f64> {
            let inner = basis.knots[1..].windows(basis.degree.max(1)).take(basis.point_count());
            inner.map(|own| own.iter().sum::<f64>() / own.len() as f64).collect()
        };
        let basis = Basis::new(degree, &knots);
        for options in every_path().iter().step_by(3) {
            let plan =
                Plan::new(basis, Refinement::new(0, &[100.0][..degree.min(1)]), options).unwrap();
            let fine = apply(&plan, Net::new(1, &line(basis)));
            assert_close(fine.net().points, &line(plan.target()), 200.0 * CONTRACT);
        }
    }
}

#[test]
fn a_target_may_have_any_outer_knots() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..2000 {
        let mut draw = |degree: usize, inside: &[f64]| {
            let mut below: Vec<f64> =
                (0..degree + rng.usize(..2)).map(|_| -f64::from(rng.u8(..3))).collect();
            let mut above: Vec<f64> =
                (0..degree + rng.usize(..2)).map(|_| 2.0 + f64::from(rng.u8(..3))).collect();
            below.sort_by(f64::total_cmp);
            above.sort_by(f64::total_cmp);
            below[degree..].fill(0.0);
            above.iter_mut().rev().skip(degree).for_each(|knot| *knot = 2.0);
            [&below[..], &[0.0], inside, &[2.0], &above].concat()
        };
        let (old, new) = (draw(2, &[1.0]), [draw(2, &[1.0]), draw(3, &[1.0, 1.0])]);
        for (source, target) in [2, 3]
            .into_iter()
            .zip(&new)
            .map(|(degree, new)| (Basis::new(2, &old), Basis::new(degree, new)))
        {
            if source.validate().is_ok() && target.validate().is_ok() {
                let curve = zigzag(source);
                let fine =
                    apply(&Plan::between(source, target, &Options::new()).unwrap(), curve.net());
                assert!(refinement_error(&curve, &fine) < 1e-13, "{old:?} {target:?}");
                let plan = Plan::between(source, target, &Options::new()).unwrap();
                // Whichever weight dominates, a negative entry of the matrix must be noticed.
                let mut room = [(); 2].map(|()| vec![0.0; target.point_count()]);
                let count = source.point_count();
                let weights: Vec<f64> =
                    (0..count).map(|_| if rng.bool() { 1e6 } else { 1.0 }).collect();
                let [points, new_weights] = &mut room;
                match plan.apply(Net::rational(1, &weights, &weights), points, new_weights) {
                    Ok(()) => assert!(new_weights.iter().all(|&weight| weight > 0.0)),
                    Err(error) => assert_eq!(error.kind(), ErrorKind::Weight),
                }
                let ones = vec![1.0; source.point_count()];
                assert_close(
                    apply(&plan, Net::new(1, &ones)).net().points,
                    &vec![1.0; target.point_count()],
                    1e-13,
                );
            }
        }
    }
}

#[test]
fn a_target_that_lacks_something_is_refused() {
    let source = Basis::new(1, &[0.0, 0.0, 1.0, 2.0, 3.0, 3.0]);
    let between = |degree: usize, knots: &[f64]| {
        Plan::between(source, Basis::new(degree, knots), &Options::new())
    };
    assert_fails(
        between(1, &[0.0, 0.0, 1.0, 2.5, 3.0, 3.0]),
        ErrorKind::NotNested,
        "knot 2.0 0 times, but needs it 1 times (source knots[3])",
    );
    assert_fails(
        between(2, &[0.0, 0.0, 0.0, 1.0, 2.0, 2.0, 3.0, 3.0, 3.0]),
        ErrorKind::NotNested,
        "knot 1.0 1 times",
    );
    assert_fails(between(0, &[0.0, 1.0, 2.0, 3.0]), ErrorKind::NotNested, "degree 0");
    assert_fails(between(1, &[0.0, 0.0, 1.0, 2.0, 4.0, 4.0]), ErrorKind::NotNested, "4.0");
    let ring = Basis::periodic(1, &[-1.0, 0.0, 1.0, 2.0, 3.0, 4.0]);
    assert_fails(Plan::between(source, ring, &Options::new()), ErrorKind::NotNested, "periodic");
    let kinked = Basis::periodic(2, &[-1.0, 0.0, 0.0, 1.0, 1.0, 2.0]);
    let smooth = Basis::periodic(2, &[-2.0, -1.0, 0.0, 1.0, 2.0, 3.0]);
    assert_fails(Plan::between(kinked, smooth, &Options::new()), ErrorKind::NotNested, "knot 0.0");
    assert_fails(
        Plan::between(source, source, Options::new().set_max_values(13)),
        ErrorKind::Limit,
        "14",
    );
}

#[test]
fn the_csr_form_and_the_transpose_are_the_same_matrix() {
    let rng = &mut Rng::with_seed(3);
    for _ in 0..200 {
        let curve = Recipe { dim: 2, weight_decades: None, ..Recipe::any(rng, 5) }.curve(rng);
        let added = new_knots(curve.basis(), 6, rng);
        let plan =
            Plan::new(curve.basis(), Refinement::new(rng.usize(..2), &added), &Options::new())
                .unwrap();
        let (csr, coarse, fine) =
            (plan.to_csr().unwrap(), curve.net().points, apply(&plan, curve.net()));
        let fine = fine.net().points;
        let (mut forward, mut back) = (vec![0.0; fine.len()], vec![0.0; coarse.len()]);
        for (row, ends) in csr.row_starts.windows(2).enumerate() {
            for (&column, &value) in
                csr.columns[ends[0]..ends[1]].iter().zip(&csr.values[ends[0]..])
            {
                assert!(value > 0.0 && (value == 1.0 || ends[1] - ends[0] > 1));
                for c in 0..2 {
                    forward[2 * row + c] += value * coarse[2 * column + c];
                    back[2 * column + c] += value * fine[2 * row + c];
                }
            }
        }
        assert_eq!(plan.nonzero_count(), csr.values.len());
        assert_close(&forward, fine, 1e-15);
        let mut restricted = vec![9.0; coarse.len()];
        let (result, usage) = heap::watch(None, || plan.apply_transpose(2, fine, &mut restricted));
        assert_eq!((result, usage.allocations), (Ok(()), 0));
        assert_close(&restricted, &back, 1e-14);
    }
}

#[test]
fn tensor_plans_give_the_bits_of_the_patch_call_and_never_allocate() {
    let rng = &mut Rng::with_seed(4);
    for round in 0..90 {
        let recipes: Vec<Recipe> = (0..1 + round % 3).map(|_| Recipe::any(rng, 3)).collect();
        let patch = generate::patch(&recipes, rng);
        let added: Vec<_> = patch.bases().map(|basis| new_knots(basis, 5, rng)).collect();
        let refinements: Vec<_> =
            added.iter().map(|knots| Refinement::new(rng.usize(..2), knots)).collect();
        let plans: Vec<_> = patch
            .bases()
            .zip(&refinements)
            .map(|(basis, &own)| Plan::new(basis, own, &Options::new()).unwrap())
            .collect();
        let (plans, fine) = (
            plans.iter().collect::<Vec<_>>(),
            patch.elevate_refine(&refinements, &Options::new()).unwrap(),
        );
        let (net, expected) = (patch.net(), fine.net());
        let room = [
            Plan::tensor_workspace(&plans, net.dim).unwrap(),
            expected.points.len(),
            expected.weights.map_or(0, <[f64]>::len),
        ];
        let [mut workspace, mut points, mut weights] = room.map(|len| vec![0.0; len]);
        let (result, usage) = heap::watch(None, || {
            Plan::apply_tensor(&plans, net, &mut workspace, &mut points, &mut weights)
        });
        assert_eq!((result, usage.allocations), (Ok(()), 0));
        assert_eq!(
            (bits(&points), bits(&weights)),
            (bits(expected.points), bits(expected.weights.unwrap_or_default()))
        );
    }
}

#[test]
fn a_bad_net_writes_nothing() {
    let basis = Basis::new(2, &[0.0, 0.0, 0.0, 1.0, 1.0, 1.0]);
    let plan =
        Plan::between(basis, Basis::new(2, &[-2.0, -1.0, 0.0, 1.0, 1.0, 1.0]), &Options::new())
            .unwrap();
    let (mut points, mut weights, mut workspace) = ([7.0; 3], [7.0; 3], [0.0; 6]);
    for (net, kind) in [
        (Net::new(1, &[0.0; 4]), ErrorKind::Count),
        (Net::new(2, &[0.0; 6]), ErrorKind::Capacity),
        (Net::new(1, &[0.0, f64::NAN, 0.0]), ErrorKind::NotFinite),
        (Net::new(1, &[1e307, -1e307, 0.0]), ErrorKind::Range),
        (Net::rational(1, &[0.0; 3], &[1.0, 9.0, 1.0]), ErrorKind::Weight),
    ] {
        assert_fails(plan.apply(net, &mut points, &mut weights), kind, "");
        assert_fails(
            Plan::apply_tensor(&[&plan], net, &mut workspace, &mut points, &mut weights),
            kind,
            "",
        );
    }
    assert_fails(plan.apply_transpose(1, &[1e307; 3], &mut points), ErrorKind::Range, "overflow");
    assert_eq!([points, weights], [[7.0; 3]; 2]);
}

#[test]
fn uniform_knots_cut_every_span() {
    let basis = Basis::new(1, &[-1.0, 0.0, 3.0, 3.0, 9.0, 10.0]);
    assert_eq!(basis.uniform_knots(3).unwrap(), [1.0, 2.0, 5.0, 7.0]);
    assert!(basis.uniform_knots(1).unwrap().is_empty());
    assert_eq!(Basis::new(0, &[0.0, 1e-323]).uniform_knots(8).unwrap(), [5e-324]);
    assert_fails(basis.uniform_knots(0), ErrorKind::Argument, "parts is 0");
    assert_fails(basis.uniform_knots(1 << 30), ErrorKind::Limit, "uniform");
}

#[test]
fn a_plan_between_near_knots_honours_the_knot_tolerance() {
    let clamped = |inside: Vec<f64>| [vec![0.0; 4], inside, vec![1.0; 4]].concat();
    let (old, new) =
        (clamped(vec![0.1, 0.2, 0.3]), clamped((1..20).map(|i| f64::from(i) * 0.05).collect()));
    let (source, target) = (Basis::new(3, &old), Basis::new(3, &new));
    assert_fails(
        Plan::between(source, target, &Options::new()),
        ErrorKind::NotNested,
        "0.30000000000000004",
    );
    let plan = Plan::between(source, target, &crate::with_knot_tolerance(1e-12)).unwrap();
    assert_eq!((plan.target().knots[9], plan.target().knots.len()), (0.3, new.len()));
    let (curve, mut points) =
        (testkit::generate::zigzag(source), vec![0.0; 2 * target.point_count()]);
    plan.apply(curve.net(), &mut points, &mut []).unwrap();
    assert!(
        refinement_error(&curve, &Curve::new(plan.target(), Net::new(2, &points)).unwrap())
            <= CONTRACT
    );

    let (old, new): (Vec<_>, Vec<_>) = (
        (-2..6).map(|i| f64::from(i) * 0.1).collect(),
        (-2..9).map(|i| f64::from(i) * 0.05 + 1e-13).collect(),
    );
    let ring = Plan::between(
        Basis::periodic(2, &old),
        Basis::periodic(2, &new),
        &crate::with_knot_tolerance(1e-12),
    );
    assert_eq!(ring.unwrap().target().domain(), (old[2], old[5]));
}
