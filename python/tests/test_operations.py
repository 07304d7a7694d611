"""Stored data, and the operations around refinement."""

import numpy as np
import pytest
from bsrefine import Basis, Curve, Error, Multipatch, Options, Patch, Plan, Refinement
from numpy.testing import assert_allclose, assert_array_equal

LINE = Basis(1, [0, 0, 1, 1])
SITES = np.linspace(0, 1, 41)


def test_stored_data():
    knots, points = np.round(np.arange(-2, 6) * np.pi / 7, 9), [1, 2, 4, 1, 2]
    with pytest.raises(Error, match="from_stored"):
        Curve(Basis(2, knots, periodic=True), points)
    ring, bound, repairs = Curve.from_stored(Basis(2, knots, True), points, tolerance=1e-6)
    assert ring.basis.periodic and 0 < bound < 1e-7 and repairs == ("knots_wrapped",)
    read = Patch.from_stored([Basis(1, [0, 1, 2]), LINE], np.eye(3, 2), tolerance=0)
    assert read.result == Patch([Basis(1, [0, 0, 1, 2, 2]), LINE], np.eye(3, 2))
    assert (read.error_bound, read.repairs) == (0, ("knots_completed",))


def test_exact_operations_on_curves(curve):
    values = curve.evaluate(SITES)
    assert_allclose(curve.reverse().evaluate(1 - SITES), values, atol=1e-12)
    assert_allclose(curve.with_domain(2, 6).evaluate(2 + 4 * SITES), values, atol=1e-12)
    assert_allclose(curve.extend(0, 1.01).evaluate(1.01), curve.to_scipy()(1.01), rtol=1e-12)
    assert_allclose(Curve(curve.basis, curve.basis.greville()).evaluate(SITES), SITES, atol=1e-15)
    ring = Curve.from_one_period(Basis(2, [0, 1, 2, 3], periodic=True), [1, 2, 4])
    assert ring.move_seam(0.5).basis.domain == (0.5, 3.5)


def test_exact_operations_on_patches(patch):
    assert_array_equal(patch.permute([1, 0]).points, patch.points.swapaxes(0, 1))
    assert_array_equal(patch.reverse(1).weights, patch.weights[:, ::-1])
    assert patch.slice(1, 1) == Curve(patch.basis(0), patch.points[:, -1], patch.weights[:, -1])
    plain = Patch(patch.bases, patch.points).with_domain(0, 0, 2).extend(0, -0.1, 2)
    mixed = plain.derivative(0).derivative(1).evaluate([0.3, 0.6])
    assert_allclose(plain.evaluate([0.3, 0.6], 2)[4], mixed, rtol=1e-12)
    volume = Patch([*plain.bases, LINE], np.stack([plain.points, -plain.points], axis=2))
    assert volume.slice(2, 0) == plain and volume.evaluate([0, 0, 0], 2).shape == (10, 3)


def test_joining_and_closing(curve, patch):
    assert Curve.join(curve.split([0.3, 0.7]), 1e-9).result.basis == curve.basis
    with pytest.raises(Error, match="BS_ERR_TOLERANCE"):
        Curve.join([curve, curve], 1e-9)
    loop = Curve.join([curve, curve.reverse()], 1e-9).result
    assert loop.make_periodic(1e-9).result.basis.periodic
    tube = Patch.join([patch, patch.reverse(1)], 1, 1e-9).result.make_periodic(1, 1e-9).result
    assert tube.move_seam(1, 1).basis(1).domain == (1, 3)


def test_approximations_keep_their_bounds(curve, patch):
    arc = Curve(Basis(2, [0, 0, 0, 1, 1, 1]), [[1, 0], [1, 1], [0, 1]], [1, 1, 2])
    cubic = arc.to_polynomial(3, 1e-4, Options(keep_tangents=True))
    radii = np.hypot(*cubic.result.evaluate(SITES).T)
    assert cubic.result.weights is None and abs(radii - 1).max() <= cubic.error_bound <= 1e-4
    assert abs(cubic.result.points[1, 0] - 1) < 1e-14
    assert patch.to_polynomial(0, 3, 0.05).result.weights is None
    pair = [curve, curve.elevate_refine(0, curve.basis.uniform_knots(3))]
    assert Curve.make_compatible(pair).result[0].basis == pair[1].basis
    assert Curve.make_compatible(pair, tolerance=1e-9).result[1].basis == curve.basis


def test_tensor_plans_as_matrices(patch, rng):
    plans = list(map(Plan, patch.bases, [Refinement(1), Refinement(0, [0.5])]))
    expected = np.kron(*(plan.to_scipy().toarray() for plan in reversed(plans)))
    assert_allclose(Plan.to_csr_tensor(plans).to_scipy().toarray(), expected)
    assert Plan.nonzero_count_tensor(plans) == np.count_nonzero(expected)
    fine = rng.random([plan.target.point_count for plan in plans])
    assert_allclose(Plan.apply_transpose_tensor(plans, fine).ravel("F"), fine.ravel("F") @ expected)


def test_rational_prolongation_takes_cartesian_points_to_the_finer_model():
    arc = Basis(2, [0, 0, 0, 1, 1, 1])
    points = [[[0, 0], [1, 0]], [[0, 0], [1, 1]], [[0, 0], [0, 1]]]
    weights = [[1, 1], [0.5**0.5] * 2, [1, 1]]
    disc = Multipatch([Patch([arc, Basis(1, [0, 0, 1, 1])], points, weights)], 1e-9)
    fine = disc.refine_uniformly(0, 2)
    numbered = np.empty((disc.point_count, 2))
    numbered[disc.numbering[0]] = disc.patches[0].points
    found = disc.rational_prolongation(fine).to_scipy() @ numbered
    assert_allclose(found[fine.numbering[0]], fine.patches[0].points, atol=1e-15)
