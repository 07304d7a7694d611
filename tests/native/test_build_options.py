"""What packagers ask of the build, seen in the commands that CMake writes. No Rust is compiled."""

import subprocess
from pathlib import Path

import pytest
from conftest import ROOT, run


def commands(folder: Path, *options: str) -> str:
    run("cmake", "-S", ROOT, "-B", folder, "-G", "Ninja", *options)
    return run("ninja", "-C", folder, "-t", "commands").stdout.decode()


def assert_built_and_taken_for(target: str, written: str) -> None:
    assert f"--target {target} " in written
    assert f"/{target}/release/libbsrefine.a" in written


def test_the_defaults(tmp_path: Path) -> None:
    written = commands(tmp_path)
    assert_built_and_taken_for(run("rustc", "--print=host-tuple").stdout.decode().strip(), written)
    assert "--locked" in written and "--strip-debug" in written


def test_cargos_own_target(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("CARGO_BUILD_TARGET", "x86_64-unknown-linux-musl")
    assert_built_and_taken_for("x86_64-unknown-linux-musl", commands(tmp_path))


@pytest.mark.parametrize(
    ("compiler", "system", "target"),
    [
        ("aarch64-linux-gnu-gcc", None, "aarch64-unknown-linux-gnu"),
        ("x86_64-w64-mingw32-gcc", "Windows", "x86_64-pc-windows-gnu"),
    ],
)
def test_a_cross_compiler(tmp_path: Path, compiler: str, system: str | None, target: str) -> None:
    options = [f"-DCMAKE_SYSTEM_NAME={system}"] if system else []
    written = commands(tmp_path, f"-DCMAKE_C_COMPILER={compiler}", *options)
    assert_built_and_taken_for(target, written)


def test_an_unknown_cross_compiler_is_refused(tmp_path: Path) -> None:
    options = ["-DCMAKE_SYSTEM_NAME=Linux", "-DCMAKE_C_COMPILER_TARGET=mips-linux-gnu"]
    done = subprocess.run(
        ["cmake", "-S", ROOT, "-B", tmp_path, *options], capture_output=True, check=False
    )
    assert done.returncode != 0 and b"BSREFINE_RUST_TARGET" in done.stderr


def test_cargo_flags_and_debug_information(tmp_path: Path) -> None:
    written = commands(tmp_path, "-DBSREFINE_CARGO_FLAGS=--offline -j1", "-DBSREFINE_STRIP=OFF")
    assert "rustc --offline -j1 " in written
    assert "--locked" not in written and "--strip-debug" not in written


@pytest.mark.parametrize("shared", [True, False], ids=["shared", "static"])
def test_one_kind_of_library(tmp_path: Path, shared: bool) -> None:
    commands(tmp_path, f"-DBUILD_SHARED_LIBS={shared}")
    rules = (tmp_path / "cmake_install.cmake").read_text()
    exported = next(tmp_path.glob("CMakeFiles/Export/**/bsrefine-config.cmake")).read_text()
    for library in ("bsrefine", "bsrefine_sisl", "bsrefine_fitpack", "bsrefine_fitpack_single"):
        assert (f"lib{library}.so" in rules) == shared
        assert (f"lib{library}.a" in rules) != shared
        assert f"add_library(bsrefine::{library.removeprefix('bsrefine_')} " in exported
