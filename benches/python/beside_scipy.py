"""The Python package beside SciPy, and beside the C call that it wraps."""

import ctypes
from collections.abc import Iterator
from ctypes import byref, c_size_t, c_void_p

import numpy as np
from bsrefine import Basis, Curve, Patch, Refinement, _native
from numpy.testing import assert_allclose
from report import compare, publish
from scipy.interpolate import BSpline, NdBSpline

rng = np.random.default_rng(1)


def cubic_knots(count: int) -> np.ndarray:
    """Random knots on 0..1 for a clamped cubic with `count` points."""
    return np.r_[np.zeros(4), np.sort(rng.random(count - 4)), np.ones(4)]


def insertion() -> Iterator[str]:
    """Rows for inserting one knot, with and without making the object from its arrays."""
    knots = cubic_knots(7)
    points = rng.random((7, 3))
    curve = Curve(Basis(3, knots), points)
    spline = BSpline(knots, points, 3)

    def ours() -> tuple[np.ndarray, np.ndarray]:
        fine = Curve(Basis(3, knots), points).insert_knot(0.4)
        return fine.basis.knots, fine.points

    def theirs() -> tuple[np.ndarray, np.ndarray]:
        fine = BSpline(knots, points, 3).insert_knot(0.4)
        return fine.t, fine.c

    _, our_points = ours()
    _, their_points = theirs()
    # SciPy pads its coefficients to the length of the knot vector.
    assert_allclose(our_points, their_points[:8])
    yield f"one knot into a 7-point cubic, arrays to arrays | SciPy | {compare(ours, theirs)}"
    cells = compare(lambda: curve.insert_knot(0.4), lambda: spline.insert_knot(0.4))
    yield f"the same, with the object in hand | SciPy | {cells}"


def evaluation(directions: int, order: str) -> str:
    """A row for evaluating a curve or a surface at sites in "sorted" or "random" order."""
    knots = [cubic_knots(30) for _ in range(directions)]
    points = rng.random([30] * directions + [3])
    bases = [Basis(3, own) for own in knots]
    if directions == 1:
        name = "curve"
        ours = Curve(bases[0], points)
        theirs = BSpline(knots[0], points, 3)
        sites = rng.random(20_000)
        sites = np.sort(sites) if order == "sorted" else sites
    else:
        name = "surface"
        ours = Patch(bases, points)
        theirs = NdBSpline(tuple(knots), points, 3)
        grid = np.stack(np.meshgrid(np.linspace(0, 1, 200), np.linspace(0, 1, 100)), axis=-1)
        sites = grid.reshape(-1, 2) if order == "sorted" else rng.random((20_000, 2))
    assert_allclose(ours.evaluate(sites), theirs(sites), atol=1e-13)
    cells = compare(lambda: ours.evaluate(sites), lambda: theirs(sites))
    return f"a cubic {name}, 30 points a direction, at 20,000 {order} sites | SciPy | {cells}"


def volume() -> str:
    """A row for refining a volume from Python, beside the same call through the C ABI.

    The compiled module holds the C ABI too, so both sides run the same build.
    """
    library = ctypes.CDLL(_native.__file__)
    knots = cubic_knots(60)
    points = rng.random((60, 60, 60, 3))
    patch = Patch([Basis(3, knots)] * 3, points)
    # Each field of bs_basis, bs_net and bs_refinement takes one word, so arrays stand in for them.
    bases = (c_size_t * 12)(*[3, knots.ctypes.data, knots.size, 0] * 3)
    net = (c_size_t * 4)(3, 60**3, points.ctypes.data, 0)
    handle = c_void_p()
    assert library.bs_patch_new(bases, c_size_t(3), net, byref(handle)) == 0
    wanted = (c_size_t * 9)(*[1, 0, 0] * 3)

    def in_c() -> None:
        out = c_void_p()
        assert library.bs_patch_elevate_refine(handle, wanted, c_size_t(3), None, byref(out)) == 0
        library.bs_patch_free(out)

    cells = compare(lambda: patch.elevate_refine([Refinement(1)] * 3).points, in_c)
    return f"a volume of 60³ points raised by 1, to an array | the C call | {cells}"


rows = [evaluation(count, order) for count in (1, 2) for order in ("sorted", "random")]
publish("python", "job | beside | ours | its time / ours", [*insertion(), *rows, volume()])
