//! Surfaces, plans, threads, long curves, cutting and the drop-in layer.
//!
//! `--write` updates the manual. Any other argument runs only the section of that name.

use benches::contender::Library;
use benches::job::Operation;
use benches::report::{self, Section, range, ratio, table};
use benches::rows::Row;
use benches::timing::{median, time};
use bsrefine::{Basis, Curve, Options, Patch, Plan, Refinement};
use std::hint::black_box;
use std::ops::ControlFlow;
use std::time::Instant;
use testkit::generate::{self, Recipe, Rng, scattered_knots};
use testkit::{corpus, heap};

#[global_allocator]
static HEAP: heap::Watched = heap::Watched;

const DEFAULTS: &Options = &Options::new();

/// Drops a result that must be a success, without letting the compiler skip the work.
fn discard<T>(value: bsrefine::Result<T>) {
    black_box(value.unwrap());
}

/// Refining the corpus surfaces, beside both peers.
fn surfaces() -> String {
    let row = Row::corpus_surfaces("corpus surfaces, raise by 1 and halve both ways", 1, 2);
    let libraries = [Library::Ours, Library::Sisl, Library::Occt];
    row.check(&libraries);
    let runs: Vec<_> = (0..report::runs()).map(|_| row.time(&libraries)).collect();
    // `time` gives one time for each library, and then that of copying the result.
    let [ours, sisl, occt, memcpy] = [0, 1, 2, 3];
    let ratios = |a: usize, b: usize| range(runs.iter().map(|times| times[a] / times[b]));
    let line = format!(
        "{} | {} | {} | {}",
        row.name,
        ratios(sisl, ours),
        ratios(occt, ours),
        ratios(ours, memcpy)
    );
    table("row | SISL / ours | OCCT / ours | ours / memcpy", [line])
}

/// Applying plans to a large patch, beside copying its result.
fn plans() -> String {
    let patch = generate::patch(&[Recipe::plain(3, 1000, 3); 2], &mut Rng::with_seed(1));
    let halve = |basis: Basis<'_>| {
        Plan::new(basis, Refinement::new(0, &basis.uniform_knots(2).unwrap()), DEFAULTS).unwrap()
    };
    let (plans, usage) = heap::watch(None, || patch.bases().map(halve).collect::<Vec<_>>());
    let plans = [&plans[0], &plans[1]];
    let length = 3 * plans[0].target().point_count().pow(2);
    let mut workspace = vec![0.0; Plan::tensor_workspace(&plans, 3).unwrap()];
    let extra = (usage.peak as f64 + size_of_val(&workspace[..]) as f64) / (8 * length) as f64;
    let mut points = vec![1.0; length];
    let from = vec![1.0; length];
    let mut to = vec![1.0; length];
    let [ours, memcpy] = time([
        &mut || {
            discard(Plan::apply_tensor(&plans, patch.net(), &mut workspace, &mut points, &mut []))
        },
        &mut || black_box(&mut to).copy_from_slice(&from),
    ]);
    table(
        "row | ours, ms | ours / memcpy | extra memory / result",
        [format!(
            "bicubic 1000 x 1000 in 3D, halved both ways | {:.1} | {} | {extra:.3}",
            ours * 1e3,
            ratio(ours / memcpy)
        )],
    )
}

/// The rounds of a comparison of threads. The number is odd, so that one of them is the median.
const THREAD_ROUNDS: usize = 41;

/// A row with the time of `run` on one thread, and its speed-up on two. The results must be equal.
fn threads_row<T: PartialEq>(name: &str, run: impl Fn(&Options) -> T) -> String {
    let two_threads = Options::new().set_threads(2).unwrap().clone();
    assert!(run(DEFAULTS) == run(&two_threads), "{name}: the results differ");
    // Freeing the results is the caller's work, on one thread, and is left out.
    let seconds = |options: &Options| {
        let start = Instant::now();
        let results = run(options);
        let seconds = start.elapsed().as_secs_f64();
        drop(results);
        seconds
    };
    let mut times = Vec::new();
    let mut speed_ups = Vec::new();
    for _ in 0..THREAD_ROUNDS {
        let on_one = seconds(DEFAULTS);
        let on_two = seconds(&two_threads);
        times.push(on_one);
        speed_ups.push(on_one / on_two);
    }
    format!("{name} | {:.1} | {}", median(times) * 1e3, ratio(median(speed_ups)))
}

/// The speed-up that a second thread gives.
fn threads() -> String {
    let no_progress_report = |_, _| ControlFlow::Continue(());
    let rng = &mut Rng::with_seed(2);
    let curves: Vec<_> = (0..200)
        .map(|_| Recipe { weight_decades: Some(1.0), ..Recipe::plain(7, 1000, 3) }.curve(rng))
        .collect();
    let small = corpus::curves();
    let surfaces = corpus::surfaces();
    let halves: Vec<Vec<_>> = surfaces
        .iter()
        .map(|(_, patch)| patch.bases().map(|basis| basis.uniform_knots(2).unwrap()).collect())
        .collect();
    let wanted: Vec<_> =
        halves.iter().map(|own| [0, 1].map(|i| Refinement::new(1, &own[i]))).collect();
    let surface_jobs: Vec<_> =
        surfaces.iter().zip(&wanted).map(|((_, patch), own)| (patch, &own[..])).collect();
    let curve_jobs: Vec<_> = curves.iter().map(|curve| (curve, Refinement::new(1, &[]))).collect();
    let small_jobs: Vec<_> = small
        .iter()
        .cycle()
        .take(20 * small.len())
        .map(|(_, curve)| (curve, Refinement::new(1, &[])))
        .collect();
    let large = generate::patch(&[Recipe::plain(3, 1000, 3); 2], rng);
    let rows = [
        threads_row(
            "batch: 200 rational curves of degree 7, 1,000 points, raise by 1",
            |options| {
                Curve::elevate_refine_batch(&curve_jobs, options, no_progress_report).unwrap()
            },
        ),
        threads_row("batch: corpus surfaces, raise by 1 and halve", |options| {
            Patch::elevate_refine_batch(&surface_jobs, options, no_progress_report).unwrap()
        }),
        threads_row("batch: corpus curves 20 times over, raise by 1", |options| {
            Curve::elevate_refine_batch(&small_jobs, options, no_progress_report).unwrap()
        }),
        threads_row("one bicubic 1000 x 1000 patch, raise by 1", |options| {
            large.elevate_refine(&[Refinement::new(1, &[]); 2], options).unwrap()
        }),
    ];
    table("row | one thread, ms | speed-up on two", rows)
}

/// A row with the time for each output point of a long curve, and of one ten times as long.
fn length_row(name: &str, raise_by: usize, knots_per_point: usize) -> String {
    let rng = &mut Rng::with_seed(3);
    let mut curves = Vec::new();
    let mut knots = Vec::new();
    for points in [100_000, 1_000_000] {
        let curve = Recipe::plain(3, points, 3).curve(rng);
        knots.push(scattered_knots(curve.basis(), knots_per_point * points, rng));
        curves.push(curve);
    }
    let run = |i: usize| {
        curves[i].elevate_refine(Refinement::new(raise_by, &knots[i]), DEFAULTS).unwrap()
    };
    let times = time([&mut || drop(run(0)), &mut || drop(run(1))]);
    let [short, long] = [0, 1].map(|i| times[i] * 1e9 / run(i).net().point_count() as f64);
    let (_, usage) = heap::watch(None, || run(1));
    format!(
        "{name} | {short:.1} | {long:.1} | {} | {:.3}",
        ratio(long / short),
        (usage.peak - usage.kept) as f64 / usage.kept as f64
    )
}

/// How time and memory grow with the length of a curve.
fn length() -> String {
    let rows = [
        length_row("raise by 1", 1, 0),
        length_row("raise by 1, one knot a point", 1, 1),
        length_row("one knot a point", 0, 1),
    ];
    table(
        "3D cubic | ns an output point, 10^5 points | 10^6 points | ratio | extra memory / result",
        rows,
    )
}

/// SISL's routines, beside those of the drop-in layer that replace them.
fn relinked() -> String {
    let mut single = Row::corpus_curves("", "s1017: corpus curves, one knot", 0, 2);
    for job in &mut single.jobs {
        let middle = job.knots[0][job.knots[0].len() / 2];
        job.operation = Operation::InsertOne;
        job.knots[0] = vec![middle];
    }
    let rows = [
        single,
        Row::corpus_curves("", "s1018: corpus curves, halve", 0, 2),
        Row::corpus_curves("", "s1750: corpus curves, raise by 1", 1, 1),
        Row::corpus_surfaces("s1025: corpus surfaces, halve", 0, 2),
        Row::corpus_surfaces("s1387: corpus surfaces, raise by 1", 1, 1),
    ];
    let line = |row: Row| {
        row.check(&[Library::Relinked, Library::Sisl]);
        let runs = (0..report::runs()).map(|_| row.time(&[Library::Relinked, Library::Sisl]));
        format!("{} | {}", row.name, range(runs.map(|times| times[1] / times[0])))
    };
    table("routine | SISL / relinked", rows.map(line))
}

/// Cutting a curve, beside inserting the knots that the cuts need.
fn cutting() -> String {
    let curve = Recipe::plain(3, 10_000, 3).curve(&mut Rng::with_seed(5));
    let inside = &curve.basis().knots[4..10_000];
    let cuts: Vec<f64> = curve.basis().uniform_knots(2).unwrap().into_iter().step_by(100).collect();
    let ends = [cuts[1], cuts[cuts.len() - 1]];
    let line = |name: &str, knots: &[f64], times: usize, cut: &dyn Fn()| {
        let added: Vec<f64> = knots.iter().flat_map(|&knot| vec![knot; times]).collect();
        let insert = || discard(curve.elevate_refine(Refinement::new(0, &added), DEFAULTS));
        let runs = (0..report::runs()).map(|_| time([&mut || cut(), &mut || insert()]));
        format!("{name} | {}", range(runs.map(|[cut, insert]| cut / insert)))
    };
    let rows = [
        line("Bézier pieces", inside, 2, &|| discard(curve.bezier_pieces())),
        line("split into 101 pieces", &cuts, 3, &|| discard(curve.split(&cuts, DEFAULTS))),
        line("trim", &ends, 3, &|| discard(curve.trim(ends[0], ends[1], DEFAULTS))),
    ];
    table("3D cubic, 10,000 points | time / inserting the same knots", rows)
}

fn main() {
    report::run_sections(&[
        Section { page: "performance.md", name: "surfaces", measure: surfaces },
        Section { page: "performance.md", name: "relinked", measure: relinked },
        Section { page: "benchmarks.md", name: "plans", measure: plans },
        Section { page: "benchmarks.md", name: "threads", measure: threads },
        Section { page: "benchmarks.md", name: "length", measure: length },
        Section { page: "benchmarks.md", name: "cutting", measure: cutting },
    ]);
}
