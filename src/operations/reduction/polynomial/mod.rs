//! A polynomial spline near a rational one.
//!
//! Along each direction that needs it, knots are placed for the curves of the net's own rows. Those
//! are the whole truth unless the weights vary along another direction too. Then the patch is fitted
//! in all of them, and the search repeats with less of the tolerance until the true bound holds.

mod samples;

use super::check_tangents;
use crate::basis::Basis;
use crate::operations::bundle::{BoundingBox, DirectionView};
use crate::operations::fit::{Candidate, Keep, KnotSearch};
use crate::operations::gate::{
    self, Approximation, Bound, Distance, PiecewiseComparison, RowDistance,
};
use crate::storage::net::Net;
use crate::storage::{BasisSize, Storage, per_direction};
use crate::support::error::{Cause, Result};
use crate::support::options::Options;
use crate::support::{check, memory};
use samples::{NewBasis, SampleFit};

/// How often a patch is fitted afresh.
const MOST_ROUNDS: usize = 6;
/// The parts of a span in which a patch that changes in several directions is bounded. The work grows
/// with their power.
const PATCH_PARTS: usize = 2;
/// After a miss, the next round aims at this share of the tolerance.
const NEXT_AIM: f64 = 0.7;
/// The least and the most that a round keeps of each direction's tolerance. Each makes headway, and a
/// wild miss does not flood the patch with knots.
const LEAST_KEPT: f64 = 0.05;
const MOST_KEPT: f64 = 0.5;

impl DirectionView<'_> {
    /// The spline without weights, with `degree` in this direction and in each other along which the
    /// weights vary.
    pub(crate) fn to_polynomial(
        self,
        degree: usize,
        tolerance: f64,
        options: &Options,
    ) -> Result<Approximation<Storage>> {
        check::tolerance("tolerance", tolerance)?;
        check::degree(degree)?;
        let spline = self.storage;
        let all = 0..spline.basis_count();
        let weights_vary = |direction: usize| DirectionView { direction, ..self }.weights_vary();
        if !all.clone().any(weights_vary) {
            return self.without_equal_weights(degree, tolerance, options);
        }
        check_tangents(degree, options)?;
        let directions = memory::collect(all.filter(|&d| d == self.direction || weights_vary(d)))?;
        if options.keep_tangents && directions.len() > 1 {
            let why = "tangents cannot be kept where the weights vary along another direction too";
            return Err(Cause::Unsupported(why).into());
        }

        let bounding_box = &BoundingBox::of_net(spline.net())?;
        let keep = Keep::new(options.keep_tangents, tolerance);
        let conversion = Conversion {
            fit: SampleFit { spline, bounding_box, keep, options },
            pieces: PiecewiseComparison::new(spline, bounding_box, options),
            degree,
        };
        if directions.len() > 1 {
            return conversion.in_several_directions(&directions, tolerance);
        }
        let fitted = conversion.fit_rows(self.direction, tolerance)?;
        let bound = fitted.rows.whole_bound().ok_or(Cause::Internal)?;
        bound.release(fitted.spline, tolerance)
    }

    /// The spline at `degree` without its weights, which are all equal and so do not affect its shape.
    fn without_equal_weights(
        self,
        degree: usize,
        tolerance: f64,
        options: &Options,
    ) -> Result<Approximation<Storage>> {
        let count = self.storage.basis_count();
        let bases = per_direction(count, |i| self.storage.basis(i));
        let net = Net { weights: None, ..self.storage.net() };
        let plain = Storage::copy_of(&bases[..count], net, true)?;
        let view = DirectionView { storage: &plain, ..self };
        let source = view.basis();
        if degree <= source.degree {
            return view.reduce_degree(source.degree - degree, tolerance, options);
        }

        let raised = view.gather()?.raised(degree - source.degree, options)?;
        let result = view.store(raised.basis(), raised.net(), options)?;
        let bound = if source.wraps() || source.clamped() == [true; 2] {
            Bound::of_refinement(&BoundingBox::of(&raised)?, tolerance)
        } else {
            // Raising an unclamped end may extrapolate, which can lose more than a refinement does.
            gate::measure(&plain, &result, tolerance, options)?
                .excusing_rounding(&BoundingBox::of_net(net)?, tolerance)
                .excusing_rounding(&BoundingBox::of_net(result.net())?, tolerance)
        };
        bound.release(result, tolerance)
    }
}

/// A polynomial spline that was fitted along one direction, row by row.
struct RowFit {
    spline: Storage,
    rows: RowDistance,
}

impl Candidate for RowFit {
    fn distance(&self) -> &Distance {
        self.rows.distance()
    }
}

/// How one rational spline is fitted and measured.
struct Conversion<'a> {
    fit: SampleFit<'a>,
    pieces: PiecewiseComparison<'a>,
    degree: usize,
}

impl Conversion<'_> {
    /// A fit along `direction` in which the curve of each row is within `tolerance`.
    fn fit_rows(&self, direction: usize, tolerance: f64) -> Result<RowFit> {
        let fit = |basis: Basis<'_>, parts: usize| {
            let Some(spline) = self.fit.on(&[NewBasis { direction, basis }])? else {
                return Ok(None);
            };
            let rows = self.pieces.between_rows(&spline, direction, parts)?;
            Ok(Some(RowFit { spline, rows }))
        };
        let view = DirectionView { storage: self.fit.spline, direction };
        let search = KnotSearch {
            view,
            degree: self.degree,
            tolerance,
            floor: self.pieces.floor(view.basis().degree.max(self.degree)),
            options: self.fit.options,
            fit: &fit,
        };
        search.starting_at_source()
    }

    /// Refuses `targets` on which the result would pass the limit. Each may fit alone, and not all together.
    fn check_size(&self, targets: &[NewBasis<'_>]) -> Result<()> {
        let spline = self.fit.spline;
        let mut sizes = per_direction(spline.basis_count(), |d| BasisSize::from(spline.basis(d)));
        for target in targets {
            sizes[target.direction] = target.basis.into();
        }
        let like = Net { weights: None, ..spline.net() };
        BasisSize::measure(&sizes[..spline.basis_count()], like, self.fit.options.max_values)?;
        Ok(())
    }

    /// Gives each of the rising `directions` a share of the tolerance to place its knots by, fits in all
    /// of them, and lowers the share until the whole is within the tolerance.
    fn in_several_directions(
        &self,
        directions: &[usize],
        tolerance: f64,
    ) -> Result<Approximation<Storage>> {
        let mut share = tolerance / directions.len() as f64;
        let mut reached = f64::INFINITY;
        for _ in 0..MOST_ROUNDS {
            let by_rows = memory::try_collect(directions.iter().map(|&d| self.fit_rows(d, share)))?;
            let mut targets = memory::with_capacity(directions.len())?;
            for (&direction, fitted) in directions.iter().zip(&by_rows) {
                targets.push(NewBasis { direction, basis: fitted.spline.basis(direction) });
            }
            self.check_size(&targets)?;
            if let Some(result) = self.fit.on(&targets)? {
                let bound = self.pieces.bound(&result, PATCH_PARTS)?;
                if bound.is_within(tolerance) {
                    return bound.release(result, tolerance);
                }
                reached = reached.min(bound.value());
            }
            share *= (NEXT_AIM * tolerance / reached).clamp(LEAST_KEPT, MOST_KEPT);
        }
        Err(Cause::Tolerance { tolerance, reached }.into())
    }
}
