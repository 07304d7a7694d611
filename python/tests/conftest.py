import numpy as np
import pytest
from bsrefine import Basis, Curve, Patch


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def clamped(rng, degree, count):
    inside = np.sort(rng.random(count - degree - 1))
    return Basis(degree, np.r_[np.zeros(degree + 1), inside, np.ones(degree + 1)])


@pytest.fixture
def curve(rng):
    return Curve(clamped(rng, 3, 12), rng.uniform(-1, 1, (12, 3)))


@pytest.fixture
def patch(rng):
    bases = [clamped(rng, 2, 5), clamped(rng, 3, 7)]
    return Patch(bases, rng.uniform(-1, 1, (5, 7, 3)), rng.uniform(0.5, 2, (5, 7)))
