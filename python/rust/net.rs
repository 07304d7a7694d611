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
    /// A private copy of the arrays, for a call that makes a spline of them. The library checks a net
    /// before it stores it, and another thread must not get a NaN in between.
    pub fn copied(
        directions: usize,
        points: &Object<'py>,
        weights: Option<&Object<'py>>,
    ) -> PyResult<Self> {
        let mut net = Self::in_place(directions, points, weights)?;
        net.points.take_copy()?;
        if let Some(weights) = &mut net.weights {
            weights.take_copy()?;
        }
        Ok(net)
    }

    /// The caller's own arrays, for a call that only computes other arrays from them.
    pub fn in_place(
        directions: usize,
        points: &Object<'py>,
        weights: Option<&Object<'py>>,
    ) -> PyResult<Self> {
        let py = points.py();
        let points = doubles(points, directions)?;
        let Some(counts) = points.shape.get(..directions) else {
            let shape = shown(py, &points.shape)?;
            return Err(PyValueError::new_err(format!(
                "points has shape {shape}, but needs {directions} leading axes"
            )));
        };
        let weights = weights.map(|weights| doubles(weights, directions)).transpose()?;
        if let Some(weights) = weights.as_ref().filter(|weights| weights.shape != counts) {
            let found = shown(py, &weights.shape)?;
            let needed = shown(py, counts)?;
            return Err(PyValueError::new_err(format!(
                "weights has shape {found}, but must have {needed}"
            )));
        }
        Ok(Self { py, directions, points, weights })
    }

    /// The number of points in each direction.
    pub fn counts(&self) -> &[usize] {
        &self.points.shape[..self.directions]
    }

    /// The shape of one point.
    pub fn point_shape(&self) -> &[usize] {
        &self.points.shape[self.directions..]
    }

    /// The net as the library takes it.
    pub fn get(&self) -> bsrefine::Net<'_> {
        let mut net = bsrefine::Net::new(self.point_shape().iter().product(), self.points.values());
        net.weights = self.weights.as_ref().map(Input::values);
        net
    }

    /// Checks each direction's count. The library sees only the product of the counts, so it would miss swapped axes.
    pub fn check_counts(&self, counts: impl Iterator<Item = usize>) -> PyResult<()> {
        let counts: Vec<_> = counts.collect();
        if self.counts() == counts {
            return Ok(());
        }
        let found = shown(self.py, self.counts())?;
        let needed = shown(self.py, &counts)?;
        Err(PyValueError::new_err(format!(
            "points has {found} points, but the bases need {needed}"
        )))
    }

    /// Builds a Python `Points` with `counts` points a direction, each shaped like a point of this net.
    pub fn like(
        &self,
        counts: &[usize],
        points: Vec<f64>,
        weights: Option<Vec<f64>>,
    ) -> PyResult<Object<'py>> {
        build(self.py, "Points", arrays(self.py, &[], counts, self.point_shape(), points, weights)?)
    }
}

/// Wraps points and weights as NumPy arrays, of the shapes `leading + counts + point_shape` and
/// `leading + counts`. `leading` is empty for one net, and otherwise counts the nets.
pub fn arrays<'py>(
    py: Python<'py>,
    leading: &[usize],
    counts: &[usize],
    point_shape: &[usize],
    points: Vec<f64>,
    weights: Option<Vec<f64>>,
) -> PyResult<(Object<'py>, Option<Object<'py>>)> {
    let directions = leading.len()..leading.len() + counts.len();
    let shaped = |values, rest| {
        array(
            py,
            values,
            Layout { shape: &[leading, counts, rest], directions: directions.clone() },
        )
    };
    Ok((shaped(points, point_shape)?, weights.map(|weights| shaped(weights, &[])).transpose()?))
}
