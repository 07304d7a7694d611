"""Hierarchies beside G+Smo, which `pip install pygismo` brings."""

from collections import deque
from collections.abc import Iterator
from itertools import pairwise
from math import comb

import numpy as np
import pygismo
from bsrefine import Basis, Csr, Hierarchy
from numpy.testing import assert_allclose
from report import compare, publish

KNOTS = np.r_[0, 0, 0, 0:9, 8, 8, 8] / 8
POINTS = np.random.default_rng(1).random((121, 3))

NODES = (np.polynomial.legendre.leggauss(4)[0] + 1) / 2
CELL_NODES = np.array([(u, v) for v in NODES for u in NODES])

# Ours gives its values for so many cells at a time. G+Smo is fastest with one, when it is told so.
BATCH = 64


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


def bernstein_at_nodes() -> np.ndarray:
    """For each bicubic Bernstein polynomial, its value and two derivatives at each Gauss point."""
    t = np.polynomial.Polynomial([0, 1])
    cubics = [comb(3, i) * t**i * (1 - t) ** (3 - i) for i in range(4)]
    value, slope = (np.array([cubic.deriv(order)(NODES) for cubic in cubics]) for order in (0, 1))
    return np.stack([np.kron(value, value), np.kron(value, slope), np.kron(slope, value)], axis=1)


BERNSTEIN = bernstein_at_nodes()


def gauss_points(hierarchy: Hierarchy) -> np.ndarray:
    """The sites of each cell."""
    ends = hierarchy.cell_boxes()[:, None]
    return ends[..., 0] + CELL_NODES * (ends[..., 1] - ends[..., 0])


def by_extractions(hierarchy: Hierarchy) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The functions on a batch of cells at a time, with their values and gradients."""
    starts, functions, rows, table = hierarchy.extractions()
    on_unit_cell = np.tensordot(table, BERNSTEIN, 1)
    sizes = np.diff(hierarchy.cell_boxes())[..., 0]
    # Cells of one size follow each other, so the table is scaled once for all of them.
    changes = 1 + np.flatnonzero((sizes[1:] != sizes[:-1]).any(axis=1))
    for first, last in pairwise([0, *changes, len(sizes)]):
        scaled = on_unit_cell / np.r_[1, sizes[first]][:, None]
        for start, end in pairwise([*starts[first:last:BATCH], starts[last]]):
            yield functions[start:end], scaled.take(rows[start:end], axis=0)


def graded() -> list[str]:
    """The basis, and then the values and gradients of its functions at all Gauss points."""
    made = ours(0, 7, 2)
    steps = list(map(boxes, made, made[1:]))
    sites = gauss_points(made[-1])
    batches = [sites[first : first + BATCH].reshape(-1, 2) for first in range(0, len(sites), BATCH)]
    their_cells = [np.asfortranarray(cell.T) for cell in sites]

    def theirs() -> Iterator[tuple[np.ndarray, list[np.ndarray]]]:
        basis = their_basis()
        for step in steps:
            basis.refineElements(step)
        for cell in their_cells:
            yield basis.active(cell[:, :1]), basis.evalAllDers(cell, 1, True)

    def extracted() -> Iterator[tuple[np.ndarray, np.ndarray]]:
        return by_extractions(ours(0, 7, 2)[-1])

    def collocated() -> Iterator[Csr]:
        hierarchy = ours(0, 7, 2)[-1]
        return (hierarchy.collocation(batch, 1) for batch in batches)

    # All three give the same sum of the squares of all values, and of all gradients.
    expected = sum(np.array([(part**2).sum() for part in parts]) for _, parts in theirs())
    value, *slopes = sum((values**2).sum(axis=(0, 2)) for _, values in extracted())
    assert_allclose([value, sum(slopes)], expected, rtol=1e-10)
    assert_allclose(sum((csr.values**2).sum() for csr in collocated()), sum(expected), rtol=1e-10)

    job = "the diagonal, class 2, 7 steps: basis, values and gradients"
    return [
        f"{job}, by `{name}` | {made[-1].function_count} | "
        + compare(lambda own=own: deque(own(), 0), lambda: deque(theirs(), 0), rounds=1)
        for name, own in [("extractions", extracted), ("collocation", collocated)]
    ]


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


HEADER = "bicubics, from 8 x 8 spans | functions | ours | G+Smo / ours"
publish("gismo", HEADER, [*graded(), band()])
