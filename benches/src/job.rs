//! One operation on one spline.

use bsrefine::{Curve, Patch};
use testkit::shape::largest;

/// What a job asks for. The numbers are those of `native/contender.hpp`.
#[derive(Clone, Copy, PartialEq)]
#[repr(C)]
pub enum Operation {
    /// Raise the degree and insert knots.
    Refine,
    /// Insert one knot, by the routine for that.
    InsertOne,
    /// Remove knots within the tolerance.
    Simplify,
}

/// A curve or surface, and what to do to it.
#[derive(Clone)]
pub struct Job {
    /// The operation.
    pub operation: Operation,
    /// The spline, with one basis if it is a curve.
    pub spline: Patch,
    /// How much the degree rises in each direction.
    pub raise_by: usize,
    /// The sorted new knots of each direction.
    pub knots: Vec<Vec<f64>>,
    /// The tolerance of a simplification.
    pub tolerance: f64,
}

impl Job {
    /// Raises `spline` by `raise_by`, and cuts every span into `parts`.
    pub fn uniform(spline: Patch, raise_by: usize, parts: usize) -> Self {
        let knots = spline.bases().map(|basis| basis.uniform_knots(parts).unwrap()).collect();
        Self { operation: Operation::Refine, spline, raise_by, knots, tolerance: 0.0 }
    }
}

/// `curve` as a patch with one basis.
pub fn as_patch(curve: &Curve) -> Patch {
    Patch::new(&[curve.basis()], curve.net()).unwrap()
}

/// What a job gave.
#[derive(Clone, Default)]
pub struct Outcome {
    /// The knots of one direction after another.
    pub knots: Vec<f64>,
    /// The Cartesian points.
    pub points: Vec<f64>,
}

impl Outcome {
    /// The largest difference of a coordinate from `other`, relative to the largest coordinate, or
    /// infinity if the knots differ.
    pub fn difference(&self, other: &Self) -> f64 {
        if self.knots != other.knots || self.points.len() != other.points.len() {
            return f64::INFINITY;
        }
        let differences = self.points.iter().zip(&other.points).map(|(a, b)| (a - b).abs());
        differences.max_by(f64::total_cmp).unwrap() / largest(&self.points)
    }
}
