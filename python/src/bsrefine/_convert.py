"""Conversions to and from the ways that other systems store splines."""

from __future__ import annotations

import math
from collections.abc import Iterable
from ctypes import c_size_t, c_void_p

import numpy as np
from numpy.typing import ArrayLike

from ._basis import Basis
from ._library import Array, call, count, doubles, size, vector
from ._net import Net, unflatten
from ._results import Multiplicities, Points

_MOST_ORDER = 65


def knots_from_multiplicities(values: ArrayLike, multiplicities: Iterable[int]) -> Array:
    """The vector in which each of the strictly rising `values` occurs `multiplicities` times."""
    distinct, times = vector("values", values), [size(number) for number in multiplicities]
    if len(times) != distinct.size:
        raise ValueError(f"there are {len(times)} multiplicities for {distinct.size} values")
    knots = np.empty(sum(min(number, _MOST_ORDER) for number in times))
    inputs = c_void_p(distinct.ctypes.data), (c_size_t * len(times))(*times), len(times)
    return knots[: count("bs_knots_from_multiplicities", *inputs, knots)]


def knots_to_multiplicities(knots: ArrayLike) -> Multiplicities:
    """The distinct values of `knots`, compared exactly, and how often each occurs."""
    full = vector("knots", knots)
    values, times = np.empty(full.size), np.empty(full.size, np.intp)
    found = count("bs_knots_to_multiplicities", full, c_void_p(values.ctypes.data), times)
    return Multiplicities(values[:found], times[:found])


def knots_from_short(basis: Basis) -> Array:
    """The full vector for a basis whose knots lack the first and the last, as in openNURBS."""
    knots = np.empty(basis.knots.size + 2)
    call("bs_knots_from_short", basis._c, knots)
    return knots


def knots_to_short(basis: Basis) -> Array:
    """The knots of `basis` without the first and the last."""
    knots = np.empty(basis.knots.size)
    call("bs_knots_to_short", basis._c, knots)
    return knots[:-2]


def points_from_homogeneous(homogeneous: ArrayLike) -> Points:
    """The Cartesian points and the weights of an array whose last axis is (w x, w y, ..., w)."""
    array = doubles(homogeneous)
    if array.ndim == 0 or array.shape[-1] < 2:
        raise ValueError(
            f"homogeneous has shape {array.shape}, but its last axis must be 2 or more"
        )
    counts, dim = array.shape[:-1], array.shape[-1] - 1
    points, weights = np.empty((*counts, dim)), np.empty(counts)
    inputs = c_void_p(array.ctypes.data), dim, dim + 1, math.prod(counts)
    call("bs_points_from_homogeneous", *inputs, points, weights)
    return Points(points, weights)


def points_to_homogeneous(points: ArrayLike, weights: ArrayLike | None = None) -> Array:
    """`points`, whose last axis is the coordinates, as (w x, w y, ..., w). Weights default to 1."""
    array = np.atleast_1d(doubles(points))
    net = Net(array.ndim - 1, array, weights)
    homogeneous = np.empty(math.prod(net.counts) * (net.dim + 1))
    call("bs_points_to_homogeneous", net.c, net.dim + 1, homogeneous)
    return unflatten(homogeneous, net.counts, (net.dim + 1,))
