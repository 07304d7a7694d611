"""Settings."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal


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
    keep_tangents: bool = False
    cancel: Callable[[], object] | None = None
    """Asked before a long call and a few times a second during it, on the thread that made it.
    A true answer raises BS_ERR_CANCELLED, and an exception propagates. Since 1.2."""
