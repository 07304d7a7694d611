//! Refinement operators, built once and applied many times.

mod apply;
mod csr;
mod matrix;
pub(crate) mod tensor;
mod transpose;

pub use csr::Csr;
pub(crate) use matrix::Matrix;

use crate::basis::{Basis, Nesting, Refinement, Target, multiplicity, repeat_knots, snapped};
use crate::support::error::Result;
use crate::support::options::Options;
use crate::support::{check, memory};
use std::ops::Range;

/// The banded matrix that takes the control points of a source basis to those of a target.
///
/// It depends on the knots alone, so one plan serves any number of nets, on any number of threads.
///
/// ```
/// use bsrefine::{Basis, Net, Options, Plan, Refinement};
///
/// let basis = Basis::new(1, &[0.0, 0.0, 1.0, 1.0]);
/// let plan = Plan::new(basis, Refinement::new(0, &[0.25]), &Options::new())?;
/// let mut fine = [0.0; 3];
/// plan.apply(Net::new(1, &[0.0, 8.0]), &mut fine, &mut [])?;
/// assert_eq!(fine, [0.0, 2.0, 8.0]);
/// # Ok::<(), bsrefine::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Plan {
    source: OwnedBasis,
    target: OwnedBasis,
    matrix: Matrix,
    /// The rows before and after these extrapolate, if there are any.
    convex: Range<usize>,
}

/// A basis that owns its knots.
#[derive(Clone, Debug)]
struct OwnedBasis {
    degree: usize,
    periodic: bool,
    knots: Vec<f64>,
}

impl OwnedBasis {
    /// The degree and kind of `basis`, with no knots yet.
    fn like(basis: Basis<'_>) -> Self {
        Self { degree: basis.degree, periodic: basis.periodic, knots: Vec::new() }
    }

    fn borrowed(&self) -> Basis<'_> {
        Basis { degree: self.degree, knots: &self.knots, periodic: self.periodic }
    }
}

impl Plan {
    /// The plan of a refinement of `basis`.
    pub fn new(basis: Basis<'_>, refinement: Refinement<'_>, options: &Options) -> Result<Self> {
        basis.validate()?;
        let mut scratch = Vec::new();
        let target = Target::new(basis, refinement, basis.degree + 1, options, &mut scratch)?;
        check_size(basis, target.point_count(), target.knot_count, options)?;
        let mut knots = memory::filled(target.knot_count, 0.0)?;
        Self::without_knots(&target, &mut knots)?.with_knots(basis, knots)
    }

    /// The plan from `source` to `target`, which has the same domain and contains it. The error
    /// names the knot that it lacks.
    ///
    /// If it contains it only within the knot tolerance, its knots snap to the source's, and
    /// [`target`](Self::target) has them so.
    pub fn between(source: Basis<'_>, target: Basis<'_>, options: &Options) -> Result<Self> {
        source.validate().map_err(|error| error.at("basis", 0))?;
        target.validate().map_err(|error| error.at("basis", 1))?;
        check_size(source, target.point_count(), target.knots.len(), options)?;
        let mut knots = memory::copied(target.knots)?;
        if options.knot_tolerance > 0.0 && Nesting::between(source, target).is_err() {
            snap_knots(&mut knots, target, source, options.knot_tolerance);
            target.with_knots(&knots).validate().map_err(|error| error.at("basis", 1))?;
        }
        let nesting = Nesting::between(source, target.with_knots(&knots))?;
        Self::of_nesting(&nesting, options)?.with_knots(source, knots)
    }

    /// The plan of `target`, whose knots go to `knots`. It keeps no knots itself, which is enough for
    /// [`tensor::apply`].
    pub(crate) fn without_knots(target: &Target<'_>, knots: &mut [f64]) -> Result<Self> {
        target.write(knots)?;
        Self::of_nesting(&target.nesting(knots), target.options)
    }

    /// Gives the plan the knots of its `source` and its `target`.
    fn with_knots(mut self, source: Basis<'_>, target: Vec<f64>) -> Result<Self> {
        self.source.knots = memory::copied(source.knots)?;
        self.target.knots = target;
        Ok(self)
    }

    /// The plan between two nested bases, as yet with no knots.
    fn of_nesting(nesting: &Nesting<'_>, options: &Options) -> Result<Self> {
        let matrix = Matrix::with_options(nesting, options)?;
        let mut convex = 0..matrix.row_count();
        if !nesting.is_convex() {
            check::values("the plan's entries", matrix.rows().entries)?;
            convex = nesting.convex.clone();
        }
        let source = OwnedBasis::like(nesting.source);
        let target = OwnedBasis::like(nesting.target);
        Ok(Self { source, target, matrix, convex })
    }

    /// The basis that the plan starts from.
    pub fn source(&self) -> Basis<'_> {
        self.source.borrowed()
    }

    /// The basis that the plan leads to.
    pub fn target(&self) -> Basis<'_> {
        self.target.borrowed()
    }

    /// Whether some results could be out of range, or have a weight that is not positive.
    pub(crate) fn extrapolates(&self) -> bool {
        self.convex.len() < self.matrix.row_count()
    }
}

/// Moves each of `knots`, which are those of `target`, onto a knot of `source` within `tolerance`.
/// If that stops periodic knots from repeating, the outer ones follow those inside the domain.
fn snap_knots(knots: &mut [f64], target: Basis<'_>, source: Basis<'_>, tolerance: f64) {
    for knot in knots.iter_mut() {
        *knot = snapped(source.knots, *knot, tolerance);
    }
    let (start, end) = source.domain();
    let moved = target.with_knots(knots);
    if moved.periodic
        && moved.validate().is_err()
        && moved.domain() == (start, end)
        && multiplicity(knots, start) == multiplicity(knots, end)
    {
        repeat_knots(knots, start, end);
    }
}

/// Refuses a plan from `source`, with so many `rows` and target `knots`, that passes the size limit.
fn check_size(source: Basis<'_>, rows: usize, knots: usize, options: &Options) -> Result<usize> {
    check::size(
        "the plan",
        rows.saturating_mul(source.degree + 1).saturating_add(knots),
        options.max_values,
    )
}
