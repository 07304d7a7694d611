//! Conversions to and from the ways that other systems store splines.

use super::pieces::RawArray;
use super::pointers::{self, Handle, Out, OutArray, Regions, array, directions, measure, produce};
use super::status::guard;
use super::{bs_basis, bs_curve, bs_net, bs_patch, bs_status};
use crate::convert::{self, OnePeriod, strided_length};
use crate::support::error::Result;
use crate::support::memory;
use crate::{Curve, Patch};

/// Writes `knots`, and returns their number. They are owned, since `out` may be the array that they
/// came from.
///
/// # Safety
/// `out` is NULL, or has room for `capacity` values.
unsafe fn write_knots(knots: Vec<f64>, out: *mut f64, capacity: usize) -> Result<usize> {
    let count = knots.len();
    // SAFETY: this function's own condition.
    unsafe { OutArray::new("knots", out, capacity, count) }?.set(knots);
    Ok(count)
}

/// Writes the arrays of `form`, and returns the number of points.
///
/// # Safety
/// Each array is NULL, or can be written to its capacity.
unsafe fn write_one_period(
    form: OnePeriod,
    dim: usize,
    [knots, points, weights]: [RawArray; 3],
    knot_counts: OutArray<usize>,
) -> Result<usize> {
    let new_weights = form.weights.unwrap_or_default();
    let count = form.points.len() / dim;
    // SAFETY: this function's own condition.
    let output = |name, array: RawArray, needed| unsafe {
        OutArray::new(name, array.pointer, array.capacity, needed)
    };
    let knots = output("knots", knots, form.knots.iter().map(Vec::len).sum())?;
    let points = output("points", points, form.points.len())?;
    output("weights", weights, new_weights.len())?.set(new_weights);
    points.set(form.points);
    knot_counts.set(form.knots.iter().map(Vec::len));
    knots.set(form.knots.into_iter().flatten());
    Ok(count)
}

/// Expands distinct knots with their multiplicities, as STEP and OpenCASCADE store them.
///
/// @param values The distinct knots, strictly rising.
/// @param multiplicities How often each occurs, at least 1.
/// @param value_count The length of both arrays.
/// @param knots Receives the full vector.
/// @param knots_capacity The room in `knots`, in doubles.
/// @param count Receives the number of knots: the sum of the multiplicities.
///
/// Fails with BS_ERR_NOT_FINITE, BS_ERR_RANGE, BS_ERR_KNOT_ORDER, BS_ERR_MULTIPLICITY,
/// BS_ERR_CAPACITY, or BS_ERR_ARGUMENT for a multiplicity of 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_knots_from_multiplicities(
    values: *const f64,
    multiplicities: *const usize,
    value_count: usize,
    knots: *mut f64,
    knots_capacity: usize,
    count: *mut usize,
) -> bs_status {
    // SAFETY: the caller vouches that `values` and `multiplicities` can be read and `knots` and
    // `count` written, each to its stated size.
    unsafe {
        measure(count, || {
            let values = array("values", values, value_count)?;
            let multiplicities = array("multiplicities", multiplicities, value_count)?;
            write_knots(
                convert::knots_from_multiplicities(values, multiplicities)?,
                knots,
                knots_capacity,
            )
        })
    }
}

/// The distinct values of a knot vector, compared exactly, and their multiplicities.
///
/// @param knots The knots, which never fall.
/// @param knot_count Their number.
/// @param values Receives the distinct knots.
/// @param multiplicities Receives how often each occurs.
/// @param capacity The room in each of those two arrays. knot_count is always enough.
/// @param count Receives the number of distinct knots.
///
/// Fails with BS_ERR_NOT_FINITE, BS_ERR_RANGE, BS_ERR_KNOT_ORDER or BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_knots_to_multiplicities(
    knots: *const f64,
    knot_count: usize,
    values: *mut f64,
    multiplicities: *mut usize,
    capacity: usize,
    count: *mut usize,
) -> bs_status {
    // SAFETY: the caller vouches that `knots` can be read and `values`, `multiplicities` and
    // `count` written, each to its stated size.
    unsafe {
        measure(count, || {
            let (distinct, times) =
                convert::knots_to_multiplicities(array("knots", knots, knot_count)?)?;
            let count = distinct.len();
            let values = OutArray::new("values", values, capacity, count)?;
            OutArray::new("multiplicities", multiplicities, capacity, count)?.set(times);
            values.set(distinct);
            Ok(count)
        })
    }
}

/// The full vector, two knots longer, for a basis with the short vector of openNURBS.
///
/// @param basis The degree and the short vector.
/// @param knots Receives the full vector: knot_count + 2 values.
/// @param knots_capacity The room in `knots`, in doubles.
///
/// Fails on a bad basis, or with BS_ERR_CAPACITY, or BS_ERR_UNSUPPORTED for degree 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_knots_from_short(
    basis: *const bs_basis,
    knots: *mut f64,
    knots_capacity: usize,
) -> bs_status {
    // SAFETY: the caller vouches that `basis` can be read and `knots` written, each to its stated
    // size.
    guard(|| unsafe {
        let full = convert::knots_from_short(pointers::basis("basis", basis)?)?;
        write_knots(full, knots, knots_capacity).map(drop)
    })
}

/// The short vector of openNURBS: the knots without the first and the last.
///
/// @param basis The degree and the full vector.
/// @param knots Receives the short vector: knot_count - 2 values.
/// @param knots_capacity The room in `knots`, in doubles.
///
/// Fails on a bad basis, or with BS_ERR_CAPACITY, or BS_ERR_UNSUPPORTED for degree 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_knots_to_short(
    basis: *const bs_basis,
    knots: *mut f64,
    knots_capacity: usize,
) -> bs_status {
    // SAFETY: the caller vouches that `basis` can be read and `knots` written, each to its stated
    // size.
    guard(|| unsafe {
        let short = convert::knots_to_short(pointers::basis("basis", basis)?)?;
        write_knots(memory::copied(short)?, knots, knots_capacity).map(drop)
    })
}

/// The Cartesian points and the weights of points (w x, w y, ..., w).
///
/// @param homogeneous The points: (point_count - 1) * stride + dim + 1 values.
/// @param dim The number of coordinates, without the weight.
/// @param stride How many values apart the homogeneous points start, at least dim + 1.
/// @param point_count The number of points.
/// @param points Receives point_count * dim coordinates.
/// @param points_capacity The room in `points`, in doubles.
/// @param weights Receives point_count weights.
/// @param weights_capacity The room in `weights`, in doubles.
///
/// Fails on a bad net, or with BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_points_from_homogeneous(
    homogeneous: *const f64,
    dim: usize,
    stride: usize,
    point_count: usize,
    points: *mut f64,
    points_capacity: usize,
    weights: *mut f64,
    weights_capacity: usize,
) -> bs_status {
    // SAFETY: the caller vouches that `homogeneous` can be read and `points` and `weights` written,
    // each to its stated size.
    guard(|| unsafe {
        let homogeneous =
            array("homogeneous", homogeneous, strided_length(dim, stride, point_count)?)?;
        let points = OutArray::new("points", points, points_capacity, point_count * dim)?;
        let weights = OutArray::new("weights", weights, weights_capacity, point_count)?;
        let (cartesian, new_weights) =
            convert::points_from_homogeneous(homogeneous, dim, stride, point_count)?;
        points.set(cartesian);
        weights.set(new_weights);
        Ok(())
    })
}

/// Writes the points of `net` as (w x, w y, ..., w), `stride` values apart, and leaves the values
/// between them: (point_count - 1) * stride + dim + 1 in all. A polynomial net has weights of 1.
///
/// @param net The Cartesian points and any weights.
/// @param stride How many values apart the homogeneous points start, at least dim + 1.
/// @param homogeneous Receives the points. It must not overlap the arrays of `net`.
/// @param homogeneous_capacity The room in `homogeneous`, in doubles.
///
/// Fails on a bad net, or with BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_points_to_homogeneous(
    net: *const bs_net,
    stride: usize,
    homogeneous: *mut f64,
    homogeneous_capacity: usize,
) -> bs_status {
    // SAFETY: the caller vouches that `net` can be read and `homogeneous` written, each to its
    // stated size.
    guard(|| unsafe {
        let net = pointers::net(net)?;
        let needed = strided_length(net.dim, stride, net.point_count())?;
        let out = OutArray::new("homogeneous", homogeneous, homogeneous_capacity, needed)?;
        convert::write_homogeneous(net, stride, out.lend_unwritten(&mut Regions::of_net(net))?)
    })
}

/// bs_curve_new for periodic data that holds one period of knots and no repeated points, as in
/// OpenCASCADE and some DXF files. The last knot occurs either once, or as often as the first. A
/// basis without BS_PERIODIC is taken as usual.
///
/// @param basis The degree and the knots of one period.
/// @param net The distinct control points and any weights.
/// @param out Receives the result, to release with bs_curve_free.
///
/// Fails on a bad basis or a bad net.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_curve_from_one_period(
    basis: *const bs_basis,
    net: *const bs_net,
    out: *mut *mut bs_curve,
) -> bs_status {
    // SAFETY: the caller vouches that `basis` and `net` can be read and `out` written.
    unsafe {
        produce(out, || {
            Curve::from_one_period(pointers::basis("basis", basis)?, pointers::net(net)?)
        })
    }
}

/// The reverse of bs_curve_from_one_period, with the seam's multiplicity at both ends. Arrays as
/// long as the curve's own are enough; the counts say how much was written.
///
/// @param curve The curve. It is not changed.
/// @param knots Receives the knots of one period.
/// @param knots_capacity The room in `knots`, in doubles.
/// @param points Receives the points that repeat no other.
/// @param points_capacity The room in `points`, in doubles.
/// @param weights Receives one weight a point. NULL is allowed for a polynomial spline.
/// @param weights_capacity The room in `weights`, in doubles.
/// @param knot_count Receives the number of knots written.
/// @param point_count Receives the number of points written.
///
/// Fails with BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_curve_to_one_period(
    curve: *const bs_curve,
    knots: *mut f64,
    knots_capacity: usize,
    points: *mut f64,
    points_capacity: usize,
    weights: *mut f64,
    weights_capacity: usize,
    knot_count: *mut usize,
    point_count: *mut usize,
) -> bs_status {
    // SAFETY: the caller vouches that `curve` can be read and `knots`, `points`, `weights`,
    // `knot_count` and `point_count` written, each to its stated size.
    guard(|| unsafe {
        let curve = bs_curve::borrow(curve)?;
        let point_count = Out::new("point_count", point_count)?;
        let knot_count = OutArray::new("knot_count", knot_count, 1, 1)?;
        let arrays = [
            RawArray { pointer: knots, capacity: knots_capacity },
            RawArray { pointer: points, capacity: points_capacity },
            RawArray { pointer: weights, capacity: weights_capacity },
        ];
        point_count.set(write_one_period(
            curve.to_one_period()?,
            curve.net().dim,
            arrays,
            knot_count,
        )?);
        Ok(())
    })
}

/// bs_curve_from_one_period in each direction of a patch.
///
/// @param bases The basis of each direction, as for bs_curve_from_one_period.
/// @param basis_count The number of directions, 1 to 3.
/// @param net The distinct control points and any weights. The first direction runs fastest.
/// @param out Receives the result, to release with bs_patch_free.
///
/// Fails as bs_patch_new.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_from_one_period(
    bases: *const bs_basis,
    basis_count: usize,
    net: *const bs_net,
    out: *mut *mut bs_patch,
) -> bs_status {
    // SAFETY: the caller vouches that `bases` and `net` can be read and `out` written, each to its
    // stated size.
    unsafe {
        produce(out, || {
            let bases = directions("bases", bases, basis_count, |basis| basis.view())?;
            Patch::from_one_period(&bases[..basis_count], pointers::net(net)?)
        })
    }
}

/// bs_curve_to_one_period for a patch.
///
/// @param patch The patch. It is not changed.
/// @param knots Receives the vector of one direction after another.
/// @param knots_capacity The room in `knots`, in doubles.
/// @param points Receives the points that repeat no other.
/// @param points_capacity The room in `points`, in doubles.
/// @param weights Receives one weight a point. NULL is allowed for a polynomial spline.
/// @param weights_capacity The room in `weights`, in doubles.
/// @param knot_counts Receives the length of each direction's vector.
/// @param basis_count The room in `knot_counts`: at least the number of directions.
/// @param point_count Receives the number of points written.
///
/// Fails with BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_to_one_period(
    patch: *const bs_patch,
    knots: *mut f64,
    knots_capacity: usize,
    points: *mut f64,
    points_capacity: usize,
    weights: *mut f64,
    weights_capacity: usize,
    knot_counts: *mut usize,
    basis_count: usize,
    point_count: *mut usize,
) -> bs_status {
    // SAFETY: the caller vouches that `patch` can be read and `knots`, `points`, `weights`,
    // `knot_counts` and `point_count` written, each to its stated size.
    guard(|| unsafe {
        let patch = bs_patch::borrow(patch)?;
        let point_count = Out::new("point_count", point_count)?;
        let knot_counts =
            OutArray::new("knot_counts", knot_counts, basis_count, patch.bases().len())?;
        let arrays = [
            RawArray { pointer: knots, capacity: knots_capacity },
            RawArray { pointer: points, capacity: points_capacity },
            RawArray { pointer: weights, capacity: weights_capacity },
        ];
        point_count.set(write_one_period(
            patch.to_one_period()?,
            patch.net().dim,
            arrays,
            knot_counts,
        )?);
        Ok(())
    })
}
