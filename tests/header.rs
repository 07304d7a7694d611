//! The committed header is the one that `src/ffi` generates.

#[test]
fn header_has_not_drifted() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new().with_config(config);
    let order = [
        "status",
        "types",
        "options",
        "basis",
        "curve",
        "arrays",
        "plan",
        "patch",
        "batch",
        "coarsen",
        "pieces",
        "convert",
        "stored",
        "reshape",
        "join",
        "matrix",
        "multipatch",
        "hierarchy",
        "hierarchy_model",
        "hierarchy_adapt",
        "hierarchy_assemble",
    ];
    let builder = order
        .iter()
        .fold(builder, |builder, name| builder.with_src(root.join(format!("src/ffi/{name}.rs"))));
    let mut generated = Vec::new();
    builder.generate().unwrap().write(&mut generated);
    let generated = String::from_utf8(generated).unwrap();

    let path = root.join("include/bsrefine.h");
    if std::env::var_os("BLESS").is_some() {
        std::fs::write(&path, &generated).unwrap();
    }
    let committed = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    assert!(committed == generated, "run `BLESS=1 cargo test --test header` and commit the header");

    let entries = std::fs::read_dir(root.join("src/ffi")).unwrap();
    for file in entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file()) {
        let source = std::fs::read_to_string(file).unwrap();
        for declaration in source.split("extern \"C\" fn bs_").skip(1) {
            let name = declaration.split('(').next().unwrap();
            assert!(generated.contains(&format!("bs_{name}(")), "bs_{name} is not in the header");
        }
    }
}
