//! Points and weights in NumPy's layout: an axis for each direction, and then the shape of a point.

use crate::arrays::{Input, Layout, array, doubles, shown};
use crate::call::{Object, build};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// A caller's points and weights.
pub struct Net<'py> {
    py: Python<'py>,
    directions: usize,
    points: Input<'py, f64>,
    weights: Option<Input<'py, f64>>,
}

impl<'py> Net<'py> {
    pub fn new(
        directions: usize,
        points: &Object<'py>,
        weights: Option<&Object<'py>>,
    ) -> PyResult<Self> {
        let (py, points) = (points.py(), doubles(points, directions)?);
        let Some(counts) = points.shape.get(..directions) else {
            let shape = shown(py, &points.shape)?;
            return Err(PyValueError::new_err(format!(
                "points has shape {shape}, but needs {directions} leading axes"
            )));
        };
        let weights = weights.map(|weights| doubles(weights, directions)).transpose()?;
        if let Some(weights) = weights.as_ref().filter(|weights| weights.shape != counts) {
            let (found, needed) = (shown(py, &weights.shape)?, shown(py, counts)?);
            return Err(PyValueError::new_err(format!(
                "weights has shape {found}, but must have {needed}"
            )));
        }
        Ok(Self { py, directions, points, weights })
    }

    pub fn counts(&self) -> &[usize] {
        &self.points.shape[..self.directions]
    }

    pub fn point_shape(&self) -> &[usize] {
        &self.points.shape[self.directions..]
    }

    pub fn get(&self) -> bsrefine::Net<'_> {
        let mut net = bsrefine::Net::new(self.point_shape().iter().product(), self.points.values());
        net.weights = self.weights.as_ref().map(Input::values);
        net
    }

    /// The library sees only the product of the counts, so it would miss swapped axes.
    pub fn check_counts(&self, counts: impl Iterator<Item = usize>) -> PyResult<()> {
        let counts: Vec<_> = counts.collect();
        if self.counts() == counts {
            return Ok(());
        }
        let (found, needed) = (shown(self.py, self.counts())?, shown(self.py, &counts)?);
        Err(PyValueError::new_err(format!(
            "points has {found} points, but the bases need {needed}"
        )))
    }

    /// A `Points` whose points have the shape of these.
    pub fn like(
        &self,
        counts: &[usize],
        points: Vec<f64>,
        weights: Option<Vec<f64>>,
    ) -> PyResult<Object<'py>> {
        build(self.py, "Points", arrays(self.py, &[], counts, self.point_shape(), points, weights)?)
    }
}

/// The arrays of a net, or of `lead` such nets.
pub fn arrays<'py>(
    py: Python<'py>,
    lead: &[usize],
    counts: &[usize],
    point_shape: &[usize],
    points: Vec<f64>,
    weights: Option<Vec<f64>>,
) -> PyResult<(Object<'py>, Option<Object<'py>>)> {
    let directions = lead.len()..lead.len() + counts.len();
    let shaped = |values, rest| {
        array(py, values, Layout { shape: &[lead, counts, rest], directions: directions.clone() })
    };
    Ok((shaped(points, point_shape)?, weights.map(|weights| shaped(weights, &[])).transpose()?))
}

/// Evaluates at sites whose last axis has one parameter for each of `directions`.
pub fn at_sites<'py>(
    parameters: &Object<'py>,
    directions: usize,
    derivatives: usize,
    point_shape: &[usize],
    evaluate: impl FnOnce(&[f64]) -> PyResult<Vec<f64>>,
) -> PyResult<Object<'py>> {
    let sites = doubles(parameters, 0)?;
    let site_shape = sites.rows("parameters", directions)?;
    let values = evaluate(&sites.to_vec()?)?;
    let rows: &[usize] = match derivatives {
        0 => &[],
        1 => &[1 + directions],
        _ => &[(directions + 1) * (directions + 2) / 2],
    };
    array(parameters.py(), values, Layout::plain(&[site_shape, rows, point_shape]))
}
