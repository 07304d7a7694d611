//! One spline from many, the inverse of splitting.
//!
//! The pieces are first laid end to end with a jump at each joint. That is the original, from which
//! the bound is measured. The joints are then welded, and their knots removed as far as they can go.

use super::weld::{End, copy_with, gap_between, knots_for_tangents};
use crate::basis::{Basis, Nesting, Run, clamped_knots, expand, unite};
use crate::operations::bundle::{Bundle, DirectionView, KnotColumn};
use crate::operations::common_knots::make_compatible;
use crate::operations::gate::{Approximation, Gate, Measured};
use crate::operations::removal::{Goal, Search};
use crate::storage::Storage;
use crate::storage::net::Net;
use crate::support::error::{Cause, JoiningCause, Result};
use crate::support::options::Options;
use crate::support::{check, memory};

/// Joins `items` in order, along their direction.
pub(crate) fn join(
    items: &[DirectionView<'_>],
    tolerance: f64,
    options: &Options,
) -> Result<Approximation<Storage>> {
    check::at_least("count", items.len(), 1)?;
    check::tolerance("tolerance", tolerance)?;
    check_alike(items)?;
    let compatible = compatible_across(items, options)?;
    let items = views(items, &compatible, items[0].direction)?;
    let Concatenation { bundle: original, joints } = Concatenation::end_to_end(&items, options)?;

    let gate = Gate::new(&original, tolerance, options)?;
    let added = knots_for_welds(&gate, &joints)?;
    let welded = gate.measure(welded(&gate, &joints, &added)?)?;
    if !gate.admits(&welded) {
        return release_unsmoothed(&gate, items[0], &welded, &joints);
    }
    let removable = unite(joints.iter().chain(&added).map(|&knot| Run::new(knot, 0)))?;
    let smoothed = smoothed(&gate, welded, Goal::Only(&removable))?;
    gate.release(items[0], &smoothed)
}

/// Refuses items that differ from the first in their dimension or their number of directions.
fn check_alike(items: &[DirectionView<'_>]) -> Result<()> {
    let first = items[0].storage;
    for (i, DirectionView { storage, .. }) in items.iter().enumerate() {
        check::count("dim", storage.net().dim, first.net().dim)
            .and(check::count(
                "the number of directions",
                storage.basis_count(),
                first.basis_count(),
            ))
            .map_err(|error| error.at("item", i))?;
    }
    Ok(())
}

/// The items, refined exactly to common knots in each of their other directions, on the domains of
/// the first. It is empty for curves, which have no other direction.
fn compatible_across(items: &[DirectionView<'_>], options: &Options) -> Result<Vec<Storage>> {
    let first = items[0];
    let exact = options.for_exact_steps();
    let mut compatible = Vec::new();
    for across in (0..first.storage.basis_count()).filter(|&across| across != first.direction) {
        let domain = first.storage.basis(across).domain();
        let sides = views(items, &compatible, across)?;
        compatible = make_compatible(&sides, Some(domain), &exact, |storage| storage)?.result;
    }
    Ok(compatible)
}

/// Views along `direction` of the splines `replaced`, or of those of `items` if there are none.
fn views<'a>(
    items: &[DirectionView<'a>],
    replaced: &'a [Storage],
    direction: usize,
) -> Result<Vec<DirectionView<'a>>> {
    let storages = (0..items.len()).map(|i| replaced.get(i).unwrap_or(items[i].storage));
    memory::collect(storages.map(|storage| DirectionView { storage, direction }))
}

/// Clamped pieces in one bundle, which may jump from each to the next.
struct Concatenation {
    bundle: Bundle,
    /// The knots at which the pieces after the first start.
    joints: Vec<f64>,
}

impl Concatenation {
    /// The items at one degree, each shifted and its weights scaled to follow the one before.
    fn end_to_end(items: &[DirectionView<'_>], options: &Options) -> Result<Self> {
        let degree = items.iter().map(|item| item.basis().degree).fold(0, usize::max);
        let is_rational = items.iter().any(|item| item.storage.net().weights.is_some());
        let mut all = Bundle {
            degree,
            periodic: false,
            knots: Vec::new(),
            width: items[0].width(),
            dim: items[0].storage.net().dim,
            points: Vec::new(),
            weights: Vec::new(),
        };
        let values_per_column = all.width * (all.dim + usize::from(is_rational));
        let mut joints = Vec::new();
        let mut end = items[0].basis().start();
        for (i, item) in items.iter().enumerate() {
            options.cancel.poll()?;
            let basis = item.basis();
            let knots = clamped_knots(degree, basis.domain(), expand(basis.interior_runs(degree)))?;
            let target = Basis::new(degree, &knots);
            let columns = all.knots.len() + target.point_count();
            let values = columns.saturating_mul(values_per_column);
            check::size("the result", values, options.max_values)?;
            let nesting = Nesting::convex(basis, target);
            let piece = item.gather()?.refined_cancellably(&nesting, options)?;
            let shifted = target.shifted(end).map_err(|error| error.at("item", i))?;
            if i > 0 {
                memory::push(&mut joints, end)?;
            }
            memory::extend(&mut all.knots, shifted[..target.point_count()].iter().copied())?;
            memory::extend(&mut all.points, piece.points.iter().copied())?;
            if is_rational {
                append_weights(&mut all, piece.net())?;
            }
            end = shifted[shifted.len() - 1];
        }
        memory::extend(&mut all.knots, expand([Run::new(end, degree + 1)]))?;
        all.net().check_result()?;
        Ok(Self { bundle: all, joints })
    }
}

/// Appends the weights of `piece`, scaled so that its first curve starts with the weight on which that
/// of `all` ends. A common factor does not change its shape.
fn append_weights(all: &mut Bundle, piece: Net<'_>) -> Result<()> {
    let own = piece.weight(0);
    let needed = all.weights.len().checked_sub(all.width).map_or(own, |last| all.weights[last]);
    let scaled = |weight: f64| if needed == own { weight } else { weight / own * needed };
    memory::extend(&mut all.weights, (0..piece.point_count()).map(|i| scaled(piece.weight(i))))
}

/// The largest distance across `joint`.
fn gap_at(pieces: &Bundle, joint: f64) -> f64 {
    gap_between(End::Before(joint).points(pieces), End::After(joint).points(pieces))
}

/// The knots that must be added so that welding keeps the tangents, if that is asked for. A gap that
/// is only rounding turns no tangent.
fn knots_for_welds(gate: &Gate<'_>, joints: &[f64]) -> Result<Vec<f64>> {
    if !gate.options().keep_tangents {
        return Ok(Vec::new());
    }
    let pieces = gate.original();
    let open = joints.iter().filter(|&&joint| gap_at(pieces, joint) > gate.bounding_box().floor());
    let ends = memory::collect(open.flat_map(|&joint| [End::Before(joint), End::After(joint)]))?;
    knots_for_tangents(pieces, &ends, gate)
}

/// The gate's original with the knots `added`, and with the two columns at each joint made one, half
/// way between them. A gap above the tolerance is an error.
fn welded(gate: &Gate<'_>, joints: &[f64], added: &[f64]) -> Result<Bundle> {
    let tolerance = gate.tolerance();
    let mut welded = copy_with(gate.original(), added, gate.options())?;
    let mut spare_columns = memory::with_capacity(joints.len())?;
    for (joint, &knot) in joints.iter().enumerate() {
        let gap = gap_at(gate.original(), knot);
        if gap > tolerance {
            return Err(JoiningCause::Gap { joint, gap, tolerance }.into());
        }
        // At degree 0 the knot of a joint is simple, and only removal can tell whether it may go.
        if welded.degree == 0 {
            continue;
        }
        let [before, after] = [End::Before(knot), End::After(knot)];
        let pairs = before.points(&welded).points.iter().zip(after.points(&welded).points);
        let middle = memory::collect(pairs.map(|(a, b)| a - (a - b) / 2.0))?;
        for end in [before, after] {
            end.move_to(&mut welded, &middle, gate);
        }
        spare_columns.push(after.column(&welded));
    }
    welded.net().check_result()?;
    let kept = (0..welded.knots.len()).filter(|node| spare_columns.binary_search(node).is_err());
    welded.of_nodes(&memory::collect(
        kept.map(|column| KnotColumn { knot: welded.knots[column], column }),
    )?)
}

/// `welded`, which the gate admits, with as few of the goal's knots as the search finds.
fn smoothed(gate: &Gate<'_>, welded: Measured, goal: Goal<'_>) -> Result<Measured> {
    let continuous;
    let mut guide = None;
    if gate.options().keep_tangents {
        continuous = welded.bundle().try_clone()?;
        guide = Some(Gate::new(&continuous, gate.tolerance(), gate.options())?);
    }
    let mut search = Search::from(gate, guide.as_ref().unwrap_or(gate), goal, welded);
    search.smooth_joints()?;
    Ok(search.into_best().ok_or(Cause::Internal)?)
}

/// Releases `welded`, which measures above the tolerance, if that is only because the tolerance is
/// below rounding. Otherwise the error names the joint that changes the shape most.
fn release_unsmoothed(
    gate: &Gate<'_>,
    view: DirectionView<'_>,
    welded: &Measured,
    joints: &[f64],
) -> Result<Approximation<Storage>> {
    let bound = welded.bound().excusing_rounding(gate.bounding_box(), gate.tolerance());
    if let Err(error) = bound.hold_to(gate.tolerance()) {
        let change = |i: usize| welded.distance().over(joints[i].next_down(), joints[i].next_up());
        let worst = (0..joints.len()).max_by(|&a, &b| change(a).total_cmp(&change(b)));
        return Err(error.at("joint", worst.unwrap_or(0)));
    }
    let joined = view.store(welded.bundle().basis(), welded.bundle().net(), gate.options())?;
    bound.release(joined, gate.tolerance())
}
