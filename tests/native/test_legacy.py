"""The drop-in layers, beside the originals."""

import json
import os
import re
from pathlib import Path

import numpy as np
import pytest
from conftest import VALGRIND, run
from scipy.interpolate import insert

ROUTINES = ["s1017", "s1018", "s1750", "s1025", "s1387"]
TRACE = [f"-Wl,--trace-symbol={name}" for name in ROUTINES]
OCCT = ["-isystem", "/usr/include/opencascade", "-lTKG2d", "-lTKG3d", "-lTKMath", "-lTKernel"]


def encode(orders, knots, openness, points, weights):
    """A spline as sisl_program.c reads it."""
    parts = [[len(orders), points.shape[1], 1 if weights is None else 2]]
    for order, vector, flag in zip(orders, knots, openness, strict=True):
        parts += [[order, len(vector) - order, flag], vector]
    if weights is not None:
        points = np.column_stack([points, np.ones(len(points))]) * np.array(weights)[:, None]
    return np.concatenate([*parts, points.ravel()]).tobytes()


def corpus_splines():
    for name in ("curves", "surfaces"):
        for line in (
            (Path(os.environ["BSREFINE_CORPUS"]) / f"{name}.jsonl").read_text().splitlines()
        ):
            record = json.loads(line)
            orders, knots = (
                np.atleast_1d(record["degree"]) + 1,
                record["knots"] if name == "surfaces" else [record["knots"]],
            )
            flag = -1 if record.get("periodic") else 0 if record.get("closed") else 1
            yield encode(
                orders,
                knots,
                [flag] * len(knots),
                np.reshape(record["points"], (-1, record["dim"])),
                record["weights"],
            )


def periodic_splines():
    rng = np.random.default_rng(1)
    for number in range(300):
        orders, knots, picks = rng.integers(2, 6, 1 + number % 2), [], []
        for order in orders:
            # On a grid the period is exact. If it is not, SISL can lose the seam's far copy.
            values = np.cumsum(rng.integers(50, 256, order + rng.integers(2, 6))) / 256
            period = np.repeat(values[:-1], rng.integers(1, order, len(values) - 1))
            turns, twins = np.divmod(
                np.arange(np.sum(period == period[0]) - order, len(period) + order), len(period)
            )
            knots.append(
                np.where(
                    turns * len(period) + twins >= len(period),
                    values[-1] + (period[twins] - values[0]),
                    period[twins] + turns * (values[-1] - values[0]),
                )
            )
            picks.append(np.arange(len(knots[-1]) - order) % len(period))
        net = rng.uniform(0.5, 2, [*(pick.max() + 1 for pick in picks[::-1]), 4])[
            np.ix_(*picks[::-1])
        ].reshape(-1, 4)
        yield encode(
            orders, knots, [-1] * len(orders), net[:, :3], net[:, 3] if number % 3 == 0 else None
        )


def splines_with_points_at_infinity():
    knots = [0, 0, 0, 0.5, 0.5, 1, 1, 1]
    circle = np.array([[1, 0, 1], [0, 1, 0], [-1, 0, 1], [0, -1, 0], [1, 0, 1]])
    curve, line = [3, 5, 0, *knots], [2, 2, 1, 0, 0, 1, 1]
    yield np.r_[1, 2, 2, curve, circle.ravel()].astype(float).tobytes()
    yield np.r_[2, 2, 2, curve, line, circle.ravel(), (circle * [2, 2, 1]).ravel()].tobytes()


def results(output):
    values = np.frombuffer(output)
    while len(values):
        lengths = values[:4].astype(int)
        *parts, values = np.split(values[4:], np.cumsum(lengths))
        yield parts


@pytest.mark.parametrize("static", [False, True], ids=["shared", "static"])
def test_a_relinked_sisl_program_gives_sisls_results(tools, static):
    source = "tests/native/sisl_program.c"
    original, _ = tools.compile(source, "-lsisl", name="original")
    relinked, trace = tools.compile(
        source, *TRACE, *tools.pkg_config("bsrefine-sisl", static), "-lsisl"
    )
    assert set(re.findall(r"libbsrefine_sisl\S*: definition of (\w+)", trace)) == set(ROUTINES)
    assert not re.search(r"libsisl\S*: definition", trace)

    splines = [*corpus_splines(), *periodic_splines(), *splines_with_points_at_infinity()]
    theirs, ours = (
        run(program, input=b"".join(splines)).stdout for program in (original, relinked)
    )
    compared = 0
    for expected, found in zip(results(theirs), results(ours), strict=True):
        assert np.array_equal(found[0], expected[0]), f"the structure of result {compared}"
        for wanted, got, tolerance in zip(
            expected[1:], found[1:], (1e-15, 1e-12, 1e-12), strict=True
        ):
            finite = np.isfinite(wanted)
            is_the_input = found[0][0] == 1
            assert is_the_input or np.isfinite(got).all(), f"result {compared}"
            assert np.all(abs(got[np.isinf(wanted)]) > 1e300), f"result {compared}"
            error = np.abs(got[finite] - wanted[finite]).max(initial=0)
            assert error <= tolerance * np.abs(wanted[finite]).max(initial=0), f"result {compared}"
        compared += 1
    assert compared > 8 * len(splines)
    if static:
        run(*VALGRIND, relinked, input=b"".join(splines))


@pytest.mark.parametrize("static", [False, True], ids=["shared", "static"])
def test_sisls_own_routines_call_the_layer(tools, static):
    program, trace = tools.compile(
        "tests/native/sisl_inside.c", *TRACE, *tools.pkg_config("bsrefine-sisl", static), "-lsisl"
    )
    assert re.search(r"libbsrefine_sisl\S*: definition of s1750", trace)
    assert re.search(r"libsisl\S*s1715\S*: reference to s1750", trace) and not re.search(
        r"libsisl\S*: definition", trace
    )
    run(*VALGRIND, program)


def test_hostile_input_and_failed_allocations(tools):
    wraps = "-Wl,--wrap=malloc,--wrap=calloc"
    flags = *tools.pkg_config("bsrefine-fitpack", static=True), "-lsisl", wraps
    run(
        *VALGRIND,
        tools.build("tests/native/legacy_hostile.c", *flags, package="bsrefine-sisl", static=True),
    )


def fitpack_cases(real):
    rng = np.random.default_rng(2)
    for number in range(600):
        degree, periodic, spans = int(rng.integers(1, 6)), number % 3 == 0, int(rng.integers(1, 16))
        values = np.cumsum(rng.uniform(0.2, 1, spans + 1 + 2 * degree))
        coefficients = rng.uniform(-1, 1, spans + degree)
        if periodic:
            turns, twins = np.divmod(np.arange(-degree, spans + degree + 1), spans)
            values = values[twins] + turns * (values[spans] - values[0])
            coefficients = coefficients[np.arange(spans + degree) % spans]
        elif number % 3 == 1:
            values = np.clip(values, values[degree], values[-degree - 1])
        values, coefficients = (own.astype(real).astype(float) for own in (values, coefficients))
        start, end = values[degree], values[-degree - 1]
        x = rng.choice([start, end, end + 1, rng.choice(values), *rng.uniform(start, end, 4)])
        yield int(periodic), values, coefficients, degree, float(real(x))


@pytest.mark.parametrize("static", [False, True], ids=["shared", "static"])
@pytest.mark.parametrize(
    ("package", "flags", "real", "tolerance"),
    [
        ("bsrefine-fitpack", ["-fdefault-real-8"], np.float64, 1e-14),
        ("bsrefine-fitpack-single", [], np.float32, 4e-6),
    ],
    ids=["double", "single"],
)
def test_a_fortran_program_gets_scipys_results(tools, static, package, flags, real, tolerance):
    cases = list(fitpack_cases(real))
    text = "".join(
        f"{iopt} {len(t)} {k} {len(t) + 1} {x!r}\n{' '.join(map(str, [*t, *c]))}\n"
        for iopt, t, c, k, x in cases
    )
    program = tools.build(
        "tests/native/fitpack_program.f90", *flags, package=package, static=static
    )
    lines = run(
        *VALGRIND, program, input=(text + "0 4 1 4 0.5\n0 0 1 1 2 3\n").encode()
    ).stdout.splitlines()
    rows = [np.array(line.split(), float) for line in lines]
    assert rows[-2][0] == 10, "nest must exceed n"
    accepted = 0
    for (iopt, t, c, k, x), apart, in_place in zip(cases, rows[:-2:2], rows[1:-2:2], strict=True):
        try:
            knots, coefficients, _ = insert(x, (t, np.r_[c, np.zeros(k + 1)], k), per=iopt)
        except ValueError:
            assert apart[0] == 10 and np.all(apart[1:] == -7)
            assert np.array_equal(in_place, np.r_[10, len(t), t, -7, c, -7])
            continue
        np.testing.assert_allclose(
            apart, np.r_[0, len(knots), knots, coefficients[: len(c) + 1]], rtol=0, atol=tolerance
        )
        assert np.array_equal(apart, in_place)
        accepted += 1
    assert accepted > len(cases) / 2


def test_the_occt_adapter_uses_no_name_that_occt_8_lacks(tools):
    header = (tools.prefix / "include/bsrefine_occt.hpp").read_text()
    assert "NCollection_Array1" in header and not re.search("TColStd_|TColgp_", header)


def test_the_occt_adapter(tools):
    run(tools.build("tests/native/occt_adapter.cpp", *OCCT))


def test_the_exact_operations_agree_with_occt(tools):
    run(tools.build("tests/native/occt_operations.cpp", *OCCT))


def test_the_occt_example_on_debians_step_files(tools):
    files = sorted(Path("/usr/share/opencascade/data/step").glob("*.step"))
    program = tools.build(
        "legacy/examples/refine_step.cpp", "-lTKSTEP", "-lTKXSBase", "-lTKBRep", *OCCT
    )
    report = run(program, *files).stdout.decode()
    print(report)
    assert files and report.count("deviation") == 3 * len(files)


def test_the_manuals_drawing_of_a_step_file(tools):
    program = tools.build(
        "legacy/examples/draw_step.cpp", "-lTKSTEP", "-lTKXSBase", "-lTKBRep", *OCCT
    )
    drawing = run(program, "/usr/share/opencascade/data/step/linkrods.step").stdout.decode()
    before, after = (path.count("M") for path in drawing.split("<path")[1:])
    assert after > 1.5 * before > 0
