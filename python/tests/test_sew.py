"""Sewing, origins and contacts."""

import pickle

import pytest
from bsrefine import Basis, Error, Multipatch, Options, Patch, Side
from numpy.testing import assert_array_equal

LINE = Basis(1, [0, 0, 1, 1])


def rectangle(left, right, low, high):
    return Patch([LINE, LINE], [[[x, y, 0] for y in (low, high)] for x in (left, right)])


BRICKS = [rectangle(0, 1, 0, 1), rectangle(1, 2, 0, 0.5), rectangle(1, 2, 0.5, 1)]


def test_the_strict_model_lists_what_sewing_joins():
    strict = Multipatch(BRICKS, 1e-9)
    assert strict.origins == (0, 1, 2)
    assert strict.contacts == ((Side(0, 0, 1), Side(1, 0, 0)), (Side(0, 0, 1), Side(2, 0, 0)))

    sewn = Multipatch.sew(BRICKS, 1e-9)
    assert sewn.origins == (0, 0, 1, 2)
    assert sewn.point_count == 9
    assert sewn.contacts == ()


def test_a_sewn_model_pickles_with_its_origins_and_contacts():
    point = rectangle(5, 5, 5, 5)
    stiffener = Patch([LINE, LINE], [[[1, y, z] for y in (0, 1)] for z in (0, 1)])
    uneven = Patch(
        [LINE, Basis(2, [0, 0, 0, 1, 1, 1])],
        [[[x, y, 0] for y in (0, 0.1, 0.5)] for x in (2 + 1e-7, 3)],
    )
    model = Multipatch.sew([point, *BRICKS, stiffener, uneven], 1e-6).refine_uniformly(1, 2)
    assert model.origins == (1, 1, 2, 3, 4, 4, 5)
    assert model.contacts == ((Side(2, 0, 1), Side(6, 0, 0)),)

    back = pickle.loads(pickle.dumps(model))
    assert back.origins == model.origins
    assert back.contacts == model.contacts
    assert back.interfaces == model.interfaces
    for found, expected in zip(back.numbering, model.numbering, strict=True):
        assert_array_equal(found, expected)


def test_a_derived_class_sews_to_itself():
    class Wall(Multipatch):
        pass

    assert type(Wall.sew(BRICKS, 1e-9)) is Wall


def test_refusals_name_their_cause():
    with pytest.raises(Error, match=r"patch 0: it is only 1\.0 wide"):
        Multipatch.sew(BRICKS, 5)
    with pytest.raises(Error, match="BS_ERR_CANCELLED"):
        Multipatch.sew(BRICKS, 1e-9, Options(cancel=lambda: True))
