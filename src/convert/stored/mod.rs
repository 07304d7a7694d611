//! Splines as files store them: in any storage form, and closed only to the digits printed.
//!
//! Each direction is first read literally, as an open spline on a full vector. Then each flagged
//! direction is closed, by the first way whose bound fits in what is left of the tolerance.

mod falls;
mod forms;
mod repairs;

pub use repairs::{Repair, Repairs, Stored};

use crate::basis::Basis;
use crate::operations::bundle::DirectionView;
use crate::operations::joining::Closed;
use crate::spline::curve::Curve;
use crate::spline::patch::Patch;
use crate::storage::Storage;
use crate::storage::net::Net;
use crate::support::error::{Error, Result, StoredCause};
use crate::support::limits::DEFAULT_MAX_VALUES;
use crate::support::options::DEFAULTS;
use crate::support::{check, memory};
use forms::{Lines, Reading};

impl Curve {
    /// A valid curve from the arrays of a file, with its closed or periodic flag as `basis.periodic`.
    ///
    /// The knots may be a full vector, lack the first and the last, or hold one period with or
    /// without outer knots. [`Repair`] lists what may be done, within the distance `tolerance`.
    /// Clean data keeps its bits. A flagged curve that does not close comes back open, and says so.
    ///
    /// ```
    /// use bsrefine::{Basis, Curve, Net, Repair};
    ///
    /// let (knots, points) = ([0.0, 0.0, 1.0, 2.0, 2.0], [0.0, 8.0, 1e-9]);
    /// let ring = Curve::from_stored(Basis::periodic(1, &knots), Net::new(1, &points), 1e-6)?;
    /// assert_eq!(ring.result.net().points, [0.0, 8.0, 0.0]);
    /// assert!(ring.repairs.contains(Repair::EndsWelded) && ring.error_bound < 2e-9);
    /// # Ok::<(), bsrefine::Error>(())
    /// ```
    pub fn from_stored(basis: Basis<'_>, net: Net<'_>, tolerance: f64) -> Result<Stored<Self>> {
        read(&[basis], &[net.check_shape()?], net, tolerance, Self)
    }
}

impl Patch {
    /// [`Curve::from_stored`] in each direction. `counts` has the stored points along each, since
    /// the knots alone do not tell their form.
    pub fn from_stored(
        bases: &[Basis<'_>],
        counts: &[usize],
        net: Net<'_>,
        tolerance: f64,
    ) -> Result<Stored<Self>> {
        check::basis_count(bases.len())?;
        check::count("the number of counts", counts.len(), bases.len())?;
        read(bases, counts, net, tolerance, Self)
    }
}

fn read<T>(
    bases: &[Basis<'_>],
    counts: &[usize],
    net: Net<'_>,
    tolerance: f64,
    wrap: fn(Storage) -> T,
) -> Result<Stored<T>> {
    let place =
        |i: usize, error: Error| if bases.len() > 1 { error.at("direction", i) } else { error };
    check::tolerance("tolerance", tolerance)?;
    let total = counts.iter().fold(1_usize, |all, &count| all.saturating_mul(count));
    check::count("point_count", net.check_shape()?, total)?;
    check::at_least("point_count", total, 1)?;
    let values =
        bases.iter().fold(net.points.len(), |all, basis| all.saturating_add(basis.knots.len()));
    check::size("the stored data", values, DEFAULT_MAX_VALUES)?;

    let (mut repairs, negated) = (Repairs::default(), negated_weights(net)?);
    repairs.note(Repair::WeightsNegated, negated.is_some());
    let net = Net { weights: negated.as_deref().or(net.weights), ..net };
    net.check_values(&[])?;

    let strides = |i: usize| counts[..i].iter().product();
    let readings = memory::try_collect(bases.iter().enumerate().map(|(i, &basis)| {
        Reading::of(basis, Lines { net, count: counts[i], stride: strides(i) })
            .map_err(|error| place(i, error))
    }))?;
    let literal = memory::collect(
        bases.iter().zip(&readings).map(|(basis, own)| Basis::new(basis.degree, &own.knots)),
    )?;
    let mut storage = Storage::gathered(&literal, net, DEFAULT_MAX_VALUES, |i, at| {
        readings[i].sources[at] * strides(i)
    })?;

    let mut error_bound = 0.0;
    for (&basis, reading) in literal.iter().zip(&readings) {
        repairs.0 |= reading.repairs.0;
        if reading.moved > 0.0 {
            error_bound += falls::bound(basis, reading.moved, storage.net());
        }
    }
    if error_bound > tolerance {
        return Err(StoredCause::Falls { tolerance, reached: error_bound }.into());
    }
    for direction in (0..bases.len()).filter(|&i| bases[i].periodic) {
        let along = DirectionView { storage: &storage, direction };
        let open = along.gather()?;
        match (open.closed(tolerance - error_bound, DEFAULTS.cpu())?, &readings[direction].if_open)
        {
            (Some(Closed { bundle: closed, bound, is_welded }), _) => {
                let wraps = closed.basis().wraps();
                repairs.note(Repair::KnotsWrapped, wraps && closed.knots != open.knots);
                repairs.note(Repair::PointsWrapped, wraps && closed.net() != open.net());
                repairs.note(Repair::EndsClamped, !wraps && closed.knots != open.knots);
                repairs.note(Repair::EndsWelded, is_welded);
                storage = along.store(closed.basis(), closed.net(), &DEFAULTS)?;
                error_bound = tolerance.min(error_bound + bound);
            }
            (None, Some(cause)) => return Err(place(direction, cause.clone().into())),
            (None, None) => repairs.note(Repair::FlagDropped, true),
        }
    }
    Ok(Stored { result: wrap(storage), error_bound, repairs })
}

/// The weights of `net` negated, if all are negative.
fn negated_weights(net: Net<'_>) -> Result<Option<Vec<f64>>> {
    let negative = net.weights.filter(|weights| weights.iter().all(|&weight| weight < 0.0));
    negative.map(|weights| memory::collect(weights.iter().map(|weight| -weight))).transpose()
}
