//! The exact oracle, on what a build for another platform computes. `BSREFINE_FOREIGN` is the command
//! that runs that build of `tests/installed/refine_file.c`.

use bsrefine::ffi::{BS_INSTRUCTIONS_AUTO, BS_INSTRUCTIONS_PORTABLE};
use bsrefine::{Basis, Net, Options, Patch, Refinement};
use std::process::Command;
use testkit::generate::{self, Form, Recipe, Rng, new_knots};
use testkit::oracle::{CONTRACT, Exact};

/// Every method, with the best instructions and with the portable ones.
const SETTINGS: usize = 6;

fn put(file: &mut Vec<f64>, values: &[f64]) {
    file.push(values.len() as f64);
    file.extend(values);
}

fn take<'a>(file: &mut &'a [f64]) -> &'a [f64] {
    let (values, rest) = file[1..].split_at(file[0] as usize);
    *file = rest;
    values
}

fn run(jobs: &[f64]) -> Vec<f64> {
    let command = std::env::var("BSREFINE_FOREIGN").expect("BSREFINE_FOREIGN is set");
    let folder = env!("CARGO_TARGET_TMPDIR");
    let files = ["jobs", "results"].map(|name| format!("{folder}/{name}-{}", std::process::id()));
    std::fs::write(&files[0], jobs.iter().flat_map(|x| x.to_le_bytes()).collect::<Vec<_>>())
        .unwrap();
    let words: Vec<_> = command.split(' ').collect();
    assert!(Command::new(words[0]).args(&words[1..]).args(&files).status().unwrap().success());
    let bytes = std::fs::read(&files[1]).unwrap();
    files.iter().for_each(|file| std::fs::remove_file(file).unwrap());
    bytes.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect()
}

#[test]
#[ignore = "needs a build for another platform"]
fn every_kernel_meets_the_contract() {
    let (rng, mut jobs, mut cases) = (&mut Rng::with_seed(1), Vec::new(), Vec::new());
    for round in 0..800 {
        let recipes: Vec<_> = match round % 8 {
            0 => (0..2 + round / 8 % 2)
                .map(|_| Recipe { spans: 2, ..Recipe::moderate(rng, 3) })
                .collect(),
            1..4 => {
                vec![Recipe { form: Form::Clamped, dim: rng.usize(2..=4), ..Recipe::any(rng, 3) }]
            }
            _ if round % 200 == 4 => vec![Recipe::plain(27, 30, 2)],
            _ => vec![Recipe::any(rng, 9)],
        };
        let source = generate::patch(&recipes, rng);
        let (net, most) = (source.net(), if recipes.len() == 1 { 20 } else { 3 });
        let added: Vec<_> =
            source.bases().map(|basis| new_knots(basis, rng.usize(..most), rng)).collect();
        let wanted: Vec<_> =
            added.iter().map(|knots| Refinement::new(rng.usize(..3), knots)).collect();
        for setting in 0..SETTINGS {
            let set = [BS_INSTRUCTIONS_AUTO, BS_INSTRUCTIONS_PORTABLE][setting / 3];
            jobs.extend([setting % 3, set as usize, recipes.len(), net.dim].map(|n| n as f64));
            for (basis, wanted) in source.bases().zip(&wanted) {
                jobs.extend([basis.degree as f64, f64::from(basis.periodic)]);
                put(&mut jobs, basis.knots);
                jobs.push(wanted.raise_by as f64);
                put(&mut jobs, wanted.knots);
            }
            put(&mut jobs, net.points);
            put(&mut jobs, net.weights.unwrap_or_default());
        }
        let here = source.elevate_refine(&wanted, &Options::new()).unwrap();
        cases.push((source, here));
    }

    let results = run(&jobs);
    let results = &mut &results[..];
    for (source, here) in &cases {
        let (exact, bases) = (Exact::new(source, here), here.bases().collect::<Vec<Basis<'_>>>());
        for setting in 0..SETTINGS {
            bases.iter().for_each(|basis| assert_eq!(take(results), basis.knots));
            let mut net = Net::new(here.net().dim, take(results));
            net.weights = Some(take(results)).filter(|weights| !weights.is_empty());
            let error = exact.error(&Patch::new(&bases, net).unwrap());
            assert!(error <= CONTRACT, "{error:e} with setting {setting}\n{source:?}");
        }
    }
    assert!(results.is_empty());
}
