//! The points of a fit that are not free: those that keep an end, or a tangent.
//!
//! A joint is a knot at which a spline passes through a control point. The leg on either side of it,
//! from that point to the next, gives the derivative there.

use crate::basis::{Basis, Run, count_below, count_to, multiplicity, runs};
use crate::operations::bundle::Bundle;
use crate::storage::net::{Net, distance};
use crate::support::error::Result;
use crate::support::memory;

/// The length of a leg that only keeps a direction, as a share of the tolerance. It leaves most of
/// the tolerance to the fit.
const SHORT_LEG: f64 = 1.0 / 8.0;

/// Such a leg goes at most this share of the way to the point that it aims at, so never past it.
const MOST_OF_THE_WAY: f64 = 0.5;

/// What a fit keeps beside its clamped end points.
#[derive(Clone, Copy)]
pub(crate) enum Keep {
    Ends,
    /// The point and the one-sided derivatives at the ends, and wherever the fit may have a corner.
    /// Where a derivative is zero, a leg of this length keeps the direction.
    Tangents(f64),
}

impl Keep {
    /// What a fit within `tolerance` keeps, with or without the option to keep `tangents`.
    pub(crate) fn new(tangents: bool, tolerance: f64) -> Self {
        if tangents { Self::Tangents(tolerance * SHORT_LEG) } else { Self::Ends }
    }
}

/// Writes the columns of `fitted` that follow from the clamped `original`, and says which distinct
/// columns those are. `None` if two demands on one column disagree by more than `noise`.
pub(super) fn pin(
    original: &Bundle,
    fitted: &mut Bundle,
    keep: Keep,
    noise: f64,
) -> Result<Option<Vec<bool>>> {
    let knots = memory::copied(&fitted.knots)?;
    let basis = fitted.basis().with_knots(&knots);
    let source = original.basis();
    let (start, end) = basis.domain();
    let [is_start_clamped, is_end_clamped] = basis.clamped();
    let is_pinned = memory::filled(basis.distinct_points(), false)?;
    let mut pins = Pins { original, fitted, is_pinned, agree: true, noise };

    let in_domain = &knots[count_below(&knots, start)..count_to(&knots, end)];
    for Run { knot, multiplicity: times } in runs(in_domain) {
        let is_clamped_end = (knot == start && is_start_clamped) || (knot == end && is_end_clamped);
        let has_legs = basis.degree > 0 && source.degree > 0 && times >= basis.degree;
        let short_leg = match keep {
            Keep::Tangents(length)
                if has_legs && multiplicity(source.knots, knot) >= source.degree =>
            {
                Some(length)
            }
            _ if is_clamped_end => None,
            _ => continue,
        };
        // Where the fit closes a jump, its one point is the original's before the jump.
        let closes_jump = start < knot
            && knot < end
            && times == basis.degree
            && multiplicity(source.knots, knot) > source.degree;
        for (side, outermost) in [(KnotSide::Before, start), (KnotSide::After, end)] {
            if knot == outermost {
                continue;
            }
            let from = Joint::of(source, knot, side);
            let to = Joint::of(basis, knot, side);
            if !(closes_jump && side == KnotSide::After) {
                pins.keep_point(from, to);
            }
            if let Some(short_leg) = short_leg {
                pins.keep_leg(from, to, short_leg);
            }
        }
    }
    Ok(pins.agree.then_some(pins.is_pinned))
}

/// A side of a knot.
#[derive(Clone, Copy, PartialEq)]
enum KnotSide {
    Before,
    After,
}

/// A joint, seen from one side.
#[derive(Clone, Copy)]
struct Joint {
    /// The column that the spline passes through.
    column: usize,
    side: KnotSide,
    degree: usize,
    /// The length of the span on this side.
    span_length: f64,
}

impl Joint {
    /// The joint of `basis` at `knot`.
    fn of(basis: Basis<'_>, knot: f64, side: KnotSide) -> Self {
        let span = match side {
            KnotSide::Before => count_below(basis.knots, knot) - 1,
            KnotSide::After => count_to(basis.knots, knot) - 1,
        };
        Self {
            column: if side == KnotSide::After { span - basis.degree } else { span },
            side,
            degree: basis.degree,
            span_length: basis.knots[span + 1] - basis.knots[span],
        }
    }

    /// The column that is `steps` away from the joint, on its side.
    fn neighbour(self, steps: usize) -> usize {
        if self.side == KnotSide::After { self.column + steps } else { self.column - steps }
    }
}

/// Where a leg goes when the original's has no length.
#[derive(Clone, Copy)]
struct Aim<'a> {
    point: &'a [f64],
    /// How far the leg goes toward the point.
    share: f64,
}

/// A fit whose pinned columns are being written.
struct Pins<'a> {
    original: &'a Bundle,
    fitted: &'a mut Bundle,
    is_pinned: Vec<bool>,
    /// False once two demands on a column have disagreed.
    agree: bool,
    /// Points no further apart than this count as one.
    noise: f64,
}

impl<'a> Pins<'a> {
    /// Column `index` of the original.
    fn original_column(&self, index: usize) -> Net<'a> {
        self.original.columns(index..index + 1)
    }

    /// Copies the original's column at the joint `from` to the fit's at `to`. Its bits take precedence
    /// over a leg that has reached the same column.
    fn keep_point(&mut self, from: Joint, to: Joint) {
        let column = to.column % self.is_pinned.len();
        let given = self.original_column(from.column);
        let points = &mut self.fitted.points[column * given.points.len()..][..given.points.len()];
        if self.is_pinned[column] {
            self.agree &= points.iter().zip(given.points).all(|(a, b)| (a - b).abs() <= self.noise);
        }
        points.copy_from_slice(given.points);
        if !self.fitted.weights.is_empty() {
            for curve in 0..self.fitted.width {
                self.fitted.weights[column * self.fitted.width + curve] = given.weight(curve);
            }
        }
        self.is_pinned[column] = true;
    }

    /// Sets the fit's column next to the joint `to`, so that its derivative there is the original's at
    /// `from`. A column that is pinned already is only checked.
    fn keep_leg(&mut self, from: Joint, to: Joint, short_leg: f64) {
        // A derivative is the homogeneous leg times the degree, over the length of the span.
        let share = to.span_length / from.span_length * from.degree as f64 / to.degree as f64;
        let column = to.neighbour(1) % self.is_pinned.len();
        let joint = self.original_column(from.column);
        let next = self.original_column(from.neighbour(1));
        let aim = self.aim_of_empty_leg(from, short_leg);
        let is_rational = !self.fitted.weights.is_empty();
        let joint_column = to.column % self.is_pinned.len();
        for curve in 0..self.fitted.width {
            // Without weights of its own, the fit takes the derivative of the quotient.
            let mut weight = joint.weight(curve);
            if is_rational {
                weight += share * (next.weight(curve) - joint.weight(curve));
            }
            let along_leg =
                Aim { point: next.point(curve), share: share * (next.weight(curve) / weight) };
            let aim = aim.unwrap_or(along_leg);
            let index = column * self.fitted.width + curve;
            let start = joint_column * self.fitted.width + curve;
            for (c, (x, goal)) in joint.point(curve).iter().zip(aim.point).enumerate() {
                // The leg starts at the fit's own point, which differs from `x` across a closed jump.
                let value = self.fitted.points[start * joint.dim + c] - aim.share * (x - goal);
                let slot = &mut self.fitted.points[index * joint.dim + c];
                if self.is_pinned[column] {
                    self.agree &= (*slot - value).abs() <= self.noise;
                } else {
                    *slot = value;
                }
            }
            if is_rational && !self.is_pinned[column] {
                self.fitted.weights[index] = weight;
            }
        }
        self.is_pinned[column] = true;
    }

    /// If the leg of a single curve at `joint` has no length, its tangent points at the first control
    /// point that is further away. This gives a leg of the length `short_leg` in that direction.
    fn aim_of_empty_leg(&self, joint: Joint, short_leg: f64) -> Option<Aim<'a>> {
        if self.original.width > 1 {
            return None;
        }
        let point = |steps: usize| self.original_column(joint.neighbour(steps)).points;
        let reach = |steps: usize| distance(point(0), point(steps));
        let steps = (1..=joint.degree).find(|&steps| reach(steps) > self.noise)?;
        let share = (short_leg / reach(steps)).min(MOST_OF_THE_WAY);
        (steps > 1).then(|| Aim { point: point(steps), share })
    }
}
