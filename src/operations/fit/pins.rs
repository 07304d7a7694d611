//! The points of a fit that are not free: those that keep an end, or a tangent.

use crate::basis::{Basis, Run, count_below, count_to, multiplicity, runs};
use crate::operations::bundle::Bundle;
use crate::storage::net::distance;
use crate::support::error::Result;
use crate::support::memory;

/// What a fit keeps beside its clamped end points.
#[derive(Clone, Copy)]
pub(crate) enum Keep {
    Ends,
    /// The point and the one-sided derivatives at the ends, and wherever the fit may have a corner.
    /// Where a derivative is zero, a leg of this length keeps the direction.
    Tangents(f64),
}

impl Keep {
    pub(crate) fn new(tangents: bool, tolerance: f64) -> Self {
        if tangents { Self::Tangents(tolerance / 8.0) } else { Self::Ends }
    }
}

/// Writes the columns of `fitted` that follow from the clamped `original`, and says which distinct columns
/// those are. `None` if two demands on one column disagree by more than `rounding`.
pub(super) fn pin(
    original: &Bundle,
    fitted: &mut Bundle,
    keep: Keep,
    rounding: f64,
) -> Result<Option<Vec<bool>>> {
    let knots = memory::copied(&fitted.knots)?;
    let (basis, source) = (fitted.basis().with_knots(&knots), original.basis());
    let (q, (start, end), distinct) = (basis.degree, basis.domain(), basis.distinct_points());
    let mut pins = Pins { fitted, is_set: memory::filled(distinct, false)?, agree: true, rounding };
    let domain = &knots[count_below(&knots, start)..count_to(&knots, end)];
    for Run { knot, multiplicity: times } in runs(domain) {
        for is_after in
            [false, true].into_iter().filter(|&after| knot != if after { end } else { start })
        {
            let is_end = basis.clamped()[usize::from(!is_after)] && (knot == start || knot == end);
            let is_corner = times >= q && multiplicity(source.knots, knot) >= source.degree;
            let (from, to) = (Side::of(source, knot, is_after), Side::of(basis, knot, is_after));
            match keep {
                Keep::Tangents(least) if is_corner && q > 0 && source.degree > 0 => {
                    pins.set_joint(to.joint, original, from);
                    let share = to.span / from.span * source.degree as f64 / q as f64;
                    pins.set_leg(to.next(1), original, from, share, least);
                }
                _ if is_end => pins.set_joint(to.joint, original, from),
                _ => {}
            }
        }
    }
    Ok(pins.agree.then_some(pins.is_set))
}

/// One side of a knot at which a spline passes through a control point.
#[derive(Clone, Copy)]
struct Side {
    joint: usize,
    is_after: bool,
    degree: usize,
    /// The length of the span on this side.
    span: f64,
}

impl Side {
    fn of(basis: Basis<'_>, knot: f64, is_after: bool) -> Self {
        let span =
            if is_after { count_to(basis.knots, knot) } else { count_below(basis.knots, knot) } - 1;
        let joint = if is_after { span - basis.degree } else { span };
        Self {
            joint,
            is_after,
            degree: basis.degree,
            span: basis.knots[span + 1] - basis.knots[span],
        }
    }

    fn next(self, columns: usize) -> usize {
        if self.is_after { self.joint + columns } else { self.joint - columns }
    }
}

struct Pins<'a> {
    fitted: &'a mut Bundle,
    is_set: Vec<bool>,
    agree: bool,
    rounding: f64,
}

impl Pins<'_> {
    /// Sets column `to` at the joint of `from`.
    fn set_joint(&mut self, to: usize, original: &Bundle, from: Side) {
        self.set(to, original, [from.joint; 2], 0.0, None);
    }

    /// Sets column `to` at `share` of the homogeneous leg that leaves the joint of `from`. If that leg is
    /// no longer than rounding, the point lies `least` toward the first one that is further.
    fn set_leg(&mut self, to: usize, original: &Bundle, from: Side, share: f64, least: f64) {
        let at =
            |columns: usize| original.columns(from.next(columns)..from.next(columns) + 1).points;
        let aim = (1..=from.degree)
            .find(|&columns| distance(at(0), at(columns)) > self.rounding)
            .filter(|&columns| columns > 1 && original.width == 1)
            .map(|columns| (at(columns), (least / distance(at(0), at(columns))).min(0.5)));
        self.set(to, original, [from.joint, from.next(1)], share, aim);
    }

    /// Sets column `to` at `share` of the way from column `a` of `original` to column `b`. With an `aim`, only
    /// its weight is, and its point goes that share of the way to that point.
    fn set(
        &mut self,
        to: usize,
        original: &Bundle,
        [a, b]: [usize; 2],
        share: f64,
        aim: Option<(&[f64], f64)>,
    ) {
        let (to, width, dim) = (to % self.is_set.len(), original.width, original.dim);
        let was_set = std::mem::replace(&mut self.is_set[to], true);
        let (from, toward, is_rational) = (
            original.columns(a..a + 1),
            original.columns(b..b + 1),
            !self.fitted.weights.is_empty(),
        );
        for i in 0..width {
            // Without weights of its own, the fit takes the derivative of the quotient.
            let weight = from.weight(i)
                + if is_rational { share * (toward.weight(i) - from.weight(i)) } else { 0.0 };
            let (goal, column) =
                aim.unwrap_or((toward.point(i), share * (toward.weight(i) / weight)));
            let slots = self.fitted.points[(to * width + i) * dim..].iter_mut();
            for ((slot, &x), y) in slots.zip(from.point(i)).zip(goal) {
                let value = if a == b { x } else { x - column * (x - y) };
                self.agree &= !was_set || (*slot - value).abs() <= self.rounding;
                // A joint's own bits take precedence over a leg that reaches it.
                *slot = if was_set && a != b { *slot } else { value };
            }
            if is_rational && (!was_set || a == b) {
                self.fitted.weights[to * width + i] = weight;
            }
        }
    }
}
