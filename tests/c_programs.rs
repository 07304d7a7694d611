//! The C examples and C tests.

#[path = "../examples/launch/mod.rs"]
mod launch;

use launch::c_program;

#[test]
fn the_curve_example_draws_both_polygons_and_the_curve() {
    let path = concat!(env!("CARGO_TARGET_TMPDIR"), "/curve.svg");
    assert_eq!(c_program!("refine_curve", ["refine_curve".into(), path.into()]), 0);
    let count = |tag: &str| std::fs::read_to_string(path).unwrap().matches(tag).count();
    assert_eq!([count("<polyline"), count("<circle"), count("</svg>")], [3, 6 + 12, 1]);
}

#[test]
fn the_surface_example() {
    assert_eq!(c_program!("refine_surface", []), 0);
}

#[test]
fn the_model_example() {
    assert_eq!(c_program!("refine_model", []), 0);
}

#[test]
fn the_published_examples() {
    assert_eq!(c_program!("published", []), 0);
}

#[test]
fn bad_input() {
    assert_eq!(c_program!("bad_input", []), 0);
}

#[test]
fn exact_arrays() {
    assert_eq!(c_program!("exact_arrays", []), 0);
}
