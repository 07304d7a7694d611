"""Solves Laplace's equation on the L-shaped domain of three patches, adaptively and uniformly.

The solution r^(2/3) sin(2θ/3) is singular at the inner corner, and gives the boundary values.
Give it a path to draw to. The mesh and the solution go beside that, as a .vtu file for ParaView.
"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import meshio
import numpy as np
from bsrefine import Basis, Hierarchy, Multipatch, Patch
from matplotlib.collections import PolyCollection
from numpy.typing import NDArray
from scipy.sparse import csr_array, diags_array, vstack
from scipy.sparse.linalg import spsolve

Array = NDArray[np.float64]

# Each patch is a unit square, so a point is its patch's corner plus its parameters, and derivatives
# need no Jacobian.
CORNERS = np.array([[-1.0, -1.0], [-1.0, 0.0], [0.0, 0.0]])
LINE = Basis(1, [0, 0, 1, 1])
SQUARE = np.array([[[0, 0], [0, 1]], [[1, 0], [1, 1]]])
BILINEAR = Multipatch([Patch([LINE, LINE], corner + SQUARE) for corner in CORNERS], 1e-9)
MODEL = BILINEAR.refine_uniformly(1, 4)

# Gauss's rule on [0, 1], and on the unit square.
NODES = (np.polynomial.legendre.leggauss(4)[0] + 1) / 2
WEIGHTS = np.polynomial.legendre.leggauss(4)[1] / 2
CELL_NODES = np.array([(u, v) for v in NODES for u in NODES])
CELL_WEIGHTS = np.kron(WEIGHTS, WEIGHTS)

# The nodes of VTK's biquadratic quadrilateral, which holds the solution on a cell exactly.
VTK_NODES = np.array([(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1), (1, 1)]) / 2

# Each step splits the worst cells that together have this share of the squared estimate.
MARKED_SHARE = 0.7


def exact(points: Array) -> tuple[Array, Array]:
    """The solution at `points`, and its gradient away from the corner."""
    radius = np.hypot(points[..., 0], points[..., 1])
    angle = np.arctan2(points[..., 1], points[..., 0]) % (2 * np.pi)
    direction = np.stack([-np.sin(angle / 3), np.cos(angle / 3)], axis=-1)
    slope = 2 / 3 / np.cbrt(np.maximum(radius, 1e-300))
    return radius ** (2 / 3) * np.sin(2 * angle / 3), slope[..., None] * direction


def sample(hierarchy: Hierarchy, nodes: Array, derivatives: int) -> tuple[Array, csr_array]:
    """The points at these `nodes` of every cell, and the functions there: a row for each cell, node
    and derivative."""
    boxes = hierarchy.cell_boxes()
    patches = hierarchy.cells[:, 1]
    sites = boxes[:, None, :, 0] + nodes * (boxes[:, None, :, 1] - boxes[:, None, :, 0])
    blocks = [
        hierarchy.collocation(sites[patches == patch], derivatives, patch=patch)
        for patch in range(hierarchy.patch_count)
    ]
    by_patch = vstack([block.to_scipy(hierarchy.function_count) for block in blocks], format="csr")
    rows = np.arange(by_patch.shape[0]).reshape(hierarchy.cell_count, -1)
    places = np.argsort(np.argsort(patches, kind="stable"))
    return sites + CORNERS[patches, None], by_patch[rows[places].ravel()]


def boundary_values(hierarchy: Hierarchy) -> tuple[NDArray[np.intp], Array]:
    """The functions that reach the boundary, and their coefficients in a fit to the solution."""
    boxes = hierarchy.cell_boxes()
    functions, blocks, values = [], [], []
    for patch, direction, end in MODEL.boundary:
        on_side = boxes[(hierarchy.cells[:, 1] == patch) & (boxes[:, direction, end] == end)]
        start, stop = on_side[:, 1 - direction].T
        sites = np.full((len(on_side), len(NODES), 2), float(end))
        sites[..., 1 - direction] = start[:, None] + np.outer(stop - start, NODES)
        functions.append(hierarchy.side_functions(direction, end, patch=patch))
        blocks.append(hierarchy.collocation(sites, patch=patch).to_scipy(hierarchy.function_count))
        values.append(exact(sites + CORNERS[patch])[0].ravel())
    fixed = np.unique(np.hstack(functions))
    matrix = vstack(blocks, format="csc")[:, fixed]
    return fixed, spsolve(matrix.T @ matrix, matrix.T @ np.hstack(values))


def solve(hierarchy: Hierarchy) -> tuple[Array, float, Array]:
    """The Galerkin solution, its error in the energy norm, and each cell's squared estimate."""
    points, functions = sample(hierarchy, CELL_NODES, derivatives=2)
    _, dx, dy, dxx, _, dyy = (functions[partial::6] for partial in range(6))
    areas = np.diff(hierarchy.cell_boxes()).prod(axis=(1, 2))
    weights = np.outer(areas, CELL_WEIGHTS).ravel()
    stiffness = (dx.T @ diags_array(weights) @ dx + dy.T @ diags_array(weights) @ dy).tocsr()

    solution = np.zeros(hierarchy.function_count)
    fixed, values = boundary_values(hierarchy)
    solution[fixed] = values
    free = np.setdiff1d(np.arange(len(solution)), fixed)
    solution[free] = spsolve(stiffness[free][:, free], -(stiffness @ solution)[free])

    misfit = np.c_[dx @ solution, dy @ solution] - exact(points)[1].reshape(-1, 2)
    error = float(np.sqrt(weights @ (misfit**2).sum(axis=1)))
    # The estimate is the residual inside each cell. It leaves out the jumps across the interfaces.
    residuals = ((dxx + dyy) @ solution).reshape(len(areas), -1)
    return solution, error, areas**2 * (residuals**2 @ CELL_WEIGHTS)


def converge(most: int, adaptive: bool) -> tuple[Hierarchy, Array, Array]:
    """Refines until there are `most` unknowns. It gives the last hierarchy and solution, and the
    unknowns and the error of each step."""
    hierarchy = Hierarchy.from_model(MODEL)
    history = []
    while True:
        solution, error, estimates = solve(hierarchy)
        history.append((hierarchy.function_count, error))
        if hierarchy.function_count >= most:
            return hierarchy, solution, np.array(history)
        marked = np.argsort(-estimates)
        if adaptive:
            count = 1 + np.searchsorted(estimates[marked].cumsum(), MARKED_SHARE * estimates.sum())
            marked = marked[:count]
        hierarchy = hierarchy.refine(marked, admissibility=2)


def rate(history: Array) -> float:
    """The power of the unknowns by which the error falls over the last three steps."""
    unknowns, errors = np.log(history[-3:]).T
    return float(-np.polyfit(unknowns, errors, 1)[0])


def to_mesh(hierarchy: Hierarchy, solution: Array) -> meshio.Mesh:
    """A biquadratic quadrilateral for each cell, with its level and the solution at its nodes."""
    points, functions = sample(hierarchy, VTK_NODES, derivatives=0)
    points = points.reshape(-1, 2)
    return meshio.Mesh(
        np.c_[points, np.zeros(len(points))],
        [("quad9", np.arange(len(points)).reshape(-1, len(VTK_NODES)))],
        point_data={"solution": functions @ solution},
        cell_data={"level": [hierarchy.cells[:, 0]]},
    )


def draw(path: Path, mesh: meshio.Mesh, histories: dict[str, Array]) -> None:
    """Draws the levels of the mesh, the solution, and the errors."""
    figure, (cells, field, plot) = plt.subplots(1, 3, figsize=(12, 3.9), layout="constrained")
    nodes = mesh.cells[0].data
    levels = mesh.cell_data["level"][0]
    outlines = mesh.points[nodes[:, :4], :2]
    cells.add_collection(PolyCollection(outlines, array=levels, cmap="Blues", ec="k", lw=0.2))
    cells.set(title=f"{len(nodes)} cells on {levels.max() + 1} levels")
    triangles = nodes[:, [[0, 1, 8], [1, 2, 8], [2, 3, 8], [3, 0, 8]]].reshape(-1, 3)
    x, y, _ = mesh.points.T
    figure.colorbar(field.tricontourf(x, y, triangles, mesh.point_data["solution"], levels=14))
    field.set(title="the solution")
    for axes in (cells, field):
        axes.set(aspect="equal", xlim=(-1, 1), ylim=(-1, 1), xticks=[-1, 0, 1], yticks=[-1, 0, 1])
    for name, history in histories.items():
        plot.loglog(*history.T, "o-", label=f"{name}: rate {rate(history):.2f}")
    plot.set(xlabel="unknowns", ylabel="error in the energy norm")
    plot.legend()
    figure.savefig(path, dpi=90)


if __name__ == "__main__":
    last, coefficients, steps = converge(3000, adaptive=True)
    histories = {"adaptive": steps, "uniform": converge(3000, adaptive=False)[2]}
    for name, history in histories.items():
        unknowns, error = history[-1]
        print(f"{name}: error {error:.1e} with {unknowns:.0f} unknowns, rate {rate(history):.2f}")
    picture = Path(sys.argv[1])
    result = to_mesh(last, coefficients)
    result.write(picture.with_suffix(".vtu"))
    draw(picture, result, histories)
