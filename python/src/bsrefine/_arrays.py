"""Conversion of whatever the compiled module cannot read in place."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]


def _laid_out(array: NDArray[Any], kind: type, directions: int) -> NDArray[Any]:
    """`array`, aligned and with no gaps, with the first of its `directions` running fastest."""
    directions = min(directions, array.ndim)
    axes = [*reversed(range(directions)), *range(directions, array.ndim)]
    return np.require(array.transpose(axes), kind, ["C", "A"]).transpose(axes)


def refuse_masked(array: NDArray[Any]) -> None:
    """Raises if any value is masked. A mask that hides nothing is harmless."""
    if np.ma.is_masked(array):
        raise ValueError("the array has masked values: fill them or leave them out")


def doubles(values: ArrayLike, directions: int) -> Array:
    """`values` as doubles. Complex numbers and text are refused."""
    array = np.asarray(values).astype(np.float64, casting="same_kind", copy=False)
    return _laid_out(array, np.float64, directions)


def naturals(values: ArrayLike, directions: int) -> NDArray[np.uint64]:
    """`values` as indices. Fractions and truth values are refused."""
    array = np.asarray(values)
    if array.size and array.dtype.kind not in "iu":
        raise TypeError(f"indices must be integers, not {array.dtype}")
    if array.size and array.min() < 0:
        raise ValueError(f"{array.min()} is not a valid count or index")
    return _laid_out(array, np.uint64, directions)
