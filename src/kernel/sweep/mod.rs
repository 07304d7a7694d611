//! Span sweeps: one pass along a clamped curve, with a point to a vector and the points of the
//! current span in registers. Neighbouring outputs share their work, where blend rows repeat it.

mod bezier;
mod insert;
mod point;
mod raise;

use crate::basis::Basis;
use crate::storage::net::Net;
use crate::storage::unwritten::{Unwritten, UnwrittenNet};
use crate::support::limits::MAX_PLAIN_DEGREE;
use crate::support::simd::{Cpu, dispatch_narrow};
use point::Track;

/// The order of the kernels that take any degree.
const ANY: usize = 32;

/// The kernel of the valid `$order` for the points of `$net`.
macro_rules! specialised {
    ($kernel:ident, $order:expr, $net:expr, $($exact:literal)*) => {
        match ($order, $net.weights.is_some(), $net.dim) {
            $(
                ($exact, false, 2) => $kernel::<$exact, 0, 2>,
                ($exact, false, _) => $kernel::<$exact, 0, 0>,
                ($exact, true, _) => $kernel::<$exact, 1, 0>,
            )*
            (_, false, _) => $kernel::<ANY, 0, 0>,
            (_, true, _) => $kernel::<ANY, 1, 0>,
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
/// It writes all of the result, or gives up at a knot that is too smooth to raise or too full to insert.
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
    knots: &mut Unwritten,
    out: &mut UnwrittenNet<'_>,
) -> bool {
    let count = knots.len() - degree - 1 - added.len();
    let (from, to) = (Track::of(source.knots, net), Track::of_mut(knots, out));
    let mut job = Job {
        cpu,
        from,
        count: source.point_count(),
        degree: source.degree,
        to: to.skip(added.len()),
    };
    // SAFETY: the raised curve fills the end of the result, and insertion starts from its front.
    unsafe {
        if degree > source.degree {
            if !specialised!(raise, source.degree + 1, net, 2 3 4)(&job, degree) {
                return false;
            }
            if added.is_empty() {
                return true;
            }
            (job.from, job.count, job.degree) = (job.to, count, degree);
        }
        job.to = to;
        specialised!(insert, degree + 1, net, 3 4 5 6)(&job, added)
    }
}

/// Writes the Bézier points of each span of a curve that the sweeps [take](takes). It gives up
/// at a knot that is too smooth.
pub(crate) fn pieces(
    cpu: Cpu,
    source: &Basis<'_>,
    net: &Net<'_>,
    out: &mut UnwrittenNet<'_>,
) -> bool {
    let count = source.spans().count() * (source.degree + 1);
    assert!(takes(source, net) && net.point_count() == source.point_count());
    assert!(
        out.points.len() == count * net.dim
            && out.weights.len() == net.weights.map_or(0, |_| count)
    );
    let kernel = specialised!(extract, source.degree + 1, net, 4);
    let (from, to) = (Track::of(source.knots, net), Track::of_mut(&mut [], out));
    // SAFETY: the assertions found room for every piece.
    unsafe { kernel(&Job { cpu, from, count: source.point_count(), degree: source.degree, to }) }
}

/// A valid curve with `count` points, and room for what a sweep makes of it.
struct Job {
    cpu: Cpu,
    from: Track,
    count: usize,
    degree: usize,
    to: Track,
}

/// Defines `$name`, which runs `$sweep` for an order of `N` (any, if that is [`ANY`]), `WEIGHTS`
/// weights a point, and `DIM` coordinates (any, if 0).
macro_rules! kernel {
    ($name:ident, $module:ident $(, $argument:ident: $type:ty)?) => {
        unsafe fn $name<const N: usize, const WEIGHTS: usize, const DIM: usize>(job: &Job $(, $argument: $type)?) -> bool {
            dispatch_narrow!(job.cpu, simd => {
                let (from, to) = (job.from.with_dim::<DIM>(), job.to.with_dim::<DIM>());
                let p = if N == ANY { job.degree.min(MAX_PLAIN_DEGREE) } else { N - 1 };
                // SAFETY: the caller's promise that `job` is as it says.
                unsafe { $module::sweep::<_, N, WEIGHTS>(simd, from, job.count, p, $($argument,)? to) }
            })
        }
    };
}
kernel!(raise, raise, degree: usize);
kernel!(insert, insert, added: &[f64]);
kernel!(extract, bezier);
