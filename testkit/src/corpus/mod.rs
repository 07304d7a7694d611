//! Real CAD geometry: the folder that `BSREFINE_CORPUS` names, or else the splines of Debian's
//! `occt-misc`.

mod iges;

use bsrefine::{Basis, Curve, Net, Patch};
use serde_json::Value;
use std::path::PathBuf;

/// The folder of the full corpus, if the environment names one.
fn folder() -> Option<PathBuf> {
    std::env::var_os("BSREFINE_CORPUS").filter(|name| !name.is_empty()).map(PathBuf::from)
}

/// Whether this is the full corpus. That of `occt-misc` has no models and no closed curves.
pub fn is_full() -> bool {
    folder().is_some()
}

/// Which data this is, for a report.
pub fn description() -> String {
    let origin = folder().map_or("the IGES files of occt-misc", |_| "the full corpus");
    format!("{origin}: {} curves and {} surfaces", curves().len(), surfaces().len())
}

/// The lines of one file of the corpus.
pub fn records(file: &str) -> Vec<Value> {
    let records: Vec<Value> = match (folder(), file) {
        (Some(folder), _) => {
            let text = std::fs::read_to_string(folder.join(file)).expect("the corpus is readable");
            text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
        }
        (None, "curves.jsonl") => iges::splines(1),
        (None, "surfaces.jsonl") => iges::splines(2),
        (None, _) => panic!("only the full corpus has {file}: set BSREFINE_CORPUS"),
    };
    assert!(!records.is_empty(), "{file} is empty");
    records
}

/// All the numbers in `value`, however deeply its arrays nest. A missing field has none.
fn numbers(value: &Value) -> Vec<f64> {
    match value {
        Value::Array(items) => items.iter().flat_map(numbers).collect(),
        Value::Null => Vec::new(),
        number => vec![number.as_f64().unwrap()],
    }
}

/// A curve or surface with the numbers and the flag of its file.
pub struct Record {
    /// Where it came from.
    pub source: String,
    /// Whether the file calls it closed or periodic.
    pub closed: bool,
    /// The spline, flagged only if the file calls it periodic.
    pub spline: Patch,
}

impl Record {
    /// Reads one line of the corpus, and panics if it is no valid spline.
    fn of(record: &Value) -> Self {
        let degrees = numbers(&record["degree"]);
        let knots = &record["knots"];
        let knots: Vec<_> = if degrees.len() == 1 {
            vec![numbers(knots)]
        } else {
            (0..degrees.len()).map(|i| numbers(&knots[i])).collect()
        };
        let is_periodic = record["periodic"] == true;
        let make_basis = if is_periodic { Basis::periodic } else { Basis::new };
        let bases: Vec<_> = degrees
            .iter()
            .zip(&knots)
            .map(|(&degree, knots)| make_basis(degree as usize, knots))
            .collect();
        let points = numbers(&record["points"]);
        let weights = numbers(&record["weights"]);
        let mut net = Net::new(numbers(&record["dim"])[0] as usize, &points);
        net.weights = (!weights.is_empty()).then_some(&weights);
        let source = record["source"].to_string();
        let spline = Patch::new(&bases, net).unwrap_or_else(|error| panic!("{source}: {error}"));
        Self { source, closed: record["closed"] == true || is_periodic, spline }
    }
}

/// Every curve and then every surface.
pub fn all() -> Vec<Record> {
    ["curves.jsonl", "surfaces.jsonl"]
        .into_iter()
        .flat_map(records)
        .map(|record| Record::of(&record))
        .collect()
}

/// Every curve, with where it came from.
pub fn curves() -> Vec<(String, Curve)> {
    let curve = |Record { source, spline, .. }| {
        (source, Curve::new(spline.basis(0).unwrap(), spline.net()).unwrap())
    };
    records("curves.jsonl").iter().map(Record::of).map(curve).collect()
}

/// Every surface, with where it came from.
pub fn surfaces() -> Vec<(String, Patch)> {
    records("surfaces.jsonl")
        .iter()
        .map(Record::of)
        .map(|record| (record.source, record.spline))
        .collect()
}

/// A conforming model, with the counts that its source gives.
pub struct Model {
    /// Where it came from.
    pub source: String,
    /// Its surfaces or volumes.
    pub patches: Vec<Patch>,
    /// Its interfaces, its distinct points, and those once it is raised by 1 and halved.
    pub counts: [usize; 3],
}

/// Every model.
pub fn models() -> Vec<Model> {
    let model = |record: &Value| Model {
        source: record["source"].to_string(),
        patches: record["patches"]
            .as_array()
            .unwrap()
            .iter()
            .map(|patch| Record::of(patch).spline)
            .collect(),
        counts: ["interfaces", "distinct_points", "distinct_points_refined"]
            .map(|key| numbers(&record[key])[0] as usize),
    };
    records("models.jsonl").iter().map(model).collect()
}
