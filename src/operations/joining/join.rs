//! One spline from many, the inverse of splitting.
//!
//! The pieces are first laid end to end with a jump at each joint. That is the original, from which
//! the bound is measured. The joints are then welded, and their knots removed as far as they can go.

use crate::basis::{Basis, Nesting, Run, clamped_knots, expand};
use crate::operations::bundle::{Approximation, BoundingBox, Bundle, DirectionView, Distance};
use crate::operations::common_knots::make_compatible;
use crate::operations::removal::{Goal, smooth};
use crate::storage::Storage;
use crate::storage::net::{Net, distance};
use crate::support::error::{Cause, Error, JoiningCause, Result};
use crate::support::options::Options;
use crate::support::{check, memory};

pub(crate) fn join(
    items: &[DirectionView<'_>],
    tolerance: f64,
    options: &Options,
) -> Result<Approximation<Storage>> {
    check::at_least("count", items.len(), 1)?;
    check::tolerance("tolerance", tolerance)?;
    let (first, direction) = (items[0].storage, items[0].direction);
    for (i, item) in items.iter().enumerate() {
        check::count("dim", item.storage.net().dim, first.net().dim)
            .and(check::count(
                "the number of directions",
                item.storage.basis_count(),
                first.basis_count(),
            ))
            .map_err(|error| error.at("item", i))?;
    }
    let (mut alike, exact) = (Vec::new(), &options.for_exact_steps());
    for across in (0..first.basis_count()).filter(|&across| across != direction) {
        let sides = memory::collect((0..items.len()).map(|i| DirectionView {
            storage: alike.get(i).unwrap_or(items[i].storage),
            direction: across,
        }))?;
        alike =
            make_compatible(&sides, Some(first.basis(across).domain()), exact, |storage| storage)?
                .result;
    }
    let items =
        memory::collect((0..items.len()).map(|i| DirectionView {
            storage: alike.get(i).unwrap_or(items[i].storage),
            direction,
        }))?;
    let (original, joints) = end_to_end(&items, options)?;
    let bounding_box = BoundingBox::of(&original)?;
    let welded = welded(&original, &joints, tolerance)?;
    let distance = Distance::between(&original, &welded, &bounding_box, options.cpu())?;
    let is_moved = joints.iter().any(|&column| {
        original.columns(column - 1..column) != original.columns(column..column + 1)
    });
    let (goal, floor) = (
        memory::collect(joints.iter().map(|&column| Run::new(original.knots[column], 0)))?,
        bounding_box.floor(),
    );
    if distance.largest() <= tolerance {
        let (joined, bound) =
            smooth(&original, (welded, distance), Goal::Only(&goal), tolerance, options)?;
        return items[0].approximation(&joined, bound, options);
    }
    if is_moved && distance.largest() > 2.0 * floor {
        let error = |&column: &usize| {
            distance.over(original.knots[column].next_down(), original.knots[column].next_up())
        };
        let joint = (0..joints.len())
            .max_by(|&a, &b| error(&joints[a]).total_cmp(&error(&joints[b])))
            .unwrap_or(0);
        return Err(Error::from(Cause::Tolerance { tolerance, reached: distance.largest() })
            .at("joint", joint));
    }
    // The tolerance is below rounding, and nothing else has changed.
    items[0].approximation(&welded, tolerance, options)
}

/// The pieces at one degree, each shifted and its weights scaled to follow the one before, and the
/// first column of each piece after the first.
fn end_to_end(items: &[DirectionView<'_>], options: &Options) -> Result<(Bundle, Vec<usize>)> {
    let degree = items.iter().fold(0, |degree, item| item.basis().degree.max(degree));
    let is_rational = items.iter().any(|item| item.storage.net().weights.is_some());
    let like = Net { weights: is_rational.then_some(&[]), ..items[0].storage.net() };
    let mut all = Bundle {
        degree,
        periodic: false,
        knots: Vec::new(),
        width: items[0].width(),
        dim: like.dim,
        points: Vec::new(),
        weights: Vec::new(),
    };
    let (mut joints, mut at) = (Vec::new(), items[0].basis().domain().0);
    for (i, item) in items.iter().enumerate() {
        let basis = item.basis();
        let knots = clamped_knots(degree, basis.domain(), expand(basis.interior_runs(degree)))?;
        let (target, columns) = (Basis::new(degree, &knots), all.knots.len());
        let values =
            (columns + target.point_count()).saturating_mul(all.width * like.values_per_point());
        check::size("the result", values, options.max_values)?;
        let piece = item.gather()?.refined(&Nesting::convex(basis, target), options.cpu())?;
        let shifted = target.shifted(at).map_err(|error| error.at("item", i))?;
        memory::extend(&mut joints, (i > 0).then_some(columns))?;
        memory::extend(&mut all.knots, shifted[..target.point_count()].iter().copied())?;
        memory::extend(&mut all.points, piece.points.iter().copied())?;
        if is_rational {
            let (net, to) = (
                piece.net(),
                all.weights.len().checked_sub(all.width).map(|last| all.weights[last]),
            );
            let scaled = |k: usize| {
                to.filter(|&to| to != net.weight(0))
                    .map_or(net.weight(k), |to| net.weight(k) / net.weight(0) * to)
            };
            memory::extend(&mut all.weights, (0..net.point_count()).map(scaled))?;
        }
        at = shifted[shifted.len() - 1];
    }
    memory::extend(&mut all.knots, expand([Run::new(at, degree + 1)]))?;
    all.net().check_result()?;
    Ok((all, joints))
}

/// `original` with the two columns at each joint made one, half way between them.
fn welded(original: &Bundle, joints: &[usize], tolerance: f64) -> Result<Bundle> {
    let (mut welded, width, dim) = (original.try_clone()?, original.width, original.dim);
    for (joint, &column) in joints.iter().enumerate() {
        let (end, start) =
            (original.columns(column - 1..column), original.columns(column..column + 1));
        let gap =
            (0..width).fold(0.0, |gap: f64, i| gap.max(distance(end.point(i), start.point(i))));
        if gap > tolerance {
            return Err(JoiningCause::Gap { joint, gap, tolerance }.into());
        }
        for (slot, x) in welded.points[(column - 1) * width * dim..].iter_mut().zip(start.points) {
            *slot -= (*slot - x) / 2.0;
        }
    }
    // At degree 0 the knot of a joint is simple, and only removal can tell whether it may go.
    if original.degree == 0 {
        return original.try_clone();
    }
    let kept = (0..original.knots.len()).filter(|column| joints.binary_search(column).is_err());
    welded.of_nodes(&memory::collect(kept.map(|column| (original.knots[column], column)))?)
}
