//! Knot removal, degree reduction and dropping weights, on real curves, beside SISL and OpenCASCADE.
//!
//! `--write` updates the manual. Any other argument runs only the section of that name.

use benches::contender::{Library, Prepared};
use benches::job::{Job, Operation, as_patch};
use benches::report::{self, Section, range, table};
use benches::rows::Row;
use benches::timing::time;
use bsrefine::ffi::{bs_basis, bs_net};
use bsrefine::{Curve, Options, Refinement};
use std::hint::black_box;
use testkit::c_views::{c_basis, c_net};
use testkit::corpus;

const DEFAULTS: &Options = &Options::new();

unsafe extern "C" {
    fn sisl_simplified_points(basis: *const bs_basis, net: *const bs_net, tolerance: f64) -> usize;
    fn occt_approximation_points(
        basis: *const bs_basis,
        net: *const bs_net,
        degree: usize,
        tolerance: f64,
    ) -> usize;
}

/// The diagonal of the box round a curve's points.
fn size(curve: &Curve) -> f64 {
    let net = curve.net();
    let extent = |c: usize| {
        let values = net.points[c..].iter().step_by(net.dim).copied();
        values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
    };
    (0..net.dim).map(extent).fold(0.0, f64::hypot)
}

/// The corpus curves that `keep` accepts.
fn curves(keep: impl Fn(&Curve) -> bool) -> Vec<Curve> {
    corpus::curves().into_iter().map(|(_, curve)| curve).filter(keep).collect()
}

/// Whether a curve has inner knots, which could be removed.
fn has_knots(curve: &Curve) -> bool {
    curve.basis().span_count().unwrap() > 1
}

/// Whether both ends are clamped. SISL's s1940 corrupts the heap on other curves.
fn is_clamped(curve: &Curve) -> bool {
    let basis = curve.basis();
    let (start, end) = basis.domain();
    basis.knots[0] == start && basis.knots[basis.knots.len() - 1] == end
}

/// Approximates a curve within a tolerance, and gives the number of points left, or 0 if it fails.
type Approximator<'a> = &'a dyn Fn(&Curve, f64) -> usize;

/// A row that compares point counts and times, on those of `curves` that the peer can do. The
/// tolerance is relative to the [`size`] of each curve.
fn comparison_row(
    name: &str,
    curves: &[Curve],
    relative_tolerance: f64,
    ours: Approximator<'_>,
    theirs: Approximator<'_>,
) -> String {
    let jobs = curves.iter().map(|curve| (curve, relative_tolerance * size(curve)));
    let jobs: Vec<_> = jobs.filter(|&(curve, tolerance)| theirs(curve, tolerance) > 0).collect();
    let total = |approximate: Approximator<'_>| {
        black_box(
            jobs.iter().map(|&(curve, tolerance)| approximate(curve, tolerance)).sum::<usize>(),
        )
    };
    let runs =
        (0..report::runs()).map(|_| time([&mut || _ = total(ours), &mut || _ = total(theirs)]));
    format!(
        "{name} | {relative_tolerance:e} | {} | {} | {} | {} | {}",
        jobs.len(),
        total(&|curve, _| curve.net().point_count()),
        total(ours),
        total(theirs),
        range(runs.map(|[ours, theirs]| theirs / ours))
    )
}

/// A row that compares knot removal with OpenCASCADE's, on curves whose spans were first cut into
/// `parts`. That peer needs its arrays made beforehand, so both run as [`Prepared`] jobs.
fn occt_removal_row(name: &str, parts: usize, relative_tolerance: f64) -> String {
    let job = |curve: &Curve| {
        let knots = curve.basis().uniform_knots(parts).unwrap();
        let fine = curve.elevate_refine(Refinement::new(0, &knots), DEFAULTS).unwrap();
        let tolerance = relative_tolerance * size(curve);
        Job { operation: Operation::Simplify, tolerance, ..Job::uniform(as_patch(&fine), 0, 1) }
    };
    let points = |library: Library, job: &Job| {
        let outcome = Prepared::new(library, std::slice::from_ref(job))?.outcome(0)?;
        Some(outcome.points.len() / job.spline.net().dim)
    };
    let mut jobs: Vec<Job> = curves(has_knots).iter().map(job).collect();
    jobs.retain(|job| points(Library::Occt, job).is_some());
    let libraries = [Library::Ours, Library::Occt];
    let before: usize = jobs.iter().map(|job| job.spline.net().point_count()).sum();
    let [ours, theirs] = libraries
        .map(|library| jobs.iter().map(|job| points(library, job).unwrap()).sum::<usize>());
    let count = jobs.len();
    let row = Row { group: "", name: String::new(), jobs };
    let runs = (0..report::runs()).map(|_| row.time(&libraries));
    let speed_up = range(runs.map(|times| times[1] / times[0]));
    format!("{name} | {relative_tolerance:e} | {count} | {before} | {ours} | {theirs} | {speed_up}")
}

/// The columns of both tables.
const HEADER: &str =
    "job and peer | tolerance / size | curves | points before | ours | peer's | peer's time / ours";

/// The table of knot removal.
fn simplify() -> String {
    let polynomial =
        curves(|curve| has_knots(curve) && curve.net().weights.is_none() && is_clamped(curve));
    let ours = |curve: &Curve, tolerance| {
        curve.simplify(tolerance, DEFAULTS).unwrap().result.net().point_count()
    };
    // SAFETY: the views describe a live curve.
    let sisl = |curve: &Curve, tolerance| unsafe {
        sisl_simplified_points(&c_basis(curve.basis()), &c_net(curve.net()), tolerance)
    };
    let rows = [
        comparison_row("polynomial, SISL's s1940", &polynomial, 1e-3, &ours, &sisl),
        comparison_row("polynomial, SISL's s1940", &polynomial, 1e-4, &ours, &sisl),
        occt_removal_row("OCCT's RemoveKnot", 1, 1e-3),
        occt_removal_row("OCCT's RemoveKnot", 1, 1e-4),
        occt_removal_row("halved first, OCCT's RemoveKnot", 2, 1e-9),
    ];
    table(HEADER, rows)
}

/// The table of degree reduction, and of making rational curves polynomial.
fn approximate() -> String {
    let high_degree = curves(|curve| {
        curve.net().dim == 3 && curve.basis().degree > 3 && curve.net().weights.is_none()
    });
    let rational = curves(|curve| curve.net().dim == 3 && curve.net().weights.is_some());
    let points = |made: bsrefine::Result<bsrefine::Approximation<Curve>>| {
        made.unwrap().result.net().point_count()
    };
    let reduce = |curve: &Curve, tolerance| {
        points(curve.reduce_degree(curve.basis().degree - 3, tolerance, DEFAULTS))
    };
    let to_polynomial =
        |curve: &Curve, tolerance| points(curve.to_polynomial(3, tolerance, DEFAULTS));
    // SAFETY: the views describe a live curve.
    let occt = |curve: &Curve, tolerance| unsafe {
        occt_approximation_points(&c_basis(curve.basis()), &c_net(curve.net()), 3, tolerance)
    };
    let rows = [1e-3, 1e-5].map(|relative_tolerance| {
        [
            comparison_row("reduce to cubics", &high_degree, relative_tolerance, &reduce, &occt),
            comparison_row(
                "rational to polynomial cubics",
                &rational,
                relative_tolerance,
                &to_polynomial,
                &occt,
            ),
        ]
    });
    table(HEADER, rows.concat())
}

fn main() {
    report::run_sections(&[
        Section { page: "benchmarks.md", name: "simplify", measure: simplify },
        Section { page: "benchmarks.md", name: "approximate", measure: approximate },
    ]);
}
