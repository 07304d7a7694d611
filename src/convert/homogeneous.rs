//! Homogeneous points with a stride (openNURBS, SISL, The NURBS Book).

use crate::storage::net::{Net, largest_magnitude};
use crate::storage::unwritten;
use crate::support::error::Result;
use crate::support::limits::DEFAULT_MAX_VALUES;
use crate::support::{check, memory};
use std::mem::MaybeUninit;

/// The length of an array of `count` homogeneous points, `stride` apart.
pub(crate) fn strided_length(dim: usize, stride: usize, count: usize) -> Result<usize> {
    check::at_least("dim", dim, 1)?;
    check::at_least("stride", stride, dim.saturating_add(1))?;
    // The last point needs only its coordinates and its weight, and not a whole stride.
    let length = match count {
        0 => 0,
        _ => (count - 1).saturating_mul(stride).saturating_add(dim).saturating_add(1),
    };
    check::size("the homogeneous points", length, usize::MAX)
}

/// The Cartesian points and the weights of `count` points `(w x, w y, ..., w)` that start `stride`
/// values apart.
pub fn points_from_homogeneous(
    homogeneous: &[f64],
    dim: usize,
    stride: usize,
    count: usize,
) -> Result<(Vec<f64>, Vec<f64>)> {
    check::at_least(
        "the length of the homogeneous points",
        homogeneous.len(),
        strided_length(dim, stride, count)?,
    )?;
    check::size("the points", count * (dim + 1), DEFAULT_MAX_VALUES)?;
    let weighted_points = homogeneous.chunks(stride).take(count);
    let weights = memory::collect(weighted_points.clone().map(|point| point[dim]))?;
    check::weights("weights", &weights)?;
    let mut points = memory::with_capacity(count * dim)?;
    for point in weighted_points {
        let weight = point[dim];
        points.extend(point[..dim].iter().map(|x| x / weight));
    }
    check::values("points", &points)?;
    Ok((points, weights))
}

/// Writes the points of `net` as `(w x, w y, ..., w)`, `stride` values apart, and leaves the values
/// between them. A polynomial net has weights of 1. On failure it writes nothing.
pub fn points_to_homogeneous(net: Net<'_>, stride: usize, homogeneous: &mut [f64]) -> Result<()> {
    write_homogeneous(net, stride, unwritten::over(homogeneous))
}

/// [`points_to_homogeneous`] into memory that need not hold values yet.
pub(crate) fn write_homogeneous(
    net: Net<'_>,
    stride: usize,
    homogeneous: &mut [MaybeUninit<f64>],
) -> Result<()> {
    let count = net.check_shape()?;
    let out = check::capacity("homogeneous", homogeneous, strided_length(net.dim, stride, count)?)?;
    net.check_values(&[])?;
    // Every product is checked before the first is written, so that a failure writes nothing.
    for i in 0..count {
        let largest = largest_magnitude(net.point(i));
        check::values("the weighted coordinate", &[largest * net.weight(i)])
            .map_err(|error| error.at("point", i))?;
    }
    for (i, point) in out.chunks_mut(stride).enumerate() {
        for (slot, x) in point.iter_mut().zip(net.point(i)) {
            slot.write(x * net.weight(i));
        }
        point[net.dim].write(net.weight(i));
    }
    Ok(())
}
