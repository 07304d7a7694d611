"""What curves and patches share."""

from __future__ import annotations

import ctypes
import math
from collections.abc import Callable, Sequence
from ctypes import byref, c_double, c_int32, c_size_t, c_void_p
from functools import cached_property
from typing import ClassVar, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ._basis import Basis, Refinement
from ._library import (
    Array,
    CBasis,
    CNet,
    CProgress,
    CRefinement,
    Error,
    Handle,
    call,
    copied,
    count,
    room,
    vector,
)
from ._net import unflatten
from ._options import Options, c_options
from ._results import Approximation, BezierPieces, OnePeriod, Removal

S = TypeVar("S", bound="Spline")
Progress = Callable[[int, int], object]
_CANCELLED = 19


class Spline:
    """A handle, and the shape of one point. `along` is the direction of a patch, or empty."""

    _KIND: ClassVar[str]
    _PREFIX: ClassVar[str]
    _handle: Handle
    _point_shape: tuple[int, ...]

    def _describe(self) -> tuple[Sequence[CBasis], CNet]:
        raise NotImplementedError

    @classmethod
    def _own(cls: type[S], handle: Handle, point_shape: tuple[int, ...]) -> S:
        spline = cls.__new__(cls)
        spline._handle, spline._point_shape = handle, point_shape
        return spline

    def _like(self: S, address: int | None) -> S:
        return self._own(Handle(self._KIND, address), self._point_shape)

    @cached_property
    def _bases(self) -> tuple[Basis, ...]:
        return tuple(map(Basis._from_c, self._describe()[0]))

    @property
    def _counts(self) -> list[int]:
        return [basis.point_count for basis in self._bases]

    @cached_property
    def points(self) -> Array:
        """The Cartesian control points, read-only, with one leading axis for each direction."""
        net = self._describe()[1]
        return unflatten(
            copied(net.points, net.point_count * net.dim), self._counts, self._point_shape
        )

    @cached_property
    def weights(self) -> Array | None:
        """The weights, read-only, or None for a polynomial spline."""
        net = self._describe()[1]
        return (
            unflatten(copied(net.weights, net.point_count), self._counts, ())
            if net.weights
            else None
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        weights = [np.empty(0) if own.weights is None else own.weights for own in (self, other)]
        return (
            self._bases == other._bases
            and np.array_equal(self.points, other.points)
            and np.array_equal(weights[0], weights[1])
        )

    def __repr__(self) -> str:
        degrees = ", ".join(str(basis.degree) for basis in self._bases)
        kind = "polynomial" if self.weights is None else "rational"
        return f"<{kind} {type(self).__name__} of degree {degrees}, points {self.points.shape}>"

    def _make(self: S, name: str, *arguments: object) -> S:
        return self._own(
            Handle.make(self._KIND, self._PREFIX + name, self._handle, *arguments),
            self._point_shape,
        )

    def _approximate(self: S, name: str, *arguments: object) -> Approximation[S]:
        out, bound = c_void_p(), c_double()
        call(self._PREFIX + name, self._handle, *arguments, byref(out), byref(bound))
        return Approximation(self._like(out.value), bound.value)

    def _remove_knot(self: S, *arguments: object) -> Removal[S]:
        out, removed, bound = c_void_p(), c_size_t(), c_double()
        call(
            self._PREFIX + "remove_knot",
            self._handle,
            *arguments,
            byref(out),
            byref(removed),
            byref(bound),
        )
        return Removal(self._like(out.value), bound.value, removed.value)

    def _evaluate(
        self, sites: Array, site_shape: tuple[int, ...], derivatives: int, rows: int
    ) -> Array:
        values = room(math.prod((*site_shape, rows, *self._point_shape)))
        call(
            f"bs_{self._KIND}_evaluate",
            self._handle,
            c_void_p(sites.ctypes.data),
            math.prod(site_shape),
            derivatives,
            values,
        )
        return values.reshape((*site_shape, *([rows] if derivatives else []), *self._point_shape))

    def _bezier_pieces(self, basis: Basis, along: tuple[int, ...]) -> BezierPieces:
        pieces, counts = basis.span_count(), self._counts
        counts[along[0] if along else 0] = basis.degree + 1
        total, rational = pieces * math.prod(counts), self.weights is not None
        breaks, points, weights = (
            room(pieces + 1),
            room(total * math.prod(self._point_shape)),
            room(total * rational),
        )
        call(self._PREFIX + "bezier_pieces", self._handle, *along, breaks, points, weights)
        return BezierPieces(
            breaks,
            unflatten(points, counts, self._point_shape, [pieces]),
            unflatten(weights, counts, (), [pieces]) if rational else None,
        )

    def _to_one_period(self, *basis_count: int) -> OnePeriod:
        """Only the function for a patch takes a `basis_count`."""
        knots = np.empty(sum(basis.knots.size for basis in self._bases))
        points = np.empty(self.points.size)
        weights = np.empty(0 if self.weights is None else self.weights.size)
        lengths = (c_size_t * len(self._bases))()
        name = f"bs_{self._KIND}_to_one_period"
        total = count(name, self._handle, knots, points, weights, lengths, *basis_count)
        vectors = tuple(np.split(knots, np.cumsum(lengths[:]))[:-1])
        counts = [
            Basis(basis.degree, own, basis.periodic)._one_period_count
            for basis, own in zip(self._bases, vectors, strict=True)
        ]
        return OnePeriod(
            vectors,
            unflatten(points[: total * math.prod(self._point_shape)], counts, self._point_shape),
            None if self.weights is None else unflatten(weights[:total], counts, ()),
        )

    def _split(
        self: S, along: tuple[int, ...], parameters: ArrayLike, options: Options | None
    ) -> list[S]:
        cuts = vector("parameters", parameters)
        out = (c_void_p * (cuts.size + 1))()
        made = count(
            self._PREFIX + "split", self._handle, *along, cuts, c_options(options), out, len(out)
        )
        return [self._like(address) for address in out[:made]]

    @classmethod
    def _handles(cls: type[S], splines: Sequence[S]) -> ctypes.Array[c_void_p]:
        if not all(isinstance(spline, cls) for spline in splines):
            raise TypeError(f"every item must be a {cls.__name__}")
        return (c_void_p * len(splines))(*(spline._handle.address for spline in splines))

    @classmethod
    def _make_compatible(
        cls: type[S],
        items: Sequence[S],
        along: tuple[int, ...],
        domain: tuple[float, float] | None,
        options: Options | None,
    ) -> Approximation[list[S]]:
        splines = tuple(items)
        out, bound = (c_void_p * len(splines))(), c_double()
        ends = None if domain is None else (c_double * 2)(domain[0], domain[1])
        call(
            cls._PREFIX + "make_compatible",
            cls._handles(splines),
            len(out),
            *along,
            ends,
            c_options(options),
            out,
            len(out),
            byref(bound),
        )
        return Approximation(
            [spline._like(address) for spline, address in zip(splines, out, strict=True)],
            bound.value,
        )

    @classmethod
    def _batch(
        cls: type[S],
        splines: Sequence[S],
        refinements: Sequence[Sequence[Refinement]],
        each: tuple[int, ...],
        options: Options | None,
        progress: Progress | None,
    ) -> list[S | Error]:
        raised: list[BaseException] = []

        def report(done: int, total: int, _context: int) -> bool:
            try:
                return progress is not None and progress(done, total) is False
            except BaseException as error:
                raised.append(error)
                return True

        flat = [refinement._c for own in refinements for refinement in own]
        out, statuses = (c_void_p * len(splines))(), (c_int32 * len(splines))()
        inputs = (
            cls._handles(splines),
            (CRefinement * len(flat))(*flat),
            *each,
            len(out),
            c_options(options),
        )
        call(
            cls._PREFIX + "elevate_refine_batch",
            *inputs,
            CProgress(report) if progress else None,
            None,
            out,
            statuses,
            len(out),
        )
        made = [
            spline._like(address) if address else None
            for spline, address in zip(splines, out, strict=True)
        ]
        if raised:
            raise raised[0]
        return [
            result or spline._explain(status, own, options)
            for result, spline, status, own in zip(
                made, splines, statuses, refinements, strict=True
            )
        ]

    def _refine(self: S, refinements: Sequence[Refinement], options: Options | None) -> S:
        raise NotImplementedError

    def _explain(
        self, status: int, refinements: Sequence[Refinement], options: Options | None
    ) -> Error:
        """The error of a failed item. A batch gives only its status, so the item runs again."""
        if status == _CANCELLED:
            return Error(status, "the batch was cancelled")
        try:
            self._refine(refinements, options)
        except Error as error:
            return error
        return Error(status, "the item failed in its batch")
