//! Least squares on a grid of points of the rational spline, one direction after another.

use super::Targets;
use crate::basis::Basis;
use crate::kernel::combine::{self, Layout};
use crate::kernel::evaluate::basis_functions;
use crate::kernel::rows::Rows;
use crate::operations::bundle::{BoundingBox, Bundle, DirectionView};
use crate::operations::fit::{Fitter, Keep};
use crate::storage::Storage;
use crate::storage::net::Net;
use crate::support::error::Result;
use crate::support::limits::MAX_ORDER;
use crate::support::options::Options;
use crate::support::{check, memory};
use std::f64::consts::PI;

/// The polynomial spline on `targets` that is nearest to `spline`, if there is a valid one.
pub(super) fn fit(
    spline: &Storage,
    targets: &Targets<'_>,
    keep: Keep,
    options: &Options,
) -> Result<Option<Storage>> {
    let fitted = || {
        targets.iter().enumerate().filter_map(|(direction, target)| Some((direction, (*target)?)))
    };
    if fitted().any(|(_, target)| target.validate().is_err()) {
        return Ok(None);
    }
    let sites = memory::try_collect(
        fitted().map(|(direction, target)| sites(spline.basis(direction), target)),
    )?;
    let (mut grid, free) = (spline.try_clone()?, &options.for_kernels());
    for ((direction, _), sites) in fitted().zip(&sites) {
        let along = DirectionView { storage: &grid, direction };
        let values = sites.len().saturating_mul(along.width() * (spline.net().dim + 1));
        check::size("the samples", values, options.max_values.saturating_mul(MAX_ORDER))?;
        // A constant on each unit interval holds the samples in the shape of a spline.
        let units = memory::collect((0..=sites.len()).map(|i| i as f64))?;
        let (source, rows) = (along.gather()?, Functions::at(along.basis(), sites)?);
        let mut samples = Bundle::blank(Basis::new(0, &units), source.width, source.net())?;
        let layout = Layout { lines: 1, length: source.basis().point_count(), inner: source.width };
        combine::apply(
            options.cpu(),
            &rows.rows(),
            layout,
            &source.net(),
            &mut samples.as_output(),
        );
        grid = along.store(samples.basis(), samples.net(), free)?;
    }
    let bounding_box = &BoundingBox::of_net(spline.net())?;
    for ((direction, target), sites) in fitted().zip(&sites) {
        let along = DirectionView { storage: &grid, direction };
        let mut samples = along.gather()?;
        samples.weights.clear();
        let (source, goals) =
            (DirectionView { storage: spline, direction }, Net::new(samples.dim, &samples.points));
        // Pins need the ends, and with only one direction to fit, the tangents too.
        let ends = if fitted().count() == 1 {
            source.gather()?.clamped(options.cpu())?
        } else {
            samples.chord(target.domain())?
        };
        let fitter = Fitter { original: &ends, bounding_box, keep, cpu: options.cpu() };
        let Some(bundle) = fitter.solve(target, Functions::at(target, sites)?.rows(), goals)?
        else {
            return Ok(None);
        };
        grid = along.store(target, bundle.net(), free)?;
    }
    Ok(Some(grid))
}

impl Bundle {
    /// The straight lines on `domain` from the first column to the last.
    fn chord(&self, (start, end): (f64, f64)) -> Result<Self> {
        self.pick(Basis::new(1, &[start, start, end, end]), |i| {
            i * (self.basis().point_count() - 1)
        })
    }
}

/// The ends of the domain, and Chebyshev's nodes in each span that the two bases have in common.
fn sites(source: Basis<'_>, target: Basis<'_>) -> Result<Vec<f64>> {
    let ((start, end), count) = (source.domain(), target.degree + 3);
    let breaks = super::bound::breaks(source, target, 1)?;
    let inside = breaks.windows(2).flat_map(|ends| {
        let (low, high) = (ends[0], ends[1]);
        (0..count).map(move |i| {
            (low + (high - low) * (0.5 - 0.5 * (PI * (i as f64 + 0.5) / count as f64).cos()))
                .min(high.next_down())
        })
    });
    memory::collect([start].into_iter().chain(inside).chain([end]))
}

/// The values of the basis functions at rising sites.
struct Functions {
    taps: usize,
    first: Vec<i64>,
    entries: Vec<f64>,
}

impl Functions {
    fn at(basis: Basis<'_>, sites: &[f64]) -> Result<Self> {
        let (taps, mut row) = (basis.degree + 1, [0.0; MAX_ORDER]);
        let first = memory::collect(sites.iter().map(|&x| (basis.span(x) - basis.degree) as i64))?;
        let mut entries = memory::filled(taps * sites.len(), 0.0)?;
        for (j, &x) in sites.iter().enumerate() {
            basis_functions(basis, first[j] as usize + basis.degree, x, 0, &mut row);
            (0..taps).for_each(|k| entries[k * sites.len() + j] = row[k]);
        }
        Ok(Self { taps, first, entries })
    }

    fn rows(&self) -> Rows<'_> {
        Rows {
            taps: self.taps,
            first: &self.first,
            entries: &self.entries,
            stride: self.first.len(),
        }
    }
}
