//! Real CAD geometry, read from the folder that `BSREFINE_CORPUS` names.

use bsrefine::{Basis, Curve, Net, Patch};
use serde_json::Value;

fn records(file: &str) -> Vec<Value> {
    let folder =
        std::env::var_os("BSREFINE_CORPUS").expect("BSREFINE_CORPUS names the corpus folder");
    let text = std::fs::read_to_string(std::path::Path::new(&folder).join(file))
        .expect("the corpus is readable");
    let records: Vec<Value> =
        text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(!records.is_empty(), "{file} is empty");
    records
}

fn numbers(value: &Value) -> Vec<f64> {
    match value {
        Value::Array(items) => items.iter().flat_map(numbers).collect(),
        Value::Null => Vec::new(),
        number => vec![number.as_f64().unwrap()],
    }
}

fn patch(record: &Value, knots: &[&Value]) -> Patch {
    let (degrees, knots) =
        (numbers(&record["degree"]), knots.iter().map(|knots| numbers(knots)).collect::<Vec<_>>());
    let make = if record["periodic"] == true { Basis::periodic } else { Basis::new };
    let bases: Vec<_> =
        degrees.iter().zip(&knots).map(|(&degree, knots)| make(degree as usize, knots)).collect();
    let (dim, points, weights) = (
        numbers(&record["dim"])[0] as usize,
        numbers(&record["points"]),
        numbers(&record["weights"]),
    );
    let net = if weights.is_empty() {
        Net::new(dim, &points)
    } else {
        Net::rational(dim, &points, &weights)
    };
    Patch::new(&bases, net).unwrap_or_else(|error| panic!("{}: {error}", record["source"]))
}

/// Every curve, with where it came from.
pub fn curves() -> Vec<(String, Curve)> {
    let curve = |record: &Value| {
        let patch = patch(record, &[&record["knots"]]);
        (record["source"].to_string(), Curve::new(patch.basis(0).unwrap(), patch.net()).unwrap())
    };
    records("curves.jsonl").iter().map(curve).collect()
}

/// Every surface, with where it came from.
pub fn surfaces() -> Vec<(String, Patch)> {
    let surface = |record: &Value| {
        (record["source"].to_string(), patch(record, &[&record["knots"][0], &record["knots"][1]]))
    };
    records("surfaces.jsonl").iter().map(surface).collect()
}
