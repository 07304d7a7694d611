//! Runs `examples-c/refine_surface.c`.

mod launch;

fn main() {
    std::process::exit(launch::c_program!("refine_surface", std::env::args()));
}
