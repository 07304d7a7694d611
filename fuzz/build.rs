//! Compiles the legacy layers for their target, with the sanitizer if Rust has it.

fn main() {
    let sources = ["legacy.c", "../legacy/src/sisl.c", "../legacy/src/fitpack.c"];
    let mut build = cc::Build::new();
    if std::env::var("CARGO_ENCODED_RUSTFLAGS")
        .is_ok_and(|flags| flags.contains("sanitizer=address"))
    {
        build.flag("-fsanitize=address");
    }
    build
        .files(sources)
        .includes(["../include", "../legacy/include"])
        .extra_warnings(true)
        .warnings_into_errors(true)
        .cargo_metadata(false)
        .compile("legacy");
    println!(
        "cargo::rustc-link-search=native={}",
        std::env::var("OUT_DIR").expect("cargo sets OUT_DIR")
    );
    for argument in ["-l:libsisl.a", "-lm", "-lc", "-Wl,--wrap=malloc,--wrap=calloc"] {
        println!("cargo::rustc-link-arg-bin=legacy={argument}");
    }
    for path in ["legacy.c", "../legacy", "../tests/native/legacy_call.h"] {
        println!("cargo::rerun-if-changed={path}");
    }
}
