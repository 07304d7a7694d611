//! The error against exact arithmetic as curves get longer. `--write` updates the accuracy page.

use benches::baseline::Algorithm;
use benches::contender::{Library, Prepared};
use benches::job::{Job, as_patch};
use benches::report::{self, publish, table};
use bsrefine::ffi::{BS_INSTRUCTIONS_AUTO, BS_METHOD_DERIVATIVE};
use bsrefine::{Basis, Curve, Net, Options, Refinement};
use plotters::prelude::*;
use testkit::generate::{Recipe, Rng};
use testkit::oracle::{CONTRACT, Exact, refinement_error};

const PAGE: &str = "accuracy.md";
const LENGTHS: [usize; 7] = [10, 30, 100, 300, 1000, 3000, 10_000];

/// A column of the table, and a line of the chart.
struct Column {
    name: &'static str,
    library: Library,
    colour: RGBColor,
}

const COLUMNS: [Column; 6] = [
    Column { name: "ours, default", library: Library::Ours, colour: RGBColor(8, 69, 148) },
    Column {
        name: "ours, guarded derivative",
        library: Library::Forced(BS_METHOD_DERIVATIVE, BS_INSTRUCTIONS_AUTO),
        colour: RGBColor(86, 180, 233),
    },
    Column {
        name: "derivative, unguarded",
        library: Library::Baseline(Algorithm::Unguarded),
        colour: RGBColor(213, 40, 0),
    },
    Column {
        name: "textbook",
        library: Library::Baseline(Algorithm::Textbook),
        colour: RGBColor(230, 159, 0),
    },
    Column { name: "SISL", library: Library::Sisl, colour: RGBColor(0, 158, 115) },
    Column { name: "OCCT", library: Library::Occt, colour: RGBColor(170, 90, 160) },
];

/// The worst error of each library on five random cubics of `length` points, raised by 1.
fn errors(length: usize) -> [f64; COLUMNS.len()] {
    let rng = &mut Rng::with_seed(length as u64);
    let mut worst = [0.0_f64; COLUMNS.len()];
    for _ in 0..5 {
        let curve = Recipe::plain(3, length, 2).curve(rng);
        let job = [Job::uniform(as_patch(&curve), 1, 1)];
        let results = COLUMNS.map(|column| {
            let outcome = Prepared::new(column.library, &job).unwrap().outcome(0).unwrap();
            Curve::new(Basis::new(4, &outcome.knots), Net::new(2, &outcome.points)).unwrap()
        });
        let exact = Exact::new(&curve, &results[0]);
        for (error, result) in worst.iter_mut().zip(&results) {
            *error = error.max(exact.error(result));
        }
    }
    worst
}

/// Draws `all` the errors, which are those of each of [`LENGTHS`].
fn chart(all: &[[f64; COLUMNS.len()]]) -> Result<(), Box<dyn std::error::Error>> {
    let path = report::docs("images/accuracy.svg");
    let area = SVGBackend::new(&path, (720, 420)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .margin(20)
        .x_label_area_size(45)
        .y_label_area_size(70)
        .build_cartesian_2d((10.0..1e4).log_scale(), -16.0..0.0)?;
    let count = |x: &f64| format!("{x:.0}");
    let power = |y: &f64| format!("1e{y:.0}");
    let mut mesh = chart.configure_mesh();
    mesh.max_light_lines(0)
        .x_label_formatter(&count)
        .y_label_formatter(&power)
        .label_style(("sans-serif", 16));
    mesh.x_desc("control points").y_desc("worst error / largest coordinate").draw()?;
    for (i, Column { name, colour, .. }) in COLUMNS.into_iter().enumerate() {
        let line =
            LENGTHS.iter().zip(all).map(|(&length, errors)| (length as f64, errors[i].log10()));
        chart
            .draw_series(LineSeries::new(line, colour.stroke_width(2)))?
            .label(name)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 16, y)], colour.stroke_width(2)));
    }
    let contract = [10.0, 1e4].map(|length| (length, CONTRACT.log10()));
    chart
        .draw_series(LineSeries::new(contract, BLACK))?
        .label("the contract")
        .legend(|(x, y)| PathElement::new([(x, y), (x + 16, y)], BLACK));
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperLeft)
        .label_font(("sans-serif", 16))
        .background_style(WHITE)
        .draw()?;
    Ok(area.present()?)
}

/// The worst error of unclamping 20 random Bézier curves to outer knots that reach `reach` spans.
fn unclamping_error(degree: usize, reach: f64) -> f64 {
    let rng = &mut Rng::with_seed(1);
    let error = |_| {
        let curve = Recipe::plain(degree, degree + 1, 2).curve(rng);
        let (start, end) = curve.basis().domain();
        let below: Vec<f64> = (1..=degree)
            .rev()
            .map(|i| start - reach * (end - start) * i as f64 / degree as f64)
            .collect();
        let mut options = Options::new();
        options.set_outer_knots(&below, &[]).unwrap();
        refinement_error(&curve, &curve.elevate_refine(Refinement::default(), &options).unwrap())
    };
    (0..20).map(error).fold(0.0, f64::max)
}

/// A line of a table: a number, and then some `errors`.
fn line(number: usize, errors: &[f64]) -> String {
    let cells: Vec<String> = errors.iter().map(|error| format!("{error:.0e}")).collect();
    format!("{number} | {}", cells.join(" | "))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let all = LENGTHS.map(errors);
    let header = format!("points | {}", COLUMNS.map(|column| column.name).join(" | "));
    let lines = LENGTHS.iter().zip(&all).map(|(&length, errors)| line(length, errors));
    publish(PAGE, "length", &table(&header, lines));

    let lines = [2, 3, 5, 9].map(|degree| {
        line(degree, &[0.1, 1.0, 10.0, 100.0].map(|reach| unclamping_error(degree, reach)))
    });
    publish(PAGE, "unclamping", &table("degree | d / h = 0.1 | 1 | 10 | 100", lines));
    if report::writes() {
        chart(&all)?;
    }
    Ok(())
}
