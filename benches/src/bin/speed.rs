//! Curves beside SISL, OpenCASCADE and the paper's algorithms.
//!
//! `--write` updates the performance page. Any other argument runs only the rows whose group or
//! name contains it.

use benches::baseline::Algorithm;
use benches::contender::Library;
use benches::report::{self, publish, ratio, table};
use benches::rows::{self, Row};
use benches::timing::geometric_mean;
use bsrefine::ffi::*;
use plotters::prelude::*;

const PAGE: &str = "performance.md";
const GROUPS: [(&str, f64); 5] =
    [("real", 8.0), ("paper", 12.0), ("long", 12.0), ("insert", 3.0), ("single", 1.3)];
const PATHS: [&str; 4] = ["default", "AVX-512", "AVX2", "portable"];

/// The seconds that one job of a row takes.
struct Times {
    group: &'static str,
    name: String,
    raises: bool,
    default: f64,
    paths: [f64; 4],
    derivative: f64,
    sisl: f64,
    occt: f64,
    textbook: f64,
    unguarded: f64,
    memcpy: f64,
}

impl Times {
    fn of(row: &Row) -> Self {
        let [avx512, avx2, portable] =
            [BS_INSTRUCTIONS_AVX512, BS_INSTRUCTIONS_AVX2, BS_INSTRUCTIONS_PORTABLE]
                .map(|set| Library::Forced(BS_METHOD_AUTO, set));
        let guarded = Library::Forced(BS_METHOD_DERIVATIVE, BS_INSTRUCTIONS_AUTO);
        let [textbook, unguarded] =
            [Algorithm::Textbook, Algorithm::Unguarded].map(Library::Baseline);
        let libraries = [
            Library::Ours,
            avx512,
            avx2,
            portable,
            guarded,
            Library::Sisl,
            Library::Occt,
            textbook,
            unguarded,
        ];
        row.check(&libraries);
        let [default, avx512, avx2, portable, derivative, sisl, occt, textbook, unguarded, memcpy] =
            row.time(&libraries)[..]
        else {
            unreachable!()
        };
        let (group, name, raises) = (row.group, row.name.clone(), row.jobs[0].raise_by > 0);
        Self {
            group,
            name,
            raises,
            default,
            paths: [default, avx512, avx2, portable],
            derivative,
            sisl,
            occt,
            textbook,
            unguarded,
            memcpy,
        }
    }

    /// How many times as fast as the faster peer a path is.
    fn lead(&self, path: usize) -> f64 {
        self.sisl.min(self.occt) / self.paths[path]
    }
}

fn group_lead(all: &[Times], group: &str, path: usize) -> f64 {
    geometric_mean(all.iter().filter(|row| row.group == group).map(|row| row.lead(path)))
}

fn row_table(all: &[Times]) -> String {
    let line = |row: &Times| {
        let leads = [1, 2, 3].map(|path| ratio(row.lead(path))).join(" | ");
        let others =
            [row.sisl, row.occt, if row.raises { row.textbook } else { f64::NAN }, row.derivative]
                .map(|time| ratio(time / row.default))
                .join(" | ");
        format!(
            "{}: {} | {:.0} | {leads} | {others} | {}",
            row.group,
            row.name,
            row.default * 1e9,
            ratio(row.default / row.memcpy)
        )
    };
    table(
        "row | ours, ns | lead, AVX-512 | lead, AVX2 | lead, portable | SISL / ours | OCCT / ours | textbook / ours | guarded derivative / ours | ours / memcpy",
        all.iter().map(line),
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
            row.unguarded / row.default,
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
    let top = GROUPS
        .iter()
        .flat_map(|(group, target)| [*target, group_lead(all, group, 0), group_lead(all, group, 1)])
        .fold(0.0, f64::max)
        * 1.1;
    let mut chart = ChartBuilder::on(&area)
        .margin(12)
        .x_label_area_size(30)
        .y_label_area_size(65)
        .build_cartesian_2d(-0.5..4.5, 0.0..top)?;
    let name = |x: &f64| GROUPS[x.round() as usize].0.to_string();
    chart
        .configure_mesh()
        .disable_x_mesh()
        .max_light_lines(0)
        .x_labels(5)
        .x_label_formatter(&name)
        .label_style(("sans-serif", 16))
        .y_desc("times as fast as the faster peer")
        .draw()?;
    for (path, colour) in
        [BLACK, RGBColor(8, 69, 148), RGBColor(66, 146, 198), RGBColor(178, 212, 232)]
            .into_iter()
            .enumerate()
    {
        let bar = |(i, (group, _)): (usize, &(&str, f64))| {
            let left = i as f64 - 0.36 + 0.18 * path as f64;
            Rectangle::new(
                [(left, 0.0), (left + 0.17, group_lead(all, group, path).max(0.0))],
                colour.filled(),
            )
        };
        chart
            .draw_series(GROUPS.iter().enumerate().map(bar))?
            .label(PATHS[path])
            .legend(move |(x, y)| Rectangle::new([(x, y - 5), (x + 16, y + 5)], colour.filled()));
    }
    let mark = |(i, &(_, target)): (usize, &(&str, f64))| {
        PathElement::new(
            [(i as f64 - 0.42, target), (i as f64 + 0.42, target)],
            RED.stroke_width(2),
        )
    };
    chart
        .draw_series(GROUPS.iter().enumerate().map(mark))?
        .label("target")
        .legend(|(x, y)| PathElement::new([(x, y), (x + 16, y)], RED.stroke_width(2)));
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
    let all: Vec<Times> = rows::curves()
        .iter()
        .filter(|row| row.group.contains(&filter) || row.name.contains(&filter))
        .map(Times::of)
        .collect();
    publish(PAGE, "rows", &row_table(&all));
    publish(PAGE, "paper", &paper_table(&all));
    let line = |(group, target): (&str, f64)| {
        format!(
            "{group} | {target} | {}",
            [0, 1, 2, 3].map(|path| ratio(group_lead(&all, group, path))).join(" | ")
        )
    };
    publish(
        PAGE,
        "groups",
        &table(&format!("group | target | {}", PATHS.join(" | ")), GROUPS.map(line)),
    );
    publish(PAGE, "machine", &report::machine());
    if report::writes() {
        chart(&all)?;
    }
    Ok(())
}
