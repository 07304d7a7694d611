"""Copies and pickles of classes that derive from ours."""

import copy
import pickle
from collections.abc import Callable
from typing import Any

import pytest
from bsrefine import Basis, Curve, Hierarchy, Multipatch, Patch, Plan, Refinement
from scipy.interpolate import BSpline

LINE = Basis(1, [0, 0, 1, 1])
SQUARE = Patch([LINE, LINE], [[[0, 0], [0, 1]], [[1, 0], [1, 1]]])


class Named:
    """Gives a class a constructor that its base's arguments do not fit."""

    def __init__(self, name: str, arguments: tuple[Any, ...]) -> None:
        super().__init__(*arguments)
        self.name = name
        self.cycle = self


class NamedBasis(Named, Basis): ...


class NamedRefinement(Named, Refinement): ...


class NamedCurve(Named, Curve): ...


class NamedPatch(Named, Patch): ...


class NamedPlan(Named, Plan): ...


class NamedMultipatch(Named, Multipatch): ...


class NamedHierarchy(Named, Hierarchy): ...


class Slotted(Curve):
    __slots__ = ("layer",)


class OwnState(Curve):
    def __getstate__(self) -> str:
        return "saved"

    def __setstate__(self, state: object) -> None:
        self.restored = state


def through_pickle(original: Any) -> Any:
    return pickle.loads(pickle.dumps(original))


COPIERS = pytest.mark.parametrize("copier", [copy.copy, copy.deepcopy, through_pickle])


@COPIERS
@pytest.mark.parametrize(
    ("derived", "arguments", "field"),
    [
        (NamedBasis, (1, [0, 0, 1, 1]), "domain"),
        (NamedRefinement, (2, [0.5]), "raise_by"),
        (NamedCurve, (LINE, [0, 8]), "basis"),
        (NamedPatch, (SQUARE.bases, SQUARE.points), "bases"),
        (NamedPlan, (LINE, Refinement(1)), "target"),
        (NamedMultipatch, ([SQUARE], 1e-9), "patches"),
        (NamedHierarchy, ([LINE],), "bases"),
    ],
)
def test_the_class_and_its_attributes_are_kept(
    copier: Callable[[Any], Any], derived: type, arguments: tuple[Any, ...], field: str
) -> None:
    original = derived("edge", arguments)
    made = copier(original)
    assert type(made) is derived and made.name == "edge"
    assert made.cycle is (original if copier is copy.copy else made)
    assert getattr(made, field) == getattr(original, field)


@COPIERS
def test_slots_and_a_state_of_the_class_s_own_are_kept(copier: Callable[[Any], Any]) -> None:
    spline = BSpline([0, 0, 1, 1], [0, 8], 1, extrapolate=False)
    slotted = Slotted.from_scipy(spline)
    slotted.layer = 3
    assert copier(slotted).layer == 3 and not copier(slotted).to_scipy().extrapolate
    assert copier(OwnState(LINE, [0, 8])).restored == "saved"
