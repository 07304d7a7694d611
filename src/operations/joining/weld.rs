//! Moving a clamped end across a gap, with or without its tangent.

use crate::basis::{Run, count_below, count_to, expand, runs, unite};
use crate::operations::bundle::Bundle;
use crate::operations::gate::Gate;
use crate::storage::net::{Net, distance};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::options::Options;

/// A handle up to this many times the noise may fall below it when its span is halved.
const NEARLY_RETRACTED: f64 = 4.0;

/// The largest distance between corresponding points of two columns.
pub(super) fn gap_between(a: Net<'_>, b: Net<'_>) -> f64 {
    (0..a.point_count()).map(|i| distance(a.point(i), b.point(i))).fold(0.0, f64::max)
}

/// The end of a piece, at a knot of multiplicity degree + 1.
#[derive(Clone, Copy)]
pub(super) enum End {
    /// Of the piece that stops at this knot.
    Before(f64),
    /// Of the piece that starts at this knot.
    After(f64),
}

impl End {
    /// The column that lies on this end.
    pub(super) fn column(self, bundle: &Bundle) -> usize {
        match self {
            Self::Before(knot) => count_below(&bundle.knots, knot) - 1,
            Self::After(knot) => count_below(&bundle.knots, knot),
        }
    }

    /// The points on this end.
    pub(super) fn points(self, bundle: &Bundle) -> Net<'_> {
        let column = self.column(bundle);
        bundle.columns(column..column + 1)
    }

    /// The column that is `steps` away from this end, inside its piece.
    fn column_inside(self, bundle: &Bundle, steps: usize) -> usize {
        match self {
            Self::Before(_) => self.column(bundle) - steps,
            Self::After(_) => self.column(bundle) + steps,
        }
    }

    /// The distinct knots beyond this end, on the side of its piece, the nearest first.
    fn knots_inside(self, bundle: &Bundle) -> impl Iterator<Item = Run> {
        let knots = &bundle.knots[..];
        let (below, above): (&[f64], &[f64]) = match self {
            Self::Before(knot) => (&knots[..count_below(knots, knot)], &[]),
            Self::After(knot) => (&[], &knots[count_to(knots, knot)..]),
        };
        runs(below).rev().chain(runs(above))
    }

    /// How many columns away the next joint is: the degree, and one more for each knot before it.
    /// Counting stops beyond twice the degree, where the two tangents cannot meet.
    fn steps_to_joint(self, bundle: &Bundle) -> usize {
        let degree = bundle.degree;
        let mut steps = degree;
        for run in self.knots_inside(bundle) {
            if run.multiplicity >= degree || steps > 2 * degree {
                break;
            }
            steps += run.multiplicity;
        }
        steps
    }

    /// The knots to insert so that this end's tangent has columns of its own, which the tangent at the
    /// next joint does not need. They are copies of the middle of the end span. There are none, unless
    /// the degree is 2 or a handle is retracted.
    fn knots_for_tangent(self, bundle: &Bundle, noise: f64) -> Option<Run> {
        let degree = bundle.degree;
        let (Self::Before(end_knot) | Self::After(end_knot)) = self;
        let next_knot = self.knots_inside(bundle).next()?.knot;
        let middle = end_knot.midpoint(next_knot);
        if degree < 2 || middle == end_knot || middle == next_knot {
            return None;
        }
        let steps_to_joint = self.steps_to_joint(bundle);
        let from_end = |steps| self.column_inside(bundle, steps);
        let from_joint = |steps| self.column_inside(bundle, steps_to_joint - steps);
        // Halving the span shortens its legs, so one that is nearly retracted counts as retracted.
        let short = NEARLY_RETRACTED * noise;
        let end_reach = steps_to_tangent(bundle, short, from_end).unwrap_or(degree);
        let joint_reach = steps_to_tangent(bundle, short, from_joint).unwrap_or(degree);
        let tangents_share_a_column = end_reach + joint_reach >= steps_to_joint;
        // With a retracted handle, the far half becomes a Bézier piece of its own, which no move reaches.
        let copies = if end_reach == 1 && joint_reach == 1 { 1 } else { degree };
        tangents_share_a_column.then_some(Run::new(middle, copies))
    }

    /// Moves this end to the coordinates `target`. If the gate's options keep tangents, the
    /// columns that give the tangent move by as much. Below degree 2 the next column is another corner, and stays.
    pub(super) fn move_to(self, bundle: &mut Bundle, target: &[f64], gate: &Gate<'_>) {
        let floor = gate.bounding_box().floor();
        let own = self.column(bundle) * target.len();
        if gate.options().keep_tangents && bundle.degree >= 2 {
            let moved = steps_to_tangent(bundle, floor, |steps| self.column_inside(bundle, steps));
            for steps in 1..=moved.unwrap_or(1) {
                let next = self.column_inside(bundle, steps) * target.len();
                for (i, x) in target.iter().enumerate() {
                    let point = bundle.points[next + i];
                    let end = bundle.points[own + i];
                    // A retracted handle stays exactly so.
                    bundle.points[next + i] = if point == end { *x } else { point + (x - end) };
                }
            }
        }
        bundle.points[own..][..target.len()].copy_from_slice(target);
    }
}

/// How many steps from a joint the column lies that gives its tangent: 1, or more past a retracted
/// handle, which is one no longer than `short`. `column` gives the column that is so many steps from the joint.
/// `None` if the whole span is that short.
fn steps_to_tangent(bundle: &Bundle, short: f64, column: impl Fn(usize) -> usize) -> Option<usize> {
    let points = |steps: usize| bundle.columns(column(steps)..column(steps) + 1);
    (1..=bundle.degree).find(|&steps| gap_between(points(steps), points(0)) > short)
}

/// The sorted knots that `bundle` needs before `ends` can move and keep their tangents.
pub(super) fn knots_for_tangents(
    bundle: &Bundle,
    ends: &[End],
    gate: &Gate<'_>,
) -> Result<Vec<f64>> {
    let noise = gate.bounding_box().noise();
    memory::collect(expand(unite(
        ends.iter().filter_map(|end| end.knots_for_tangent(bundle, noise)),
    )?))
}

/// A copy of `bundle` with `knots` inserted, of which there are usually none.
pub(super) fn copy_with(bundle: &Bundle, knots: &[f64], options: &Options) -> Result<Bundle> {
    if knots.is_empty() {
        return bundle.try_clone();
    }
    bundle.inserted(knots, options)
}
