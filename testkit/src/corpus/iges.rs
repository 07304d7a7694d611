//! The splines of the two IGES files in Debian's `occt-misc`, as records of the corpus.

use serde_json::{Value, json};

const FOLDER: &str = "/usr/share/opencascade/data/iges";

/// The splines with so many `directions`: the curves (entity 126) or the surfaces (entity 128).
pub(super) fn splines(directions: usize) -> Vec<Value> {
    let entity_type = if directions == 1 { "126," } else { "128," };
    let mut records = Vec::new();
    for file in ["bearing.iges", "hammer.iges"] {
        for (i, entity) in parameter_section(file).split(';').enumerate() {
            if let Some(fields) = entity.strip_prefix(entity_type) {
                let numbers = fields.split(',').map(parse_number);
                records.push(record(format!("{file}#{i}"), directions, numbers));
            }
        }
    }
    records
}

/// The parameters of all the entities in `file`, as one string without blanks.
fn parameter_section(file: &str) -> String {
    let bytes = std::fs::read(format!("{FOLDER}/{file}"))
        .expect("install occt-misc, or let BSREFINE_CORPUS name a corpus folder");
    let text = String::from_utf8_lossy(&bytes);
    // Column 73 names a line's section, and a line of parameters has them in its first 64 columns.
    let lines = text.lines().filter(|line| line.get(72..73) == Some("P"));
    let parameters: String = lines.map(|line| &line[..64]).collect();
    parameters.replace([' ', '\r'], "")
}

/// Reads a number whose exponent may be marked by Fortran's `D`.
fn parse_number(field: &str) -> f64 {
    field.replace('D', "E").parse().unwrap()
}

/// The corpus record of one entity, from the `numbers` that follow its type.
fn record(source: String, directions: usize, mut numbers: impl Iterator<Item = f64>) -> Value {
    let mut read = |count: usize| numbers.by_ref().take(count).collect::<Vec<_>>();
    let point_counts: Vec<_> =
        read(directions).iter().map(|&last_index| last_index as usize + 1).collect();
    let degrees: Vec<_> = read(directions).iter().map(|&degree| degree as usize).collect();
    // A curve's flags are planar, closed, polynomial and periodic. A surface's are closed in u and
    // in v, polynomial, and periodic in u and in v.
    let flags = read(3 + directions);
    let is_closed_curve = directions == 1 && flags[1] == 1.0;
    let is_polynomial = flags[2] == 1.0;
    let mut knots = Vec::new();
    for (point_count, degree) in point_counts.iter().zip(&degrees) {
        knots.push(read(point_count + degree + 1));
    }
    let point_count = point_counts.iter().product();
    let weights = read(point_count);
    let points = read(3 * point_count);
    json!({
        "source": source,
        "degree": degrees,
        "dim": 3,
        "knots": if directions == 1 { json!(knots[0]) } else { json!(knots) },
        "points": points,
        "weights": (!is_polynomial).then_some(weights),
        "closed": is_closed_curve,
    })
}
