//! One degree and one knot vector for many splines.
//!
//! By default that is the union of their knots. A knot tolerance first merges knots that are close. A
//! distance asks for fewer knots still, and limits every change of shape, the merging included.

mod merging;
mod side_by_side;
mod union;
mod within;

use crate::basis::{Nesting, check_domain};
use crate::operations::bundle::{Bundle, DirectionView};
use crate::operations::gate::{Approximation, Bound};
use crate::storage::Storage;
use crate::support::error::{JoiningCause, Result};
use crate::support::options::Options;
use crate::support::{check, memory};
use merging::Merged;
use union::{CommonBasis, check_total_size};

/// Brings `items` to one basis along their direction, after mapping each onto `domain` if one is given.
/// `wrap` makes a curve or a patch of each result.
pub(crate) fn make_compatible<T>(
    items: &[DirectionView<'_>],
    domain: Option<(f64, f64)>,
    options: &Options,
    wrap: fn(Storage) -> T,
) -> Result<Approximation<Vec<T>>> {
    check::at_least("count", items.len(), 1)?;
    let originals = on_one_domain(items, domain)?;
    let has_distance = options.compatible_tolerance > 0.0;
    let tolerance = if has_distance { options.compatible_tolerance } else { f64::INFINITY };

    let mut merged = Merged::close_knots(&originals, options)?;
    if !merged.bound.is_within(tolerance) {
        merged = Merged::nothing();
    }
    check::values("the change of shape", &[merged.bound.value()])?;
    let sources = merged.sources(&originals)?;
    let union = CommonBasis::union_of(&sources, options.ends)?;
    union.basis().validate()?;

    let store = |item: &DirectionView<'_>, bundle: &Bundle| {
        item.store(bundle.basis(), bundle.net(), options).map(wrap)
    };
    let mut results = memory::with_capacity(items.len())?;
    if has_distance && let Some(fits) = within::fewer_knots(items, &originals, &union, options)? {
        check_total_size(items, fits[0].bundle.basis(), options)?;
        let mut bound = Bound::exact();
        for (item, fit) in items.iter().zip(fits) {
            results.push(store(item, &fit.bundle)?);
            bound = bound.max(fit.bound);
        }
        return bound.release(results, tolerance);
    }
    check_total_size(items, union.basis(), options)?;
    for (item, source) in items.iter().zip(sources) {
        options.cancel.poll()?;
        let nesting = Nesting::new(source.basis(), union.basis());
        results.push(store(item, &source.refined_cancellably(&nesting, options)?)?);
    }
    merged.bound.release(results, tolerance)
}

/// The bundle of each item, with its knots mapped linearly onto `domain`. If none is given, all must
/// have the domain of the first.
fn on_one_domain(items: &[DirectionView<'_>], domain: Option<(f64, f64)>) -> Result<Vec<Bundle>> {
    if let Some((start, end)) = domain {
        check_domain(start, end)?;
    }
    let needed = items[0].basis().domain();
    let on_domain = |item: &DirectionView<'_>| -> Result<Bundle> {
        let found = item.basis().domain();
        match domain {
            Some(domain) => Ok(Bundle { knots: item.basis().mapped(domain)?, ..item.gather()? }),
            None if found == needed => item.gather(),
            None => Err(JoiningCause::OtherDomain { found, needed }.into()),
        }
    };
    let numbered = items.iter().enumerate();
    memory::try_collect(numbered.map(|(i, item)| on_domain(item).map_err(|e| e.at("item", i))))
}
