//! The curve operations that act along one direction of a patch.

use super::Patch;
use crate::operations::bundle::DirectionView;
use crate::operations::common_knots;
use crate::operations::cutting::BezierPieces;
use crate::operations::gate::{Approximation, Removal};
use crate::operations::joining;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::options::Options;

impl Patch {
    /// The view of one `direction`, or an error if the patch lacks it.
    pub(crate) fn along(&self, direction: usize) -> Result<DirectionView<'_>> {
        self.basis(direction).map(|_| DirectionView { storage: &self.0, direction })
    }

    /// [`Curve::remove_knot`](crate::Curve::remove_knot) along `direction`.
    pub fn remove_knot(
        &self,
        direction: usize,
        knot: f64,
        times: usize,
        tolerance: f64,
        options: &Options,
    ) -> Result<Removal<Self>> {
        Ok(self.along(direction)?.remove_knot(knot, times, tolerance, options)?.map(Self))
    }

    /// [`Curve::simplify`](crate::Curve::simplify) along `direction`.
    pub fn simplify(
        &self,
        direction: usize,
        tolerance: f64,
        options: &Options,
    ) -> Result<Approximation<Self>> {
        Ok(self.along(direction)?.simplify(tolerance, options)?.map(Self))
    }

    /// [`Curve::reduce_degree`](crate::Curve::reduce_degree) along `direction`.
    pub fn reduce_degree(
        &self,
        direction: usize,
        lower_by: usize,
        tolerance: f64,
        options: &Options,
    ) -> Result<Approximation<Self>> {
        Ok(self.along(direction)?.reduce_degree(lower_by, tolerance, options)?.map(Self))
    }

    /// [`Curve::bezier_pieces`](crate::Curve::bezier_pieces) along `direction`. Each piece is a
    /// whole net, with degree + 1 points in that direction.
    pub fn bezier_pieces(&self, direction: usize) -> Result<BezierPieces> {
        self.along(direction)?.bezier_pieces()
    }

    /// [`Curve::split`](crate::Curve::split) along `direction`.
    pub fn split(
        &self,
        direction: usize,
        parameters: &[f64],
        options: &Options,
    ) -> Result<Vec<Self>> {
        self.along(direction)?.split(parameters, options, Self)
    }

    /// [`Curve::trim`](crate::Curve::trim) along `direction`.
    pub fn trim(&self, direction: usize, start: f64, end: f64, options: &Options) -> Result<Self> {
        self.along(direction)?.trim(start, end, options).map(Self)
    }

    /// [`Curve::make_compatible`](crate::Curve::make_compatible) along `direction` of each patch.
    pub fn make_compatible(
        patches: &[&Self],
        direction: usize,
        domain: Option<(f64, f64)>,
        options: &Options,
    ) -> Result<Approximation<Vec<Self>>> {
        common_knots::make_compatible(&Self::all_along(patches, direction)?, domain, options, Self)
    }

    /// [`Curve::join`](crate::Curve::join) along `direction`. The other directions first get common
    /// knots, on the domains of the first patch.
    pub fn join(
        patches: &[&Self],
        direction: usize,
        tolerance: f64,
        options: &Options,
    ) -> Result<Approximation<Self>> {
        Ok(joining::join(&Self::all_along(patches, direction)?, tolerance, options)?.map(Self))
    }

    /// [`Curve::make_periodic`](crate::Curve::make_periodic) along `direction`.
    pub fn make_periodic(
        &self,
        direction: usize,
        tolerance: f64,
        options: &Options,
    ) -> Result<Approximation<Self>> {
        Ok(self.along(direction)?.make_periodic(tolerance, options)?.map(Self))
    }

    /// [`Curve::to_polynomial`](crate::Curve::to_polynomial) along `direction`. Any other direction
    /// along which the weights vary gets `degree` too, so the result has no weights.
    pub fn to_polynomial(
        &self,
        direction: usize,
        degree: usize,
        tolerance: f64,
        options: &Options,
    ) -> Result<Approximation<Self>> {
        Ok(self.along(direction)?.to_polynomial(degree, tolerance, options)?.map(Self))
    }

    /// The view of `direction` in each of `patches`.
    fn all_along<'a>(patches: &[&'a Self], direction: usize) -> Result<Vec<DirectionView<'a>>> {
        let all = patches.iter().enumerate();
        memory::try_collect(
            all.map(|(i, patch)| patch.along(direction).map_err(|error| error.at("item", i))),
        )
    }
}
