"""Solves a Poisson problem with a sharp peak on the unit square, adaptively and uniformly.

Everything is built from `Hierarchy.extraction` and SciPy. Give it a path to draw to.
"""

import sys
from math import comb
from typing import NamedTuple

import matplotlib.pyplot as plt
import numpy as np
from bsrefine import Basis, Hierarchy
from matplotlib.collections import PolyCollection
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.linalg import spsolve

Array = NDArray[np.float64]
DEGREE, SHARPNESS, PEAK = 2, 1000.0, (0.4, 0.6)
NODES, WEIGHTS = np.polynomial.legendre.leggauss(6)
NODES, WEIGHTS = (NODES + 1) / 2, np.kron(WEIGHTS, WEIGHTS) / 4


def bernstein(order: int) -> Array:
    """A derivative of the Bernstein polynomials on [0, 1], a row for each, at the nodes."""
    t = np.polynomial.Polynomial([0, 1])
    rows = [comb(DEGREE, i) * t**i * (1 - t) ** (DEGREE - i) for i in range(DEGREE + 1)]
    return np.array([row.deriv(order)(NODES) for row in rows])


VALUE, DX, DY, DXX, DYY = (
    np.kron(bernstein(j), bernstein(i)) for i, j in [(0, 0), (1, 0), (0, 1), (2, 0), (0, 2)]
)


class Cell(NamedTuple):
    functions: NDArray[np.intp]
    matrix: Array
    size: float
    solution: Array
    load: Array


def describe(hierarchy: Hierarchy, number: int) -> Cell:
    """A square cell, with the true solution and minus its Laplacian at the nodes."""
    (left, right), (bottom, _) = hierarchy.cell_box(number)
    size = right - left
    x, y = np.meshgrid(left + size * NODES, bottom + size * NODES)
    far = SHARPNESS * ((x - PEAK[0]) ** 2 + (y - PEAK[1]) ** 2).ravel()
    load = 4 * SHARPNESS * (1 - far) * np.exp(-far)
    return Cell(*hierarchy.extraction(number), size, np.exp(-far), load)


def solve(hierarchy: Hierarchy) -> tuple[float, Array]:
    """The L2 error of the Galerkin solution, and for each cell an estimate from its residual."""
    cells = [describe(hierarchy, number) for number in range(hierarchy.cell_count)]
    # On a square, the stiffness of the Bernstein polynomials does not depend on the size.
    reference = (DX * WEIGHTS) @ DX.T + (DY * WEIGHTS) @ DY.T
    rows, columns, entries, right = [], [], [], np.zeros(hierarchy.function_count)
    for functions, matrix, size, _, load in cells:
        rows.append(np.repeat(functions, len(functions)))
        columns.append(np.tile(functions, len(functions)))
        entries.append((matrix @ reference @ matrix.T).ravel())
        right[functions] += size**2 * matrix @ VALUE @ (WEIGHTS * load)
    stiffness = coo_array((np.hstack(entries), (np.hstack(rows), np.hstack(columns)))).tocsr()

    sides = [hierarchy.side_functions(direction, end) for direction in (0, 1) for end in (0, 1)]
    free = np.setdiff1d(np.arange(len(right)), np.hstack(sides))
    found = np.zeros(len(right))
    found[free] = spsolve(stiffness[free][:, free], right[free])

    errors, estimates = [], []
    for functions, matrix, size, solution, load in cells:
        local = found[functions] @ matrix
        errors.append(size**2 * WEIGHTS @ (local @ VALUE - solution) ** 2)
        estimates.append(size**4 * WEIGHTS @ (load + local @ (DXX + DYY) / size**2) ** 2)
    return float(np.sqrt(sum(errors))), np.array(estimates)


def converge(share: float, most: int) -> tuple[Hierarchy, Array]:
    """Splits the worst `share` of the cells until there are `most` unknowns. It gives the last
    hierarchy, and the unknowns and the error of each step."""
    basis = Basis(DEGREE, np.r_[[0] * DEGREE, np.linspace(0, 1, 9), [1] * DEGREE])
    hierarchy, history = Hierarchy([basis, basis]), []
    while True:
        error, estimates = solve(hierarchy)
        history.append((hierarchy.function_count, error))
        if hierarchy.function_count >= most:
            return hierarchy, np.array(history)
        worst = np.argsort(-estimates)[: int(share * len(estimates))]
        hierarchy = hierarchy.refine(worst, admissibility=2)


def draw(path: str, hierarchy: Hierarchy, histories: dict[str, Array]) -> None:
    figure, (mesh, plot) = plt.subplots(1, 2, figsize=(9, 4.2), layout="constrained")
    boxes = map(hierarchy.cell_box, range(hierarchy.cell_count))
    squares = [[(a, c), (b, c), (b, d), (a, d)] for (a, b), (c, d) in boxes]
    levels = hierarchy.cells[:, 0]
    mesh.add_collection(PolyCollection(squares, array=levels, cmap="Blues", ec="k", lw=0.2))
    mesh.set(aspect="equal", xlim=(0, 1), ylim=(0, 1), title=f"{len(squares)} cells")
    for name, history in histories.items():
        plot.loglog(*history.T, "o-", label=name)
    plot.set(xlabel="unknowns", ylabel="L2 error")
    plot.legend()
    figure.savefig(path, dpi=100)


if __name__ == "__main__":
    last, adaptive = converge(0.15, 2000)
    histories = {"adaptive": adaptive, "uniform": converge(1, 10000)[1]}
    for name, history in histories.items():
        print(f"{name}: error {history[-1, 1]:.1e} with {history[-1, 0]:.0f} unknowns")
    draw(sys.argv[1], last, histories)
