//! Curves beside SISL, OpenCASCADE and the paper's algorithms.
//!
//! `--write` repeats the run, and updates the manual. Any other argument runs only the rows whose group or
//! name contains it.

use benches::baseline::Algorithm;
use benches::contender::Library;
use benches::report::{self, publish, range, ratio, table};
use benches::rows::{self, Row};
use benches::timing::{geometric_mean, median};
use bsrefine::ffi::*;
use plotters::prelude::*;

const PAGE: &str = "performance.md";
const ROWS_PAGE: &str = "benchmarks.md";

/// The groups that the manual gives a mean for.
const GROUPS: [&str; 10] = [
    "real",
    "real rational",
    "paper",
    "long",
    "smooth",
    "rational raise",
    "widths",
    "insert",
    "rational insert",
    "single",
];

/// A way to run this library.
struct Path {
    name: &'static str,
    library: Library,
    /// The colour of its bars in the chart.
    colour: RGBColor,
}

const PATHS: [Path; 4] = [
    Path { name: "default", library: Library::Ours, colour: RGBColor(8, 69, 148) },
    Path {
        name: "AVX2",
        library: Library::Forced(BS_METHOD_AUTO, BS_INSTRUCTIONS_AVX2),
        colour: RGBColor(66, 146, 198),
    },
    Path {
        name: "portable",
        library: Library::Forced(BS_METHOD_AUTO, BS_INSTRUCTIONS_PORTABLE),
        colour: RGBColor(178, 212, 232),
    },
    Path {
        name: "derivative method",
        library: Library::Forced(BS_METHOD_DERIVATIVE, BS_INSTRUCTIONS_AUTO),
        colour: RGBColor(230, 159, 0),
    },
];

/// The place of the default among [`PATHS`].
const DEFAULT: usize = 0;

/// The seconds that one job of a row takes. What was not run is NaN.
struct Times {
    group: &'static str,
    name: String,
    paths: [f64; PATHS.len()],
    sisl: f64,
    occt: f64,
    textbook: f64,
    unguarded: f64,
    memcpy: f64,
    /// The speed-up of the default in one pass from cold memory, for real curves.
    cold_speed_up: f64,
}

impl Times {
    /// Checks that all contenders agree on `row`, and times them.
    fn of(row: &Row) -> Self {
        // The first two paths mostly run the same code. If one followed the other, it would find the
        // branch predictor trained.
        let [default, avx2, portable, derivative] = PATHS.map(|path| path.library);
        let mut libraries = vec![Library::Sisl, default, Library::Occt, avx2, portable, derivative];
        if row.group == "paper" {
            libraries.extend([Algorithm::Textbook, Algorithm::Unguarded].map(Library::Baseline));
        }
        row.check(&libraries);
        let times = row.time(&libraries);
        let time_of = |library: Library| {
            libraries.iter().position(|&other| other == library).map_or(f64::NAN, |i| times[i])
        };
        let mut cold_speed_up = f64::NAN;
        if row.group == "real" {
            let cold = row.time_cold(&[Library::Ours, Library::Sisl, Library::Occt]);
            cold_speed_up = cold[1].min(cold[2]) / cold[0];
        }
        Self {
            group: row.group,
            name: row.name.clone(),
            paths: PATHS.map(|path| time_of(path.library)),
            sisl: time_of(Library::Sisl),
            occt: time_of(Library::Occt),
            textbook: time_of(Library::Baseline(Algorithm::Textbook)),
            unguarded: time_of(Library::Baseline(Algorithm::Unguarded)),
            memcpy: times[libraries.len()],
            cold_speed_up,
        }
    }

    /// How many times as fast as the faster peer one of [`PATHS`] is.
    fn speed_up(&self, path: usize) -> f64 {
        self.sisl.min(self.occt) / self.paths[path]
    }
}

/// The names of [`PATHS`], as cells of a table.
fn path_cells() -> String {
    PATHS.map(|path| path.name).join(" | ")
}

/// The geometric mean of a `figure` over the rows of one `group`.
fn group_mean(run: &[Times], group: &str, figure: impl Fn(&Times) -> f64) -> f64 {
    geometric_mean(run.iter().filter(|row| row.group == group).map(figure))
}

/// The range over `runs` of each group's mean speed-up.
fn group_table(runs: &[Vec<Times>]) -> String {
    let line = |group: &str| {
        let over_runs = |figure: &dyn Fn(&Times) -> f64| {
            range(runs.iter().map(|run| group_mean(run, group, figure)))
        };
        let mut cells = vec![group.to_string()];
        for path in 0..PATHS.len() {
            // The call for one knot takes no options.
            let has_path = group != "single" || path == DEFAULT;
            cells.push(if has_path { over_runs(&|row| row.speed_up(path)) } else { "-".into() });
        }
        cells.push(over_runs(&|row| row.cold_speed_up));
        cells.join(" | ")
    };
    table(&format!("group | {} | default, cold", path_cells()), GROUPS.map(line))
}

/// The median over `runs` of each row's figures.
fn row_table(runs: &[Vec<Times>]) -> String {
    let line = |(i, row): (usize, &Times)| {
        let over_runs = |figure: &dyn Fn(&Times) -> f64| {
            median(runs.iter().map(|run| figure(&run[i])).collect())
        };
        let mut cells = vec![format!("{}: {}", row.group, row.name)];
        cells.push(format!("{:.0}", over_runs(&|row| row.paths[DEFAULT] * 1e9)));
        for path in 0..PATHS.len() {
            cells.push(ratio(over_runs(&|row| row.speed_up(path))));
        }
        cells.push(ratio(over_runs(&|row| row.paths[DEFAULT] / row.memcpy)));
        cells.join(" | ")
    };
    let header = format!("row | ours, ns | {} | ours / memcpy", path_cells());
    table(&header, runs[0].iter().enumerate().map(line))
}

/// The paper's seconds, in the order of the rows: Piegl and Tiller (in Table 5, the separate
/// algorithms), Prautzsch, and the derivative method.
const PRINTED: [[f64; 3]; 19] = [
    [0.9432, 0.7916, 0.5338],
    [0.9432, 1.8412, 0.689],
    [1.5162, 3.1578, 0.8352],
    [1.8116, 4.7107, 0.9734],
    [2.108, 6.5777, 1.1446],
    [2.3834, 8.6342, 1.3],
    [0.8344, 1.3525, 0.4135],
    [1.2218, 1.8412, 0.689],
    [1.701, 2.3516, 0.9441],
    [2.3283, 2.9312, 1.1355],
    [2.8171, 3.1965, 1.3819],
    [3.381, 3.5331, 1.564],
    [4.057, 3.8652, 1.7143],
    [0.874, f64::NAN, 0.5894],
    [1.042, f64::NAN, 0.7106],
    [1.203, f64::NAN, 0.8118],
    [1.375, f64::NAN, 0.9231],
    [1.542, f64::NAN, 1.045],
    [1.709, f64::NAN, 1.153],
];

/// The paper's own ratios, beside the same ratios here.
fn paper_table(all: &[Times]) -> String {
    let line = |(row, [piegl, prautzsch, derivative]): (&Times, [f64; 3])| {
        let cells = [
            piegl / derivative,
            row.textbook / row.unguarded,
            prautzsch / derivative,
            row.occt / row.unguarded,
            row.unguarded / row.paths[DEFAULT],
        ];
        format!("{} | {}", row.name, cells.map(ratio).join(" | "))
    };
    let header = "row | paper: Piegl-Tiller / derivative | here: textbook / unguarded | paper: Prautzsch / derivative | here: OCCT / unguarded | here: unguarded / ours";
    table(header, all.iter().filter(|row| row.group == "paper").zip(PRINTED).map(line))
}

/// Draws each group's mean speed-up on each path.
fn chart(run: &[Times]) -> Result<(), Box<dyn std::error::Error>> {
    /// The width of a bar, where groups are 1 apart.
    const BAR: f64 = 0.2;
    let file = report::docs("images/speed.svg");
    let area = SVGBackend::new(&file, (1080, 400)).into_drawing_area();
    area.fill(&WHITE)?;
    // A path that this processor lacks gets no height.
    let height =
        |group: &str, path: usize| group_mean(run, group, |row| row.speed_up(path)).max(0.0);
    let tallest = GROUPS.iter().map(|group| height(group, DEFAULT)).fold(0.0, f64::max);
    let mut chart = ChartBuilder::on(&area)
        .margin(12)
        .x_label_area_size(30)
        .y_label_area_size(65)
        .build_cartesian_2d(-0.5..GROUPS.len() as f64 - 0.5, 0.0..1.15 * tallest)?;
    let group_at = |x: &f64| GROUPS[x.round() as usize].to_string();
    chart
        .configure_mesh()
        .disable_x_mesh()
        .max_light_lines(0)
        .x_labels(GROUPS.len())
        .x_label_formatter(&group_at)
        .label_style(("sans-serif", 16))
        .y_desc("times as fast as the faster peer")
        .draw()?;
    for (path, Path { name, colour, .. }) in PATHS.into_iter().enumerate() {
        let bar = |(i, group): (usize, &&str)| {
            let left = i as f64 + BAR * (path as f64 - PATHS.len() as f64 / 2.0);
            Rectangle::new([(left, 0.0), (left + 0.95 * BAR, height(group, path))], colour.filled())
        };
        chart
            .draw_series(GROUPS.iter().enumerate().map(bar))?
            .label(name)
            .legend(move |(x, y)| Rectangle::new([(x, y - 5), (x + 16, y + 5)], colour.filled()));
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperRight)
        .label_font(("sans-serif", 16))
        .background_style(WHITE)
        .draw()?;
    Ok(area.present()?)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let filter = std::env::args().nth(1).filter(|_| !report::writes()).unwrap_or_default();
    let mut rows = rows::curves();
    rows.retain(|row| row.group.contains(&filter) || row.name.contains(&filter));
    let runs: Vec<Vec<Times>> =
        (0..report::runs()).map(|_| rows.iter().map(Times::of).collect()).collect();
    publish(ROWS_PAGE, "rows", &row_table(&runs));
    publish(ROWS_PAGE, "paper", &paper_table(&runs[0]));
    publish(PAGE, "groups", &group_table(&runs));
    publish(PAGE, "machine", &report::machine());
    if report::writes() {
        chart(&runs[0])?;
    }
    Ok(())
}
