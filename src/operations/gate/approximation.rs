//! Results that come with an error bound.

/// A result that may differ from the original, and by how much at most.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Approximation<T> {
    /// The new spline, or splines.
    pub result: T,
    /// An upper bound on the Euclidean distance from the original at equal parameters. It comes
    /// from the control points of the difference, and covers rounding.
    pub error_bound: f64,
}

impl<T> Approximation<T> {
    pub(crate) fn map<U>(self, convert: impl FnOnce(T) -> U) -> Approximation<U> {
        Approximation { result: convert(self.result), error_bound: self.error_bound }
    }
}

/// An [`Approximation`] that has lost copies of one knot.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Removal<T> {
    /// The new spline.
    pub result: T,
    /// As [`Approximation::error_bound`].
    pub error_bound: f64,
    /// How many copies of the knot went.
    pub removed: usize,
}

impl<T> Removal<T> {
    pub(crate) fn new(
        Approximation { result, error_bound }: Approximation<T>,
        removed: usize,
    ) -> Self {
        Self { result, error_bound, removed }
    }

    pub(crate) fn map<U>(self, convert: impl FnOnce(T) -> U) -> Removal<U> {
        Removal {
            result: convert(self.result),
            error_bound: self.error_bound,
            removed: self.removed,
        }
    }
}
