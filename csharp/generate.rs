//! Writes the P/Invoke declarations of the C ABI to the file that is named, or to `Native.g.cs`.

use std::error::Error;
use std::path::{Path, PathBuf};

fn main() -> Result<(), Box<dyn Error>> {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let output = std::env::args_os().nth(1).map_or(here.join("Native.g.cs"), PathBuf::from);
    let entries = std::fs::read_dir(here.join("../src/ffi"))?;
    let mut sources =
        entries.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    sources.retain(|path| path.is_file());
    sources.sort();
    // Without function pointers and native integers, .NET Framework and Mono can compile it too.
    sources
        .iter()
        .fold(csbindgen::Builder::new(), csbindgen::Builder::input_extern_file)
        .csharp_dll_name("bsrefine")
        .csharp_namespace("BsRefine")
        .csharp_class_name("Native")
        .csharp_class_accessibility("public")
        .csharp_use_function_pointer(false)
        .csharp_use_nint_types(false)
        .csharp_generate_const_filter(|name| name.starts_with("BS_"))
        .generate_csharp_file(output)
}
