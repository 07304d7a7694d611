//! A source basis together with a target that contains it.

use super::{Basis, Run, count_below, count_to, multiplicity, nearest, runs};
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
        let last = if nesting.is_nested_above() {
            nesting.distinct
        } else {
            count_to(target.knots, end) - target.degree - 1
        };
        let last = last.min(nesting.distinct);
        let first = if nesting.is_nested_below() { 0 } else { count_below(target.knots, start) };
        nesting.convex = first.min(last)..last;
        nesting
    }

    /// Checks that `target` contains `source`, naming the knot at fault.
    pub(crate) fn between(source: Basis<'a>, target: Basis<'a>) -> Result<Self> {
        if target.degree < source.degree {
            return Err(Cause::TargetDegree { found: target.degree, needed: source.degree }.into());
        }
        let (start, end) = source.domain();
        let (target_start, target_end) = target.domain();
        if target_start != start {
            return Err(Cause::TargetDomain { found: target_start, needed: start }.into());
        }
        if target_end != end {
            return Err(Cause::TargetDomain { found: target_end, needed: end }.into());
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

    /// How much higher the target's degree is.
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
        for Run { knot: value, multiplicity: times } in runs(&self.source.knots[indices]) {
            let found = multiplicity(self.target.knots, value);
            let needed = times + self.raise_by();
            if found < needed {
                let nearest = nearest(self.target.knots, value);
                return Err(Cause::MissingKnot { index, value, found, needed, nearest }.into());
            }
            index += times;
        }
        Ok(())
    }

    /// Whether the target's knots below the domain refine the source's.
    fn is_nested_below(&self) -> bool {
        let Basis { degree: p, knots: old, .. } = self.source;
        let Basis { degree: q, knots: new, .. } = self.target;
        let (start, _) = self.source.domain();
        let first_misses_domain = new[q + 1] == start;
        new[0] >= old[0]
            && self.holds_knots(count_to(old, new[0]), count_to(old, start))
            && !(first_misses_domain && self.reaches_unstored(&old[..=p], &new[..=q + 1], start))
    }

    /// Whether the target's knots above the domain refine the source's.
    fn is_nested_above(&self) -> bool {
        let old = self.source.knots;
        let new = self.target.knots;
        let (_, end) = self.source.domain();
        let highest = new[new.len() - 1];
        let old_outer = &old[self.source.point_count()..];
        let last_function = &new[self.target.point_count() - 1..];
        highest <= old[old.len() - 1]
            && self.holds_knots(count_below(old, end), count_below(old, highest))
            && !(last_function[0] == end && self.reaches_unstored(old_outer, last_function, end))
    }

    /// Whether the source knots from index `from` to before `to` are in the target often enough.
    fn holds_knots(&self, from: usize, to: usize) -> bool {
        self.check_knots(from.min(to)..to).is_ok()
    }

    /// Whether an outermost target function, which has the knots `function` and only touches the
    /// domain at `end`, is long enough to draw on a source function beyond those stored. `old_outer`
    /// holds the source's knots from that end outwards.
    fn reaches_unstored(&self, old_outer: &[f64], function: &[f64], end: f64) -> bool {
        multiplicity(function, end) <= multiplicity(old_outer, end) + self.raise_by()
    }
}
