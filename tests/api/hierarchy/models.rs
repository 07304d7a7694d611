//! Hierarchies on models, against their definition.

use super::assemble::assert_assembly_agrees;
use super::net_of;
use super::values::l_shape;
use crate::assert_fails;
use crate::multipatch::model_of;
use bsrefine::{Basis, ErrorKind, Hierarchy, Multipatch, Net, Options, Patch, Side};
use std::f64::consts::{PI, TAU};
use testkit::generate::{self, FORMS, Recipe, Rng, turned};
use testkit::oracle::CONTRACT;
use testkit::recipes::even_knots;
use testkit::shape::{Shape, sampled_distance};
use testkit::thb_model::DirectModel;
use testkit::{assert_close, heap};

/// A random patch, cut in two in each of its `directions`. Each block is turned.
fn blocks(directions: usize, rng: &mut Rng) -> Vec<Patch> {
    let recipe = |rng: &mut Rng| {
        let degree = rng.usize(1..=5 - directions);
        let spans = rng.usize(1..=5 - directions);
        let any = Recipe::moderate(rng, degree);
        Recipe { form: FORMS[0], degree, spans, multiplicity: degree, dim: 3, ..any }
    };
    let recipes: Vec<_> = (0..directions).map(|_| recipe(rng)).collect();
    let mut blocks = vec![generate::patch(&recipes, rng)];
    for direction in 0..directions {
        let (start, end) = blocks[0].basis(direction).unwrap().domain();
        let cut = [start + (end - start) * (0.3 + 0.4 * rng.f64())];
        let halves = |block: &Patch| block.split(direction, &cut, &Options::new()).unwrap();
        blocks = blocks.iter().flat_map(halves).collect();
    }
    // Without one block, a corner or an edge is reached only the long way round.
    if rng.bool() {
        blocks.swap_remove(rng.usize(..blocks.len()));
    }
    blocks.iter().map(|block| turned(block, rng)).collect()
}

/// The surface on `bases` whose control points are the images of their Greville points under `map`.
fn surface(bases: [Basis; 2], map: impl Fn(f64, f64) -> [f64; 3]) -> Patch {
    let [along, across] = bases.map(|basis| basis.greville().unwrap());
    let mut points = Vec::new();
    for v in across {
        points.extend(along.iter().flat_map(|&u| map(u, v)));
    }
    Patch::new(&bases, Net::new(3, &points)).unwrap()
}

/// One patch that meets itself after a `twist`. With one span, a cell has two pieces of a function.
fn ring(spans: usize, twist: f64) -> Patch {
    let knots = [even_knots(3, spans), even_knots(2, 2)];
    surface([Basis::new(3, &knots[0]), Basis::new(2, &knots[1])], |u, v| {
        let radius = 3.0 + (v - 0.5) * (twist * u).sin();
        [radius * (TAU * u).cos(), radius * (TAU * u).sin(), (v - 0.5) * (twist * u).cos()]
    })
}

/// `count` rhombi round a point, each turned.
fn fan(count: usize, rng: &mut Rng) -> Vec<Patch> {
    let knots = even_knots(2, 2);
    let mut patches = Vec::new();
    for index in 0..count {
        let [from, to] = [index, index + 1].map(|spoke| TAU * spoke as f64 / count as f64);
        let rhombus = surface([Basis::new(2, &knots); 2], |u, v| {
            [u * from.cos() + v * to.cos(), u * from.sin() + v * to.sin(), 0.0]
        });
        patches.push(turned(&rhombus, rng));
    }
    patches
}

/// A model of each kind in turn: surfaces, volumes, a ring, a Möbius strip and a fan.
pub(super) fn any_model(round: usize, rng: &mut Rng) -> Multipatch {
    let patches = match round % 6 {
        0 | 1 => blocks(2, rng),
        2 => blocks(3, rng),
        3 => vec![ring(rng.usize(1..4), 0.0)],
        4 => vec![ring(rng.usize(1..4), PI)],
        _ => fan(rng.usize(3..8), rng),
    };
    let model =
        Multipatch::new(&patches.iter().collect::<Vec<_>>(), 1e-9, &Options::new()).unwrap();
    assert!(model.interfaces().len() >= (patches.len() - 1).max(1), "round {round}: {patches:?}");
    model
}

/// `start` after so many `steps` of refinement at random, each of which splits its last cell.
pub(super) fn refined(
    start: &Hierarchy,
    steps: usize,
    class: Option<usize>,
    rng: &mut Rng,
) -> Hierarchy {
    let mut hierarchy = start.refine(&[], None).unwrap();
    for _ in 0..steps {
        let count = hierarchy.cell_count();
        let odds = rng.f64() * if class.is_some() { 0.1 } else { 0.7 };
        let marked: Vec<_> =
            (0..count).filter(|&cell| rng.f64() < odds || cell + 1 == count).collect();
        hierarchy = hierarchy.refine(&marked, class).unwrap();
    }
    hierarchy
}

/// A site anywhere in the domain of `bases`.
pub(super) fn any_site<'a>(bases: impl Iterator<Item = Basis<'a>>, rng: &mut Rng) -> Vec<f64> {
    bases
        .map(|basis| basis.domain())
        .map(|(start, end)| start + (end - start) * rng.f64())
        .collect()
}

/// The site of a `side` at these `fractions` of its own directions.
fn site_on(model: &Multipatch, side: Side, fractions: [f64; 2]) -> Vec<f64> {
    let mut fractions = fractions.to_vec();
    fractions.insert(side.direction, side.end as f64);
    let domains = model.patches()[side.patch].bases().map(|basis| basis.domain());
    domains.zip(fractions).map(|((start, end), x)| start * (1.0 - x) + end * x).collect()
}

/// The value of every function at a `site` of a `patch`.
fn all_values(hierarchy: &Hierarchy, patch: usize, site: &[f64]) -> Vec<f64> {
    let row = hierarchy.collocation(patch, site, 0).unwrap();
    let mut values = vec![0.0; hierarchy.function_count()];
    for (&column, &value) in row.columns.iter().zip(&row.values) {
        values[column] = value;
    }
    values
}

/// Checks the functions of `hierarchy` against the definition, and that they sum to 1.
fn assert_definition(model: &Multipatch, hierarchy: &Hierarchy, rng: &mut Rng) {
    let direct = DirectModel::new(model, hierarchy);
    assert_eq!(hierarchy.functions().unwrap(), direct.functions);
    for (index, patch) in model.patches().iter().enumerate() {
        for _ in 0..2 {
            let site = any_site(patch.bases(), rng);
            let values = all_values(hierarchy, index, &site);
            assert_close(&values, &direct.values(index, &site), 1e-11);
            assert_close(&[values.iter().sum()], &[1.0], CONTRACT);
        }
    }
}

/// Checks that each function is the same on both sides of each interface, and is listed for both.
fn assert_continuous(model: &Multipatch, hierarchy: &Hierarchy, rng: &mut Rng) {
    for interface in model.interfaces() {
        let [first, second] = interface.sides;
        let fractions = [rng.f64(), rng.f64()];
        let mut opposite =
            [0, 1].map(|i| if interface.reversed[i] { 1.0 - fractions[i] } else { fractions[i] });
        if interface.transposed {
            opposite.reverse();
        }
        let here = all_values(hierarchy, first.patch, &site_on(model, first, fractions));
        let there = all_values(hierarchy, second.patch, &site_on(model, second, opposite));
        assert_close(&here, &there, 1e-10);
        let [listed, listed_opposite] = interface
            .sides
            .map(|side| hierarchy.side_functions_in(side.patch, side.direction, side.end).unwrap());
        assert_eq!(listed, listed_opposite);
        assert!((0..here.len()).all(|number| here[number] == 0.0 || listed.contains(&number)));
    }
}

/// Checks that the model's net on `hierarchy` has the model's shape, evaluated and as tensor patches.
fn assert_keeps_shape(model: &Multipatch, hierarchy: &Hierarchy, rng: &mut Rng) {
    let points = hierarchy.model_net(model).unwrap();
    let net = net_of(&points, model.patches()[0].net().dim);
    for (index, patch) in model.patches().iter().enumerate() {
        let site = any_site(patch.bases(), rng);
        let found = hierarchy.evaluate_in(index, net, &site, 0).unwrap();
        assert_close(&found, &Shape::from(patch).point(&site), 1e-12);
        let tiles = hierarchy.to_patches_in(index, net).unwrap();
        assert!(sampled_distance(patch, &tiles[rng.usize(..tiles.len())], 1) <= 1e-12);
    }
}

/// Checks all that holds for a random refinement of `model`.
fn assert_sound_on(model: &Multipatch, rng: &mut Rng) {
    let steps = if model.patches()[0].bases().len() == 2 { 3 } else { 1 };
    let hierarchy = refined(&Hierarchy::from_model(model, None).unwrap(), steps, None, rng);
    assert_definition(model, &hierarchy, rng);
    assert_continuous(model, &hierarchy, rng);
    assert_keeps_shape(model, &hierarchy, rng);
    assert_assembly_agrees(&hierarchy, rng);
    let cells = hierarchy.cells().unwrap();
    assert_eq!(Hierarchy::from_model(model, Some(&cells)).unwrap(), hierarchy);
}

#[test]
fn functions_are_those_of_the_definition_and_continuous() {
    let rng = &mut Rng::with_seed(8);
    for round in 0..36 {
        assert_sound_on(&any_model(round, rng), rng);
    }
}

#[test]
fn three_surfaces_on_one_edge_share_their_functions() {
    let rng = &mut Rng::with_seed(18);
    let knots = even_knots(2, 2);
    for _ in 0..4 {
        let t_beam = [[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0]].map(|[x, z]| {
            turned(&surface([Basis::new(2, &knots); 2], |u, v| [x * u, v, z * u]), rng)
        });
        let model = Multipatch::sew(&t_beam.each_ref(), 1e-9, &Options::new()).unwrap();
        assert_eq!(Hierarchy::from_model(&model, None).unwrap().function_count(), 40);
        assert_sound_on(&model, rng);
    }
}

#[test]
fn a_collapsed_side_is_not_glued() {
    let knots = even_knots(2, 2);
    let sector = surface([Basis::new(2, &knots); 2], |u, v| [v * u.cos(), v * u.sin(), 0.0]);
    let model = model_of(&[sector], 1e-9);
    let root = Hierarchy::from_model(&model, None).unwrap();
    assert_eq!([model.point_count(), root.function_count()], [13, 16]);
    let rng = &mut Rng::with_seed(9);
    assert_keeps_shape(&model, &root.refine(&[0], Some(2)).unwrap(), rng);
}

#[test]
fn a_corner_of_three_patches_goes_deep_in_little_memory() {
    let model = model_of(&l_shape(), 0.0);
    let mut hierarchy = Hierarchy::from_model(&model, None).unwrap();
    for _ in 0..45 {
        let corner = hierarchy.cell_at_in(2, &[0.0, 0.0]).unwrap();
        let (finer, usage) = heap::watch(None, || hierarchy.refine(&[corner], Some(2)).unwrap());
        assert!(usage.peak < 1 << 19, "{usage:?}");
        hierarchy = finer;
    }
    assert!(hierarchy.level_count() == 46 && hierarchy.cell_count() < 46 * 40);
    assert_keeps_shape(&model, &hierarchy, &mut Rng::with_seed(10));
}

#[test]
fn refusals_name_their_cause() {
    let patches = l_shape();
    let model = model_of(&patches, 0.0);
    let root = Hierarchy::from_model(&model, None).unwrap();
    let points = root.model_net(&model).unwrap();
    let net = net_of(&points, 2);
    let site = [0.5; 2];

    let unnamed = [
        root.cell_at(&site).map(drop),
        root.side_functions(0, 0).map(drop),
        root.evaluate(net, &site, 0).map(drop),
        root.to_patches(net).map(drop),
    ];
    for outcome in unnamed {
        assert_fails(outcome, ErrorKind::Argument, "needs a patch number");
    }
    let missing = [
        root.bases_in(3).map(drop),
        root.cell_at_in(3, &site).map(drop),
        root.cells_at(3, &[]).map(drop),
        root.side_functions_in(3, 0, 0).map(drop),
        root.evaluate_in(3, net, &[], 0).map(drop),
        root.collocation(3, &[], 0).map(drop),
        root.to_patches_in(3, net).map(drop),
        Hierarchy::from_model(&model, Some(&[0, 3, 0, 0])).map(drop),
    ];
    for outcome in missing {
        assert_fails(outcome, ErrorKind::Argument, "patch 3 does not exist: there are 3");
    }
    let reordered = model_of(&[1, 0, 2].map(|index| patches[index].clone()), 0.0);
    let other = Hierarchy::from_model(&reordered, None).unwrap();
    let foreign = [
        root.union(&other).map(drop),
        root.project(&other, net).map(drop),
        root.prolong(&other, net).map(drop),
        root.model_net(&reordered).map(drop),
    ];
    for outcome in foreign {
        assert_fails(outcome, ErrorKind::NotNested, "different models");
    }
    assert_fails(root.coarsen(&[48], None), ErrorKind::Argument, "cell 48 does not exist");
    assert_fails(root.coarsen(&[0], Some(1)), ErrorKind::Argument, "admissibility");
    assert_fails(root.collocation(0, &[0.5, 0.5, 0.5, 2.0], 0), ErrorKind::Domain, "site 1");
    assert_fails(root.collocation(0, &site, 3), ErrorKind::Argument, "derivatives");
    let one_patch = &root.cells().unwrap()[..64];
    assert_fails(
        Hierarchy::from_model(&model, Some(one_patch)),
        ErrorKind::Argument,
        "do not tile",
    );
    let finer = root.refine(&[17], None).unwrap();
    assert_fails(finer.prolongation(&root), ErrorKind::NotNested, "patch 1: ");
}

#[test]
fn a_loop_whose_weights_cannot_agree_has_no_net() {
    let plain = ring(1, 0.0);
    let weights = [1.0, 1.0, 1.0, 2.0].repeat(4);
    let bases: Vec<_> = plain.bases().collect();
    let patch = Patch::new(&bases, Net::rational(3, plain.net().points, &weights)).unwrap();
    let model = Multipatch::new(&[&patch], 1e-9, &Options::new()).unwrap();
    let root = Hierarchy::from_model(&model, None).unwrap();
    assert_fails(root.model_net(&model), ErrorKind::Unsupported, "no one weight");
}
