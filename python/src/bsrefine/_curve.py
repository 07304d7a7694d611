"""Curves."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ._basis import Basis, Refinement
from ._library import Array, CBasis, CNet, Error, Handle, call, doubles, size
from ._net import Net
from ._options import Options, c_options
from ._results import Approximation, BezierPieces, OnePeriod, Removal
from ._spline import Progress, Spline

if TYPE_CHECKING:
    from scipy.interpolate import BSpline


class Curve(Spline):
    """A B-spline or NURBS curve. It never changes: operations return new curves.

    `points` has one row for each control point. A row may have any shape, or be one number.
    """

    _KIND, _PREFIX = "curve", "bs_"

    def __init__(self, basis: Basis, points: ArrayLike, weights: ArrayLike | None = None) -> None:
        net = Net(1, points, weights)
        self._handle, self._point_shape = (
            Handle.make("curve", "bs_curve_new", basis._c, net.c),
            net.point_shape,
        )

    @classmethod
    def from_one_period(
        cls, basis: Basis, points: ArrayLike, weights: ArrayLike | None = None
    ) -> Curve:
        """A periodic curve from one period of knots and its distinct points."""
        net = Net(1, points, weights)
        return cls._own(
            Handle.make("curve", "bs_curve_from_one_period", basis._c, net.c), net.point_shape
        )

    def to_one_period(self) -> OnePeriod:
        """The reverse of `from_one_period`."""
        return self._to_one_period()

    @classmethod
    def from_scipy(cls, spline: BSpline) -> Curve:
        """The curve of a `scipy.interpolate.BSpline`; periodic if that extrapolates so."""
        basis = Basis(spline.k, spline.t, spline.extrapolate == "periodic")
        return cls(basis, spline.c[: basis.point_count])

    def to_scipy(self) -> BSpline:
        """The curve as a `scipy.interpolate.BSpline`, which cannot hold weights."""
        from scipy.interpolate import BSpline

        if self.weights is not None:
            raise ValueError("a scipy BSpline cannot hold a rational curve")
        basis = self.basis
        return BSpline(
            np.array(basis.knots),
            np.array(self.points),
            basis.degree,
            "periodic" if basis.periodic else True,
        )

    def _describe(self) -> tuple[Sequence[CBasis], CNet]:
        basis, net = CBasis(), CNet()
        call("bs_curve_get", self._handle, basis, net)
        return [basis], net

    def __reduce__(self) -> tuple[Any, ...]:
        return Curve, (self.basis, self.points, self.weights)

    @property
    def basis(self) -> Basis:
        return self._bases[0]

    def evaluate(self, parameters: ArrayLike, derivatives: int = 0) -> Array:
        """The point at each parameter. With `derivatives`, an axis for orders 0 to that follows
        those of the parameters."""
        sites, order = doubles(parameters), size(derivatives)
        return self._evaluate(sites, np.shape(parameters), order, order + 1)

    def derivative(self) -> Curve:
        """The derivative of a polynomial curve, one degree lower."""
        return self._own(
            Handle.make("curve", "bs_curve_derivative", self._handle), self._point_shape
        )

    def insert_knot(self, knot: float, times: int = 1) -> Curve:
        """Inserts one knot, by Boehm's rule."""
        return self._make("insert_knot", float(knot), size(times))

    def elevate_refine(
        self, raise_by: int = 0, knots: ArrayLike = (), options: Options | None = None
    ) -> Curve:
        """Raises the degree and then inserts `knots`, in one pass."""
        return self._refine([Refinement(raise_by, knots)], options)

    def _refine(self, refinements: Sequence[Refinement], options: Options | None) -> Curve:
        return self._make(
            "elevate_refine", refinements[0].raise_by, refinements[0].knots, c_options(options)
        )

    def remove_knot(
        self, knot: float, times: int, tolerance: float, options: Options | None = None
    ) -> Removal[Curve]:
        """Removes `knot` up to `times` times, within `tolerance`."""
        return self._remove_knot(float(knot), size(times), float(tolerance), c_options(options))

    def simplify(self, tolerance: float, options: Options | None = None) -> Approximation[Curve]:
        """Removes every knot that it can within `tolerance`."""
        return self._approximate("simplify", float(tolerance), c_options(options))

    def reduce_degree(
        self, lower_by: int, tolerance: float, options: Options | None = None
    ) -> Approximation[Curve]:
        """Lowers the degree within `tolerance`, adding knots where it must."""
        return self._approximate(
            "reduce_degree", size(lower_by), float(tolerance), c_options(options)
        )

    def bezier_pieces(self) -> BezierPieces:
        """One Bézier piece for each span."""
        return self._bezier_pieces(self.basis, ())

    def split(self, parameters: ArrayLike, options: Options | None = None) -> list[Curve]:
        """The clamped pieces between `parameters`, in order."""
        return self._split((), parameters, options)

    def trim(self, start: float, end: float, options: Options | None = None) -> Curve:
        """The clamped curve from `start` to `end`."""
        return self._make("trim", float(start), float(end), c_options(options))

    @classmethod
    def make_compatible(
        cls,
        curves: Sequence[Curve],
        domain: tuple[float, float] | None = None,
        options: Options | None = None,
    ) -> Approximation[list[Curve]]:
        """Brings `curves` to one degree and one knot vector, on `domain` if that is given."""
        return cls._make_compatible(curves, (), domain, options)

    @classmethod
    def elevate_refine_batch(
        cls,
        jobs: Sequence[tuple[Curve, Refinement]],
        options: Options | None = None,
        progress: Progress | None = None,
    ) -> list[Curve | Error]:
        """Refines each curve on the threads that `options` allows. A failed item gives its `Error`.

        `progress(done, total)` cancels the rest by returning False or by raising.
        """
        pairs = list(jobs)
        return cls._batch(
            [job[0] for job in pairs], [[job[1]] for job in pairs], (), options, progress
        )
