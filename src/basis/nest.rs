//! A source basis together with a target that contains it.

use super::{Basis, count_below, count_to, multiplicity, nearest, runs};
use crate::support::error::{Cause, Result};
use std::ops::Range;

/// Two valid bases such that, on the target's domain, each spline of `source` is one of `target`.
#[derive(Clone, Debug)]
pub(crate) struct Nesting<'a> {
    pub(crate) source: Basis<'a>,
    pub(crate) target: Basis<'a>,
    /// The outputs that are convex combinations of source points. Those before and after them,
    /// up to `distinct`, extrapolate.
    pub(crate) convex: Range<usize>,
    /// The number of outputs to compute. Each later one repeats the one this many before it.
    pub(crate) distinct: usize,
}

impl<'a> Nesting<'a> {
    /// For a target that is not periodic and is nested outside the domain too.
    #[inline]
    pub(crate) fn convex(source: Basis<'a>, target: Basis<'a>) -> Self {
        let distinct = target.point_count();
        Self { source, target, convex: 0..distinct, distinct }
    }

    /// For a target that is known to be nested inside the domain, with any outer knots.
    pub(crate) fn new(source: Basis<'a>, target: Basis<'a>) -> Self {
        let mut nesting = Self::convex(source, target);
        if target.wraps() {
            nesting.distinct = target.distinct_points();
        } else if target.periodic && source.is_closed() {
            // A closed curve whose seam becomes clamped stays closed to the bit.
            nesting.distinct -= 1;
        }
        let (start, end) = source.domain();
        let [below, above] = nesting.nested_outside();
        let last =
            if above { nesting.distinct } else { count_to(target.knots, end) - target.degree - 1 };
        let last = last.min(nesting.distinct);
        let first = if below { 0 } else { count_below(target.knots, start) };
        nesting.convex = first.min(last)..last;
        nesting
    }

    /// Checks that `target` contains `source`, naming the knot at fault.
    pub(crate) fn between(source: Basis<'a>, target: Basis<'a>) -> Result<Self> {
        if target.degree < source.degree {
            return Err(Cause::TargetDegree { found: target.degree, needed: source.degree }.into());
        }
        let ((a, b), (start, end)) = (target.domain(), source.domain());
        if let Some((found, needed)) =
            [(a, start), (b, end)].into_iter().find(|(found, needed)| found != needed)
        {
            return Err(Cause::TargetDomain { found, needed }.into());
        }
        if target.wraps() && !source.wraps() {
            return Err(Cause::NotNested("it is periodic, and the source is not").into());
        }
        let mut inside = source.interior();
        if target.wraps() {
            inside.start = count_below(source.knots, start);
        }
        Self::convex(source, target).check_knots(inside)?;
        Ok(Self::new(source, target))
    }

    #[inline]
    pub(crate) fn raise_by(&self) -> usize {
        self.target.degree - self.source.degree
    }

    /// Whether every output is a convex combination.
    #[inline]
    pub(crate) fn is_convex(&self) -> bool {
        self.convex.len() == self.distinct
    }

    /// Checks that the source knots at `indices` are in the target often enough.
    fn check_knots(&self, indices: Range<usize>) -> Result<()> {
        let mut index = indices.start;
        for super::Run { knot: value, multiplicity: times } in runs(&self.source.knots[indices]) {
            let (found, needed) = (multiplicity(self.target.knots, value), times + self.raise_by());
            if found < needed {
                let nearest = nearest(self.target.knots, value);
                return Err(Cause::MissingKnot { index, value, found, needed, nearest }.into());
            }
            index += times;
        }
        Ok(())
    }

    /// Whether the target's outer knots, at each end, refine the source's.
    fn nested_outside(&self) -> [bool; 2] {
        let (old, new) = (self.source.knots, self.target.knots);
        let (p, q) = (self.source.degree, self.target.degree);
        let (start, end) = self.source.domain();
        let (lowest, highest) = (new[0], new[new.len() - 1]);
        let (old_count, new_count) = (self.source.point_count(), self.target.point_count());
        // An outermost function that misses the domain must be too short to draw on a source
        // function beyond those stored.
        let stray = |old: &[f64], new: &[f64], knot: f64| {
            multiplicity(new, knot) <= multiplicity(old, knot) + self.raise_by()
        };
        let holds = |from: usize, to: usize| self.check_knots(from.min(to)..to).is_ok();
        let below = lowest >= old[0]
            && holds(count_to(old, lowest), count_to(old, start))
            && !(new[q + 1] == start && stray(&old[..=p], &new[..=q + 1], start));
        let above = highest <= old[old.len() - 1]
            && holds(count_below(old, end), count_below(old, highest))
            && !(new[new_count - 1] == end && stray(&old[old_count..], &new[new_count - 1..], end));
        [below, above]
    }
}
