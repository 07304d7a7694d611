//! Compiles the C examples and C tests for `cargo test` and `cargo run --example`.
//!
//! Each program becomes an archive that only its Rust launcher names, so none of it reaches the
//! library. Without the `c-programs` feature, no C is compiled.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "c-programs")]
    ["examples-c", "tests/c"].into_iter().for_each(compile_programs);
}

/// Compiles each `NAME.c` in `folder` to the archive `NAME`, with `main` renamed to `NAME_main`.
#[cfg(feature = "c-programs")]
fn compile_programs(folder: &str) {
    // The published crate has no C programs.
    let Ok(entries) = std::fs::read_dir(folder) else { return };
    println!("cargo::rerun-if-changed={folder}");
    println!("cargo::rerun-if-changed=include/bsrefine.h");
    println!(
        "cargo::rustc-link-search=native={}",
        std::env::var("OUT_DIR").expect("cargo sets OUT_DIR")
    );
    for path in entries.map(|entry| entry.expect("the folder is readable").path()) {
        let Some(name) = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".c")) else {
            continue;
        };
        cc::Build::new()
            .file(&path)
            .include("include")
            .std("c99")
            .define("main", format!("{name}_main").as_str())
            .define("BSREFINE_STATIC", None)
            .warnings_into_errors(true)
            .extra_warnings(true)
            .cargo_metadata(false)
            .compile(name);
    }
}
