"""The C and C++ tests under valgrind, and the library in a demanding host."""

import os
import re

import pytest
from conftest import ROOT, VALGRIND, Toolchain, run

PROGRAMS = [
    *sorted(ROOT.glob("tests/c/*.c")),
    *sorted(ROOT.glob("examples-c/*.c")),
    *(ROOT / "tests/native" / name for name in ("wrapper.cpp", "threads.c", "nurbsbook.c")),
]


@pytest.mark.parametrize("source", PROGRAMS, ids=lambda path: path.name)
def test_natively_and_under_valgrind(tools, source):
    program = tools.build(source, "-pthread")
    assert not run(program, cwd=tools.folder).stderr
    run(*VALGRIND, program, cwd=tools.folder)


@pytest.mark.parametrize("name", ["address_space.c", "cancel.c", "float_modes.c", "guard_pages.c"])
def test_host_conditions(tools, name):
    assert not run(tools.build(f"tests/native/{name}")).stderr


@pytest.mark.parametrize("kib", [1, 990, 1004, 1016, 4096])
@pytest.mark.parametrize("static", [False, True], ids=["shared", "static"])
def test_a_host_with_much_thread_local_data(tools: Toolchain, static: bool, kib: int) -> None:
    flags = ["-static"] if static else []
    run(tools.build("tests/native/thread_local.c", f"-DLOCAL_KIB={kib}", *flags, static=static))


def test_a_host_that_reserves_thread_local_room(tools: Toolchain) -> None:
    program = tools.build("tests/native/thread_local.c", "-DLOCAL_KIB=1")
    for kib in (1004, 4096):
        tunable = f"glibc.rtld.optional_static_tls={kib * 1024}"
        run(program, env={**os.environ, "GLIBC_TUNABLES": tunable})


@pytest.mark.parametrize("name", ["reload.c", "no_memory.c"])
def test_hosts_that_load_the_library(tools, name):
    program, _ = tools.compile(
        f"tests/native/{name}", f"-I{tools.prefix}/include", "-ldl", "-pthread"
    )
    run(program, tools.lib / "libbsrefine.so.1")


@pytest.mark.parametrize(
    "compiler", [["cc", "-xc", "-std=c99"], ["c++", "-xc++", "-std=c++11"]], ids=["c99", "c++11"]
)
@pytest.mark.parametrize("header", ["bsrefine.h", "bsrefine_nurbsbook.h"])
def test_the_headers_are_standard(tools, compiler, header):
    flags = (
        "-pedantic-errors",
        "-Wall",
        "-Wextra",
        "-Werror",
        "-fsyntax-only",
        f"-I{tools.prefix}/include",
    )
    run(*compiler, *flags, "-", input=f"#include <{header}>\n".encode())


def test_the_cpp_wrapper_covers_every_function():
    functions = set(re.findall(r"\b(bs_\w+)\(", (ROOT / "include/bsrefine.h").read_text()))
    wrapper = "".join(path.read_text() for path in ROOT.glob("include/bsrefine/*.hpp"))
    assert len(functions) > 60 and functions <= set(re.findall(r"bs_\w+", wrapper))


def test_the_fortran_example(tools):
    assert b"degree 3" in run(tools.build("examples/refine_curve.f90")).stdout
