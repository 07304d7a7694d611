//! Periodic data that holds one period and no repeated points (OpenCASCADE, some DXF files).

use crate::basis::{Basis, check_multiplicities, count_below, count_to, unwrap_knots};
use crate::curve::Curve;
use crate::error::{Cause, Result};
use crate::limits::{DEFAULT_MAX_VALUES, MAX_BASES};
use crate::net::{Net, NetMut};
use crate::patch::Patch;
use crate::storage::{Extent, Storage, per_direction};
use crate::{check, memory};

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
        unwrap(&[basis], net).map(Self)
    }

    /// The reverse of [`from_one_period`](Self::from_one_period).
    pub fn to_one_period(&self) -> Result<OnePeriod> {
        wrap(&self.0)
    }
}

impl Patch {
    /// [`Curve::from_one_period`] in each direction that is periodic.
    pub fn from_one_period(bases: &[Basis<'_>], net: Net<'_>) -> Result<Self> {
        unwrap(bases, net).map(Self)
    }

    /// The reverse of [`from_one_period`](Self::from_one_period).
    pub fn to_one_period(&self) -> Result<OnePeriod> {
        wrap(&self.0)
    }
}

/// The full vector of `basis`, and the number of points that it comes with.
fn full_knots(basis: Basis<'_>) -> Result<(Vec<f64>, usize)> {
    if !basis.periodic {
        basis.validate()?;
        return Ok((memory::copied(basis.knots)?, basis.point_count()));
    }
    let (degree, knots) = (check::degree(basis.degree)?, basis.knots);
    check::at_least("knot_count", knots.len(), 2)?;
    check::rising("knots", knots)?;
    let (start, end) = (knots[0], knots[knots.len() - 1]);
    if start == end {
        return Err(Cause::EmptyDomain { start, end }.into());
    }
    check_multiplicities(knots, degree)?;
    let (seam, period) = (count_to(knots, start), count_below(knots, end));
    if ![1, seam].contains(&(knots.len() - period)) {
        return Err(Cause::SeamMismatch { start: seam, end: knots.len() - period }.into());
    }
    let full = unwrap_knots(degree, &knots[..period], end)?;
    basis.with_knots(&full).validate()?;
    Ok((full, period))
}

fn unwrap(bases: &[Basis<'_>], net: Net<'_>) -> Result<Storage> {
    check::basis_count(bases.len())?;
    let found = net.check_shape()?;
    let full = memory::try_collect(
        bases
            .iter()
            .enumerate()
            .map(|(i, &basis)| full_knots(basis).map_err(|error| error.at("direction", i))),
    )?;
    check::count(
        "point_count",
        found,
        full.iter().fold(1, |all: usize, own| all.saturating_mul(own.1)),
    )?;
    let bases =
        memory::collect(bases.iter().zip(&full).map(|(basis, own)| basis.with_knots(&own.0)))?;
    let mut storage = Storage::new(
        &per_direction(bases.len(), |i| Extent::from(bases[i]))[..bases.len()],
        net,
        DEFAULT_MAX_VALUES,
    )?;
    net.check_values(&[])?;
    storage.put_knots(bases.iter().copied());
    let picks = memory::collect(bases.iter().zip(&full).map(|(basis, own)| Pick {
        first: 0,
        count: basis.point_count(),
        of: own.1,
    }))?;
    copy(&picks, net, &mut storage.parts_mut().1);
    Ok(storage.finish(true))
}

fn wrap(storage: &Storage) -> Result<OnePeriod> {
    let (net, bases) = (storage.net(), (0..storage.basis_count()).map(|i| storage.basis(i)));
    let picks = memory::collect(bases.clone().map(|basis| Pick {
        first: if basis.periodic { basis.active_points().start } else { 0 },
        count: basis.distinct_points(),
        of: basis.point_count(),
    }))?;
    let knots = memory::try_collect(bases.map(|basis| {
        let ((start, end), all) = (basis.domain(), basis.knots);
        memory::copied(if basis.periodic {
            &all[count_below(all, start)..count_to(all, end)]
        } else {
            all
        })
    }))?;
    let count: usize = picks.iter().map(|pick| pick.count).product();
    let mut points = memory::filled(count * net.dim, 0.0)?;
    let mut weights = memory::filled(net.weights.map_or(0, |_| count), 0.0)?;
    copy(&picks, net, &mut NetMut { dim: net.dim, points: &mut points, weights: &mut weights });
    Ok(OnePeriod { knots, points, weights: net.weights.map(|_| weights) })
}

/// `count` indices from `first`, round a direction that has `of` points.
#[derive(Clone, Copy)]
struct Pick {
    first: usize,
    count: usize,
    of: usize,
}

fn copy(picks: &[Pick], net: Net<'_>, out: &mut NetMut<'_>) {
    let [u, v, w]: [Pick; MAX_BASES] = std::array::from_fn(|i| {
        picks.get(i).copied().unwrap_or(Pick { first: 0, count: 1, of: 1 })
    });
    let indices = |pick: Pick| (0..pick.count).map(move |i| (pick.first + i) % pick.of);
    let sources = indices(w).flat_map(|k| {
        indices(v).flat_map(move |j| indices(u).map(move |i| (k * v.of + j) * u.of + i))
    });
    sources.enumerate().for_each(|(at, from)| out.put_point(at, net, from));
}
