//! Which overlaps can become interfaces, and the intervals of the classes that they tie together.

use super::cuts::{Interval, Link};
use crate::basis::Span;
use crate::multipatch::classes::Member;
use crate::multipatch::matching::Rule;
use crate::multipatch::side_shape::SideShape;
use crate::multipatch::touching::{Overlap, SideSpline, Stretch, Touch};
use crate::operations::bundle::DirectionView;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::options::Options;

/// The links of each of `touches` whose two parts agree under a linear map of their parameters.
pub(super) fn of_linear_overlaps(
    touches: &[Touch],
    sides: &[SideSpline],
    members: &[Member],
    tolerance: f64,
    options: &Options,
) -> Result<Vec<Vec<Link>>> {
    let mut overlaps = Vec::new();
    for touch in touches {
        options.cancel.poll()?;
        let Some(overlap) = touch.overlap else { continue };
        let pair = touch.shapes.map(|index| &sides[index]);
        let first = shared_part(pair[0], 0, overlap, options)?;
        let second = shared_part(pair[1], 1, overlap, options)?;
        if first.agreement(&second, tolerance, Rule::Sewing, options)?.is_some() {
            let link = |stretch| {
                [0, 1].map(|which| interval(pair[which], which, stretch, members, tolerance))
            };
            memory::push(&mut overlaps, memory::collect(overlap.stretches().map(link))?)?;
        }
    }
    Ok(overlaps)
}

/// The part of `side` that is in `overlap`. `which` says whether it is the first side or the second.
fn shared_part(
    side: &SideSpline,
    which: usize,
    overlap: Overlap,
    options: &Options,
) -> Result<SideShape> {
    let exact = options.for_kernels();
    let mut part = None;
    for stretch in overlap.stretches() {
        let Span { start, end } = stretch.spans[which];
        let storage = part.as_ref().unwrap_or(&side.spline);
        part = Some(
            DirectionView { storage, direction: stretch.directions[which] }
                .trim(start, end, &exact)?,
        );
    }
    SideShape::of_spline(side.side, part.map_or_else(|| side.spline.try_clone(), Ok)?)
}

/// The interval of its class that `stretch` covers on `side`, which is its first or its second.
fn interval(
    side: &SideSpline,
    which: usize,
    stretch: Stretch,
    members: &[Member],
    tolerance: f64,
) -> Interval {
    let direction = stretch.directions[which];
    let patch_directions = side.directions() + 1;
    let member = members[side.side.patch * patch_directions + side.side.patch_direction(direction)];
    let Span { start, end } = stretch.spans[which];
    let parameters = if which == 1 && stretch.is_reversed { [end, start] } else { [start, end] };
    let ends = parameters.map(|x| member.fraction_at(x, side.spline.basis(direction)));
    let slack = (ends[1] - ends[0]).abs() * (tolerance / stretch.length);
    Interval { class: member.class, ends, slack }
}
