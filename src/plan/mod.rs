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
    /// The degree and kind of the source and of the target, with no knots.
    kinds: [Basis<'static>; 2],
    knots: [Vec<f64>; 2],
    matrix: Matrix,
    /// The rows before and after these extrapolate, if there are any.
    convex: Range<usize>,
}

impl Plan {
    /// The plan of a refinement of `basis`.
    pub fn new(basis: Basis<'_>, refinement: Refinement<'_>, options: &Options) -> Result<Self> {
        basis.validate()?;
        let mut scratch = Vec::new();
        let target = Target::new(basis, refinement, basis.degree + 1, options, &mut scratch)?;
        check_size(basis, target.point_count(), target.knot_count, options)?;
        let mut knots = memory::zeros(target.knot_count)?;
        Self::bare_of(&target, &mut knots)?.with_knots(basis, knots)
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
            knots
                .iter_mut()
                .for_each(|knot| *knot = snapped(source.knots, *knot, options.knot_tolerance));
            if target.periodic && target.with_knots(&knots).validate().is_err() {
                let (start, end) = source.domain();
                if target.with_knots(&knots).domain() == (start, end)
                    && multiplicity(&knots, start) == multiplicity(&knots, end)
                {
                    repeat_knots(&mut knots, start, end);
                }
            }
            target.with_knots(&knots).validate().map_err(|error| error.at("basis", 1))?;
        }
        Self::bare(&Nesting::between(source, target.with_knots(&knots))?, options)?
            .with_knots(source, knots)
    }

    /// The [bare](Self::bare) plan of `target`, whose knots go to `knots`.
    pub(crate) fn bare_of(target: &Target<'_>, knots: &mut [f64]) -> Result<Self> {
        target.write(knots)?;
        let nesting = &mut Nesting::convex(target.source, target.basis(knots));
        target.find_extrapolation(nesting);
        Self::bare(nesting, target.options)
    }

    fn with_knots(self, source: Basis<'_>, target: Vec<f64>) -> Result<Self> {
        Ok(Self { knots: [memory::copied(source.knots)?, target], ..self })
    }

    /// A plan that keeps no knots, which is enough for [`tensor::apply`].
    fn bare(nesting: &Nesting<'_>, options: &Options) -> Result<Self> {
        let matrix = Matrix::new(nesting, options.cpu())?;
        let mut convex = 0..matrix.row_count();
        if !nesting.is_convex() {
            check::values("the plan's entries", matrix.rows().entries)?;
            convex = nesting.convex.clone();
        }
        let kinds = [nesting.source, nesting.target].map(|basis| basis.with_knots(&[]));
        Ok(Self { kinds, knots: Default::default(), matrix, convex })
    }

    /// The basis that the plan starts from.
    pub fn source(&self) -> Basis<'_> {
        self.kinds[0].with_knots(&self.knots[0])
    }

    /// The basis that the plan leads to.
    pub fn target(&self) -> Basis<'_> {
        self.kinds[1].with_knots(&self.knots[1])
    }

    /// Whether some results could be out of range, or have a weight that is not positive.
    pub(crate) fn extrapolates(&self) -> bool {
        self.convex.len() < self.matrix.row_count()
    }
}

fn check_size(source: Basis<'_>, rows: usize, knots: usize, options: &Options) -> Result<usize> {
    check::size(
        "the plan",
        rows.saturating_mul(source.degree + 1).saturating_add(knots),
        options.max_values,
    )
}
