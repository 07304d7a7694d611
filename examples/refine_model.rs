//! Runs `examples-c/refine_model.c`.

mod launch;

fn main() {
    std::process::exit(launch::c_program!("refine_model", std::env::args()));
}
