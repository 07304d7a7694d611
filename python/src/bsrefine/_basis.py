"""Knot vectors, and what to do to them."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._library import Array, CBasis, CRefinement, call, copied, count, room, size, vector
from ._results import BezierOperators


def _frozen(values: ArrayLike) -> Array:
    array = vector("knots", values).copy()
    array.flags.writeable = False
    return array


class Basis:
    """A degree and a full knot vector. Calls that take a basis check it."""

    def __init__(self, degree: int, knots: ArrayLike, periodic: bool = False) -> None:
        self._knots = _frozen(knots)
        self._c = CBasis(size(degree), self._knots.ctypes.data, self._knots.size, bool(periodic))

    @classmethod
    def _from_c(cls, basis: CBasis) -> Basis:
        return cls(basis.degree, copied(basis.knots, basis.knot_count), bool(basis.flags))

    @property
    def degree(self) -> int:
        return int(self._c.degree)

    @property
    def knots(self) -> Array:
        return self._knots

    @property
    def periodic(self) -> bool:
        return bool(self._c.flags)

    @property
    def point_count(self) -> int:
        return max(self._knots.size - self.degree - 1, 0)

    @property
    def _one_period_count(self) -> int:
        """The number of points, if a periodic basis holds just one period."""
        return int((self._knots < self._knots[-1]).sum()) if self.periodic else self.point_count

    @property
    def domain(self) -> tuple[float, float]:
        return float(self._knots[self.degree]), float(self._knots[self.point_count])

    def span_count(self) -> int:
        """The number of spans of the domain that are not empty."""
        return count("bs_span_count", self._c)

    def uniform_knots(self, parts: int) -> Array:
        """The knots that cut every span into `parts` equal parts."""
        knots = room(self.span_count() * (size(parts) - 1))
        return knots[: count("bs_uniform_knots", self._c, size(parts), knots)]

    def bezier_operators(self) -> BezierOperators:
        """For each span, its first control point and the matrix that gives its Bézier points."""
        pieces, order = self.span_count(), self.degree + 1
        first, matrices = np.empty(pieces, np.intp), room(pieces * order * order)
        call("bs_bezier_operators", self._c, first, matrices)
        return BezierOperators(first, matrices.reshape(pieces, order, order))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Basis):
            return NotImplemented
        return (self.degree, self.periodic) == (other.degree, other.periodic) and np.array_equal(
            self.knots, other.knots
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return Basis, (self.degree, self.knots, self.periodic)

    def __repr__(self) -> str:
        return f"Basis({self.degree}, {self.knots!r}, periodic={self.periodic})"


class Refinement:
    """Raise the degree by `raise_by`, then insert `knots`."""

    def __init__(self, raise_by: int = 0, knots: ArrayLike = ()) -> None:
        self._knots = _frozen(knots)
        self._c = CRefinement(size(raise_by), self._knots.ctypes.data, self._knots.size)

    @property
    def raise_by(self) -> int:
        return int(self._c.raise_by)

    @property
    def knots(self) -> Array:
        return self._knots

    def __reduce__(self) -> tuple[Any, ...]:
        return Refinement, (self.raise_by, self.knots)

    def __repr__(self) -> str:
        return f"Refinement({self.raise_by}, {self.knots!r})"
