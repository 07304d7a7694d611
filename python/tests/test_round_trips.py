"""Whatever SciPy makes comes in, and evaluates the same when it goes back."""

import pickle

import numpy as np
import pytest
from bsrefine import Basis, Curve
from numpy.testing import assert_allclose
from scipy import interpolate
from scipy.interpolate import BSpline, CubicSpline, make_interp_spline

X = np.array([0, 0.11, 0.2, 0.37, 0.5, 0.61, 0.8, 0.93, 1])
WAVE = np.sin(2 * np.pi * (X % 1)) + 0.3
SITES = np.r_[np.linspace(-0.2, 1.2, 29) + 1e-3, 0.5]


def periodic(degree):
    return make_interp_spline(X, WAVE, degree, bc_type="periodic")


PERIODIC = {
    **{f"degree {k}": periodic(k) for k in range(6)},
    **{
        f"derivative {n} of {k}": periodic(k).derivative(n) for k in (3, 5) for n in range(1, k + 1)
    },
    "power basis": BSpline.from_power_basis(CubicSpline(X, WAVE, bc_type="periodic"), "periodic"),
}
OTHERS = {
    "axis": interpolate.make_splprep([X, WAVE], s=0)[0],
    "many axes": make_interp_spline(X, np.arange(54.0).reshape(2, 3, 9) ** 2, axis=2),
    "bounded": BSpline(np.r_[0, 0, X, 1, 1], np.arange(10.0) ** 2, 2, extrapolate=False),
    "complex": make_interp_spline(X, WAVE + 1j * X),
    "antiderivative": periodic(3).antiderivative(),
    "flagged but open": BSpline(np.r_[0, 0, X, 1, 1], np.arange(10.0), 2, extrapolate="periodic"),
    "one function": BSpline.basis_element([0, 0.3, 0.5, 1]),
    "steps": make_interp_spline(X, WAVE, 0),
    "smoothed": interpolate.make_smoothing_spline(X, WAVE),
}


@pytest.mark.parametrize("name", [*PERIODIC, *OTHERS])
def test_a_round_trip_evaluates_as_its_source(name):
    spline = {**PERIODIC, **OTHERS}[name]
    # At degree 0, SciPy takes the value at the end from a coefficient that has no span.
    sites = SITES[SITES < 1] if spline.k == 0 and spline.t[-2] == 1 else SITES
    curve, expected = Curve.from_scipy(spline), spline(sites)
    assert curve.basis.periodic == (spline.extrapolate == "periodic")
    for made in (curve, pickle.loads(pickle.dumps(curve.insert_knot(0.45)))):
        found = made.to_scipy()(sites)
        assert found.shape == expected.shape
        assert_allclose(found, expected, atol=1e-11 * np.nanmax(abs(expected)))


@pytest.mark.parametrize(("knot", "value"), [(5, 4), (3, 2)])
def test_an_empty_span_at_an_end(knot, value):
    spline = Curve(Basis(3, range(9)), [1, 2, 3, 4, 5]).insert_knot(knot).to_scipy()
    assert_allclose(spline([knot, 2.5, 5.5]), [value, 1.5, 4.5])
