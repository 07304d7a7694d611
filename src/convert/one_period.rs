//! Periodic data that holds one period and no repeated points (OpenCASCADE, some DXF files).

use crate::basis::{Basis, check_multiplicities, count_below, count_to, unwrap_knots};
use crate::spline::curve::Curve;
use crate::spline::patch::Patch;
use crate::storage::Storage;
use crate::storage::net::Net;
use crate::storage::unwritten::UnwrittenNet;
use crate::support::error::{Cause, Result};
use crate::support::limits::DEFAULT_MAX_VALUES;
use crate::support::{check, memory};

/// A spline whose periodic directions hold one period. Its other directions are as usual.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct OnePeriod {
    /// For each direction its knots. In a periodic one they run from the start of the domain to its
    /// end, with the seam's multiplicity at both.
    pub knots: Vec<Vec<f64>>,
    /// The points that repeat no other.
    pub points: Vec<f64>,
    /// Their weights, if the spline is rational.
    pub weights: Option<Vec<f64>>,
}

impl Curve {
    /// A periodic curve from one period of knots and its distinct points.
    ///
    /// The last knot occurs either once, or as often as the first. The first point becomes the first
    /// of the unwrapped curve, as in OpenCASCADE. A basis that is not periodic is taken as usual.
    pub fn from_one_period(basis: Basis<'_>, net: Net<'_>) -> Result<Self> {
        unwrap_periods(&[basis], net).map(Self)
    }

    /// The reverse of [`from_one_period`](Self::from_one_period).
    pub fn to_one_period(&self) -> Result<OnePeriod> {
        keep_one_period(&self.0)
    }
}

impl Patch {
    /// [`Curve::from_one_period`] in each direction that is periodic.
    pub fn from_one_period(bases: &[Basis<'_>], net: Net<'_>) -> Result<Self> {
        unwrap_periods(bases, net).map(Self)
    }

    /// The reverse of [`from_one_period`](Self::from_one_period).
    pub fn to_one_period(&self) -> Result<OnePeriod> {
        keep_one_period(&self.0)
    }
}

/// One direction with its period unwrapped.
struct Unwrapped {
    /// The full vector.
    knots: Vec<f64>,
    /// The number of points that the caller gives along it.
    given_points: usize,
}

/// Checks `basis`, and unwraps it if it is periodic.
fn full_knots(basis: Basis<'_>) -> Result<Unwrapped> {
    if !basis.periodic {
        basis.validate()?;
        return Ok(Unwrapped {
            knots: memory::copied(basis.knots)?,
            given_points: basis.point_count(),
        });
    }
    let degree = check::degree(basis.degree)?;
    let knots = basis.knots;
    check::at_least("knot_count", knots.len(), 2)?;
    check::rising("knots", knots)?;
    let start = knots[0];
    let end = knots[knots.len() - 1];
    if start == end {
        return Err(Cause::EmptyDomain { start, end }.into());
    }
    check_multiplicities(knots, degree)?;
    let start_multiplicity = count_to(knots, start);
    let knots_per_period = count_below(knots, end);
    let end_multiplicity = knots.len() - knots_per_period;
    if end_multiplicity != 1 && end_multiplicity != start_multiplicity {
        return Err(Cause::SeamMismatch { start: start_multiplicity, end: end_multiplicity }.into());
    }
    let full = unwrap_knots(degree, &knots[..knots_per_period], end)?;
    basis.with_knots(&full).validate()?;
    Ok(Unwrapped { knots: full, given_points: knots_per_period })
}

/// The spline in which each periodic direction repeats its given points.
fn unwrap_periods(bases: &[Basis<'_>], net: Net<'_>) -> Result<Storage> {
    check::basis_count(bases.len())?;
    let point_count = net.check_shape()?;
    let unwrap_direction =
        |i: usize| full_knots(bases[i]).map_err(|error| error.at("direction", i));
    let directions = memory::try_collect((0..bases.len()).map(unwrap_direction))?;
    let given_counts = directions.iter().map(|direction| direction.given_points);
    check::count("point_count", point_count, given_counts.clone().fold(1, usize::saturating_mul))?;
    let full_bases =
        memory::collect((0..bases.len()).map(|i| bases[i].with_knots(&directions[i].knots)))?;
    net.check_values(&[])?;
    Storage::gathered(&full_bases, net, DEFAULT_MAX_VALUES, |direction, index| {
        let stride: usize = given_counts.clone().take(direction).product();
        let given_index = index % directions[direction].given_points;
        given_index * stride
    })
}

/// The knots on the domain of a periodic `basis`, with every copy of its ends. Any other basis keeps
/// all its knots.
fn knots_of_one_period(basis: Basis<'_>) -> &[f64] {
    if !basis.periodic {
        return basis.knots;
    }
    let (start, end) = basis.domain();
    &basis.knots[count_below(basis.knots, start)..count_to(basis.knots, end)]
}

/// The knots of one period and the points that repeat no other, in each periodic direction.
fn keep_one_period(storage: &Storage) -> Result<OnePeriod> {
    let net = storage.net();
    let bases = storage.bases();
    let counts = memory::collect(bases.clone().map(|basis| basis.distinct_points()))?;
    let first_points = memory::collect(
        bases.clone().map(|basis| if basis.periodic { basis.active_points().start } else { 0 }),
    )?;
    let knots = memory::try_collect(bases.map(|basis| memory::copied(knots_of_one_period(basis))))?;
    let count: usize = counts.iter().product();
    let mut points = memory::filled(count * net.dim, 0.0)?;
    let mut weights = memory::filled(net.weights.map_or(0, |_| count), 0.0)?;
    UnwrittenNet::over(net.dim, &mut points, &mut weights).gather(
        &counts,
        net,
        |direction, index| (first_points[direction] + index) * storage.stride(direction),
    );
    Ok(OnePeriod { knots, points, weights: net.weights.map(|_| weights) })
}
