"""Draws the pictures of concepts.md. It needs matplotlib and bsrefine."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from bsrefine import Basis, Curve
from matplotlib.axes import Axes

BLUE = "#2166ac"


def save(name: str) -> None:
    plt.savefig(
        Path(__file__).parent / "images" / name,
        bbox_inches="tight",
        metadata={"Date": None, "Creator": None},
    )


def draw(axes: Axes, curve: Curve, colour: str = "black", label: str | None = None) -> None:
    axes.plot(*curve.points.T, "o-", color=BLUE, linewidth=0.8, markersize=4)
    axes.plot(
        *curve.evaluate(np.linspace(*curve.basis.domain, 120)).T,
        color=colour,
        linewidth=2,
        label=label,
    )
    axes.set_aspect("equal")
    axes.axis("off")


def knots() -> None:
    basis = Basis(3, np.repeat(range(6), [4, 1, 2, 3, 4, 4]))
    sites = np.linspace(0, 5, 401)
    values = Curve(basis, np.eye(basis.point_count)).evaluate(sites)
    values[(values == 0) | (sites == 4)[:, None]] = np.nan
    axes = plt.subplots(figsize=(8, 2))[1]
    axes.plot(sites, values)
    axes.set_xticks(
        range(6), ["clamped", "once: C2", "twice: C1", "3 times: C0", "4 times: a jump", "clamped"]
    )
    axes.spines[["top", "right"]].set_visible(False)
    save("knots.svg")


def ends() -> None:
    points = [[0, 0], [-1, 2], [1, 3.5], [4, 3.5], [5.5, 2], [4.5, 0]]
    curves = {
        "clamped": Curve(Basis(3, [0, 0, 0, 0, 1, 2, 3, 3, 3, 3]), points),
        "unclamped": Curve(Basis(3, range(10)), points),
        "periodic": Curve.from_one_period(Basis(3, range(7), periodic=True), points),
    }
    for axes, (name, curve) in zip(
        plt.subplots(1, 3, figsize=(8, 2))[1], curves.items(), strict=True
    ):
        draw(axes, curve)
        axes.set_title(name)
    save("ends.svg")


def weights() -> None:
    axes = plt.subplots(figsize=(6, 2.2))[1]
    for weight, colour in [(4, "#d6600d"), (1, "#1b9e77"), (0.707, "black"), (0.25, "#aa5aa0")]:
        curve = Curve(Basis(2, [0, 0, 0, 1, 1, 1]), [[-1, 0], [0, 1], [1, 0]], [1, weight, 1])
        draw(
            axes,
            curve,
            colour,
            {1: "1: a parabola", 0.707: "0.707: a circle"}.get(weight, str(weight)),
        )
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, title="middle weight")
    save("weights.svg")


if __name__ == "__main__":
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "bsrefine"})
    knots()
    ends()
    weights()
