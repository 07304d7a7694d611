//! Tables for the terminal and for the manual.

use std::path::PathBuf;

/// The path of a file of the manual.
pub fn docs(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../docs").join(name)
}

/// Whether the command was asked, by `--write`, to update the manual.
pub fn writes() -> bool {
    std::env::args().any(|argument| argument == "--write")
}

/// A Markdown table. `header` and each row have their cells joined by " | ".
pub fn table(header: &str, rows: impl IntoIterator<Item = String>) -> String {
    let rule = format!("---{}", " | ---:".repeat(header.matches(" | ").count()));
    [header.to_string(), rule].into_iter().chain(rows).map(|line| format!("| {line} |\n")).collect()
}

/// A ratio, or a dash if it was not measured.
pub fn ratio(value: f64) -> String {
    if value.is_nan() {
        return "-".into();
    }
    let decimals = if value < 3.0 { 2 } else { 1 };
    format!("{value:.decimals$}")
}

/// The least and the greatest of some ratios.
pub fn range(values: impl IntoIterator<Item = f64>) -> String {
    // `min` and `max` pass over NaN, so it stays only if nothing was measured.
    let mut low = f64::NAN;
    let mut high = f64::NAN;
    for value in values {
        low = low.min(value);
        high = high.max(value);
    }
    if ratio(low) == ratio(high) {
        ratio(low)
    } else {
        format!("{} to {}", ratio(low), ratio(high))
    }
}

/// How often a measurement is repeated: once, or three times for the manual.
pub fn runs() -> usize {
    if writes() { 3 } else { 1 }
}

/// Prints `text` and, with `--write`, puts it between the markers of `section` in `page`.
pub fn publish(page: &str, section: &str, text: &str) {
    println!("{text}");
    if writes() {
        let path = docs(page);
        let marker = format!("<!-- {section} -->\n");
        let old = std::fs::read_to_string(&path).unwrap();
        let start = old.find(&marker).unwrap_or_else(|| panic!("{page} has no section {section}"))
            + marker.len();
        let end = start + old[start..].find("<!-- end -->").unwrap();
        std::fs::write(path, [&old[..start], text, &old[end..]].concat()).unwrap();
    }
}

/// A table of the manual.
pub struct Section {
    /// The file of the manual that holds it.
    pub page: &'static str,
    /// The name in its marker, by which a command can ask for it alone.
    pub name: &'static str,
    /// Measures it.
    pub measure: fn() -> String,
}

/// Publishes every section, or the one that the command names.
pub fn run_sections(sections: &[Section]) {
    println!("{}", machine());
    let only = std::env::args().skip(1).find(|argument| argument != "--write");
    for Section { page, name, measure } in sections {
        if only.as_ref().is_none_or(|only| only == name) {
            publish(page, name, &measure());
        }
    }
}

/// The processor, the compiler's version and the real data.
pub fn machine() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name: &str| {
        info.lines()
            .filter_map(|line| line.split_once(':'))
            .find(|(key, _)| key.trim() == name)
            .map_or("unknown", |(_, value)| value.trim())
    };
    let rustc = std::process::Command::new("rustc").arg("-V").output().unwrap().stdout;
    let rustc = String::from_utf8_lossy(&rustc);
    let cores = std::thread::available_parallelism().unwrap();
    format!(
        "Measured on {} (family {}, model {}), {cores} cores, with {}.\nThe real data is {}.\n",
        field("model name"),
        field("cpu family"),
        field("model"),
        rustc.split(" (").next().unwrap(),
        testkit::corpus::description()
    )
}
