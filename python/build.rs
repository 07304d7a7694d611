//! Keeps the library's C functions out of the extension's exported symbols.
//!
//! Rust exports every `no_mangle` function of a dependency. On Linux the loader could then bind a
//! host's `bs_` calls to the extension's copy of the library, or the extension's calls to the host's.
//! Zig, which links the wheel, lacks `--exclude-libs`. But every ELF linker hides a symbol that any
//! object file declares hidden, so this writes such a declaration for each function of the header.

use std::path::Path;
use std::{env, fs};

const HEADER: &str = "../include/bsrefine.h";

fn main() {
    println!("cargo::rerun-if-changed={HEADER}");
    let header = fs::read_to_string(HEADER).expect("the library's header is readable");
    let mut assembly = String::new();
    for declaration in header.split("BS_API").skip(1) {
        if let Some(name) = function_name(declaration) {
            assembly += &format!(".hidden {name}\n");
        }
    }
    let folder = env::var("OUT_DIR").expect("cargo sets OUT_DIR");
    fs::write(Path::new(&folder).join("hidden.s"), assembly).expect("OUT_DIR is writable");
}

/// The word before the first parenthesis of `declaration`, if it names a function of the library.
fn function_name(declaration: &str) -> Option<&str> {
    let (start, _parameters) = declaration.split_once('(')?;
    start.rsplit([' ', '*', '\n']).next().filter(|name| name.starts_with("bs_"))
}
