import pickle

import bsrefine
import numpy as np
import pytest
from bsrefine import Basis, Curve, Patch
from numpy.testing import assert_allclose, assert_array_equal


def test_multiplicities():
    knots = bsrefine.knots_from_multiplicities([0, 0.5, 1], np.array([3, 1, 3]))
    assert_array_equal(knots, [0, 0, 0, 0.5, 1, 1, 1])
    runs = pickle.loads(pickle.dumps(bsrefine.knots_to_multiplicities(knots)))
    assert (runs.values.tolist(), runs.multiplicities.tolist()) == ([0, 0.5, 1], [3, 1, 3])


def test_the_short_vector():
    assert_array_equal(bsrefine.knots_to_short(Basis(1, [0, 0, 1, 2, 2])), [0, 1, 2])
    short = Basis(2, [-1, 0, 1, 2, 3], periodic=True)
    assert_array_equal(bsrefine.knots_from_short(short), [-2, -1, 0, 1, 2, 3, 4])


def test_homogeneous_points(patch):
    weights = patch.weights[..., None]
    homogeneous = bsrefine.points_to_homogeneous(patch.points, patch.weights)
    assert_array_equal(homogeneous, np.concatenate([patch.points * weights, weights], axis=-1))
    back = bsrefine.points_from_homogeneous(homogeneous)
    assert_allclose(back.points, patch.points, rtol=3e-16)
    assert_array_equal(back.weights, patch.weights)
    assert_array_equal(bsrefine.points_to_homogeneous([3, 4]), [3, 4, 1])
    assert_array_equal(bsrefine.points_from_homogeneous([6, 8, 2]).points, [3, 4])


def test_one_period(curve):
    ring, line = Basis(2, [0, 1, 2, 3], periodic=True), Basis(1, [0, 0, 1, 1])
    form = Curve.from_one_period(ring, [1, 2, 3]).to_one_period()
    assert (form.knots[0].tolist(), form.points.tolist(), form.weights) == (
        [0, 1, 2, 3],
        [1, 2, 3],
        None,
    )
    points, weights = np.arange(12).reshape(3, 2, 2), [[1, 4], [2, 5], [3, 6]]
    form = Patch.from_one_period([ring, line], points, weights).to_one_period()
    assert [knots.tolist() for knots in form.knots] == [[0, 1, 2, 3], [0, 0, 1, 1]]
    assert_array_equal(form.points, points)
    assert_array_equal(form.weights, weights)
    assert_array_equal(curve.to_one_period().points, curve.points)


@pytest.mark.parametrize(
    ("name", "arguments", "words"),
    [
        ("knots_from_multiplicities", ([0, 1], [2]), "1 multiplicities for 2"),
        ("knots_from_multiplicities", ([0, 1], [2, -1]), "-1 is not"),
        ("knots_from_multiplicities", ([0, 1], [2, 2**60]), "BS_ERR_MULTIPLICITY"),
        ("knots_to_multiplicities", ([1, 0],), "BS_ERR_KNOT_ORDER"),
        ("knots_from_short", (Basis(3, []),), "BS_ERR_COUNT"),
        ("knots_to_short", (Basis(0, [0, 1]),), "BS_ERR_UNSUPPORTED"),
        ("points_from_homogeneous", (3,), "last axis"),
        ("points_from_homogeneous", ([[1, 0]],), "BS_ERR_WEIGHT"),
        ("points_to_homogeneous", ([[1, 2]], [1, 2]), "weights has shape"),
    ],
)
def test_refusals(name, arguments, words):
    with pytest.raises(ValueError, match=words):
        getattr(bsrefine, name)(*arguments)
