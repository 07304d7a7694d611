"""What calls return, other than splines and single arrays."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from ._library import Array, Indices

T = TypeVar("T")


@dataclass(frozen=True)
class Approximation(Generic[T]):
    """A result, and a true upper bound on its distance from the original at equal parameters."""

    result: T
    error_bound: float


@dataclass(frozen=True)
class Removal(Approximation[T]):
    """An approximation, and how many copies of the knot went."""

    removed: int


@dataclass(frozen=True)
class BezierPieces:
    """The ends of the spans, and the net of each piece along the first axis."""

    breaks: Array
    points: Array
    weights: Array | None


@dataclass(frozen=True)
class OnePeriod:
    """The knots of each direction, and the points that repeat no other."""

    knots: tuple[Array, ...]
    points: Array
    weights: Array | None


class Points(NamedTuple):
    """Cartesian points, and their weights if they have any."""

    points: Array
    weights: Array | None


class BezierOperators(NamedTuple):
    """For each span, its first control point and the matrix that gives its Bézier points."""

    first: Indices
    matrices: Array


class Csr(NamedTuple):
    """A matrix in compressed sparse row form."""

    row_starts: Indices
    columns: Indices
    values: Array


class Multiplicities(NamedTuple):
    """The distinct knots, and how often each occurs."""

    values: Array
    multiplicities: Indices
