//! Least squares on a grid of points of the rational spline, one direction after another.
//!
//! The grid is kept in the shape of a spline: a sampled direction has degree 0, and one unit interval
//! for each site.

use crate::basis::Basis;
use crate::kernel::combine::{self, Layout};
use crate::kernel::evaluate::basis_functions;
use crate::kernel::rows::Rows;
use crate::operations::bundle::{BoundingBox, Bundle, DirectionView};
use crate::operations::fit::{Keep, Problem};
use crate::operations::gate::common_breaks;
use crate::storage::Storage;
use crate::storage::net::Net;
use crate::support::error::Result;
use crate::support::limits::MAX_ORDER;
use crate::support::options::Options;
use crate::support::{check, memory};
use std::f64::consts::PI;

/// A span has this many more sites than a polynomial of the fit has coefficients, so that the fit sees
/// the leading terms of its error.
const SPARE_SITES: usize = 2;

/// The new basis of one direction.
#[derive(Clone, Copy)]
pub(super) struct NewBasis<'a> {
    pub(super) direction: usize,
    pub(super) basis: Basis<'a>,
}

/// Polynomial fits to one rational spline.
pub(super) struct SampleFit<'a> {
    pub(super) spline: &'a Storage,
    pub(super) bounding_box: &'a BoundingBox,
    pub(super) keep: Keep,
    pub(super) options: &'a Options,
}

impl SampleFit<'_> {
    /// The nearest polynomial spline on `targets`, if there is a valid one. Other directions stay.
    pub(super) fn on(&self, targets: &[NewBasis<'_>]) -> Result<Option<Storage>> {
        if targets.iter().any(|target| target.basis.validate().is_err()) {
            return Ok(None);
        }
        let sites_for =
            |target: &NewBasis<'_>| sites(self.spline.basis(target.direction), target.basis);
        let sites = memory::try_collect(targets.iter().map(sites_for))?;
        let mut grid = self.spline.try_clone()?;
        for (target, sites) in targets.iter().zip(&sites) {
            grid =
                self.sampled(DirectionView { storage: &grid, direction: target.direction }, sites)?;
        }

        for (target, sites) in targets.iter().zip(&sites) {
            let view = DirectionView { storage: &grid, direction: target.direction };
            let mut samples = view.gather()?;
            samples.weights.clear();
            // The spline's own rows give ends and tangents. A grid in several directions has only ends.
            let pinned_to = if targets.len() == 1 {
                DirectionView { storage: self.spline, ..view }
                    .gather()?
                    .clamped(self.options.cpu())?
            } else {
                chords(&samples, target.basis)?
            };
            let functions = Functions::at(target.basis, sites, self.options)?;
            let problem = Problem {
                basis: target.basis,
                rows: functions.rows(),
                goals: Net::new(samples.dim, &samples.points),
                pinned_to: &pinned_to,
                keep: self.keep,
                bounding_box: self.bounding_box,
            };
            let Some(fitted) = problem.solve(self.options)? else { return Ok(None) };
            grid = view.store(target.basis, fitted.net(), &self.options.for_kernels())?;
        }
        Ok(Some(grid))
    }

    /// The spline of `view`, with its values at `sites` in place of its columns.
    fn sampled(&self, view: DirectionView<'_>, sites: &[f64]) -> Result<Storage> {
        let values = sites.len().saturating_mul(view.width() * (self.spline.net().dim + 1));
        check::size("the samples", values, self.options.max_values.saturating_mul(MAX_ORDER))?;
        let source = view.gather()?;
        let functions = Functions::at(view.basis(), sites, self.options)?;
        let units = memory::collect((0..=sites.len()).map(|i| i as f64))?;
        let mut samples = Bundle::blank(Basis::new(0, &units), source.width, source.net())?;
        let layout = Layout { lines: 1, length: source.basis().point_count(), inner: source.width };
        samples.write_in_blocks(functions.taps, self.options, |block, out| {
            let rows = functions.rows().slice(block);
            combine::apply(self.options.cpu(), &rows, layout, &source.net(), out);
        })?;
        view.store(samples.basis(), samples.net(), &self.options.for_kernels())
    }
}

/// The straight lines, on the domain of `basis`, from the first column of `samples` to the last.
fn chords(samples: &Bundle, basis: Basis<'_>) -> Result<Bundle> {
    let (start, end) = basis.domain();
    let last = samples.basis().point_count() - 1;
    samples.pick(Basis::new(1, &[start, start, end, end]), |i| i * last)
}

/// The ends of the domain, and Chebyshev's nodes in each span that the two bases have in common.
fn sites(source: Basis<'_>, target: Basis<'_>) -> Result<Vec<f64>> {
    let (start, end) = source.domain();
    let count = target.degree + 1 + SPARE_SITES;
    let node = |i: usize| 0.5 - 0.5 * (PI * (i as f64 + 0.5) / count as f64).cos();
    let fractions = memory::collect((0..count).map(node))?;
    let breaks = common_breaks(source, target, 1)?;
    let mut sites = memory::with_capacity((breaks.len() - 1) * count + 2)?;
    sites.push(start);
    for span in breaks.windows(2) {
        for fraction in &fractions {
            // A site that rounded onto the end would belong to the next span.
            sites.push((span[0] + (span[1] - span[0]) * fraction).min(span[1].next_down()));
        }
    }
    sites.push(end);
    Ok(sites)
}

/// The values of the basis functions at rising sites.
struct Functions {
    /// How many functions are not zero at a site.
    taps: usize,
    /// The first of those at each site.
    first: Vec<i64>,
    /// The value of the first at every site, then that of the second, and so on.
    entries: Vec<f64>,
}

impl Functions {
    /// Evaluates the functions of `basis` at `sites`.
    fn at(basis: Basis<'_>, sites: &[f64], options: &Options) -> Result<Self> {
        let taps = basis.degree + 1;
        let mut first = memory::with_capacity(sites.len())?;
        let mut entries = memory::filled(taps * sites.len(), 0.0)?;
        let mut values = [0.0; MAX_ORDER];
        let mut pacer = options.cancel.pacer();
        for (j, &site) in sites.iter().enumerate() {
            let span = basis.span(site);
            first.push((span - basis.degree) as i64);
            basis_functions(basis, span, site, 0, &mut values);
            for (k, &value) in values[..taps].iter().enumerate() {
                entries[k * sites.len() + j] = value;
            }
            pacer.advance(taps * taps)?;
        }
        Ok(Self { taps, first, entries })
    }

    /// The values as a matrix with a row for each site.
    fn rows(&self) -> Rows<'_> {
        Rows {
            taps: self.taps,
            first: &self.first,
            entries: &self.entries,
            stride: self.first.len(),
        }
    }
}
