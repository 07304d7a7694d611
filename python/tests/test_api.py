import doctest
import importlib.metadata
import pickle
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import bsrefine
import numpy as np
import pytest
from bsrefine import Basis, Curve, Error, Options, Patch, Plan, Refinement
from numpy.testing import assert_allclose, assert_array_equal

LINE = Basis(1, [0, 0, 1, 1])


def test_the_docstring_and_the_version():
    assert doctest.testmod(bsrefine) == (0, 2)
    assert bsrefine.__version__ == importlib.metadata.version("bsrefine")


def test_scipy_is_optional():
    program = "import sys, bsrefine; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0


def test_lists_integers_and_strided_arrays():
    expected = Curve(LINE, np.array([[0.0, 2.0], [4.0, 6.0]]))
    wide = np.arange(8).reshape(2, 4)
    for points in (
        [[0, 2], [4, 6]],
        wide[:, ::2],
        np.asfortranarray(wide[:, ::2], np.float32),
        wide[:, ::2].astype(">f8"),
    ):
        assert Curve(Basis(np.int8(1), np.array([0, 9, 0, 9, 1, 9, 1])[::2]), points) == expected
    assert not expected.points.flags.writeable
    with pytest.raises(TypeError):
        Curve(LINE, [1j, 2])


def test_errors_carry_the_status_and_the_message(curve, patch):
    with pytest.raises(Error, match=r"BS_ERR_DOMAIN: new knots\[1\] = 2.0") as caught:
        curve.elevate_refine(0, [0.5, 2])
    assert (caught.value.status, caught.value.status_name) == (7, "BS_ERR_DOMAIN")
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
    for bad, words in [
        (lambda: curve.elevate_refine(-1), "-1 is not"),
        (lambda: curve.elevate_refine(1, [[0.5]]), "one dimension"),
        (lambda: curve.elevate_refine(1, (), Options(ends="open")), "one of"),
        (lambda: curve.evaluate([0.5], 10**12), "derivatives"),
        (lambda: Curve(LINE, [0, 1], [1]), "weights has shape"),
        (lambda: Patch(patch.bases, patch.points.swapaxes(0, 1)), r"need \(5, 7\)"),
        (lambda: patch.evaluate([0.5]), "last axis"),
        (lambda: patch.trim(2, 0, 1), "direction is 2"),
        (lambda: LINE.uniform_knots(2**40), "BS_ERR_LIMIT"),
    ]:
        with pytest.raises(ValueError, match=words):
            bad()
    with pytest.raises(TypeError):
        Curve.make_compatible([curve, patch])


def test_options_reach_the_library():
    curve = Curve(Basis(1, [-1, 0, 1, 2, 3]), [0, 1, 4])
    options = Options(
        knot_mode="at_least", knot_tolerance=0.1, ends="clamped", instruction_set="portable"
    )
    assert curve.elevate_refine(0, [1.05, 0.95], options).basis == Basis(1, [0, 0, 1, 1, 2, 2])
    assert curve.elevate_refine(options=Options(outer_knots=([-5], []))).basis.knots[0] == -5
    with pytest.raises(Error, match="LIMIT"):
        curve.elevate_refine(1, options=Options(max_values=3))


def test_the_way_back(curve, patch):
    assert curve.insert_knot(0.5, 2).remove_knot(0.5, 3, 1e-10).removed == 2
    assert (
        curve.elevate_refine(0, curve.basis.uniform_knots(3)).simplify(1e-10).result.basis
        == curve.basis
    )
    back = curve.elevate_refine(1).reduce_degree(1, 1e-10)
    assert back.error_bound < 1e-10
    assert_allclose(back.result.points, curve.points, atol=1e-12)
    fine = patch.insert_knot(1, 0.5)
    raised = patch.elevate_refine([Refinement(), Refinement(1)])
    for made in (
        fine.remove_knot(1, 0.5, 1, 1e-10),
        fine.simplify(1, 1e-10),
        raised.reduce_degree(1, 1, 1e-10),
    ):
        assert_allclose(made.result.weights, patch.weights, atol=1e-12)


def test_pieces(curve, patch):
    pieces, (first, matrices) = curve.bezier_pieces(), curve.basis.bezier_operators()
    assert pieces.points.shape == (9, 4, 3) and pieces.weights is None
    assert_allclose(
        pieces.points[4], matrices[4] @ curve.points[first[4] : first[4] + 4], atol=1e-15
    )
    assert [piece.basis.domain for piece in curve.split([0.6, 0.2])] == [
        (0, 0.2),
        (0.2, 0.6),
        (0.6, 1),
    ]
    assert_allclose(curve.trim(0.2, 0.6).points[0], curve.evaluate(0.2), atol=1e-14)
    strips = patch.bezier_pieces(1)
    parts = patch.split(1, strips.breaks)
    assert_array_equal(strips.points, [part.points for part in parts])
    assert_array_equal(strips.weights, [part.weights for part in parts])


def test_common_knots_and_one_period(curve, patch):
    ring = Curve.from_one_period(Basis(2, [0, 1, 2, 3], periodic=True), [1, 2, 3])
    assert_array_equal(ring.points, [1, 2, 3, 1, 2])
    first, second = Curve.make_compatible([curve, ring], (0, 1)).result
    assert first.basis == second.basis and second.points.ndim == 1
    tube = Patch.from_one_period(
        [Basis(2, [0, 1, 2, 3], periodic=True), LINE], [[1, 4], [2, 5], [3, 6]]
    )
    assert_array_equal(tube.points[:, 0], ring.points)
    first, second = Patch.make_compatible([patch, tube], 1).result
    assert first.bases[1] == second.bases[1]


def test_tensor_plans_give_what_a_patch_gives(patch):
    wanted = [Refinement(1, [0.3]), Refinement(0, [0.4, 0.5])]
    points, weights = Plan.apply_tensor(
        list(map(Plan, patch.bases, wanted)), patch.points, patch.weights
    )
    fine = patch.elevate_refine(wanted)
    assert Patch(fine.bases, points, weights) == fine
    plan = Plan(patch.basis(1), wanted[1])
    assert plan.nonzero_count() == np.count_nonzero(plan.apply(np.eye(7)).points)


def test_batches(curve, patch):
    good, bad = Curve.elevate_refine_batch(
        [(curve, Refinement(1)), (curve, Refinement(0, [5]))], Options(threads=2)
    )
    assert good == curve.elevate_refine(1) and "5.0 lies outside" in str(bad)
    results = Patch.elevate_refine_batch(
        [(patch, [Refinement(1)] * 2)] * 4, progress=lambda done, _: done < 2
    )
    assert [getattr(result, "status_name", "") for result in results] == [
        "",
        "",
        "BS_ERR_CANCELLED",
        "BS_ERR_CANCELLED",
    ]
    with pytest.raises(ZeroDivisionError):
        Curve.elevate_refine_batch([(curve, Refinement(1))], progress=lambda done, total: 1 / 0)


def test_objects_cross_to_other_processes(curve, patch):
    plan = Plan(curve.basis, Refinement(1, [0.5]))
    with ProcessPoolExecutor(1) as pool:
        assert pool.submit(
            Curve.elevate_refine, curve, 1, (), Options(threads=2)
        ).result() == curve.elevate_refine(1)
        assert pool.submit(
            Patch.elevate_refine, patch, [Refinement(1)] * 2
        ).result() == patch.elevate_refine([Refinement(1)] * 2)
        assert_array_equal(
            pool.submit(plan.apply, curve.points).result()[0], plan.apply(curve.points)[0]
        )


def test_a_pickle_of_the_first_release_opens():
    curve, patch, plan, options = pickle.loads(
        Path(__file__).with_name("first_release.pickle").read_bytes()
    )
    assert curve == Curve(LINE, [0, 8], [1, 2]) and patch == Patch([LINE, LINE], [[0, 1], [2, 3]])
    assert plan.target == Basis(2, [0, 0, 0, 0.5, 1, 1, 1]) and options == Options(threads=2)


def test_a_call_releases_the_gil():
    """With switching off, the other thread runs only while this one has let go of the GIL."""
    curve = Curve(Basis(30, np.arange(400)), np.zeros(369))
    wanted, gate, ran = [Refinement(1)], threading.Lock(), []
    gate.acquire()
    other = threading.Thread(target=lambda: ran.append(gate.acquire()))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        other.start()
        gate.release()
        assert any(curve._refine(wanted, None) and ran for _ in range(1000))
    finally:
        sys.setswitchinterval(interval)
        other.join()
