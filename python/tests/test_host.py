"""The package must not harm the program that uses it: its exit, its threads, its signals."""

import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress

import bsrefine
import numpy as np
import pytest
from bsrefine import Basis, Curve, Error, Hierarchy, Options, Patch, Plan, Refinement

LINE = Basis(1, [0, 0, 1, 1])

# The main thread ends once the daemon has reached `stall`, which keeps asking for the GIL.
# `Linger` holds the exit up for long enough that it does so at the wrong moment.
EXIT_PROGRAM = """
import sys, threading, time, types
from bsrefine import *

reached = threading.Event()
def stall(*_):
    reached.set()
    while True:
        time.sleep(0.001)
def repeat(call):
    while True:
        call()
        reached.set()
class Stalling:
    __array__ = __index__ = __float__ = __bool__ = __iter__ = lambda *_, **__: stall()
    method = property(stall)
class Derived(Curve):
    __new__ = stall
class Finalized:
    __del__ = stall
class Linger:
    def __del__(self, sleep=time.sleep):
        sleep(0.1)
sys.modules["linger"] = types.ModuleType("linger")
sys.modules["linger"].linger = Linger()

basis = Basis(1, [0, 0, 1, 1])
line = Curve(basis, [0, 8])
jobs = [(line, Refinement(1))]
threading.Thread(target=lambda: {call}, daemon=True).start()
sys.exit(not reached.wait(60))
"""


@pytest.mark.parametrize(
    "call",
    [
        "repeat(lambda: line.evaluate([0.1, 0.2]))",
        "repeat(lambda: line.simplify(0.1))",
        "line.evaluate(Stalling())",
        "line.insert_knot(Stalling())",
        "line.elevate_refine(Stalling())",
        "line.simplify(0.1, Stalling())",
        "Curve.join(Stalling(), 0.1)",
        "Derived.from_one_period(basis, [0, 8])",
        "Curve.elevate_refine_batch(jobs, progress=stall)",
        "Curve.elevate_refine_batch(jobs, progress=lambda *_: Finalized())",
        "line.simplify(0.1, Options(cancel=stall))",
    ],
)
def test_python_exits_cleanly_while_a_daemon_thread_is_in_a_call(call: str) -> None:
    program = [sys.executable, "-c", EXIT_PROGRAM.format(call=call)]
    done = subprocess.run(program, capture_output=True, timeout=120, check=False)
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.skipif(sys.platform != "linux", reason="it calls the C library of Linux")
def test_a_thread_that_has_left_its_call_can_be_ended() -> None:
    program = """
import ctypes, os, threading, time, bsrefine
def work():
    bsrefine.Basis(1, [0, 0, 1, 1])
    ctypes.CDLL(None).pthread_exit(None)
thread = threading.Thread(target=work, daemon=True)
thread.start()
while os.path.exists(f"/proc/self/task/{thread.native_id}"):
    time.sleep(0.01)
"""
    subprocess.run([sys.executable, "-c", program], timeout=60, check=True)


COUNT = 100_000
POLYLINE = Basis(1, np.r_[0, np.arange(COUNT), COUNT - 1])


@pytest.mark.parametrize(
    "make",
    [
        lambda values: Curve(POLYLINE, values).points,
        lambda values: Curve(POLYLINE, np.ones(COUNT), values).weights,
        lambda values: Curve.from_one_period(POLYLINE, values).points,
        lambda values: Patch([POLYLINE], values).points,
        lambda values: Patch.from_one_period([POLYLINE], values).points,
    ],
)
def test_another_thread_cannot_slip_a_nan_into_a_spline(
    make: Callable[[np.ndarray], np.ndarray],
) -> None:
    values = np.ones(COUNT)
    finished = threading.Event()

    def scribble() -> None:
        while not finished.is_set():
            values[COUNT // 2] = np.nan
            values[COUNT // 2] = 1

    writer = threading.Thread(target=scribble)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    writer.start()
    made = 0
    try:
        while made < 100:
            with suppress(Error):
                assert np.isfinite(make(values)).all()
                made += 1
    finally:
        finished.set()
        writer.join()
        sys.setswitchinterval(interval)


# An alarm stands in for Ctrl-C. It counts processor time, so a busy machine changes nothing.
INTERRUPT_PROGRAM = """
import signal, sys, time
import numpy as np
from bsrefine import *

rng = np.random.default_rng(1)
def bezier(degree):
    return Basis(degree, [0] * (degree + 1) + [1] * (degree + 1))
rough = Curve(Basis(5, np.arange(20006)), rng.random((20000, 3)), rng.uniform(0.1, 9, 20000))
steep = Curve(Basis(20, np.arange(101)), rng.random(80))
volume = Patch([bezier(30)] * 3, rng.random((31, 31, 31)))
sites = rng.random((2_000_000, 3))

signal.signal(signal.SIGPROF, signal.default_int_handler)
start = time.process_time()
signal.setitimer(signal.ITIMER_PROF, 0.2)
try:
    {call}
except KeyboardInterrupt:
    print(time.process_time() - start)
"""


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="it needs a timer signal")
@pytest.mark.parametrize(
    "call",
    [
        "volume.evaluate(sites)",
        "rough.to_polynomial(2, 1e-7)",
        "rough.reduce_degree(3, 1e-7)",
        "Curve.elevate_refine_batch([(steep, Refinement(4))] * 99000, Options(threads=2))",
    ],
)
def test_ctrl_c_stops_a_long_call(call: str) -> None:
    program = [sys.executable, "-c", INTERRUPT_PROGRAM.format(call=call)]
    done = subprocess.run(program, capture_output=True, timeout=60, check=True)
    assert float(done.stdout) < 1.2


def test_an_evaluation_in_portions_equals_one_in_small_calls(rng: np.random.Generator) -> None:
    bezier = Basis(20, [0] * 21 + [1] * 21)
    volume = Patch([bezier] * 3, rng.random((21, 21, 21)))
    sites = rng.random((2000, 3))
    expected = np.concatenate([volume.evaluate(few, 1) for few in np.split(sites, 20)])
    np.testing.assert_array_equal(volume.evaluate(sites, 1), expected)
    sites[1999, 0] = 7
    with pytest.raises(Error, match=r"1999|5997"):
        volume.evaluate(sites, 1)


def test_a_cancel_function_stops_a_call(rng: np.random.Generator) -> None:
    curve = Curve(Basis(3, np.arange(204)), rng.random((200, 3)), rng.uniform(0.5, 2, 200))
    with pytest.raises(Error, match="BS_ERR_CANCELLED"):
        curve.to_polynomial(3, 1e-3, Options(cancel=lambda: np.True_))
    with pytest.raises(ZeroDivisionError):
        curve.to_polynomial(3, 1e-3, Options(cancel=lambda: 1 / 0))
    with pytest.raises(TypeError, match="callable"):
        curve.to_polynomial(3, 1e-3, Options(cancel=True))
    uncancelled = curve.to_polynomial(3, 1e-3, Options(cancel=lambda: None))
    assert uncancelled == curve.to_polynomial(3, 1e-3)


def test_a_cancel_function_is_asked_seldom_and_on_the_callers_thread() -> None:
    askers = []

    def third_time() -> bool:
        askers.append(threading.get_ident())
        return len(askers) == 3

    steep = Curve(Basis(20, np.arange(101)), np.arange(80) % 7)
    jobs = [(steep, Refinement(4))] * 99000
    start = time.monotonic()
    with pytest.raises(Error, match="BS_ERR_CANCELLED"):
        Curve.elevate_refine_batch(jobs, Options(threads=3, cancel=third_time))
    assert askers == [threading.get_ident()] * 3
    assert time.monotonic() - start >= 0.4


@pytest.mark.parametrize(
    ("answer", "cancels"),
    [(False, True), (np.False_, True), (np.True_, False), (None, False), (0, False)],
)
def test_only_false_from_a_progress_function_cancels(
    curve: Curve, answer: object, cancels: bool
) -> None:
    results = Curve.elevate_refine_batch([(curve, Refinement(1))] * 3, progress=lambda *_: answer)
    assert isinstance(results[-1], Error) == cancels


@pytest.mark.parametrize("kind", [np.float64, np.float32, np.int64])
@pytest.mark.parametrize(
    "call",
    [
        lambda values: Curve(LINE, values),
        lambda values: Curve(LINE, [0, 8], values),
        lambda values: Curve(LINE, [values, values]),
        lambda values: Patch([LINE, LINE], [[values, values], (values, values)]),
        lambda values: Curve(LINE, [0, 8]).evaluate(values),
        lambda values: Refinement(0, values),
        lambda values: Plan(LINE, Refinement()).apply(values),
        lambda values: Hierarchy([Basis(1, [0, 0, 1, 2, 2])]).refine(values.astype(int)),
    ],
)
def test_masked_values_are_refused(call: Callable[[np.ndarray], object], kind: type) -> None:
    with pytest.raises(ValueError, match="masked"):
        call(np.ma.array([1, 1], kind, mask=[False, True]))
    call(np.ma.array([1, 1], kind, mask=False))


@pytest.mark.skipif(sys.platform != "linux", reason="other loaders keep libraries' symbols apart")
def test_the_extension_does_not_export_the_c_functions() -> None:
    command = ["nm", "--dynamic", "--defined-only", bsrefine._native.__file__]
    symbols = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert "PyInit__native" in symbols
    assert not [name for name in symbols if name.startswith("bs_")]
