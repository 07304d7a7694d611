"""Hierarchies beside G+Smo, which `pip install pygismo` brings."""

from itertools import pairwise

import numpy as np
import pygismo
from bsrefine import Basis, Hierarchy
from numpy.testing import assert_allclose
from report import compare, publish

KNOTS = np.r_[0, 0, 0, 0:9, 8, 8, 8] / 8
POINTS = np.random.default_rng(1).random((121, 3))


def ours(width: int, steps: int, admissibility: int | None) -> list[Hierarchy]:
    """Each step splits the cells of the deepest level that are within `width` of the diagonal."""
    made = [Hierarchy([Basis(3, KNOTS)] * 2)]
    for step in range(steps):
        level, i, j = made[-1].cells.T
        marked = np.flatnonzero((level == step) & (abs(i - j) <= width))
        made.append(made[-1].refine(marked, admissibility))
    return made


def boxes(coarse: Hierarchy, fine: Hierarchy) -> list[int]:
    """The cells that a step splits, as G+Smo takes them. It need not find them itself."""
    split = set(map(tuple, coarse.cells.tolist())) - set(map(tuple, fine.cells.tolist()))
    return [n for k, i, j in sorted(split) for n in (k + 1, 2 * i, 2 * j, 2 * i + 2, 2 * j + 2)]


def their_basis() -> pygismo.hsplines.gsTHBSplineBasis2:
    knots = pygismo.nurbs.gsKnotVector(KNOTS, 3)
    return pygismo.hsplines.gsTHBSplineBasis2(pygismo.nurbs.gsTensorBSplineBasis2(knots, knots))


def graded() -> str:
    made = ours(0, 7, 2)
    steps = list(map(boxes, made, made[1:]))

    def theirs() -> int:
        basis = their_basis()
        for step in steps:
            basis.refineElements(step)
        return int(basis.size())

    assert theirs() == made[-1].function_count
    cells = compare(lambda: ours(0, 7, 2), theirs, rounds=3)
    return f"the diagonal, class 2, 7 steps: the basis | {made[-1].function_count} | {cells}"


def band() -> str:
    made = ours(2, 5, None)
    steps = list(map(boxes, made, made[1:]))

    def with_points() -> np.ndarray:
        points, made = POINTS, ours(2, 5, None)
        for coarse, fine in pairwise(made):
            points = coarse.prolong(fine, points).points
        return points

    def theirs() -> np.ndarray:
        surface = pygismo.hsplines.gsTHBSpline2(their_basis(), POINTS)
        for step in steps:
            surface.refineElements(step)
        return np.array(surface.coefs())

    assert_allclose(with_points(), theirs(), atol=1e-13)
    cells = compare(with_points, theirs, rounds=3)
    return f"a band 5 cells wide, 5 steps: basis and points | {made[-1].function_count} | {cells}"


publish("gismo", "bicubics, from 8 x 8 spans | functions | ours | G+Smo / ours", [graded(), band()])
