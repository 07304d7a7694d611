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
use forms::{Layout, Lines, Reading};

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
        Ok(read(&[basis], &[net.check_shape()?], net, tolerance)?.map(Self))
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
        Ok(read(bases, counts, net, tolerance)?.map(Self))
    }
}

/// Reads each direction literally, and then closes those that are flagged.
fn read(
    bases: &[Basis<'_>],
    counts: &[usize],
    net: Net<'_>,
    tolerance: f64,
) -> Result<Stored<Storage>> {
    check::tolerance("tolerance", tolerance)?;
    check_sizes(bases, counts, net)?;
    let negated = negated_weights(net)?;
    let net = Net { weights: negated.as_deref().or(net.weights), ..net };
    net.check_values(&[])?;
    let data = StoredData { bases, counts, net };

    let readings = memory::try_collect((0..bases.len()).map(|direction| data.reading(direction)))?;
    let mut stored = data.with_rising_knots(&readings, tolerance)?;
    stored.repairs.note(Repair::WeightsNegated, negated.is_some());
    for (direction, reading) in readings.into_iter().enumerate() {
        stored.repairs.add_all(reading.repairs);
        if bases[direction].periodic && !stored.try_to_close(direction, tolerance)? {
            if let Some(cause) = reading.refusal_if_open {
                return Err(data.name_direction(cause.into(), direction));
            }
            stored.repairs.note(Repair::FlagDropped, true);
        }
    }
    Ok(stored)
}

/// Checks that `net` has the points that `counts` say, and that the data is within the size limit.
fn check_sizes(bases: &[Basis<'_>], counts: &[usize], net: Net<'_>) -> Result<()> {
    let total = counts.iter().fold(1_usize, |all, &count| all.saturating_mul(count));
    check::count("point_count", net.check_shape()?, total)?;
    check::at_least("point_count", total, 1)?;
    let values =
        bases.iter().fold(net.points.len(), |all, basis| all.saturating_add(basis.knots.len()));
    check::size("the stored data", values, DEFAULT_MAX_VALUES)?;
    Ok(())
}

/// The arrays of a file, with a valid net of `counts` points along each direction.
struct StoredData<'a> {
    bases: &'a [Basis<'a>],
    counts: &'a [usize],
    net: Net<'a>,
}

impl StoredData<'_> {
    /// How many points apart neighbours along `direction` are.
    fn stride(&self, direction: usize) -> usize {
        self.counts[..direction].iter().product()
    }

    /// `error`, naming `direction` if there are several.
    fn name_direction(&self, error: Error, direction: usize) -> Error {
        if self.bases.len() > 1 { error.at("direction", direction) } else { error }
    }

    /// The literal reading of one direction.
    fn reading(&self, direction: usize) -> Result<Reading> {
        let count = self.counts[direction];
        let lines = Lines { net: self.net, count, stride: self.stride(direction) };
        Reading::of(self.bases[direction], lines)
            .map_err(|error| self.name_direction(error, direction))
    }

    /// The open spline with the stored points in the `layout` of each direction.
    fn open_spline<'b>(&self, layout: impl Fn(usize) -> &'b Layout) -> Result<Storage> {
        let basis = |i: usize| Basis::new(self.bases[i].degree, &layout(i).knots);
        let bases = memory::collect((0..self.bases.len()).map(basis))?;
        Storage::gathered(&bases, self.net, DEFAULT_MAX_VALUES, |direction, at| {
            layout(direction).sources[at] * self.stride(direction)
        })
    }

    /// The open spline of `readings`. Knots that fall are made level, or if that is not within
    /// `tolerance`, sorted. Sorting keeps every short span, and so every upright or jump among them.
    fn with_rising_knots(&self, readings: &[Reading], tolerance: f64) -> Result<Stored<Storage>> {
        let stored =
            |result, error_bound| Stored { result, error_bound, repairs: Repairs::default() };
        let levelled = self.open_spline(|direction| &readings[direction].layout)?;
        if readings.iter().all(|reading| reading.sorted.is_none()) {
            return Ok(stored(levelled, 0.0));
        }
        let from_literal = |factor: f64| -> f64 {
            let fallen =
                levelled.bases().zip(readings).filter(|(_, reading)| reading.sorted.is_some());
            fallen
                .map(|(basis, reading)| {
                    falls::distance_from_literal(basis, factor * reading.moved, levelled.net())
                })
                .sum()
        };
        let of_levelling = from_literal(1.0);
        // Sorting moves a knot by at most the largest fall, and levelling by at least half of that.
        let of_sorting = from_literal(2.0);
        let sorted =
            self.open_spline(|i| readings[i].sorted.as_ref().unwrap_or(&readings[i].layout))?;
        let reached = of_levelling.max(falls::distance_from_sorted(
            sorted.try_clone()?,
            &levelled,
            of_levelling,
        )?);
        if reached <= tolerance {
            Ok(stored(levelled, reached))
        } else if of_sorting <= tolerance {
            Ok(stored(sorted, of_sorting))
        } else {
            Err(StoredCause::Falls { tolerance, reached: reached.min(of_sorting) }.into())
        }
    }
}

impl Stored<Storage> {
    /// Makes `direction` periodic if what is left of `tolerance` allows it, and says whether it did.
    fn try_to_close(&mut self, direction: usize, tolerance: f64) -> Result<bool> {
        let view = DirectionView { storage: &self.result, direction };
        let open = view.gather()?;
        let Some(Closed { bundle: closed, bound, is_welded }) =
            open.closed(tolerance - self.error_bound)?
        else {
            return Ok(false);
        };
        let wraps = closed.basis().wraps();
        self.repairs.note(Repair::KnotsWrapped, wraps && closed.knots != open.knots);
        self.repairs.note(Repair::PointsWrapped, wraps && closed.net() != open.net());
        self.repairs.note(Repair::EndsClamped, !wraps && closed.knots != open.knots);
        self.repairs.note(Repair::EndsWelded, is_welded);
        self.result = view.store(closed.basis(), closed.net(), &DEFAULTS)?;
        // The sum can round to just above the tolerance from which its second term was allotted.
        self.error_bound = tolerance.min(self.error_bound + bound);
        Ok(true)
    }

    /// The same outcome, with the storage made a curve or a patch.
    fn map<T>(self, into_spline: fn(Storage) -> T) -> Stored<T> {
        Stored {
            result: into_spline(self.result),
            error_bound: self.error_bound,
            repairs: self.repairs,
        }
    }
}

/// The weights of `net` negated, if all are negative.
fn negated_weights(net: Net<'_>) -> Result<Option<Vec<f64>>> {
    match net.weights {
        Some(weights) if weights.iter().all(|&weight| weight < 0.0) => {
            Ok(Some(memory::collect(weights.iter().map(|weight| -weight))?))
        }
        _ => Ok(None),
    }
}
