//! The sweeps as they are compiled: for each format, and with the commonest degrees as constants.

use super::format::{Bounds, Format, Rational};
use super::insert::ANY_ORDER;
use super::margins::Margins;
use super::pass::{Outcome, Pass, Source};
use super::raise_low::{ANY_RAISE, HIGHEST_DEGREE};
use super::{bezier, insert, raise_any, raise_low};
use crate::storage::unwritten::UnwrittenNet;
use crate::support::simd::{Cpu, dispatch_narrow};
use fearless_simd::prelude::*;

type Raise = fn(Cpu, &Pass<'_>, &Margins) -> Outcome;
type Insert = fn(Cpu, &Pass<'_>, &[f64]) -> Outcome;

/// The kernels of one format.
pub(super) struct Kernels {
    /// For the degrees from 1 and the raises from 1. The last of each serves all that are higher.
    raise: [[Raise; 3]; HIGHEST_DEGREE + 1],
    /// The same, for clamped curves alone.
    raise_clamped: [[Raise; 3]; HIGHEST_DEGREE + 1],
    /// For the degrees from 1. The last serves all that are higher.
    insert: [Insert; 6],
}

impl Kernels {
    /// The kernels of `F`. An uncommon format has constants only for the commonest jobs.
    pub(super) const fn of<F: Format>() -> Self {
        let linear = raise_low::<F, 1, ANY_RAISE>;
        let quadratic = raise_low::<F, 2, ANY_RAISE>;
        let cubic = raise_low::<F, 3, ANY_RAISE>;
        let raise: [[Raise; 3]; _] = [
            [linear; 3],
            [quadratic; 3],
            [raise_low::<F, 3, 1>, cubic, cubic],
            [raise_any::<F>; 3],
        ];
        let any = insert::<F, ANY_ORDER>;
        let mut kernels = Self {
            raise,
            raise_clamped: raise,
            insert: [any, insert::<F, 3>, insert::<F, 4>, insert::<F, 5>, any, any],
        };
        if const { F::IS_COMMON } {
            kernels.raise_clamped[0] = clamped_kernels::<F, 1>();
            kernels.raise_clamped[1] = clamped_kernels::<F, 2>();
            kernels.raise_clamped[2] = clamped_kernels::<F, 3>();
            kernels.insert[4] = insert::<F, 6>;
        }
        kernels
    }

    /// The kernel that raises `degree` by `raise_by`. Above [`HIGHEST_DEGREE`], that must be 1.
    #[inline(always)]
    pub(super) fn raise(&self, degree: usize, raise_by: usize, is_clamped: bool) -> Raise {
        let table = if is_clamped { &self.raise_clamped } else { &self.raise };
        table[(degree - 1).min(HIGHEST_DEGREE)][(raise_by - 1).min(2)]
    }

    /// The kernel that inserts knots at this `degree`.
    #[inline(always)]
    pub(super) fn insert(&self, degree: usize) -> Insert {
        self.insert[(degree - 1).min(self.insert.len() - 1)]
    }
}

/// The kernels that raise a clamped curve of degree `P` by 1, by 2 and by more.
const fn clamped_kernels<F: Format, const P: usize>() -> [Raise; 3] {
    [raise_clamped::<F, P, 1>, raise_clamped::<F, P, 2>, raise_clamped::<F, P, ANY_RAISE>]
}

/// Raises a clamped curve of degree `P` by `M`.
fn raise_clamped<F: Format, const P: usize, const M: usize>(
    cpu: Cpu,
    pass: &Pass<'_>,
    _: &Margins,
) -> Outcome {
    dispatch_narrow!(cpu, simd => raise_low::raise::<_, F, P, M>(simd, pass, &Margins::NONE))
}

/// Raises a curve of degree `P` with any ends by `M`.
fn raise_low<F: Format, const P: usize, const M: usize>(
    cpu: Cpu,
    pass: &Pass<'_>,
    margins: &Margins,
) -> Outcome {
    dispatch_narrow!(cpu, simd => raise_low::raise::<_, F, P, M>(simd, pass, &margins.for_any_ends()))
}

/// Raises a curve of a higher degree by one.
fn raise_any<F: Format>(cpu: Cpu, pass: &Pass<'_>, margins: &Margins) -> Outcome {
    dispatch_narrow!(cpu, simd => raise_any::raise::<_, F>(simd, pass, &margins.for_any_ends()))
}

/// Inserts knots into a curve of order `N`.
fn insert<F: Format, const N: usize>(cpu: Cpu, pass: &Pass<'_>, added: &[f64]) -> Outcome {
    dispatch_narrow!(cpu, simd => insert::insert::<_, F, N>(simd, pass, added))
}

/// Writes the Bézier points of each span of a clamped `source` that has these `bounds`.
pub(super) fn extract<F: Format>(
    cpu: Cpu,
    source: &Source<'_>,
    bounds: &Bounds,
    out: &mut UnwrittenNet<'_>,
) -> Outcome {
    match source.degree() {
        3 => dispatch_narrow!(cpu, simd => bezier::extract::<_, F>(simd, source, 3, bounds, out)),
        p => dispatch_narrow!(cpu, simd => bezier::extract::<_, F>(simd, source, p, bounds, out)),
    }
}

/// The bounds of a rational `source`, unless they are too extreme for homogeneous points.
pub(super) fn moderate_bounds<const IS_3D: bool>(cpu: Cpu, source: &Source<'_>) -> Option<Bounds> {
    dispatch_narrow!(cpu, simd => {
        let mut lowest = source.stored_point::<_, Rational<IS_3D>>(simd, 0);
        let mut highest = lowest;
        for index in 1..source.point_count() {
            let point = source.stored_point::<_, Rational<IS_3D>>(simd, index);
            lowest = lowest.min(point);
            highest = highest.max(point);
        }
        let bounds = Bounds { lowest: lowest.to_array(), highest: highest.to_array() };
        Bounds::are_moderate(lowest, highest).then_some(bounds)
    })
}
