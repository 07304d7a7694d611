//! Where along a direction two splines are how far apart.

use crate::basis::{Basis, count_to};
use crate::support::error::Result;
use crate::support::memory;

/// A bound for each function of a basis. At any parameter, the distance is at most the largest bound
/// of the functions that are not zero there.
pub(crate) struct Distance {
    degree: usize,
    knots: Vec<f64>,
    bounds: Vec<f64>,
}

impl Distance {
    pub(super) fn new(degree: usize, knots: Vec<f64>, bounds: Vec<f64>) -> Self {
        Self { degree, knots, bounds }
    }

    /// No distance, anywhere in the domain of `basis`.
    pub(super) fn zero(basis: Basis<'_>) -> Result<Self> {
        let (start, end) = basis.domain();
        Ok(Self::new(0, memory::copied(&[start, end])?, memory::filled(1, 0.0)?))
    }

    /// The bound on the whole domain.
    pub(crate) fn largest(&self) -> f64 {
        self.bounds.iter().copied().fold(0.0, f64::max)
    }

    /// The bound on `low..high`, or 0 if that misses the domain.
    pub(crate) fn over(&self, low: f64, high: f64) -> f64 {
        let first = count_to(&self.knots, low).saturating_sub(self.degree + 1);
        let touching = (first..self.bounds.len()).take_while(|&i| self.knots[i] < high);
        touching.map(|i| self.bounds[i]).fold(0.0, f64::max)
    }

    /// The parameter of the largest bound in each stretch that is above `level`. Functions whose
    /// supports overlap belong to one stretch.
    pub(crate) fn peaks(&self, level: f64) -> impl Iterator<Item = f64> {
        let mut above = (0..self.bounds.len()).filter(move |&i| self.bounds[i] > level).peekable();
        std::iter::from_fn(move || {
            let mut peak = above.next()?;
            let mut last = peak;
            while let Some(next) = above.next_if(|&next| next <= last + self.degree) {
                if self.bounds[next] > self.bounds[peak] {
                    peak = next;
                }
                last = next;
            }
            Some(self.middle_of_support(peak))
        })
    }

    /// The median of the knots of function `i`.
    fn middle_of_support(&self, i: usize) -> f64 {
        self.knots[i + self.degree.div_ceil(2)].midpoint(self.knots[i + self.degree / 2 + 1])
    }
}
