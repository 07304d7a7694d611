//! The caller's list of new knots, turned into the sorted knots to add.

use super::{Basis, count_below, multiplicity, snapped};
use crate::support::error::{Cause, Error, Result};
use crate::support::limits::MAX_ORDER;
use crate::support::options::{Ends, KnotMode, Options};
use crate::support::simd::{dispatch_narrow, scan};
use crate::support::{check, memory};

/// What to do to one basis: raise the degree, then insert knots.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Refinement<'a> {
    /// How much the degree rises.
    pub raise_by: usize,
    /// The new knots, in any order. A repeat means multiplicity.
    pub knots: &'a [f64],
}

impl<'a> Refinement<'a> {
    /// Raise the degree by `raise_by`, then insert `knots`.
    pub const fn new(raise_by: usize, knots: &'a [f64]) -> Self {
        Self { raise_by, knots }
    }

    /// Checks the length of the list and the raised degree, and returns that degree. It reads no knot.
    #[inline]
    pub(crate) fn check_sizes(&self, source: Basis<'_>, options: &Options) -> Result<usize> {
        check::size("the new knots", self.knots.len(), options.max_values)?;
        check::degree(source.degree.saturating_add(self.raise_by))
    }

    /// Whether the list can be used as it stands: sorted, inside the domain and taken literally.
    #[inline(always)]
    pub(super) fn is_ready(&self, source: Basis<'_>, options: &Options) -> bool {
        let Some((&first, &last)) = self.knots.first().zip(self.knots.last()) else {
            return true;
        };
        let (start, end) = source.domain();
        options.takes_knots_literally()
            && dispatch_narrow!(options.cpu(), simd => scan::is_sorted(simd, self.knots))
            && start <= first
            && (last < end || (last == end && !source.periodic))
    }

    /// [`normalise`](Self::normalise) in `scratch`, which grows to fit.
    pub(super) fn normalise_on_heap<'s>(
        &self,
        source: Basis<'_>,
        options: &Options,
        scratch: &'s mut Vec<f64>,
    ) -> Result<&'s [f64]> {
        *scratch = memory::filled(self.knots.len(), 0.0)?;
        self.normalise(source, options, scratch)
    }

    /// Snaps, wraps, checks and sorts the list in `scratch`, which is as long as it, and drops
    /// what the at-least mode makes redundant.
    pub(super) fn normalise<'s>(
        &self,
        source: Basis<'_>,
        options: &Options,
        scratch: &'s mut [f64],
    ) -> Result<&'s [f64]> {
        for (index, (slot, &knot)) in scratch.iter_mut().zip(self.knots).enumerate() {
            *slot = source.settle("new knots", index, knot, options.knot_tolerance)?;
        }
        scratch.sort_unstable_by(f64::total_cmp);
        if options.knot_mode == KnotMode::Add {
            return Ok(scratch);
        }
        let mut read = 0;
        let mut kept = 0;
        while let Some(&knot) = scratch.get(read) {
            let wanted = multiplicity(&scratch[read..], knot);
            let missing =
                wanted.saturating_sub(self.multiplicity_once_raised(source, options, knot));
            scratch[kept..kept + missing].fill(knot);
            read += wanted;
            kept += missing;
        }
        Ok(&scratch[..kept])
    }

    /// How often `knot` is in the result before any is inserted.
    fn multiplicity_once_raised(&self, source: Basis<'_>, options: &Options, knot: f64) -> usize {
        let (start, end) = source.domain();
        if knot == start || knot == end {
            let outer = &options.outer[usize::from(knot == end)];
            if !outer.is_empty() {
                return multiplicity(outer, knot) + 1;
            }
            if options.ends == Ends::Clamped {
                return source.degree + self.raise_by + 1;
            }
        }
        match multiplicity(source.knots, knot) {
            0 => 0,
            times => times + self.raise_by,
        }
    }
}

impl Basis<'_> {
    /// The refinement that inserts `knot` `times` times. `copies` holds `knot` in every place.
    #[inline]
    pub(crate) fn repeated<'r>(
        &self,
        knot: f64,
        times: usize,
        copies: &'r [f64; MAX_ORDER],
    ) -> Result<Refinement<'r>> {
        if times == 0 || times > self.degree + 1 {
            let value = self.settle("knot", 0, knot, 0.0)?;
            if times > 0 {
                return Err(self.too_often(value, times));
            }
        }
        Ok(Refinement::new(0, &copies[..times]))
    }

    /// The error for inserting `value` `times` times, where that would pass the order.
    #[cold]
    pub(crate) fn too_often(&self, value: f64, times: usize) -> Error {
        let index = count_below(self.knots, value);
        let found = times.saturating_add(multiplicity(self.knots, value));
        Cause::Multiplicity { index, value, found, limit: self.degree + 1 }.into()
    }

    /// The knot that the caller means by `value`: wrapped into a periodic domain, and snapped to
    /// the nearest knot of the domain if that is within `tolerance`. The seam is the start.
    #[inline]
    pub(crate) fn settle(
        &self,
        name: &'static str,
        index: usize,
        value: f64,
        tolerance: f64,
    ) -> Result<f64> {
        let mut knot = value;
        if self.periodic {
            knot = self.locate(name, index, knot)?;
        }
        if tolerance > 0.0 {
            knot = snapped(&self.knots[self.degree..=self.point_count()], knot, tolerance);
        }
        let (start, end) = self.domain();
        self.locate(name, index, if self.periodic && knot == end { start } else { knot })
    }
}
