//! Compiles the contenders, and links the peers.

fn main() {
    let strict = || {
        let mut build = cc::Build::new();
        build
            .includes(["../include", "../legacy/include"])
            .extra_warnings(true)
            .warnings_into_errors(true);
        build
    };
    let occt = std::env::var("OCCT_INCLUDE_DIR").unwrap_or("/usr/include/opencascade".into());
    let sources = ["ours", "sisl", "occt", "contender", "approximate"]
        .map(|name| format!("native/{name}.cpp"));
    strict()
        .cpp(true)
        .std("c++17")
        .flag("-isystem")
        .flag(&occt)
        .define("NDEBUG", None)
        .define("No_Exception", None)
        .files(sources)
        .compile("contenders");

    // Under other names, the drop-in layer can run beside the routines that it replaces.
    let mut layer = strict();
    for name in ["s1017", "s1018", "s1750", "s1025", "s1387"] {
        layer.define(name, format!("relinked_{name}").as_str());
    }
    layer.std("c99").file("../legacy/src/sisl.c").compile("relinked");

    for library in ["sisl", "TKGeomBase", "TKG3d", "TKMath", "TKernel"] {
        println!("cargo::rustc-link-lib={library}");
    }
    for path in ["native", "../legacy", "../include"] {
        println!("cargo::rerun-if-changed={path}");
    }
}
