//! Runs `examples-c/refine_curve.c`.

mod launch;

fn main() {
    std::process::exit(launch::c_program!("refine_curve", std::env::args()));
}
