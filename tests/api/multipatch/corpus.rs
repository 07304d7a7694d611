//! Real models, through the same checks as the seeded ones.

use super::checks::{assert_prolongs, assert_sound};
use bsrefine::{Basis, Multipatch, Net, Options, Patch, Refinement};
use testkit::corpus;

/// All the numbers in a JSON value, however they are nested.
fn numbers(value: &impl ToString) -> Vec<f64> {
    let text = value.to_string();
    let words = text.split(['[', ']', ',']).filter(|word| !word.is_empty() && *word != "null");
    words.map(|word| word.parse().unwrap()).collect()
}

/// The patches of each model of `file`, with where it came from.
pub(super) fn read_models(file: &str) -> Vec<(String, Vec<Patch>)> {
    let mut models = Vec::new();
    for model in corpus::records(file) {
        let mut patches = Vec::new();
        for record in model["patches"].as_array().unwrap() {
            let knots: Vec<_> = record["knots"].as_array().unwrap().iter().map(numbers).collect();
            let bases: Vec<_> = (numbers(&record["degree"]).iter().zip(&knots))
                .map(|(&degree, knots)| Basis::new(degree as usize, knots))
                .collect();
            let points = numbers(&record["points"]);
            let weights = numbers(&record["weights"]);
            let mut net = Net::new(numbers(&record["dim"])[0] as usize, &points);
            net.weights = (!weights.is_empty()).then_some(&weights);
            patches.push(Patch::new(&bases, net).unwrap());
        }
        models.push((model["source"].to_string(), patches));
    }
    models
}

/// The diagonal of the box round all control points.
pub(super) fn diagonal(patches: &[Patch]) -> f64 {
    let dim = patches[0].net().dim;
    let extent = |c: usize| {
        let values =
            || patches.iter().flat_map(|patch| patch.net().points[c..].iter().step_by(dim));
        values().copied().fold(f64::MIN, f64::max) - values().copied().fold(f64::MAX, f64::min)
    };
    (0..dim).map(extent).fold(0.0, f64::hypot)
}

/// Checks each model of `file` that the constructor accepts within a millionth of its diagonal, and two
/// refinements of it. Gives the number that it accepts.
fn check_models(file: &str, knot_tolerance: f64) -> usize {
    let mut options = Options::new();
    options.set_knot_tolerance(knot_tolerance).unwrap();
    let mut accepted = 0;
    for (source, patches) in read_models(file) {
        let given: Vec<_> = patches.iter().collect();
        let tolerance = 1e-6 * diagonal(&patches);
        let model = match Multipatch::new(&given, tolerance, &options) {
            Ok(model) => model,
            Err(error) => {
                println!("{source} is refused: {error}");
                continue;
            }
        };
        let share = model.error_bound() / tolerance;
        println!("{source}: {} points, {share:.3} tolerances", model.point_count());
        accepted += 1;
        assert_sound(&model, &patches);

        let (start, end) = patches[0].basis(0).unwrap().domain();
        let knot = [start + 0.437_1 * (end - start)];
        let carried = model.elevate_refine(&[(0, 0, Refinement::new(1, &knot))], &options);
        for fine in [carried.unwrap(), model.refine_uniformly(0, 2, &options).unwrap()] {
            assert_sound(&fine, &patches);
            assert_prolongs(&model, &fine);
        }
    }
    accepted
}

#[test]
#[ignore = "needs the corpus"]
fn every_model_keeps_its_promises() {
    for knot_tolerance in [0.0, 1e-4] {
        assert_eq!(check_models("models.jsonl", knot_tolerance), 20);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_model_that_people_made_keeps_its_promises() {
    for knot_tolerance in [0.0, 1e-4] {
        assert_eq!(check_models("rough-models.jsonl", knot_tolerance), 91);
    }
}
