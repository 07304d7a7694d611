//! The algorithms that Huang, Hu and Martin compare, for clamped curves. They are specialised on the
//! dimension, check nothing, and write into arrays that are made beforehand.

mod textbook;
mod unguarded;

use crate::job::{Job, Outcome};

/// The length of the arrays on the stack, which hold one entry for each level up to degree 26.
const MAX_ORDER: usize = 27;

/// Which baseline.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Algorithm {
    /// Piegl and Tiller's elevation, then Boehm's insertion.
    Textbook,
    /// The derivative method as printed, with no guard.
    Unguarded,
}

/// A curve with homogeneous points of `D` coordinates.
#[derive(Default)]
struct Spline<const D: usize> {
    degree: usize,
    knots: Vec<f64>,
    points: Vec<[f64; D]>,
}

/// `a x + b y`.
#[inline(always)]
fn mix<const D: usize>(a: f64, x: [f64; D], b: f64, y: [f64; D]) -> [f64; D] {
    std::array::from_fn(|c| a * x[c] + b * y[c])
}

/// A job on points of `D` homogeneous coordinates, with the arrays that every run uses again.
struct State<const D: usize> {
    algorithm: Algorithm,
    raise_by: usize,
    added: Vec<f64>,
    source: Spline<D>,
    /// The elevated curve before its knots are inserted, or in its points the table of derivatives.
    intermediate: Spline<D>,
    result: Spline<D>,
    /// The coefficients that elevate one Bézier piece.
    scratch: Vec<f64>,
}

impl<const D: usize> State<D> {
    /// Copies the curve of `job` in homogeneous form. A polynomial curve gets no weight coordinate.
    fn new(algorithm: Algorithm, job: &Job) -> Self {
        let basis = job.spline.basis(0).unwrap();
        let net = job.spline.net();
        let mut points = Vec::new();
        for (i, point) in net.points.chunks(net.dim).enumerate() {
            let weight = net.weights.map_or(1.0, |weights| weights[i]);
            points.push(std::array::from_fn(
                |c| if c < net.dim { point[c] * weight } else { weight },
            ));
        }
        Self {
            algorithm,
            raise_by: job.raise_by,
            added: job.knots[0].clone(),
            source: Spline { degree: basis.degree, knots: basis.knots.to_vec(), points },
            intermediate: Spline::default(),
            result: Spline::default(),
            scratch: Vec::new(),
        }
    }
}

/// A [`State`] of any dimension.
trait Runnable {
    /// Runs the job.
    fn run(&mut self);
    /// The result of the last run, with Cartesian points of `dim` coordinates.
    fn outcome(&self, dim: usize) -> Outcome;
}

impl<const D: usize> Runnable for State<D> {
    fn run(&mut self) {
        let Self { source, intermediate, result, scratch, added, .. } = self;
        let raise_by = self.raise_by;
        match self.algorithm {
            Algorithm::Unguarded => {
                unguarded::refine(source, raise_by, added, &mut intermediate.points, result)
            }
            Algorithm::Textbook if raise_by == 0 => textbook::insert(source, added, result),
            Algorithm::Textbook if added.is_empty() => {
                textbook::elevate(source, raise_by, scratch, result)
            }
            Algorithm::Textbook => {
                textbook::elevate(source, raise_by, scratch, intermediate);
                textbook::insert(intermediate, added, result);
            }
        }
    }

    fn outcome(&self, dim: usize) -> Outcome {
        let mut points = Vec::new();
        for point in &self.result.points {
            let weight = point.get(dim).unwrap_or(&1.0);
            points.extend(point[..dim].iter().map(|x| x / weight));
        }
        Outcome { knots: self.result.knots.clone(), points }
    }
}

/// A job, ready for a baseline to run.
pub struct Baseline {
    state: Box<dyn Runnable>,
    dim: usize,
}

impl Baseline {
    /// Prepares `job`, a clamped curve in two or three dimensions.
    pub fn new(algorithm: Algorithm, job: &Job) -> Self {
        let net = job.spline.net();
        let state: Box<dyn Runnable> = match net.dim + usize::from(net.weights.is_some()) {
            2 => Box::new(State::<2>::new(algorithm, job)),
            3 => Box::new(State::<3>::new(algorithm, job)),
            4 => Box::new(State::<4>::new(algorithm, job)),
            other => panic!("no baseline takes {other} homogeneous coordinates"),
        };
        Self { state, dim: net.dim }
    }

    /// Runs the job. After the first run, it does not allocate.
    pub fn run(&mut self) {
        self.state.run();
    }

    /// Runs the job, and gives its result.
    pub fn outcome(&mut self) -> Outcome {
        self.run();
        self.state.outcome(self.dim)
    }
}
