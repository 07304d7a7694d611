"""Between NumPy's layout of a net, `points[i, j, ...]`, and the library's, where i runs fastest."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ._library import Array, CNet, doubles


def _reverse_directions(array: Array, directions: int, lead: int = 0) -> Array:
    axes = list(range(array.ndim))
    axes[lead : lead + directions] = reversed(axes[lead : lead + directions])
    return array.transpose(axes)


def unflatten(
    values: Array, counts: Sequence[int], point_shape: Sequence[int], lead: Sequence[int] = ()
) -> Array:
    """The library's array for a net with `counts` points, or for `lead` such nets."""
    return _reverse_directions(
        values.reshape(*lead, *reversed(counts), *point_shape), len(counts), len(lead)
    )


class Net:
    """Points and weights, laid out for a call."""

    def __init__(self, directions: int, points: ArrayLike, weights: ArrayLike | None) -> None:
        array = doubles(points)
        if array.ndim < directions:
            raise ValueError(f"points has shape {array.shape}, but needs {directions} leading axes")
        self.counts, self.point_shape = array.shape[:directions], array.shape[directions:]
        self.dim = math.prod(self.point_shape)
        self._points = np.ascontiguousarray(_reverse_directions(array, directions))
        self.c = CNet(self.dim, math.prod(self.counts), self._points.ctypes.data, None)
        if weights is not None:
            array = doubles(weights)
            if array.shape != self.counts:
                raise ValueError(f"weights has shape {array.shape}, but must have {self.counts}")
            self._weights = np.ascontiguousarray(array.T)
            self.c.weights = self._weights.ctypes.data

    def check_counts(self, counts: Sequence[int]) -> None:
        """The library sees only the product of the counts, so it would miss swapped axes."""
        if self.counts != tuple(counts):
            raise ValueError(f"points has {self.counts} points, but the bases need {tuple(counts)}")
