//! Span sweeps: one pass along a clamped curve, with a point to a vector and the points of the
//! current span in registers. Neighbouring outputs share their work, where blend rows repeat it.

mod bezier;
mod insert;
mod point;
mod raise;

use crate::basis::Basis;
use crate::limits::MAX_PLAIN_DEGREE;
use crate::net::{Net, NetMut};
use crate::simd::{Cpu, dispatch_narrow};
use point::Track;

/// The order of the kernels that take any degree.
const ANY: usize = 32;

/// The kernel of the valid `$order` for polynomial or rational points.
macro_rules! specialised {
    ($kernel:ident, $order:expr, $rational:expr, $($exact:literal)*) => {
        match ($order, $rational) {
            $(($exact, false) => $kernel::<$exact, 0>, ($exact, true) => $kernel::<$exact, 1>,)*
            (_, false) => $kernel::<ANY, 0>,
            (_, true) => $kernel::<ANY, 1>,
        }
    };
}

/// Whether the sweeps take this valid curve.
#[inline(always)]
pub(crate) fn takes(basis: &Basis<'_>, net: &Net<'_>) -> bool {
    (2..=4).contains(&net.dim)
        && (1..=MAX_PLAIN_DEGREE).contains(&basis.degree)
        && basis.clamped() == [true; 2]
}

/// Raises a curve that the sweeps [take](takes) to `degree`, and inserts `added`, which is sorted and
/// strictly inside the domain. With any knots to add, `degree` is at most [`MAX_PLAIN_DEGREE`].
///
/// It gives up, leaving rubbish, at a knot that is too smooth to raise or too full to insert.
///
/// # Safety
/// `knots` and `out` have the size of the result, and `out` the kind of `net`.
#[inline(always)]
pub(super) unsafe fn refine(
    cpu: Cpu,
    source: &Basis<'_>,
    net: &Net<'_>,
    degree: usize,
    added: &[f64],
    knots: &mut [f64],
    out: &mut NetMut<'_>,
) -> bool {
    let (rational, count) = (net.weights.is_some(), knots.len() - degree - 1 - added.len());
    let (mut from, to) = (Track::of(source.knots, net), Track::of_mut(knots, out));
    // SAFETY: the raised curve fills the end of the result, and insertion starts from its front.
    unsafe {
        if degree > source.degree {
            let raise = specialised!(raise, source.degree + 1, rational, 2 3 4);
            let raised = to.skip(added.len());
            if !raise(cpu, &from, source.point_count(), source.degree, degree, &raised) {
                return false;
            }
            if added.is_empty() {
                return true;
            }
            from = raised;
        }
        specialised!(insert, degree + 1, rational, 3 4 5 6)(cpu, &from, count, degree, added, &to)
    }
}

/// Writes the Bézier points of each span of a curve that the sweeps [take](takes). It gives up,
/// leaving rubbish, at a knot that is too smooth.
pub(crate) fn pieces(cpu: Cpu, source: &Basis<'_>, net: &Net<'_>, out: &mut NetMut<'_>) -> bool {
    let count = source.spans().count() * (source.degree + 1);
    assert!(takes(source, net) && net.point_count() == source.point_count());
    assert!(
        out.points.len() == count * net.dim
            && out.weights.len() == net.weights.map_or(0, |_| count)
    );
    let kernel = specialised!(extract, source.degree + 1, net.weights.is_some(), 4);
    // SAFETY: the assertions found room for every piece.
    unsafe {
        kernel(
            cpu,
            &Track::of(source.knots, net),
            source.point_count(),
            source.degree,
            &Track::of_mut(&mut [], out),
        )
    }
}

unsafe fn raise<const N: usize, const WEIGHTS: usize>(
    cpu: Cpu,
    from: &Track,
    count: usize,
    p: usize,
    q: usize,
    to: &Track,
) -> bool {
    // SAFETY: the caller's promise.
    dispatch_narrow!(cpu, simd => unsafe { raise::sweep::<_, N, WEIGHTS>(simd, *from, count, degree::<N>(p), q, *to) })
}

unsafe fn insert<const N: usize, const WEIGHTS: usize>(
    cpu: Cpu,
    from: &Track,
    count: usize,
    p: usize,
    added: &[f64],
    to: &Track,
) -> bool {
    // SAFETY: the caller's promise.
    dispatch_narrow!(cpu, simd => unsafe { insert::sweep::<_, N, WEIGHTS>(simd, *from, count, degree::<N>(p), added, *to) })
}

unsafe fn extract<const N: usize, const WEIGHTS: usize>(
    cpu: Cpu,
    from: &Track,
    count: usize,
    p: usize,
    to: &Track,
) -> bool {
    // SAFETY: the caller's promise.
    dispatch_narrow!(cpu, simd => unsafe { bezier::sweep::<_, N, WEIGHTS>(simd, *from, count, degree::<N>(p), *to) })
}

/// The degree, as a constant where the order `N` is exact.
#[inline(always)]
fn degree<const N: usize>(degree: usize) -> usize {
    if N == ANY { degree.min(MAX_PLAIN_DEGREE) } else { N - 1 }
}
