"""Hierarchies on models, and the calls that serve a solver."""

import copy
import pickle

import numpy as np
import pytest
from bsrefine import Basis, Error, Hierarchy, Multipatch, Patch
from numpy.testing import assert_allclose, assert_array_equal

LINE = Basis(1, [0, 0, 1, 1])
SQUARE = np.array([[[0, 0], [0, 1]], [[1, 0], [1, 1]]])
CORNERS = np.array([[-1, -1], [-1, 0], [0, 0]])
L_SHAPE = Multipatch([Patch([LINE, LINE], at + SQUARE) for at in CORNERS], 0).refine_uniformly(1, 4)


class Named(Hierarchy):
    name: str


def graded(kind: type[Hierarchy] = Hierarchy) -> Hierarchy:
    """The L after five steps that split the cells at its inner corner."""
    hierarchy = kind.from_model(L_SHAPE)
    for _ in range(5):
        marked = [hierarchy.cell_at(-at, patch=patch) for patch, at in enumerate(CORNERS)]
        hierarchy = hierarchy.refine(marked, admissibility=2)
    return hierarchy


def test_the_galerkin_solution_from_extractions_has_the_integral_of_the_peers() -> None:
    hierarchy = graded()
    assert (hierarchy.cells.shape, hierarchy.functions.shape) == ((201, 4), (231, 4))
    # The integrals of products of the quadratic Bernstein polynomials, and of their derivatives.
    mass = np.array([[6, 3, 1], [3, 4, 3], [1, 3, 6]]) / 30
    slopes = np.array([[2, -1, -1], [-1, 2, -1], [-1, -1, 2]]) * 2 / 3
    reference = np.kron(mass, slopes) + np.kron(slopes, mass)
    starts, functions, rows, table = hierarchy.extractions()
    stiffness, load = np.zeros((231, 231)), np.zeros(231)
    for cell, box in enumerate(hierarchy.cell_boxes()):
        entries = slice(starts[cell], starts[cell + 1])
        own, matrix = functions[entries], table[rows[entries]]
        stiffness[np.ix_(own, own)] += matrix @ reference @ matrix.T
        load[own] += np.diff(box).prod() * matrix.mean(axis=1)
    fixed = [hierarchy.side_functions(d, end, patch=k) for k, d, end in L_SHAPE.boundary]
    free = np.setdiff1d(np.arange(231), np.hstack(fixed))
    integral = load[free] @ np.linalg.solve(stiffness[np.ix_(free, free)], load[free])
    assert integral == pytest.approx(0.214023109542, abs=1e-12)


def test_sites_keep_their_shape_and_the_net_is_the_model() -> None:
    hierarchy = graded()
    points, weights = hierarchy.model_net(L_SHAPE)
    assert points.shape == (231, 2) and weights is None
    assert (hierarchy.patch_count, hierarchy.bernstein_count) == (3, 9)
    sites = np.random.default_rng(1).random((4, 5, 2)) ** 4
    for patch, corner in enumerate(CORNERS):
        values = hierarchy.evaluate(sites, points, derivatives=1, patch=patch)
        assert_allclose(values[:, :, 0], corner + sites, atol=1e-14)
        matrix = hierarchy.collocation(sites, 1, patch=patch).to_scipy(231)
        assert_allclose((matrix @ points).reshape(values.shape), values, atol=1e-12)
        boxes = hierarchy.cell_boxes()[hierarchy.cells_at(sites, patch=patch)]
        assert np.all((boxes[..., 0] <= sites) & (sites < boxes[..., 1]))
        assert hierarchy.bases_in(patch) == L_SHAPE.patches[patch].bases
        tile = hierarchy.to_patches(points, patch=patch)[0]
        assert np.all((corner <= tile.points) & (tile.points <= corner + 1))


def test_projection_undoes_prolongation() -> None:
    fine = graded()
    coarse = fine.coarsen(np.arange(fine.cell_count), admissibility=2)
    assert coarse.cell_count < fine.cell_count
    assert_array_equal(coarse.union(fine).cells, fine.cells)
    points = np.random.default_rng(2).random((coarse.function_count, 3))
    weights = 1 + points[:, 0]
    back = fine.project(coarse, *coarse.prolong(fine, points, weights))
    assert_allclose(back.points, points, atol=1e-13)
    assert_allclose(back.weights, weights, atol=1e-13)


@pytest.mark.parametrize("kind", [Hierarchy, Named])
def test_a_hierarchy_on_a_model_is_pickled_and_restored(kind: type[Hierarchy]) -> None:
    hierarchy = graded(kind).coarsen([])
    if isinstance(hierarchy, Named):
        hierarchy.name = "corner"
    for restored in pickle.loads(pickle.dumps(hierarchy)), copy.deepcopy(hierarchy):
        assert type(restored) is kind and vars(restored) == vars(hierarchy)
        assert_array_equal(restored.union(hierarchy).functions, hierarchy.functions)
    assert_array_equal(kind.from_model(L_SHAPE, hierarchy.cells[::-1]).cells, hierarchy.cells)


def test_refusals_name_their_cause() -> None:
    hierarchy = graded()
    with pytest.raises(Error, match="needs a patch number"):
        hierarchy.collocation([[0.5, 0.5]])
    with pytest.raises(Error, match="needs a patch number"):
        _ = hierarchy.bases
    with pytest.raises(Error, match="patch 3 does not exist"):
        hierarchy.evaluate([0.5, 0.5], np.zeros(231), patch=3)
    with pytest.raises(Error, match="different bases"):
        hierarchy.union(Hierarchy(L_SHAPE.patches[0].bases))
    with pytest.raises(ValueError, match="cells"):
        Hierarchy.from_model(L_SHAPE, hierarchy.cells[:, :3])
