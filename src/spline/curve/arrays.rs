//! Refinement into the caller's arrays, with no handle and no allocation.

use super::check_counts;
use crate::basis::{Basis, Refinement, Target};
use crate::kernel;
use crate::storage::BasisSize;
use crate::storage::net::Net;
use crate::storage::unwritten::{self, Unwritten, UnwrittenNet};
use crate::support::cancel::Cancel;
use crate::support::check;
use crate::support::error::{Cause, Result};
use crate::support::limits::DEFAULT_MAX_VALUES;
use crate::support::options::Options;

/// The lengths that go with a refinement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sizes {
    /// The degree of the result.
    pub degree: usize,
    /// The number of knots.
    pub knot_count: usize,
    /// The number of points, and of weights if there are any.
    pub point_count: usize,
    /// The doubles of workspace that [`elevate_refine_into`] needs.
    pub workspace: usize,
}

/// The lengths that are enough for [`elevate_refine_into`] on points with `dim` coordinates.
///
/// They are exact, except that the at-least mode and knots on the seam of a periodic curve can
/// give fewer. The values of the new knots are not read.
pub fn elevate_refine_sizes(
    basis: Basis<'_>,
    dim: usize,
    refinement: Refinement<'_>,
    options: &Options,
) -> Result<Sizes> {
    check::at_least("dim", dim, 1)?;
    basis.validate()?;
    let knot_count = Target::most_knots(basis, refinement, options)?;
    let degree = basis.degree + refinement.raise_by;
    let point_count = knot_count - degree - 1;
    check::size(
        "the result",
        point_count.saturating_mul(dim).saturating_add(knot_count),
        options.max_values,
    )?;
    let staged = if stages_points(basis, options) { point_count * (dim + 1) } else { 0 };
    Ok(Sizes {
        degree,
        knot_count,
        point_count,
        workspace: refinement.knots.len() + knot_count + staged,
    })
}

/// [`elevate_refine_sizes`] for a whole curve, whose counts are checked before any knot is read.
pub(crate) fn checked_sizes(
    basis: Basis<'_>,
    net: Net<'_>,
    refinement: Refinement<'_>,
    options: &Options,
) -> Result<Sizes> {
    check_counts(basis, net, options.max_values)?;
    elevate_refine_sizes(basis, net.dim, refinement, options)
}

/// Whether the points may extrapolate, and so must be checked before the caller sees them.
fn stages_points(basis: Basis<'_>, options: &Options) -> bool {
    options.has_outer_knots() || basis.wraps()
}

/// [`Curve::elevate_refine`](crate::Curve::elevate_refine) on the caller's arrays, with the same
/// bits and no heap allocation. Returns the lengths that it wrote.
///
/// `weights` may be empty for a polynomial curve. On failure only `workspace` has changed. So the
/// call can be [cancelled](Options::set_cancel) only until it starts to write.
///
/// ```
/// use bsrefine::{Basis, Net, Options, Refinement, elevate_refine_into, elevate_refine_sizes};
///
/// let (basis, net) = (Basis::new(1, &[0.0, 0.0, 1.0, 1.0]), Net::new(1, &[0.0, 8.0]));
/// let (raise, options) = (Refinement::new(1, &[]), Options::new());
/// let sizes = elevate_refine_sizes(basis, net.dim, raise, &options)?;
/// let (mut knots, mut points) = (vec![0.0; sizes.knot_count], vec![0.0; sizes.point_count]);
/// let mut workspace = vec![0.0; sizes.workspace];
/// elevate_refine_into(basis, net, raise, &options, &mut workspace, &mut knots, &mut points, &mut [])?;
/// assert_eq!(points, [0.0, 4.0, 8.0]);
/// # Ok::<(), bsrefine::Error>(())
/// ```
#[expect(clippy::too_many_arguments, reason = "four inputs, and four arrays of the caller's")]
pub fn elevate_refine_into(
    basis: Basis<'_>,
    net: Net<'_>,
    refinement: Refinement<'_>,
    options: &Options,
    workspace: &mut [f64],
    knots: &mut [f64],
    points: &mut [f64],
    weights: &mut [f64],
) -> Result<Sizes> {
    let most = checked_sizes(basis, net, refinement, options)?;
    let arrays = CallerArrays {
        workspace: unwritten::over(workspace),
        knots: unwritten::over(knots),
        net: UnwrittenNet::over(net.dim, points, weights),
    };
    refine_sized(basis, net, refinement, options, most, arrays)
}

/// The arrays that a caller lends to [`refine_sized`], at whatever lengths they have.
pub(crate) struct CallerArrays<'a> {
    pub(crate) workspace: &'a mut Unwritten,
    pub(crate) knots: &'a mut Unwritten,
    pub(crate) net: UnwrittenNet<'a>,
}

/// [`elevate_refine_into`], once [`checked_sizes`] has given the `most` that it writes.
pub(crate) fn refine_sized(
    basis: Basis<'_>,
    net: Net<'_>,
    refinement: Refinement<'_>,
    options: &Options,
    most: Sizes,
    arrays: CallerArrays<'_>,
) -> Result<Sizes> {
    let extreme = net.check_values(&[basis])?;
    let workspace = check::capacity("workspace", arrays.workspace, most.workspace)?;
    let (sorted, workspace) = workspace.split_at_mut(refinement.knots.len());
    let mut target = Target::new_in(basis, refinement, options, unwritten::cleared(sorted))?;
    let (point_count, _) = BasisSize::measure(&[(&target).into()], net, options.max_values)?;
    let knots = check::capacity("knots", arrays.knots, target.knot_count)?;
    let mut out = arrays.net.fitted(net, point_count)?;
    let (staged_knots, workspace) = workspace.split_at_mut(target.knot_count);
    if stages_points(basis, options) {
        let mut staged = UnwrittenNet::within(workspace, net, point_count);
        kernel::refine::curve(&target, &net, staged_knots, &mut staged)?;
        // SAFETY: the kernel has written every point.
        out.put(0, unsafe { staged.written() }.as_net());
    } else {
        // The kernel writes to the caller's points, so whatever can fail must do so first.
        if !target.plainly_fits() {
            target.write(unwritten::cleared(staged_knots))?;
        }
        target.cancel.pacer().advance(out.points.len())?;
        target.cancel = &Cancel::Never;
        kernel::refine::curve(&target, &net, staged_knots, &mut out)?;
    }
    // SAFETY: either way has written every point.
    unsafe { out.written() }.keep_in_range(extreme);
    knots.copy_from_slice(staged_knots);
    Ok(Sizes { knot_count: knots.len(), point_count, ..most })
}

/// [`Curve::insert_knot`](crate::Curve::insert_knot) for one knot, on the caller's arrays, with
/// neither workspace nor allocation. The result has one more knot and one more point.
///
/// On failure it writes nothing. Periodic data with repeated points needs [`elevate_refine_into`].
#[inline]
pub fn insert_knot_into(
    basis: Basis<'_>,
    net: Net<'_>,
    knot: f64,
    knots: &mut [f64],
    points: &mut [f64],
    weights: &mut [f64],
) -> Result<()> {
    let out = UnwrittenNet::over(net.dim, points, weights);
    insert_knot_unwritten(basis, net, knot, unwritten::over(knots), out)
}

/// [`insert_knot_into`] for outputs that need not hold numbers yet.
#[inline]
pub(crate) fn insert_knot_unwritten(
    basis: Basis<'_>,
    net: Net<'_>,
    knot: f64,
    knots: &mut Unwritten,
    out: UnwrittenNet<'_>,
) -> Result<()> {
    check_counts(basis, net, DEFAULT_MAX_VALUES)?;
    let knots = check::capacity("knots", knots, basis.knots.len() + 1)?;
    let mut out = out.fitted(net, basis.point_count() + 1)?;
    basis.validate()?;
    let extreme = net.check_values(&[basis])?;
    if basis.wraps() {
        return Err(
            Cause::Unsupported("periodic data with repeated points needs a workspace").into()
        );
    }
    let knot = basis.settle("knot", 0, knot, 0.0)?;
    // With one knot, the kernel refuses before it writes.
    if !kernel::boehm::insert(&basis, &[knot], &net, knots, &mut out) {
        return Err(basis.too_often(knot, 1));
    }
    // SAFETY: the kernel has written every point.
    unsafe { out.written() }.keep_in_range(extreme);
    Ok(())
}
