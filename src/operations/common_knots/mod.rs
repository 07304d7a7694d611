//! One degree and one knot vector for many splines.

mod moves;
mod within;

use crate::basis::{Basis, Nesting, Run, check_domain, clamped_knots, expand, multiplicity, unite};
use crate::operations::bundle::{Approximation, BoundingBox, Bundle, DirectionView, Distance};
use crate::storage::Storage;
use crate::support::error::{JoiningCause, Result};
use crate::support::options::{Ends, Options};
use crate::support::{check, memory};
use moves::Moves;

pub(crate) fn make_compatible<T>(
    items: &[DirectionView<'_>],
    domain: Option<(f64, f64)>,
    options: &Options,
    wrap: fn(Storage) -> T,
) -> Result<Approximation<Vec<T>>> {
    check::at_least("count", items.len(), 1)?;
    if let Some((start, end)) = domain {
        check_domain(start, end)?;
    }
    let on_domain = |item: &DirectionView<'_>| match domain {
        Some(domain) => mapped(item.gather()?, domain),
        None if item.basis().domain() == items[0].basis().domain() => item.gather(),
        None => Err(JoiningCause::OtherDomain {
            found: item.basis().domain(),
            needed: items[0].basis().domain(),
        }
        .into()),
    };
    let originals = memory::try_collect(
        items
            .iter()
            .enumerate()
            .map(|(i, item)| on_domain(item).map_err(|error| error.at("item", i))),
    )?;
    let moves = Moves::of(&originals, options.knot_tolerance)?;
    let moved = memory::try_collect(originals.iter().map(|bundle| moves.apply(bundle, options)))?;
    let sources = memory::collect(
        originals.iter().zip(&moved).map(|(original, moved)| moved.as_ref().unwrap_or(original)),
    )?;

    let degree = sources.iter().fold(0, |degree, bundle| bundle.degree.max(degree));
    let knots = common_knots(&sources, degree, options.ends)?;
    let common =
        Basis { degree, knots: &knots, periodic: sources.iter().all(|bundle| bundle.periodic) };
    common.validate()?;
    let values = items.iter().try_fold(0_usize, |sum, item| {
        item.measure(common.into(), usize::MAX).map(|values| sum.saturating_add(values))
    })?;
    check::size("the results", values, options.max_values)?;

    let mut error_bound = 0.0_f64;
    for (original, moved) in originals
        .iter()
        .zip(&moved)
        .filter_map(|(original, moved)| Some((original, moved.as_ref()?)))
    {
        let bounding_box = BoundingBox::of(original)?;
        let distance = Distance::between(original, moved, &bounding_box, options.cpu())?;
        error_bound = error_bound.max(distance.largest() + bounding_box.floor());
    }
    check::values("the change of shape", &[error_bound])?;
    let refined = sources
        .iter()
        .map(|source| source.refined(&Nesting::new(source.basis(), common), options.cpu()));
    let store = |item: &DirectionView<'_>, bundle: &Bundle| {
        item.store(bundle.basis(), bundle.net(), options)
    };
    if options.compatible_tolerance <= error_bound {
        let result =
            items.iter().zip(refined).map(|(item, bundle)| store(item, &bundle?).map(wrap));
        return Ok(Approximation { result: memory::try_collect(result)?, error_bound });
    }
    let mut alike = memory::try_collect(refined)?;
    let floor = alike.iter().try_fold(0.0_f64, |floor, bundle| {
        BoundingBox::of(bundle).map(|bounding_box| floor.max(bounding_box.floor()))
    })?;
    let (first, left) =
        (store(&items[0], &alike[0])?, options.compatible_tolerance - error_bound - floor);
    if let Some((fewer, bound)) = within::thinned(
        DirectionView { storage: &first, ..items[0] },
        &alike,
        left.max(0.0),
        options,
    )? {
        (alike, error_bound) =
            (fewer, options.compatible_tolerance.min(error_bound + floor + bound));
    }
    let result = items.iter().zip(&alike).map(|(item, bundle)| store(item, bundle).map(wrap));
    Ok(Approximation { result: memory::try_collect(result)?, error_bound })
}

/// `bundle` with its knots mapped affinely, so that its domain is `start..=end`.
fn mapped(mut bundle: Bundle, (start, end): (f64, f64)) -> Result<Bundle> {
    bundle.knots = bundle.basis().mapped((start, end))?;
    Ok(bundle)
}

/// The smallest vector of `degree` that contains every source.
fn common_knots(sources: &[&Bundle], degree: usize, ends: Ends) -> Result<Vec<f64>> {
    let bases = memory::collect(sources.iter().map(|bundle| bundle.basis()))?;
    let first = bases[0];
    let inside = expand(unite(bases.iter().flat_map(|basis| basis.interior_runs(degree)))?);
    let outside =
        |basis: &Basis<'_>| [0..basis.interior().start, basis.interior().end..basis.knots.len()];
    let same_ends = |basis: &Basis<'_>| {
        basis.degree == degree
            && outside(basis)
                .into_iter()
                .zip(outside(&first))
                .all(|(own, other)| basis.knots[own] == first.knots[other])
    };
    let start = first.domain().0;
    if ends == Ends::Keep && bases.iter().all(Basis::wraps) {
        let seam = bases.iter().fold(0, |seam, basis| {
            seam.max(multiplicity(basis.knots, start) + degree - basis.degree)
        });
        first.unwrap_alike(degree, &memory::collect(expand([Run::new(start, seam)]).chain(inside))?)
    } else if ends == Ends::Keep && bases.iter().all(|basis| !basis.wraps() && same_ends(basis)) {
        let [below, above] = outside(&first).map(|range| first.knots[range].iter().copied());
        memory::collect(below.chain(inside).chain(above))
    } else {
        clamped_knots(degree, first.domain(), inside)
    }
}
