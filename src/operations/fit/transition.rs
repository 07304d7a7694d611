//! The ways to a fit that pass no gate, until their users have moved.
#![allow(dead_code)]

use super::{Candidate, Keep, KnotSearch};
use crate::basis::Basis;
use crate::operations::bundle::{BoundingBox, Bundle, DirectionView};
use crate::operations::gate::{Distance, Gate, Measured};
use crate::support::error::Result;
use crate::support::options::Options;
use crate::support::simd::Cpu;

type Pair = (Bundle, Distance);

#[derive(Clone, Copy)]
pub(crate) struct Fitter<'a> {
    pub(crate) original: &'a Bundle,
    pub(crate) bounding_box: &'a BoundingBox,
    pub(crate) keep: Keep,
    pub(crate) cpu: Cpu,
}

impl Fitter<'_> {
    pub(crate) fn fit(&self, basis: Basis<'_>, parts: usize) -> Result<Option<Pair>> {
        let gate = Gate::in_box(self.original, self.bounding_box)?;
        Ok(super::nearest(&gate, self.keep, basis, parts)?.map(Measured::into_parts))
    }

    pub(crate) fn fit_within(&self, basis: Basis<'_>, cuts: &[f64]) -> Result<Option<Pair>> {
        let gate = Gate::in_box(self.original, self.bounding_box)?;
        let reference = gate.reference(basis, std::iter::empty())?;
        Ok(super::nearest_to(&reference, self.keep, basis, cuts)?.map(Measured::into_parts))
    }

    pub(crate) fn pin(&self, bundle: &mut Bundle) -> Result<bool> {
        super::pin(&Gate::in_box(self.original, self.bounding_box)?, self.keep, bundle)
    }
}

impl Candidate for Pair {
    fn distance(&self) -> &Distance {
        &self.1
    }
}

pub(crate) struct Placed {
    pub(crate) bundle: Bundle,
    pub(crate) bound: f64,
}

pub(crate) struct Placement<'a>(KnotSearch<'a, Pair>);

impl<'a> Placement<'a> {
    pub(crate) fn new(
        view: DirectionView<'a>,
        degree: usize,
        (tolerance, floor): (f64, f64),
        options: &'a Options,
        fit: &'a dyn Fn(Basis<'_>, usize) -> Result<Option<Pair>>,
    ) -> Self {
        Self(KnotSearch { view, degree, tolerance, floor, options, fit })
    }

    pub(crate) fn improve(&self, basis: Basis<'_>) -> Result<Option<Placed>> {
        let found = self.0.starting_at(basis)?;
        Ok(found.map(|(bundle, distance)| Placed { bundle, bound: distance.largest() }))
    }
}
