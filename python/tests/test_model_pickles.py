"""A model comes back from a pickle with the same patches, interfaces and numbering."""

import json
import os
import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from bsrefine import Basis, Error, Multipatch, Options, Patch, Refinement
from numpy.testing import assert_allclose, assert_array_equal

LINE = Basis(1, [0, 0, 1, 1])

# Version 1.1 wrote each of these: a model, with the interfaces, numbering and bound that it had.
OLD_PICKLES = Path(__file__).parent / "model_pickles_1_1"


def assert_survives(model: Multipatch) -> None:
    back = pickle.loads(pickle.dumps(model))
    assert back.patches == model.patches
    assert back.interfaces == model.interfaces
    assert back.boundary == model.boundary
    assert back.error_bound == model.error_bound
    for found, expected in zip(back.numbering, model.numbering, strict=True):
        assert_array_equal(found, expected)


def strip(x: float, inner_knots: list[float]) -> Patch:
    """A flat bilinear strip from `x` to `x + 1`."""
    rows = [0, *inner_knots, 1]
    points = [[[x + u, y, 0] for y in rows] for u in (0, 1)]
    return Patch([LINE, Basis(1, [0, *rows, 1])], points)


@pytest.mark.parametrize("name", ["turned_tiles", "turned_blocks", "disc", "rounded_knots"])
def test_a_pickle_of_version_1_1_keeps_its_numbering(name: str) -> None:
    saved = pickle.loads((OLD_PICKLES / f"{name}.pickle").read_bytes())
    model = saved["model"]
    assert [tuple(interface) for interface in model.interfaces] == saved["interfaces"]
    assert [numbers.tolist() for numbers in model.numbering] == saved["numbering"]
    assert saved["error_bound"] <= model.error_bound < saved["error_bound"] + 1e-11
    assert_survives(model)


def test_sides_that_refinement_brings_within_the_tolerance_stay_apart() -> None:
    arch = Basis(2, [0, 0, 0, 1, 1, 1])
    points = [[[x, 0, 0], [x + 0.015, 0.5, 0], [x, 1, 0]] for x in (1, 2)]
    fine = Multipatch([strip(0, []), Patch([LINE, arch], points)], 0.01).refine_uniformly(0, 4)
    assert len(fine.interfaces) == 0
    assert len(Multipatch(fine.patches, 0.01).interfaces) == 1
    assert_survives(fine)


@pytest.mark.parametrize("knot_tolerance", [0, 1e-9, 1e-4, 1e-2])
@pytest.mark.parametrize("tolerance", [1e-12, 1e-6, 1e-2])
def test_models_with_knots_nearly_equal_survive(
    rng: np.random.Generator, tolerance: float, knot_tolerance: float
) -> None:
    def near(knot: float) -> float:
        return float(knot + rng.choice([-1, 0, 1]) * 10 ** -rng.uniform(2, 14))

    options = Options(knot_tolerance=knot_tolerance)
    for _ in range(10):
        strips = [strip(x, sorted({near(0.3), near(0.3), near(0.7)})) for x in range(3)]
        strips[1] = strips[1].reverse(1)
        model = Multipatch(strips, tolerance, options)
        assert len(model.interfaces) == 2
        assert_survives(model)
        asked = [(patch, 1, Refinement(0, [near(0.5)])) for patch in range(3)]
        assert_survives(model.elevate_refine(asked, options))


def test_the_rational_prolongation_refines_a_disc_with_a_pole() -> None:
    def numbered(model: Multipatch) -> np.ndarray:
        points = np.empty((model.point_count, 2))
        for patch, numbers in zip(model.patches, model.numbering, strict=True):
            points[numbers] = patch.points
        return points

    disc = pickle.loads((OLD_PICKLES / "disc.pickle").read_bytes())["model"]
    fine = disc.refine_uniformly(1, 2)
    matrix = disc.rational_prolongation(fine).to_scipy()
    assert_allclose(matrix @ numbered(disc), numbered(fine), atol=1e-14)


def corpus_patch(record: dict[str, Any]) -> Patch:
    """The patch of one record of the corpus, whose first direction runs fastest."""
    pairs = zip(record["degree"], record["knots"], strict=True)
    bases = [Basis(degree, knots) for degree, knots in pairs]
    counts = [len(basis.knots) - basis.degree - 1 for basis in bases]
    points = np.reshape(record["points"], (-1, record["dim"])).reshape((*counts, -1), order="F")
    weights = record.get("weights")
    return Patch(bases, points, np.reshape(weights, counts, order="F") if weights else None)


@pytest.mark.skipif(not os.environ.get("BSREFINE_CORPUS"), reason="BSREFINE_CORPUS is not set")
@pytest.mark.parametrize("knot_tolerance", [0, 1e-4])
@pytest.mark.parametrize(("file", "count"), [("models.jsonl", 20), ("rough-models.jsonl", 91)])
def test_every_model_of_the_corpus_survives(file: str, count: int, knot_tolerance: float) -> None:
    accepted = 0
    for line in (Path(os.environ["BSREFINE_CORPUS"]) / file).read_text().splitlines():
        patches = [corpus_patch(record) for record in json.loads(line)["patches"]]
        nets = [patch.points.reshape(-1, patch.points.shape[-1]) for patch in patches]
        diagonal = float(np.linalg.norm(np.ptp(np.concatenate(nets), axis=0)))
        try:
            model = Multipatch(patches, 1e-6 * diagonal, Options(knot_tolerance=knot_tolerance))
        except Error:
            continue
        accepted += 1
        assert_survives(model)
        assert_survives(model.refine_uniformly(0, 2))
    assert accepted == count
