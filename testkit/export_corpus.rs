//! Writes the real data as `curves.jsonl` and `surfaces.jsonl` in the folder that is named, for the
//! tests that are not in Rust.

fn main() -> std::io::Result<()> {
    let folder = std::path::PathBuf::from(std::env::args_os().nth(1).expect("name a folder"));
    std::fs::create_dir_all(&folder)?;
    for file in ["curves.jsonl", "surfaces.jsonl"] {
        let lines = testkit::corpus::records(file).into_iter().map(|record| format!("{record}\n"));
        std::fs::write(folder.join(file), lines.collect::<String>())?;
    }
    println!("data: {}", testkit::corpus::description());
    Ok(())
}
