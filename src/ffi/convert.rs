//! Conversions to and from the ways that other systems store splines.

use super::pointers::{self, Handle, Out, OutArray, Regions, array, directions, measure, produce};
use super::status::guard;
use super::{bs_basis, bs_curve, bs_net, bs_patch, bs_status};
use crate::convert::{self, OnePeriod, strided_length};
use crate::support::error::Result;
use crate::support::memory;
use crate::{Curve, Patch};

/// The knots are owned, since `out` may be the array that they came from.
unsafe fn write_knots(knots: Vec<f64>, out: *mut f64, capacity: usize) -> Result<usize> {
    let count = knots.len();
    OutArray::new("knots", out, capacity, count)?.set(knots);
    Ok(count)
}

/// Writes the arrays of `form`, and gives the number of points.
unsafe fn write_one_period(
    form: OnePeriod,
    dim: usize,
    [knots, points, weights]: [(*mut f64, usize); 3],
    knot_counts: OutArray<usize>,
) -> Result<usize> {
    let (new_weights, count) = (form.weights.unwrap_or_default(), form.points.len() / dim);
    let knots = OutArray::new("knots", knots.0, knots.1, form.knots.iter().map(Vec::len).sum())?;
    let points = OutArray::new("points", points.0, points.1, form.points.len())?;
    OutArray::new("weights", weights.0, weights.1, new_weights.len())?.set(new_weights);
    points.set(form.points);
    knot_counts.set(form.knots.iter().map(Vec::len));
    knots.set(form.knots.into_iter().flatten());
    Ok(count)
}

/// Expands `value_count` strictly rising values with their multiplicities, as STEP and
/// OpenCASCADE store them, and gives the `count` of knots: the sum of the multiplicities.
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
    measure(count, || {
        let (values, multiplicities) = (
            array("values", values, value_count)?,
            array("multiplicities", multiplicities, value_count)?,
        );
        write_knots(
            convert::knots_from_multiplicities(values, multiplicities)?,
            knots,
            knots_capacity,
        )
    })
}

/// The distinct values of `knots`, their multiplicities, and their `count`: at most `knot_count`.
/// Both arrays have room for `capacity`.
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

/// The full vector, two knots longer, for a basis with the short vector of openNURBS.
///
/// Fails on a bad basis, or with BS_ERR_CAPACITY, or BS_ERR_UNSUPPORTED for degree 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_knots_from_short(
    basis: *const bs_basis,
    knots: *mut f64,
    knots_capacity: usize,
) -> bs_status {
    guard(|| {
        let full = convert::knots_from_short(pointers::basis("basis", basis)?)?;
        write_knots(full, knots, knots_capacity).map(drop)
    })
}

/// The short vector of openNURBS: the knots without the first and the last.
///
/// Fails on a bad basis, or with BS_ERR_CAPACITY, or BS_ERR_UNSUPPORTED for degree 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_knots_to_short(
    basis: *const bs_basis,
    knots: *mut f64,
    knots_capacity: usize,
) -> bs_status {
    guard(|| {
        let short = convert::knots_to_short(pointers::basis("basis", basis)?)?;
        write_knots(memory::copied(short)?, knots, knots_capacity).map(drop)
    })
}

/// The Cartesian points and the weights of `point_count` points (w x, w y, ..., w) that start
/// `stride` values apart. `dim` does not count the weight.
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
    guard(|| {
        let homogeneous =
            array("homogeneous", homogeneous, strided_length(dim, stride, point_count)?)?;
        let points = OutArray::new("points", points, points_capacity, point_count * dim)?;
        let weights = OutArray::new("weights", weights, weights_capacity, point_count)?;
        let made = convert::points_from_homogeneous(homogeneous, dim, stride, point_count)?;
        points.set(made.0);
        weights.set(made.1);
        Ok(())
    })
}

/// Writes the points of `net` as (w x, w y, ..., w), `stride` values apart, and leaves the values
/// between them: (point_count - 1) * stride + dim + 1 in all. A polynomial net has weights of 1.
///
/// Fails on a bad net, or with BS_ERR_CAPACITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_points_to_homogeneous(
    net: *const bs_net,
    stride: usize,
    homogeneous: *mut f64,
    homogeneous_capacity: usize,
) -> bs_status {
    guard(|| {
        let net = pointers::net(net)?;
        let needed = strided_length(net.dim, stride, net.point_count())?;
        let out = OutArray::new("homogeneous", homogeneous, homogeneous_capacity, needed)?;
        convert::points_to_homogeneous(net, stride, out.lend(&mut Regions::of_net(net))?)
    })
}

/// bs_curve_new for periodic data that holds one period of knots and no repeated points, as in
/// OpenCASCADE and some DXF files. The last knot occurs either once, or as often as the first. A
/// basis without BS_PERIODIC is taken as usual. Release the result with bs_curve_free.
///
/// Fails on a bad basis or a bad net.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_curve_from_one_period(
    basis: *const bs_basis,
    net: *const bs_net,
    out: *mut *mut bs_curve,
) -> bs_status {
    produce(out, || Curve::from_one_period(pointers::basis("basis", basis)?, pointers::net(net)?))
}

/// The reverse of bs_curve_from_one_period, with the seam's multiplicity at both ends. Arrays as
/// long as the curve's own are enough; the counts say how much was written.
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
    guard(|| {
        let (curve, point_count) =
            (bs_curve::borrow(curve)?, Out::new("point_count", point_count)?);
        let knot_count = OutArray::new("knot_count", knot_count, 1, 1)?;
        let arrays =
            [(knots, knots_capacity), (points, points_capacity), (weights, weights_capacity)];
        point_count.set(write_one_period(
            curve.to_one_period()?,
            curve.net().dim,
            arrays,
            knot_count,
        )?);
        Ok(())
    })
}

/// bs_curve_from_one_period in each direction of a patch. Release the result with bs_patch_free.
///
/// Fails as bs_patch_new.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bs_patch_from_one_period(
    bases: *const bs_basis,
    basis_count: usize,
    net: *const bs_net,
    out: *mut *mut bs_patch,
) -> bs_status {
    produce(out, || {
        let bases = directions("bases", bases, basis_count, |basis| basis.view())?;
        Patch::from_one_period(&bases[..basis_count], pointers::net(net)?)
    })
}

/// bs_curve_to_one_period for a patch. `knots` gets the vector of one direction after another,
/// and `knot_counts`, which has room for `basis_count`, the length of each.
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
    guard(|| {
        let (patch, point_count) =
            (bs_patch::borrow(patch)?, Out::new("point_count", point_count)?);
        let knot_counts =
            OutArray::new("knot_counts", knot_counts, basis_count, patch.bases().len())?;
        let arrays =
            [(knots, knots_capacity), (points, points_capacity), (weights, weights_capacity)];
        point_count.set(write_one_period(
            patch.to_one_period()?,
            patch.net().dim,
            arrays,
            knot_counts,
        )?);
        Ok(())
    })
}
