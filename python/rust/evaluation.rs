//! Evaluation at many sites, in portions so that Ctrl-C can stop it.

use crate::arrays::{Layout, array, doubles};
use crate::call::{Object, run};
use crate::interrupt::{Watch, run_watched};
use bsrefine::{Basis, Result};
use pyo3::prelude::*;

/// The multiplications in one portion: some hundredths of a second.
const PORTION_WORK: usize = 1 << 25;

/// The most values that the library puts in one result.
const MOST_VALUES: usize = 1 << 30;

/// The size of an evaluation at one site.
#[derive(Clone, Copy)]
pub struct SiteSize {
    parameters: usize,
    /// The point and its derivatives.
    rows: usize,
    values: usize,
    /// Roughly, the multiplications.
    work: usize,
}

impl SiteSize {
    /// The size for a spline on `bases` with `dim` coordinates, and derivatives up to that order.
    pub fn new<'a>(bases: impl Iterator<Item = Basis<'a>>, dim: usize, derivatives: usize) -> Self {
        let mut parameters = 0;
        let mut basis_work = 0;
        let mut points_in_reach = 1;
        for basis in bases {
            parameters += 1;
            basis_work += basis.degree.pow(2);
            points_in_reach *= basis.degree + 1;
        }
        let rows = match derivatives {
            _ if parameters == 1 => derivatives.saturating_add(1),
            0 => 1,
            1 => 1 + parameters,
            _ => (parameters + 1) * (parameters + 2) / 2,
        };
        let row_work = dim.saturating_mul(points_in_reach).saturating_add(basis_work);
        let work = rows.saturating_mul(row_work).max(1);
        Self { parameters, rows, values: rows.saturating_mul(dim), work }
    }
}

/// Evaluates a curve at `parameters`, of any shape.
pub fn at_parameters<'py>(
    parameters: &Object<'py>,
    size: SiteSize,
    point_shape: &[usize],
    evaluate: impl Fn(&[f64]) -> Result<Vec<f64>> + Sync,
) -> PyResult<Object<'py>> {
    let sites = doubles(parameters, 0)?;
    shaped_values(parameters.py(), &sites.to_vec()?, &sites.shape, size, point_shape, evaluate)
}

/// Evaluates at sites whose last axis has one parameter for each direction.
pub fn at_sites<'py>(
    parameters: &Object<'py>,
    size: SiteSize,
    point_shape: &[usize],
    evaluate: impl Fn(&[f64]) -> Result<Vec<f64>> + Sync,
) -> PyResult<Object<'py>> {
    let sites = doubles(parameters, 0)?;
    let site_shape = sites.rows("parameters", size.parameters)?;
    shaped_values(parameters.py(), &sites.to_vec()?, site_shape, size, point_shape, evaluate)
}

/// The values at `sites`, with the axes of the sites, of any derivatives, and of a point.
fn shaped_values<'py>(
    py: Python<'py>,
    sites: &[f64],
    site_shape: &[usize],
    size: SiteSize,
    point_shape: &[usize],
    evaluate: impl Fn(&[f64]) -> Result<Vec<f64>> + Sync,
) -> PyResult<Object<'py>> {
    let work = (sites.len() / size.parameters).saturating_mul(size.work);
    let values = if work <= PORTION_WORK {
        run(py, work, || evaluate(sites))?
    } else {
        run_watched(py, None, |_, watch| in_portions(sites, size, watch, &evaluate))?
    };
    let rows: &[usize] = if size.rows > 1 { &[size.rows] } else { &[] };
    array(py, values, Layout::plain(&[site_shape, rows, point_shape]))
}

/// The values at `sites`, or only the first of them if `watch` has an exception to raise.
///
/// Whatever must be refused goes to the library whole, so that its message counts from the first site.
fn in_portions(
    sites: &[f64],
    size: SiteSize,
    watch: &Watch,
    evaluate: impl Fn(&[f64]) -> Result<Vec<f64>>,
) -> Result<Vec<f64>> {
    let value_count = (sites.len() / size.parameters).saturating_mul(size.values);
    let mut values = Vec::new();
    if value_count > MOST_VALUES || values.try_reserve_exact(value_count).is_err() {
        return evaluate(sites);
    }
    for portion in sites.chunks(PORTION_WORK.div_ceil(size.work) * size.parameters) {
        if watch.should_stop() {
            break;
        }
        match evaluate(portion) {
            Ok(found) => values.extend_from_slice(&found),
            Err(_) => return evaluate(sites),
        }
    }
    Ok(values)
}
