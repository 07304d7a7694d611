//! The knot vector of a refinement: sized first, then written where the caller wants it.

use super::{Basis, Nesting, Refinement, check_multiplicities, count_to, merge, multiplicity};
use crate::support::cancel::Cancel;
use crate::support::check;
use crate::support::error::{Cause, Result};
use crate::support::limits::MAX_DEGREE;
use crate::support::options::{Ends, KnotMode, Options};
use crate::support::simd::{dispatch, dispatch_narrow, scan};
use std::ops::Range;

/// A checked refinement of a valid basis.
#[derive(Clone, Copy)]
pub(crate) struct Target<'a> {
    pub(crate) source: Basis<'a>,
    /// The degree of the result.
    pub(crate) degree: usize,
    /// The sorted knots to insert.
    pub(crate) added: &'a [f64],
    /// The number of knots of the result.
    pub(crate) knot_count: usize,
    pub(crate) options: &'a Options,
    /// What the kernels ask whether to stop: the callback of the options, unless it is replaced.
    pub(crate) cancel: &'a Cancel,
    /// Whether both ends of the source are clamped.
    pub(crate) has_clamped_source: bool,
    /// Whether every new knot lies strictly inside the domain, and the caller has chosen no outer knots.
    pub(crate) changes_only_inside: bool,
    /// How many source knots lie at or beyond each end of the domain.
    source_end_counts: [usize; 2],
    /// How many knots of the result stand for those at or beyond each end.
    end_counts: [usize; 2],
    /// How many new knots fall on the seam of a periodic basis. They are not in `added`.
    at_seam: usize,
}

impl<'a> Target<'a> {
    /// Sizes a refinement. `scratch` stays empty unless the new knots need sorting or moving.
    /// The result will hold at least `values_per_knot` values for each new knot.
    #[inline(always)]
    pub(crate) fn new(
        source: Basis<'a>,
        refinement: Refinement<'a>,
        values_per_knot: usize,
        options: &'a Options,
        scratch: &'a mut Vec<f64>,
    ) -> Result<Self> {
        let degree = refinement.check_sizes(source, options)?;
        let added = if refinement.is_ready(source, options) {
            refinement.knots
        } else {
            if options.knot_mode == KnotMode::Add {
                // Only knots on a periodic seam add no point.
                let points = refinement.knots.len().saturating_sub(degree + 1);
                check::size(
                    "the new points alone",
                    points.saturating_mul(values_per_knot),
                    options.max_values,
                )?;
            }
            refinement.normalise_on_heap(source, options, scratch)?
        };
        Self::of_sorted(source, degree, added, options)
    }

    /// [`new`](Self::new) for the usual call, in few instructions: clamped ends that stay so, and
    /// sorted knots inside the domain that are taken literally.
    #[inline(always)]
    pub(crate) fn usual(
        source: Basis<'a>,
        refinement: Refinement<'a>,
        options: &'a Options,
    ) -> Option<Self> {
        let Basis { degree: p, knots, .. } = source;
        let Refinement { raise_by, knots: added } = refinement;
        let (start, end) = source.domain();
        // No new knot is read before their number is known to be within the limit.
        let is_usual = source.clamped() == [true; 2]
            && !options.has_outer_knots()
            && raise_by <= MAX_DEGREE - p
            && added.len() <= options.max_values
            && (added.is_empty() || options.takes_knots_literally())
            && are_inside(added, start, end);
        if !is_usual {
            return None;
        }
        // The interior knots matter only if their multiplicities rise.
        let raised = &knots[p + 1..if raise_by > 0 { source.point_count() } else { p + 1 }];
        let mut distinct = raised.len();
        if raised.len() >= 2 || added.len() >= 2 {
            distinct -= dispatch_narrow!(options.cpu(), simd => {
                scan::is_sorted(simd, added).then_some(scan::count_repeats(simd, raised, 1))
            })?;
        }
        let degree = p + raise_by;
        Some(Self {
            source,
            degree,
            added,
            knot_count: knots.len() + raise_by * (distinct + 2) + added.len(),
            options,
            cancel: &options.cancel,
            has_clamped_source: true,
            changes_only_inside: true,
            source_end_counts: [p + 1; 2],
            end_counts: [degree + 1; 2],
            at_seam: 0,
        })
    }

    /// As [`new`](Self::new) with no allocation: `scratch` is as long as the list of new knots.
    pub(crate) fn new_in(
        source: Basis<'a>,
        refinement: Refinement<'a>,
        options: &'a Options,
        scratch: &'a mut [f64],
    ) -> Result<Self> {
        let degree = refinement.check_sizes(source, options)?;
        let is_ready = refinement.is_ready(source, options);
        let added = if is_ready {
            refinement.knots
        } else {
            refinement.normalise(source, options, scratch)?
        };
        Self::of_sorted(source, degree, added, options)
    }

    /// The most knots that a refinement can have, found without reading the new ones.
    pub(crate) fn most_knots(
        source: Basis<'_>,
        refinement: Refinement<'_>,
        options: &Options,
    ) -> Result<usize> {
        let degree = refinement.check_sizes(source, options)?;
        Ok(Target::of_sorted(source, degree, &[], options)?.knot_count + refinement.knots.len())
    }

    /// Sizes the refinement to `degree` with the knots `added`, which are sorted and in the domain.
    #[inline(always)]
    fn of_sorted(
        source: Basis<'a>,
        degree: usize,
        added: &'a [f64],
        options: &'a Options,
    ) -> Result<Self> {
        let inside = source.interior();
        let raise_by = degree - source.degree;
        let mut interior_count = inside.len();
        if raise_by > 0 {
            let knots = &source.knots[inside.clone()];
            let repeats =
                dispatch_narrow!(options.cpu(), simd => scan::count_repeats(simd, knots, 1));
            interior_count += raise_by * (knots.len() - repeats);
        }
        let (start, end) = source.domain();
        let changes_only_inside = are_inside(added, start, end) && !options.has_outer_knots();
        let at_seam = if source.periodic { count_to(added, start) } else { 0 };
        // Ends that nothing changes keep all their knots, even more than the result needs.
        let untouched = raise_by == 0 && options.ends == Ends::Keep && !source.periodic;
        let source_end_counts = [inside.start, source.knots.len() - inside.end];
        let end_counts = [0, 1].map(|side| {
            if untouched && options.outer[side].is_empty() {
                source_end_counts[side]
            } else {
                degree + 1
            }
        });
        let added = &added[at_seam..];
        let knot_count = end_counts[0] + interior_count + added.len() + end_counts[1];
        if options.has_outer_knots() {
            Self::check_outer_knots(source, degree, options)?;
        }
        Ok(Self {
            source,
            degree,
            added,
            knot_count,
            options,
            cancel: &options.cancel,
            has_clamped_source: source.clamped() == [true; 2],
            changes_only_inside,
            source_end_counts,
            end_counts,
            at_seam,
        })
    }

    /// Checks that the caller's outer knots suit a result of this `degree`.
    #[cold]
    fn check_outer_knots(source: Basis<'_>, degree: usize, options: &Options) -> Result<()> {
        if source.periodic {
            return Err(Cause::Unsupported(
                "a periodic basis cannot take outer knots of the caller's choice",
            )
            .into());
        }
        let (start, end) = source.domain();
        let [below, above] = &options.outer;
        for (name, side) in [("below_count", below), ("above_count", above)] {
            if !side.is_empty() {
                check::count(name, side.len(), degree)?;
            }
        }
        if let Some(&value) = below.last().filter(|&&value| value > start) {
            return Err(Cause::Argument {
                name: "the last outer knot below",
                value,
                rule: "at or below the domain",
            }
            .into());
        }
        if let Some(&value) = above.first().filter(|&&value| value < end) {
            return Err(Cause::Argument {
                name: "the first outer knot above",
                value,
                rule: "at or above the domain",
            }
            .into());
        }
        Ok(())
    }

    /// The indices of the source knots strictly inside the domain.
    #[inline(always)]
    fn interior(&self) -> Range<usize> {
        let [below, above] = self.source_end_counts;
        below..self.source.knots.len() - above
    }

    /// How much the degree rises.
    #[inline(always)]
    pub(crate) fn raise_by(&self) -> usize {
        self.degree - self.source.degree
    }

    /// The number of points of the result.
    #[inline(always)]
    pub(crate) fn point_count(&self) -> usize {
        self.knot_count - self.degree - 1
    }

    /// Whether the result is the source's whole vector with knots added, and nothing else.
    #[inline(always)]
    pub(crate) fn only_inserts(&self) -> bool {
        let options = self.options;
        self.degree == self.source.degree
            && options.ends == Ends::Keep
            && !options.has_outer_knots()
            && !self.source.wraps()
            && self.at_seam == 0
    }

    /// Whether the new knots can be seen, without merging them, to fill no knot beyond the order.
    #[inline]
    pub(crate) fn plainly_fits(&self) -> bool {
        let Basis { degree, knots: old, .. } = self.source;
        self.added.is_empty()
            || dispatch_narrow!(self.options.cpu(), simd => {
                scan::count_repeats(simd, self.added, 1) == 0
                    && scan::count_repeats(simd, &old[1..old.len() - 1], degree) == 0
            }) && self.changes_only_inside
    }

    /// Writes the `knot_count` knots to `out`, and refuses too high a multiplicity.
    pub(crate) fn write(&self, out: &mut [f64]) -> Result<()> {
        self.write_raised(&mut out[self.added.len()..]);
        if !self.added.is_empty() {
            let is_overfull = dispatch!(self.options.cpu(), simd => {
                merge::merge(simd, self.added, out);
                scan::count_repeats(simd, out, self.degree + 1) > 0
            });
            if is_overfull {
                check_multiplicities(out, self.degree)?;
            }
        }
        if self.source.periodic { self.write_seam(out) } else { Ok(()) }
    }

    /// The basis on the `knots` that [`write`](Self::write) gave.
    #[inline(always)]
    pub(crate) fn basis<'k>(&self, knots: &'k [f64]) -> Basis<'k> {
        Basis { degree: self.degree, knots, periodic: self.source.periodic }
    }

    /// The source, and the result on the `knots` that [`write`](Self::write) gave.
    #[inline(always)]
    pub(crate) fn nesting<'k>(&self, knots: &'k [f64]) -> Nesting<'k>
    where
        'a: 'k,
    {
        let mut nesting = Nesting::convex(self.source, self.basis(knots));
        self.find_extrapolation(&mut nesting);
        nesting
    }

    /// Corrects a [`Nesting::convex`] of this refinement, unless it is so by construction.
    #[inline(always)]
    pub(crate) fn find_extrapolation(&self, nesting: &mut Nesting<'_>) {
        if self.source.periodic || self.options.has_outer_knots() {
            *nesting = Nesting::new(nesting.source, nesting.target);
        }
    }

    /// Writes the vector as it is before insertion.
    #[inline(always)]
    fn write_raised(&self, out: &mut [f64]) {
        let source = self.source;
        let [below_count, above_count] = self.end_counts;
        let (below, rest) = out.split_at_mut(below_count);
        let length = rest.len() - above_count;
        merge::elevate(&source.knots[self.interior()], self.raise_by(), length, rest);
        let above = &mut rest[length..];
        let (start, end) = source.domain();
        merge::fill(below, start);
        merge::fill(above, end);
        if !self.has_clamped_source || self.options.has_outer_knots() {
            self.unclamp(below, above);
        }
    }

    /// Turns clamped ends into the caller's, or the source's.
    #[inline(never)]
    fn unclamp(&self, below: &mut [f64], above: &mut [f64]) {
        let knots = self.source.knots;
        let raise_by = self.raise_by();
        let Range { start: low, end: high } = self.interior();
        let keep = self.options.ends == Ends::Keep && !self.source.periodic;
        match &self.options.outer[0][..] {
            [] if keep => {
                raise_outwards(knots[..low].iter().rev(), raise_by, below.iter_mut().rev())
            }
            chosen => below[..chosen.len()].copy_from_slice(chosen),
        }
        match &self.options.outer[1][..] {
            [] if keep => raise_outwards(knots[high..].iter(), raise_by, above.iter_mut()),
            chosen => above[1..=chosen.len()].copy_from_slice(chosen),
        }
    }

    /// Gives the periodic vector `out`, whose domain is in place, the outer knots that go with the seam's
    /// new multiplicity.
    pub(crate) fn write_seam(&self, out: &mut [f64]) -> Result<()> {
        let (start, _) = self.source.domain();
        let order = self.degree + 1;
        let raised = match self.options.ends {
            Ends::Clamped => order,
            Ends::Keep => multiplicity(self.source.knots, start) + self.raise_by(),
        };
        let found = raised + self.at_seam;
        if found > order {
            return Err(Cause::Multiplicity { index: 0, value: start, found, limit: order }.into());
        }
        if found < order {
            self.source.fill_outer_knots(out, order - found, self.point_count() - (order - found));
        }
        Ok(())
    }
}

/// Whether the first and the last of `knots`, if there are any, lie strictly between `start` and `end`.
#[inline(always)]
fn are_inside(knots: &[f64], start: f64, end: f64) -> bool {
    knots.is_empty() || (start < knots[0] && knots[knots.len() - 1] < end)
}

/// Fills `out` from `knots`, both going away from the domain, with each multiplicity raised.
fn raise_outwards<'a>(
    knots: impl Iterator<Item = &'a f64>,
    raise_by: usize,
    mut out: impl Iterator<Item = &'a mut f64>,
) {
    let mut previous = None;
    for &knot in knots {
        let copies = if previous == Some(knot) { 1 } else { raise_by + 1 };
        for slot in out.by_ref().take(copies) {
            *slot = knot;
        }
        previous = Some(knot);
    }
}
