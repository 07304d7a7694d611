//! Smooth splines of any size, on which every operation has real work to do.

use bsrefine::{Basis, Curve, Net, Options, Patch};
use std::f64::consts::TAU;

pub const DEFAULTS: &Options = &Options::new();

/// The tolerance of the operations that approximate. The shapes here are a few units across.
pub const TOLERANCE: f64 = 1e-4;

/// A ring turns once in this many spans, so a longer one has more shape, and not just more knots.
const SPANS_IN_A_TURN: usize = 50;

/// Clamped knots with the whole numbers from 0 to `spans` as their values.
pub fn whole_knots(degree: usize, spans: usize) -> Vec<f64> {
    (0..=spans + 2 * degree).map(|i| i.saturating_sub(degree).min(spans) as f64).collect()
}

/// The middle of each span.
pub fn midpoints(basis: Basis<'_>) -> Vec<f64> {
    basis.uniform_knots(2).unwrap()
}

/// A closed, clamped curve in 3D that winds round a wavy ring.
pub fn ring(degree: usize, spans: usize) -> Curve {
    let knots = whole_knots(degree, spans);
    let basis = Basis::new(degree, &knots);
    let turns = spans.div_ceil(SPANS_IN_A_TURN) as f64;
    let mut points = Vec::new();
    for parameter in basis.greville().unwrap() {
        let angle = TAU * turns * parameter / spans as f64;
        points.extend([angle.cos(), angle.sin(), 0.2 * (2.0 * angle).sin()]);
    }
    Curve::new(basis, Net::new(3, &points)).unwrap()
}

/// Weights that vary gently, for `count` points.
pub fn weights(count: usize) -> Vec<f64> {
    (0..count).map(|i| 1.0 + 0.2 * (0.1 * i as f64).sin()).collect()
}

/// `curve` swept upwards, as a surface whose second direction is a cubic of `rows` points.
pub fn swept(curve: &Curve, rows: usize) -> Patch {
    let net = curve.net();
    let mut points = Vec::new();
    for row in 0..rows {
        for point in net.points.chunks(3) {
            points.extend([point[0], point[1], point[2] + row as f64]);
        }
    }
    let weights = net.weights.map(|weights| weights.repeat(rows));
    let mut swept = Net::new(3, &points);
    swept.weights = weights.as_deref();
    Patch::new(&[curve.basis(), Basis::new(3, &whole_knots(3, rows - 3))], swept).unwrap()
}

/// A cubic of 60 points with inner knots of its own, as a section of a loft has. The sections of
/// one loft, told apart by `number`, have nearly the same shape.
pub fn section(number: usize) -> Curve {
    let rng = &mut testkit::generate::Rng::with_seed(number as u64);
    let mut knots = whole_knots(3, 57);
    for knot in &mut knots[4..60] {
        *knot += 0.8 * (rng.f64() - 0.5);
    }
    let basis = Basis::new(3, &knots);
    let mut points = Vec::new();
    for parameter in basis.greville().unwrap() {
        let angle = 0.05 * parameter;
        points.extend([angle.cos(), angle.sin(), 0.01 * number as f64]);
    }
    Curve::new(basis, Net::new(3, &points)).unwrap()
}

/// References to `items`, as the calls on many splines take them.
pub fn borrowed<T>(items: &[T]) -> Vec<&T> {
    items.iter().collect()
}
