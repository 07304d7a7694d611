//! A polynomial spline near a rational one.
//!
//! Along each direction that needs it, knots are placed for the curves of the net's own rows. Those
//! are the whole truth unless the weights vary along another direction too. Then the patch is fitted
//! in all of them, and the search repeats with less of the tolerance until the true bound holds.

mod bound;
mod samples;

use super::check_tangents;
use crate::basis::Basis;
use crate::operations::bundle::{Approximation, BoundingBox, DirectionView};
use crate::operations::fit::{Keep, Placement};
use crate::storage::net::Net;
use crate::storage::{Storage, per_direction};
use crate::support::error::{Cause, Result};
use crate::support::limits::MAX_BASES;
use crate::support::options::Options;
use crate::support::{check, memory};

/// The new basis of each direction, or `None` for one that stays.
type Targets<'a> = [Option<Basis<'a>>; MAX_BASES];

/// How often a patch is fitted afresh.
const MOST_ROUNDS: usize = 6;

impl DirectionView<'_> {
    pub(crate) fn to_polynomial(
        self,
        degree: usize,
        tolerance: f64,
        options: &Options,
    ) -> Result<Approximation<Storage>> {
        check::tolerance("tolerance", tolerance)?;
        let (degree, spline) = (check::degree(degree)?, self.storage);
        let varying = memory::collect(
            (0..spline.basis_count())
                .filter(|&direction| weights_vary(DirectionView { direction, ..self })),
        )?;
        if varying.is_empty() {
            return self.change_degree(degree, tolerance, options);
        }
        check_tangents(degree, options)?;
        let directions = memory::collect(
            (0..spline.basis_count()).filter(|d| *d == self.direction || varying.contains(d)),
        )?;
        if options.keep_tangents && directions.len() > 1 {
            return Err(Cause::Unsupported(
                "tangents cannot be kept where the weights vary along another direction too",
            )
            .into());
        }
        let (keep, mut share, mut reached) = (
            Keep::new(options.keep_tangents, tolerance),
            tolerance / directions.len() as f64,
            f64::INFINITY,
        );
        for _ in 0..MOST_ROUNDS {
            let placed = memory::try_collect(directions.iter().map(|&direction| {
                let along = DirectionView { direction, ..self };
                let fit = |basis: Basis<'_>, parts: usize| {
                    let targets = std::array::from_fn(|d| (d == direction).then_some(basis));
                    let Some(fitted) = samples::fit(spline, &targets, keep, options)? else {
                        return Ok(None);
                    };
                    let distance =
                        bound::along(direction, spline, &fitted, &targets, parts, options)?;
                    Ok(Some((DirectionView { storage: &fitted, direction }.gather()?, distance)))
                };
                let degrees = [along.basis().degree, degree];
                let floor = bound::rounding(&BoundingBox::of_net(spline.net())?, degrees);
                Placement::new(along, degree, (share, floor), options, &fit).search()
            }))?;
            if let [only] = &placed[..] {
                return self.approximation(&only.bundle, only.bound, options);
            }
            let targets = std::array::from_fn(|d| {
                directions.iter().position(|&own| own == d).map(|i| placed[i].bundle.basis())
            });
            if let Some(result) = samples::fit(spline, &targets, keep, options)? {
                let error_bound =
                    bound::along(self.direction, spline, &result, &targets, 2, options)?.largest();
                if error_bound <= tolerance {
                    return Ok(Approximation { result, error_bound });
                }
                reached = reached.min(error_bound);
            }
            share *= (0.7 * tolerance / reached).clamp(0.05, 0.5);
        }
        Err(Cause::Tolerance { tolerance, reached }.into())
    }

    /// The spline at `degree` without its weights, which are all equal.
    fn change_degree(
        self,
        degree: usize,
        tolerance: f64,
        options: &Options,
    ) -> Result<Approximation<Storage>> {
        let (basis, count) = (self.basis(), self.storage.basis_count());
        let bases = per_direction(count, |i| self.storage.basis(i));
        let plain =
            Storage::copy_of(&bases[..count], Net { weights: None, ..self.storage.net() }, true)?;
        let along = DirectionView { storage: &plain, ..self };
        if degree <= basis.degree {
            return along.reduce_degree(basis.degree - degree, tolerance, options);
        }
        let raised = along.gather()?.raised(degree - basis.degree, options)?;
        along.approximation(&raised, BoundingBox::of(&raised)?.floor().min(tolerance), options)
    }
}

/// Whether two neighbours along the direction differ in weight.
fn weights_vary(along: DirectionView<'_>) -> bool {
    let (weights, inner) = (along.storage.net().weights.unwrap_or_default(), along.spacing().0);
    weights
        .chunks(inner * along.basis().point_count())
        .any(|line| line[inner..] != line[..line.len() - inner])
}
