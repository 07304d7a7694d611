//! The methods that `Curve` and `Patch` both have, written once.

/// Writes the `#[pymethods]` of a class of splines: those in the braces, and the shared ones.
///
/// PyO3 allows a class one such block, which is why its own methods pass through here. `geometry` is the
/// library's type, and `several` is the keyword for a list of splines. A patch also gives `direction`,
/// which becomes a parameter wherever `$($direction)?` stands below.
macro_rules! spline_methods {
    (
        geometry: $geometry:ty, several: $several:ident $(, along: $direction:ident)?;
        $hash:tt $pymethods:tt
        impl $class:ident { $($own_methods:tt)* }
    ) => {
        // The attribute is the caller's own, or hygiene would hide its variables from `__init__`.
        $hash $pymethods
        impl $class {
            $($own_methods)*

            /// The Cartesian control points, read-only, with one leading axis for each direction.
            #[getter]
            fn points<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
                self.content()?.points(py)
            }

            /// The weights, read-only, or None for a polynomial spline.
            #[getter]
            fn weights<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
                self.content()?.weights(py)
            }

            /// Inserts one knot, by Boehm's rule.
            #[pyo3(signature = ($($direction,)? knot, times = 1))]
            fn insert_knot<'py>(
                this: &Bound<'py, Self>,
                $($direction: Size,)?
                knot: Real,
                #[pyo3(from_py_with = crate::arguments::size)] times: usize,
            ) -> PyResult<Object<'py>> {
                Self::derive(this, times, |spline| {
                    spline.insert_knot($($direction.0,)? knot.0, times)
                })
            }

            /// Removes `knot` up to `times` times, within `tolerance`.
            #[pyo3(signature = ($($direction,)? knot, times, tolerance, options = None))]
            fn remove_knot<'py>(
                this: &Bound<'py, Self>,
                $($direction: Size,)?
                knot: Real,
                times: Size,
                tolerance: Real,
                options: Option<Settings>,
            ) -> PyResult<Object<'py>> {
                Self::remove(this, options, |spline, options| {
                    spline.remove_knot($($direction.0,)? knot.0, times.0, tolerance.0, options)
                })
            }

            /// Removes every knot that it can within `tolerance`.
            #[pyo3(signature = ($($direction,)? tolerance, options = None))]
            fn simplify<'py>(
                this: &Bound<'py, Self>,
                $($direction: Size,)?
                tolerance: Real,
                options: Option<Settings>,
            ) -> PyResult<Object<'py>> {
                Self::approximate(this, options, |spline, options| {
                    spline.simplify($($direction.0,)? tolerance.0, options)
                })
            }

            /// Lowers the degree within `tolerance`, adding knots where it must.
            #[pyo3(signature = ($($direction,)? lower_by, tolerance, options = None))]
            fn reduce_degree<'py>(
                this: &Bound<'py, Self>,
                $($direction: Size,)?
                lower_by: Size,
                tolerance: Real,
                options: Option<Settings>,
            ) -> PyResult<Object<'py>> {
                Self::approximate(this, options, |spline, options| {
                    spline.reduce_degree($($direction.0,)? lower_by.0, tolerance.0, options)
                })
            }

            /// A spline of `degree` with no weights, within `tolerance`.
            #[pyo3(signature = ($($direction,)? degree, tolerance, options = None))]
            fn to_polynomial<'py>(
                this: &Bound<'py, Self>,
                $($direction: Size,)?
                degree: Size,
                tolerance: Real,
                options: Option<Settings>,
            ) -> PyResult<Object<'py>> {
                Self::approximate(this, options, |spline, options| {
                    spline.to_polynomial($($direction.0,)? degree.0, tolerance.0, options)
                })
            }

            /// The periodic form of a closed spline, with its seam as smooth as `tolerance` allows.
            #[pyo3(signature = ($($direction,)? tolerance, options = None))]
            fn make_periodic<'py>(
                this: &Bound<'py, Self>,
                $($direction: Size,)?
                tolerance: Real,
                options: Option<Settings>,
            ) -> PyResult<Object<'py>> {
                Self::approximate(this, options, |spline, options| {
                    spline.make_periodic($($direction.0,)? tolerance.0, options)
                })
            }

            /// The derivative of a polynomial spline, one degree lower.
            fn derivative<'py>(
                this: &Bound<'py, Self>,
                $($direction: Size,)?
            ) -> PyResult<Object<'py>> {
                Self::derive(this, 1, |spline| spline.derivative($($direction.0)?))
            }

            /// The spline run backwards, over the same domain.
            fn reverse<'py>(
                this: &Bound<'py, Self>,
                $($direction: Size,)?
            ) -> PyResult<Object<'py>> {
                Self::derive(this, 1, |spline| spline.reverse($($direction.0)?))
            }

            /// The spline with its knots mapped linearly onto the domain from `start` to `end`.
            fn with_domain<'py>(
                this: &Bound<'py, Self>,
                $($direction: Size,)?
                start: Real,
                end: Real,
            ) -> PyResult<Object<'py>> {
                Self::derive(this, 1, |spline| spline.with_domain($($direction.0,)? start.0, end.0))
            }

            /// The same periodic spline on the period that starts at `parameter`.
            #[pyo3(signature = ($($direction,)? parameter, options = None))]
            fn move_seam<'py>(
                this: &Bound<'py, Self>,
                $($direction: Size,)?
                parameter: Real,
                options: Option<Settings>,
            ) -> PyResult<Object<'py>> {
                Self::derive_with(this, options, |spline, options| {
                    spline.move_seam($($direction.0,)? parameter.0, options)
                })
            }

            /// The spline with its end spans carried on to the wider domain from `start` to `end`.
            #[pyo3(signature = ($($direction,)? start, end, options = None))]
            fn extend<'py>(
                this: &Bound<'py, Self>,
                $($direction: Size,)?
                start: Real,
                end: Real,
                options: Option<Settings>,
            ) -> PyResult<Object<'py>> {
                Self::derive_with(this, options, |spline, options| {
                    spline.extend($($direction.0,)? start.0, end.0, options)
                })
            }

            /// The clamped spline from `start` to `end`.
            #[pyo3(signature = ($($direction,)? start, end, options = None))]
            fn trim<'py>(
                this: &Bound<'py, Self>,
                $($direction: Size,)?
                start: Real,
                end: Real,
                options: Option<Settings>,
            ) -> PyResult<Object<'py>> {
                Self::derive_with(this, options, |spline, options| {
                    spline.trim($($direction.0,)? start.0, end.0, options)
                })
            }

            /// The clamped pieces between `parameters`, in order.
            #[pyo3(signature = ($($direction,)? parameters, options = None))]
            fn split<'py>(
                this: &Bound<'py, Self>,
                $($direction: Size,)?
                parameters: &Object<'py>,
                options: Option<Settings>,
            ) -> PyResult<Vec<Object<'py>>> {
                let cuts = crate::arrays::vector("parameters", parameters)?;
                Self::derive_many(this, options, |spline, options| {
                    spline.split($($direction.0,)? &cuts, options)
                })
            }

            /// One Bézier piece for each span.
            fn bezier_pieces<'py>(
                &self,
                py: Python<'py>,
                $($direction: Size,)?
            ) -> PyResult<Object<'py>> {
                // A curve's only direction is 0.
                let along = 0 $(+ $direction.0)?;
                self.content()?.bezier_pieces(py, along, |spline| {
                    spline.bezier_pieces($($direction.0)?)
                })
            }

            /// The reverse of `from_one_period`.
            fn to_one_period<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
                self.content()?.one_period(py, <$geometry>::to_one_period)
            }

            /// One spline from several in order: the inverse of `split`. Each is shifted to follow the
            /// one before, and each joint is made as smooth as `tolerance` allows.
            #[staticmethod]
            #[pyo3(signature = ($several, $($direction,)? tolerance, options = None))]
            fn join<'py>(
                $several: &Object<'py>,
                $($direction: Size,)?
                tolerance: Real,
                options: Option<Settings>,
            ) -> PyResult<Object<'py>> {
                Self::joined($several, options, |splines, options| {
                    <$geometry>::join(splines, $($direction.0,)? tolerance.0, options)
                })
            }

            /// Brings splines to one degree and one knot vector, on `domain` if that is given. With a
            /// `tolerance`, they get as few knots as that distance allows.
            #[staticmethod]
            #[pyo3(signature = (
                $several, $($direction,)? domain = None, options = None, *, tolerance = 0.0
            ))]
            fn make_compatible<'py>(
                $several: &Object<'py>,
                $($direction: Size,)?
                domain: Option<&Object<'py>>,
                options: Option<Settings>,
                #[pyo3(from_py_with = crate::arguments::real)] tolerance: f64,
            ) -> PyResult<Object<'py>> {
                Self::compatible($several, domain, options, tolerance, |splines, domain, options| {
                    <$geometry>::make_compatible(splines, $($direction.0,)? domain, options)
                })
            }

            fn __eq__(&self, other: &Self) -> PyResult<bool> {
                Ok(self.content()?.equals(other.content()?))
            }

            fn __repr__(this: &Bound<'_, Self>) -> PyResult<String> {
                this.get().content()?.describe(&this.get_type())
            }
        }
    };
}
pub(crate) use spline_methods;
