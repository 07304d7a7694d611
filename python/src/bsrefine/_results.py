"""What calls return, other than splines and single arrays."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from ._arrays import Array, Indices

if TYPE_CHECKING:
    from scipy.sparse import csr_array as _CsrArray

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
class Stored(Approximation[T]):
    """A spline read from stored data, and the name of each repair. It unpacks into its fields."""

    repairs: tuple[str, ...]

    def __iter__(self) -> Iterator[Any]:
        return iter((self.result, self.error_bound, self.repairs))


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

    def to_scipy(self, column_count: int | None = None) -> _CsrArray:
        """The `scipy.sparse.csr_array`. By default its last column is the last with an entry."""
        from scipy.sparse import csr_array

        shape = None if column_count is None else (len(self.row_starts) - 1, column_count)
        return csr_array((self.values, self.columns, self.row_starts), shape=shape)


class Multiplicities(NamedTuple):
    """The distinct knots, and how often each occurs."""

    values: Array
    multiplicities: Indices


class Side(NamedTuple):
    """Where a direction of a patch starts (`end` 0) or ends (1)."""

    patch: int
    direction: int
    end: int


class Interface(NamedTuple):
    """Two whole sides that agree. A side's own directions are its patch's others, in order."""

    sides: tuple[Side, Side]
    transposed: bool
    """Whether the first direction of one face meets the second of the other."""
    reversed: tuple[bool, bool]
    """For each direction of the first side, whether its partner runs the other way."""


class Extraction(NamedTuple):
    """The functions on a cell, and a row of Bernstein coefficients for each."""

    functions: Indices
    matrix: Array


class Extractions(NamedTuple):
    """The functions on every cell. Cell c has the entries `starts[c]:starts[c + 1]`. Since 1.2."""

    starts: Indices
    functions: Indices
    """The number of each entry's function."""
    rows: Indices
    """The number of each entry's row of `table`."""
    table: Array
    """The distinct rows of Bernstein coefficients."""
