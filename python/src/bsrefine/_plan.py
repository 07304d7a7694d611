"""Refinement operators."""

from __future__ import annotations

import math
from collections.abc import Sequence
from ctypes import c_void_p
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ._basis import Basis, Refinement
from ._library import Array, CBasis, Handle, call, count
from ._net import Net, unflatten
from ._options import Options, c_options
from ._results import Csr, Points

if TYPE_CHECKING:
    from scipy.sparse import csr_array


class Plan:
    """The banded matrix that takes the control points of a source basis to those of a target."""

    def __init__(
        self, basis: Basis, refinement: Refinement, options: Options | None = None
    ) -> None:
        self._handle = Handle.make(
            "plan", "bs_plan_new", basis._c, refinement._c, c_options(options)
        )

    @classmethod
    def between(cls, source: Basis, target: Basis, options: Options | None = None) -> Plan:
        """The plan from `source` to a `target` that has the same domain and contains it."""
        plan = cls.__new__(cls)
        plan._handle = Handle.make(
            "plan", "bs_plan_between", source._c, target._c, c_options(options)
        )
        return plan

    def __reduce__(self) -> tuple[Any, ...]:
        return Plan.between, (self.source, self.target)

    @cached_property
    def _bases(self) -> tuple[Basis, Basis]:
        source, target = CBasis(), CBasis()
        call("bs_plan_get", self._handle, source, target)
        return Basis._from_c(source), Basis._from_c(target)

    @property
    def source(self) -> Basis:
        return self._bases[0]

    @property
    def target(self) -> Basis:
        return self._bases[1]

    def apply(self, points: ArrayLike, weights: ArrayLike | None = None) -> Points:
        """The refined points, and the refined weights if there are any."""
        return self.apply_tensor([self], points, weights)

    @staticmethod
    def apply_tensor(
        plans: Sequence[Plan], points: ArrayLike, weights: ArrayLike | None = None
    ) -> Points:
        """`apply` with one plan for each leading axis of `points`."""
        net, counts = Net(len(plans), points, weights), [plan.target.point_count for plan in plans]
        net.check_counts([plan.source.point_count for plan in plans])
        handles = (c_void_p * len(plans))(*(plan._handle.address for plan in plans))
        workspace = np.empty(count("bs_plan_tensor_workspace", handles, len(plans), net.dim))
        new_points, new_weights = (
            np.empty(math.prod(counts) * net.dim),
            np.empty(0 if weights is None else math.prod(counts)),
        )
        call("bs_plan_apply_tensor", handles, len(plans), net.c, workspace, new_points, new_weights)
        return Points(
            unflatten(new_points, counts, net.point_shape),
            None if weights is None else unflatten(new_weights, counts, ()),
        )

    def apply_transpose(self, fine: ArrayLike) -> Array:
        """The transposed matrix times `fine`, which has a row for each target point."""
        net = Net(1, fine, None)
        coarse = np.empty((self.source.point_count, *net.point_shape))
        call(
            "bs_plan_apply_transpose",
            self._handle,
            net.dim,
            c_void_p(net.c.points),
            net.counts[0],
            coarse,
        )
        return coarse

    def nonzero_count(self) -> int:
        """The number of entries that are not zero."""
        return count("bs_plan_nonzero_count", self._handle)

    def to_csr(self) -> Csr:
        """The matrix, with a row for each target point and a column for each source point."""
        entries = self.nonzero_count()
        arrays = Csr(
            np.empty(self.target.point_count + 1, np.intp),
            np.empty(entries, np.intp),
            np.empty(entries),
        )
        call("bs_plan_to_csr", self._handle, *arrays)
        return arrays

    def to_scipy(self) -> csr_array:
        """The matrix as a `scipy.sparse.csr_array`."""
        from scipy.sparse import csr_array

        row_starts, columns, values = self.to_csr()
        return csr_array(
            (values, columns, row_starts), shape=(self.target.point_count, self.source.point_count)
        )
