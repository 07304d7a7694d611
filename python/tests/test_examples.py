"""The manual's examples run, and show what it says they show."""

import runpy
import sys
from pathlib import Path

import meshio
import numpy as np
import pytest


@pytest.fixture
def example(tmp_path, monkeypatch):
    def run(name):
        picture = tmp_path / "picture.png"
        monkeypatch.setattr(sys, "argv", [name, str(picture)])
        path = Path(__file__).parents[1] / f"examples/{name}.py"
        variables = runpy.run_path(str(path), run_name="__main__")
        assert picture.read_bytes().startswith(b"\x89PNG")
        return variables

    return run


def test_the_adaptive_error_falls_at_the_optimal_rate(example, tmp_path):
    found = example("adaptive_poisson")
    rates = {name: found["rate"](history) for name, history in found["histories"].items()}
    # In the energy norm, degree 2 can reach the rate 1. The corner holds a uniform mesh to 1/3.
    assert rates["adaptive"] > 0.95 and 0.3 < rates["uniform"] < 0.4
    mesh = meshio.read(tmp_path / "picture.vtu")
    exact, _ = found["exact"](mesh.points[:, :2])
    np.testing.assert_allclose(mesh.point_data["solution"], exact, atol=1e-3)
    assert len(mesh.cells[0]) == len(mesh.cell_data["level"][0]) == found["last"].cell_count


def test_the_loft_passes_through_its_sections(example):
    found = example("loft")
    assert found["gap"] <= found["common"].error_bound <= 1e-3
    assert found["wing"].basis(1).point_count < found["exact"] / 4


def test_the_hole_of_the_mesh_stays_round(example):
    mesh = example("analysis_mesh")["mesh"]
    assert (len(mesh.interfaces), len(mesh.boundary)) == (5, 10)
    for patch in mesh.patches[:4]:
        edge = patch.slice(1, 0).evaluate(np.linspace(0, 1, 20))
        np.testing.assert_allclose(np.hypot(*edge.T), 2**0.5, rtol=1e-14)
