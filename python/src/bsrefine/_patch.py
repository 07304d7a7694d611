"""Surfaces and volumes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from numpy.typing import ArrayLike

from ._basis import Basis, Refinement
from ._library import Array, CBasis, CNet, CRefinement, Error, Handle, call, count, doubles, size
from ._net import Net
from ._options import Options, c_options
from ._results import Approximation, BezierPieces, OnePeriod, Removal
from ._spline import Progress, Spline


def _load(function: str, bases: Sequence[Basis], net: Net) -> Handle:
    return Handle.make(
        "patch", function, (CBasis * len(bases))(*(basis._c for basis in bases)), len(bases), net.c
    )


class Patch(Spline):
    """A tensor-product surface or volume. It never changes: operations return new patches.

    `points[i, j]` is point i of the first direction and j of the second. Methods that take a
    `direction` do along it what their namesakes do to a `Curve`.
    """

    _KIND, _PREFIX = "patch", "bs_patch_"

    def __init__(
        self, bases: Sequence[Basis], points: ArrayLike, weights: ArrayLike | None = None
    ) -> None:
        net = Net(len(bases), points, weights)
        net.check_counts([basis.point_count for basis in bases])
        self._handle, self._point_shape = _load("bs_patch_new", bases, net), net.point_shape

    @classmethod
    def from_one_period(
        cls, bases: Sequence[Basis], points: ArrayLike, weights: ArrayLike | None = None
    ) -> Patch:
        """A patch whose periodic directions are given as one period."""
        net = Net(len(bases), points, weights)
        patch = cls._own(_load("bs_patch_from_one_period", bases, net), net.point_shape)
        net.check_counts([basis._one_period_count for basis in bases])
        return patch

    def to_one_period(self) -> OnePeriod:
        """The reverse of `from_one_period`."""
        return self._to_one_period(len(self.bases))

    def _describe(self) -> tuple[Sequence[CBasis], CNet]:
        bases, net = (CBasis * count("bs_patch_basis_count", self._handle))(), CNet()
        call("bs_patch_get", self._handle, bases, len(bases), net)
        return list(bases), net

    def __reduce__(self) -> tuple[Any, ...]:
        return Patch, (self.bases, self.points, self.weights)

    @property
    def bases(self) -> tuple[Basis, ...]:
        return self._bases

    def basis(self, direction: int) -> Basis:
        """The basis of one direction, counted from 0."""
        if size(direction) >= len(self.bases):
            raise ValueError(f"the patch has no direction {direction}")
        return self.bases[direction]

    def evaluate(self, parameters: ArrayLike, derivatives: int = 0) -> Array:
        """The point at each site; the last axis of `parameters` is the direction. If `derivatives`
        is 1, an axis for the point and each partial derivative follows those of the sites."""
        sites, directions = doubles(parameters), len(self.bases)
        if sites.shape[-1:] != (directions,):
            raise ValueError(
                f"parameters has shape {sites.shape}, but its last axis must be {directions}"
            )
        return self._evaluate(
            sites, sites.shape[:-1], size(derivatives), 1 + directions if derivatives else 1
        )

    def insert_knot(self, direction: int, knot: float, times: int = 1) -> Patch:
        return self._make("insert_knot", size(direction), float(knot), size(times))

    def elevate_refine(
        self, per_basis: Sequence[Refinement], options: Options | None = None
    ) -> Patch:
        """Refines each direction on its own terms."""
        return self._refine(per_basis, options)

    def _refine(self, refinements: Sequence[Refinement], options: Options | None) -> Patch:
        array = (CRefinement * len(refinements))(*(refinement._c for refinement in refinements))
        return self._make("elevate_refine", array, len(array), c_options(options))

    def remove_knot(
        self,
        direction: int,
        knot: float,
        times: int,
        tolerance: float,
        options: Options | None = None,
    ) -> Removal[Patch]:
        return self._remove_knot(
            size(direction), float(knot), size(times), float(tolerance), c_options(options)
        )

    def simplify(
        self, direction: int, tolerance: float, options: Options | None = None
    ) -> Approximation[Patch]:
        return self._approximate("simplify", size(direction), float(tolerance), c_options(options))

    def reduce_degree(
        self, direction: int, lower_by: int, tolerance: float, options: Options | None = None
    ) -> Approximation[Patch]:
        return self._approximate(
            "reduce_degree", size(direction), size(lower_by), float(tolerance), c_options(options)
        )

    def bezier_pieces(self, direction: int) -> BezierPieces:
        return self._bezier_pieces(self.basis(direction), (size(direction),))

    def split(
        self, direction: int, parameters: ArrayLike, options: Options | None = None
    ) -> list[Patch]:
        return self._split((size(direction),), parameters, options)

    def trim(
        self, direction: int, start: float, end: float, options: Options | None = None
    ) -> Patch:
        return self._make("trim", size(direction), float(start), float(end), c_options(options))

    @classmethod
    def make_compatible(
        cls,
        patches: Sequence[Patch],
        direction: int,
        domain: tuple[float, float] | None = None,
        options: Options | None = None,
    ) -> Approximation[list[Patch]]:
        return cls._make_compatible(patches, (size(direction),), domain, options)

    @classmethod
    def elevate_refine_batch(
        cls,
        jobs: Sequence[tuple[Patch, Sequence[Refinement]]],
        options: Options | None = None,
        progress: Progress | None = None,
    ) -> list[Patch | Error]:
        """`Curve.elevate_refine_batch` for patches that have equally many directions."""
        pairs = [(patch, list(per_basis)) for patch, per_basis in jobs]
        lengths = {len(job[1]) for job in pairs} or {1}
        if len(lengths) > 1:
            raise ValueError("every job of a batch must have equally many refinements")
        return cls._batch(
            [job[0] for job in pairs],
            [job[1] for job in pairs],
            (lengths.pop(),),
            options,
            progress,
        )
