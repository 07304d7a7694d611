"""Agreement with SciPy's evaluation and insertion."""

import numpy as np
import pytest
from bsrefine import Basis, Curve, Options, Patch, Plan, Refinement
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import BSpline, NdBSpline, make_interp_spline, splrep

SITES = np.linspace(0, 1, 101)


def close(found, expected, tolerance=1e-14):
    assert np.shape(found) == np.shape(expected)
    assert_allclose(found, expected, rtol=0, atol=tolerance * np.abs(expected).max())


def test_evaluation_and_derivatives(curve):
    spline = curve.to_scipy()
    values = curve.evaluate(SITES, 2)
    for order in range(3):
        close(values[:, order], spline(SITES, order))
    close(curve.derivative().evaluate(SITES), spline(SITES, 1))
    close(curve.evaluate(0.25), spline(0.25))


def test_insertion(curve):
    ours, theirs = curve.insert_knot(0.37, 2), curve.to_scipy().insert_knot(0.37, 2)
    assert_array_equal(ours.basis.knots, theirs.t)
    close(ours.points, theirs.c[: ours.basis.point_count])


@pytest.mark.parametrize("method", ["auto", "derivative", "blend"])
def test_elevation_keeps_the_shape(curve, rng, method):
    fine = curve.elevate_refine(2, rng.random(9), Options(method=method))
    assert fine.basis.degree == 5
    close(fine.to_scipy()(SITES), curve.to_scipy()(SITES))


def test_periodic_splines_round_trip_and_insert():
    x = np.linspace(0, 1, 9)
    spline = make_interp_spline(x, np.sin(2 * np.pi * (x % 1)), bc_type="periodic")
    curve = Curve.from_scipy(spline)
    assert curve.basis.periodic and curve.to_scipy().extrapolate == "periodic"
    ours, theirs = curve.insert_knot(0.03), spline.insert_knot(0.03)
    close(ours.basis.knots, theirs.t)
    close(ours.evaluate(SITES * 3 - 1), theirs(SITES * 3 - 1))


def test_fitpack_splines_with_padded_coefficients():
    spline = BSpline(*splrep(SITES, np.exp(SITES)))
    close(Curve.from_scipy(spline).evaluate(SITES), spline(SITES))


def test_a_rational_curve_has_no_scipy_form():
    with pytest.raises(ValueError, match="rational"):
        Curve(Basis(0, [0, 1]), [1], [2]).to_scipy()


def test_a_plan_as_a_sparse_matrix(curve, rng):
    plan = Plan(curve.basis, Refinement(1, [0.5]))
    matrix, (points, weights) = plan.to_scipy(), plan.apply(curve.points)
    assert weights is None
    close(matrix @ curve.points, points)
    close(BSpline(plan.target.knots, points, 4)(SITES), curve.to_scipy()(SITES))
    fine = rng.random((plan.target.point_count, 2))
    close(plan.apply_transpose(fine), matrix.T @ fine)


def test_patches_have_the_axes_of_ndbspline(patch, rng):
    plain = Patch(patch.bases, patch.points)
    spline = NdBSpline(
        tuple(np.array(basis.knots) for basis in patch.bases), np.array(patch.points), (2, 3)
    )
    sites = rng.random((20, 2))
    values = plain.elevate_refine([Refinement(1, [0.5]), Refinement(0, [0.2])]).evaluate(sites, 1)
    close(values[:, 0], spline(sites))
    close(values[:, 1], spline(sites, nu=(1, 0)), 1e-12)
    close(values[:, 2], spline(sites, nu=(0, 1)), 1e-12)
