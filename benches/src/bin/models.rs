//! How models and hierarchies scale.
//!
//! `--write` updates the manual. Any other argument runs only the section of that name.

use benches::report::{self, Section, range, table};
use benches::timing::time;
use bsrefine::{Hierarchy, Multipatch, Net, Options, Patch, Refinement};
use std::hint::black_box;
use testkit::generate::{self, Recipe, Rng, turned};
use testkit::heap;
use testkit::recipes::{Pattern, bicubic};

#[global_allocator]
static HEAP: heap::Watched = heap::Watched;

const DEFAULTS: &Options = &Options::new();

/// A bicubic sheet cut into tiles of 3 x 3 spans, each turned at random.
fn tiles(counts: [usize; 2]) -> Vec<Patch> {
    let rng = &mut Rng::with_seed(1);
    let sheet = generate::patch(&counts.map(|count| Recipe::plain(3, 3 * count + 3, 3)), rng);
    let cut = |patch: &Patch, direction: usize| {
        let cuts: Vec<f64> =
            patch.basis(direction).unwrap().knots[3..].iter().copied().step_by(3).collect();
        patch.split(direction, &cuts, DEFAULTS).unwrap()
    };
    cut(&sheet, 0).iter().flat_map(|strip| cut(strip, 1)).map(|tile| turned(&tile, rng)).collect()
}

/// A row for a model of `across` by `up` tiles: the time to make it, and the time to refine it beside
/// that of refining its patches one by one.
fn multipatch_row(across: usize, up: usize) -> String {
    let patches = tiles([across, up]);
    let patches: Vec<&Patch> = patches.iter().collect();
    let make_model = || Multipatch::new(&patches, 1e-9, DEFAULTS).unwrap();
    let model = make_model();
    assert_eq!(model.interfaces().len(), 2 * across * up - across - up);

    let midpoints_of =
        |patch: &Patch| patch.bases().map(|basis| basis.uniform_knots(2).unwrap()).collect();
    let midpoints: Vec<Vec<_>> = model.patches().iter().map(midpoints_of).collect();
    let refine_patch = |(patch, knots): (&Patch, &Vec<Vec<f64>>)| {
        patch.elevate_refine(&[0, 1].map(|i| Refinement::new(1, &knots[i])), DEFAULTS).unwrap()
    };
    let refine_patches =
        || model.patches().iter().zip(&midpoints).map(refine_patch).collect::<Vec<_>>();
    let refine_model = || model.refine_uniformly(1, 2, DEFAULTS).unwrap();

    let mut microseconds_per_patch = Vec::new();
    let mut ratios = Vec::new();
    for _ in 0..report::runs() {
        let [making, as_model, one_by_one] = time([
            &mut || drop(black_box(make_model())),
            &mut || drop(black_box(refine_model())),
            &mut || drop(black_box(refine_patches())),
        ]);
        microseconds_per_patch.push(1e6 * making / patches.len() as f64);
        ratios.push(as_model / one_by_one);
    }
    format!("{} | {} | {}", patches.len(), range(microseconds_per_patch), range(ratios))
}

/// How the cost of a model grows with its number of patches.
fn multipatch() -> String {
    table(
        "bicubic patches | making the model, µs a patch | raising and halving it / its patches alone",
        [multipatch_row(40, 25), multipatch_row(100, 100)],
    )
}

/// A hierarchy with control points.
struct Surface {
    hierarchy: Hierarchy,
    points: Vec<f64>,
}

impl Surface {
    /// A random bicubic surface after some `steps` of a pattern.
    fn after(pattern: Pattern, steps: usize) -> Self {
        let rng = &mut Rng::with_seed(2);
        let start =
            Self { hierarchy: bicubic(), points: (0..3 * 121).map(|_| rng.f64()).collect() };
        (0..steps).fold(start, |surface, level| surface.step(pattern, level))
    }

    /// The same surface with the pattern's cells of `level` split.
    fn step(&self, pattern: Pattern, level: usize) -> Self {
        let finer = pattern.step(&self.hierarchy, level);
        let points = self.hierarchy.prolong(&finer, Net::new(3, &self.points)).unwrap().points;
        Self { hierarchy: finer, points }
    }
}

/// Two rows, for an early and a late one of the `steps` of `pattern`: the time of that step and the
/// peak memory up to it, for each `unit` that `count` finds in the result.
fn hierarchy_rows(
    name: &str,
    pattern: Pattern,
    steps: [usize; 2],
    unit: &str,
    count: fn(&Hierarchy) -> usize,
) -> [String; 2] {
    let before = steps.map(|step| Surface::after(pattern, step - 1));
    let last_step = |i: usize| black_box(before[i].step(pattern, steps[i] - 1));
    let runs: Vec<_> = (0..report::runs())
        .map(|_| time([&mut || drop(last_step(0)), &mut || drop(last_step(1))]))
        .collect();
    [0, 1].map(|i| {
        let (surface, usage) = heap::watch(None, || Surface::after(pattern, steps[i]));
        let count = count(&surface.hierarchy);
        let peak = usage.peak as f64;
        let each = range(runs.iter().map(|times| 1e9 * times[i] / count as f64));
        format!(
            "{name}, step {} | {count} {unit} | {each} | {:.1} | {:.0}",
            steps[i],
            peak / 1e6,
            peak / count as f64
        )
    })
}

/// One step of local refinement with control points, early and late.
fn hierarchy() -> String {
    let rows = [
        hierarchy_rows("corner", Pattern::Corner, [5, 30], "functions", Hierarchy::function_count),
        hierarchy_rows("band", Pattern::Band, [10, 13], "cells", Hierarchy::cell_count),
    ];
    table(
        "with control points | size | the step, ns for each | peak memory, MB | bytes for each",
        rows.concat(),
    )
}

fn main() {
    report::run_sections(&[
        Section { page: "benchmarks.md", name: "multipatch", measure: multipatch },
        Section { page: "benchmarks.md", name: "hierarchy", measure: hierarchy },
    ]);
}
