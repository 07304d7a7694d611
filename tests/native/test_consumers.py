"""Each way to get the library runs the main job, in a folder outside the checkout. The jobs are the
code in the README and the manual. Those that start from git see only what is committed."""

import re
import sys

import pytest
from conftest import ROOT, run

URL = ROOT.as_uri()


@pytest.fixture(autouse=True)
def unoptimised(monkeypatch):
    """These tests are about packaging, and each builds the library anew."""
    monkeypatch.setenv("CARGO_PROFILE_RELEASE_OPT_LEVEL", "0")


def code(language, page):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), flags=re.S)[0]


def assert_refined(output):
    assert b"degree 3, 5 points" in output.stdout


@pytest.fixture
def main_c(tmp_path):
    (tmp_path / "main.c").write_text(code("c", "README.md"))
    return tmp_path / "main.c"


@pytest.mark.parametrize("static", [False, True], ids=["shared", "static"])
def test_pkg_config(tools, main_c, static):
    program = tools.build(main_c, static=static)
    assert_refined(run(program))
    assert (b"libbsrefine.so.1" in run("readelf", "-d", program).stdout) != static


def cmake_project(folder, get, *options):
    (folder / "main.cpp").write_text(code("cpp", "docs/languages.md"))
    sisl = ROOT / "tests/native/sisl_inside.c"
    programs = {
        "c_shared": "main.c bsrefine::bsrefine",
        "c_static": "main.c bsrefine::static",
        "cpp_shared": "main.cpp bsrefine::bsrefine",
        "cpp_static": "main.cpp bsrefine::static",
        "sisl_shared": f"{sisl} bsrefine::sisl sisl m",
        "sisl_static": f"{sisl} bsrefine::sisl_static sisl m",
    }
    lines = [
        "cmake_minimum_required(VERSION 3.20)",
        "project(consumer C CXX)",
        "set(CMAKE_CXX_STANDARD 17)",
        "add_compile_options(-Wall -Wextra -Werror)",
        get,
    ]
    for name, parts in programs.items():
        source, libraries = parts.split(" ", 1)
        lines += [f"add_executable({name} {source})", f"target_link_libraries({name} {libraries})"]
    (folder / "CMakeLists.txt").write_text("\n".join(lines))
    run("cmake", "-S", folder, "-B", folder / "build", *options)
    run("cmake", "--build", folder / "build", "-j2")
    for name in programs:
        program = folder / "build" / name
        output = run(program)
        assert (b"libbsrefine" in run("readelf", "-d", program).stdout) == name.endswith("shared")
        if not name.startswith("sisl"):
            assert_refined(output)


def test_find_package(tools, main_c):
    cmake_project(
        main_c.parent,
        "find_package(bsrefine 1.0 REQUIRED)",
        f"-Dbsrefine_DIR={tools.lib}/cmake/bsrefine",
    )


def test_fetch_content(main_c):
    revision = run("git", "rev-parse", "HEAD", cwd=ROOT).stdout.decode().strip()
    fetch = f"FetchContent_Declare(bsrefine GIT_REPOSITORY {URL} GIT_TAG {revision})"
    cmake_project(
        main_c.parent, f"include(FetchContent)\n{fetch}\nFetchContent_MakeAvailable(bsrefine)"
    )


def test_pip_from_git(tmp_path):
    run(sys.executable, "-m", "venv", tmp_path / "venv")
    python = tmp_path / "venv/bin/python"
    run(python, "-m", "pip", "install", f"git+{URL}#subdirectory=python")
    assert_refined(run(python, "-c", code("python", "docs/languages.md"), cwd=tmp_path))


def test_a_source_distribution_has_all_that_it_needs(tmp_path):
    run("maturin", "sdist", "--out", tmp_path, cwd=ROOT / "python")
    run("tar", "-xf", *tmp_path.glob("*.tar.gz"), "--strip-components=1", cwd=tmp_path)
    run("cargo", "check", "--manifest-path", "python/Cargo.toml", cwd=tmp_path)


def test_a_crate_that_depends_on_git(tmp_path):
    run("cargo", "init", "--name", "consumer", "--vcs", "none", cwd=tmp_path)
    run("cargo", "add", "bsrefine", "--git", URL, cwd=tmp_path)
    (tmp_path / "src/main.rs").write_text(code("rust", "docs/languages.md"))
    assert_refined(run("cargo", "run", cwd=tmp_path))
    assert not list(tmp_path.glob("target/*/deps/libcc-*")), "a library-only build compiles no C"
