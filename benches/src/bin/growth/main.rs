//! How the time and the peak memory of every operation grow when one of its sizes grows tenfold.
//!
//! `--write` updates the manual. Any other argument runs only the section of that name.

mod curves;
mod hierarchies;
mod inputs;
mod models;
mod patches;
mod plans;
mod sweep;

use benches::report::{self, Section};
use testkit::heap;

#[global_allocator]
static HEAP: heap::Watched = heap::Watched;

fn main() {
    let section = |name, measure| Section { page: "benchmarks.md", name, measure };
    report::run_sections(&[
        section("growth-curves", curves::table),
        section("growth-patches", patches::table),
        section("growth-plans", plans::table),
        section("growth-models", models::table),
        section("growth-hierarchies", hierarchies::table),
    ]);
}
