"""Lofts a wing through sections that each have their own knots. Give it a path to draw to."""

import sys

import matplotlib.pyplot as plt
import numpy as np
from bsrefine import Curve, Patch
from scipy.interpolate import make_interp_spline, make_splprep


def section(height: float) -> Curve:
    """A cubic through points of a twisted, tapered aerofoil, with knots at their chord lengths."""
    angle = np.linspace(0, 2 * np.pi, 25 + int(4 * height))
    outline = (1 + np.cos(angle)) / 2 + 0.16j * np.sin(angle) * np.sin(angle / 2)
    placed = outline * (1 - 0.15 * height) * np.exp(-0.1j * height) + 0.2 * height
    spline, _ = make_splprep([placed.real, np.full_like(angle, height), placed.imag], s=0)
    return Curve.from_scipy(spline)


heights = np.linspace(0, 3, 12)
sections = [section(height) for height in heights]

# [loft]
common = Curve.make_compatible(sections, tolerance=1e-3)
across = Curve.from_scipy(make_interp_spline(heights, [own.points for own in common.result]))
wing = Patch([across.basis, common.result[0].basis], across.points)
# [end]

sites = np.linspace(0, 1, 400)
gap = max(
    np.linalg.norm(wing.slice(0, height).evaluate(sites) - own.evaluate(sites), axis=1).max()
    for height, own in zip(heights, sections, strict=True)
)
exact = Curve.make_compatible(sections).result[0].basis.point_count
print(f"{wing.basis(1).point_count} points a section, where the exact union needs {exact}")
print(f"the wing is within {gap:.2e} of its sections, and the bound is {common.error_bound:.2e}")

axes = plt.figure(figsize=(8, 3.6)).add_axes((0, -0.45, 1, 2), projection="3d")
axes.plot_wireframe(*np.moveaxis(wing.points, -1, 0), color="#d9730d", lw=0.4)
for own in sections:
    axes.plot(*own.evaluate(sites).T, color="#1f5fbf")
axes.set_aspect("equal")
axes.view_init(25, -40)
axes.set_axis_off()
plt.savefig(sys.argv[1], dpi=100)
