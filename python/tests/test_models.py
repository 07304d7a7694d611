"""Multipatch and Hierarchy."""

import pickle

import numpy as np
import pytest
from bsrefine import Basis, Error, Hierarchy, Interface, Multipatch, Patch, Refinement, Side
from numpy.testing import assert_allclose, assert_array_equal


@pytest.fixture
def model(patch):
    plain = Patch(patch.bases, patch.points)
    left, right = plain.split(0, [0.4])
    return Multipatch([left, right.reverse(1).permute([1, 0])], tolerance=1e-9)


def numbered(model):
    points = np.empty((model.point_count, 3))
    for patch, numbers in zip(model.patches, model.numbering, strict=True):
        points[numbers] = patch.points
    return points


def test_a_refinement_crosses_an_interface(model):
    assert model.interfaces == (Interface((Side(0, 0, 1), Side(1, 1, 0)), False, (True, False)),)
    assert len(model.boundary) == 6 and model.error_bound < 1e-12
    fine = model.elevate_refine([(0, 1, Refinement(1, [0.25]))]).refine_uniformly(parts=3)
    left, right = fine.patches
    assert right.basis(0).degree == 4
    assert_array_equal(left.points[-1], right.points[::-1, 0])
    assert_array_equal(fine.numbering[0][-1], fine.numbering[1][::-1, 0])
    assert_allclose(
        model.prolongation(fine).to_scipy() @ numbered(model), numbered(fine), atol=1e-13
    )
    with pytest.raises(Error, match="patch"):
        model.elevate_refine([(2, 0, Refinement(1))])


def test_a_model_is_pickled_whole(model):
    fine = model.refine_uniformly(1, 3)
    back = pickle.loads(pickle.dumps(fine))
    assert (back.patches, back.interfaces) == (fine.patches, fine.interfaces)
    assert fine.error_bound <= back.error_bound < 1e-12
    assert_array_equal(numbered(back), numbered(fine))


def test_the_band_recipe_has_its_counts():
    hierarchy = Hierarchy([Basis(3, np.r_[0, 0, 0, 0:9, 8, 8, 8])] * 2)
    for step, count in enumerate([206, 355, 632]):
        level, i, j = hierarchy.cells.T
        hierarchy = hierarchy.refine(np.flatnonzero((level == step) & (abs(i - j) <= 2)))
        assert hierarchy.function_count == len(hierarchy.functions) == count
    back = pickle.loads(pickle.dumps(hierarchy))
    assert (back.level_count, back.cell_count, back.bases) == (4, len(back.cells), hierarchy.bases)
    assert_array_equal(back.functions, hierarchy.functions)


def test_a_hierarchy_keeps_the_shape(patch, rng):
    coarse = Hierarchy(patch.bases)
    fine = coarse.refine([0, 5])
    fine = fine.refine(fine.cell_at([0, 0]), admissibility=2)
    points, weights = patch.points.reshape(-1, 3, order="F"), patch.weights.ravel("F")
    net, sites = coarse.prolong(fine, points, weights), rng.random((30, 2))
    assert_allclose(fine.evaluate(sites, *net, derivatives=1), patch.evaluate(sites, 1), atol=1e-9)
    assert_allclose(coarse.prolongation(fine).to_scipy() @ weights, net.weights, rtol=1e-14)
    for tile in fine.to_patches(*net):
        middle = [np.mean(basis.domain) for basis in tile.bases]
        assert_allclose(tile.evaluate(middle), patch.evaluate(middle), atol=1e-13)
    cell = fine.cell_at([0, 0])
    functions, matrix = fine.extraction(cell)
    assert_allclose(matrix.sum(axis=0), np.ones(12))
    assert functions[matrix[:, 0].argmax()] in fine.side_functions(1, 0)
    assert fine.cell_box(cell).tolist() == [
        [0, own.knots[own.degree + 1] / 4] for own in fine.bases
    ]


def test_bad_cell_numbers(patch):
    hierarchy = Hierarchy(patch.bases)
    for cells, kind in [([99], Error), ([-1], ValueError), ([0.5], TypeError), ([True], TypeError)]:
        with pytest.raises(kind):
            hierarchy.refine(cells)
    assert hierarchy.refine([]).cell_count == hierarchy.cell_count
    with pytest.raises(ValueError, match="last axis must be 3"):
        Hierarchy(patch.bases, hierarchy.cells[:, 1:])
