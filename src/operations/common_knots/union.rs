//! The smallest basis that holds many splines exactly.

use crate::basis::{Basis, Run, clamped_knots, expand, multiplicity, unite};
use crate::operations::bundle::{Bundle, DirectionView};
use crate::support::error::Result;
use crate::support::options::{Ends, Options};
use crate::support::{check, memory};

/// A basis that owns its knots.
pub(super) struct CommonBasis {
    pub(super) degree: usize,
    pub(super) knots: Vec<f64>,
    pub(super) periodic: bool,
}

impl CommonBasis {
    pub(super) fn basis(&self) -> Basis<'_> {
        Basis { degree: self.degree, knots: &self.knots, periodic: self.periodic }
    }

    /// The union of the bases of `sources`, at their highest degree. It is periodic if they all are.
    pub(super) fn union_of(sources: &[&Bundle], ends: Ends) -> Result<Self> {
        let degree = sources.iter().map(|source| source.degree).fold(0, usize::max);
        let periodic = sources.iter().all(|source| source.periodic);
        Ok(Self { degree, knots: united_knots(sources, degree, ends)?, periodic })
    }

    /// The union for only `some` of the sources, at this one's degree and with ends that suit all.
    pub(super) fn for_only(&self, some: &[&Bundle]) -> Result<Self> {
        let ends = if self.basis().clamped() == [true; 2] { Ends::Clamped } else { Ends::Keep };
        Ok(Self { knots: united_knots(some, self.degree, ends)?, ..*self })
    }
}

/// The smallest vector of `degree` that holds every source. If `ends` allows, it wraps when they all do,
/// and keeps outer knots that they all share. Otherwise it is clamped.
pub(super) fn united_knots(sources: &[&Bundle], degree: usize, ends: Ends) -> Result<Vec<f64>> {
    let bases = || sources.iter().map(|source| source.basis());
    let first = sources[0].basis();
    let inside = expand(united_runs(sources.iter().copied(), degree)?);
    let shares_ends = |basis: Basis<'_>| {
        !basis.wraps() && basis.degree == degree && end_knots(basis) == end_knots(first)
    };
    if ends == Ends::Keep && bases().all(|basis| basis.wraps()) {
        let copies = bases().map(|basis| seam_run(basis, degree).multiplicity).fold(0, usize::max);
        let seam = Run::new(first.start(), copies);
        first.unwrap_alike(degree, &memory::collect(expand([seam]).chain(inside))?)
    } else if ends == Ends::Keep && bases().all(shares_ends) {
        let [below, above] = end_knots(first).map(|knots| knots.iter().copied());
        memory::collect(below.chain(inside).chain(above))
    } else {
        clamped_knots(degree, first.domain(), inside)
    }
}

/// Each interior knot of `bundles`, with the highest multiplicity that one of them needs at `degree`.
pub(super) fn united_runs<'a>(
    bundles: impl Iterator<Item = &'a Bundle>,
    degree: usize,
) -> Result<Vec<Run>> {
    let mut runs = Vec::new();
    for bundle in bundles {
        memory::extend(&mut runs, bundle.basis().interior_runs(degree))?;
    }
    unite(runs)
}

/// The seam knot of a basis that wraps, with the multiplicity that it needs at `degree`.
pub(super) fn seam_run(basis: Basis<'_>, degree: usize) -> Run {
    let seam = basis.start();
    Run::new(seam, multiplicity(basis.knots, seam) + degree - basis.degree)
}

/// The knots up to the start of the domain, and those from its end on.
fn end_knots(basis: Basis<'_>) -> [&[f64]; 2] {
    let interior = basis.interior();
    [&basis.knots[..interior.start], &basis.knots[interior.end..]]
}

/// Refuses a `basis` on which the items together would hold more values than the options allow.
pub(super) fn check_total_size(
    items: &[DirectionView<'_>],
    basis: Basis<'_>,
    options: &Options,
) -> Result<()> {
    let mut values = 0_usize;
    for item in items {
        values = values.saturating_add(item.checked_size(basis.into(), usize::MAX)?);
    }
    check::size("the results", values, options.max_values)?;
    Ok(())
}
