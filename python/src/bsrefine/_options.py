"""Settings."""

from __future__ import annotations

from collections.abc import Sequence
from ctypes import c_uint32
from dataclasses import dataclass
from typing import Literal

from ._library import Handle, call, size, vector

# In the order of their constants in the header.
_CHOICES = {
    "method": ("auto", "derivative", "blend"),
    "knot_mode": ("add", "at_least"),
    "ends": ("keep", "clamped"),
    "instruction_set": ("auto", "portable", "avx2", "avx512"),
}


@dataclass(frozen=True, kw_only=True)
class Options:
    """Settings for a call. Each field means what its `bs_options_set_` function does."""

    method: Literal["auto", "derivative", "blend"] = "auto"
    knot_mode: Literal["add", "at_least"] = "add"
    knot_tolerance: float = 0.0
    ends: Literal["keep", "clamped"] = "keep"
    outer_knots: tuple[Sequence[float], Sequence[float]] = ((), ())
    """The result's knots below and above the domain."""
    max_values: int = 1 << 30
    threads: int = 1
    instruction_set: Literal["auto", "portable", "avx2", "avx512"] = "auto"


def c_options(options: Options | None) -> Handle | None:
    if options is None:
        return None
    handle = Handle.make("options", "bs_options_new")
    for name, choices in _CHOICES.items():
        choice = getattr(options, name)
        if choice not in choices:
            raise ValueError(f"{name} is {choice!r}, but must be one of {choices}")
        call(f"bs_options_set_{name}", handle, c_uint32(choices.index(choice)))
    below, above = options.outer_knots
    call("bs_options_set_outer_knots", handle, vector("below", below), vector("above", above))
    call("bs_options_set_knot_tolerance", handle, float(options.knot_tolerance))
    call("bs_options_set_max_values", handle, size(options.max_values))
    call("bs_options_set_threads", handle, size(options.threads))
    return handle
