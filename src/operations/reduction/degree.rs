//! Degree reduction.

use super::check_tangents;
use crate::basis::{Basis, Run, expand, runs};
use crate::operations::bundle::{Approximation, BoundingBox, Bundle, DirectionView, Distance};
use crate::operations::fit::{Fitter, Keep, PARTS, Placement};
use crate::storage::Storage;
use crate::support::error::{FitCause, Result};
use crate::support::options::Options;
use crate::support::{check, memory};

impl DirectionView<'_> {
    pub(crate) fn reduce_degree(
        &self,
        lower_by: usize,
        tolerance: f64,
        options: &Options,
    ) -> Result<Approximation<Storage>> {
        check::tolerance("tolerance", tolerance)?;
        let source = self.basis();
        let degree = source
            .degree
            .checked_sub(lower_by)
            .ok_or(FitCause::DegreeLow { degree: source.degree, lower_by })?;
        let original = &self.gather()?;
        if lower_by == 0 {
            return self.approximation(original, 0.0, options);
        }
        check_tangents(degree, options)?;
        let bounding_box = &BoundingBox::of(original)?;
        let fitter = Fitter {
            original,
            bounding_box,
            keep: Keep::new(options.keep_tangents, tolerance),
            cpu: options.cpu(),
        };
        let fit = |basis: Basis<'_>, parts: usize| fitter.fit(basis, parts);
        let best = Placement::new(*self, degree, (tolerance, bounding_box.floor()), options, &fit)
            .search()?;
        if !source.wraps()
            && source.clamped() != [true; 2]
            && !options.keep_tangents
            && let Some((bundle, distance)) = unclamped(fitter, best.bundle.basis())?
                .filter(|fitted| fitted.1.largest() <= tolerance)
        {
            return self.approximation(&bundle, distance.largest(), options);
        }
        self.approximation(&best.bundle, best.bound, options)
    }
}

/// The fit on the knots of `clamped`, with the original's outer knots.
fn unclamped(fitter: Fitter<'_>, clamped: Basis<'_>) -> Result<Option<(Bundle, Distance)>> {
    let (source, order) = (fitter.original.basis(), clamped.degree + 1);
    let (interior, lower_by, mut knots) =
        (source.interior(), source.degree - clamped.degree, memory::copied(clamped.knots)?);
    lower_outwards(
        runs(&source.knots[..interior.start]).rev(),
        lower_by,
        knots[..order].iter_mut().rev(),
    );
    lower_outwards(
        runs(&source.knots[interior.end..]),
        lower_by,
        knots.iter_mut().rev().take(order).rev(),
    );
    fitter.fit(Basis::new(clamped.degree, &knots), PARTS)
}

/// Fills `out` from `runs`, both going away from the domain. If they run out, the last repeats.
fn lower_outwards<'k>(
    runs: impl Iterator<Item = Run>,
    lower_by: usize,
    out: impl Iterator<Item = &'k mut f64>,
) {
    let mut lowered = expand(
        runs.map(|run| Run::new(run.knot, run.multiplicity.saturating_sub(lower_by).max(1))),
    );
    let mut value = 0.0;
    for slot in out {
        value = lowered.next().unwrap_or(value);
        *slot = value;
    }
}
