"""The static library brings only its own names into a host."""

import re
from pathlib import Path

import pytest
from conftest import ROOT, Toolchain, run

OTHER_LIBRARY = """
#[no_mangle]
pub extern "C" fn other_catches_its_panic() -> i32 {
    std::panic::catch_unwind(|| panic!("on purpose")).is_err() as i32
}
"""
HOST_OF_BOTH = """
#include <bsrefine.h>
int other_catches_its_panic(void);
int main(void) { return !other_catches_its_panic() || bs_options_new(0) != BS_ERR_NULL; }
"""


def global_names(archive: Path) -> set[str]:
    """Read by readelf, since nm passes over members that hold bitcode it cannot read."""
    table = run("readelf", "--syms", "--wide", archive).stdout.decode()
    return set(re.findall(r"(?:GLOBAL|WEAK|UNIQUE) +\w+ +(?!UND)\w+ (\S+)", table))


def test_only_the_header_is_global(tools: Toolchain) -> None:
    declared = set(re.findall(r"\b(bs_\w+)\(", (tools.prefix / "include/bsrefine.h").read_text()))
    assert global_names(tools.lib / "libbsrefine.a") == declared


def test_the_host_keeps_its_libm(tools: Toolchain) -> None:
    run(tools.build("tests/native/host_libm.c", static=True))


@pytest.mark.parametrize("ours_first", [True, False], ids=["before", "after"])
def test_beside_a_library_from_another_rust(tools: Toolchain, ours_first: bool) -> None:
    debians_rustc = "/usr/bin/rustc"
    assert run(debians_rustc, "-V").stdout != run("rustc", "-V").stdout
    (tools.folder / "other.rs").write_text(OTHER_LIBRARY)
    (tools.folder / "host.c").write_text(HOST_OF_BOTH)
    run(debians_rustc, "--crate-type=staticlib", "other.rs", cwd=tools.folder)
    archives = [tools.lib / "libbsrefine.a", tools.folder / "libother.a"]
    if not ours_first:
        archives.reverse()
    program, _ = tools.compile(tools.folder / "host.c", f"-I{tools.prefix}/include", *archives)
    run(program)


def test_a_program_can_drop_what_it_does_not_use(tools: Toolchain) -> None:
    program = tools.build("examples-c/refine_curve.c", "-Wl,--gc-sections", static=True)
    run(program, cwd=tools.folder)
    names = run("nm", program).stdout.decode().split()
    assert "bs_curve_new" in names
    assert "bs_hierarchy_evaluate" not in names


def test_without_the_tools_the_archive_is_copied_with_a_warning(tmp_path: Path) -> None:
    (tmp_path / "input.a").write_text("any archive")
    (tmp_path / "names").write_text("bs_version\n")
    done = run(
        "cmake",
        f"-DINPUT={tmp_path}/input.a",
        f"-DOUTPUT={tmp_path}/output.a",
        f"-DNAMES={tmp_path}/names",
        "-DLINKER=CMAKE_LINKER-NOTFOUND",
        "-P",
        ROOT / "cmake/HideNames.cmake",
    )
    assert b"keeps Rust's global names" in done.stderr
    assert (tmp_path / "output.a").read_text() == "any archive"
