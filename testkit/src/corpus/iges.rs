//! The splines of the two IGES files in Debian's `occt-misc`, as records of the corpus.

use serde_json::{Value, json};

const FOLDER: &str = "/usr/share/opencascade/data/iges";

/// The curves (entity 126) or the surfaces (128).
pub(super) fn splines(directions: usize) -> Vec<Value> {
    let mut records = Vec::new();
    for file in ["bearing.iges", "hammer.iges"] {
        let bytes = std::fs::read(format!("{FOLDER}/{file}"))
            .expect("install occt-misc, or let BSREFINE_CORPUS name a corpus folder");
        // Column 73 names a line's section, and a line of parameters has them in its first 64.
        let text = String::from_utf8_lossy(&bytes);
        let lines = text.lines().filter(|line| line.get(72..73) == Some("P"));
        let parameters: String = lines.map(|line| &line[..64]).collect();
        for (i, entity) in parameters.replace([' ', '\r'], "").split(';').enumerate() {
            if let Some(fields) = entity.strip_prefix(["126,", "128,"][directions - 1]) {
                let numbers =
                    fields.split(',').map(|field| field.replace('D', "E").parse().unwrap());
                records.push(record(format!("{file}#{i}"), directions, numbers));
            }
        }
    }
    records
}

fn record(source: String, directions: usize, mut numbers: impl Iterator<Item = f64>) -> Value {
    let mut next = |count: usize| numbers.by_ref().take(count).collect::<Vec<_>>();
    let (last, degrees, flags) = (next(directions), next(directions), next(3 + directions));
    let knots: Vec<_> =
        (0..directions).map(|i| next((last[i] + degrees[i]) as usize + 2)).collect();
    let count = last.iter().map(|last| *last as usize + 1).product();
    let (weights, points, is_polynomial) = (next(count), next(3 * count), flags[2] == 1.0);
    let degrees: Vec<_> = degrees.iter().map(|&degree| degree as usize).collect();
    json!({
        "source": source,
        "degree": degrees,
        "dim": 3,
        "knots": if directions == 1 { json!(knots[0]) } else { json!(knots) },
        "points": points,
        "weights": (!is_polynomial).then_some(weights),
        "closed": directions == 1 && flags[1] == 1.0,
    })
}
