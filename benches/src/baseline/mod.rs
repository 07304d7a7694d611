//! The algorithms that the paper compares, for clamped curves. They are specialised on the
//! dimension, check nothing, and write into arrays that are made beforehand.

mod textbook;
mod unguarded;

use crate::job::{Job, Outcome};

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

struct State<const D: usize> {
    algorithm: Algorithm,
    raise_by: usize,
    added: Vec<f64>,
    source: Spline<D>,
    between: Spline<D>,
    result: Spline<D>,
    scratch: Vec<f64>,
}

trait Runs {
    fn run(&mut self);
    fn result(&self) -> (&[f64], &[f64], usize);
}

impl<const D: usize> Runs for State<D> {
    fn run(&mut self) {
        let Self { source, between, result, scratch, .. } = self;
        match (self.algorithm, self.raise_by, self.added.is_empty()) {
            (Algorithm::Unguarded, ..) => {
                unguarded::refine(source, self.raise_by, &self.added, &mut between.points, result)
            }
            (Algorithm::Textbook, 0, _) => textbook::insert(source, &self.added, result),
            (Algorithm::Textbook, _, true) => {
                textbook::elevate(source, self.raise_by, scratch, result)
            }
            (Algorithm::Textbook, _, false) => {
                textbook::elevate(source, self.raise_by, scratch, between);
                textbook::insert(between, &self.added, result);
            }
        }
    }

    fn result(&self) -> (&[f64], &[f64], usize) {
        (&self.result.knots, self.result.points.as_flattened(), D)
    }
}

/// A job, ready for a baseline to run.
pub struct Baseline {
    state: Box<dyn Runs>,
    dim: usize,
}

impl Baseline {
    /// Prepares `job`, a clamped curve in two or three dimensions.
    pub fn new(algorithm: Algorithm, job: &Job) -> Self {
        fn state<const D: usize>(algorithm: Algorithm, job: &Job) -> Box<dyn Runs> {
            let (basis, net) = (job.spline.basis(0).unwrap(), job.spline.net());
            let point = |(i, point): (usize, &[f64])| {
                std::array::from_fn(|c| {
                    point.get(c).unwrap_or(&1.0) * net.weights.map_or(1.0, |weights| weights[i])
                })
            };
            let source = Spline {
                degree: basis.degree,
                knots: basis.knots.to_vec(),
                points: net.points.chunks(net.dim).enumerate().map(point).collect(),
            };
            let (between, result) = Default::default();
            Box::new(State::<D> {
                algorithm,
                raise_by: job.raise_by,
                added: job.knots[0].clone(),
                source,
                between,
                result,
                scratch: Vec::new(),
            })
        }
        let net = job.spline.net();
        let make =
            [state::<2>, state::<3>, state::<4>][net.dim - 2 + usize::from(net.weights.is_some())];
        Self { state: make(algorithm, job), dim: net.dim }
    }

    /// Runs the job. After the first run, it does not allocate.
    pub fn run(&mut self) {
        self.state.run();
    }

    /// Runs the job, and gives its result.
    pub fn outcome(&mut self) -> Outcome {
        self.run();
        let ((knots, values, stride), dim) = (self.state.result(), self.dim);
        let points = values
            .chunks(stride)
            .flat_map(|point| point[..dim].iter().map(move |x| x / point.get(dim).unwrap_or(&1.0)));
        Outcome { knots: knots.to_vec(), points: points.collect() }
    }
}
