//! Writes the P/Invoke declarations of the C ABI to the file that is named, or to `Native.g.cs`.

use std::error::Error;
use std::path::{Path, PathBuf};

/// Stands at the top of the declarations.
const WARNING: &str = "\
// An exception that leaves a cancel or progress delegate kills the process: it cannot pass through
// the library. Catch it in the delegate, return 1 to cancel, and throw it once the call has returned.
// Keep a cancel delegate alive, in a field or with GC.KeepAlive, while any call uses its options.";

/// The source files of the C ABI, in a fixed order.
fn abi_sources(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut sources = Vec::new();
    for entry in std::fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_file() {
            sources.push(path);
        }
    }
    sources.sort();
    Ok(sources)
}

fn main() -> Result<(), Box<dyn Error>> {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let output = std::env::args_os().nth(1).map_or(here.join("Native.g.cs"), PathBuf::from);
    let mut builder = csbindgen::Builder::new();
    for source in abi_sources(&here.join("../src/ffi"))? {
        builder = builder.input_extern_file(source);
    }
    // Without function pointers and native integers, .NET Framework and Mono can compile it too.
    builder
        .csharp_file_header(WARNING)
        .csharp_dll_name("bsrefine")
        .csharp_namespace("BsRefine")
        .csharp_class_name("Native")
        .csharp_class_accessibility("public")
        .csharp_use_function_pointer(false)
        .csharp_use_nint_types(false)
        .csharp_generate_const_filter(|name| name.starts_with("BS_"))
        .generate_csharp_file(output)
}
