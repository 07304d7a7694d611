//! As few common knots as a distance allows.
//!
//! On their exact common knots the splines form one bundle, which is simplified. Knots that suit one
//! spline each need not suit all, so fresh ones are then placed by the error, and the fewer win.

use crate::basis::Basis;
use crate::operations::bundle::{BoundingBox, Bundle, DirectionView};
use crate::operations::fit::{Fitter, Keep, Placement};
use crate::operations::removal::{Goal, coarsen};
use crate::storage::net::Net;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::options::Options;

/// `alike`, which share one basis, on fewer knots within `tolerance`, and the bound. `along` is the
/// first of them as it is stored.
pub(super) fn thinned(
    along: DirectionView<'_>,
    alike: &[Bundle],
    tolerance: f64,
    options: &Options,
) -> Result<Option<(Vec<Bundle>, f64)>> {
    let all = side_by_side(alike)?;
    let Some((mut best, mut bound)) = coarsen(&all, Goal::All, tolerance, options)? else {
        return Ok(None);
    };
    let bounding_box = &BoundingBox::of(&all)?;
    let fitter = Fitter {
        original: &all,
        bounding_box,
        keep: Keep::new(options.keep_tangents, tolerance),
        cpu: options.cpu(),
    };
    let fit = |basis: Basis<'_>, parts: usize| fitter.fit(basis, parts);
    let placement =
        Placement::new(along, all.degree, (tolerance, bounding_box.floor()), options, &fit);
    if let Some(placed) = placement
        .improve(best.basis())?
        .filter(|placed| placed.bundle.knots.len() < best.knots.len())
    {
        (best, bound) = (placed.bundle, placed.bound);
    }
    let (mut from, count, diameter) = (0, best.basis().point_count(), best.net().diameter());
    let mut slack = 0.0_f64;
    let parts = memory::try_collect(alike.iter().map(|like| {
        let mut part = Bundle::blank(best.basis(), like.width, like.net())?;
        for i in 0..count * like.width {
            let at = i / like.width * best.width + from + i % like.width;
            part.points[i * like.dim..][..like.dim]
                .copy_from_slice(&best.net().point(at)[..like.dim]);
            match part.weights.get_mut(i) {
                Some(weight) => *weight = best.weights[at],
                // A polynomial spline drops weights that are 1 to rounding.
                None => slack = slack.max(4.0 * (best.net().weight(at) - 1.0).abs() * diameter),
            }
        }
        from += like.width;
        Ok(part)
    }))?;
    Ok((bound + slack <= tolerance).then_some((parts, bound + slack)))
}

/// One bundle of all the curves. Missing coordinates are 0, and missing weights 1.
fn side_by_side(alike: &[Bundle]) -> Result<Bundle> {
    let dim = alike.iter().fold(0, |dim, bundle| bundle.dim.max(dim));
    let like = Net {
        dim,
        points: &[],
        weights: alike.iter().any(|bundle| !bundle.weights.is_empty()).then_some(&[]),
    };
    let mut all =
        Bundle::blank(alike[0].basis(), alike.iter().map(|bundle| bundle.width).sum(), like)?;
    all.points.fill(0.0);
    let columns = (0..alike[0].basis().point_count())
        .flat_map(|column| alike.iter().map(move |bundle| bundle.columns(column..column + 1)));
    for (at, (column, i)) in
        columns.flat_map(|column| (0..column.point_count()).map(move |i| (column, i))).enumerate()
    {
        all.points[at * dim..][..column.dim].copy_from_slice(column.point(i));
        all.weights.get_mut(at).into_iter().for_each(|weight| *weight = column.weight(i));
    }
    Ok(all)
}
