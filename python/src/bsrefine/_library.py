"""The C ABI: its structs, how arguments are passed, and how statuses become exceptions."""

from __future__ import annotations

import ctypes
import operator
import sys
import weakref
from ctypes import c_char_p, c_int, c_int32, c_size_t, c_uint32, c_void_p
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]

_NAME = {"win32": "bsrefine.dll", "darwin": "libbsrefine.dylib"}.get(sys.platform, "libbsrefine.so")
# ctypes releases the GIL during each call into a CDLL.
_LIBRARY = ctypes.CDLL(str(Path(__file__).with_name(_NAME)))
for _text in (_LIBRARY.bs_last_error, _LIBRARY.bs_status_name, _LIBRARY.bs_version):
    _text.restype = c_char_p

# The most values in a result. Past it, a call is refused before it writes.
_MOST_VALUES = 1 << 30


class Error(ValueError):
    """A call that the library refused. The message names the cause."""

    def __init__(self, status: int, message: str) -> None:
        super().__init__(status, message)
        self.status = status
        """The `bs_status`."""

    @property
    def status_name(self) -> str:
        """The name of the status, such as "BS_ERR_DOMAIN"."""
        return str(_LIBRARY.bs_status_name(c_int32(self.status)).decode())

    def __str__(self) -> str:
        return f"{self.status_name}: {self.args[1]}"


class CBasis(ctypes.Structure):
    _fields_ = (
        ("degree", c_size_t),
        ("knots", c_void_p),
        ("knot_count", c_size_t),
        ("flags", c_uint32),
    )


class CNet(ctypes.Structure):
    _fields_ = (
        ("dim", c_size_t),
        ("point_count", c_size_t),
        ("points", c_void_p),
        ("weights", c_void_p),
    )


class CRefinement(ctypes.Structure):
    _fields_ = (("raise_by", c_size_t), ("knots", c_void_p), ("knot_count", c_size_t))


CProgress = ctypes.CFUNCTYPE(c_int, c_size_t, c_size_t, c_void_p)


class Handle:
    """Owns a `bs_curve`, `bs_patch`, `bs_plan` or `bs_options`."""

    def __init__(self, kind: str, address: int | None) -> None:
        self._as_parameter_ = c_void_p(address)
        self.address = address
        # A daemon thread may still be using the handle at exit.
        weakref.finalize(
            self, getattr(_LIBRARY, f"bs_{kind}_free"), c_void_p(address)
        ).atexit = False

    @classmethod
    def make(cls, kind: str, function: str, *arguments: object) -> Handle:
        """The handle that `function` writes to its last argument."""
        out = c_void_p()
        call(function, *arguments, ctypes.byref(out))
        return cls(kind, out.value)


def size(value: int) -> int:
    """`value` as a `size_t`, which ctypes would let wrap around."""
    number = operator.index(value)
    if not 0 <= number <= sys.maxsize:
        raise ValueError(f"{number} is not a valid count or index")
    return number


def _passed(argument: object) -> list[Any]:
    """The C arguments that stand for one of ours. An array is its address and its length."""
    if isinstance(argument, np.ndarray):
        return [c_void_p(argument.ctypes.data), c_size_t(argument.size)]
    if isinstance(argument, float):
        return [ctypes.c_double(argument)]
    if isinstance(argument, int):
        return [c_size_t(size(argument))]
    if isinstance(argument, ctypes.Structure):
        return [ctypes.byref(argument)]
    return [argument]


def call(function: str, *arguments: object) -> None:
    """Calls `function`, and raises `Error` unless it succeeds."""
    status = getattr(_LIBRARY, function)(
        *(part for argument in arguments for part in _passed(argument))
    )
    if status:
        raise Error(status, _LIBRARY.bs_last_error().decode())


def count(function: str, *arguments: object) -> int:
    """The count that `function` writes to its last argument."""
    out = c_size_t()
    call(function, *arguments, ctypes.byref(out))
    return out.value


def version() -> str:
    return str(_LIBRARY.bs_version().decode())


def doubles(values: ArrayLike) -> Array:
    """`values` as contiguous, aligned doubles. Complex numbers and text are refused."""
    return np.require(
        np.asarray(values).astype(np.float64, casting="same_kind", copy=False),
        requirements=["C", "A"],
    )


def vector(name: str, values: ArrayLike) -> Array:
    """`values`, a number or a list of them, as an array of one dimension."""
    array = np.atleast_1d(doubles(values))
    if array.ndim != 1:
        raise ValueError(f"{name} has shape {array.shape}, but must have one dimension")
    return array


def room(length: int) -> Array:
    """An output array, or an empty one if the call is going to refuse its size."""
    return np.empty(length if 0 <= length <= _MOST_VALUES else 0)


def copied(address: int, length: int) -> Array:
    """A read-only copy of an array that a handle owns."""
    array = np.empty(length)
    ctypes.memmove(array.ctypes.data, address, array.nbytes)
    array.flags.writeable = False
    return array
