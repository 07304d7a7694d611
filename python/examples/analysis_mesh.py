"""Makes a mesh for analysis from a plate with a hole. Give it a path to draw to."""

import sys

import matplotlib.pyplot as plt
import numpy as np
from bsrefine import Basis, Multipatch, Patch, Refinement
from matplotlib.axes import Axes

LINE, ARC = Basis(1, [0, 0, 1, 1]), Basis(2, [0, 0, 0, 1, 1, 1])


def flat(points: list[list[complex]], turn: complex = 1) -> np.ndarray:
    return np.stack([(turn * np.array(points)).real, (turn * np.array(points)).imag], axis=-1)


quarter = [[1 - 1j, 3 - 3j], [2, 3], [1 + 1j, 3 + 3j]]
weights = [[1, 1], [0.5**0.5, 1], [1, 1]]
blocks = [Patch([ARC, LINE], flat(quarter, turn), weights) for turn in (1, 1j, -1, -1j)]
blocks.append(Patch([LINE, LINE], flat([[3 + 3j, 3 - 3j], [8 + 3j, 8 - 3j]])))

# [mesh]
model = Multipatch.sew(blocks, tolerance=1e-9)
if model.contacts:  # such sides would pass for boundary, inside the domain
    raise ValueError(f"these sides touch, and could not be joined: {model.contacts}")

graded = model.elevate_refine([(0, 1, Refinement(1, [0.1, 0.35])), (0, 0, Refinement(0, [0.3]))])
mesh = graded.refine_uniformly(raise_by=1, parts=3)

unknowns = mesh.numbering  # for each block, the global number of each control point
fixed = [np.take(unknowns[side.patch], -side.end, side.direction) for side in mesh.boundary]
coarse_to_fine = graded.prolongation(mesh).to_scipy()  # for multigrid
# [end]

print(f"{len(mesh.interfaces)} interfaces, {mesh.point_count} unknowns")
print(f"{len(np.unique(np.hstack(fixed)))} on the boundary; prolongation {coarse_to_fine.shape}")


def draw(axes: Axes, shown: Multipatch, title: str) -> None:
    for number, patch in enumerate(shown.patches):
        for direction, basis in enumerate(patch.bases):
            for knot in np.unique(basis.knots):
                line = patch.slice(direction, knot).evaluate(np.linspace(0, 1, 50))
                style = (
                    {"color": "k", "lw": 1.2}
                    if knot in basis.domain
                    else {"color": "#1f5fbf", "lw": 0.6}
                )
                axes.plot(*line.T, **style)
        if shown is model:
            axes.text(*patch.evaluate([0.5, 0.5]), str(number), ha="center", va="center")
    axes.set(aspect="equal", title=title)
    axes.set_axis_off()


figure, panels = plt.subplots(1, 3, figsize=(10, 2.3), layout="constrained")
titles = ["five blocks", "knots in block 0", "raised and cut in thirds"]
for panel in zip(panels, [model, graded, mesh], titles, strict=True):
    draw(*panel)
figure.savefig(sys.argv[1], dpi=100)
