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
const GROUPS: [&str; 5] = ["real", "paper", "long", "insert", "single"];
const PATHS: [&str; 4] = ["default", "AVX2", "portable", "derivative method"];

/// The seconds that one job of a row takes.
struct Times {
    group: &'static str,
    name: String,
    paths: [f64; 4],
    sisl: f64,
    occt: f64,
    textbook: f64,
    unguarded: f64,
    memcpy: f64,
    /// The lead of the default in one pass from cold memory, for real curves.
    cold: f64,
}

impl Times {
    fn of(row: &Row) -> Self {
        let forced = |set| Library::Forced(BS_METHOD_AUTO, set);
        let mut libraries = vec![
            Library::Ours,
            forced(BS_INSTRUCTIONS_AVX2),
            forced(BS_INSTRUCTIONS_PORTABLE),
            Library::Forced(BS_METHOD_DERIVATIVE, BS_INSTRUCTIONS_AUTO),
            Library::Sisl,
            Library::Occt,
        ];
        if row.group == "paper" {
            libraries.extend([Algorithm::Textbook, Algorithm::Unguarded].map(Library::Baseline));
        }
        row.check(&libraries);
        let times = row.time(&libraries);
        let cold = (row.group == "real")
            .then(|| row.time_cold(&[Library::Ours, Library::Sisl, Library::Occt]));
        let baseline = |i: usize| if i < libraries.len() { times[i] } else { f64::NAN };
        Self {
            group: row.group,
            name: row.name.clone(),
            paths: [times[0], times[1], times[2], times[3]],
            sisl: times[4],
            occt: times[5],
            textbook: baseline(6),
            unguarded: baseline(7),
            memcpy: times[libraries.len()],
            cold: cold.map_or(f64::NAN, |times| times[1].min(times[2]) / times[0]),
        }
    }

    /// How many times as fast as the faster peer a path is.
    fn lead(&self, path: usize) -> f64 {
        self.sisl.min(self.occt) / self.paths[path]
    }
}

fn group_mean(run: &[Times], group: &str, figure: impl Fn(&Times) -> f64) -> f64 {
    geometric_mean(run.iter().filter(|row| row.group == group).map(figure))
}

fn group_table(runs: &[Vec<Times>]) -> String {
    let line = |group: &str| {
        let over_runs = |figure: &dyn Fn(&Times) -> f64| {
            range(runs.iter().map(|run| group_mean(run, group, figure)))
        };
        // One knot takes no options.
        let leads = [0, 1, 2, 3].map(|path| {
            if group == "single" && path > 0 {
                "-".into()
            } else {
                over_runs(&|row| row.lead(path))
            }
        });
        format!("{group} | {} | {}", leads.join(" | "), over_runs(&|row| row.cold))
    };
    table(&format!("group | {} | default, cold", PATHS.join(" | ")), GROUPS.map(line))
}

fn row_table(runs: &[Vec<Times>]) -> String {
    let line = |(i, row): (usize, &Times)| {
        let middle = |figure: &dyn Fn(&Times) -> f64| {
            median(runs.iter().map(|run| figure(&run[i])).collect())
        };
        let leads = [0, 1, 2, 3].map(|path| ratio(middle(&|row| row.lead(path)))).join(" | ");
        let (time, memcpy) =
            (middle(&|row| row.paths[0] * 1e9), middle(&|row| row.paths[0] / row.memcpy));
        format!("{}: {} | {time:.0} | {leads} | {}", row.group, row.name, ratio(memcpy))
    };
    table(
        &format!("row | ours, ns | {} | ours / memcpy", PATHS.join(" | ")),
        runs[0].iter().enumerate().map(line),
    )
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

fn paper_table(all: &[Times]) -> String {
    let line = |(row, [piegl, prautzsch, derivative]): (&Times, [f64; 3])| {
        let cells = [
            piegl / derivative,
            row.textbook / row.unguarded,
            prautzsch / derivative,
            row.occt / row.unguarded,
            row.unguarded / row.paths[0],
        ];
        format!("{} | {}", row.name, cells.map(ratio).join(" | "))
    };
    let header = "row | paper: Piegl-Tiller / derivative | here: textbook / unguarded | paper: Prautzsch / derivative | here: OCCT / unguarded | here: unguarded / ours";
    table(header, all.iter().filter(|row| row.group == "paper").zip(PRINTED).map(line))
}

fn chart(all: &[Times]) -> Result<(), Box<dyn std::error::Error>> {
    let path = report::docs("images/speed.svg");
    let area = SVGBackend::new(&path, (720, 360)).into_drawing_area();
    area.fill(&WHITE)?;
    let lead = |group: &str, path: usize| group_mean(all, group, |row| row.lead(path)).max(0.0);
    let top =
        GROUPS.iter().map(|group| lead(group, 0).max(lead(group, 1))).fold(0.0, f64::max) * 1.1;
    let mut chart = ChartBuilder::on(&area)
        .margin(12)
        .x_label_area_size(30)
        .y_label_area_size(65)
        .build_cartesian_2d(-0.5..4.5, 0.0..top)?;
    let name = |x: &f64| GROUPS[x.round() as usize].to_string();
    chart
        .configure_mesh()
        .disable_x_mesh()
        .max_light_lines(0)
        .x_labels(5)
        .x_label_formatter(&name)
        .label_style(("sans-serif", 16))
        .y_desc("times as fast as the faster peer")
        .draw()?;
    for (path, colour) in [
        RGBColor(8, 69, 148),
        RGBColor(66, 146, 198),
        RGBColor(178, 212, 232),
        RGBColor(230, 159, 0),
    ]
    .into_iter()
    .enumerate()
    {
        let bar = |(i, group): (usize, &&str)| {
            let left = i as f64 - 0.36 + 0.18 * path as f64;
            Rectangle::new([(left, 0.0), (left + 0.17, lead(group, path))], colour.filled())
        };
        chart
            .draw_series(GROUPS.iter().enumerate().map(bar))?
            .label(PATHS[path])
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
